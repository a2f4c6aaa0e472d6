//! The matrix Φ to many digits, from the condition that Y(t) Φ Y(t^p)^-1 is a rational function.
//!
//! A term past the degree must vanish, and is linear in Φ. Another solution would give an endomorphism of the connection.
//! So if that is irreducible, the condition leaves only a scalar factor open.

use padic::{Echelon, Matrix, Ring};

use crate::structure::Factors;
use crate::{Error, Result};

/// The numbers of terms that are tried as equations. They are fewer than the tail, so that the rest is a check.
const TERMS: [usize; 2] = [3, 24];

pub(crate) const NOT_FIXED: Error = Error::Unsuitable("the connection does not fix its Frobenius structure");

/// The multiple of Φ that shares its largest entry with `roughly`, and the digits that this costs the product. The product of the
/// factors is right modulo p^digits.
pub(crate) fn refined<R: Ring>(
    ring: &R,
    factors: &Factors<R::Element>,
    roughly: &Matrix<R::Element>,
    degree: usize,
    digits: u64,
) -> Result<(Matrix<R::Element>, u64)> {
    let (rank, given) = (roughly.rows(), roughly.entries());
    let fixed = (0..given.len()).min_by_key(|&place| ring.valuation(&given[place])).expect("a matrix has entries");
    // This factor clears the digits that are not right.
    let excess = ring.digits() - digits;
    let shift = ring.prime_power(excess);
    let equations = |place: usize, count: usize| {
        let term = |n: usize, i: usize, j: usize| {
            let left = factors.left_terms((i, place / rank), n % factors.stride).take(n / factors.stride + 1);
            ring.scale(&ring.dot(left.rev().zip(&factors.right[(place % rank, j)])), &shift)
        };
        Vec::from_iter((1..=count).flat_map(|n| (0..rank * rank).map(move |l| term(degree + n, l / rank, l % rank))))
    };
    let unknown = Vec::from_iter((0..given.len()).filter(|&place| place != fixed));
    // An error of Φ is multiplied by both factors, whose denominators may be smaller than their bounds.
    let least = |series: &[Vec<R::Element>]| series.iter().flatten().map(|c| ring.valuation(c)).fold(digits, u64::min);
    let content = least(&factors.left) + least(factors.right.entries());
    let solve = |count: usize| {
        let (echelon, taken) =
            Echelon::new(ring, unknown.iter().map(|&place| equations(place, count)).collect(), unknown.len());
        let known = Vec::from_iter(equations(fixed, count).iter().map(|x| ring.neg(&ring.mul(x, &given[fixed]))));
        let mut entries = given.to_vec();
        taken.iter().zip(echelon.solve(ring, &known)?).for_each(|(&row, x)| entries[unknown[row]] = x);
        let lost = echelon.rows.last().map_or(0, |row| (row.valuation - excess).saturating_sub(content));
        (taken.len() == unknown.len())
            .then(|| (Matrix::from_fn(rank, rank, |i, j| entries[i * rank + j].clone()), lost))
    };
    TERMS.into_iter().find_map(solve).ok_or(NOT_FIXED)
}
