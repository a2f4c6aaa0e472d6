//! Zeros in a product of weighted projective spaces, as zeros in affine spaces.
//!
//! By Hilbert's Theorem 90, each point over F_Q has Q − 1 points of the cone above it, whatever the weights.

use std::cmp::Reverse;

use itertools::Itertools;

use super::formula::Formula;
use super::planner::Planner;
use super::set::Set;
use crate::polynomial::{Polynomial, factors};
use crate::search::Domain;

/// The coordinates of one factor, each with its weight.
pub(super) type Factor = Vec<(usize, u64)>;

impl Planner<'_> {
    pub fn projective(&self, factors: &[Factor], equations: &[Polynomial]) -> Formula {
        match factors {
            [factor] if factor.iter().all(|&(_, weight)| weight == 1) => {
                self.in_ordinary_space(factor.len(), equations)
            }
            _ => self.by_cells(&sorted(factors, equations), equations),
        }
    }

    /// In the projective space with n coordinates.
    fn in_ordinary_space(&self, n: usize, equations: &[Polynomial]) -> Formula {
        if let Some(others) = self.on_a_hyperplane(n, equations) {
            return self.in_ordinary_space(n - 1, &others);
        }
        let space = [(0..n).map(|i| (i, 1)).collect_vec()];
        let by_cells = || self.by_cells(&sorted(&space, equations), equations);
        match equations.iter().filter(|f| !f.is_zero()).collect_vec()[..] {
            // Quadratic forms are best left whole: in a cell, forms in both an odd and an even number of variables occur.
            ref forms if forms.iter().all(|f| f.total_degree() == 2) => {
                let cone = Set { domains: vec![Domain::Line; n], equations: equations.to_vec() };
                let by_cone = (self.count(&cone, 0.0) - Formula::points(&[])).times(0, -1);
                self.cheaper(by_cone, 0.0, |_| Some(by_cells()))
            }
            [f] => {
                self.cheaper(by_cells(), 0.0, |_| Some(self.by_cells(&space, &[self.with_a_coordinate_line(f, n)?])))
            }
            _ => by_cells(),
        }
    }

    /// If one equation is linear, the others in coordinates on its hyperplane. Only quadrics and cubics gain by this, and
    /// higher degrees would gain many terms.
    fn on_a_hyperplane(&self, n: usize, equations: &[Polynomial]) -> Option<Vec<Polynomial>> {
        let field = self.field;
        let linear = equations.iter().position(|f| f.total_degree() == 1)?;
        let terms: usize = equations.iter().map(Polynomial::len).sum();
        equations
            .iter()
            .all(|f| f.total_degree() <= 3)
            .then(|| self.spend(8 * terms + equations.len() * n.pow(3)))??;

        // The equation is x_j = Σ c_i x_i, over the other i.
        let (mut c, monic) = (vec![field.zero(); n], equations[linear].monic(field));
        monic.terms().for_each(|(exponent, a)| factors(exponent).for_each(|i| c[i] = field.neg(a)));
        let j = monic.terms().next().and_then(|(exponent, _)| factors(exponent).next())?;
        let old_coordinate = |k: usize| {
            let coefficient = |i: usize| if k == j { c[i].clone() } else { field.element(&[(i == k).into()]) };
            Polynomial::linear(field, &(0..n).filter(|&i| i != j).map(coefficient).collect_vec())
        };
        let old = (0..n).map(old_coordinate).collect_vec();
        Some(equations.iter().map(|f| f.compose(field, &old, n - 1)).collect())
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

/// The coordinates in the order in which they are best set to 1: a low weight has few classes, and a high degree would
/// make roots dear.
fn sorted(factors: &[Factor], equations: &[Polynomial]) -> Vec<Factor> {
    let degree = |i: usize| equations.iter().map(|f| f.degree(&[i])).fold(0, u64::saturating_add);
    let sorted =
        |factor: &Factor| factor.iter().copied().sorted_by_cached_key(|&(i, w)| (w, Reverse(degree(i)))).collect();
    factors.iter().map(sorted).collect()
}
