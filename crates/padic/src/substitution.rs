//! A sparse triangular map, applied in place to the rows of a wide matrix.

use crate::lanes::{self, InLanes, LaneCosts, Lanes};
use crate::ring::Fixed;
use crate::simd::{Level, MOST_LANES};
use crate::{Arithmetic, Matrix};

/// For k = 0, 1, … in turn, row k gains multiples of some rows before it.
pub struct Substitution<E> {
    /// Where the terms of each row start, and where those of the last end.
    starts: Vec<usize>,
    sources: Vec<u32>,
    weights: Vec<E>,
}

/// Is shown the target, the source and the weight of each term.
type Show<'a, E> = dyn FnMut(usize, usize, &E) + 'a;

impl<E: Clone> Substitution<E> {
    /// For so many rows, below 2^32. `terms` is called twice, and shows each target with a source and a weight.
    pub fn new(rows: usize, zero: E, terms: &dyn Fn(&mut Show<E>)) -> Self {
        assert!(u32::try_from(rows).is_ok(), "there are fewer than 2^32 rows");
        let mut starts = vec![0; rows + 2];
        terms(&mut |target, _, _| starts[target + 2] += 1);
        (1..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
        let (mut sources, mut weights) = (vec![0; starts[rows + 1]], vec![zero; starts[rows + 1]]);
        terms(&mut |target, source, weight| {
            assert!(source < target, "a row gains only from those before it");
            let place = &mut starts[target + 1];
            (sources[*place], weights[*place]) = (source as u32, weight.clone());
            *place += 1;
        });
        starts.pop();
        Self { starts, sources, weights }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    fn terms(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }
}

/// The routine for every ring and processor. It skips the rows that are zero.
pub fn portable<R: Arithmetic>(ring: &R, map: &Substitution<R::Element>, rows: &mut Matrix<R::Element>) {
    let (mut is_live, mut sums) = (vec![false; map.rows()], vec![R::Sum::default(); rows.columns()]);
    for k in 0..map.rows() {
        let mut has_gained = false;
        for term in map.terms(k).filter(|&term| is_live[map.sources[term] as usize]) {
            ring.add_multiple(&mut sums, &map.weights[term], rows.row(map.sources[term] as usize));
            has_gained = true;
        }
        for (x, sum) in rows.row_mut(k).iter_mut().zip(&mut sums).filter(|_| has_gained) {
            *x = ring.add(x, &ring.settle(std::mem::take(sum)));
        }
        is_live[k] = rows.row(k).iter().any(|x| !ring.is_zero(x));
    }
}

/// The routine in vector instructions, if one takes this modulus and the rows fill a vector.
pub fn vectorized<F: Fixed>(
    level: Level,
    ring: &F,
    map: &Substitution<F::Element>,
    rows: &mut Matrix<F::Element>,
) -> bool {
    let longest = (0..map.rows()).map(|k| map.terms(k).len()).max().unwrap_or(0);
    rows.columns() >= MOST_LANES && lanes::in_lanes(level, ring, longest.max(1), InStrips { ring, map, rows }).is_some()
}

/// The whole map on a few columns at a time, so that they stay in the cache.
struct InStrips<'a, F: Fixed> {
    ring: &'a F,
    map: &'a Substitution<F::Element>,
    rows: &'a mut Matrix<F::Element>,
}

impl<F: Fixed> InLanes for InStrips<'_, F> {
    type Output = ();

    fn run<K: Lanes>(self, lanes: K, _: LaneCosts) {
        lanes.enable(
            #[inline(always)]
            || if const { K::TILE >= 4 } { self.in_strips::<K, 4>(lanes) } else { self.in_strips::<K, 1>(lanes) },
        )
    }
}

impl<F: Fixed> InStrips<'_, F> {
    /// A strip is `N` vectors wide.
    #[inline(always)]
    fn in_strips<K: Lanes, const N: usize>(self, lanes: K) {
        let (Self { ring, map, rows }, zero) = (self, lanes.pack::<u64>(&[]));
        // The product with the correction is itself one more to be corrected.
        let correction = lanes.pack(&[lanes::correction(ring, K::RADIX_BITS, 2); MOST_LANES]);
        let mut weights = Vec::with_capacity(map.weights.len().div_ceil(K::WIDTH));
        for entries in map.weights.chunks(K::WIDTH) {
            weights.push(lanes.mul(lanes.pack(entries), correction));
        }
        let (mut strip, mut is_live) = (vec![[zero; N]; map.rows()], vec![false; map.rows()]);
        for first in (0..rows.columns()).step_by(N * K::WIDTH) {
            for k in 0..map.rows() {
                let (row, mut values) = (&mut rows.row_mut(k)[first..], [zero; N]);
                for (value, entries) in values.iter_mut().zip(row.chunks(K::WIDTH)) {
                    *value = lanes.pack(entries);
                }
                let (terms, mut has_gained) = (map.terms(k), false);
                for start in terms.clone().step_by(lanes.capacity()) {
                    let mut sums = [lanes.empty_sum(); N];
                    for term in start..terms.end.min(start + lanes.capacity()) {
                        let source = map.sources[term] as usize;
                        if is_live[source] {
                            let weight = lanes.broadcast(&weights[term / K::WIDTH], term % K::WIDTH);
                            for (sum, &x) in sums.iter_mut().zip(&strip[source]) {
                                lanes.add_product(sum, weight, x);
                            }
                            has_gained = true;
                        }
                    }
                    for (value, sum) in values.iter_mut().zip(sums) {
                        *value = lanes.add(*value, lanes.settle(sum));
                    }
                }
                (strip[k], is_live[k]) = (values, false);
                for (&value, entries) in values.iter().zip(row.chunks_mut(K::WIDTH)) {
                    is_live[k] |= !lanes.is_zero(value);
                    if has_gained {
                        lanes.unpack(value, entries);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Field;
    use crate::ring::{Montgomery, Wide, largest_stored, random_stored};

    /// Random entries, and then the largest, which test the bounds. The last row has more terms than a sum holds.
    fn agrees_with_single_terms<F: Fixed>(ring: &F) {
        let (mut rng, size) = (ChaCha8Rng::seed_from_u64(ring.precision()), 600);
        for extreme in [false, true] {
            let mut entry = || if extreme { largest_stored(ring) } else { random_stored(ring, &mut rng) };
            let pairs = (20..size).map(|k| (k, k % 19)).chain((0..size - 1).map(|source| (size - 1, source)));
            let terms = Vec::from_iter(pairs.map(|(target, source)| (target, source, entry())));
            let given = Matrix::from_fn(size, 37, |i, _| if i % 3 == 0 { ring.zero() } else { entry() });
            let mut expected = given.clone();
            for (target, source, weight) in &terms {
                for j in 0..given.columns() {
                    expected[(*target, j)] =
                        ring.add(&expected[(*target, j)], &ring.mul(weight, &expected[(*source, j)]));
                }
            }
            let map = Substitution::new(size, ring.zero(), &|show| terms.iter().for_each(|(k, i, x)| show(*k, *i, x)));
            for level in Level::available() {
                let mut found = given.clone();
                if !vectorized(level, ring, &map, &mut found) {
                    portable(ring, &map, &mut found);
                }
                assert!(found == expected, "{level:?}, modulus {:?}", ring.modulus());
            }
        }
    }

    #[test]
    fn every_width_of_modulus() {
        let field = Field::new(3, 1).unwrap();
        (1..=39).for_each(|digits| agrees_with_single_terms(&Montgomery::<u64>::new(field.clone(), digits)));
        (40..=80)
            .step_by(5)
            .for_each(|digits| agrees_with_single_terms(&Montgomery::<u128>::new(field.clone(), digits)));
        (82..=322).step_by(16).for_each(|digits| agrees_with_single_terms(&Wide::new(field.clone(), digits)));
    }
}
