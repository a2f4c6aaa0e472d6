//! Matrix recurrences: vectors times a long product of values of a polynomial matrix, by finite differences.

mod blocks;
mod strips;

use crate::lanes;
use crate::ring::Fixed;
use crate::simd::Level;
use crate::{Arithmetic, Matrix};
use blocks::InBlocks;
pub use blocks::Shape;

/// The recurrence v_(k+1) = v_k M(k) on some row vectors, for a square polynomial matrix M.
pub struct MatrixRecurrence<'a, E> {
    /// The length of a vector, which is not 0.
    size: usize,
    /// The v_0, end to end.
    vectors: &'a [E],
    /// M(0), ΔM(0), …, up to its degree, each by rows.
    differences: &'a [&'a [E]],
    /// By how much each further factor raises the degree of a product of values, at most.
    growth: usize,
    steps: u64,
}

impl<E> MatrixRecurrence<'_, E> {
    /// The number of vectors.
    fn count(&self) -> usize {
        self.vectors.len() / self.size
    }

    fn shape(&self) -> Shape {
        let (size, vectors, degree) = (self.size as f64, self.count() as f64, self.differences.len() - 1);
        Shape { size, vectors, steps: self.steps, degree, growth: self.growth.min(degree) }
    }
}

/// [`Ring::apply_differences`](crate::Ring::apply_differences), by a routine that gives the last vectors end to end.
pub fn apply<E: Clone>(
    vectors: &Matrix<E>,
    differences: &[Matrix<E>],
    growth: usize,
    steps: u64,
    routine: impl FnOnce(&MatrixRecurrence<E>) -> Vec<E>,
) -> Matrix<E> {
    let size = vectors.columns();
    let is_square = |m: &Matrix<E>| (m.rows(), m.columns()) == (size, size);
    assert!(
        !differences.is_empty() && differences.iter().all(is_square),
        "the values are square, and of the vectors' size"
    );
    if vectors.entries().is_empty() {
        return vectors.clone();
    }
    let differences = &differences.iter().map(Matrix::entries).collect::<Vec<_>>();
    let last = routine(&MatrixRecurrence { size, vectors: vectors.entries(), differences, growth, steps });
    Matrix::from_entries(vectors.rows(), size, last)
}

/// Turns the values of some polynomials at 0, 1, … into their differences at 0, of the orders 0, 1, ….
pub fn take_differences<R: Arithmetic, T>(ring: &R, values: &mut [T], entries: impl Fn(&mut T) -> &mut [R::Element]) {
    for order in 1..values.len() {
        for k in (order..values.len()).rev() {
            let (lower, upper) = values.split_at_mut(k);
            entries(&mut upper[0]).iter_mut().zip(entries(&mut lower[k - 1])).for_each(|(x, y)| *x = ring.sub(x, y));
        }
    }
}

/// The routine for every ring and processor. It skips what is zero at either end of a column.
pub fn portable<R: Arithmetic>(ring: &R, recurrence: &MatrixRecurrence<R::Element>) -> Vec<R::Element> {
    let size = recurrence.size;
    // M(0), ΔM(0), Δ²M(0), …, transposed.
    let transpose = |m: &&[R::Element]| Matrix::from_fn(size, size, |j, i| m[i * size + j].clone());
    let mut differences: Vec<_> = recurrence.differences.iter().map(transpose).collect();
    // For each order and column, the span of the entries that are ever nonzero.
    let spans: Vec<Vec<_>> = (0..differences.len())
        .map(|order| {
            let span = |j| {
                let live = |&i: &usize| differences[order..].iter().any(|m| !ring.is_zero(&m[(j, i)]));
                (0..size).find(live).unwrap_or(0)..(0..size).rfind(live).map_or(0, |i| i + 1)
            };
            (0..size).map(span).collect()
        })
        .collect();
    let (mut vectors, mut next) = (recurrence.vectors.to_vec(), recurrence.vectors.to_vec());
    for _ in 0..recurrence.steps {
        for (vector, next) in vectors.chunks_exact(size).zip(next.chunks_exact_mut(size)) {
            for (j, (x, span)) in next.iter_mut().zip(&spans[0]).enumerate() {
                *x = ring.dot(vector[span.clone()].iter().zip(&differences[0].row(j)[span.clone()]));
            }
        }
        std::mem::swap(&mut vectors, &mut next);
        for order in 1..differences.len() {
            let (lower, upper) = differences.split_at_mut(order);
            for (j, span) in spans[order].iter().enumerate() {
                let pairs = lower[order - 1].row_mut(j)[span.clone()].iter_mut().zip(&upper[0].row(j)[span.clone()]);
                pairs.for_each(|(x, y)| *x = ring.add(x, y));
            }
        }
    }
    vectors
}

/// The routine in vector instructions, if one takes this modulus.
pub fn vectorized<F: Fixed>(
    level: Level,
    ring: &F,
    recurrence: &MatrixRecurrence<F::Element>,
) -> Option<Vec<F::Element>> {
    lanes::in_lanes(level, ring, recurrence.size, InBlocks { ring, recurrence, doublings: None })
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Field;
    use crate::ring::{Montgomery, Stored, Wide, largest_stored, random_stored};

    /// Random entries with holes, and then those of the largest size with and without a sign, which test the bounds.
    /// Each shape is a number of vectors, their size and the degree. Gives the number of comparisons.
    fn agrees_with_portable<F: Fixed>(ring: &F, shapes: &[(usize, usize, usize)], steps: u64) -> usize {
        let (modulus, mut rng, mut runs) = (ring.modulus(), ChaCha8Rng::seed_from_u64(ring.precision()), 0);
        let half = Stored::from_words(|k| modulus.bits_from(64 * k + 1));
        for &(count, size, degree) in shapes {
            let steps = if size < 10 { 8 * 17 + 3 } else { steps };
            for extreme in [None, Some(half), Some(largest_stored(ring))] {
                let mut entry = |i: usize, j: usize| match extreme {
                    None if j > i + 3 || i % 5 == 4 => ring.zero(),
                    _ => extreme.unwrap_or_else(|| random_stored(ring, &mut rng)),
                };
                let vectors = Matrix::from_fn(count, size, |_, _| entry(0, 0));
                let values: Vec<_> = (0..=degree).map(|_| Matrix::from_fn(size, size, &mut entry)).collect();
                let values = &values.iter().map(Matrix::entries).collect::<Vec<_>>();
                let recurrence =
                    MatrixRecurrence { size, vectors: vectors.entries(), differences: values, growth: degree, steps };
                let expected = portable(ring, &recurrence);
                // Long blocks of large matrices would be most of the time of this test.
                let doublings = [0, if size < 10 { 3 } else { u32::from(size < 20) }];
                for (level, doublings) in Level::available().flat_map(|level| doublings.map(|k| (level, Some(k)))) {
                    let work = InBlocks { ring, recurrence: &recurrence, doublings };
                    if let Some(found) = lanes::in_lanes(level, ring, size, work) {
                        assert!(found == expected, "{level:?}, modulus {modulus:?}, {count} vectors of size {size}");
                        runs += 1;
                    }
                }
            }
        }
        runs
    }

    /// The field of the largest prime below 2^bits.
    fn field_below(bits: f64) -> Field {
        Field::new((3..=bits.exp2() as u64).rev().find(|&p| flint_safe::primes::is_prime(p)).unwrap(), 1).unwrap()
    }

    fn has_digits() -> bool {
        Level::available().any(|level| level.name() == "ifma")
    }

    #[test]
    fn every_width_of_modulus() {
        let shapes = [(1, 1, 0), (2, 4, 1), (3, 9, 4), (5, 16, 2), (15, 25, 3), (1, 70, 1)];
        let mut runs = 0;
        for half_bits in 4..=124 {
            let field = field_below(f64::from(half_bits) / 2.0);
            runs += agrees_with_portable(&Montgomery::<u64>::new(field.clone(), 1), &shapes, 9);
            if half_bits >= 63 {
                runs += agrees_with_portable(&Montgomery::<u128>::new(field, 2), &shapes, 9);
            }
        }
        assert_eq!(runs > 0, Level::available().count() > 1);
    }

    /// Moduli just below and just above each number of words and of digits.
    #[test]
    fn wide_moduli() {
        let shapes = [(1, 1, 0), (2, 4, 1), (3, 9, 4), (5, 17, 2)];
        for bits in (127..=511u32).filter(|bits| (bits + 1) % 64 < 2 || bits % 52 < 2) {
            let digits = bits.div_ceil(40);
            let ring = Wide::new(field_below(f64::from(bits) / f64::from(digits)), digits.into());
            assert_eq!(agrees_with_portable(&ring, &shapes, 5) > 0, has_digits());
        }
    }

    #[test]
    fn sums_longer_than_a_lane_holds() {
        let runs = [
            agrees_with_portable(&Montgomery::<u128>::new(field_below(52.0), 2), &[(2, 1100, 0)], 1),
            agrees_with_portable(&Wide::new(field_below(52.0), 3), &[(2, 350, 0)], 1),
            agrees_with_portable(&Wide::new(field_below(52.0), 8), &[(1, 130, 0)], 1),
            agrees_with_portable(&Wide::new(field_below(51.0), 10), &[(1, 110, 0)], 1),
        ];
        assert!(runs.iter().all(|&runs| (runs > 0) == has_digits()));
    }
}
