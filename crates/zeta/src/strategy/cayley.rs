//! The zeta function of a system whose Cayley polynomial Σ y_j f_j is nondegenerate.
//!
//! That polynomial has a polytope of higher dimension, so for dense equations even its test is slow, and other strategies
//! are far cheaper.

use super::candidates::of_pieces;
use super::{Planned, Question, applies_if, traces};
use crate::answer::assemble::Found;
use crate::{Factor, Options, Problem};

/// A test of nondegeneracy that is estimated at no more than this is made before other strategies are planned.
pub(super) const QUICK_TEST_SECONDS: f64 = 0.1;
/// With more variables than this, the face lattice alone is slow.
const MOST_VARIABLES: usize = 12;

pub(super) const ROUTE: &str = "Cayley's trick";

fn is_small(problem: &Problem) -> bool {
    problem.variables().len() + problem.equations().len() <= MOST_VARIABLES
}

/// Counts alone, from the traces on its pieces.
pub(super) fn counts(question: &Question) -> Planned<Found> {
    applies_if(question.options.counts_only && is_small(&question.problem))?;
    applies_if(question.hypersurface()?.is_nondegenerate_within(QUICK_TEST_SECONDS)? == Some(true))?;
    Ok(traces::plan(question)?.after(ROUTE))
}

/// This applies only if a quick test shows the Cayley polynomial to be nondegenerate.
pub(super) fn plan(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(is_small(problem))?;
    let question = Question::new(problem, options);
    applies_if(question.hypersurface()?.is_nondegenerate_within(QUICK_TEST_SECONDS)? == Some(true))?;
    Ok(of_pieces(&question)?.after(ROUTE))
}
