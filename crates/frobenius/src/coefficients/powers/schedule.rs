//! Which powers to hold in full, and what that costs.

use std::collections::BTreeMap;

use jacobian::{Cone, Error};
use padic::Costs;

use super::kronecker::LEAST_BAND;
use crate::{Workload, binomial};

/// The sizes of the powers, and the nanoseconds that their products take.
pub struct Sizes {
    h_star: Vec<u64>,
    /// The least value of each coordinate on the polytope, and its width.
    sides: Vec<(i64, i64)>,
    terms: f64,
    costs: Costs,
}

impl Sizes {
    pub fn new(cone: &Cone, costs: Costs) -> Result<Self, Error> {
        let side = |j: usize| {
            let (least, most) =
                cone.columns().iter().fold((i64::MAX, i64::MIN), |(a, b), column| (a.min(column[j]), b.max(column[j])));
            (least, most - least)
        };
        let sides = (1..=cone.dimension()).map(side).collect();
        Ok(Self { h_star: cone.polytope().h_star()?, sides, terms: cone.columns().len() as f64, costs })
    }

    /// The lattice points of k Δ; with `summed`, those of all dilates up to that.
    fn points(&self, k: u64, summed: bool) -> f64 {
        let n = self.sides.len() + usize::from(summed);
        self.h_star.iter().enumerate().map(|(i, &h)| h as f64 * binomial(k as f64 + n as f64 - i as f64, n)).sum()
    }

    fn boxed(&self, k: u64) -> f64 {
        self.sides.iter().map(|&(_, width)| k as f64 * width as f64 + 1.0).product()
    }

    /// The runs of k Δ, roughly.
    fn runs(&self, k: u64) -> f64 {
        let width = self.sides[self.sides.len() - 1].1 as f64;
        self.points(k, false) / (1.0 + k as f64 * width / self.sides.len() as f64)
    }

    pub fn by_steps(&self, from: u64, to: u64) -> f64 {
        let points = self.points(to, true) - self.points(from, true);
        let per_run = (200.0 + 15.0 * self.terms) * self.runs(to) / self.points(to, false);
        points * (self.terms * self.costs.product + self.costs.reduction + 2.0 + per_run) + 2000.0 * (to - from) as f64
    }

    pub fn product(&self, k: u64) -> f64 {
        self.boxed(k) * self.costs.convolution + 200.0 * self.runs(k) + 5000.0
    }

    pub fn by_squaring(&self, k: u64) -> f64 {
        if k < 4 { f64::INFINITY } else { self.power(k / 2) + self.product(k) + self.by_steps(k - k % 2, k) }
    }

    fn power(&self, k: u64) -> f64 {
        self.by_squaring(k).min(self.by_steps(0, k))
    }

    pub fn by_leap(&self, from: u64, to: u64) -> f64 {
        self.power(to - from) + self.product(to)
    }

    pub fn scalar_products(&self, gap: u64, count: f64) -> f64 {
        count * (self.points(gap, false) * self.costs.product + 6.0 * self.runs(gap) + self.costs.reduction + 4.0)
    }

    /// For ascending exponents with their numbers of wanted coefficients: the least cost, and which to hold in full.
    pub fn schedule(&self, wanted: &[(u64, f64)]) -> (f64, Vec<bool>) {
        const LOOK_AHEAD: usize = 12;
        // State i holds the exponent wanted[i − 1] and has served it; state 0 holds 1, and the last has served all.
        let mut best = vec![(f64::INFINITY, 0); wanted.len() + 2];
        best[0].0 = 0.0;
        // The gaps between the exponents take few values.
        let mut powers = BTreeMap::new();
        for i in 0..=wanted.len() {
            let (from, mut spent) = (if i == 0 { 0 } else { wanted[i - 1].0 }, best[i].0);
            for j in (i..=wanted.len()).take(LOOK_AHEAD) {
                let (mut holding, mut serving) = (0.0, 0.0);
                if let Some(&(to, count)) = wanted.get(j) {
                    let gap = *powers.entry(to - from).or_insert_with(|| self.power(to - from));
                    let product = if from == 0 { gap } else { (gap + self.product(to)).min(self.by_steps(from, to)) };
                    holding = product + self.scalar_products(0, count);
                    serving = gap + self.scalar_products(to - from, count);
                }
                if spent + holding < best[j + 1].0 {
                    best[j + 1] = (spent + holding, i);
                }
                spent += serving;
            }
        }
        let mut held = vec![false; wanted.len()];
        let states = std::iter::successors(Some(best[wanted.len() + 1].1), |&i| Some(best[i].1));
        states.take_while(|&i| i > 0).for_each(|i| held[i - 1] = true);
        (best[wanted.len() + 1].0, held)
    }
}

pub fn cost(workload: &Workload, cone: &Cone, costs: &Costs) -> Option<(f64, f64)> {
    let sizes = Sizes::new(cone, *costs).ok()?;
    let mut wanted = BTreeMap::new();
    for &(exponent, targets, sources) in &workload.levels {
        for drop in 1..=workload.spread {
            *wanted.entry(exponent.saturating_sub(drop)).or_insert(0.0) += targets * sources / workload.spread as f64;
        }
    }
    let wanted: Vec<_> = wanted.into_iter().collect();
    let (time, held) = sizes.schedule(&wanted);
    let top = wanted.iter().zip(held).filter(|(_, held)| *held).map(|(wanted, _)| wanted.0).max().unwrap_or(0);
    let leaps =
        sizes.by_leap(top.saturating_sub(costs.prime), top) < sizes.by_steps(top.saturating_sub(costs.prime), top);
    // Two threads hold a band each: its factors, their product, and its images modulo a few primes.
    let band = (6.0 * sizes.boxed(top) * costs.prime as f64 / top.max(1) as f64).max(LEAST_BAND);
    let packed = if leaps { (2.0 * band).min(2.0 * sizes.boxed(top)) * 5.0 * costs.bytes } else { 0.0 };
    Some((time, 2.5 * sizes.points(top, false) * costs.bytes + 300.0 * sizes.runs(top) + packed))
}
