//! Nondegenerate models of a projective set: the same set in other coordinates.

use variety::form::{self, Frame, Singularities};
use variety::system::System;
use variety::{Effort, Polynomial};

use super::{nondegenerate, problem_of, terms};
use crate::limits::spent;
use crate::strategy::candidates::of_pieces;
use crate::strategy::choose::otherwise;
use crate::strategy::{Outcome, Planned, Question, Refusal, applies_if, cayley};
use crate::{Error, Factor, Options, Problem};

pub(super) const LINEAR_CHANGE: &str = "a linear change of coordinates";

/// A search takes no more than this share of the cost of another way, and no more than so many seconds.
const SEARCH_SHARE: f64 = 0.2;
const SEARCH_SECONDS: f64 = 1.5;
/// A form with less than this share of all monomials is worth keeping sparse.
const SPARSE: f64 = 0.25;

/// The zeta function of a model that is known to be nondegenerate.
pub(super) fn proved(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    otherwise(nondegenerate(problem, options), || Err(Error::SelfCheck("a model is degenerate".into()).into()))
}

/// The zeta function of a problem that may be nondegenerate. A plan that takes more than so many seconds will not be run,
/// and is spared the test. One that is past a limit gets only a quick one.
pub(in crate::strategy) fn tested(problem: &Problem, seconds: f64, options: &Options) -> Planned<Vec<Factor>> {
    let question = Question::new(problem, options);
    let planned = of_pieces(&question).and_then(|plan| {
        if plan.estimate.seconds <= seconds && options.within_limits(plan.estimate) {
            question.hypersurface()?.require_nondegenerate()?;
        } else if plan.estimate.seconds <= seconds {
            applies_if(question.hypersurface()?.is_nondegenerate_within(cayley::QUICK_TEST_SECONDS)? != Some(false))?;
        }
        Ok(if problem.is_system() { plan.after(cayley::ROUTE) } else { plan })
    });
    planned.map_err(|refusal| if matches!(refusal, Refusal::Degenerate(_)) { Refusal::DoesNotApply } else { refusal })
}

/// The zeta function of a quasi-smooth complete intersection by a model, which should take less than so many seconds.
pub(in crate::strategy) fn of_smooth(set: &System, seconds: f64, options: &Options) -> Planned<Vec<Factor>> {
    // The coordinates of a double cover are those of its branch locus.
    let branch = set.branch_locus();
    let base = branch.as_ref().unwrap_or(set);
    let whole = |base: &System| problem_of(&if branch.is_some() { base.double_cover()? } else { base.clone() });
    let by_few_moves = || {
        let dense = base.dense_terms().filter(|_| base.grading().is_some_and(variety::Grading::is_standard));
        let [f] = &base.equations[..] else { return Err(Refusal::DoesNotApply) };
        applies_if(dense.is_some_and(|dense| f.terms().len() as f64 <= SPARSE * dense as f64))?;
        proved(&whole(&base.with_equations(vec![search(&Frame::new(f), options)?]))?, options)
    };
    let one_at_a_time = |go_on: &dyn Fn() -> bool| {
        let effort = Effort::new(go_on);
        for model in base.models(SEARCH_SECONDS.min(SEARCH_SHARE * seconds), &effort)?.into_iter().flatten() {
            match tested(&whole(&model?)?, seconds, options) {
                Err(Refusal::DoesNotApply) => {}
                planned => return Ok(planned),
            }
        }
        Ok(Err(Refusal::DoesNotApply))
    };
    otherwise(by_few_moves(), || spent::search(options, one_at_a_time)?)
}

/// Nondegenerate coordinates for a form with such singular points, which must then be coordinate points.
pub(super) fn of_singular(
    f: &Polynomial,
    singularities: Option<&Singularities>,
    options: &Options,
) -> Outcome<Polynomial> {
    let rational = |most| spent::search(options, |go_on| Ok(form::rational_singular_points_while(f, most, go_on)?));
    let (points, needed) = match singularities {
        None => (Vec::new(), 0),
        Some(&Singularities::TypeA { milnor }) if milnor <= f.variables() => (rational(milnor)?, milnor),
        Some(Singularities::Isolated) => (rational(f.variables())?, 1),
        Some(_) => return Err(Refusal::DoesNotApply),
    };
    applies_if(points.len() >= needed)?;
    search(&Frame::new(f).pin(points), options)
}

/// A nondegenerate form among the changes of coordinates that the frame allows.
pub(super) fn search(frame: &Frame, options: &Options) -> Outcome<Polynomial> {
    // A test cannot be interrupted, so none is begun that would outlast the search.
    let mut limits = options.dwork_limits();
    limits.seconds = limits.seconds.into_iter().chain(spent::allowance(options)).reduce(f64::min);
    let found = spent::search(options, |go_on| {
        frame.search(&mut |f| {
            go_on().then_some(()).ok_or(Error::Cancelled)?;
            Ok(f.terms().len() < 3 || dwork::degenerate_face(f.field(), &terms(f), &limits)?.is_none())
        })
    });
    found?.ok_or(Refusal::DoesNotApply)
}

/// Geometry by Gröbner bases, which are cut short like any search.
pub(in crate::strategy) fn geometry<T>(
    options: &Options,
    work: impl FnOnce(&Effort) -> Result<T, variety::Error>,
) -> crate::Result<T> {
    let found = spent::search(options, |go_on| match work(&Effort::new(go_on)) {
        Err(variety::Error::Stopped) => Err(Error::Cancelled),
        found => Ok(found),
    });
    match found {
        Err(Error::TooLarge { advice, .. }) => {
            Err(Error::too_large("the Gröbner bases of these equations take longer than a search may", advice))
        }
        found => Ok(found??),
    }
}
