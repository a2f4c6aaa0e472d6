//! Seeded random problems of every shape, small enough to enumerate.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zeta::{Field, Polynomial, Problem, Space};

const NAMES: [&str; 6] = ["x", "y", "z", "w", "v", "u"];
/// The most lines that a first count may take to list.
const MOST_LINES: f64 = 2e4;

/// The random numbers of one trial.
pub fn stream(seed: u64, trial: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(trial);
    random
}

/// p = 2, 3, 5, 7, 11, with degrees 1 to 4, in any of the three spaces.
pub fn problem(random: &mut impl Rng) -> Problem {
    let (p, degree) = (*[2, 3, 5, 7, 11].choose(random).unwrap(), *[1, 1, 1, 2, 2, 3, 4].choose(random).unwrap());
    let field = Field::new(p, degree).unwrap();
    let space = *[Space::Toric, Space::Affine, Space::Projective].choose(random).unwrap();
    let largest = 1 + (MOST_LINES.ln() / (degree as f64 * (p as f64).ln())) as usize;
    let n = largest.min(*[1, 2, 2, 2, 2, 2, 3, 3, 3, 4].choose(random).unwrap());

    let mut support = support(n, random);
    deform(&mut support, p as i64, space, random);
    if space == Space::Projective {
        let total = |point: &Vec<i64>| point.iter().sum::<i64>();
        let degree = support.iter().map(total).max().unwrap_or(0);
        support.iter_mut().for_each(|point| point.push(degree - total(point)));
    }
    // One time in five the coefficients lie in F_p. Some vanish, and some cancel.
    let digits = if random.random_ratio(1, 5) { 1 } else { degree };
    let least = u64::from(random.random_ratio(4, 5) && digits == 1);
    let mut coefficient = || field.element(&(0..digits).map(|_| random.random_range(least..p)).collect_vec());
    let names = NAMES[..support[0].len()].iter().copied();
    let terms = support.into_iter().map(|point| (point, coefficient()));
    Problem::new(space, Polynomial::new(&field, names, terms).unwrap()).unwrap()
}

/// Points of N^n: a few of a box, a diagonal form with a few more, or most of a simplex.
fn support(n: usize, random: &mut impl Rng) -> Vec<Vec<i64>> {
    let size = random.random_range(2..=[12, 5, 3, 2][n - 1]);
    let cube = (0..n).map(|_| 0..=size).multi_cartesian_product().collect_vec();
    let simplex = cube.iter().filter(|point| point.iter().sum::<i64>() <= size).cloned().collect_vec();
    let (count, from, mut support) = match random.random_range(0..10) {
        0 => (random.random_range(1..=n + 1), cube, Vec::new()),
        1..5 => (random.random_range(n + 1..=n + 3), cube, Vec::new()),
        5..8 => {
            let mut power = |i| (0..n).map(|j| if i == j { size + random.random_range(0..2) } else { 0 }).collect();
            let diagonal = (0..=n).map(&mut power).collect();
            (random.random_range(0..=2), simplex, diagonal)
        }
        _ => (random.random_range(simplex.len() / 2..=simplex.len()).min(15), simplex, Vec::new()),
    };
    support.extend(from.choose_multiple(random, count).cloned());
    support
}

/// Now and then: p-th powers, a lattice of index 2, an absent or a tied variable, a monomial factor, a shear.
fn deform(support: &mut [Vec<i64>], p: i64, space: Space, random: &mut impl Rng) {
    let n = support[0].len();
    let (i, kind) = (random.random_range(0..n), random.random_range(0..16));
    for point in support.iter_mut() {
        match kind {
            0 => point[i] *= p,
            1 => point[i] *= 2,
            2 => point.push(0),
            3 => point.push(point[i]),
            4 => point[i] += 1,
            _ => {}
        }
    }
    if space == Space::Toric && random.random_bool(0.5) {
        skew(support, 3, random);
    }
}

/// A unimodular change of variables by shears with entries up to this size, and a monomial factor.
pub fn skew(support: &mut [Vec<i64>], size: i64, random: &mut impl Rng) {
    let mut axes = (0..support.first().map_or(0, Vec::len)).collect_vec();
    axes.shuffle(random);
    for (i, j) in axes.into_iter().circular_tuple_windows() {
        let (shear, shift) =
            (if i == j { -2 } else { random.random_range(-size..=size) }, random.random_range(-size..=size));
        support.iter_mut().for_each(|point| point[i] += shear * point[j] + shift);
    }
}

/// The command line that poses the problem.
pub fn command(problem: &Problem) -> String {
    if problem.characters().is_some() {
        return super::sums::command(problem);
    }
    let (field, variables) = (problem.field(), problem.variables().join(","));
    let (space, p, a) = (problem.space().name(), field.characteristic(), field.degree());
    let f = problem.equations().iter().join(", ");
    let weights = problem.weights().map(|rows| rows.iter().map(|row| row.iter().join(",")).join(";"));
    let weights = weights.map(|weights| format!(" --weights \"{weights}\"")).unwrap_or_default();
    format!("zeta {space} \"{f}\" -q {p}^{a} --generator a --vars {variables}{weights}")
}
