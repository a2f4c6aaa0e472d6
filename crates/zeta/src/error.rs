//! Why there is no answer.

use crate::Term;

/// Why there is no answer. The message is written for the user.
///
/// It names a field of [`Options`](crate::Options) or [`Request`](crate::Request) in backticks, as in
/// `options.counts_only`, `options.precision = 1` and `request.vars`.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that cannot be read, is ambiguous, or is past a limit of the parser. The message points at the place.
    #[error("{}", .0.render())]
    Text(laurent::Error),
    /// Input or options that mean nothing, such as a field of 6 elements.
    #[error("{0}")]
    Invalid(String),
    /// The polynomial on a face has a singular zero in the torus.
    #[error(
        "f is degenerate on a face of dimension {dimension}: {polynomial} has a singular zero in the torus\n\
         no route is proved for these singularities and options: \
         `options.counts_only` and `options.precision = N` need no hypothesis, \
         if `options.method`, `options.route` and `options.matrices` are left out"
    )]
    Degenerate {
        /// The terms on the face.
        terms: Vec<Term>,
        /// The same as text.
        polynomial: String,
        /// The dimension of the face.
        dimension: usize,
    },
    /// The polynomial of a character sum is degenerate on a face.
    #[error(
        "f is degenerate on a face of dimension {dimension}: {polynomial} has {} in the torus\n\
         try other coordinates, or `options.counts_only` with `options.method = auto`, \
         which sums any polynomial over a small field",
        if *.is_additive { "a critical point" } else { "a singular zero" }
    )]
    #[non_exhaustive]
    DegenerateSum {
        /// The terms on the face. A phase may have lost its p-th powers.
        terms: Vec<Term>,
        /// The same as text.
        polynomial: String,
        /// The dimension of the face.
        dimension: usize,
        /// Whether it is an exponential sum, and the face is one at infinity.
        is_additive: bool,
    },
    /// Input that the chosen method or route does not take.
    #[error("{0}")]
    Unsupported(String),
    /// Input past a limit of size, time or memory.
    #[error("{what}\n{advice}")]
    TooLarge {
        /// The estimate and the limit.
        what: String,
        /// Something cheaper to try.
        advice: &'static str,
    },
    /// An internal fault: an answer was found, and it is wrong.
    #[error("a self-check failed, so no answer is given: {0}")]
    SelfCheck(String),
    /// The [`Progress`](crate::Progress) asked to stop.
    #[error("cancelled")]
    Cancelled,
}

/// The result of every fallible call of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// How a refusal begins if a cost is due to degeneracy.
pub(crate) const DEGENERATE: &str = "f is degenerate";
/// The advice for work that ran out of time.
pub(crate) const ALLOW_MORE: &str = "allow more time, or ask for less";
/// The advice for a field that is too large to list.
pub(crate) const LIST_LESS: &str = "try `options.method = cohomology`, or `options.counts_only` with fewer counts";
pub(crate) const SMALLER_PRIME: &str =
    "try a smaller field; an elliptic curve over this one is a job for Schoof's algorithm, as in PARI's ellcard";

/// The advice for a whole zeta function that is past a limit. Like all that names options, it stands only until
/// [`advise`](crate::limits::advice::advise) has tried them.
pub(crate) const ASK_FOR_LESS: &str = "try `options.counts_only`, or `options.precision = 1`";

/// What an [`Error`] blames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// This program: a self-check failed.
    Internal,
    /// The input cannot be read, is ambiguous, or means nothing.
    Input,
    /// The input is outside the hypotheses of every strategy that the options allow.
    Hypothesis,
    /// The input is past a limit of size, time or memory.
    Limit,
    /// The caller asked to stop.
    Cancelled,
}

impl Error {
    /// What is to blame.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Error::SelfCheck(_) => ErrorKind::Internal,
            Error::Text(error) if error.kind() == laurent::ErrorKind::Limit => ErrorKind::Limit,
            Error::Text(_) | Error::Invalid(_) => ErrorKind::Input,
            Error::Degenerate { .. } | Error::DegenerateSum { .. } | Error::Unsupported(_) => ErrorKind::Hypothesis,
            Error::TooLarge { .. } => ErrorKind::Limit,
            Error::Cancelled => ErrorKind::Cancelled,
        }
    }

    /// The [kind](Self::kind) as the exit status of the command line.
    #[deprecated(note = "use `kind`")]
    #[doc(hidden)]
    pub fn status(&self) -> u8 {
        match self.kind() {
            ErrorKind::Internal => 1,
            ErrorKind::Input => 2,
            ErrorKind::Hypothesis => 3,
            ErrorKind::Limit => 4,
            ErrorKind::Cancelled => 130,
        }
    }

    /// Whether this refuses a hypersurface because f is degenerate, for its geometry or for the cost.
    #[doc(hidden)]
    pub fn is_for_degeneracy(&self) -> bool {
        match self {
            Error::TooLarge { what, .. } => what.starts_with(DEGENERATE),
            _ => matches!(self, Error::Degenerate { .. }),
        }
    }

    pub(crate) fn too_large(what: impl Into<String>, advice: &'static str) -> Self {
        Error::TooLarge { what: what.into(), advice }
    }
}

impl From<laurent::Error> for Error {
    fn from(error: laurent::Error) -> Self {
        Error::Text(error)
    }
}

impl From<padic::Error> for Error {
    fn from(error: padic::Error) -> Self {
        match error {
            padic::Error::CharacteristicTooLarge(_) => Error::too_large(error.to_string(), SMALLER_PRIME),
            padic::Error::DegreeTooLarge { .. } => Error::too_large(error.to_string(), "try a smaller field"),
            _ => Error::Invalid(error.to_string()),
        }
    }
}

impl From<polytope::Error> for Error {
    fn from(error: polytope::Error) -> Self {
        match error {
            polytope::Error::Overflow | polytope::Error::TooLarge(_) => Error::too_large(
                error.to_string(),
                "try smaller exponents or fewer coordinates, or `options.counts_only`",
            ),
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}

impl From<weil::Error> for Error {
    fn from(error: weil::Error) -> Self {
        Error::SelfCheck(error.to_string())
    }
}

impl From<dwork::Error> for Error {
    fn from(error: dwork::Error) -> Self {
        match error {
            dwork::Error::TooLarge(what) => Error::too_large(
                what,
                "try a smaller field or polytope, or ask for less: `options.precision = 1`, `options.counts_only`",
            ),
            dwork::Error::Unsupported(what) => Error::Unsupported(what),
            dwork::Error::SelfCheck(what) => Error::SelfCheck(what),
            dwork::Error::Cancelled => Error::Cancelled,
            // Degeneracy is an error of its own only where the test for it names the face.
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}

impl From<listing::Error> for Error {
    fn from(error: listing::Error) -> Self {
        match error {
            listing::Error::TooLarge(what) => Error::too_large(what, LIST_LESS),
            listing::Error::Field(error) => error.into(),
            listing::Error::Exponents(error) => error.into(),
            listing::Error::Cancelled => Error::Cancelled,
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}

impl From<trace_formula::Error> for Error {
    fn from(error: trace_formula::Error) -> Self {
        match error {
            trace_formula::Error::TooLarge(what) => {
                Error::too_large(what, "try fewer counts, or a low `options.precision`")
            }
            trace_formula::Error::Cancelled => Error::Cancelled,
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}

impl From<variety::Error> for Error {
    fn from(error: variety::Error) -> Self {
        match error {
            variety::Error::TooLarge(what) => Error::too_large(what, ASK_FOR_LESS),
            variety::Error::Stopped => Error::Cancelled,
            variety::Error::Polytope(error) => error.into(),
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}
