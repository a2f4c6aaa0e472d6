#![doc = include_str!("../README.md")]

mod error;
mod field;

pub use error::Error;
pub use field::{Extension, Field, FieldElement};
