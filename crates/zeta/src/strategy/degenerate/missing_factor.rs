//! A set whose zeta function is known but for one pure polynomial P of known degree.
//!
//! P comes from a nondegenerate model of the set, over its field or an extension; from the set itself if that is smooth;
//! or else from counts.

use std::sync::Arc;

use num_bigint::BigInt;
use weil::Shape;

use super::{descent, griffiths};
use crate::check;
use crate::strategy::choose::{cheaper, first_that_applies, otherwise};
use crate::strategy::lift::{self, Residues};
use crate::strategy::{Outcome, Planned, Question, Refusal, Strategy, counts_by_listing, trace};
use crate::{Error, Factor, Method, Options, Problem};

/// About what one search for a model takes. Counts that take less are not worth a search.
const SEARCH_SECONDS: f64 = 5e-3;

/// For k: the zeta function of a nondegenerate model over the extension of degree k, whose part of this weight is that of
/// the set. It does not apply if the search finds none, and is of no use if it takes more than so many seconds.
pub(super) type Models = Arc<dyn Fn(usize, f64, &Options) -> Planned<Vec<Factor>> + Send + Sync>;

#[derive(Clone)]
pub(super) struct MissingFactor {
    pub problem: Problem,
    /// Z(T) is their product with P for an odd weight, and with 1/P for an even one.
    pub known: Vec<Factor>,
    pub weight: usize,
    /// One for each inverse root of P.
    pub hodge_slopes: Vec<usize>,
    /// Whether the problem is itself a quasi-smooth complete intersection of ample equations in a product of weighted
    /// projective spaces, and P is the polynomial of its vanishing cohomology.
    pub is_vanishing_cohomology: bool,
    pub models: Models,
    /// The seconds of another way to the whole set, if one is at hand.
    pub rival: f64,
    pub options: Options,
}

impl MissingFactor {
    /// The cheapest way to the factor P^(±1).
    pub fn plan(self) -> Planned<Vec<Factor>> {
        let options = &self.options;
        if self.hodge_slopes.is_empty() {
            return Ok(Strategy::known(Vec::new(), options));
        }
        match options.method {
            // Listing points gains nothing by a model.
            Method::Enumerate => self.by_counts(),
            // Where the options name a route to Frobenius, counts are the last resort.
            _ if !trace::is_allowed(options) => {
                let rival = griffiths::plan(&self);
                otherwise(self.or_by_model(rival), || self.by_counts())
            }
            _ => self.or_by_model(cheaper(options, self.by_counts(), || griffiths::plan(&self))),
        }
    }

    /// The whole zeta function, if the known factors are themselves work that is to be done. They must be exact.
    pub fn plan_after(self, known: Strategy<Vec<Factor>>) -> Planned<Vec<Factor>> {
        // The cost does not depend on them.
        let Strategy { method, route, estimate, lines, .. } = self.clone().plan()?;
        let foreseen = Strategy { method, route, estimate, lines, run: Box::new(|| Ok(())) };
        Ok(known.with(foreseen).then(move |(known, ())| {
            let options = self.options.clone();
            let missing = Self { known: known.clone(), ..self }.plan()?.run_within(&options)?;
            Ok([known, missing].concat())
        }))
    }

    /// The cheaper of a way that needs no model, and a model.
    fn or_by_model(&self, rival: Planned<Vec<Factor>>) -> Planned<Vec<Factor>> {
        // A model reaches further than the other ways, so if all are refused it is its limit that is reported.
        if let Err(Refusal::PastLimit(_)) = rival {
            return otherwise(self.by_model(f64::INFINITY), || rival);
        }
        let cost = rival.iter().map(|plan| plan.estimate).find(|&cost| !self.options.exceeds_memory(cost));
        cheaper(&self.options, rival, || self.by_model(cost.map_or(f64::INFINITY, |cost| cost.seconds)))
    }

    /// The first model that is found by searches which take less than so many seconds. The extensions are those that
    /// split a few conjugate points, and then until the field is so large that nearly all coordinates are general.
    fn by_model(&self, seconds: f64) -> Planned<Vec<Factor>> {
        let seconds = seconds.min(self.rival);
        let bits = self.problem.field().order().bits() as usize - 1;
        let is_worth = |&k: &usize| (k <= 3 || bits * (k - 1) < 10) && seconds > SEARCH_SECONDS * (k * k) as f64;
        let over = |k| match k {
            1 => Ok(self.model(k, seconds)?.after("a nondegenerate model")),
            _ => Ok(descent::plan(self, k, self.model(k, seconds)?)),
        };
        first_that_applies((1..).take_while(is_worth).map(over))
    }

    /// The factor P^(±1) over the extension of degree k, by a model there. For k > 1 it is exact.
    pub fn model(&self, k: usize, seconds: f64) -> Planned<Vec<Factor>> {
        let options = Options { precision: self.options.precision.filter(|_| k == 1), ..self.options.clone() };
        let (whole, weight) = ((self.models)(k, seconds, &options)?, self.weight);
        let known = Vec::from_iter(self.known.iter().map(|factor| factor.clone().base_change(k).inverse()));
        Ok(whole.map(move |factors| factors.into_iter().chain(known).filter(|f| f.weight == weight).collect()))
    }

    /// Half as many counts as the degree fix P, but for the sign of the functional equation at an even weight.
    fn by_counts(&self) -> Planned<Vec<Factor>> {
        let (missing, shape) = (self.clone(), self.shape());
        let first = self.power_sums(self.first_digits())?;
        let (route, seconds) = (format!("{}, and the functional equation", first.route), first.estimate.seconds);
        Ok(Strategy { route, ..first }.then(move |mut residues| {
            loop {
                match lift::from_residues(shape, &residues)? {
                    Some(polynomial) => {
                        check::note_lifted(&missing.options.ledger, shape, &missing.hodge_slopes);
                        return missing.checked(polynomial, residues.len() + 1, seconds / 4.0);
                    }
                    None => {
                        let next = lift::count_of_whole(shape, &residues) + 1;
                        let further = missing.power_sums(lift::digits(shape, next));
                        if let Some(other) = missing.in_place_of(&further) {
                            missing.options.ledger.note_detour(&other.route);
                            return other.run_further(&missing.options);
                        }
                        residues = further?.run_further(&missing.options)?;
                    }
                }
            }
        }))
    }

    /// The digits of the counts that are planned. The coefficient after the middle one only tells the sign, and nearly
    /// always does so by its first digit above the Hodge polygon.
    fn first_digits(&self) -> Vec<u64> {
        let shape = self.shape();
        let (r, has_sign) = (shape.degree / 2 + 1, shape.weight.is_multiple_of(2));
        let mut digits = lift::digits(shape, r - usize::from(!has_sign));
        if let ([.., middle, last], true) = (&mut digits[..], has_sign) {
            let height = shape.extension_degree * self.hodge_slopes[..r].iter().sum::<usize>();
            *last = (*last).min((*middle).max(height as u64 + 1 + u64::from((r as u64).ilog(shape.p))));
        }
        digits
    }

    /// A way by cohomology that is cheaper than counts which the plan did not foresee. Each costs many times as much as the last.
    fn in_place_of(&self, counts: &Planned<Residues>) -> Option<Strategy<Vec<Factor>>> {
        let fitting = counts.as_ref().ok().filter(|counts| !self.options.exceeds_memory(counts.estimate));
        let seconds = fitting.map_or(f64::INFINITY, |counts| counts.estimate.seconds);
        let is_cheaper =
            |other: &Strategy<_>| other.estimate.seconds < seconds && self.options.within_limits(other.estimate);
        let by_model = || self.by_model(seconds).ok().filter(is_cheaper);
        (self.options.method != Method::Enumerate)
            .then(|| griffiths::plan(self).ok().filter(is_cheaper).or_else(by_model))?
    }

    pub fn shape(&self) -> Shape {
        lift::shape(self.problem.field(), self.weight, self.hodge_slopes.len())
    }

    pub fn exponent(&self) -> i64 {
        if self.weight % 2 == 1 { 1 } else { -1 }
    }

    /// The power sums s_r of P modulo p^digits\[r − 1\], from the counts N_r: by listing or by the trace formula.
    fn power_sums(&self, digits: Vec<u64>) -> Planned<Residues> {
        let options = Options { counts: digits.len(), counts_only: true, precision: None, ..self.options.clone() };
        let listed = counts_by_listing::plan(&Question::new(&self.problem, &options));
        let counts = match options.method {
            Method::Enumerate => listed?,
            // The formula reaches further than listing, so if both are refused it is its limit that is reported.
            _ => cheaper(&options, listed.or(Err(Refusal::DoesNotApply)), || {
                trace::counts(&self.problem, &options, &digits)
            })?,
        };
        // Points that are listed give all the digits that there are.
        let digits = match counts.method {
            Method::Enumerate => {
                lift::digits(self.shape(), digits.len()).into_iter().zip(digits).map(|(x, y)| x.max(y)).collect()
            }
            _ => digits,
        };
        let (p, known, sign) = (BigInt::from(self.shape().p), self.known.clone(), self.exponent());
        Ok(counts.map(move |counts| {
            let sums =
                Factor::counts(&known, counts.len(), None).into_iter().zip(counts).map(|(known, n)| (known - n) * sign);
            sums.zip(digits.iter().map(|&digits| p.pow(digits as u32))).collect()
        }))
    }

    /// The one power sum s_r, modulo p^digits.
    pub fn power_sum(&self, r: usize, digits: u64) -> Planned<Residues> {
        self.power_sums((1..=r).map(|i| if i == r { digits } else { 0 }).collect())
    }

    /// P as a factor, once it has passed the checks: its roots, its Newton polygon, and N_r modulo p for an r that did
    /// not go into it, unless that would take more than so many seconds.
    pub fn checked(&self, polynomial: Vec<BigInt>, r: usize, seconds: f64) -> Outcome<Vec<Factor>> {
        check::lifted(self.shape(), &polynomial, &self.hodge_slopes)?;
        let spare = match self.power_sum(r, 1) {
            Ok(count) if count.estimate.seconds <= seconds && self.options.within_limits(count.estimate) => {
                (count.run)()?
            }
            _ => Residues::new(),
        };
        if !lift::agrees(&polynomial, &spare) {
            return Err(Error::SelfCheck("a factor gives a wrong count".into()).into());
        }
        Ok(vec![Factor::new(polynomial, self.exponent(), self.weight, Some(self.hodge_slopes.clone()))])
    }
}
