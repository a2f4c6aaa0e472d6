//! A complete intersection in a product of weighted projective spaces.
//!
//! If it is quasi-smooth, it has the rational cohomology of a smooth variety, whatever p is. All of that comes from the
//! space, or from the zeros of the equations that are not ample, but for the vanishing cohomology. That is pure and has
//! known Hodge numbers.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigInt;
use variety::system::System;

use super::missing_factor::{MissingFactor, Models};
use super::reduction::line_to_the;
use super::{any, model, problem_of};
use crate::answer::factor::times;
use crate::check::ledger::Tool;
use crate::strategy::{Outcome, Planned, Refusal, Strategy};
use crate::{Error, Factor, Options};

const LARGEST_BETTI_NUMBER: usize = 1_000_000;

/// The zeta function of one that is known to be quasi-smooth, with the seconds of another way to it.
pub(in crate::strategy) fn smooth(set: &System, rival: f64, options: &Options) -> Planned<Vec<Factor>> {
    let own = set.clone();
    let models = Arc::new(move |k, seconds, options: &Options| {
        model::of_smooth(&own.over(&own.field.extension(k)?), seconds, options)
    });
    let is_weighted = set.grading().is_some_and(|grading| grading.rows().iter().flatten().any(|&weight| weight > 1));
    let kind = if set.equations.len() == 1 { "hypersurface" } else { "complete intersection" };
    let phrase = format!("a {} {kind}", if is_weighted { "quasi-smooth" } else { "smooth" });
    Ok(plan(set, 0, models, rival, options)?.after(&phrase))
}

/// The zeta function of one whose singular points only take so many classes of the middle slope out of its cohomology.
pub(super) fn plan(set: &System, lost: usize, models: Models, rival: f64, options: &Options) -> Planned<Vec<Factor>> {
    let vanishing = model::geometry(options, |effort| set.vanishing_hodge_numbers(effort))?;
    let vanishing = vanishing.ok_or(Refusal::DoesNotApply)?;
    let (weight, degree) = (vanishing.len() - 1, vanishing.iter().sum::<BigInt>());
    if degree > LARGEST_BETTI_NUMBER.into() {
        let what =
            format!("the zeta function has a factor of degree {degree}, past the limit of {LARGEST_BETTI_NUMBER}");
        return Err(Error::too_large(what, "try `options.counts_only`").into());
    }
    let mut hodge_slopes = Vec::new();
    for (slope, count) in vanishing.into_iter().enumerate() {
        let count = usize::try_from(count - if 2 * slope == weight { lost } else { 0 });
        hodge_slopes.extend(vec![slope; count.map_err(|_| Error::SelfCheck("a Hodge number is negative".into()))?]);
    }
    let outer = set.without_ample();
    let (known, tools) = by_lefschetz(&outer, weight, options)?;
    let ends = tools.into_iter().fold(Strategy::known(known.clone(), options), |ends, tool| ends.using(tool, options));
    let (problem, options) = (problem_of(set)?, options.clone());
    let is_vanishing_cohomology = lost == 0 && outer.equations.is_empty();
    let middle =
        MissingFactor { problem, known, weight, hodge_slopes, is_vanishing_cohomology, models, rival, options };
    Ok(ends.plus(middle.plan()?))
}

/// The factors that a section of this dimension by ample equations has from a quasi-smooth set: those up to the middle
/// weight, and their twists above it. Counts of the section are of no use without them, so they are found at once, and
/// are given with the tools that found them.
fn by_lefschetz(outer: &System, dimension: usize, options: &Options) -> Outcome<(Vec<Factor>, BTreeSet<Tool>)> {
    let exact = Options { precision: None, ledger: Arc::default(), ..options.clone() };
    let (q, mut known) = (BigInt::from(outer.field.order()), Vec::new());
    for factor in any(outer, &exact)?.run_further(&exact)?.into_iter().filter(|factor| factor.weight <= dimension) {
        if factor.weight < dimension {
            known.extend(times(std::slice::from_ref(&factor), &line_to_the(dimension - factor.weight), &q)?);
        }
        known.push(factor);
    }
    Ok((known, exact.ledger.take().tools))
}
