//! Griffiths's reduction on quasi-smooth complete intersections, against points that are tried one by one.

use dwork::{SmoothPlan, Term};
use itertools::Itertools;
use num_bigint::BigInt;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use variety::system::{Ambient, System};
use variety::{Effort, Grading};
use zeta::{Field, Polynomial, Problem};

use crate::differential::generate::command;
use crate::differential::points::Points;

/// The rows of weights, and the degrees of each equation.
type Shape = (&'static [&'static [i64]], &'static [&'static [i64]]);

const SHAPES: &[Shape] = &[
    (&[&[1, 1]], &[&[6]]),
    (&[&[1, 1, 1]], &[&[3]]),
    (&[&[1, 1, 1]], &[&[4]]),
    (&[&[1, 1, 1]], &[&[6]]),
    (&[&[1, 1, 1, 1]], &[&[2]]),
    (&[&[1, 1, 1, 1]], &[&[3]]),
    (&[&[1, 1, 1, 1]], &[&[4]]),
    (&[&[1, 1, 1, 1, 1]], &[&[3]]),
    // Weights that p divides, that do not divide the degree, and that are not well formed.
    (&[&[1, 1, 3]], &[&[6]]),
    (&[&[1, 1, 2]], &[&[5]]),
    (&[&[1, 2, 3]], &[&[7]]),
    (&[&[2, 3, 4]], &[&[18]]),
    (&[&[2, 2, 6]], &[&[12]]),
    (&[&[1, 1, 1, 2]], &[&[4]]),
    (&[&[1, 1, 2, 3]], &[&[6]]),
    (&[&[1, 1, 1, 2]], &[&[5]]),
    (&[&[1, 1, 1, 3]], &[&[6]]),
    // Products, of which those of even dimension have primitive classes.
    (&[&[1, 1, 0, 0], &[0, 0, 1, 1]], &[&[2, 3]]),
    (&[&[1, 2, 0, 0], &[0, 0, 1, 1]], &[&[6, 2]]),
    (&[&[1, 1, 0, 0, 0], &[0, 0, 1, 1, 1]], &[&[2, 2]]),
    (&[&[1, 1, 1]], &[&[2], &[3]]),
    (&[&[1, 1, 1, 1]], &[&[2], &[2]]),
    (&[&[1, 1, 1, 1]], &[&[2], &[3]]),
    (&[&[1, 1, 2, 2]], &[&[4], &[4]]),
    (&[&[1, 1, 0, 0, 0], &[0, 0, 1, 1, 1]], &[&[1, 1], &[1, 2]]),
];

/// Dense or sparse forms of a shape.
fn draw(seed: u64) -> (System, Problem) {
    let (mut random, (rows, degrees)) = (ChaCha8Rng::seed_from_u64(seed), SHAPES[seed as usize % SHAPES.len()]);
    let (p, a) = [(2, 1), (2, 3), (2, 2), (3, 1), (3, 1), (3, 2), (5, 1), (7, 1)][random.random_range(0..8)];
    let (field, grading) =
        (Field::new(p, a).unwrap(), Grading::new(rows.iter().map(|row| row.to_vec()).collect()).unwrap());
    let (n, density, mut coefficients) = (rows[0].len(), random.random_range(0.4..1.3), field.random_elements(seed));
    let mut form = |degree: &[i64]| {
        let monomials = (0..n).map(|_| 0..=degree.iter().sum()).multi_cartesian_product();
        let kept = monomials.filter(|e| grading.degree(e) == degree && random.random::<f64>() < density);
        kept.zip(&mut coefficients).collect_vec()
    };
    let forms = degrees.iter().map(|degree| form(degree)).collect_vec();
    let named = |terms: &Vec<_>| Polynomial::new(&field, (0..n).map(|i| format!("x{i}")), terms.clone()).unwrap();
    let problem = Problem::weighted(grading.rows().to_vec(), forms.iter().map(named).collect()).unwrap();
    let equations = forms.into_iter().map(|terms| variety::Polynomial::new(&field, n, terms)).collect();
    (System { field: field.clone(), variables: n, ambient: Ambient::Projective(grading), equations }, problem)
}

/// Whether the draw is quasi-smooth and takes no more than so many seconds. Then its counts are held to be right.
fn is_compared(seed: u64, seconds: f64) -> bool {
    let ((set, problem), effort) = (draw(seed), Effort::new(&|| true));
    if set.equations.iter().any(|f| f.terms().len() == 0) || !set.is_quasi_smooth(&effort).unwrap() {
        return false;
    }
    let numbers = set.vanishing_hodge_numbers(&effort).unwrap().unwrap();
    let slopes =
        numbers.iter().enumerate().flat_map(|(slope, count)| vec![slope; count.try_into().unwrap()]).collect_vec();
    let equations: Vec<Vec<Term>> = problem.equations().iter().map(|f| f.terms().to_vec()).collect();
    let (rows, field, dimension) =
        (problem.weights().unwrap_or(set.grading().unwrap().rows()), &set.field, numbers.len() - 1);
    let plan = match SmoothPlan::new(field, rows, &equations, &slopes, &Default::default()) {
        Ok(plan) if plan.estimate().seconds <= seconds => plan,
        Ok(_) | Err(dwork::Error::Unsupported(_)) => return false,
        Err(error) => panic!("{}: {error}", command(&problem)),
    };
    let factor = plan.run().unwrap_or_else(|error| panic!("{}: {error}", command(&problem)));

    // By Lefschetz and duality, the rest of the cohomology is that of the space up to the middle, and its mirror image.
    let ones = |row: &Vec<i64>| vec![BigInt::from(1); row.iter().filter(|&&weight| weight > 0).count()];
    let betti = rows.iter().fold(vec![1.into()], |betti, row| weil::product(&betti, &ones(row)));
    let q = BigInt::from(field.order());
    let counts = (1..=4).take_while(|&r| r == 1 || q.pow((r * set.variables) as u32) < 300_000.into()).count();
    for (r, sum) in (1..).zip(weil::power_sums(&factor.polynomial, counts)) {
        let known: BigInt = (0..=dimension).map(|k| &betti[k.min(dimension - k)] * q.pow((k * r) as u32)).sum();
        let count = if dimension % 2 == 0 { known + sum } else { known - sum };
        assert_eq!(count, Points::new(&problem, r).count().into(), "N_{r} of {}", command(&problem));
    }
    true
}

fn compared(seeds: std::ops::Range<u64>, seconds: f64) -> Vec<u64> {
    seeds.into_par_iter().filter(|&seed| is_compared(seed, seconds)).collect()
}

#[test]
fn the_counts_are_right_in_every_kind_of_space() {
    let shapes = compared(0..500, 0.04).into_iter().map(|seed| seed as usize % SHAPES.len()).counts();
    assert!(shapes.len() >= SHAPES.len() - 3 && shapes.values().sum::<usize>() >= 120, "{shapes:?}");
}

#[test]
#[ignore = "takes minutes"]
fn the_same_on_larger_draws() {
    assert!(compared(500..3000, 0.6).len() >= 800);
}
