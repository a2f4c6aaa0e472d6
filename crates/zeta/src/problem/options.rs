//! What to compute, how, and within which limits.

use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use crate::check::ledger::{Inspector, Ledger};
use crate::check::verify::Role;
use crate::limits::spent::Spent;
use crate::strategy::estimate::{duration, memory};
use crate::{Error, Estimate, Field, Progress, Result, Route};

/// The most counts, and the most digits of precision.
const MAX_COUNTS: usize = 100_000;
const MAX_PRECISION: u64 = 100_000;

/// How an answer is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Whichever of `Cohomology` and `Enumerate` is estimated to be cheaper.
    #[default]
    Auto,
    /// The fastest p-adic strategy. It never lists points.
    Cohomology,
    /// The p-adic method with Dwork's splitting function, as in the paper.
    Splitting,
    /// Listing points: for tiny inputs and cross-checks.
    Enumerate,
}

impl Method {
    /// Every method.
    pub const ALL: &[Method] = &[Method::Auto, Method::Cohomology, Method::Splitting, Method::Enumerate];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Method::Auto => "auto",
            Method::Cohomology => "cohomology",
            Method::Splitting => "splitting",
            Method::Enumerate => "enumerate",
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || Error::Invalid(format!("{name:?} is no method: use auto, cohomology, splitting or enumerate"));
        Method::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(unknown)
    }
}

/// By default: the exact zeta function, by the cheapest method, without limits.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Also give N_1, …, N_counts.
    pub counts: usize,
    /// Give the counts, at least one, and no zeta function.
    pub counts_only: bool,
    /// With counts only, also give the share of each weight in N_1. That rules out the ways which only count.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub traces: bool,
    /// Answer for [`Problem::smooth_model`](crate::Problem::smooth_model) in place of the problem.
    pub smooth_model: bool,
    /// Give everything modulo p^precision, at that lower cost.
    pub precision: Option<u64>,
    /// Also give the monomial bases and the Frobenius matrices.
    pub matrices: bool,
    /// The method.
    pub method: Method,
    /// How [`Method::Cohomology`] expands Frobenius.
    pub route: Route,
    /// Solve the problem a second time in another way, and fail unless the two agree. Each is held to the limits.
    pub verify: bool,
    /// Refuse work whose estimate, with the time past a second that planning took, is past this much CPU time. Under a
    /// limit of less than a day, also end work that takes half as much again, and two seconds more.
    pub max_seconds: Option<f64>,
    /// Also refuse degenerate input whose estimate is past both 10 s and 100 times that of nondegenerate input of the
    /// same shape. Then one bad fibre cannot hold up a family.
    pub skip_slow_degenerate: bool,
    /// Refuse work whose estimate is past this much memory.
    pub max_bytes: Option<f64>,
    /// End the work, with an error of the kind [`Limit`](crate::ErrorKind::Limit), at its first report of progress after
    /// this many seconds of wall time in [`Plan::new`](crate::Plan::new) and [`Plan::run`](crate::Plan::run).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<f64>,
    /// Hears of progress, and may cancel.
    #[serde(skip)]
    pub progress: Option<Arc<dyn Progress>>,
    #[doc(hidden)]
    #[serde(skip)]
    pub inspector: Option<Arc<dyn Inspector>>,
    #[serde(skip)]
    pub(crate) role: Role,
    /// Each plan has its own.
    #[serde(skip)]
    pub(crate) ledger: Arc<Ledger>,
    /// The same.
    #[serde(skip)]
    pub(crate) spent: Arc<Spent>,
}

impl Options {
    /// Fails if the options contradict each other or are past a limit, whatever the problem.
    pub fn validate(&self) -> Result<()> {
        let conflict = match self.method {
            _ if self.precision == Some(0) => "the precision is at least 1",
            _ if self.timeout.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0) => {
                "`options.timeout` is a positive time"
            }
            _ if self.traces && self.precision.is_some() => {
                "the traces by weight are exact: leave out `options.precision`"
            }
            Method::Enumerate if self.matrices => {
                "`options.method = enumerate` finds no matrices: leave out one of the two"
            }
            Method::Enumerate | Method::Splitting if self.route != Route::Auto => {
                "`options.route` chooses within `options.method = cohomology`: leave out one of the two"
            }
            _ if self.counts > MAX_COUNTS => {
                let what = format!("{} counts are past the limit of {MAX_COUNTS}", self.counts);
                return Err(Error::too_large(what, "try fewer: the zeta function holds them all"));
            }
            _ if self.precision > Some(MAX_PRECISION) => {
                let what = format!("the precision is past the limit of {MAX_PRECISION} digits");
                return Err(Error::too_large(what, "leave it out, for the exact answer"));
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid(conflict.into()))
    }

    pub(crate) fn exceeds_memory(&self, estimate: Estimate) -> bool {
        self.max_bytes.is_some_and(|bytes| estimate.bytes > bytes)
    }

    pub(crate) fn within_limits(&self, estimate: Estimate) -> bool {
        self.check_limits(estimate, "").is_ok()
    }

    pub(crate) fn check_limits(&self, estimate: Estimate, advice: &'static str) -> Result<()> {
        let limit = if let Some(bytes) = self.max_bytes.filter(|_| self.exceeds_memory(estimate)) {
            format!("{} of memory (`options.max_bytes`)", memory(bytes))
        } else if let Some(seconds) = self.max_seconds.filter(|&seconds| estimate.seconds > seconds) {
            format!("{} (`options.max_seconds`)", duration(seconds))
        } else {
            return Ok(());
        };
        Err(Error::too_large(format!("this would take {estimate}, past the limit of {limit}"), advice))
    }

    /// The same for a further part of the work, in the time that planning and the earlier parts have left.
    pub(crate) fn check_what_is_left(&self, estimate: Estimate, advice: &'static str) -> Result<()> {
        self.check_limits(Estimate { seconds: estimate.seconds + self.spent.seconds(), ..estimate }, advice)
    }

    /// The number of counts in the answer.
    pub(crate) fn count(&self) -> usize {
        self.counts.max(self.counts_only.into())
    }

    /// Whether counts may be found with no factor and no piece.
    pub(crate) fn takes_bare_counts(&self) -> bool {
        self.counts_only && !self.traces
    }

    /// p^N under a precision N.
    pub(crate) fn modulus(&self, field: &Field) -> Option<BigInt> {
        self.precision.map(|digits| BigInt::from(field.characteristic()).pow(digits as u32))
    }

    pub(crate) fn may_enumerate(&self) -> bool {
        self.method == Method::Enumerate || self.method == Method::Auto && self.route == Route::Auto && !self.matrices
    }

    pub(crate) fn dwork_route(&self) -> Route {
        if self.method == Method::Splitting { Route::Splitting } else { self.route }
    }

    pub(crate) fn dwork_limits(&self) -> dwork::Limits {
        let mut limits = dwork::Limits::default();
        (limits.seconds, limits.bytes) = (self.max_seconds, self.max_bytes);
        limits
    }
}
