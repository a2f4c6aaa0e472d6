//! Enumerates the lattice points of a polytope, from a Normaliz input file of the type `polytope`.
//!
//! `enumerate count FILE` visits every point and prints their number. `enumerate list FILE` prints the points.

use std::hint::black_box;
use std::io::{BufWriter, Write};

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use polytope::Polytope;

fn main() -> Result<()> {
    let (mode, path) = std::env::args().skip(1).collect_tuple().context("usage: enumerate count|list FILE")?;
    let text = std::fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
    let rows = text.lines().filter(|line| line.starts_with(|c: char| c == '-' || c.is_ascii_digit()));
    let given: Vec<Vec<i64>> = rows.map(|row| row.split_whitespace().map(str::parse).collect()).try_collect()?;

    let polytope = Polytope::new(&given)?;
    let mut points = polytope.lattice_points(1)?;
    let mut out = BufWriter::new(std::io::stdout().lock());
    match mode.as_str() {
        "count" => {
            let visits = std::iter::from_fn(|| points.next_slice().map(|point| _ = black_box(point)));
            writeln!(out, "{}", visits.count())?;
        }
        "list" => points.try_for_each(|point| writeln!(out, "{}", point.iter().format(" ")))?,
        _ => bail!("the mode is count or list, not {mode}"),
    }
    Ok(out.flush()?)
}
