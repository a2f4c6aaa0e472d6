#![doc = include_str!("../README.md")]

mod circuit;
mod cover;
mod curves;
mod periods;
mod relations;
mod sums;
mod symmetry;
mod traces;
mod walk;

use num_bigint::BigInt;
#[doc(hidden)]
pub use {curves::Curves, forest::Cost, relations::bad_primes, sums::Forests, traces::Traces};

/// The exponents and the coefficient of a term. The terms of one polynomial are two or more, with distinct exponents
/// and nonzero coefficients.
#[doc(hidden)]
pub type Term = (Vec<i64>, BigInt);

/// Is asked now and then, from any thread, whether the work may go on.
#[doc(hidden)]
pub type GoOn<'a> = forest::GoOn<'a>;

/// The primes stay below this, so that a product of two residues fits a word.
#[doc(hidden)]
pub const PRIME_BOUND: u64 = 1 << 31;

/// Some primes, as far as a cost goes.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Primes {
    /// About their number.
    pub count: f64,
    /// At least the largest.
    pub largest: u64,
}

/// Why there is no answer.
#[doc(hidden)]
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The polytope is past a limit of size.
    #[error(transparent)]
    TooLarge(#[from] jacobian::Error),
    /// The work was told to stop.
    #[error("the computation was cancelled")]
    Cancelled,
}

type Result<T> = std::result::Result<T, Error>;

impl From<polytope::Error> for Error {
    fn from(error: polytope::Error) -> Self {
        Self::TooLarge(error.into())
    }
}

impl From<forest::Cancelled> for Error {
    fn from(_: forest::Cancelled) -> Self {
        Self::Cancelled
    }
}

fn exponents(terms: &[Term]) -> Vec<Vec<i64>> {
    terms.iter().map(|term| term.0.clone()).collect()
}
