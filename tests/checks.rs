//! The checks that an answer lists.

use serde_json::Value;

fn answer(command: &str) -> Value {
    let run = crate::zeta(&crate::words(&format!("{command} --format json")), b"");
    serde_json::from_str(&run.output).unwrap_or_else(|_| panic!("{command}: {}", run.errors))
}

fn checks(command: &str) -> String {
    itertools::join(answer(command)["checks"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()), " ")
}

#[test]
fn only_checks_that_could_have_failed_are_listed() {
    let curve = |q: &str, options: &str| checks(&format!("affine \"y^2 = x^3 + x + 1\" -q {q} {options}"));
    // Each of the 17 residues is the trace of some curve.
    assert_eq!(curve("17", "--method cohomology"), "count");
    assert_eq!(curve("101", "--method cohomology"), "count roots");
    assert_eq!(curve("1009", "--method cohomology"), "count roots");
    assert_eq!(curve("101", "--method cohomology --precision 1 --matrix"), "count roots");
    assert_eq!(curve("17", "--method enumerate"), "count");
    assert_eq!(curve("1000000007", "--method cohomology"), "roots");
    assert_eq!(curve("1000000007", ""), "group-order");
    // The count of a cylinder is a multiple of q, whatever the trace.
    assert_eq!(curve("17", "--vars x,y,z --method cohomology --precision 1"), "");
    assert!(!checks("affine \"y^2 = x^3 + a*x + 1\" --vars x,y,z -q 7^12 --generator a").contains("count"));

    assert_eq!(checks("toric \"x + y + z + w + 1/(x*y*z*w) + 1\" -q 1000003"), "roots spare-digits newton-above-hodge");
    assert_eq!(checks("toric \"x + y + z + w + 1/(x*y*z*w) + 1\" -q 1000003 --precision 1"), "");
    assert_eq!(checks("affine \"x^5 + x + 3\" -q 101"), "count");
    assert_eq!(checks("affine \"x*y\" -q 101"), "");
    assert_eq!(checks("exp-sum \"x + 1/x\" -q 7 --method cohomology --precision 1"), "count");
    assert_eq!(checks("exp-sum \"x + 1/x\" -q 7 --method enumerate"), "roots");
    assert_eq!(checks("affine \"y^2 = (x + 1)^2*(x^3 + x + 3)\" -q 5 --smooth-model --method cohomology"), "count");
}

#[test]
fn verification_shares_as_little_as_it_can_afford() {
    let way = |command: &str| {
        let answer = answer(&format!("{command} --verify"));
        assert_eq!(answer["checks"].as_array().unwrap().last().unwrap(), "verified");
        answer["verified_by"].as_str().unwrap().to_owned()
    };
    assert!(way("affine \"y^2 = x^3 + x + 1\" -q 101 --method cohomology").starts_with("listing"));
    assert_eq!(way("affine \"y^2 = x^3 + x + 1\" -q 101 --method enumerate"), "Dwork cohomology of the faces");
    assert!(way("affine \"y^2 = x^5 + x + 1\" -q 100003").ends_with("on other routes"));
    assert!(way("projective \"x^4 + y^4 + z^4 + w^4\" -q 10009").ends_with("on other routes"));
    let many_terms = "toric \"x + 2/x + y + 3/y + x*y + 5/(x*y) + 7\" -q 10000000019";
    assert!(way(many_terms).ends_with("again on other data"));

    assert!(way("affine \"x^7 + 3*x^2 + x + 5\" -q 2305843009213693951 --method enumerate").starts_with("factoring"));
    assert!(way("toric \"x + y + z + 1/(x*y*z) - 4\" -q 10007").ends_with("nodes, on other routes"));

    let alone = crate::zeta(
        &crate::words("char-sum \"(x + y)^2 + 2*(x + y) + 1\" -q 7 --character 1/3 --counts-only --verify"),
        b"",
    );
    assert!(alone.status == Some(3) && alone.errors.contains("--verify"), "{}", alone.errors);
}

#[test]
fn a_linear_factor_of_odd_weight_has_no_hodge_slope() {
    let answer = answer("toric \"x^3+a*y+z+u+a*y/(x^3*z*u)+3\" -q 25 --generator a");
    let factors = answer["factors"].as_array().unwrap();
    let factor = factors.iter().find(|factor| factor["polynomial"] == serde_json::json!(["1", "125"])).unwrap();
    assert_eq!((&factor["weight"], &factor["hodge_slopes"]), (&3.into(), &Value::Null));
}
