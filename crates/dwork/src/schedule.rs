//! Choosing a schedule and running it. A small p may show a defect in the pure parts, which changes the schedule.

use jacobian::Meter;
use padic::Costs;

use crate::route::{Planner, Schedule, Wanted};
use crate::steps::{Outcome, Steps, Work};
use crate::{Error, Result};

/// The defect divides a determinant of lattice vectors, so it is small; past this something is wrong.
const LARGEST_DEFECT: u64 = 200;

impl Planner<'_> {
    /// The schedule for some steps. Where a defect is likely and cheap to find, it is found now, so that the choice of
    /// the route and the estimate allow for it.
    pub fn schedule(mut self, wanted: &Wanted) -> Result<Schedule> {
        let mut schedule = self.cheapest(wanted)?;
        let (field, seconds) = (&self.base.field, schedule.estimate().seconds);
        let Some(sizes) = wanted.keys().next().map(|coset| self.base.sizes(coset)).transpose()? else {
            return Ok(schedule);
        };
        let digits = schedule.jobs.iter().map(|job| job.digits).max().unwrap_or(1);
        let trial =
            sizes.module_cost(&Costs::of(field.characteristic(), digits, field.degree())).seconds * wanted.len() as f64;
        if field.characteristic() <= sizes.volume() as u64 && seconds > 2e-3 && trial < 0.2 {
            self.settle(wanted, &mut schedule, true, Meter::silent())?;
        }
        Ok(schedule)
    }

    /// The steps, by a schedule that was made for them, or else by a new one.
    pub fn compute(mut self, wanted: &Wanted, schedule: Option<&Schedule>, meter: Meter) -> Result<Steps> {
        let mut schedule = schedule.map_or_else(|| self.cheapest(wanted), |schedule| Ok(schedule.clone()))?;
        self.settle(wanted, &mut schedule, false, meter)
    }

    /// Runs the jobs, and starts over with a new schedule whenever one asks for it.
    fn settle(&mut self, wanted: &Wanted, schedule: &mut Schedule, trial: bool, meter: Meter) -> Result<Steps> {
        let (mut steps, mut next) = (Steps::new(), 0);
        while let Some(job) = schedule.jobs.get(next) {
            let meter = meter.part(job.estimate.seconds / schedule.estimate().seconds);
            let work = Work { base: self.base, route: schedule.route, job, meter, trial };
            match padic::with_ring(&self.base.field, job.digits, work)? {
                Outcome::Done(mut found) => {
                    steps.append(&mut found);
                    next += 1;
                }
                Outcome::Replan(defect) if defect > LARGEST_DEFECT => {
                    return Err(Error::SelfCheck("the interior monomials do not span the pure part".into()));
                }
                Outcome::Replan(defect) => {
                    self.defect = Some(defect);
                    (*schedule, next) = (self.cheapest(wanted)?, 0);
                    if !trial {
                        self.options
                            .limits
                            .require("the further digits that this small p needs", schedule.estimate())?;
                    }
                }
            }
        }
        Ok(steps)
    }
}
