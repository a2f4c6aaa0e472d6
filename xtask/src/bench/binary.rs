//! Runs the `zeta` binary on rows, and keeps a list of its faults.

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::row::{Answer, Row};
use crate::process::{self, Run};

/// The values of `--route` that force a route.
pub const ROUTES: [&str; 4] = ["fibres", "powers", "walk", "giant"];

pub struct Binary {
    path: PathBuf,
    max_seconds: u64,
    faults: RefCell<Vec<String>>,
}

/// What `--estimate` prints.
#[derive(Deserialize)]
pub struct Forecast {
    pub seconds: f64,
    pub bytes: f64,
    /// The polynomial as it was understood: exponents and coefficients. A system has none here.
    #[serde(default)]
    pub terms: Vec<(Vec<i64>, String)>,
}

impl Binary {
    pub fn new(path: PathBuf, max_seconds: u64) -> Self {
        Binary { path, max_seconds, faults: RefCell::default() }
    }

    /// The run of least CPU time on one thread. A wrong answer is noted as a fault.
    pub fn time(&self, row: &Row, options: &[&str]) -> Result<(Run, Answer)> {
        let run = process::best_of(|| self.run(row, 1, options), |run| run.cpu_seconds)?;
        let answer = serde_json::from_str(&run.output)?;
        if row.expects(&answer) == Some(false) {
            self.fault(row, &format!("the answer is not the expected one {}", options.join(" ")));
        }
        Ok((run, answer))
    }

    /// Like [`Binary::time`] on a forced route, or `None` if it does not apply or needs over about `patience` seconds.
    pub fn time_route(&self, row: &Row, route: &str, patience: u64) -> Option<(Run, Answer)> {
        let impatient = Binary::new(self.path.clone(), self.max_seconds.min(2 * patience));
        let (seconds, bytes) = (patience.to_string(), process::MAX_BYTES.to_string());
        let timed = impatient.time(row, &["--route", route, "--max-time", &seconds, "--max-memory", &bytes]);
        self.faults.borrow_mut().extend(impatient.faults.take());
        timed.ok()
    }

    /// One run. An internal fault (exit status 1) is noted, whatever the caller makes of the failure.
    pub fn run(&self, row: &Row, threads: usize, options: &[&str]) -> Result<Run> {
        self.run_by("cohomology", row, threads, options)
    }

    /// The same by any method.
    pub fn run_by(&self, method: &str, row: &Row, threads: usize, options: &[&str]) -> Result<Run> {
        let mut command = self.command();
        command.args(row.words()).args(["--method", method, "--threads", &threads.to_string()]).args(options);
        self.measure(command).inspect_err(|error| {
            if error.to_string().starts_with("exit status: 1:") {
                self.fault(row, &format!("{error} {}", options.join(" ")));
            }
        })
    }

    /// The program with no arguments yet.
    pub fn command(&self) -> Command {
        Command::new(&self.path)
    }

    pub fn measure(&self, command: Command) -> Result<Run> {
        process::measure(command, self.max_seconds)
    }

    pub fn forecast(&self, row: &Row) -> Result<Forecast> {
        Ok(serde_json::from_str(&self.run(row, 1, &["--estimate"])?.output)?)
    }

    /// The value of a step that has to succeed; its failure is noted as a fault.
    pub fn require<T>(&self, row: &Row, step: Result<T>) -> Option<T> {
        step.inspect_err(|error| self.fault(row, &error.to_string())).ok()
    }

    pub fn fault(&self, row: &Row, what: &str) {
        let fault = format!("{}: {}", row.id, what.trim_end());
        if !self.faults.borrow().contains(&fault) {
            eprintln!("fault: {fault}");
            self.faults.borrow_mut().push(fault);
        }
    }

    /// Fails if there was a fault.
    pub fn verdict(&self) -> Result<()> {
        let faults = self.faults.borrow();
        ensure!(faults.is_empty(), "faults:\n{}", faults.join("\n"));
        Ok(())
    }
}
