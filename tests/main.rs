//! Tests of the whole product, through the binary and through the `zeta` library. One program, so one link.

mod bulk;
mod cases;
mod checks;
mod commands;
mod curves;
mod degenerate;
mod differential;
mod families;
mod faults;
mod fields;
mod griffiths;
mod hyperelliptic;
mod intersections;
mod limits;
mod manual;
mod matrices;
mod messages;
mod naive;
mod output;
mod primes;
mod properties;
mod sums;
mod surfaces;
mod systems;

use std::io::Write;
use std::process::{Command, Stdio};

/// How a run of the binary ended.
struct Outcome {
    status: Option<i32>,
    output: String,
    errors: String,
}

/// Runs the binary with these arguments and this standard input.
fn zeta(arguments: &[impl AsRef<std::ffi::OsStr>], input: &[u8]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_zeta"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let done = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: done.status.code(), output: text(done.stdout), errors: text(done.stderr) }
}

/// The words of a command line, where double quotes keep spaces.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('"').enumerate();
    parts.flat_map(|(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }).collect()
}
