//! `zeta batch` and `zeta sweep`.

mod batch;
mod csv;
mod resume;
mod sweep;

use std::path::Path;

use serde_json::Value;

use crate::{Outcome, words, zeta};

/// Runs a command line in which `@` stands for the folder.
fn run(line: &str, folder: &Path, input: &[u8]) -> Outcome {
    zeta(&Vec::from_iter(words(line).iter().map(|word| word.replace('@', &format!("{}/", folder.display())))), input)
}

/// The standard output of a command line that must succeed.
pub fn output(line: &str, folder: &Path, input: &[u8]) -> String {
    let outcome = run(line, folder, input);
    assert_eq!(outcome.status, Some(0), "{line}: {}", outcome.errors);
    outcome.output
}

fn records(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
