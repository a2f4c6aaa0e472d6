//! Zeros in a product of weighted projective spaces, as zeros in affine spaces.
//!
//! By Hilbert's Theorem 90, each point over F_Q has Q − 1 points of the cone above it, whatever the weights.

use std::cmp::Reverse;

use itertools::Itertools;

use super::formula::Formula;
use super::planner::Planner;
use super::set::Set;
use crate::polynomial::{self, Polynomial};
use crate::search::Domain;

/// The coordinates of one factor, each with its weight.
pub(super) type Factor = Vec<(usize, u64)>;

impl Planner<'_> {
    pub fn projective(&self, factors: &[Factor], equations: &[Polynomial]) -> Formula {
        // A coordinate of high degree is the best to be rid of, and one of weight 1 has only one class.
        let degree = |i: usize| equations.iter().map(|f| f.degree(&[i])).fold(0, u64::saturating_add);
        let sorted =
            |factor: &Factor| factor.iter().copied().sorted_by_key(|&(i, w)| (w, Reverse(degree(i)))).collect();
        let [factor] = factors else { return self.by_cells(&factors.iter().map(sorted).collect_vec(), equations) };

        // Quadratic forms are best left whole: in a cell, their ranks of both parities would have to be looked at.
        let all = (0..factor.len()).collect_vec();
        if equations.iter().flat_map(Polynomial::terms).all(|(exponent, _)| polynomial::degree(exponent, &all) == 2) {
            let cone = Set { domains: vec![Domain::Line; factor.len()], equations: equations.to_vec() };
            let by_cone = (self.count(&cone, 0.0) - Formula::points(&[])).times(0, -1);
            return self.cheaper(by_cone, 0.0, |_| Some(self.by_cells(&[sorted(factor)], equations)));
        }
        self.cheaper(self.by_cells(&[sorted(factor)], equations), 0.0, |_| {
            let ([f], true) = (equations, factor.iter().all(|&(_, weight)| weight == 1)) else { return None };
            let conic_bundle = self.with_a_coordinate_line(f, factor.len())?;
            Some(self.by_cells(&[all.iter().map(|&i| (i, 1)).collect()], &[conic_bundle]))
        })
    }

    /// A cell is where a given coordinate of each factor is the first that is not zero. If that has the weight w, the
    /// scalars move it within its class modulo w-th powers. So the mean over the classes counts each point once.
    fn by_cells(&self, factors: &[Factor], equations: &[Polynomial]) -> Formula {
        let whole =
            Set { domains: vec![Domain::Line; factors.iter().map(Vec::len).sum()], equations: equations.to_vec() };
        let add_cell = |sum: Formula, firsts: Vec<usize>| {
            let earlier = factors.iter().zip(&firsts).flat_map(|(factor, &first)| &factor[..first]);
            let mut cell = whole.at_zero(&earlier.map(|&(i, _)| i).collect_vec());
            for (i, weight) in factors.iter().zip(firsts).map(|(factor, first)| factor[first]) {
                cell.domains[i] = Domain::Classes(weight);
                if weight == 1 {
                    cell.equations.iter_mut().for_each(|f| *f = f.at_one(self.field, &[i]));
                }
            }
            let enough = self.beside(&sum);
            sum + self.count(&cell, enough)
        };
        factors.iter().map(|factor| 0..factor.len()).multi_cartesian_product().fold(Formula::default(), add_cell)
    }
}
