//! Counts for an affine w² = g, by the trace formula for the quadratic character of g. It has one dimension less than
//! the formula for the whole equation.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use trace_formula::QuadraticMeans;

use super::{Planned, Refusal, Strategy, applies_if, progress};
use crate::check::ledger::Tool;
use crate::pieces::strata::strata;
use crate::problem::polynomial::{pairs, select};
use crate::{Estimate, Field, Method, Options, Problem, Space, Term};

/// N_r modulo p^digits\[r − 1\], or exactly where that takes fewer digits.
pub(super) fn counts(problem: &Problem, options: &Options, digits: &[u64]) -> Planned<Vec<BigInt>> {
    let (field, n) = (problem.field().clone(), problem.variables().len().saturating_sub(1));
    applies_if(problem.space() == Space::Affine && !problem.is_system() && n >= 2 && field.characteristic() > 2)?;
    applies_if(options.role.allows(Tool::TraceFormula))?;
    let g = (0..=n).rev().find_map(|w| radicand(problem, w)).ok_or(Refusal::DoesNotApply)?;
    // There are at most 2 Q^n points.
    let enough = |(r, &wanted): (usize, &u64)| match wanted.min((field.degree() * r * n + 1) as u64) {
        0 => 0,
        enough => enough + options.role.further_digits(),
    };
    let digits = Vec::from_iter((1..).zip(digits).map(enough));

    let (mut tori, mut monomials) = (Vec::new(), Vec::new());
    for stratum in strata(Space::Affine, n, &g)? {
        match &select(&g, &stratum.terms)[..] {
            [] => {}
            [term] => monomials.push((stratum.class, mean_of_term(&field, term))),
            terms => tori.push((stratum.class, QuadraticMeans::new(&field, &pairs(terms), &digits)?)),
        }
    }
    let estimate: Estimate = tori.iter().map(|(_, means)| Estimate::from(means.estimate())).sum();
    let line = format!(
        "the quadratic character in dimension {n}: counts modulo up to p^{}",
        digits.iter().max().unwrap_or(&0)
    );
    let progress = progress::over(options, estimate.seconds);
    let run = move || {
        let means: Vec<_> = tori.iter().map(|(_, means)| means.run(&progress)).try_collect()?;
        let count = |(i, &digits): (usize, &u64)| {
            let order = BigInt::from(field.order()).pow(i as u32 + 1);
            let sum: BigInt = tori.iter().zip(&means).map(|((class, _), means)| class.at(&order) * &means[i]).sum();
            let rest: BigInt = monomials.iter().map(|(class, mean)| class.at(&order) * mean.pow(i as u32 + 1)).sum();
            (order.pow(n as u32) + sum + rest).mod_floor(&BigInt::from(field.characteristic()).pow(digits as u32))
        };
        Ok(digits.iter().enumerate().map(count).collect())
    };
    Ok(Strategy::new(Method::Cohomology, "the trace formula on the chain level", estimate, run)
        .using(Tool::TraceFormula, options)
        .with_lines(move || vec![line.clone()]))
}

/// The terms of g up to a square, if this coordinate occurs only as its square, in a term of its own.
fn radicand(problem: &Problem, w: usize) -> Option<Vec<Term>> {
    let (field, (with, without)) =
        (problem.field(), problem.terms().iter().partition::<Vec<_>, _>(|term| term.exponent[w] != 0));
    let [square] = with[..] else { return None };
    let is_square = square.exponent.iter().enumerate().all(|(i, &e)| e == if i == w { 2 } else { 0 });
    let term = |term: &Term| Term {
        exponent: [&term.exponent[..w], &term.exponent[w + 1..]].concat(),
        coefficient: field.neg(&field.mul(&term.coefficient, &square.coefficient)),
    };
    is_square.then(|| without.into_iter().map(term).collect())
}

/// The mean of the quadratic character of one term on the torus over F_q.
fn mean_of_term(field: &Field, term: &Term) -> i64 {
    match field.pow(&term.coefficient, &(BigInt::from(field.order()) / 2)).is_one() {
        _ if term.exponent.iter().any(Integer::is_odd) => 0,
        true => 1,
        false => -1,
    }
}
