//! The p-adic method: each piece by Frobenius on Dwork cohomology, and an edge by factoring. No point is listed.

use std::fmt::Display;
use std::sync::Arc;

use rayon::prelude::*;
use sums::Cyclotomic;

use super::choose::cheaper;
use super::degenerate::in_own_torus;
use super::progress::Reporter;
use super::second_opinion::plan_piece;
use super::{Outcome, Planned, Question, Refusal, Strategy, annuli, applies_if, elliptic, join};
use crate::answer::assemble::Found;
use crate::answer::ring::trim;
use crate::check::verify::Role;
use crate::pieces::{CharacterSum, Edge, Hypersurface, Piece};
use crate::{
    Characters, Estimate, FaceMatrices, Factor, Field, FrobeniusMatrix, Method, Options, Result, Route, Sum, Term,
};

/// The seconds of Dwork cohomology on a polygon past which its blocks are given up for a quicker way, and by how much
/// that must be quicker: the one estimate tends to be high, and the other low.
const WORTH_ANNULI: f64 = 0.1;
const GAIN_OF_ANNULI: f64 = 4.0;

const NO_PIECES: &str = "the face lattice alone";
pub(crate) const BY_COHOMOLOGY: &str = "Dwork cohomology of the faces";

/// What the pieces of one problem share.
pub(crate) struct Shared {
    pub method: Method,
    pub settings: dwork::Options,
    pub(super) reporter: Arc<Reporter>,
    role: Role,
}

impl Shared {
    pub fn new(options: &Options) -> Outcome<Self> {
        applies_if(options.method != Method::Enumerate)?;
        let (reporter, mut settings) = (Arc::new(Reporter::new(options, 0.0)), dwork::Options::default());
        (settings.route, settings.limits) = (options.dwork_route(), options.dwork_limits());
        (settings.precision, settings.matrices) = (options.precision, options.matrices);
        let listener = options.progress.is_some().then(|| reporter.clone());
        settings.progress = listener.map(|reporter| Arc::new(move |seconds| reporter.advance(seconds)) as _);
        settings.auditor = Some(options.ledger.clone());
        let method = if settings.route == Route::Splitting { Method::Splitting } else { Method::Cohomology };
        Ok(Shared { method, settings, reporter, role: options.role.clone() })
    }

    /// The test of nondegeneracy, and then all pieces at once. The estimate takes in the assembly that will follow.
    pub fn together<T: Send + 'static>(
        &self,
        route: &str,
        test: impl FnOnce() -> Outcome<()> + Send + 'static,
        pieces: Vec<Strategy<T>>,
        assembly: Estimate,
    ) -> Strategy<Vec<T>> {
        let estimate = pieces.iter().map(|piece| piece.estimate).sum::<Estimate>() + assembly;
        self.reporter.expect(estimate.seconds);
        let route = pieces.iter().fold(route.to_string(), |route, piece| join(&route, &piece.route));
        let method =
            pieces.iter().map(|piece| piece.method).find(|&own| own == Method::Enumerate).unwrap_or(self.method);
        let (runs, lines): (Vec<_>, Vec<_>) = pieces.into_iter().map(|piece| (piece.run, piece.lines)).unzip();
        let run = move || {
            test()?;
            // Every outcome is collected first, so that the error does not depend on which thread fails first.
            Vec::from_par_iter(runs.into_par_iter().map(|run| run())).into_iter().collect()
        };
        Strategy::new(method, &route, estimate, run).with_lines(move || lines.iter().flat_map(|own| own()).collect())
    }
}

/// A piece in the lines of a plan, with its own plan indented below it.
pub(super) fn lines(heading: String, plan: impl Display) -> Vec<String> {
    std::iter::once(heading).chain(plan.to_string().trim_end().lines().map(|line| format!("  {line}"))).collect()
}

pub(super) fn hypersurface(question: &Question) -> Planned<Found> {
    let (shared, zeros) = (Shared::new(&question.options)?, question.hypersurface()?);
    let plan = |i: usize| of_piece(&shared, &zeros, i, &zeros.pieces.list[i].terms, &question.options);
    let (degrees, pieces): (Vec<_>, Vec<_>) = (0..zeros.pieces.list.len()).map(plan).collect::<Outcome<_>>()?;
    let with_matrices = |&i: &usize| degrees[i] > 0 && !is_factored(zeros.pieces.list[i].dimension, &shared);
    let with_matrices = Vec::from_iter((0..pieces.len()).filter(with_matrices));
    let route = match shared.method {
        _ if degrees.iter().all(|&degree| degree == 0) => NO_PIECES,
        _ if with_matrices.is_empty() => "factoring in one variable",
        _ if with_matrices.iter().all(|&i| !pieces[i].route.is_empty()) => "",
        Method::Splitting => "Dwork cohomology of the faces, with the splitting function",
        _ => BY_COHOMOLOGY,
    };
    let (tested, assembly) = (zeros.clone(), zeros.assembly_estimate(degrees));
    Ok(shared.together(route, move || tested.require_nondegenerate(), pieces, assembly).then(move |found| {
        let (pure, blocks): (Vec<_>, Vec<Vec<_>>) = found.into_iter().unzip();
        let faces = zeros.pieces.list.iter().zip(blocks).filter(|(_, blocks)| !blocks.is_empty());
        let face = |(piece, blocks): (&Piece, _)| FaceMatrices {
            terms: piece.terms.clone(),
            dimension: piece.dimension,
            blocks,
        };
        Ok(Found { matrices: faces.map(face).collect(), ..Found::factors(zeros.factors(pure)?) })
    }))
}

/// Factoring is the fastest way to the piece of an edge, but gives no matrices.
fn is_factored(dimension: usize, shared: &Shared) -> bool {
    dimension == 1 && !shared.settings.matrices
}

/// The factors of one Q_θ, and its blocks if they were asked for.
type FoundPiece = (Vec<Factor>, Vec<FrobeniusMatrix>);

/// Its degree, and the way to it.
type PlannedPiece = (usize, Strategy<FoundPiece>);

/// The degree of piece i, and the way to it, when it has these terms.
pub(crate) fn of_piece(
    shared: &Shared,
    zeros: &Arc<Hypersurface>,
    i: usize,
    terms: &[Term],
    options: &Options,
) -> Outcome<PlannedPiece> {
    let piece = &zeros.pieces.list[i];
    let options = Options { precision: piece.precision, ..options.clone() };
    of_face(shared, &zeros.field, terms, piece.dimension, zeros.heading(piece), &options)
        .map_err(|refusal| zeros.explain_refusal(refusal))
}

/// The same for the terms of a face of some dimension, to the precision of the options. The heading of its plan is given the
/// degree.
pub(crate) fn of_face(
    shared: &Shared,
    field: &Field,
    terms: &[Term],
    dimension: usize,
    heading: impl Fn(usize) -> String + Send + 'static,
    options: &Options,
) -> Outcome<PlannedPiece> {
    let method = shared.method;
    let own = if is_factored(dimension, shared) {
        let edge = Edge::new(field, terms, &shared.role)?;
        let degree = edge.piece_degree();
        let strategy = Strategy::new(method, "", edge.estimate(), move || Ok((edge.factors(), Vec::new())));
        Ok((degree, strategy.with_lines(move || lines(heading(degree), "by factoring"))))
    } else {
        by_frobenius(shared, field, terms, dimension, options.precision, heading).map_err(Refusal::from)
    };
    let (degree, strategy) = if dimension == 2 { or_as_curve(own, field, terms, options)? } else { own? };
    let nothing = || Strategy::new(method, "", Estimate::default(), || Ok(FoundPiece::default()));
    Ok((degree, if degree == 0 { nothing() } else { strategy }))
}

/// The piece of a polygon is the L-polynomial of a curve, which has other ways. They give it whole, and not by blocks.
fn or_as_curve(own: Outcome<PlannedPiece>, field: &Field, terms: &[Term], options: &Options) -> Outcome<PlannedPiece> {
    let whole = |strategy: Strategy<Vec<Factor>>| strategy.map(|factors| (factors, Vec::new()));
    // If the piece itself is refused and the first way is not, it has this degree.
    let (mut degree, mut best) = (own.as_ref().map_or(2, |own| own.0), own.map(|own| own.1));
    if degree == 2 && elliptic::is_for(field, options) {
        best = cheaper(options, best, || Ok(whole(elliptic::plan(&in_own_torus(field, terms)?, options)?)));
    }
    let seconds = best.as_ref().ok().filter(|own| options.within_limits(own.estimate)).map(|own| own.estimate.seconds);
    if seconds.is_none_or(|seconds| seconds > WORTH_ANNULI) {
        best = cheaper(options, best, || {
            let (own, strategy) = annuli::of_nondegenerate(&in_own_torus(field, terms)?, options)?;
            applies_if(seconds.is_none_or(|seconds| seconds > GAIN_OF_ANNULI * strategy.estimate.seconds))?;
            degree = own;
            Ok(whole(strategy))
        });
    }
    Ok((degree, best?))
}

/// The same by the driver.
pub(super) fn by_frobenius(
    shared: &Shared,
    field: &Field,
    terms: &[Term],
    dimension: usize,
    precision: Option<u64>,
    heading: impl Fn(usize) -> String + Send + 'static,
) -> Result<PlannedPiece> {
    let mut settings = shared.settings.clone();
    settings.precision = precision;
    let plan = Arc::new(plan_piece(&shared.role, &settings, |settings| dwork::Plan::new(field, terms, settings))?);
    let (shown, degree, estimate) = (plan.clone(), plan.degree(), Estimate::from(plan.estimate()));
    let run = move || {
        let mut found = FoundPiece::default();
        for mut factor in plan.run()? {
            found.1.append(&mut factor.matrices);
            found.0.push(pure_factor(factor, dimension - 1));
        }
        Ok(found)
    };
    Ok((degree, Strategy::new(shared.method, "", estimate, run).with_lines(move || lines(heading(degree), &shown))))
}

pub(crate) fn pure_factor(
    dwork::Factor { polynomial, precision, hodge_slopes, .. }: dwork::Factor,
    weight: usize,
) -> Factor {
    Factor { exact: precision.is_none(), ..Factor::new(trim(polynomial), 1, weight, Some(hodge_slopes)) }
}

pub(super) fn sum(Question { problem, options, .. }: &Question) -> Planned<Sum> {
    let shared = Shared::new(options)?;
    let plan = |terms: &[Term], characters: &Characters| {
        plan_piece(&shared.role, &shared.settings, |settings| {
            sums::Plan::new(problem.field(), terms, characters, settings)
        })
    };
    let sum = Arc::new(CharacterSum::new(problem, options, plan)?);
    // The ring of a piece has the order m of the characters, or m p.
    let ring =
        sum.summand.ring(sum.plans.iter().any(|plan| plan.ring().order() as u64 > sum.summand.characters.order()))?;
    let pieces = (0..sum.plans.len()).map(|i| piece_of_sum(&shared, &sum, i, ring.clone())).collect();
    let route = if sum.plans.is_empty() { NO_PIECES } else { BY_COHOMOLOGY };
    let (tested, assembly) = (sum.clone(), sum.assembly_estimate(&ring));
    let found = shared.together(route, move || tested.summand.require_nondegenerate(&tested.options), pieces, assembly);
    Ok(found.then(move |found| Ok(sum.assemble(&ring, found)?)))
}

/// The factors of piece i, moved into the ring of the answer.
fn piece_of_sum(shared: &Shared, sum: &Arc<CharacterSum>, i: usize, ring: Cyclotomic) -> Strategy<Vec<sums::Factor>> {
    let (estimate, shown, sum) = (Estimate::from(sum.plans[i].estimate()), sum.clone(), sum.clone());
    let run = move || {
        let (mut factors, stride) = (sum.plans[i].run()?, ring.order() / sum.plans[i].ring().order());
        for c in factors.iter_mut().flat_map(|factor| &mut factor.polynomial) {
            *c = ring.substitute(c, stride, 0);
        }
        Ok(factors)
    };
    Strategy::new(shared.method, "", estimate, run).with_lines(move || {
        let (name, plan) = (shown.summand.problem.polynomial().format(&shown.pieces.list[i].terms), &shown.plans[i]);
        lines(format!("{name}: weight {}, degree {}", plan.weight(), plan.degree()), plan)
    })
}
