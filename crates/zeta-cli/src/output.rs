//! Standard output for answers, and standard error for everything else.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use clap::ValueEnum;
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One line, for programs
    Json,
}

impl Format {
    /// Prints the value as JSON, or else its text.
    pub fn print<T: Serialize>(self, value: &T, text: impl FnOnce(&T) -> String) -> Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        let written = match self {
            Format::Text => out.write_all(text(value).as_bytes()),
            Format::Json => {
                serde_json::to_writer(&mut out, value).map_err(io::Error::from).and_then(|()| writeln!(out))
            }
        };
        written.and_then(|()| out.flush()).context("cannot write the answer")
    }
}

/// A line on standard error. If that is closed, there is nowhere left to say so.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}
