//! The common zeros of several equations; `docs/systems.md` gives the proofs.

mod curve;
mod quadrics;
mod refusal;

use variety::Effort;
use variety::system::{Ambient, System};

use super::choose::{CHEAP_SECONDS, WORTH_PLANNING, or_else, otherwise};
use super::degenerate::model::{self, geometry};
use super::degenerate::{any, complete_intersection, reduction, set_of, union, whole_function};
use super::{Planned, Question, Refusal, Strategy, applies_if, cayley};
use crate::pieces::Tate;
use crate::{Factor, Options, Problem};
pub(super) use curve::smooth_model;

/// A system is sparse up to so many terms for each variable of its Cayley polynomial. Past that its polytope is slow.
const SPARSE: usize = 3;

pub(super) fn plan(Question { problem, options, .. }: &Question) -> Planned<Vec<Factor>> {
    let (set, options) = (set_of(problem), &whole_function(options));
    let plan = otherwise(any(&set, options), || Err(refusal::out_of_reach(&set, options)?.into()))?;
    let is_shorter = set.simplified().is_none_or(|simple| simple.equations.len() < set.equations.len());
    Ok(if is_shorter || plan.route.is_empty() { plan.after("simplifying the equations") } else { plan })
}

/// The zeta function of two or more equations, none of them linear.
pub(super) fn several(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    if let Some(over_prime_field) = problem.over_prime_field()? {
        return Ok(several(&over_prime_field, options)?.base_change(problem.field().degree()));
    }
    let set = &set_of(problem);
    if let Some(parts) = reduction::of_parts(set, options) {
        return parts;
    }
    let is_sparse = set.terms() <= SPARSE * (set.variables + set.equations.len());
    let quick = applies_if(is_sparse).and_then(|()| cayley::plan(problem, options));
    let (is_planned, mut is_complete) = (quick.is_ok(), true);
    let best =
        or_else(quick, CHEAP_SECONDS, options, |rival| match geometry(options, |effort| set.dimension(effort))? {
            None => Ok(Strategy::known(Vec::new(), options).after("a Gröbner basis, which shows no zeros")),
            Some(0) => curve::plan(set, options),
            Some(dimension) => {
                is_complete = dimension + set.equations.len() == set.space_dimension();
                by_geometry(set, dimension, is_complete, rival, options)
            }
        });
    or_else(best, WORTH_PLANNING, options, |rival| {
        applies_if(!is_planned && (is_sparse || is_complete))?;
        match set.grading() {
            // Smooth dense forms have been searched for a model, and singular ones are hardly ever worth a slow test.
            Some(_) if !is_sparse => applies_if(rival.is_infinite()).and_then(|()| cayley::plan(problem, options)),
            _ if rival.is_infinite() && is_seen_degenerate(set) => Err(Refusal::DoesNotApply),
            _ => model::tested(problem, rival, options),
        }
    })
}

/// Whether a short look finds a degenerate face. Then the system is refused for its geometry, and not for its size.
fn is_seen_degenerate(set: &System) -> bool {
    set.has_singular_face(&Effort::within(WORTH_PLANNING, &|| true)).unwrap_or(false)
}

/// A set of positive dimension, which `is_complete` if it has as many equations as its codimension.
fn by_geometry(
    set: &System,
    dimension: usize,
    is_complete: bool,
    rival: f64,
    options: &Options,
) -> Planned<Vec<Factor>> {
    if !is_complete && let Some(fewer) = geometry(options, |effort| set.without_redundant(effort))? {
        return Ok(any(&fewer, options)?.after("dropping an equation that the others imply"));
    }
    if let Some(reduced) = set.squarefree()? {
        return Ok(any(&reduced, options)?.after("dropping repeated factors"));
    }

    if dimension > 1
        && let Some(components) = union::plan(set, options)
    {
        return components;
    }

    let is_smooth = |set: &System| applies_if(is_complete && geometry(options, |effort| set.is_quasi_smooth(effort))?);
    let best = match set.ambient {
        Ambient::Projective(_) => {
            let lower = otherwise(quadrics::plan(set, options), || reduction::of_hyperplanes(set, options));
            or_else(lower, WORTH_PLANNING, options, |seconds| {
                is_smooth(set).and_then(|()| smooth(set, rival.min(seconds), options))
            })
        }
        _ if dimension > 1 => {
            or_else(reduction::of_closure(set, options), WORTH_PLANNING, options, |_| by_solving(set, options))
        }
        _ => is_smooth(&set.homogenized()).and_then(|()| reduction::of_closure(set, options)),
    };
    or_else(best, WORTH_PLANNING, options, |_| {
        applies_if(dimension == 1 && rival > WORTH_PLANNING)?;
        curve::plan(set, options)
    })
}

/// A quasi-smooth complete intersection. Where its Betti numbers are not known, a model over its own field needs none.
fn smooth(set: &System, rival: f64, options: &Options) -> Planned<Vec<Factor>> {
    otherwise(complete_intersection::smooth(set, rival, options), || {
        Ok(model::of_smooth(set, rival, options)?.after("a nondegenerate model"))
    })
}

/// An affine or toric set with an equation x = g is the graph of g over a set with one equation less.
fn by_solving(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let (base, value) = set.solved(|_| true).ok_or(Refusal::DoesNotApply)?;
    let mut graph = any(&base, options)?;
    if set.ambient == Ambient::Torus {
        let outside = base.and([value]);
        graph = graph.plus(any(&outside, options)?.unnamed().times(Tate::constant(-1), &set.field));
    }
    Ok(graph.after("solving for a coordinate"))
}
