//! The dispatcher: every way to count a set is planned, within a budget for the algebra, and the cheapest is kept.

use std::cell::{Cell, RefCell};

use itertools::Itertools;
use padic::Field;

use super::formula::Formula;
use super::set::Set;
use crate::search::Domain;
use crate::tables::Size;

/// A product of two terms, with its place in a sum.
const SECONDS_PER_TERM: f64 = 2e-7;
/// A count that takes less is not worth any algebra.
const SLIGHT_SECONDS: f64 = 5e-4;
/// The most that is spent on one way, which may fail.
const SECONDS_PER_WAY: f64 = 0.25;
/// The ways reduce a set to others, and those again. A conic bundle in a torus takes four such steps.
const MAX_DEPTH: usize = 5;

/// A way to count a set, given the seconds of the best so far. It may not apply, or take more than the budget.
type Way<'a> = fn(&Planner<'a>, &Set, f64) -> Option<Formula>;

pub(super) struct Planner<'a> {
    pub field: &'a Field,
    /// The field for which the count is to be cheapest. A formula holds over every extension.
    pub size: Size,
    /// The estimated seconds of algebra that are left. No clock is read, so the plan is the same on every run.
    budget: Cell<f64>,
    /// The seconds of each formula that the one in the making has to beat, the outermost first.
    rivals: RefCell<Vec<f64>>,
}

impl<'a> Planner<'a> {
    pub fn new(field: &'a Field, size: Size, seconds: f64) -> Self {
        Planner { field, size, budget: Cell::new(seconds), rivals: RefCell::default() }
    }

    /// Pays for work on so many terms, if the budget allows it.
    pub fn spend(&self, terms: usize) -> Option<()> {
        let left = self.budget.get() - terms as f64 * SECONDS_PER_TERM;
        (left >= 0.0).then(|| self.budget.set(left))
    }

    /// The best way that is found to count a set. One that takes less than `enough` seconds is good enough.
    pub fn count(&self, set: &Set, enough: f64) -> Formula {
        let equations =
            set.equations.iter().filter(|f| !f.is_zero()).map(|f| f.monic(self.field)).unique().collect_vec();
        if equations.is_empty() {
            return Formula::points(&set.domains);
        }
        if equations.iter().any(|f| f.is_unit()) {
            return Formula::default();
        }
        let absent = (0..set.domains.len()).filter(|&i| !equations.iter().any(|f| f.involves(i))).collect_vec();
        let factor = absent.iter().map(|&i| set.domains[i]).collect_vec();
        let set = Set { domains: set.domains_with(&absent, Domain::POINT), equations };
        let factors = set.factors();
        if factors.len() > 1 {
            return Formula::product(factors.iter().map(|set| self.count(set, enough)).collect()).over(&factor);
        }

        let ways: [Way<'a>; 3] = [Self::by_linear_forms, Self::by_quadratic_forms, Self::by_resultants];
        let improve = |best, way: Way<'a>| self.cheaper(best, enough, |rival| way(self, &set, rival));
        ways.into_iter().fold(self.by_roots(&set), improve).over(&factor)
    }

    /// The cheaper of a formula and of what another way gives, on which a part of what it might save is spent.
    pub fn cheaper(&self, best: Formula, enough: f64, way: impl FnOnce(f64) -> Option<Formula>) -> Formula {
        let (own, budget) = (best.seconds(self.size), self.budget.get());
        if own <= enough.max(SLIGHT_SECONDS) || self.rivals.borrow().len() == MAX_DEPTH {
            return best;
        }
        let rival = self.rivals.borrow().iter().copied().fold(own, f64::min);
        let allowance = budget.min(rival / 2.0).min(SECONDS_PER_WAY);
        self.budget.set(allowance);
        self.rivals.borrow_mut().push(rival);
        let other = way(rival);
        self.rivals.borrow_mut().pop();
        self.budget.set(budget - allowance + self.budget.get());
        other.filter(|other| other.seconds(self.size) < own).unwrap_or(best)
    }

    /// What is good enough for a count that is to be added to this one.
    pub fn beside(&self, formula: &Formula) -> f64 {
        formula.seconds(self.size) / 16.0
    }

    /// The count of a set by a way that needs some of its variables to take the value 0 too.
    pub fn on_whole_lines(&self, set: &Set, variables: &[usize], way: impl FnOnce(&Set) -> Formula) -> Formula {
        let mut set = set.clone();
        let mut surplus = Vec::new();
        for &i in variables {
            if std::mem::replace(&mut set.domains[i], Domain::Line) == Domain::Units {
                surplus.push(set.at_zero(&[i]));
            }
        }
        let whole = way(&set);
        let enough = self.beside(&whole);
        whole - surplus.iter().map(|set| self.count(set, enough)).sum()
    }
}
