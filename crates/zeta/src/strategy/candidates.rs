//! The strategies for each kind of problem, and which of them are tried after a refusal.

use super::choose::{cheapest, until_cheap};
use super::degenerate::smooth_model;
use super::{Outcome, Planned, Question, Refusal, Strategy};
use super::{
    cayley, cohomology, counts_by_listing, counts_on_faces, degenerate, rational, summation, system, trace, traces,
};
use crate::answer::assemble::Found;
use crate::error::{self, ASK_FOR_LESS};
use crate::{Error, Factor, Options, Problem};

type Planner = fn(&Question) -> Planned<Found>;

/// Each list is in order of preference.
const HYPERSURFACE: &[Planner] = &[
    cohomology::hypersurface,
    traces::plan,
    |question| Ok(counts_by_listing::plan(question)?.map(Found::counts)),
    |question| Ok(counts_on_faces::plan(question)?.map(Found::factors)),
    |question| Ok(trace::plan(question)?.map(Found::counts)),
    |question| Ok(degenerate::hypersurface::by_completing_the_square(question)?.map(Found::factors)),
];
/// To plan the zeta function of a degenerate f is work, so that waits until f has been found to be so.
const DEGENERATE: &[Planner] = &[
    |question| Ok(counts_by_listing::plan(question)?.map(Found::counts)),
    |question| Ok(trace::plan(question)?.map(Found::counts)),
    |question| Ok(degenerate::plan(question)?.map(Found::factors)),
    |question| Ok(degenerate::nodes::plan(question)?.map(Found::factors)),
];
const SYSTEM: &[Planner] = &[
    |question| Ok(counts_by_listing::plan(question)?.map(Found::counts)),
    |question| Ok(trace::plan(question)?.map(Found::counts)),
    |question| Ok(system::plan(question)?.map(Found::factors)),
    cayley::counts,
];
const SUM: &[Planner] = &[
    |question| Ok(rational::if_faster(question, cohomology::sum(question)?)?.map(Found::sum)),
    |question| Ok(summation::plan(question)?.map(Found::sum)),
];
const RATIONAL_SUM: &[Planner] = &[
    |question| Ok(rational::by_cohomology(question)?.map(Found::sum)),
    |question| Ok(summation::plan(question)?.map(Found::sum)),
];
const SMOOTH_MODEL: &[Planner] = &[smooth_model::plan];

fn choose(planners: &[Planner], question: &Question) -> Outcome<(usize, Strategy<Found>)> {
    cheapest(&question.options, until_cheap(&question.options, planners.iter().map(|plan| plan(question))))
}

/// The zeta function of a set that is part of a larger problem. This does not apply if its f is degenerate, or for a
/// system its Cayley polynomial.
pub(super) fn nondegenerate(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    let question = Question::new(problem, options);
    match question.hypersurface().and_then(|hypersurface| hypersurface.require_nondegenerate()) {
        Err(Refusal::Degenerate(_)) => return Err(Refusal::DoesNotApply),
        tested => tested?,
    }
    of_pieces(&question)
}

/// The same without the test, which is the first step of the run.
pub(super) fn of_pieces(question: &Question) -> Planned<Vec<Factor>> {
    let fault = || Error::SelfCheck("a part of a zeta function has no factors".into());
    Ok(choose(HYPERSURFACE, question)?.1.then(move |found| Ok(found.factors.ok_or_else(fault)?)))
}

/// The strategies that have not been tried on a question.
pub(crate) struct Candidates {
    pub question: Question,
    untried: Vec<Planner>,
    /// Whether [`DEGENERATE`] is still to come.
    may_be_degenerate: bool,
    /// The refusal that led to it.
    cause: Option<Refusal>,
}

impl Candidates {
    pub fn new(problem: &Problem, options: &Options) -> Self {
        let (planners, may_be_degenerate) = match problem.characters() {
            Some(_) if rational::takes(problem) => (RATIONAL_SUM, false),
            Some(_) => (SUM, false),
            None if problem.is_smooth_model() => (SMOOTH_MODEL, false),
            None if problem.is_system() => (SYSTEM, false),
            // The monomials of a degenerate f are no basis, so it has no matrices.
            None => (HYPERSURFACE, !options.matrices),
        };
        Candidates {
            question: Question::new(problem, options),
            untried: planners.to_vec(),
            may_be_degenerate,
            cause: None,
        }
    }

    /// Whether the strategies take a degenerate f: those of a smooth model, or those that follow a failed test.
    pub fn takes_degenerate(&self) -> bool {
        let Question { problem, options, .. } = &self.question;
        !self.may_be_degenerate && !options.matrices && (problem.characters().is_none() || rational::takes(problem))
    }

    /// The strategy to try first.
    pub fn take_first(&mut self) -> Planned<Found> {
        self.take_cheapest().or_else(|refusal| self.take_next(refusal))
    }

    fn take_cheapest(&mut self) -> Planned<Found> {
        let chosen = choose(&self.untried, &self.question).map(|(place, strategy)| {
            self.untried.remove(place);
            strategy
        });
        if self.is_for_system() { trace::or_determinants(&self.question, chosen) } else { chosen }
    }

    fn is_for_system(&self) -> bool {
        self.question.problem.is_system() && !self.question.problem.is_smooth_model()
    }

    /// The strategy to try after a refusal. Input that is outside the hypotheses of one may be within those of another.
    pub fn take_next(&mut self, refusal: Refusal) -> Planned<Found> {
        match refusal {
            Refusal::Degenerate(_) if self.may_be_degenerate => self.take_for_degenerate(refusal),
            Refusal::PastLimit(_)
                if self.may_be_degenerate && degenerate::is_plainly_degenerate(&self.question.problem) =>
            {
                self.take_for_degenerate(refusal)
            }
            Refusal::DoesNotApply if let Some(cause) = self.cause.clone() => self.take_for_degenerate(cause),
            // A hypothesis that fails only in the run leaves the determinants, as one does that fails in the plan.
            Refusal::Unsupported(_) if self.question.options.precision.is_some() && self.cause.take().is_some() => {
                trace::or_determinants(&self.question, Err(refusal))
            }
            Refusal::Degenerate(_) | Refusal::Unsupported(_) => self
                .take_cheapest()
                .ok()
                .filter(|next| self.question.options.within_limits(next.estimate))
                .ok_or(refusal),
            _ => Err(refusal),
        }
    }

    fn take_for_degenerate(&mut self, refusal: Refusal) -> Planned<Found> {
        if self.may_be_degenerate {
            (self.untried, self.may_be_degenerate, self.cause) = (DEGENERATE.to_vec(), false, Some(refusal.clone()));
        }
        let next = self.take_cheapest().and_then(|next| {
            let options = &self.question.options;
            let advice =
                if options.counts_only { "try fewer counts, or `options.precision = 1`" } else { ASK_FOR_LESS };
            options.check_what_is_left(next.estimate, advice)?;
            Ok(next)
        });
        match (next, refusal) {
            (Err(Refusal::DoesNotApply), refusal) => Err(refusal),
            // The cost of a degenerate f would be a surprise without its cause.
            (
                Err(Refusal::PastLimit(Error::TooLarge { what, advice })),
                Refusal::Degenerate(Error::Degenerate { polynomial, .. }),
            ) => {
                let what = format!("{}: {polynomial} has a singular zero in the torus\n{what}", error::DEGENERATE);
                Err(Refusal::PastLimit(Error::TooLarge { what, advice }))
            }
            (Err(Refusal::PastLimit(Error::TooLarge { what, advice })), _) => {
                Err(Refusal::PastLimit(Error::TooLarge { what: format!("{}\n{what}", error::DEGENERATE), advice }))
            }
            (next, _) => next,
        }
    }
}
