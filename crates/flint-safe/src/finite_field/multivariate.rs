//! Factors and resultants of polynomials in several variables over a finite field.

use flint3_sys as ffi;

use super::{FiniteField, Residues};
use crate::initialized;

/// A polynomial in several variables: the exponents of each term, and the coordinates of its coefficient.
pub type Terms = Vec<(Vec<u64>, Vec<u64>)>;

/// The polynomials in some variables over a finite field: FLINT's `fq_nmod_mpoly_ctx`.
///
/// Its methods panic if a term does not have one exponent for each variable.
pub struct PolynomialRing<'a> {
    field: &'a FiniteField,
    variables: usize,
    context: ffi::fq_nmod_mpoly_ctx_struct,
}

impl<'a> PolynomialRing<'a> {
    /// The ring in so many variables.
    pub fn new(field: &'a FiniteField, variables: usize) -> Self {
        // SAFETY: both contexts are plain C structures. The modulus is monic and irreducible, and the ring makes its own
        // copy of the field, which is then cleared.
        let context = unsafe {
            let mut base = initialized(|base| ffi::fq_nmod_ctx_init_modulus(base, &field.modulus.0, c"a".as_ptr()));
            let order = ffi::ordering_t_ORD_LEX;
            let context = initialized(|context| ffi::fq_nmod_mpoly_ctx_init(context, variables as _, order, &base));
            ffi::fq_nmod_ctx_clear(&mut base);
            context
        };
        Self { field, variables, context }
    }

    /// The irreducible factors with their multiplicities, in no fixed order: none for a constant, 0 included.
    /// `None` if FLINT gives up, as it does at vast degrees.
    pub fn factor(&self, f: &Terms) -> Option<Vec<(Terms, usize)>> {
        let (f, context) = (self.polynomial(f), &self.context);
        // SAFETY: the list is a plain C structure; it is initialized in this context, read below its length only, and
        // cleared once. All polynomials belong to this ring.
        unsafe {
            let mut list = initialized(|list| ffi::fq_nmod_mpoly_factor_init(list, context));
            let done = ffi::fq_nmod_mpoly_factor(&mut list, &f.raw, context) != 0;
            let length = if done { ffi::fq_nmod_mpoly_factor_length(&list, context) } else { 0 };
            let factor = |i| {
                let mut base = self.zero();
                ffi::fq_nmod_mpoly_factor_get_base(&mut base.raw, &list, i, context);
                (base.terms(), ffi::fq_nmod_mpoly_factor_get_exp_si(&mut list, i, context) as usize)
            };
            let factors = (0..length).map(factor).collect();
            ffi::fq_nmod_mpoly_factor_clear(&mut list, context);
            done.then_some(factors)
        }
    }

    /// The resultant in one of the variables. `None` if there is no such variable, or FLINT gives up.
    pub fn resultant(&self, f: &Terms, g: &Terms, variable: usize) -> Option<Terms> {
        let (f, g, mut result) = (self.polynomial(f), self.polynomial(g), self.zero());
        // SAFETY: all three belong to this ring, which has this variable.
        let done = variable < self.variables
            && unsafe { ffi::fq_nmod_mpoly_resultant(&mut result.raw, &f.raw, &g.raw, variable as _, &self.context) }
                != 0;
        done.then(|| result.terms())
    }

    fn zero(&self) -> Multivariate<'_> {
        // SAFETY: the polynomial is a plain C structure, and the context is initialized.
        Multivariate { raw: unsafe { initialized(|raw| ffi::fq_nmod_mpoly_init(raw, &self.context)) }, ring: self }
    }

    fn polynomial(&self, terms: &Terms) -> Multivariate<'_> {
        let mut f = self.zero();
        for (exponent, coefficient) in terms {
            assert_eq!(exponent.len(), self.variables, "a term has one exponent for each variable");
            let c = Residues::new(&self.field.reduce(coefficient), self.field.p);
            // SAFETY: the coefficient is reduced, and there is one exponent for each variable.
            unsafe { ffi::fq_nmod_mpoly_push_term_fq_nmod_ui(&mut f.raw, &c.0, exponent.as_ptr(), &self.context) };
        }
        // SAFETY: the polynomial belongs to this ring. These two calls bring pushed terms to the canonical form.
        unsafe {
            ffi::fq_nmod_mpoly_sort_terms(&mut f.raw, &self.context);
            ffi::fq_nmod_mpoly_combine_like_terms(&mut f.raw, &self.context);
        }
        f
    }
}

impl Drop for PolynomialRing<'_> {
    fn drop(&mut self) {
        // SAFETY: the context was initialized, and whatever borrowed it is gone.
        unsafe { ffi::fq_nmod_mpoly_ctx_clear(&mut self.context) }
    }
}

/// An owned `fq_nmod_mpoly`.
struct Multivariate<'a> {
    raw: ffi::fq_nmod_mpoly_struct,
    ring: &'a PolynomialRing<'a>,
}

impl Multivariate<'_> {
    fn terms(&self) -> Terms {
        let PolynomialRing { field, variables, context } = self.ring;
        let term = |i| {
            let (mut exponent, mut c) = (vec![0; *variables], Residues::new(&[], field.p));
            // SAFETY: the index is below the length, there is room for each exponent, and the coefficient is over F_p.
            // An exponent of a factor is at most one that was given; FLINT could not hold a resultant of degree 2^64.
            unsafe {
                ffi::fq_nmod_mpoly_get_term_exp_ui(exponent.as_mut_ptr(), &self.raw, i, context);
                ffi::fq_nmod_mpoly_get_term_coeff_fq_nmod(&mut c.0, &self.raw, i, context);
            }
            (exponent, c.to_vec())
        };
        (0..self.raw.length).map(term).collect()
    }
}

impl Drop for Multivariate<'_> {
    fn drop(&mut self) {
        // SAFETY: the polynomial was initialized in this context, and is not used again.
        unsafe { ffi::fq_nmod_mpoly_clear(&mut self.raw, &self.ring.context) }
    }
}
