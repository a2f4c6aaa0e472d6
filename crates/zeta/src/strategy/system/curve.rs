//! A finite set or a curve in any space, as a sum of plane curves and closed points.

use variety::system::{Ambient, PlaneCurves, System};

use super::{WORTH_PLANNING, or_else};
use crate::answer::assemble::Found;
use crate::check::count::Witness;
use crate::pieces::Tate;
use crate::strategy::degenerate::curve::points;
use crate::strategy::degenerate::model::geometry;
use crate::strategy::degenerate::smooth_model::{self as plane, unsupported};
use crate::strategy::degenerate::{any, problem_of, set_of, whole_function, zeros};
use crate::strategy::{Planned, Question, Strategy, applies_if};
use crate::{Factor, Options, Problem, Space};

const ROUTE: &str = "a projection to the plane";

pub(super) fn plan(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let PlaneCurves { curves, points: closed } = geometry(options, |effort| set.plane_curves(effort))?;
    let mut total = Strategy::known(points(&closed), options);
    for (h, sign) in &curves {
        let curve = any(&System::hypersurface(Ambient::Affine, h), options)?;
        total = total.plus(curve.times(Tate::constant(*sign), &set.field));
    }
    Ok(total.after(if curves.is_empty() { "the closed points of a finite set" } else { ROUTE }))
}

/// The smooth projective model of a set that is one curve, and perhaps finitely many points.
pub(in crate::strategy) fn smooth_model(problem: &Problem, options: &Options) -> Planned<Found> {
    let (field, set) = (problem.field(), set_of(problem.over_prime_field()?.as_ref().unwrap_or(problem)));
    let no_zeros = || unsupported("the equations have no zeros", "give those of a curve");
    let set = set.simplified().ok_or_else(no_zeros)?;
    match geometry(options, |effort| set.dimension(effort))?.ok_or_else(no_zeros)? {
        1 => {}
        other => return Err(unsupported(&format!("the zeros have dimension {other}"), "give a curve").into()),
    }
    let over_field = |f: &variety::Polynomial| {
        let terms = f.terms().map(|(exponent, c)| (exponent.to_vec(), field.element(c.coordinates())));
        variety::Polynomial::new(field, f.variables(), terms)
    };

    // A quasi-smooth complete intersection of ample equations is connected, so a curve of that kind is its own model.
    let as_it_stands = || {
        let closure = if set.grading().is_some() { set.clone() } else { set.homogenized() };
        applies_if(
            closure.equations.len() > 1 && closure.without_ample().equations.is_empty() && !options.counts_only,
        )?;
        applies_if(geometry(options, |effort| closure.is_quasi_smooth(effort))?)?;
        let vanishing = geometry(options, |effort| closure.vanishing_hodge_numbers(effort))?;
        let genus = vanishing.and_then(|numbers| usize::try_from(&numbers[0]).ok());
        let equations = closure.equations.iter().map(over_field).collect();
        let closure = System { field: field.clone(), equations, ..closure };
        let witness = Some(Witness { problem: problem_of(&closure)?, surplus: Vec::new() });
        let function = any(&closure, &whole_function(options))?;
        Ok(function.map(move |factors| Found { genus, witness, ..Found::factors(factors) }))
    };
    or_else(as_it_stands(), WORTH_PLANNING, options, |_| {
        let curves = geometry(options, |effort| set.plane_curves(effort))?.curves;
        let [(h, _)] = &curves[..] else {
            let components: i64 = curves.iter().map(|(_, sign)| sign).sum();
            return Err(unsupported(&format!("the curve has {components} components"), "give one of them").into());
        };
        let in_plane = zeros(Space::Affine, &over_field(h))?.smooth_model();
        Ok(plane::plan(&Question::new(&in_plane, options))?.after(ROUTE))
    })
}
