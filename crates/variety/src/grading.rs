//! A product of weighted projective spaces, as the grading of its ring of coordinates.

use num_integer::Integer;

use crate::{Error, Polynomial, Result};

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

    /// The degree of a form other than 0. A degree past machine words is given as the largest word.
    pub(crate) fn degree_of(&self, form: &Polynomial) -> Vec<i64> {
        let exponent = form.terms().next().map_or(&[][..], |(exponent, _)| exponent);
        let add = |sum: i64, (weight, e): (&i64, &i64)| sum.saturating_add(weight.saturating_mul(*e));
        self.rows.iter().map(|row| row.iter().zip(exponent).fold(0, add)).collect()
    }

    /// The coordinates of each factor.
    pub(crate) fn factors(&self) -> Vec<Vec<usize>> {
        self.rows.iter().map(|row| (0..row.len()).filter(|&i| row[i] > 0).collect()).collect()
    }

    pub(crate) fn weight(&self, coordinate: usize) -> i64 {
        self.rows.iter().map(|row| row[coordinate]).sum()
    }

    /// The space with only these coordinates, without the factors that lose all of theirs; `None` if all do.
    pub(crate) fn subspace(&self, kept: &[usize]) -> Option<Self> {
        let rows = self.rows.iter().map(|row| Vec::from_iter(kept.iter().map(|&i| row[i])));
        let rows = Vec::from_iter(rows.filter(|row| row.iter().any(|&weight| weight > 0)));
        (!rows.is_empty()).then_some(Grading { rows })
    }

    /// The same points, with coprime weights in each factor.
    pub(crate) fn reduced(mut self) -> Self {
        for row in &mut self.rows {
            let divisor = row.iter().fold(0, |divisor: i64, weight| divisor.gcd(weight));
            row.iter_mut().for_each(|weight| *weight /= divisor);
        }
        self
    }

    /// The exponents of the monomials of a degree; `None` if the search for them takes more steps than it is given.
    pub(crate) fn monomials(&self, degree: &[i64], mut steps: usize) -> Option<Vec<Vec<i64>>> {
        let mut found = vec![vec![0; self.rows[0].len()]];
        for ((row, &degree), mut factor) in self.rows.iter().zip(degree).zip(self.factors()) {
            // The lightest coordinate takes what the others leave.
            factor.sort_by_key(|&i| -row[i]);
            let mut partial = Vec::from_iter(found.into_iter().filter(|_| degree >= 0).map(|e| (e, degree)));
            for (place, &i) in factor.iter().enumerate() {
                let mut longer = Vec::new();
                for (exponent, left) in partial {
                    let most = left / row[i];
                    for e in if place + 1 == factor.len() { most } else { 0 }..=most {
                        steps = steps.checked_sub(1)?;
                        longer.push(([&exponent[..i], &[e], &exponent[i + 1..]].concat(), left - e * row[i]));
                    }
                }
                partial = longer;
            }
            found = partial.into_iter().filter(|(_, left)| *left == 0).map(|(exponent, _)| exponent).collect();
        }
        Some(found)
    }
}
