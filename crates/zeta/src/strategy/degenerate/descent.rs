//! A pure polynomial P over F_q from its base change to F_(q^k), which has the k-th powers of its inverse roots.
//!
//! Finitely many integer polynomials have that base change, and all are listed. Counts modulo powers of p, or the base
//! change to another extension, then rule out all but one.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::missing_factor::MissingFactor;
use crate::strategy::choose::{cheapest, otherwise};
use crate::strategy::lift::{self, Residues};
use crate::strategy::{Planned, Refusal, Strategy, applies_if};
use crate::{Error, Factor, Result};

/// The most candidates for one irreducible factor, and for the whole.
const MOST_CANDIDATES: usize = 1 << 14;
/// If the extensions of degree up to this leave P open, no more are tried.
const LARGEST_EXTENSION: usize = 64;

/// What tells candidates apart.
enum Evidence {
    PowerSums(Residues),
    /// The factors over the extension of some degree.
    BaseChange(usize, Vec<Factor>),
}

/// The strategy for P, from that for its base change.
pub(super) fn plan(missing: &MissingFactor, k: usize, model: Strategy<Vec<Factor>>) -> Strategy<Vec<Factor>> {
    let (missing, seconds) = (missing.clone(), model.estimate.seconds);
    let descend = move |factors: Vec<Factor>| {
        let mut candidates = roots(&polynomial(&missing, &factors)?, k)?;
        let mut last = k;
        while candidates.len() > 1 {
            // Another model costs more than the first, so it is looked for only if counts do too.
            let count = cheapest_count(&missing, &candidates);
            let is_costly = !count.as_ref().is_ok_and(|count| count.estimate.seconds <= seconds);
            let model = applies_if(is_costly).and_then(|()| next_model(&missing, &candidates, last));
            match cheapest(&missing.options, [count, model])?.1.run_further(&missing.options)? {
                Evidence::PowerSums(residues) => candidates.retain(|candidate| lift::agrees(candidate, &residues)),
                Evidence::BaseChange(k, factors) => {
                    let power = polynomial(&missing, &factors)?;
                    candidates.retain(|candidate| weil::base_change(candidate, k) == power);
                    last = k;
                }
            }
        }
        let found =
            candidates.pop().ok_or_else(|| Error::SelfCheck("a factor does not descend to the field".into()))?;
        missing.checked(found, k + 1, seconds / 4.0)
    };
    model.then(descend).after(&format!("a nondegenerate model over the extension of degree {k}, and descent"))
}

/// P, from factors whose product is P^(±1).
fn polynomial(missing: &MissingFactor, factors: &[Factor]) -> Result<Vec<BigInt>> {
    let side = |sign: i64| {
        let powers = factors.iter().map(|f| weil::power(&f.polynomial, (sign * f.exponent).max(0) as usize));
        powers.fold(vec![1.into()], |product, power| weil::product(&product, &power))
    };
    let quotient = weil::divide(&side(missing.exponent()), &side(-missing.exponent()));
    quotient
        .filter(|f| f.len() == missing.hodge_slopes.len() + 1)
        .ok_or_else(|| Error::SelfCheck("a model does not have the Betti number of the set".into()))
}

/// Every integer polynomial with this base change. An irreducible factor of it divides R(T^k) for an irreducible factor R
/// of the base change, and its own base change is a power of R.
fn roots(power: &[BigInt], k: usize) -> Result<Vec<Vec<BigInt>>> {
    let too_many =
        || Error::too_large(format!("descent leaves over {MOST_CANDIDATES} candidates"), "try `options.counts_only`");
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
fn cheapest_count(missing: &MissingFactor, candidates: &[Vec<BigInt>]) -> Planned<Evidence> {
    let (p, degree) = (BigInt::from(missing.shape().p), missing.shape().degree);
    let sums = candidates.iter().map(|candidate| weil::power_sums(candidate, degree)).collect_vec();
    let count = |r: usize| {
        let common = sums.iter().fold(BigInt::ZERO, |common, s| common.gcd(&(&s[r - 1] - &sums[0][r - 1])));
        let digits = (!common.is_zero()).then(|| (1..).find(|&digits| !common.is_multiple_of(&p.pow(digits))))??;
        Some(missing.power_sum(r, digits.into()))
    };
    let counts = cheapest(&missing.options, (1..=degree).filter_map(count).take(8));
    let (_, count) = otherwise(counts, || Err(Error::SelfCheck("descent has one candidate twice".into()).into()))?;
    Ok(count.map(Evidence::PowerSums))
}

/// A model over one of the next extensions over which the candidates differ.
fn next_model(missing: &MissingFactor, candidates: &[Vec<BigInt>], last: usize) -> Planned<Evidence> {
    let tells = |&k: &usize| !candidates.iter().map(|candidate| weil::base_change(candidate, k)).all_equal();
    for k in (last + 1..=LARGEST_EXTENSION).filter(tells).take(3) {
        match missing.model(k, f64::INFINITY) {
            Err(Refusal::DoesNotApply | Refusal::PastLimit(_)) => {}
            model => return Ok(model?.map(move |factors| Evidence::BaseChange(k, factors))),
        }
    }
    Err(Refusal::DoesNotApply)
}
