//! Maps over the current thread pool, whose results do not depend on the number of threads.
//!
//! The pool is reached through one function that is not generic. So one loop serves one thread or many, and the
//! code of the pool is compiled once, not once for each closure and ring.

use std::sync::Mutex;

use rayon::prelude::*;

/// The number of threads in the current pool.
pub fn count() -> usize {
    rayon::current_num_threads()
}

#[inline(never)]
fn for_each(tasks: usize, task: &(dyn Fn(usize) + Sync)) {
    if tasks < 2 || count() == 1 {
        (0..tasks).for_each(task);
    } else {
        (0..tasks).into_par_iter().with_max_len(1).for_each(task);
    }
}

/// The images of 0, 1, …, `tasks` − 1. Each is a task of its own.
pub fn map<T: Send>(tasks: usize, image: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let slots: Vec<_> = (0..tasks).map(|_| Mutex::new(None)).collect();
    for_each(tasks, &|i| {
        let value = image(i);
        *slots[i].lock().expect("a slot has one writer") = Some(value);
    });
    slots.into_iter().map(|slot| slot.into_inner().ok().flatten().expect("every task has run")).collect()
}

/// The images, or the error of the least index. Once a task has failed, those after it are not started.
pub fn try_map<T: Send, E: Send>(tasks: usize, image: &(dyn Fn(usize) -> Result<T, E> + Sync)) -> Result<Vec<T>, E> {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    let failed = AtomicUsize::new(usize::MAX);
    let attempt =
        |i: usize| (i < failed.load(Relaxed)).then(|| image(i).inspect_err(|_| _ = failed.fetch_min(i, Relaxed)));
    map(tasks, &attempt).into_iter().flatten().collect()
}

/// What `fill` appends for each item, in order. Items are shared out in chunks of at least `least`.
#[expect(clippy::type_complexity)]
pub fn flat_map<I: Sync, T: Send, E: Send>(
    items: &[I],
    least: usize,
    fill: &(dyn Fn(&I, &mut Vec<T>) -> Result<(), E> + Sync),
) -> Result<Vec<T>, E> {
    let size = if count() == 1 { items.len() } else { items.len() / (8 * count()) }.max(least).max(1);
    let chunk = |i: usize| {
        let mut values = Vec::new();
        items[i * size..].iter().take(size).try_for_each(|item| fill(item, &mut values)).map(|()| values)
    };
    let mut chunks = try_map(items.len().div_ceil(size), &chunk)?.into_iter();
    let mut all = chunks.next().unwrap_or_default();
    chunks.for_each(|mut chunk| all.append(&mut chunk));
    Ok(all)
}
