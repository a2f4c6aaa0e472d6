//! The common zeros of several equations; `docs/systems.md` gives the proofs.

mod curve;
mod quadrics;

use variety::system::{Ambient, System};

use super::choose::{CHEAP_SECONDS, cheaper, otherwise};
use super::degenerate::model::{self, geometry};
use super::degenerate::{any, complete_intersection, reduction, set_of, whole_function};
use super::{Planned, Question, Refusal, Strategy, applies_if, cayley};
use crate::pieces::Tate;
use crate::{Error, Factor, Options, Problem};
pub(super) use curve::smooth_model;

/// A way that is slow to plan is looked at only if the best so far takes longer than this.
const WORTH_PLANNING: f64 = 0.5;

pub(super) fn plan(Question { problem, options, .. }: &Question) -> Planned<Vec<Factor>> {
    let (set, options) = (set_of(problem), &whole_function(options));
    otherwise(any(&set, options), || Err(out_of_reach(&set, options)?.into()))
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
    let best =
        or_else(cayley::plan(problem, options), CHEAP_SECONDS, options, |rival| by_geometry(set, rival, options));
    or_else(best, WORTH_PLANNING, options, |rival| {
        let plan = model::tested(problem, rival, options)?;
        // One past a limit has not been tested. Forms that are left by now are singular, and so hardly ever pass.
        applies_if(options.within_limits(plan.estimate) || rival.is_finite() || set.grading().is_none())?;
        Ok(plan)
    })
}

/// The cheaper of two ways. The second is told the seconds of the first, and is not planned if those are so few.
fn or_else<T>(first: Planned<T>, few: f64, options: &Options, second: impl FnOnce(f64) -> Planned<T>) -> Planned<T> {
    let fitting = first.as_ref().ok().filter(|plan| !options.exceeds_memory(plan.estimate));
    let seconds = fitting.map_or(f64::INFINITY, |plan| plan.estimate.seconds);
    if seconds < few { first } else { cheaper(options, first, || second(seconds)) }
}

fn by_geometry(set: &System, rival: f64, options: &Options) -> Planned<Vec<Factor>> {
    let dimension = match geometry(options, |effort| set.dimension(effort))? {
        None => return Ok(Strategy::known(Vec::new(), options).after("a Gröbner basis, which shows no zeros")),
        Some(0) => return curve::plan(set, options),
        Some(dimension) => dimension,
    };
    let is_complete = dimension + set.equations.len() == set.space_dimension();
    if !is_complete && let Some(fewer) = geometry(options, |effort| set.without_redundant(effort))? {
        return Ok(any(&fewer, options)?.after("dropping an equation that the others imply"));
    }
    if let Some(reduced) = set.squarefree()? {
        return Ok(any(&reduced, options)?.after("dropping repeated factors"));
    }

    let best = match set.ambient {
        Ambient::Projective(_) => or_else(quadrics::plan(set, options), WORTH_PLANNING, options, |seconds| {
            applies_if(is_complete && geometry(options, |effort| set.is_quasi_smooth(effort))?)?;
            smooth(set, rival.min(seconds), options)
        }),
        _ if dimension > 1 => {
            or_else(reduction::of_closure(set, options), WORTH_PLANNING, options, |_| by_solving(set, options))
        }
        _ => Err(Refusal::DoesNotApply),
    };
    let best = or_else(best, WORTH_PLANNING, options, |seconds| {
        applies_if(dimension == 1 && (seconds.is_infinite() || rival > WORTH_PLANNING))?;
        curve::plan(set, options)
    });
    // The plane model of a curve may be too singular, and its closure smooth.
    or_else(best, WORTH_PLANNING, options, |_| {
        applies_if(dimension == 1 && set.grading().is_none() && rival > WORTH_PLANNING)?;
        applies_if(geometry(options, |effort| set.homogenized().is_quasi_smooth(effort))?)?;
        reduction::of_closure(set, options)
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
        let outside = base.with_equations([&base.equations[..], &[value]].concat());
        graph = graph.plus(any(&outside, options)?.unnamed().times(Tate::constant(-1), &set.field));
    }
    Ok(graph.after("solving for a coordinate"))
}

/// Why no strategy applies.
fn out_of_reach(set: &System, options: &Options) -> crate::Result<Error> {
    let simplified = set.simplified().unwrap_or_else(|| set.clone());
    let reason = geometry(options, |effort| {
        let Some(dimension) = set.dimension(effort)? else { return Ok(None) };
        let mut fewest = simplified.clone();
        while let Some(fewer) = fewest.without_redundant(effort)? {
            fewest = fewer;
        }
        let closure = if fewest.grading().is_some() { fewest.clone() } else { fewest.homogenized() };
        let fault = match fewest.ambient {
            _ if dimension + fewest.equations.len() > fewest.space_dimension() => "are no complete intersection",
            _ if dimension < 2 => "are taken by no strategy that the options allow",
            Ambient::Projective(_) if !closure.is_quasi_smooth(effort)? => "are singular",
            Ambient::Projective(_) if closure.vanishing_hodge_numbers(effort)?.is_none() => {
                "have equations that are not ample, and no nondegenerate model"
            }
            Ambient::Projective(_) => "are taken by no strategy that the options allow",
            _ => "are singular in projective space or on its boundary",
        };
        Ok(Some(format!("the zeros of this system have dimension {dimension} and {fault}")))
    });
    let reason = match reason {
        Err(Error::TooLarge { .. }) | Ok(None) => "this system is degenerate".into(),
        reason => reason?.unwrap_or_default(),
    };
    Ok(Error::Unsupported(format!(
        "{reason}, so no route is proved for their zeta function\n\
         `options.counts_only` and `options.precision = N` need no hypothesis, \
         if `options.method` and `options.route` are left out"
    )))
}
