//! One input, and the way from it to its record.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use zeta::{Answer, Deadline, Estimate, Family, NewtonPolytope, Options, Plan, Request};

use crate::csv::{self, Cells, Columns};
use crate::key::{self, Key, Template};
use crate::pencil::Direction;
use crate::primes::Among;
use crate::shared::{Shared, here};
use crate::{FORMAT, Record, exit_status, machine, timeout};

/// One input of a batch or a sweep. It serializes, so that another process can [run](Job::run) it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    id: Value,
    request: Result<Request, RecordedError>,
    /// The fingerprint of what all jobs of the source share.
    run: Key,
    /// The fingerprint of this job.
    pub(crate) key: Key,
    /// Those of its record, if that is a row of CSV.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) columns: Option<Columns>,
    /// That of its sweep, if it is a fibre of a pencil.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) direction: Option<Direction>,
    /// Those of its sweep, if that has one job for each prime.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) among: Option<Among>,
    #[serde(skip)]
    pub(crate) shared: Option<Shared>,
}

/// An error, as a record holds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RecordedError {
    pub error: String,
    pub exit: u8,
}

impl RecordedError {
    pub fn unreadable(error: impl Into<String>) -> Self {
        RecordedError { error: error.into(), exit: 2 }
    }
}

impl From<zeta::Error> for RecordedError {
    fn from(error: zeta::Error) -> Self {
        RecordedError { error: error.to_string(), exit: exit_status(&error) }
    }
}

/// Work that is planned, and waits for its threads and its memory.
pub(crate) type Work<'a> = Box<dyn FnOnce() -> zeta::Result<Answer> + Send + 'a>;

/// What a job has found.
#[allow(clippy::large_enum_variant, reason = "nearly every job finds an answer")]
enum Finding {
    /// With the warnings.
    Answer(Answer, Vec<String>),
    Polytope(NewtonPolytope),
}

#[derive(Serialize)]
struct Line<'a> {
    format: u64,
    id: &'a Value,
    q: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameters: Option<&'a BTreeMap<String, String>>,
    #[serde(flatten)]
    body: Map<String, Value>,
    run: Key,
    key: Key,
}

impl Job {
    pub(crate) fn new(run: Key, id: Value, request: Result<Request, RecordedError>) -> Self {
        let key = Key::of(&(run, &id, request.as_ref().ok().map(key::of_request)));
        Job { id, request, run, key, columns: None, direction: None, among: None, shared: None }
    }

    /// The same job as [`Job::new`] makes, but sooner.
    pub(crate) fn from_template(run: Key, id: Value, request: Request, template: &Template) -> Self {
        let key = Key::of(&(run, &id, template.of_request(&request)));
        Job { id, request: Ok(request), run, key, columns: None, direction: None, among: None, shared: None }
    }

    pub(crate) fn request(&self) -> Option<&Request> {
        self.request.as_ref().ok()
    }

    pub(crate) fn along(&self) -> Option<(&Direction, &Request)> {
        self.direction.as_ref().zip(self.request.as_ref().ok())
    }

    pub(crate) fn parameter_names(self) -> impl Iterator<Item = String> {
        self.request.into_iter().flat_map(|request| request.parameters.into_keys())
    }

    /// Answers the job on rayon's current pool, under the options that it was made for. Any failure, even a panic, is
    /// in the record. Under a timeout it takes as many threads of its own, which are left behind if they are late.
    pub fn run(&self, options: &Options) -> Record {
        self.shared.iter().for_each(|shared| shared.prepare(self, options, &here));
        if options.timeout.is_none() {
            return self.run_through(options, |_, work| work());
        }
        let threads = u16::try_from(rayon::current_num_threads()).ok();
        self.run_in_time(options, move |estimate, work, _| machine::with_threads(threads, estimate.seconds, work))
    }

    /// As [`Job::run_through`], but it returns at the timeout whatever the work is doing.
    pub(crate) fn run_in_time(
        &self,
        options: &Options,
        host: impl FnOnce(Estimate, Work, &Deadline) -> zeta::Result<Answer> + Send + 'static,
    ) -> Record {
        let (job, copy) = (self.clone(), options.clone());
        let work = move |deadline: &Deadline| job.run_through(&copy, |estimate, work| host(estimate, work, deadline));
        timeout::within(options.timeout, work).unwrap_or_else(|late| self.record(Err(late.into())))
    }

    /// Whether the request means what it would if its field were given by its order alone, and its divisions cancelled.
    pub(crate) fn was_always_read_so(&self) -> bool {
        self.request.as_ref().ok().is_none_or(|request| request.ignores_convention() && !request.omits_points())
    }

    /// Answers the job on this thread, where `host` chooses when and on which threads the planned work is done.
    pub(crate) fn run_through(
        &self,
        options: &Options,
        host: impl FnOnce(Estimate, Work) -> zeta::Result<Answer>,
    ) -> Record {
        let record = || self.row_of_count().unwrap_or_else(|| self.record(self.find(options, host)));
        catch_unwind(AssertUnwindSafe(record)).unwrap_or_else(|panic| {
            let cause = panic.downcast_ref().copied().or(panic.downcast_ref().map(String::as_str));
            let error = format!("an internal fault: {}", cause.unwrap_or("no cause is known"));
            self.record(Err(RecordedError { error, exit: 1 }))
        })
    }

    /// Every answer is found here.
    fn find(
        &self,
        options: &Options,
        host: impl FnOnce(Estimate, Work) -> zeta::Result<Answer>,
    ) -> Result<Finding, RecordedError> {
        let request = self.request.as_ref().map_err(RecordedError::clone)?;
        if request.kind == "polytope" {
            return Ok(Finding::Polytope(request.newton_polytope()?));
        }
        let (answer, warning) =
            match self.shared.as_ref().map_or(Ok(Err(None)), |shared| shared.answer(self, options))? {
                Ok(answer) => (answer, None),
                Err(warning) => {
                    let options = request.options(options);
                    let options = if self.direction.is_some() && self.shared.is_some() {
                        Family::options_of_one(&options)
                    } else {
                        options
                    };
                    let plan = Plan::new(&request.problem()?, &options)?;
                    (host(plan.estimate(), Box::new(|| plan.run()))?, warning)
                }
            };
        let warnings = answer.problem.polynomial().warnings().iter().cloned().chain(warning).collect();
        Ok(Finding::Answer(answer, warnings))
    }

    /// A row that shows one count needs no whole answer, which would cost more than the count does among many primes.
    fn row_of_count(&self) -> Option<Record> {
        let (columns, shared) = self.columns.as_ref().zip(self.shared.as_ref())?;
        let count = shared.count(self)?;
        Some(Record {
            line: csv::row(columns, &self.id, self.request(), Ok(Cells::Count(&count)), [self.run, self.key]),
            exit: 0,
        })
    }

    /// Every other record is made here.
    fn record(&self, outcome: Result<Finding, RecordedError>) -> Record {
        let Some(columns) = &self.columns else { return self.json(outcome) };
        let outcome = match &outcome {
            Ok(Finding::Answer(answer, warnings)) => Ok(Cells::Answer(answer, warnings)),
            Ok(Finding::Polytope(_)) => {
                Err(&RecordedError::unreadable("CSV has no place for a polytope: use the format json"))
            }
            Err(refusal) => Err(refusal),
        };
        let line = csv::row(columns, &self.id, self.request.as_ref().ok(), outcome, [self.run, self.key]);
        Record { line, exit: outcome.map_or_else(|refusal| refusal.exit, |_| 0) }
    }

    fn json(&self, outcome: Result<Finding, RecordedError>) -> Record {
        let (body, warnings, exit) = match outcome {
            Ok(Finding::Answer(answer, warnings)) => (json!(answer), warnings, 0),
            Ok(Finding::Polytope(polytope)) => (json!(polytope), polytope.warnings, 0),
            Err(refusal) => (json!(refusal), Vec::new(), refusal.exit),
        };
        let Value::Object(mut body) = body else { unreachable!("answers and refusals are objects") };
        if !warnings.is_empty() {
            body.insert("warnings".into(), warnings.into());
        }
        // The field is given as it was written, so that answers and errors can be looked up alike.
        body.remove("q");
        let request = self.request.as_ref().ok();
        let q = request.map(|request| request.q.as_str()).filter(|q| !q.is_empty());
        let parameters = request.map(|request| &request.parameters).filter(|parameters| !parameters.is_empty());
        let line = Line { format: FORMAT, id: &self.id, q, parameters, body, run: self.run, key: self.key };
        Record { line: serde_json::to_string(&line).expect("the keys are strings"), exit }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sweep;

    #[test]
    fn a_panic_is_a_record() {
        let job = Job::new(Key::of(&0), json!("a"), Ok(Request::new("affine", "x", "5")));
        let record = job.run_through(&Options::default(), |_, _| panic!("no {}", "host"));
        assert_eq!(record.exit(), 1);
        assert!(record.line().contains("an internal fault: no host"));
    }

    #[test]
    fn a_template_changes_no_key() {
        let mut sum = Request::new("exp-sum", "x + t/x + s*y # \"é\"", "");
        (sum.vars, sum.twist) = (Some(vec!["y".into(), "x".into()]), Some(vec!["0".into(), "1/2".into()]));
        let sweeps = [
            Sweep::new(sum, Some("3..7"), &["t=all".into(), "s=-1/2,3".into()]),
            Sweep::new(Request::new("affine", "x", ""), Some("2..9"), &[]),
        ];
        let jobs = sweeps.iter().flat_map(|sweep| sweep.as_ref().unwrap().jobs(Key::of(&0))).map(Result::unwrap);
        let agreeing = jobs.filter(|job| job.key == Job::new(job.run, job.id.clone(), job.request.clone()).key);
        assert_eq!(agreeing.count(), 2 * (3 + 5 + 7) + 4);
    }
}
