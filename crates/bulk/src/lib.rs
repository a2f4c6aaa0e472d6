#![doc = include_str!("../README.md")]

mod batch;
mod control_group;
mod csv;
mod error;
mod job;
mod key;
mod locals;
pub mod machine;
mod pencil;
mod primes;
mod record;
mod run;
mod shared;
mod source;
mod store;
mod sweep;
#[doc(hidden)]
pub mod timeout;
mod values;

pub use batch::Batch;
pub use error::{Error, Result, exit_status, spell_options};
pub use job::Job;
pub use locals::{Dirichlet, Locals, Supplied, Traces};
pub use record::{FORMAT, Record, Tally, order};
pub use run::Records;
#[doc(hidden)]
pub use shared::{Tasks, sharing};
pub use source::{Jobs, Source};
pub use store::Store;
pub use sweep::Sweep;
