//! A pure polynomial of known degree and weight from its first power sums, by the functional equation.

use num_bigint::BigInt;
use num_integer::Integer;
use weil::{Approximation, Shape};

use crate::{Error, Field, Result};

/// A residue of each of s_1, s_2, …, with its modulus.
pub(super) type Residues = Vec<(BigInt, BigInt)>;

pub(super) fn shape(field: &Field, weight: usize, degree: usize) -> Shape {
    Shape { p: field.characteristic(), extension_degree: field.degree(), weight, degree }
}

/// The polynomial of positive degree with these s_1, s_2, …; `None` while they leave more than one.
pub(super) fn from_power_sums(shape: Shape, sums: &[BigInt]) -> Result<Option<Vec<BigInt>>> {
    from_coefficients(shape, sums, Approximation::default())
}

/// The same from residues that have their [`digits`], and perhaps one more that has fewer.
pub(super) fn from_residues(shape: Shape, residues: &Residues) -> Result<Option<Vec<BigInt>>> {
    let (whole, p) = (count_of_whole(shape, residues), BigInt::from(shape.p));
    let (sums, r) = (power_sums(shape, &residues[..whole].to_vec())?, whole + 1);
    let (Some((residue, modulus)), Some(known)) = (residues.get(whole), weil::from_power_sums(&sums)) else {
        return from_power_sums(shape, &sums);
    };
    // r a_r = −s_r − Σ s_j a_(r−j).
    let multiple = -(residue + sums.iter().zip(known.iter().rev()).map(|(s, a)| s * a).sum::<BigInt>());
    let common = modulus.gcd(&r.into());
    let modulus = modulus / &common;
    let digits = (0..).take_while(|&digits| p.pow(digits) < modulus).count() as u64;
    let residue = multiple / &common * (r / &common).extended_gcd(&modulus).x;
    from_coefficients(shape, &sums, Approximation { residue, digits })
}

/// How many of the first residues have their [`digits`].
pub(super) fn count_of_whole(shape: Shape, residues: &Residues) -> usize {
    let needed = digits(shape, residues.len()).into_iter().map(|digits| BigInt::from(shape.p).pow(digits as u32));
    residues.iter().zip(needed).take_while(|((_, modulus), needed)| modulus >= needed).count()
}

/// From the first power sums, and what is known of the next coefficient.
fn from_coefficients(shape: Shape, sums: &[BigInt], next: Approximation) -> Result<Option<Vec<BigInt>>> {
    if sums.len() < (shape.degree / 2).max(1) {
        return Ok(None);
    }
    let known = weil::from_power_sums(sums).ok_or_else(|| Error::SelfCheck("counts that no variety has".into()))?;
    let mut coefficients = Vec::from_iter(known.into_iter().map(|residue| Approximation { residue, digits: u64::MAX }));
    coefficients.push(next);
    coefficients.resize(shape.degree + 1, Approximation::default());
    // At odd weight Poincaré duality is alternating, which fixes the sign.
    let lift = if shape.weight % 2 == 1 { Shape::lift_symplectic } else { Shape::lift };
    match lift(&shape, &coefficients) {
        Err(weil::Error::Ambiguous) if sums.len() < shape.degree => Ok(None),
        lifted => Ok(Some(lifted?)),
    }
}

/// The digits that fix s_1, …, s_count. |s_r| ≤ h q^(rw/2), and Newton's identities give s_r modulo r.
pub(super) fn digits(Shape { p, extension_degree, weight, degree }: Shape, count: usize) -> Vec<u64> {
    let digits = |r: usize| {
        let spread = 2.0 * degree as f64 / padic::split_integer(r as i64, p).1 as f64;
        (spread.ln() / (p as f64).ln() + (extension_degree * r * weight) as f64 / 2.0 + 1.001) as u64
    };
    (1..=count).map(digits).collect()
}

/// The power sums with these residues, which have those [`digits`].
pub(super) fn power_sums(shape: Shape, residues: &Residues) -> Result<Vec<BigInt>> {
    let q = BigInt::from(shape.p).pow(shape.extension_degree as u32);
    let (mut sums, mut coefficients) = (Vec::new(), Vec::<BigInt>::new());
    for (r, (residue, modulus)) in (1..).zip(residues) {
        let bound = (q.pow((r * shape.weight) as u32) * shape.degree * shape.degree).sqrt();
        // r a_r = −s_r − Σ s_j a_(r−j).
        let earlier: BigInt = sums.iter().zip(coefficients.iter().rev()).map(|(s, a)| s * a).sum();
        let least = (residue + &bound).mod_floor(modulus) - &bound;
        let mut lifts = std::iter::successors(Some(least), |s| Some(s + modulus)).take_while(|s| *s <= bound);
        let sum = lifts.find(|s| (s + &earlier).is_multiple_of(&r.into()));
        let sum = sum.ok_or_else(|| Error::SelfCheck(format!("the count N_{r} breaks the Weil bound")))?;
        coefficients.push(-(&sum + earlier) / r);
        sums.push(sum);
    }
    Ok(sums)
}

/// Whether a polynomial has power sums with these residues.
pub(super) fn agrees(polynomial: &[BigInt], residues: &Residues) -> bool {
    let own = weil::power_sums(polynomial, residues.len());
    own.iter().zip(residues).all(|(own, (sum, modulus))| (own - sum).is_multiple_of(modulus))
}
