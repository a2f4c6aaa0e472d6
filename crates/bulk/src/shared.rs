//! Work that some jobs of a sweep share: the fibres of a pencil, or the primes of a range.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use zeta::{Answer, Count, ErrorKind, Estimate, Options};

use crate::job::RecordedError;
use crate::pencil::{Pencil, Pencils, in_one_stretch};
use crate::primes::{Ranges, Stretch, in_one_range};
use crate::{Job, Jobs, Result};

/// So many jobs are looked at to see which are still to be done. If their kind goes on past them, all are assumed.
const LOOKAHEAD: usize = 4096;
/// The most jobs in a task for another process.
const LARGEST_TASK: usize = 1 << 16;

/// Chooses when and on which threads some work of this cost is done.
pub(crate) type Host<'a> = &'a dyn Fn(Estimate, Box<dyn FnOnce() + Send + '_>);

pub(crate) fn hosted<T: Send>(host: Host, estimate: Estimate, work: impl FnOnce() -> T + Send) -> T {
    let mut found = None;
    host(estimate, Box::new(|| found = Some(work())));
    found.expect("a host does its work")
}

/// How shared work has ended.
pub(crate) enum Found<T> {
    Work(Box<T>),
    /// Each job is answered by itself, with this warning if there is one.
    Nothing(Option<String>),
    /// The options ask for a route that does not take the jobs.
    Refusal(RecordedError),
}

impl<T> Found<T> {
    pub fn of(find: impl FnOnce() -> zeta::Result<Option<T>>, is_asked_for: bool) -> Self {
        let fault =
            |why: &dyn std::fmt::Display| format!("this was answered by itself, since its family met a fault: {why}");
        match catch_unwind(AssertUnwindSafe(find)) {
            Ok(Ok(Some(work))) => Found::Work(work.into()),
            Ok(Err(error)) if is_asked_for => Found::Refusal(error.into()),
            Ok(Err(error)) if error.kind() == ErrorKind::Internal => Found::Nothing(Some(fault(&error))),
            Err(_) => Found::Nothing(Some(fault(&"a panic"))),
            Ok(_) => Found::Nothing(None),
        }
    }

    pub fn into_work(self) -> Option<T> {
        if let Found::Work(work) = self { Some(*work) } else { None }
    }

    fn answer(&self, answer: impl FnOnce(&T) -> Option<zeta::Result<Answer>>) -> Answered {
        match self {
            Found::Work(work) => Ok(answer(work).transpose()?.ok_or(None)),
            Found::Nothing(warning) => Ok(Err(warning.clone())),
            Found::Refusal(refusal) => Err(refusal.clone()),
        }
    }
}

/// An error, an answer, or else the warning of a job that is to be answered by itself.
type Answered = std::result::Result<std::result::Result<Answer, Option<String>>, RecordedError>;

/// What a job shares with others.
#[derive(Clone)]
pub(crate) enum Shared {
    Pencil(Arc<Pencil>),
    Primes(Arc<Stretch>),
}

impl std::fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(if matches!(self, Shared::Pencil(_)) { "a pencil" } else { "a stretch of primes" })
    }
}

/// For work that is done already, or is to be done on this thread.
pub(crate) fn here(_: Estimate, work: Box<dyn FnOnce() + Send + '_>) {
    work()
}

impl Shared {
    /// Does the shared work of a job, unless that is done.
    pub fn prepare(&self, job: &Job, options: &Options, host: Host) {
        match self {
            Shared::Pencil(pencil) => _ = pencil.found(job, options, host),
            Shared::Primes(stretch) => _ = stretch.found(host),
        }
    }

    pub fn answer(&self, job: &Job, options: &Options) -> Answered {
        match self {
            Shared::Pencil(pencil) => match pencil.found(job, options, &here) {
                Some(found) => found.answer(|fibres| fibres.answer(job.request()?, options)),
                None => Ok(Err(None)),
            },
            Shared::Primes(stretch) => stretch.found(&here).answer(|own| own.answer(job.among?.prime, options)),
        }
    }

    /// The same far sooner, if all that a row shows is at hand.
    pub fn count(&self, job: &Job) -> Option<Count> {
        let Shared::Primes(stretch) = self else { return None };
        let Found::Work(own) = stretch.found(&here) else { return None };
        own.count(job.among?.prime)
    }
}

/// The jobs that are still to come.
pub(crate) struct Ahead {
    jobs: Jobs,
    seen: VecDeque<Result<Job>>,
}

impl Ahead {
    /// The next jobs as far as they belong together, unless those are too many to look at.
    pub fn all_while(&mut self, belongs: impl Fn(&Job) -> bool) -> Option<impl Iterator<Item = &Job>> {
        let belongs = |next: &Result<Job>| next.as_ref().is_ok_and(&belongs);
        while self.seen.len() < LOOKAHEAD
            && self.seen.back().is_none_or(belongs)
            && let Some(next) = self.jobs.next()
        {
            self.seen.push_back(next);
        }
        let count = self.seen.iter().take_while(|next| belongs(next)).count();
        (count < LOOKAHEAD).then(|| self.seen.range(..count).flatten())
    }
}

/// The same jobs, which now know what they share. [`Records`](crate::Records) does this by itself.
#[doc(hidden)]
pub fn sharing(jobs: Jobs, options: &Options) -> Jobs {
    let (mut ahead, options) = (Ahead { jobs, seen: VecDeque::new() }, options.clone());
    let (mut pencils, mut ranges) = (Pencils::default(), Ranges::default());
    Box::new(std::iter::from_fn(move || {
        let mut next = ahead.seen.pop_front().or_else(|| ahead.jobs.next())?;
        if let Ok(job) = &mut next {
            let pencil = pencils.of(job, &mut ahead).map(Shared::Pencil);
            job.shared = pencil.or_else(|| ranges.of(job, &mut ahead, &options).map(Shared::Primes));
        }
        Some(next)
    }))
}

/// Jobs in tasks for other processes, each of which passes its own through [`sharing`].
#[doc(hidden)]
pub struct Tasks {
    jobs: Peekable<Jobs>,
    options: Options,
    /// A job of the last stretch of pencils that was planned, and whether its fibres share their work.
    planned: Option<(Job, bool)>,
}

impl Tasks {
    /// For the jobs of one run.
    pub fn new(jobs: Jobs, options: &Options) -> Self {
        Tasks { jobs: sharing(jobs, options).peekable(), options: options.clone(), planned: None }
    }

    /// About so many of the next jobs. Fibres that share their work stay together, and each of so many workers gets its
    /// share of a range of primes.
    pub fn take(&mut self, count: usize, workers: usize) -> Result<Vec<Job>> {
        let mut task = self.jobs.by_ref().take(count).collect::<Result<Vec<_>>>()?;
        let Some(last) = task.last().cloned() else { return Ok(task) };
        let (length, belongs): (_, fn(&Job, &Job) -> bool) = match (&last.shared, last.among) {
            (Some(Shared::Pencil(pencil)), _) => {
                if !self.planned.as_ref().is_some_and(|(job, _)| in_one_stretch(job, &last)) {
                    self.planned = Some((last.clone(), pencil.is_worth_a_task(&last, LARGEST_TASK, &self.options)));
                }
                (
                    if self.planned.as_ref().is_some_and(|(_, shares)| *shares) { LARGEST_TASK } else { 0 },
                    in_one_stretch,
                )
            }
            (Some(Shared::Primes(stretch)), Some(among)) => {
                let (sizes, share) = (stretch.sizes(), among.count().div_ceil(workers.max(1)));
                (if sizes.has_forests { share } else { share.min(sizes.stretch) }, in_one_range)
            }
            _ => return Ok(task),
        };
        while task.len() < length.min(LARGEST_TASK)
            && let Some(job) = self.jobs.next_if(|job| job.as_ref().is_ok_and(|job| belongs(&last, job)))
        {
            task.push(job?);
        }
        let until = task.last().and_then(|job| job.among).map_or(0, |among| among.prime);
        task.iter_mut().flat_map(|job| &mut job.among).for_each(|among| among.until = among.until.min(until));
        Ok(task)
    }
}
