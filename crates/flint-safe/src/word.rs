//! Residues, polynomials and matrices modulo one machine word. Inputs need not be reduced; outputs are.
//!
//! Every function panics if the modulus is 0.

use std::borrow::Cow;

use flint3_sys as ffi;

use crate::{initialized, longer_first, primes};

/// `base^exponent`, with 0^0 = 1.
pub fn pow(base: u64, exponent: u64, modulus: u64) -> u64 {
    let inverse = context(modulus).ninv;
    // SAFETY: the base is reduced, and the inverse is the one that belongs to the modulus.
    unsafe { ffi::n_powmod2_ui_preinv(base % modulus, exponent, modulus, inverse) % modulus }
}

/// The inverse of `x`, if it has one.
pub fn inverse(x: u64, modulus: u64) -> Option<u64> {
    let (x, mut inverse) = (x % modulus, 0);
    // SAFETY: x is below the modulus, and FLINT writes one word.
    let gcd = unsafe { ffi::n_gcdinv(&mut inverse, x, modulus) };
    (gcd == 1).then_some(inverse % modulus)
}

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

/// A row x with x·A = b, for a row-major `rows × columns` matrix A over F_p, if there is one.
///
/// # Panics
/// If the lengths do not match the shape, or `p` is not prime.
pub fn solve_left(a: &[u64], b: &[u64], [rows, columns]: [usize; 2], p: u64) -> Option<Vec<u64>> {
    assert!(primes::is_prime(p), "the modulus is not prime");
    assert!(a.len() == area(rows, columns) && b.len() == columns, "the matrices do not have this shape");
    let (mut b, mut x) = (reduced(b, p).into_owned(), vec![0; rows]);
    if a.is_empty() {
        return b.iter().all(|&c| c == 0).then_some(x);
    }
    let mut transpose: Vec<u64> = (0..a.len()).map(|k| a[k % rows * columns + k / rows] % p).collect();
    let [system, target] = [matrix(transpose.as_mut_ptr(), columns, rows, p), matrix(b.as_mut_ptr(), columns, 1, p)];
    // SAFETY: p is prime, each view covers its reduced buffer exactly, and FLINT writes the solution in place.
    let solved = unsafe { ffi::nmod_mat_can_solve(&mut matrix(x.as_mut_ptr(), rows, 1, p), &system, &target) };
    (solved != 0).then_some(x)
}

fn context(modulus: u64) -> ffi::nmod_t {
    assert_ne!(modulus, 0, "a modulus is not 0");
    // SAFETY: `nmod_t` is three words, and the modulus is not 0.
    unsafe { initialized(|context| ffi::nmod_init(context, modulus)) }
}

fn reduced(values: &[u64], modulus: u64) -> Cow<'_, [u64]> {
    if values.iter().all(|&x| x < modulus) { values.into() } else { values.iter().map(|x| x % modulus).collect() }
}

fn area(rows: usize, columns: usize) -> usize {
    rows.checked_mul(columns).expect("the matrix is too large")
}

/// A view of row-major entries, which owns nothing.
fn matrix(entries: *mut u64, rows: usize, columns: usize, modulus: u64) -> ffi::nmod_mat_struct {
    ffi::nmod_mat_struct { entries, r: rows as _, c: columns as _, stride: columns as _, mod_: context(modulus) }
}
