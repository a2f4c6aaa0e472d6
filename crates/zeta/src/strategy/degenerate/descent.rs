//! A pure polynomial P over F_q from its base change to F_(q^k), which has the k-th powers of its inverse roots.
//!
//! Finitely many integer polynomials have that base change, and all are listed. Counts modulo powers of p, or the base
//! change to another extension, then rule out all but one.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::pure::{Counter, Pure};
use super::task::Task;
use crate::{Error, Factor, Result};

/// The most candidates for one irreducible factor, and for the whole.
const MOST_CANDIDATES: usize = 1 << 14;
/// If the extensions of degree up to this leave P open, no more are tried.
const LARGEST_EXTENSION: usize = 64;

/// The task for P, from that for its base change.
pub(super) fn plan(pure: &Pure, k: usize, model: Task) -> Task {
    let (pure, seconds) = (pure.clone(), model.estimate.seconds);
    let descend = move |factors: Vec<Factor>| {
        let mut candidates = roots(&polynomial(&pure, &factors)?, k)?;
        let mut last = k;
        while candidates.len() > 1 {
            // Another model costs more than the first, so it is looked for only if counts do too.
            let counter = cheapest_count(&pure, &candidates);
            let counting = counter.as_ref().map_or(f64::INFINITY, |counter| counter.strategy.estimate().seconds);
            let model = if counting > seconds { next_model(&pure, &candidates, last)? } else { None };
            match model.filter(|(_, task)| task.estimate.seconds < counting) {
                Some((k, task)) => {
                    pure.options.check_limits(task.estimate, "try --counts-only, or --precision 1")?;
                    let power = polynomial(&pure, &(task.run)()?)?;
                    candidates.retain(|candidate| weil::base_change(candidate, k) == power);
                    last = k;
                }
                None => {
                    let sums = pure.power_sums(&counter?)?;
                    candidates.retain(|candidate| Pure::agrees(candidate, &sums));
                }
            }
        }
        let found =
            candidates.pop().ok_or_else(|| Error::SelfCheck("a factor does not descend to the field".into()))?;
        pure.checked(found, k + 1, seconds / 4.0)
    };
    model.map(descend).after(&format!("a nondegenerate model over the extension of degree {k}, and descent"))
}

/// P, from factors whose product is P^(±1).
fn polynomial(pure: &Pure, factors: &[Factor]) -> Result<Vec<BigInt>> {
    let side = |sign: i64| {
        let powers = factors.iter().map(|f| weil::power(&f.polynomial, (sign * f.exponent).max(0) as usize));
        powers.fold(vec![1.into()], |product, power| weil::product(&product, &power))
    };
    let quotient = weil::divide(&side(pure.exponent()), &side(-pure.exponent()));
    quotient
        .filter(|f| f.len() == pure.hodge_slopes.len() + 1)
        .ok_or_else(|| Error::SelfCheck("a model does not have the Betti number of the set".into()))
}

/// Every integer polynomial with this base change. An irreducible factor of it divides R(T^k) for an irreducible factor R
/// of the base change, and its own base change is a power of R.
fn roots(power: &[BigInt], k: usize) -> Result<Vec<Vec<BigInt>>> {
    let too_many =
        || Error::too_large(format!("descent leaves over {MOST_CANDIDATES} candidates"), "try --counts-only");
    let mut candidates = vec![vec![BigInt::from(1)]];
    for (factor, multiplicity) in weil::factor(power) {
        let degree = (factor.len() - 1) * multiplicity;
        let mut products = vec![vec![BigInt::from(1)]];
        for (root, _) in weil::factor(&weil::inflate(&factor, k)) {
            let multiples = |f| std::iter::successors(Some(f), |f: &Vec<_>| Some(weil::product(f, &root)));
            products = products.into_iter().flat_map(|f| multiples(f).take_while(|f| f.len() <= degree + 1)).collect();
            if products.len() > 16 * MOST_CANDIDATES {
                return Err(too_many());
            }
        }
        products.retain(|f| f.len() == degree + 1);
        if products.len() * candidates.len() > MOST_CANDIDATES {
            return Err(too_many());
        }
        candidates = candidates.iter().cartesian_product(&products).map(|(f, g)| weil::product(f, g)).collect();
    }
    Ok(candidates)
}

/// The cheapest count on which the candidates disagree. Distinct ones do so for some r up to their degree.
fn cheapest_count(pure: &Pure, candidates: &[Vec<BigInt>]) -> Result<Counter> {
    let (p, degree) = (BigInt::from(pure.shape().p), pure.shape().degree);
    let sums = candidates.iter().map(|candidate| weil::power_sums(candidate, degree)).collect_vec();
    let counter = |r: usize| {
        let common = sums.iter().fold(BigInt::ZERO, |common, s| common.gcd(&(&s[r - 1] - &sums[0][r - 1])));
        let digits = (!common.is_zero()).then(|| (1..).find(|&digits| !common.is_multiple_of(&p.pow(digits))))??;
        Some(pure.counter_at(r, digits.into()))
    };
    let seconds = |counter: &Result<Counter>| counter.as_ref().map_or(f64::INFINITY, |c| c.strategy.estimate().seconds);
    let cheapest = (1..=degree).filter_map(counter).take(8).min_by(|x, y| seconds(x).total_cmp(&seconds(y)));
    cheapest.unwrap_or_else(|| Err(Error::SelfCheck("descent has one candidate twice".into())))
}

/// A model over one of the next extensions over which the candidates differ.
fn next_model(pure: &Pure, candidates: &[Vec<BigInt>], last: usize) -> Result<Option<(usize, Task)>> {
    let tells = |&k: &usize| !candidates.iter().map(|candidate| weil::base_change(candidate, k)).all_equal();
    for k in (last + 1..=LARGEST_EXTENSION).filter(tells).take(3) {
        match pure.model(k) {
            Ok(Some(task)) => return Ok(Some((k, task))),
            Ok(None) | Err(Error::TooLarge { .. }) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}
