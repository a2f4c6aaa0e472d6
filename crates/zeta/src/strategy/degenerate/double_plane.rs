//! The affine surface w² = g(x, y), for odd p and a g without repeated factors; `docs/surfaces.md` gives the proofs.
//!
//! Its canonical resolution S is a double cover of a rational surface Y, and the sum of the quadratic character over Y
//! is the trace of Frobenius on the part of the cohomology of S on which the involution is −1. That part is H¹, H³, the
//! classes of curves that split, and a pure remainder whose degree follows from the Euler number.

use std::sync::Arc;

use num_bigint::BigInt;
use polytope::lattice::Span;
use variety::Polynomial;
use variety::surface::{Branch, Resolution, Sign, SplitCurve};
use variety::system::System;

use super::missing_factor::MissingFactor;
use super::reduction::{self, line_to_the};
use super::{any, class, irregularity, nondegenerate, problem_of};
use crate::answer::factor::times;
use crate::limits::spent;
use crate::pieces::Tate;
use crate::strategy::choose::cheaper;
use crate::strategy::{Planned, Refusal, Strategy};
use crate::{Factor, Field, Options, Result};

pub(super) fn plan(branch: &Branch, options: &Options) -> Planned<Vec<Factor>> {
    let branch = &spent::search(options, |go_on| Ok(branch.centered(go_on)?))?;
    let (g, cover) = (&branch.equation, System::square_roots(&branch.equation));
    if Span::new(&Vec::from_iter(g.terms().map(|(exponent, _)| exponent.to_vec())))?.dimension() < 2 {
        return any(&cover, options);
    }
    if let Some(curves) = branch.as_product() {
        return of_product(&curves, options);
    }
    let as_it_stands = || nondegenerate(&problem_of(&cover)?, options);
    cheaper(options, resolved(branch, options), as_it_stands)
}

/// For g = u(x) v(y), the sum of χ(g) is the product of those of χ(u) and χ(v).
fn of_product(curves: &[System; 2], options: &Options) -> Planned<Vec<Factor>> {
    let field = &curves[0].field;
    let cylinders = any(&curves[0], options)?.plus(any(&curves[1], options)?).times(line_to_the(1), field);
    Ok(reduction::product(curves, options)?.minus(cylinders).plus(class(&Tate::new(vec![0, 0, 2]), field, options)?))
}

fn resolved(branch: &Branch, options: &Options) -> Planned<Vec<Factor>> {
    let (field, exact) = (branch.equation.field(), Options { precision: None, ..options.clone() });
    let resolution = spent::search(options, |go_on| Ok(Resolution::new(branch, go_on)?))?;
    // The curves of either kind are orthogonal to a nef class, so their differences are independent.
    let kinds: [fn(&SplitCurve) -> bool; 2] = [|curve| curve.is_vertical, |curve| curve.is_contracted];
    let [vertical, contracted] = kinds.map(|kind| split_curves(&resolution, kind));
    let split = std::cmp::max_by_key(vertical, contracted, |signs| rank(signs));

    let irregularity = irregularity::least(branch, &resolution, options)?;
    let degree = usize::try_from(resolution.euler + 4 * irregularity - rank(&split));
    let degree = degree.map_err(|_| irregularity::unknown())?;
    // The Newton polygon lies above that of the Hodge–Witt numbers, of which the first is χ(O) − 1 + b₁/2.
    let outer = ((resolution.characteristic - 1 + irregularity) as usize).min(degree / 2);
    let hodge_slopes = [vec![0; outer], vec![1; degree - 2 * outer], vec![2; outer]].concat();

    let points =
        resolution.boundary.points.iter().map(|&(sign, count)| Factor::sign(sign.degree, sign.is_plus, -count));
    let mut known = Strategy::known(points.chain(algebraic(&resolution, &split, field)?).collect(), options)
        .plus(class(&line_to_the(2), field, options)?)
        .plus(
            irregularity::first_cohomology(resolution.clone(), irregularity as usize, field, &exact)
                .times(Tate::new(vec![1, 1]), field),
        );
    for (conjugates, h) in &resolution.boundary.curves {
        known = known.minus(jacobian(h, &exact)?.induced(*conjugates).unnamed());
    }
    let missing = MissingFactor {
        problem: problem_of(&System::square_roots(&branch.equation))?,
        known: Vec::new(),
        weight: 2,
        hodge_slopes,
        is_vanishing_cohomology: false,
        models: Arc::new(|_, _, _| Err(Refusal::DoesNotApply)),
        rival: f64::INFINITY,
        options: options.clone(),
    };
    Ok(missing.plan_after(known)?.after(&format!("its canonical resolution, which leaves a factor of degree {degree}")))
}

/// The L-polynomial of the curve w² = h.
pub(super) fn jacobian(h: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    let curve = any(&System::square_roots(h), options)?;
    Ok(curve.map(|factors| factors.into_iter().filter(|factor| factor.weight == 1).collect()))
}

pub(crate) fn split_curves(resolution: &Resolution, kind: fn(&SplitCurve) -> bool) -> Vec<Sign> {
    resolution.split.iter().filter(|curve| kind(curve)).map(|curve| curve.sign).collect()
}

/// The number of classes that these give.
pub(crate) fn rank(split: &[Sign]) -> i64 {
    split.iter().map(|sign| sign.degree as i64).sum()
}

/// The factors of weight 2 of the affine surface, but for the remainder that these curves leave.
pub(crate) fn algebraic(resolution: &Resolution, split: &[Sign], field: &Field) -> Result<Vec<Factor>> {
    let of =
        |signs: &[Sign], count| Vec::from_iter(signs.iter().map(|sign| Factor::sign(sign.degree, sign.is_plus, count)));
    times(&[of(split, 1), of(&resolution.boundary.lines, -1)].concat(), &line_to_the(1), &BigInt::from(field.order()))
}
