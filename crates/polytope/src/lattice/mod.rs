//! Sublattices of Z^n: normal forms, and the lattice that a set of points spans.
//!
//! Intermediate values have arbitrary size, so only an answer can overflow.

pub(crate) mod frame;
pub(crate) mod matrix;
mod reduction;
mod span;

pub use span::Span;

use crate::Result;
use crate::error::{check_length, narrow};

/// The Hermite normal form of the lattice that the rows generate.
///
/// Pivots are positive, the entries above a pivot lie in [0, pivot), and zero rows are dropped.
pub fn hermite_form(rows: &[Vec<i64>]) -> Result<Vec<Vec<i64>>> {
    matrix::to_rows(&matrix::hermite(&matrix::from_rows(rows)?))
}

/// The determinant of a square matrix.
pub fn determinant(rows: &[Vec<i64>]) -> Result<i64> {
    rows.iter().try_for_each(|row| check_length(row, rows.len()))?;
    narrow(matrix::determinant(matrix::from_rows(rows)?))
}

/// The rank of a matrix.
pub fn rank(rows: &[Vec<i64>]) -> Result<usize> {
    Ok(matrix::eliminate(matrix::from_rows(rows)?).0)
}
