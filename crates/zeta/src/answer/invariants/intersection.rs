//! Surfaces that are quasi-smooth complete intersections in a product of weighted projective spaces.
//!
//! Such a surface has at most cyclic quotient singularities, at every p. So H² is pure, and b₂ is the number of inverse
//! roots of weight 2. With its equations it lifts to characteristic 0, and so does its resolution. By adjunction the
//! canonical class is Σ d_j − Σ w_i.

use itertools::Itertools;
use num_integer::Integer;
use variety::Effort;
use variety::system::{Ambient, System};

use super::{Height, Model};
use crate::problem::polynomial::pairs;
use crate::{Problem, Result};

/// What the zeta function says of an irreducible surface.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// The height that it has if it is a K3 surface.
    pub height: Height,
    /// The numbers of inverse roots of weight 1 and of weight 2, with the signs of H¹ and H².
    pub betti_numbers: [i64; 2],
}

pub(super) fn recognise(problem: &Problem, evidence: Evidence) -> Result<Option<Model>> {
    let (field, variables) = (problem.field(), problem.variables().len());
    let forms = Vec::from_iter(problem.equations().iter().map(|f| f.terms()).filter(|terms| !terms.is_empty()));
    let Some(grading) = problem.grading().filter(|grading| grading.dimension() == forms.len() + 2) else {
        return Ok(None);
    };
    let equations = forms.iter().map(|terms| variety::Polynomial::new(field, variables, pairs(terms))).collect();
    let system = System { field: field.clone(), variables, ambient: Ambient::Projective(grading.clone()), equations };
    let effort = Effort::new(&|| true);
    if !system.is_quasi_smooth(&effort)? {
        return Ok(None);
    }
    let degrees = forms.iter().map(|terms| grading.degree(&terms[0].exponent)).collect_vec();
    let in_factor = |(k, row): (usize, &Vec<i64>)| {
        degrees.iter().map(|degree| i128::from(degree[k])).sum::<i128>() - i128::from(row.iter().sum::<i64>())
    };
    let canonical = grading.rows().iter().enumerate().map(in_factor).collect_vec();
    let (b_1, b_2) = (evidence.betti_numbers[0], evidence.betti_numbers[1].unsigned_abs());
    Ok(Some(if canonical.iter().all(|&k| k == 0) && b_1 == 0 {
        // The stabilizers then lie in SL₂, so the singularities are of type A. With b₁ ≠ 0 the surface is abelian.
        Model::K3(evidence.height)
    } else if canonical.iter().all(|&k| k < 0) && b_2 < 10 && avoids_stabilizers(&system, grading.rows(), &effort)? {
        Model::DelPezzo(10 - b_2)
    } else {
        Model::QuasiSmooth(b_2)
    }))
}

/// Whether no zero has only coordinates whose weights share more than all do. A product with weights over 1 is not tested.
fn avoids_stabilizers(system: &System, rows: &[Vec<i64>], effort: &Effort) -> Result<bool> {
    let [row] = rows else { return Ok(rows.iter().flatten().all(|&weight| weight <= 1)) };
    let with_gcds =
        |divisors: Vec<i64>, weight: &i64| divisors.iter().flat_map(|&d| [d, d.gcd(weight)]).unique().collect_vec();
    let of_all = row.iter().fold(0, |divisor, weight| weight.gcd(&divisor));
    for divisor in row.iter().fold(vec![0], with_gcds).into_iter().filter(|&divisor| divisor > of_all) {
        let kept = row.iter().positions(|weight| weight % divisor == 0).collect_vec();
        if system.restricted(&kept).dimension(effort)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}
