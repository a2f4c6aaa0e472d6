//! The deformation method: sweeps over a parameter, nodal fibres, large extensions and Picard–Fuchs operators.

mod extensions;
mod operators;
mod sweeps;

use serde_json::{Value, json};
use zeta::{Method, Options, Request, Route};

fn options(method: Method, route: Route) -> Options {
    let mut options = Options::default();
    (options.method, options.route, options.counts) = (method, route, 2);
    options
}

fn request(kind: &str, f: &str, q: &str) -> Request {
    let mut request = Request::new(kind, f, q);
    request.generator = q.contains('^').then(|| "a".into());
    request
}

fn solve(request: &Request, options: &Options) -> zeta::Result<Value> {
    Ok(json!(zeta::solve(&request.problem()?, options)?))
}

/// The keys that say what an answer is, and not how it was found.
fn substance(answer: &Value) -> [&Value; 8] {
    ["kind", "f", "vars", "modulus", "genus", "numerator", "denominator", "counts"].map(|key| &answer[key])
}
