//! A degenerate hypersurface whose Newton polytope has dimension 3 or more, through projective hypersurfaces.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use variety::Polynomial;
use variety::form::{self, Frame, Singularities};

use super::missing_factor::MissingFactor;
use super::{any, equation, in_own_torus, nondegenerate, terms, zeros};
use crate::limits::spent;
use crate::pieces::Tate;
use crate::strategy::choose::cheaper;
use crate::strategy::{Outcome, Planned, Refusal, Strategy, applies_if};
use crate::{Error, Factor, Options, Problem, Result, Space};

/// A linear change of coordinates makes a form dense. Past this many monomials, or this Betti number, none is tried.
const MOST_MONOMIALS: f64 = 5e3;
const LARGEST_BETTI_NUMBER: f64 = 1e6;
/// A torus is a signed sum of the 2^(n+1) coordinate subspaces of its projective space.
const LARGEST_TORUS: usize = 7;

pub(super) fn plan(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(problem.weights().is_none())?;
    let (field, space, n) = (problem.field(), problem.space(), problem.variables().len());
    let f = equation(problem);
    let times = |space, f: &Polynomial, class| Ok(any(&zeros(space, f)?, options)?.times(class, field));
    let with_vertex = |cone: Strategy<_>| cone.plus(Strategy::known(vec![Factor::points(1, 1)], options));
    let line = Tate::new(vec![0, 1]);

    // Cylinders and cones.
    let absent = (0..n).find(|&i| f.terms().all(|(exponent, _)| exponent[i] == 0));
    match (space, absent) {
        (Space::Affine, Some(i)) => return times(space, &f.dehomogenized(i), line),
        (Space::Projective, Some(i)) => return times(space, &f.dehomogenized(i), line).map(with_vertex),
        (Space::Affine, None) if zeros(Space::Projective, &f).is_ok() => {
            return times(Space::Projective, &f, Tate::torus(1)?).map(with_vertex);
        }
        (Space::Toric, _) => {
            let own = in_own_torus(field, problem.terms())?;
            if own.variables() < n {
                return times(space, &own, Tate::torus(n - own.variables())?);
            }
        }
        _ => {}
    }

    let f = if space == Space::Toric { f.cleared() } else { f };
    let d = f.degree() as f64;
    let monomials: f64 = (1..n + usize::from(space != Space::Projective)).map(|i| 1.0 + d / i as f64).product();
    applies_if(monomials <= MOST_MONOMIALS)?;
    if let Some(reduced) = radical(&f)?.filter(|reduced| reduced.degree() < f.degree()) {
        return Ok(any(&zeros(space, &reduced)?, options)?.after("dropping repeated factors"));
    }
    match space {
        Space::Projective => projective(&f, options),
        Space::Affine => {
            let by_closure = || subspaces(&f, [(Vec::from_iter(0..=n), 1), (Vec::from_iter(0..n), -1)], options);
            cheaper(options, translated(&f, options), by_closure)
        }
        Space::Toric => {
            applies_if(n <= LARGEST_TORUS)?;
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
fn subspaces(
    f: &Polynomial,
    signs: impl IntoIterator<Item = (Vec<usize>, i64)>,
    options: &Options,
) -> Planned<Vec<Factor>> {
    let (closure, mut total) = (f.homogenized(), Strategy::known(Vec::new(), options));
    for (kept, sign) in signs {
        let section = any(&zeros(Space::Projective, &closure.restricted(&kept))?, options)?;
        let section = if kept.len() == closure.variables() { section } else { section.unnamed() };
        total = total.plus(section.times(Tate::constant(sign), f.field()));
    }
    Ok(total.after("the projective closure less its boundary"))
}

fn translated(f: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    let form = search(&Frame::translations(&f.homogenized()), options)?;
    Ok(nondegenerate(&zeros(Space::Affine, &form.dehomogenized(f.variables()))?, options)?.after("a translation"))
}

/// A nondegenerate form among the changes of coordinates that the frame allows.
fn search(frame: &Frame, options: &Options) -> Outcome<Polynomial> {
    // A test cannot be interrupted, so none is begun that would outlast the search.
    let mut limits = options.dwork_limits();
    limits.seconds = limits.seconds.into_iter().chain(spent::allowance(options)).reduce(f64::min);
    let found = spent::search(options, |go_on| {
        frame.search(&mut |f| {
            go_on().then_some(()).ok_or(Error::Cancelled)?;
            Ok(f.terms().len() < 3 || dwork::degenerate_face(f.field(), &terms(f), &limits)?.is_none())
        })
    });
    found?.ok_or(Refusal::DoesNotApply)
}

/// Nondegenerate coordinates for a form with such singular points, which must then be coordinate points.
fn model(f: &Polynomial, singularities: Option<&Singularities>, options: &Options) -> Outcome<Problem> {
    let rational = |most| spent::search(options, |go_on| Ok(form::rational_singular_points_while(f, most, go_on)?));
    let (points, needed) = match singularities {
        None | Some(Singularities::Smooth) => (Vec::new(), 0),
        Some(&Singularities::TypeA { milnor }) if milnor <= f.variables() => (rational(milnor)?, milnor),
        Some(Singularities::Isolated) => (rational(f.variables())?, 1),
        Some(_) => return Err(Refusal::DoesNotApply),
    };
    applies_if(points.len() >= needed)?;
    Ok(zeros(Space::Projective, &search(&Frame::new(f).pin(points), options)?)?)
}

fn projective(f: &Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    let singularities = spent::search(options, |go_on| match form::singularities_while(f, go_on) {
        Err(variety::Error::TooLarge(_)) => Ok(None),
        found => Ok(Some(found?)),
    })?;
    let dimension = f.variables() - 2;
    let (lost, phrase) = match singularities {
        Some(Singularities::Smooth) => (0, "a smooth hypersurface".into()),
        // In even dimension such a point has the rational cohomology of a smooth one, and its vanishing cycles are lost.
        Some(Singularities::TypeA { milnor }) if dimension.is_multiple_of(2) => {
            (milnor, format!("singular points of type A, of total Milnor number {milnor}"))
        }
        _ => {
            let problem = model(f, singularities.as_ref(), options)?;
            return Ok(nondegenerate(&problem, options)?.after("a linear change of coordinates"));
        }
    };
    let q = BigInt::from(f.field().order());
    let known = Factor::of_class(&Tate::new(vec![1; dimension + 1]), &q)?;
    let (problem, hodge_slopes) = (zeros(Space::Projective, f)?, hodge_slopes(f.degree() as usize, dimension, lost)?);
    let (f, settings) = (f.clone(), options.clone());
    let models = Arc::new(move |k| model(&f.over(&f.field().extension(k)?), singularities.as_ref(), &settings));
    let ends = Strategy::known(known.clone(), options);
    let middle =
        MissingFactor { problem, known, weight: dimension, hodge_slopes, models, options: options.clone() }.plan()?;
    Ok(ends.plus(middle).after(&phrase))
}

/// The slopes of the primitive cohomology in degree d, without so many in the middle. By Griffiths, slope k − 1 has as
/// many as there are vectors of entries 1, …, d − 1 with the sum k d.
fn hodge_slopes(d: usize, dimension: usize, lost: usize) -> Result<Vec<usize>> {
    let about = (d as f64 - 1.0).powi(dimension as i32 + 2) / d as f64;
    if about > LARGEST_BETTI_NUMBER {
        return Err(Error::too_large(format!("the zeta function has degree {about:.1e}"), "try `options.counts_only`"));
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
