//! A line of output.

use std::fmt;

use num_bigint::BigInt;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::csv::{self, Ending};
use crate::job::RecordedError;
use crate::key::Key;
use crate::{Error, Result};

/// The version of the format, which every record states first.
pub const FORMAT: u64 = 1;

/// One line of JSON or one row of CSV: an answer, or an error with its exit status.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(crate) line: String,
    pub(crate) exit: u8,
}

/// The keys of a record that say whose it is and how its job ended.
#[derive(Deserialize)]
pub(crate) struct Stamp {
    pub run: Key,
    pub key: Key,
    #[serde(default)]
    pub exit: u8,
    pub q: Option<String>,
    pub domain: Option<String>,
    pub checks: Option<IgnoredAny>,
}

impl Record {
    /// Reads back a [`line`](Self::line), such as one that another machine computed.
    pub fn parse(line: &str) -> Result<Self> {
        let exit = serde_json::from_str::<Stamp>(line).ok().map(|stamp| stamp.exit).or_else(|| {
            let cells = csv::cells(line.as_bytes());
            Ending::of(&cells).filter(|_| csv::is_intact(&cells)).map(|ending| ending.exit)
        });
        match exit {
            Some(exit) if !line.contains('\n') => Ok(Record { line: line.into(), exit }),
            _ => Err(Error::Invalid(
                "a record is one line of JSON with the keys `run` and `key`, or one unchanged row of CSV".into(),
            )),
        }
    }

    pub(crate) fn is_json(&self) -> bool {
        self.line.trim_start().starts_with('{')
    }

    /// The JSON or the row, with no line ending.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// 0 for an answer. Otherwise the [kind](zeta::ErrorKind) of the error: 1 for an internal fault, 2 for unreadable
    /// input, 3 for input outside the hypotheses, 4 for input past a limit, and 130 for cancellation.
    pub fn exit(&self) -> u8 {
        self.exit
    }

    /// The same record with the message of its error, if it has one, in other words.
    #[doc(hidden)]
    pub fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        if self.exit != 0 && !self.is_json() {
            return Record { line: csv::reworded(&self.line, reword).unwrap_or(self.line), ..self };
        }
        let refusal = (self.exit != 0).then(|| serde_json::from_str::<RecordedError>(&self.line).ok()).flatten();
        if let Some(RecordedError { error, .. }) = refusal {
            let [old, new] = [&error, &reword(&error)].map(|message| format!(r#""error":{}"#, json!(message)));
            // Only the keys before it, such as the id, hold what the user wrote.
            if let Some(start) = self.line.rfind(&old) {
                self.line.replace_range(start..start + old.len(), &new);
            }
        }
        self
    }
}

/// The order of the field that the `q` of a record names.
pub fn order(q: &str) -> Result<BigInt> {
    let field = laurent::FieldSpec::parse(q).map_err(zeta::Error::from)?;
    let degree = u16::try_from(field.exponent).map_err(|_| Error::Invalid(format!("the field {q} is too large")))?;
    Ok(BigInt::from(field.base).pow(degree.into()))
}

/// How many records a run has given. It prints as a line for people.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// New answers.
    pub answers: u64,
    /// New error records.
    pub errors: u64,
    /// Those of the errors that are internal faults.
    pub faults: u64,
    /// Records that an earlier run left in the output.
    pub kept: u64,
}

impl Tally {
    /// Counts a new record.
    pub fn add(&mut self, record: &Record) {
        self.answers += u64::from(record.exit == 0);
        self.errors += u64::from(record.exit != 0);
        self.faults += u64::from(record.exit == 1);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "answers: {}, errors: {}", self.answers, self.errors)?;
        if self.kept > 0 {
            write!(formatter, ", already done: {}", self.kept)?;
        }
        Ok(())
    }
}
