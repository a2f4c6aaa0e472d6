//! A count as a sum of searches, with multiples that depend only on Q.

use std::iter::Sum;
use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use crate::search::{Domain, Search};
use crate::tables::{Size, Tables};
use crate::{Error, Progress, Result};

/// The empty formula is 0.
#[derive(Default)]
pub(super) struct Formula(Vec<Part>);

/// ±Q^order (Q − 1)^units, times the sum of a search if there is one.
struct Part {
    sign: i32,
    order: i32,
    units: i32,
    search: Option<Search>,
}

impl Formula {
    /// The number of points of a product of domains.
    pub fn points(domains: &[Domain]) -> Self {
        Formula(vec![Part { sign: 1, order: 0, units: 0, search: None }]).over(domains)
    }

    /// The number of points of a projective space with n coordinates, times those of a product of domains.
    pub fn projective_points(n: usize, domains: &[Domain]) -> Self {
        (0..n).map(|i| Formula::points(domains).times(i as i32, 0)).sum()
    }

    /// The product with Q^order (Q − 1)^units.
    pub fn times(mut self, order: i32, units: i32) -> Self {
        self.0.iter_mut().for_each(|part| (part.order, part.units) = (part.order + order, part.units + units));
        self
    }

    /// The product with the number of points of some domains.
    pub fn over(self, domains: &[Domain]) -> Self {
        let count = |kind| domains.iter().filter(|&&domain| domain == kind).count() as i32;
        self.times(count(Domain::Line), count(Domain::Units))
    }

    pub fn searches(&self) -> impl Iterator<Item = &Search> {
        self.0.iter().filter_map(|part| part.search.as_ref())
    }

    pub fn seconds(&self, size: Size) -> f64 {
        self.searches().map(|search| search.seconds(size)).sum()
    }

    pub fn value(&self, tables: &Tables, progress: Progress) -> Result<BigInt> {
        let [order, units] = [tables.units + 1, tables.units].map(|n| BigRational::from(BigInt::from(n)));
        let value = |part: &Part| {
            let sum = part.search.as_ref().map_or(Ok(BigRational::one()), |search| search.sum(tables, progress))?;
            Ok(sum * order.pow(part.order) * units.pow(part.units) * BigInt::from(part.sign))
        };
        let sum = self.0.iter().map(value).sum::<Result<BigRational>>()?;
        sum.is_integer().then(|| sum.to_integer()).ok_or(Error::SelfCheck("a number of points is not an integer"))
    }
}

impl From<Search> for Formula {
    fn from(search: Search) -> Self {
        Formula(vec![Part { sign: 1, order: 0, units: 0, search: Some(search) }])
    }
}

impl Add for Formula {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Formula(self.0.into_iter().chain(other.0).collect())
    }
}

impl Sub for Formula {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Formula(self.0.into_iter().chain(other.0.into_iter().map(|part| Part { sign: -part.sign, ..part })).collect())
    }
}

impl Sum for Formula {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        Formula(parts.flat_map(|formula| formula.0).collect())
    }
}
