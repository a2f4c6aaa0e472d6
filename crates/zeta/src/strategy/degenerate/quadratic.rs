//! A surface that is quadratic or linear in one variable z of its torus, perhaps after a monomial change of variables.
//!
//! Let χ be the quadratic character, and D = b² − 4ac. Over a point of the torus T of the other two variables, the
//! equation a z² + b z + c has this many roots other than 0:
//!
//! ```text
//! 1 + χ(D) − [a = 0] − [c = 0] + q [a = b = c = 0].
//! ```
//!
//! For b z + c the same holds without χ(D), with b in place of a, and at p = 2 too. The sum of 1 + χ(D) is a
//! [double plane](super::double_plane), and the rest are curves.

use variety::Polynomial;
use variety::curve::normalization_seconds;
use variety::surface::{Branch, Quadratic};
use variety::system::{Ambient, System};

use super::reduction::line_to_the;
use super::{any, class, double_plane, of_strata};
use crate::error::ASK_FOR_LESS;
use crate::pieces::Tate;
use crate::problem::polynomial::{pairs, select};
use crate::strategy::{Outcome, Planned, Refusal, Strategy, applies_if};
use crate::{Error, Factor, Options, Problem, Result};

/// A branch curve is not resolved if that is estimated to take longer.
const RESOLUTION_SECONDS: f64 = 3.0;

/// For a problem whose Newton polytope has dimension 3.
pub(super) fn plan(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    let (field, terms) = (problem.field(), problem.terms());
    let own = Vec::from_iter(listing::Zeros::new(&pairs(terms))?.terms());
    let quadratic = Quadratic::in_torus(field, &own).ok_or(Refusal::DoesNotApply)?;
    let degree = quadratic.coefficients.len() as i64 - 1;
    applies_if(degree == 1 || field.characteristic() > 2)?;

    let (inside, strata) = problem.strata()?;
    let (whole, mut strata): (Vec<_>, Vec<_>) = strata.partition(|(_, left)| left.len() == terms.len());
    let (whole, _) = whole.into_iter().next().ok_or(Refusal::DoesNotApply)?;
    // The curves a = 0 and c = 0 belong to faces of the polytope, so they often cancel against other strata.
    for height in [0, degree] {
        let face = select(terms, &Vec::from_iter((0..terms.len()).filter(|&i| quadratic.heights[i] == height)));
        let place = strata.iter().position(|(_, left)| *left == face).unwrap_or(strata.len());
        strata.extend((place == strata.len()).then(|| (Tate::default(), face)));
        strata[place].0.add_product(&whole.clone().over_torus(1)?, &Tate::constant(-1))?;
    }
    strata.retain(|(class, left)| !class.is_zero() && left.len() > 1);

    let open = signs(&quadratic.discriminant(), options)?.plus(whole_fibres(&quadratic, Ambient::Torus, options)?);
    let rest = of_strata(field, &inside, strata.into_iter(), options)?.unnamed();
    let phrase = if degree == 1 { "solving for a coordinate" } else { "a double cover of the plane" };
    Ok(open.times(whole.over_torus(3)?, field).plus(rest).after(phrase))
}

/// The sum of 1 + χ(D) over the torus.
fn signs(discriminant: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    if discriminant.terms().len() == 0 {
        return class(&Tate::torus(2)?, discriminant.field(), options);
    }
    let (branch, lost) = branch_curve(&Branch::confined(discriminant))?;
    let (confined, _) = Branch::of(&Branch::confined(&branch.equation))?;
    let cover = System::square_roots(&confined.equation);
    let section = |kept: &[usize]| Ok::<_, Refusal>(any(&cover.restricted(kept), options)?.unnamed());
    let axes = section(&[0, 2])?.plus(section(&[1, 2])?).minus(section(&[2])?);
    let on_lost = signs_on_curve(&branch.equation, &lost, Ambient::Torus, options)?;
    Ok(double_plane::plan(&confined, options)?.minus(axes).minus(on_lost))
}

/// [`Branch::of`], for a curve that is small enough to resolve.
pub(crate) fn branch_curve(discriminant: &Polynomial) -> Result<(Branch, Polynomial)> {
    if normalization_seconds(discriminant) > RESOLUTION_SECONDS {
        let what =
            format!("the branch curve of this surface has degree {}, past what is resolved", discriminant.degree());
        return Err(Error::too_large(what, ASK_FOR_LESS));
    }
    Ok(Branch::of(discriminant)?)
}

/// The sum of χ(g) over a plane curve.
fn signs_on_curve(g: &Polynomial, curve: &Polynomial, ambient: Ambient, options: &Options) -> Planned<Vec<Factor>> {
    let curve = System::hypersurface(ambient, curve);
    let mut cover = any(&curve.covered(g), options)?;
    if curve.ambient == Ambient::Torus {
        cover = cover.plus(any(&curve.and([g.clone()]), options)?);
    }
    Ok(cover.minus(any(&curve, options)?).unnamed())
}

/// A line over each point at which all coefficients vanish.
fn whole_fibres(quadratic: &Quadratic, ambient: Ambient, options: &Options) -> Planned<Vec<Factor>> {
    let base = System::hypersurface(ambient, &quadratic.coefficients[0]).with_equations(quadratic.coefficients.clone());
    Ok(any(&base, options)?.unnamed().times(line_to_the(1), &base.field))
}

/// The zeta function of a quadratic equation in affine space, over that of w² = g. The curve `lost` is where D vanishes
/// and g need not.
pub(crate) fn beside_cover(
    quadratic: &Quadratic,
    g: &Polynomial,
    lost: &Polynomial,
    options: &Options,
) -> Outcome<Vec<Factor>> {
    let linear = any(&System::hypersurface(Ambient::Affine, &quadratic.coefficients[2]), options)?;
    let on_lost = signs_on_curve(g, lost, Ambient::Affine, options)?;
    Strategy::run_within(whole_fibres(quadratic, Ambient::Affine, options)?.minus(linear).minus(on_lost), options)
}
