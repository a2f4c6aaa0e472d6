#![doc = include_str!("../README.md")]

mod chain;
mod character;
mod circuit;
mod gauss;
mod operator;

use num_bigint::BigInt;
use padic::FieldElement;
use polytope::lattice::Span;

pub use chain::{Counts, Series};
#[doc(hidden)]
pub use character::QuadraticMeans;
pub use circuit::{Circuit, Factor};
pub use dwork::Estimate;

/// The exponents and the coefficient of a term. The terms of one polynomial are two or more, with distinct exponents
/// and nonzero coefficients.
pub type Term = (Vec<i64>, FieldElement);

/// Is told, from any thread, how many more of the estimated seconds are done. Returning false cancels the work.
pub type Progress<'a> = &'a (dyn Fn(f64) -> bool + Sync);

/// The cosets of the lattice of the exponents are listed.
const MOST_COSETS: u64 = 100_000;

/// Why there is no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The terms are not of the kind that the formula takes.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// The input is past a limit of size.
    #[error("{0}")]
    TooLarge(String),
    /// A result contradicted a theorem. That is a fault in this program.
    #[error("{0}")]
    SelfCheck(&'static str),
    /// The progress function asked to stop.
    #[error("the computation was cancelled")]
    Cancelled,
}

type Result<T> = std::result::Result<T, Error>;

impl From<polytope::Error> for Error {
    fn from(error: polytope::Error) -> Self {
        jacobian::Error::from(error).into()
    }
}

impl From<jacobian::Error> for Error {
    fn from(error: jacobian::Error) -> Self {
        match error {
            jacobian::Error::Cancelled => Self::Cancelled,
            jacobian::Error::Unsuitable(what) => Self::Unsuitable(what),
            _ => Self::TooLarge(error.to_string()),
        }
    }
}

/// The lattice of the exponents. The p-part of its index is an isogeny that is a bijection on points, and is left out.
fn span(terms: &[Term], p: u64) -> Result<Span> {
    let exponents = Vec::from_iter(terms.iter().map(|term| term.0.clone()));
    let distinct = std::collections::BTreeSet::from_iter(&exponents).len() == terms.len();
    if terms.len() < 2 || !distinct || terms.iter().any(|term| term.1.is_zero()) {
        return Err(Error::Unsuitable("there must be two or more terms, distinct and not zero"));
    }
    let span = Span::new(&exponents)?;
    match padic::split_integer(span.index() as i64, p).1 as u64 {
        0..=MOST_COSETS => Ok(span),
        index => Err(Error::TooLarge(format!("the exponents span a lattice of index {index}, past {MOST_COSETS}"))),
    }
}

/// The integer that an element of Z_q/p^N is, if it lies in Z/p^N.
fn rational<R: padic::Ring>(ring: &R, x: &R::Element) -> Result<BigInt> {
    let mut coordinates = ring.to_integers(x);
    match coordinates[1..].iter().all(num_traits::Zero::is_zero) {
        true => Ok(coordinates.swap_remove(0)),
        false => Err(Error::SelfCheck("a trace of Frobenius is not rational")),
    }
}
