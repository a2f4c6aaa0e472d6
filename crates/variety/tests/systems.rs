//! Hodge numbers against the classical ones, and the search for coordinates against the definition of its aim.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::Field;
use variety::system::{Ambient, System};
use variety::{Effort, Grading, Polynomial};

/// Forms of these degrees with random coefficients.
fn dense(p: u64, rows: &[&[i64]], degrees: &[&[i64]], seed: u64) -> System {
    let (field, variables) = (Field::new(p, 1).unwrap(), rows[0].len());
    let grading = Grading::new(rows.iter().map(|row| row.to_vec()).collect()).unwrap();
    let mut coefficients = field.random_elements(seed);
    let mut form = |degree: &[i64]| {
        let largest = |i: usize| rows.iter().zip(degree).filter_map(|(row, d)| d.checked_div(row[i])).sum::<i64>();
        let monomials = (0..variables).map(|i| 0..=largest(i)).multi_cartesian_product();
        Polynomial::new(&field, variables, monomials.filter(|e| grading.degree(e) == degree).zip(&mut coefficients))
    };
    let equations = degrees.iter().map(|degree| form(degree)).collect();
    System { field, variables, ambient: Ambient::Projective(grading), equations }
}

fn is_smooth(set: &System) -> bool {
    set.is_quasi_smooth(&Effort::new(&|| true)).unwrap()
}

#[test]
fn hodge_numbers_are_the_classical_ones() {
    let check = |rows: &[&[i64]], degrees: &[&[i64]], expected: &[u32]| {
        let found = dense(1009, rows, degrees, 0).vanishing_hodge_numbers(&Effort::new(&|| true)).unwrap();
        assert_eq!(found, Some(expected.iter().map(|&h| BigInt::from(h)).collect()), "{rows:?} {degrees:?}");
    };
    check(&[&[1; 3]], &[&[2], &[3]], &[5]);
    check(&[&[1; 5]], &[&[2], &[2], &[2]], &[5, 5]);
    check(&[&[1; 5]], &[&[2], &[3]], &[1, 19, 1]);
    check(&[&[1; 5]], &[&[5]], &[1, 101, 101, 1]);
    check(&[&[1; 6]], &[&[3], &[3]], &[1, 73, 73, 1]);
    check(&[&[1; 6]], &[&[3]], &[0, 1, 20, 1, 0]);
    check(&[&[1, 1, 2, 3]], &[&[6]], &[0, 8, 0]);
    check(&[&[1, 1, 4, 6]], &[&[12]], &[1, 18, 1]);
    check(&[&[1, 1, 1, 1, 4]], &[&[8]], &[1, 149, 149, 1]);
    let planes: [&[i64]; 2] = [&[1, 1, 1, 0, 0, 0], &[0, 0, 0, 1, 1, 1]];
    check(&planes, &[&[3, 3]], &[1, 83, 83, 1]);
    check(&planes, &[&[1, 1], &[2, 2]], &[1, 18, 1]);
    // A conic bundle over a plane cubic, with nine singular fibres.
    check(&planes, &[&[3, 0], &[1, 2]], &[0, 9, 0]);
}

/// Every set of the equations is smooth on every coordinate subspace of positive dimension.
#[test]
fn coordinates_are_found_over_small_fields() {
    let kinds: [(u64, usize, &[&[i64]]); 6] = [
        (7, 6, &[&[3]]),
        (5, 4, &[&[4]]),
        (5, 4, &[&[6]]),
        (11, 5, &[&[2], &[3]]),
        (7, 4, &[&[2], &[3]]),
        (17, 5, &[&[2], &[2], &[2]]),
    ];
    for (p, n, degrees) in kinds {
        let sets = (0..).map(|seed| dense(p, &[&vec![1; n]], degrees, seed));
        let has_smooth_first = |set: &System| is_smooth(&set.with_equations(set.equations[..1].to_vec()));
        for set in sets.filter(|set| is_smooth(set) && has_smooth_first(set)).take(2) {
            let effort = Effort::new(&|| true);
            let model = set.models(1.5, &effort).unwrap().unwrap().next().expect("a model").unwrap();
            let subsets = model.equations.iter().cloned().powerset().skip(1);
            for (equations, kept) in subsets.cartesian_product((0..n).powerset().filter(|kept| kept.len() > 1)) {
                assert!(is_smooth(&model.with_equations(equations).restricted(&kept)), "{set:?} on {kept:?}");
            }
        }
    }
}
