//! A sum by direct summation: its values for any polynomial, and its L-function for a nondegenerate one or
//! for a rational function in one variable.

use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;
use listing::{Tables, TorusSum};
use num_bigint::BigInt;
use sums::Element;

use super::choose::cheaper;
use super::rational::Rational;
use super::{Outcome, Planned, Question, Strategy, applies_if, progress, rational};
use crate::answer::ring::{Coefficient, reduce};
use crate::check::ledger::Tool;
use crate::pieces::{CharacterSum, Summand};
use crate::problem::polynomial::{pairs, select};
use crate::{Check, Cyclotomic, Estimate, Field, Method, Options, Problem, Result, Space, Sum, Term};

/// Sums over tori, each with the index of its stratum or face.
type Indexed<T> = Vec<(usize, T)>;

/// What is to be summed over some extensions.
#[derive(Clone)]
struct Summation {
    field: Field,
    ring: Cyclotomic,
    options: Options,
    /// With the degree of each.
    tori: Vec<(usize, Indexed<TorusSum>)>,
    estimate: Estimate,
}

pub(crate) fn plan(question: &Question) -> Planned<Sum> {
    let Question { problem, options, .. } = question;
    applies_if(options.may_enumerate())?;
    let summand = Summand::new(problem);
    let (field, ring) = (problem.field().clone(), summand.ring(summand.is_additive())?);
    let summation =
        Summation { field, ring, options: options.clone(), tori: Vec::new(), estimate: Estimate::default() };
    if options.counts_only && problem.denominator().is_some() {
        let summation = summation.of_fraction(problem, 1..=options.count())?;
        Ok(summation.strategy(|summation| Ok(summation.only_values(summation.totals()?))))
    } else if options.counts_only {
        values(summation, summand)
    } else if rational::takes(problem) {
        let sum = Arc::new(Rational::new(problem, options)?);
        if sum.parts.degree() == 0 {
            return Ok(sum.closed_form(Method::Enumerate));
        }
        let from = |count| from_sums(&summation, sum.clone(), Vec::new(), count);
        cheaper(options, from(sum.parts.degree()), || from(sum.parts.degree().div_ceil(2)))
    } else {
        let plan =
            |terms: &[Term], characters: &_| sums::Plan::new(problem.field(), terms, characters, &Default::default());
        function(summation, CharacterSum::new(problem, options, plan)?)
    }
}

/// Each stratum is a multiple of its torus.
fn values(mut summation: Summation, summand: Summand) -> Planned<Sum> {
    let (mut multiples, mut tori) = (Vec::new(), Vec::new());
    for stratum in summand.strata()? {
        let torus = torus(&summand, &select(&summand.terms, &stratum.terms))?;
        multiples.push(stratum.class.over_torus(torus.dimension())?);
        tori.push((tori.len(), torus));
    }
    (1..=summation.options.count()).try_for_each(|r| summation.add_extension(r, tori.clone()))?;
    Ok(summation.strategy(move |summation| {
        let ring = &summation.ring;
        let values = summation.sums().map_ok(|(r, order, sums)| {
            let mut total = ring.integer(BigInt::ZERO);
            sums.iter().for_each(|(stratum, sum)| total.add_multiple(sum, &multiples[*stratum].at(&order)));
            summand.with_constant(ring, &total, r)
        });
        Ok(summation.only_values(values.try_collect()?))
    }))
}

/// A piece of degree h has its polynomial from its first h traces.
fn function(mut summation: Summation, sum: CharacterSum) -> Planned<Sum> {
    let faces = &sum.pieces.faces;
    for r in 1..=sum.plans.iter().map(sums::Plan::degree).max().unwrap_or(0) {
        let open = sum.pieces.list.iter().zip(&sum.plans).filter(|(_, plan)| plan.degree() >= r);
        let closure = faces.closure(open.map(|(piece, _)| piece.face))?;
        let tori = closure.into_iter().map(|face| Result::Ok((face, torus(&sum.summand, &faces.terms(face)?)?)));
        summation.add_extension(r, tori.try_collect()?)?;
    }
    summation.estimate = summation.estimate + sum.assembly_estimate(&summation.ring);
    Ok(summation.strategy(move |summation| {
        sum.summand.require_nondegenerate(&summation.options)?;
        let traces = summation
            .sums()
            .map(|found| found.and_then(|(_, order, sums)| sum.pieces.faces.traces(&order, sums.into_iter().map(Ok))));
        let traces: Vec<_> = traces.try_collect()?;
        let factors = sum.pieces.list.iter().zip(&sum.plans).map(|(piece, plan)| {
            let own = traces[..plan.degree()].iter().map(|traces| traces[&piece.face].clone());
            plan.from_traces(&summation.ring, &own.collect_vec()).map(|factor| vec![factor])
        });
        let factors = factors.try_collect()?;
        // A piece has all its traces, so neither its functional equation nor its polygon went into it.
        summation.options.ledger.pass(Check::Roots, !sum.plans.is_empty());
        Ok(sum.assemble(&summation.ring, factors)?)
    }))
}

/// The function of a fraction from its first sums, of which some are known. If the functional equation leaves it open,
/// one more is taken.
fn from_sums(nothing: &Summation, sum: Arc<Rational>, mut known: Vec<Element>, count: usize) -> Planned<Sum> {
    let mut summation = nothing.clone().of_fraction(&sum.problem, known.len() + 1..=count)?;
    summation.estimate = summation.estimate + sum.parts.estimate_from_traces(count).into() + sum.assembly_estimate();
    let nothing = nothing.clone();
    Ok(summation.strategy(move |summation| {
        known.extend(summation.totals()?);
        match sum.with_values(&known)? {
            Some(found) => Ok(found),
            None => from_sums(&nothing, sum, known, count + 1)?.run_further(&nothing.options),
        }
    }))
}

fn torus(summand: &Summand, terms: &[Term]) -> Result<TorusSum> {
    let characters = &summand.characters;
    Ok(TorusSum::new(&pairs(terms), characters.numerators(), characters.order(), summand.is_additive())?)
}

impl Summation {
    /// A function in one variable as it was written, on the units and at the origin.
    fn of_fraction(mut self, problem: &Problem, degrees: RangeInclusive<usize>) -> Result<Self> {
        let characters = problem.characters().expect("the problem is a sum");
        let (k, m, is_additive) = (characters.numerators(), characters.order(), characters.of_value().is_none());
        let top = pairs(problem.terms());
        let bottom = problem.denominator().map_or_else(|| vec![(vec![0], self.field.one())], |g| pairs(g.terms()));
        let has_origin = problem.space() == Space::Affine && k[1] == 0;
        let parts = [false].into_iter().chain(has_origin.then_some(true));
        let parts = parts.map(|at_origin| TorusSum::of_fraction([&top, &bottom], k, m, is_additive, at_origin));
        let parts = parts.enumerate().collect_vec();
        degrees.into_iter().try_for_each(|r| self.add_extension(r, parts.clone()))?;
        Ok(self)
    }

    fn add_extension(&mut self, r: usize, tori: Indexed<TorusSum>) -> Result<()> {
        let cost = TorusSum::estimate(&self.field, r, tori.iter().map(|pair| &pair.1), self.ring.order());
        self.estimate = self.estimate + Estimate::of_listing(cost?);
        self.tori.push((r, tori));
        Ok(())
    }

    fn strategy(self, run: impl FnOnce(&Self) -> Outcome<Sum> + Send + 'static) -> Strategy<Sum> {
        let (extensions, options) = (self.tori.len(), self.options.clone());
        Strategy::new(Method::Enumerate, "direct summation", self.estimate, move || run(&self))
            .using(Tool::Listing, &options)
            .with_lines(move || vec![format!("over the extensions of degree up to {extensions}")])
    }

    /// For each extension: its degree, its order, and the sums over it.
    fn sums(&self) -> impl Iterator<Item = Result<(usize, BigInt, Indexed<Element>)>> {
        let progress = progress::over(&self.options, self.estimate.seconds);
        self.tori.iter().map(move |&(r, ref tori)| {
            let tables = Tables::new(&self.field, r)?;
            let sums = TorusSum::sums(tori.iter().map(|pair| &pair.1), &tables, self.ring.order(), &progress)?;
            let sums = tori.iter().zip(sums).map(|((index, _), sum)| (*index, self.ring.reduce(sum)));
            Ok((r, BigInt::from(self.field.order()).pow(r as u32), sums.collect()))
        })
    }

    /// For each extension, the sum of the sums over it.
    fn totals(&self) -> Result<Vec<Element>> {
        let total = |(_, _, sums): (usize, BigInt, Indexed<Element>)| {
            let mut total = self.ring.integer(BigInt::ZERO);
            sums.iter().for_each(|(_, sum)| total.add_multiple(sum, &1.into()));
            total
        };
        self.sums().map_ok(total).collect()
    }

    fn only_values(&self, values: Vec<Element>) -> Sum {
        let values = reduce(values, self.options.modulus(&self.field).as_ref());
        Sum { ring: self.ring.clone(), function: None, values, matrices: Vec::new() }
    }
}
