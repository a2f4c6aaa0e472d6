//! The smooth projective model of a plane curve: its genus, and Z(T) = L(T) / ((1 − T)(1 − qT)).

use polytope::Polytope;
use polytope::lattice::Span;
use variety::curve::{Component, Weierstrass, confine, normalization_seconds};

use super::{curve, equation, nondegenerate, whole_function, zeros};
use crate::answer::assemble::Found;
use crate::check::count::Witness;
use crate::problem::polynomial::exponents;
use crate::strategy::choose::{CHEAP_SECONDS, cheapest};
use crate::strategy::{
    Outcome, Planned, Question, Refusal, Strategy, annuli, applies_if, counts_by_listing, elliptic, system, trace,
    traces,
};
use crate::{Error, Factor, Options, Problem, Result, Space};

/// The factors of the model, and those of the points that a curve in the torus has besides.
type WithSurplus = (Vec<Factor>, Vec<Factor>);

/// From this size of field on, a curve of genus 1 takes its own model with no look at other ways.
const LARGE_FIELD_BITS: u64 = 40;

pub(in crate::strategy) fn plan(Question { problem, options, .. }: &Question) -> Planned<Found> {
    if options.matrices {
        return Err(Error::Invalid("`options.smooth_model` finds no matrices: leave out one of the two".into()).into());
    }
    if problem.is_system() || problem.weights().is_some() {
        return system::smooth_model(problem, options);
    }
    let whole = whole_function(options);
    // Counts alone are found over the field itself, since that is where they may have to be listed.
    let smaller = problem.over_prime_field()?.filter(|_| !options.counts_only);
    let f = in_torus(smaller.as_ref().unwrap_or(problem))?;
    // To resolve a curve over a large field costs more than all the rest.
    if f.field().order().bits() > LARGE_FIELD_BITS && !options.counts_only {
        match elliptic::plan(&f, &whole) {
            Err(Refusal::DoesNotApply) => {}
            numerator => return of_genus_one(&f, numerator?),
        }
    }
    // The model has the points of a curve in the torus, less a surplus.
    let model = |genus, curve: &variety::Polynomial, function: Strategy<WithSurplus>| {
        let (field, k) = (problem.field(), problem.field().degree() / f.field().degree());
        let terms = curve.terms().map(|(exponent, c)| (exponent.to_vec(), field.element(c.coordinates())));
        let problem = zeros(Space::Toric, &variety::Polynomial::new(field, 2, terms))?;
        Ok(function.map(move |(factors, surplus)| {
            let [factors, surplus] =
                [factors, surplus].map(|list| list.into_iter().map(|f| f.base_change(k)).collect());
            Found { genus: Some(genus), witness: Some(Witness { problem, surplus }), ..Found::factors(factors) }
        }))
    };
    match as_it_stands(&f, &whole) {
        Ok((genus, function)) if !options.counts_only || function.estimate.seconds < normalization_seconds(&f) => {
            return model(genus, &f, function);
        }
        Ok(_) | Err(Refusal::DoesNotApply) => {}
        Err(_) if options.counts_only => {}
        Err(refusal) => return Err(refusal),
    }

    let component = only_component(&f, options)?;
    let (genus, surplus) = (component.genus, || curve::points(&component.points));
    let function = curve::smooth(&component, &whole).and_then(|function| {
        let surplus = surplus();
        model(genus, &component.equation, function.after(curve::ROUTE).map(|factors| (factors, surplus)))
    });
    // A few counts can be far cheaper than the L-polynomial. Those in the torus are the model's, and some known points.
    let in_torus = Question::new(&zeros(Space::Toric, &component.equation)?, options);
    let counts = [counts_by_listing::plan, trace::plan, traces::tested].map(|plan| {
        let witness = Witness { problem: in_torus.problem.clone(), surplus: surplus() };
        Ok(plan(&in_torus)?.map(move |counts| {
            let counts = Factor::counts(&witness.surplus, counts.len(), None).into_iter().zip(counts);
            let counts = counts.map(|(surplus, n)| n - surplus).collect();
            Found { genus: Some(genus), witness: Some(witness), ..Found::counts(counts) }
        }))
    });
    Ok(cheapest(options, std::iter::once(function).chain(counts))?.1)
}

/// Its points are counted on its Weierstrass equation, which has all but one.
fn of_genus_one(f: &variety::Polynomial, numerator: Strategy<Vec<Factor>>) -> Planned<Found> {
    let equation = Weierstrass::of(f).ok_or(Refusal::DoesNotApply)?.equation();
    let witness = Witness { problem: zeros(Space::Affine, &equation)?, surplus: vec![Factor::points(1, -1)] };
    let line = curve::projective_line(f.field())?;
    Ok(numerator.map(|numerator| Found {
        genus: Some(1),
        witness: Some(witness),
        ..Found::factors([line, numerator].concat())
    }))
}

/// Fails unless a problem is a plane curve with a polygon, in whose lattice p divides no index. If it is nondegenerate too,
/// it is absolutely irreducible.
pub(crate) fn require_polygon(problem: &Problem) -> Outcome<()> {
    applies_if(!problem.is_system() && problem.weights().is_none())?;
    in_torus(problem)?;
    let span = Span::new(&exponents(problem.terms()))?;
    applies_if(span.dimension() == 2 && !span.index().is_multiple_of(problem.field().characteristic()))
}

/// The smooth model of such a curve, from the zeta function of its zeros.
pub(crate) fn of_nondegenerate(problem: &Problem, factors: Vec<Factor>) -> Result<Found> {
    let (factors, surplus) = split(factors, curve::projective_line(problem.field())?);
    let genus = factors.iter().filter(|factor| factor.weight == 1).map(Factor::degree).sum::<usize>() / 2;
    let witness = Witness { problem: problem.with_equations(problem.equations().to_vec())?, surplus };
    Ok(Found { genus: Some(genus), witness: Some(witness), ..Found::factors(factors) })
}

/// The part of weight 1 of a nondegenerate curve is that of its model.
fn split(factors: Vec<Factor>, line: Vec<Factor>) -> WithSurplus {
    let (numerator, rest): (Vec<_>, Vec<_>) = factors.into_iter().partition(|factor| factor.weight == 1);
    let surplus = rest.into_iter().chain(line.iter().cloned().map(Factor::inverse)).collect();
    ([line, numerator].concat(), surplus)
}

/// The part of the curve in the torus, or a line in place of a coordinate axis.
fn in_torus(problem: &Problem) -> Result<variety::Polynomial> {
    let (field, space, n) = (problem.field(), problem.space(), problem.variables().len());
    let needed = 2 + usize::from(space == Space::Projective);
    if n != needed {
        let what = format!("a plane curve in {} space has {needed} coordinates, and this has {n}", space.name());
        return Err(unsupported(&what, "name them with `request.vars`"));
    }
    if problem.terms().is_empty() {
        return Err(unsupported("f is zero", "give the equation of a curve"));
    }
    let f = equation(problem);
    let axes = if space == Space::Toric { 0 } else { f.degree() - f.cleared().degree() };
    let p = field.characteristic() as i64;
    match (axes, problem.terms().len()) {
        (0, 1) => Err(unsupported("f has no zeros", "give the equation of a curve")),
        (1, 1) => Ok(variety::Polynomial::new(field, 2, [(vec![0, 0], field.one()), (vec![1, 0], field.one())])),
        (1.., _) => Err(unsupported("f is a proper multiple of a coordinate", ONE_FACTOR)),
        _ if f.cleared().terms().all(|(exponent, _)| exponent.iter().all(|e| e % p == 0)) => {
            Err(unsupported("f is a p-th power", ONE_FACTOR))
        }
        _ => Ok(confine(&if space == Space::Projective { f.dehomogenized(2) } else { f })?),
    }
}

/// A nondegenerate curve with a polygon is absolutely irreducible, and its genus is the number of interior points.
/// This spares a large one its resultants.
fn as_it_stands(f: &variety::Polynomial, options: &Options) -> Outcome<(usize, Strategy<WithSurplus>)> {
    let problem = zeros(Space::Toric, f)?;
    let polygon = Polytope::new(&exponents(problem.terms()))?;
    applies_if(polygon.dimension() >= 2 && normalization_seconds(f) >= CHEAP_SECONDS)?;
    let whole = nondegenerate(&problem, options)?;
    let genus = annuli::interior_points(f)?;
    let line = curve::projective_line(f.field())?;
    Ok((genus, whole.map(|factors| split(factors, line))))
}

fn only_component(f: &variety::Polynomial, options: &Options) -> Result<Component> {
    match <[Component; 1]>::try_from(curve::normalize(f, options)?.components) {
        Err(components) => Err(unsupported(&format!("f has {} irreducible factors", components.len()), ONE_FACTOR)),
        Ok([Component { multiplicity: power @ 2.., .. }]) => {
            Err(unsupported(&format!("f is a constant times a polynomial to the power {power}"), ONE_FACTOR))
        }
        Ok([Component { conjugates: k @ 2.., .. }]) => {
            Err(unsupported(&format!("the curve has {k} conjugate components"), "give one, over its field"))
        }
        Ok([component]) => Ok(component),
    }
}

const ONE_FACTOR: &str = "give one irreducible factor";

pub(in crate::strategy) fn unsupported(why: &str, advice: &str) -> Error {
    Error::Unsupported(format!(
        "the smooth model is that of an absolutely irreducible curve, but {why}\n\
         {advice}, or leave out `options.smooth_model` for the zeta function of the zeros as they are"
    ))
}
