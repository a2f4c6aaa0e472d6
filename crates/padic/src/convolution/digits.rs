//! The schoolbook product in lanes of 52-bit digits, with no reduction: the inner loop of Z_q.

use crate::ring::{Limb, Sum};
use crate::simd::Ifma;

/// The longest factor. A lane then adds up fewer than 2^10 digits.
pub const LONGEST: usize = 128;

/// Adds x y to the sums, for coefficients below the modulus.
pub fn add_product<L: Limb>(simd: Ifma, modulus: L, sums: &mut [Sum<L>], x: &[L], y: &[L]) {
    assert!(!x.is_empty() && x.len() <= y.len() && y.len() <= LONGEST && sums.len() == x.len() + y.len() - 1);
    // Short factors take short buffers, since clearing them is much of their work.
    match (modulus.into(), y.len() <= 32) {
        (modulus, true) if modulus <= 1 << 52 => in_digits::<L, 1, 48>(simd, sums, x, y),
        (modulus, false) if modulus <= 1 << 52 => in_digits::<L, 1, { LONGEST + 16 }>(simd, sums, x, y),
        (modulus, true) if modulus <= 1 << 104 => in_digits::<L, 2, 48>(simd, sums, x, y),
        (modulus, false) if modulus <= 1 << 104 => in_digits::<L, 2, { LONGEST + 16 }>(simd, sums, x, y),
        (_, true) => in_digits::<L, 3, 48>(simd, sums, x, y),
        (_, false) => in_digits::<L, 3, { LONGEST + 16 }>(simd, sums, x, y),
    }
}

/// Writes the N digits of each coefficient, after eight zeros. Bits past the 52nd may stay: the products ignore them.
#[inline(always)]
fn split<L: Limb, const N: usize, const ROOM: usize>(simd: Ifma, coefficients: &[L], digits: &mut [[u64; ROOM]; N]) {
    for (piece, limbs) in coefficients.chunks(8).enumerate() {
        let words = simd.load_padded(limbs);
        let all = [words[0], simd.second_digit(words), simd.third_digit(words)];
        for k in 0..N {
            digits[k][8 * piece + 8..][..8].copy_from_slice(Ifma::flatten(&all[k..=k]));
        }
    }
}

fn in_digits<L: Limb, const N: usize, const ROOM: usize>(simd: Ifma, sums: &mut [Sum<L>], x: &[L], y: &[L]) {
    simd.enable(
        #[inline(always)]
        || {
            let (mut left, mut right) = ([[0; ROOM]; N], [[0; ROOM]; N]);
            split(simd, x, &mut left);
            split(simd, y, &mut right);
            for (piece, sums) in sums.chunks_mut(8).enumerate() {
                // Each half of each product of digits has a register, so that none waits for another.
                let (first, zero) = (8 * piece, simd.splat(0));
                let mut parts = [[[zero; 2]; N]; N];
                for i in (first + 1).saturating_sub(y.len())..x.len().min(first + 8) {
                    for k in 0..N {
                        let window = simd.load_padded(&right[k][8 + first - i..][..8])[0];
                        for j in 0..N {
                            let ([low, high], digit) = (&mut parts[j][k], simd.splat(left[j][8 + i]));
                            *low = simd.add_low(*low, digit, window);
                            // A third digit is below 2^23.
                            if j + k < 4 {
                                *high = simd.add_high(*high, digit, window);
                            }
                        }
                    }
                }
                let mut columns = [zero; 6];
                for j in 0..N {
                    for k in 0..N {
                        columns[j + k] = simd.add(columns[j + k], parts[j][k][0]);
                        columns[j + k + 1] = simd.add(columns[j + k + 1], parts[j][k][1]);
                    }
                }
                let words = simd.join_digits(columns);
                let words = Ifma::flatten(&words);
                for (lane, sum) in sums.iter_mut().enumerate().take(8) {
                    sum.add_words([words[lane], words[8 + lane], words[16 + lane], words[24 + lane], words[32 + lane]]);
                }
            }
        },
    )
}
