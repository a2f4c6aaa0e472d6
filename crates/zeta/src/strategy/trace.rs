//! Counts for any equations, and their zeta function modulo p^N, by the trace formula on the chain level.
//!
//! The formula takes one polynomial on a torus. A system is a signed sum of the zeros of products of its equations, and
//! its counts also follow from those of its Cayley polynomial.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use polytope::lattice::Span;
use trace_formula::{Counts, Series};

use super::choose::cheaper;
use super::{Outcome, Planned, Question, Refusal, Strategy, applies_if, progress, trace_of_cover};
use crate::answer::factor::times;
use crate::answer::ring::{reduce, trim};
use crate::check::ledger::Tool;
use crate::error::ASK_FOR_LESS;
use crate::pieces::{Cayley, Edge, Sections, Tate};
use crate::problem::polynomial::{exponents, pairs};
use crate::{Estimate, Factor, Method, Options, Problem, Result, Route, Term};

/// Under a precision, a strategy that splits Z(T) into pure factors is preferred to a cheaper one up to this time.
const WORTH_PURE_FACTORS: f64 = 1.0;
/// Past this estimate, and past the limit, the other strata of a system are not planned.
const HOPELESS_SECONDS: f64 = 1e5;

pub(super) fn plan(Question { problem, options, .. }: &Question) -> Planned<Vec<BigInt>> {
    applies_if(options.takes_bare_counts() && is_allowed(options))?;
    counts(problem, options, &vec![options.precision.unwrap_or(u64::MAX); options.count()])
}

/// A way to the pure factors of Z(T). Under a precision the determinants take its place, if it is refused or slow.
pub(super) fn or_determinants<T: From<Vec<Factor>> + 'static>(question: &Question, pure: Planned<T>) -> Planned<T> {
    let Question { problem, options, .. } = question;
    let is_quick = pure.as_ref().is_ok_and(|pure| pure.estimate.seconds < WORTH_PURE_FACTORS);
    match options.precision {
        Some(digits) if !is_quick && !options.counts_only && is_allowed(options) => {
            // The determinants need no hypothesis, so if both are refused it is their limit that is reported.
            let pure = match pure {
                Err(Refusal::Unsupported(_)) if options.role.allows(Tool::TraceFormula) => Err(Refusal::DoesNotApply),
                pure => pure,
            };
            cheaper(options, pure, || Ok(function(problem, options, digits)?.map(T::from)))
        }
        _ => pure,
    }
}

/// The formula is p-adic, but is none of the routes to Frobenius that the options can name.
pub(super) fn is_allowed(options: &Options) -> bool {
    options.method != Method::Enumerate && options.dwork_route() == Route::Auto && !options.matrices
}

/// The strata of a problem, with a plan `P` for each of dimension 2 or more.
struct Strata<P> {
    /// Those on which f is zero.
    inside: Tate,
    /// Multiples of the roots of a polynomial in one variable.
    edges: Vec<(Tate, Edge)>,
    /// Multiples of the zeros in a torus of some dimension.
    tori: Vec<(Tate, usize, P)>,
    estimate: Estimate,
}

impl<P> Strata<P> {
    /// Unless it `factors` the edges, they are tori like any other.
    fn new(
        problem: &Problem,
        (inside, strata): Sections,
        options: &Options,
        factors: bool,
        plan: impl Fn(&[Term], usize) -> Result<(trace_formula::Estimate, P)>,
    ) -> Outcome<Self> {
        applies_if(options.role.allows(Tool::TraceFormula))?;
        let (mut edges, mut tori, mut estimate) = (Vec::new(), Vec::new(), Estimate::default());
        for (class, terms) in strata {
            let n = Span::new(&exponents(&terms))?.dimension();
            if n == 1 && factors {
                let edge = Edge::new(problem.field(), &terms, &options.role)?;
                estimate = estimate + edge.estimate();
                edges.push((class.over_torus(1)?, edge));
            } else {
                let (cost, plan) = plan(&terms, n)?;
                estimate = estimate + cost.into();
                tori.push((class.over_torus(n)?, n, plan));
            }
            // A system has so many strata that even to plan them all can be slow. A check, which does not factor, needs
            // no true estimate in its refusal.
            if problem.is_system() && (!factors || estimate.seconds > HOPELESS_SECONDS) {
                options.check_limits(estimate, ASK_FOR_LESS)?;
            }
        }
        Ok(Strata { inside, edges, tori, estimate })
    }

    /// The factors of the zeta function that need no trace.
    fn known(&self, q: &BigInt) -> Result<Vec<Factor>> {
        let mut factors = Factor::of_class(&self.inside, q)?;
        for (class, edge) in &self.edges {
            let roots = edge.factors().into_iter().map(Factor::inverse).chain([Factor::points(1, 1)]);
            factors.extend(times(&roots.collect_vec(), class, q)?);
        }
        Ok(factors)
    }
}

/// N_r modulo p^digits\[r − 1\]. A torus gets no more digits than make its count exact.
pub(super) fn counts(problem: &Problem, options: &Options, digits: &[u64]) -> Planned<Vec<BigInt>> {
    let by_products = || plan_counts(problem, problem.sections(f64::INFINITY)?, options, digits, true);
    let best = cheaper(options, trace_of_cover::counts(problem, options, digits), by_products);
    cheaper(options, best, || counts_by_cayley(problem, options, digits))
}

/// The Cayley polynomial of k + 1 equations gives q^(rk) N_r, so it needs that many more digits.
fn counts_by_cayley(problem: &Problem, options: &Options, digits: &[u64]) -> Planned<Vec<BigInt>> {
    applies_if(problem.is_system())?;
    let (cayley, q) = (Cayley::new(problem)?, BigInt::from(problem.field().order()));
    let (k, a) = (cayley.twist, problem.field().degree());
    let more = |(r, &digits): (usize, &u64)| if digits == 0 { 0 } else { digits.saturating_add((a * r * k) as u64) };
    let multiples =
        plan_counts(problem, cayley.sections()?, options, &(1..).zip(digits).map(more).collect_vec(), true)?;
    let divide = move |(r, multiple): (usize, BigInt)| multiple / q.pow((r * k) as u32);
    Ok(multiples.after("Cayley's trick").map(move |multiples| (1..).zip(multiples).map(divide).collect()))
}

/// The same with no help from factoring, which every other strategy uses on an edge.
pub(crate) fn counts_without_factoring(problem: &Problem, options: &Options, digits: &[u64]) -> Planned<Vec<BigInt>> {
    plan_counts(problem, problem.sections(options.max_seconds.unwrap_or(f64::INFINITY))?, options, digits, false)
}

fn plan_counts(
    problem: &Problem,
    sections: Sections,
    options: &Options,
    digits: &[u64],
    factors: bool,
) -> Planned<Vec<BigInt>> {
    let (field, count) = (problem.field(), digits.len());
    let log = |x: f64| x.ln() / (field.characteristic() as f64).ln();
    let strata = Strata::new(problem, sections, options, factors, |terms, n| {
        // By induction on the variables, the share of the zeros is at most the sum of the degrees over Q − 1.
        let range = |i: usize| terms.iter().map(|term| term.exponent[i]).minmax().into_option();
        let degree = |i: usize| range(i).map_or(0.0, |(least, most)| most.abs_diff(least) as f64);
        let degrees = log((0..terms[0].exponent.len()).map(degree).sum());
        let enough = |(r, &wanted): (usize, &u64)| {
            let size = field.degree() * r;
            let enough = wanted.min((size * (n - 1) + size.min((degrees + 1.001) as usize)) as u64);
            if enough > 0 { enough + options.role.further_digits() } else { 0 }
        };
        let digits = Vec::from_iter((1..).zip(digits).map(enough));
        let counts = Counts::new(field, &pairs(terms), &digits)?;
        Ok((counts.estimate(), (counts, digits)))
    })?;
    // The counts are assembled over Z.
    let bits = field.order().bits() as f64 * problem.variables().len() as f64 * count as f64;
    let estimate = strata.estimate + Estimate::of_integers(count as f64, bits);
    let lines = Vec::from_iter(strata.tori.iter().map(|(_, n, (_, digits))| {
        format!("a torus of dimension {n}: counts modulo up to p^{}", digits.iter().max().unwrap_or(&0))
    }));

    let (p, q) = (BigInt::from(field.characteristic()), BigInt::from(field.order()));
    let progress = progress::over(options, estimate.seconds);
    let run = move || {
        let mut counts = Factor::counts(&strata.known(&q)?, count, None);
        for (class, n, (plan, digits)) in &strata.tori {
            for (i, share) in plan.run(&progress)?.into_iter().enumerate() {
                let order = q.pow(i as u32 + 1);
                let zeros = (share * (&order - 1u32).pow(*n as u32)).mod_floor(&p.pow(digits[i] as u32));
                counts[i] += class.at(&order) * zeros;
            }
        }
        Ok(counts)
    };
    let route = "the trace formula on the chain level";
    Ok(Strategy::new(Method::Cohomology, route, estimate, run)
        .using(Tool::TraceFormula, options)
        .with_lines(move || lines.clone()))
}

/// Z(T) modulo p^digits, which is the precision of the options.
fn function(problem: &Problem, options: &Options, digits: u64) -> Planned<Vec<Factor>> {
    let strata = Strata::new(problem, problem.sections(f64::INFINITY)?, options, true, |terms, _| {
        let series = Series::new(problem.field(), &pairs(terms), digits + options.role.further_digits())?;
        Ok((series.estimate(), series))
    })?;
    let lines =
        Vec::from_iter(strata.tori.iter().map(|(_, n, _)| format!("a torus of dimension {n}: modulo p^{digits}")));

    let (q, modulus) = (BigInt::from(problem.field().order()), options.modulus(problem.field()));
    let (estimate, progress) = (strata.estimate, progress::over(options, strata.estimate.seconds));
    let run = move || {
        let mut factors = strata.known(&q)?;
        for (class, n, series) in &strata.tori {
            let torus = class.times(&Tate::torus(*n)?)?;
            for (polynomial, exponent) in series.run(&progress)? {
                let exponent = i64::try_from(exponent).map_err(|_| polytope::Error::Overflow)?;
                let determinant = Factor { exact: false, ..Factor::new(polynomial, exponent, 0, None) };
                for factor in times(&[determinant], &torus, &q)? {
                    let polynomial = trim(reduce(factor.polynomial, modulus.as_ref()));
                    factors.push(Factor { polynomial, weight: 0, ..factor });
                }
            }
        }
        Ok(factors)
    };
    let route = "the determinants of the trace formula on the chain level";
    Ok(Strategy::new(Method::Cohomology, route, estimate, run)
        .using(Tool::TraceFormula, options)
        .with_lines(move || lines.clone()))
}
