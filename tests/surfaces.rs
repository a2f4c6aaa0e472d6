//! Double planes, nodal cubic threefolds and unions, against listed points.

use itertools::Itertools;
use num_bigint::BigInt;
use zeta::{Answer, EllipticCurve, Invariants, Method, Model, Options, Problem, Surface};

use crate::differential::{self, Verdict, surfaces};

fn solve(kind: &str, f: &str, q: &str, set: impl FnOnce(&mut Options)) -> Answer {
    let mut options = Options::default();
    set(&mut options);
    let problem = Problem::parse(kind.parse().unwrap(), f, q).unwrap();
    zeta::solve(&problem, &options).unwrap_or_else(|error| panic!("{f}: {error}"))
}

/// The p-adic answer comes by a route with these words, and gives so many counts as they are listed.
fn agrees(kind: &str, f: &str, q: &str, route: &str, counts: usize) -> Answer {
    let answer = solve(kind, f, q, |options| (options.method, options.counts) = (Method::Cohomology, counts));
    let listed = solve(kind, f, q, |options| {
        (options.method, options.counts, options.counts_only) = (Method::Enumerate, counts, true);
    });
    assert!(answer.route.contains(route), "{f}: {}", answer.route);
    assert_eq!(answer.counts, listed.counts, "{f}");
    answer
}

fn surface(f: &str, q: &str) -> Surface {
    match solve("affine", f, q, |_| ()).invariants().unwrap() {
        Some(Invariants::Surface(surface)) => surface,
        other => panic!("{f}: {other:?}"),
    }
}

#[test]
fn random_double_planes() {
    let tally = differential::run_with(surfaces::double_plane, surfaces::trial, 0, 0..60, 0.1);
    assert!(tally.faults.is_empty() && tally.verdicts[&Verdict::Agrees] >= 30, "{tally}");
}

#[test]
fn random_cubics_and_unions() {
    let tally = differential::run_with(surfaces::cubic_or_union, surfaces::trial, 0, 0..24, 0.2);
    assert!(tally.faults.is_empty() && tally.verdicts[&Verdict::Agrees] >= 12, "{tally}");
}

#[test]
fn only_the_classes_that_are_not_seen_are_left() {
    // Picard numbers 16 and 14, and a conic bundle.
    let lines = "w^2 = x*y*(x + y + 1)*(x + 2*y + 3)*(x + 3*y + 7)*(x + 5*y + 4)";
    agrees("affine", lines, "13", "a factor of degree 6", 3);
    agrees("affine", "y^2 = x*(x - t^4 - t - 1)*(x - 2*t^4 - t^2 - 3)", "11", "a factor of degree 8", 3);
    agrees("affine", "y^2 = (t^3 + 2)*x^2 + (t - 1)^2*x + (t - 1)^2*(t^2 + 3)", "11", "a factor of degree 0", 3);
}

/// The members of the pencils are conics, two of them conjugate, and cubics, which leave χ(O) positive.
#[test]
fn irregular_double_planes() {
    let members = |f: &str, h: &str| format!("w^2 = ({f})*({h})*(({f})^2 + ({f})*({h}) + 2*({h})^2)");
    let cubics = "w^2 = (y^2 - x^3 - x)^3 + (y^2 - x^3 - x) + 1".into();
    for f in [members("x^2 + y + 1", "y^2 + x*y + x + 2"), cubics] {
        let factors = agrees("affine", &f, "5", "canonical resolution", 5).function.unwrap().factors;
        assert_eq!(factors.iter().filter(|factor| factor.weight == 3).map(|factor| factor.degree()).collect_vec(), [2]);
    }
}

#[test]
fn cubic_threefolds_with_conjugate_nodes() {
    // The nodes are where two conics meet in the plane u = v = 0.
    for (c, q, counts) in [(1, "5", 4), (2, "5", 4), (4, "11", 3)] {
        let f = format!("u*(x^2 + y*z + u*x + 2*v*y + v^2) + v*(y^2 + {c}*z^2 + x*y + x*z + u*z + u^2 + 3*v*x)");
        agrees("projective", &f, q, "4 nodes and defect 1", counts);
    }
}

#[test]
fn a_union_is_answered_whatever_its_volume() {
    let planes = (1..=5).map(|k| format!("(x + {k}*y + {k}^2*z + {k}^3*w + {k}^4*v)")).join("*");
    agrees("projective", &planes, "11", "the components and their intersections", 1);
}

/// The quartic has six nodes on two lines, none of them rational. The affine surface has reducible and multiple fibres.
#[test]
fn families_of_cubics() {
    let route = "the Jacobian of a family of cubics";
    agrees("projective", "x^4 + y^4 + z^4 + w^4 - (x + 2*y + 2*z + 2*w)^4", "7", route, 4);
    for q in ["5", "7", "11"] {
        agrees("affine", "(x + y + 1)^3 + t^2*(t - 1)*(x - y)^3 + (t + 1)^2*t^2*(x + 2*y)^3", q, route, 3);
    }
}

/// Ulmer's theorems: for d = p + 1, the Legendre curve has rank d − 2 over the field of the d-th roots of unity, and
/// y² + xy = x³ − t^d has rank (p − 1)/2 over F_p.
#[test]
fn analytic_ranks() {
    let rank = |f: &str, q: &str| surface(f, q).elliptic_curve.unwrap().analytic_rank;
    assert_eq!(rank("y^2 = x*(x + 1)*(x + s^4)", "9"), 2);
    assert_eq!(rank("y^2 = x*(x + 1)*(x + s^6)", "25"), 4);
    assert_eq!(rank("y^2 + x*y = x^3 - t^6", "5"), 2);
}

#[test]
fn an_elliptic_k3_is_recognised_and_a_constant_curve_has_no_l_polynomial() {
    assert!(matches!(surface("y^2 = x*(x + 1)*(x + t^4)", "7").model, Some(Model::K3(_))));
    assert_eq!(surface("y^2 = x^3 + (t + 1)^4*x + (t + 1)^6", "7").elliptic_curve, None);
}

/// The power sums are −Σ a_t over the projective line, here by PARI's `ellap`. All fibres of the first model are minimal.
#[test]
fn the_l_function_is_the_euler_product_in_every_model() {
    let models = [
        "y^2 = x*(x - t^4 - t - 1)*(x - 2*t^4 - t^2 - 3)",
        "(t^2 + 1)^2*y^2 = x*(x - t^4 - t - 1)*(x - 2*t^4 - t^2 - 3)",
        "y^2 = x*(x - (t + 2)^2*(t^4 + t + 1))*(x - (t + 2)^2*(2*t^4 + t^2 + 3))",
        "y^2 = x*(1 - (t^4 + t + 1)*x)*(1 - (2*t^4 + t^2 + 3)*x)",
    ];
    for f in models {
        let EllipticCurve { parameter, l_function, .. } = surface(f, "7").elliptic_curve.unwrap();
        assert_eq!(
            (&*parameter, weil::power_sums(&l_function, 4)),
            ("t", [-12, 228, -300, 1416].map(BigInt::from).to_vec()),
            "{f}"
        );
    }
}

#[test]
fn a_refusal_names_the_singular_points() {
    let f = "(w + x)^3*(x - y)*(x + y + z)^2 + (w + x)*x^5 + x^6 + y^6 + z^6";
    let run = crate::zeta(&["projective", f, "-q", "11", "--vars", "x,y,z,w"], b"");
    let line = "(x + y)^2*(x^3 + z^3 + w^3) + (z + w)^2*(y^3 + x*z*w + 2*w^3 + x^3)";
    let along = crate::zeta(&["projective", line, "-q", "11"], b"");
    assert!(run.errors.contains("a point of multiplicity 3 at (0 : 0 : 0 : 1)"), "{}", run.errors);
    assert!(along.status == Some(3) && along.errors.contains("is singular along a curve"), "{}", along.errors);
}
