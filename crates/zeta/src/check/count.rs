//! The check against points that are counted in another way than the answer was found.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;

use super::ledger::Tool;
use crate::answer::assemble::Found;
use crate::answer::ring::reduce;
use crate::strategy::{Outcome, Planned, Question, Refusal, counts_by_listing, summation, trace};
use crate::{Error, Factor, Method, Options, Problem, Progress, Result};

/// The trace formula tabulates factorials up to p, at no less than this for each. So a large p needs no plan.
const SECONDS_PER_FACTORIAL: f64 = 1e-8;

/// A set whose points can be counted. They are those of the answer, and those of some known factors.
pub(crate) struct Witness {
    pub problem: Problem,
    pub surplus: Vec<Factor>,
}

/// How much to count.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// N_1, …, N_counts, or as many of them as the time allows.
    pub counts: usize,
    pub seconds: f64,
}

/// Holds what was found against a count, if one is within the budget, and tells whether it was.
pub(super) fn against_a_count(
    problem: &Problem,
    options: &Options,
    found: &Found,
    used: &BTreeSet<Tool>,
    budget: Budget,
) -> Result<bool> {
    // The work that the caller's progress measures is done by now, so a count only asks whether to go on.
    let at_the_end = |progress: Arc<dyn Progress>| Arc::new(move |_| -> ControlFlow<()> { progress.report(1.0) }) as _;
    let counting = Options {
        counts_only: true,
        traces: false,
        method: Method::Auto,
        route: Default::default(),
        matrices: false,
        precision: None,
        max_seconds: Some(budget.seconds),
        progress: options.progress.clone().map(at_the_end),
        ledger: Arc::default(),
        ..options.clone()
    };
    let modulus = options.modulus(problem.field());
    let agrees = match &found.sum {
        Some(_) => sum_agrees(problem, &counting, found, used, budget, modulus.as_ref()),
        None => counts_agree(problem, &counting, found, used, budget, modulus),
    };
    match agrees {
        Ok(true) => Ok(true),
        Ok(false) => Err(Error::SelfCheck("it disagrees with the points that were counted in another way".into())),
        Err(Refusal::Failed(error)) => Err(error),
        Err(_) => Ok(false),
    }
}

/// Listing gives the counts exactly, and the trace formula gives them modulo p.
fn counts_agree(
    problem: &Problem,
    options: &Options,
    found: &Found,
    used: &BTreeSet<Tool>,
    budget: Budget,
    modulus: Option<BigInt>,
) -> Outcome<bool> {
    let (problem, surplus) = found.witness.as_ref().map_or((problem, &[][..]), |set| (&set.problem, &set.surplus));
    let p = problem.field().characteristic();
    let by = |tool: Tool, counts: usize| -> Planned<Vec<BigInt>> {
        match tool {
            // With fewer than two terms there is nothing to count, and the answer has used the same strata.
            _ if used.contains(&tool) || problem.equations().iter().all(|f| f.terms().len() < 2) => {
                Err(Refusal::DoesNotApply)
            }
            Tool::Listing => counts_by_listing::plan(&Question::new(problem, &Options { counts, ..options.clone() })),
            _ if p as f64 * SECONDS_PER_FACTORIAL > budget.seconds => Err(Refusal::DoesNotApply),
            _ => trace::counts_without_factoring(problem, options, &vec![1; counts]),
        }
    };
    let tools = [(Tool::Listing, modulus), (Tool::TraceFormula, Some(p.into()))];
    for counts in (1..=budget.counts.min(found.counts.len())).rev() {
        for (tool, modulus) in tools.iter().filter(|(_, modulus)| can_be_seen(found, problem, modulus.as_ref())) {
            let counted = match by(*tool, counts).and_then(|plan| plan.run_within(options)) {
                Err(Refusal::DoesNotApply | Refusal::PastLimit(_) | Refusal::Unsupported(_)) => continue,
                counted => counted?,
            };
            let expected = found.counts.iter().zip(Factor::counts(surplus, counts, None)).map(|(own, more)| own + more);
            let is_zero = |x: BigInt| modulus.as_ref().map_or(x == BigInt::ZERO, |modulus| x.is_multiple_of(modulus));
            return Ok(expected.zip(counted).all(|(expected, counted)| is_zero(expected - counted)));
        }
    }
    Err(Refusal::DoesNotApply)
}

/// Whether an error in some factor could show in N_1 modulo this modulus. Its trace is divisible by q to its least Hodge
/// slope, whatever was computed. The factors 1 − q^j T of the face lattice count only if there are no others.
fn can_be_seen(found: &Found, problem: &Problem, modulus: Option<&BigInt>) -> bool {
    let (Some(factors), Some(modulus)) = (&found.factors, modulus) else { return true };
    let q = BigInt::from(problem.field().order());
    let is_computed = |factor: &&Factor| factor.degree() > 1 || factor.weight % 2 == 1;
    let is_seen = |factor: &Factor| match factor.hodge_slopes.as_deref() {
        Some([least, ..]) => !q.pow(*least as u32).is_multiple_of(modulus),
        _ => factor.polynomial.get(1).is_some_and(|trace| !trace.is_multiple_of(modulus)),
    };
    match factors.iter().any(|factor| is_computed(&factor)) {
        true => factors.iter().filter(is_computed).any(is_seen),
        false => factors.iter().any(is_seen),
    }
}

/// S_1, S_2, … by direct summation, in a ring that holds that of the answer.
fn sum_agrees(
    problem: &Problem,
    options: &Options,
    found: &Found,
    used: &BTreeSet<Tool>,
    budget: Budget,
    modulus: Option<&BigInt>,
) -> Outcome<bool> {
    let has_terms = !problem.terms().is_empty() || problem.denominator().is_some();
    let own = found.sum.as_ref().filter(|_| !used.contains(&Tool::Listing) && has_terms);
    let own = own.ok_or(Refusal::DoesNotApply)?;
    let plan = |counts| summation::plan(&Question::new(problem, &Options { counts, ..options.clone() }));
    let is_cheap = |&counts: &usize| plan(counts).is_ok_and(|plan| options.within_limits(plan.estimate));
    let counts = (2..=budget.counts.min(own.values.len())).rfind(is_cheap).unwrap_or(1);
    let direct = plan(counts)?.run_within(options)?;
    let stride = direct.ring.order() / own.ring.order();
    let first = own.values[..counts].iter().map(|value| direct.ring.substitute(value, stride, 0)).collect();
    let (first, direct) = (reduce(first, modulus), reduce(direct.values, modulus));
    // A sum may be divisible by the modulus whatever was computed, as when a coordinate is absent.
    if modulus.is_some() && first == direct && first.iter().flatten().all(|c| *c == BigInt::ZERO) {
        return Err(Refusal::DoesNotApply);
    }
    Ok(first == direct)
}
