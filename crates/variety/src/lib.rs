#![doc = include_str!("../README.md")]

pub mod curve;
mod draw;
mod elimination;
pub mod form;
mod polynomial;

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
    /// The Newton polytope is past what machine words hold.
    #[error(transparent)]
    Polytope(#[from] polytope::Error),
}

type Result<T> = std::result::Result<T, Error>;

impl From<padic::Error> for Error {
    fn from(error: padic::Error) -> Self {
        Self::TooLarge(format!("a point needs too large a field: {error}"))
    }
}
