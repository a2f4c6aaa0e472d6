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

/// The monic polynomial of least degree that gives a sequence over F_p by recurrence, from twice that many terms.
///
/// # Panics
/// If `p` is not prime.
#[doc(hidden)]
pub fn minimal_polynomial(sequence: &[u64], p: u64) -> Vec<u64> {
    assert!(primes::is_prime(p), "the modulus is not prime");
    let sequence = reduced(sequence, p);
    // SAFETY: the state is a plain C structure, initialized for a prime. FLINT copies the reduced terms, and its
    // polynomial V1 is never 0 and is copied before the state is cleared.
    let multiple = unsafe {
        let mut state = initialized(|state| ffi::nmod_berlekamp_massey_init(state, p));
        ffi::nmod_berlekamp_massey_add_points(&mut state, sequence.as_ptr(), sequence.len() as _);
        ffi::nmod_berlekamp_massey_reduce(&mut state);
        let multiple = crate::slice(state.V1[0].coeffs, state.V1[0].length).to_vec();
        ffi::nmod_berlekamp_massey_clear(&mut state);
        multiple
    };
    mul_polynomials(&multiple, &[multiple.last().and_then(|&last| inverse(last, p)).unwrap_or(1)], p)
}

/// The inverse of a polynomial over F_p modulo a longer monic one, if it has one, and the resultant of the two.
///
/// # Panics
/// If `p` is not prime, or `monic` is not monic and longer.
#[doc(hidden)]
pub fn inverse_and_norm(a: &[u64], monic: &[u64], p: u64) -> Option<(Vec<u64>, u64)> {
    assert!(primes::is_prime(p) && monic.last() == Some(&1) && a.len() < monic.len(), "the moduli are not fit");
    let (a, monic, mut reciprocal) = (reduced(a, p), reduced(monic, p), vec![0; monic.len() - 1]);
    let a = &a[..=a.iter().rposition(|&c| c != 0)?];
    if let [constant] = *a {
        return Some((vec![inverse(constant, p)?], pow(constant, reciprocal.len() as u64, p)));
    }
    let [m, n] = [a.len(), monic.len()].map(|length| length as ffi::slong);
    // SAFETY: p is prime, and both are reduced with nonzero leading coefficients, and n > m > 1. The inverse has room
    // for n − 1 coefficients.
    unsafe {
        let exists = ffi::_nmod_poly_invmod(reciprocal.as_mut_ptr(), a.as_ptr(), m, monic.as_ptr(), n, context(p));
        (exists != 0).then(|| (reciprocal, ffi::_nmod_poly_resultant(monic.as_ptr(), n, a.as_ptr(), m, context(p))))
    }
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
