//! A benchmark row, and the answer that it is held against.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use num_bigint::BigInt;
use serde::{Deserialize, Deserializer};

/// A line of `benches/benchmarks.jsonl`.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Row {
    pub id: String,
    pub group: String,
    pub kind: String,
    pub f: String,
    pub q: String,
    pub vars: Vec<String>,
    pub weights: Option<String>,
    pub modulus: Option<String>,
    pub generator: Option<String>,
    /// Further words of the command line.
    pub options: Vec<String>,
    #[serde(deserialize_with = "integers")]
    pub counts: Vec<BigInt>,
    /// A pure piece of the zeta function, or nothing.
    #[serde(deserialize_with = "integers")]
    pub factor: Vec<BigInt>,
    pub peers: BTreeMap<String, Recorded>,
    /// The seconds that the calibration took beside the recorded times.
    pub calibration: Option<f64>,
    /// The arguments of PARI's `hgminit`, and the parameter of `hgmeulerfactor`.
    pub hypergeometric: Option<(String, String)>,
    pub curve: Option<Curve>,
}

/// The curves for which PARI has a function.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Curve {
    /// A plane cubic.
    Elliptic,
    /// y^2 − g(x).
    Hyperelliptic,
}

/// What is on record about a peer on a row.
#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub enum Recorded {
    Seconds(f64),
    /// Why the peer is not run.
    Remark(String),
}

impl Row {
    pub fn new(id: impl Into<String>, kind: &str, f: &str, q: impl ToString) -> Self {
        Row { id: id.into(), kind: kind.into(), f: f.into(), q: q.to_string(), ..Row::default() }
    }

    pub fn read_all(path: &Path) -> Result<Vec<Row>> {
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
    }

    pub fn characteristic(&self) -> &str {
        self.q.split('^').next().unwrap_or_default()
    }

    /// Whether it is one equation, in a space without weights.
    pub fn is_hypersurface(&self) -> bool {
        self.weights.is_none() && !self.f.contains(',')
    }

    /// The command line that asks for the row's answer.
    pub fn words(&self) -> Vec<String> {
        let counts = self.counts.len().max(1).to_string();
        let variables = (!self.vars.is_empty()).then(|| self.vars.join(","));
        let mut words = vec![&self.kind, &self.f, "-q", &self.q, "--format", "json", "--counts", &counts];
        let named = [("--modulus", &self.modulus), ("--generator", &self.generator), ("--weights", &self.weights)];
        for (name, value) in [("--vars", &variables)].into_iter().chain(named) {
            words.extend(value.iter().flat_map(|value| [name, value]));
        }
        words.into_iter().map(String::from).chain(self.options.iter().cloned()).collect()
    }

    /// Whether the answer has the expected values; `None` if the row has none.
    pub fn expects(&self, answer: &Answer) -> Option<bool> {
        (!self.counts.is_empty() || !self.factor.is_empty()).then(|| {
            answer.counts.starts_with(&self.counts) && (self.factor.is_empty() || answer.has_factor(&self.factor))
        })
    }
}

/// The part of the JSON answer that benchmarks check.
#[derive(Default, Deserialize, PartialEq)]
#[serde(default)]
pub struct Answer {
    q: String,
    vars: Vec<String>,
    #[serde(deserialize_with = "integers")]
    pub numerator: Vec<BigInt>,
    #[serde(deserialize_with = "integers")]
    denominator: Vec<BigInt>,
    #[serde(deserialize_with = "integers")]
    pub counts: Vec<BigInt>,
}

impl Answer {
    /// Whether a polynomial of positive degree and constant term 1 divides the numerator or the denominator, but for
    /// factors 1 − q^j T: in lowest terms those may have cancelled, as one does for the mirror quartic.
    pub fn has_factor(&self, factor: &[BigInt]) -> bool {
        let divides = |factor: &[BigInt]| {
            factor.len() > 1 && [&self.numerator, &self.denominator].iter().any(|side| quotient(side, factor).is_some())
        };
        let (p, a) = self.q.split_once('^').unwrap_or((&self.q, "1"));
        let (Ok(p), Ok(a)) = (p.parse::<BigInt>(), a.parse::<u32>()) else { return false };
        let mut rest = factor.to_vec();
        for j in 0..self.vars.len() as u32 {
            while let Some(smaller) = quotient(&rest, &[1.into(), -p.pow(a * j)]) {
                rest = smaller;
            }
        }
        divides(factor) || divides(&rest)
    }
}

/// The exact quotient by a polynomial with constant term 1.
fn quotient(multiple: &[BigInt], factor: &[BigInt]) -> Option<Vec<BigInt>> {
    let (mut rest, mut quotient) = (multiple.to_vec(), Vec::new());
    for i in 0..=multiple.len().checked_sub(factor.len())? {
        quotient.push(rest[i].clone());
        rest[i..].iter_mut().zip(factor).for_each(|(r, c)| *r -= &quotient[i] * c);
    }
    rest.iter().all(|c| *c == BigInt::ZERO).then_some(quotient)
}

fn integers<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<BigInt>, D::Error> {
    Vec::<String>::deserialize(source)?.iter().map(|text| text.parse().map_err(serde::de::Error::custom)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_accepts_only_its_counts_and_factor() {
        let answer = r#"{"q": "5", "vars": ["x", "y"],
            "numerator": ["1", "2", "2", "-5"], "denominator": ["1", "-5"], "counts": ["7"]}"#;
        let answer: Answer = serde_json::from_str(answer).unwrap();
        let expects = |row| serde_json::from_str::<Row>(row).unwrap().expects(&answer);
        assert_eq!(expects(r#"{"factor": ["1", "3", "5"], "counts": ["7"]}"#), Some(true));
        assert_eq!(expects(r#"{"factor": ["1", "-5"]}"#), Some(true));
        assert_eq!(expects(r#"{"factor": ["1", "-3", "5"]}"#), Some(false));
        assert_eq!(expects(r#"{"factor": ["1", "-2", "-10", "-25"]}"#), Some(true));
        assert_eq!(expects(r#"{"factor": ["1", "8", "20", "25"]}"#), Some(false));
        assert_eq!(expects(r#"{"factor": ["1", "-10", "25"]}"#), Some(false));
        assert_eq!(expects(r#"{"factor": ["1"]}"#), Some(false));
        assert_eq!(expects(r#"{"counts": ["8"]}"#), Some(false));
        assert_eq!(expects("{}"), None);
    }
}
