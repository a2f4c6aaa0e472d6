//! Counts of seeded random systems against evaluation at every point.

use std::sync::Mutex;

use itertools::Itertools;
use listing::{Error, Space, System, Term};
use num_bigint::BigInt;
use padic::{Field, FieldElement};

/// A stream of random choices, and a field.
struct Draw {
    state: u64,
    field: Field,
}

impl Draw {
    fn new(seed: u64, fields: &[(u64, usize)]) -> Self {
        let (p, degree) = fields[seed as usize % fields.len()];
        Draw { state: seed, field: Field::new(p, degree).unwrap() }
    }

    fn below(&mut self, n: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % n
    }

    /// Some of the monomials, from nearly none to all, with random coefficients. Few give degenerate equations.
    fn equation(&mut self, monomials: &[Vec<i64>]) -> Vec<Term> {
        let (share, coefficients) = ([1, 2, 4, 8, 8][self.below(5)], self.field.random_elements(self.state));
        monomials.iter().cloned().zip(coefficients).filter(|(_, c)| self.below(8) < share && !c.is_zero()).collect()
    }
}

/// The exponents with entries in a range that pass a test.
fn monomials(n: usize, range: std::ops::RangeInclusive<i64>, test: impl Fn(&[i64]) -> bool) -> Vec<Vec<i64>> {
    (0..n).map(|_| range.clone()).multi_cartesian_product().filter(|e| test(e)).collect()
}

fn forms(n: usize, degree: i64) -> Vec<Vec<i64>> {
    monomials(n, 0..=degree, |e| e.iter().sum::<i64>() == degree)
}

fn coordinates(space: &Space) -> usize {
    match space {
        Space::Torus(n) | Space::Affine(n) => *n,
        Space::Projective(rows) => rows[0].len(),
    }
}

/// Tries every point of the space, or of the cone, with tables of the sums and products of the field.
fn naive(field: &Field, r: usize, space: &Space, equations: &[Vec<Term>]) -> BigInt {
    let extension = field.extension(r).unwrap();
    let (large, elements) = (extension.field(), extension.field().elements().collect_vec());
    let (order, p) = (elements.len(), field.characteristic());
    let index = |x: FieldElement| x.coordinates().iter().rev().fold(0, |index, digit| index * p + digit) as usize;
    let table = |operation: fn(&Field, &FieldElement, &FieldElement) -> FieldElement| {
        elements.iter().map(|x| elements.iter().map(|y| index(operation(large, x, y))).collect_vec()).collect_vec()
    };
    let (sums, products) = (table(Field::add), table(Field::mul));
    let powers = |&e: &i64| (e, elements.iter().map(|x| index(large.pow(x, &e.into()))).collect_vec());
    let powers = equations.iter().flatten().flat_map(|term| &term.0).unique().map(powers).collect_vec();
    let table_of = |e: &i64| &powers.iter().find(|(own, _)| own == e).unwrap().1;
    let term = |(exponent, c): &Term| (exponent.iter().map(table_of).collect_vec(), index(extension.embed(c)));
    let equations = equations.iter().map(|terms| terms.iter().map(term).collect_vec()).collect_vec();

    let is_zero = |x: &Vec<usize>| {
        let value = |(powers, c): &(Vec<&Vec<usize>>, usize)| {
            powers.iter().zip(x).fold(*c, |c, (power, &x)| products[c][power[x]])
        };
        equations.iter().all(|terms| terms.iter().fold(0, |sum, term| sums[sum][value(term)]) == 0)
    };
    let rows = if let Space::Projective(rows) = space { &rows[..] } else { &[] };
    let is_in_space =
        |x: &Vec<usize>| rows.iter().all(|row| row.iter().zip(x).any(|(&weight, &x)| weight > 0 && x > 0));
    let least = usize::from(matches!(space, Space::Torus(_)));
    let points = (0..coordinates(space)).map(|_| least..order).multi_cartesian_product();
    (points.filter(is_in_space).filter(is_zero).count() / (order - 1).pow(rows.len() as u32)).into()
}

/// Plans with no algebra, and for the largest field, where algebra gains most. Both must hold over every field.
fn check(field: &Field, space: &Space, equations: &[Vec<Term>]) {
    let q = (field.characteristic() as f64).powi(field.degree() as i32);
    let plans = [(1, 0.0), (1e8f64.log(q) as usize, 1.0)];
    let systems = plans.map(|(r, seconds)| System::new(field, space, equations, r, seconds).unwrap());
    for r in 1.. {
        // Past the reach of the naive count, the plain search stands in for it while that is quick.
        let expected = match r == 1 || q.powi(r as i32 * coordinates(space).max(3) as i32) < 2e4 {
            true => naive(field, r, space, equations),
            false if systems[0].estimate(r).unwrap().seconds < 1e-3 => systems[0].count(r, &|_| true).unwrap(),
            false => break,
        };
        for (system, plan) in systems.iter().zip(plans) {
            let found = system.count(r, &|_| true).unwrap();
            assert_eq!(found, expected, "{equations:?} in {space:?} over F_({q}^{r}), planned for {plan:?}");
        }
    }
}

const SMALL: [(u64, usize); 4] = [(2, 1), (3, 1), (2, 2), (5, 1)];
const FIELDS: [(u64, usize); 8] = [(2, 1), (3, 1), (2, 2), (5, 1), (7, 1), (2, 3), (3, 2), (13, 1)];

#[test]
fn systems_in_the_torus_and_in_affine_space() {
    for seed in 0..240 {
        let mut draw = Draw::new(seed, &FIELDS);
        let (n, least, gap) = (1 + draw.below(3), -(draw.below(2) as i64), [1, 1, 1, 2, 3, 1 << 40][draw.below(6)]);
        let equation = |_| {
            let degree = 1 + draw.below(3) as i64;
            let support = monomials(n, least..=degree, |e| e.iter().map(|e| e.abs()).sum::<i64>() <= degree);
            draw.equation(&support.into_iter().update(|e| e[0] *= gap).collect_vec())
        };
        let mut equations = (0..=seed / 8 % 3).map(equation).collect_vec();
        if draw.below(6) == 0 {
            equations.push(equations[0].clone());
        }
        check(&draw.field, &if least < 0 { Space::Torus(n) } else { Space::Affine(n) }, &equations);
    }
}

#[test]
fn equations_with_a_common_factor() {
    for seed in 0..24 {
        let mut draw = Draw::new(seed, &FIELDS);
        let [common, f, g] = [1, 1, 2].map(|degree| draw.equation(&forms(3, degree)));
        let product =
            |(u, a): &Term, (v, b): &Term| (u.iter().zip(v).map(|(u, v)| u + v).collect(), draw.field.mul(a, b));
        let equations = [f, g].map(|f| f.iter().cartesian_product(&common).map(|(s, t)| product(s, t)).collect());
        check(&draw.field, &Space::Affine(3), &equations);
    }
}

#[test]
fn systems_in_products_of_weighted_projective_spaces() {
    let spaces: [(&[&[i64]], &[i64]); 7] = [
        (&[&[1, 1, 1, 1]], &[2]),
        (&[&[1, 1, 1, 3]], &[6]),
        (&[&[1, 1, 2, 3]], &[6]),
        (&[&[2, 3, 4]], &[12]),
        (&[&[2, 2, 4, 6]], &[6]),
        (&[&[1, 1, 0, 0], &[0, 0, 1, 1]], &[2, 3]),
        (&[&[2, 0, 0, 3], &[0, 1, 2, 0]], &[6, 4]),
    ];
    for (seed, (rows, degrees)) in (0..140).zip(spaces.into_iter().cycle()) {
        let (mut draw, rows) = (Draw::new(seed, &FIELDS[..5]), rows.iter().map(|row| row.to_vec()).collect_vec());
        let degree = |row: &Vec<i64>, e: &[i64]| row.iter().zip(e).map(|(w, e)| w * e).sum::<i64>();
        let support =
            monomials(rows[0].len(), 0..=6, |e| rows.iter().map(|row| degree(row, e)).eq(degrees.iter().copied()));
        let equations = (0..=draw.below(2)).map(|_| draw.equation(&support)).collect_vec();
        check(&draw.field, &Space::Projective(rows), &equations);
    }
}

#[test]
fn intersections_of_quadrics() {
    for seed in 0..100 {
        let mut draw = Draw::new(seed, &SMALL);
        let n = 3 + draw.below(4);
        let equations = (0..=draw.below(3)).map(|_| draw.equation(&forms(n, 2))).collect_vec();
        check(&draw.field, &Space::Projective(vec![vec![1; n]]), &equations);
    }
}

#[test]
fn sections_by_hyperplanes() {
    for seed in 0..48 {
        let mut draw = Draw::new(seed, &SMALL);
        let (n, degrees) =
            (1 + draw.below(5), [&[3, 1][..], &[1, 2, 2], &[1, 1, 0], &[1, 4], &[1, 1, 1]][draw.below(5)]);
        let equations = degrees.iter().map(|&degree| draw.equation(&forms(n, degree))).collect_vec();
        check(&draw.field, &Space::Projective(vec![vec![1; n]]), &equations);
    }
}

#[test]
fn cubics_and_their_sections_by_quadrics() {
    for seed in 0..80 {
        let mut draw = Draw::new(seed, &SMALL);
        let (n, degrees) =
            (4 + draw.below(if seed % 4 < 2 { 3 } else { 2 }), if seed < 60 { &[3][..] } else { &[3, 2] });
        let equations = degrees.iter().map(|&degree| draw.equation(&forms(n, degree))).collect_vec();
        check(&draw.field, &Space::Projective(vec![vec![1; n]]), &equations);
    }
}

/// Over these fields the roots are found by algebra, where over the smallest every value is tried.
#[test]
fn curves_and_finite_sets_over_larger_fields() {
    for seed in 0..48 {
        let mut draw = Draw::new(seed, &[(2, 6), (3, 4), (101, 1), (11, 2)]);
        let (degree, gap) = (2 + draw.below(5) as i64, [1, 1, 3][draw.below(3)]);
        let support = monomials(2, 0..=degree, |e| e[0] + e[1] <= degree);
        let f = draw.equation(&support.into_iter().update(|e| e[1] *= gap).collect_vec());
        // A multiple of f by x + 1 makes the search list the roots of f, and not only count them.
        let shifted = f.iter().cloned().update(|term| term.0[0] += 1);
        let multiple = shifted.chain(f.clone()).collect_vec();
        let g = draw.equation(&monomials(2, 0..=2, |_| true));
        check(&draw.field, &Space::Affine(2), &[f.clone(), [Vec::new(), multiple, g][seed as usize / 4 % 3].clone()]);
    }
}

/// The exponent of Q in the estimate. The progress that a count reports, which follows its work, is near the estimate.
#[test]
fn the_cost_follows_the_geometry() {
    let kinds: [(usize, &[i64], i32); 6] =
        [(4, &[2, 3], 1), (5, &[2, 2, 2], 1), (5, &[2, 3], 2), (6, &[2, 2, 2], 2), (5, &[3], 1), (6, &[3], 2)];
    for ((n, degrees, exponent), (p, r)) in kinds.into_iter().cartesian_product([(2, 16), (3, 10)]) {
        let field = Field::new(p, 1).unwrap();
        let mut coefficients = field.random_elements(1);
        let equations = degrees.iter().map(|&d| forms(n, d).into_iter().zip(&mut coefficients).collect()).collect_vec();
        let system = System::new(&field, &Space::Projective(vec![vec![1; n]]), &equations, r, 1.0).unwrap();
        let done = Mutex::new(0.0);
        let r_small = (if exponent == 1 { 4e4f64 } else { 800.0 }).log(p as f64) as usize;
        system.count(r_small, &|seconds| done.lock().map(|mut done| *done += seconds).is_ok()).unwrap();
        let share = done.into_inner().unwrap() / system.estimate(r_small).unwrap().seconds;
        assert!((0.5..2.0).contains(&share), "{share} for degrees {degrees:?} in {n} variables over F_{p}");
        let growth = system.estimate(r + 1).unwrap().seconds / system.estimate(r).unwrap().seconds;
        assert_eq!(growth.log(p as f64).round() as i32, exponent, "degrees {degrees:?} in {n} variables over F_{p}");
    }
}

#[test]
fn bad_input_is_refused() {
    let field = Field::new(7, 1).unwrap();
    let plan = |space, exponents: &[&[i64]], r| {
        System::new(&field, &space, &[exponents.iter().map(|e| (e.to_vec(), field.one())).collect()], r, 1.0)
    };
    let unsuitable = |space, exponents| matches!(plan(space, exponents, 1), Err(Error::Unsuitable(_)));
    assert!(unsuitable(Space::Affine(2), &[&[1, -1]]));
    assert!(unsuitable(Space::Torus(2), &[&[1]]));
    assert!(unsuitable(Space::Projective(vec![vec![1, 2]]), &[&[1, 0], &[0, 1]]));
    assert!(unsuitable(Space::Projective(vec![vec![1, 0]]), &[&[1, 0]]));
    assert!(matches!(plan(Space::Affine(1), &[&[1]], 11), Err(Error::TooLarge(_))));
    assert!(matches!(plan(Space::Affine(100_000), &[], 1), Err(Error::TooLarge(_))));
    let curve = plan(Space::Affine(2), &[&[3, 0], &[0, 3], &[0, 0]], 1).unwrap();
    assert!(matches!(curve.count(1, &|_| false), Err(Error::Cancelled)));
}
