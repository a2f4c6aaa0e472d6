//! Finite fields of word-sized characteristic, and polynomials over them.
//!
//! An element is its ascending coordinates in the power basis. Inputs need not be reduced; outputs are, and have no
//! trailing zeros.

mod multivariate;
mod polynomial;
mod residues;

use flint3_sys as ffi;

use crate::{Integer, initialized, primes};
pub use multivariate::{PolynomialRing, Terms};
pub use polynomial::Polynomial;
use residues::Residues;

/// The Conway polynomial, monic and ascending, if `p` is prime and the degree is 1 or FLINT's table has it.
pub fn conway_polynomial(p: u64, degree: usize) -> Option<Vec<u64>> {
    /// The greatest degree in the table.
    const TABULATED: usize = 409;
    if degree == 1 {
        return primes::least_primitive_root(p).map(|g| vec![p - g, 1]);
    }
    if degree > TABULATED || !primes::is_prime(p) {
        return None;
    }
    let mut coefficients = vec![0; degree + 1];
    // SAFETY: p is prime, and FLINT writes at most `degree + 1` words.
    let found = unsafe { ffi::_nmod_poly_conway(coefficients.as_mut_ptr(), p, degree as _) } != 0;
    found.then_some(coefficients)
}

/// The first monic irreducible polynomial with the fewest terms, in the order of FLINT's
/// `nmod_poly_minimal_irreducible`. `None` if `p` is not prime or the degree is 0.
pub fn sparse_irreducible(p: u64, degree: u16) -> Option<Vec<u64>> {
    (degree > 0 && primes::is_prime(p)).then(|| {
        let mut polynomial = Residues::new(&[], p);
        // SAFETY: the polynomial is initialized with a prime modulus, and the degree is positive.
        unsafe { ffi::nmod_poly_minimal_irreducible(&mut polynomial.0, degree.into()) };
        polynomial.to_vec()
    })
}

/// F_p\[x\] modulo an irreducible polynomial: FLINT's `fq_default_ctx`.
pub struct FiniteField {
    p: u64,
    modulus: Residues,
    context: ffi::fq_default_ctx_struct,
}

// SAFETY: the context owns what it points to, and any thread may free that.
unsafe impl Send for FiniteField {}
// SAFETY: FLINT only reads the context and the modulus once they are made.
unsafe impl Sync for FiniteField {}

impl FiniteField {
    /// `None` unless `p` is prime and the modulus is monic and irreducible modulo `p`.
    pub fn new(p: u64, modulus: &[u64]) -> Option<Self> {
        // FLINT's codes for the two representations that need no table of logarithms.
        const FQ_NMOD: i32 = 2;
        const NMOD: i32 = 4;
        if !primes::is_prime(p) || modulus.len() < 2 || modulus.last() != Some(&1) {
            return None;
        }
        let kind = if modulus.len() == 2 { NMOD } else { FQ_NMOD };
        let modulus = Residues::new(modulus, p);
        // SAFETY: the modulus is monic, of positive degree, over a prime field.
        if unsafe { ffi::nmod_poly_is_irreducible(&modulus.0) } == 0 {
            return None;
        }
        // SAFETY: the context is a plain C structure; FLINT copies the irreducible modulus and the name.
        let context = unsafe {
            initialized(|context| ffi::fq_default_ctx_init_modulus_nmod_type(context, &modulus.0, c"a".as_ptr(), kind))
        };
        Some(Self { p, modulus, context })
    }

    /// The reduced form of a polynomial in the generator.
    pub fn reduce(&self, x: &[u64]) -> Vec<u64> {
        self.element(x).coordinates()
    }

    /// `x · y`.
    pub fn mul(&self, x: &[u64], y: &[u64]) -> Vec<u64> {
        let y = self.element(y);
        // SAFETY: all three are elements of this field.
        self.map(x, |out, x| unsafe { ffi::fq_default_mul(out, x, &y.raw, &self.context) })
    }

    /// `1/x`, or `None` for 0.
    pub fn inverse(&self, x: &[u64]) -> Option<Vec<u64>> {
        let x = self.reduce(x);
        // SAFETY: both are elements of this field, and x is not 0.
        (!x.is_empty()).then(|| self.map(&x, |out, x| unsafe { ffi::fq_default_inv(out, x, &self.context) }))
    }

    /// `x^exponent`, with 0^0 = 1.
    pub fn pow(&self, x: &[u64], exponent: &num_bigint::BigUint) -> Vec<u64> {
        let exponent = Integer::from(exponent);
        // SAFETY: both are elements of this field, and the exponent is not negative.
        self.map(x, |out, x| unsafe { ffi::fq_default_pow(out, x, exponent.as_ptr(), &self.context) })
    }

    /// The trace to F_p.
    pub fn trace(&self, x: &[u64]) -> u64 {
        let x = self.element(x);
        // SAFETY: `out` is a valid `fmpz`, and x is an element of this field.
        Integer::written(|out| unsafe { ffi::fq_default_trace(out, &x.raw, &self.context) }).rem_u64(self.p)
    }

    /// The norm to F_p.
    pub fn norm(&self, x: &[u64]) -> u64 {
        let x = self.element(x);
        // SAFETY: `out` is a valid `fmpz`, and x is an element of this field.
        Integer::written(|out| unsafe { ffi::fq_default_norm(out, &x.raw, &self.context) }).rem_u64(self.p)
    }

    fn map(&self, x: &[u64], write: impl FnOnce(*mut RawElement, *const RawElement)) -> Vec<u64> {
        let mut result = self.zero();
        write(&mut result.raw, &self.element(x).raw);
        result.coordinates()
    }

    fn zero(&self) -> Element<'_> {
        // SAFETY: the element is a union of plain C structures, and the context is initialized.
        Element { raw: unsafe { initialized(|raw| ffi::fq_default_init(raw, &self.context)) }, field: self }
    }

    fn element(&self, coordinates: &[u64]) -> Element<'_> {
        let mut residues = Residues::new(coordinates, self.p);
        if residues.0.length >= self.modulus.0.length {
            let raw = &raw mut residues.0;
            // SAFETY: both polynomials are over F_p, the modulus is monic, and FLINT lets the result alias an operand.
            unsafe { ffi::nmod_poly_rem(raw, raw, &self.modulus.0) };
        }
        let mut element = self.zero();
        // SAFETY: the element belongs to this field, and the polynomial is reduced over F_p.
        unsafe { ffi::fq_default_set_nmod_poly(&mut element.raw, &residues.0, &self.context) };
        element
    }
}

impl Drop for FiniteField {
    fn drop(&mut self) {
        // SAFETY: the context was initialized, and whatever borrowed it is gone.
        unsafe { ffi::fq_default_ctx_clear(&mut self.context) }
    }
}

type RawElement = ffi::fq_default_struct;

/// An owned `fq_default`.
struct Element<'a> {
    raw: RawElement,
    field: &'a FiniteField,
}

impl Element<'_> {
    fn coordinates(&self) -> Vec<u64> {
        let mut residues = Residues::new(&[], self.field.p);
        // SAFETY: the polynomial is over F_p, and the element belongs to the context.
        unsafe { ffi::fq_default_get_nmod_poly(&mut residues.0, &self.raw, &self.field.context) };
        residues.to_vec()
    }
}

impl Drop for Element<'_> {
    fn drop(&mut self) {
        // SAFETY: the element was initialized in this context, and is not used again.
        unsafe { ffi::fq_default_clear(&mut self.raw, &self.field.context) }
    }
}
