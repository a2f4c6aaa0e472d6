//! Polynomials and matrices modulo one machine word. Inputs need not be reduced; outputs are.
//!
//! Every function panics if the modulus is 0.

use std::borrow::Cow;

use flint3_sys as ffi;

use crate::{initialized, longer_first};

/// The product, with `a.len() + b.len() - 1` coefficients, or none if a factor has none.
pub fn mul_polynomials(a: &[u64], b: &[u64], modulus: u64) -> Vec<u64> {
    assert_ne!(modulus, 0, "a modulus is not 0");
    let Some((a, b)) = longer_first(a, b) else { return Vec::new() };
    let (a, b) = (reduced(a, modulus), reduced(b, modulus));
    let mut product = vec![0; a.len() + b.len() - 1];
    if modulus > 1 {
        // SAFETY: the operands are reduced, not empty and longer first, and the product has room.
        unsafe {
            ffi::_nmod_poly_mul(
                product.as_mut_ptr(),
                a.as_ptr(),
                a.len() as _,
                b.as_ptr(),
                b.len() as _,
                context(modulus),
            )
        }
    }
    product
}

/// The product of a `rows × inner` and an `inner × columns` matrix, all row-major.
///
/// # Panics
/// If the lengths do not match the shape.
pub fn mul_matrices(a: &[u64], b: &[u64], [rows, inner, columns]: [usize; 3], modulus: u64) -> Vec<u64> {
    assert_ne!(modulus, 0, "a modulus is not 0");
    assert!(a.len() == area(rows, inner) && b.len() == area(inner, columns), "the matrices do not have this shape");
    let mut product = vec![0; area(rows, columns)];
    if !a.is_empty() && !b.is_empty() && modulus > 1 {
        let (a, b) = (reduced(a, modulus), reduced(b, modulus));
        let left = matrix(a.as_ptr().cast_mut(), rows, inner, modulus);
        let right = matrix(b.as_ptr().cast_mut(), inner, columns, modulus);
        let mut out = matrix(product.as_mut_ptr(), rows, columns, modulus);
        // SAFETY: each view covers its buffer exactly. FLINT only reads the reduced operands, and since the product
        // does not alias them it writes the entries in place, without reallocating.
        unsafe { ffi::nmod_mat_mul(&mut out, &left, &right) }
    }
    product
}

/// det(x - A) of a row-major square matrix, monic and ascending. Berkowitz's algorithm, so any modulus serves.
///
/// # Panics
/// If the length is not `size²`.
pub fn characteristic_polynomial(a: &[u64], size: usize, modulus: u64) -> Vec<u64> {
    assert_ne!(modulus, 0, "a modulus is not 0");
    assert_eq!(a.len(), area(size, size), "the matrix does not have this size");
    let mut polynomial = vec![1 % modulus; size + 1];
    if size > 0 && modulus > 1 {
        let a = reduced(a, modulus);
        let view = matrix(a.as_ptr().cast_mut(), size, size, modulus);
        // SAFETY: the view covers the reduced square matrix, which FLINT only reads; it writes `size + 1` words.
        unsafe { ffi::_nmod_mat_charpoly_berkowitz(polynomial.as_mut_ptr(), &view, context(modulus)) }
    }
    polynomial
}

pub(crate) fn context(modulus: u64) -> ffi::nmod_t {
    assert_ne!(modulus, 0, "a modulus is not 0");
    // SAFETY: `nmod_t` is three words, and the modulus is not 0.
    unsafe { initialized(|context| ffi::nmod_init(context, modulus)) }
}

pub(crate) fn reduced(values: &[u64], modulus: u64) -> Cow<'_, [u64]> {
    if values.iter().all(|&x| x < modulus) { values.into() } else { values.iter().map(|x| x % modulus).collect() }
}

fn area(rows: usize, columns: usize) -> usize {
    rows.checked_mul(columns).expect("the matrix is too large")
}

/// A view of row-major entries, which owns nothing.
fn matrix(entries: *mut u64, rows: usize, columns: usize, modulus: u64) -> ffi::nmod_mat_struct {
    ffi::nmod_mat_struct { entries, r: rows as _, c: columns as _, stride: columns as _, mod_: context(modulus) }
}
