//! From a problem to its answer: choose a strategy, hold its estimate against the limits, run it, and check.

use std::fmt;
use std::sync::Arc;

use crate::answer::assemble::Found;
use crate::check::{self, ledger::Ledger};
use crate::error::ASK_FOR_LESS;
use crate::limits::advice::advise;
use crate::limits::overrun::Overrun;
use crate::limits::timeout::Deadline;
use crate::strategy::candidates::Candidates;
use crate::strategy::{Question, Refusal, Strategy};
use crate::{Answer, Error, Estimate, Method, Options, Problem, Result};

/// The bounds of [`Options::skip_slow_degenerate`].
const SLOW_SECONDS: f64 = 10.0;
const SLOW_RATIO: f64 = 100.0;

/// The zeta function of a problem, or whatever else the options ask for: [`Plan::new`], then [`Plan::run`].
pub fn solve(problem: &Problem, options: &Options) -> Result<Answer> {
    Plan::new(problem, options)?.run()
}

/// The way in which a problem will be answered. It prints as a few lines for people.
pub struct Plan {
    candidates: Candidates,
    strategy: Strategy<Found>,
    deadline: Deadline,
    overrun: Option<Arc<Overrun>>,
}

impl Plan {
    /// Chooses the cheapest way that the options allow. This does little work, and does not test nondegeneracy:
    /// [`Plan::run`] does, and plans anew if f is degenerate. Only for a smooth model is the geometry done here.
    pub fn new(problem: &Problem, options: &Options) -> Result<Self> {
        options.validate()?;
        let problem = if options.smooth_model { problem.clone().smooth_model() } else { problem.clone() };
        if problem.is_smooth_model() && problem.characters().is_some() {
            return Err(Error::Invalid("a smooth model belongs to a curve, not to a character sum".into()));
        }
        if problem.is_system() && options.matrices {
            return Err(Error::Invalid("`options.matrices` takes one equation, and this is a system".into()));
        }
        let ledger = Arc::new(Ledger::new(options.inspector.clone()));
        let mut options = Options { ledger, spent: Arc::default(), ..options.clone() };
        let (deadline, overrun) = (Deadline::attach(&mut options), Overrun::attach(&mut options));
        let mut candidates = Candidates::new(&problem, &options);
        match options.spent.planning(|| candidates.take_first()) {
            Ok(strategy) => {
                deadline.pause();
                Ok(Plan { candidates, strategy, deadline, overrun })
            }
            Err(refusal) => Err(explain(advise(refusal.into_error(), &candidates.question), &deadline, &overrun)),
        }
    }

    /// What is to be answered.
    pub fn problem(&self) -> &Problem {
        &self.candidates.question.problem
    }

    /// The method that was chosen: never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.strategy.method
    }

    /// The cost of [`Plan::run`].
    pub fn estimate(&self) -> Estimate {
        whole_estimate(&self.candidates.question, self.strategy.estimate)
    }

    /// Does the work on rayon's current pool, unless its estimate is past a limit. The answer lists the checks
    /// that it has passed, and does not depend on the number of threads.
    pub fn run(self) -> Result<Answer> {
        let (deadline, overrun) = (self.deadline.clone(), self.overrun.clone());
        deadline.resume();
        self.run_strategies().map_err(|error| explain(error, &deadline, &overrun))
    }

    fn run_strategies(mut self) -> Result<Answer> {
        let spent = self.options().spent.clone();
        if self.options().skip_slow_degenerate {
            let slow = (SLOW_RATIO * self.estimate().seconds).max(SLOW_SECONDS);
            let limit = &mut self.candidates.question.options.max_seconds;
            *limit = Some(limit.map_or(slow, |limit| limit.min(slow)));
        }
        loop {
            let admitted = self.options().check_what_is_left(self.estimate(), ASK_FOR_LESS).map_err(Refusal::PastLimit);
            let Strategy { method, route, run, estimate, .. } = self.strategy;
            spent.set_work(estimate);
            match admitted.and_then(|()| run()) {
                Ok(mut found) => {
                    self.overrun.iter().for_each(|overrun| overrun.finish());
                    let Question { problem, options, .. } = self.candidates.question;
                    let answer = found.assemble(problem, &options, method, route)?;
                    return check::answer(answer, &found, &options, estimate, true);
                }
                Err(refusal) => {
                    // What a strategy did before it gave up has no part in the answer.
                    self.candidates.question.options.ledger.take();
                    spent.set_work(Estimate::default());
                    let next = spent.planning(|| self.candidates.take_next(refusal));
                    self.strategy = next.map_err(|refusal| advise(refusal.into_error(), &self.candidates.question))?;
                }
            }
        }
    }

    fn options(&self) -> &Options {
        &self.candidates.question.options
    }
}

/// The limits end the work by cancelling it. This names the one that did.
fn explain(error: Error, deadline: &Deadline, overrun: &Option<Arc<Overrun>>) -> Error {
    overrun.iter().fold(deadline.explain(error), |error, overrun| overrun.explain(error))
}

/// The cost of a strategy with that of the counts, of which N_r has up to r·n·log q bits, and of the program itself.
pub(crate) fn whole_estimate(Question { problem, options, .. }: &Question, strategy: Estimate) -> Estimate {
    let (count, digit) = (options.count() as f64, (problem.field().characteristic() as f64).log2());
    let digits = (problem.field().degree() * problem.variables().len()) as f64 * count;
    let bits = digit * options.precision.map_or(digits, |precision| 2.0 * precision as f64);
    let work = strategy + Estimate::of_integers(count, bits);
    Estimate { seconds: work.seconds + Estimate::FLOOR.seconds, bytes: work.bytes + Estimate::FLOOR.bytes }
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "plan: {}", self.strategy.route)?;
        for line in (self.strategy.lines)() {
            writeln!(formatter, "  {line}")?;
        }
        write!(formatter, "estimate: {}", self.estimate())
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
