//! Each recurrence against powers of f, and the curves against a trial of every point.

use std::collections::BTreeMap;

use amortized::{Curves, Primes, Term, Traces, bad_primes};
use flint_safe::primes::between;
use num_bigint::BigInt;
use polytope::Polytope;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn with_coefficients<const N: usize>(exponents: &[[i64; N]], seed: u64) -> Vec<Term> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut coefficient = || BigInt::from(random.random_range(1..10) * [1, -1][random.random_range(0..2)]);
    exponents.iter().map(|exponent| (exponent.to_vec(), coefficient())).collect()
}

fn good_primes(terms: &[Term], range: std::ops::RangeInclusive<u64>) -> Vec<u64> {
    let bad = bad_primes(terms, 10.0).unwrap().unwrap();
    between(range).filter(|&p| bad.rem_u64(p) != 0).collect()
}

fn by_powers(terms: &[Term], p: i64, digits: u32) -> BigInt {
    let (modulus, mut total) = (p.pow(digits), 0);
    let polytope = Polytope::new(&Vec::from_iter(terms.iter().map(|term| term.0.clone()))).unwrap();
    let mut power = BTreeMap::from([(vec![0; terms[0].0.len()], 1)]);
    for k in 1..=i64::from(digits) {
        for _ in 1..p {
            let mut next = BTreeMap::new();
            for ((u, c), (v, a)) in power.iter().flat_map(|own| terms.iter().map(move |term| (own, term))) {
                let sum = next.entry(Vec::from_iter(u.iter().zip(v).map(|(u, v)| u + v))).or_insert(0);
                *sum = (*sum + c * i64::try_from(a).unwrap()) % modulus;
            }
            power = next;
        }
        let multiple = |u: Vec<i64>| power.get(&Vec::from_iter(u.iter().map(|u| u * (p - 1)))).copied().unwrap_or(0);
        let trace: i64 = polytope.interior_points(k as usize).unwrap().map(multiple).sum();
        total += (-1i64).pow(k as u32) * num_integer::binomial(digits.into(), k) * trace;
    }
    total.rem_euclid(modulus).into()
}

fn agrees<const N: usize>(exponents: &[[i64; N]], digits: u32, largest: u64, route: &str) {
    for seed in 0..2 {
        let terms = with_coefficients(exponents, seed);
        let primes = good_primes(&terms, 11..=largest);
        let traces = Traces::new(&terms, digits, Primes { count: 1e4, largest: 100_000 }, 100.0).unwrap().unwrap();
        assert_eq!(traces.route, route);
        let found = traces.values(&mut traces.plant(&primes), &primes, &|| true).unwrap();
        assert!(2 * found.iter().flatten().count() > primes.len(), "{terms:?}: {found:?}");
        for (&p, found) in primes.iter().zip(found).filter_map(|(p, found)| Some((p, found?))) {
            assert_eq!(found, by_powers(&terms, p as i64, digits), "{terms:?} at {p}");
        }
    }
}

#[test]
fn simplices() {
    agrees(&[[0, 0], [4, 0], [0, 4]], 2, 41, "factorials");
    agrees(&[[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 3]], 2, 19, "factorials");
}

#[test]
fn circuits() {
    agrees(&[[1, 0], [0, 1], [-1, -1], [0, 0]], 3, 23, "a circuit");
    agrees(&[[0, 2], [5, 0], [2, 0], [0, 0]], 2, 31, "a circuit");
    agrees(&[[0, 3], [3, 1], [1, 0], [4, 3]], 2, 23, "a circuit");
    agrees(&[[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, -1, -1], [0, 0, 0]], 2, 19, "a circuit");
}

#[test]
fn cyclic_covers() {
    agrees(&[[0, 2], [7, 0], [4, 0], [3, 0], [1, 0], [0, 0]], 1, 37, "a cyclic cover");
    agrees(&[[0, 2], [8, 0], [5, 0], [3, 0], [2, 0], [0, 0]], 1, 31, "a cyclic cover");
    agrees(&[[0, 3], [13, 0], [6, 0], [1, 0], [0, 0]], 1, 31, "a cyclic cover");
    agrees(&[[0, 3], [7, 0], [5, 0], [2, 0], [1, 0]], 1, 43, "a cyclic cover");
    agrees(&[[0, 2], [1, 1], [0, 1], [6, 0], [3, 0], [1, 0], [0, 0]], 1, 31, "a cyclic cover");
}

#[test]
fn walks() {
    agrees(&[[0, 0], [4, 0], [0, 4], [1, 1], [2, 1], [0, 1]], 1, 29, "the walk");
    agrees(&[[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]], 2, 29, "the walk");
    agrees(&[[0, 2], [4, 0], [2, 0], [1, 0], [0, 0]], 2, 29, "the walk");
}

#[test]
fn a_polynomial_that_is_degenerate_over_q_is_bad_at_every_prime() {
    let nodal = [([1, 0], 1), ([0, 1], 1), ([-1, -1], 1), ([0, 0], -3)].map(|(e, c)| (e.to_vec(), c.into()));
    assert!(bad_primes(&nodal, 1.0).unwrap().unwrap().is_zero());
}

/// The sum of the quadratic character of g on the projective line over F_p, or over F_p(√d).
fn character_sum(g: &[i64], p: i64, is_extension: bool) -> i64 {
    let character = |x: i64| (flint_safe::word::pow(x.rem_euclid(p) as u64, p as u64 / 2, p as u64) as i64 + 1) % p - 1;
    let d = (1..).find(|&d| character(d) < 0).unwrap();
    let value = |(x, y): (i64, i64)| {
        let (u, v) = g.iter().rev().fold((0, 0), |(u, v), c| ((u * x + d * v * y + c) % p, (u * y + v * x) % p));
        character(if is_extension { u * u - d * v * v } else { u })
    };
    let at_infinity =
        if g.len().is_multiple_of(2) { 0 } else { character(g[g.len() - 1].pow(1 + u32::from(is_extension))) };
    (0..p).flat_map(|x| (0..if is_extension { p } else { 1 }).map(move |y| (x, y))).map(value).sum::<i64>()
        + at_infinity
}

#[test]
fn curves_of_genus_one_and_two_have_the_points_that_their_polynomials_give() {
    for g in [
        &[17, 11, 0, 1][..],
        &[0, -1, 0, 1],
        &[1, 0, 0, 1],
        &[3, 1, 4, 1, 5],
        &[11, 7, 5, 3, 2, 1],
        &[0, 2, 1, 0, 3, 7],
        &[2, 1, 0, 5, 1, 1, 3],
    ] {
        let in_x = g.iter().zip(0..).filter(|(c, _)| **c != 0).map(|(&c, i)| (vec![i, 0], c.into()));
        let terms = Vec::from_iter(in_x.chain([(vec![0, 2], BigInt::from(-1))]));
        let primes = good_primes(&terms, if g.len() > 5 { 200..=400 } else { 1000..=4000 });
        let curves = Curves::new(&terms).unwrap().unwrap();
        let found = curves.polynomials(&mut curves.plant(&primes), &primes, &|| true).unwrap();
        assert!(10 * found.iter().flatten().count() >= 9 * primes.len(), "{g:?}: {found:?}");
        for (p, l) in primes.iter().zip(found).filter_map(|(&p, found)| Some((p as i64, found?))) {
            assert_eq!(l[1], character_sum(g, p, false), "{g:?} at {p}");
            assert!(g.len() <= 5 || 2 * l[2] - l[1] * l[1] == character_sum(g, p, true), "{g:?} at {p}");
        }
    }
}
