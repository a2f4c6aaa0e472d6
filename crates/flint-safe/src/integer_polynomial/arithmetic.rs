//! Sums, shifts and scalars, from which a sister crate builds rings of polynomials whose precision changes as they go.

use std::fmt;

use flint3_sys as ffi;

use super::IntegerPolynomial;
use crate::Integer;

// SAFETY: the polynomial owns its coefficients, which any thread may free.
unsafe impl Send for IntegerPolynomial {}
// SAFETY: reading a polynomial never writes.
unsafe impl Sync for IntegerPolynomial {}

#[doc(hidden)]
impl IntegerPolynomial {
    pub fn constant(c: &Integer) -> Self {
        // SAFETY: the polynomial is initialized, and FLINT copies the coefficient.
        Self::written(|out| unsafe { ffi::fmpz_poly_set_fmpz(out, c.as_ptr()) })
    }

    /// The ascending coefficients, without trailing zeros.
    pub fn integers(&self) -> &[Integer] {
        // SAFETY: the polynomial holds `length` values of type `fmpz`, which is what an `Integer` is.
        unsafe { crate::slice(self.0.coeffs.cast::<Integer>(), self.0.length) }
    }

    pub fn from_integers<'a>(coefficients: impl IntoIterator<Item = &'a Integer>) -> Self {
        Self::written(|out| {
            for (i, c) in coefficients.into_iter().enumerate() {
                // SAFETY: the polynomial is initialized, and FLINT copies the coefficient.
                unsafe { ffi::fmpz_poly_set_coeff_fmpz(out, i as _, c.as_ptr()) }
            }
        })
    }

    /// The inverse of a square matrix, row by row, times the polynomial beside it; `None` if there is none.
    ///
    /// # Panics
    /// Unless there are `size` × `size` entries.
    pub fn scaled_inverse(entries: &[Self], size: usize) -> Option<(Vec<Self>, Self)> {
        assert_eq!(entries.len(), size * size, "the matrix is not square");
        let raw = |entries: *mut Self| ffi::fmpz_poly_mat_struct {
            entries: entries.cast(),
            r: size as _,
            c: size as _,
            stride: size as _,
        };
        let (mut inverse, mut exists) = (Vec::from_iter(entries.iter().map(|_| Self::new(&[]))), false);
        // SAFETY: a polynomial is an `fmpz_poly`, both matrices have one size, and FLINT only reads the second.
        let denominator = Self::written(|out| unsafe {
            exists = ffi::fmpz_poly_mat_inv(&mut raw(inverse.as_mut_ptr()), out, &raw(entries.as_ptr().cast_mut())) != 0
        });
        exists.then_some((inverse, denominator))
    }

    pub fn plus(mut self, other: &Self) -> Self {
        let own = &raw mut self.0;
        // SAFETY: both are initialized, and FLINT lets the result alias an operand.
        unsafe { ffi::fmpz_poly_add(own, own, &other.0) };
        self
    }

    pub fn minus(mut self, other: &Self) -> Self {
        let own = &raw mut self.0;
        // SAFETY: both are initialized, and FLINT lets the result alias an operand.
        unsafe { ffi::fmpz_poly_sub(own, own, &other.0) };
        self
    }

    /// This plus c times another.
    pub fn add_multiple(mut self, other: &Self, c: &Integer) -> Self {
        // SAFETY: all three are initialized.
        unsafe { ffi::fmpz_poly_scalar_addmul_fmpz(&mut self.0, &other.0, c.as_ptr()) };
        self
    }

    /// The product modulo x^length.
    pub fn mul_low(&self, other: &Self, length: usize) -> Self {
        // SAFETY: all three are initialized, and FLINT takes any length.
        Self::written(|out| unsafe { ffi::fmpz_poly_mullow(out, &self.0, &other.0, length as _) })
    }

    /// Each coefficient in [0, modulus).
    ///
    /// # Panics
    /// If the modulus is not positive.
    pub fn modulo(&self, modulus: &Integer) -> Self {
        assert!(!modulus.is_zero() && !modulus.is_negative(), "a modulus is positive");
        // SAFETY: the modulus is initialized and not 0.
        let twos = unsafe { ffi::fmpz_val2(modulus.as_ptr()) };
        if twos + 1 == modulus.bits() {
            // SAFETY: the result has room for the coefficients before they are written, and is normalised after that.
            return Self::written(|out| unsafe {
                ffi::fmpz_poly_fit_length(out, self.0.length);
                ffi::_fmpz_vec_scalar_fdiv_r_2exp((*out).coeffs, self.0.coeffs, self.0.length, twos);
                ffi::_fmpz_poly_set_length(out, self.0.length);
                ffi::_fmpz_poly_normalise(out);
            });
        }
        // SAFETY: all three are initialized, and the modulus is positive.
        Self::written(|out| unsafe { ffi::fmpz_poly_scalar_mod_fmpz(out, &self.0, modulus.as_ptr()) })
    }

    /// Each coefficient over the divisor, rounded down.
    ///
    /// # Panics
    /// If the divisor is 0.
    pub fn over(&self, divisor: &Integer) -> Self {
        assert!(!divisor.is_zero(), "a divisor is not 0");
        // SAFETY: all three are initialized, and the divisor is not 0.
        Self::written(|out| unsafe { ffi::fmpz_poly_scalar_fdiv_fmpz(out, &self.0, divisor.as_ptr()) })
    }

    /// The remainder modulo x^length.
    pub fn low(&self, length: usize) -> Self {
        // SAFETY: both are initialized, and FLINT takes any length.
        Self::written(|out| unsafe { ffi::fmpz_poly_set_trunc(out, &self.0, length as _) })
    }

    /// The quotient by x^length.
    pub fn high(&self, length: usize) -> Self {
        // SAFETY: both are initialized, and FLINT takes any length.
        Self::written(|out| unsafe { ffi::fmpz_poly_shift_right(out, &self.0, length as _) })
    }

    /// The product with x^length.
    pub fn shifted(&self, length: usize) -> Self {
        // SAFETY: both are initialized, and FLINT takes any length.
        Self::written(|out| unsafe { ffi::fmpz_poly_shift_left(out, &self.0, length as _) })
    }

    /// The first `length` coefficients in the other order.
    pub fn reversed(&self, length: usize) -> Self {
        // SAFETY: both are initialized, and FLINT takes any length.
        Self::written(|out| unsafe { ffi::fmpz_poly_reverse(out, &self.0, length as _) })
    }

    /// f(x^k).
    pub fn inflated(&self, k: u64) -> Self {
        // SAFETY: both are initialized, and FLINT takes every k.
        Self::written(|out| unsafe { ffi::fmpz_poly_inflate(out, &self.0, k) })
    }

    pub fn derivative(&self) -> Self {
        // SAFETY: both are initialized.
        Self::written(|out| unsafe { ffi::fmpz_poly_derivative(out, &self.0) })
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> Integer {
        // SAFETY: both are initialized.
        Integer::written(|out| unsafe { ffi::fmpz_poly_content(out, &self.0) })
    }
}

/// The polynomial 0.
impl Default for IntegerPolynomial {
    fn default() -> Self {
        Self::written(|_| {})
    }
}

impl Clone for IntegerPolynomial {
    fn clone(&self) -> Self {
        self.high(0)
    }
}

impl PartialEq for IntegerPolynomial {
    fn eq(&self, other: &Self) -> bool {
        self.integers() == other.integers()
    }
}

impl fmt::Debug for IntegerPolynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.integers().fmt(formatter)
    }
}
