//! Any curve in a torus of dimension 2: the smooth models of its components, and finitely many points.

use std::sync::Arc;

use num_bigint::BigInt;
use variety::Polynomial;
use variety::curve::{self, Component, Normalization, Points};

use super::missing_factor::MissingFactor;
use super::{model, zeros};
use crate::limits::spent::curve_search;
use crate::pieces::Tate;
use crate::strategy::choose::cheaper;
use crate::strategy::{Planned, Refusal, Strategy, annuli, applies_if, elliptic};
use crate::{Estimate, Factor, Field, Options, Result, Space};

pub(super) const ROUTE: &str = "resolving the singularities of the curve";
/// A search that is likely to fail may take this share of the time of another way.
const SEARCH_SHARE: f64 = 0.1;

pub(super) fn plan(f: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(f.variables() == 2)?;
    let curve = normalize(f, options)?;
    let mut total = Strategy::known(points(&curve.points), options);
    for component in &curve.components {
        total = total.plus(smooth(component, options)?.induced(component.conjugates));
    }
    Ok(total.after(ROUTE))
}

pub(super) fn normalize(f: &Polynomial, options: &Options) -> Result<Normalization> {
    let f = curve::confine(f)?;
    let estimate = Estimate { seconds: curve::normalization_seconds(&f), bytes: 0.0 };
    options.check_what_is_left(estimate, "try `options.counts_only`, which needs no resolution of singularities")?;
    Ok(curve::normalize(&f)?)
}

/// The zeta function of the smooth projective model of a component, over the field of its equation.
pub(super) fn smooth(component: &Component, options: &Options) -> Planned<Vec<Factor>> {
    let (field, g) = (component.equation.field().clone(), component.genus);
    let ends = Strategy::known(projective_line(&field)?, options);
    if g == 0 {
        return Ok(ends);
    }
    let as_elliptic = applies_if(g == 1).and_then(|()| elliptic::plan(&component.equation, options));
    let direct = cheaper(options, as_elliptic, || annuli::plan(component.equation.clone(), g, options));
    let known = [projective_line(&field)?, points(&component.points)].concat();
    let hodge_slopes = [vec![0; g], vec![1; g]].concat();
    let (problem, component) = (zeros(Space::Toric, &component.equation)?, component.clone());
    let models = Arc::new(move |k, seconds, options: &Options| {
        applies_if(is_worth_a_search(&component, k, seconds)?)?;
        let extension = field.extension(k)?;
        let found = curve_search(options, |go_on| Ok(component.nondegenerate_model_while(&extension, go_on)?))?;
        model::proved(&zeros(Space::Toric, &found.ok_or(Refusal::DoesNotApply)?)?, options)
    });
    let (rival, is_vanishing_cohomology) = (
        direct
            .iter()
            .map(|plan| plan.estimate)
            .find(|&cost| options.within_limits(cost))
            .map_or(f64::INFINITY, |cost| cost.seconds),
        false,
    );
    let missing = MissingFactor {
        problem,
        known,
        weight: 1,
        hodge_slopes,
        is_vanishing_cohomology,
        models,
        rival,
        options: options.clone(),
    };
    let numerator = cheaper(options, direct, || missing.plan())?;
    Ok(ends.plus(numerator.headed(format!("a smooth model of genus {g}"))))
}

/// Whether to seek a model over the extension of degree k, if another way takes so many seconds. A search is short and
/// mostly succeeds for a curve that is hyperelliptic or has few singular points. Otherwise it resolves hundreds of curves.
fn is_worth_a_search(Component { equation, genus, .. }: &Component, k: usize, seconds: f64) -> Result<bool> {
    let is_hyperelliptic = equation.terms().all(|(exponent, _)| exponent[1] <= 2);
    let is_nearly_smooth = annuli::interior_points(equation)? <= genus + 3;
    let is_short = k == 1 && equation.field().characteristic() > 2 && (is_hyperelliptic || is_nearly_smooth);
    Ok(is_short || 300.0 * (k * k) as f64 * curve::normalization_seconds(equation) < SEARCH_SHARE * seconds)
}

/// 1/((1 − T)(1 − qT)).
pub(crate) fn projective_line(field: &Field) -> Result<Vec<Factor>> {
    Factor::of_class(&Tate::new(vec![1, 1]), &BigInt::from(field.order()))
}

pub(in crate::strategy) fn points(points: &Points) -> Vec<Factor> {
    points.iter().map(|(&degree, &count)| Factor::points(degree, count)).collect()
}
