//! Sweeps over all primes up to a bound.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use super::binary::Binary;
use super::families::PLANE_QUARTIC;
use super::row::Row;
use super::table::{self, figure, megabytes, seconds};
use crate::process::Run;

/// About so many primes of a sweep are also answered one by one.
const SAMPLES: usize = 12;

const GENUS_TWO: &str = "y^2 = x^5 + 2*x^4 + 3*x^3 + 5*x^2 + 7*x + 11";
const MIRROR_QUINTIC: &str = "x + y + z + w + 1/(x*y*z*w) + 1";

fn sweep(zeta: &Binary, row: &Row, primes: &str, threads: &str) -> Result<Run> {
    let mut command = zeta.command();
    command.args(["sweep", &row.kind, &row.f, "--primes", primes, "--format", "csv", "--threads", threads]);
    command.args(&row.options);
    zeta.measure(command)
}

/// Each row up to the cell of its method, by its prime.
fn answers(table: &str) -> BTreeMap<&str, &str> {
    let answer = |row| Some((str::split(row, ',').nth(2)?, row.split_once(",,,,,,")?.0));
    table.lines().skip(1).filter_map(answer).collect()
}

/// The time of one prime by itself, on average. The sampled primes must have the answers that they have in the sweep.
fn one_by_one(zeta: &Binary, row: &Row, table: &str) -> Result<f64> {
    let rows = Vec::from_iter(table.lines().skip(1));
    let sample = rows.iter().rev().step_by(rows.len().div_ceil(SAMPLES)).copied().collect::<Vec<_>>().join("\n");
    let sample = format!("\n{sample}");
    let (expected, primes) = (answers(&sample), Vec::from_iter(answers(&sample).into_keys()));
    let run = sweep(zeta, row, &primes.join(","), "1")?;
    ensure!(answers(&run.output) == expected, "a prime has another answer by itself");
    Some(run.cpu_seconds / primes.len() as f64).filter(|_| !primes.is_empty()).context("no prime has an answer")
}

pub fn sweeps(zeta: &Binary) {
    let quartic = PLANE_QUARTIC.split(" + t*").next().unwrap_or_default();
    let sweeps = [
        ("mirror quintic", "toric", MIRROR_QUINTIC, true, &[16, 18, 20][..]),
        ("genus 2", "affine", GENUS_TWO, true, &[16, 19, 20]),
        ("genus 2, whole factors", "affine", GENUS_TWO, false, &[14]),
        ("genus 3", "affine", "y^2 = x^7 + 2*x^6 + 3*x^5 + 5*x^4 + 7*x^3 + 11*x^2 + 13*x + 17", true, &[19]),
        ("plane quartic", "projective", quartic, true, &[16]),
        ("octahedral K3", "toric", "x + 2/x + y + 3/y + z + 5/z + 7", true, &[16]),
        // The peak memory of a process starts at that of its parent, so the longest table comes last.
        ("elliptic curve", "affine", "y^2 = x^3 + 11*x + 17", true, &[24]),
    ];
    table::start(
        "All primes up to a bound",
        &["variety", "bound", "the sweep", "memory", "each prime", "one by one", "two threads"],
    );
    for (name, kind, f, is_for_counts, bounds) in sweeps {
        for bits in bounds {
            let (primes, options) =
                (format!("7..2^{bits}"), vec![if is_for_counts { "--counts-only" } else { "--counts=1" }.into()]);
            let row = Row { options, ..Row::new(format!("{name} to 2^{bits}"), kind, f, &primes) };
            let measured = || {
                let run = sweep(zeta, &row, &primes, "1")?;
                let both = (*bits == 20).then(|| sweep(zeta, &row, &primes, "2")).transpose()?;
                ensure!(both.as_ref().is_none_or(|both| both.output == run.output), "two threads give other bytes");
                let gain = both.map_or(table::blank(), |both| figure(run.wall_seconds / both.wall_seconds));
                let each = run.cpu_seconds / (run.output.lines().count() - 1) as f64;
                let [whole, each, single] = [run.cpu_seconds, each, one_by_one(zeta, &row, &run.output)?].map(seconds);
                Ok([name.into(), format!("2^{bits}"), whole, megabytes(run.peak_bytes), each, single, gain])
            };
            zeta.require(&row, measured()).into_iter().for_each(table::row);
        }
    }
}
