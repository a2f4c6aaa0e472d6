//! The zeta function of a system whose Cayley polynomial Σ y_j f_j is nondegenerate.

use super::Planned;
use super::candidates::nondegenerate;
use crate::{Factor, Options, Problem};

/// This does not apply if the Cayley polynomial is degenerate.
pub(super) fn plan(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    let whole = Options { counts: 0, counts_only: false, smooth_model: false, ..options.clone() };
    Ok(nondegenerate(problem, &whole)?.after("Cayley's trick"))
}
