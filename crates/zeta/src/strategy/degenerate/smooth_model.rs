//! The smooth projective model of a plane curve: its genus, and Z(T) = L(T) / ((1 − T)(1 − qT)).

use polytope::Polytope;
use variety::curve::{Component, confine, normalization_seconds};

use super::task::{Task, cost};
use super::{base_change, curve, equation, nondegenerate, over_prime_field, whole_function, zeros};
use crate::faces::exponents;
use crate::strategy::{CHEAP_SECONDS, Candidates, Found, Strategy, listing, trace};
use crate::{Error, Estimate, Factor, Method, Options, Problem, Result, Space};

struct SmoothModel {
    genus: usize,
    inner: Box<dyn Strategy>,
    /// If the inner strategy gives counts, they are those of the model and these points.
    points: Vec<Factor>,
}

pub(in crate::strategy) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let Candidates { problem, options, .. } = candidates;
    if problem.characters().is_some() {
        return Err(Error::Invalid("--smooth-model is for a plane curve, and this is a character sum".into()));
    }
    if options.matrices {
        return Err(Error::Invalid("--smooth-model finds no matrices: leave out one of the two".into()));
    }
    let whole = whole_function(options);
    // Counts alone are found over the field itself, since that is where they may have to be listed.
    let smaller = over_prime_field(problem)?.filter(|_| !options.counts_only);
    let f = in_torus(smaller.as_ref().unwrap_or(problem))?;
    let model = |genus, task: Task| {
        let inner = Box::new(if smaller.is_some() { base_change(task, problem.field()) } else { task });
        SmoothModel { genus, inner, points: Vec::new() }
    };
    match as_it_stands(&f, &whole) {
        Ok(Some((genus, task))) if !options.counts_only || task.estimate.seconds < normalization_seconds(&f) => {
            return Ok(Some(Box::new(model(genus, task))));
        }
        Err(error) if !options.counts_only => return Err(error),
        _ => {}
    }

    let component = only_component(&f, options)?;
    let mut best = curve::smooth(&component, &whole).map(|task| model(component.genus, task.after(curve::ROUTE)));
    if options.counts_only {
        // A few counts can be far cheaper than the L-polynomial.
        let counts = Candidates::new(&zeros(Space::Toric, &component.equation)?, options);
        for inner in [listing::plan, trace::plan].into_iter().filter_map(|plan| plan(&counts).ok().flatten()) {
            if best.as_ref().ok().is_none_or(|old| cost(inner.estimate(), options) < cost(old.estimate(), options)) {
                best = Ok(SmoothModel { genus: component.genus, inner, points: curve::points(&component.points) });
            }
        }
    }
    Ok(Some(Box::new(best?)))
}

/// The part of the curve in the torus, or a line in place of a coordinate axis.
fn in_torus(problem: &Problem) -> Result<variety::Polynomial> {
    let (field, space, n) = (problem.field(), problem.space(), problem.variables().len());
    let needed = 2 + usize::from(space == Space::Projective);
    if n != needed {
        let what = format!("a plane curve in {} space has {needed} coordinates, and this has {n}", space.name());
        return Err(refusal(&what, "name them with --vars"));
    }
    if problem.terms().is_empty() {
        return Err(refusal("f is zero", "give the equation of a curve"));
    }
    let f = equation(field, n, problem.terms());
    let axes = if space == Space::Toric { 0 } else { f.degree() - f.cleared().degree() };
    let p = field.characteristic() as i64;
    match (axes, problem.terms().len()) {
        (0, 1) => Err(refusal("f has no zeros", "give the equation of a curve")),
        (1, 1) => Ok(variety::Polynomial::new(field, 2, [(vec![0, 0], field.one()), (vec![1, 0], field.one())])),
        (1.., _) => Err(refusal("f is a proper multiple of a coordinate", ONE_FACTOR)),
        _ if f.cleared().terms().all(|(exponent, _)| exponent.iter().all(|e| e % p == 0)) => {
            Err(refusal("f is a p-th power", ONE_FACTOR))
        }
        _ => Ok(confine(&if space == Space::Projective { f.dehomogenized(2) } else { f })?),
    }
}

/// A nondegenerate curve with a polygon is absolutely irreducible, and its genus is the number of interior points.
/// This spares a large one its resultants.
fn as_it_stands(f: &variety::Polynomial, options: &Options) -> Result<Option<(usize, Task)>> {
    let problem = zeros(Space::Toric, f)?;
    let polygon = Polytope::new(&exponents(problem.terms()))?;
    if polygon.dimension() < 2 || normalization_seconds(f) < CHEAP_SECONDS {
        return Ok(None);
    }
    let Some(task) = nondegenerate(&problem, options)? else { return Ok(None) };
    let genus = polygon.h_star()?.get(2).map_or(0, |&interior| interior as usize);
    let numerator = task.map(|factors| Ok(factors.into_iter().filter(|factor| factor.weight == 1).collect()));
    Ok(Some((genus, Task::known(curve::projective_line(f.field()), options).plus(numerator))))
}

fn only_component(f: &variety::Polynomial, options: &Options) -> Result<Component> {
    match <[Component; 1]>::try_from(curve::normalize(f, options)?.components) {
        Err(components) => Err(refusal(&format!("f has {} irreducible factors", components.len()), ONE_FACTOR)),
        Ok([Component { multiplicity: power @ 2.., .. }]) => {
            Err(refusal(&format!("f is a constant times a polynomial to the power {power}"), ONE_FACTOR))
        }
        Ok([Component { conjugates: k @ 2.., .. }]) => {
            Err(refusal(&format!("the curve has {k} conjugate components"), "give one, over its field"))
        }
        Ok([component]) => Ok(component),
    }
}

const ONE_FACTOR: &str = "give one irreducible factor";

fn refusal(why: &str, advice: &str) -> Error {
    Error::Unsupported(format!(
        "the smooth model is that of an absolutely irreducible plane curve, but {why}\n\
         {advice}, or leave out --smooth-model for the zeta function of the zeros as they are"
    ))
}

impl Strategy for SmoothModel {
    fn method(&self) -> Method {
        self.inner.method()
    }

    fn route(&self) -> &str {
        self.inner.route()
    }

    fn steps(&self) -> Vec<String> {
        self.inner.steps()
    }

    fn estimate(&self) -> Estimate {
        self.inner.estimate()
    }

    fn genus(&self) -> Option<usize> {
        Some(self.genus)
    }

    fn run(&self) -> Result<Found> {
        let found = self.inner.run()?;
        let degree = |factor: &Factor| if factor.weight == 1 { factor.exponent * factor.degree() as i64 } else { 0 };
        match found {
            Found::Counts(counts) => {
                let points = Factor::counts(&self.points, counts.len());
                Ok(Found::Counts(counts.into_iter().zip(points).map(|(count, points)| count - points).collect()))
            }
            Found::Factors(ref factors, _) if factors.iter().map(degree).sum::<i64>() == 2 * self.genus as i64 => {
                Ok(found)
            }
            _ => Err(Error::SelfCheck("the degree of the L-polynomial is not twice the genus".into())),
        }
    }
}
