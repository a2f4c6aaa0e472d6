//! A sum by direct summation: its values for any polynomial, and its L-function for a nondegenerate one.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use sums::{Cyclotomic, Element};

use super::Sum;
use super::pieces::{Pieces, Summand, explain};
use super::product::{modulus, reduce};
use crate::enumerate::{Tables, TorusSum};
use crate::faces::Class;
use crate::progress::Meter;
use crate::strategy::{Candidates, Found, Strategy};
use crate::tate::Tate;
use crate::{Estimate, Method, Options, Result};

struct Listing {
    summand: Summand,
    options: Options,
    ring: Cyclotomic,
    /// For r = 1, 2, …, the tori to sum over, by the number of their stratum or face.
    tori: Vec<BTreeMap<usize, TorusSum>>,
    goal: Goal,
    estimate: Estimate,
}

enum Goal {
    /// Each stratum is this multiple of its torus.
    Values(Vec<Tate>),
    /// A piece of degree h has its polynomial from its first h traces.
    Function(Box<Pieces>),
}

pub(crate) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let Candidates { problem, options, .. } = candidates;
    if !options.may_enumerate() {
        return Ok(None);
    }
    let mut summand = Summand::new(problem);
    let additive_order = if summand.is_additive() { problem.field().characteristic() } else { 1 };
    let ring = Cyclotomic::new(u128::from(summand.characters.order()) * u128::from(additive_order)).map_err(explain)?;
    let (mut tori, mut estimate) = (Vec::new(), Estimate::default());
    let mut add = |sums: BTreeMap<usize, TorusSum>| {
        tori.push(sums);
        estimate = estimate + TorusSum::estimate(problem.field(), tori.len(), tori[tori.len() - 1].values(), &ring)?;
        Result::Ok(())
    };
    let goal = if options.counts_only {
        let strata = summand.strata()?;
        let torus =
            |stratum: &crate::strata::Stratum| TorusSum::new(&summand.select(&stratum.terms), &summand.characters);
        let sums: Vec<_> = strata.iter().map(torus).try_collect()?;
        (0..options.count()).try_for_each(|_| add(sums.iter().cloned().enumerate().collect()))?;
        Goal::Values(
            strata
                .into_iter()
                .zip(&sums)
                .map(|(stratum, sum)| stratum.class.over_torus(sum.dimension()))
                .try_collect()?,
        )
    } else {
        let pieces = Pieces::new(problem, options, &dwork::Options::default())?;
        summand = pieces.summand.clone();
        for r in 1..=pieces.pieces.iter().map(|piece| piece.plan.degree()).max().unwrap_or(0) {
            let torus = |face| Result::Ok((face, TorusSum::new(&pieces.terms(face)?, &summand.characters)?));
            add(pieces.closure(r)?.into_iter().map(torus).try_collect()?)?;
        }
        estimate = estimate + pieces.assembly_estimate(&ring, options);
        Goal::Function(Box::new(pieces))
    };
    Ok(Some(Box::new(Listing { summand, options: options.clone(), ring, tori, goal, estimate })))
}

/// sum += factor · x.
fn add_multiple(sum: &mut Element, x: &Element, factor: &BigInt) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += x * factor);
}

impl Listing {
    /// The trace on each piece, from the sums over the tori of the faces: the formula of the pieces, solved from below.
    fn traces(
        &self,
        pieces: &Pieces,
        order: &BigInt,
        sums: BTreeMap<usize, Element>,
    ) -> Result<BTreeMap<usize, Element>> {
        let mut traces = BTreeMap::new();
        for (tau, mut sum) in sums {
            let mut class = Class::default();
            pieces.add_torus(&mut class, tau, &Tate::constant(1))?;
            let sign = class.pure.remove(&tau).unwrap_or_default().at(order);
            sum[0] -= class.tate.at(order);
            class
                .pure
                .iter()
                .for_each(|(theta, multiple)| add_multiple(&mut sum, &traces[theta], &-multiple.at(order)));
            traces.insert(tau, sum.into_iter().map(|c| c * &sign).collect());
        }
        Ok(traces)
    }
}

impl Strategy for Listing {
    fn method(&self) -> Method {
        Method::Enumerate
    }

    fn route(&self) -> &'static str {
        "direct summation"
    }

    fn steps(&self) -> Vec<String> {
        vec![format!("over the extensions of degree up to {}", self.tori.len())]
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn run(&self) -> Result<Found> {
        let (problem, ring, meter) =
            (&self.summand.problem, &self.ring, Meter::new(&self.options, self.estimate.seconds));
        // For each r, the order of the field and the sums over it.
        let listed = (1..).zip(&self.tori).map(|(r, tori)| {
            let tables = Tables::new(problem.field(), r)?;
            let sums = TorusSum::sums(tori.values(), problem.field(), &tables, ring, &meter)?;
            Result::Ok((r, BigInt::from(problem.field().order()).pow(r as u32), tori.keys().copied().zip(sums)))
        });
        let sum = match &self.goal {
            Goal::Values(multiples) => {
                let turn = (self.summand.constant * self.summand.characters.order()) as usize;
                let values = listed.map_ok(|(r, order, sums)| {
                    let mut total = ring.integer(BigInt::ZERO);
                    sums.for_each(|(stratum, sum)| add_multiple(&mut total, &sum, &multiples[stratum].at(&order)));
                    ring.substitute(&total, 1, r * turn)
                });
                let values = reduce(values.try_collect()?, modulus(problem, &self.options).as_ref());
                Sum { ring: ring.clone(), function: None, values, matrices: Vec::new() }
            }
            Goal::Function(pieces) => {
                self.summand.require_nondegenerate(&self.options)?;
                let traces =
                    listed.map(|found| found.and_then(|(_, order, sums)| self.traces(pieces, &order, sums.collect())));
                let traces: Vec<_> = traces.try_collect()?;
                let factors = pieces.pieces.iter().map(|piece| {
                    let own = traces[..piece.plan.degree()].iter().map(|traces| traces[&piece.face].clone());
                    piece.plan.from_traces(ring, &own.collect_vec()).map(|factor| vec![factor])
                });
                pieces.assemble(ring.clone(), factors.try_collect()?, &self.options)?
            }
        };
        Ok(Found::Sum(sum))
    }
}
