//! All fibres of a pencil at once. They share their strata and their faces, and each piece that moves has one Frobenius
//! structure.

pub(crate) mod picard_fuchs;
mod reading;

use std::sync::Arc;

use dwork::pencil::{self, PencilTerm};
use rayon::prelude::*;

use crate::answer::assemble::Found;
use crate::check::{self, ledger::Ledger};
use crate::error::ASK_FOR_LESS;
use crate::limits::timeout::Deadline;
use crate::pieces::Hypersurface;
use crate::strategy::cohomology::{Shared, of_piece, pure_factor};
use crate::strategy::degenerate::{nodes, smooth_model};
use crate::strategy::estimate::JOB_SECONDS;
use crate::strategy::{Outcome, Refusal};
use crate::{
    Answer, Error, Estimate, Factor, FieldElement, Method, Options, Plan, Problem, Request, Result, Route, Term,
};
use reading::{Reading, coefficients_of};

const ROUTE: &str = "Dwork cohomology of the faces, by deformation";
/// What a fibre of a family costs besides its work.
const FIBRE_SECONDS: f64 = 4e-5;
/// To plan a family may take this share of the time that its fibres would take one by one.
const PLANNING_SHARE: f64 = 0.1;
/// A count costs more than the rest of a fibre, so one fibre in so many gets one.
const COUNTED: u64 = 256;

/// How a piece depends on the parameter, with `T` for one that is found by deformation.
enum Piece<T> {
    Deformed(T),
    /// It does not. Its factors are found with the family.
    Constant(Vec<Factor>),
    /// It is found for each fibre: an edge, or a piece whose matrices do not move or that the method does not take.
    ByFibre,
}

/// What the fibres share.
struct Shape {
    reading: Reading,
    zeros: Arc<Hypersurface>,
}

/// A plan for the fibres of one request as one parameter varies.
pub struct Family {
    shape: Shape,
    pieces: Vec<Piece<pencil::Family>>,
    locus: pencil::Locus,
    estimate: Estimate,
    options: Options,
    /// It runs from the start of planning.
    deadline: Deadline,
}

/// What a [`Family`] has found. It answers each fibre in little time.
pub struct Fibres {
    shape: Shape,
    pieces: Vec<Piece<pencil::Fibres>>,
    /// Its roots are the degenerate fibres.
    locus: Vec<FieldElement>,
    /// The checks that the constant pieces have passed.
    ledger: Arc<Ledger>,
}

impl Shape {
    fn in_pencil(&self, terms: &[Term]) -> Vec<PencilTerm> {
        let (equations, variables) = (&self.reading.coefficients, self.reading.sample.variables().len());
        let term = |term: &Term| PencilTerm {
            exponent: term.exponent.clone(),
            coefficient: coefficients_of(equations, variables, term).to_vec(),
        };
        terms.iter().map(term).collect()
    }

    /// The terms of piece i at a fibre that has all of them.
    fn terms(&self, i: usize, t: &FieldElement) -> Outcome<Vec<Term>> {
        PencilTerm::fibre(&self.zeros.field, &self.in_pencil(&self.zeros.pieces.list[i].terms), t)
            .ok_or(Refusal::DoesNotApply)
    }
}

impl Family {
    /// The plan for so many fibres, if that is cheaper than answering them one by one, and within the limits of one. Under
    /// [`Route::Deformation`] it is taken whatever it costs, and it is an error if there is none.
    pub fn new(request: &Request, parameter: &str, fibres: usize, options: &Options) -> Result<Option<Self>> {
        let mut options = request.options(options);
        let deadline = Deadline::attach(&mut options);
        match Self::plan(request, parameter, fibres as f64, &options, &deadline) {
            Ok(family) => Ok(Some(family)),
            Err(Refusal::Failed(error @ (Error::SelfCheck(_) | Error::Cancelled))) => Err(deadline.explain(error)),
            Err(_) if options.route != Route::Deformation => Ok(None),
            Err(Refusal::DoesNotApply) => {
                Err(Error::Unsupported("the deformation method does not apply: it takes the zeros of a pencil in which some matrix moves\nleave out `options.route`".into()))
            }
            Err(refusal) => Err(refusal.into_error()),
        }
    }

    /// The options for a fibre that a family leaves to itself.
    pub fn options_of_one(options: &Options) -> Options {
        match options.route {
            Route::Deformation => Options { route: Route::Auto, method: Method::Cohomology, ..options.clone() },
            _ => options.clone(),
        }
    }

    fn plan(request: &Request, parameter: &str, fibres: f64, options: &Options, deadline: &Deadline) -> Outcome<Self> {
        let is_asked_for = options.route == Route::Deformation;
        let options = Options { ledger: Arc::default(), spent: Arc::default(), ..Self::options_of_one(options) };
        if options.dwork_route() != Route::Auto || options.matrices || request.kind.parse::<crate::Space>().is_err() {
            return Err(Refusal::DoesNotApply);
        }
        let (shared, mut reading) = (Shared::new(&options)?, Reading::new(request, parameter)?);
        if options.smooth_model || request.smooth_model {
            reading.sample = reading.sample.smooth_model();
            smooth_model::require_polygon(&reading.sample)?;
        }
        let one = Plan::new(&reading.sample, &options)
            .map_or(f64::INFINITY, |plan| plan.estimate().seconds - Estimate::FLOOR.seconds);
        let rival = if is_asked_for { f64::INFINITY } else { fibres * (one + JOB_SECONDS) };
        let zeros = Arc::new(Hypersurface::over_own_field(&reading.sample, &options)?);
        let shape = Shape { reading, zeros };

        let locus = pencil::Locus::new(&shape.zeros.field, &shape.in_pencil(shape.zeros.pieces.faces.all_terms()))?;
        let (mut pieces, mut once, mut each) = (Vec::new(), Estimate::from(locus.estimate()?), FIBRE_SECONDS);
        options.check_limits(once, ASK_FOR_LESS)?;
        if once.seconds >= rival {
            return Err(Refusal::DoesNotApply);
        }
        let limit = options.max_seconds.unwrap_or(f64::INFINITY).min(deadline.seconds_left());
        let (planning, mut reason) = (PLANNING_SHARE * rival.min(limit), Refusal::DoesNotApply);
        for (i, piece) in shape.zeros.pieces.list.iter().enumerate() {
            let terms = shape.in_pencil(&piece.terms);
            let (degree, alone) = of_piece(&shared, &shape.zeros, i, &piece.terms, &options)?;
            let alone = alone.estimate;
            let mut settings = shared.settings.clone();
            settings.precision = piece.precision;
            let family = match (piece.dimension > 1)
                .then(|| pencil::Family::new(&shape.zeros.field, &terms, &settings, planning))
            {
                None => None,
                Some(Err(error @ dwork::Error::Unsupported(_))) => {
                    reason = error.into();
                    None
                }
                Some(family) => Some(family.map_err(in_general)?),
            };
            let is_cheaper = |family: &pencil::Family| {
                is_asked_for
                    || family.estimate().seconds + fibres * family.estimate_of_fibre().seconds
                        < fibres * (alone.seconds + JOB_SECONDS)
            };
            pieces.push(if let Some(family) = family.filter(is_cheaper) {
                let own = Estimate::from(family.estimate());
                once = Estimate { seconds: once.seconds + own.seconds, bytes: once.bytes + own.bytes };
                each += family.estimate_of_fibre().seconds;
                Piece::Deformed(family)
            } else if degree == 0 || terms.iter().all(|term| term.coefficient.len() == 1) {
                once = once + alone;
                Piece::Constant(Vec::new())
            } else {
                each += alone.seconds;
                Piece::ByFibre
            });
        }
        if !pieces.iter().any(|piece| matches!(piece, Piece::Deformed(_))) {
            return Err(reason);
        }
        if !is_asked_for && (once.seconds + fibres * each >= rival || 2.0 * once.seconds >= deadline.seconds_left()) {
            return Err(Refusal::DoesNotApply);
        }
        options.check_limits(once, ASK_FOR_LESS)?;
        Ok(Family { shape, pieces, locus, estimate: once, options, deadline: deadline.clone() })
    }

    /// The cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    /// Does the work that the fibres share, on rayon's current pool.
    pub fn run(self) -> Result<Fibres> {
        let deadline = self.deadline.clone();
        self.shared_work().map_err(|refusal| deadline.explain(refusal.into_error()))
    }

    fn shared_work(self) -> Outcome<Fibres> {
        let Family { shape, pieces, locus, options, .. } = self;
        let locus = locus.polynomial(&Shared::new(&options)?.settings).map_err(in_general)?;
        let run = |(i, piece): (usize, Piece<pencil::Family>)| {
            Ok(match piece {
                Piece::Deformed(family) => Piece::Deformed(family.all()?),
                Piece::Constant(_) => {
                    Piece::Constant(by_itself(&shape, i, &shape.zeros.pieces.list[i].terms, &options)?)
                }
                Piece::ByFibre => Piece::ByFibre,
            })
        };
        let pieces =
            Vec::from_par_iter(pieces.into_par_iter().enumerate().map(run)).into_iter().collect::<Outcome<_>>();
        Ok(Fibres { shape, pieces: pieces?, locus, ledger: options.ledger })
    }
}

fn in_general(error: dwork::Error) -> Error {
    match error {
        dwork::Error::Degenerate => Error::Unsupported(
            "the deformation method does not apply: it found no nondegenerate fibre\nleave out `options.route`".into(),
        ),
        error => error.into(),
    }
}

fn by_itself(shape: &Shape, i: usize, terms: &[Term], options: &Options) -> Outcome<Vec<Factor>> {
    Ok(of_piece(&Shared::new(options)?, &shape.zeros, i, terms, options)?.1.run_within(options)?.0)
}

impl Fibres {
    /// The answer to a request of the family, under the options that it was planned for. It is `None` for a fibre that
    /// must be answered by itself: one that lacks a term, is degenerate but not nodal, or where the basis fails.
    pub fn answer(&self, request: &Request, options: &Options) -> Option<Result<Answer>> {
        let (t, problem) = self.shape.reading.fibre(request)?;
        let problem = if self.shape.reading.sample.is_smooth_model() { problem.smooth_model() } else { problem };
        let ledger = Arc::new(self.ledger.continued(options.inspector.clone()));
        let mut options =
            Options { ledger, spent: Arc::default(), ..Family::options_of_one(&request.options(options)) };
        let deadline = options.timeout.map(|_| Deadline::attach(&mut options));
        match self.checked(&t, problem, &options) {
            Ok(answer) => Some(Ok(answer)),
            Err(Refusal::Failed(error)) => {
                Some(Err(deadline.iter().fold(error, |error, deadline| deadline.explain(error))))
            }
            Err(_) => None,
        }
    }

    fn checked(&self, t: &FieldElement, problem: Problem, options: &Options) -> Outcome<Answer> {
        let (shape, field) = (&self.shape, &self.shape.zeros.field);
        let is_degenerate = field.evaluate(&self.locus, t).is_zero();
        let nodal = match nodes::whole_piece(&shape.zeros).map(|i| (i, &self.pieces[i])) {
            _ if !is_degenerate => None,
            Some((i, Piece::Deformed(fibres))) if !problem.is_smooth_model() && fibres.has_limit(t) => {
                let terms = shape.terms(i, t)?;
                Some((i, nodes::piece(fibres, t, (field, &terms), nodes::count(field, &terms, options)?, options)?))
            }
            _ => return Err(Refusal::DoesNotApply),
        };
        let of_piece = |(i, piece): (usize, &Piece<pencil::Fibres>)| match (piece, &nodal) {
            (_, Some((whole, factors))) if i == *whole => Ok(factors.clone()),
            (Piece::Constant(factors), _) => Ok(factors.clone()),
            (Piece::Deformed(fibres), _) if let Some(factors) = fibres.factors(t, Some(&*options.ledger))? => {
                let weight = shape.zeros.pieces.list[i].dimension - 1;
                Ok(factors.into_iter().map(|factor| pure_factor(factor, weight)).collect())
            }
            _ => by_itself(shape, i, &shape.terms(i, t)?, options),
        };
        let factors =
            shape.zeros.factors(self.pieces.iter().enumerate().map(of_piece).collect::<Outcome<Vec<_>>>()?)?;
        let mut found = if problem.is_smooth_model() {
            smooth_model::of_nondegenerate(&problem, factors)?
        } else {
            Found::factors(factors)
        };
        let route = if is_degenerate { format!("{ROUTE}; {}", nodes::ROUTE) } else { ROUTE.into() };
        let answer = found.assemble(problem, options, Method::Cohomology, route)?;
        let is_counted = is_degenerate || t.coordinates().iter().fold(0, |sum, c| (7 * sum + c) % COUNTED) == 1;
        Ok(check::answer(answer, &found, options, Estimate::default(), is_counted)?)
    }
}
