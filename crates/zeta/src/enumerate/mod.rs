//! Counting points by listing them: all coordinates but the last are listed, and the roots in the last are counted.

mod roots;
mod sum;
mod tables;
mod torus;

pub(crate) use sum::TorusSum;
pub(crate) use tables::Tables;
pub(crate) use torus::Torus;
