//! A cubic hypersurface that contains a line is a conic bundle: the planes through the line cut it in conics.
//!
//! In coordinates in which that is the line of the last two, the cubic is only quadratic in those. Then it is counted as
//! any such equation is, singular or not, and only the conics over the quintic discriminant have to be looked at. See
//! Addington and Auel, *Some non-special cubic fourfolds* (arXiv:1703.05923).

use std::collections::BTreeSet;

use itertools::Itertools;
use padic::{Field, FieldElement};

use super::planner::Planner;
use crate::polynomial::{Polynomial, factors};

type Vector = Vec<FieldElement>;

/// So many vectors are drawn for each that there is. A given one is missed with probability e^(−20).
const DRAWS: f64 = 20.0;

impl Planner<'_> {
    /// A cubic form in n variables, in coordinates in which it contains the line of the last two.
    pub fn with_a_coordinate_line(&self, f: &Polynomial, n: usize) -> Option<Polynomial> {
        let field = self.field;
        let (u, v, (i, j)) = (f.total_degree() == 3 && n >= 4).then(|| self.line(f, n))??;
        // The new basis is the old one without i and j, and then u and v.
        let old_coordinate = |k: usize| {
            let others =
                (0..n).filter(|&other| other != i && other != j).map(|other| field.element(&[(other == k).into()]));
            Polynomial::linear(field, &others.chain([u[k].clone(), v[k].clone()]).collect_vec())
        };
        self.spend(40 * f.len())?;
        Some(f.compose(field, &(0..n).map(old_coordinate).collect_vec(), n))
    }

    /// Two points that span a line on the cubic, and two coordinates in which they are independent.
    ///
    /// As f(s u + t v) = s³ f(u) + s² t ∇f(u)·v + s t² ∇f(v)·u + t³ f(v), each must be on the tangent space of the other.
    /// That holds for one pair of points in q², so about q random points are needed.
    fn line(&self, f: &Polynomial, n: usize) -> Option<(Vector, Vector, (usize, usize))> {
        let (field, mut points) = (self.field, Vec::<(Vector, Vector)>::new());
        let (mut random, mut seen) = (field.random_elements(0), BTreeSet::new());
        let vectors = (field.characteristic() as f64).powf((field.degree() * n) as f64);
        let is_tangent = |gradient: &Vector, v: &Vector| {
            gradient.iter().zip(v).fold(field.zero(), |sum, (x, y)| field.add(&sum, &field.mul(x, y))).is_zero()
        };
        for _ in 0..(DRAWS * vectors) as u64 {
            let u = random.by_ref().take(n).collect_vec();
            self.spend(f.len() / 2 + 1)?;
            if !value(field, f, &u).is_zero() || !seen.insert(u.clone()) {
                continue;
            }
            self.spend(2 * f.len() + points.len())?;
            let own = gradient(field, f, &u);
            for (v, _) in points.iter().filter(|(v, theirs)| is_tangent(&own, v) && is_tangent(theirs, &u)) {
                let is_minor = |&(i, j): &(usize, usize)| field.mul(&u[i], &v[j]) != field.mul(&u[j], &v[i]);
                if let Some(minor) = (0..n).tuple_combinations().find(is_minor) {
                    return Some((u, v.clone(), minor));
                }
            }
            points.push((u, own));
        }
        None
    }
}

fn value(field: &Field, f: &Polynomial, u: &[FieldElement]) -> FieldElement {
    let terms = f.terms().map(|(exponent, c)| factors(exponent).fold(c.clone(), |term, k| field.mul(&term, &u[k])));
    terms.fold(field.zero(), |sum, term| field.add(&sum, &term))
}

fn gradient(field: &Field, f: &Polynomial, u: &[FieldElement]) -> Vector {
    let mut gradient = vec![field.zero(); u.len()];
    for (exponent, c) in f.terms() {
        for (place, k) in factors(exponent).enumerate() {
            let others = factors(exponent).enumerate().filter(|&(other, _)| other != place);
            gradient[k] = field.add(&gradient[k], &others.fold(c.clone(), |term, (_, i)| field.mul(&term, &u[i])));
        }
    }
    gradient
}
