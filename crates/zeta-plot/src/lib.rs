#![doc = include_str!("../README.md")]

mod canvas;
mod histogram;
mod polytope;
mod spectrum;

pub use histogram::{Density, histogram};
pub use polytope::{Solid, polytope};
pub use spectrum::{Spectrum, spectra};

use plotters::drawing::DrawingAreaErrorKind;

/// Why there is no picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data has no picture.
    #[error("{0}")]
    Invalid(&'static str),
    /// The plotting library failed.
    #[error("cannot draw the picture: {0}")]
    Drawing(String),
}

type Result<T> = std::result::Result<T, Error>;

impl From<DrawingAreaErrorKind<std::io::Error>> for Error {
    fn from(error: DrawingAreaErrorKind<std::io::Error>) -> Self {
        Error::Drawing(error.to_string())
    }
}
