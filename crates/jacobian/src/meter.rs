//! Progress and cancellation, passed in by the caller.

use crate::Error;

/// Receives shares of the work as they are done, from any thread, and may stop the work.
#[derive(Clone, Copy)]
pub struct Meter<'a> {
    sink: &'a (dyn Fn(f64) -> bool + Sync),
    total: f64,
}

impl<'a> Meter<'a> {
    /// A meter whose reports add up to `total`. Work goes on while the sink returns true.
    pub fn new(sink: &'a (dyn Fn(f64) -> bool + Sync), total: f64) -> Self {
        Self { sink, total }
    }

    /// A meter that nobody reads.
    pub fn silent() -> Self {
        Self::new(&|_| true, 0.0)
    }

    /// The meter for a share, from 0 to 1, of this one's work.
    pub fn part(self, share: f64) -> Self {
        Self { total: if share.is_finite() { self.total * share } else { 0.0 }, ..self }
    }

    /// Reports that a further share of the work is done.
    pub fn advance(self, share: f64) -> Result<(), Error> {
        if (self.sink)(self.part(share).total) { Ok(()) } else { Err(Error::Cancelled) }
    }
}
