//! Picard–Fuchs operators, against known ones and against the series of a period.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use zeta::{Options, PicardFuchs, Request};

use crate::{words, zeta};

fn operators(kind: &str, f: &str) -> PicardFuchs {
    Request::new(kind, f, "").picard_fuchs("t", &Options::default()).unwrap()
}

#[test]
fn the_dwork_pencil_has_the_hypergeometric_operators() {
    let mirror = operators("toric", "x + y + z + w + t/(x*y*z*w) - 1").to_string();
    assert!(mirror.contains("theta^4 - 5*t*(5*theta + 1)*(5*theta + 2)*(5*theta + 3)*(5*theta + 4)\n"), "{mirror}");
    // With z = t^-5 and the period times t, this is the same operator.
    let dwork = operators("projective", "x^5 + y^5 + z^5 + v^5 + w^5 - 5*t*x*y*z*v*w");
    assert!(dwork.to_string().contains("rank 4\n  theta*(theta - 1)*(theta - 2)*(theta - 3) - t^5*(theta + 1)^4\n"));
    assert_eq!(dwork.operators.iter().map(|operator| operator.forms.len() * operator.rank).sum::<usize>(), 204);
}

#[test]
fn the_legendre_pencil_has_the_operator_of_gauss() {
    let legendre = operators("affine", "y^2 = x*(x - 1)*(x - t)").to_string();
    assert!(legendre.contains("  4*theta^2 - t*(2*theta + 1)^2\n"), "{legendre}");
}

/// The period of 1/(1 − t g) on the compact torus is Σ t^k times the constant term of g^k.
#[test]
fn an_operator_kills_the_series_of_constant_terms() {
    let g = [([1, 0, 0], 1), ([-1, 0, 0], 1), ([0, 1, 0], 1), ([0, -1, 0], 2), ([0, 0, 1], 1), ([0, 0, -1], 5)];
    let found = operators("toric", "1 - t*(x + 1/x + y + 2/y + z + 5/z)");
    let operator = found.operators.iter().find(|operator| operator.forms == ["[1]_1"]).unwrap();
    let (mut power, mut series) = (BTreeMap::from([([0; 3], BigInt::from(1))]), Vec::new());
    for _ in 0..operator.coefficients.len() + 12 {
        series.push(power.get(&[0; 3]).cloned().unwrap_or_default());
        let mut next = BTreeMap::<_, BigInt>::new();
        for ((u, c), (v, a)) in power.iter().flat_map(|term| g.map(|own| (term, own))) {
            *next.entry([0, 1, 2].map(|i| u[i] + v[i])).or_default() += c * a;
        }
        power = next;
    }
    let at = |f: &[BigInt], x: usize| f.iter().rev().fold(BigInt::ZERO, |value, c| value * x + c);
    for n in 0..series.len() {
        let terms = operator.coefficients.iter().take(n + 1).enumerate().map(|(k, f)| at(f, n - k) * &series[n - k]);
        assert_eq!(terms.sum::<BigInt>(), BigInt::ZERO, "at t^{n}");
    }
    assert_eq!(operator.order(), 5);
}

#[test]
fn bad_requests_are_named() {
    let refusals = [
        ("toric \"x + y + 1/(x*y) + 1\" --picard-fuchs t", 2, "does not depend on `t`"),
        ("toric \"x + y + 1/(t*x*y) + 1\" --picard-fuchs t", 2, "multiply it by t^1"),
        ("toric \"x + y + t/(x*y) + 1\" --picard-fuchs t -q 7", 2, "cannot be used with"),
        ("affine \"(x + y + t)^2 + 1\" --picard-fuchs t", 3, "every fibre is degenerate"),
        ("projective \"x^3 + y^3 + t*z^2\" --picard-fuchs t", 2, "homogeneous"),
        ("exp-sum \"x + t/x\" --picard-fuchs t", 2, "not of sums"),
    ];
    for (line, status, words_of_error) in refusals {
        let outcome = zeta(&words(line), b"");
        assert!(
            outcome.status == Some(status) && outcome.errors.contains(words_of_error),
            "{line}: {}",
            outcome.errors
        );
    }
}

#[test]
fn pari_reads_the_operators() {
    let folder = tempfile::tempdir().unwrap();
    let pasted = zeta(&words("toric \"x + y + psi/(x*y) - 1\" --picard-fuchs psi --format gp"), b"").output;
    let script = folder.path().join("operators.gp");
    std::fs::write(&script, pasted + "print(L == [th^2 - 3*t*(3*th + 1)*(3*th + 2)]); quit\n").unwrap();
    let done = std::process::Command::new("gp").arg("-qf").arg(script).output().expect("the tests need PARI's gp");
    assert_eq!(String::from_utf8_lossy(&done.stdout).trim(), "1", "{}", String::from_utf8_lossy(&done.stderr));
}
