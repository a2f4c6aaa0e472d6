//! Every fibre of a sweep is held against the single command.

use std::collections::BTreeMap;

use bulk::{Records, Source, Sweep, Tasks};
use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use serde_json::Value;
use zeta::{ErrorKind, Method, Options, Request, Route};

use super::{options, request, solve, substance};
use crate::differential::generate::stream;

fn jobs(request: &Request, primes: Option<&str>, parameters: &[&str], options: &Options) -> bulk::Jobs {
    let parameters = Vec::from_iter(parameters.iter().map(ToString::to_string));
    Source::Sweep(Sweep::new(request.clone(), primes, &parameters).unwrap()).jobs(options).unwrap()
}

fn records(jobs: bulk::Jobs, options: &Options) -> Vec<Value> {
    let records = Records::start(jobs, options, Some(1), None).unwrap();
    records.map(|record| serde_json::from_str(record.unwrap().line()).unwrap()).collect()
}

fn has_route(record: &Value, words: &str) -> bool {
    record["route"].as_str().is_some_and(|route| route.contains(words))
}

/// The numbers of fibres that were found by deformation, and as limits at nodes. All records must be those of the single
/// command, unless one of the two is past its limit.
fn compare(request: &Request, parameters: &[&str], own: &Options, single: &Options) -> [usize; 2] {
    let records = records(jobs(request, None, parameters, own), own);
    let is_taken = records.iter().any(|record| has_route(record, "deformation"));
    for record in &records {
        let mut fibre = request.clone();
        fibre.parameters = serde_json::from_value::<BTreeMap<_, _>>(record["parameters"].clone()).unwrap();
        assert_ne!(record["exit"], 1, "{fibre:?}: {record}");
        match is_taken.then(|| solve(&fibre, single)) {
            Some(Ok(answer)) if record["exit"] != 4 => assert_eq!(substance(record), substance(&answer), "{fibre:?}"),
            Some(Err(error)) if error.kind() == ErrorKind::Input => assert_eq!(record["exit"], 2, "{fibre:?}"),
            Some(Err(error)) => assert_ne!(error.kind(), ErrorKind::Internal, "{fibre:?}: {error}"),
            _ => {}
        }
    }
    ["deformation", "nodes"].map(|words| records.iter().filter(|record| has_route(record, words)).count())
}

fn forced() -> Options {
    options(Method::Auto, Route::Deformation)
}

/// A few terms in any of the three spaces, of which one or two move.
fn pencil(random: &mut impl Rng) -> Request {
    let fields = ["2^2", "2^3", "2^4", "2^5", "3", "3^2", "3^3", "5", "5^2", "7", "7^2", "11", "13", "17", "23", "37"];
    let (q, kind) =
        (*fields.choose(random).unwrap(), *["toric", "toric", "affine", "projective"].choose(random).unwrap());
    let (p, n) = (q.split('^').next().unwrap().parse::<u64>().unwrap(), *[2, 2, 2, 3].choose(random).unwrap());
    let (names, degree) =
        (&["x", "y", "z", "w"][..n + usize::from(kind == "projective")], random.random_range(3..=7 - n as i64));
    let exponents = match kind {
        "toric" => {
            let cube = (0..n).map(|_| -1..5 - n as i64).multi_cartesian_product().collect_vec();
            let count = n + random.random_range(2..=3);
            cube.choose_multiple(random, count).cloned().collect_vec()
        }
        _ => {
            let forms =
                (0..=n).map(|_| 0..=degree).multi_cartesian_product().filter(|e| e.iter().sum::<i64>() == degree);
            let (mut pure, mixed): (Vec<_>, Vec<_>) = forms.partition(|e| e.contains(&degree));
            let count = random.random_range(1..=2);
            pure.extend(mixed.choose_multiple(random, count).cloned());
            pure
        }
    };
    let moving = [0; 2].map(|_| random.random_range(0..exponents.len()));
    let term = |(i, exponent): (usize, &Vec<i64>)| {
        let c = match q.contains('^') && random.random_ratio(1, 8) {
            true => format!("a^{}", random.random_range(1..9)),
            false => random.random_range(1..p).to_string(),
        };
        let coefficients = [format!("{c}*t"), format!("(t + {c})"), format!("(t^2 + {c})"), format!("{c}/t")];
        let c = if moving.contains(&i) { coefficients.choose(random).unwrap() } else { &c };
        format!("{c}*{}", names.iter().zip(exponent).map(|(name, e)| format!("{name}^{e}")).join("*"))
    };
    request(kind, &exponents.iter().enumerate().map(term).join(" + "), q)
}

/// The fields of the pencils that the method took, among these draws.
fn random_pencils(draws: u64, max_seconds: f64) -> Vec<String> {
    let (mut own, mut single) = (forced(), options(Method::Auto, Route::Auto));
    (own.max_seconds, single.max_seconds) = (Some(max_seconds), Some(max_seconds));
    let trial = |number| {
        let request = pencil(&mut stream(14, number));
        (compare(&request, &["t=all"], &own, &single)[0] > 0).then_some(request.q)
    };
    (0..draws).into_par_iter().filter_map(trial).collect()
}

#[test]
fn random_pencils_agree_with_their_fibres() {
    let taken = random_pencils(60, 0.3);
    assert!(taken.len() >= 20 && taken.iter().any(|q| q.starts_with("2^")), "{taken:?}");
}

#[test]
#[ignore = "it takes minutes"]
fn many_pencils_agree_with_their_fibres() {
    let taken = random_pencils(600, 3.0);
    println!("the method took {} pencils: {:?}", taken.len(), taken.iter().counts().into_iter().sorted().collect_vec());
    assert!(taken.len() >= 200);
}

/// Listing knows nothing of monodromy. The mirror quintic has one node, the Dwork quartic 16 with none dependent, and the
/// Dwork quintic 125 with a defect of 24. The last has several nodes in its own lattice.
#[test]
fn nodal_fibres_have_the_counts_that_listing_gives() {
    let pencils = [
        ("toric", "x + y + z + w + t/(x*y*z*w) + 1", "29", 1),
        ("toric", "x + y + z + w + t/(x*y*z*w) + 1", "31", 1),
        ("toric", "x + y + z + t/(x*y*z) + 1", "23^2", 1),
        ("toric", "x + y + z + w + t^5/(x*y*z*w) + 1", "31", 5),
        ("toric", "x + y + 1/(x*y) + t", "19", 3),
        ("projective", "x^4 + y^4 + z^4 + w^4 + t*x*y*z*w", "29", 4),
        ("projective", "x^4 + y^4 + z^4 + w^4 + t*x*y*z*w", "31", 2),
        ("projective", "x^5 + y^5 + z^5 + v^5 + w^5 + t*x*y*z*v*w", "23", 1),
        ("projective", "x^5 + y^5 + z^5 + v^5 + w^5 + t*x*y*z*v*w", "31", 5),
        ("toric", "x + 1/x + y + 1/y + z + 1/z + t", "37", 4),
    ];
    pencils.into_par_iter().for_each(|(kind, f, q, nodal)| {
        let (mut request, mut own, mut listing) =
            (request(kind, f, q), forced(), options(Method::Enumerate, Route::Auto));
        (request.counts_only, own.counts, listing.counts, listing.counts_only) = (true, 1, 1, true);
        assert_eq!(compare(&request, &["t=all"], &own, &listing)[1], nodal, "{f} over F_{q}");
    });
}

/// Gauss sums give the whole function of a singular circuit, in another way.
#[test]
fn a_nodal_fibre_by_itself_agrees_with_gauss_sums() {
    let fibres = [
        ("toric", "x + y + z + w + 1/(x*y*z*w) - 5", "43"),
        ("projective", "x^5 + y^5 + z^5 + v^5 + w^5 - 5*x*y*z*v*w", "41"),
    ];
    for (kind, f, q) in fibres {
        let mut verified = forced();
        verified.verify = true;
        let answer = solve(&request(kind, f, q), &verified).unwrap();
        assert!(has_route(&answer, "nodes") || has_route(&answer, "Gauss sums"), "{answer}");
        let both = format!("{} {}", answer["route"], answer["verified_by"]);
        assert!(both.contains("nodes") && both.contains("Gauss sums"), "{both}");
    }
}

#[test]
fn systems_smooth_models_and_residues_are_deformed_too() {
    let single = options(Method::Auto, Route::Auto);
    let mut hyperelliptic = request("affine", "t*y^2 = x^5 + t*x^2 + 3*x + 1", "31");
    hyperelliptic.smooth_model = true;
    let pair = request("toric", "x + y + z + t, x*y*z + x*y + 3*z", "23");
    for request in [&hyperelliptic, &pair] {
        assert!(compare(request, &["t=all"], &forced(), &single)[0] > 15, "{request:?}");
    }
    let [own, single] = [forced(), single].map(|mut options| {
        (options.precision, options.counts_only) = (Some(1), true);
        options
    });
    assert!(compare(&request("projective", "x^5 + y^5 + z^5 + t*x^2*y^2*z", "31"), &["t=all"], &own, &single)[0] > 20);
}

#[test]
fn a_pencil_may_be_in_a_polynomial_of_the_parameter_or_start_late() {
    let pencils = [
        ("toric", "x + (2*t^40 + 6*t^2 + 1)*y + 1/(x*y) + t^40 + 3*t^2", "37"),
        ("toric", "x + y + 1/(x*y) + a*t^3 + t + 1", "2^5"),
        ("affine", "y^2 = (x - 1)*(x - 2)*(x - 3)*(x - 4)*(x - 5)*(x - 6)*(x - 7)*(x - 8)*(x - t)", "37"),
    ];
    pencils.into_par_iter().for_each(|(kind, f, q)| {
        assert!(
            compare(&request(kind, f, q), &["t=all"], &forced(), &options(Method::Auto, Route::Auto))[0] > 20,
            "{f}"
        );
    });
}

/// A small face moves with t, but the degenerate fibres of the whole would take gigabytes to find.
#[test]
fn the_degenerate_fibres_are_held_to_the_limits() {
    let (request, mut limited) =
        (request("toric", "x + y + t/(x*y) + 1 + z + t^200*x*z + y*z + z^2/x", "1009"), forced());
    limited.max_bytes = Some(1e9);
    assert_eq!(records(jobs(&request, None, &["t=2..3"], &limited), &limited)[0]["exit"], 4);
}

#[test]
fn a_fibre_whose_nodes_are_dependent_is_refused_as_degenerate() {
    let error = solve(
        &request("toric", "x + y + z + w + 1/(x*y) + 1/(z*w) + 3", "43"),
        &options(Method::Cohomology, Route::Auto),
    );
    assert!(matches!(error, Err(zeta::Error::Degenerate { .. })), "{error:?}");
}

#[test]
fn a_sweep_runs_along_the_parameter_with_the_most_values() {
    let (request, single) = (request("toric", "x + y + s/(x*y) + t", "5^2"), options(Method::Auto, Route::Auto));
    for parameters in [["s=all", "t=1,a"], ["s=2,a+1", "t=all"]] {
        assert!(compare(&request, &parameters, &forced(), &single)[0] > 40, "{parameters:?}");
    }
}

#[test]
fn the_route_is_taken_for_many_fibres_and_not_for_a_few() {
    let (request, auto) = (request("toric", "x + y + z + t/(x*y*z) + 1", "1009"), Options::default());
    let deformed = |values| {
        records(jobs(&request, None, &[values], &auto), &auto)
            .iter()
            .filter(|record| has_route(record, "deformation"))
            .count()
    };
    assert_eq!(["t=all", "t=1..2"].map(deformed), [1008, 0]);
}

#[test]
fn a_task_holds_a_whole_pencil_only_if_its_fibres_share_their_work() {
    let lengths = |kind, f| {
        let (request, auto) = (Request::new(kind, f, ""), Options::default());
        let mut tasks = Tasks::new(jobs(&request, Some("1009,1013"), &["t=all"], &auto), &auto);
        [0; 2].map(|_| tasks.take(5, 1).unwrap().len())
    };
    assert_eq!(lengths("toric", "x + y + z + t/(x*y*z) + 1"), [1009, 1013]);
    assert_eq!(lengths("exp-sum", "x + t/x"), [5, 5]);
}
