//! Fingerprints, which tie a record to its input and options. They are part of the format of records.

use std::collections::BTreeMap;
use std::fmt;
use std::num::ParseIntError;
use std::str::FromStr;
use std::sync::LazyLock;

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};
use zeta::{Options, Request};

/// XXH3-128 of compact JSON, written as 32 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key([u8; 16]);

impl Key {
    /// The value must hold no struct: its fields would be hashed in the order of their declaration, which can change.
    pub fn of(value: &impl Serialize) -> Key {
        let mut json = Vec::with_capacity(512);
        serde_json::to_writer(&mut json, value).expect("the keys are strings");
        Key(xxhash_rust::xxh3::xxh3_128(&json).to_be_bytes())
    }

    pub fn write(self, text: &mut String) {
        push_hexadecimal(text, &self.0);
    }
}

pub(crate) fn push_hexadecimal(text: &mut String, bytes: &[u8]) {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    text.extend(bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]));
}

/// The options that shape an answer. Limits only decide whether there is one.
pub(crate) fn of_options(options: &Options) -> BTreeMap<String, Value> {
    let mut options = options.clone();
    (options.max_seconds, options.max_bytes, options.skip_slow_degenerate) = (None, None, false);
    options.timeout = None;
    changed_fields(&options, &json!(Options::default()))
}

pub(crate) fn of_request(request: &Request) -> BTreeMap<String, Value> {
    static DEFAULTS: LazyLock<Value> = LazyLock::new(|| json!(Request::default()));
    changed_fields(request, &DEFAULTS)
}

/// The fields that differ from their defaults, by name. So a field that a later version adds changes no key.
fn changed_fields(value: &impl Serialize, defaults: &Value) -> BTreeMap<String, Value> {
    let Value::Object(fields) = json!(value) else { return BTreeMap::new() };
    fields.into_iter().filter(|(name, field)| *field != defaults[name]).collect()
}

/// The changed fields of the requests of a sweep, which differ only in `q` and in the values of the parameters. The
/// other fields are turned into JSON once.
pub(crate) struct Template(Vec<(String, Box<RawValue>)>);

impl Template {
    pub fn new(request: &Request) -> Self {
        let as_json = |(name, field)| (name, to_raw_value(&field).expect("the keys are strings"));
        Template(of_request(request).into_iter().map(as_json).collect())
    }

    /// What serializes as [`of_request`] does.
    pub fn of_request<'a>(&'a self, request: &'a Request) -> impl Serialize + 'a {
        Filled(self, request)
    }
}

struct Filled<'a>(&'a Template, &'a Request);

impl Serialize for Filled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Filled(Template(fields), request), mut map) = (self, serializer.serialize_map(None)?);
        for (name, shared) in fields {
            match name.as_str() {
                "q" => map.serialize_entry(name, &request.q)?,
                "parameters" => map.serialize_entry(name, &request.parameters)?,
                _ => map.serialize_entry(name, shared)?,
            }
        }
        map.end()
    }
}

impl FromStr for Key {
    type Err = ParseIntError;

    fn from_str(digits: &str) -> Result<Self, Self::Err> {
        Ok(Key(u128::from_str_radix(digits, 16)?.to_be_bytes()))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::with_capacity(32);
        self.write(&mut text);
        formatter.write_str(&text)
    }
}

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
