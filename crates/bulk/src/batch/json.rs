//! A line of JSON, as programs and people write it.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use zeta::Request;

use super::Entry;
use crate::job::RecordedError;

pub const EXAMPLE: &str = r#"{"id": "a", "kind": "affine", "f": "y^2 = x^3 + 1", "q": "7"}"#;

/// To ignore one of these, as other unknown keys are, would answer another question than the line asks.
const OPTIONS: [&str; 3] = ["matrices", "matrix", "precision"];

/// Values stay as their text, so that no long integer is rounded.
type Object<'a> = BTreeMap<String, &'a RawValue>;

pub fn read(line: &str) -> Entry {
    match serde_json::from_str::<Object>(line) {
        Ok(mut object) => {
            let id = object.remove("id").filter(|id| id.get() != "null");
            (id.map(|id| id.get().parse::<i64>().map_or_else(|_| text(id), Value::from)), request(object))
        }
        Err(error) => (None, Err(RecordedError::unreadable(format!("the line is not JSON: {error}")))),
    }
}

/// A request holds strings. Here a number may stand for one, `"x,y"` for a list, and a list for `f` or `weights`.
fn request(object: Object) -> Result<Request, RecordedError> {
    let mut fields = Map::new();
    for (name, raw) in object.into_iter().filter(|(_, raw)| raw.get() != "null") {
        let value = match (name.as_str(), text(raw)) {
            (name, _) if OPTIONS.contains(&name) => {
                return Err(RecordedError::unreadable(format!(
                    "`{name}` is an option of the whole batch, not of a line"
                )));
            }
            // It is no key of a line, so it may be the user's own.
            ("traces", _) => continue,
            ("counts_only" | "smooth_model", other) => raw.get().parse().map_or(other, Value::Bool),
            ("vars", Value::String(names)) if raw.get().starts_with('"') => {
                laurent::parse_variables(&names).map_err(zeta::Error::from)?.into()
            }
            ("twist", Value::String(list)) if raw.get().starts_with('"') => list.split(',').map(str::trim).collect(),
            ("vars" | "twist", other) => serde_json::from_str::<Vec<&RawValue>>(raw.get())
                .map_or(other, |list| list.into_iter().map(text).collect()),
            ("f", other) => equations(raw).map_or(other, Value::from),
            ("weights", other) => weights(raw).map_or(other, Value::from),
            ("parameters", other) => serde_json::from_str::<Object>(raw.get())
                .map_or(other, |object| object.into_iter().map(|(name, value)| (name, text(value))).collect()),
            (_, value) => value,
        };
        fields.insert(name, value);
    }
    if fields.get("kind").is_some_and(|kind| kind == "polytope") {
        fields.entry("q").or_insert("".into());
    }
    serde_json::from_value(fields.into())
        .map_err(|error| RecordedError::unreadable(format!("{error}; a line is as {EXAMPLE}")))
}

/// A list of strings as one text. Each has a line of its own, so that a comment in one ends with it.
fn equations(raw: &RawValue) -> Option<String> {
    let list = serde_json::from_str::<Vec<String>>(raw.get()).ok();
    list.filter(|list| !list.is_empty()).map(|list| list.join("\n, "))
}

/// A row of weights, or a list of rows, as `--weights` takes them. A weight may be a string, as integers are in an answer.
fn weights(raw: &RawValue) -> Option<String> {
    let rows = serde_json::from_str(raw.get()).or_else(|_| serde_json::from_str(raw.get()).map(|row| vec![row]));
    let row = |row: &Vec<&RawValue>| row.iter().map(|weight| weight.get().trim_matches('"')).join(",");
    rows.ok().map(|rows: Vec<_>| rows.iter().map(row).join(";"))
}

/// A string as itself, and anything else as it was written.
fn text(raw: &RawValue) -> Value {
    serde_json::from_str::<String>(raw.get()).unwrap_or_else(|_| raw.get().into()).into()
}
