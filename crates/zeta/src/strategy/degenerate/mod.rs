//! Degenerate input. A set is cut into parts for which some route is a theorem; `docs/degenerate.md` gives the proofs.

mod curve;
mod descent;
mod hypersurface;
mod pure;
mod smooth_model;
mod task;

use num_bigint::BigInt;
use polytope::Polytope;
use polytope::lattice::Span;
use trace_formula::Circuit;

use super::trace::{self, Traces};
use super::{Candidates, Strategy};
use crate::enumerate::Torus;
use crate::faces::exponents;
use crate::progress::Meter;
use crate::strata::strata;
use crate::{Error, Factor, Field, Method, Options, Polynomial, Problem, Result, Space, Term};
pub(super) use smooth_model::plan as smooth_model;
use task::{Planned, Task, cheapest};

/// Under a precision, a route that splits Z(T) into pure factors is preferred to a cheaper one up to this time.
const WORTH_PURE_FACTORS: f64 = 1.0;
/// Input that is past a limit is looked at for degeneracy up to this volume, so that a refusal stays quick.
const SMALL_VOLUME: u64 = 1 << 9;

/// The strategy for a problem that is known to be degenerate.
pub(super) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let Candidates { problem, options, .. } = candidates;
    let options = whole_function(options);
    let task = match (degenerate(problem, &options), options.precision.filter(|_| trace::is_allowed(&options))) {
        (Ok(Some(task)), _) if task.estimate.seconds < WORTH_PURE_FACTORS => Some(task),
        (planned, Some(digits)) if !candidates.options.counts_only => {
            let planned = std::cell::Cell::new(planned);
            let series = || Ok(Some(Task::of(Box::new(Traces::function(problem, &options, digits)?))));
            cheapest(&[&|| planned.replace(Ok(None)), &series], &options)?
        }
        (planned, _) => planned?,
    };
    Ok(task.map(|task| Box::new(task) as _))
}

/// Whether a problem is small, and degenerate. Then its cost is not that of its Newton polytope.
pub(super) fn is_small_and_degenerate(problem: &Problem) -> bool {
    let volume = Polytope::new(&exponents(problem.terms())).and_then(|polytope| polytope.normalized_volume());
    let mut limits = dwork::Limits::default();
    limits.seconds = Some(1.0);
    volume.is_ok_and(|volume| volume <= SMALL_VOLUME)
        && dwork::degenerate_face(problem.field(), problem.terms(), &limits).is_ok_and(|face| face.is_some())
}

/// The options for the parts of a problem.
fn whole_function(options: &Options) -> Options {
    Options { counts: 0, counts_only: false, smooth_model: false, ..options.clone() }
}

fn equation(field: &Field, variables: usize, terms: &[Term]) -> variety::Polynomial {
    variety::Polynomial::new(field, variables, trace::pairs(terms))
}

/// The problem of a polynomial that was derived from the input.
fn zeros(space: Space, f: &variety::Polynomial) -> Result<Problem> {
    let terms = f.terms().map(|(exponent, c)| (exponent.to_vec(), c.clone()));
    Problem::new(space, Polynomial::new(f.field(), (1..=f.variables()).map(|i| format!("x{i}")), terms)?)
}

fn terms(f: &variety::Polynomial) -> Vec<Term> {
    f.terms().map(|(exponent, c)| Term { exponent: exponent.to_vec(), coefficient: c.clone() }).collect()
}

/// The zeta function of any problem.
fn any(problem: &Problem, options: &Options) -> Planned {
    nondegenerate(problem, options)?.map_or_else(|| degenerate(problem, options), |task| Ok(Some(task)))
}

/// The usual strategies, if the problem is nondegenerate.
fn nondegenerate(problem: &Problem, options: &Options) -> Planned {
    let mut candidates = Candidates::new(problem, options);
    match candidates.pieces().and_then(|pieces| pieces.require_nondegenerate()) {
        Err(Error::Degenerate { .. }) => Ok(None),
        tested => Ok(Some(Task::of(tested.and_then(|()| candidates.take_cheapest())?))),
    }
}

fn degenerate(problem: &Problem, options: &Options) -> Planned {
    Meter::new(options, 1.0).advance(0.0)?;
    if let Some(problem_over_prime_field) = over_prime_field(problem)? {
        return Ok(degenerate(&problem_over_prime_field, options)?.map(|task| base_change(task, problem.field())));
    }
    let dimension = Span::new(&exponents(problem.terms()))?.dimension();
    let is_circuit = problem.terms().len() == dimension + 2;
    let by_strata = || if dimension <= 2 || is_circuit { by_strata(problem, options) } else { Ok(None) };
    let as_a_whole = || if dimension > 2 { hypersurface::plan(problem, options) } else { Ok(None) };
    cheapest(&[&by_strata, &as_a_whole], options)
}

/// The same equation over F_p, if it is defined there and the field is larger.
fn over_prime_field(problem: &Problem) -> Result<Option<Problem>> {
    let (field, terms) = (problem.field(), problem.terms());
    if field.degree() == 1 || terms.iter().any(|term| term.coefficient.coordinates().len() > 1) {
        return Ok(None);
    }
    let f = Polynomial::new(&Field::new(field.characteristic(), 1)?, problem.variables(), trace::pairs(terms))?;
    Problem::new(problem.space(), f).map(Some)
}

/// From F_p to this field.
fn base_change(task: Task, field: &Field) -> Task {
    let degree = field.degree();
    let extend = move |factor: Factor| Factor { polynomial: weil::base_change(&factor.polynomial, degree), ..factor };
    task.map(move |factors| Ok(factors.into_iter().map(extend).collect()))
}

/// The sum over the coordinate tori, on each of which f is nondegenerate, a curve or a circuit.
fn by_strata(problem: &Problem, options: &Options) -> Planned {
    let (field, mut total) = (problem.field(), Task::known(Vec::new(), options));
    for stratum in strata(problem.space(), problem.variables().len(), problem.terms())? {
        let terms = Vec::from_iter(stratum.terms.iter().map(|&t| problem.terms()[t].clone()));
        if terms.is_empty() {
            total = total
                .plus(Task::known(Factor::point(1, 1).times(&stratum.class, &BigInt::from(field.order()))?, options));
        } else if terms.len() > 1 {
            let f = in_own_torus(field, &terms)?;
            let task = match nondegenerate(&zeros(Space::Toric, &f)?, options)? {
                Some(task) => Some(task.unnamed()),
                None => cheapest(&[&|| curve::plan(&f, options), &|| circuit(&f, options)], options)?,
            };
            let Some(task) = task else { return Ok(None) };
            total = total.plus(task.times(stratum.class.over_torus(f.variables())?, field));
        }
    }
    Ok(Some(total))
}

/// Two or more terms, in as many variables as their Newton polytope has dimensions.
fn in_own_torus(field: &Field, terms: &[Term]) -> Result<variety::Polynomial> {
    let torus = Torus::new(terms)?;
    Ok(variety::Polynomial::new(field, torus.dimension(), torus.terms()))
}

/// The zeros in the torus of a polynomial with two more terms than variables.
fn circuit(f: &variety::Polynomial, options: &Options) -> Planned {
    if f.terms().len() != f.variables() + 2 || options.method == Method::Enumerate {
        return Ok(None);
    }
    let plan = Circuit::new(f.field(), &trace::pairs(&terms(f)))?;
    let (estimate, meter) = (plan.estimate().into(), Meter::new(options, plan.estimate().seconds));
    let run = Box::new(move || {
        let factors = plan.run(&|seconds| meter.advance(seconds).is_ok())?.into_iter();
        Ok(factors.map(|factor| Factor::pure(factor.polynomial, factor.exponent, factor.weight)).collect())
    });
    let task = Task { method: Method::Cohomology, route: String::new(), steps: Vec::new(), estimate, run };
    Ok(Some(task.after("hypergeometric sums of p-adic Gauss sums")))
}

impl From<variety::Error> for Error {
    fn from(error: variety::Error) -> Self {
        match error {
            variety::Error::TooLarge(what) => Error::too_large(what, "try --counts-only, or --precision 1"),
            variety::Error::Polytope(error) => error.into(),
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}
