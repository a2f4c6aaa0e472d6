//! Seeded random character sums: the p-adic answer against direct summation.

use itertools::Itertools;
use num_bigint::BigInt;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use zeta::{Cyclotomic, Error, Field, Method, Options, Plan, Polynomial, Problem, Route, Space, Sum, Term};

use super::{LISTING_SECONDS, MOST_COUNTS, Verdict, describe, singular};

/// The most points of a first sum, and of a search for a critical point.
const MOST_POINTS: f64 = 3e4;

/// Either kind of sum, on either domain, for p up to 13 and degrees up to 4.
pub fn problem(random: &mut ChaCha8Rng) -> Problem {
    let (p, a) = (*[2, 2, 3, 3, 5, 7, 11, 13].choose(random).unwrap(), *[1, 1, 1, 2, 2, 3, 4].choose(random).unwrap());
    let (field, q) = (Field::new(p, a).unwrap(), p.pow(a as u32) as i64);
    let n = ((MOST_POINTS.ln() / (q as f64).ln()) as usize).min(*[1, 1, 1, 2, 2, 2, 2, 3].choose(random).unwrap());
    let space = *[Space::Toric, Space::Affine].choose(random).unwrap();

    let size = random.random_range(1..=[7, 3, 2][n - 1]);
    let least = if space == Space::Toric { -random.random_range(0..=size.min(4 - n as i64)) } else { 0 };
    let mut points = (0..n).map(|_| least..=size).multi_cartesian_product().collect_vec();
    if random.random_ratio(1, 4) {
        // Quasi-homogeneous.
        let weights = (0..n).map(|_| random.random_range(1..=2)).collect_vec();
        let degree = |point: &Vec<i64>| point.iter().zip(&weights).map(|(e, w)| e * w).sum::<i64>();
        let chosen = degree(points.choose(random).unwrap());
        points.retain(|point| degree(point) == chosen);
    }
    let count = random.random_range(1..=n + 3);
    let mut support = points.choose_multiple(random, count).cloned().collect_vec();
    let (i, kind) = (random.random_range(0..n), random.random_range(0..14));
    for point in &mut support {
        match kind {
            0 => point[i] *= p as i64,
            1 => point[i] *= 2,
            2 if (q as f64).powi(n as i32 + 1) < MOST_POINTS => point.push(point[i] * i64::from(count % 2 == 0)),
            _ => {}
        }
    }
    let names = ["x", "y", "z", "w"][..support[0].len()].to_vec();
    let mut coefficient = || field.element(&(0..a).map(|_| random.random_range(u64::from(a == 1)..p)).collect_vec());
    let f = Polynomial::new(&field, names.clone(), support.into_iter().map(|point| (point, coefficient()))).unwrap();

    let m = *(1..=16).filter(|m| (q - 1) % m == 0).collect_vec().choose(random).unwrap();
    let (is_additive, is_twisted) = (random.random_ratio(2, 3), random.random_ratio(2, 5));
    let twist = names.iter().map(|_| (if is_twisted { random.random_range(0..m) } else { 0 }, m).into()).collect_vec();
    match is_additive {
        true => Problem::exponential_sum(space, f, &twist).unwrap(),
        false => Problem::character_sum(
            space,
            f,
            (random.random_range(1..m.max(2) + i64::from(is_twisted)), m).into(),
            &twist,
        )
        .unwrap(),
    }
}

/// The command line that poses the problem.
pub fn command(problem: &Problem) -> String {
    let (characters, field) = (problem.characters().unwrap(), problem.field());
    let character = characters.of_value().map(|k| format!(" --character {k}")).unwrap_or_default();
    format!(
        "zeta {} \"{}\" -q {}^{} --generator a --vars {} --domain {} --twist {}{character}",
        problem.kind(),
        problem.text(),
        field.characteristic(),
        field.degree(),
        problem.variables().join(","),
        if problem.space() == Space::Toric { "torus" } else { "affine" },
        characters.twist().iter().join(","),
    )
}

/// The exact answer, and then one other way to ask.
pub fn trial(
    problem: &Problem,
    max_seconds: f64,
    random: &mut impl Rng,
    words: &mut String,
) -> Result<Verdict, String> {
    *words = "--method enumerate --counts-only".into();
    let listed = listed_sums(problem).map_err(|error| error.to_string())?;
    let mut options = Options::default();
    (options.method, options.counts, options.max_seconds) =
        (Method::Cohomology, listed.values.len(), Some(max_seconds));

    let in_common = |sum: &Sum, elements: &[Vec<BigInt>], precision: Option<u64>| {
        let modulus = precision.map(|digits| BigInt::from(problem.field().characteristic()).pow(digits as u32));
        let images = elements.iter().map(|x| listed.ring.substitute(x, listed.ring.order() / sum.ring.order(), 0));
        images.map(|x| modulus.as_ref().map_or(x.clone(), |modulus| Cyclotomic::centre(&x, modulus))).collect_vec()
    };
    let mut solve = |options: &Options| {
        *words = describe(options);
        let answer = zeta::solve(problem, options)?;
        super::factors::check(&answer).map_err(Error::SelfCheck)?;
        let sum = answer.sum.unwrap();
        let [found, expected] = [&sum, &listed].map(|sum| in_common(sum, &sum.values, options.precision));
        if found != expected {
            return Err(Error::SelfCheck(format!("the sums are {found:?}, not {expected:?}")));
        }
        let function = sum.function.as_ref().unwrap();
        Ok([&function.numerator, &function.denominator].map(|side| in_common(&sum, side, None)))
    };
    let exact = match solve(&options) {
        Ok(fraction) => fraction,
        Err(Error::DegenerateSum { .. }) if problem.variables().len() == 1 => {
            return Err("refused in one variable".into());
        }
        Err(Error::DegenerateSum { terms, is_additive: true, .. }) => return Ok(confirm(problem.field(), &terms)),
        Err(Error::DegenerateSum { terms, .. }) => return singular::confirm(problem, &terms),
        Err(Error::TooLarge { .. }) => return Ok(Verdict::TooCostly),
        Err(error) => return Err(error.to_string()),
    };

    options.max_seconds = Some(max_seconds / 10.0);
    super::until_one_answers(|| {
        let mut options = options.clone();
        match random.random_range(0..10) {
            0..3 => options.precision = Some(random.random_range(1..=4)),
            3..6 => options.route = *[Route::Fibres, Route::Powers, Route::Walk, Route::Giant].choose(random).unwrap(),
            6 => options.matrices = true,
            7 => options.method = Method::Enumerate,
            8 => options.verify = true,
            _ => options.method = Method::Splitting,
        }
        // A rational function has one route, and no matrices.
        let is_narrow = options.matrices || options.route == Route::Fibres;
        match solve(&options) {
            Ok(fraction) if options.precision.is_none() && fraction != exact => {
                Err("the L-function is not that of the default route".into())
            }
            Ok(_) => Ok(true),
            Err(error) if super::may_refuse(&options, &error) => Ok(false),
            Err(Error::Unsupported(why)) if why.contains("rational function") && is_narrow => Ok(false),
            Err(error) => Err(error.to_string()),
        }
    })
}

/// As many sums as are quick to add up.
fn listed_sums(problem: &Problem) -> zeta::Result<Sum> {
    let mut options = Options::default();
    (options.method, options.counts_only) = (Method::Enumerate, true);
    let mut plan = Plan::new(problem, &options)?;
    for counts in 2..=MOST_COUNTS {
        options.counts = counts;
        match Plan::new(problem, &options) {
            Ok(longer) if longer.estimate().seconds < LISTING_SECONDS => plan = longer,
            _ => break,
        }
    }
    Ok(plan.run()?.sum.unwrap())
}

/// Looks for a point of the torus where Σ a_i ν_i x^(ν_i) = 0, summed over the terms on a face.
fn confirm(base: &Field, face: &[Term]) -> Verdict {
    let span = polytope::lattice::Span::new(&face.iter().map(|term| term.exponent.clone()).collect_vec()).unwrap();
    let q = (base.characteristic() as f64).powi(base.degree() as i32);
    for r in (1..).take_while(|&r| q.powi((r * span.dimension().max(1)) as i32) <= MOST_POINTS) {
        let extension = base.extension(r).unwrap();
        let field = extension.field();
        let is_critical = |point: Vec<zeta::FieldElement>| {
            (0..face[0].exponent.len()).all(|j| {
                let terms = face.iter().zip(span.coordinates()).map(|(term, own)| {
                    let c = field.mul(&extension.embed(&term.coefficient), &field.integer(&term.exponent[j].into()));
                    own.iter().zip(&point).fold(c, |c, (&e, x)| field.mul(&c, &field.pow(x, &e.into())))
                });
                terms.reduce(|x, y| field.add(&x, &y)).unwrap().is_zero()
            })
        };
        let units = field.elements().skip(1).collect_vec();
        if (0..span.dimension()).map(|_| units.clone()).multi_cartesian_product().any(is_critical) {
            return Verdict::DegenerateConfirmed;
        }
    }
    Verdict::DegenerateBeyondSearch
}
