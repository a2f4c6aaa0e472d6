//! A formal product of factors: lowest terms, and the product multiplied out.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use padic::Field;

use crate::{Error, Estimate, Factor, Result, ZetaFunction};

/// The cost of [`multiply_out`]. No coefficient of a product exceeds the product of the sums of absolute values.
pub(crate) fn estimate(factors: &[Factor], modulus: Option<&BigInt>) -> Estimate {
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

/// The zeta function with these factors, exactly or modulo the modulus.
pub(crate) fn multiply_out(factors: Vec<Factor>, field: &Field, modulus: Option<&BigInt>) -> Result<ZetaFunction> {
    let mut factors = lowest_terms(factors)?;
    for factor in &mut factors {
        if factor.exact {
            factor.newton_slopes =
                Some(weil::newton_slopes(&factor.polynomial, field.characteristic(), field.degree()));
        }
        factor.polynomial = reduce(std::mem::take(&mut factor.polynomial), modulus);
    }
    factors.retain(|factor| factor.polynomial.len() > 1);

    let multiply = |x: &[BigInt], y: &[BigInt]| reduce(weil::product(x, y), modulus);
    let power = |factor: &Factor| power(&factor.polynomial, factor.exponent.unsigned_abs(), multiply);
    let side = |sign: i64| {
        let powers = factors.iter().filter(|factor| factor.exponent.signum() == sign).map(power);
        powers.tree_reduce(|x, y| multiply(&x, &y)).unwrap_or_else(|| vec![1.into()])
    };
    Ok(ZetaFunction { numerator: side(1), denominator: side(-1), factors })
}

/// f^e for e ≥ 1, by squaring.
pub(crate) fn power<C: Clone>(f: &[C], e: u64, multiply: impl Fn(&[C], &[C]) -> Vec<C>) -> Vec<C> {
    (0..e.ilog2()).rev().fold(f.to_vec(), |power, bit| {
        let square = multiply(&power, &power);
        if e >> bit & 1 == 1 { multiply(&square, f) } else { square }
    })
}

/// The residues of least absolute value, without trailing zeros.
pub(crate) fn reduce(mut polynomial: Vec<BigInt>, modulus: Option<&BigInt>) -> Vec<BigInt> {
    if let Some(modulus) = modulus {
        let shift: BigInt = (modulus - 1) / 2;
        polynomial.iter_mut().for_each(|c| *c = (&*c + &shift).mod_floor(modulus) - &shift);
        while polynomial.pop_if(|c| c.is_zero()).is_some() {}
    }
    polynomial
}

/// Splits factors until no exact one of the numerator shares a root with one of the denominator.
///
/// Different faces can share roots by accident, as isogenous curves do, but only at equal weight.
fn lowest_terms(factors: Vec<Factor>) -> Result<Vec<Factor>> {
    let mut factors = merge(factors)?;
    while let Some((i, j, common)) = common_factor(&factors) {
        let (x, y) = (&factors[i], &factors[j]);
        let whole = [x, y].into_iter().find(|factor| factor.polynomial == common);
        let hodge_slopes = whole.and_then(|factor| factor.hodge_slopes.clone());
        let common = Factor::new(common, x.exponent + y.exponent, x.weight, hodge_slopes);
        for k in [i, j] {
            factors[k] = cofactor(&factors[k], &common)?;
        }
        factors.push(common);
        factors = merge(factors)?;
    }
    Ok(factors)
}

fn common_factor(factors: &[Factor]) -> Option<(usize, usize, Vec<BigInt>)> {
    let exact = factors.iter().enumerate().filter(|(_, factor)| factor.exact);
    exact
        .tuple_combinations()
        .filter(|((_, x), (_, y))| x.weight == y.weight && (x.exponent > 0) != (y.exponent > 0))
        .map(|((i, x), (j, y))| (i, j, weil::gcd(&x.polynomial, &y.polynomial)))
        .find(|(_, _, common)| common.len() > 1)
}

/// What is left of a factor without a divisor. It keeps Hodge slopes if those of the divisor are among its own.
fn cofactor(factor: &Factor, divisor: &Factor) -> Result<Factor> {
    let polynomial = weil::divide(&factor.polynomial, &divisor.polynomial)
        .ok_or_else(|| Error::SelfCheck("a common factor does not divide".into()))?;
    let hodge_slopes = factor.hodge_slopes.clone().zip(divisor.hodge_slopes.as_ref()).and_then(|(mut slopes, gone)| {
        for slope in gone {
            slopes.remove(slopes.iter().rposition(|s| s == slope)?);
        }
        Some(slopes)
    });
    Ok(Factor::new(polynomial, factor.exponent, factor.weight, hodge_slopes))
}

/// Adds the exponents of equal factors, drops those that are 1, and sorts by weight and degree.
fn merge(factors: Vec<Factor>) -> Result<Vec<Factor>> {
    let mut merged = BTreeMap::<_, i64>::new();
    for Factor { polynomial, exponent, weight, hodge_slopes, exact, .. } in factors {
        let total = merged.entry((weight, polynomial.len(), polynomial, hodge_slopes, exact)).or_default();
        *total = total.checked_add(exponent).ok_or(polytope::Error::Overflow)?;
    }
    let factors = merged.into_iter().map(|((weight, _, polynomial, hodge_slopes, exact), exponent)| Factor {
        exact,
        ..Factor::new(polynomial, exponent, weight, hodge_slopes)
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
        let factors = lowest_terms(vec![factor(&[1, -4, 20, -125], 1, &[0, 1, 2]), factor(&[1, -5], -3, &[1])]);
        assert_eq!(factors.unwrap(), [factor(&[1, -5], -2, &[1]), factor(&[1, 1, 25], 1, &[0, 2])]);
    }

    #[test]
    fn slopes_that_cancellation_leaves_undetermined_are_not_given() {
        let factors = lowest_terms(vec![factor(&[1, 0, -25], 1, &[0, 2]), factor(&[1, -5], -1, &[1])]);
        assert_eq!(factors.unwrap(), [Factor { hodge_slopes: None, ..factor(&[1, 5], 1, &[]) }]);
    }
}
