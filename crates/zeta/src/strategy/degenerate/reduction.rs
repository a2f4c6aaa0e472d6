//! Sets that are made of simpler ones: cylinders, cones, products, families of hyperplanes, and a closure less its boundary.

use itertools::Itertools;
use num_bigint::BigInt;
use variety::Grading;
use variety::system::{Ambient, System};

use super::{any, class, problem_of};
use crate::answer::product::merge;
use crate::pieces::Tate;
use crate::strategy::{Outcome, Planned, Refusal, Strategy, applies_if};
use crate::{Error, Factor, Options};

/// A torus is a signed sum of the 2^(n+1) coordinate subspaces of its projective space.
const LARGEST_TORUS: usize = 7;
/// The greatest degree of a factor of a product of two sets.
const LARGEST_TENSOR: usize = 2000;

/// A set without linear equations, if it is a cylinder, a cone or a product. Then it is answered exactly if its parts are.
pub(in crate::strategy) fn of_parts(set: &System, options: &Options) -> Option<Planned<Vec<Factor>>> {
    let (n, occurring) = (set.variables, set.occurring());
    let projective = System { ambient: Ambient::Projective(Grading::standard(n)), ..set.clone() };
    let times = |set: &System, class: crate::Result<Tate>| Ok(any(set, options)?.times(class?, &set.field));
    let absent = n - occurring.len();
    Some(match &set.ambient {
        Ambient::Torus if absent > 0 => times(&set.restricted(&occurring), Tate::torus(absent)),
        Ambient::Affine if absent > 0 => times(&set.restricted(&occurring), Ok(line_to_the(absent))),
        Ambient::Projective(grading) if absent > 0 => cone(set, grading, &occurring, options),
        Ambient::Affine if problem_of(&projective).is_ok() => times(&projective, Tate::torus(1))
            .and_then(|cone| Ok(cone.plus(class(&Tate::constant(1), &set.field, options)?))),
        _ => product(&set.split()?, options),
    })
}

pub(in crate::strategy) fn line_to_the(n: usize) -> Tate {
    Tate::new([vec![0; n], vec![1]].concat())
}

/// Let k coordinates of a factor occur in no equation. Where another of that factor is not 0, they are free. Where all
/// others are 0, they are a point of a space with the class of P^(k−1), and only the equations of other factors are left.
fn cone(set: &System, grading: &Grading, occurring: &[usize], options: &Options) -> Planned<Vec<Factor>> {
    let is_absent = |row: &[i64], i: usize| row[i] > 0 && !occurring.contains(&i);
    let row = grading.rows().iter().find(|row| (0..set.variables).any(|i| is_absent(row, i)));
    let row = row.ok_or(Refusal::DoesNotApply)?;
    let (absent, others): (Vec<_>, Vec<_>) = (0..set.variables).partition(|&i| is_absent(row, i));
    let outside = others.iter().copied().filter(|&i| row[i] == 0).collect_vec();
    let vertex = any(&set.restricted(&outside), options)?.times(Tate::new(vec![1; absent.len()]), &set.field);
    if outside == others {
        return Ok(vertex);
    }
    Ok(any(&set.restricted(&others), options)?.times(line_to_the(absent.len()), &set.field).plus(vertex))
}

/// By Künneth's formula, the inverse roots of a product are the products of those of the two sets.
pub(super) fn product(sets: &[System; 2], options: &Options) -> Planned<Vec<Factor>> {
    let exact = Options { precision: None, ..options.clone() };
    let both = any(&sets[0], &exact)?.with(any(&sets[1], &exact)?);
    let products = |(first, second): (Vec<Factor>, Vec<Factor>)| {
        // Equal factors are merged, or a product of n sets would have 2^n of them.
        let (first, second) = (merge(first)?, merge(second)?);
        first.iter().cartesian_product(&second).map(|(x, y)| tensor(x, y)).collect()
    };
    Ok(both.then(products).after("a product of two sets"))
}

fn tensor(x: &Factor, y: &Factor) -> Outcome<Factor> {
    let degree = x.degree().saturating_mul(y.degree());
    if degree > LARGEST_TENSOR {
        let what = format!("the product has a factor of degree {degree}, past the limit of {LARGEST_TENSOR}");
        return Err(Error::too_large(what, "try `options.counts_only`").into());
    }
    let [own, other] = [x, y].map(|factor| weil::power_sums(&factor.polynomial, degree));
    let polynomial = weil::from_power_sums(&own.iter().zip(other).map(|(s, t)| s * t).collect::<Vec<BigInt>>());
    let polynomial = polynomial.ok_or_else(|| Error::SelfCheck("a tensor product is not integral".into()))?;
    let slopes = x.hodge_slopes.as_ref().zip(y.hodge_slopes.as_ref());
    let slopes = slopes.map(|(s, t)| s.iter().cartesian_product(t).map(|(s, t)| s + t).sorted().collect());
    let exponent = x.exponent.checked_mul(-y.exponent).ok_or(polytope::Error::Overflow)?;
    Ok(Factor::new(polynomial, exponent, x.weight + y.weight, slopes))
}

/// A family of hyperplanes Σ x_i g_i = 0 in P^k. The fibre is all of P^k where the g_i vanish, and otherwise P^(k−1).
pub(in crate::strategy) fn of_hyperplanes(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let (base, coefficients) = set.hyperplanes().ok_or(Refusal::DoesNotApply)?;
    let k = coefficients.len() - 1;
    let jumps = any(&base.and(coefficients), options)?.times(line_to_the(k), &set.field);
    Ok(jumps.plus(any(&base, options)?.times(Tate::new(vec![1; k]), &set.field)).after("a family of hyperplanes"))
}

/// An affine or toric set, as a signed sum of the sections of a projective set by coordinate subspaces.
pub(in crate::strategy) fn of_closure(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let (closure, n) = (set.homogenized(), set.variables);
    let sections = match set.ambient {
        Ambient::Affine => vec![Vec::from_iter(0..=n), Vec::from_iter(0..n)],
        _ => {
            applies_if(set.ambient == Ambient::Torus && n <= LARGEST_TORUS)?;
            (1..=n + 1).rev().flat_map(|size| (0..=n).combinations(size)).collect()
        }
    };
    let mut total = Strategy::known(Vec::new(), options);
    for kept in sections {
        let section = any(&closure.restricted(&kept), options)?;
        let section = if kept.len() > n { section } else { section.unnamed() };
        total = total.plus(section.times(Tate::constant(1 - (n + 1 - kept.len()) as i64 % 2 * 2), &set.field));
    }
    Ok(total.after("the projective closure less its boundary"))
}
