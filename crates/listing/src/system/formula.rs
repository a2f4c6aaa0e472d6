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

/// ±Q^order (Q − 1)^units, times the sum of a search if there is one, times other formulas.
#[derive(Default)]
struct Part {
    sign: i32,
    order: i32,
    units: i32,
    search: Option<Search>,
    factors: Vec<Formula>,
}

impl Formula {
    /// The number of points of a product of domains.
    pub fn points(domains: &[Domain]) -> Self {
        Formula::product(Vec::new()).over(domains)
    }

    pub fn product(factors: Vec<Formula>) -> Self {
        Formula(vec![Part { sign: 1, factors, ..Part::default() }])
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

    pub fn searches(&self) -> Box<dyn Iterator<Item = &Search> + '_> {
        Box::new(self.0.iter().flat_map(|part| part.search.iter().chain(part.factors.iter().flat_map(Self::searches))))
    }

    pub fn seconds(&self, size: Size) -> f64 {
        self.searches().map(|search| search.seconds(size)).sum()
    }

    pub fn value(&self, tables: &Tables, progress: Progress) -> Result<BigInt> {
        let sum = self.fraction(tables, progress)?;
        sum.is_integer().then(|| sum.to_integer()).ok_or(Error::SelfCheck("a number of points is not an integer"))
    }

    fn fraction(&self, tables: &Tables, progress: Progress) -> Result<BigRational> {
        let [order, units] = [tables.units + 1, tables.units].map(|n| BigRational::from(BigInt::from(n)));
        let value = |part: &Part| {
            let sum = part.search.as_ref().map_or(Ok(BigRational::one()), |search| search.sum(tables, progress))?;
            let product = part.factors.iter().map(|f| f.fraction(tables, progress)).product::<Result<BigRational>>()?;
            Ok(sum * product * order.pow(part.order) * units.pow(part.units) * BigInt::from(part.sign))
        };
        self.0.iter().map(value).sum()
    }
}

impl From<Search> for Formula {
    fn from(search: Search) -> Self {
        Formula(vec![Part { sign: 1, search: Some(search), ..Part::default() }])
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
