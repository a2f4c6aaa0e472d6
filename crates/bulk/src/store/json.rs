//! What a line is, in a file of JSON.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use super::survey::{Found, LATER_FORMAT, NO_RECORD};
use super::{csv, duplicates};
use crate::FORMAT;
use crate::key::Key;
use crate::record::Stamp;

/// How every record begins.
const OPENING: &[u8] = br#"{"format":"#;

#[derive(Deserialize)]
struct Version {
    format: u64,
}

pub fn read(line: &[u8], follows_records: bool) -> Found {
    if serde_json::from_slice::<Version>(line).is_ok_and(|version| version.format != FORMAT) {
        return Found::Foreign(LATER_FORMAT);
    }
    match serde_json::from_slice::<Stamp>(line) {
        Ok(Stamp { run, key, exit, q, domain, checks }) => {
            let is_in_doubt =
                q.is_some_and(|q| q.contains(['F', 'f', '<'])) || domain.is_some_and(|domain| domain == "affine");
            Found::Record { run, key, exit, may_be_misread: checks.is_none() && exit != 2 && is_in_doubt }
        }
        Err(_) if is_torn(line, follows_records) => Found::Debris,
        Err(_) if csv::opens_as_header(line) => {
            Found::Foreign("is the header of CSV, but this run writes JSON: ask for the format csv")
        }
        Err(_) => Found::Foreign(NO_RECORD),
    }
}

/// Whether the line is blank or what is left of a record. A crash of the machine can leave zero bytes in its place.
fn is_torn(line: &[u8], follows_records: bool) -> bool {
    let line = line.trim_ascii();
    let opens_as_record = line.iter().zip(OPENING).all(|(x, y)| x == y) || line.iter().all(|&byte| byte == 0);
    let is_json = serde_json::from_slice::<IgnoredAny>(line).is_ok();
    !is_json && (opens_as_record || follows_records && matches!(line[0], b'{' | 0))
}

/// The fingerprint of the answer in a record, without its circumstances.
pub fn answer(line: &[u8]) -> Key {
    let mut record: Map<String, Value> = serde_json::from_slice(line).unwrap_or_default();
    record.retain(|key, _| !duplicates::CIRCUMSTANCES.contains(&key.as_str()));
    record.sort_keys();
    Key::of(&record)
}
