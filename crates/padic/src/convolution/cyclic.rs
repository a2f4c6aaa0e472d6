//! Products modulo X^n − 1: transforms modulo a few primes, and the Chinese remainder theorem in its explicit form.

use std::ops::Range;

use super::pages;
use super::primes::{self, BITS, COFACTOR_INVERSES, COUNT, PRIMES};
use super::transform::Transform;
use crate::ring::{Limb, Montgomery};
use crate::simd::{InDoubles, Simd, UNIT_ULP};
use crate::{Arithmetic, Scalars};

/// Some coefficients of the products of one polynomial with several others. None has more than `size` coefficients.
pub struct Cyclic<'a, L> {
    pub ring: &'a Montgomery<L>,
    /// The factors that vary, end to end. Each has `length` coefficients, but the last may have fewer.
    pub factors: &'a [L],
    pub length: usize,
    pub shared: &'a [L],
    /// n, a power of two from 16 to 2^30.
    pub size: usize,
    pub wanted: Range<usize>,
}

impl<L: Limb> InDoubles for Cyclic<'_, L> {
    /// The wanted coefficients of each product, end to end.
    type Output = Vec<L>;

    fn run<S: Simd>(self, simd: S) -> Vec<L> {
        let count = primes::needed(self.ring.modulus().into() as f64, self.length.min(self.shared.len()) as f64);
        let (products, vectors) = (self.factors.len().div_ceil(self.length), self.size / S::LANES);
        // A single product needs the image of the shared factor for one prime at a time.
        let images = if products == 1 { 1 } else { count };
        let mut buffer = pages::reserve((count + images) * vectors);
        buffer.resize((count + images) * vectors, simd.splat(0.0));
        let (rows, images) = buffer.split_at_mut(count * vectors);
        let cofactors = self.cofactors(count);
        let mut coefficients = pages::reserve(products * self.wanted.len());
        for (number, factor) in self.factors.chunks(self.length).enumerate() {
            for (prime, row) in rows.chunks_exact_mut(vectors).enumerate() {
                let image = &mut images[if products == 1 { 0 } else { prime * vectors }..][..vectors];
                simd.enable(
                    #[inline(always)]
                    || {
                        let transform = Transform::new(simd, prime, self.size);
                        evaluate(&transform, factor, row);
                        if number == 0 {
                            match factor == self.shared {
                                true => image.copy_from_slice(row),
                                false => evaluate(&transform, self.shared, image),
                            }
                            // −(p − 1)/n is the inverse of n.
                            let inverse = simd.splat(-((PRIMES[prime] / self.size as u64) as f64));
                            let scale =
                                transform.reduced_product(inverse, simd.splat(COFACTOR_INVERSES[count - 1][prime]));
                            for y in image.iter_mut() {
                                *y = transform.reduced_product(*y, scale);
                            }
                        }
                        for (x, y) in row.iter_mut().zip(image) {
                            *x = transform.residues.mul(*x, *y);
                        }
                        transform.backward(row);
                    },
                );
            }
            let combine = [
                Self::combine::<1>,
                Self::combine::<2>,
                Self::combine::<3>,
                Self::combine::<4>,
                Self::combine::<5>,
                Self::combine::<6>,
            ];
            combine[count - 1](&self, S::flatten(rows), &cofactors, &mut coefficients);
        }
        coefficients
    }
}

/// The transform of a polynomial.
#[inline(always)]
fn evaluate<S: Simd, L: Limb>(transform: &Transform<S>, coefficients: &[L], values: &mut [S::Vector]) {
    let (residues, simd) = (transform.residues, transform.residues.simd);
    let radix = residues.reduce(simd.splat(2f64.powi(64)));
    let (used, padding) = values.split_at_mut(coefficients.len().div_ceil(S::LANES));
    for (value, limbs) in used.iter_mut().zip(coefficients.chunks(S::LANES)) {
        let [low, high] = simd.load_padded(limbs);
        *value = residues.of_words(low);
        if size_of::<L>() > size_of::<u64>() {
            *value = simd.add(*value, residues.mul(residues.of_words(high), radix));
        }
    }
    for value in padding {
        *value = simd.splat(0.0);
    }
    transform.forward(values);
}

impl<L: Limb> Cyclic<'_, L> {
    /// M/p_i for each prime, and then −M, where M is their product. They are plain residues, so that settling a sum of
    /// their multiples takes out the one factor R that a product of two stored forms has too many.
    fn cofactors(&self, count: usize) -> [L; COUNT + 1] {
        let ring = self.ring;
        let mut cofactors = [L::one(); COUNT + 1];
        for (i, &prime) in PRIMES[..count].iter().enumerate() {
            let prime = ring.word(prime);
            let others = cofactors[..=count].iter_mut().enumerate().filter(|&(j, _)| j != i);
            others.for_each(|(_, cofactor)| *cofactor = ring.mul(cofactor, &prime));
        }
        cofactors[count] = ring.neg(&cofactors[count]);
        cofactors
    }

    /// The rows hold y_i ≡ c/(M/p_i) modulo p_i. So c = Σ y_i M/p_i − t M, where Σ y_i/p_i = t + c/M. With y_i below
    /// 3.5 p_i, dividing by 2^49 in place of p_i loses less than 1/32, and c/M is below 0.9.
    fn combine<const K: usize>(&self, rows: &[f64], cofactors: &[L; COUNT + 1], coefficients: &mut Vec<L>) {
        let rows: [&[f64]; K] = std::array::from_fn(|i| &rows[i * self.size..][..self.size]);
        let (ring, cofactors, mask) = (self.ring, *cofactors, self.size - 1);
        coefficients.extend(self.wanted.clone().map(|k| {
            let (mut sum, mut total) = (Default::default(), 1u64 << (BITS - 5));
            for i in 0..K {
                let shifted = rows[i][k.wrapping_neg() & mask] + (UNIT_ULP + 2.0 * PRIMES[i] as f64);
                let y = shifted.to_bits() - UNIT_ULP.to_bits();
                ring.add_product(&mut sum, &cofactors[i], &L::truncate(y.into()));
                total += y;
            }
            ring.add_product(&mut sum, &cofactors[K], &L::truncate((total >> BITS).into()));
            ring.settle_small(sum)
        }));
    }
}
