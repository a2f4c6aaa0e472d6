//! The polytopes and spans that a thread has made lately. A family of polynomials asks for the same few again and again.

use std::cell::RefCell;
use std::sync::Arc;
use std::thread::LocalKey;

use crate::lattice::Span;
use crate::{Polytope, Result};

/// How many a thread keeps, and the largest that it keeps. These bound the memory.
const CAPACITY: usize = 32;
const MAX_POINTS: usize = 256;
const MAX_COORDINATES: usize = 8;

/// By their points, the latest last.
type Recent<T> = RefCell<Vec<(Vec<Vec<i64>>, Arc<T>)>>;

thread_local! {
    static POLYTOPES: Recent<Polytope> = const { RefCell::new(Vec::new()) };
    static SPANS: Recent<Span> = const { RefCell::new(Vec::new()) };
}

impl Polytope {
    /// As [`new`](Self::new). If this thread has lately asked for the same small polytope, it is that one, with its
    /// faces, volume and h*-polynomial already known.
    pub fn shared(points: &[Vec<i64>]) -> Result<Arc<Self>> {
        recall(&POLYTOPES, points, Self::new)
    }
}

impl Span {
    /// As [`new`](Self::new), and kept like [`Polytope::shared`].
    pub fn shared(points: &[Vec<i64>]) -> Result<Arc<Self>> {
        recall(&SPANS, points, Self::new)
    }
}

fn recall<T>(
    recent: &'static LocalKey<Recent<T>>,
    points: &[Vec<i64>],
    make: fn(&[Vec<i64>]) -> Result<T>,
) -> Result<Arc<T>> {
    if points.len() > MAX_POINTS || points.iter().any(|point| point.len() > MAX_COORDINATES) {
        return make(points).map(Arc::new);
    }
    let known =
        recent.with_borrow_mut(|recent| Some(recent.remove(recent.iter().rposition(|(key, _)| key == points)?)));
    let (key, value) = match known {
        Some(entry) => entry,
        None => (points.to_vec(), Arc::new(make(points)?)),
    };
    recent.with_borrow_mut(|recent| {
        recent.push((key, value.clone()));
        recent.drain(..recent.len().saturating_sub(CAPACITY));
    });
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_latest_are_kept() {
        let segment = |length| Polytope::shared(&[vec![0], vec![length]]).unwrap();
        let (first, second) = (segment(1), segment(2));
        for length in 3..100 {
            assert_eq!(segment(length).normalized_volume(), Ok(length as u64));
            assert!(Arc::ptr_eq(&first, &segment(1)));
        }
        assert!(!Arc::ptr_eq(&second, &segment(2)));
    }
}
