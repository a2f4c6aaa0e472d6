//! The jobs of a sweep that differ in their prime only. They share a plan, and perhaps remainder forests.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde::{Deserialize, Serialize};
use zeta::{Forests, Options, Reductions};

use crate::Job;
use crate::shared::{Ahead, Found, Host, hosted};

/// A range is cut here, so that its first records do not wait for a plan that takes in vast primes. Each part costs at most
/// a sixteenth of the next. Past 2^31 there are no forests.
const CUTS: [u64; 4] = [1 << 20, 1 << 24, 1 << 28, (1 << 31) - 1];

/// The primes among which a job stands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Among {
    pub prime: u64,
    /// The ends of the range that one plan serves.
    range: [u64; 2],
    /// No later job of that range that this process gets has a larger prime.
    pub until: u64,
}

impl Among {
    /// For a prime of a range, which is also cut where the requests change.
    pub fn new([first, last]: [u64; 2], prime: u64, change: u64) -> Self {
        let cuts = || CUTS.into_iter().chain([change]);
        let first = cuts().filter(|&cut| cut < prime).fold(first, |first, cut| first.max(cut + 1));
        let last = cuts().filter(|&cut| cut >= prime).fold(last, u64::min);
        Among { prime, range: [first, last], until: last }
    }

    /// About the number of primes in the range.
    pub fn count(&self) -> usize {
        (1.1 * (self.range[1] - self.range[0]) as f64 / (self.range[1] as f64).ln()) as usize
    }
}

pub(crate) fn in_one_range(x: &Job, y: &Job) -> bool {
    x.among.zip(y.among).is_some_and(|(x, y)| x.range == y.range)
}

/// Some primes with one set of forests, which the first job that needs them plants.
struct Run {
    plan: Arc<Reductions>,
    primes: Vec<u64>,
    forests: Mutex<Option<Forests>>,
}

/// Some primes of a run whose shared work is done at once. The first job that needs it does the work, and the others wait.
pub(crate) struct Stretch {
    run: Arc<Run>,
    places: Range<usize>,
    found: OnceLock<Found<zeta::Stretch>>,
}

impl Stretch {
    /// Does the shared work, unless that is done.
    pub fn found(&self, host: Host) -> &Found<zeta::Stretch> {
        let Run { plan, primes, forests } = &*self.run;
        let find = || {
            // A panic leaves the forests half grown, so they are planted anew.
            let mut held = forests.lock().unwrap_or_else(PoisonError::into_inner);
            let old = held.take();
            let (forests, found) = hosted(host, plan.sizes().estimate, || {
                let mut forests = old.unwrap_or_else(|| Forests::new(plan.clone(), primes));
                let found = forests.stretch(&primes[self.places.clone()]);
                (forests, found)
            });
            *held = Some(forests);
            found.map(Some)
        };
        self.found.get_or_init(|| Found::of(find, false))
    }

    pub fn sizes(&self) -> zeta::Sizes {
        self.run.plan.sizes()
    }

    fn last_prime(&self) -> u64 {
        self.run.primes[self.places.end - 1]
    }
}

/// The plan of the present range, and its last stretch.
#[derive(Default)]
pub(crate) struct Ranges {
    plan: Option<([u64; 2], Option<Arc<Reductions>>)>,
    stretch: Option<Arc<Stretch>>,
}

impl Ranges {
    /// That of a job, if it shares its work. A fault in the plan leaves each job to itself.
    pub fn of(&mut self, job: &Job, ahead: &mut Ahead, options: &Options) -> Option<Arc<Stretch>> {
        let (Among { prime, range, until }, request) = job.among.zip(job.request())?;
        if self.plan.as_ref().is_none_or(|(planned, _)| *planned != range) {
            let plan = Found::of(|| Reductions::new(request, range[0]..=range[1], options), false);
            *self = Ranges { plan: Some((range, plan.into_work().map(Arc::new))), stretch: None };
        }
        let plan = self.plan.as_ref()?.1.as_ref().filter(|plan| plan.takes(prime))?;
        if self.stretch.as_ref().is_none_or(|stretch| stretch.last_prime() < prime) {
            let old = self.stretch.take().map(|old| old.run.clone()).filter(|run| run.primes.last() >= Some(&prime));
            let run = old.unwrap_or_else(|| {
                let seen = ahead.all_while(|next| in_one_range(job, next));
                let primes: Box<dyn Iterator<Item = u64>> = match seen {
                    Some(jobs) => Box::new([job].into_iter().chain(jobs).filter_map(|job| Some(job.among?.prime))),
                    None => Box::new(flint_safe::primes::between(prime..=until)),
                };
                let primes = primes.filter(|&p| plan.takes(p)).take(plan.sizes().forest).collect();
                Arc::new(Run { plan: plan.clone(), primes, forests: Mutex::default() })
            });
            let first = run.primes.partition_point(|&p| p < prime);
            let places = first..run.primes.len().min(first + plan.sizes().stretch);
            self.stretch = Some(Arc::new(Stretch { run, places, found: OnceLock::new() }));
        }
        self.stretch.clone()
    }
}
