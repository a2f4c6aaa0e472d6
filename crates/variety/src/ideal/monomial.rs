//! Monomials, and their order.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::{Error, Result};

/// Exponents stay below this, so that a sum of two fits in a word.
const LARGEST_EXPONENT: u32 = 1 << 30;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Monomial(pub SmallVec<[u32; 10]>);

impl Monomial {
    pub fn new(exponent: &[i64]) -> Result<Self> {
        Monomial(exponent.iter().map(|&e| u32::try_from(e).unwrap_or(u32::MAX)).collect()).bounded()
    }

    pub fn one(variables: usize) -> Self {
        Monomial(SmallVec::from_elem(0, variables))
    }

    pub fn bounded(self) -> Result<Self> {
        match self.0.iter().all(|&e| e < LARGEST_EXPONENT) {
            true => Ok(self),
            false => Err(Error::TooLarge("a Gröbner basis takes exponents below 2^30".into())),
        }
    }

    pub fn exponent(&self) -> Vec<i64> {
        self.0.iter().map(|&e| e.into()).collect()
    }

    pub fn degree(&self) -> u64 {
        total(&self.0)
    }

    /// The variables that occur.
    pub fn support(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.0.len()).filter(|&i| self.0[i] > 0)
    }

    pub fn divides(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(x, y)| x <= y)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x + y)
    }

    pub fn times_variable(&self, i: usize) -> Self {
        let mut product = self.clone();
        product.0[i] += 1;
        product
    }

    pub fn over(&self, divisor: &Self) -> Self {
        self.combine(divisor, |x, y| x - y)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        self.combine(other, u32::max)
    }

    /// The degree reverse lexicographic order on the first so many variables, and then on the others.
    pub fn compare(&self, other: &Self, eliminated: usize) -> Ordering {
        let block = |x: &[u32], y: &[u32]| total(x).cmp(&total(y)).then_with(|| y.iter().rev().cmp(x.iter().rev()));
        let (x, y) = (self.0.split_at(eliminated), other.0.split_at(eliminated));
        block(x.0, y.0).then_with(|| block(x.1, y.1))
    }

    fn combine(&self, other: &Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        let mut result = Monomial(SmallVec::from_slice(&self.0));
        result.0.iter_mut().zip(&other.0).for_each(|(x, &y)| *x = operation(*x, y));
        result
    }
}

fn total(exponent: &[u32]) -> u64 {
    exponent.iter().map(|&e| u64::from(e)).sum()
}
