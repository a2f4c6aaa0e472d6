//! Sums of rational functions in one variable.

use itertools::Itertools;
use num_bigint::BigInt;
use rand::Rng;
use serde_json::{Value, json};
use zeta::{Cyclotomic, Field, FieldElement, Method, Options, Request, Route};

use super::{refusals, solve};
use crate::commands::transcript;
use crate::differential::{self, Verdict};

const CASES: &str = include_str!("../cases/rational.jsonl");

#[test]
fn cases_in_every_way() {
    let ways: [fn(&mut Options); 5] = [
        |_| (),
        |options| options.verify = true,
        |options| options.counts_only = true,
        |options| options.precision = Some(2),
        |options| options.precision = Some(1),
    ];
    for (way, method) in ways.iter().cartesian_product([Method::Auto, Method::Cohomology, Method::Enumerate]) {
        let change = |options: &mut Options| {
            options.method = method;
            way(options)
        };
        assert_eq!(refusals(CASES, change), 0);
    }
}

#[test]
fn a_slice_of_the_differential_test() {
    let tally = differential::run(differential::rational::problem, 0, 0..80, 0.2);
    assert!(tally.faults.is_empty() && tally.verdicts[&Verdict::Agrees] >= 50, "{tally}");
}

/// A random expression in x, and its value at each of the points; `None` where some divisor in it is zero.
fn expression(
    field: &Field,
    points: &[FieldElement],
    depth: usize,
    random: &mut impl Rng,
) -> (String, Vec<Option<FieldElement>>) {
    if depth == 0 {
        let c = field.element(&[random.random_range(0..3)]);
        return match random.random_range(0..4) {
            0 => ("1".into(), vec![Some(field.one()); points.len()]),
            1 => ("x".into(), points.iter().cloned().map(Some).collect()),
            _ => (format!("(x + {})", field.format(&c, "a")), points.iter().map(|x| Some(field.add(x, &c))).collect()),
        };
    }
    let [(f, of_f), (g, of_g)] =
        [1, random.random_range(1..=depth)].map(|k| expression(field, points, depth - k, random));
    let (operation, k) = (random.random_range(0..6), random.random_range(-2..=2));
    let value = |(x, y): (Option<FieldElement>, Option<FieldElement>)| match operation {
        0 => Some(field.add(&x?, &y?)),
        1 => Some(field.sub(&x?, &y?)),
        2 => Some(field.mul(&x?, &y?)),
        3 | 4 => Some(field.mul(&x?, &field.inverse(&y?)?)),
        _ => x.filter(|x| k >= 0 || !x.is_zero()).map(|x| field.pow(&x, &k.into())),
    };
    let text =
        ["+", "-", "*", "/", "/"].get(operation).map_or(format!("({f}^({k}))"), |sign| format!("({f} {sign} {g})"));
    (text, of_f.into_iter().zip(of_g).map(value).collect())
}

/// S_2 is added up here, from the text itself.
#[test]
fn a_sum_omits_the_points_where_its_text_divides_by_zero() {
    for trial in 0..150 {
        let (random, p) = (&mut differential::generate::stream(1, trial), [3, 5, 7][trial as usize % 3]);
        let field = Field::new(p, 2).unwrap();
        let (f, values) = expression(&field, &field.elements().collect_vec(), 3, random);
        let mut request = json!({"kind": "exp-sum", "f": f, "q": p.to_string(), "vars": ["x"], "domain": "affine"});
        let mut multiplicities = vec![BigInt::ZERO; p as usize];
        if trial % 2 == 0 {
            values.iter().flatten().for_each(|y| multiplicities[field.trace(y) as usize] += 1);
        } else {
            (request["kind"], request["character"]) = ("char-sum".into(), "1/2".into());
            for y in values.iter().flatten().filter(|y| !y.is_zero()) {
                multiplicities[0] += if field.pow(y, &(p * p / 2).into()).is_one() { 1 } else { -1 };
            }
        }
        let sum = match solve(&request, |options| options.counts = 2) {
            Err(error) if error.to_string().contains("divisor is zero") => {
                assert!(values.iter().all(Option::is_none), "{request}");
                continue;
            }
            sum => sum.unwrap_or_else(|error| panic!("{request}: {error}")),
        };
        let ring = Cyclotomic::new(2 * u128::from(p)).unwrap();
        let found = ring.substitute(&sum.values[1], ring.order() / sum.ring.order(), 0);
        assert_eq!(found, ring.substitute(&multiplicities, 2, 0), "{request}");
    }
}

/// x ↦ (x + 1)/(x + a) permutes the projective line, and so keeps the factor of weight 1. On the left it comes from the
/// cohomology of a torus. The fields are too large to sum over.
#[test]
fn a_change_of_coordinate_keeps_the_pure_factor() {
    let sums = [
        ("exp-sum", "x^3 + a/x", "2^20", Value::Null),
        ("exp-sum", "x^2 + a*x + 1/x^2", "3^10", Value::Null),
        ("exp-sum", "a*x^2 + 1/x", "101^2", Value::Null),
        ("char-sum", "x^4 + a*x + 1", "2^20", "1/5".into()),
        ("char-sum", "x^5 + a*x^2 + 1", "1009^2", "1/3".into()),
    ];
    for (kind, f, q, character) in sums {
        let [laurent, rational] = [f.to_owned(), f.replace('x', "((x + 1)/(x + a))")].map(|f| {
            let request = json!({"kind": kind, "f": f, "q": q, "generator": "a", "character": character});
            let route = if f.contains("(x") { Route::Auto } else { Route::Powers };
            let mut factors = solve(&request, |options| options.route = route).unwrap().function.unwrap().factors;
            factors.retain(|factor| factor.weight == 1);
            factors.into_iter().map(|factor| (factor.polynomial, factor.newton_slopes)).collect_vec()
        });
        assert_eq!((laurent.len(), &laurent), (1, &rational), "{f} over {q}");
    }
}

/// The faces of this phase would take far longer than the limit. Its coefficients lie in F_2, where it can be summed.
#[test]
fn a_slow_laurent_phase_is_taken_as_a_rational_function() {
    let request = |q| json!({"kind": "exp-sum", "f": "x^7 + x^5 + x^3 + 1/x + 1/x^3", "q": q});
    let large = solve(&request("2^24"), |options| (options.counts, options.max_seconds) = (1, Some(5.0))).unwrap();
    let small = solve(&request("2"), |options| (options.counts, options.method) = (24, Method::Enumerate)).unwrap();
    assert_eq!(large.values[0], small.values[23]);
    assert!(large.function.unwrap().factors.iter().all(|factor| factor.hodge_slopes.is_some()));
}

#[test]
fn an_answer_reads_back_to_its_problem() {
    let request = json!({"kind": "exp-sum", "f": "1/(1/(x - 1)) + 1/x", "q": "5", "domain": "affine"});
    let answer = |request: Value| {
        let problem = serde_json::from_value::<Request>(request).unwrap().problem().unwrap();
        json!(zeta::solve(&problem, &Options::default()).unwrap())
    };
    assert_eq!(answer(answer(request.clone())), answer(request));
}

#[test]
fn commands() {
    let commands = [
        r#"exp-sum "1/x + 1/(x - 1)" -q 5 --domain affine --counts 1 --method cohomology"#,
        r#"char-sum "(x^2 - 1)/(x - 1)" -q 7 --character 1/2 --method cohomology --format latex"#,
        r#"char-sum "3*(x^2 + 1)^2" -q 7 --character 1/2 --domain affine --method cohomology --format gp"#,
        r#"sweep char-sum "(x + 1)/(x^2 + 2)" --character 1/2 --primes 5..5 --counts 1 --counts-only --method enumerate"#,
        r#"exp-sum "1/(x + y)" -q 5"#,
        r#"affine "1/(x + 1)" -q 5"#,
        r#"exp-sum "1/(5*x + 5)" -q 5"#,
        r#"exp-sum "1/(x + 1)" -q 5 --matrix"#,
        r#"exp-sum "x^2/(x + 1)" -q 5 --route walk --method cohomology"#,
        r#"exp-sum "x^100000/(x + 1)" -q 5"#,
    ];
    insta::assert_snapshot!(transcript(&commands));
}
