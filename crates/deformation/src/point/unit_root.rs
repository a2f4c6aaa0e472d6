//! The unit root of an ordinary matrix, and its norm to Z_p.

use flint_safe::{Integer, IntegerPolynomial as Polynomial};
use jacobian::Meter;
use num_bigint::BigInt;
use num_integer::Integer as _;
use padic::{Arithmetic, Matrix, factorial_valuation, prime_power, split_integer};

use super::ring::{Residues, lengths, power_of};
use super::semilinear::ResidueField;
use crate::{Error, Result, advance};

/// If M has rank 1 modulo p and is not nilpotent there: the unit u with y M = u σ(y) for a row y, and the matrix on the
/// quotient by y, which is divisible by p.
pub(super) fn split(
    field: &ResidueField,
    ring: &Residues,
    matrix: &Matrix<Polynomial>,
    meter: Meter,
) -> Result<Option<(Polynomial, Matrix<Polynomial>)>> {
    let (size, residues) = (matrix.rows(), &field.ring);
    let reduced = matrix.map(|x| residues.image(x));
    let Some((place, scale)) =
        reduced.entries().iter().enumerate().find_map(|(place, x)| Some((place, residues.inverse(x)?)))
    else {
        return Ok(None);
    };
    // The entry of y in this column is 1.
    let (column, mut row) =
        (place % size, Vec::from_iter(reduced.row(place / size).iter().map(|x| field.root(&residues.mul(x, &scale)))));
    let others = Vec::from_iter((0..size).filter(|&j| j != column));
    let image = |ring: &Residues, row: &[Polynomial], j: usize| {
        ring.dot(row.iter().zip(&Vec::from_iter((0..size).map(|i| ring.image(&matrix[(i, j)])))))
    };
    let quotient = |ring: &Residues, conjugates: &[Polynomial]| {
        let entry = |i: usize, j: usize| {
            ring.sub(
                &matrix[(others[i], others[j])],
                &ring.mul(&ring.image(&matrix[(others[i], column)]), &ring.image(&conjugates[j])),
            )
        };
        Matrix::from_fn(size - 1, size - 1, entry)
    };
    let conjugates =
        |ring: &Residues, row: &[Polynomial]| Vec::from_iter(others.iter().map(|&j| ring.frobenius(&row[j])));

    let is_multiple = |i: usize, j: usize| {
        let entries = [(i, j), (place / size, column), (i, column), (place / size, j)].map(|place| &reduced[place]);
        residues.mul(entries[0], entries[1]) == residues.mul(entries[2], entries[3])
    };
    let has_rank_one = (0..size).filter(|&i| i != place / size).all(|i| others.iter().all(|&j| is_multiple(i, j)));
    let Some(mut inverse) = residues.inverse(&image(residues, &row, column)).filter(|_| has_rank_one) else {
        return Ok(None);
    };
    let (mut known, mut known_of_inverse) = (1, 1);
    for digits in lengths(ring.digits).into_iter().skip(1).filter(|_| size > 1) {
        // Newton's step: y + p^k δ is better for u σ(δ) = δ · quotient + (y M − u σ(y))/p^k.
        let (finer, gain, shift) = (ring.lowered(digits), ring.lowered(digits - known), power_of(ring.p, known));
        let (unit, conjugates) = (image(&finer, &row, column), conjugates(&finer, &row));
        (inverse, known_of_inverse) = (gain.refined_inverse(&unit, inverse, known_of_inverse), gain.digits);
        let error = |(&j, conjugate)| finer.sub(&image(&finer, &row, j), &finer.mul(&unit, conjugate)).over(&shift);
        let errors = others.iter().zip(&conjugates).map(error).map(|error| gain.mul(&error, &inverse)).collect();
        let step = field.solve(&gain, &quotient(&gain, &conjugates).map(|x| gain.mul(x, &inverse)), errors, meter)?;
        others.iter().zip(&step).for_each(|(&j, step)| row[j] = std::mem::take(&mut row[j]).add_multiple(step, &shift));
        known = digits;
    }
    Ok(Some((image(ring, &row, column), quotient(ring, &conjugates(ring, &row)))))
}

/// The norm of a unit u. That of z = u^p/σ(u) is its (p − 1)-th power, and is exp Tr log z since z is 1 modulo p.
pub(super) fn norm(ring: &Residues, unit: &Polynomial, meter: Meter) -> Result<BigInt> {
    let (p, digits, no_unit) = (ring.p, ring.digits, Error::SelfCheck("a unit root is no unit"));
    let (inverse, residue) = ring.in_residue_field(&ring.frobenius(unit)).ok_or(no_unit)?;
    let mut z = ring.mul(&ring.pow(unit, &p.into()), &ring.refined_inverse(&ring.frobenius(unit), inverse, 1));

    // Each p-th power brings z a digit closer to 1, which shortens the series of the logarithm.
    let powers = (digits as f64 / (4.0 * (p as f64).log2())).sqrt() as u64 + 1;
    let terms = (1..).find(|&j: &u64| j * (powers + 1) >= digits + powers + u64::from(j.ilog(p))).unwrap_or(1);
    let wide = Residues::new(p, digits + powers, &ring.modulus);
    let traces = wide.traces();
    let trace = |x: &Polynomial| {
        let mut sum = Integer::default();
        x.integers().iter().zip(&traces).for_each(|(c, trace)| sum.add_mul(c, trace));
        sum.to_bigint()
    };
    // The logarithm does not see the sign of a 2-adic unit, which N(1 + 2y) = 1 + 2 Tr y modulo 4 gives.
    let root_of_unity = match p {
        2 if trace(&z.clone().minus(&ring.one())).is_multiple_of(&4.into()) => BigInt::from(1),
        2 => BigInt::from(-1),
        _ => BigInt::from(residue).modpow(&prime_power(p, digits), &ring.power.to_bigint()),
    };
    z = wide.pow(&z, prime_power(p, powers).magnitude());

    let (modulus, small) = (wide.power.to_bigint(), z.minus(&ring.one()).over(&power_of(p, powers + 1)));
    let (mut logarithm, mut power) = (BigInt::ZERO, ring.one());
    for j in 1..terms {
        advance(meter, 0.0)?;
        // The exponent of p in this term never falls, so each power needs no more digits than the last.
        let (valuation, cofactor) = split_integer(j as i64, p);
        let coarse = wide.lowered(wide.digits + u64::from(j.ilog(p)) - j * (powers + 1));
        power = coarse.mul(&coarse.image(&power), &coarse.image(&small));
        let weight =
            BigInt::from(if j % 2 == 1 { cofactor } else { -cofactor }).modinv(&modulus).expect("it is prime to p");
        logarithm += trace(&power) * weight * prime_power(p, j * (powers + 1) - valuation as u64);
    }
    let modulus = ring.power.to_bigint();
    let logarithm =
        logarithm / prime_power(p, powers) * BigInt::from(p - 1).modinv(&modulus).expect("it is prime to p");
    Ok((root_of_unity * exponential(p, digits, &logarithm.mod_floor(&modulus))).mod_floor(&modulus))
}

/// exp x modulo p^digits, for a multiple x of p, or of 4 if p = 2. Term j is divisible by p^(j/2).
fn exponential(p: u64, digits: u64, x: &BigInt) -> BigInt {
    let terms = 2 * digits;
    let guard = prime_power(p, factorial_valuation(terms, p) as u64);
    let modulus = prime_power(p, digits) * &guard;
    // Horner's rule on the sum times the factorial of the last j.
    let (sum, factorial) = (1..=terms).rev().fold((BigInt::from(1), BigInt::from(1)), |(sum, factorial), j| {
        let factorial = factorial * j % &modulus;
        ((sum * x + &factorial) % &modulus, factorial)
    });
    sum / &guard * (factorial / &guard).modinv(&prime_power(p, digits)).expect("the power of p has been removed")
}
