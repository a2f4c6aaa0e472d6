#![doc = include_str!("../README.md")]

mod polynomial;
mod search;
mod sum;
mod system;
mod tables;
mod zeros;

#[doc(hidden)]
pub use sum::TorusSum;
#[doc(hidden)]
pub use system::{Space, System};
pub use tables::Tables;
pub use zeros::Zeros;

/// The exponents and the coefficient of a term.
pub type Term = (Vec<i64>, padic::FieldElement);

/// Is told, from any thread, how many more of the estimated seconds are done. Returning false cancels the work.
pub type Progress<'a> = &'a (dyn Fn(f64) -> bool + Sync);

/// The expected cost of a count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// Seconds on one thread.
    pub seconds: f64,
    /// Bytes of memory at the peak.
    pub bytes: f64,
}

/// Why there is no count.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The terms or the extension are not of the kind that is counted.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// The field has too many elements for a table.
    #[error("{0}")]
    TooLarge(String),
    /// The extension cannot be built.
    #[error(transparent)]
    Field(#[from] padic::Error),
    /// A change of variables overflows.
    #[error(transparent)]
    Exponents(#[from] polytope::Error),
    /// A result contradicted a theorem. That is a fault in this program.
    #[error("{0}")]
    SelfCheck(&'static str),
    /// The progress function asked to stop.
    #[error("the count was cancelled")]
    Cancelled,
}

type Result<T> = std::result::Result<T, Error>;

fn report(progress: Progress, seconds: f64) -> Result<()> {
    progress(seconds).then_some(()).ok_or(Error::Cancelled)
}
