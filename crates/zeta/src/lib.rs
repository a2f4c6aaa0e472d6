#![doc = include_str!("../README.md")]

// The way from a problem to its answer, which `plan` follows:
//   problem/   what is asked: a polynomial, a space or a sum, and the options;
//   pieces/    its zeta function as a formal product of pure polynomials, one for each face;
//   strategy/  the ways to find factors or counts, and the choice of the cheapest;
//   family/    the same for all fibres of a pencil at once, and its differential equations;
//   primes/    the same for the reductions of one polynomial at all primes of a range;
//   limits/    the time that planning and the work really take, and the advice in a refusal;
//   answer/    what was found, multiplied out;
//   check/     the checks on it: against a count, and against a second computation;
//   output/    the answer as JSON, as text to paste, and as a picture.
mod answer;
mod check;
mod error;
mod family;
mod limits;
mod output;
mod pieces;
mod plan;
mod primes;
mod problem;
mod strategy;

pub use dwork::{FrobeniusMatrix, Monomial, Route, Term};
pub use padic::{Field, FieldElement};
pub use sums::{Characters, Cyclotomic, FrobeniusMatrix as SumMatrix};

pub use answer::factor::Factor;
pub use answer::invariants::{Curve, EllipticCurve, Height, Invariants, Model, Surface};
pub use answer::polytope::NewtonPolytope;
pub use answer::sum::{LFactor, LFunction, Sum};
pub use answer::trace::Trace;
pub use answer::{Answer, FaceMatrices, ZetaFunction};
pub use check::Check;
#[doc(hidden)]
pub use check::ledger::Inspector;
pub use error::{Error, ErrorKind, Result};
pub use family::picard_fuchs::{DifferentialOperator, PicardFuchs};
#[doc(hidden)]
pub use family::{Family, Fibres};
#[doc(hidden)]
pub use limits::timeout::{Deadline, timed_out};
pub use output::paste::Notation;
#[cfg(feature = "pictures")]
pub use output::picture::Picture;
pub use plan::{Plan, solve};
#[doc(hidden)]
pub use primes::{Count, Forests, Reductions, Sizes, Stretch};
pub use problem::options::{Method, Options};
pub use problem::polynomial::Polynomial;
pub use problem::request::Request;
pub use problem::{Problem, Space};
pub use strategy::estimate::Estimate;
pub use strategy::progress::Progress;
