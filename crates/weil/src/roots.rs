//! Where on the circle the inverse roots lie.

use flint_safe::{IntegerPolynomial, primes};
use num_bigint::BigInt;
use num_rational::Rational64;

use crate::arithmetic::{graeffe, scale, trimmed};
use crate::{Error, Shape, newton_slopes};

/// α/|α| for each inverse root, with multiplicity, as real and imaginary parts, by ascending angle in (-π, π].
///
/// The roots are certified to more bits than an `f64` holds, whatever the size of the coefficients.
pub fn unit_inverse_roots(f: &[BigInt]) -> Vec<(f64, f64)> {
    let reversed: Vec<_> = trimmed(f).iter().rev().cloned().collect();
    let mut roots = IntegerPolynomial::new(&reversed).root_directions();
    roots.sort_by(|z, w| z.1.atan2(z.0).total_cmp(&w.1.atan2(w.0)));
    roots
}

impl Shape {
    /// The number of inverse roots, with multiplicity, that are q^(w/2) times a root of unity. For the middle
    /// cohomology of a surface, Tate's conjecture makes this its share of the geometric Picard number.
    pub fn cyclotomic_degree(&self, f: &[BigInt]) -> Result<usize, Error> {
        self.validate(f.len())?;
        // Such a root has slope w/2, which bounds the count and so the degree φ(n) of its minimal polynomial.
        let middle = Rational64::new(self.weight as i64, 2);
        let bound = newton_slopes(f, self.p, self.extension_degree).iter().filter(|&&slope| slope == middle).count();
        if bound == 0 {
            return Ok(0);
        }
        // The roots of this polynomial are the α²/q^w.
        let squares: Vec<_> = graeffe(f).into_iter().rev().collect();
        let mut rest = IntegerPolynomial::new(&scale(&squares, &self.radius_squared()));
        let mut count = 0;
        // n < 7 φ(n) for every n below 2^32.
        for n in (1..u32::MAX).take(7 * bound) {
            let totient = primes::factor(n.into()).iter().fold(n as usize, |m, &(l, _)| m - m / l as usize);
            if count + totient <= bound {
                let cyclotomic = IntegerPolynomial::cyclotomic(n);
                while let Some(quotient) = rest.div_exact(&cyclotomic) {
                    rest = quotient;
                    count += totient;
                }
            }
        }
        Ok(count)
    }
}
