#![doc = include_str!("../README.md")]

mod connection;
mod descent;
mod walk;

pub use connection::Connection;
pub use descent::{reduce, reduce_monomials};
pub use walk::{reduce_multiples, walk_cost};
