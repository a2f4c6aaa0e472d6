#![doc = include_str!("../README.md")]

mod connection;
mod descent;
mod direction;
mod leg;
mod parallel;
#[doc(hidden)]
pub mod pencil;
mod powers;
mod symbolic;
mod tree;
mod walk;

pub use connection::Connection;
pub use descent::{reduce, reduce_monomials};
pub use leg::walk_cost;
#[doc(hidden)]
pub use parallel::WalkSizes;
pub use walk::reduce_multiples;
#[doc(hidden)]
pub use walk::{Divisions, reduce_multiples_dividing};
