//! What Montgomery's arithmetic asks of one machine word, or of two.

use std::fmt::Debug;

use num_traits::{PrimInt, WrappingAdd, WrappingMul, WrappingSub};

use super::{Montgomery, Sum};
use crate::lanes::{self, Job};
use crate::simd::Level;
use crate::{Matrix, convolution};

/// `u64` or `u128`, and no other type. Its range is the radix of Montgomery's form.
pub trait Limb:
    PrimInt + WrappingAdd + WrappingMul + WrappingSub + Debug + Default + Send + Sync + Into<u128> + Kernels + 'static
{
    /// The low bits of n.
    fn truncate(n: u128) -> Self;
    /// The low and the high half of a product.
    fn mul_wide(self, other: Self) -> (Self, Self);
    /// A sum and its carry.
    fn add_carry(self, other: Self, carry: bool) -> (Self, bool);
    /// The plain product of two polynomials with residues for coefficients, by FLINT.
    fn mul_polynomials(x: &[Self], y: &[Self], modulus: Self) -> Vec<Self>;
    /// The same numbers as words, if this is the type of words.
    fn as_words(_: &[Self]) -> Option<&[u64]> {
        None
    }
}

/// The long kernels, for each limb by name, so that they are compiled here once and not in every crate that uses a ring.
pub trait Kernels: Sized {
    fn product(ring: &Montgomery<Self>, x: &[Self], y: &[Self]) -> Vec<Self>;
    fn add_product(ring: &Montgomery<Self>, sums: &mut [Sum<Self>], x: &[Self], y: &[Self]);
    fn middle_products(ring: &Montgomery<Self>, factors: &[Self], length: usize, y: &[Self]) -> Vec<Self>;
    fn apply_pencil(ring: &Montgomery<Self>, job: &Job<Self>) -> Option<Matrix<Self>>;
}

macro_rules! kernels {
    ($($limb:ty),*) => {$(
        impl Kernels for $limb {
            fn product(ring: &Montgomery<Self>, x: &[Self], y: &[Self]) -> Vec<Self> {
                convolution::product(Level::chosen(), ring, x, y)
            }

            fn add_product(ring: &Montgomery<Self>, sums: &mut [Sum<Self>], x: &[Self], y: &[Self]) {
                convolution::add_product(Level::chosen(), ring, sums, x, y)
            }

            fn middle_products(ring: &Montgomery<Self>, factors: &[Self], length: usize, y: &[Self]) -> Vec<Self> {
                convolution::middle_products(Level::chosen(), ring, factors, length, y)
            }

            fn apply_pencil(ring: &Montgomery<Self>, job: &Job<Self>) -> Option<Matrix<Self>> {
                lanes::vectorized(Level::chosen(), ring, job)
            }
        }
    )*};
}

kernels!(u64, u128);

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

    fn mul_polynomials(x: &[Self], y: &[Self], modulus: Self) -> Vec<Self> {
        flint_safe::word::mul_polynomials(x, y, modulus)
    }

    fn as_words(x: &[Self]) -> Option<&[u64]> {
        Some(x)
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

    fn mul_polynomials(x: &[Self], y: &[Self], modulus: Self) -> Vec<Self> {
        if let Ok(modulus) = u64::try_from(modulus) {
            let narrow = |x: &[Self]| x.iter().map(|&c| c as u64).collect::<Vec<_>>();
            return u64::mul_polynomials(&narrow(x), &narrow(y), modulus).into_iter().map(u128::from).collect();
        }
        let split = |x: &[Self]| x.iter().flat_map(|&c| [c as u64, (c >> 64) as u64]).collect::<Vec<_>>();
        let product = flint_safe::limbs::mul_polynomials(&split(x), &split(y), &split(&[modulus]));
        product.chunks_exact(2).map(|c| u128::from(c[0]) | u128::from(c[1]) << 64).collect()
    }
}
