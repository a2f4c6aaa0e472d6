//! Why a lift or a check fails.

/// A failed lift or check.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The digits leave more than one candidate. More digits cure it.
    #[error("the p-adic digits leave more than one Weil polynomial")]
    Ambiguous,
    /// No Weil polynomial of the shape has these residues, or these coefficients.
    #[error("no Weil polynomial fits: {0}")]
    Inconsistent(String),
    /// The shape itself is meaningless or too large, or does not match the number of coefficients.
    #[error("invalid shape of a Weil polynomial: {0}")]
    InvalidShape(String),
}
