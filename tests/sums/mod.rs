//! L-functions of character sums: stored cases, identities that the code does not use, and whole commands.

mod identities;
mod rational;

use num_bigint::BigInt;
use num_integer::Integer;
use rayon::prelude::*;
use serde_json::Value;
use zeta::{Cyclotomic, Error, Method, Options, Request, Route, Sum};

use crate::commands::transcript;
use crate::differential::{self, Verdict};

const CASES: &str = include_str!("../cases/sums.jsonl");

/// The answer to a line of JSON, by the p-adic method unless the options are changed.
fn solve(request: &Value, change: impl Fn(&mut Options)) -> zeta::Result<Sum> {
    let mut options = Options::default();
    options.method = Method::Cohomology;
    change(&mut options);
    let problem = serde_json::from_value::<Request>(request.clone()).unwrap().problem()?;
    Ok(zeta::solve(&problem, &options)?.sum.unwrap())
}

/// Holds the sums of each case against those that are stored, and counts the refusals.
fn refusals(cases: &str, change: impl Fn(&mut Options) + Sync) -> usize {
    let cases: Vec<Value> = cases.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let is_refused = |case: &&Value| {
        let stored: Vec<Vec<String>> = serde_json::from_value(case["sums"].clone()).unwrap();
        let mut options = Options::default();
        change(&mut options);
        let found = solve(case, |options| {
            options.counts = stored.len();
            change(options)
        });
        let found = match found {
            Err(Error::TooLarge { .. }) => return true,
            found => found.unwrap_or_else(|error| panic!("{}: {error}", case["id"])),
        };
        let ring = Cyclotomic::new(case["cyclotomic_order"].as_u64().unwrap().into()).unwrap();
        let p: BigInt = case["q"].as_str().unwrap().split('^').next().unwrap().parse().unwrap();
        let residues =
            |x: Vec<BigInt>| options.precision.map_or(x.clone(), |n| Cyclotomic::centre(&x, &p.pow(n as u32)));
        let stride = ring.order().lcm(&found.ring.order());
        let common = Cyclotomic::new(stride as u128).unwrap();
        assert_eq!(found.values.len(), stored.len());
        for (value, stored) in found.values.iter().zip(&stored) {
            let stored = Vec::from_iter(stored.iter().map(|c| c.parse::<BigInt>().unwrap()));
            let value = residues(common.substitute(value, stride / found.ring.order(), 0));
            assert_eq!(value, residues(common.substitute(&stored, stride / ring.order(), 0)), "{}", case["id"]);
        }
        false
    };
    cases.par_iter().filter(is_refused).count()
}

#[test]
fn cases_by_cohomology() {
    assert_eq!(refusals(CASES, |_| ()), 0);
    assert_eq!(refusals(CASES, |options| options.precision = Some(2)), 0);
}

#[test]
fn cases_on_each_route_where_that_is_quick() {
    for route in [Route::Fibres, Route::Powers] {
        assert!(refusals(CASES, |options| (options.route, options.max_seconds) = (route, Some(0.2))) <= 6, "{route:?}");
    }
}

#[test]
fn cases_by_direct_summation_where_that_is_quick() {
    for counts_only in [false, true] {
        let listing = |options: &mut Options| {
            (options.method, options.counts_only, options.max_seconds) = (Method::Enumerate, counts_only, Some(0.2))
        };
        assert!(refusals(CASES, listing) <= 24);
    }
}

#[test]
fn a_slice_of_the_differential_test() {
    let tally = differential::run(differential::sums::problem, 0, 0..300, 0.2);
    let count = |verdict| tally.verdicts.get(&verdict).copied().unwrap_or(0);
    assert!(tally.faults.is_empty() && count(Verdict::Agrees) >= 180, "{tally}");
    assert!(count(Verdict::DegenerateConfirmed) > 4 * count(Verdict::DegenerateBeyondSearch), "{tally}");
}

#[test]
fn answers() {
    let commands = [
        r#"exp-sum "x + 3/x" -q 7 --counts 2 --method cohomology"#,
        r#"exp-sum "x + 3/x" -q 7 --counts 1 --method cohomology --format json"#,
        r#"exp-sum "x + 3/x" -q 7 --counts 1 --method cohomology --format gp"#,
        r#"exp-sum "x + 3/x" -q 7 --counts 1 --method cohomology --precision 1"#,
        r#"exp-sum "x + a/x" -q 2^61 --generator a"#,
        r#"exp-sum "a*x" -q 9 --generator a --twist 1/4 --method cohomology --format latex"#,
        r#"exp-sum "x^2 + y^3" -q 5 --domain affine --method enumerate"#,
        r#"char-sum "x^4 + 5*x + 10" -q 13 --character 1/3 --domain affine --counts 1 --method cohomology"#,
        r#"char-sum "x + 1" -q 9 --modulus "a^2 + 1" --character 1/4 --twist 1/4 --method cohomology --format json"#,
        r#"exp-sum "(x + y)^2 + x" -q 3 --counts-only --counts 2"#,
    ];
    insta::assert_snapshot!(transcript(&commands));
}

#[test]
fn refusals_name_their_cause() {
    let commands = [
        r#"exp-sum "(x + y)^2 + x" -q 5"#,
        r#"exp-sum "x^2*y + x*y^2 + 1/(x*y)" -q 3"#,
        r#"char-sum "(x + 1)^2*(x + y)" -q 5 --character 1/2"#,
        r#"exp-sum x -q 7 --twist 1/4"#,
        r#"exp-sum "x + y" -q 7 --twist 1/3"#,
        r#"exp-sum x -q 7 --twist 3"#,
        r#"char-sum x -q 7 --character 1/0"#,
        r#"exp-sum "x + y/x" -q 7 --domain affine"#,
        r#"exp-sum "x + 1/x" -q 7 --route giant"#,
        r#"exp-sum "x + 1/x" -q 1000000007"#,
    ];
    insta::assert_snapshot!(transcript(&commands));
}

/// The trace of the one matrix of a sum over a prime field, by powers of π, modulo 27 or 343.
fn trace(request: &Value, modulus: i64) -> Vec<BigInt> {
    let sum = solve(request, |options| (options.matrices, options.precision) = (true, Some(3))).unwrap();
    let [(_, matrix)] = &sum.matrices[..] else { panic!("there is one coset") };
    assert_eq!(matrix.source, matrix.target);
    let lane = |k| matrix.entries.iter().enumerate().filter_map(|(i, row)| row[i].get(k)).flatten().sum::<BigInt>();
    Cyclotomic::centre(&[lane(0), lane(1)], &modulus.into())
}

/// Each stored matrix is tied to its sum, which is minus its trace.
#[test]
fn frobenius_matrices() {
    // ψ(2) + ψ(1) = −1.
    let kloosterman = serde_json::json!({"kind": "exp-sum", "f": "x + 1/x", "q": "3"});
    assert_eq!(trace(&kloosterman, 27), [1.into(), 0.into()]);
    // ψ(2) − ψ(1) = π + ⋯ has the square −3, and π² = −30 modulo 81.
    let salie = serde_json::json!({"kind": "exp-sum", "f": "x + 1/x", "q": "3", "twist": ["1/2"]});
    let [constant, c] = &trace(&salie, 27)[..] else { unreachable!() };
    assert_eq!([constant, &((c + 1) % 3), &((c * c * 10 - 1) % 27)], [&BigInt::ZERO; 3]);
    // The Legendre symbols of x³ + x + 6 modulo 7 add up to 3.
    let cubic =
        serde_json::json!({"kind": "char-sum", "f": "x^3 + x + 6", "q": "7", "domain": "affine", "character": "1/2"});
    assert_eq!(trace(&cubic, 343), [(-3).into(), 0.into()]);

    let commands = [
        r#"exp-sum "x + 1/x" -q 3 --matrix --precision 3"#,
        r#"exp-sum "x + 1/x" -q 3 --twist 1/2 --matrix --precision 3"#,
        r#"char-sum "x^3 + x + 6" -q 7 --character 1/2 --domain affine --matrix --precision 3"#,
        r#"exp-sum "x + a/x" -q 4 --generator a --twist 1/3 --matrix --precision 4"#,
    ];
    // Others rely on this snapshot, so it does not follow the list of checks.
    let printed = transcript(&commands);
    insta::assert_snapshot!(String::from_iter(
        printed.split_inclusive('\n').filter(|line| !line.starts_with("checks"))
    ));
}
