//! What a computation returns, and how it is put together from what a strategy found.

pub(crate) mod assemble;
pub(crate) mod factor;
pub(crate) mod invariants;
pub(crate) mod polytope;
pub(crate) mod product;
pub(crate) mod ring;
pub(crate) mod sum;
pub(crate) mod trace;

use num_bigint::BigInt;

use crate::{Check, Factor, FrobeniusMatrix, Method, Problem, Term};

/// The answer to a [`Problem`]. It serializes to the JSON of the command line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// What was asked.
    pub problem: Problem,
    /// Z(T), unless only counts were asked for.
    pub function: Option<ZetaFunction>,
    /// The numbers of points over F_q, F_(q²), …; under a precision N, their residues in [0, p^N).
    pub counts: Vec<BigInt>,
    /// Under [`Options::traces`](crate::Options::traces), the share of each weight in N_1, by ascending weight.
    pub traces: Option<Vec<crate::Trace>>,
    /// `Some(N)` if everything holds only modulo p^N.
    pub precision: Option<u64>,
    /// The matrices of the pieces that were computed, if they were asked for.
    pub matrices: Vec<FaceMatrices>,
    /// The whole answer if the problem is a character sum; the function, counts and matrices above are then empty.
    pub sum: Option<crate::Sum>,
    /// The method that found the answer: never [`Method::Auto`].
    pub method: Method,
    /// The strategy that found it, in words.
    pub route: String,
    /// The genus, if the problem is a smooth model. The numerator of Z(T) is then its L-polynomial.
    pub genus: Option<usize>,
    /// The checks that it passed and could have failed, in the order of [`Check`].
    pub checks: Vec<Check>,
    /// Under [`Options::verify`](crate::Options::verify), the second computation, in words.
    pub verified_by: Option<String>,
}

/// Z(T) = exp Σ N_r T^r / r. Polynomials are ascending, with constant term 1.
///
/// An exact one is in lowest terms. Under a precision, coefficients are the residues of least absolute value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZetaFunction {
    /// The product of the factors of positive exponent.
    pub numerator: Vec<BigInt>,
    /// The product of the factors of negative exponent.
    pub denominator: Vec<BigInt>,
    /// By ascending weight. They are distinct, but need not be irreducible.
    pub factors: Vec<Factor>,
}

/// Frobenius on the interior monomials of one face.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FaceMatrices {
    /// The terms of f on the face.
    pub terms: Vec<Term>,
    /// The dimension of the face.
    pub dimension: usize,
    /// The blocks of the p-power Frobenius. [`Polynomial::monomial_name`](crate::Polynomial::monomial_name) names their bases.
    pub blocks: Vec<FrobeniusMatrix>,
}
