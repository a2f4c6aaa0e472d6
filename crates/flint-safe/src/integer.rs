//! Owned integers of any size.

mod hidden;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Neg;

use flint3_sys as ffi;
use num_bigint::{BigInt, BigUint, Sign};

/// An integer: FLINT's `fmpz`. Values below 2^62 in size live in the word itself.
///
/// It is `Send` and `Sync`: FLINT's allocator lets any thread free a value that another made, and reading never writes.
#[derive(Default)]
#[repr(transparent)]
pub struct Integer(ffi::fmpz);

/// The largest size of a value that needs no allocation.
const SMALL: u64 = (1 << 62) - 1;

impl Integer {
    pub(crate) fn as_ptr(&self) -> *const ffi::fmpz {
        &self.0
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut ffi::fmpz {
        &mut self.0
    }

    /// The value that `write` leaves in a fresh `fmpz`.
    #[inline]
    pub(crate) fn written(write: impl FnOnce(*mut ffi::fmpz)) -> Self {
        let mut result = Self::default();
        write(result.as_mut_ptr());
        if !result.is_small() {
            crate::free_caches_at_thread_exit();
        }
        result
    }

    #[inline]
    fn is_small(&self) -> bool {
        self.0.unsigned_abs() <= SMALL
    }

    /// The nonnegative integer with these little-endian limbs.
    pub fn from_limbs(limbs: &[u64]) -> Self {
        if limbs.is_empty() {
            return Self::default();
        }
        // SAFETY: FLINT reads `limbs.len() >= 1` limbs.
        Self::written(|out| unsafe { ffi::fmpz_set_ui_array(out, limbs.as_ptr(), limbs.len() as _) })
    }

    /// Fills `limbs` with the little-endian limbs of this integer.
    ///
    /// # Panics
    /// If it is negative or does not fit.
    pub fn write_limbs(&self, limbs: &mut [u64]) {
        assert!(!self.is_negative() && self.bits() <= 64 * limbs.len() as u64, "the integer does not fit the limbs");
        if !limbs.is_empty() {
            // SAFETY: the value is nonnegative and fits the `limbs.len() >= 1` limbs that FLINT writes.
            unsafe { ffi::fmpz_get_ui_array(limbs.as_mut_ptr(), limbs.len() as _, self.as_ptr()) }
        }
    }

    /// The same value as a `BigInt`.
    pub fn to_bigint(&self) -> BigInt {
        if self.is_small() {
            return self.0.into();
        }
        if self.is_negative() {
            return -(-self).to_bigint();
        }
        let mut limbs = vec![0; self.bits().div_ceil(64) as usize];
        self.write_limbs(&mut limbs);
        BigInt::from_biguint(
            Sign::Plus,
            BigUint::new(limbs.iter().flat_map(|&l| [l as u32, (l >> 32) as u32]).collect()),
        )
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.0 == 0
    }

    /// Whether this is below 0.
    pub fn is_negative(&self) -> bool {
        // SAFETY: `self` is a valid `fmpz`.
        unsafe { ffi::fmpz_sgn(self.as_ptr()) < 0 }
    }

    /// The number of bits of the absolute value; 0 for 0.
    pub fn bits(&self) -> u64 {
        // SAFETY: `self` is a valid `fmpz`.
        unsafe { ffi::fmpz_bits(self.as_ptr()) }
    }

    /// `self + other`.
    #[inline]
    pub fn add(&self, other: &Self) -> Self {
        // SAFETY: all three are valid `fmpz`.
        Self::written(|out| unsafe { ffi::fmpz_add(out, self.as_ptr(), other.as_ptr()) })
    }

    /// `self - other`.
    #[inline]
    pub fn sub(&self, other: &Self) -> Self {
        // SAFETY: all three are valid `fmpz`.
        Self::written(|out| unsafe { ffi::fmpz_sub(out, self.as_ptr(), other.as_ptr()) })
    }

    /// `self · other`.
    #[inline]
    pub fn mul(&self, other: &Self) -> Self {
        // SAFETY: all three are valid `fmpz`.
        Self::written(|out| unsafe { ffi::fmpz_mul(out, self.as_ptr(), other.as_ptr()) })
    }

    /// `self += other`.
    #[inline]
    pub fn add_assign(&mut self, other: &Self) {
        let this = self.as_mut_ptr();
        // SAFETY: both are valid `fmpz`, and FLINT lets the result alias an operand.
        unsafe { ffi::fmpz_add(this, this, other.as_ptr()) }
    }

    /// `self -= other`.
    #[inline]
    pub fn sub_assign(&mut self, other: &Self) {
        let this = self.as_mut_ptr();
        // SAFETY: both are valid `fmpz`, and FLINT lets the result alias an operand.
        unsafe { ffi::fmpz_sub(this, this, other.as_ptr()) }
    }

    /// `self += a · b`.
    #[inline]
    pub fn add_mul(&mut self, a: &Self, b: &Self) {
        // SAFETY: all three are valid `fmpz`.
        unsafe { ffi::fmpz_addmul(self.as_mut_ptr(), a.as_ptr(), b.as_ptr()) }
    }

    /// The remainder in `[0, |modulus|)`.
    ///
    /// # Panics
    /// If the modulus is 0.
    #[inline]
    pub fn modulo(&self, modulus: &Self) -> Self {
        assert!(!modulus.is_zero(), "division by zero");
        // SAFETY: all three are valid `fmpz`, and the modulus is not 0.
        Self::written(|out| unsafe { ffi::fmpz_mod(out, self.as_ptr(), modulus.as_ptr()) })
    }

    /// The remainder in `[0, divisor)`.
    ///
    /// # Panics
    /// If the divisor is 0.
    pub fn rem_u64(&self, divisor: u64) -> u64 {
        assert_ne!(divisor, 0, "division by zero");
        // SAFETY: `self` is a valid `fmpz`, and the divisor is not 0.
        unsafe { ffi::fmpz_fdiv_ui(self.as_ptr(), divisor) }
    }

    /// The quotient, rounded down.
    ///
    /// # Panics
    /// If the divisor is 0.
    pub fn div_u64(&self, divisor: u64) -> Self {
        assert_ne!(divisor, 0, "division by zero");
        // SAFETY: both are valid `fmpz`, and the divisor is not 0.
        Self::written(|out| unsafe { ffi::fmpz_fdiv_q_ui(out, self.as_ptr(), divisor) })
    }

    /// The inverse in `[0, |modulus|)`, if there is one and the modulus is not 0.
    pub fn inverse_mod(&self, modulus: &Self) -> Option<Self> {
        let mut inverse = Self::default();
        // SAFETY: all three are valid `fmpz`, and the modulus is not 0 when FLINT is called.
        let found = !modulus.is_zero()
            && unsafe { ffi::fmpz_invmod(inverse.as_mut_ptr(), self.as_ptr(), modulus.as_ptr()) } != 0;
        found.then_some(inverse)
    }
}

impl Drop for Integer {
    #[inline]
    fn drop(&mut self) {
        if !self.is_small() {
            crate::free_caches_at_thread_exit();
            // SAFETY: `self` owns its `fmpz`, which is not used again.
            unsafe { ffi::fmpz_clear(self.as_mut_ptr()) }
        }
    }
}

impl Clone for Integer {
    #[inline]
    fn clone(&self) -> Self {
        if self.is_small() {
            return Self(self.0);
        }
        // SAFETY: both are valid `fmpz`.
        Self::written(|out| unsafe { ffi::fmpz_set(out, self.as_ptr()) })
    }
}

impl Neg for &Integer {
    type Output = Integer;

    fn neg(self) -> Integer {
        // SAFETY: both are valid `fmpz`.
        Integer::written(|out| unsafe { ffi::fmpz_neg(out, self.as_ptr()) })
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        // SAFETY: both are valid `fmpz`.
        unsafe { ffi::fmpz_cmp(self.as_ptr(), other.as_ptr()) }.cmp(&0)
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Integer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Integer {}

impl Hash for Integer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_bigint().hash(state);
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_bigint(), formatter)
    }
}

impl From<u64> for Integer {
    #[inline]
    fn from(value: u64) -> Self {
        if value <= SMALL { Self(value as i64) } else { Self::from_limbs(&[value]) }
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(value: i64) -> Self {
        if value.unsigned_abs() <= SMALL {
            return Self(value);
        }
        // SAFETY: `out` is a valid `fmpz`.
        Self::written(|out| unsafe { ffi::fmpz_set_si(out, value) })
    }
}

impl From<&BigUint> for Integer {
    fn from(value: &BigUint) -> Self {
        u64::try_from(value).map_or_else(|_| Self::from_limbs(&value.to_u64_digits()), Self::from)
    }
}

impl From<&BigInt> for Integer {
    fn from(value: &BigInt) -> Self {
        let magnitude = Self::from(value.magnitude());
        if value.sign() == Sign::Minus { -&magnitude } else { magnitude }
    }
}
