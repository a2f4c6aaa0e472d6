//! `hyperzeta._native`. Requests, options, jobs and answers cross to Python as JSON, and `_native.pyi` has the types.

mod background;
mod failure;
mod run;

use std::sync::LazyLock;

use bulk::{Job, Locals, machine, timeout};
use num_bigint::BigInt;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::json;
use zeta::{Notation, Options, Plan, Request};

use failure::{Failure, with_keywords};

fn read<T: DeserializeOwned>(json: &str) -> Result<T, Failure> {
    serde_json::from_str(json).map_err(|error| zeta::Error::Invalid(error.to_string()).into())
}

/// The limit on memory is by default that of the machine which does the work.
fn read_options(json: &str) -> Result<Options, Failure> {
    static MEMORY: LazyLock<Option<f64>> = LazyLock::new(machine::memory);
    let mut options: Options = read(json)?;
    options.max_bytes = options.max_bytes.or(*MEMORY);
    Ok(options)
}

/// The answer as JSON, the same as LaTeX, and the warnings.
#[pyfunction]
fn solve(py: Python, request: &str, options: &str, threads: Option<u16>) -> PyResult<(String, String, Vec<String>)> {
    let request: Request = read(request)?;
    background::run(py, read_options(options)?, move |options| {
        let options = options.clone();
        timeout::within(options.timeout, move |_| {
            let problem = request.problem()?;
            let plan = Plan::new(&problem, &options)?;
            let answer = machine::with_threads(threads, plan.estimate().seconds, || plan.run())?;
            Ok((json!(answer).to_string(), answer.write(Notation::Latex), problem.polynomial().warnings().to_vec()))
        })?
    })
}

/// The Newton polytope as JSON, and the warnings.
#[pyfunction]
fn polytope(py: Python, request: &str) -> PyResult<(String, Vec<String>)> {
    let request: Request = read(request)?;
    background::run(py, Options::default(), move |_| {
        let polytope = request.newton_polytope()?;
        Ok((json!(polytope).to_string(), polytope.warnings))
    })
}

/// The Picard–Fuchs operators as JSON.
#[pyfunction]
fn picard_fuchs(py: Python, request: &str, parameter: String, options: &str) -> PyResult<String> {
    let request: Request = read(request)?;
    background::run(py, read_options(options)?, move |options| {
        let options = options.clone();
        timeout::within(options.timeout, move |_| Ok(json!(request.picard_fuchs(&parameter, &options)?).to_string()))?
    })
}

/// The records of some jobs, on one thread.
#[pyfunction]
fn run_jobs(py: Python, jobs: Vec<String>, options: &str) -> PyResult<Vec<String>> {
    background::run(py, read_options(options)?, move |options| {
        let jobs = jobs.iter().map(|job| read::<Job>(job)).collect::<Result<Vec<_>, _>>()?;
        let record = |job: bulk::Result<Job>| Ok(job?.run(options).reworded(with_keywords).line().into());
        bulk::sharing(Box::new(jobs.into_iter().map(Ok)), options).map(record).collect()
    })
}

fn locals(records: &[String], weight: Option<usize>) -> bulk::Result<Locals> {
    let mut locals = Locals::new(weight);
    records.iter().try_for_each(|record| locals.add(record))?;
    Ok(locals)
}

#[pyfunction]
fn euler_factors(py: Python, records: Vec<String>, weight: Option<usize>) -> PyResult<String> {
    background::run(py, Options::default(), move |_| Ok(locals(&records, weight)?.pari()?))
}

#[pyfunction]
fn normalized_traces(py: Python, records: Vec<String>, weight: Option<usize>) -> PyResult<Vec<f64>> {
    background::run(py, Options::default(), move |_| Ok(locals(&records, weight)?.traces()?.values))
}

/// The coefficients, and the primes whose factors are not known. With no records it only reads the supplied factors.
#[pyfunction]
fn dirichlet(
    py: Python,
    records: Vec<String>,
    length: u64,
    weight: Option<usize>,
    supplied: Vec<String>,
) -> PyResult<(Vec<Option<BigInt>>, Vec<u64>)> {
    background::run(py, Options::default(), move |_| {
        let supplied = bulk::Supplied::parse(&supplied)?;
        let series =
            (!records.is_empty()).then(|| locals(&records, weight)?.dirichlet(length, &supplied)).transpose()?;
        Ok(series.map(|series| (series.coefficients, series.unknown)).unwrap_or_default())
    })
}

/// As `int`, which refuses more than 4300 digits.
#[pyfunction]
fn integer(text: &str) -> Result<BigInt, Failure> {
    text.parse().map_err(|_| zeta::Error::Invalid(format!("{text:?} is no integer")).into())
}

/// As `str`, which has the same limit.
#[pyfunction]
fn decimal(integer: BigInt) -> String {
    integer.to_string()
}

/// The order of a field, in any notation.
#[pyfunction]
fn order(q: &str) -> Result<BigInt, Failure> {
    Ok(bulk::order(q)?)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        decimal, dirichlet, euler_factors, integer, normalized_traces, order, picard_fuchs, polytope, run::Run,
        run_jobs, solve,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
