#![doc = include_str!("../README.md")]

pub mod curve;
mod draw;
mod effort;
mod elimination;
pub mod form;
mod grading;
mod ideal;
mod linear;
mod nodes;
mod polynomial;
#[doc(hidden)]
pub mod surface;
#[doc(hidden)]
pub mod system;

#[doc(hidden)]
pub use effort::Effort;
#[doc(hidden)]
pub use grading::Grading;
#[doc(hidden)]
pub use nodes::Nodes;
pub use polynomial::Polynomial;

/// Why the geometry was not found.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The polynomial is not of the kind that the function takes.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// The input is past a limit of size.
    #[error("{0}")]
    TooLarge(String),
    /// A result contradicted a theorem. That is a fault in this program.
    #[error("{0}")]
    SelfCheck(&'static str),
    /// The caller ended a search.
    #[error("the search was ended")]
    #[doc(hidden)]
    Stopped,
    /// The Newton polytope is past what machine words hold.
    #[error(transparent)]
    Polytope(#[from] polytope::Error),
}

type Result<T> = std::result::Result<T, Error>;

/// Is asked between the steps of a search whether it may go on.
type GoOn<'a> = &'a dyn Fn() -> bool;

fn ask(go_on: GoOn) -> Result<()> {
    go_on().then_some(()).ok_or(Error::Stopped)
}

impl From<padic::Error> for Error {
    fn from(error: padic::Error) -> Self {
        Self::TooLarge(format!("a point needs too large a field: {error}"))
    }
}
