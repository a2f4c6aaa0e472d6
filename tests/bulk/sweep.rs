//! Sweeps, held against PARI.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use itertools::Itertools;
use serde_json::{Value, json};
use tempfile::tempdir;

use super::{output, records, run};

/// What the script prints, as JSON.
fn gp(script: &str, folder: &Path) -> Value {
    fs::write(folder.join("script.gp"), script).unwrap();
    let done = Command::new("gp").args(["-qf", "script.gp"]).current_dir(folder).stdin(Stdio::null()).output();
    let done = done.expect("the tests need PARI's gp");
    serde_json::from_slice(&done.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&done.stderr)))
}

/// At a bad prime `ellap` is still p minus the number of affine points, if the equation is minimal. The term 11x
/// vanishes at 11 and the constant at 17; the curve is singular at 2 and at 13127.
#[test]
fn an_elliptic_curve_agrees_with_ellap_at_good_and_bad_primes() {
    let folder = tempdir().unwrap();
    let sweep = "sweep affine \"y^2 = x^3 + 11*x + 17\" --primes 2..10000,13127 --counts 1";
    let number = |value: &Value| value.as_str().and_then(|text| text.parse::<i64>().ok());
    let trace = |record: Value| number(&record["q"]).zip(number(&record["counts"][0])).map(|(p, n)| [p, p - n]);
    let ours = records(&output(sweep, folder.path(), b"")).into_iter().map(|record| json!(trace(record)));
    let script = "E = ellinit([11, 17]); print([[p, ellap(E, p)] | p <- concat(primes([2, 10000]), 13127)])";
    assert_eq!(Value::from_iter(ours), gp(script, folder.path()));
}

#[test]
fn lfuncreate_takes_the_euler_factors_of_a_resumed_sweep() {
    let folder = tempdir().unwrap();
    let (folder, sweep) = (folder.path(), "sweep affine \"y^2 + y = x^3 - x\" --method cohomology --out @out");
    output(&format!("{sweep} --primes 100..300"), folder, b"");
    output(&format!("{sweep} --primes 2..100 --euler @euler.gp"), folder, b"");
    let script = r#"
        E = ellinit([0, 0, 1, -1, 0]);
        L = lfuncreate([[read("euler.gp"), [[37, 1 / (1 + x)]]], 0, [0, 1], 2, 37, -1]);
        print([lfunan(L, 300) == ellan(E, 300), lfuncheckfeq(L) < -100, iferr(lfunan(L, 400); 0, e, 1)])"#;
    assert_eq!(gp(script, folder), json!([1, 1, 1]));
}

/// In the torus, the part of weight 2 of this K3 surface is the hypergeometric factor over (1 - pT)^3.
#[test]
fn euler_factors_of_even_weight_are_cleared_of_the_torus() {
    let folder = tempdir().unwrap();
    output("sweep toric \"x + y + z + 1/(x*y*z) + 1\" --primes 19..80 --euler @euler.gp", folder.path(), b"");
    let script = r#"
        H = hgminit([1/4, 1/2, 3/4], [0, 0, 0]); ours = read("euler.gp");
        print([p | p <- primes([19, 80]), 1 / ours(p, 3) != hgmeulerfactor(H, 1/256, p)])"#;
    assert_eq!(gp(script, folder.path()), json!([]));
}

#[test]
fn the_plot_shows_the_good_primes_against_the_semicircle() {
    let folder = tempdir().unwrap();
    output("sweep affine \"y^2 = x^3 + x + 1\" --primes 3..100 --plot @plot.svg", folder.path(), b"");
    let picture = fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    // Of the 24 primes, only 31 divides the discriminant.
    assert!(picture.contains("weight 1: 23 values, 1 left out") && picture.contains("SU(2)"));
}

/// The mirror quintic is singular at the primes that divide 5^5 + 1 = 2·3·521. Without deformation that is slow.
#[test]
fn a_slow_bad_prime_does_not_hold_up_a_sweep() {
    let sweep = |options: &str| {
        records(&output(&format!("sweep toric \"x + y + z + w + 1/(x*y*z*w) + 1\" {options}"), Path::new(""), b""))
    };
    let exits = |records: &[Value]| Value::from_iter(records.iter().map(|record| record["exit"].clone()));
    assert_eq!(exits(&sweep("--primes 2,3,509..523")), json!([null, null, null, null, null]));
    let walked = sweep("--primes 509..523 --route walk");
    assert_eq!(exits(&walked), json!([null, 4, null]));
    assert!(walked[1]["error"].as_str().unwrap().contains("(--max-time)"));
}

#[test]
fn parameters_run_over_lists_and_whole_fields() {
    let sweep = |line: &str| records(&output(&format!("sweep affine {line}"), Path::new(""), b""));
    let listed = sweep("\"x^2 - s*t\" --primes 7,5 --parameter t=2..3,3,1/5 --parameter s=-1 --counts 1");
    let summary = listed.iter().map(|record| format!("{} {}", record["id"].as_str().unwrap(), record["counts"][0]));
    // -2, -3 and -1/5 are 3, 2 and nothing modulo 5, and 5, 4 and 4 modulo 7.
    let expected = r#"q=5,s=-1,t=2 "0"; q=5,s=-1,t=3 "0"; q=5,s=-1,t=1/5 null; q=7,s=-1,t=2 "0"; q=7,s=-1,t=3 "2"; q=7,s=-1,t=1/5 "2""#;
    assert_eq!(summary.format("; ").to_string(), expected);

    // The fibres of a map partition its source.
    for (field, q) in [("--primes 11", 11), ("-q 9 --generator a", 9)] {
        let fibres = sweep(&format!("\"x^2 + x*y^3 - t\" {field} --parameter t=all --counts 1"));
        let counts = fibres.iter().map(|record| record["counts"][0].as_str().unwrap().parse::<usize>().unwrap());
        assert_eq!((fibres.len(), counts.sum()), (q, q * q));
    }
}

#[test]
fn a_sweep_that_means_nothing_is_refused_before_it_starts() {
    let folder = tempdir().unwrap();
    for (line, cause) in [
        ("affine \"x +\" --primes 5..50", "x +"),
        ("round x --primes 5..50", "round"),
        ("projective \"x + y^2\" --primes 5..50", "homogeneous"),
        ("affine x --primes 50..5", "empty"),
        ("affine x --primes 9", "not prime"),
        ("affine x --primes 5-50", "range"),
        ("affine x --primes 5..50 --precision 0", "precision"),
        ("affine x --primes 5..50 --generator a", "generator"),
        ("affine x+t -q 9 --parameter t=all", "generator"),
        ("affine x+t -q 9 --parameter t=x", "constant"),
        ("affine x+t --primes 5..50 --parameter t=1,2 --euler @e", "one value"),
        ("affine x --primes 5..50 --euler @./out", "of their own"),
    ] {
        let outcome = run(&format!("sweep {line} --out @out"), folder.path(), b"");
        assert!(outcome.status == Some(2) && outcome.errors.contains(cause), "{line}: {}", outcome.errors);
        assert!(!folder.path().join("out").exists());
    }
}

/// The factors are made up, since a real sweep this far would be slow.
#[test]
fn the_euler_factors_of_every_prime_to_200000_load_in_a_default_gp() {
    let mut locals = bulk::Locals::new(None);
    for p in (2..200_000u64).filter(|p| (2..=p.isqrt()).all(|d| p % d != 0)) {
        let polynomial = [1, 5, 7 * p, 5 * p, p * p].map(|c| c.to_string());
        let factors = json!([{"polynomial": polynomial, "exponent": 1, "weight": 1}]);
        locals
            .add(json!({"q": p.to_string(), "kind": "affine", "vars": ["x", "y"], "factors": factors}).to_string())
            .unwrap();
    }
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("euler.gp"), locals.pari().unwrap()).unwrap();
    let script = r#"x = 3; ours = read("euler.gp"); export(ours); print(concat(parapply(p -> Vecrev(1 / ours(p, 1)), [2, 199999])))"#;
    assert_eq!(gp(script, folder.path()), json!([1, 5, 14, 10, 4, 1, 5, 1399993, 999995, 39999600001u64]));
}
