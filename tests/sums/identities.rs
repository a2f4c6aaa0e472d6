//! Theorems that tie sums to each other and to zeta functions, mostly over fields too large to sum over.

use num_bigint::BigInt;
use serde_json::{Value, json};
use zeta::{Cyclotomic, Method, Options, Request, Sum};

use super::solve;

fn exact(mut request: Value) -> Sum {
    request["generator"] = "a".into();
    solve(&request, |options| options.counts = 1).unwrap_or_else(|error| panic!("{request}: {error}"))
}

/// Σ χ(x) ψ(c x), in the ring of this order.
fn gauss_sum(ring: &Cyclotomic, q: &str, character: &str, c: i64) -> Vec<BigInt> {
    let sum = exact(json!({"kind": "exp-sum", "f": format!("{c}*x"), "q": q, "twist": [character]}));
    ring.substitute(&sum.values[0], ring.order() / sum.ring.order(), 0)
}

/// −g(χ ∘ Norm) = (−g(χ))^r. The roots of Conway polynomials are each other's norms, so χ ∘ Norm has the name of χ.
#[test]
fn hasse_davenport_lifting() {
    for (p, a, r, m) in [(7, 1, 12, 3), (2, 3, 9, 7), (3, 2, 10, 8), (101, 1, 3, 5)] {
        let (ring, character) = (Cyclotomic::new(p * m).unwrap(), format!("1/{m}"));
        let negated =
            |degree| Vec::from_iter(gauss_sum(&ring, &format!("{p}^{degree}"), &character, 1).iter().map(|c| -c));
        let below = negated(a);
        assert_eq!((1..r).fold(below.clone(), |power, _| ring.mul(&power, &below)), negated(a * r), "{p}^{a}");
    }
}

/// Π_(ρ^d = 1) g(χ ρ) = χ(d)^−d g(χ^d) Π_(ρ ≠ 1) g(ρ).
#[test]
fn hasse_davenport_product() {
    for (q, p, m, d) in [("13", 13, 12, 3), ("5^6", 5, 18, 2), ("2^12", 2, 15, 3), ("7^8", 7, 20, 4)] {
        let ring = Cyclotomic::new(p * m).unwrap();
        let g = |k: u128, c| gauss_sum(&ring, q, &format!("{k}/{m}"), c);
        let left = (1..d).fold(g(1, 1), |product, j| ring.mul(&product, &g(1 + j * m / d, 1)));
        let right = (1..d).fold(g(d, d as i64), |product, j| ring.mul(&product, &g(j * m / d, 1)));
        assert_eq!(left, right, "{q}");
    }
}

/// Z(cover) = Z(base) Π L, where the product is over all conjugates of these sums, and the base is an equation too.
fn assert_cover(cover: &str, base: &str, variables: &[&str], q: &str, sums: &[Sum]) {
    let function = |f: &str| {
        let request = json!({"kind": "affine", "f": f, "q": q, "vars": variables, "generator": "a"});
        let mut options = Options::default();
        options.method = Method::Cohomology;
        let problem = serde_json::from_value::<Request>(request).unwrap().problem().unwrap();
        zeta::solve(&problem, &options).unwrap().function.unwrap()
    };
    let (top, bottom) = (function(cover), function(base));
    let mut left = weil::product(&top.numerator, &bottom.denominator);
    let mut right = weil::product(&top.denominator, &bottom.numerator);
    for Sum { ring, function, .. } in sums {
        let function = function.as_ref().unwrap();
        left = weil::product(&left, &ring.norm(&function.denominator));
        right = weil::product(&right, &ring.norm(&function.numerator));
    }
    assert_eq!(left, right, "{cover} over {q}");
}

#[test]
fn the_powers_of_a_character_multiply_to_a_kummer_cover() {
    let covers: [(_, _, u32, &[&str]); 5] = [
        ("x^4 + 5*x + 10", "1009", 6, &["x"]),
        ("x^3 + a*x + 1", "3^8", 4, &["x"]),
        ("x^3 + a*x + 1", "2^8", 5, &["x"]),
        ("x^5 + x + 3", "100003", 2, &["x"]),
        ("x^3 + w^3 + 5*x*w + 2", "61", 3, &["x", "w"]),
    ];
    for (f, q, m, variables) in covers {
        let sum =
            |d| exact(json!({"kind": "char-sum", "f": f, "q": q, "domain": "affine", "character": format!("1/{d}")}));
        let sums = Vec::from_iter((2..=m).filter(|d| m % d == 0).map(sum));
        assert_cover(&format!("y^{m} = {f}"), "y", &[variables, &["y"]].concat(), q, &sums);
    }
}

#[test]
fn the_conjugates_of_an_exponential_sum_multiply_to_an_artin_schreier_cover() {
    for (f, p, a) in [("x^5 + a*x^3 + 1", 2, 11), ("x^4 + a*x^2 + x", 3, 7), ("x^3 + a*x + 1", 5, 4), ("a*x^3", 7, 5)] {
        let q = format!("{p}^{a}");
        let sum = exact(json!({"kind": "exp-sum", "f": f, "q": q, "domain": "affine"}));
        assert_cover(&format!("y^{p} - y = {f}"), "y", &["x", "y"], &q, &[sum]);
    }
    // Kloosterman's sum times ψ(1), over the torus x y = 1.
    for (p, a) in [(2, 31), (3, 9), (5, 3)] {
        let q = format!("{p}^{a}");
        let sum = exact(json!({"kind": "exp-sum", "f": "x + 1 + a/x", "q": q}));
        assert_cover(&format!("x*(y^{p} - y) = x^2 + x + a"), "x*y = 1", &["x", "y"], &q, &[sum]);
    }
}
