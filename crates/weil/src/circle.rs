//! The exact test that every inverse root lies on the circle |α|² = Q, with Q = q^w.
//!
//! The functional equation pairs α with Q/α. What is left to show is that each β = α + Q/α is real with β² ≤ 4Q.

use flint_safe::IntegerPolynomial;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::arithmetic::{divide, gcd, graeffe, normalized, scale};
use crate::sign_changes::changes_sign_at_every_root;
use crate::{Error, Shape};

/// The bits after the point with which the search for sign changes starts.
const FIRST_PRECISION: u64 = 128;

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
        if is_paired && changes_sign_at_every_root(half, &radius_squared, FIRST_PRECISION) {
            return Ok(());
        }
        // The roots of one multiplicity, less ±√Q, are again closed under α ↦ Q/α, now without a fixed point.
        let real_roots = [BigInt::one(), BigInt::zero(), -&radius_squared];
        for (part, _) in IntegerPolynomial::new(f).squarefree_factors() {
            let part = normalized(&part);
            let paired = divide(&part, &gcd(&part, &real_roots)).expect("a common divisor divides");
            let half = &paired[..=paired.len() / 2];
            // Crowded roots make the values small. The limit only decides when the slower, complete test takes over.
            let limit = FIRST_PRECISION + 32 * half.len() as u64;
            let mut precisions = (0..).map(|i| FIRST_PRECISION << i).take_while(|&bits| bits <= limit);
            let certified = precisions.any(|bits| changes_sign_at_every_root(half, &radius_squared, bits));
            if !certified && !traces_lie_inside(half, &radius_squared) {
                return fail("a root lies off the circle");
            }
        }
        Ok(())
    }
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
