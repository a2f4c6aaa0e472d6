//! Polynomials modulo a few machine words, stored flat.

use std::ffi::c_int;

use flint3_sys as ffi;

use crate::{Integer, Modulus, initialized, longer_first};

// `flint3-sys` has no bindings for `mpn_mod.h`.
unsafe extern "C" {
    fn _gr_ctx_init_mpn_mod(context: *mut ffi::gr_ctx_struct, modulus: *const u64, limbs: ffi::slong) -> c_int;
    fn _mpn_mod_poly_mullow(
        product: *mut u64,
        a: *const u64,
        a_length: ffi::slong,
        b: *const u64,
        b_length: ffi::slong,
        length: ffi::slong,
        context: *mut ffi::gr_ctx_struct,
    ) -> c_int;
}

/// The widths that FLINT's `mpn_mod` accepts.
const WIDTHS: std::ops::RangeInclusive<usize> = 2..=16;

/// The product of polynomials whose coefficients are `modulus.len()` little-endian limbs each. It has one coefficient
/// fewer than the factors have together, or none if a factor has none.
///
/// Reduced inputs and a modulus of 2 to 16 limbs, with the top one not 0, go to FLINT's `mpn_mod` without a copy.
///
/// # Panics
/// If the modulus is below 2, or a length is not a multiple of the modulus's.
pub fn mul_polynomials(a: &[u64], b: &[u64], modulus: &[u64]) -> Vec<u64> {
    let width = modulus.len();
    assert!(width > 0 && a.len().is_multiple_of(width) && b.len().is_multiple_of(width), "a coefficient lacks limbs");
    let Some((a, b)) = longer_first(a, b) else { return Vec::new() };
    let mut product = vec![0; a.len() + b.len() - width];
    let is_reduced = |f: &[u64]| f.chunks_exact(width).all(|c| c.iter().rev().lt(modulus.iter().rev()));
    if WIDTHS.contains(&width) && modulus[width - 1] != 0 && is_reduced(a) && is_reduced(b) {
        let [m, n] = [a, b].map(|f| (f.len() / width) as ffi::slong);
        let mut status = 0;
        // SAFETY: the context is a plain C structure, and FLINT reads `width` limbs of the modulus.
        let mut context =
            unsafe { initialized(|context| status = _gr_ctx_init_mpn_mod(context, modulus.as_ptr(), width as _)) };
        assert_eq!(status, 0, "FLINT refused the modulus");
        // SAFETY: the context is initialized, and not used after it is cleared. The operands hold m >= n >= 1 reduced
        // coefficients, and the product has room for m + n - 1.
        unsafe {
            status = _mpn_mod_poly_mullow(product.as_mut_ptr(), a.as_ptr(), m, b.as_ptr(), n, m + n - 1, &mut context);
            ffi::gr_ctx_clear(&mut context);
        }
        assert_eq!(status, 0, "FLINT refused the product");
    } else {
        let [a, b] = [a, b].map(|f| f.chunks_exact(width).map(Integer::from_limbs).collect::<Vec<_>>());
        let coefficients = Modulus::new(&Integer::from_limbs(modulus)).mul_polynomials(&a, &b);
        coefficients.iter().zip(product.chunks_exact_mut(width)).for_each(|(c, limbs)| c.write_limbs(limbs));
    }
    product
}
