//! Degenerate input: planted singularities against listed points, and the routes against each other.

use itertools::Itertools;
use num_bigint::BigInt;
use serde_json::{Value, json};
use zeta::{Answer, Error, Field, Method, Options, Problem, Space};

use crate::differential::generate::{command, stream};
use crate::differential::planted::{self, Writer};
use crate::differential::{self, Verdict, fraction};

fn solve(problem: &Problem, method: Method, set: impl FnOnce(&mut Options)) -> Answer {
    let mut options = Options::default();
    options.method = method;
    set(&mut options);
    zeta::solve(problem, &options).unwrap_or_else(|error| panic!("{}: {error}", command(problem)))
}

fn counts_only(problem: &Problem, method: Method, count: usize) -> Answer {
    solve(problem, method, |options| (options.counts, options.counts_only) = (count, true))
}

/// The p-adic answer comes by a route with these words, and gives so many counts as they are listed.
fn agrees(problem: &Problem, route: &str, count: usize) {
    let answer = solve(problem, Method::Cohomology, |options| options.counts = count);
    assert!(answer.route.contains(route), "{}: {}", command(problem), answer.route);
    assert_eq!(answer.counts, counts_only(problem, Method::Enumerate, count).counts, "{}", command(problem));
}

fn parse(kind: &str, f: &str, q: &str) -> Problem {
    Problem::parse(kind.parse().unwrap(), f, q).unwrap()
}

#[test]
fn a_slice_of_the_differential_test() {
    assert_eq!(differential::run(planted::curve, 0, 0..30, 0.05).faults, [""; 0]);
    let tally = differential::run(planted::problem, 0, 0..120, 0.05);
    assert!(tally.faults.is_empty() && tally.verdicts[&Verdict::Agrees] >= 70, "{tally}");
}

#[test]
fn conifold_points_of_dwork_pencils() {
    for (p, count) in [("3", 6), ("5", 4), ("7", 3), ("13", 2)] {
        agrees(&parse("projective", "x^4 + y^4 + z^4 + w^4 - 4*x*y*z*w", p), "", count);
        agrees(&parse("toric", "x + y + z + 1/(x*y*z) - 4", p), "Gauss sums", count);
    }
    for (p, count) in [("2", 6), ("3", 4), ("7", 2), ("11", 2), ("19", 1)] {
        agrees(&parse("projective", "x^5 + y^5 + z^5 + w^5 + v^5 - 5*x*y*z*w*v", p), "", count);
    }
    // Here p divides the relation, and the boundary is what is degenerate.
    agrees(&parse("toric", "x + y + z + w + 1/(x*y*z*w) + 1", "5"), "", 3);
}

/// The rigid quintic of Schoen has the form 25.4.a, of which this is the factor 1 − a_p T + p³ T² of weight 3.
#[test]
fn the_factor_of_the_conifold_quintic_is_modular() {
    for (p, a_p) in [(3, 7), (7, 6), (11, -43), (13, -28)] {
        let problem = parse("projective", "x^5 + y^5 + z^5 + w^5 + v^5 - 5*x*y*z*w*v", &p.to_string());
        let factors = solve(&problem, Method::Cohomology, |_| ()).function.unwrap().factors;
        let middle = factors.into_iter().filter(|factor| factor.weight == 3).map(|factor| factor.polynomial);
        assert_eq!(middle.collect_vec(), [[1, -a_p, p * p * p].map(BigInt::from)]);
    }
}

#[test]
fn singular_points_go_to_coordinate_points() {
    let mut writer = Writer { field: Field::new(101, 1).unwrap(), random: &mut stream(1, 0) };
    let f = writer.singular(4, 3, &[1, 1, 1], 2);
    agrees(&writer.problem("projective", 4, &f), "Milnor number 1; a nondegenerate model", 1);
    writer.field = Field::new(13, 1).unwrap();
    let f = writer.singular(5, 3, &[1, 1, 1, 1], 2);
    agrees(&writer.problem("projective", 5, &f), "a linear change of coordinates", 1);
}

/// Over these fields the trace formula is far slower than the kernel.
#[test]
fn singular_curves_over_large_fields_have_models_or_go_by_their_ends() {
    for (p, a, d, degrees, route) in [
        (5, 7, 4, [1, 1], "a nondegenerate model"),
        (13, 3, 5, [1, 1], "a nondegenerate model"),
        (11, 5, 4, [1, 2], "residues of Frobenius"),
    ] {
        let mut writer = Writer { field: Field::new(p, a).unwrap(), random: &mut stream(2, 0) };
        let f = writer.singular(3, d, &degrees, 2);
        agrees(&writer.problem("projective", 3, &f), route, 1);
    }
}

/// Each has two nodes over F_(q²). With a route named, a model there comes before counts.
#[test]
fn descent_agrees_with_listed_points() {
    let curve = "(x^2 + 1)^2 + (x^2 + 1)*y*(x + y + 1) + y^2*(x*y + y^2 + 2*x + 2)";
    let surface = "(x^2 + w^2)*(y + z) + x*(z^2 + 2*y*z) + w*(y^2 + y*z) + y^3 + 2*z^3";
    for (kind, f, q) in [("affine", curve, "3"), ("projective", surface, "3"), ("projective", surface, "7")] {
        let problem = parse(kind, f, q);
        let by_model = solve(&problem, Method::Cohomology, |options| options.route = zeta::Route::Powers);
        assert!(by_model.route.contains("descent"), "{f}: {}", by_model.route);
        assert_eq!(fraction(&by_model), fraction(&solve(&problem, Method::Enumerate, |_| ())), "{f} over {q}");
    }
}

#[test]
fn counts_and_residues_need_no_hypothesis() {
    // A surface that is singular along a curve.
    let f = "(x + y + z + 1)^2*(x - y) + (x*y + z - 1)^2*z + (x + y + z + 1)*(x*y + z - 1)";
    for (space, q) in [(Space::Affine, "2"), (Space::Toric, "3")] {
        let problem = Problem::parse(space, f, q).unwrap();
        let mut options = Options::default();
        options.method = Method::Cohomology;
        assert!(matches!(zeta::solve(&problem, &options), Err(Error::Degenerate { .. })));

        let listed = counts_only(&problem, Method::Enumerate, 6).counts;
        let traces = counts_only(&problem, Method::Cohomology, 1);
        assert_eq!((&traces.counts[..], &*traces.route), (&listed[..1], "the trace formula on the chain level"));

        // Counts modulo p^N say less than the series modulo p^N, so that is compared: Z · denominator = numerator.
        let modulus = BigInt::from(problem.field().characteristic()).pow(2);
        let residue = solve(&problem, Method::Cohomology, |options| options.precision = Some(2));
        let series = weil::from_power_sums(&listed.iter().map(|count| -count).collect_vec()).unwrap();
        let [numerator, denominator] = fraction(&residue);
        let start = |f: &[BigInt]| f.iter().cloned().pad_using(7, |_| 0.into()).take(7).collect_vec();
        let pairs = start(&weil::product(&series, denominator)).into_iter().zip(start(numerator));
        assert!(pairs.into_iter().all(|(x, y)| (x - y) % &modulus == 0.into()), "{q}");
        assert!(residue.function.unwrap().factors.iter().any(|factor| factor.is_mixed()));
    }
}

#[test]
fn birational_curves_have_one_smooth_model() {
    let model = |kind, f| {
        let answer = solve(&parse(kind, f, "13").smooth_model(), Method::Cohomology, |options| options.counts = 2);
        let alone = counts_only(&answer.problem, Method::Enumerate, 2);
        assert_eq!((&alone.counts, alone.genus), (&answer.counts, answer.genus));
        (answer.genus, answer.function.unwrap().numerator)
    };
    // A smooth plane curve is its own model.
    let klein = solve(&parse("projective", "x^3*y + y^3*z + z^3*x", "13"), Method::Enumerate, |_| ());
    let klein = (Some(3), klein.function.unwrap().numerator);
    assert_eq!(model("affine", "y^7 = x^2*(1 - x)"), klein);
    assert_eq!(model("affine", "(y - 1)^7 = (x - 2)^2*(3 - x)"), klein);
    assert_eq!(model("toric", "x^3*y + y^3 + x"), klein);
    assert_eq!(model("affine", "y^3 = (x^2 + 2)^2*(x^3 + x + 1)"), model("affine", "(x^2 + 2)*y^3 = x^3 + x + 1"));
    assert_eq!(model("affine", "y^2 = (x^2 + 2)^2*(x^5 + x + 3)"), model("affine", "y^2 = x^5 + x + 3"));
    assert_eq!(model("projective", "y^2*z = x^3 + x^2*z"), (Some(0), vec![1.into()]));
}

#[test]
fn a_smooth_model_needs_an_absolutely_irreducible_plane_curve() {
    let refusals = [
        ("y^2 = x^2*(x + 1)^2", "2 irreducible factors"),
        ("y^2 = 3*(x + 1)^2", "2 conjugate components"),
        ("(x + y + 1)^2", "to the power 2"),
        ("x^7 + y^7 + 1", "a p-th power"),
        ("x*(y^2 - x^3 - 1)", "multiple of a coordinate"),
        ("x + y + z", "has 2 coordinates, and this has 3"),
    ];
    for (f, why) in refusals {
        let run = crate::zeta(&["affine", f, "-q", "7", "--smooth-model"], b"");
        assert!(run.status == Some(3) && run.errors.contains(why), "{f}: {}", run.errors);
    }
}

#[test]
fn a_line_of_a_batch_asks_for_its_model_or_its_counts() {
    let line = |key: &str| json!({"kind": "affine", "f": "y^2 + x*y = x^3 + 1", "q": "2", key: true}).to_string();
    let run = crate::zeta(
        &["batch", "-", "--counts", "1"],
        [line("smooth_model"), line("counts_only")].join("\n").as_bytes(),
    );
    let answers: Vec<Value> = run.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let keys = |answer: &Value| json!([answer["genus"], answer["numerator"], answer["counts"]]);
    let expected = [json!([1, ["1", "1", "2"], ["4"]]), json!([null, null, ["3"]])];
    assert_eq!(answers.iter().map(keys).collect_vec(), expected, "{}", run.errors);
}
