//! The scalar factor that the rationality of a Frobenius structure leaves open.
//!
//! At the first fibre, the determinants of the blocks of an orbit multiply to an algebraic integer of known absolute value.
//! The orbits of a cyclic group give all its conjugates. So a few digits fix their polynomial over Z, and Newton's
//! iteration gives its roots to all digits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use padic::{integer_valuation, prime_power, split_integer};

use super::schedule::Group;
use super::{Pencil, unsuitable};
use crate::{Error, Result};

/// Twice the exponent of p in the absolute value of a determinant, and the power of the scalar in it.
fn sizes(pencil: &Pencil, group: &Group) -> Result<(u64, u64)> {
    let (base, orbit) = (&pencil.base, &group.orbits[0]);
    let power = base.slopes(&orbit[0])?.len() * base.field.degree();
    Ok(((base.weight(&orbit[0]) * orbit.len() * power) as u64, power as u64))
}

/// The digits of the first fibre: for the coefficients of the polynomial, and to tell its roots apart.
pub(super) fn digits_of_start(pencil: &Pencil, group: &Group) -> Result<u64> {
    let (base, (twice, power)) = (&pencil.base, sizes(pencil, group)?);
    let height = |orbit: &Vec<_>| {
        orbit.iter().try_fold(0, |sum, coset| Result::Ok(sum + base.slopes(coset)?.iter().sum::<usize>()))
    };
    let least = group.orbits.iter().map(height).collect::<Result<Vec<_>>>()?.into_iter().min().unwrap_or(0);
    let size = twice.div_ceil(2).saturating_sub((least * base.field.degree()) as u64) + 1;
    let lost = split_integer(power as i64, base.field.characteristic()).0 as u64;
    Ok(group.orbits.len() as u64 * size + 2 * lost + base.cone.dimension() as u64 + 2)
}

fn valuation(x: &BigInt, p: u64, most: u64) -> u64 {
    integer_valuation(x, p).map_or(most, |valuation| valuation.min(most))
}

/// The root of f within p^near of x, modulo p^digits; `None` unless Hensel's lemma shows that there is just one.
fn root(f: &[BigInt], mut x: BigInt, p: u64, near: u64, digits: u64) -> Option<BigInt> {
    let slope = Vec::from_iter(f.iter().zip(0..).skip(1).map(|(c, k)| c * k));
    let at = |f: &[BigInt], x: &BigInt| f.iter().rev().fold(BigInt::ZERO, |value, c| value * x + c);
    let lost = Some(valuation(&at(&slope, &x), p, near)).filter(|&lost| lost < near)?;
    let (shift, modulus) = (prime_power(p, lost), prime_power(p, digits.max(near) + lost));
    at(f, &x).is_multiple_of(&prime_power(p, near + lost)).then_some(())?;
    for _ in 0..=digits.ilog2() + 1 {
        x = (&x - at(f, &x) / &shift * (at(&slope, &x) / &shift).modinv(&modulus)?).mod_floor(&modulus);
    }
    Some(x)
}

/// For each orbit, the factor by which a block makes its determinant right, and the digits of these factors. The
/// `determinants` are known modulo p^digits, and that may be too few.
pub(super) fn corrections(
    pencil: &Pencil,
    group: &Group,
    determinants: &[BigInt],
    digits: u64,
) -> Result<Option<(Vec<BigInt>, u64)>> {
    let (p, (twice, power)) = (pencil.base.field.characteristic(), sizes(pencil, group)?);
    // The entry that fixed the scalar has a valuation of at most n.
    let near = digits_of_start(pencil, group)? - pencil.base.cone.dimension() as u64;
    let valuations = Vec::from_iter(determinants.iter().map(|x| valuation(x, p, digits)));
    let (least, lost) = (valuations.iter().copied().min().unwrap_or(0), split_integer(power as i64, p).0 as u64);
    let Some(left) = digits.checked_sub(valuations.iter().max().unwrap_or(&0) + lost).filter(|&left| left >= near)
    else {
        return Ok(None);
    };
    let (determinants, modulus) =
        (Vec::from_iter(determinants.iter().map(|x| x / prime_power(p, least))), prime_power(p, near));
    let bound = (prime_power(p, twice.saturating_sub(2 * least)).sqrt() + 1u8 + u8::from(twice % 2 == 1))
        .pow(determinants.len() as u32);
    let product = determinants.iter().fold(vec![BigInt::from(1)], |f, x| weil::product(&f, &[-x, 1.into()]));
    let f = Vec::from_iter(product.iter().map(|c| (c + &modulus / 2u8).mod_floor(&modulus) - &modulus / 2u8));
    let unsettled = || unsuitable("the determinants of the blocks are not told apart");
    if &bound * 2u8 >= modulus {
        return Err(unsettled());
    }
    if f.iter().any(|c| c.abs() > bound) {
        return Err(Error::SelfCheck("the determinants of the blocks are no Weil numbers".into()));
    }
    let slope = Vec::from_iter(f.iter().zip(0..).skip(1).map(|(c, k)| c * k));
    let squarefree = weil::divide(&f, &weil::gcd(&f, &slope)).ok_or_else(unsettled)?;

    let correction = |(x, valuation): (&BigInt, &u64)| {
        let (shift, modulus) = (prime_power(p, valuation - least), prime_power(p, digits));
        let ratio = root(&squarefree, x.clone(), p, near, digits)? / &shift * (x / &shift).modinv(&modulus)?;
        let mut binomial = vec![BigInt::ZERO; power as usize + 1];
        (binomial[0], binomial[power as usize]) = (-ratio.mod_floor(&modulus), 1.into());
        root(&binomial, 1.into(), p, near, digits)
    };
    let corrections = determinants.iter().zip(&valuations).map(correction).collect::<Option<_>>();
    Ok(Some((corrections.ok_or_else(unsettled)?, left)))
}
