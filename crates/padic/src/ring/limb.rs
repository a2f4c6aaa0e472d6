//! What Montgomery's arithmetic asks of one machine word, or of two.

use std::fmt::Debug;

use num_traits::{PrimInt, WrappingAdd, WrappingMul, WrappingSub};

use super::{Montgomery, Stored, Sum};
use crate::progression::{self, Progression};
use crate::recurrence::{self, MatrixRecurrence};
use crate::simd::Level;
use crate::substitution::{self, Substitution};
use crate::{Matrix, convolution, matrix};

/// `u64` or `u128`, and no other type. Its range is the radix of Montgomery's form.
pub trait Limb:
    PrimInt + WrappingAdd + WrappingMul + WrappingSub + Debug + Send + Sync + Into<u128> + Stored + Routines + 'static
{
    /// The low bits of n.
    fn truncate(n: u128) -> Self;
    /// The low and the high half of a product.
    fn mul_wide(self, other: Self) -> (Self, Self);
    /// A sum and its carry.
    fn add_carry(self, other: Self, carry: bool) -> (Self, bool);
    /// The same numbers as words, if this is the type of words.
    fn as_words(_: &[Self]) -> Option<&[u64]> {
        None
    }
}

/// The long routines, for each limb by name, so that they are compiled here once and not in every crate that uses a ring.
pub trait Routines: Sized {
    fn product(ring: &Montgomery<Self>, x: &[Self], y: &[Self]) -> Vec<Self>;
    fn add_product(ring: &Montgomery<Self>, sums: &mut [Sum<Self>], x: &[Self], y: &[Self]);
    fn middle_products(ring: &Montgomery<Self>, factors: &[Self], length: usize, y: &[Self]) -> Vec<Self>;
    fn sum_of_products(ring: &Montgomery<Self>, factors: &[Progression<Self>], count: usize) -> Self;
    fn matrix_product(ring: &Montgomery<Self>, left: &[Self], right: &[&[Self]], columns: usize) -> Option<Vec<Self>>;
    fn recurrence(ring: &Montgomery<Self>, recurrence: &MatrixRecurrence<Self>) -> Option<Vec<Self>>;
    fn substitute(ring: &Montgomery<Self>, map: &Substitution<Self>, rows: &mut Matrix<Self>) -> bool;
}

macro_rules! routines {
    ($($limb:ty),*) => {$(
        impl Routines for $limb {
            fn product(ring: &Montgomery<Self>, x: &[Self], y: &[Self]) -> Vec<Self> {
                convolution::product(Level::chosen(), ring, x, y)
            }

            fn add_product(ring: &Montgomery<Self>, sums: &mut [Sum<Self>], x: &[Self], y: &[Self]) {
                convolution::add_product(Level::chosen(), ring, sums, x, y)
            }

            fn middle_products(ring: &Montgomery<Self>, factors: &[Self], length: usize, y: &[Self]) -> Vec<Self> {
                convolution::middle_products(Level::chosen(), ring, factors, length, y)
            }

            fn sum_of_products(ring: &Montgomery<Self>, factors: &[Progression<Self>], count: usize) -> Self {
                progression::sum_of_products(Level::chosen(), ring, factors, count)
            }

            fn matrix_product(
                ring: &Montgomery<Self>,
                left: &[Self],
                right: &[&[Self]],
                columns: usize,
            ) -> Option<Vec<Self>> {
                matrix::in_lanes::product(Level::chosen(), ring, left, right, columns)
            }

            fn recurrence(ring: &Montgomery<Self>, recurrence: &MatrixRecurrence<Self>) -> Option<Vec<Self>> {
                recurrence::vectorized(Level::chosen(), ring, recurrence)
            }

            fn substitute(ring: &Montgomery<Self>, map: &Substitution<Self>, rows: &mut Matrix<Self>) -> bool {
                substitution::vectorized(Level::chosen(), ring, map, rows)
            }
        }
    )*};
}

routines!(u64, u128);

impl Stored for u64 {
    const WORDS: usize = 1;

    #[inline(always)]
    fn word(&self, k: usize) -> u64 {
        if k == 0 { *self } else { 0 }
    }

    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> u64) -> Self {
        word(0)
    }
}

impl Limb for u64 {
    #[inline(always)]
    fn truncate(n: u128) -> Self {
        n as u64
    }

    #[inline(always)]
    fn mul_wide(self, other: Self) -> (Self, Self) {
        self.carrying_mul(other, 0)
    }

    #[inline(always)]
    fn add_carry(self, other: Self, carry: bool) -> (Self, bool) {
        self.carrying_add(other, carry)
    }

    fn as_words(x: &[Self]) -> Option<&[u64]> {
        Some(x)
    }
}

impl Stored for u128 {
    const WORDS: usize = 2;

    #[inline(always)]
    fn word(&self, k: usize) -> u64 {
        if k < 2 { (self >> (64 * k)) as u64 } else { 0 }
    }

    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> u64) -> Self {
        u128::from(word(0)) | u128::from(word(1)) << 64
    }
}

impl Limb for u128 {
    #[inline(always)]
    fn truncate(n: u128) -> Self {
        n
    }

    #[inline(always)]
    fn mul_wide(self, other: Self) -> (Self, Self) {
        self.carrying_mul(other, 0)
    }

    #[inline(always)]
    fn add_carry(self, other: Self, carry: bool) -> (Self, bool) {
        self.carrying_add(other, carry)
    }
}
