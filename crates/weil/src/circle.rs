//! The exact test that every inverse root lies on the circle |α|² = Q, with Q = q^w.
//!
//! The functional equation pairs α with Q/α. What is left to show is that each β = α + Q/α is real with β² ≤ 4Q.

use std::f64::consts::PI;

use flint_safe::IntegerPolynomial;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::arithmetic::{divide, gcd, graeffe, normalized, powers, scale};
use crate::{Error, Shape};

/// The finest grid that the search for sign changes tries, in points for each root.
const FINEST_GRID: usize = 64;

impl Shape {
    /// Checks that f has this degree, constant term 1, and every inverse root of absolute value q^(w/2). Exact.
    pub fn check_roots(&self, f: &[BigInt]) -> Result<(), Error> {
        self.validate(f.len())?;
        let fail = |why: &str| Err(Error::Inconsistent(why.to_string()));
        if !f[0].is_one() {
            return fail("the constant term is not 1");
        }
        let sign = if f[self.degree].is_negative() { -1 } else { 1 };
        let half = &f[..=self.degree / 2];
        let middle_fits = sign > 0 || self.degree % 2 == 1 || f[self.degree / 2].is_zero();
        if !middle_fits || self.mirrored(half, sign) != f {
            return fail("the functional equation fails");
        }
        let radius_squared = self.radius_squared();
        let is_paired = sign > 0 && self.degree.is_multiple_of(2);
        if is_paired && changes_sign_at_every_root(half, &radius_squared) {
            return Ok(());
        }
        // The roots of one multiplicity, less ±√Q, are again closed under α ↦ Q/α, now without a fixed point.
        let real_roots = [BigInt::one(), BigInt::zero(), -&radius_squared];
        for (part, _) in IntegerPolynomial::new(f).squarefree_factors() {
            let part = normalized(&part);
            let paired = divide(&part, &gcd(&part, &real_roots)).expect("a common divisor divides");
            let half = &paired[..=paired.len() / 2];
            if !changes_sign_at_every_root(half, &radius_squared) && !traces_lie_inside(half, &radius_squared) {
                return fail("a root lies off the circle");
            }
        }
        Ok(())
    }
}

/// A quick proof that may fail to be found, for Π (1 - βT + QT²) given by a_0, …, a_g.
///
/// The numbers t = β/(2√Q) are the g roots of c_g + 2 Σ_(j ≥ 1) c_(g-j) T_j(t), with c_k = a_k/Q^(k/2) and T_j
/// Chebyshev's polynomials. So g certain changes of sign on [-1, 1] show that all of them lie there.
fn changes_sign_at_every_root(half: &[BigInt], radius_squared: &BigInt) -> bool {
    let g = half.len() - 1;
    let c: Vec<f64> = half.iter().zip(powers(radius_squared)).map(|(a, power)| over_square_root(a, &power)).collect();
    let sign_changes = |steps: usize| {
        let signs = (0..=steps).filter_map(|i| certain_sign(&c, (PI * i as f64 / steps as f64).cos()));
        let (mut changes, mut last) = (0, None);
        // A change counts only between points in order, whatever the rounding of the cosine.
        for (t, sign) in signs {
            if last.is_none_or(|(last_t, _)| t < last_t) {
                changes += usize::from(last.replace((t, sign)).is_some_and(|(_, last_sign)| last_sign != sign));
            }
        }
        changes
    };
    g == 0 || [4, 16, FINEST_GRID].iter().any(|density| sign_changes(density * g) == g)
}

/// a/√n, with a relative error below 4ε and an absolute one below 2^-1000 besides; not finite if it is too large.
fn over_square_root(a: &BigInt, n: &BigInt) -> f64 {
    let leading = |x: &BigInt| {
        let shift = x.bits().saturating_sub(128) & !1;
        ((x >> shift).to_f64().unwrap_or(f64::NAN), shift as i64)
    };
    let ((a, a_shift), (n, n_shift)) = (leading(a), leading(n));
    match a_shift - n_shift / 2 {
        ..-1150 => 0.0,
        // Two exact powers of 2, since one alone may be out of range.
        shift @ -1150..=1150 => [shift / 2, shift - shift / 2]
            .iter()
            .fold(a / n.sqrt(), |x, e| x * f64::from_bits(((1023 + e) as u64) << 52)),
        _ => f64::NAN,
    }
}

/// The point t, moved into [-1, 1], and whether c_g/2 + Σ c_(g-j) T_j(t) is positive, if rounding cannot hide that.
///
/// In Clenshaw's recurrence b ← c + 2t b′ - b″, rounding a step is the same as changing its c by at most
/// 2ε(|c| + 2|b′| + |b″|), and a change of c moves the value by no more than itself, as |T_j| ≤ 1. With the error of c
/// that makes less than 8ε Σ (|c| + |b|). Since c_0 = 1, the margin to 16ε also covers underflow.
fn certain_sign(c: &[f64], t: f64) -> Option<(f64, bool)> {
    let t = t.clamp(-1.0, 1.0);
    let (last, rest) = c.split_last()?;
    let (mut b, mut before, mut size) = (0.0, 0.0, last.abs());
    for c in rest {
        (b, before) = (2.0 * t * b + (c - before), b);
        size += c.abs() + b.abs();
    }
    let value = t * b + (last / 2.0 - before);
    (value.is_finite() && value.abs() > 16.0 * f64::EPSILON * size).then_some((t, value > 0.0))
}

/// Whether every β² lies in [0, 4Q), by exact isolation of real roots, for Π (1 - βT + QT²) given by a_0, …, a_g.
fn traces_lie_inside(half: &[BigInt], radius_squared: &BigInt) -> bool {
    let squares = graeffe(&trace_polynomial(half, radius_squared));
    let nonzero = &squares[squares.iter().take_while(|a| a.is_zero()).count()..];
    IntegerPolynomial::new(&scale(nonzero, &(radius_squared * 4))).roots_in_unit_interval() == nonzero.len() - 1
}

/// Π (y - β) = a_g + Σ_(j ≥ 1) a_(g-j) D_j(y), with D_j(x + Q/x) = x^j + (Q/x)^j, by Clenshaw's recurrence for
/// D_(j+1) = y D_j - Q D_(j-1), D_0 = 2.
fn trace_polynomial(half: &[BigInt], radius_squared: &BigInt) -> Vec<BigInt> {
    let (mut b, mut before): (Vec<BigInt>, Vec<BigInt>) = (Vec::new(), Vec::new());
    for (k, a) in half.iter().enumerate() {
        let multiplier = radius_squared * if k + 1 == half.len() { 2 } else { 1 };
        let mut next: Vec<_> = std::iter::once(a).chain(&b).cloned().collect();
        next.iter_mut().zip(&before).for_each(|(x, y)| *x -= y * &multiplier);
        before = std::mem::replace(&mut b, next);
    }
    b
}
