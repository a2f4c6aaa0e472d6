//! Bad input and large input.

use itertools::Itertools;
use polytope::lattice::{self, Span};
use polytope::{Coset, Error, Polytope};
use rand::seq::IndexedRandom;

use crate::support::*;

#[test]
fn bad_input_is_named() {
    assert_eq!(Polytope::new(&[]).err(), Some(Error::Empty));
    assert_eq!(Span::new(&[vec![1], vec![1, 2]]).err(), Some(Error::Length { expected: 1, found: 2 }));
    assert_eq!(Polytope::new(&[vec![1], vec![2], vec![1]]).err(), Some(Error::RepeatedPoint(0, 2)));
    assert_eq!(Coset::new(vec![1], 0), Err(Error::Denominator(0)));
    assert_eq!(lattice::determinant(&[vec![1, 2]]), Err(Error::Length { expected: 1, found: 2 }));
    let segment = Polytope::new(&[vec![0, 0], vec![2, 2]]).unwrap();
    assert_eq!(segment.coset_h_star(&Coset::zero(2)), Err(Error::NotFullDimensional));
    assert_eq!(segment.faces().unwrap().g(1, 2), Err(Error::NotAnInterval(1, 2)));
    assert_eq!(segment.faces().unwrap().g(0, 9), Err(Error::NotAnInterval(0, 9)));
}

#[test]
fn large_volumes_are_found_or_overflow() {
    let volume = |points: Points| Polytope::new(&points)?.normalized_volume();
    assert_eq!(volume(simplex(3, 10_000)), Ok(10u64.pow(12)));
    assert_eq!(volume(cube(4, 10_000)), Ok(24 * 10u64.pow(16)));
    assert_eq!(volume(simplex(3, 1_000_000_000)), Err(Error::Overflow));
    assert_eq!(Span::new(&simplex(3, 1_000_000_000)).err(), Some(Error::Overflow));
    let square = Polytope::new(&cube(2, 5)).unwrap();
    assert_eq!(square.count_points(usize::MAX), Err(Error::Overflow));
    assert_eq!(square.lattice_points(1 << 62).err(), Some(Error::Overflow));
}

#[test]
fn explosions_are_refused() {
    let refused = |result: polytope::Result<()>| matches!(result, Err(Error::TooLarge(_)));
    assert!(refused(Polytope::new(&simplex(30, 1)).unwrap().faces().map(drop)));
    assert!(refused(Polytope::new(&simplex(6, 1000)).unwrap().h_star().map(drop)));
}

#[test]
fn extreme_coordinates_give_the_answer_or_overflow() {
    let values = [i64::MIN, i64::MIN + 1, -1 << 62, -1 << 31, -1, 0, 1, 2, 1 << 32, 1 << 62, i64::MAX - 1, i64::MAX];
    let mut rng = seeded(30);
    let mut answered = 0;
    for _ in 0..3000 {
        let points = (0..3).map(|_| values.choose_multiple(&mut rng, 2).copied().collect_vec()).unique().collect_vec();
        let (polytope, span) = match (Polytope::new(&points), Span::new(&points)) {
            (Ok(polytope), Ok(span)) => (polytope, span),
            (Err(error), _) | (_, Err(error)) => {
                assert_eq!(error, Error::Overflow, "{points:?}");
                continue;
            }
        };
        answered += 1;
        let inner = Polytope::new(span.coordinates()).unwrap().normalized_volume().unwrap();
        assert_eq!(polytope.normalized_volume().ok(), span.index().checked_mul(inner), "{points:?}");
        if let (true, Ok(found)) = (polytope.normalized_volume().is_ok_and(|v| v < 100), polytope.lattice_points(1)) {
            let found = found.collect_vec();
            assert!(points.iter().all(|x| found.contains(x)), "{points:?}");
        }
    }
    assert!(answered > 100);
}
