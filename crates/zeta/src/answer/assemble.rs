//! From what a strategy found to the answer: the counts, and the product multiplied out.

use num_bigint::BigInt;
use num_integer::Integer;

use super::product;
use super::ring::trim;
use crate::check::{self, count::Witness};
use crate::error::ASK_FOR_LESS;
use crate::{Answer, FaceMatrices, Factor, Field, Method, Options, Problem, Result, Sum, ZetaFunction};

/// What a strategy finds: factors, or else counts, or else a sum.
#[derive(Default)]
pub(crate) struct Found {
    /// Their product is Z(T). They come in any order and with any common divisors.
    pub factors: Option<Vec<Factor>>,
    pub counts: Vec<BigInt>,
    /// The first of them by weights, if that was asked for.
    pub traces: Option<Vec<crate::Trace>>,
    pub sum: Option<Sum>,
    pub matrices: Vec<FaceMatrices>,
    /// The genus, if the problem is a smooth model.
    pub genus: Option<usize>,
    /// What to count for a check, if not the points of the problem.
    pub witness: Option<Witness>,
}

impl From<Vec<Factor>> for Found {
    fn from(factors: Vec<Factor>) -> Self {
        Found::factors(factors)
    }
}

impl Found {
    pub fn factors(factors: Vec<Factor>) -> Self {
        Found { factors: Some(factors), ..Found::default() }
    }

    pub fn counts(counts: Vec<BigInt>) -> Self {
        Found { counts, ..Found::default() }
    }

    pub fn sum(sum: Sum) -> Self {
        Found { sum: Some(sum), ..Found::default() }
    }

    /// The answer, before it is checked against anything else. What is left has the factors and the counts that the
    /// checks need.
    pub fn assemble(&mut self, problem: Problem, options: &Options, method: Method, route: String) -> Result<Answer> {
        if let Some(inspector) = &options.inspector {
            let of_sum = self.sum.iter_mut().flat_map(|sum| sum.values.iter_mut().flatten());
            let mut counts = Vec::from_iter(self.counts.iter_mut().chain(of_sum));
            inspector.found(&route, self.factors.as_deref_mut().unwrap_or_default(), &mut counts);
        }
        let modulus = options.modulus(problem.field());
        let modulus = modulus.as_ref();
        if let Some(factors) = &self.factors {
            self.counts = Factor::counts(factors, options.count().max(check::LEAST_COUNTS), modulus);
        } else if let Some(modulus) = modulus {
            self.counts.iter_mut().for_each(|count| *count = count.mod_floor(modulus));
        }
        check::guards(&problem, self, modulus)?;

        let by_weight = || self.factors.as_deref().map(crate::Trace::all).or(self.traces.take());
        let traces = (options.traces && options.counts_only).then(by_weight).flatten();
        let factors = self.factors.clone().filter(|_| !options.counts_only);
        let function =
            factors.map(|factors| ZetaFunction::new(factors, problem.field(), options, modulus)).transpose()?;
        let sum = self.sum.as_mut().map(|sum| Sum {
            ring: sum.ring.clone(),
            function: sum.function.take(),
            values: sum.values[..options.count()].to_vec(),
            matrices: std::mem::take(&mut sum.matrices),
        });
        Ok(Answer {
            problem,
            traces,
            function,
            counts: self.counts.iter().take(options.count()).cloned().collect(),
            precision: options.precision,
            matrices: std::mem::take(&mut self.matrices),
            sum,
            method,
            route,
            genus: self.genus,
            checks: Vec::new(),
            verified_by: None,
        })
    }
}

impl ZetaFunction {
    fn new(factors: Vec<Factor>, field: &Field, options: &Options, modulus: Option<&BigInt>) -> Result<Self> {
        // Repeated factors can make the product far larger than the plan could know.
        let advice = if options.precision == Some(1) { "try `options.counts_only`" } else { ASK_FOR_LESS };
        options.check_limits(product::estimate(&factors, modulus), advice)?;
        let slopes = |f: &Factor| Ok(weil::newton_slopes(&f.polynomial, field.characteristic(), field.degree()));
        let ([numerator, denominator], factors) =
            product::multiply_out(&product::integers(), slopes, factors, modulus)?;
        // Modulo p^N a factor can lose its last coefficients, or be 1.
        let factors = factors.into_iter().map(|factor| Factor { polynomial: trim(factor.polynomial), ..factor });
        Ok(ZetaFunction { numerator, denominator, factors: factors.filter(|f| f.polynomial.len() > 1).collect() })
    }
}
