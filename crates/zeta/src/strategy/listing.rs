//! Counts for any polynomial, by listing the points of each stratum.

use num_bigint::BigInt;

use super::{Candidates, Found, Strategy};
use crate::enumerate::{Tables, Torus};
use crate::progress::Meter;
use crate::strata::strata;
use crate::tate::Tate;
use crate::{Estimate, Method, Options, Problem, Result};

struct Listing {
    problem: Problem,
    options: Options,
    /// The strata on which f is zero.
    inside: Tate,
    /// The others on which it can vanish, each a multiple of the zeros in a torus.
    tori: Vec<(Tate, Torus)>,
    /// For r = 1, 2, …; none if there is no torus to search.
    costs: Vec<Estimate>,
}

pub(super) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let Candidates { problem, options, .. } = candidates;
    if !options.counts_only || !options.may_enumerate() {
        return Ok(None);
    }
    let (mut inside, mut tori) = (Tate::default(), Vec::new());
    for stratum in strata(problem.space(), problem.variables().len(), problem.terms())? {
        if stratum.terms.is_empty() {
            inside = stratum.class;
        } else if stratum.terms.len() > 1 {
            let torus = Torus::new(&Vec::from_iter(stratum.terms.iter().map(|&t| problem.terms()[t].clone())))?;
            tori.push((stratum.class.over_torus(torus.dimension())?, torus));
        }
    }
    let searches = if tori.is_empty() { 0 } else { options.count() };
    let cost = |r| Tables::estimate(problem.field(), r, tori.iter().map(|(_, torus)| torus));
    let costs = (1..=searches).map(cost).collect::<Result<_>>()?;
    Ok(Some(Box::new(Listing { problem: problem.clone(), options: options.clone(), inside, tori, costs })))
}

impl Strategy for Listing {
    fn method(&self) -> Method {
        Method::Enumerate
    }

    fn route(&self) -> &'static str {
        "listing the points"
    }

    fn steps(&self) -> Vec<String> {
        (1..).zip(&self.costs).map(|(r, cost)| format!("over the extension of degree {r}: {cost}")).collect()
    }

    fn estimate(&self) -> Estimate {
        self.costs.iter().copied().sum()
    }

    fn run(&self) -> Result<Found> {
        let meter = Meter::new(&self.options, self.estimate().seconds);
        let count = |r: usize| {
            let order = BigInt::from(self.problem.field().order()).pow(r as u32);
            let mut count = self.inside.at(&order);
            if !self.tori.is_empty() {
                let tables = Tables::new(self.problem.field(), r)?;
                for (multiple, torus) in &self.tori {
                    count += multiple.at(&order) * torus.count(&tables, &meter)?;
                }
            }
            Ok(count)
        };
        (1..=self.options.count()).map(count).collect::<Result<_>>().map(Found::Counts)
    }
}
