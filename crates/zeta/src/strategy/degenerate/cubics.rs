//! A surface that is a family of plane cubics, through the double plane of its Jacobian.
//!
//! Over a finite field, a smooth cubic has as many points as its Jacobian. So has a cubic with one node, which is what lies
//! over a simple root of the discriminant. The other fibres are taken one by one.

use variety::surface::Cubics;
use variety::system::System;
use variety::{Grading, Polynomial};

use super::{any, class, model};
use crate::pieces::Tate;
use crate::strategy::{Outcome, Planned, Refusal, applies_if};
use crate::{Factor, Options};

/// For an affine surface of total degree 3 in two of its coordinates.
pub(super) fn affine(f: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(f.variables() == 3)?;
    is_no_double_plane(f)?;
    of_chart(f, options)
}

/// For a surface in P³ with conjugate singular points on a line, such as a quartic with three collinear nodes.
pub(super) fn projective(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(set.variables == 4 && set.grading().is_some_and(Grading::is_standard))?;
    is_no_double_plane(&set.equations[0])?;
    let found = model::geometry(options, |effort| Cubics::along_a_line(&set.equations[0], effort))?;
    let (form, u) = found.ok_or(Refusal::DoesNotApply)?;
    let chart = of_chart(&form.dehomogenized(u), options)?;
    let plane = set.with_equations(vec![form]).restricted(&Vec::from_iter((0..4).filter(|&i| i != u)));
    Ok(chart.plus(any(&plane, options)?.unnamed()).after("the planes through a line"))
}

/// The Jacobian is one, so this also ends the recursion.
fn is_no_double_plane(f: &Polynomial) -> Outcome<()> {
    applies_if((0..f.variables()).all(|i| f.terms().any(|(exponent, _)| exponent[i] > 2)))
}

fn of_chart(f: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    let Cubics { jacobian, at_infinity, special } = Cubics::of(f)?.ok_or(Refusal::DoesNotApply)?;
    let exact = Options { precision: None, ..options.clone() };
    // Each fibre of the Jacobian has one point at infinity.
    let mut curves = class(&Tate::new(vec![0, 1]), f.field(), options)?;
    for part in &at_infinity {
        curves = curves.minus(any(part, options)?);
    }
    for (degree, cubic, fibre) in &special {
        let closure = any(fibre, &exact)?.plus(class(&Tate::constant(1), &fibre.field, options)?);
        curves = curves.plus(any(cubic, &exact)?.minus(closure).induced(*degree));
    }
    Ok(any(&jacobian, options)?.plus(curves.unnamed()).after("the Jacobian of a family of cubics"))
}
