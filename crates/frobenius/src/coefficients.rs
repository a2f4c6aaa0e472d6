//! The coefficients c(m) of x^(m_1, …, m_n) in f^(m_0), at the points m = p u′ − u. All growth in p is here.

mod circuit;
mod fibres;
pub(crate) mod powers;

use jacobian::{Cone, Error, Level, Meter};
use padic::{Costs, Ring};

use crate::Relations;

/// A way to find coefficients of high powers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Sum multinomials over {e ≥ 0 : A e = m}, from tables: (pE)^(s−n−1) terms a coefficient.
    Fibres,
    /// Multiply the powers out: v (pE)^n/n! coefficients in each.
    Powers,
    /// For s = n + 2 terms: baby steps and giant steps along each fibre, in about √p.
    Giant,
}

/// A Laurent polynomial Σ a_i x^(ν_i) with unit coefficients, whose columns generate their lattice.
pub struct Polynomial<'a, R: Ring> {
    /// The ring of the coefficients.
    pub ring: &'a R,
    /// The cone over the exponents.
    pub cone: &'a Cone,
    /// The relations among its columns.
    pub relations: &'a Relations,
    /// One coefficient for each column.
    pub coefficients: &'a [R::Element],
}

/// The points p u + shift, for each shift and each monomial u of a level.
pub(crate) struct Request<'a> {
    pub level: &'a Level,
    pub shifts: Vec<Vec<i64>>,
}

/// Values by request, shift and monomial.
pub(crate) type Values<E> = Vec<Vec<Vec<E>>>;

impl Request<'_> {
    /// The exponent m_0 for a shift, if the request has a point and that is not negative.
    fn exponent(&self, p: u64, shift: &[i64]) -> Option<u64> {
        u64::try_from(p as i64 * self.level.runs().first()?.start[0] + shift[0]).ok()
    }
}

/// p u + shift.
fn point(p: u64, u: &[i64], shift: &[i64]) -> Vec<i64> {
    u.iter().zip(shift).map(|(u, shift)| p as i64 * u + shift).collect()
}

impl<R: Ring> Polynomial<'_, R> {
    pub(crate) fn coefficients(
        &self,
        method: Method,
        requests: &[Request],
        meter: Meter,
    ) -> Result<Values<R::Element>, Error> {
        match method {
            Method::Fibres => fibres::sums(self, requests, false, meter),
            Method::Powers => powers::coefficients(self.ring, self.cone, self.coefficients, requests, meter),
            Method::Giant => circuit::coefficients(self, requests, meter),
        }
    }

    /// m_0! Σ ℓ_e a^e over each fibre.
    pub(crate) fn splitting_sums(&self, requests: &[Request], meter: Meter) -> Result<Values<R::Element>, Error> {
        fibres::sums(self, requests, true, meter)
    }

    /// Checks that the coefficients are units, and that p times a monomial up to a level, its solutions e and
    /// the numerators of its degree all fit in a word.
    pub(crate) fn check_range(&self, level: usize, order: i64) -> Result<(), Error> {
        if self.coefficients.len() != self.cone.columns().len()
            || !self.coefficients.iter().all(|a| self.ring.is_unit(a))
        {
            return Err(Error::Unsuitable("there must be a unit coefficient for each column"));
        }
        let largest = |rows: &[Vec<i64>]| rows.iter().flatten().fold(1.0f64, |most, &x| most.max((x as f64).abs()));
        let stretch = largest(self.relations.section()).max(largest(self.cone.polytope().facets()));
        let size = largest(self.cone.columns()) * stretch * (self.cone.dimension() + 2) as f64;
        match self.ring.prime() as f64 * (level + 2) as f64 * size.max(order as f64) < 2f64.powi(60) {
            true => Ok(()),
            false => Err(Error::TooLarge("p is too large for this polytope")),
        }
    }

    /// a^e for any integers e.
    fn monomial(&self, exponents: &[i64]) -> R::Element {
        let factors = self.coefficients.iter().zip(exponents).map(|(a, &e)| signed_power(self.ring, a, e));
        factors.fold(self.ring.one(), |product, factor| self.ring.mul(&product, &factor))
    }

    /// The map m ↦ a^e for the solution e that the section gives, or `None` if that is constantly 1, as it is
    /// after a scaling of the variables.
    fn section_monomial(&self) -> Option<impl Fn(&[i64]) -> R::Element + Sync> {
        let factors = self.relations.section().iter().map(|e| self.monomial(e)).enumerate();
        let tables =
            Vec::from_iter(factors.filter(|(_, t)| *t != self.ring.one()).map(|(j, t)| (j, Powers::new(self.ring, t))));
        (!tables.is_empty()).then_some(move |m: &[i64]| {
            let powers = tables.iter().map(|(j, table)| table.get(self.ring, m[*j]));
            powers.reduce(|x, y| self.ring.mul(&x, &y)).expect("there is a table")
        })
    }
}

/// The powers of a unit, of which the first few with either sign are at hand.
struct Powers<E>([Vec<E>; 2]);

impl<E: Clone> Powers<E> {
    const NEAR: usize = 64;

    fn new<R: Ring<Element = E>>(ring: &R, x: E) -> Self {
        Self([signed_power(ring, &x, -1), x].map(|x| ring.powers(&x, Self::NEAR + 1)))
    }

    fn get<R: Ring<Element = E>>(&self, ring: &R, k: i64) -> E {
        let (table, size) = (&self.0[usize::from(k >= 0)], k.unsigned_abs() as usize);
        match table.get(size) {
            Some(power) => power.clone(),
            None => ring.mul(&table[size % Self::NEAR], &ring.pow(&table[Self::NEAR], &(size / Self::NEAR).into())),
        }
    }
}

/// x^k for a unit x.
fn signed_power<R: Ring>(ring: &R, x: &R::Element, k: i64) -> R::Element {
    let power = ring.pow(x, &k.unsigned_abs().into());
    if k < 0 { ring.inverse(&power).expect("the coefficients are units") } else { power }
}

/// The sizes of the [`images`](crate::images) that are wanted, from which their cost is estimated.
#[derive(Clone, Debug, Default)]
pub struct Workload {
    /// For each block and target level: the largest exponent m_0, the number of targets and that of sources.
    levels: Vec<(u64, f64, f64)>,
    /// The sources' slopes spread over so many values.
    spread: u64,
}

impl Workload {
    /// Adds the images in one level, of `targets` interior monomials, of `sources` monomials with
    /// `spread` different slopes. `exponent` is p times the degree of the level, rounded down.
    pub fn add(&mut self, exponent: u64, targets: f64, sources: usize, spread: usize) {
        self.levels.push((exponent, targets, sources as f64));
        self.spread = self.spread.max(spread as u64);
    }

    /// Nanoseconds on one thread, and bytes besides the series, if the method applies.
    pub fn cost(&self, method: Method, cone: &Cone, relations: &Relations, costs: &Costs) -> Option<(f64, f64)> {
        match method {
            Method::Fibres => Some(fibres::cost(self, cone, relations, costs)),
            Method::Powers => powers::cost(self, cone, costs),
            Method::Giant => circuit::cost(self, relations, costs),
        }
    }

    /// The same for [`images_by_powers`](crate::images_by_powers).
    #[doc(hidden)]
    pub fn cost_by_powers(&self, cone: &Cone, costs: &Costs) -> Option<(f64, f64)> {
        powers::cost(self, cone, costs)
    }
}

/// binom(x, k) for a real x, and 0 below k − 1.
#[doc(hidden)]
pub fn binomial(x: f64, k: usize) -> f64 {
    (0..k).map(|i| (x - i as f64).max(0.0) / (i + 1) as f64).product()
}
