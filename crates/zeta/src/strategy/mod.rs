//! The ways to answer a problem. Each is a file here, and a line of [`PLANNERS`].

mod cohomology;
mod counts_on_faces;
mod listing;

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use crate::pieces::Pieces;
use crate::{Error, Estimate, FaceMatrices, Factor, Method, Options, Problem, Result};

/// Plans a strategy, or gives `None` if the options rule it out.
type Planner = fn(&Candidates) -> Result<Option<Box<dyn Strategy>>>;

/// In order of preference. If none can be planned, the error is that of the first.
const PLANNERS: &[Planner] = &[cohomology::plan, listing::plan, counts_on_faces::plan];

/// The same for character sums.
const SUM_PLANNERS: &[Planner] = &[crate::sum::cohomology::plan, crate::sum::listing::plan];

/// To plan another strategy would cost about as much as to run one that is this cheap.
const CHEAP_SECONDS: f64 = 5e-3;

/// A planned way to the answer.
pub(crate) trait Strategy: Send {
    fn method(&self) -> Method;

    /// What it does, in a few words.
    fn route(&self) -> &'static str;

    /// The plan, for people.
    fn steps(&self) -> Vec<String>;

    fn estimate(&self) -> Estimate;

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
    pieces: OnceLock<Result<Arc<Pieces>>>,
}

impl Candidates {
    pub fn new(problem: &Problem, options: &Options) -> Self {
        let (problem, options) = (problem.clone(), options.clone());
        let untried = if problem.characters().is_some() { SUM_PLANNERS } else { PLANNERS }.to_vec();
        Candidates { problem, options, untried, pieces: OnceLock::new() }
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
        let (i, strategy) = best.ok_or_else(|| refusal.unwrap_or(Error::Unsupported("no method applies".into())))?;
        self.untried.remove(i);
        Ok(strategy)
    }
}
