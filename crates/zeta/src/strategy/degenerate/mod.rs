//! Degenerate input. A set is cut into parts for which some strategy is a theorem; `docs/degenerate.md` gives the proofs.

pub(super) mod complete_intersection;
mod cubics;
pub(crate) mod curve;
mod descent;
pub(crate) mod double_plane;
mod griffiths;
pub(super) mod hypersurface;
mod irregularity;
mod missing_factor;
pub(super) mod model;
mod nodal_cubic;
pub(crate) mod nodes;
mod projection;
pub(crate) mod quadratic;
pub(super) mod reduction;
pub(crate) mod smooth_model;
pub(super) mod union;

use num_bigint::BigInt;
use polytope::Polytope;
use polytope::lattice::Span;
use trace_formula::Circuit;
use variety::system::{Ambient, System};

use super::candidates::nondegenerate;
use super::choose::{cheaper, or_else, otherwise};
use super::{Planned, Question, Refusal, Strategy, applies_if, progress, system, trace};
use crate::check::ledger::Tool;
use crate::pieces::Tate;
use crate::problem::polynomial::{exponents, pairs};
use crate::{Check, Factor, Field, Method, Options, Polynomial, Problem, Result, Route, Space, Term};

/// Input that is past a limit is looked at for degeneracy up to this volume, so that a refusal stays quick.
const SMALL_VOLUME: u64 = 1 << 9;

/// The seconds of a plan past which it is asked whether the set is smooth, or has good coordinates.
const WORTH_A_TEST_OF_SMOOTHNESS: f64 = 0.05;

/// The zeta function of a problem that is known to be degenerate.
pub(super) fn plan(question: &Question) -> Planned<Vec<Factor>> {
    let plan = trace::or_determinants(question, degenerate(&question.problem, &whole_function(&question.options)))?;
    if question.options.within_limits(plan.estimate) {
        question.by_geometry.get_or_init(|| plan.estimate.seconds);
    }
    Ok(plan)
}

/// Whether a problem is quickly seen to be degenerate. Then its cost is not that of its Newton polytope.
pub(super) fn is_plainly_degenerate(problem: &Problem) -> bool {
    let volume = Polytope::new(&exponents(problem.terms())).and_then(|polytope| polytope.normalized_volume());
    let mut limits = dwork::Limits::default();
    limits.seconds = Some(1.0);
    let has_face =
        || dwork::degenerate_face(problem.field(), problem.terms(), &limits).is_ok_and(|face| face.is_some());
    volume.is_ok_and(|volume| volume <= SMALL_VOLUME) && has_face() || hypersurface::is_union(&set_of(problem))
}

/// The options for the parts of a problem.
pub(super) fn whole_function(options: &Options) -> Options {
    Options { counts: 0, counts_only: false, traces: false, smooth_model: false, ..options.clone() }
}

fn equation(problem: &Problem) -> variety::Polynomial {
    variety::Polynomial::new(problem.field(), problem.variables().len(), pairs(problem.terms()))
}

/// The zeros of a problem, as the geometry takes them.
pub(crate) fn set_of(problem: &Problem) -> System {
    let (field, variables) = (problem.field().clone(), problem.variables().len());
    let equations = problem.equations().iter().map(|f| variety::Polynomial::new(&field, variables, pairs(f.terms())));
    let flat = if problem.space() == Space::Toric { Ambient::Torus } else { Ambient::Affine };
    let ambient = problem.grading().map_or(flat, Ambient::Projective);
    System { equations: equations.collect(), field, variables, ambient }
}

/// The problem of a set that was derived from the input.
pub(super) fn problem_of(set: &System) -> Result<Problem> {
    let zero = [variety::Polynomial::new(&set.field, set.variables, [])];
    let equations = if set.equations.is_empty() { &zero[..] } else { &set.equations };
    let equations = equations.iter().map(named).collect::<Result<_>>()?;
    match &set.ambient {
        Ambient::Torus => Problem::system(Space::Toric, equations),
        Ambient::Affine => Problem::system(Space::Affine, equations),
        Ambient::Projective(grading) if grading.is_standard() => Problem::system(Space::Projective, equations),
        Ambient::Projective(grading) => Problem::weighted(grading.rows().to_vec(), equations),
    }
}

/// The same for one polynomial.
pub(super) fn zeros(space: Space, f: &variety::Polynomial) -> Result<Problem> {
    Problem::new(space, named(f)?)
}

fn named(f: &variety::Polynomial) -> Result<Polynomial> {
    Polynomial::new(f.field(), (1..=f.variables()).map(|i| format!("x{i}")), pairs(&terms(f)))
}

pub(super) fn terms(f: &variety::Polynomial) -> Vec<Term> {
    f.terms().map(|(exponent, c)| Term { exponent: exponent.to_vec(), coefficient: c.clone() }).collect()
}

/// The zeta function of any set.
pub(super) fn any(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    progress::go_on(options)?;
    let Some(set) = set.simplified() else { return Ok(Strategy::known(Vec::new(), options)) };
    let problem = problem_of(&set)?;
    match set.equations.len() {
        0 => class(&problem.space_class()?, &set.field, options),
        1 => match nondegenerate(&problem, options) {
            // A form that is too large to test may be smooth, and then counts need no test.
            refused @ Err(Refusal::PastLimit(_)) => otherwise(degenerate(&problem, options), || refused),
            planned => otherwise(planned, || degenerate(&problem, options)),
        },
        _ => system::several(&problem, options),
    }
}

/// The zeta function of a class in Z\[L\].
pub(super) fn class(class: &Tate, field: &Field, options: &Options) -> Planned<Vec<Factor>> {
    Ok(Strategy::known(Factor::of_class(class, &BigInt::from(field.order()))?, options))
}

fn degenerate(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    progress::go_on(options)?;
    if let Some(over_prime_field) = problem.over_prime_field()? {
        return Ok(degenerate(&over_prime_field, options)?.base_change(problem.field().degree()));
    }
    let dimension = Span::new(&exponents(problem.terms()))?.dimension();
    let is_circuit = problem.terms().len() == dimension + 2;
    let by_strata = applies_if(dimension <= 2 || is_circuit).and_then(|()| by_strata(problem, options));
    let rival = by_strata.as_ref().map_or(f64::INFINITY, |plan| plan.estimate.seconds);
    cheaper(options, by_strata, || match (set_of(problem), dimension) {
        (set, 3) => {
            first_or_coordinates(quadratic::plan(problem, options), options, || hypersurface::plan(&set, options))
        }
        (set, 4..) => hypersurface::plan(&set, options),
        // Over a small field a smooth curve may have no nondegenerate model, and it needs none.
        (set, _) => {
            applies_if(rival > WORTH_A_TEST_OF_SMOOTHNESS && set.grading().is_some() && set.space_dimension() == 2)?;
            applies_if(model::geometry(options, |effort| set.is_quasi_smooth(effort)).unwrap_or(false))?;
            complete_intersection::smooth(&set, rival, options)
        }
    })
}

/// A way that ends in counts, or a search for good coordinates if that way is slow. Where the options name a route to
/// Frobenius, the search comes first.
fn first_or_coordinates(
    first: Planned<Vec<Factor>>,
    options: &Options,
    search: impl FnOnce() -> Planned<Vec<Factor>>,
) -> Planned<Vec<Factor>> {
    match options.dwork_route() {
        Route::Auto => or_else(first, WORTH_A_TEST_OF_SMOOTHNESS, options, |_| search()),
        _ => otherwise(search(), || first),
    }
}

/// The sum over the coordinate tori, on each of which f is nondegenerate, a curve or a circuit.
fn by_strata(problem: &Problem, options: &Options) -> Planned<Vec<Factor>> {
    let (inside, strata) = problem.strata()?;
    of_strata(problem.field(), &inside, strata, options)
}

/// The same for the class on which f is zero, and that of each other stratum with its terms.
fn of_strata(
    field: &Field,
    inside: &Tate,
    strata: impl Iterator<Item = (Tate, Vec<Term>)>,
    options: &Options,
) -> Planned<Vec<Factor>> {
    let mut total = class(inside, field, options)?;
    for (class, terms) in strata {
        let f = in_own_torus(field, &terms)?;
        let part = otherwise(nondegenerate(&zeros(Space::Toric, &f)?, options).map(Strategy::unnamed), || {
            cheaper(options, curve::plan(&f, options), || circuit(&f, options))
        })?;
        total = total.plus(part.times(class.over_torus(f.variables())?, field));
    }
    Ok(total)
}

/// Two or more terms, in as many variables as their Newton polytope has dimensions.
pub(super) fn in_own_torus(field: &Field, terms: &[Term]) -> Result<variety::Polynomial> {
    let zeros = listing::Zeros::new(&pairs(terms))?;
    Ok(variety::Polynomial::new(field, zeros.dimension(), zeros.terms()))
}

/// The zeros in the torus of a polynomial with two more terms than variables.
fn circuit(f: &variety::Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(f.terms().len() == f.variables() + 2 && options.method != Method::Enumerate)?;
    applies_if(options.role.allows(Tool::GaussSums))?;
    let plan = Circuit::new(f.field(), &pairs(&terms(f)))?.with_further_digits(options.role.further_digits());
    let ledger = options.ledger.clone();
    let (estimate, progress) = (plan.estimate(), progress::over(options, plan.estimate().seconds));
    let run = move || {
        let factors = plan.run(&progress)?;
        // Each is found whole, without its functional equation. One of degree 1 may be a power of q that needed no sum.
        ledger.pass(Check::Roots, factors.iter().any(|factor| factor.polynomial.len() > 2));
        Ok(factors.into_iter().map(|factor| Factor::pure(factor.polynomial, factor.exponent, factor.weight)).collect())
    };
    let strategy = Strategy::new(Method::Cohomology, "", estimate.into(), run).using(Tool::GaussSums, options);
    Ok(strategy.after("hypergeometric sums of p-adic Gauss sums"))
}
