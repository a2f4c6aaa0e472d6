//! Where jobs come from.

use zeta::Options;

use crate::key::{self, Key};
use crate::{Batch, Job, Result, Sweep};

/// A stream of jobs. An error means that the input cannot be read further.
pub type Jobs = Box<dyn Iterator<Item = Result<Job>> + Send>;

/// Where jobs come from.
#[derive(Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a run has one source")]
pub enum Source {
    /// One input a line.
    Batch(Batch),
    /// One polynomial over many fields and values of its parameters.
    Sweep(Sweep),
}

impl Source {
    /// Every job, in order, to be run under these options.
    pub fn jobs(&self, options: &Options) -> Result<Jobs> {
        options.validate()?;
        match self {
            Source::Batch(batch) => batch.jobs(self.run(options)),
            Source::Sweep(sweep) => Ok(sweep.jobs(self.run(options))),
        }
    }

    /// The fingerprint of what the jobs share: the options, and for a sweep the polynomial.
    pub(crate) fn run(&self, options: &Options) -> Key {
        let family = match self {
            Source::Batch(_) => None,
            Source::Sweep(sweep) => Some(key::of_request(&sweep.family())),
        };
        Key::of(&(key::of_options(options), family))
    }
}
