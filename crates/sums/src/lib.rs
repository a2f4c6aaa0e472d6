#![doc = include_str!("../README.md")]

mod characters;
mod confluent;
mod cyclotomic;
mod degeneracy;
mod embedding;
mod homogeneous;
mod lattice;
mod lift;
mod plan;
mod rational;

use dwork::Monomial;
use num_bigint::BigInt;
use num_rational::Rational64;

pub use characters::Characters;
pub use cyclotomic::{Cyclotomic, Element};
pub use degeneracy::degenerate_face;
pub use dwork::Error;
pub use lift::newton_slopes;
pub use plan::Plan;
#[doc(hidden)]
pub use rational::{Binomial, RationalPlan, RationalSum};

type Result<T> = std::result::Result<T, Error>;

/// A factor of the polynomial of a pure part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// The coefficients, ascending.
    pub polynomial: Vec<Element>,
    /// They hold modulo this power of p; `None` if they are exact and have passed their checks.
    pub precision: Option<u64>,
    /// The valuations of the inverse roots, ascending, with q of valuation 1, at the prime where the character
    /// 1/(q − 1) is the Teichmüller character. `None` under a precision.
    pub newton_slopes: Option<Vec<Rational64>>,
    /// The lower bound of Adolphson and Sperber at that prime, ascending.
    pub hodge_slopes: Vec<Rational64>,
    /// One matrix for each coset, if they were asked for.
    pub matrices: Vec<FrobeniusMatrix>,
}

/// A σ^-1-linear map from the pure part of one coset to that of the next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrobeniusMatrix {
    /// Whether it is Dwork's operator α on the monomials π^d x^μ, where Σ π^(p^l)/p^l = 0.
    /// If not, it is the operator C of [`dwork::FrobeniusMatrix`], and π does not occur.
    pub is_confluent: bool,
    /// The monomials whose images are the rows.
    pub source: Vec<Monomial>,
    /// The monomials of the columns.
    pub target: Vec<Monomial>,
    /// By row, column and power of π, the coordinates in Z_q of p^denominator times the entry.
    pub entries: Vec<Vec<Vec<Vec<BigInt>>>>,
    /// The entries hold modulo this power of p.
    pub precision: u64,
    /// Nonzero only where the monomials do not span the integral lattice.
    pub denominator: u64,
}
