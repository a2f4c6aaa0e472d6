//! What is known of a pure polynomial before it is computed.

use num_bigint::BigInt;
use num_traits::{One, Pow};

use crate::Error;

/// The polynomials of one degree whose inverse roots all have absolute value q^(weight/2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The characteristic.
    pub p: u64,
    /// The a with q = p^a.
    pub extension_degree: usize,
    /// The weight w.
    pub weight: usize,
    /// The degree h.
    pub degree: usize,
}

/// The most bits that the square of the last coefficient may have.
const MAX_BITS: u128 = 1 << 32;

impl Shape {
    /// The least N with p^N > (2h/k) q^(kw/2). That many digits fix coefficient k, given the earlier ones.
    ///
    /// It is 0 for k = 0 and past the middle, where the functional equation gives the coefficient up to one common
    /// sign.
    pub fn digits_needed(&self, k: usize) -> u64 {
        if k == 0 || k > self.degree / 2 || self.p < 2 {
            return 0;
        }
        // Squared, the condition is p^(2N - akw) > 4h²/k², and an integer exceeds a number when it exceeds its floor.
        let bound = (BigInt::from(self.degree) * 2u32).pow(2u32) / BigInt::from(k).pow(2u32);
        let excess = crate::arithmetic::powers(&self.p.into()).take_while(|power| *power <= bound).count();
        let twice = self.circle_exponent().saturating_mul(k as u128).saturating_add(excess as u128);
        twice.div_ceil(2).try_into().unwrap_or(u64::MAX)
    }

    /// aw, so that |α|² = p^(aw).
    pub(crate) fn circle_exponent(&self) -> u128 {
        self.extension_degree as u128 * self.weight as u128
    }

    /// |α|² = q^w.
    pub(crate) fn radius_squared(&self) -> BigInt {
        self.p_to(self.circle_exponent())
    }

    pub(crate) fn p_to(&self, exponent: u128) -> BigInt {
        BigInt::from(self.p).pow(exponent)
    }

    /// The valuation of q^(w(h-2k)/2), the factor in the functional equation a_(h-k) = ±q^(w(h-2k)/2) a_k, for k ≤ h/2.
    pub(crate) fn mirror_exponent(&self, k: usize) -> u128 {
        self.circle_exponent() * (self.degree - 2 * k) as u128 / 2
    }

    /// The polynomial that starts with a_0, …, a_⌊h/2⌋ and goes on by the functional equation with this sign.
    pub(crate) fn mirrored(&self, half: &[BigInt], sign: i32) -> Vec<BigInt> {
        let radius_squared = self.radius_squared();
        let mut f = half.to_vec();
        let mut factor = sign * self.p_to(self.mirror_exponent(self.degree / 2));
        for (k, a) in half.iter().enumerate().rev() {
            f.extend((2 * k < self.degree).then(|| a * &factor));
            factor *= &radius_squared;
        }
        f
    }

    /// Checks that the shape has a meaning and a bearable size, and that `length` coefficients belong to it.
    pub(crate) fn validate(&self, length: usize) -> Result<(), Error> {
        let Self { p, extension_degree, weight, degree } = *self;
        if p < 2 || extension_degree == 0 {
            return Err(Error::InvalidShape(format!("{p}^{extension_degree} is not the order of a field")));
        }
        if length.checked_sub(1) != Some(degree) {
            return Err(Error::InvalidShape(format!("{length} coefficients are given for degree {degree}")));
        }
        if self.circle_exponent().saturating_mul(degree.max(1) as u128 * u128::from(p.ilog2())) > MAX_BITS {
            return Err(Error::InvalidShape("its coefficients would be past the limit of 2^31 bits".to_string()));
        }
        if (self.circle_exponent() * degree as u128 % 2).is_one() {
            return Err(Error::Inconsistent(format!(
                "in weight {weight} and degree {degree} the determinant is irrational"
            )));
        }
        Ok(())
    }
}
