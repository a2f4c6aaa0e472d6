//! The zeta function of a system whose Cayley polynomial Σ y_j f_j is nondegenerate.
//!
//! That polynomial has a polytope of higher dimension, so for dense equations even its test is slow, and other strategies
//! are far cheaper. A slow test therefore waits until the strategy has been chosen.

use super::candidates::of_pieces;
use super::{Planned, Question, applies_if};
use crate::{Factor, Options, Problem};

/// A test of nondegeneracy that is estimated at no more than this is a part of planning.
const QUICK_TEST_SECONDS: f64 = 0.5;

/// For a part of a larger problem. This applies only if a quick test shows the Cayley polynomial to be nondegenerate.
pub(super) fn plan(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    plan_if(problem, options, |verdict| verdict == Some(true))
}

/// For a whole problem. If the test is slow the run begins with it, and may end in a refusal for a degenerate face.
pub(super) fn whole(Question { problem, options, .. }: &Question) -> Planned<Vec<Factor>> {
    plan_if(problem, options, |verdict| verdict != Some(false))
}

fn plan_if(problem: &Problem, options: &Options, accepts: fn(Option<bool>) -> bool) -> Planned<Vec<Factor>> {
    let whole = Options { counts: 0, counts_only: false, smooth_model: false, ..options.clone() };
    let question = Question::new(problem, &whole);
    applies_if(accepts(question.hypersurface()?.is_nondegenerate_within(QUICK_TEST_SECONDS)?))?;
    Ok(of_pieces(&question)?.after("Cayley's trick"))
}
