//! A quick proof, which may fail to be found, that Π (1 - βT + QT²) has g distinct real β with β² < 4Q.
//!
//! The numbers β/(2√Q) are the g roots of R(t) = c_g + 2 Σ_(j ≥ 1) c_(g-j) T_j(t), with c_k = a_k/Q^(k/2) and T_j
//! Chebyshev's polynomials. So g changes of sign on [-1, 1] show that all of them lie there. Floating point chooses
//! where to look; the signs come from values with a bounded error.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::arithmetic::powers;

/// A point t is held as the integer t·2^POINT_BITS.
const POINT_BITS: u32 = 60;
const ONE: i64 = 1 << POINT_BITS;

/// The values that a search may take for each root. Evenly spaced roots need about 4.
const POINTS_PER_ROOT: usize = 64;

/// Up to this g, doubles are tried first.
const LARGEST_IN_DOUBLES: usize = 12;

/// At a point: whether R is positive, R′/R and R″/R.
type Value = (bool, f64, f64);

/// Whether g changes of sign are found, given a_0, …, a_g and working with `precision` bits after the point.
pub(crate) fn changes_sign_at_every_root(half: &[BigInt], radius_squared: &BigInt, precision: u64) -> bool {
    let g = half.len() - 1;
    if g <= LARGEST_IN_DOUBLES && in_doubles(half, radius_squared) {
        return true;
    }
    let scaled = |(a, power): (&BigInt, BigInt)| a.signum() * (((a * a) << (2 * precision)) / power).sqrt();
    let c: Vec<BigInt> = half.iter().zip(powers(radius_squared)).map(scaled).collect();
    // The error of a value is at most 4g + 2. Those of the derivatives are about g² and g⁴ times as large.
    let noise_bits = 5 * u64::from((g + 2).ilog2()) + 16;
    search(g, |t| {
        let [value, first, second] = evaluate(&c, t);
        (value.bits() > noise_bits).then(|| (value.is_positive(), ratio(&first, &value), ratio(&second, &value)))
    })
}

/// The same in doubles, if the numbers fit.
///
/// With u = 2^-53, each c_k has a relative error below (2k + 3) u. Clenshaw's b_k are at most (g + 1) S for S = Σ |c_k|,
/// and rounding a step changes its c_k by less than 8u (g + 1) S. So the error of R is below 20u (g + 2)² S, which is less
/// than 2^-40 S. The points are doubles, so they are exact.
fn in_doubles(half: &[BigInt], radius_squared: &BigInt) -> bool {
    let radius = radius_squared.to_f64().unwrap_or(f64::NAN).sqrt();
    let scales = std::iter::successors(Some(1.0), |scale| Some(scale * radius));
    let scaled =
        |(a, scale): (&BigInt, f64)| a.to_f64().filter(|a| a.is_finite() && scale.is_finite()).map(|a| a / scale);
    let Some(c) = half.iter().zip(scales).map(scaled).collect::<Option<Vec<_>>>() else { return false };
    let noise = c.iter().map(|c| c.abs()).sum::<f64>() / (1u64 << 36) as f64;
    search(c.len() - 1, |t| {
        let (t, mut b, mut before) = (t as f64 / ONE as f64, [0.0; 3], [0.0; 3]);
        for (k, c_k) in c.iter().enumerate() {
            let weight = if k + 1 == c.len() { 2.0 } else { 1.0 };
            let added = [*c_k, 2.0 * b[0], 4.0 * b[1]];
            (before, b) = (b, [0, 1, 2].map(|i| 2.0 * t * b[i] - weight * before[i] + added[i]));
        }
        (b[0].abs() > noise).then(|| (b[0] > 0.0, b[1] / b[0], b[2] / b[0]))
    })
}

/// Walks from −1 to 1 in steps that pass at most one root. A value is `None` if its sign is in doubt.
fn search(g: usize, value: impl Fn(i64) -> Option<Value>) -> bool {
    let (mut t, mut changes, mut last_sign) = (-ONE, 0, None);
    for _ in 0..POINTS_PER_ROOT * (g + 1) {
        let Some((sign, first, second)) = value(t) else { return false };
        changes += usize::from(last_sign.replace(sign).is_some_and(|last| last != sign));
        // With real roots r, H = -(log R)″ = Σ 1/(t - r)², so no two of them lie within √2/√H of t.
        let stride = 1.4 / (first.powi(2) - second).sqrt();
        if changes == g || t == ONE || stride.is_nan() {
            break;
        }
        t = t.saturating_add(((stride * ONE as f64) as i64).max(1)).min(ONE);
    }
    changes == g
}

/// R, R′ and R″ at a point of [-1, 1], in the scale of c, by Clenshaw's recurrence b_k = c_k + 2t b_(k-1) - b_(k-2).
///
/// Rounding a step is the same as changing its c_k by less than 1, which adds to an error below 1 in c_k itself. Since
/// |T_j| ≤ 1, each k < g moves R by less than 4, and the last step by less than 2.
fn evaluate(c: &[BigInt], t: i64) -> [BigInt; 3] {
    let (mut b, mut before): ([BigInt; 3], [BigInt; 3]) = Default::default();
    for (k, c_k) in c.iter().enumerate() {
        if k + 1 == c.len() {
            before = before.map(|x| x << 1);
        }
        let mut next = [0, 1, 2].map(|i| ((&b[i] * t) >> (POINT_BITS - 1)) - &before[i]);
        next[0] += c_k;
        next[1] += &b[0] << 1;
        next[2] += &b[1] << 2;
        before = std::mem::replace(&mut b, next);
    }
    b
}

/// Roughly x/y.
fn ratio(x: &BigInt, y: &BigInt) -> f64 {
    let [x, y] = [x, y].map(|n| (n >> y.bits().saturating_sub(64)).to_f64().unwrap_or(f64::NAN));
    x / y
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A failed search costs only time, so the tests of `check_roots` cannot see one.
    #[test]
    fn close_roots_are_separated() {
        let q = BigInt::from(10).pow(12);
        let found = |traces: &[i64]| {
            let factors = traces.iter().map(|&trace| [1.into(), trace.into(), q.clone()]);
            let f = factors.fold(vec![1.into()], |f, g| crate::product(&f, &g));
            changes_sign_at_every_root(&f[..=traces.len()], &q, 256)
        };
        assert!(found(&[-1_999_999, -5, 0, 1, 2, 700_000, 1_999_999]));
        assert!(!found(&[-1_999_999, -5, 0, 1, 2, 700_000, 2_000_001]));
    }
}
