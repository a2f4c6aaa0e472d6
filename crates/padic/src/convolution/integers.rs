//! Sums of products of long integers, each of which is transformed once however often it occurs.
//!
//! An integer is cut into digits of about 40 bits, so that two primes hold the coefficients of a product.

use super::pages;
use super::primes::{self, COFACTOR_INVERSES, PRIMES};
use super::transform::Transform;
use crate::simd::{InDoubles, Level, Residues, Simd, UNIT_ULP};

/// A coefficient is below 2 to this power, which is less than a quarter of the product of the primes.
const COEFFICIENT_BITS: u32 = 2 * primes::BITS - 3;
/// So many reduced products add up exactly in a double.
const TERMS_AT_ONCE: usize = 16;
/// So many digits fill whole words.
const GROUP: usize = 16;
const SHIFT: f64 = 1.5 * UNIT_ULP;

/// For each list of pairs of numbers, the sum of the products of the factors with those numbers. All integers are in two's
/// complement, with the lowest word first. It is `None` without vector instructions, or past the size of a transform.
pub fn sums_of_products(factors: &[Vec<u64>], sums: &[Vec<[usize; 2]>]) -> Option<Vec<Vec<u64>>> {
    at_level(Level::chosen(), factors, sums)
}

/// The bits of a digit, if a sum has so many terms, of which the shorter factors have so many words.
pub fn bits_of_digit(terms: usize, words: usize) -> usize {
    // A word has at most two digits.
    let spare = COEFFICIENT_BITS.saturating_sub((2 * words * terms).next_power_of_two().ilog2());
    (spare as usize / 2).min(40) / 4 * 4
}

fn at_level(level: Level, factors: &[Vec<u64>], sums: &[Vec<[usize; 2]>]) -> Option<Vec<Vec<u64>>> {
    let lengths = sums.iter().flatten().map(|pair| pair.map(|i| factors[i].len()));
    let [words, shorter] = lengths.fold([1, 1], |[words, shorter], [m, n]| [words.max(m + n), shorter.max(m.min(n))]);
    let bits = Some(bits_of_digit(sums.iter().map(Vec::len).max()?, shorter)).filter(|&bits| bits >= 32)?;
    let size = Some(((64 * words).div_ceil(bits) + 2).next_power_of_two().max(GROUP))
        .filter(|size| size.ilog2() <= primes::ORDER)?;
    match bits {
        40 => level.in_doubles(Products::<40> { factors, sums, size }),
        36 => level.in_doubles(Products::<36> { factors, sums, size }),
        _ => level.in_doubles(Products::<32> { factors, sums, size }),
    }
}

/// With digits of so many bits.
struct Products<'a, const BITS: usize> {
    factors: &'a [Vec<u64>],
    sums: &'a [Vec<[usize; 2]>],
    /// Of the transform.
    size: usize,
}

impl<const BITS: usize> InDoubles for Products<'_, BITS> {
    type Output = Vec<Vec<u64>>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        // Rows of a length that is a power of two would all fall into the same sets of the cache.
        let (length, stride, zero) = (self.size / S::LANES, self.size / S::LANES + 1, simd.splat(0.0));
        let transforms = [0, 1].map(|prime| Transform::new(simd, prime, self.size));
        let (mut images, mut rows) = (pages::reserve(2 * stride * self.factors.len()), vec![zero; 3 * length]);
        for factor in self.factors {
            Self::split(factor, S::flatten_mut(&mut rows[..length]));
            for (prime, transform) in transforms.iter().enumerate() {
                let first = images.len();
                images.extend_from_slice(&rows[..stride]);
                transform.forward(&mut images[first..][..length]);
                reduce(simd, prime, &mut images[first..][..length]);
            }
        }
        let mut factors = Vec::new();
        let sum = |pairs: &Vec<[usize; 2]>| {
            for (prime, row) in rows.chunks_exact_mut(length).enumerate().take(2) {
                row.fill(zero);
                factors.clear();
                factors.extend(pairs.iter().map(|pair| pair.map(|i| &images[(2 * i + prime) * stride..][..length])));
                add_products(simd, prime, &factors, row);
                transforms[prime].backward(row);
            }
            self.in_digits(simd, &mut rows);
            let words = pairs.iter().map(|&[i, j]| self.factors[i].len() + self.factors[j].len()).max().unwrap_or(0);
            Self::join(S::flatten(&rows[..length]), words + 1)
        };
        self.sums.iter().map(sum).collect()
    }
}

fn reduce<S: Simd>(simd: S, prime: usize, values: &mut [S::Vector]) {
    simd.enable(
        #[inline(always)]
        || {
            let residues = Residues::new(simd, PRIMES[prime]);
            for value in values {
                *value = residues.reduce(*value);
            }
        },
    )
}

/// Leaves numbers of size 1/2.
fn add_products<S: Simd>(simd: S, prime: usize, pairs: &[[&[S::Vector]; 2]], sums: &mut [S::Vector]) {
    simd.enable(
        #[inline(always)]
        || {
            let residues = Residues::new(simd, PRIMES[prime]);
            for pairs in pairs.chunks(TERMS_AT_ONCE) {
                for (place, sum) in sums.iter_mut().enumerate() {
                    let mut total = *sum;
                    for [x, y] in pairs {
                        total = simd.add(total, residues.mul(x[place], y[place]));
                    }
                    *sum = residues.reduce(total);
                }
            }
        },
    )
}

impl<const BITS: usize> Products<'_, BITS> {
    /// The words of a group.
    const WORDS: usize = GROUP * BITS / 64;

    /// The last digit has the sign, and those after it are 0.
    fn split(words: &[u64], digits: &mut [f64]) {
        let (count, sign) =
            ((64 * words.len()).div_ceil(BITS), words.last().map_or(0, |&top| (top as i64 >> 63) as u64));
        for (words, digits) in words.chunks(Self::WORDS).zip(digits.as_chunks_mut::<GROUP>().0) {
            let mut group = [sign; GROUP];
            match words.get(..Self::WORDS) {
                Some(whole) => group[..Self::WORDS].copy_from_slice(whole),
                None => group[..words.len()].copy_from_slice(words),
            }
            for (j, digit) in digits.iter_mut().enumerate() {
                let pair = u128::from(group[j * BITS / 64]) | u128::from(group[j * BITS / 64 + 1]) << 64;
                *digit = ((pair >> (j * BITS % 64)) as i64 & ((1 << BITS) - 1)) as f64;
            }
        }
        digits[count..].fill(0.0);
        digits[count.max(1) - 1] -= (sign & 1 << BITS) as f64;
    }

    /// From n c modulo each prime, in the first two rows, to three digits of c of either sign. Each goes to the place of
    /// its own power in the first row, plus 3·2^51, which puts it into the low bits of a double.
    fn in_digits<S: Simd>(&self, simd: S, rows: &mut [S::Vector]) {
        // −(p − 1)/n is the inverse of n.
        let inverses = [0, 1].map(|prime| -((PRIMES[prime] / self.size as u64) as f64));
        simd.enable(
            #[inline(always)]
            || {
                let [first, second] = [Residues::new(simd, PRIMES[0]), Residues::new(simd, PRIMES[1])];
                let (low, rest) = rows.split_at_mut(self.size / S::LANES);
                let (middle, high) = rest.split_at_mut(low.len());
                let (prime, shift) = (simd.splat(PRIMES[0] as f64), simd.splat(SHIFT));
                for ((low, middle), high) in low.iter_mut().zip(&mut *middle).zip(&mut *high) {
                    // c = x + p_0 y.
                    let x = first.reduce(first.mul(*low, simd.splat(inverses[0])));
                    let gap = simd.sub(second.mul(*middle, simd.splat(inverses[1])), x);
                    let y = second.reduce(second.mul(gap, simd.splat(COFACTOR_INVERSES[1][1])));
                    let mut product = simd.mul(y, prime);
                    let error = simd.mul_sub(y, prime, product);
                    for (digit, power) in [(high, (1u128 << (2 * BITS)) as f64), (middle, (1u64 << BITS) as f64)] {
                        *digit = simd.sub(simd.mul_add(product, simd.splat(1.0 / power), shift), shift);
                        product = simd.neg_mul_add(*digit, simd.splat(power), product);
                    }
                    *low = simd.add(simd.add(x, error), simd.add(product, shift));
                }
                // Coefficient k is in place −k, and the last two are 0.
                let low = S::flatten_mut(low);
                for (row, distance) in [(S::flatten(middle), 1), (S::flatten(high), 2)] {
                    for (sum, digit) in low.iter_mut().zip(&row[distance..]) {
                        *sum += digit;
                    }
                    low[self.size - distance] += row[0];
                }
            },
        )
    }

    /// So many words of the integer with those digits.
    fn join(digits: &[f64], count: usize) -> Vec<u64> {
        let integer = |x: &f64| x.to_bits().wrapping_sub(SHIFT.to_bits()) as i64;
        let (mut words, mut carry) = (Vec::with_capacity(count + GROUP), 0);
        let mut groups = digits.as_chunks::<GROUP>().0.iter().rev();
        // The first digit of each group stands in the chunk before it.
        let mut first = integer(&digits[0]);
        while words.len() < count {
            let (chunk, mut group) = (groups.next().unwrap_or(&[SHIFT; GROUP]), [0; GROUP]);
            for j in 0..GROUP {
                carry += if j == 0 { first } else { integer(&chunk[GROUP - j]) };
                let pair = u128::from(carry as u64 & ((1 << BITS) - 1)) << (j * BITS % 64);
                group[j * BITS / 64] |= pair as u64;
                group[j * BITS / 64 + 1] |= (pair >> 64) as u64;
                carry >>= BITS;
            }
            first = if groups.len() > 0 { integer(&chunk[0]) } else { 0 };
            words.extend_from_slice(&group[..Self::WORDS]);
        }
        words.truncate(count);
        words
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn integer(words: &[u64]) -> BigInt {
        BigInt::from_signed_bytes_le(&Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes())))
    }

    /// Random words, and then those with the largest digits.
    #[test]
    fn sums_agree_with_the_library() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for (length, terms) in (0..90).map(|length| (length, 3)).chain([(64, 64), (700, 40), (20_000, 2)]) {
            for is_extreme in [false, true] {
                let mut factor = |length| {
                    let mut words = Vec::from_iter((0..length).map(|_| if is_extreme { !0 } else { random.random() }));
                    words.last_mut().into_iter().for_each(|top| *top >>= u32::from(is_extreme));
                    words
                };
                let factors = [factor(length), factor(length), factor(length / 3 + 1)];
                let sums = [vec![[0, 1]; terms], vec![[0, 2], [2, 2], [1, 1]], vec![]];
                let product = |pair: &[usize; 2]| integer(&factors[pair[0]]) * integer(&factors[pair[1]]);
                let expected = sums.each_ref().map(|pairs| pairs.iter().map(product).sum::<BigInt>());
                for found in Level::available().filter_map(|level| at_level(level, &factors, &sums)) {
                    assert!(found.iter().map(|words| integer(words)).eq(expected.clone()), "{length} words");
                }
            }
        }
    }
}
