//! What an exact zeta function says of the variety.
//!
//! The set X that was counted may be open or singular. If it is a curve or a surface it has a smooth projective model
//! S, and X and S differ by varieties of lower dimension. So part of Z(T) is that of S:
//!
//! - for a curve, the part of weight 1, which is det(1 − T Frob) on H¹(S);
//! - for a surface, the inverse roots of weight 2 that are not q times a root of unity, since in that weight a curve
//!   has no others.
//!
//! The top weight is twice the dimension, and has one inverse root for each geometric component.

mod elliptic;
mod intersection;
mod surface;

use num_bigint::BigInt;
use num_rational::Rational64;

use crate::{Answer, Factor, Result};

pub use elliptic::EllipticCurve;
pub use surface::{Height, Model, Surface};

/// The invariants of a curve or of a surface.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invariants {
    /// The set has dimension 1.
    Curve(Curve),
    /// The set has dimension 2 and is geometrically irreducible.
    Surface(Surface),
}

/// The smooth projective model of a curve, and its Jacobian Pic⁰.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Curve {
    /// The number of components over the algebraic closure.
    pub components: u64,
    /// The dimension of the Jacobian: the sum of the genera of the components.
    pub genus: u64,
    /// The number of slopes 0. The curve is ordinary if this is the genus.
    pub p_rank: u64,
    /// Whether every slope is 1/2.
    pub supersingular: bool,
    /// The number of points of the Jacobian over F_q.
    pub jacobian_order: BigInt,
}

impl Answer {
    /// The invariants of the smooth projective model, if the zeta function is exact and belongs to a curve or to a
    /// geometrically irreducible surface. For a surface this tests smoothness or nondegeneracy.
    pub fn invariants(&self) -> Result<Option<Invariants>> {
        let Some(function) = self.function.as_ref().filter(|_| self.precision.is_none()) else { return Ok(None) };
        let of_weight = |w| Vec::from_iter(function.factors.iter().filter(|factor| factor.weight == w));
        let top = function.factors.iter().map(|factor| factor.weight).max().unwrap_or(0);
        let components = -count_slopes(&of_weight(top), |_| true);
        Ok(match (top, components) {
            (2, _) => Some(Invariants::Curve(Curve::new(components.unsigned_abs(), &of_weight(1)))),
            (4, 1) => Some(Invariants::Surface(Surface::new(&self.problem, &of_weight(1), &of_weight(2))?)),
            _ => None,
        })
    }
}

impl Curve {
    /// H¹ is in the numerator, so in lowest terms every exponent of weight 1 is positive.
    fn new(components: u64, factors: &[&Factor]) -> Curve {
        let at_one = |factor: &&Factor| factor.polynomial.iter().sum::<BigInt>().pow(factor.exponent as u32);
        Curve {
            components,
            genus: count_slopes(factors, |_| true).unsigned_abs() / 2,
            p_rank: count_slopes(factors, |slope| slope == 0.into()).unsigned_abs(),
            supersingular: factors.iter().all(|factor| factor.is_supersingular() == Some(true)),
            jacobian_order: factors.iter().map(at_one).product(),
        }
    }
}

/// The number of inverse roots with such a slope in the numerator, less that in the denominator.
fn count_slopes(factors: &[&Factor], such: impl Fn(Rational64) -> bool) -> i64 {
    let count = |factor: &Factor| factor.newton_slopes.iter().flatten().filter(|&&slope| such(slope)).count();
    factors.iter().map(|factor| factor.exponent * count(factor) as i64).sum()
}

impl Factor {
    /// Whether the Newton polygon is the Hodge polygon, if both are known.
    pub fn is_ordinary(&self) -> Option<bool> {
        let hodge = self.hodge_slopes.as_ref()?.iter().map(|&slope| Rational64::from(slope as i64));
        Some(hodge.eq(self.newton_slopes.as_ref()?.iter().copied()))
    }

    /// Whether every Newton slope is half the weight w, if they are known. Then every inverse root is q^(w/2) times
    /// a root of unity.
    pub fn is_supersingular(&self) -> Option<bool> {
        let middle = Rational64::new(self.weight as i64, 2);
        Some(self.newton_slopes.as_ref()?.iter().all(|&slope| slope == middle))
    }
}
