//! The jobs of a sweep that differ in one parameter only. They are the fibres of a pencil, and may share most of their work.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use zeta::{Family, Fibres, Options, Request};

use crate::Job;
use crate::shared::{Ahead, Found, Host, hosted};

/// The most pencils whose jobs take turns, so that all are held in memory at once.
const MOST_INTERLEAVED: usize = 256;

/// The parameter along which a sweep runs over one field.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Direction {
    parameter: String,
    /// The number of its values.
    length: usize,
    /// The number of combinations of the parameters that change faster.
    interleaved: usize,
}

impl Direction {
    /// The parameter with the most values, given the number of each, unless too many pencils would take turns.
    pub fn choose<'a>(lengths: impl DoubleEndedIterator<Item = (&'a String, usize)>) -> Option<Self> {
        let directions = lengths.rev().scan(1usize, |faster, (name, length)| {
            let interleaved = std::mem::replace(faster, faster.saturating_mul(length));
            (interleaved <= MOST_INTERLEAVED).then(|| Direction { parameter: name.clone(), length, interleaved })
        });
        directions
            .filter(|direction| direction.length > 1)
            .reduce(|best, next| if next.length > best.length { next } else { best })
    }

    /// What the jobs of pencils that take turns have in common.
    fn stretch<'a>(&'a self, request: &'a Request) -> (&'a str, Vec<&'a String>) {
        let slower = request.parameters.iter().take_while(|(name, _)| **name != self.parameter);
        (&request.q, slower.map(|(_, value)| value).collect())
    }

    /// What tells those pencils apart.
    fn faster(&self, request: &Request) -> Vec<String> {
        request
            .parameters
            .iter()
            .skip_while(|(name, _)| **name != self.parameter)
            .skip(1)
            .map(|(_, value)| value.clone())
            .collect()
    }
}

pub(crate) fn in_one_stretch(x: &Job, y: &Job) -> bool {
    x.along().zip(y.along()).is_some_and(|((direction, x), (_, y))| direction.stretch(x) == direction.stretch(y))
}

/// What the fibres of one pencil share. The first that needs it does the work, and the others wait.
pub(crate) struct Pencil {
    /// The number of fibres that are to be done.
    fibres: usize,
    found: OnceLock<Found<Fibres>>,
}

fn plan(direction: &Direction, request: &Request, fibres: usize, options: &Options) -> zeta::Result<Option<Family>> {
    let mut options = options.clone();
    options.max_bytes = options.max_bytes.map(|bytes| bytes / direction.interleaved as f64);
    Family::new(request, &direction.parameter, fibres, &options)
}

impl Pencil {
    /// Does the shared work of a job, unless that is done.
    pub fn found(&self, job: &Job, options: &Options, host: Host) -> Option<&Found<Fibres>> {
        let (direction, request) = job.along()?;
        let run = |family: Family| hosted(host, family.estimate(), || family.run());
        let find = || plan(direction, request, self.fibres, options)?.map(run).transpose();
        Some(self.found.get_or_init(|| Found::of(find, options.route == zeta::Route::Deformation)))
    }

    /// Whether the fibres of one task would share their work.
    pub fn is_worth_a_task(&self, job: &Job, largest: usize, options: &Options) -> bool {
        job.along().is_some_and(|(direction, request)| {
            matches!(plan(direction, request, self.fibres.min(largest / direction.interleaved), options), Ok(Some(_)))
        })
    }
}

/// The pencils of the present stretch of jobs.
#[derive(Default)]
pub(crate) struct Pencils {
    first: Option<Job>,
    fibres: usize,
    pencils: BTreeMap<Vec<String>, Arc<Pencil>>,
}

impl Pencils {
    /// That of a job, if it is a fibre.
    pub fn of(&mut self, job: &Job, ahead: &mut Ahead) -> Option<Arc<Pencil>> {
        let (direction, request) = job.along()?;
        if !self.first.as_ref().is_some_and(|first| in_one_stretch(first, job)) {
            let seen = ahead.all_while(|next| in_one_stretch(job, next)).map(Iterator::count);
            let fibres = seen.map_or(direction.length, |seen| (seen + 1).div_ceil(direction.interleaved));
            *self = Pencils { first: Some(job.clone()), fibres, pencils: BTreeMap::new() };
        }
        let new = || Arc::new(Pencil { fibres: self.fibres, found: OnceLock::new() });
        Some(self.pencils.entry(direction.faster(request)).or_insert_with(new).clone())
    }
}
