#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod driver;
mod hypersurface;
#[doc(hidden)]
pub mod pencil;
mod plan;
mod smooth;
mod sources;
mod twisted;

use std::sync::Arc;

use num_bigint::BigInt;
use padic::FieldElement;

pub use hypersurface::degeneracy::degenerate_face;
pub use plan::Plan;

// For the sister crates, and outside the promise of compatibility.
#[doc(hidden)]
pub use {
    hypersurface::{pyramid::Pyramid, scaling::Scaling},
    smooth::SmoothPlan,
};

#[doc(hidden)]
#[allow(deprecated, reason = "they stay for the programs that use them")]
pub use twisted::{OrbitPolynomial, Twisted};

#[doc(hidden)]
#[deprecated(note = "a plan chooses its own precision")]
pub mod precision {
    pub use crate::driver::precision::{Bounds, EXACT, Precision, least};
}

/// A term of a Laurent polynomial. The terms of one polynomial have distinct exponents and nonzero coefficients.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// The exponent of each variable.
    pub exponent: Vec<i64>,
    /// The coefficient.
    pub coefficient: FieldElement,
}

/// How the Frobenius matrix is found. Every route gives the same matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Route {
    /// The cheapest by estimate of all but the splitting function.
    #[default]
    Auto,
    /// Cartier's expansion, with multinomials summed over fibres: for few terms and small p.
    Fibres,
    /// Cartier's expansion, with the powers of f multiplied out: for many terms and small p.
    Powers,
    /// Controlled reduction, linear in p or better for any number of terms. It needs p > n + 1.
    Walk,
    /// Cartier's expansion by baby steps and giant steps, in about √p. It needs n + 2 terms.
    Giant,
    /// Dwork's splitting function, summed over fibres, as Sperber and Voight have it. It needs p > 2.
    Splitting,
    /// The Frobenius structure of a pencil: for all its fibres at once, or for one over a large extension of F_p.
    Deformation,
}

impl Route {
    /// Those among which [`Route::Auto`] chooses, besides deformation.
    #[doc(hidden)]
    pub const AUTOMATIC: [Route; 4] = [Route::Fibres, Route::Giant, Route::Powers, Route::Walk];

    /// As a plan prints it.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Fibres => "fibres",
            Self::Powers => "powers",
            Self::Walk => "walk",
            Self::Giant => "giant",
            Self::Splitting => "splitting",
            Self::Deformation => "deformation",
        }
    }
}

/// Bounds on the estimated cost, past which work is refused.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Seconds on one thread.
    pub seconds: Option<f64>,
    /// Bytes of memory.
    pub bytes: Option<f64>,
}

/// Is told, from any thread, how many more of the estimated seconds are done. Returning false cancels the work.
pub type Progress = Arc<dyn Fn(f64) -> bool + Send + Sync>;

/// What to compute, and how.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The route.
    pub route: Route,
    /// Only modulo this power of p, unless the exact answer costs no more.
    pub precision: Option<u64>,
    /// Also give the matrices of Frobenius.
    pub matrices: bool,
    /// Keep the terms that lie in no relation with the others, where they would split off as Gamma values.
    /// This is slower, and serves as a check.
    pub keep_apexes: bool,
    /// The automatic route stays within these if it can.
    pub limits: Limits,
    /// Where to report progress.
    pub progress: Option<Progress>,
    #[doc(hidden)]
    pub auditor: Option<Arc<dyn driver::Auditor>>,
    /// Digits past those that the matrices need.
    #[doc(hidden)]
    pub further_digits: u64,
    /// Only the traces of Frobenius up to this power are wanted, so factors in a higher power of T are left out.
    #[doc(hidden)]
    pub last_trace: Option<usize>,
}

/// The expected cost of a computation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// Seconds on one thread.
    pub seconds: f64,
    /// Bytes of memory at the peak.
    pub bytes: f64,
}

/// The factor of det(1 − T C^a) from the cosets that generate one cyclic group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// The coefficients, ascending.
    pub polynomial: Vec<BigInt>,
    /// They hold modulo this power of p; `None` if they are exact and have passed their checks.
    pub precision: Option<u64>,
    /// The Hodge slopes, ascending.
    pub hodge_slopes: Vec<usize>,
    /// One matrix for each coset, if they were asked for.
    pub matrices: Vec<FrobeniusMatrix>,
}

/// The σ^-1-linear map C = α/p from the pure part of one coset to that of the next, for the Teichmüller lift of f.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrobeniusMatrix {
    /// The monomials whose images are the rows.
    pub source: Vec<Monomial>,
    /// The monomials of the columns.
    pub target: Vec<Monomial>,
    /// By row and column, the coordinates of p^denominator times the entry, in the power basis of Z_q.
    pub entries: Vec<Vec<Vec<BigInt>>>,
    /// The entries hold modulo this power of p.
    pub precision: u64,
    /// Nonzero only where the monomials do not span the integral lattice, which can happen at a small p.
    pub denominator: u64,
}

/// The monomial (π w)^d x^μ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Monomial {
    /// (d, μ) times the denominator, in the coordinates of the terms.
    pub numerators: Vec<i64>,
    /// 1, except in a twisted problem.
    pub denominator: i64,
}

impl Monomial {
    /// The monomial with these coordinates (d, μ), over a positive denominator.
    pub fn new(numerators: Vec<i64>, denominator: i64) -> Self {
        Self { numerators, denominator }
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The polynomial is degenerate on some face; [`degenerate_face`] finds it.
    #[error("the polynomial is degenerate")]
    Degenerate,
    /// The input is past a limit of size, time or memory.
    #[error("{0}")]
    TooLarge(String),
    /// The input or the route is outside the hypotheses.
    #[error("{0}")]
    Unsupported(String),
    /// A result contradicted a theorem. That is a fault in this program.
    #[error("a self-check failed: {0}")]
    SelfCheck(String),
    /// The progress function asked to stop.
    #[error("the computation was cancelled")]
    Cancelled,
}

type Result<T> = std::result::Result<T, Error>;

impl From<polytope::Error> for Error {
    fn from(error: polytope::Error) -> Self {
        match error {
            polytope::Error::Overflow | polytope::Error::TooLarge(_) => Self::TooLarge(error.to_string()),
            _ => Self::Unsupported(error.to_string()),
        }
    }
}

impl From<jacobian::Error> for Error {
    fn from(error: jacobian::Error) -> Self {
        match error {
            jacobian::Error::Degenerate => Self::Degenerate,
            jacobian::Error::Cancelled => Self::Cancelled,
            jacobian::Error::Polytope(error) => error.into(),
            jacobian::Error::TooLarge(_) => Self::TooLarge(error.to_string()),
            _ => Self::SelfCheck(error.to_string()),
        }
    }
}

impl Options {
    /// For work that is estimated at so many seconds.
    fn meter(&self, seconds: f64) -> jacobian::Meter<'_> {
        self.progress.as_deref().map_or(jacobian::Meter::silent(), |sink| jacobian::Meter::new(sink, seconds))
    }
}

impl Limits {
    /// Refuses work that is past a limit.
    fn require(&self, work: &str, estimate: Estimate) -> Result<()> {
        if self.admit(estimate) {
            return Ok(());
        }
        let limit = |most: Option<f64>| most.map_or("none".into(), |most| format!("{most:.1e}"));
        Err(Error::TooLarge(format!(
            "{work} would take about {:.1e} s (limit: {}) and {:.1e} bytes (limit: {})",
            estimate.seconds,
            limit(self.seconds),
            estimate.bytes,
            limit(self.bytes)
        )))
    }

    #[doc(hidden)]
    pub fn admit(&self, estimate: Estimate) -> bool {
        self.seconds.is_none_or(|most| estimate.seconds <= most) && self.bytes.is_none_or(|most| estimate.bytes <= most)
    }
}

impl Estimate {
    /// One piece of work after another.
    #[doc(hidden)]
    pub fn then(self, next: Self) -> Self {
        Self { seconds: self.seconds + next.seconds, bytes: self.bytes.max(next.bytes) }
    }
}
