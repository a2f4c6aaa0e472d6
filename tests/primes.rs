//! Sweeps over ranges of primes, whose records are held against the single command, and their Dirichlet series.

use std::fs;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use bulk::{Records, Source, Sweep};
use dwork::driver::Frobenius;
use itertools::Itertools;
use num_bigint::BigInt;
use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use serde_json::{Value, json};
use zeta::{ErrorKind, Factor, Inspector, Method, Options, Request, Route};

use crate::bulk::output;
use crate::differential::generate::stream;
use crate::output::gp;
use crate::{words, zeta};

const GENUS_TWO: &str = "y^2 = x^5 + 2*x^4 + 3*x^3 + 5*x^2 + 7*x + 11";

fn counts_only() -> Options {
    let mut options = Options::default();
    options.counts_only = true;
    options
}

fn records(request: &Request, primes: &str, options: &Options) -> Vec<Value> {
    let jobs = Source::Sweep(Sweep::new(request.clone(), Some(primes), &[]).unwrap()).jobs(options).unwrap();
    let records = Records::start(jobs, options, Some(1), None).unwrap();
    records.map(|record| serde_json::from_str(record.unwrap().line()).unwrap()).collect()
}

/// The routes of the records. One in so many must be that of the single command, unless one of the two is past its limit.
fn compare(request: &Request, primes: &str, options: &Options, step: usize) -> Vec<String> {
    let records = records(request, primes, options);
    for record in records.iter().step_by(step) {
        assert!(record["exit"] != 1 && !record["warnings"].to_string().contains("fault"), "{request:?}: {record}");
        let mut single = request.clone();
        single.q = record["q"].as_str().unwrap().into();
        match single.problem().and_then(|problem| zeta::solve(&problem, &single.options(options))) {
            Ok(answer) if record["exit"] != 4 => {
                let (answer, keys) = (json!(answer), ["kind", "f", "vars", "genus", "factors", "counts", "traces"]);
                assert_eq!(keys.map(|key| &record[key]), keys.map(|key| &answer[key]), "{single:?}: {record}");
            }
            Err(error) if error.kind() != ErrorKind::Limit => assert_eq!(record["exit"], bulk::exit_status(&error)),
            _ => {}
        }
    }
    records.iter().filter_map(|record| Some(record["route"].as_str()?.into())).collect()
}

#[test]
fn each_way_gives_the_records_of_the_single_command() {
    let (whole, mut p_adic) = (Options::default(), Options::default());
    p_adic.method = Method::Cohomology;
    let ways = [
        ("affine", "y^2 + x*y = x^3 - 3*x/4 + 2", &whole, "baby steps"),
        ("toric", "y^2 = 3*x^4 + x + 5", &counts_only(), "baby steps"),
        ("projective", "x^3 + y^3 + z^3 + 2*x*y*z", &p_adic, "for a circuit"),
        ("affine", GENUS_TWO, &whole, "Hasse–Witt"),
        ("affine", "y^2 + (x^3 + 1)*y = 2*x^2 + x + 3", &whole, "Hasse–Witt"),
        ("affine", "y^3 = x^5 + x^3 + 2*x + 7", &counts_only(), "for a cyclic cover"),
        ("projective", "x^4 + 2*y^4 + 3*z^4 + 5*w^4", &counts_only(), "for factorials"),
        ("toric", "x + y + z + w + 1/(x*y*z*w) + 1", &counts_only(), "for a circuit"),
        // The facets of this surface are curves of genus 3, whose traces count modulo p.
        ("toric", "x^4 + y^4 + z^4 + 1 + 3*x*y*z", &counts_only(), "for factorials"),
        ("toric", "x + 1/x + y + 1/y + z + 1/z + 3", &counts_only(), "for the walk"),
        ("affine", "y^2 = x^7 + x + 3", &whole, "Dwork cohomology"),
    ];
    ways.into_par_iter().for_each(|(kind, f, options, words)| {
        let (primes, step) = if words == "for the walk" { ("2..16000", 97) } else { ("2..3000", 23) };
        let routes = compare(&Request::new(kind, f, ""), primes, options, step);
        assert!(routes.iter().filter(|route| route.contains(words)).count() > 300, "{f}: {:?}", routes.iter().counts());
    });
}

/// A curve or a surface with a few small coefficients, which may be a model or a system, and what is asked of it.
fn draw(random: &mut impl Rng) -> Request {
    let kind = *["toric", "affine", "projective"].choose(random).unwrap();
    let (n, is_cover) = (*[2, 2, 2, 3].choose(random).unwrap(), random.random_bool(0.4));
    let is_system = n == 3 && kind != "projective" && random.random_bool(0.2);
    let degree = random.random_range(3..=if is_cover { 10 - 2 * n } else { 7 - n }) as i64 - i64::from(is_system);
    let least = -i64::from(kind == "toric" && !is_cover && !is_system);
    let mut equation = || {
        let is_allowed = |e: &Vec<i64>| e.iter().sum::<i64>() <= degree + 2 * least && !(is_cover && e[0] != 0);
        let all = (0..n).map(|_| least..=degree).multi_cartesian_product().filter(is_allowed).collect_vec();
        let count = n + random.random_range(1..=3);
        let mut exponents = all.choose_multiple(random, count).cloned().collect_vec();
        exponents.extend(is_cover.then(|| [vec![random.random_range(2..=3)], vec![0; n - 1]].concat()));
        let term = |mut e: Vec<i64>| {
            e.extend((kind == "projective").then(|| degree - e.iter().sum::<i64>()));
            let powers = ["x", "y", "z", "w"].iter().zip(e).map(|(name, k)| format!("*{name}^({k})"));
            format!("({}){}", [1, 1, -1, 2, -3, 5, 7, 101].choose(random).unwrap(), powers.format(""))
        };
        exponents.into_iter().map(term).join(" + ")
    };
    let mut request = Request::new(kind, &(0..=usize::from(is_system)).map(|_| equation()).join(", "), "");
    (request.counts_only, request.traces) = (n == 3 || random.random_bool(0.5), random.random_bool(0.2));
    request.smooth_model = n == 2 && random.random_bool(0.2);
    request
}

/// How many of the polynomials have records that came by each kind of shared work, and how many have none.
fn random_polynomials(count: u64, primes: &str, step: usize) -> [usize; 3] {
    let trial = |number| {
        let (request, mut options) = (draw(&mut stream(16, number)), Options::default());
        options.max_seconds = Some(0.1);
        let routes = compare(&request, primes, &options, step);
        ["forests", "baby steps"].iter().position(|words| routes.iter().any(|route| route.contains(words))).unwrap_or(2)
    };
    let kinds = Vec::from_par_iter((0..count).into_par_iter().map(trial));
    [0, 1, 2].map(|kind| kinds.iter().filter(|&&own| own == kind).count())
}

#[test]
fn a_few_random_polynomials_have_the_records_of_the_single_command() {
    assert!(random_polynomials(12, "1000..2000", 15)[0] >= 2);
}

#[test]
#[ignore = "it takes minutes"]
fn many_ranges_agree_with_their_primes() {
    let [forests, groups, others] = random_polynomials(200, "2..2000", 1);
    println!("{forests} by forests, {groups} by the group of an elliptic curve, and {others} prime by prime");
    assert!(forests >= 30 && groups >= 30);
}

#[test]
fn counts_alone_take_the_digits_of_a_trace() {
    let quintic = "x^5 + 2*y^5 + 3*z^5 + x^4*y + 5*x*y*z^3 + y^3*z^2 + 7*x^2*z^3";
    let dwork = "x^4 + y^4 + z^4 + w^4 + 3*x*y*z*w + x^2*y*z";
    let system = "x^2 + 2*y^2 + 3*z^2 + 5*w^2 + x*y, x^3 + y^3 + z^3 + w^3 + 2*y*z*w";
    for (f, q, counts) in
        [(quintic, "20011", 1), (quintic, "1009", 2), (quintic, "1009^2", 1), (dwork, "2003", 1), (system, "1009", 1)]
    {
        let (problem, mut options) = (Request::new("projective", f, q).problem().unwrap(), counts_only());
        (options.method, options.counts, options.traces) = (Method::Cohomology, counts, true);
        let by_traces = zeta::solve(&problem, &options).unwrap();
        assert!(by_traces.route.contains("the traces of Frobenius"), "{f} over {q}: {}", by_traces.route);
        options.counts_only = false;
        assert_eq!(by_traces.counts, zeta::solve(&problem, &options).unwrap().counts, "{f} over {q}");
        assert_eq!(by_traces.traces.unwrap().iter().map(|part| &part.trace).sum::<BigInt>(), by_traces.counts[0]);
    }
}

/// It adds 1 to every count that forests give.
struct Fault;

impl Inspector for Fault {
    fn frobenius(&self, _: Option<Route>, _: &mut Frobenius) {}

    fn found(&self, strategy: &str, _: &mut [Factor], counts: &mut [&mut BigInt]) {
        counts.iter_mut().filter(|_| strategy.contains("forests")).for_each(|count| **count += 1);
    }
}

#[test]
fn a_fault_in_the_forests_is_caught_by_the_sample() {
    let (request, mut faulty) = (Request::new("affine", GENUS_TWO, ""), counts_only());
    faulty.inspector = Some(Arc::new(Fault));
    let [right, caught] = [counts_only(), faulty].map(|options| records(&request, "1000..3000", &options));
    assert!(right.iter().map(|record| &record["counts"]).eq(caught.iter().map(|record| &record["counts"])));
    assert!(caught.iter().all(|record| record["warnings"].to_string().contains("has another answer by itself")));
}

#[test]
fn threads_and_the_format_do_not_change_an_answer() {
    let sweep = |options: &str| {
        let run =
            zeta(&words(&format!("sweep affine \"{GENUS_TWO}\" --primes 5000..40000 --counts-only {options}")), b"");
        assert_eq!(run.status, Some(0), "{}", run.errors);
        run.output
    };
    let table = sweep("--format csv --threads 1");
    assert!(table == sweep("--format csv --threads 2"));
    for (row, line) in table.lines().skip(1).zip_eq(sweep("").lines()) {
        let (cells, record) = (row.split(',').collect_vec(), serde_json::from_str::<Value>(line).unwrap());
        assert_eq!(
            json!([[cells[3]], cells[11], [cells[12]]]),
            json!([record["counts"], record["method"], record["checks"]])
        );
        assert!(record["route"].as_str().unwrap().contains("forests"));
    }
}

#[test]
fn a_limit_on_memory_cuts_the_range_into_forests() {
    let (request, mut limited) = (Request::new("affine", "y^2 = x^5 + 3", ""), counts_only());
    limited.max_bytes = Some(3.4e7);
    let plan = zeta::Reductions::new(&request, 1000..=150_000, &limited).unwrap().unwrap();
    assert!(plan.sizes().has_forests && plan.sizes().forest < 7000, "{:?}", plan.sizes());
    assert!(records(&request, "1000..150000", &limited) == records(&request, "1000..150000", &counts_only()));
}

#[test]
fn a_sweep_survives_10_kills() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), stream(16, 0));
    let line = format!("sweep affine \"{GENUS_TWO}\" --primes 100..70000 --counts-only");
    let (unbroken, path) = (output(&line, folder.path(), b""), folder.path().join("out"));
    for kill in 1..=10 {
        let mut command = Command::new(env!("CARGO_BIN_EXE_zeta"));
        let mut child = command.args(words(&line)).arg("--out").arg(&path).stderr(Stdio::null()).spawn().unwrap();
        let is_early = || fs::metadata(&path).map_or(0, |file| file.len()) < unbroken.len() as u64 * kill / 12;
        while is_early() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_micros(random.random_range(0..3000)));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    output(&format!("{line} --out @out"), folder.path(), b"");
    assert!(fs::read_to_string(path).unwrap().lines().sorted().eq(unbroken.lines().sorted()));
}

fn series(line: &str) -> (String, String) {
    let run = zeta(&words(&format!("sweep {line}")), b"");
    assert_eq!(run.status, Some(0), "{}", run.errors);
    (run.output.trim().into(), run.errors)
}

#[test]
fn pari_accepts_the_functional_equations() {
    let curves = [
        ("\"y^2 + y = x^3 - x\" --local 37=1+T", "ellinit([0, 0, 1, -1, 0])", "[0, 1], 2, 37, -1"),
        (
            "\"y^2 + (x^3 + 1)*y = x^2 + x\" --local \"3=(1 - T)*(1 + 3*T + 3*T^2)\" --local \"83=(1 - T)*(1 + 83*T^2)\"",
            "lfungenus2([x^2 + x, x^3 + 1])",
            "[0, 0, 1, 1], 2, 249, 1",
        ),
    ];
    for (curve, own, data) in curves {
        let (list, errors) = series(&format!("affine {curve} --dirichlet 5000"));
        assert!(!errors.contains("warning"), "{errors}");
        let script =
            format!("a = {list}; print(lfuncheckfeq(lfuncreate([a, 0, {data}])) < -100, a == lfunan({own}, 5000))");
        assert_eq!(gp(&format!("default(debugmem, 0); {script}\n")), "11", "{curve}");
    }
}

/// The factor of degree 3 is hypergeometric. Past 30 the series has only traces, of which the class of the torus is a part.
#[test]
fn the_series_of_a_surface_is_that_of_its_motive() {
    let (list, errors) = series("toric \"x + y + z + 1/(x*y*z) + 1\" --dirichlet 2000 --local 2=1");
    assert!(errors.contains("degree 3") && errors.contains("p = 3, 5, 17,"), "{errors}");
    let motive = "H = hgminit([1/4, 1/2, 3/4], [0, 0, 0])";
    let own = "direuler(p = 2, 2000, if(510 % p, 1/subst(hgmeulerfactor(H, 1/256, p), x, X), 1))";
    assert_eq!(gp(&format!("{motive}; None = 0; print({list} == {own})\n")), "1");
}

#[test]
fn a_series_is_not_guessed_from_records_that_mislead() {
    let folder = tempfile::tempdir().unwrap();
    let fibre = |t| {
        format!("affine \"y^2 = x^3 + t*x + 1\" --parameter t={t} --dirichlet 30 --out {}/d", folder.path().display())
    };
    series(&fibre(1));
    for (line, cause) in [
        (fibre(2).as_str(), "records of t=1 and t=2"),
        // All primes up to 47 are bad.
        ("affine \"y^2 = x^3 + x^2 + 614889782588491410\" --dirichlet 60", "try more primes"),
        ("toric \"x + y + z + 1/(x*y*z) + 1\" --dirichlet 45 --primes 31..200", "whole factor"),
    ] {
        let run = zeta(&words(&format!("sweep {line}")), b"");
        assert!(run.status == Some(2) && run.errors.contains(cause) && run.output.is_empty(), "{line}: {}", run.errors);
    }
}

#[test]
fn a_record_does_not_depend_on_where_its_run_resumed() {
    let (folder, line) =
        (tempfile::tempdir().unwrap(), "sweep affine \"y^2 = x^3 - x\" --smooth-model --primes 2..20000");
    let whole = output(line, folder.path(), b"");
    fs::write(folder.path().join("out"), whole.split_inclusive('\n').take(33).join("")).unwrap();
    output(&format!("{line} --out @out"), folder.path(), b"");
    assert!(fs::read_to_string(folder.path().join("out")).unwrap().lines().sorted().eq(whole.lines().sorted()));
}

#[test]
fn a_series_is_refused_with_its_cause() {
    for (options, cause) in [
        ("--dirichlet 0", "from 1 to"),
        ("--dirichlet 100 --primes 2..7", "at least 10"),
        ("--dirichlet 100 --format csv", "CSV has no place"),
        ("--dirichlet 100 --local 36=1+T", "begin with a prime"),
        ("--dirichlet 100 --local 37=T", "constant term"),
        ("--dirichlet 100 --local 37=1+T/2", "no polynomial over Z"),
        ("--dirichlet 100 --local 37=1 --local 37=1", "twice"),
    ] {
        let run = zeta(&words(&format!("sweep affine \"y^2 + y = x^3 - x\" {options}")), b"");
        assert!(
            run.status == Some(2) && run.errors.contains(cause) && run.output.is_empty(),
            "{options}: {}",
            run.errors
        );
    }
}
