//! Faults are planted on every route. None gets past `verify`, and most do not get past the default checks.

use std::sync::Arc;

use dwork::driver::Frobenius;
use num_bigint::BigInt;
use num_integer::Integer;
use padic::{Coordinates, Matrix};
use rayon::prelude::*;
use serde_json::{Value, json};
use zeta::{Error, Factor, Inspector, Options, Request, Route};

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// The lowest or the highest digit of one number is off by 1.
    Digit { highest: bool },
    /// Frobenius is twisted by −1.
    Sign,
    /// The last digit is claimed, but is lost.
    Precision,
}

const FAULTS: [Fault; 4] =
    [Fault::Digit { highest: false }, Fault::Digit { highest: true }, Fault::Sign, Fault::Precision];

#[derive(Clone, Copy, Debug)]
enum Place {
    /// The matrices of a route, or else the Gamma values of a piece that has no matrix.
    Frobenius(Option<Route>),
    /// What the strategies with these words in their names find.
    Strategy(&'static str),
}

/// The fault stays in its place, so a second computation that goes there meets it again.
struct Planted {
    fault: Fault,
    place: Place,
    p: BigInt,
}

impl Planted {
    /// Numbers that are known to so many digits.
    fn spoil<'a>(&self, mut numbers: impl DoubleEndedIterator<Item = &'a mut BigInt>, digits: u64) {
        let last = self.p.pow(digits as u32 - 1);
        match self.fault {
            Fault::Digit { highest: false } => numbers.next().into_iter().for_each(|x| *x += 1),
            Fault::Digit { highest: true } => numbers.next_back().into_iter().for_each(|x| *x += &last),
            Fault::Sign => numbers.for_each(|x| *x = -&*x),
            Fault::Precision => numbers.for_each(|x| *x = x.mod_floor(&last)),
        }
    }

    fn spoil_matrix(&self, matrix: &mut Matrix<Coordinates>, digits: u64) {
        let mut entries = matrix.entries().to_vec();
        self.spoil(entries.iter_mut().flatten().flatten(), digits);
        *matrix = Matrix::from_rows(matrix.columns(), entries.chunks(matrix.columns()).map(<[_]>::to_vec));
    }

    /// The digits of an integer.
    fn digits(&self, x: &BigInt) -> u64 {
        (1..).find(|&digits| self.p.pow(digits as u32).magnitude() > x.magnitude()).unwrap()
    }
}

impl Inspector for Planted {
    fn frobenius(&self, route: Option<Route>, frobenius: &mut Frobenius) {
        match self.place {
            Place::Frobenius(None) if route.is_none() => {
                self.spoil(frobenius.gamma.values_mut().collect::<Vec<_>>().into_iter(), frobenius.gamma_digits)
            }
            Place::Frobenius(own) if route == own => {
                for block in frobenius.matrices.values_mut() {
                    self.spoil_matrix(&mut block.matrix, block.precision.absolute);
                    block
                        .in_monomials
                        .iter_mut()
                        .for_each(|shown| self.spoil_matrix(&mut shown.matrix, block.precision.absolute));
                }
            }
            _ => {}
        }
    }

    fn found(&self, strategy: &str, factors: &mut [Factor], counts: &mut [&mut BigInt]) {
        if !matches!(self.place, Place::Strategy(words) if strategy.contains(words)) {
            return;
        }
        let digits = counts.iter().map(|count| self.digits(count)).max().unwrap_or(1);
        self.spoil(counts.iter_mut().map(|count| &mut **count), digits);
        // The odd coefficients, which are those that a twist changes.
        if let Some(factor) = factors.iter_mut().max_by_key(|factor| factor.polynomial.len()) {
            let digits = self.digits(&factor.polynomial[1]);
            self.spoil(factor.polynomial.iter_mut().skip(1).step_by(2), digits);
        }
    }
}

/// Each place, with a request and options that lead there.
fn trials() -> Vec<(Place, Value, Value)> {
    let problem = |kind: &str, f: &str, q: &str| json!({"kind": kind, "f": f, "q": q, "generator": q.contains('^').then_some("a")});
    let mut cubic_character = problem("char-sum", "x^3 + 2*x + 1", "13");
    cubic_character["character"] = json!("1/3");
    let circuits = [
        problem("affine", "y^2 = x^3 + x + 1", "17"),
        problem("affine", "y^2 = x^5 + 3*x + 1", "1009"),
        problem("affine", "y^2 = x^3 + a*x + 1", "7^9"),
        problem("toric", "x + y + z + 1/(x*y*z) + 2", "13"),
        cubic_character,
    ];
    let kloosterman = problem("exp-sum", "x + 3/x", "7");
    let mut fractions = [problem("exp-sum", "x^2/(x + 1)", "7"), problem("char-sum", "(x^3 + 2)/(x + 1)^2", "13")];
    fractions[1]["character"] = json!("1/3");
    let fermat =
        [problem("projective", "x^3 + y^3 + 2*z^3", "13"), problem("projective", "x^4 + y^4 + 3*z^4", "10009")];

    let mut trials = Vec::new();
    for shape in [json!({}), json!({"precision": 1}), json!({"matrices": true})] {
        let mut add = |route: Option<Route>, problem: &Value| {
            let mut options = shape.clone();
            (options["method"], options["route"]) = (json!("cohomology"), json!(route.unwrap_or_default()));
            trials.push((Place::Frobenius(route), problem.clone(), options));
        };
        for route in [Route::Fibres, Route::Powers, Route::Giant, Route::Walk, Route::Splitting] {
            circuits.iter().for_each(|problem| add(Some(route), problem));
        }
        [Route::Fibres, Route::Powers].into_iter().for_each(|route| add(Some(route), &kloosterman));
        fractions.iter().filter(|_| shape["matrices"] != true).for_each(|problem| add(Some(Route::Powers), problem));
        fermat.iter().for_each(|problem| add(None, problem));
    }

    let quartic = "x^4 + y^4 + z^4 + x*y*z^2 + 2*x^2*y*z";
    let node = "x + y + z + 1/(x*y*z) - 4";
    let [listed, p_adic] = ["enumerate", "cohomology"].map(|method| json!({"method": method, "counts": 2}));
    let only = |method| json!({"method": method, "counts": 2, "counts_only": true});
    let mut smooth_model = problem("affine", "y^2 = (x + 1)^2*(x^3 + x + 3)", "101");
    smooth_model["smooth_model"] = json!(true);
    let system = problem("affine", "y^2 = x^3 + 2*x + 1, z^2 = x*y + 3", "13");
    let others = [
        ("Cayley", problem("toric", "x + y + z + 2, x*y*z + x*y + 3*z", "101"), p_adic.clone()),
        ("trace formula", system, json!({"method": "cohomology", "counts_only": true, "precision": 1})),
        ("listing the points", problem("projective", quartic, "7"), listed.clone()),
        ("listing the points", problem("projective", quartic, "7"), only("enumerate")),
        (
            "listing the points",
            problem("projective", "x*y + z*w + x^2, x^2 + y^2 + z^2 + 2*w^2 + y*w", "7"),
            only("enumerate"),
        ),
        ("direct summation", fractions[0].clone(), listed.clone()),
        ("direct summation", fractions[1].clone(), only("enumerate")),
        ("zeros and poles", problem("exp-sum", "(x + 3)/(x + 1)", "7"), p_adic.clone()),
        ("direct summation", kloosterman.clone(), listed),
        ("direct summation", kloosterman, only("enumerate")),
        ("trace formula", problem("toric", node, "7"), only("cohomology")),
        (
            "determinants",
            problem("toric", "(x + y + z + 1)^2*(x - y) + (x*y + z - 1)^2*z + (x + y + z + 1)*(x*y + z - 1)", "3"),
            json!({"precision": 1}),
        ),
        ("finite set", problem("affine", "(x^2 + y^2 + 1)^2, x*y + x + 2", "5"), p_adic.clone()),
        (
            "discriminant",
            problem("projective", "x*y + z*w + x^2 + y*z, (x + y + z)^2 + 2*w^2 + y*w + x*z", "11"),
            p_adic.clone(),
        ),
        (
            "projection",
            problem("affine", "(z - x*y)^2 + y^2 - x^3 - 2*x - 1, (z - x*y)^2 - y^2 + x^3 + 2*x + 1", "11"),
            p_adic.clone(),
        ),
        ("Gauss sums", problem("toric", node, "11"), p_adic.clone()),
        ("factoring", problem("affine", "x^7 + 3*x^2 + x + 5", "11"), p_adic.clone()),
        ("resolving", smooth_model, p_adic.clone()),
        ("baby steps", problem("affine", "y^2 = x^3 + x + 1", "1000000007"), json!({})),
    ];
    // A smooth cubic surface that touches the line z = w = 0.
    let tangent = problem("projective", "(x + y)^2*(x + 2*y) + z^3 + z^2*y + w^2*(x + w) + 2*w*y*z + w*y^2", "5");
    // The fibre product of two elliptic curves, which has no nondegenerate model.
    let product = problem("affine", "(y^2 - x^3 - x^4 - 3*x - 6)^2 - 4*(x^3 + x + 1)*(x^4 + 2*x + 5)", "101");
    trials.push((Place::Frobenius(Some(Route::Powers)), product, p_adic.clone()));
    trials.push((Place::Strategy("Griffiths"), tangent, p_adic));
    trials.extend(others.map(|(words, problem, options)| (Place::Strategy(words), problem, options)));
    trials
}

#[derive(Debug, PartialEq)]
enum Fate {
    Harmless,
    Caught,
    Missed,
}

/// What becomes of each fault, by default and under `verify`. Nothing, if the route does not take the problem.
fn fates(place: Place, request: &Value, options: &Value) -> Vec<[Fate; 2]> {
    let problem = serde_json::from_value::<Request>(request.clone()).unwrap().problem().unwrap();
    let mut options: Options = serde_json::from_value(options.clone()).unwrap();
    options.max_seconds = Some(1.0);
    let solve = |options: &Options| {
        let mut answer = json!(zeta::solve(&problem, options)?);
        answer.as_object_mut().unwrap().retain(|key, _| key != "checks" && key != "verified_by");
        Ok(answer)
    };
    let truth = match solve(&options) {
        Err(Error::TooLarge { .. }) => return Vec::new(),
        truth => truth.unwrap_or_else(|error| panic!("{request}: {error}")),
    };
    let fate = |fault, verify| {
        let mut options = options.clone();
        let planted = Planted { fault, place, p: problem.field().characteristic().into() };
        (options.verify, options.inspector) = (verify, Some(Arc::new(planted) as _));
        match solve(&options) {
            Ok(answer) if answer == truth => Fate::Harmless,
            Ok(_) => Fate::Missed,
            Err(Error::SelfCheck(_)) => Fate::Caught,
            Err(error) => panic!("{fault:?} in {place:?} on {request}: {error}"),
        }
    };
    FAULTS.iter().map(|&fault| [false, true].map(|verify| fate(fault, verify))).collect()
}

#[test]
fn no_planted_fault_gets_past_verification() {
    let trials = trials();
    let all = Vec::from_par_iter(trials.par_iter().map(|(place, request, options)| fates(*place, request, options)));
    for ((place, request, options), fates) in trials.iter().zip(&all) {
        for (fault, fates) in FAULTS.iter().zip(fates) {
            assert_ne!(fates[1], Fate::Missed, "{fault:?} in {place:?} on {request} with {options}");
        }
        let is_reached = fates.is_empty() || fates.iter().any(|fates| fates[0] != Fate::Harmless);
        assert!(is_reached, "no fault reached {place:?} on {request} with {options}");
    }
    let [caught, missed] =
        [Fate::Caught, Fate::Missed].map(|fate| all.iter().flatten().filter(|x| x[0] == fate).count());
    println!(
        "{} faults were planted, {} did harm, and the default checks caught {caught}",
        all.iter().flatten().count(),
        caught + missed
    );
    assert!(caught + missed >= 250 && caught > 2 * missed, "{caught} caught, {missed} missed");
}
