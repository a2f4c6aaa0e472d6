//! Lattice points, h* and local h*.

use itertools::Itertools;
use polytope::{Coset, Polytope};
use rand::Rng;

use crate::support::*;

fn points_of_runs(polytope: &Polytope, coset: &Coset, k: usize) -> Points {
    let mut points = Points::new();
    for run in polytope.runs(coset, k).unwrap() {
        let moved = |by: i64| {
            let mut z = run.start.clone();
            z.last_mut().into_iter().for_each(|last| *last += by);
            z
        };
        assert!(run.len > 0 && points.last() != Some(&moved(-1)), "a run is empty or not maximal");
        points.extend((0..run.len as i64).map(moved));
    }
    points
}

#[test]
fn dilates_agree_with_a_bounding_box() {
    for polytope in samples(1, 100) {
        let n = polytope.dimension();
        for k in 0..4 {
            let level = brute_level(&polytope, &Coset::zero(n + 1), k as i64);
            let all = level.iter().map(|(z, _)| z.clone()).collect_vec();
            let interior = level.into_iter().filter(|(_, on)| on.is_empty()).map(|(z, _)| z).collect_vec();
            let input = (polytope.points(), k);
            assert_eq!(polytope.lattice_points(k).unwrap().sorted().collect_vec(), all, "{input:?}");
            assert_eq!(polytope.interior_points(k).unwrap().sorted().collect_vec(), interior, "{input:?}");
            assert_eq!(polytope.count_points(k), Ok(all.len() as u64), "{input:?}");
            assert_eq!(polytope.count_interior_points(k), Ok(interior.len() as u64), "{input:?}");
        }
    }
}

#[test]
fn cosets_agree_with_a_bounding_box_and_the_definitions() {
    let mut rng = seeded(2);
    for polytope in samples(2, 200) {
        let (n, coset) = (polytope.dimension(), random_coset(&mut rng, &polytope));
        let input = (polytope.points(), &coset);
        let levels = (0..=n).map(|k| brute_level(&polytope, &coset, k as i64)).collect_vec();
        for (k, level) in levels.iter().enumerate() {
            assert!(points_of_runs(&polytope, &coset, k).iter().eq(level.iter().map(|(z, _)| z)), "{input:?}");
        }
        let faces = polytope.faces().unwrap();
        let h_star = |face: usize| {
            let holds =
                |form: &Vec<i64>| faces.points(face).iter().all(|&i| dot(form, &lifted(1, &polytope.points()[i])) == 0);
            let facets = polytope.facets().iter().positions(holds).collect_vec();
            let on_face = |(_, on): &&(_, Vec<usize>)| facets.iter().all(|f| on.contains(f));
            differenced(
                levels.iter().map(|level| level.iter().filter(on_face).count() as i64).collect(),
                faces.rank(face),
            )
        };
        assert_eq!(signed(polytope.coset_h_star(&coset).unwrap()), h_star(faces.whole()), "{input:?}");
        let mut local = vec![0; n + 1];
        for face in 0..faces.len() {
            let (h, sign) = (h_star(face), (-1i64).pow((n + 1 - faces.rank(face)) as u32));
            for (i, g) in signed(faces.dual_g(face, faces.whole()).unwrap()).into_iter().enumerate() {
                local[i..].iter_mut().zip(&h).for_each(|(sum, h)| *sum += sign * g * h);
            }
        }
        assert_eq!(signed(polytope.coset_local_h_star(&coset).unwrap()), local, "{input:?}");
    }
}

#[test]
fn h_star_sums_to_the_volume_and_obeys_reciprocity() {
    for polytope in samples(3, 200) {
        let (n, h) = (polytope.dimension(), polytope.h_star().unwrap());
        assert_eq!(polytope.normalized_volume(), Ok(h.iter().sum()), "{:?}", polytope.points());
        let interior = (1..=n + 1).map(|k| polytope.interior_points(k).unwrap().count() as i64).collect();
        assert!(differenced(interior, n + 1).iter().rev().eq(&signed(h)), "{:?}", polytope.points());
    }
}

#[test]
fn local_h_star_is_symmetric_under_negation() {
    let mut rng = seeded(4);
    for _ in 0..40 {
        let n = rng.random_range(2..=6);
        let polytope = Polytope::new(
            &[random_points(&mut rng, n, 5, 1), simplex(n, 2)].into_iter().flatten().unique().collect_vec(),
        )
        .unwrap();
        for coset in (0..8).map(|_| random_coset(&mut rng, &polytope)) {
            // Degree d goes to n + 1 − d.
            let mut mirrored = polytope.coset_local_h_star(&coset.times(-1)).unwrap();
            mirrored[usize::from(coset.numerators()[0] == 0)..].reverse();
            assert_eq!(polytope.coset_local_h_star(&coset), Ok(mirrored), "{:?} {coset:?}", polytope.points());
        }
    }
}

#[test]
fn h_star_is_the_sum_of_the_local_ones_of_the_faces() {
    for polytope in samples(5, 60) {
        let faces = polytope.faces().unwrap();
        let mut sum = vec![0; polytope.dimension() + 1];
        for face in 0..faces.len() {
            let points = faces.points(face).iter().map(|&i| polytope.points()[i].clone()).collect_vec();
            let local = if face == 0 { vec![1] } else { Polytope::new(&points).unwrap().local_h_star().unwrap() };
            for (i, g) in faces.g(face, faces.whole()).unwrap().into_iter().enumerate() {
                sum[i..].iter_mut().zip(&local).for_each(|(sum, l)| *sum += g * l);
            }
        }
        assert_eq!(polytope.h_star(), Ok(sum), "{:?}", polytope.points());
    }
}

#[test]
fn skewing_and_embedding_change_nothing() {
    let mut rng = seeded(6);
    for (i, polytope) in samples(6, 150).enumerate() {
        let skew = Skew::new(&mut rng, polytope.dimension() + i % 3, 5000);
        let image = Polytope::new(&skew.image(polytope.points())).unwrap();
        let invariants = |p: &Polytope| (p.dimension(), p.normalized_volume(), p.h_star(), p.local_h_star());
        assert_eq!(invariants(&image), invariants(&polytope), "{:?}", image.points());
        assert_eq!(image.vertices(), polytope.vertices());
        let moved = |points: polytope::LatticePoints| points.map(|z| skew.apply(2, &z)).sorted();
        assert!(image.lattice_points(2).unwrap().sorted().eq(moved(polytope.lattice_points(2).unwrap())));
        assert!(image.interior_points(2).unwrap().sorted().eq(moved(polytope.interior_points(2).unwrap())));

        let values = |p: &Polytope, form: &Vec<i64>| p.points().iter().map(|x| dot(form, &lifted(1, x))).collect_vec();
        let table = |p: &Polytope| p.facets().iter().map(|form| values(p, form)).sorted().collect_vec();
        assert_eq!(table(&image), table(&polytope));
        let equations = image.equations().unwrap();
        assert_eq!(polytope::lattice::rank(&equations), Ok(i % 3));
        assert!(equations.iter().flat_map(|form| values(&image, form)).all(|value| value == 0));
    }
}

#[test]
fn runs_of_a_skewed_polytope_are_the_sorted_images() {
    let mut rng = seeded(7);
    for (i, polytope) in samples(7, 150).enumerate() {
        let skew = Skew::new(&mut rng, polytope.dimension(), [2, 5, 5000][i % 3]);
        let image = Polytope::new(&skew.image(polytope.points())).unwrap();
        let coset = random_coset(&mut rng, &polytope);
        let (gamma, order) = (coset.numerators(), coset.order());
        let moved = Coset::new(lifted(gamma[0], &skew.apply(gamma[0], &gamma[1..])), order).unwrap();
        let offset = |z: Vec<i64>| {
            let mu = z.iter().zip(&gamma[1..]).map(|(z, a)| z * order + a).collect_vec();
            skew.apply(2 * order + gamma[0], &mu).iter().map(|a| a.div_euclid(order)).collect_vec()
        };
        let expected = points_of_runs(&polytope, &coset, 2).into_iter().map(offset).sorted().collect_vec();
        assert_eq!(points_of_runs(&image, &moved, 2), expected, "{:?} {moved:?}", image.points());
        assert_eq!(image.coset_local_h_star(&moved), polytope.coset_local_h_star(&coset));
    }
}

#[test]
fn known_hodge_numbers_and_eulerian_numbers() {
    let local = |points: Points| Polytope::new(&points).unwrap().local_h_star().unwrap();
    assert_eq!(local(simplex(3, 4)), [0, 1, 19, 1]);
    assert_eq!(local(simplex(4, 5)), [0, 1, 101, 101, 1]);
    assert_eq!(local(simplex(5, 3)), [0, 0, 1, 20, 1, 0]);
    // A cubic of dimension 3m − 2 has its primitive Hodge numbers among the binom(3m, 3j).
    assert_eq!(local(simplex(11, 3)), [0, 0, 0, 0, 1, 220, 924, 220, 1, 0, 0, 0]);
    assert_eq!(local(cube(3, 2)), [0, 1, 17, 1]);
    assert_eq!(local(cube(4, 2)), [0, 1, 68, 68, 1]);
    assert_eq!(Polytope::new(&cube(6, 1)).unwrap().h_star().unwrap(), [1, 57, 302, 302, 57, 1, 0]);
    assert_eq!(Polytope::new(&cross(6)).unwrap().h_star().unwrap(), [1, 6, 15, 20, 15, 6, 1]);
}

#[test]
fn large_volumes_go_by_counts() {
    // A smooth surface of degree d has p_g = binom(d − 1, 3) and primitive b_2 = d³ − 4d² + 6d − 3.
    let d = 200;
    let (genus, betti) = ((d - 1) * (d - 2) * (d - 3) / 6, d * d * d - 4 * d * d + 6 * d - 3);
    let polytope = Polytope::new(&simplex(3, d as i64)).unwrap();
    assert_eq!(polytope.local_h_star().unwrap(), [0, genus, betti - 2 * genus, genus]);
    for coset in [Coset::new(vec![0, 1, 2, 0], 3).unwrap(), Coset::new(vec![2, 1, 0, 5], 7).unwrap()] {
        let counts = (0..4).map(|k| polytope.runs(&coset, k).unwrap().map(|run| run.len as i64).sum()).collect();
        assert_eq!(signed(polytope.coset_h_star(&coset).unwrap()), differenced(counts, 4));
    }
    assert_eq!(Polytope::new(&cube(3, 7)).unwrap().count_points(100_000), Ok(700_001u64.pow(3)));
}
