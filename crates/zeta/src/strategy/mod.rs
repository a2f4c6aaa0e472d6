//! The ways to answer a problem. Each is a file here with a function that plans it, and a line of `candidates.rs`.

mod annuli;
pub(crate) mod candidates;
mod cayley;
mod choose;
pub(crate) mod cohomology;
pub(crate) mod counts_by_listing;
mod counts_on_faces;
pub(crate) mod degenerate;
mod elliptic;
pub(crate) mod estimate;
mod lift;
pub(crate) mod progress;
mod rational;
mod second_opinion;
pub(crate) mod summation;
mod system;
pub(crate) mod trace;
mod trace_of_cover;
pub(crate) mod traces;

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use num_bigint::BigInt;

use crate::answer::factor::times;
use crate::check::ledger::Tool;
use crate::error::ASK_FOR_LESS;
use crate::pieces::{Hypersurface, Tate};
use crate::{Error, ErrorKind, Estimate, Factor, Field, Method, Options, Problem};

/// What a planner is given: a problem, its options, and the work that planners share.
pub(crate) struct Question {
    pub problem: Problem,
    pub options: Options,
    hypersurface: OnceLock<Outcome<Arc<Hypersurface>>>,
    /// The seconds of the plan by geometry for a degenerate f, once there is one.
    by_geometry: OnceLock<f64>,
}

impl Question {
    pub fn new(problem: &Problem, options: &Options) -> Self {
        Question {
            problem: problem.clone(),
            options: options.clone(),
            hypersurface: OnceLock::new(),
            by_geometry: OnceLock::new(),
        }
    }

    pub fn hypersurface(&self) -> Outcome<Arc<Hypersurface>> {
        self.hypersurface.get_or_init(|| Hypersurface::new(&self.problem, &self.options).map(Arc::new)).clone()
    }
}

/// Why a strategy was not planned, or found nothing. After all but the last, another strategy may be tried.
#[derive(Clone)]
pub(crate) enum Refusal {
    /// It is not meant for this input or these options. There is nothing to tell the user.
    DoesNotApply,
    /// It needs a nondegenerate f, and the error names a face where that fails.
    Degenerate(Error),
    /// Another of its hypotheses fails.
    Unsupported(Error),
    PastLimit(Error),
    /// A fault, invalid input or cancellation, which ends the work.
    Failed(Error),
}

pub(crate) type Outcome<T> = Result<T, Refusal>;
pub(crate) type Planned<T> = Outcome<Strategy<T>>;

impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        let error = error.into();
        match error.kind() {
            ErrorKind::Hypothesis => Refusal::Unsupported(error),
            ErrorKind::Limit => Refusal::PastLimit(error),
            ErrorKind::Internal | ErrorKind::Input | ErrorKind::Cancelled => Refusal::Failed(error),
        }
    }
}

impl Refusal {
    /// What the user is told if no other strategy is left.
    pub fn into_error(self) -> Error {
        use Refusal::*;
        match self {
            DoesNotApply => Error::Unsupported("no method applies".into()),
            Degenerate(error) | Unsupported(error) | PastLimit(error) | Failed(error) => error,
        }
    }
}

/// The first line of a planner: the condition under which it applies.
pub(crate) fn applies_if(condition: bool) -> Outcome<()> {
    condition.then_some(()).ok_or(Refusal::DoesNotApply)
}

/// Planned work that finds a `T`: a whole answer, or some factors or counts on the way to one.
pub(crate) struct Strategy<T> {
    pub method: Method,
    /// What it does, in phrases with semicolons between them.
    pub route: String,
    pub estimate: Estimate,
    /// The lines of the plan. Most plans are never shown, so these are written on demand.
    pub lines: Box<dyn Fn() -> Vec<String> + Send>,
    pub run: Box<dyn FnOnce() -> Outcome<T> + Send>,
}

impl<T: 'static> Strategy<T> {
    fn new(method: Method, route: &str, estimate: Estimate, run: impl FnOnce() -> Outcome<T> + Send + 'static) -> Self {
        Strategy { method, route: route.into(), estimate, lines: Box::new(Vec::new), run: Box::new(run) }
    }

    fn with_lines(self, lines: impl Fn() -> Vec<String> + Send + 'static) -> Self {
        Strategy { lines: Box::new(lines), ..self }
    }

    /// The same, with a first line.
    fn headed(self, line: String) -> Self {
        Strategy { lines: Box::new(move || [vec![line.clone()], (self.lines)()].concat()), ..self }
    }

    /// The same, with a first phrase and line.
    fn after(self, phrase: &str) -> Self {
        Strategy { route: join(phrase, &self.route), ..self }.headed(phrase.into())
    }

    /// The same, left out of the route.
    fn unnamed(self) -> Self {
        Strategy { route: String::new(), ..self }
    }

    /// The same, followed by work that is too slight to estimate.
    fn then<U>(self, next: impl FnOnce(T) -> Outcome<U> + Send + 'static) -> Strategy<U> {
        let Strategy { method, route, estimate, lines, run } = self;
        Strategy { method, route, estimate, lines, run: Box::new(move || next(run()?)) }
    }

    pub fn map<U>(self, image: impl FnOnce(T) -> U + Send + 'static) -> Strategy<U> {
        self.then(|found| Ok(image(found)))
    }

    /// One after the other. They have listed points if either has.
    fn with<U: 'static>(self, other: Strategy<U>) -> Strategy<(T, U)> {
        let method = if other.method == Method::Enumerate { other.method } else { self.method };
        let (route, estimate) = (join(&self.route, &other.route), self.estimate + other.estimate);
        Strategy::new(method, &route, estimate, move || Ok(((self.run)()?, (other.run)()?)))
            .with_lines(move || [(self.lines)(), (other.lines)()].concat())
    }

    /// The same, which notes that it uses a tool when it runs.
    fn using(self, tool: Tool, options: &Options) -> Self {
        let ledger = options.ledger.clone();
        self.map(move |found| {
            ledger.note(tool);
            found
        })
    }

    /// Runs it, unless its estimate is past a limit.
    pub fn run_within(self, options: &Options) -> Outcome<T> {
        options.check_limits(self.estimate, ASK_FOR_LESS)?;
        (self.run)()
    }

    /// Runs work that the plan did not foresee, unless that would take the whole past a limit.
    fn run_further(self, options: &Options) -> Outcome<T> {
        options.check_what_is_left(self.estimate, ASK_FOR_LESS)?;
        options.spent.add_work(self.estimate);
        (self.run)()
    }
}

/// Strategies for the zeta functions of sets combine as the sets do.
impl Strategy<Vec<Factor>> {
    /// Factors that algebra has given already.
    fn known(factors: Vec<Factor>, options: &Options) -> Self {
        let method = if options.method == Method::Auto { Method::Cohomology } else { options.method };
        Strategy::new(method, "", Estimate::default(), || Ok(factors))
    }

    /// The disjoint union.
    fn plus(self, other: Self) -> Self {
        self.with(other).map(|(first, second)| [first, second].concat())
    }

    /// The set without a subset.
    fn minus(self, other: Self) -> Self {
        self.plus(other.map(|factors| factors.into_iter().map(Factor::inverse).collect()))
    }

    /// A set over the extension of degree k, as one over the field.
    fn induced(self, k: usize) -> Self {
        self.map(move |factors| factors.into_iter().map(|factor| factor.induced(k)).collect())
    }

    /// The product of the set with a class in Z\[L\].
    fn times(self, class: Tate, field: &Field) -> Self {
        let q = BigInt::from(field.order());
        self.then(move |factors| Ok(times(&factors, &class, &q)?))
    }

    /// The set over the extension of degree k.
    fn base_change(self, k: usize) -> Self {
        self.map(move |factors| factors.into_iter().map(|factor| factor.base_change(k)).collect())
    }
}

fn join(first: &str, second: &str) -> String {
    first.split("; ").chain(second.split("; ")).filter(|phrase| !phrase.is_empty()).unique().join("; ")
}
