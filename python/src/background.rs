//! Work on another thread, while the caller lets go of the GIL and listens for Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::task::Poll;
use std::time::Duration;

use pyo3::prelude::*;
use zeta::Options;

use crate::failure::Failure;

/// How often signals are looked at.
const INTERVAL: Duration = Duration::from_millis(50);

/// Polls without the GIL until there is a value, or a signal handler raises.
pub fn wait<T: Send>(py: Python, mut poll: impl FnMut(Duration) -> Poll<T> + Send) -> PyResult<T> {
    loop {
        py.check_signals()?;
        if let Poll::Ready(value) = py.detach(|| poll(INTERVAL)) {
            return Ok(value);
        }
    }
}

/// Ctrl-C returns at once, and the work ends at its next report of progress.
///
/// The thread is a pool of its own. Rayon's global pool is never started, so a process may fork between calls.
pub fn run<T: Send + 'static>(
    py: Python,
    mut options: Options,
    work: impl FnOnce(&Options) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let caller = Arc::new(());
    let waiting = Arc::downgrade(&caller);
    options.progress =
        Some(Arc::new(move |_| waiting.upgrade().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))));

    let (sender, receiver) = mpsc::channel();
    bulk::machine::pool(1).map_err(Failure::from)?.spawn(move || {
        let fault = |_| Err(Failure::Status(1, "an internal fault, so no answer is given".into()));
        sender.send(catch_unwind(AssertUnwindSafe(|| work(&options))).unwrap_or_else(fault)).ok();
    });
    Ok(wait(py, move |time| receiver.recv_timeout(time).map_or(Poll::Pending, Poll::Ready))??)
}
