//! The work that a stretch of primes shares, and the answer at each of them.

use std::sync::Arc;

use num_bigint::BigInt;

use super::Reductions;
use super::piece::{Piece, Wanted, Way};
use crate::answer::assemble::Found;
use crate::check::{self, ledger::Ledger, ledger::Tool};
use crate::limits::timeout::Deadline;
use crate::strategy::degenerate::curve::projective_line;
use crate::strategy::{Outcome, Refusal, progress, traces};
use crate::{Answer, Check, Error, ErrorKind, Estimate, Factor, Field, Method, Options, Result};

/// Where the driver works prime by prime, a count costs more than a quick piece does. So one prime in about so many gets
/// one, and any that has taken so many seconds.
const COUNTED: u64 = 131;
const WORTH_A_COUNT: f64 = 0.05;

/// The forests of a plan for some of its primes.
pub struct Forests {
    plan: Arc<Reductions>,
    /// For each piece.
    forests: Vec<amortized::Forests>,
    /// The stretches so far.
    stretches: usize,
    /// Once a sample has disagreed, nothing more of these forests is given out.
    fault: Option<Error>,
}

/// What the forests gave for some primes.
pub struct Stretch {
    plan: Arc<Reductions>,
    primes: Vec<u64>,
    /// For each piece.
    values: Vec<Values>,
}

/// For each prime.
enum Values {
    None,
    Polynomials(Vec<Option<Vec<i64>>>),
    Residues(Vec<Option<BigInt>>),
}

/// As much of an answer as a row of a table shows, if it is N_1 alone.
#[non_exhaustive]
pub struct Count {
    /// N_1.
    pub count: BigInt,
    /// As in an [`Answer`].
    pub genus: Option<usize>,
    /// The same.
    pub method: Method,
    /// The same.
    pub checks: Vec<Check>,
}

/// What is known of a piece at one prime.
#[derive(Default)]
struct Known {
    trace: BigInt,
    factors: Vec<Factor>,
}

impl Forests {
    /// For some ascending primes that the plan [takes](Reductions::takes). They have done little work yet.
    pub fn new(plan: Arc<Reductions>, primes: &[u64]) -> Self {
        let plant = |piece: &Piece| match &piece.way {
            Way::ByPrime => Default::default(),
            Way::Curve(curves) => curves.plant(primes),
            Way::Interior(traces, _) => traces.plant(primes),
        };
        Forests { forests: plan.pieces.iter().map(plant).collect(), plan, stretches: 0, fault: None }
    }

    /// Does the shared work for some of those primes, on rayon's current pool. Now and then one of them is also answered by
    /// itself, and the two must agree.
    pub fn stretch(&mut self, primes: &[u64]) -> Result<Stretch> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let go_on = || progress::go_on(&self.plan.options).is_ok();
        let values = |(piece, forests): (&Piece, &mut amortized::Forests)| {
            Result::Ok(match &piece.way {
                Way::ByPrime => Values::None,
                Way::Curve(curves) => Values::Polynomials(curves.polynomials(forests, primes, &go_on)?),
                Way::Interior(traces, _) => Values::Residues(traces.values(forests, primes, &go_on)?),
            })
        };
        let values = self.plan.pieces.iter().zip(&mut self.forests).map(values).collect::<Result<Vec<_>>>()?;
        let is_shared = values.iter().any(|values| !matches!(values, Values::None));
        let stretch = Stretch { plan: self.plan.clone(), primes: primes.to_vec(), values };
        if is_shared && self.stretches.is_multiple_of(self.plan.sizes.sampled) {
            stretch.sample().inspect_err(|fault| self.fault = Some(fault.clone()))?;
        }
        self.stretches += 1;
        Ok(stretch)
    }
}

impl Stretch {
    /// Holds the last prime that has an answer against its single command, unless that is past a limit.
    fn sample(&self) -> Result<()> {
        let options = &self.plan.options;
        let Some(own) = self.primes.iter().rev().take(8).find_map(|&p| self.answer(p, options)) else { return Ok(()) };
        match own.and_then(|own| Ok((crate::solve(&own.problem, options)?, own))) {
            Ok((x, y))
                if (&x.counts, &x.function, x.genus, &x.traces) == (&y.counts, &y.function, y.genus, &y.traces) =>
            {
                Ok(())
            }
            Ok((x, _)) => Err(Error::SelfCheck(format!(
                "the prime {} has another answer by itself",
                x.problem.field().characteristic()
            ))),
            Err(error) if error.kind() == ErrorKind::Limit => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// The answer at one of its primes, under the options that it was planned for. It is `None` if that must be found by
    /// itself.
    pub fn answer(&self, p: u64, options: &Options) -> Option<Result<Answer>> {
        let ledger = Arc::new(Ledger::new(options.inspector.clone()));
        let Options { counts_only, traces, .. } = self.plan.options;
        let mut options = Options { ledger, spent: Arc::default(), counts_only, traces, ..options.clone() };
        let deadline = Deadline::attach(&mut options);
        match self.checked(p, &options) {
            Ok(answer) => Some(Ok(answer)),
            Err(Refusal::Failed(error)) => Some(Err(deadline.explain(error))),
            Err(_) => None,
        }
    }

    /// The same, far sooner, if the answer is N_1 alone and no piece needs the field.
    pub fn count(&self, p: u64) -> Option<Count> {
        let Reductions { pieces, options, formula, method, reading, .. } = &*self.plan;
        let is_plain = options.inspector.is_none() && reading.sample.polynomial().warnings().is_empty();
        (is_plain && options.counts_only && options.count() == 1).then_some(())?;
        let mut checks = Vec::new();
        let known = self.known(p, &mut |check| checks.push(check), &mut |_| Err(Refusal::DoesNotApply)).ok()?;
        checks.sort_unstable();
        checks.dedup();
        let count = formula.0.count(&p.into(), self.of_formula(pieces, &known).map(|own| &own.trace));
        Some(Count { count, genus: self.genus(), method: *method, checks })
    }

    fn genus(&self) -> Option<usize> {
        self.plan.reading.sample.is_smooth_model().then(|| self.plan.formula.0.pieces[0].2 as usize / 2)
    }

    /// Each piece of the formula. Those of degree 0 were left out of the plan.
    fn of_formula<'a>(&'a self, pieces: &'a [Piece], known: &'a [Known]) -> impl Iterator<Item = &'a Known> {
        self.plan.formula.1.iter().map(move |&face| on_face(pieces, known, face))
    }

    /// Each piece of the plan, with the checks that it has passed.
    fn known(
        &self,
        p: u64,
        passed: &mut dyn FnMut(Check),
        by_prime: &mut dyn FnMut(&Piece) -> Outcome<Vec<Factor>>,
    ) -> Outcome<Vec<Known>> {
        let (place, mut all) = (self.primes.binary_search(&p).map_err(|_| Refusal::DoesNotApply)?, Vec::new());
        for (piece, values) in self.plan.pieces.iter().zip(&self.values) {
            let (weight, is_whole) = (piece.dimension - 1, piece.wanted == Wanted::Factors);
            let factor = |polynomial| Vec::from([Factor::new(polynomial, 1, weight, Some(piece.hodge_slopes.clone()))]);
            let mut lifted = |residue: BigInt| {
                if matches!(piece.wanted, Wanted::Residue(_)) {
                    return Ok(residue);
                }
                piece.bound(p).is_a_check(piece.digits).then(|| passed(Check::WeilBound));
                piece.bound(p).lift(&residue, piece.digits)
            };
            let own = match (&piece.way, values) {
                (Way::Interior(_, relation), Values::Residues(residues)) => {
                    let below = |face| &on_face(&self.plan.pieces, &all, face).trace;
                    let trace = lifted(relation.trace(
                        &p.into(),
                        residues[place].as_ref().ok_or(Refusal::DoesNotApply)?,
                        below,
                    ))?;
                    let polynomial =
                        || [1.into(), -&trace, padic::prime_power(p, weight as u64)][..=piece.degree as usize].to_vec();
                    Known { factors: if is_whole { factor(polynomial()) } else { Vec::new() }, trace }
                }
                (_, Values::Polynomials(polynomials)) => {
                    let polynomial = polynomials[place].as_ref().ok_or(Refusal::DoesNotApply)?;
                    passed(Check::GroupOrder);
                    let factors =
                        if is_whole { factor(polynomial.iter().map(|&c| c.into()).collect()) } else { Vec::new() };
                    Known { trace: (-polynomial[1]).into(), factors }
                }
                _ => {
                    let factors = by_prime(piece)?;
                    let trace = traces::of_factors(&factors, 1).remove(0);
                    Known {
                        trace: if factors.iter().all(|factor| factor.exact) { trace } else { lifted(trace)? },
                        factors,
                    }
                }
            };
            all.push(own);
        }
        Ok(all)
    }

    fn checked(&self, p: u64, options: &Options) -> Outcome<Answer> {
        let Reductions { pieces, formula, zeros, method, route, reading, .. } = &*self.plan;
        let problem = reading.problem(p)?;
        let (field, q): (&Field, _) = (problem.field(), BigInt::from(p));
        let (mut method, mut cost) = (*method, None::<Estimate>);
        let known = self.known(p, &mut |check| options.ledger.pass(check, true), &mut |piece| {
            let plan = piece.by_prime(field, options)?;
            method = if plan.method == Method::Enumerate { plan.method } else { method };
            cost = (piece.dimension > 1).then(|| cost.unwrap_or_default() + plan.estimate).or(cost);
            plan.run_within(options)
        })?;
        let own = Vec::from_iter(self.of_formula(pieces, &known));
        let (traces, factors) = (own.iter().map(|own| &own.trace), own.iter().map(|own| own.factors.clone()));
        let mut found = match (options.counts_only && options.count() == 1, problem.is_smooth_model()) {
            (true, _) => {
                let by_weight = options.traces.then(|| formula.0.by_weight(&q, traces.clone()));
                Found { traces: by_weight, ..Found::counts(vec![formula.0.count(&q, traces)]) }
            }
            (false, true) => Found::factors(projective_line(field)?.into_iter().chain(factors.flatten()).collect()),
            (false, false) => Found::factors(zeros.factors_over(field, factors)?),
        };
        found.genus = self.genus();
        if pieces.iter().any(|piece| matches!(piece.way, Way::Interior(..))) {
            options.ledger.note(Tool::TraceFormula);
        }
        let is_counted =
            found.genus.is_none() && cost.is_some_and(|cost| cost.seconds > WORTH_A_COUNT || p % COUNTED == 1);
        let answer = found.assemble(problem, options, method, route.clone())?;
        Ok(check::answer(answer, &found, options, cost.unwrap_or_default(), is_counted)?)
    }
}

/// What is known of the piece of a face, which is 0 if the plan does not have it.
fn on_face<'a>(pieces: &[Piece], known: &'a [Known], face: usize) -> &'a Known {
    static NOTHING: Known = Known { trace: BigInt::ZERO, factors: Vec::new() };
    pieces.binary_search_by_key(&face, |piece| piece.face).map_or(&NOTHING, |i| &known[i])
}
