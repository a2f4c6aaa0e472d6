//! Seeded random problems, held against one another and against evaluation at every point.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use zeta::{Answer, Error, Field, Method, Options, Polynomial, Problem, Request, Space};

use crate::differential::generate::{self, command};
use crate::differential::{self, Verdict, fraction};
use crate::naive;

fn problems(seed: u64) -> impl Iterator<Item = Problem> {
    (0..).map(move |trial| generate::problem(&mut generate::stream(seed, trial)))
}

fn options(method: Method) -> Options {
    let mut options = Options::default();
    (options.method, options.max_seconds) = (method, Some(0.1));
    options
}

/// The answer, unless the problem is degenerate or dear.
fn answer(problem: &Problem, options: &Options) -> Option<Answer> {
    match zeta::solve(problem, options) {
        Err(Error::Degenerate { .. } | Error::TooLarge { .. }) => None,
        outcome => Some(outcome.unwrap_or_else(|error| panic!("{}: {error}", command(problem)))),
    }
}

/// So many answered problems, with their exact answers.
fn solved(problems: impl Iterator<Item = Problem>, count: usize) -> Vec<(Problem, Answer)> {
    let options = options(Method::Cohomology);
    let solve = |problem: Problem| answer(&problem, &options).map(|answer| (problem, answer));
    let solved = problems.take(5 * count).filter_map(solve).take(count).collect_vec();
    assert_eq!(solved.len(), count, "too many refusals");
    solved
}

#[test]
fn a_slice_of_the_differential_test() {
    let tally = differential::run(generate::problem, 0, 0..400, 0.2);
    let count = |verdict| tally.verdicts.get(&verdict).copied().unwrap_or(0);
    assert!(tally.faults.is_empty() && count(Verdict::Agrees) >= 200, "{tally}");
    assert!(count(Verdict::DegenerateConfirmed) > 4 * count(Verdict::DegenerateBeyondSearch), "{tally}");
}

#[test]
fn enumeration_agrees_with_evaluation_at_every_point() {
    let mut compared = 0;
    for problem in problems(1).take(600) {
        let points = |r: usize| problem.field().order().pow((r * problem.variables().len()) as u32);
        let mut options = options(Method::Enumerate);
        (options.counts_only, options.counts) = (true, (1..).take_while(|&r| points(r) <= 2500u32.into()).count());
        if options.counts > 0 {
            let expected = (1..=options.counts).map(|r| naive::count(&problem, r)).collect_vec();
            assert_eq!(zeta::solve(&problem, &options).unwrap().counts, expected, "{}", command(&problem));
            compared += 1;
        }
    }
    assert!(compared > 300);
}

#[test]
fn counts_on_faces_give_the_same_zeta_function() {
    let mut compared = 0;
    for (problem, p_adic) in solved(problems(2), 100) {
        if let Some(listed) = answer(&problem, &options(Method::Enumerate)) {
            assert_eq!(fraction(&listed), fraction(&p_adic), "{}", command(&problem));
            compared += 1;
        }
    }
    assert!(compared > 50);
}

#[test]
fn a_unimodular_change_of_variables_changes_nothing() {
    let mut random = generate::stream(3, u64::MAX);
    for (problem, expected) in solved(problems(3).filter(|problem| problem.space() == Space::Toric), 60) {
        let mut support = problem.terms().iter().map(|term| term.exponent.clone()).collect_vec();
        generate::skew(&mut support, 40, &mut random);
        let terms = support.into_iter().zip(problem.terms().iter().map(|term| term.coefficient.clone()));
        let skewed = Polynomial::new(problem.field(), problem.variables(), terms).unwrap();
        let skewed = Problem::new(Space::Toric, skewed).unwrap();
        let mut options = options(Method::Cohomology);
        options.max_seconds = None;
        assert_eq!(fraction(&zeta::solve(&skewed, &options).unwrap()), fraction(&expected), "{}", command(&skewed));
    }
}

#[test]
fn a_precision_gives_the_same_series_modulo_that_power() {
    for (digits, (problem, exact)) in (1..=5).cycle().zip(solved(problems(4), 80)) {
        let mut options = options(Method::Cohomology);
        (options.precision, options.max_seconds) = (Some(digits), None);
        let approximate = zeta::solve(&problem, &options).unwrap();
        let ([a, b], [c, d]) = (fraction(&exact), fraction(&approximate));
        let modulus = BigInt::from(problem.field().characteristic()).pow(digits as u32);
        let cross = weil::product(a, d).into_iter().zip_longest(weil::product(b, c)).map(|pair| pair.or_default());
        assert!(cross.into_iter().all(|(x, y)| (x - y).is_multiple_of(&modulus)), "{}", command(&problem));
    }
}

#[test]
fn factors_are_pure_and_in_lowest_terms() {
    for (problem, answer) in solved(problems(5), 100) {
        let (field, [numerator, denominator]) = (problem.field(), fraction(&answer));
        assert_eq!(weil::gcd(numerator, denominator).len(), 1, "{}", command(&problem));
        for factor in &answer.function.as_ref().unwrap().factors {
            let (p, extension_degree) = (field.characteristic(), field.degree());
            let shape = weil::Shape { p, extension_degree, weight: factor.weight, degree: factor.degree() };
            assert_eq!(shape.check_roots(&factor.polynomial), Ok(()), "{}", command(&problem));
            if let Some(hodge) = &factor.hodge_slopes {
                assert!(weil::lies_above(factor.newton_slopes.as_ref().unwrap(), hodge), "{}", command(&problem));
            }
        }
    }
}

#[test]
fn an_answer_reads_back_as_its_request() {
    for (problem, answer) in solved(problems(6), 30) {
        let request: Request = serde_json::from_value(serde_json::to_value(&answer).unwrap()).unwrap();
        let read = request.problem().unwrap();
        assert_eq!(
            (command(&read), read.field().modulus().len()),
            (command(&problem), problem.field().modulus().len())
        );
    }
}

#[test]
fn absent_variables_cost_nothing() {
    let field = Field::new(5, 1).unwrap();
    let curve = Problem::parse(Space::Affine, "y^2 - x^3 - x - 1", "5").unwrap();
    let padded = curve.terms().iter().map(|term| ([&term.exponent[..], &[0; 198]].concat(), term.coefficient.clone()));
    let cylinder = Polynomial::new(&field, (0..200).map(|i| format!("x{i}")), padded).unwrap();
    let mut options = options(Method::Cohomology);
    options.counts = 1;
    let answer = zeta::solve(&Problem::new(Space::Affine, cylinder).unwrap(), &options).unwrap();
    assert_eq!(answer.counts, [naive::count(&curve, 1) * BigInt::from(5).pow(198)]);
}

#[test]
fn progress_is_reported_and_can_cancel() {
    let problem = Problem::parse(Space::Toric, "x + y + z + 1/(x*y*z) + 1", "1021").unwrap();
    for method in [Method::Cohomology, Method::Enumerate] {
        let (mut options, seen) = (Options::default(), Arc::new(Mutex::new(Vec::new())));
        (options.method, options.counts_only) = (method, true);
        options.progress = Some(Arc::new(|_| ControlFlow::Break(())));
        assert!(matches!(zeta::solve(&problem, &options), Err(Error::Cancelled)), "{method:?}");

        let record = seen.clone();
        options.progress = Some(Arc::new(move |fraction| {
            record.lock().unwrap().push(fraction);
            ControlFlow::Continue(())
        }));
        assert_eq!(zeta::solve(&problem, &options).unwrap().counts, [1041276.into()]);
        let seen = seen.lock().unwrap();
        assert!(
            seen.iter().all(|fraction| (0.0..=1.0).contains(fraction)) && seen.iter().any(|&fraction| fraction > 0.5)
        );
    }
}
