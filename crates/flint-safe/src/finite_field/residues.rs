//! An owned `nmod_poly`, the form in which coordinates pass to and from FLINT.

use flint3_sys as ffi;

use crate::initialized;

pub(super) struct Residues(pub(super) ffi::nmod_poly_struct);

impl Residues {
    pub(super) fn new(coefficients: &[u64], p: u64) -> Self {
        assert_ne!(p, 0, "a modulus is not 0");
        // SAFETY: the polynomial is a plain C structure, and the modulus is not 0.
        let mut raw = unsafe { initialized(|raw| ffi::nmod_poly_init2(raw, p, coefficients.len() as _)) };
        for (i, &c) in coefficients.iter().enumerate() {
            // SAFETY: the polynomial is initialized; FLINT reduces the coefficient and keeps the length normalized.
            unsafe { ffi::nmod_poly_set_coeff_ui(&mut raw, i as _, c) };
        }
        Self(raw)
    }

    pub(super) fn to_vec(&self) -> Vec<u64> {
        // SAFETY: an initialized polynomial holds `length` coefficients.
        unsafe { crate::slice(self.0.coeffs, self.0.length) }.to_vec()
    }
}

impl Drop for Residues {
    fn drop(&mut self) {
        // SAFETY: the polynomial was initialized, and is not used again.
        unsafe { ffi::nmod_poly_clear(&mut self.0) }
    }
}
