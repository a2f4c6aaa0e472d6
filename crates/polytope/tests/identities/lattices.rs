//! Normal forms and spans.

use itertools::Itertools;
use polytope::lattice::{self, Span};
use polytope::{Coset, Polytope};
use rand::Rng;

use crate::support::*;

#[test]
fn determinants_agree_with_the_sum_over_permutations() {
    let mut rng = seeded(20);
    for n in (0..200).map(|i| i % 6) {
        let rows = (0..n).flat_map(|_| random_points(&mut rng, n, 1, 2)).collect_vec();
        let term = |p: Vec<usize>| {
            let inversions = p.iter().tuple_combinations().filter(|(a, b)| a > b).count();
            (-1i64).pow(inversions as u32) * rows.iter().zip(&p).map(|(row, &j)| row[j]).product::<i64>()
        };
        assert_eq!(lattice::determinant(&rows), Ok((0..n).permutations(n).map(term).sum()), "{rows:?}");
    }
}

#[test]
fn the_hermite_form_is_recovered_from_mixed_rows() {
    let form = vec![vec![2, 1, -7, 3, 0], vec![0, 3, 5, 0, -4], vec![0, 0, 0, 6, 11]];
    let columns = (0..5).map(|j| form.iter().map(|row| row[j]).collect_vec()).collect_vec();
    let mut rng = seeded(21);
    for size in (0..60).map(|i| 3 + i % 4) {
        let skew = Skew::new(&mut rng, size, 1 << 50);
        let rows = (0..size).map(|i| columns.iter().map(|column| skew.apply(0, column)[i]).collect()).collect_vec();
        assert_eq!(lattice::hermite_form(&rows).as_ref(), Ok(&form), "{rows:?}");
        assert_eq!(lattice::rank(&rows), Ok(3));
    }
}

/// Points that span a sublattice of some index, skewed and in a larger space.
fn sparse_samples(seed: u64) -> impl Iterator<Item = Points> {
    let mut rng = seeded(seed);
    samples(seed, 120).enumerate().map(move |(i, polytope)| {
        let scales = (0..polytope.dimension()).map(|_| rng.random_range(1..=3)).collect_vec();
        let scaled = polytope.points().iter().map(|x| x.iter().zip(&scales).map(|(x, s)| x * s).collect());
        Skew::new(&mut rng, polytope.dimension() + i % 3, 100).image(&scaled.collect_vec())
    })
}

#[test]
fn the_cosets_of_a_span_add_up_to_the_saturated_lattice() {
    for points in sparse_samples(22) {
        let span = Span::new(&points).unwrap();
        let (outer, inner) = (Polytope::new(&points).unwrap(), Polytope::new(span.coordinates()).unwrap());
        let n = inner.dimension();
        assert_eq!(lattice::hermite_form(span.coordinates()).unwrap(), simplex(n, 1)[..n]);
        assert_eq!(outer.normalized_volume(), Ok(span.index() * inner.normalized_volume().unwrap()));
        let sum = |f: fn(&Polytope, &Coset) -> polytope::Result<Vec<u64>>| {
            let terms = span.cosets(1).map(|coset| f(&inner, &coset).unwrap());
            terms.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a + b).collect())
        };
        assert_eq!(sum(Polytope::coset_h_star), outer.h_star().ok(), "{points:?}");
        assert_eq!(sum(Polytope::coset_local_h_star), outer.local_h_star().ok(), "{points:?}");

        for (x, point) in span.coordinates().iter().zip(&points) {
            assert_eq!(span.ambient(&Coset::zero(n + 1), &lifted(1, x)), Ok((lifted(1, point), 1)));
        }
        assert!(span.cosets(1).all_unique());
        assert!(span.cosets(1).all(|coset| span.ambient(&coset, &vec![0; n + 1]).unwrap().1 == 1));
        for m in [0, 2, 3, 10] {
            let coprime = span.cosets(1).filter(|coset| num_integer::gcd(coset.order(), m) == 1);
            assert!(span.cosets(m as u64).sorted().eq(coprime.sorted()), "{points:?}");
        }
    }
}

#[test]
fn coset_of_inverts_ambient() {
    let mut rng = seeded(23);
    for points in sparse_samples(23) {
        let (span, polytope) = (Span::new(&points).unwrap(), Polytope::new(&points).unwrap());
        for denominator in (1..=6).cycle().take(60) {
            let numerators = random_points(&mut rng, points[0].len() + 1, 1, 9).remove(0);
            let in_span = polytope.equations().unwrap().iter().all(|form| dot(form, &numerators) % denominator == 0);
            let coset = span.coset_of(&numerators, denominator).unwrap();
            assert_eq!(coset.is_some(), in_span);
            let Some(coset) = coset else { continue };
            let (image, order) = span.ambient(&coset, &vec![0; span.dimension() + 1]).unwrap();
            assert_eq!(Coset::new(image, order), Coset::new(numerators, denominator), "{points:?}");
            assert_eq!(denominator.pow(20) % coset.order(), 0);
        }
    }
}

#[test]
fn huge_exponents_are_confined() {
    let mut rng = seeded(24);
    for (i, polytope) in samples(24, 200).enumerate() {
        let n = polytope.dimension();
        let stretched = polytope.points().iter().map(|x| x.iter().map(|a| a * 1000).collect()).collect_vec();
        let points = Skew::new(&mut rng, n + i % 3, 1_000_000_000).image(&stretched);
        let span = Span::new(&points).unwrap();
        assert_eq!(span.index(), Span::new(polytope.points()).unwrap().index() * 1000u64.pow(n as u32));
        // The bound of Sperber and Voight: the sides of the box multiply to at most n^n v.
        let side =
            |j: usize| span.coordinates().iter().map(|x| x[j]).minmax().into_option().map(|(a, b)| a.abs_diff(b));
        let volume = Polytope::new(span.coordinates()).unwrap().normalized_volume().unwrap();
        assert!((0..n).filter_map(side).product::<u64>() <= (n as u64).pow(n as u32) * volume, "{points:?}");
    }
}
