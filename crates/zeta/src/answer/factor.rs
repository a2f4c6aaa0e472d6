//! A factor of a zeta function, and what twists and extensions of the field do to it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Rational64;
use num_traits::FromPrimitive;

use super::ring::Coefficient;
use crate::pieces::Tate;
use crate::{Error, Result};

/// A power of a polynomial, which is pure unless [`Factor::is_mixed`].
///
/// In an answer the coefficients `C` and the Hodge slopes `S` are integers, which is the default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor<C = BigInt, S = usize> {
    /// Ascending, with constant term 1.
    pub polynomial: Vec<C>,
    /// Positive in the numerator, and negative in the denominator.
    pub exponent: i64,
    /// The w for which every inverse root has absolute value q^(w/2).
    pub weight: usize,
    /// The valuations of the inverse roots, ascending, with q of valuation 1. `None` if the precision hides them.
    pub newton_slopes: Option<Vec<Rational64>>,
    /// Ascending. `None` for a part of a piece whose other part cancelled, if that leaves them undetermined.
    pub hodge_slopes: Option<Vec<S>>,
    /// Whether the polynomial is known exactly. If not, it is known to the precision that was asked for.
    pub(crate) exact: bool,
}

/// A factor over Z or over Z\[z\].
pub(crate) type FactorOver<C> = Factor<C, <C as Coefficient>::Slope>;

impl<C, S> Factor<C, S> {
    /// An exact factor. Its Newton slopes are found when it is multiplied out.
    pub(crate) fn new(polynomial: Vec<C>, exponent: i64, weight: usize, hodge_slopes: Option<Vec<S>>) -> Self {
        Factor { polynomial, exponent, weight, newton_slopes: None, hodge_slopes, exact: true }
    }

    pub(crate) fn inverse(self) -> Self {
        Factor { exponent: -self.exponent, ..self }
    }
}

/// From the factors of a set to those of its product with a class in Z\[L\]: a term c L^j gives each F(q^j T)^c.
pub(crate) fn times<C: Coefficient>(factors: &[FactorOver<C>], class: &Tate, q: &BigInt) -> Result<Vec<FactorOver<C>>> {
    let twist = |factor: &FactorOver<C>, (j, c): (usize, i64)| {
        let mut twisted = factor.clone();
        twisted.exponent = factor.exponent.checked_mul(c).ok_or(polytope::Error::Overflow)?;
        if j == 0 {
            return Ok(twisted);
        }
        twisted.weight += 2 * j;
        twisted.newton_slopes.iter_mut().flatten().for_each(|slope| *slope += j as i64);
        let shift = C::Slope::from_usize(j).ok_or(polytope::Error::Overflow)?;
        twisted.hodge_slopes.iter_mut().flatten().for_each(|slope| *slope += shift);
        let ratio = q.pow(j as u32);
        let powers = std::iter::successors(Some(ratio.clone()), |power| Some(power * &ratio));
        twisted.polynomial.iter_mut().skip(1).zip(powers).for_each(|(c, power)| c.scale(&power));
        Ok(twisted)
    };
    factors.iter().flat_map(|factor| class.terms().map(move |term| twist(factor, term))).collect()
}

/// How many coefficients after the first can be nonzero modulo q^digits, given the ascending Hodge slopes.
pub(crate) fn visible_coefficients(slopes: impl IntoIterator<Item = usize>, digits: u64) -> usize {
    let mut height = 0;
    let is_visible = |&slope: &usize| {
        height += slope as u64;
        height < digits
    };
    slopes.into_iter().take_while(is_visible).count()
}

impl Factor {
    /// An exact factor whose Hodge slopes are known only if its weight is 0, or it is linear of an even weight.
    pub(crate) fn pure(polynomial: Vec<BigInt>, exponent: i64, weight: usize) -> Self {
        let degree = polynomial.len() - 1;
        let is_tate = weight == 0 || degree == 1 && weight.is_multiple_of(2);
        Factor::new(polynomial, exponent, weight, is_tate.then(|| vec![weight / 2; degree]))
    }

    /// The zeta function of so many closed points of a degree.
    pub(crate) fn points(degree: usize, count: i64) -> Self {
        Factor::sign(degree, true, count)
    }

    /// The zeta function of a class in Z\[L\].
    pub(crate) fn of_class(class: &Tate, q: &BigInt) -> Result<Vec<Self>> {
        times(&[Factor::points(1, 1)], class, q)
    }

    /// The factor over the extension of degree k, which has the k-th powers of the inverse roots.
    pub(crate) fn base_change(self, k: usize) -> Self {
        if k == 1 { self } else { Factor { polynomial: weil::base_change(&self.polynomial, k), ..self } }
    }

    /// From a factor of a set over F_(q^k) to that of the same set as one over F_q, which has T^k in place of T.
    pub(crate) fn induced(self, k: usize) -> Self {
        let hodge_slopes = self.hodge_slopes.map(|slopes| slopes.iter().flat_map(|&s| vec![s; k]).collect());
        let newton_slopes = self.newton_slopes.map(|slopes| slopes.iter().flat_map(|&s| vec![s; k]).collect());
        Factor { polynomial: weil::inflate(&self.polynomial, k), hodge_slopes, newton_slopes, ..self }
    }

    /// A multiple of a sign at a closed point of degree d: 1/(1 ∓ T^d).
    pub(crate) fn sign(degree: usize, is_plus: bool, count: i64) -> Self {
        Factor::pure(weil::inflate(&[1.into(), if is_plus { -1 } else { 1 }.into()], degree), -count, 0)
    }

    /// F(T/q^j): from a factor of the product of a set with L^j to that of the set. One that is not exact is wanted modulo
    /// q^digits, and loses the coefficients that its Hodge polygon makes 0.
    pub(crate) fn untwisted(mut self, j: usize, q: &BigInt, digits: Option<u64>) -> Result<Self> {
        if j == 0 || self.degree() == 0 {
            return Ok(self);
        }
        let fault = || Error::SelfCheck(format!("a factor is not divisible by q^{j}"));
        self.weight = self.weight.checked_sub(2 * j).ok_or_else(fault)?;
        self.newton_slopes.iter_mut().flatten().for_each(|slope| *slope -= j as i64);
        for slope in self.hodge_slopes.iter_mut().flatten() {
            *slope = slope.checked_sub(j).ok_or_else(fault)?;
        }
        if let Some((slopes, digits)) = self.hodge_slopes.as_ref().zip(digits).filter(|_| !self.exact) {
            self.polynomial.truncate(1 + visible_coefficients(slopes.iter().copied(), digits));
        }
        let (ratio, mut power) = (q.pow(j as u32), BigInt::from(1));
        for c in self.polynomial.iter_mut().skip(1) {
            power *= &ratio;
            *c = c.is_multiple_of(&power).then(|| &*c / &power).ok_or_else(fault)?;
        }
        Ok(self)
    }

    /// N_1, …, N_count of a product: exactly, or as least residues.
    pub(crate) fn counts(factors: &[Factor], count: usize, modulus: Option<&BigInt>) -> Vec<BigInt> {
        let powers = Vec::from_iter(factors.iter().map(|factor| (&factor.polynomial, factor.exponent)));
        modulus.map_or_else(|| weil::counts(&powers, count), |modulus| weil::counts_modulo(&powers, count, modulus))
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
}
