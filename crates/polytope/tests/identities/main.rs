//! Seeded identities and known values, through the public interface.

mod counting;
mod faces;
mod lattices;
mod limits;
mod support;
