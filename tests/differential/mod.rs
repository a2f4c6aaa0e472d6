//! The differential test: seeded random problems, the p-adic answer against enumeration.

mod factors;
pub mod generate;
pub mod planted;
pub mod points;
pub mod rational;
mod singular;
pub mod sums;
pub mod surfaces;
pub mod systems;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;
use num_bigint::BigInt;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use zeta::{Answer, Error, Method, Options, Plan, Problem, Route};

/// The estimated seconds that the counts of one problem may take to list, beyond the first.
const LISTING_SECONDS: f64 = 0.01;
const MOST_COUNTS: usize = 8;
/// So many other ways to ask are drawn, until one answers.
const OTHER_WAYS: usize = 4;

/// How a trial ended, if it found no fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// Two ways to ask gave one answer, which agrees with enumeration.
    Agrees,
    /// The answer agrees with enumeration, but each other way that was tried refused.
    OneWayOnly,
    /// Refused as degenerate, and a search found a singular point on the named face.
    DegenerateConfirmed,
    /// Refused as degenerate. The search found no singular point, but it covers only small extensions.
    DegenerateBeyondSearch,
    /// A quasi-smooth complete intersection, whose answer agrees with enumeration.
    SmoothAgrees,
    /// A system or a weighted form that is refused for its geometry, and is no quasi-smooth complete intersection.
    NoSmoothIntersection,
    SmoothTooCostly,
    TooCostly,
}

#[derive(Default)]
pub struct Tally {
    pub verdicts: BTreeMap<Verdict, usize>,
    /// Each with the command that shows it.
    pub faults: Vec<String>,
}

/// Runs these trials. Each depends only on the seed and on its number. Dearer answers than `max_seconds` are skipped.
pub fn run(draw: fn(&mut ChaCha8Rng) -> Problem, seed: u64, trials: Range<u64>, max_seconds: f64) -> Tally {
    run_with(draw, trial, seed, trials, max_seconds)
}

/// How a problem is tried within so many seconds. It writes down the options of the step that is under way.
pub type Trial = fn(&Problem, f64, &mut ChaCha8Rng, &mut String) -> Result<Verdict, String>;

/// The same with another kind of trial.
pub fn run_with(
    draw: fn(&mut ChaCha8Rng) -> Problem,
    trial: Trial,
    seed: u64,
    trials: Range<u64>,
    max_seconds: f64,
) -> Tally {
    let one = |number| {
        let mut random = generate::stream(seed, number);
        let problem = draw(&mut random);
        let mut words = String::new();
        let verdict = catch_unwind(AssertUnwindSafe(|| trial(&problem, max_seconds, &mut random, &mut words)));
        let verdict = verdict.unwrap_or_else(|_| Err("a panic".into()));
        verdict.map_err(|why| format!("trial {number}: {} {words}\n  {why}", generate::command(&problem)))
    };
    let (verdicts, faults): (Vec<_>, Vec<_>) =
        trials.into_par_iter().map(one).collect::<Vec<_>>().into_iter().partition_result();
    Tally { verdicts: verdicts.into_iter().counts().into_iter().collect(), faults }
}

/// The exact answer, and then one other way to ask. `words` are the options of the step that is under way.
fn trial(problem: &Problem, max_seconds: f64, random: &mut impl Rng, words: &mut String) -> Result<Verdict, String> {
    if problem.characters().is_some() {
        return sums::trial(problem, max_seconds, random, words);
    }
    if problem.equations().len() > 1 || problem.weights().is_some() {
        return systems::trial(problem, max_seconds, random, words);
    }
    *words = "--method enumerate --counts-only".into();
    let listed = listed_counts(problem).map_err(|error| error.to_string())?;
    let mut options = Options::default();
    (options.method, options.counts, options.max_seconds) = (Method::Cohomology, listed.len(), Some(max_seconds));

    *words = format!("--counts {} --method cohomology", listed.len());
    let exact = match zeta::solve(problem, &options) {
        Ok(answer) if answer.counts == listed => answer,
        Ok(answer) => return Err(format!("the counts are {:?}, not {listed:?}", answer.counts)),
        Err(Error::Degenerate { .. }) if singular::is_promised(problem) => {
            return Err("refused for its geometry".into());
        }
        Err(Error::Degenerate { terms, .. }) => {
            without_hypothesis(problem, &listed, options, words)?;
            return singular::confirm(problem, &terms);
        }
        Err(Error::TooLarge { .. }) => return Ok(Verdict::TooCostly),
        Err(error) => return Err(error.to_string()),
    };

    factors::check(&exact)?;
    until_one_answers(|| other_way(&exact, &listed, options.clone(), random, words))
}

/// The verdict on an answer, from tries that tell whether they answered.
fn until_one_answers(mut other_way: impl FnMut() -> Result<bool, String>) -> Result<Verdict, String> {
    for _ in 0..OTHER_WAYS {
        if other_way()? {
            return Ok(Verdict::Agrees);
        }
    }
    Ok(Verdict::OneWayOnly)
}

/// Whether a refusal is one that the options can cause: any way may cost too much, but only some have hypotheses.
fn may_refuse(options: &Options, error: &Error) -> bool {
    let has_hypotheses = matches!(options.route, Route::Walk | Route::Giant) || options.method == Method::Splitting;
    matches!(error, Error::TooLarge { .. }) || has_hypotheses && matches!(error, Error::Unsupported(_))
}

fn other_way(
    exact: &Answer,
    listed: &[BigInt],
    mut options: Options,
    random: &mut impl Rng,
    words: &mut String,
) -> Result<bool, String> {
    let (problem, routes) = (&exact.problem, [Route::Fibres, Route::Powers, Route::Walk, Route::Giant]);
    match random.random_range(0..11) {
        0..3 => options.precision = Some(random.random_range(1..=4)),
        3..6 => options.route = *routes.choose(random).unwrap(),
        6 => options.matrices = true,
        7 => options.method = Method::Splitting,
        8 => options.counts_only = true,
        9 => options.verify = true,
        _ => options.method = Method::Auto,
    }
    *words = describe(&options);
    let p = BigInt::from(problem.field().characteristic());
    let residue =
        |count: &BigInt| options.precision.map_or_else(|| count.clone(), |digits| count % p.pow(digits as u32));
    match zeta::solve(problem, &options) {
        Ok(answer) if !answer.counts.iter().cloned().eq(listed.iter().map(residue)) => {
            Err(format!("the counts are {:?}, against {listed:?}", answer.counts))
        }
        Ok(answer) if options.precision.is_none() && !options.counts_only && fraction(&answer) != fraction(exact) => {
            Err("the zeta function is not that of the default route".into())
        }
        // Only matrices need a polynomial in one variable to have simple roots.
        Err(Error::Degenerate { terms, .. }) if options.matrices => singular::confirm(problem, &terms).map(|_| false),
        Ok(answer) => factors::check(&answer).map(|()| true),
        Err(error) if may_refuse(&options, &error) => Ok(false),
        Err(error) => Err(error.to_string()),
    }
}

/// Where the zeta function is refused, its counts and its residue must still be right, or be refused for their cost.
fn without_hypothesis(
    problem: &Problem,
    listed: &[BigInt],
    mut options: Options,
    words: &mut String,
) -> Result<(), String> {
    let p = BigInt::from(problem.field().characteristic());
    for (counts, precision) in [(1, None), (listed.len(), Some(1)), (listed.len(), Some(2))] {
        (options.counts, options.counts_only, options.precision) = (counts, precision.is_none(), precision);
        *words = describe(&options);
        let residue = |count: &BigInt| precision.map_or_else(|| count.clone(), |digits| count % p.pow(digits as u32));
        match zeta::solve(problem, &options) {
            Ok(answer) if answer.counts.iter().cloned().eq(listed[..counts].iter().map(residue)) => {}
            Ok(answer) => return Err(format!("the counts are {:?}, against {listed:?}", answer.counts)),
            Err(Error::TooLarge { .. }) => {}
            Err(error) => return Err(error.to_string()),
        }
    }
    Ok(())
}

/// The numerator and the denominator.
pub fn fraction(answer: &zeta::Answer) -> [&[BigInt]; 2] {
    let function = answer.function.as_ref().unwrap();
    [&function.numerator, &function.denominator]
}

/// As many counts as are quick to list.
fn listed_counts(problem: &Problem) -> zeta::Result<Vec<BigInt>> {
    let plan = |counts| {
        let mut options = Options::default();
        (options.method, options.counts_only, options.counts) = (Method::Enumerate, true, counts);
        Plan::new(problem, &options)
    };
    let quick = (2..=MOST_COUNTS)
        .map_while(|counts| plan(counts).ok().filter(|plan| plan.estimate().seconds < LISTING_SECONDS));
    Ok(quick.last().map_or_else(|| plan(1), Ok)?.run()?.counts)
}

fn describe(options: &Options) -> String {
    let route = format!("{:?}", options.route).to_lowercase();
    let precision = options.precision.map(|digits| format!(" --precision {digits}")).unwrap_or_default();
    let matrix = if options.matrices { " --matrix" } else { "" };
    let only = if options.counts_only { " --counts-only" } else { "" };
    let verify = if options.verify { " --verify" } else { "" };
    format!(
        "--counts {} --method {} --route {route}{precision}{matrix}{only}{verify}",
        options.counts,
        options.method.name()
    )
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.faults.iter().try_for_each(|fault| writeln!(formatter, "{fault}"))?;
        for (verdict, count) in &self.verdicts {
            let meaning = match verdict {
                Verdict::Agrees => "answered in two ways, and equal to enumeration",
                Verdict::OneWayOnly => "answered in one way only, and equal to enumeration",
                Verdict::DegenerateConfirmed => "refused as degenerate, with a singular point found on the named face",
                Verdict::DegenerateBeyondSearch => {
                    "refused as degenerate, with no singular point in the fields searched"
                }
                Verdict::SmoothAgrees => "quasi-smooth complete intersections, answered and equal to enumeration",
                Verdict::NoSmoothIntersection => {
                    "refused for their geometry, none a quasi-smooth complete intersection"
                }
                Verdict::SmoothTooCostly => "quasi-smooth complete intersections, skipped for their estimated cost",
                Verdict::TooCostly => "skipped for their estimated cost",
            };
            writeln!(formatter, "{count:>7} {meaning}")?;
        }
        write!(formatter, "{:>7} faults: wrong answers, failed self-checks and panics", self.faults.len())
    }
}
