//! A degenerate hypersurface whose Newton polytope has dimension 3 or more, through projective hypersurfaces.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use variety::Polynomial;
use variety::form::{self, Frame, Singularities};

use super::pure::Pure;
use super::task::{Planned, Task, cheapest};
use super::{any, equation, in_own_torus, nondegenerate, terms, zeros};
use crate::progress::Meter;
use crate::tate::Tate;
use crate::{Error, Factor, Options, Problem, Result, Space};

/// A linear change of coordinates makes a form dense. Past this many monomials, or this Betti number, none is tried.
const MOST_MONOMIALS: f64 = 5e3;
const LARGEST_BETTI_NUMBER: f64 = 1e6;
/// A torus is a signed sum of the 2^(n+1) coordinate subspaces of its projective space.
const LARGEST_TORUS: usize = 7;

pub(super) fn plan(problem: &Problem, options: &Options) -> Planned {
    let (field, space, n) = (problem.field(), problem.space(), problem.variables().len());
    let f = equation(field, n, problem.terms());
    let times = |space, f: &Polynomial, class: &[i64]| -> Planned {
        Ok(any(&zeros(space, f)?, options)?.map(|task| task.times(Tate::new(class.to_vec()), field)))
    };
    let with_vertex = |task: Option<Task>| task.map(|task| task.plus(Task::known(vec![Factor::point(1, 1)], options)));

    // Cylinders and cones.
    let absent = (0..n).find(|&i| f.terms().all(|(exponent, _)| exponent[i] == 0));
    match (space, absent) {
        (Space::Affine, Some(i)) => return times(space, &f.dehomogenized(i), &[0, 1]),
        (Space::Projective, Some(i)) => return times(space, &f.dehomogenized(i), &[0, 1]).map(with_vertex),
        (Space::Affine, None) if zeros(Space::Projective, &f).is_ok() => {
            return times(Space::Projective, &f, &[-1, 1]).map(with_vertex);
        }
        (Space::Toric, _) => {
            let own = in_own_torus(field, problem.terms())?;
            if own.variables() < n {
                let torus = Tate::torus(n - own.variables())?;
                return Ok(any(&zeros(space, &own)?, options)?.map(|task| task.times(torus, field)));
            }
        }
        _ => {}
    }

    let f = if space == Space::Toric { f.cleared() } else { f };
    let d = f.degree() as f64;
    if (1..n + usize::from(space != Space::Projective)).map(|i| 1.0 + d / i as f64).product::<f64>() > MOST_MONOMIALS {
        return Ok(None);
    }
    if let Some(reduced) = radical(&f)?.filter(|reduced| reduced.degree() < f.degree()) {
        return Ok(any(&zeros(space, &reduced)?, options)?.map(|task| task.after("dropping repeated factors")));
    }
    match space {
        Space::Projective => projective(&f, options),
        Space::Affine => {
            let by_closure = || subspaces(&f, [(Vec::from_iter(0..=n), 1), (Vec::from_iter(0..n), -1)], options);
            cheapest(&[&|| translated(&f, options), &by_closure], options)
        }
        Space::Toric if n > LARGEST_TORUS => Ok(None),
        Space::Toric => {
            let signed =
                |size: usize| (0..=n).combinations(size).map(move |kept| (kept, 1 - (n + 1 - size) as i64 % 2 * 2));
            subspaces(&f, (1..=n + 1).rev().flat_map(signed), options)
        }
    }
}

/// The product of the irreducible factors, the variables included; `None` if f is too large to factor.
fn radical(f: &Polynomial) -> Result<Option<Polynomial>> {
    let divides = |i: usize| i64::from(f.terms().all(|(exponent, _)| exponent[i] > 0));
    let variables = [((0..f.variables()).map(divides).collect(), f.field().one())];
    let variables = Polynomial::new(f.field(), f.variables(), variables);
    match f.factors() {
        Err(variety::Error::TooLarge(_)) => Ok(None),
        factors => Ok(Some(factors?.iter().fold(variables, |product, (g, _)| product.mul(g)))),
    }
}

/// A signed sum of the sections of the projective closure by coordinate subspaces.
fn subspaces(f: &Polynomial, signs: impl IntoIterator<Item = (Vec<usize>, i64)>, options: &Options) -> Planned {
    let (closure, mut total) = (f.homogenized(), Task::known(Vec::new(), options));
    for (kept, sign) in signs {
        let Some(task) = any(&zeros(Space::Projective, &closure.restricted(&kept))?, options)? else { return Ok(None) };
        let task = if kept.len() == closure.variables() { task } else { task.unnamed() };
        total = total.plus(task.times(Tate::constant(sign), f.field()));
    }
    Ok(Some(total.after("the projective closure less its boundary")))
}

fn translated(f: &Polynomial, options: &Options) -> Planned {
    let Some(form) = search(&Frame::translations(&f.homogenized()), options)? else { return Ok(None) };
    let task = nondegenerate(&zeros(Space::Affine, &form.dehomogenized(f.variables()))?, options)?;
    Ok(task.map(|task| task.after("a translation")))
}

fn search(frame: &Frame, options: &Options) -> Result<Option<Polynomial>> {
    let meter = Meter::new(options, 1.0);
    frame.search(&mut |f| {
        meter.advance(0.0)?;
        Ok(f.terms().len() < 3 || dwork::degenerate_face(f.field(), &terms(f), &options.kernel_limits())?.is_none())
    })
}

/// Nondegenerate coordinates for a form with such singular points, which must then be coordinate points.
fn model(f: &Polynomial, singularities: Option<&Singularities>, options: &Options) -> Result<Option<Problem>> {
    let (points, needed) = match singularities {
        None | Some(Singularities::Smooth) => (Vec::new(), 0),
        Some(&Singularities::TypeA { milnor }) if milnor > f.variables() => return Ok(None),
        Some(&Singularities::TypeA { milnor }) => (form::rational_singular_points(f, milnor)?, milnor),
        Some(Singularities::Isolated) => (form::rational_singular_points(f, f.variables())?, 1),
        Some(_) => return Ok(None),
    };
    let found = if points.len() < needed { None } else { search(&Frame::new(f).pin(points), options)? };
    found.map(|f| zeros(Space::Projective, &f)).transpose()
}

fn projective(f: &Polynomial, options: &Options) -> Planned {
    let singularities = match form::singularities(f) {
        Err(variety::Error::TooLarge(_)) => None,
        found => Some(found?),
    };
    let dimension = f.variables() - 2;
    let (lost, phrase) = match singularities {
        Some(Singularities::Smooth) => (0, "a smooth hypersurface".into()),
        // In even dimension such a point has the rational cohomology of a smooth one, and its vanishing cycles are lost.
        Some(Singularities::TypeA { milnor }) if dimension.is_multiple_of(2) => {
            (milnor, format!("singular points of type A, of total Milnor number {milnor}"))
        }
        _ => {
            let Some(problem) = model(f, singularities.as_ref(), options)? else { return Ok(None) };
            return Ok(nondegenerate(&problem, options)?.map(|task| task.after("a linear change of coordinates")));
        }
    };
    let q = BigInt::from(f.field().order());
    let known = Factor::point(1, 1).times(&Tate::new(vec![1; dimension + 1]), &q)?;
    let (problem, hodge_slopes) = (zeros(Space::Projective, f)?, hodge_slopes(f.degree() as usize, dimension, lost)?);
    let (f, settings) = (f.clone(), options.clone());
    let models = Arc::new(move |k| model(&f.over(&f.field().extension(k)?), singularities.as_ref(), &settings));
    let ends = Task::known(known.clone(), options);
    let middle = Pure { problem, known, weight: dimension, hodge_slopes, models, options: options.clone() }.plan()?;
    Ok(middle.map(|middle| ends.plus(middle).after(&phrase)))
}

/// The slopes of the primitive cohomology in degree d, without so many in the middle. By Griffiths, slope k − 1 has as
/// many as there are vectors of entries 1, …, d − 1 with the sum k d.
fn hodge_slopes(d: usize, dimension: usize, lost: usize) -> Result<Vec<usize>> {
    let about = (d as f64 - 1.0).powi(dimension as i32 + 2) / d as f64;
    if about > LARGEST_BETTI_NUMBER {
        return Err(Error::too_large(format!("the zeta function has degree {about:.1e}"), "try --counts-only"));
    }
    let entry = Vec::from_iter((0..d).map(|i| BigInt::from(u8::from(i > 0))));
    let (vectors, mut slopes) = (weil::power(&entry, dimension + 2), Vec::new());
    for slope in 0..=dimension {
        let count = vectors.get((slope + 1) * d).map_or(Some(0), |count| usize::try_from(count).ok());
        let count = count.and_then(|count| count.checked_sub(if 2 * slope == dimension { lost } else { 0 }));
        slopes.extend(vec![slope; count.ok_or_else(|| Error::SelfCheck("too many vanishing cycles".into()))?]);
    }
    Ok(slopes)
}
