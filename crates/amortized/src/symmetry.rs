//! Monomial changes of variables that keep f up to a scaling of the torus. Monomials that they swap share one recurrence.

use std::collections::BTreeMap;

use flint_safe::Integer;
use frobenius::Relations;
use itertools::Itertools;
use jacobian::{Cone, dot};

use crate::traces::Ray;

/// The search ends after so many steps, or with so many symmetries. One that it misses only costs time.
const MOST_STEPS: usize = 100_000;
const MOST_SYMMETRIES: usize = 1000;

/// One ray of each orbit, which knows the others.
pub fn orbits(rays: Vec<Ray>, cone: &Cone, relations: &Relations, coefficients: &[Integer]) -> Vec<Ray> {
    // Π (a_π(i)/a_i)^(e_i).
    let ratio = |permutation: &[usize], e: &[i64]| {
        let mut sides = [1u64, 1].map(Integer::from);
        for (i, (&image, &e)) in
            permutation.iter().zip(e).enumerate().filter(|(i, (image, _))| coefficients[*i] != coefficients[**image])
        {
            let power = u32::try_from(e.unsigned_abs()).ok().filter(|&power| power < 1 << 10)?;
            for (side, a) in [(e < 0, image), (e >= 0, i)] {
                sides[usize::from(side)] = sides[usize::from(side)].mul(&coefficients[a].pow(power));
            }
        }
        Some(sides)
    };
    let is_scaling = |permutation: &Vec<usize>| {
        relations
            .kernel()
            .iter()
            .all(|relation| ratio(permutation, relation).is_some_and(|[above, below]| above == below))
    };
    let symmetries = permutations(cone, relations).into_iter().filter(is_scaling).collect_vec();

    let (mut left, mut orbits) =
        (BTreeMap::from_iter(rays.into_iter().map(|ray| ((ray.order, ray.step.clone()), ray))), Vec::new());
    while let Some((_, mut ray)) = left.pop_first() {
        for permutation in &symmetries {
            let key = (ray.order, image(cone, permutation, &ray.solution));
            if let Some(ratio) = left.get(&key).and_then(|_| ratio(permutation, &ray.solution)) {
                left.remove(&key);
                ray.images.push(ratio);
            }
        }
        orbits.push(ray);
    }
    orbits
}

/// Σ e_i A_π(i).
fn image(cone: &Cone, permutation: &[usize], e: &[i64]) -> Vec<i64> {
    (0..=cone.dimension()).map(|j| permutation.iter().zip(e).map(|(&i, e)| e * cone.columns()[i][j]).sum()).collect()
}

/// Permutations of the terms that keep their relations. Such a one permutes the facets, so it keeps the products of the
/// vectors of the heights above them.
fn permutations(cone: &Cone, relations: &Relations) -> Vec<Vec<usize>> {
    let heights = |column: &Vec<i64>| cone.polytope().facets().iter().map(|form| dot(form, column)).collect_vec();
    let (heights, count) = (cone.columns().iter().map(heights).collect_vec(), cone.columns().len());
    let product = |i: usize, j: usize| {
        heights[i].iter().zip(&heights[j]).fold(0i64, |sum, (x, y)| sum.wrapping_add(x.wrapping_mul(*y)))
    };
    let keeps_relations =
        |all: &[usize]| relations.kernel().iter().all(|e| image(cone, all, e).iter().all(|&x| x == 0));
    let (mut open, mut found) = (vec![Vec::new()], Vec::new());
    for _ in 0..MOST_STEPS / count {
        let Some(first) = open.pop().filter(|_| found.len() < MOST_SYMMETRIES) else { break };
        let next = first.len();
        if next == count {
            found.extend(keeps_relations(&first).then_some(first));
            continue;
        }
        let fits = |&j: &usize| {
            !first.contains(&j)
                && first.iter().chain([&j]).enumerate().all(|(i, &image)| product(i, next) == product(image, j))
        };
        open.extend((0..count).filter(fits).map(|j| [&first[..], &[j]].concat()));
    }
    found
}
