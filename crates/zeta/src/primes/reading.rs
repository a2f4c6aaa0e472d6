//! A request without a field as equations over Q, so that its text is read once for all primes.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use crate::strategy::{Outcome, Refusal};
use crate::{Field, Problem, Request, Result, Term};

/// The faces that count are those of the reduction at this prime.
const LARGE_PRIME: u64 = (1 << 61) - 1;

pub(super) struct Reading {
    /// That reduction. The others differ only in their fields and their coefficients.
    pub sample: Problem,
    /// For each equation, the coefficient of each monomial.
    equations: Vec<BTreeMap<Vec<i64>, BigRational>>,
    /// A multiple of all their denominators.
    pub denominator: BigInt,
}

impl Reading {
    pub fn new(request: &Request) -> Outcome<Self> {
        let mut request = request.clone();
        request.q = LARGE_PRIME.to_string();
        let sample = request.problem().map_err(|_| Refusal::DoesNotApply)?;
        request.q.clear();
        let read = request.over_rationals().map_err(|_| Refusal::DoesNotApply)?;
        let equations = Vec::from_iter(read.into_iter().map(|f| BTreeMap::from_iter(f.terms)));
        let denominator =
            equations.iter().flat_map(BTreeMap::values).fold(1.into(), |common, c| c.denom().lcm(&common));
        let reading = Reading { sample, equations, denominator };

        let reduced = reading.problem(LARGE_PRIME)?;
        let is_read_so = reading.equations.len() == reading.sample.equations().len()
            && reduced
                .equations()
                .iter()
                .zip(reading.sample.equations())
                .all(|(f, g)| f.terms() == g.terms() && !f.terms().is_empty());
        is_read_so.then_some(reading).ok_or(Refusal::DoesNotApply)
    }

    /// Some terms of the sample or of its Cayley polynomial, over Z.
    pub fn over_z(&self, terms: &[Term]) -> Vec<amortized::Term> {
        let term = |term: &Term| {
            let (own, multipliers) = term.exponent.split_at(self.sample.variables().len());
            let c = &self.equations[multipliers.iter().position(|&e| e == 1).unwrap_or(0)][own];
            (term.exponent.clone(), (c * &self.denominator).to_integer())
        };
        terms.iter().map(term).collect()
    }

    /// The reduction at a prime that divides no numerator and no denominator.
    pub fn problem(&self, p: u64) -> Result<Problem> {
        let field = Field::new(p, 1)?;
        let term = |(exponent, c): (&Vec<i64>, &BigRational)| {
            let inverse = (!c.is_integer()).then(|| field.inverse(&field.integer(c.denom()))).flatten();
            let coefficient =
                inverse.iter().fold(field.integer(c.numer()), |above, inverse| field.mul(&above, inverse));
            Term { exponent: exponent.clone(), coefficient }
        };
        Ok(self.sample.with_terms(&field, self.equations.iter().map(|f| f.iter().rev().map(term).collect()).collect()))
    }
}
