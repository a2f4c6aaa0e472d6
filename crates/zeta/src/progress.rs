//! Reports of progress, and cancellation.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, Options, Result};

/// Hears how far the work is. Any closure of this signature serves.
pub trait Progress: Send + Sync {
    /// Called often, from any thread, with the estimated fraction of the work that is done.
    /// `Break` ends the work with [`Error::Cancelled`].
    fn report(&self, fraction: f64) -> ControlFlow<()>;
}

impl<F: Fn(f64) -> ControlFlow<()> + Send + Sync> Progress for F {
    fn report(&self, fraction: f64) -> ControlFlow<()> {
        self(fraction)
    }
}

/// Adds up the work of all threads, in estimated seconds.
pub(crate) struct Meter {
    progress: Option<Arc<dyn Progress>>,
    /// What is done, and the whole.
    seconds: Mutex<(f64, f64)>,
}

impl Meter {
    pub fn new(options: &Options, total_seconds: f64) -> Self {
        Meter { progress: options.progress.clone(), seconds: Mutex::new((0.0, total_seconds)) }
    }

    /// Adds to the whole.
    pub fn expect(&self, seconds: f64) {
        self.seconds.lock().unwrap_or_else(PoisonError::into_inner).1 += seconds;
    }

    /// Adds to what is done, and fails if the work is cancelled.
    pub fn advance(&self, seconds: f64) -> Result<()> {
        let Some(progress) = &self.progress else { return Ok(()) };
        let fraction = {
            let (done, total) = &mut *self.seconds.lock().unwrap_or_else(PoisonError::into_inner);
            *done += seconds;
            (*done / *total).min(1.0)
        };
        progress.report(fraction).continue_value().ok_or(Error::Cancelled)
    }

    /// The meter as the kernel takes it.
    pub fn for_kernel(self: &Arc<Self>) -> Option<dwork::Progress> {
        let meter = self.progress.is_some().then(|| self.clone())?;
        Some(Arc::new(move |seconds| meter.advance(seconds).is_ok()))
    }
}
