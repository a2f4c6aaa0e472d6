//! A set whose zeta function is known but for one pure polynomial P of known degree.
//!
//! P comes from a nondegenerate model of the set, over its field or an extension, or else from counts.

use std::cell::Cell;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use weil::{Approximation, Shape};

use super::task::{Planned, Task, cheapest, cost};
use super::{descent, nondegenerate};
use crate::strategy::trace::{self, Traces};
use crate::strategy::{Candidates, Found, Strategy, listing};
use crate::{Error, Factor, Method, Options, Problem, Result};

/// About what one search for a model takes. Counts that take less are not worth a search.
const SEARCH_SECONDS: f64 = 5e-3;

/// For k: a nondegenerate problem over the extension of degree k whose part of this weight is that of the set, if the
/// search finds one.
pub(super) type Models = Arc<dyn Fn(usize) -> Result<Option<Problem>> + Send + Sync>;

#[derive(Clone)]
pub(super) struct Pure {
    pub problem: Problem,
    /// Z(T) is their product with P for an odd weight, and with 1/P for an even one.
    pub known: Vec<Factor>,
    pub weight: usize,
    /// One for each inverse root of P.
    pub hodge_slopes: Vec<usize>,
    pub models: Models,
    pub options: Options,
}

/// A plan for some counts N_r, each modulo p^digits\[r − 1\].
pub(super) struct Counter {
    pub strategy: Box<dyn Strategy>,
    digits: Vec<u64>,
}

impl Pure {
    /// The cheapest way to the factor P^(±1).
    pub fn plan(self) -> Planned {
        if self.hodge_slopes.is_empty() {
            return Ok(Some(Task::known(Vec::new(), &self.options)));
        }
        // Where the options name a route of the kernel, counts are the last resort.
        let counts_first = self.options.method == Method::Enumerate || trace::is_allowed(&self.options);
        let by_counts = self.by_counts();
        let seconds = match &by_counts {
            Ok(task) if counts_first && !cost(task.estimate, &self.options).0 => task.estimate.seconds,
            _ => f64::INFINITY,
        };
        let by_model = || {
            let mut degrees = self.extensions().take_while(|&k| seconds > SEARCH_SECONDS * (k * k) as f64);
            degrees.find_map(|k| self.model(k).transpose().map(|task| Ok((k, task?)))).transpose().map(|found| {
                found.map(
                    |(k, task)| {
                        if k == 1 { task.after("a nondegenerate model") } else { descent::plan(&self, k, task) }
                    },
                )
            })
        };
        let by_counts = Cell::new(by_counts.map(Some));
        match counts_first {
            true => cheapest(&[&|| by_counts.replace(Ok(None)), &by_model], &self.options),
            false => by_model()?.map_or_else(|| by_counts.into_inner(), |task| Ok(Some(task))),
        }
    }

    /// The extensions that are searched: those that split a few conjugate points, and then until the field is so large
    /// that nearly all coordinates are general. Listing points gains nothing by a model.
    pub fn extensions(&self) -> impl Iterator<Item = usize> + use<> {
        let (bits, wanted) =
            (self.problem.field().order().bits() as usize - 1, self.options.method != Method::Enumerate);
        (1..).take_while(move |&k| wanted && (k <= 3 || bits * (k - 1) < 10))
    }

    /// The factor P^(±1) over the extension of degree k, by a model there. For k > 1 it is exact.
    pub fn model(&self, k: usize) -> Planned {
        let Some(problem) = (self.models)(k)? else { return Ok(None) };
        let options = Options { precision: self.options.precision.filter(|_| k == 1), ..self.options.clone() };
        let task =
            nondegenerate(&problem, &options)?.ok_or_else(|| Error::SelfCheck("a model is degenerate".into()))?;
        let weight = self.weight;
        let inverse =
            |f: &Factor| Factor { polynomial: weil::base_change(&f.polynomial, k), exponent: -f.exponent, ..f.clone() };
        let known = Vec::from_iter(self.known.iter().map(inverse));
        let part = move |factors: Vec<Factor>| {
            Ok(factors.into_iter().chain(known.clone()).filter(|f| f.weight == weight).collect())
        };
        Ok(Some(task.map(part)))
    }

    pub fn shape(&self) -> Shape {
        let (field, degree) = (self.problem.field(), self.hodge_slopes.len());
        Shape { p: field.characteristic(), extension_degree: field.degree(), weight: self.weight, degree }
    }

    pub fn exponent(&self) -> i64 {
        if self.weight % 2 == 1 { 1 } else { -1 }
    }

    /// The cheaper of listing and the trace formula, of those that the options allow.
    pub fn counter(&self, digits: Vec<u64>) -> Result<Counter> {
        let options = Options { counts: digits.len(), counts_only: true, precision: None, ..self.options.clone() };
        let listing = listing::plan(&Candidates::new(&self.problem, &options));
        let traces = || Ok(Some(Box::new(Traces::counts(&self.problem, &options, &digits)?) as Box<dyn Strategy>));
        let strategy = match listing {
            Ok(Some(quick)) if quick.estimate().seconds < SEARCH_SECONDS => Some(quick),
            listing if options.method == Method::Enumerate => listing?,
            Ok(Some(listing)) => {
                let cost = |strategy: &dyn Strategy| cost(strategy.estimate(), &options);
                let traces: Result<_> = traces();
                traces.ok().flatten().filter(|traces| cost(&**traces) < cost(&*listing)).or(Some(listing))
            }
            _ => traces()?,
        };
        Ok(Counter { strategy: strategy.ok_or_else(|| Error::SelfCheck("no way to count".into()))?, digits })
    }

    /// The one count N_r, modulo p^digits.
    pub fn counter_at(&self, r: usize, digits: u64) -> Result<Counter> {
        self.counter((1..=r).map(|i| if i == r { digits } else { 0 }).collect())
    }

    /// The power sums of P that a counter gives, each with its modulus.
    pub fn power_sums(&self, counter: &Counter) -> Result<Vec<(BigInt, BigInt)>> {
        self.options.check_limits(counter.strategy.estimate(), "try --counts-only, or --precision 1")?;
        let Found::Counts(counts) = counter.strategy.run()? else { return Err(Error::SelfCheck("no counts".into())) };
        let (p, known) = (BigInt::from(self.shape().p), Factor::counts(&self.known, counts.len()));
        let sums = known.into_iter().zip(counts).map(|(known, count)| (known - count) * self.exponent());
        Ok(sums.zip(counter.digits.iter().map(|&digits| p.pow(digits as u32))).collect())
    }

    /// Whether a candidate for P has these power sums.
    pub fn agrees(candidate: &[BigInt], sums: &[(BigInt, BigInt)]) -> bool {
        let own = weil::power_sums(candidate, sums.len());
        own.iter().zip(sums).all(|(own, (sum, modulus))| (own - sum).is_multiple_of(modulus))
    }

    /// P as a factor, once it has passed the checks: its roots, its Newton polygon, and N_r modulo p for an r that did
    /// not go into it, unless that would take more than so many seconds.
    pub fn checked(&self, polynomial: Vec<BigInt>, r: usize, seconds: f64) -> Result<Vec<Factor>> {
        let shape = self.shape();
        shape.check_roots(&polynomial)?;
        let slopes = weil::newton_slopes(&polynomial, shape.p, shape.extension_degree);
        let spare = self.counter_at(r, 1).ok().filter(|counter| {
            let estimate = counter.strategy.estimate();
            estimate.seconds <= seconds && self.options.check_limits(estimate, "").is_ok()
        });
        let spare = spare.map(|counter| self.power_sums(&counter)).transpose()?.unwrap_or_default();
        if !weil::lies_above(&slopes, &self.hodge_slopes) || !Self::agrees(&polynomial, &spare) {
            return Err(Error::SelfCheck("a factor lies below its Hodge polygon, or gives a wrong count".into()));
        }
        Ok(vec![Factor::new(polynomial, self.exponent(), self.weight, Some(self.hodge_slopes.clone()))])
    }

    /// The digits that fix s_1, …, s_count. |s_r| ≤ h q^(rw/2), and Newton's identities give s_r modulo r.
    fn digits(&self, count: usize) -> Vec<u64> {
        let Shape { p, extension_degree, weight, degree } = self.shape();
        let digits = |r: usize| {
            let spread = 2.0 * degree as f64 / padic::split_integer(r as i64, p).1 as f64;
            (spread.ln() / (p as f64).ln() + (extension_degree * r * weight) as f64 / 2.0 + 1.001) as u64
        };
        (1..=count).map(digits).collect()
    }

    /// Half as many counts as the degree fix P, but for the sign of the functional equation at an even weight.
    fn by_counts(&self) -> Result<Task> {
        let first = self.shape().degree / 2 + usize::from(self.weight.is_multiple_of(2));
        let (pure, counter) = (self.clone(), self.counter(self.digits(first))?);
        let (method, estimate, steps) =
            (counter.strategy.method(), counter.strategy.estimate(), counter.strategy.steps());
        let route = format!("{}, and the functional equation", counter.strategy.route());
        let run = Box::new(move || {
            let mut sums = pure.power_sums(&counter)?;
            loop {
                match pure.lift(&sums)? {
                    Some(polynomial) => return pure.checked(polynomial, sums.len() + 1, estimate.seconds / 4.0),
                    None => sums = pure.power_sums(&pure.counter(pure.digits(sums.len() + 1))?)?,
                }
            }
        });
        Ok(Task { method, route, steps, estimate, run })
    }

    /// P from its first power sums; `None` if they leave the sign open.
    fn lift(&self, residues: &[(BigInt, BigInt)]) -> Result<Option<Vec<BigInt>>> {
        let (shape, q) = (self.shape(), BigInt::from(self.problem.field().order()));
        let (mut sums, mut known) = (Vec::new(), vec![BigInt::from(1)]);
        for (r, (residue, modulus)) in (1..).zip(residues) {
            let bound = (q.pow((r * shape.weight) as u32) * shape.degree * shape.degree).sqrt();
            // r a_r = −s_r − Σ s_j a_(r−j).
            let earlier: BigInt = sums.iter().zip(known[1..].iter().rev()).map(|(s, a)| s * a).sum();
            let least = (residue + &bound).mod_floor(modulus) - &bound;
            let mut lifts = std::iter::successors(Some(least), |s| Some(s + modulus)).take_while(|s| *s <= bound);
            let sum = lifts.find(|s| (s + &earlier).is_multiple_of(&r.into()));
            let sum = sum.ok_or_else(|| Error::SelfCheck(format!("the count N_{r} breaks the Weil bound")))?;
            known.push(-(&sum + earlier) / r);
            sums.push(sum);
        }
        let approximation = |k: usize| match known.get(k) {
            Some(a) => Approximation { residue: a.clone(), digits: u64::MAX },
            None => Approximation::default(),
        };
        let lift = if shape.weight % 2 == 1 { Shape::lift_symplectic } else { Shape::lift };
        match lift(&shape, &Vec::from_iter((0..=shape.degree).map(approximation))) {
            Err(weil::Error::Ambiguous) if sums.len() < shape.degree => Ok(None),
            lifted => Ok(Some(lifted?)),
        }
    }
}
