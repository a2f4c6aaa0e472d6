//! Surfaces that are quadratic in one variable, as double covers of the plane.

mod branch;
mod cubics;
mod lines;
mod pencil;
mod quadratic;
mod resolution;

pub use branch::Branch;
pub use cubics::Cubics;
pub use lines::{Sign, SplitCurve, Sum};
pub use quadratic::Quadratic;
pub use resolution::Resolution;
