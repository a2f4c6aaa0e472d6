//! One input, and the way from it to its record.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use zeta::{Deadline, Estimate, Options, Plan, Request};

use crate::key::{self, Key};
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
pub(crate) type Work<'a> = Box<dyn FnOnce() -> zeta::Result<Value> + Send + 'a>;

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
        Job { id, request, run, key }
    }

    /// Answers the job on rayon's current pool, under the options that it was made for. Any failure, even a panic, is
    /// in the record. Under a timeout it takes as many threads of its own, which are left behind if they are late.
    pub fn run(&self, options: &Options) -> Record {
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
        host: impl FnOnce(Estimate, Work, &Deadline) -> zeta::Result<Value> + Send + 'static,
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
        host: impl FnOnce(Estimate, Work) -> zeta::Result<Value>,
    ) -> Record {
        let outcome = self.request.as_ref().map_err(RecordedError::clone).and_then(|request| {
            let outcome = catch_unwind(AssertUnwindSafe(|| answer(request, options, host))).map_err(|panic| {
                let cause = panic.downcast_ref().copied().or(panic.downcast_ref().map(String::as_str));
                RecordedError { error: format!("an internal fault: {}", cause.unwrap_or("no cause is known")), exit: 1 }
            })?;
            Ok(outcome?)
        });
        self.record(outcome)
    }

    fn record(&self, outcome: Result<Value, RecordedError>) -> Record {
        let exit = outcome.as_ref().map_or_else(|refusal| refusal.exit, |_| 0);
        let Value::Object(mut body) = outcome.unwrap_or_else(|refusal| json!(refusal)) else {
            unreachable!("answers and refusals are objects")
        };
        // The field is given as it was written, so that answers and errors can be looked up alike.
        body.remove("q");
        let request = self.request.as_ref().ok();
        let q = request.map(|request| request.q.as_str()).filter(|q| !q.is_empty());
        let parameters = request.map(|request| &request.parameters).filter(|parameters| !parameters.is_empty());
        let line = Line { format: FORMAT, id: &self.id, q, parameters, body, run: self.run, key: self.key };
        Record { line: serde_json::to_string(&line).expect("the keys are strings"), exit }
    }
}

fn answer(
    request: &Request,
    options: &Options,
    host: impl FnOnce(Estimate, Work) -> zeta::Result<Value>,
) -> zeta::Result<Value> {
    let (mut answer, warnings) = if request.kind == "polytope" {
        let polytope = request.newton_polytope()?;
        (json!(polytope), polytope.warnings)
    } else {
        let problem = request.problem()?;
        let plan = Plan::new(&problem, &request.options(options))?;
        (host(plan.estimate(), Box::new(|| Ok(json!(plan.run()?))))?, problem.polynomial().warnings().to_vec())
    };
    if !warnings.is_empty() {
        answer["warnings"] = json!(warnings);
    }
    Ok(answer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_record() {
        let job = Job::new(Key::of(&0), json!("a"), Ok(Request::new("affine", "x", "5")));
        let record = job.run_through(&Options::default(), |_, _| panic!("no {}", "host"));
        assert_eq!(record.exit(), 1);
        assert!(record.line().contains("an internal fault: no host"));
    }
}
