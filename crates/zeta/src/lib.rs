#![doc = include_str!("../README.md")]

mod answer;
mod check;
mod edge;
mod enumerate;
mod error;
mod estimate;
mod faces;
mod geometry;
mod invariants;
mod json;
mod options;
mod paste;
mod picture;
mod pieces;
mod plan;
mod polynomial;
mod problem;
mod product;
mod progress;
mod request;
mod strata;
mod strategy;
mod sum;
mod tate;

pub use dwork::{FrobeniusMatrix, Monomial, Route, Term};
pub use padic::{Field, FieldElement};
pub use sums::{Characters, Cyclotomic, FrobeniusMatrix as SumMatrix};

pub use answer::{Answer, FaceMatrices, Factor, ZetaFunction};
pub use error::{Error, Result};
pub use estimate::Estimate;
pub use geometry::NewtonPolytope;
pub use invariants::{Curve, Height, Invariants, Model, Surface};
pub use options::{Method, Options};
pub use paste::Notation;
pub use picture::Picture;
pub use plan::{Plan, solve};
pub use polynomial::Polynomial;
pub use problem::{Problem, Space};
pub use progress::Progress;
pub use request::Request;
pub use sum::{LFactor, LFunction, Sum};
