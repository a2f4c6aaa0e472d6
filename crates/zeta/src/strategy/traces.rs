//! Counts of a nondegenerate f from the traces on its pieces. The Weil bound fixes a trace with far fewer digits than a factor.

use num_bigint::BigInt;
use num_integer::Integer;
use padic::prime_power;

use super::cohomology::{Shared, of_face};
use super::{Outcome, Planned, Question, applies_if};
use crate::answer::assemble::Found;
use crate::check::ledger::Ledger;
use crate::{Check, Error, Estimate, Factor, Options, Result};

const ROUTE: &str = "the traces of Frobenius on the Dwork cohomology of the faces";
/// To plan a piece takes some microseconds for each unit of its degree, and past this other ways are far cheaper.
pub(crate) const LARGEST_DEGREE: u64 = 5000;

/// A trace has at most the size h p^(e/2).
#[derive(Clone, Copy)]
pub(crate) struct WeilBound {
    pub p: u64,
    /// h.
    pub degree: u64,
    /// e.
    pub exponent: u64,
}

impl WeilBound {
    /// The least N for which p^N is past twice the bound.
    pub fn digits(self) -> u64 {
        (self.exponent + u64::from((4 * u128::from(self.degree.max(1)).pow(2)).ilog(self.p.into()))) / 2 + 1
    }

    /// Whether at least half of all residues modulo p^digits lie past it.
    pub fn is_a_check(self, digits: u64) -> bool {
        digits >= WeilBound { degree: 2 * self.degree, ..self }.digits()
    }

    /// The trace with a residue modulo p^digits.
    pub fn lift(self, residue: &BigInt, digits: u64) -> Result<BigInt> {
        let modulus = prime_power(self.p, digits);
        let half = &modulus / 2u8;
        let trace: BigInt = (residue + &half).mod_floor(&modulus) - half;
        let is_within = trace.pow(2) <= prime_power(self.p, self.exponent) * BigInt::from(self.degree).pow(2);
        is_within.then_some(trace).ok_or_else(|| Error::SelfCheck("a trace of Frobenius is past the Weil bound".into()))
    }

    /// The same, with a note of the check.
    pub fn checked(self, residue: &BigInt, digits: u64, ledger: &Ledger) -> Result<BigInt> {
        ledger.pass(Check::WeilBound, self.is_a_check(digits));
        self.lift(residue, digits)
    }
}

/// The traces of the first powers of Frobenius on a piece, as far as its factors are known.
pub(crate) fn of_factors(factors: &[Factor], count: usize) -> Vec<BigInt> {
    Factor::counts(factors, count, None).into_iter().map(|count| -count).collect()
}

/// The same as [`plan`], but it does not apply to a degenerate f.
pub(super) fn tested(question: &Question) -> Planned<Vec<BigInt>> {
    applies_if(question.options.takes_bare_counts())?;
    let plan = plan(question)?;
    applies_if(question.hypersurface()?.is_nondegenerate_within(plan.estimate.seconds)? == Some(true))?;
    Ok(plan.map(|found| found.counts))
}

pub(super) fn plan(question: &Question) -> Planned<Found> {
    let Question { problem, options, .. } = question;
    applies_if(options.counts_only && options.precision.is_none() && !options.matrices)?;
    let (mut shared, zeros) = (Shared::new(options)?, question.hypersurface()?);
    applies_if(zeros.pieces.list.iter().any(|piece| piece.dimension > 1))?;
    let (field, formula) = (zeros.field.clone(), zeros.count_formula()?);
    applies_if(formula.pieces.iter().all(|&(_, _, degree)| degree <= LARGEST_DEGREE))?;
    // The pieces may be over F_p, where Frobenius of F_q is this power.
    let (k, count) = (problem.field().degree() / field.degree(), options.count());
    shared.settings.last_trace = Some(k * count);
    let (p, a) = (field.characteristic(), problem.field().degree());
    let bound = move |&(_, weight, degree): &(_, usize, u64), r: usize| WeilBound {
        p,
        degree,
        exponent: (a * r * weight) as u64,
    };

    let plan = |(piece, known): (&crate::pieces::Piece, _)| {
        let digits = bound(known, count).digits();
        let heading = zeros.heading(piece);
        let options = Options { precision: Some(digits), ..options.clone() };
        let planned = of_face(&shared, &field, &piece.terms, piece.dimension, heading, &options);
        Ok(planned.map_err(|refusal| zeros.explain_refusal(refusal))?.1.map(move |(factors, _)| (factors, digits)))
    };
    let pieces = zeros.pieces.list.iter().zip(&formula.pieces).map(plan).collect::<Outcome<_>>()?;
    let (options, q) = (options.clone(), BigInt::from(problem.field().order()));
    let bits = (q.bits() as usize * problem.variables().len() * count * k) as f64;
    let assembly = Estimate::of_integers((count * k) as f64, bits);
    Ok(shared.together(ROUTE, move || zeros.require_nondegenerate(), pieces, assembly).then(move |found| {
        let mut traces = vec![Vec::new(); count];
        for ((factors, digits), known) in found.iter().zip(&formula.pieces) {
            let is_exact = factors.iter().all(|factor| factor.exact);
            for (r, trace) in of_factors(factors, k * count).into_iter().skip(k - 1).step_by(k).enumerate() {
                traces[r].push(if is_exact {
                    trace
                } else {
                    bound(known, r + 1).checked(&trace, *digits, &options.ledger)?
                });
            }
        }
        let counts = traces.iter().zip(1..).map(|(traces, r)| formula.count(&q.pow(r), traces)).collect();
        Ok(Found { traces: options.traces.then(|| formula.by_weight(&q, &traces[0])), ..Found::counts(counts) })
    }))
}
