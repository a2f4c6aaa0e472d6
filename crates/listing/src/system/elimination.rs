//! Any system, by the roots in one variable after another.
//!
//! Resultants are consequences of the equations in fewer variables. They are added to the equations and replace none,
//! so they cannot change a count: they only spare the search the points above which there is no solution. For a
//! complete intersection, as many variables are left free as it has dimensions.

use itertools::Itertools;

use super::formula::Formula;
use super::planner::Planner;
use super::set::Set;
use crate::polynomial::Polynomial;
use crate::search::{Search, Support};

impl Planner<'_> {
    /// With the equations as they are. This always applies.
    pub fn by_roots(&self, set: &Set) -> Formula {
        self.eliminate(set, |_, _, _| None)
    }

    pub fn by_resultants(&self, set: &Set, rival: f64) -> Option<Formula> {
        // The best to hope for is a hypersurface of Bézout's degree. A higher one may well be sparse.
        let degree = set.equations.iter().map(Polynomial::total_degree).fold(1, u64::saturating_mul).min(8);
        let free = set.variables().count().saturating_sub(set.equations.len());
        let lines = self.size.order().powi(free as i32) / self.size.r as f64;
        let hope = lines * Support::new(vec![(0..=degree).collect()]).operations(self.size);
        (set.equations.len() > 1 && hope * self.size.seconds_per_operation() < rival)
            .then(|| self.eliminate(set, |f, g, x| self.resultant(f, g, x, set.domains.len())))
    }

    /// Takes the variables from the innermost on.
    fn eliminate(
        &self,
        set: &Set,
        resultant: impl Fn(&Polynomial, &Polynomial, usize) -> Option<Polynomial>,
    ) -> Formula {
        let (mut open, mut closed, mut innermost) = (set.equations.clone(), Vec::new(), Vec::new());
        while let Some(x) = self.easiest_variable(set, &open) {
            let with_x =
                open.extract_if(.., |f| f.involves(x)).sorted_by_key(|f| (f.degree(&[x]), f.len())).collect_vec();
            for f in with_x[1..].iter().filter_map(|f| resultant(&with_x[0], f, x)).map(|f| f.monic(self.field)) {
                if f.is_unit() {
                    return Formula::default();
                } else if !f.is_zero() && !open.contains(&f) {
                    open.push(f);
                }
            }
            closed.extend(with_x);
            innermost.push(x);
        }
        Search::for_zeros(&set.order(&innermost), &[closed, open].concat()).into()
    }

    /// Of the variables in some equations, one that is in few of them and has cheap roots.
    pub fn easiest_variable(&self, set: &Set, equations: &[Polynomial]) -> Option<usize> {
        let cost = |x: usize| {
            let with_x = equations.iter().filter(|f| f.involves(x));
            let costs = with_x.map(|f| Support::new(vec![f.exponents(x)]).operations(self.size)).collect_vec();
            Some((costs.iter().copied().reduce(f64::min)? * costs.len() as f64 + costs.iter().sum::<f64>(), x))
        };
        set.variables().rev().filter_map(cost).min_by(|x, y| x.0.total_cmp(&y.0)).map(|(_, x)| x)
    }
}
