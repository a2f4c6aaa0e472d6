//! One polynomial over Q at all primes of a range. Its reductions share their strata, their faces and one test of
//! nondegeneracy, and a piece may have remainder forests.
//!
//! The plan depends on the range alone, so that a run which resumes gives the records that a whole one would.

mod piece;
mod reading;
mod stretch;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use amortized::{Cost, Primes};
use flint_safe::Integer;
use itertools::Itertools;

use crate::pieces::{CountFormula, Hypersurface, Tate};
use crate::strategy::cohomology::BY_COHOMOLOGY;
use crate::strategy::degenerate::smooth_model;
use crate::strategy::estimate::JOB_SECONDS;
use crate::strategy::{Outcome, Refusal, applies_if, traces};
use crate::{Error, Estimate, Method, Options, Plan, Request, Result, Route};
use piece::{LEAST_PRIME, Piece, Wanted, Way};
use reading::Reading;
pub use stretch::{Count, Forests, Stretch};

/// Fewer primes are not worth a plan.
const FEWEST_PRIMES: f64 = 100.0;
/// One forest takes no more primes, and no more memory unless the limit is lower.
const MOST_PRIMES: f64 = 4e6;
const MOST_BYTES: f64 = 1.5e9;
/// What a prime costs besides its pieces: with a whole answer, and with only a row that shows its count.
const PRIME_SECONDS: f64 = 5e-5;
const ROW_SECONDS: f64 = 3e-6;
/// The test of nondegeneracy may take this share of the time that the primes would take one by one.
const TESTING_SHARE: f64 = 0.15;
/// The sample that is answered one by one may add this share to the work.
const SAMPLING_SHARE: f64 = 0.02;
/// A stretch of primes should take about so long, since its records come all at once.
const STRETCH_SECONDS: f64 = 1.0;
const LONGEST_STRETCH: f64 = 4096.0;

/// A plan for the reductions of one request at the primes of a range.
pub struct Reductions {
    reading: Reading,
    zeros: Hypersurface,
    /// From the smaller faces to the larger.
    pieces: Vec<Piece>,
    /// That of the answer, with the face of each of its pieces.
    formula: (CountFormula, Vec<usize>),
    /// The primes that divide it go one at a time, and so do those below the least.
    bad: Integer,
    least_prime: u64,
    method: Method,
    route: String,
    sizes: Sizes,
    options: Options,
}

/// How the work is cut up.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Sizes {
    /// The most primes in one set of forests, and what the shared work costs for so many.
    pub forest: usize,
    /// See above.
    pub estimate: Estimate,
    /// The primes whose shared work is done at a time.
    pub stretch: usize,
    /// One in so many stretches has a prime that is also answered by itself.
    pub sampled: usize,
    /// Whether a set of forests has to retrace the steps of all smaller primes.
    pub has_forests: bool,
}

impl From<amortized::Error> for Error {
    fn from(error: amortized::Error) -> Self {
        match error {
            amortized::Error::Cancelled => Error::Cancelled,
            error => Error::too_large(error.to_string(), crate::error::ASK_FOR_LESS),
        }
    }
}

/// The most primes that fit in memory together, and the cost of all in sets of so many. The limit on time holds for the share
/// of each prime, and the timeout for the wait until the first ones come.
fn forests(cost: impl Fn(Primes) -> Cost, primes: Primes, options: &Options) -> Option<(f64, Cost)> {
    options.timeout.is_none_or(|limit| cost(Primes { count: FEWEST_PRIMES, ..primes }).seconds < limit).then_some(())?;
    let most_bytes = options.max_bytes.map_or(MOST_BYTES, |bytes| MOST_BYTES.min(bytes - 3.0 * Estimate::FLOOR.bytes));
    let counts = std::iter::successors(Some(primes.count.min(MOST_PRIMES)), |count| Some(count / 2.0));
    counts.take_while(|&count| count >= FEWEST_PRIMES).find_map(|count| {
        let Cost { seconds, bytes } = cost(Primes { count, ..primes });
        let is_in_time = options.max_seconds.is_none_or(|limit| seconds / count < limit);
        (bytes <= most_bytes && is_in_time).then_some((count, Cost { seconds: seconds * primes.count / count, bytes }))
    })
}

impl Reductions {
    /// The plan, if that is cheaper than to answer the primes one by one. The field of the request does not count.
    pub fn new(request: &Request, range: RangeInclusive<u64>, options: &Options) -> Result<Option<Self>> {
        match Self::plan(request, range, &request.options(options)) {
            Err(Refusal::Failed(error @ (Error::SelfCheck(_) | Error::Cancelled))) => Err(error),
            planned => Ok(planned.ok()),
        }
    }

    fn plan(request: &Request, range: RangeInclusive<u64>, options: &Options) -> Outcome<Self> {
        let (first, largest) = (LEAST_PRIME.max(*range.start()), *range.end());
        let primes = Primes { count: 1.1 * largest.saturating_sub(first) as f64 / (largest as f64).ln(), largest };
        let is_free = matches!(options.method, Method::Auto | Method::Cohomology) && options.route == Route::Auto;
        let is_plain = options.precision.is_none() && !options.matrices && !options.verify;
        applies_if(
            primes.count >= FEWEST_PRIMES && is_free && is_plain && request.kind.parse::<crate::Space>().is_ok(),
        )?;
        let mut reading = Reading::new(request)?;
        if options.smooth_model || request.smooth_model {
            reading.sample = reading.sample.smooth_model();
            smooth_model::require_polygon(&reading.sample)?;
        }
        let options = Options { ledger: Arc::default(), spent: Arc::default(), ..options.clone() };
        let zeros = Hypersurface::over_own_field(&reading.sample, &options)?;
        let terms = reading.over_z(zeros.pieces.faces.all_terms());
        applies_if(terms.len() > 1)?;
        let (method, route, sizes) = (Method::Cohomology, String::new(), Sizes::default());
        let bad = terms.iter().fold(Integer::from(&reading.denominator), |bad, term| bad.mul(&(&term.1).into()));
        let formula = Self::formula(&reading, &zeros)?;
        applies_if(formula.0.pieces.iter().all(|&(_, _, degree)| degree <= traces::LARGEST_DEGREE))?;
        let mut this = Reductions {
            reading,
            zeros,
            pieces: Vec::new(),
            formula,
            bad,
            least_prime: first,
            method,
            route,
            sizes,
            options,
        };

        let typical = this.prime_from(first + (largest - first) / 3 * 2)?;
        let seconds = (TESTING_SHARE * primes.count * this.seconds_alone(typical))
            .min(this.options.timeout.unwrap_or(60.0) / 10.0);
        let minors = amortized::bad_primes(&terms, seconds)?.filter(|minors| !minors.is_zero());
        this.bad = minors.ok_or(Refusal::DoesNotApply)?.mul(&(&this.reading.denominator).into());
        let typical = this.prime_from(typical)?;
        this.choose_ways(primes, typical)?;
        this.cut_up(primes, typical)?;
        Ok(this)
    }

    /// The smooth model of a curve has the points of a line, less the trace of its polygon.
    fn formula(reading: &Reading, zeros: &Hypersurface) -> Outcome<(CountFormula, Vec<usize>)> {
        let (mut formula, mut faces) =
            (zeros.count_formula()?, zeros.pieces.list.iter().map(|piece| piece.face).collect_vec());
        if reading.sample.is_smooth_model() {
            let polygon = formula.pieces.iter().position(|&(_, weight, _)| weight == 1).ok_or(Refusal::DoesNotApply)?;
            let pieces = vec![(Tate::constant(-1), 1, formula.pieces[polygon].2)];
            (formula, faces) = (CountFormula { tate: Tate::new(vec![1, 1]), pieces, twist: 0 }, vec![faces[polygon]]);
        }
        Ok((formula, faces))
    }

    /// From the larger faces down, since the trace formula on one asks for some digits of those below it.
    fn choose_ways(&mut self, primes: Primes, typical: u64) -> Outcome<()> {
        let (Reductions { reading, zeros, options, .. }, field) = (&*self, crate::Field::new(typical, 1)?);
        let (faces, mut pieces) = (&zeros.pieces.faces, Vec::new());
        let degrees = faces.degrees(&faces.closure(self.formula.1.iter().copied())?, zeros.field.characteristic())?;
        let first = if options.counts_only && options.count() == 1 { Wanted::Trace } else { Wanted::Factors };
        let mut open = BTreeMap::from_iter(self.formula.1.iter().map(|&face| (face, first)));
        while let Some((face, wanted)) = open.pop_last() {
            let Ok(degree @ 1..) = u64::try_from(&degrees[&face]) else { continue };
            let mut piece =
                Piece::new(zeros, face, degree, reading.over_z(&faces.terms(face)?), wanted, primes.largest)?;
            let alone = piece.by_prime(&field, options).map_or(f64::INFINITY, |plan| plan.estimate.seconds);
            piece.share(zeros, primes, primes.count * (alone + JOB_SECONDS / 2.0), options)?;
            if let Way::Interior(_, relation) = &piece.way {
                for (face, digits) in relation.digits_below(piece.digits) {
                    let wanted = open.entry(face).or_insert(Wanted::Residue(digits));
                    *wanted = Wanted::Residue(digits).max(*wanted);
                }
            }
            pieces.insert(0, piece);
        }
        let by_prime = pieces.iter().any(|piece| piece.dimension > 1 && matches!(piece.way, Way::ByPrime));
        let routes =
            pieces.iter().rev().filter_map(|piece| piece.way.route()).chain(by_prime.then(|| BY_COHOMOLOGY.into()));
        self.route = routes.unique().join("; ");
        if pieces.iter().any(|piece| piece.degree == 2 && matches!(piece.way, Way::Curve(_))) {
            self.method = Method::Enumerate;
        }
        self.pieces = pieces;
        applies_if(!self.route.is_empty())
    }

    /// Fails unless the plan is cheaper than the primes one by one. Small primes may be cheaper by themselves.
    fn cut_up(&mut self, primes: Primes, typical: u64) -> Outcome<()> {
        let cost = |primes: Primes| self.pieces.iter().map(|piece| piece.way.cost(primes)).sum();
        let (count, Cost { seconds, bytes }) = forests(cost, primes, &self.options).ok_or(Refusal::DoesNotApply)?;
        let (each, alone) = (seconds / primes.count, self.seconds_alone(typical));
        applies_if(each + self.seconds_of_rest(typical)? < alone)?;
        let mut least = typical;
        while let Ok(p) = self.prime_from((least / 4).max(self.least_prime))
            && p < least
            && self.seconds_of_rest(p)? < self.seconds_alone(p)
        {
            least = p;
        }
        self.least_prime = self.pieces.iter().map(|piece| piece.least_prime).fold(least, u64::max);

        let stretch = (STRETCH_SECONDS.min(self.options.timeout.unwrap_or(f64::INFINITY) / 2.0) / each)
            .clamp(FEWEST_PRIMES, LONGEST_STRETCH);
        let sampled = (alone / (SAMPLING_SHARE * stretch * (each + ROW_SECONDS))).ceil() as usize;
        let has_forests = self.pieces.iter().any(|piece| match piece.way {
            Way::ByPrime => false,
            Way::Curve(_) => piece.degree > 2,
            Way::Interior(..) => true,
        });
        // The count of the primes is only near the truth.
        let forest = if count < primes.count { count } else { 2.0 * count + LONGEST_STRETCH } as usize;
        let estimate = Estimate { seconds: each * count, bytes };
        self.sizes = Sizes { forest, estimate, stretch: stretch as usize, sampled: sampled.max(1), has_forests };
        Ok(())
    }

    /// The first prime from here on that is not known to be bad.
    fn prime_from(&self, start: u64) -> Outcome<u64> {
        let mut primes = (start..crate::Field::CHARACTERISTIC_BOUND).filter(|&n| flint_safe::primes::is_prime(n));
        primes.find(|&p| self.bad.rem_u64(p) != 0).ok_or(Refusal::DoesNotApply)
    }

    /// What a prime costs by itself. It is infinite if there is no plan.
    fn seconds_alone(&self, p: u64) -> f64 {
        let plan = self.reading.problem(p).and_then(|problem| Plan::new(&problem, &self.options));
        plan.map_or(f64::INFINITY, |plan| plan.estimate().seconds - Estimate::FLOOR.seconds + JOB_SECONDS)
    }

    /// What it costs beside the work that the primes share.
    fn seconds_of_rest(&self, p: u64) -> Outcome<f64> {
        let (field, own) =
            (crate::Field::new(p, 1)?, self.pieces.iter().filter(|piece| matches!(piece.way, Way::ByPrime)));
        own.map(|piece| piece.by_prime(&field, &self.options))
            .fold_ok(PRIME_SECONDS, |sum, plan| sum + plan.estimate.seconds)
    }

    /// Whether it takes a prime of its range. The others are small, or the polynomial may be degenerate there.
    pub fn takes(&self, p: u64) -> bool {
        p >= self.least_prime && self.bad.rem_u64(p) != 0
    }

    /// How the work is cut up.
    pub fn sizes(&self) -> Sizes {
        self.sizes
    }
}
