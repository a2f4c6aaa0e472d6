#![doc = include_str!("../README.md")]
#![allow(unsafe_code, reason = "this crate is the fence around FLINT")]

mod caches;
pub mod finite_field;
mod integer;
mod integer_matrix;
mod integer_polynomial;
pub mod limbs;
mod modulus;
pub mod primes;
pub mod word;

pub use caches::free_caches_at_thread_exit;
pub use integer::Integer;
#[doc(hidden)]
pub use integer_matrix::IntegerMatrix;
pub use integer_polynomial::IntegerPolynomial;
pub use modulus::Modulus;

/// The value that a FLINT `*_init` function writes. FLINT's structures hold no pointer to themselves, so they may move.
///
/// # Safety
/// All-zero bytes must be a valid `T`, as they are for FLINT's plain C structures.
unsafe fn initialized<T>(init: impl FnOnce(*mut T)) -> T {
    free_caches_at_thread_exit();
    let mut value = std::mem::MaybeUninit::zeroed();
    init(value.as_mut_ptr());
    // SAFETY: the fields that `init` left alone are zero, which the caller vouches for.
    unsafe { value.assume_init() }
}

/// The two operands, longer first, as FLINT's raw products want them; `None` if either is empty.
fn longer_first<'a, T>(a: &'a [T], b: &'a [T]) -> Option<(&'a [T], &'a [T])> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    (!short.is_empty()).then_some((long, short))
}

/// A FLINT array, whose pointer may be null when it is empty.
///
/// # Safety
/// `start` must point to `length` values that stay alive and unchanged for `'a`.
unsafe fn slice<'a, T>(start: *const T, length: flint3_sys::slong) -> &'a [T] {
    // SAFETY: the caller's promise, and a pointer to at least one value is not null.
    if length > 0 { unsafe { std::slice::from_raw_parts(start, length as usize) } } else { &[] }
}
