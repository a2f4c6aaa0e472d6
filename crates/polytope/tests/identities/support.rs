//! Random inputs, standard polytopes, and brute force.

use itertools::Itertools;
use polytope::{Coset, Polytope, lattice};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Points = Vec<Vec<i64>>;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip_eq(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>().try_into().unwrap()
}

pub fn lifted(degree: i64, point: &[i64]) -> Vec<i64> {
    [&[degree], point].concat()
}

pub fn random_points(rng: &mut impl Rng, n: usize, count: usize, radius: i64) -> Points {
    (0..count).map(|_| (0..n).map(|_| rng.random_range(-radius..=radius)).collect_vec()).unique().collect()
}

/// Small polytopes of full dimension, from 0 to 4.
pub fn samples(seed: u64, count: usize) -> impl Iterator<Item = Polytope> {
    let mut rng = seeded(seed);
    let sample = move |i: usize| {
        let n = i % 5;
        let count = n + rng.random_range(1..=7);
        let radius = rng.random_range(1..=[1, 6, 4, 2, 2][n]);
        let points = random_points(&mut rng, n, count, radius);
        let rank = lattice::rank(&points.iter().map(|x| lifted(1, x)).collect_vec()).unwrap();
        (rank == n + 1).then(|| Polytope::new(&points).unwrap())
    };
    (0..).filter_map(sample).take(count)
}

pub fn random_coset(rng: &mut impl Rng, polytope: &Polytope) -> Coset {
    // A combination of few points lies in the span of a face, which is the delicate case.
    let mut numerators = vec![0; polytope.dimension() + 1];
    for _ in 0..rng.random_range(0..4) {
        let point = lifted(1, &polytope.points()[rng.random_range(0..polytope.points().len())]);
        let weight = rng.random_range(-3..=3);
        numerators.iter_mut().zip(point).for_each(|(a, x)| *a += weight * x);
    }
    if rng.random_bool(0.4) {
        numerators.iter_mut().for_each(|a| *a += rng.random_range(0..3));
    }
    Coset::new(numerators, rng.random_range(1..=6)).unwrap()
}

/// A random element of the affine group of Z^size, applied to points that are padded with zeros.
pub struct Skew {
    rows: Points,
    shift: Vec<i64>,
}

impl Skew {
    pub fn new(rng: &mut impl Rng, size: usize, magnitude: i64) -> Self {
        let mut rows = (0..size).map(|i| unit(size, i, 1)).collect_vec();
        while size > 1 && rows.iter().flatten().all(|a| a.abs() < magnitude) {
            let (i, q) = (rng.random_range(0..size), rng.random_range(-2..=2));
            let source = rows[(i + rng.random_range(1..size)) % size].clone();
            rows[i].iter_mut().zip(source).for_each(|(a, b)| *a += q * b);
        }
        Self { rows, shift: random_points(rng, size, 1, magnitude).remove(0) }
    }

    /// The image of the point (degree, x) of a cone, without its degree.
    pub fn apply(&self, degree: i64, x: &[i64]) -> Vec<i64> {
        self.rows.iter().zip(&self.shift).map(|(row, shift)| dot(&row[..x.len()], x) + degree * shift).collect()
    }

    pub fn image(&self, points: &[Vec<i64>]) -> Points {
        points.iter().map(|x| self.apply(1, x)).collect()
    }
}

/// The facets, from all hyperplanes through n of the points.
pub fn brute_facets(points: &[Vec<i64>]) -> Points {
    let rows = points.iter().map(|x| lifted(1, x)).collect_vec();
    let n = points[0].len();
    let supporting = |subset: Points| {
        let cofactor = |j| lattice::determinant(&[&subset[..], &[unit(n + 1, j, 1)]].concat()).unwrap();
        let form = (0..=n).map(cofactor).collect_vec();
        let common = form.iter().copied().reduce(num_integer::gcd).filter(|&common| common != 0)?;
        let mut forms = [common, -common].into_iter().map(|g| form.iter().map(|a| a / g).collect_vec());
        forms.find(|form| rows.iter().all(|row| dot(form, row) >= 0))
    };
    rows.iter().cloned().combinations(n).filter_map(supporting).sorted().dedup().collect()
}

/// Level k of a coset, from a bounding box, in lexicographic order, each z with the facets it lies on.
pub fn brute_level(polytope: &Polytope, coset: &Coset, k: i64) -> Vec<(Vec<i64>, Vec<usize>)> {
    let radius = |j: usize| (k + 1) * polytope.points().iter().map(|x| x[j].abs()).max().unwrap() + 1;
    let located = |z: Vec<i64>| {
        let u = lifted(k, &z).iter().zip(coset.numerators()).map(|(z, a)| z * coset.order() + a).collect_vec();
        let values = || polytope.facets().iter().map(|form| dot(form, &u));
        values().all(|value| value >= 0).then(|| (z, values().positions(|value| value == 0).collect()))
    };
    (0..polytope.dimension()).map(|j| -radius(j)..=radius(j)).multi_cartesian_product().filter_map(located).collect()
}

/// A series times (1 − t)^power, to the same length.
pub fn differenced(mut series: Vec<i64>, power: usize) -> Vec<i64> {
    for _ in 0..power {
        series = lifted(0, &series).iter().tuple_windows().map(|(a, b)| b - a).collect();
    }
    series
}

pub fn signed(values: Vec<u64>) -> Vec<i64> {
    values.into_iter().map(|value| value as i64).collect()
}

pub fn unit(n: usize, i: usize, length: i64) -> Vec<i64> {
    (0..n).map(|j| if i == j { length } else { 0 }).collect()
}

pub fn simplex(n: usize, side: i64) -> Points {
    (0..=n).map(|i| unit(n, i, side)).collect()
}

pub fn cube(n: usize, side: i64) -> Points {
    (0..n).map(|_| [0, side]).multi_cartesian_product().collect()
}

pub fn cross(n: usize) -> Points {
    (0..n).flat_map(|i| [unit(n, i, 1), unit(n, i, -1)]).collect()
}

pub fn cyclic(n: u32, count: i64) -> Points {
    (0..count).map(|t| (1..=n).map(|e| (t - count / 2).pow(e)).collect()).collect()
}
