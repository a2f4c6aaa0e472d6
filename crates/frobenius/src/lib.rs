#![doc = include_str!("../README.md")]

mod bounds;
mod chain;
mod coefficients;
mod degree;
mod expansion;
mod gamma;
mod inverse;
mod progression;
mod relations;

pub use bounds::Truncation;
pub use chain::{ChainBlock, chain_matrices};
#[doc(hidden)]
pub use coefficients::binomial;
pub use coefficients::{Method, Polynomial, Workload};
pub use degree::Degrees;
#[doc(hidden)]
pub use expansion::images_by_powers;
pub use expansion::{Block, Expansion, images};
pub use gamma::Gamma;
#[doc(hidden)]
pub use inverse::{Denominators, inverse_images_over};
pub use inverse::{InverseRow, inverse_images};
pub use relations::Relations;
