//! A product of weighted projective spaces, as the grading of its ring of coordinates.

use crate::{Error, Result};

/// One row of weights for each factor. A coordinate has a positive weight in exactly one row, and 0 in the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grading {
    rows: Vec<Vec<i64>>,
}

impl Grading {
    /// Fails unless the rows are those of a product of weighted projective spaces.
    pub fn new(rows: Vec<Vec<i64>>) -> Result<Self> {
        let coordinates = rows.first().map_or(0, Vec::len);
        let factors_of = |i: usize| rows.iter().filter(|row| row[i] > 0).count();
        let fault = if rows.iter().any(|row| row.len() != coordinates) {
            "the rows of weights differ in length"
        } else if rows.iter().flatten().any(|&weight| weight < 0) {
            "a weight is negative"
        } else if rows.is_empty() || rows.iter().any(|row| row.iter().all(|&weight| weight == 0)) {
            "a row has no positive weight"
        } else if (0..coordinates).any(|i| factors_of(i) != 1) {
            "each coordinate needs a positive weight in exactly one row"
        } else {
            return Ok(Grading { rows });
        };
        Err(Error::Unsuitable(fault))
    }

    /// Projective space with so many coordinates.
    pub fn standard(coordinates: usize) -> Self {
        Grading { rows: vec![vec![1; coordinates]] }
    }

    /// The weights of each factor.
    pub fn rows(&self) -> &[Vec<i64>] {
        &self.rows
    }

    /// The degree of a monomial in each factor.
    pub fn degree(&self, exponent: &[i64]) -> Vec<i64> {
        self.rows.iter().map(|row| row.iter().zip(exponent).map(|(weight, e)| weight * e).sum()).collect()
    }

    /// The dimension of the space.
    pub fn dimension(&self) -> usize {
        self.rows[0].len().saturating_sub(self.rows.len())
    }

    /// Whether it is one projective space, with every weight 1.
    pub fn is_standard(&self) -> bool {
        self.rows[0].iter().all(|&weight| weight == 1)
    }
}
