//! From a problem to its answer: choose a strategy, hold its estimate against the limits, run it, and check.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;

use crate::strategy::{Candidates, Found, Strategy};
use crate::{Answer, Error, Estimate, Factor, Method, Options, Problem, Result, check, product};

/// The bounds of [`Options::skip_slow_degenerate`].
const SLOW_SECONDS: f64 = 10.0;
const SLOW_RATIO: f64 = 100.0;

/// The zeta function of a problem, or whatever else the options ask for: [`Plan::new`], then [`Plan::run`].
pub fn solve(problem: &Problem, options: &Options) -> Result<Answer> {
    Plan::new(problem, options)?.run()
}

/// The way in which a problem will be answered. It prints as a few lines for people.
pub struct Plan {
    candidates: Candidates,
    strategy: Box<dyn Strategy>,
}

impl Plan {
    /// Chooses the cheapest way that the options allow. This does little work, and does not test nondegeneracy:
    /// [`Plan::run`] does, and plans anew if f is degenerate. Only for a smooth model is the geometry done here.
    pub fn new(problem: &Problem, options: &Options) -> Result<Self> {
        options.validate()?;
        let problem = if options.smooth_model { problem.clone().smooth_model() } else { problem.clone() };
        if problem.is_smooth_model() && problem.characters().is_some() {
            return Err(Error::Invalid("a smooth model belongs to a curve, not to a character sum".into()));
        }
        let mut candidates = Candidates::new(&problem, options);
        let strategy = candidates.take_cheapest().or_else(|refusal| candidates.take_next(refusal))?;
        Ok(Plan { candidates, strategy })
    }

    /// What is to be answered.
    pub fn problem(&self) -> &Problem {
        &self.candidates.problem
    }

    /// The method that was chosen: never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.strategy.method()
    }

    /// The cost of [`Plan::run`].
    pub fn estimate(&self) -> Estimate {
        let work = self.strategy.estimate() + self.counts_estimate();
        Estimate { seconds: work.seconds + Estimate::FLOOR.seconds, bytes: work.bytes + Estimate::FLOOR.bytes }
    }

    /// Does the work on rayon's current pool, unless its estimate is past a limit. The answer has passed its
    /// self-checks, and does not depend on the number of threads.
    pub fn run(mut self) -> Result<Answer> {
        if self.candidates.options.skip_slow_degenerate {
            let slow = (SLOW_RATIO * self.estimate().seconds).max(SLOW_SECONDS);
            let limit = &mut self.candidates.options.max_seconds;
            *limit = Some(limit.map_or(slow, |limit| limit.min(slow)));
        }
        loop {
            match self.check_limits().and_then(|()| self.strategy.run()) {
                Ok(found) => return self.finish(found),
                Err(refusal) => self.strategy = self.candidates.take_next(refusal)?,
            }
        }
    }

    /// N_r has up to r·n·log q bits.
    fn counts_estimate(&self) -> Estimate {
        let Candidates { problem, options, .. } = &self.candidates;
        let (count, digit) = (options.count() as f64, (problem.field().characteristic() as f64).log2());
        let digits = (problem.field().degree() * problem.variables().len()) as f64 * count;
        Estimate::of_integers(count, digit * options.precision.map_or(digits, |precision| 2.0 * precision as f64))
    }

    fn check_limits(&self) -> Result<()> {
        let options = &self.candidates.options;
        let advice = match (self.method(), options.precision) {
            _ if self.counts_estimate().seconds > self.strategy.estimate().seconds => "try fewer counts",
            (Method::Enumerate, _) if options.counts_only => "try fewer counts, or --method cohomology",
            (Method::Enumerate | Method::Splitting, _) => "try --method cohomology",
            (_, None) => "try --precision 1 for the answer modulo p, or --counts-only",
            (_, Some(2..)) => "try a lower --precision, or --counts-only",
            (_, Some(_)) => "try --counts-only, or a smaller field",
        };
        options.check_limits(self.estimate(), advice)
    }

    fn finish(self, found: Found) -> Result<Answer> {
        let Candidates { problem, options, .. } = self.candidates;
        let modulus = options.precision.map(|digits| BigInt::from(problem.field().characteristic()).pow(digits as u32));
        let (factors, mut counts, matrices) = match found {
            Found::Sum(sum) => {
                let (method, route) = (self.strategy.method(), self.strategy.route().into());
                let (function, counts, matrices, precision) = (None, Vec::new(), Vec::new(), options.precision);
                return Ok(Answer {
                    problem,
                    function,
                    counts,
                    precision,
                    matrices,
                    sum: Some(sum),
                    method,
                    route,
                    genus: None,
                });
            }
            _ if problem.characters().is_some() => {
                return Err(Error::SelfCheck("a sum was taken for a hypersurface".into()));
            }
            Found::Counts(counts) => (None, counts, Vec::new()),
            Found::Factors(factors, matrices) => {
                let powers = Vec::from_iter(factors.iter().map(|factor| (&factor.polynomial, factor.exponent)));
                let count = options.count().max(check::LEAST_COUNTS);
                let counts = match &modulus {
                    Some(modulus) => weil::counts_modulo(&powers, count, modulus),
                    None => weil::counts(&powers, count),
                };
                (Some(factors).filter(|_| !options.counts_only), counts, matrices)
            }
        };
        if let Some(modulus) = &modulus {
            counts.iter_mut().for_each(|count| *count = count.mod_floor(modulus));
        }
        check::counts(&problem, &counts, modulus.as_ref())?;
        counts.truncate(options.count());
        let multiply_out = |factors: Vec<Factor>| {
            // Repeated factors can make the product far larger than the plan could know.
            options
                .check_limits(product::estimate(&factors, modulus.as_ref()), "try --precision 1, or --counts-only")?;
            product::multiply_out(factors, problem.field(), modulus.as_ref())
        };
        let function = factors.map(multiply_out).transpose()?;
        let genus = self.strategy.genus();
        let (method, route) = (self.strategy.method(), self.strategy.route().into());
        Ok(Answer {
            problem,
            function,
            counts,
            precision: options.precision,
            matrices,
            sum: None,
            method,
            route,
            genus,
        })
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "plan: {}", self.strategy.route())?;
        for line in self.strategy.steps().iter().flat_map(|step| step.lines()) {
            writeln!(formatter, "  {line}")?;
        }
        write!(formatter, "estimate: {}", self.estimate())
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
