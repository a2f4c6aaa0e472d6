//! The forms of an answer. Each is a file or a folder here that reads an [`Answer`](crate::Answer), and a line below.
//! Nothing here takes part in finding one.

pub(crate) mod json;
mod operators;
pub(crate) mod paste;
#[cfg(feature = "pictures")]
pub(crate) mod picture;
