//! A bound on work of unknown length. The work is counted and not timed, so that every run gives the same result.

use std::cell::Cell;

use crate::{Error, GoOn, Result, ask};

/// The work that is allowed if no less is asked for.
const MOST_SECONDS: f64 = 10.0;
/// The caller is asked whether to go on once in so many nanoseconds of work.
const UNASKED: u64 = 1 << 20;

/// The work that has been done, in nominal nanoseconds, and how much may be.
pub struct Effort<'a> {
    go_on: GoOn<'a>,
    most: u64,
    spent: Cell<u64>,
}

impl<'a> Effort<'a> {
    /// For as long as `go_on` says so, and up to about ten seconds.
    pub fn new(go_on: &'a dyn Fn() -> bool) -> Self {
        Self::within(MOST_SECONDS, go_on)
    }

    /// The same, up to about so many seconds.
    pub fn within(seconds: f64, go_on: &'a dyn Fn() -> bool) -> Self {
        Effort { go_on, most: (1e9 * seconds.min(MOST_SECONDS)) as u64, spent: Cell::new(0) }
    }

    pub(crate) fn seconds(&self) -> f64 {
        1e-9 * self.spent.get() as f64
    }

    /// Counts work, and fails if it is too much or the caller ends it.
    pub(crate) fn spend(&self, nanoseconds: usize) -> Result<()> {
        let before = self.spent.replace(self.spent.get().saturating_add(nanoseconds as u64));
        if self.spent.get() / UNASKED > before / UNASKED {
            ask(self.go_on)?;
        }
        match self.spent.get() > self.most {
            true => Err(Error::TooLarge(format!("a Gröbner basis takes more than {:.0e} steps", self.most as f64))),
            false => Ok(()),
        }
    }
}
