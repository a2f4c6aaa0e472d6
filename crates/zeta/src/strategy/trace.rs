//! Counts for any polynomial, and its zeta function modulo p^N, by the trace formula on the chain level.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use polytope::lattice::Span;
use trace_formula::{Counts, Series};

use super::{Candidates, Found, Strategy};
use crate::edge::Edge;
use crate::faces::exponents;
use crate::progress::Meter;
use crate::strata::strata;
use crate::tate::Tate;
use crate::{Error, Estimate, Factor, Field, Method, Options, Problem, Result, Route, Term};

/// The strata of a problem, with a plan `P` for each of dimension 2 or more.
pub(super) struct Traces<P> {
    field: Field,
    options: Options,
    /// The strata on which f is zero.
    inside: Tate,
    /// Multiples of the roots of a polynomial in one variable.
    edges: Vec<(Tate, Edge)>,
    /// Multiples of the zeros in a torus of some dimension.
    tori: Vec<(Tate, usize, P)>,
    estimate: Estimate,
    /// For each count, the digits that are wanted.
    digits: Vec<u64>,
}

pub(super) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let Candidates { problem, options, .. } = candidates;
    if !options.counts_only || !is_allowed(options) {
        return Ok(None);
    }
    let digits = vec![options.precision.unwrap_or(u64::MAX); options.count()];
    Ok(Some(Box::new(Traces::counts(problem, options, &digits)?)))
}

/// The formula is p-adic, but is not the route that `--method splitting` or `--route` names.
pub(super) fn is_allowed(options: &Options) -> bool {
    options.method != Method::Enumerate && options.kernel_route() == Route::Auto && !options.matrices
}

pub(super) fn pairs(terms: &[Term]) -> Vec<trace_formula::Term> {
    terms.iter().map(|term| (term.exponent.clone(), term.coefficient.clone())).collect()
}

impl<P> Traces<P> {
    fn new(
        problem: &Problem,
        options: &Options,
        plan: impl Fn(&[Term], usize) -> Result<(P, trace_formula::Estimate)>,
    ) -> Result<Self> {
        let (mut inside, mut edges, mut tori, mut estimate) = <(Tate, Vec<_>, Vec<_>, Estimate)>::default();
        for stratum in strata(problem.space(), problem.variables().len(), problem.terms())? {
            let terms = Vec::from_iter(stratum.terms.iter().map(|&t| problem.terms()[t].clone()));
            if terms.is_empty() {
                inside = stratum.class;
                continue;
            }
            match Span::new(&exponents(&terms))?.dimension() {
                0 => {}
                1 => {
                    let edge = Edge::new(problem.field(), &terms)?;
                    estimate = estimate + edge.estimate();
                    edges.push((stratum.class.over_torus(1)?, edge));
                }
                n => {
                    let (plan, cost) = plan(&terms, n)?;
                    estimate = estimate + cost.into();
                    tori.push((stratum.class.over_torus(n)?, n, plan));
                }
            }
        }
        let (field, options) = (problem.field().clone(), options.clone());
        Ok(Traces { field, options, inside, edges, tori, estimate, digits: Vec::new() })
    }

    /// The factors of the zeta function that need no trace.
    fn known(&self) -> Result<Vec<Factor>> {
        let (q, point) = (BigInt::from(self.field.order()), Factor::point(1, 1));
        let mut factors = point.times(&self.inside, &q)?;
        for (class, edge) in &self.edges {
            let roots = edge.factors().into_iter().map(|factor| Factor { exponent: -factor.exponent, ..factor });
            for factor in roots.chain([point.clone()]) {
                factors.extend(factor.times(class, &q)?);
            }
        }
        Ok(factors)
    }

    fn meter(&self) -> dwork::Progress {
        let meter = Arc::new(Meter::new(&self.options, self.estimate.seconds));
        meter.for_kernel().unwrap_or_else(|| Arc::new(|_| true))
    }
}

/// The plan for one torus, and the digits of each count there.
pub(super) struct Zeros(Counts, Vec<u64>);

impl Traces<Zeros> {
    /// N_r modulo p^digits\[r − 1\]. A torus gets no more digits than make its count exact.
    pub fn counts(problem: &Problem, options: &Options, digits: &[u64]) -> Result<Self> {
        let field = problem.field();
        let log = |x: f64| x.ln() / (field.characteristic() as f64).ln();
        let plan = |terms: &[Term], n: usize| {
            // By induction on the variables, the share of the zeros is at most the sum of the degrees over Q − 1.
            let range = |i: usize| terms.iter().map(|term| term.exponent[i]).minmax().into_option();
            let degree = |i: usize| range(i).map_or(0.0, |(least, most)| most.abs_diff(least) as f64);
            let degrees = log((0..problem.variables().len()).map(degree).sum());
            let enough = |(r, &wanted): (usize, &u64)| {
                let size = field.degree() * r;
                wanted.min((size * (n - 1) + size.min((degrees + 1.001) as usize)) as u64)
            };
            let digits = Vec::from_iter((1..).zip(digits).map(enough));
            let counts = Counts::new(field, &pairs(terms), &digits)?;
            let estimate = counts.estimate();
            Ok((Zeros(counts, digits), estimate))
        };
        let traces = Traces::new(problem, options, plan)?;
        // The counts are assembled over Z.
        let bits = field.order().bits() as f64 * problem.variables().len() as f64 * digits.len() as f64;
        let estimate = traces.estimate + Estimate::of_integers(digits.len() as f64, bits);
        Ok(Traces { digits: digits.to_vec(), estimate, ..traces })
    }
}

impl Strategy for Traces<Zeros> {
    fn method(&self) -> Method {
        Method::Cohomology
    }

    fn route(&self) -> &str {
        "the trace formula on the chain level"
    }

    fn steps(&self) -> Vec<String> {
        let step = |(_, n, Zeros(_, digits)): &(Tate, usize, Zeros)| {
            format!("a torus of dimension {n}: counts modulo up to p^{}", digits.iter().max().unwrap_or(&0))
        };
        self.tori.iter().map(step).collect()
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn run(&self) -> Result<Found> {
        let (p, q, meter) = (BigInt::from(self.field.characteristic()), BigInt::from(self.field.order()), self.meter());
        let mut counts = Factor::counts(&self.known()?, self.digits.len());
        for (class, n, Zeros(plan, digits)) in &self.tori {
            for (i, share) in plan.run(&*meter)?.into_iter().enumerate() {
                let order = q.pow(i as u32 + 1);
                let zeros = (share * (&order - 1u32).pow(*n as u32)).mod_floor(&p.pow(digits[i] as u32));
                counts[i] += class.at(&order) * zeros;
            }
        }
        Ok(Found::Counts(counts))
    }
}

impl Traces<Series> {
    /// Z(T) modulo p^digits.
    pub fn function(problem: &Problem, options: &Options, digits: u64) -> Result<Self> {
        let plan = |terms: &[Term], _| {
            let series = Series::new(problem.field(), &pairs(terms), digits)?;
            let estimate = series.estimate();
            Ok((series, estimate))
        };
        Ok(Traces { digits: vec![digits], ..Traces::new(problem, options, plan)? })
    }
}

impl Strategy for Traces<Series> {
    fn method(&self) -> Method {
        Method::Cohomology
    }

    fn route(&self) -> &str {
        "the determinants of the trace formula on the chain level"
    }

    fn steps(&self) -> Vec<String> {
        self.tori.iter().map(|(_, n, _)| format!("a torus of dimension {n}: modulo p^{}", self.digits[0])).collect()
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn run(&self) -> Result<Found> {
        let (q, meter, mut factors) = (BigInt::from(self.field.order()), self.meter(), self.known()?);
        let modulus = BigInt::from(self.field.characteristic()).pow(self.digits[0] as u32);
        for (class, n, series) in &self.tori {
            let torus = class.times(&Tate::torus(*n)?)?;
            for (polynomial, exponent) in series.run(&*meter)? {
                let exponent = i64::try_from(exponent).map_err(|_| Error::from(polytope::Error::Overflow))?;
                let determinant = Factor { exact: false, ..Factor::new(polynomial, exponent, 0, None) };
                for factor in determinant.times(&torus, &q)? {
                    let polynomial = crate::product::reduce(factor.polynomial, Some(&modulus));
                    factors.push(Factor { polynomial, weight: 0, ..factor });
                }
            }
        }
        Ok(Found::Factors(factors, Vec::new()))
    }
}

impl From<trace_formula::Estimate> for Estimate {
    fn from(trace_formula::Estimate { seconds, bytes }: trace_formula::Estimate) -> Self {
        Estimate { seconds, bytes }
    }
}

impl From<trace_formula::Error> for Error {
    fn from(error: trace_formula::Error) -> Self {
        match error {
            trace_formula::Error::TooLarge(what) => Error::too_large(what, "try fewer counts, or a low --precision"),
            trace_formula::Error::Cancelled => Error::Cancelled,
            _ => Error::SelfCheck(error.to_string()),
        }
    }
}
