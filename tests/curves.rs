//! Curves over fields that are too large to list.

use std::process::Command;

use itertools::Itertools;
use rand::Rng;
use serde_json::Value;

use crate::differential::generate::stream;
use crate::{words, zeta};

fn answer(line: &str) -> Value {
    let outcome = zeta(&words(&format!("{line} --format json")), b"");
    serde_json::from_str(&outcome.output).unwrap_or_else(|_| panic!("{line}: {}", outcome.errors))
}

fn has_route(answer: &Value, words: &str) -> bool {
    answer["route"].as_str().unwrap().contains(words)
}

fn gp(script: &str) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let done = Command::new("gp")
        .args(["-qf", "-s", "200M"])
        .stdin(file.reopen().unwrap())
        .output()
        .expect("the tests need gp");
    String::from_utf8(done.stdout).unwrap().lines().map(String::from).collect()
}

/// The invariants 0 and 1728 have groups far from cyclic at some primes, such as n² + 1 and n² + n + 1.
#[test]
fn elliptic_curves_over_prime_fields_have_the_traces_of_pari() {
    let mut random = stream(15, 0);
    let mut primes = gp(&(17..=62).step_by(3).map(|bits| format!("print(precprime(2^{bits}))\n")).join(""));
    primes.extend(gp(
        "n = 2^20; until(isprime(n^2 + 1), n++); print(n^2 + 1); until(isprime(n^2 + n + 1), n++); print(n^2 + n + 1)",
    ));
    let mut curves = Vec::new();
    for p in &primes {
        let [a, b] = [0; 2].map(|_| random.random_range(1..1 << 16));
        curves.extend([[0, a, b], [0, 0, b], [0, a, 0], [0, -1, 0], [0, 0, 1], [1, a, b]].map(|curve| (p, curve)));
    }
    let traces = gp(&curves
        .iter()
        .map(|(p, [c, a, b])| format!("print(-ellap(ellinit([{c}, 0, 0, {a}, {b}]), {p}))\n"))
        .join(""));
    for ((p, [c, a, b]), trace) in curves.iter().zip_eq(traces) {
        let found = answer(&format!("affine \"y^2 + {c}*x*y = x^3 + ({a})*x + {b}\" -q {p} --smooth-model"));
        assert_eq!(found["numerator"][1], trace, "{found}");
        assert!(p.len() < 12 || has_route(&found, "baby steps") || a * b == 0, "{found}");
    }
}

#[test]
fn a_curve_of_genus_one_in_any_space_takes_a_large_prime() {
    let forms = [
        "projective \"x^3 + y^3 + z^3 + 5*x*y*z\"",
        "toric \"x + 1/x + y + 1/y + 5\"",
        "affine \"x^2*y^2 = x^4 + 3*x + 7\"",
        "toric \"y^2 = x + 5 + 7/x + 1/x^2\"",
    ];
    for form in forms {
        let [by_group, p_adic] =
            ["auto", "cohomology"].map(|method| answer(&format!("{form} -q 100000000003 --method {method}")));
        assert_eq!([&by_group["numerator"], &by_group["denominator"]], [&p_adic["numerator"], &p_adic["denominator"]]);
        assert!(has_route(&answer(&format!("{form} -q 2305843009213693951")), "baby steps"), "{form}");
    }
}

#[test]
fn a_prime_past_the_limit_is_left_to_schoof() {
    for p in ["4611686018427388039", "170141183460469231731687303715884105727"] {
        let outcome = zeta(&words(&format!("affine \"y^2 = x^3 + x + 1\" -q {p}")), b"");
        assert!(outcome.status == Some(4) && outcome.errors.contains("Schoof") && outcome.errors.contains("ellcard"));
    }
}

/// A curve over F_2 is disguised by a change of x, so that its L-polynomial follows from a change of base.
#[test]
fn binary_curves_agree_with_their_change_of_base() {
    let curves = [
        "y^2 + (X^3 + X + 1)*y + X^6 + X^3 + X",
        "y^2 + X*y + X^5 + X^2 + 1",
        "y^2 + y + X^7 + X^3",
        "y^3 + X*y + X^4 + X + 1",
    ];
    for curve in curves {
        let [plain, disguised] = ["x", "(a*x + a^3 + 1)"]
            .map(|x| answer(&format!("affine \"{}\" -q 2^17 --generator a --smooth-model", curve.replace('X', x))));
        assert_eq!(plain["numerator"], disguised["numerator"], "{curve}");
    }
}

/// The Jacobian of the fibre product of y² = f and z² = g is isogenous to those of f, g and f g.
#[test]
fn a_curve_in_space_goes_through_its_ends() {
    let (f, g) = ("x^3 + x + 1", "x^4 + 2*x + 5");
    let found = answer(&format!("affine \"y^2 = {f}, z^2 = {g}\" -q 211 --smooth-model"));
    let factors = format!("vecprod([hyperellcharpoly(Mod(1, 211) * h) | h <- [{f}, {g}, ({f}) * ({g})]])");
    assert_eq!(found["numerator"], Value::from(gp(&format!("foreach(Vec({factors}), c, print(c))"))));
    assert!(has_route(&found, "residues of Frobenius"), "{found}");
}
