//! A projective hypersurface of degree d, by projection from a rational point of multiplicity d − 1, or d − 2 on a surface.

use variety::form::Projection;
use variety::system::{Ambient, System};
use variety::{Grading, Polynomial};

use super::reduction::line_to_the;
use super::{any, class, model, problem_of, quadratic};
use crate::limits::spent;
use crate::pieces::Tate;
use crate::strategy::{Planned, Refusal, applies_if};
use crate::{Factor, Options};

pub(super) fn plan(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(set.grading().is_some_and(Grading::is_standard))?;
    let Projection { form, coefficients } =
        spent::search(options, |go_on| Ok(Projection::of(&set.equations[0], go_on)?))?;
    let is_moved = form != set.equations[0];
    let moved = set.with_equations(vec![form]);
    let plan = match &coefficients[..] {
        // A cone.
        [_] if is_moved => any(&moved, options)?,
        [c, b] => monoid(b, c, options)?,
        [_, _, _] if is_moved && set.variables == 4 => quadratic::plan(&problem_of(&moved)?, options)?,
        _ => return Err(Refusal::DoesNotApply),
    };
    Ok(plan.after("the projection from a singular point").after(if is_moved { model::LINEAR_CHANGE } else { "" }))
}

/// b z + c = 0 is the centre, one point over each with b ≠ 0, and an affine line over each with b = c = 0.
fn monoid(b: &Polynomial, c: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    let (field, n) = (b.field(), b.variables());
    let cone = System::hypersurface(Ambient::Projective(Grading::standard(n)), b);
    let lines = any(&cone.and([c.clone()]), options)?.times(line_to_the(1), field);
    let base = class(&Tate::new([vec![2], vec![1; n - 1]].concat()), field, options)?;
    Ok(lines.plus(base).minus(any(&cone, options)?.unnamed()))
}
