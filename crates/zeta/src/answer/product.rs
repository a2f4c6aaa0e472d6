//! A formal product of factors, over Z or Z\[z\]: lowest terms, and the product multiplied out.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::Rational64;
use num_traits::Signed;

use super::factor::FactorOver;
use super::ring::{Coefficient, reduce, trim};
use crate::{Error, Estimate, Factor, Result};

/// The cost of [`multiply_out`]. No coefficient of a product exceeds the product of the sums of absolute values.
pub(super) fn estimate(factors: &[Factor], modulus: Option<&BigInt>) -> Estimate {
    let side = |sign: i64| {
        let sizes = factors.iter().filter(|factor| factor.exponent.signum() == sign).map(|factor| {
            let norm: BigInt = factor.polynomial.iter().map(BigInt::abs).sum();
            [factor.polynomial.len() as f64 - 1.0, (norm - 1u32).bits() as f64]
                .map(|x| x * (factor.exponent as f64).abs())
        });
        let [degree, bits] = sizes.fold([0.0; 2], |total, size| [total[0] + size[0], total[1] + size[1]]);
        Estimate::of_integers(degree, modulus.map_or(bits, |modulus| bits.min(2.0 * modulus.bits() as f64)))
    };
    side(1) + side(-1)
}

/// A numerator and a denominator, and their factors.
type Fraction<C> = ([Vec<C>; 2], Vec<FactorOver<C>>);

type Operation<'a, C, Output> = &'a dyn Fn(&[C], &[C]) -> Output;

/// What is needed of the polynomials with constant term 1 over one ring.
pub(super) struct Arithmetic<'a, C> {
    pub one: C,
    pub product: Operation<'a, C, Vec<C>>,
    pub gcd: Operation<'a, C, Vec<C>>,
    pub quotient: Operation<'a, C, Option<Vec<C>>>,
    /// Whether a quotient has the Hodge slopes of the dividend without those of the divisor.
    pub splits_hodge_slopes: bool,
}

pub(super) fn integers() -> Arithmetic<'static, BigInt> {
    Arithmetic {
        one: 1.into(),
        product: &weil::product,
        gcd: &weil::gcd,
        quotient: &weil::divide,
        splits_hodge_slopes: true,
    }
}

/// The product of these factors, exactly or modulo the modulus.
pub(super) fn multiply_out<C: Coefficient>(
    ring: &Arithmetic<C>,
    newton_slopes: impl Fn(&FactorOver<C>) -> Result<Vec<Rational64>>,
    factors: Vec<FactorOver<C>>,
    modulus: Option<&BigInt>,
) -> Result<Fraction<C>> {
    let mut factors = lowest_terms(ring, factors)?;
    for factor in &mut factors {
        if factor.exact && factor.newton_slopes.is_none() {
            factor.newton_slopes = Some(newton_slopes(factor)?);
        }
        factor.polynomial = reduce(std::mem::take(&mut factor.polynomial), modulus);
    }
    let multiply = |x: &[C], y: &[C]| trim(reduce((ring.product)(x, y), modulus));
    let power = |factor: &FactorOver<C>| {
        let (f, e) = (&factor.polynomial, factor.exponent.unsigned_abs());
        (0..e.ilog2()).rev().fold(trim(f.clone()), |power, bit| {
            let square = multiply(&power, &power);
            if e >> bit & 1 == 1 { multiply(&square, f) } else { square }
        })
    };
    let side = |sign: i64| {
        let powers = factors.iter().filter(|factor| factor.exponent.signum() == sign).map(power);
        powers.tree_reduce(|x, y| multiply(&x, &y)).unwrap_or_else(|| vec![ring.one.clone()])
    };
    Ok(([side(1), side(-1)], factors))
}

/// Splits factors until no exact one of the numerator shares a root with one of the denominator.
///
/// Different faces can share roots by accident, as isogenous curves do, but only at equal weight.
fn lowest_terms<C: Coefficient>(ring: &Arithmetic<C>, mut factors: Vec<FactorOver<C>>) -> Result<Vec<FactorOver<C>>> {
    loop {
        factors = merge(factors)?;
        let shared = (factors.iter().enumerate().filter(|(_, factor)| factor.exact).tuple_combinations())
            .filter(|((_, x), (_, y))| x.weight == y.weight && (x.exponent > 0) != (y.exponent > 0))
            .map(|((i, x), (j, y))| (i, j, (ring.gcd)(&x.polynomial, &y.polynomial)))
            .find(|(_, _, common)| common.len() > 1);
        let Some((i, j, common)) = shared else { return Ok(factors) };

        let (x, y) = (&factors[i], &factors[j]);
        let whole = [x, y].into_iter().find(|factor| factor.polynomial == common);
        let hodge_slopes = whole.and_then(|factor| factor.hodge_slopes.clone());
        let common = Factor::new(common, x.exponent + y.exponent, x.weight, hodge_slopes);
        for k in [i, j] {
            factors[k] = cofactor(ring, &factors[k], &common)?;
        }
        factors.push(common);
    }
}

/// What is left of a factor without a divisor. It keeps Hodge slopes if those of the divisor are among its own.
fn cofactor<C: Coefficient>(
    ring: &Arithmetic<C>,
    factor: &FactorOver<C>,
    divisor: &FactorOver<C>,
) -> Result<FactorOver<C>> {
    let polynomial = (ring.quotient)(&factor.polynomial, &divisor.polynomial);
    let polynomial = polynomial.ok_or_else(|| Error::SelfCheck("a common factor does not divide".into()))?;
    let gone = divisor.hodge_slopes.as_ref().filter(|_| ring.splits_hodge_slopes);
    let hodge_slopes = factor.hodge_slopes.clone().zip(gone).and_then(|(mut slopes, gone)| {
        for slope in gone {
            slopes.remove(slopes.iter().rposition(|s| s == slope)?);
        }
        Some(slopes)
    });
    Ok(Factor::new(polynomial, factor.exponent, factor.weight, hodge_slopes))
}

/// Adds the exponents of equal factors, drops those that are 1, and sorts by weight and degree.
pub(crate) fn merge<C: Coefficient>(factors: Vec<FactorOver<C>>) -> Result<Vec<FactorOver<C>>> {
    let mut merged = BTreeMap::new();
    for Factor { polynomial, exponent, weight, newton_slopes, hodge_slopes, exact } in factors {
        let key = (weight, polynomial.len(), polynomial, hodge_slopes, exact);
        let (total, _) = merged.entry(key).or_insert((0i64, newton_slopes));
        *total = total.checked_add(exponent).ok_or(polytope::Error::Overflow)?;
    }
    let factors =
        merged.into_iter().map(|((weight, _, polynomial, hodge_slopes, exact), (exponent, newton_slopes))| Factor {
            polynomial,
            exponent,
            weight,
            newton_slopes,
            hodge_slopes,
            exact,
        });
    Ok(factors.filter(|factor| factor.exponent != 0 && factor.polynomial.len() > 1).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factor(polynomial: &[i64], exponent: i64, hodge_slopes: &[usize]) -> Factor {
        Factor::new(polynomial.iter().map(|&c| c.into()).collect(), exponent, 2, Some(hodge_slopes.to_vec()))
    }

    #[test]
    fn a_tate_factor_cancels_out_of_a_piece() {
        // (1 - 5T)(1 + T + 25T^2) over (1 - 5T)^3.
        let factors =
            lowest_terms(&integers(), vec![factor(&[1, -4, 20, -125], 1, &[0, 1, 2]), factor(&[1, -5], -3, &[1])]);
        assert_eq!(factors.unwrap(), [factor(&[1, -5], -2, &[1]), factor(&[1, 1, 25], 1, &[0, 2])]);
    }

    #[test]
    fn slopes_that_cancellation_leaves_undetermined_are_not_given() {
        let factors = lowest_terms(&integers(), vec![factor(&[1, 0, -25], 1, &[0, 2]), factor(&[1, -5], -1, &[1])]);
        assert_eq!(factors.unwrap(), [Factor { hodge_slopes: None, ..factor(&[1, 5], 1, &[]) }]);
    }
}
