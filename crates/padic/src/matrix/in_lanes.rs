//! Products of matrices in vector instructions: each row of the product is a combination of the rows of the right factor.

use crate::lanes::{self, InLanes, LaneCosts, Lanes};
use crate::ring::{Fixed, Stored};
use crate::simd::{Level, MOST_LANES};

/// Whether a product with so many entries on the left and columns on the right is worth its set-up, for residues of so
/// many bytes (`cargo bench --bench arithmetic -- matrices`).
#[inline]
pub fn pays(entries: usize, columns: usize, bytes: usize) -> bool {
    columns >= 6 && entries * columns >= if bytes > size_of::<u64>() { 200 } else { 1500 }
}

/// The product by rows, if there are vector instructions for the ring. The left factor is stored by rows and is not
/// empty. The rows of the right one hold numbers below the modulus, and count as filled up to `columns` with zeros.
pub fn product<F: Fixed, E: Stored>(
    level: Level,
    ring: &F,
    left: &[F::Element],
    right: &[&[E]],
    columns: usize,
) -> Option<Vec<F::Element>> {
    lanes::in_lanes(level, ring, right.len(), Product { ring, left, right, columns })
}

struct Product<'a, F: Fixed, E> {
    ring: &'a F,
    left: &'a [F::Element],
    right: &'a [&'a [E]],
    columns: usize,
}

impl<F: Fixed, E: Stored> InLanes for Product<'_, F, E> {
    type Output = Vec<F::Element>;

    fn run<K: Lanes>(self, lanes: K, _: LaneCosts) -> Self::Output {
        let Self { ring, left, right, columns } = self;
        // The product with the correction is itself one more to be corrected.
        let correction = [lanes::correction(ring, K::RADIX_BITS, 2); MOST_LANES];
        let mut product = vec![ring.zero(); left.len() / right.len() * columns];
        lanes.enable(
            #[inline(always)]
            || {
                let correction = lanes.pack(&correction);
                let mut buffer = vec![correction; left.len().div_ceil(K::WIDTH) + right.len()];
                let (strip, weights) = buffer.split_at_mut(right.len());
                for (piece, entries) in weights.iter_mut().zip(left.chunks(K::WIDTH)) {
                    *piece = lanes.mul(lanes.pack(entries), correction);
                }
                for column in (0..columns).step_by(K::WIDTH) {
                    for (piece, row) in strip.iter_mut().zip(right) {
                        *piece = lanes.pack(&row[column.min(row.len())..]);
                    }
                    // Several rows at a time, or each product would wait for the one before.
                    let (mut first, count) = (0, left.len() / right.len());
                    while first < count {
                        let (rows, place) = (&mut product[first * columns..], first * right.len());
                        first += match count - first {
                            4.. if const { K::TILE >= 8 } => {
                                combine::<K, _, 4>(lanes, (weights, place), strip, rows, column, columns)
                            }
                            2.. if const { K::TILE >= 4 } => {
                                combine::<K, _, 2>(lanes, (weights, place), strip, rows, column, columns)
                            }
                            _ => combine::<K, _, 1>(lanes, (weights, place), strip, rows, column, columns),
                        };
                    }
                }
            },
        );
        product
    }
}

/// Writes the strip from a column on of the first `N` rows, whose weights start at a place. Gives `N`.
#[inline(always)]
fn combine<K: Lanes, E: Stored, const N: usize>(
    lanes: K,
    (weights, first): (&[K::Vector], usize),
    strip: &[K::Vector],
    rows: &mut [E],
    column: usize,
    columns: usize,
) -> usize {
    let (mut totals, mut place) = ([strip[0]; N], first);
    for (part, pieces) in strip.chunks(lanes.capacity()).enumerate() {
        let mut sums = [lanes.empty_sum(); N];
        for &piece in pieces {
            for (i, sum) in sums.iter_mut().enumerate() {
                let place = place + i * strip.len();
                lanes.add_product(sum, lanes.broadcast(&weights[place / K::WIDTH], place % K::WIDTH), piece);
            }
            place += 1;
        }
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total = if part == 0 { lanes.settle(sum) } else { lanes.add(*total, lanes.settle(sum)) };
        }
    }
    for (total, row) in totals.into_iter().zip(rows.chunks_exact_mut(columns)) {
        lanes.unpack(total, &mut row[column..]);
    }
    N
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::ring::{Montgomery, Wide, largest_stored, random_stored};
    use crate::{Field, Matrix, matrix};

    /// Random entries, and then the largest, which test the bounds. Gives the number of comparisons.
    fn agrees_with_sums<F: Fixed>(ring: &F) -> usize {
        let (mut rng, mut runs) = (ChaCha8Rng::seed_from_u64(ring.precision()), 0);
        for ([rows, inner, columns], extreme) in [([1, 1, 1], false), ([7, 11, 21], false), ([2, 600, 9], true)] {
            let mut entry = || if extreme { largest_stored(ring) } else { random_stored(ring, &mut rng) };
            let length = |i: usize| if i % 7 == 3 { i % columns } else { columns };
            let left = Matrix::from_fn(rows, inner, |_, _| entry());
            let right = Matrix::from_fn(inner, columns, |i, j| if j < length(i) { entry() } else { ring.zero() });
            let expected = matrix::classical_product(ring, &left, &right);
            let right: Vec<_> = (0..inner).map(|i| &right.row(i)[..length(i)]).collect();
            for found in Level::available().filter_map(|level| product(level, ring, left.entries(), &right, columns)) {
                assert!(found == expected.entries(), "modulus {:?}, {inner} terms", ring.modulus());
                runs += 1;
            }
        }
        runs
    }

    #[test]
    fn every_width_of_modulus() {
        let (field, mut runs) = (Field::new(3, 1).unwrap(), 0);
        (1..=39).for_each(|digits| runs += agrees_with_sums(&Montgomery::<u64>::new(field.clone(), digits)));
        (40..=80).for_each(|digits| runs += agrees_with_sums(&Montgomery::<u128>::new(field.clone(), digits)));
        (81..=322).for_each(|digits| runs += agrees_with_sums(&Wide::new(field.clone(), digits)));
        assert_eq!(runs > 0, Level::available().count() > 1);
    }
}
