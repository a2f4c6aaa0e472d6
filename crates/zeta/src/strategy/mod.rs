//! The ways to answer a problem. Each is a file here, and a line of [`PLANNERS`].

mod cohomology;
mod counts_on_faces;
mod degenerate;
mod listing;
mod trace;

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use crate::pieces::Pieces;
use crate::{Error, Estimate, FaceMatrices, Factor, Method, Options, Problem, Result};

/// Plans a strategy, or gives `None` if the options rule it out.
type Planner = fn(&Candidates) -> Result<Option<Box<dyn Strategy>>>;

/// In order of preference. If none can be planned, the error is that of the first.
const PLANNERS: &[Planner] = &[cohomology::plan, listing::plan, counts_on_faces::plan, trace::plan];
/// The same for input that has been found degenerate. Planning its zeta function is work, so that waits until then.
const DEGENERATE_PLANNERS: &[Planner] = &[listing::plan, trace::plan, degenerate::plan];

/// The same for character sums.
const SUM_PLANNERS: &[Planner] = &[crate::sum::cohomology::plan, crate::sum::listing::plan];

/// To plan another strategy would cost about as much as to run one that is this cheap.
const CHEAP_SECONDS: f64 = 5e-3;

const NO_METHOD: &str = "no method applies";

/// A planned way to the answer.
pub(crate) trait Strategy: Send {
    fn method(&self) -> Method;

    /// What it does, in a few words.
    fn route(&self) -> &str;

    /// The plan, for people.
    fn steps(&self) -> Vec<String>;

    fn estimate(&self) -> Estimate;

    /// The genus, if the problem is a smooth model.
    fn genus(&self) -> Option<usize> {
        None
    }

    /// [`Error::Degenerate`] and [`Error::Unsupported`] pass the problem on to the next strategy.
    fn run(&self) -> Result<Found>;
}

/// What a strategy finds.
pub(crate) enum Found {
    /// Factors whose product is Z(T), in any order and with any common divisors.
    Factors(Vec<Factor>, Vec<FaceMatrices>),
    /// The counts that were asked for, if nothing else was.
    Counts(Vec<BigInt>),
    /// All that was asked of a character sum.
    Sum(crate::Sum),
}

/// The strategies that have not been tried on a problem, and what they share.
pub(crate) struct Candidates {
    pub problem: Problem,
    pub options: Options,
    untried: Vec<Planner>,
    /// Whether the strategies for degenerate input are still to come.
    may_degenerate: bool,
    pieces: OnceLock<Result<Arc<Pieces>>>,
}

impl Candidates {
    pub fn new(problem: &Problem, options: &Options) -> Self {
        let (problem, options) = (problem.clone(), options.clone());
        let untried = match problem.characters() {
            _ if problem.is_smooth_model() => vec![degenerate::smooth_model as _],
            Some(_) => SUM_PLANNERS.to_vec(),
            None => PLANNERS.to_vec(),
        };
        let may_degenerate = problem.characters().is_none() && !problem.is_smooth_model() && !options.matrices;
        Candidates { problem, options, untried, may_degenerate, pieces: OnceLock::new() }
    }

    /// The strategy to try after a failure. Input that is outside the hypotheses of one may be within those of another.
    pub fn take_next(&mut self, refusal: Error) -> Result<Box<dyn Strategy>> {
        match &refusal {
            Error::Degenerate { .. } if self.may_degenerate => {}
            Error::TooLarge { .. } if self.may_degenerate && degenerate::is_small_and_degenerate(&self.problem) => {}
            Error::Degenerate { .. } | Error::DegenerateSum { .. } | Error::Unsupported(_) => {
                let next = self.take_cheapest().ok();
                return next.filter(|next| self.options.check_limits(next.estimate(), "").is_ok()).ok_or(refusal);
            }
            _ => return Err(refusal),
        }
        (self.untried, self.may_degenerate) = (DEGENERATE_PLANNERS.to_vec(), false);
        let next = self.take_cheapest();
        let advice = if self.options.counts_only {
            "try fewer counts, or --precision 1"
        } else {
            "try --counts-only, or --precision 1"
        };
        match (next.and_then(|next| self.options.check_limits(next.estimate(), advice).map(|()| next)), refusal) {
            (Err(Error::TooLarge { what, advice }), Error::Degenerate { polynomial, .. }) => {
                let what = format!("f is degenerate: {polynomial} has a singular zero in the torus\n{what}");
                Err(Error::TooLarge { what, advice })
            }
            (Err(Error::Unsupported(why)), refusal) if why == NO_METHOD => Err(refusal),
            (next, _) => next,
        }
    }

    fn pieces(&self) -> Result<Arc<Pieces>> {
        self.pieces.get_or_init(|| Pieces::new(&self.problem, &self.options).map(Arc::new)).clone()
    }

    /// The fastest strategy that fits in memory, or else the fastest.
    pub fn take_cheapest(&mut self) -> Result<Box<dyn Strategy>> {
        let cost = |strategy: &dyn Strategy| {
            let estimate = strategy.estimate();
            (self.options.max_bytes.is_some_and(|bytes| estimate.bytes > bytes), estimate.seconds)
        };
        let (mut best, mut refusal) = (None::<(usize, Box<dyn Strategy>)>, None);
        for (i, planner) in self.untried.iter().enumerate() {
            match planner(self) {
                Ok(Some(new)) if best.as_ref().is_none_or(|(_, old)| cost(&*new) < cost(&**old)) => {
                    best = Some((i, new))
                }
                Ok(_) => {}
                Err(error @ (Error::SelfCheck(_) | Error::Cancelled)) => return Err(error),
                Err(error) => refusal = refusal.or(Some(error)),
            }
            if best.as_ref().is_some_and(|(_, strategy)| cost(&**strategy) < (false, CHEAP_SECONDS)) {
                break;
            }
        }
        let (i, strategy) = best.ok_or_else(|| refusal.unwrap_or(Error::Unsupported(NO_METHOD.into())))?;
        self.untried.remove(i);
        Ok(strategy)
    }
}
