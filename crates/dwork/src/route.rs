//! The cost model: the cutoffs, digits and estimate of each route, and the choice among them.

use std::collections::BTreeMap;

use frobenius::{Degrees, Expansion, InverseRow, Method, Truncation, Workload};
use padic::{Costs, Width};
use polytope::Coset;

use crate::base::{Base, binomial};
use crate::precision::Precision;
use crate::{Error, Estimate, Options, Result, Route};

/// The precision that is wanted of the step of C into each coset of the base. It is constant on orbits.
pub type Wanted = BTreeMap<Coset, Precision>;

/// How the matrix of one step is expanded.
#[derive(Clone)]
pub enum Recipe {
    /// C itself, from p γ′ to γ′.
    Direct(Truncation),
    /// C^-1 from γ′ to p γ′, to be inverted; or else from −γ′ to −p γ′, which gives C in the dual bases with fewer
    /// digits. There is a row for each Hodge slope of the coset at which it starts.
    Inverse { dual: bool, rows: Vec<InverseRow> },
}

#[derive(Clone)]
pub struct Task {
    pub target: Coset,
    pub precision: Precision,
    pub recipe: Recipe,
}

/// Whole orbits that are computed in one ring.
#[derive(Clone)]
pub struct Job {
    pub tasks: Vec<Task>,
    pub digits: u64,
    /// The digits that are set aside for [`Pure::defect`](crate::pure::Pure).
    pub defect: u64,
    pub estimate: Estimate,
    /// The share of the time that goes to the series, before they are reduced.
    pub series_share: f64,
}

#[derive(Clone)]
pub struct Schedule {
    pub route: Route,
    pub jobs: Vec<Job>,
}

impl Route {
    pub(crate) fn expansion(self) -> (Expansion, Method) {
        match self {
            Self::Splitting => (Expansion::Splitting, Method::Fibres),
            Self::Powers => (Expansion::Cartier, Method::Powers),
            Self::Giant => (Expansion::Cartier, Method::Giant),
            _ => (Expansion::Cartier, Method::Fibres),
        }
    }
}

pub struct Planner<'a> {
    pub base: &'a Base,
    pub options: &'a Options,
    /// `None` until a pure part turns out to have a defect, or a walk to be unfit.
    pub defect: Option<u64>,
}

impl Schedule {
    pub fn estimate(&self) -> Estimate {
        self.jobs.iter().fold(Estimate::default(), |total, job| total.then(job.estimate))
    }
}

impl Planner<'_> {
    /// The route that was asked for, or the fastest that stays within the limits.
    pub fn cheapest(&self, wanted: &Wanted) -> Result<Schedule> {
        if self.options.route != Route::Auto {
            return self.by_route(self.options.route, wanted);
        }
        let mut schedules = Vec::new();
        for route in [Route::Fibres, Route::Giant, Route::Powers, Route::Walk] {
            match self.by_route(route, wanted) {
                Err(Error::Unsupported(_)) => {}
                schedule => schedules.push(schedule?),
            }
        }
        // Time is traded for memory only past a quarter of a gigabyte, so tables never grow without bound in p.
        let key = |schedule: &Schedule| {
            let estimate = schedule.estimate();
            (!self.options.limits.admit(estimate), estimate.seconds * (estimate.bytes / 2.5e8).max(1.0).sqrt())
        };
        let cheapest =
            schedules.into_iter().min_by(|x, y| key(x).partial_cmp(&key(y)).unwrap_or(std::cmp::Ordering::Equal));
        Ok(cheapest.expect("fibres always apply"))
    }

    fn by_route(&self, route: Route, wanted: &Wanted) -> Result<Schedule> {
        let (p, n) = (self.base.field.characteristic(), self.base.cone.dimension());
        let unfit = match route {
            Route::Splitting if p == 2 => Some("the splitting function needs an odd p"),
            Route::Giant if self.base.relations.kernel().len() != 1 => Some("giant steps on fibres need n + 2 terms"),
            Route::Walk if p <= n as u64 + 1 || self.defect.is_some() => Some("p is too small for the walk"),
            _ => None,
        };
        if let Some(reason) = unfit {
            return Err(Error::Unsupported(format!("{reason}; another route takes this input")));
        }
        let mut left = wanted.clone();
        let mut groups: BTreeMap<Width, (u64, Vec<Task>)> = BTreeMap::new();
        while let Some((mut target, _)) = left.first_key_value().map(|(coset, precision)| (coset.clone(), *precision)) {
            let (mut digits, mut orbit) = (1, Vec::new());
            while let Some(precision) = left.remove(&target) {
                let next = times_p(&target, p);
                let (recipe, needed) = self.recipe(route, &target, precision)?;
                digits = digits.max(needed);
                orbit.push(Task { target: std::mem::replace(&mut target, next), precision, recipe });
            }
            let group = groups.entry(Width::of(p, digits)).or_default();
            group.0 = group.0.max(digits);
            group.1.extend(orbit);
        }
        let jobs = groups.into_values().map(|(digits, tasks)| self.job(route, digits, tasks)).collect::<Result<_>>()?;
        Ok(Schedule { route, jobs })
    }

    /// The recipe for the step into a coset, and the digits that it needs in the ring.
    fn recipe(&self, route: Route, target: &Coset, precision: Precision) -> Result<(Recipe, u64)> {
        let (p, n, degrees) = (self.base.field.characteristic(), self.base.cone.dimension(), Degrees::of(target));
        if route != Route::Walk {
            let defect = self.defect.unwrap_or(0);
            let digits = precision.absolute + defect;
            let truncation =
                Truncation::new(route.expansion().0, p, n, degrees, n, digits).expect("p is fit for the route");
            return Ok((Recipe::Direct(truncation), digits + truncation.guard.max(defect)));
        }
        let dual = !self.options.matrices;
        let start = if dual { target.times(-1) } else { target.clone() };
        let (slopes, weight) = (self.base.slopes(&start)?, self.base.weight(&start));
        let steepest = slopes.last().copied().unwrap_or(0);
        let mut needed = 1;
        let row = |&slope: &usize| {
            let (scale, digits) =
                if dual { (weight, precision.of_column((weight - slope) as u64)) } else { (slope, precision.absolute) };
            let row = InverseRow::new(p, n, Degrees::of(&start), slope, steepest, scale as u64, digits);
            needed = needed.max(digits + row.truncation.guard);
            row
        };
        let rows = slopes.iter().map(row).collect();
        Ok((Recipe::Inverse { dual, rows }, needed))
    }

    fn job(&self, route: Route, digits: u64, tasks: Vec<Task>) -> Result<Job> {
        let (p, a, base) = (self.base.field.characteristic(), self.base.field.degree(), self.base);
        let (costs, terms) = (Costs::of(p, digits, a), base.coefficients.len() as f64);
        let (mut series, mut rest, mut bytes) = (0.0, 0.0, 0.0);
        let mut workload = Workload::default();
        for task in &tasks {
            let (sizes, slopes, degrees) =
                (base.sizes(&task.target)?, base.slopes(&task.target)?, Degrees::of(&task.target));
            let (module, rank) = (sizes.module_cost(&costs), slopes.len() as f64);
            rest += module.seconds * 1e9;
            bytes += module.bytes;
            match &task.recipe {
                Recipe::Direct(truncation) => {
                    let top = degrees.level(truncation.cutoff);
                    let spread = slopes.last().map_or(1, |last| last - slopes[0] + 1);
                    for slope in 0..=truncation.cutoff {
                        let exponent = p.saturating_mul(slope as u64).saturating_add(degrees.times(p).1 as u64 + 1);
                        workload.add(exponent, sizes.interior(degrees.level(slope)), slopes.len(), spread);
                    }
                    // At a small p more monomials need the long rules of a high level, and Z_q keeps its sums on the heap.
                    let length = if p <= 3 { 2.5 * terms } else { terms + 1.0 };
                    let heap = if a > 1 { 150.0 } else { 4.0 };
                    let per_term = length * (costs.product + 0.5) + 2.0 * costs.reduction + costs.scaling + heap;
                    rest += sizes.up_to(top) * (rank * per_term + 100.0);
                    bytes += rank * costs.bytes * (sizes.up_to(top) + 6.0 * sizes.level(top));
                }
                Recipe::Inverse { rows, .. } => {
                    let size = sizes.volume();
                    let top = rows.iter().map(|row| row.truncation.cutoff).max().unwrap_or(0);
                    let mut above = 0.0;
                    for slope in (0..=top).rev() {
                        let reach =
                            |(row, &own): (&InverseRow, &usize)| match (own..=row.truncation.cutoff).contains(&slope) {
                                true => binomial(slope - own + terms as usize - 1, slope - own),
                                false => 1.0,
                            };
                        let edges = rows
                            .iter()
                            .zip(&slopes)
                            .map(reach)
                            .sum::<f64>()
                            .min(sizes.interior(degrees.level(slope)))
                            .max(1.0);
                        above += edges;
                        let vectors = (above / edges).min(rank).ceil() as usize;
                        let setup = (sizes.highest() + 2) as f64
                            * (size * size) as f64
                            * (4.0 * costs.scaling + 2.0 * costs.reduction);
                        let (time, leaps) = reduction::walk_cost(p, digits, a, size, vectors, p);
                        rest += edges * (time + setup + 3e3);
                        let values = if leaps { 3.0 * (p as f64).sqrt() } else { 20.0 };
                        bytes = f64::max(bytes, (values * size as f64 + edges * rank) * size as f64 * costs.bytes);
                    }
                }
            }
        }
        if route == Route::Walk {
            let sizes = base.sizes(&Coset::zero(base.cone.dimension() + 1))?;
            let (size, points) = (sizes.volume() as f64, sizes.up_to(sizes.highest() + 1));
            rest += sizes.module_cost(&costs).seconds * 1e9
                + 3.0 * (terms * size).min(points) * points * (terms + size) * costs.product;
            bytes += (terms * size).min(points) * size * (24.0 + 10.0 * costs.bytes);
        } else {
            let cost = workload.cost(route.expansion().1, &base.cone, &base.relations, &costs);
            let (time, tables) = cost.ok_or_else(|| Error::Unsupported("this route does not take the input".into()))?;
            (series, bytes) = (time, bytes + tables);
        }
        let estimate = Estimate { seconds: (series + rest) * 1e-9, bytes };
        Ok(Job { tasks, digits, defect: self.defect.unwrap_or(0), estimate, series_share: series / (series + rest) })
    }
}

/// The coset p γ, from which C leads to γ.
pub fn times_p(coset: &Coset, p: u64) -> Coset {
    coset.times((p % coset.order() as u64) as i64)
}
