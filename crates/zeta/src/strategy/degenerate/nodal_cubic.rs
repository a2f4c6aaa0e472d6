//! A cubic threefold whose singular points are μ nodes, none of them rational, for odd p.
//!
//! Over an extension, the projection from a node leaves a nodal curve on a quadric. The planes through its nodes are the
//! hyperplanes through those of the cubic. So if these span a space of rank ρ, the genus is g = 5 − ρ and the *defect* is
//! δ = μ − ρ. Let V be spanned by the differences of the two rulings at each node. It has a subspace D of dimension δ, and
//!
//! ```text
//! N = #P³ + (q + q²) Tr D − q Tr V − Tr P,    for a P of weight 3 and degree 2g.
//! ```

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use variety::Grading;
use variety::form::{Locus, span_rank};
use variety::system::System;

use super::missing_factor::MissingFactor;
use super::reduction::line_to_the;
use super::{model, problem_of, projection};
use crate::answer::factor::times;
use crate::pieces::Tate;
use crate::strategy::{Outcome, Planned, Strategy, applies_if};
use crate::{Error, Factor, Options};

pub(super) fn plan(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let (field, f) = (set.field.clone(), &set.equations[0]);
    let is_cubic = set.grading().is_some_and(Grading::is_standard) && set.variables == 5 && f.degree() == 3;
    applies_if(is_cubic && field.characteristic() > 2)?;
    let Locus { dimension, points: nodes } = model::geometry(options, |effort| Locus::of(f, effort))?;
    applies_if(dimension == Some(0) && nodes.iter().all(|node| node.corank == 0))?;
    let (count, rank) = (nodes.iter().map(|node| node.degree()).sum::<usize>(), span_rank(&nodes)?);
    let (genus, defect, q) = (5 - rank, count - rank, BigInt::from(field.order()));

    let rulings = nodes.iter().map(|node| Factor::sign(node.degree(), node.is_split, -1)).collect_vec();
    let known = [Factor::of_class(&Tate::new(vec![1; 4]), &q)?, times(&rulings, &line_to_the(1), &q)?].concat();
    let (own, degrees) = (set.clone(), nodes.iter().map(|node| node.degree()).collect_vec());
    let models = Arc::new(move |k: usize, _, options: &Options| {
        applies_if(degrees.contains(&k))?;
        projection::plan(&own.over(&own.field.extension(k)?), options)
    });
    let missing = MissingFactor {
        problem: problem_of(set)?,
        known: known.clone(),
        weight: 3,
        hodge_slopes: [vec![1; genus], vec![2; genus]].concat(),
        is_vanishing_cohomology: false,
        models,
        rival: f64::INFINITY,
        options: options.clone(),
    };
    let (without_defect, candidates) = (missing.clone(), divisors(&rulings, defect));
    let known = Strategy::known(known, options).then(move |known| {
        let classes = Factor::pure(action_on_defect(&without_defect, candidates)?, -1, 0);
        Ok([known, times(&[classes], &Tate::new(vec![0, 1, 1]), &q)?].concat())
    });
    Ok(missing.plan_after(known)?.after(&format!("a cubic threefold with {count} nodes and defect {defect}")))
}

/// The divisors of a product that have some degree.
fn divisors(factors: &[Factor], degree: usize) -> Vec<Vec<BigInt>> {
    let product = factors.iter().fold(vec![1.into()], |product, factor| weil::product(&product, &factor.polynomial));
    let mut divisors = vec![vec![BigInt::from(1)]];
    for (prime, most) in weil::factor(&product) {
        let multiples =
            divisors.iter().cartesian_product(0..=most).map(|(f, e)| weil::product(f, &weil::power(&prime, e)));
        divisors = multiples.collect();
    }
    divisors.retain(|f| f.len() == degree + 1);
    divisors
}

/// The polynomial of Frobenius on D, among those that divide that on V. With a wrong one, Tr P is off by a multiple of
/// q^r + q^(2r) for some r in each period, and breaks the Weil bound once q^r is above 16 g².
fn action_on_defect(missing: &MissingFactor, mut candidates: Vec<Vec<BigInt>>) -> Outcome<Vec<BigInt>> {
    let (field, degree) = (missing.problem.field(), missing.hodge_slopes.len());
    let mut r = 0;
    while candidates.len() > 1 {
        r += 1;
        let trace = |candidate: &Vec<BigInt>| weil::power_sums(candidate, r).swap_remove(r - 1);
        if candidates.iter().map(trace).all_equal() {
            continue;
        }
        // Three more digits than q^(2r) has tell all traces apart, since those are at most 5.
        let sums = missing.power_sum(r, (2 * field.degree() * r + 3) as u64)?.run_further(&missing.options)?;
        let ((sum, modulus), order) = (&sums[r - 1], BigInt::from(field.order()).pow(r as u32));
        let bound = (order.pow(3) * degree * degree).sqrt();
        candidates.retain(|candidate| {
            (sum + (&order + 1u32) * &order * trace(candidate) + &bound).mod_floor(modulus) <= &bound * 2u32
        });
    }
    Ok(candidates.pop().ok_or_else(|| Error::SelfCheck("no action on the defect fits the counts".into()))?)
}
