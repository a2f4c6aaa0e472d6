//! What a computation returns.

use num_bigint::BigInt;
use num_rational::Rational64;

use crate::tate::Tate;
use crate::{FrobeniusMatrix, Method, Problem, Result, Term};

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
    /// `Some(N)` if everything holds only modulo p^N.
    pub precision: Option<u64>,
    /// The matrices of the pieces that were computed, if they were asked for.
    pub matrices: Vec<FaceMatrices>,
    /// The whole answer if the problem is a character sum; the function, counts and matrices above are then empty.
    pub sum: Option<crate::Sum>,
    /// The method that found the answer: never [`Method::Auto`].
    pub method: Method,
    /// The route that found it, in words.
    pub route: String,
    /// The genus, if the problem is a smooth model. The numerator of Z(T) is then its L-polynomial.
    pub genus: Option<usize>,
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

/// A power of a polynomial, which is pure unless [`Factor::is_mixed`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// Ascending, with constant term 1.
    pub polynomial: Vec<BigInt>,
    /// Positive in the numerator, and negative in the denominator.
    pub exponent: i64,
    /// The w for which every inverse root has absolute value q^(w/2).
    pub weight: usize,
    /// The valuations of the inverse roots, ascending, with q of valuation 1. `None` if the precision hides them.
    pub newton_slopes: Option<Vec<Rational64>>,
    /// Ascending. `None` for a part of a piece whose other part cancelled, if that leaves them undetermined.
    pub hodge_slopes: Option<Vec<usize>>,
    /// Whether the polynomial is known over Z. If not, it is known to the precision that was asked for.
    pub(crate) exact: bool,
}

impl Factor {
    pub(crate) fn new(polynomial: Vec<BigInt>, exponent: i64, weight: usize, hodge_slopes: Option<Vec<usize>>) -> Self {
        Factor { polynomial, exponent, weight, newton_slopes: None, hodge_slopes, exact: true }
    }

    /// An exact factor whose Hodge slopes are known only if its weight is 0 or it is linear.
    pub(crate) fn pure(polynomial: Vec<BigInt>, exponent: i64, weight: usize) -> Self {
        let degree = polynomial.len() - 1;
        Factor::new(polynomial, exponent, weight, (weight == 0 || degree == 1).then(|| vec![weight / 2; degree]))
    }

    /// The zeta function of so many closed points of a degree.
    pub(crate) fn point(degree: usize, count: i64) -> Self {
        Factor::pure(weil::inflate(&[1.into(), (-1).into()], degree), -count, 0)
    }

    /// Whether this is a determinant modulo p^N that is no reduction of a pure polynomial, so that its weight means
    /// nothing. Only degenerate input under a precision gives these.
    pub fn is_mixed(&self) -> bool {
        !self.exact && self.hodge_slopes.is_none()
    }

    /// The number of inverse roots. Under a precision the last coefficients may vanish, but this does not change.
    pub fn degree(&self) -> usize {
        let lengths = [self.newton_slopes.as_ref().map(Vec::len), self.hodge_slopes.as_ref().map(Vec::len)];
        lengths.into_iter().flatten().next().unwrap_or(self.polynomial.len() - 1)
    }

    /// N_1, …, N_count of a product.
    pub(crate) fn counts(factors: &[Factor], count: usize) -> Vec<BigInt> {
        weil::counts(&Vec::from_iter(factors.iter().map(|factor| (&factor.polynomial, factor.exponent))), count)
    }

    /// The factors of the product of a set with a class in Z\[L\].
    pub(crate) fn times(&self, class: &Tate, q: &BigInt) -> Result<Vec<Factor>> {
        let power = |(j, c)| {
            let exponent = self.exponent.checked_mul(c).ok_or(polytope::Error::Overflow)?;
            Ok(Factor { exponent, ..self.twisted(q, j) })
        };
        class.terms().map(power).collect()
    }

    /// The factor at q^j T.
    pub(crate) fn twisted(&self, q: &BigInt, j: usize) -> Factor {
        Factor {
            polynomial: weil::scale(&self.polynomial, &q.pow(j as u32)),
            weight: self.weight + 2 * j,
            newton_slopes: None,
            hodge_slopes: self.hodge_slopes.as_ref().map(|slopes| slopes.iter().map(|slope| slope + j).collect()),
            ..*self
        }
    }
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
