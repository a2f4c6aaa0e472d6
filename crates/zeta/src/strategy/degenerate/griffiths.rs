//! The vanishing cohomology of a quasi-smooth complete intersection, in the coordinates that it has.

use std::sync::Arc;

use crate::check::ledger::Tool;
use crate::strategy::applies_if;
use crate::strategy::cohomology::{Shared, lines, pure_factor};
use crate::strategy::{Planned, Refusal, Strategy};
use crate::{Estimate, Factor, Method};

use super::missing_factor::MissingFactor;

pub(super) fn plan(missing: &MissingFactor) -> Planned<Vec<Factor>> {
    let MissingFactor { problem, options, .. } = missing;
    applies_if(missing.is_vanishing_cohomology && options.role.allows(Tool::Griffiths))?;
    let (Shared { mut settings, reporter, .. }, grading) = (Shared::new(options)?, problem.grading());
    settings.further_digits = options.role.further_digits();
    let equations = Vec::from_iter(problem.equations().iter().map(|f| f.terms().to_vec()));
    let weights = grading.as_ref().ok_or(Refusal::DoesNotApply)?.rows();
    let plan = match dwork::SmoothPlan::new(problem.field(), weights, &equations, &missing.hodge_slopes, &settings) {
        Err(dwork::Error::Unsupported(_)) => return Err(Refusal::DoesNotApply),
        plan => Arc::new(plan?),
    };
    let (shown, estimate, exponent, weight) =
        (plan.clone(), Estimate::from(plan.estimate()), missing.exponent(), missing.weight);
    reporter.expect(estimate.seconds);
    let run = move || Ok(vec![Factor { exponent, ..pure_factor(plan.run()?, weight) }]);
    let heading = format!("the vanishing cohomology, of degree {}", missing.hodge_slopes.len());
    Ok(Strategy::new(Method::Cohomology, "Griffiths's reduction", estimate, run)
        .using(Tool::Griffiths, options)
        .with_lines(move || lines(heading.clone(), &shown)))
}
