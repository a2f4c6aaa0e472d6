//! Seeded random sums of rational functions in one variable, with repeated, shared and conjugate zeros and poles.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use zeta::{Field, FieldElement, Polynomial, Problem, Space};

/// Monic of this degree, and ascending.
fn monic(field: &Field, degree: usize, random: &mut impl Rng) -> Vec<FieldElement> {
    field.random_elements(random.random()).take(degree).chain([field.one()]).collect()
}

/// Either kind of sum, on either domain, for p up to 31 and degrees up to 4.
pub fn problem(random: &mut ChaCha8Rng) -> Problem {
    let p = *[2, 2, 2, 3, 3, 3, 5, 5, 7, 7, 11, 13, 31].choose(random).unwrap();
    let a = *[1, 1, 1, 2, 2, 3, 4].choose(random).unwrap().min(if p > 7 { &2 } else { &4 });
    let (field, q) = (Field::new(p, a).unwrap(), p.pow(a as u32) as i64);
    let (is_additive, is_twisted) = (random.random_bool(0.5), random.random_ratio(2, 5));
    let orders = (2..=16).filter(|m| (q - 1) % m == 0).collect_vec();
    let m = *orders.choose(random).unwrap_or(&1);

    // Both sides draw on a few factors, to powers among which are p and m.
    let mut factors = (0..4).map(|_| monic(&field, *[1, 1, 2, 2, 3].choose(random).unwrap(), random)).collect_vec();
    factors.push(vec![field.zero(), field.one()]);
    let mut sides = [0, 1].map(|side| {
        let mut f = vec![field.random_elements(random.random()).find(|c| !c.is_zero()).unwrap()];
        for _ in 0..random.random_range(side..=3) {
            let power = *[1, 1, 1, 2, 3, if is_additive { p as usize } else { m as usize }].choose(random).unwrap();
            let factor = factors.choose(random).unwrap();
            if f.len() + power * (factor.len() - 1) <= 10 {
                (0..power).for_each(|_| f = field.mul_polynomials(&f, factor));
            }
        }
        f
    });
    match random.random_range(0..12) {
        0..3 if is_additive => sides[0] = monic(&field, random.random_range(0..9), random),
        3 if is_additive && p <= 3 => {
            // u^p − u and a constant, whose trace is that of the constant.
            let power = |f: &[FieldElement], k| (0..k).fold(vec![field.one()], |g, _| field.mul_polynomials(&g, f));
            let (u, v, c) = (&factors[0], &factors[1], &factors[2][0]);
            let parts = [power(u, p), field.mul_polynomials(u, &power(v, p - 1)), power(v, p)];
            let at = |i: usize, k: usize| parts[i].get(k).cloned().unwrap_or_else(|| field.zero());
            let top = (0..10).map(|k| field.add(&field.sub(&at(0, k), &at(1, k)), &field.mul(c, &at(2, k))));
            sides = [top.collect(), power(v, p)];
        }
        4 if is_additive && q <= 5 => {
            // Every rational point is a pole.
            sides[1] = [vec![field.zero(), field.neg(&field.one())], vec![field.zero(); q as usize - 2]].concat();
            sides[1] = field.mul_polynomials(&[&sides[1][..], &[field.one()]].concat(), &factors[4][..]);
        }
        5 if !is_additive => sides[1].truncate(0),
        _ => {}
    }

    let polynomial = |f: Vec<_>| Polynomial::new(&field, ["x"], (0..).map(|k| vec![k]).zip(f)).unwrap();
    let ([top, bottom], space) = (sides.map(polynomial), *[Space::Toric, Space::Affine].choose(random).unwrap());
    let twist = [(if is_twisted { random.random_range(0..m) } else { 0 }, m).into()];
    let sum = match is_additive {
        true => Problem::exponential_sum(space, top, &twist).unwrap(),
        false => Problem::character_sum(space, top, (random.random_range(1..=m), m).into(), &twist).unwrap(),
    };
    if bottom.terms().is_empty() { sum } else { sum.with_denominator(bottom).unwrap() }
}
