//! The timeout ends any work, planning counts against the limit on time, and advice leads to an answer.

use serde_json::{Value, json};
use zeta::{ErrorKind, Options, Problem, Space};

use crate::{Outcome, words, zeta};

/// Over a large field, this would take hours.
const SURFACE: &str = "x + y + z + x*y + 2*y*z + 3*x*z + 1/(x*y*z) + 1";
const PRIME: &str = "1000000007";

fn run(line: &str) -> Outcome {
    zeta(&words(line), b"")
}

#[test]
fn the_timeout_ends_a_command() {
    let lines = [
        format!(r#"toric "{SURFACE}" -q {PRIME} --route walk"#),
        format!(r#"toric "{SURFACE}" -q 1000003 --method enumerate --counts-only --format json"#),
    ];
    for line in lines {
        let outcome = run(&format!("{line} --max-time inf --max-memory inf --timeout 50ms --threads 1"));
        assert_eq!((outcome.status, outcome.output.as_str()), (Some(4), ""), "{line}");
        assert!(outcome.errors.contains("50 ms of wall time (--timeout)"), "{}", outcome.errors);
    }
}

#[test]
fn the_timeout_ends_a_command_that_waits_for_its_input() {
    let (reader, _writer) = std::io::pipe().unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_zeta"));
    let done = command.args(words("affine - -q 7 --timeout 10ms")).stdin(reader).output().unwrap();
    assert_eq!(done.status.code(), Some(4));
}

#[test]
fn a_timeout_that_is_not_reached_changes_nothing() {
    for format in ["text", "json", "gp"] {
        let line = format!(r#"affine "y^2 - x^5 - x - 3" -q 31 --verify --format {format}"#);
        let [free, limited] = [run(&line), run(&format!("{line} --timeout 1h"))];
        assert_eq!((limited.status, limited.output), (Some(0), free.output));
    }
}

#[test]
fn the_library_ends_at_the_timeout_by_itself() {
    let (problem, mut options) = (Problem::parse(Space::Toric, SURFACE, "1000003").unwrap(), Options::default());
    (options.method, options.counts_only, options.timeout) = (zeta::Method::Enumerate, true, Some(0.05));
    let error = zeta::solve(&problem, &options).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("`options.timeout`"), "{error}");
    options.timeout = Some(f64::NAN);
    assert_eq!(zeta::solve(&problem, &options).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn each_job_has_the_timeout_to_itself_and_is_tried_again_on_resuming() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    let jobs = ["1000003", "5"].map(|q| json!({"kind": "toric", "f": SURFACE, "q": q}).to_string()).join("\n");
    let batch = |limits: &str| {
        let line =
            format!(r#"batch - --out "{}" --method enumerate --counts-only --threads 1 {limits}"#, out.display());
        let tally = zeta(&words(&line), jobs.as_bytes()).errors;
        let records = std::fs::read_to_string(&out).unwrap();
        let errors = records.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["error"].take());
        (tally, errors.filter_map(|error| error.as_str().map(String::from)).collect::<String>())
    };
    let (tally, error) = batch("--timeout 1s --max-time inf");
    assert!(tally == "answers: 1, errors: 1\n" && error.contains("(--timeout)"), "{tally}{error}");
    let (tally, error) = batch("--timeout 1h --max-time 1m");
    assert!(tally == "answers: 0, errors: 1, already done: 1\n" && error.contains("(--max-time)"), "{tally}{error}");
}

/// A curve of genus 12 with many singular points, on which the whole search for a model takes many seconds and fails.
/// Only a model serves a route that is asked for.
#[test]
fn a_search_counts_against_the_limit_on_time() {
    let outcome =
        run(&format!(r#"affine "{}" -q 7 --smooth-model --route powers --max-time 300ms"#, include_str!("x1-23.txt")));
    assert_eq!(outcome.status, Some(4));
    assert!(outcome.errors.contains("the search for a model was cut short"), "{}", outcome.errors);
}

#[test]
fn advice_leads_to_an_answer() {
    let singular = r#"projective "(x + y)^2*(x^3 + z^3 + w^3) + (z + w)^2*(y^3 + x*z*w + 2*w^3 + x^3)" -q 1009"#;
    let curve = r#"affine "y^2 - x^3 - x - 1" -q 1000000007"#;
    // The problem, the options that are refused, the advice, and the options that follow it.
    let cases = [
        (curve, "--method splitting", "try --method cohomology", "--method cohomology"),
        (
            singular,
            "--method enumerate --counts-only --counts 3",
            "try fewer counts",
            "--method enumerate --counts-only",
        ),
        (r#"affine "x^2000003 + y^2 + x*y + 1" -q 7"#, "--method cohomology", "for the first count", "--counts-only"),
    ];
    for (problem, refused, advice, followed) in cases {
        let outcome = run(&format!("{problem} {refused} --max-time 10s"));
        assert!(outcome.status == Some(4) && outcome.errors.contains(advice), "{problem}: {}", outcome.errors);
        assert_eq!(run(&format!("{problem} {followed} --max-time 10s")).status, Some(0), "{problem}");
    }
}

#[test]
fn a_prime_that_is_too_large_is_named_as_the_cause_and_no_option_is_advised() {
    for options in ["", "--smooth-model", "--counts-only", "--precision 1"] {
        let outcome = run(&format!(r#"affine "y^2 + x*y - x^5 - x - 1" -q 2^61-1 {options}"#));
        assert_eq!(outcome.status, Some(4));
        assert!(outcome.errors.contains("primes up to 2^46") && !outcome.errors.contains("--"), "{}", outcome.errors);
    }
}
