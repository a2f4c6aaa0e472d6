//! A complete intersection of ample equations in a product of weighted projective spaces.
//!
//! If it is quasi-smooth, it has the rational cohomology of a smooth variety, whatever p is. All of that comes from the
//! space but for the vanishing cohomology, which is pure and has known Hodge numbers.

use std::sync::Arc;

use num_bigint::BigInt;
use variety::system::System;

use super::missing_factor::{MissingFactor, Models};
use super::{model, problem_of};
use crate::pieces::Tate;
use crate::strategy::{Planned, Strategy};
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
    let cohomology = set.cohomology()?;
    let (weight, degree) = (cohomology.vanishing.len() - 1, cohomology.vanishing.iter().sum::<BigInt>());
    if degree > LARGEST_BETTI_NUMBER.into() {
        let what =
            format!("the zeta function has a factor of degree {degree}, past the limit of {LARGEST_BETTI_NUMBER}");
        return Err(Error::too_large(what, "try `options.counts_only`").into());
    }
    let mut hodge_slopes = Vec::new();
    for (slope, count) in cohomology.vanishing.into_iter().enumerate() {
        let count = usize::try_from(count - if 2 * slope == weight { lost } else { 0 });
        hodge_slopes.extend(vec![slope; count.map_err(|_| Error::SelfCheck("a Hodge number is negative".into()))?]);
    }
    let known = Factor::of_class(&Tate::new(cohomology.ambient), &BigInt::from(set.field.order()))?;
    let (ends, problem, options) = (Strategy::known(known.clone(), options), problem_of(set)?, options.clone());
    let is_vanishing_cohomology = lost == 0;
    let middle =
        MissingFactor { problem, known, weight, hodge_slopes, is_vanishing_cohomology, models, rival, options };
    Ok(ends.plus(middle.plan()?))
}
