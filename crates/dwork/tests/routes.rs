//! Every route against the others, and against points counted one by one.

use dwork::{Error, Factor, Options, Plan, Route, Term, degenerate_face};
use num_bigint::BigInt;
use padic::{Field, FieldElement};
use polytope::Polytope;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ROUTES: [Route; 5] = [Route::Fibres, Route::Powers, Route::Giant, Route::Walk, Route::Splitting];

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The factors, or `None` if the route does not take the input or would be slow.
fn factors(field: &Field, terms: &[Term], options: &Options) -> Option<Vec<Factor>> {
    match Plan::new(field, terms, options)
        .and_then(|plan| (plan.estimate().seconds < 0.05).then(|| plan.run()).transpose())
    {
        Ok(factors) => factors,
        Err(Error::Unsupported(_)) => None,
        Err(error) => panic!("{error}: {:?} over {field:?} on {terms:?}", options.route),
    }
}

fn product(factors: &[Factor]) -> Vec<BigInt> {
    factors.iter().fold(vec![1.into()], |product, factor| weil::product(&product, &factor.polynomial))
}

/// Nondegenerate polynomials of full dimension, over fields with a characteristic from the list.
fn samples(seed: u64, primes: &[u64]) -> impl Iterator<Item = (Field, Vec<Term>)> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let draw = move || {
        let p = primes[random.random_range(0..primes.len())];
        let field = Field::new(p, random.random_range(1..=if p < 6 { 3 } else { 2 })).unwrap();
        let n = random.random_range(1..=3);
        let reach = [6, 3, 2][n - 1];
        let mut exponents: Vec<Vec<i64>> = (0..n + random.random_range(1..=4))
            .map(|_| (0..n).map(|_| random.random_range(-1..=reach)).collect())
            .collect();
        exponents.sort();
        exponents.dedup();
        let full = Polytope::new(&exponents).unwrap().dimension() == n;
        let units = field.random_elements(random.random()).filter(|a| !a.is_zero());
        let terms: Vec<_> =
            exponents.into_iter().zip(units).map(|(exponent, coefficient)| Term { exponent, coefficient }).collect();
        (full && degenerate_face(&field, &terms, &Default::default()).unwrap().is_none()).then_some((field, terms))
    };
    std::iter::repeat_with(draw).flatten()
}

fn torus_points(field: &Field, terms: &[Term]) -> i64 {
    fn count(field: &Field, terms: &[Term], values: Vec<FieldElement>, variable: usize) -> i64 {
        if variable == terms[0].exponent.len() {
            return values.iter().fold(field.zero(), |sum, value| field.add(&sum, value)).is_zero().into();
        }
        let at = |x: FieldElement| {
            let value = |(value, term): (_, &Term)| field.mul(value, &field.pow(&x, &term.exponent[variable].into()));
            count(field, terms, values.iter().zip(terms).map(value).collect(), variable + 1)
        };
        field.elements().filter(|x| !x.is_zero()).map(at).sum()
    }
    count(field, terms, terms.iter().map(|term| term.coefficient.clone()).collect(), 0)
}

#[test]
fn the_traces_on_the_faces_count_the_points() {
    let mut checked = 0;
    for (field, terms) in samples(1, &[2, 3, 5, 7]).take(150) {
        let (q, n) = (i64::try_from(field.order()).unwrap(), terms[0].exponent.len() as u32);
        let polytope = Polytope::new(&terms.iter().map(|term| term.exponent.clone()).collect::<Vec<_>>()).unwrap();
        let faces = polytope.faces().unwrap();
        let g = |face| faces.g(face, faces.whole()).unwrap().iter().rev().fold(0, |value, &c| value * q + c as i64);
        let on_face = |face| {
            let terms: Vec<_> = faces.points(face).iter().map(|&i| terms[i].clone()).collect();
            let polynomial = product(&factors(&field, &terms, &Options::default())?);
            Some(g(face) * polynomial.get(1).map_or(0, |c| -i64::try_from(c).unwrap()))
        };
        let trace: Option<i64> = (0..faces.len()).filter(|&face| faces.rank(face) > 1).map(on_face).sum();
        let Some(trace) = trace.filter(|_| q.pow(n) < 20_000) else { continue };
        let trace = trace + (g(faces.of_rank(0).start) - 1) / q;
        let expected = ((q - 1).pow(n) - (-1i64).pow(n)) / q - (-1i64).pow(n) * trace;
        assert_eq!(torus_points(&field, &terms), expected, "{field:?} {terms:?}");
        checked += 1;
    }
    assert!(checked > 80, "only {checked} samples were small enough");
}

#[test]
fn all_routes_give_one_matrix() {
    let mut compared = [0; ROUTES.len()];
    for (field, terms) in samples(2, &[2, 3, 5, 7, 13, 31]).take(150) {
        let by = |route| {
            let wanted = options(|o| (o.route, o.precision, o.matrices) = (route, Some(3), true));
            Some(factors(&field, &terms, &wanted)?.into_iter().flat_map(|factor| factor.matrices).collect::<Vec<_>>())
        };
        let Some(expected) = by(Route::Auto).filter(|matrices| matrices.iter().any(|m| m.source.len() > 1)) else {
            continue;
        };
        for (route, count) in ROUTES.into_iter().zip(&mut compared) {
            if let Some(matrices) = by(route) {
                assert_eq!(matrices, expected, "{route:?} over {field:?} on {terms:?}");
                *count += 1;
            }
        }
    }
    assert!(compared.iter().all(|&count| count >= 10), "too few comparisons: {compared:?}");
}

#[test]
fn all_routes_give_one_polynomial() {
    let mut compared = [0; ROUTES.len()];
    for (field, terms) in samples(3, &[3, 7, 11, 101, 1009, 20011]).take(150) {
        let Some(expected) = factors(&field, &terms, &Options::default()).filter(|factors| !factors.is_empty()) else {
            continue;
        };
        for (route, count) in ROUTES.into_iter().zip(&mut compared) {
            if let Some(found) = factors(&field, &terms, &options(|o| o.route = route)) {
                assert_eq!(found, expected, "{route:?} over {field:?} on {terms:?}");
                *count += 1;
            }
        }
    }
    assert!(compared.iter().all(|&count| count >= 10), "too few comparisons: {compared:?}");
}

#[test]
fn gamma_values_agree_with_the_general_path() {
    let mut compared = 0;
    for (field, terms) in samples(4, &[2, 3, 5, 13]).take(250) {
        let splits = Plan::new(&field, &terms, &Options::default()).unwrap().to_string().contains("Gamma");
        let both = [false, true]
            .map(|keep| splits.then(|| factors(&field, &terms, &options(|o| o.keep_apexes = keep))).flatten());
        if let [Some(split), Some(kept)] = both {
            assert_eq!(split, kept, "{field:?} {terms:?}");
            compared += usize::from(!split.is_empty());
        }
    }
    assert!(compared >= 40, "only {compared} comparisons");
}

#[test]
fn a_low_precision_gives_the_residues_of_the_exact_answer() {
    let mut modular = 0;
    for (field, terms) in samples(5, &[2, 3, 5, 11]).take(100) {
        let both = [None, Some(2)].map(|precision| factors(&field, &terms, &options(|o| o.precision = precision)));
        let [Some(exact), Some(rough)] = both else { continue };
        let modulus = field.characteristic().pow(2);
        let congruent = product(&exact)
            .iter()
            .zip(product(&rough).iter().chain(std::iter::repeat(&BigInt::ZERO)))
            .all(|(x, y)| (x - y) % modulus == BigInt::ZERO);
        assert!(congruent, "{field:?} {terms:?}");
        modular += usize::from(rough.iter().any(|factor| factor.precision.is_some()));
    }
    assert!(modular >= 20, "only {modular} answers were not exact");
}
