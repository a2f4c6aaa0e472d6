//! A degenerate hypersurface whose Newton polytope has dimension 3 or more, through projective hypersurfaces.

use std::sync::Arc;

use variety::form::{self, Frame, Singularities};
use variety::system::{Ambient, System};
use variety::{Grading, Polynomial};

use super::{any, complete_intersection, in_own_torus, model, nondegenerate, problem_of, reduction};
use super::{cubics, first_or_coordinates, nodal_cubic, projection, set_of, terms, union, whole_function, zeros};
use crate::limits::spent;
use crate::pieces::Tate;
use crate::strategy::choose::{WORTH_PLANNING, cheaper, or_else, otherwise};
use crate::strategy::{Planned, Question, Refusal, applies_if};
use crate::{Factor, Options, Space};

/// A linear change of coordinates makes a form dense. Past this many monomials, none is tried.
const MOST_MONOMIALS: f64 = 5e3;

pub(super) fn plan(given: &System, options: &Options) -> Planned<Vec<Factor>> {
    let set = &match given.simplified() {
        Some(set) if set.variables == given.variables => set,
        _ => return any(given, options),
    };
    let (field, f, n) = (&set.field, &set.equations[0], set.variables);
    if set.ambient == Ambient::Torus {
        let own = in_own_torus(field, &terms(f))?;
        if own.variables() < n {
            let base = any(&System::hypersurface(Ambient::Torus, &own), options)?;
            return Ok(base.times(Tate::torus(n - own.variables())?, field));
        }
    }
    if let Some(parts) = reduction::of_parts(set, options) {
        return parts;
    }

    // With weights, the degree says little of the number of monomials.
    applies_if(has_few_monomials(set) || set.grading().is_some_and(|grading| !grading.is_standard()))?;
    if let Some(reduced) = set.squarefree()? {
        return Ok(any(&reduced, options)?.after("dropping repeated factors"));
    }
    if let Some(components) = union::plan(set, options) {
        return components;
    }
    match set.ambient {
        Ambient::Projective(_) => {
            cheaper(options, reduction::of_hyperplanes(set, options), || projective(set, options))
        }
        Ambient::Affine => {
            let best = cheaper(options, translated(f, options), || reduction::of_closure(set, options));
            or_else(best, WORTH_PLANNING, options, |_| cubics::affine(f, options))
        }
        Ambient::Torus => reduction::of_closure(set, options),
    }
}

/// Whether a dense equation of its degree has few.
fn has_few_monomials(set: &System) -> bool {
    let (d, n) = (set.equations[0].degree() as f64, set.variables + usize::from(set.grading().is_none()));
    (1..n).map(|i| 1.0 + d / i as f64).product::<f64>() <= MOST_MONOMIALS
}

/// Whether an equation in three or more variables is small enough to factor, and has several factors that are no
/// coordinates.
pub(super) fn is_union(set: &System) -> bool {
    let in_torus = System::hypersurface(Ambient::Torus, &set.equations[0].cleared());
    set.space_dimension() >= 3
        && set.equations[0].terms().len() > 1
        && has_few_monomials(&System { ambient: set.ambient.clone(), ..in_torus.clone() })
        && in_torus.as_union().is_ok_and(|parts| parts.is_some())
}

/// For odd p, w² + h w + g is far cheaper as w² − (h² − 4g), degenerate or not, since then w² is an apex.
pub(in crate::strategy) fn by_completing_the_square(question: &Question) -> Planned<Vec<Factor>> {
    let Question { problem, options, .. } = question;
    applies_if(problem.weights().is_some() && !options.matrices)?;
    let set = set_of(problem);
    let cover = set.branch_locus().filter(|_| !set.has_apex_square()).ok_or(Refusal::DoesNotApply)?.double_cover()?;
    Ok(any(&cover, &whole_function(options))?.after("completing the square"))
}

fn translated(f: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    let form = model::search(&Frame::translations(&f.homogenized()), options)?;
    Ok(nondegenerate(&zeros(Space::Affine, &form.dehomogenized(f.variables()))?, options)?.after("a translation"))
}

/// A double cover w² = g has the singular points of g, and of the same types A_k.
fn projective(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let branch = set.branch_locus();
    let is_cover = branch.is_some();
    let whole = move |base: &System| if is_cover { base.double_cover() } else { Ok(base.clone()) };
    let base = branch.unwrap_or_else(|| set.clone());
    let set = &whole(&base)?;
    if !base.grading().is_some_and(Grading::is_standard) {
        applies_if(model::geometry(options, |effort| set.is_quasi_smooth(effort))?)?;
        return complete_intersection::smooth(set, f64::INFINITY, options);
    }

    let singularities = spent::search(options, |go_on| match form::singularities_while(&base.equations[0], go_on) {
        Err(variety::Error::TooLarge(_)) => Ok(None),
        found => Ok(Some(found?)),
    })?;
    let found = singularities.clone();
    let models = Arc::new(move |k, _, options: &Options| {
        let base = base.over(&base.field.extension(k)?);
        let form = model::of_singular(&base.equations[0], found.as_ref(), options)?;
        model::proved(&problem_of(&whole(&base.with_equations(vec![form]))?)?, options)
    });
    let by_projection = || otherwise(projection::plan(set, options), || cubics::projective(set, options));
    match singularities {
        Some(Singularities::Smooth) => complete_intersection::smooth(set, f64::INFINITY, options),
        // In even dimension such a point has the rational cohomology of a smooth one, and its vanishing cycles are lost.
        Some(Singularities::TypeA { milnor }) if set.variables.is_multiple_of(2) => {
            let phrase = format!("singular points of type A, of total Milnor number {milnor}");
            let pure = complete_intersection::plan(set, milnor, models, f64::INFINITY, options);
            or_else(pure.map(|plan| plan.after(&phrase)), WORTH_PLANNING, options, |_| by_projection())
        }
        _ => {
            let by_geometry = otherwise(by_projection(), || nodal_cubic::plan(set, options));
            first_or_coordinates(by_geometry, options, || {
                Ok(models(1, f64::INFINITY, options)?.after(model::LINEAR_CHANGE))
            })
        }
    }
}
