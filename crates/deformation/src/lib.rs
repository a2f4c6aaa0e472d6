#![doc = include_str!("../README.md")]

mod connection;
mod limit;
mod operator;
mod point;
mod rational;
mod start;
mod structure;
mod values;

// For the sister crates, and outside the promise of compatibility.
#[doc(hidden)]
pub use {
    connection::Connection,
    limit::{Limit, SingularPoint},
    operator::{Operator, operators},
    point::{Point, PointMatrix},
    rational::Fractions,
    structure::{Bounds, Growth, Start, Structure},
    values::Teichmullers,
};

/// Why there is no Frobenius structure.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A hypothesis of the method fails.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// A result contradicted a theorem, or the bounds that were given.
    #[error("{0}")]
    SelfCheck(&'static str),
    /// The meter asked to stop.
    #[error("the computation was cancelled")]
    Cancelled,
}

type Result<T> = std::result::Result<T, Error>;

/// Reports a share of the work.
fn advance(meter: jacobian::Meter, share: f64) -> Result<()> {
    meter.advance(share).map_err(|_| Error::Cancelled)
}
