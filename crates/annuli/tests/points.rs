//! Random curves with planted singular points, against a trial of every point of the torus.

use num_bigint::BigInt;
use padic::{Field, FieldElement};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use variety::Polynomial;
use variety::curve::{Component, normalize};

/// A curve of a few terms in u = x − α and v = y − β + γ u^k, where the origin has a high multiplicity or contact.
/// Terms in v^p make it wild.
fn planted(random: &mut ChaCha8Rng, field: &Field, size: i64) -> Polynomial {
    let mut elements = field.random_elements(random.random());
    let mut sum = |exponents: &[[i64; 2]], is_monic: bool| {
        let first = is_monic.then(|| field.one()).into_iter();
        Polynomial::new(field, 2, exponents.iter().map(|e| e.to_vec()).zip(first.chain(elements.by_ref())))
    };
    let (u, v) = (sum(&[[1, 0], [0, 0]], true), sum(&[[0, 1], [0, 0], [random.random_range(1..=2), 0]], true));
    let (height, weight, order) =
        (random.random_range(2..=size), random.random_range(1..=3), random.random_range(0..=5));
    let mut exponents = vec![[0, height], [random.random_range(3..=size + 2), 0]];
    exponents.extend((0..5).map(|_| [random.random_range(0..size), random.random_range(0..=height)]));
    exponents.retain(|[i, j]| i + weight * j >= order || i * j == 0);
    let term = |(exponent, c): (&[i64], &FieldElement)| {
        let factors = [&u, &v].into_iter().zip(exponent).flat_map(|(factor, &k)| vec![factor; k as usize]);
        let product =
            factors.fold(Polynomial::new(field, 2, [(vec![0, 0], c.clone())]), |product, factor| product.mul(factor));
        Vec::from_iter(product.terms().map(|(exponent, c)| (exponent.to_vec(), c.clone())))
    };
    Polynomial::new(field, 2, sum(&exponents, true).terms().flat_map(term))
}

/// The trace of the r-th power of Frobenius.
fn trace(curve: &Component, r: usize) -> BigInt {
    let extension = curve.equation.field().extension(r).unwrap();
    let (f, field) = (curve.equation.over(&extension), extension.field());
    let on_line = |x: FieldElement| {
        let mut line = vec![field.zero(); f.degree() as usize + 1];
        f.terms().for_each(|(e, c)| {
            line[e[1] as usize] = field.add(&line[e[1] as usize], &field.mul(c, &field.pow(&x, &e[0].into())))
        });
        field.roots(&line).iter().filter(|(y, _)| !y.is_zero()).count()
    };
    let in_torus: usize = field.elements().filter(|x| !x.is_zero()).map(on_line).sum();
    let surplus: i64 = curve
        .points
        .iter()
        .filter(|(degree, _)| r.is_multiple_of(**degree))
        .map(|(&degree, count)| degree as i64 * count)
        .sum();
    BigInt::from(field.order()) + 1 - in_torus + surplus
}

/// The genus of each curve that was tried.
fn compare(draws: u64, size: i64) -> Vec<usize> {
    let fields =
        [(2, 1), (2, 2), (2, 3), (2, 5), (3, 1), (3, 2), (3, 3), (5, 1), (5, 2), (7, 1), (11, 1), (13, 1), (41, 1)];
    let trial = |seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (p, a) = *fields.choose(&mut random).unwrap();
        let f = Some(planted(&mut random, &Field::new(p, a).unwrap(), size)).filter(|f| f.terms().len() > 2)?;
        let curve =
            normalize(&f).unwrap().components.into_iter().find(|curve| curve.genus > 0 && curve.conjugates == 1)?;
        let found = annuli::Plan::new(curve.equation.clone(), curve.genus, &dwork::Options::default())
            .and_then(|plan| plan.run());
        let (c, _) = found.unwrap_or_else(|error| panic!("draw {seed}: {error}"));
        assert_eq!([-&c[1], &c[1] * &c[1] - 2 * &c[2]], [1, 2].map(|r| trace(&curve, r)), "draw {seed}");
        Some(curve.genus)
    };
    (0..draws).into_par_iter().filter_map(trial).collect()
}

#[test]
fn planted_curves_have_the_points_that_frobenius_gives() {
    assert!(compare(80, 3).len() >= 40);
}

#[test]
#[ignore = "it takes minutes"]
fn many_planted_curves_have_those_points() {
    let genera = compare(4000, 4);
    println!("{} curves, of genus up to {:?}", genera.len(), genera.iter().max());
    assert!(genera.len() >= 3000);
}
