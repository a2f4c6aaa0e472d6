//! The L-polynomial of any curve, from the residues of Frobenius at its ends.

use std::sync::Arc;

use polytope::Polytope;
use variety::Polynomial;

use super::cohomology::{Shared, lines};
use super::degenerate::terms;
use super::{Outcome, Planned, Strategy, applies_if};
use crate::answer::ring::trim;
use crate::check::ledger::Tool;
use crate::problem::polynomial::exponents;
use crate::{Estimate, Factor, Method, Options, Result, Route};

/// Past this, no run would end, and even the plan is slow.
const LARGEST_GENUS: usize = 5000;

/// For a confined equation of an absolutely irreducible curve.
pub(super) fn plan(equation: Polynomial, genus: usize, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(
        genus > 0 && options.dwork_route() == Route::Auto && !options.matrices && options.role.allows(Tool::Annuli),
    )?;
    applies_if(genus <= LARGEST_GENUS)?;
    let Shared { mut settings, reporter, .. } = Shared::new(options)?;
    settings.further_digits = options.role.further_digits();
    let plan = Arc::new(annuli::Plan::new(equation, genus, &settings)?);
    let (shown, estimate) = (plan.clone(), Estimate::from(plan.estimate()));
    let run = move || {
        reporter.expect(estimate.seconds);
        let ((polynomial, modulo), hodge_slopes) = (plan.run()?, [vec![0; genus], vec![1; genus]].concat());
        Ok(vec![Factor { exact: modulo.is_none(), ..Factor::new(trim(polynomial), 1, 1, Some(hodge_slopes)) }])
    };
    Ok(Strategy::new(Method::Cohomology, "residues of Frobenius at the ends of the curve", estimate, run)
        .using(Tool::Annuli, options)
        .with_lines(move || lines(format!("the cohomology of weight 1, of degree {}", 2 * genus), &shown)))
}

/// The degree of the polynomial and its plan, for a curve that is nondegenerate if the plan is run.
pub(super) fn of_nondegenerate(f: &Polynomial, options: &Options) -> Outcome<(usize, Strategy<Vec<Factor>>)> {
    let f = variety::curve::confine(f)?;
    let genus = interior_points(&f)?;
    Ok((2 * genus, plan(f, genus, options)?))
}

/// Those of the polygon: the arithmetic genus on its toric surface.
pub(super) fn interior_points(f: &Polynomial) -> Result<usize> {
    Ok(Polytope::new(&exponents(&terms(f)))?.h_star()?.get(2).map_or(0, |&interior| interior as usize))
}
