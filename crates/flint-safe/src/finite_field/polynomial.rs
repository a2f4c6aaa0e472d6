//! Polynomials over a finite field, and their factors.

use flint3_sys as ffi;

use super::FiniteField;
use crate::initialized;

type Raw = ffi::fq_default_poly_struct;
type RawFactors = ffi::fq_default_poly_factor_struct;

/// A polynomial over a finite field: FLINT's `fq_default_poly`.
///
/// Methods on two polynomials panic unless both borrow the same field. Constants, 0 included, have no factors.
pub struct Polynomial<'a> {
    raw: Raw,
    field: &'a FiniteField,
}

impl<'a> Polynomial<'a> {
    /// The polynomial with these ascending coefficients.
    pub fn new<'c>(field: &'a FiniteField, coefficients: impl IntoIterator<Item = &'c [u64]>) -> Self {
        Self::written(field, |out| {
            for (i, c) in coefficients.into_iter().enumerate().filter(|(_, c)| !c.is_empty()) {
                // SAFETY: the polynomial and the element belong to this field.
                unsafe { ffi::fq_default_poly_set_coeff(out, i as _, &field.element(c).raw, &field.context) }
            }
        })
    }

    /// The ascending coefficients, without trailing zeros.
    pub fn coefficients(&self) -> Vec<Vec<u64>> {
        let mut c = self.field.zero();
        let coefficient = |i| {
            // SAFETY: the polynomial and the element belong to this field, and the index is not negative.
            unsafe { ffi::fq_default_poly_get_coeff(&mut c.raw, &self.raw, i as _, self.context()) };
            c.coordinates()
        };
        (0..self.degree().map_or(0, |degree| degree + 1)).map(coefficient).collect()
    }

    /// The degree, or `None` for 0.
    pub fn degree(&self) -> Option<usize> {
        // SAFETY: the polynomial belongs to this field.
        unsafe { ffi::fq_default_poly_degree(&self.raw, self.context()) }.try_into().ok()
    }

    /// The product.
    pub fn mul(&self, other: &Self) -> Self {
        // SAFETY: all three belong to this field.
        self.combine(other, |out| unsafe { ffi::fq_default_poly_mul(out, &self.raw, &other.raw, self.context()) })
    }

    /// The monic greatest common divisor; 0 for two zeros.
    pub fn gcd(&self, other: &Self) -> Self {
        // SAFETY: all three belong to this field.
        self.combine(other, |out| unsafe { ffi::fq_default_poly_gcd(out, &self.raw, &other.raw, self.context()) })
    }

    /// The quotient and the remainder, or `None` if the divisor is 0.
    pub fn div_rem(&self, divisor: &Self) -> Option<(Self, Self)> {
        divisor.degree()?;
        let mut remainder = Self::written(self.field, |_| ());
        // SAFETY: all four belong to this field, and the divisor is not 0.
        let quotient = self.combine(divisor, |out| unsafe {
            ffi::fq_default_poly_divrem(out, &mut remainder.raw, &self.raw, &divisor.raw, self.context());
        });
        Some((quotient, remainder))
    }

    /// Monic, squarefree and coprime polynomials, with the exponents that make their product a multiple of this by a
    /// unit.
    pub fn squarefree_factors(&self) -> Vec<(Self, usize)> {
        // SAFETY: `factors` passes an empty list and a monic polynomial of positive degree, both of this field.
        self.factors(|out, f| unsafe { ffi::fq_default_poly_factor_squarefree(out, f, self.context()) })
    }

    /// The monic irreducible factors with their multiplicities, in no fixed order.
    pub fn irreducible_factors(&self) -> Vec<(Self, usize)> {
        let mut unit = self.field.zero();
        // SAFETY: `factors` passes an empty list and a monic polynomial of positive degree, both of this field.
        self.factors(|out, f| unsafe { ffi::fq_default_poly_factor(out, &mut unit.raw, f, self.context()) })
    }

    /// The monic linear factors with their multiplicities, in no fixed order.
    pub fn linear_factors(&self) -> Vec<(Self, usize)> {
        // SAFETY: `factors` passes an empty list and a monic polynomial of positive degree, both of this field.
        self.factors(|out, f| unsafe { ffi::fq_default_poly_roots(out, f, 1, self.context()) })
    }

    /// The degree and the multiplicity of each irreducible factor, in no fixed order. Factors of one degree are not
    /// split.
    pub fn factor_degrees(&self) -> Vec<(usize, usize)> {
        let mut result = Vec::new();
        for (part, multiplicity) in self.squarefree_factors() {
            let mut degrees: Vec<ffi::slong> = vec![0; part.degree().unwrap_or(0) + 1];
            let pointer = degrees.as_mut_ptr();
            // SAFETY: the polynomial is monic, squarefree and of positive degree, which bounds the entries written.
            let products = part.factors(|out, f| unsafe {
                ffi::fq_default_poly_factor_distinct_deg(out, f, &pointer, self.context())
            });
            for ((product, _), degree) in products.iter().zip(degrees) {
                let count = product.degree().unwrap_or(0) / degree as usize;
                result.extend(std::iter::repeat_n((degree as usize, multiplicity), count));
            }
        }
        result
    }

    fn context(&self) -> &'a ffi::fq_default_ctx_struct {
        &self.field.context
    }

    fn written(field: &'a FiniteField, write: impl FnOnce(*mut Raw)) -> Self {
        // SAFETY: the polynomial is a union of plain C structures, and the context is initialized.
        let raw = unsafe { initialized(|raw| ffi::fq_default_poly_init(raw, &field.context)) };
        let mut result = Self { raw, field };
        write(&mut result.raw);
        result
    }

    fn combine(&self, other: &Self, write: impl FnOnce(*mut Raw)) -> Self {
        assert!(std::ptr::eq(self.field, other.field), "the polynomials are over different fields");
        Self::written(self.field, write)
    }

    /// The list that `write` makes from the monic multiple of this polynomial; none for a constant.
    fn factors(&self, write: impl FnOnce(*mut RawFactors, *const Raw)) -> Vec<(Self, usize)> {
        if self.degree().unwrap_or(0) == 0 {
            return Vec::new();
        }
        let context = self.context();
        // SAFETY: the polynomial is not 0, so it can be made monic. The list is a union of plain C structures; it is
        // initialized in this context, read below its length only, and cleared once.
        unsafe {
            let monic = Self::written(self.field, |out| ffi::fq_default_poly_make_monic(out, &self.raw, context));
            let mut list = initialized(|list| ffi::fq_default_poly_factor_init(list, context));
            write(&mut list, &monic.raw);
            let mut factors = Vec::new();
            for i in 0..ffi::fq_default_poly_factor_length(&mut list, context) {
                let factor =
                    Self::written(self.field, |out| ffi::fq_default_poly_factor_get_poly(out, &list, i, context));
                factors.push((factor, ffi::fq_default_poly_factor_exp(&mut list, i, context) as usize));
            }
            ffi::fq_default_poly_factor_clear(&mut list, context);
            factors
        }
    }
}

impl Drop for Polynomial<'_> {
    fn drop(&mut self) {
        // SAFETY: the polynomial was initialized in this context, and is not used again.
        unsafe { ffi::fq_default_poly_clear(&mut self.raw, &self.field.context) }
    }
}
