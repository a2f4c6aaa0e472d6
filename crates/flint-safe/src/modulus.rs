//! Polynomials modulo an integer of any size.

use std::borrow::Cow;
use std::fmt;

use flint3_sys as ffi;

use crate::{Integer, initialized, longer_first};

/// A modulus with its precomputed inverse: FLINT's `fmpz_mod_ctx`.
pub struct Modulus {
    value: Integer,
    context: ffi::fmpz_mod_ctx_struct,
}

// SAFETY: the context owns what it points to, and any thread may free that.
unsafe impl Send for Modulus {}
// SAFETY: FLINT only reads the context once it is made.
unsafe impl Sync for Modulus {}

impl Modulus {
    /// Prepares for arithmetic modulo `value`.
    ///
    /// # Panics
    /// If `value` is below 2.
    pub fn new(value: &Integer) -> Self {
        assert!(*value >= Integer::from(2u64), "a modulus is at least 2");
        // SAFETY: the context is a plain C structure, and the modulus is positive.
        let context = unsafe { initialized(|context| ffi::fmpz_mod_ctx_init(context, value.as_ptr())) };
        Self { value: value.clone(), context }
    }

    /// The modulus itself.
    pub fn value(&self) -> &Integer {
        &self.value
    }

    /// The product, with `a.len() + b.len() - 1` reduced coefficients, or none if a factor has none.
    pub fn mul_polynomials(&self, a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        let Some((a, b)) = longer_first(a, b) else { return Vec::new() };
        let (a, b) = (self.reduced(a), self.reduced(b));
        let mut product = vec![Integer::default(); a.len() + b.len() - 1];
        // SAFETY: `Integer` is an `fmpz`; the operands are reduced, not empty and longer first; the product has room.
        unsafe {
            ffi::_fmpz_mod_poly_mul(
                product.as_mut_ptr().cast(),
                a.as_ptr().cast(),
                a.len() as _,
                b.as_ptr().cast(),
                b.len() as _,
                &self.context,
            );
        }
        product
    }

    fn reduced<'a>(&self, values: &'a [Integer]) -> Cow<'a, [Integer]> {
        if values.iter().all(|x| !x.is_negative() && *x < self.value) {
            return values.into();
        }
        values.iter().map(|x| x.modulo(&self.value)).collect()
    }
}

impl Clone for Modulus {
    fn clone(&self) -> Self {
        Self::new(&self.value)
    }
}

impl Drop for Modulus {
    fn drop(&mut self) {
        // SAFETY: the context was initialized, and is not used again.
        unsafe { ffi::fmpz_mod_ctx_clear(&mut self.context) }
    }
}

impl fmt::Debug for Modulus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Modulus").field(&self.value).finish()
    }
}
