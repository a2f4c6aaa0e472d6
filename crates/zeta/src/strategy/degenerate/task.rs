//! Planned parts of a zeta function, and their sums.

use num_bigint::BigInt;

use crate::strategy::{CHEAP_SECONDS, Found, Strategy};
use crate::tate::Tate;
use crate::{Error, Estimate, Factor, Field, Method, Options, Result};

/// A plan for some factors of a zeta function.
pub(super) struct Task {
    pub method: Method,
    /// What it does, in phrases with semicolons between them.
    pub route: String,
    pub steps: Vec<String>,
    pub estimate: Estimate,
    pub run: Box<dyn Fn() -> Result<Vec<Factor>> + Send>,
}

/// A task; `None` if the route does not apply.
pub(super) type Planned = Result<Option<Task>>;

impl Task {
    /// Factors that algebra has given already.
    pub fn known(factors: Vec<Factor>, options: &Options) -> Self {
        let method = if options.method == Method::Auto { Method::Cohomology } else { options.method };
        let run = Box::new(move || Ok(factors.clone()));
        Task { method, route: String::new(), steps: Vec::new(), estimate: Estimate::default(), run }
    }

    /// A strategy for a whole zeta function.
    pub fn of(strategy: Box<dyn Strategy>) -> Self {
        let (method, route) = (strategy.method(), strategy.route().into());
        let (steps, estimate) = (strategy.steps(), strategy.estimate());
        let run = Box::new(move || match strategy.run()? {
            Found::Factors(factors, _) => Ok(factors),
            _ => Err(Error::SelfCheck("a part of a zeta function has no factors".into())),
        });
        Task { method, route, steps, estimate, run }
    }

    /// The same, with a first phrase and step.
    pub fn after(mut self, phrase: &str) -> Self {
        self.route = join(phrase, &self.route);
        self.steps.insert(0, phrase.into());
        self
    }

    /// The same, left out of the route.
    pub fn unnamed(self) -> Self {
        Task { route: String::new(), ..self }
    }

    pub fn map(self, image: impl Fn(Vec<Factor>) -> Result<Vec<Factor>> + Send + 'static) -> Self {
        Task { run: Box::new(move || image((self.run)()?)), ..self }
    }

    /// The product of the set with a class in Z\[L\].
    pub fn times(self, class: Tate, field: &Field) -> Self {
        let q = BigInt::from(field.order());
        self.map(move |factors| Ok(factors.iter().map(|f| f.times(&class, &q)).collect::<Result<Vec<_>>>()?.concat()))
    }

    /// The disjoint union. It has listed points if either part has.
    pub fn plus(self, other: Task) -> Self {
        let method = if other.method == Method::Enumerate { other.method } else { self.method };
        let (route, estimate) = (join(&self.route, &other.route), self.estimate + other.estimate);
        let run = Box::new(move || Ok([(self.run)()?, (other.run)()?].concat()));
        Task { method, route, steps: [self.steps, other.steps].concat(), estimate, run }
    }
}

fn join(first: &str, second: &str) -> String {
    let phrases = first.split("; ").chain(second.split("; ")).filter(|phrase| !phrase.is_empty());
    itertools::join(itertools::Itertools::unique(phrases), "; ")
}

/// What orders plans: whether memory suffices, and then the time.
pub(super) fn cost(estimate: Estimate, options: &Options) -> (bool, f64) {
    (options.max_bytes.is_some_and(|bytes| estimate.bytes > bytes), estimate.seconds)
}

/// The cheapest of these routes. If none can be planned, the error is that of the first which is past a limit.
pub(super) fn cheapest(routes: &[&dyn Fn() -> Planned], options: &Options) -> Planned {
    let (mut best, mut refusal) = (None::<Task>, None);
    for route in routes {
        match route() {
            Ok(Some(new))
                if best.as_ref().is_none_or(|old| cost(new.estimate, options) < cost(old.estimate, options)) =>
            {
                best = Some(new);
            }
            Ok(_) => {}
            Err(error @ (Error::TooLarge { .. } | Error::Unsupported(_))) => refusal = refusal.or(Some(error)),
            Err(error) => return Err(error),
        }
        if best.as_ref().is_some_and(|task| cost(task.estimate, options) < (false, CHEAP_SECONDS)) {
            break;
        }
    }
    best.map(Ok).or(refusal.map(Err)).transpose()
}

impl Strategy for Task {
    fn method(&self) -> Method {
        self.method
    }

    fn route(&self) -> &str {
        &self.route
    }

    fn steps(&self) -> Vec<String> {
        self.steps.clone()
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn run(&self) -> Result<Found> {
        Ok(Found::Factors((self.run)()?, Vec::new()))
    }
}
