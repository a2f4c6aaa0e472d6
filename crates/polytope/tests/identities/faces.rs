//! Hulls, face lattices and g-polynomials.

use itertools::Itertools;
use polytope::{Polytope, lattice};

use crate::support::*;

fn f_vector(polytope: &Polytope) -> Vec<usize> {
    (1..=polytope.dimension()).map(|rank| polytope.faces().unwrap().of_rank(rank).len()).collect()
}

#[test]
fn facets_and_faces_agree_with_brute_force() {
    for polytope in samples(10, 300) {
        let (points, faces) = (polytope.points(), polytope.faces().unwrap());
        assert_eq!(polytope.facets(), brute_facets(points), "{points:?}");
        let mut sets = vec![(0..points.len()).collect_vec()];
        for form in polytope.facets() {
            let cut =
                |set: &Vec<usize>| set.iter().copied().filter(|&i| dot(form, &lifted(1, &points[i])) == 0).collect();
            sets = sets.iter().flat_map(|set| [set.clone(), cut(set)]).unique().collect();
        }
        assert_eq!(faces.len(), sets.len(), "{points:?}");
        for set in &sets {
            let face = faces.find(set).unwrap();
            assert_eq!(faces.points(face), set);
            assert_eq!(lattice::rank(&set.iter().map(|&i| lifted(1, &points[i])).collect_vec()), Ok(faces.rank(face)));
        }
        assert!(sets.iter().filter(|set| set.len() == 1).flatten().sorted().eq(polytope.vertices()));
        assert_eq!(faces.find(&[points.len()]), None);
    }
}

#[test]
fn known_g_polynomials() {
    let g = |points: Points| {
        let polytope = Polytope::new(&points).unwrap();
        let faces = polytope.faces().unwrap();
        (faces.g(0, faces.whole()).unwrap(), faces.dual_g(0, faces.whole()).unwrap())
    };
    assert_eq!(g(cyclic(2, 7)), (vec![1, 4], vec![1, 4]));
    assert_eq!(g(cube(3, 1)), (vec![1, 4], vec![1, 2]));
    assert_eq!(g(cube(4, 1)), (vec![1, 11, 2], vec![1, 3, 2]));
    assert_eq!(g(cross(5)), (vec![1, 4, 5], vec![1, 26, 15]));
    // A neighbourly polytope with m vertices has g_i = binom(m − n − 2 + i, i).
    assert_eq!(g(cyclic(6, 11)).0, [1, 4, 10, 20]);
}

#[test]
fn a_simplex_of_dimension_twelve_is_boolean() {
    let polytope = Polytope::new(&simplex(12, 2)).unwrap();
    let faces = polytope.faces().unwrap();
    assert_eq!(faces.len(), 1 << 13);
    assert!((0..faces.len()).all(|f| faces.g(f, faces.whole()) == Ok(vec![1]) && faces.dual_g(0, f) == Ok(vec![1])));
}

#[test]
fn hulls_of_many_points() {
    let grid = (0..8).map(|_| 0..3).multi_cartesian_product().collect_vec();
    let cube = Polytope::new(&grid).unwrap();
    assert_eq!(f_vector(&cube), [256, 1024, 1792, 1792, 1120, 448, 112, 16]);
    assert_eq!(cube.normalized_volume(), Ok(40320 << 8));

    // The roots of E8, doubled, are the vertices of Gosset's polytope 4_21.
    let is_root =
        |x: &Vec<i64>| dot(x, x) == 8 && x.iter().map(|a| a % 2 == 0).all_equal() && x.iter().sum::<i64>() % 4 == 0;
    let roots = (0..8).map(|_| -2..=2).multi_cartesian_product().filter(is_root).collect_vec();
    let gosset = Polytope::new(&roots).unwrap();
    assert_eq!((gosset.vertices().len(), gosset.facets().len()), (240, 19440));

    let cloud = Polytope::new(&random_points(&mut seeded(11), 4, 3000, 1000)).unwrap();
    let f = f_vector(&cloud);
    assert_eq!(f[0] + f[2], f[1] + f[3]);
    assert!(cloud.facets().iter().cartesian_product(cloud.points()).all(|(form, x)| dot(&form[1..], x) >= -form[0]));
}

#[test]
fn hulls_in_special_position_agree_with_brute_force() {
    let mut rng = seeded(12);
    for n in [4, 5, 6].repeat(8) {
        let corners = random_points(&mut rng, n, 16 - n, 1).into_iter().map(|x| x.iter().map(|a| a.abs()).collect());
        let points = corners.chain(simplex(n, 1)).unique().collect_vec();
        assert_eq!(Polytope::new(&points).unwrap().facets(), brute_facets(&points), "{points:?}");
    }
}
