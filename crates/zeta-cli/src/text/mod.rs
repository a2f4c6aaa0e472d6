//! Output for people: sections of aligned lines, with a blank line between them.

mod answer;
mod invariants;
mod polytope;
mod sum;

use std::fmt::Display;

use itertools::Itertools;

pub use answer::{answer, plan};
pub use polytope::polytope;

/// Rows in aligned columns. The last cell of a row is not padded.
fn table<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let mut widths = Vec::new();
    for row in rows.iter().map(Row::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    let pad = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width - cell.chars().count());
    rows.iter().map(|row| row.as_ref().iter().zip(&widths).map(pad).join("  ").trim_end().to_owned() + "\n").collect()
}

/// A row of a label and its value.
fn line(label: &str, value: impl Display) -> [String; 2] {
    [label.into(), value.to_string()]
}

/// A polynomial in one variable, from its ascending coefficients.
fn series(variable: &str, coefficients: &[impl Display]) -> String {
    let terms = (0..).zip(coefficients).map(|(k, c)| (vec![k], c.to_string())).filter(|(_, c)| c != "0");
    laurent::Polynomial::new(vec![variable.into()], terms.collect()).to_string()
}
