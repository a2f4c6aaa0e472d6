#![doc = include_str!("../README.md")]

mod cone;
mod forms;
mod level;
mod meter;
mod module;
mod rules;
pub mod threads;

#[doc(hidden)]
pub use cone::dot;
pub use cone::{Cone, Monomial};
#[doc(hidden)]
pub use forms::Forms;
#[doc(hidden)]
pub use level::Range;
pub use level::{Level, Run, Series};
pub use meter::Meter;
pub use module::{Module, is_nondegenerate};
pub use rules::{Rewrite, Rule};

/// Why a computation in a cone stopped.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The logarithmic derivatives of the polynomial have a common zero on some face.
    #[error("the polynomial is degenerate")]
    Degenerate,
    /// The arguments do not meet a stated condition.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// The sizes are past what arithmetic in machine words can hold.
    #[error("{0}")]
    TooLarge(&'static str),
    /// The polytope is past what exact arithmetic in machine words can hold.
    #[error(transparent)]
    Polytope(#[from] polytope::Error),
    /// The [`Meter`] asked to stop.
    #[error("the computation was cancelled")]
    Cancelled,
}
