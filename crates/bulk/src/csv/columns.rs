//! The header: which columns a run has.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::{Itertools, chain};
use serde::{Deserialize, Serialize};
use zeta::Options;

use super::line::{Line, on_one_line};
use crate::{Error, Result};

/// The columns before the parameters.
pub const LEADING: [&str; 3] = ["format", "id", "q"];
/// The columns between the counts and the last ones.
pub const ANSWER: [&str; 10] = [
    "numerator",
    "denominator",
    "genus",
    "cyclotomic_order",
    "character_base",
    "precision",
    "modulus",
    "method",
    "checks",
    "warnings",
];
/// The last columns.
pub const ENDING: [&str; 5] = ["error", "exit", "run", "key", "checksum"];

/// Every row has a cell for each parameter of every line, so the output is quadratic in their number.
const MAX_PARAMETERS: usize = 1000;

/// The columns that differ from run to run. Each job holds a copy, which is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Columns {
    /// The headings of the parameters, ascending.
    #[serde(with = "shared")]
    pub parameters: Arc<[String]>,
    /// The R of N_1, …, N_R.
    pub counts: usize,
}

impl Columns {
    /// The columns for parameters with these names, which may repeat.
    pub fn new(names: impl Iterator<Item = Result<String>>, options: &Options) -> Result<Self> {
        let mut headings = BTreeSet::new();
        for name in names {
            headings.insert(heading(&name?).into_owned());
            if headings.len() > MAX_PARAMETERS {
                let refusal = format!("CSV takes at most {MAX_PARAMETERS} names of parameters: use the format json");
                return Err(Error::Invalid(refusal));
            }
        }
        // Any line of a batch may ask for counts only, and then it has N_1.
        Ok(Columns { parameters: headings.into_iter().collect(), counts: options.counts.max(1) })
    }

    /// The columns with these headings, if a run can have them.
    pub fn parse(headings: &[String]) -> Option<Self> {
        let parameters = headings.iter().skip(LEADING.len()).take_while(|&heading| heading != "N_1");
        let parameters: Arc<[String]> = parameters.cloned().collect();
        let counts = headings.len().checked_sub(LEADING.len() + parameters.len() + ANSWER.len() + ENDING.len())?;
        let is_ascending = parameters.is_sorted_by(|x, y| x < y);
        let columns = Columns { parameters, counts };
        (is_ascending && columns.headings().eq(headings.iter().map(String::as_str))).then_some(columns)
    }

    /// These columns, with the parameters of the others too.
    pub fn union(&self, other: &Columns) -> Columns {
        let parameters = self.parameters.iter().merge(other.parameters.iter()).dedup().cloned().collect();
        Columns { parameters, counts: self.counts }
    }

    pub fn headings(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let counts = (1..=self.counts).map(|r| format!("N_{r}").into());
        let parameters = self.parameters.iter().map(Cow::from);
        chain!(LEADING.map(Cow::from), parameters, counts, ANSWER.map(Cow::from), ENDING.map(Cow::from))
    }

    /// The number of cells in a row.
    pub fn width(&self) -> usize {
        LEADING.len() + self.parameters.len() + self.counts + ANSWER.len() + ENDING.len()
    }

    /// The first line of the output, with no line ending.
    pub fn header(&self) -> String {
        Line::of(self.headings()).unsealed()
    }
}

/// The heading of a parameter is its name, unless that is the heading of another column or no plain name.
pub fn heading(name: &str) -> Cow<'_, str> {
    let is_plain = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_count = name.strip_prefix("N_").is_some_and(|r| r.parse::<usize>().is_ok());
    let is_taken = is_count || LEADING.contains(&name) || ANSWER.contains(&name) || ENDING.contains(&name);
    if is_plain && !is_taken { name.into() } else { format!("parameter.{}", on_one_line(name)).into() }
}

/// A shared list serializes as a list.
mod shared {
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(list: &[String], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(list)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<[String]>, D::Error> {
        Vec::deserialize(deserializer).map(Arc::from)
    }
}
