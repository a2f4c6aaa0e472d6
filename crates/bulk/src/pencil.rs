//! The jobs of a sweep that differ in one parameter only. They are the fibres of a pencil, and may share most of their work.

use std::collections::{BTreeMap, VecDeque};
use std::iter::Peekable;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use zeta::{Answer, ErrorKind, Estimate, Family, Fibres, Options, Request};

use crate::job::RecordedError;
use crate::{Job, Jobs, Result};

/// So many jobs are looked at to count the fibres that are still to be done. If a pencil goes on past them, all are assumed.
const LOOKAHEAD: usize = 4096;
/// The most pencils whose jobs take turns, so that all are held in memory at once.
const MOST_INTERLEAVED: usize = 256;
/// The most jobs in a task for another process.
const LARGEST_TASK: usize = 1 << 16;

/// The parameter along which a sweep runs over one field.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Direction {
    parameter: String,
    /// The number of its values.
    length: usize,
    /// The number of combinations of the parameters that change faster.
    interleaved: usize,
}

impl Direction {
    /// The parameter with the most values, given the number of each, unless too many pencils would take turns.
    pub fn choose<'a>(lengths: impl DoubleEndedIterator<Item = (&'a String, usize)>) -> Option<Self> {
        let directions = lengths.rev().scan(1usize, |faster, (name, length)| {
            let interleaved = std::mem::replace(faster, faster.saturating_mul(length));
            (interleaved <= MOST_INTERLEAVED).then(|| Direction { parameter: name.clone(), length, interleaved })
        });
        directions
            .filter(|direction| direction.length > 1)
            .reduce(|best, next| if next.length > best.length { next } else { best })
    }

    /// What the jobs of pencils that take turns have in common.
    fn stretch<'a>(&'a self, request: &'a Request) -> (&'a str, Vec<&'a String>) {
        let slower = request.parameters.iter().take_while(|(name, _)| **name != self.parameter);
        (&request.q, slower.map(|(_, value)| value).collect())
    }

    /// What tells those pencils apart.
    fn faster(&self, request: &Request) -> Vec<String> {
        request
            .parameters
            .iter()
            .skip_while(|(name, _)| **name != self.parameter)
            .skip(1)
            .map(|(_, value)| value.clone())
            .collect()
    }
}

fn in_one_stretch(x: &Job, y: &Job) -> bool {
    x.along().zip(y.along()).is_some_and(|((direction, x), (_, y))| direction.stretch(x) == direction.stretch(y))
}

/// What the fibres of one pencil share. The first that needs it does the work, and the others wait.
pub(crate) struct Shared {
    /// The number of fibres that are to be done.
    fibres: usize,
    found: OnceLock<Found>,
}

enum Found {
    Fibres(Box<Fibres>),
    /// Each is answered by itself, with this warning if there is one.
    Nothing(Option<String>),
    /// The options ask for a route that does not take the pencil.
    Refusal(RecordedError),
}

impl std::fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "a pencil of {} fibres", self.fibres)
    }
}

fn plan(direction: &Direction, request: &Request, fibres: usize, options: &Options) -> zeta::Result<Option<Family>> {
    let mut options = options.clone();
    options.max_bytes = options.max_bytes.map(|bytes| bytes / direction.interleaved as f64);
    Family::new(request, &direction.parameter, fibres, &options)
}

/// Planned work that the fibres share.
pub(crate) type SharedWork = Box<dyn FnOnce() -> zeta::Result<Fibres> + Send>;

impl Shared {
    /// Does the shared work of a job, unless that is done. `host` chooses when and on which threads.
    pub fn prepare(
        &self,
        job: &Job,
        options: &Options,
        host: impl FnOnce(Estimate, SharedWork) -> zeta::Result<Fibres>,
    ) {
        let Some((direction, request)) = job.along() else { return };
        let run = |family: Family| host(family.estimate(), Box::new(|| family.run()));
        let find = || plan(direction, request, self.fibres, options)?.map(run).transpose();
        self.found.get_or_init(|| {
            let fault = |why: &dyn std::fmt::Display| {
                format!("this was answered by itself, since its family met a fault: {why}")
            };
            match catch_unwind(AssertUnwindSafe(find)) {
                Ok(Ok(Some(fibres))) => Found::Fibres(fibres.into()),
                Ok(Err(error)) if options.route == zeta::Route::Deformation => Found::Refusal(error.into()),
                Ok(Err(error)) if error.kind() == ErrorKind::Internal => Found::Nothing(Some(fault(&error))),
                Err(_) => Found::Nothing(Some(fault(&"a panic"))),
                Ok(_) => Found::Nothing(None),
            }
        });
    }

    /// The answer to a fibre, or `None` if it is to be found by itself.
    pub fn answer(&self, request: &Request, options: &Options) -> std::result::Result<Option<Answer>, RecordedError> {
        match self.found.get() {
            Some(Found::Fibres(fibres)) => Ok(fibres.answer(request, options).transpose()?),
            Some(Found::Refusal(refusal)) => Err(refusal.clone()),
            _ => Ok(None),
        }
    }

    pub fn warning(&self) -> Option<String> {
        if let Some(Found::Nothing(warning)) = self.found.get() { warning.clone() } else { None }
    }
}

/// The same jobs, of which the fibres of a pencil share their work. [`Records`](crate::Records) does this by itself.
#[doc(hidden)]
pub fn sharing(mut jobs: Jobs) -> Jobs {
    let mut ahead = VecDeque::<Result<Job>>::new();
    // The first job of the present stretch, and its pencils.
    let (mut first, mut pencils) = (None::<Job>, BTreeMap::<Vec<String>, Arc<Shared>>::new());
    Box::new(std::iter::from_fn(move || {
        let mut job = match ahead.pop_front().or_else(|| jobs.next())? {
            Ok(job) if job.along().is_some() => job,
            other => return Some(other),
        };
        let (direction, request) = job.along()?;
        if !first.as_ref().is_some_and(|first| in_one_stretch(first, &job)) {
            let belongs = |next: &Result<Job>| next.as_ref().is_ok_and(|next| in_one_stretch(&job, next));
            while ahead.len() < LOOKAHEAD
                && ahead.back().is_none_or(belongs)
                && let Some(next) = jobs.next()
            {
                ahead.push_back(next);
            }
            let seen = ahead.iter().take_while(|next| belongs(next)).count();
            let fibres = if seen == LOOKAHEAD { direction.length } else { (seen + 1).div_ceil(direction.interleaved) };
            pencils =
                BTreeMap::from([(direction.faster(request), Arc::new(Shared { fibres, found: OnceLock::new() }))]);
            first = Some(job.clone());
        }
        let fibres = pencils.values().next()?.fibres;
        let shared = pencils
            .entry(direction.faster(request))
            .or_insert_with(|| Arc::new(Shared { fibres, found: OnceLock::new() }));
        job.shared = Some(shared.clone());
        Some(Ok(job))
    }))
}

/// Jobs in tasks for other processes, each of which passes its own through [`sharing`].
#[doc(hidden)]
pub struct Tasks {
    jobs: Peekable<Jobs>,
    /// A job of the last stretch that was planned, and whether its fibres share their work.
    planned: Option<(Job, bool)>,
}

impl Tasks {
    /// For the jobs of one run.
    pub fn new(jobs: Jobs) -> Self {
        Tasks { jobs: sharing(jobs).peekable(), planned: None }
    }

    /// About so many of the next jobs. Fibres that share their work stay together.
    pub fn take(&mut self, count: usize, options: &Options) -> Result<Vec<Job>> {
        let mut task = self.jobs.by_ref().take(count).collect::<Result<Vec<_>>>()?;
        let Some(last) = task.last().cloned() else { return Ok(task) };
        if !self.planned.as_ref().is_some_and(|(job, _)| in_one_stretch(job, &last)) {
            let shares = last.along().zip(last.shared.as_ref()).is_some_and(|((direction, request), shared)| {
                matches!(
                    plan(direction, request, shared.fibres.min(LARGEST_TASK / direction.interleaved), options),
                    Ok(Some(_))
                )
            });
            self.planned = Some((last.clone(), shares));
        }
        while task.len() < LARGEST_TASK
            && self.planned.as_ref().is_some_and(|(_, shares)| *shares)
            && let Some(job) = self.jobs.next_if(|job| job.as_ref().is_ok_and(|job| in_one_stretch(&last, job)))
        {
            task.push(job?);
        }
        Ok(task)
    }
}
