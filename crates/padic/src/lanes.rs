//! Vectors times a long product of values of a polynomial matrix, by finite differences.

#[cfg(target_arch = "x86_64")]
mod digits;
mod doubles;
mod kernel;

use crate::ring::{Limb, Montgomery};
use crate::simd::Level;
use crate::{Arithmetic, Matrix};

/// The work of [`Ring::apply_pencil`](crate::Ring::apply_pencil).
pub struct Job<'a, E> {
    vectors: &'a Matrix<E>,
    /// M(0), M(1), ….
    values: &'a [Matrix<E>],
    steps: u64,
}

impl<'a, E> Job<'a, E> {
    pub fn new(vectors: &'a Matrix<E>, values: &'a [Matrix<E>], steps: u64) -> Self {
        let size = vectors.columns();
        let is_square = |m: &Matrix<E>| (m.rows(), m.columns()) == (size, size);
        assert!(!values.is_empty() && values.iter().all(is_square), "a pencil has square values, of the vectors' size");
        Self { vectors, values, steps }
    }
}

/// The kernel for every ring and processor. It skips what is zero at either end of a column.
pub fn portable<R: Arithmetic>(ring: &R, job: &Job<R::Element>) -> Matrix<R::Element> {
    let size = job.vectors.columns();
    // M(0), ΔM(0), Δ²M(0), …, transposed.
    let mut differences: Vec<_> = job.values.iter().map(Matrix::transpose).collect();
    for order in 1..differences.len() {
        for k in (order..differences.len()).rev() {
            let (lower, upper) = differences.split_at_mut(k);
            let pairs = upper[0].entries_mut().iter_mut().zip(lower[k - 1].entries());
            pairs.for_each(|(x, y)| *x = ring.sub(x, y));
        }
    }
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
    let (mut vectors, mut next) = (job.vectors.clone(), job.vectors.clone());
    for _ in 0..job.steps {
        for i in 0..vectors.rows() {
            let vector = vectors.row(i);
            for (j, (x, span)) in next.row_mut(i).iter_mut().zip(&spans[0]).enumerate() {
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

/// The kernel in vector instructions, if one takes this modulus.
pub fn vectorized<L: Limb>(level: Level, ring: &Montgomery<L>, job: &Job<L>) -> Option<Matrix<L>> {
    let (modulus, size) = (ring.modulus().into(), job.vectors.columns());
    if job.vectors.entries().is_empty() || modulus % 2 == 0 {
        return None;
    }
    match (Method::of(level, modulus as f64, size)?, level) {
        (Method::Doubles { split }, _) => level.in_doubles(doubles::Walk { ring, job, split }),
        #[cfg(target_arch = "x86_64")]
        (Method::Digits, Level::Ifma(simd)) => Some(digits::walk(simd, ring, job)),
        (Method::Digits, _) => None,
    }
}

/// How a lane holds a residue.
#[derive(Clone, Copy)]
enum Method {
    /// In a double. A sum of products takes one, or if it is split, two.
    Doubles { split: bool },
    /// In one or two digits of 52 bits.
    Digits,
}

impl Method {
    fn of(level: Level, modulus: f64, size: usize) -> Option<Self> {
        let holds = |split, terms: usize| doubles::capacity(modulus, split) >= terms.min(size);
        match level {
            Level::Portable => None,
            _ if holds(false, 12) => Some(Self::Doubles { split: false }),
            #[cfg(target_arch = "x86_64")]
            Level::Ifma(_) => (modulus < digits::MODULUS_LIMIT).then_some(Self::Digits),
            _ => holds(true, 4).then_some(Self::Doubles { split: true }),
        }
    }
}

/// What the vector kernel takes, in nanoseconds for each operation on a whole vector.
#[derive(Clone, Copy, Debug)]
pub struct LaneCosts {
    pub lanes: f64,
    pub product: f64,
    pub reduction: f64,
    pub addition: f64,
    /// The least time of a step, which waits for the one before.
    pub latency: f64,
}

/// The costs of the vector kernel, if it takes a modulus of so many bits.
pub fn costs(bits: f64, size: usize) -> Option<LaneCosts> {
    let level = Level::chosen();
    let [product, reduction, addition, latency] = match Method::of(level, bits.exp2(), size)? {
        Method::Doubles { split: false } => [0.33, 2.0, 1.5, 10.0],
        Method::Doubles { split: true } => [0.75, 3.5, 1.5, 15.0],
        Method::Digits if bits < 52.0 => [0.62, 2.5, 1.5, 12.0],
        Method::Digits => [2.7, 12.0, 2.0, 20.0],
    };
    Some(LaneCosts { lanes: level.lanes() as f64, product, reduction, addition, latency })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Field;

    /// Random entries with holes, and then those of the largest size with and without a sign, which test the bounds.
    fn agrees_with_portable<L: Limb>(p: u64, digits: u64) -> usize {
        let ring = Montgomery::<L>::new(Field::new(p, 1).unwrap(), digits);
        let (modulus, mut rng, mut runs) = (ring.modulus().into(), ChaCha8Rng::seed_from_u64(p), 0);
        for (count, size, degree) in [(1, 1, 0), (2, 4, 1), (3, 9, 4), (5, 16, 2), (15, 25, 3), (1, 70, 1)] {
            for extreme in [None, Some(modulus / 2), Some(modulus - 1)] {
                let mut entry = |i: usize, j: usize| match extreme {
                    None if j > i + 3 || i % 5 == 4 => L::zero(),
                    _ => L::truncate(extreme.unwrap_or(rng.random_range(0..modulus))),
                };
                let vectors = Matrix::from_fn(count, size, |_, _| entry(0, 0));
                let values: Vec<_> = (0..=degree).map(|_| Matrix::from_fn(size, size, &mut entry)).collect();
                let job = Job::new(&vectors, &values, 9);
                let expected = portable(&ring, &job);
                for level in Level::available() {
                    if let Some(found) = vectorized(level, &ring, &job) {
                        assert!(found == expected, "{level:?}, {p}^{digits}, {count} vectors of size {size}");
                        runs += 1;
                    }
                }
            }
        }
        runs
    }

    #[test]
    fn every_width_of_modulus() {
        let below = |n: u64| (3..=n).rev().find(|&p| flint_safe::primes::is_prime(p)).unwrap();
        let mut runs = 0;
        for half_bits in 4..=124 {
            let p = below((f64::from(half_bits) / 2.0).exp2() as u64);
            runs += agrees_with_portable::<u64>(p, 1);
            if half_bits >= 63 {
                runs += agrees_with_portable::<u128>(p, 2);
            }
        }
        assert_eq!(runs > 0, Level::available().count() > 1);
    }

    #[test]
    fn sums_longer_than_a_lane_holds() {
        let ring = Montgomery::<u128>::new(Field::new(3, 1).unwrap(), 65);
        let largest = |_, _| ring.modulus() - 1;
        let (vectors, values) = (Matrix::from_fn(2, 1100, largest), [Matrix::from_fn(1100, 1100, largest)]);
        let job = Job::new(&vectors, &values, 1);
        assert!(vectorized(Level::chosen(), &ring, &job).is_none_or(|found| found == portable(&ring, &job)));
    }
}
