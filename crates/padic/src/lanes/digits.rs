//! Residues in [0, m) as one or two digits of 52 bits, with Montgomery's reduction in that radix.
//!
//! A sum of n products reduces to less than (1 + n m/ρ) m, for the radix ρ = 2^52 or 2^104. Then it sheds 2^j m for
//! j = r − 1, …, 0, where 2^r is at least that factor.

use super::Job;
use super::kernel::{self, Lanes};
use crate::Matrix;
use crate::ring::{Limb, Montgomery};
use crate::simd::{Ifma, Words};

/// Two digits hold the moduli below this.
pub const MODULUS_LIMIT: f64 = (1u128 << 104) as f64;

/// A lane then adds up fewer than 2^11 digits, and stays below 2^63.
const CAPACITY: usize = 512;

/// Does a job for an odd modulus below the limit.
pub fn walk<L: Limb>(simd: Ifma, ring: &Montgomery<L>, job: &Job<L>) -> Matrix<L> {
    match ring.modulus().into() >> 52 {
        0 => kernel::walk(Digits::<1>::new(simd, ring, job), ring, job),
        _ => kernel::walk(Digits::<2>::new(simd, ring, job), ring, job),
    }
}

#[derive(Clone, Copy)]
struct Digits<const N: usize> {
    simd: Ifma,
    modulus: u128,
    /// −1/m modulo 2^64.
    inverse: u64,
    /// r.
    rounds: u32,
}

impl<const N: usize> Digits<N> {
    fn new<L: Limb>(simd: Ifma, ring: &Montgomery<L>, job: &Job<L>) -> Self {
        let (modulus, terms) = (ring.modulus().into(), job.vectors.columns().min(CAPACITY) as u128);
        let rounds = (2 + ((terms * modulus) >> (52 * N))).next_power_of_two().ilog2();
        Self { simd, modulus, inverse: (ring.modulus_inverse().into() as u64).wrapping_neg(), rounds }
    }

    /// The digits of a number. The last takes all that is left.
    #[inline(always)]
    fn splat(self, n: u128) -> [Words; N] {
        let mut digits = [self.simd.splat((n >> (52 * (N - 1))) as u64); N];
        if N == 2 {
            digits[0] = self.simd.splat(n as u64 % (1 << 52));
        }
        digits
    }

    /// x − n if that is not negative, else x, with the carry passed on.
    #[inline(always)]
    fn shed(self, mut x: [Words; N], n: u128) -> [Words; N] {
        let (simd, n) = (self.simd, self.splat(n));
        let low = simd.sub(x[0], n[0]);
        if N == 1 {
            return [simd.min(x[0], low); N];
        }
        let high = simd.add(simd.sub(x[N - 1], n[N - 1]), simd.carry(low));
        x[N - 1] = simd.if_negative(high, simd.add(x[N - 1], simd.carry(x[0])), high);
        x[0] = simd.digit(simd.if_negative(high, x[0], low));
        x
    }
}

impl<const N: usize> Lanes for Digits<N> {
    type Vector = [Words; N];
    /// Parts of the weights 2^(52 k), for k = 0, 1 and, with two digits, k = 1, 2, 2, 3. Those of one weight are apart
    /// so that few products wait for each other.
    type Sum = [Words; 6];
    const WIDTH: usize = 8;
    const RADIX_BITS: u32 = 52 * N as u32;
    const TILE: usize = 8 / N;

    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        self.simd.enable(work)
    }

    #[inline(always)]
    fn capacity(self) -> usize {
        CAPACITY
    }

    #[inline(always)]
    fn pack<L: Limb>(self, residues: &[L]) -> [Words; N] {
        let words = self.simd.load_padded(residues);
        let mut digits = [self.simd.second_digit(words); N];
        digits[0] = self.simd.digit(words[0]);
        digits
    }

    #[inline(always)]
    fn unpack(self, x: &[Words; N], lane: usize) -> u128 {
        (0..N).map(|k| u128::from(Ifma::flatten(x)[8 * k + lane]) << (52 * k)).sum()
    }

    #[inline(always)]
    fn broadcast(self, x: &[Words; N], lane: usize) -> [Words; N] {
        let mut digits = [self.simd.splat(Ifma::flatten(x)[lane % 8]); N];
        digits[N - 1] = self.simd.splat(Ifma::flatten(x)[8 * (N - 1) + lane % 8]);
        digits
    }

    #[inline(always)]
    fn is_zero(self, x: [Words; N]) -> bool {
        self.simd.is_zero(self.simd.or(x[0], x[N - 1]))
    }

    #[inline(always)]
    fn add(self, mut x: [Words; N], y: [Words; N]) -> [Words; N] {
        for k in 0..N {
            x[k] = self.simd.add(x[k], y[k]);
        }
        self.shed(x, self.modulus)
    }

    #[inline(always)]
    fn sub(self, mut x: [Words; N], y: [Words; N]) -> [Words; N] {
        for k in 0..N {
            x[k] = self.simd.sub(x[k], y[k]);
        }
        self.add(x, self.splat(self.modulus))
    }

    #[inline(always)]
    fn empty_sum(self) -> [Words; 6] {
        [self.simd.splat(0); 6]
    }

    #[inline(always)]
    fn add_product(self, sum: &mut [Words; 6], x: [Words; N], y: [Words; N]) {
        let simd = self.simd;
        sum[0] = simd.add_low(sum[0], x[0], y[0]);
        sum[1] = simd.add_high(sum[1], x[0], y[0]);
        if N == 2 {
            sum[2] = simd.add_low(sum[2], x[0], y[N - 1]);
            sum[3] = simd.add_high(sum[3], x[0], y[N - 1]);
            sum[1] = simd.add_low(sum[1], x[N - 1], y[0]);
            sum[4] = simd.add_high(sum[4], x[N - 1], y[0]);
            sum[3] = simd.add_low(sum[3], x[N - 1], y[N - 1]);
            sum[5] = simd.add_high(sum[5], x[N - 1], y[N - 1]);
        }
    }

    #[inline(always)]
    fn merge(self, mut x: [Words; 6], y: [Words; 6]) -> [Words; 6] {
        for k in 0..6 {
            x[k] = self.simd.add(x[k], y[k]);
        }
        x
    }

    #[inline(always)]
    fn settle(self, sum: [Words; 6]) -> [Words; N] {
        let (simd, modulus) = (self.simd, self.splat(self.modulus));
        let mut digits = [sum[0], simd.add(sum[1], sum[2]), simd.add(sum[3], sum[4]), sum[5]];
        for k in 0..N {
            let quotient = simd.add_low(simd.splat(0), digits[k], simd.splat(self.inverse));
            // The multiple of m clears this digit, so its carry is that of rounding up.
            digits[k + 1] = simd.add(digits[k + 1], simd.carry(simd.add(digits[k], simd.splat((1 << 52) - 1))));
            for j in 0..N {
                if j > 0 {
                    digits[k + j] = simd.add_low(digits[k + j], quotient, modulus[j]);
                }
                digits[k + j + 1] = simd.add_high(digits[k + j + 1], quotient, modulus[j]);
            }
        }
        let mut x = [digits[N]; N];
        x[N - 1] = digits[2 * N - 1];
        for j in (1..self.rounds).rev() {
            x = self.shed(x, self.modulus << j);
        }
        self.shed(x, self.modulus)
    }
}
