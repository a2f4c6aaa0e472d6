//! The linear system of quadrics Σ y_j Q_j, in odd characteristic: its discriminant and its members of low rank.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::{Field, FieldElement};

use super::{Ambient, System};
use crate::polynomial::determinant;
use crate::{Effort, Grading, Polynomial, Result};

/// The determinant is expanded into 2^n minors, each with the terms of a form of degree n/2 in the y_j.
const MOST_PRODUCTS: f64 = 3e6;

/// What the quadrics in n coordinates have to do with their common zeros.
#[derive(Clone, Debug)]
pub struct Discriminant {
    /// For even n, the zeros of (−1)^(n/2) det in the projective space of the y_j.
    pub branch_locus: Option<System>,
    /// The closed points of that space at which the rank is even and below n.
    pub singular: Vec<SingularQuadric>,
}

/// A quadric of even rank over the residue field of a closed point.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SingularQuadric {
    /// The degree of the point.
    pub degree: usize,
    /// The rank.
    pub rank: usize,
    /// Whether the form is a sum of hyperbolic planes.
    pub is_split: bool,
}

impl System {
    /// `None` unless p is odd, the equations are quadrics in projective space, and finitely many of their combinations
    /// can have an even rank that is not full.
    pub fn discriminant(&self, effort: &Effort) -> Result<Option<Discriminant>> {
        let (field, n, r) = (&self.field, self.variables, self.equations.len());
        let products = (1..r).map(|i| 1.0 + n as f64 / 2.0 / i as f64).product::<f64>() * (n * r) as f64;
        let are_quadrics = self.grading().is_some_and(Grading::is_standard)
            && self.equations.iter().all(|f| f.degree() == 2)
            && field.characteristic() > 2;
        if !are_quadrics || products * 2f64.powi(n as i32 - 1) > MOST_PRODUCTS {
            return Ok(None);
        }
        let (cayley, multipliers) = (self.cayley(), (n..n + r).collect_vec());
        let entry = |i, j| cayley.derivative(i).derivative(j).in_variables(&multipliers);
        let matrix = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect_vec()).collect_vec();
        let det = determinant(&matrix[0][0], &matrix);
        let det = if n / 2 % 2 == 1 { det.neg() } else { det };
        let zeros = System::hypersurface(Ambient::Projective(Grading::standard(r)), &det);
        // A corank of 2 or more makes the discriminant singular.
        let mut low = zeros.clone();
        low.equations.extend((0..r).filter(|_| n % 2 == 0).map(|j| det.derivative(j)));
        if det.is_zero() || low.dimension(effort)? > Some(0) {
            return Ok(None);
        }
        let mut singular = Vec::new();
        for (degree, count) in low.plane_curves(effort)?.points.into_iter().filter(|&(_, count)| count > 0) {
            let extension = field.extension(degree)?;
            let (large, mut seen) = (extension.field(), Vec::new());
            for point in low.over(&extension).rational_points(effort)? {
                let conjugate =
                    |y: &Vec<_>| Some(y.iter().map(|c| large.frobenius(c, field.degree() as i64)).collect());
                let orbit = std::iter::successors(Some(point.clone()), conjugate).take(degree).collect_vec();
                if orbit.iter().all_unique() && !orbit.iter().any(|y| seen.contains(y)) {
                    let at_point = |f: &Polynomial| value(&f.over(&extension), &point);
                    let (rank, is_split) = classify(large, matrix.iter().map(|row| row.iter().map(at_point).collect()));
                    singular.extend((rank % 2 == 0 && rank < n).then_some(SingularQuadric { degree, rank, is_split }));
                    seen.push(point);
                }
            }
            if seen.len() as i64 != count {
                return Err(crate::Error::SelfCheck("a singular quadric was missed"));
            }
        }
        Ok(Some(Discriminant { branch_locus: (n % 2 == 0).then_some(zeros), singular }))
    }
}

/// The value of a linear form.
fn value(form: &Polynomial, point: &[FieldElement]) -> FieldElement {
    let field = form.field();
    let terms = form.terms().flat_map(|(e, c)| e.iter().position(|&e| e > 0).map(|j| field.mul(c, &point[j])));
    terms.fold(field.zero(), |sum, term| field.add(&sum, &term))
}

/// The rank ρ of a symmetric matrix, and whether (−1)^⌊ρ/2⌋ times the determinant of its nondegenerate part is a square.
/// That part can be taken on any ρ independent rows, and the same columns.
fn classify(field: &Field, rows: impl Iterator<Item = Vec<FieldElement>>) -> (usize, bool) {
    let rows = rows.collect_vec();
    let (independent, _) = eliminate(field, rows.clone());
    let principal = independent.iter().map(|&i| independent.iter().map(|&j| rows[i][j].clone()).collect());
    let (rank, (_, det)) = (independent.len(), eliminate(field, principal.collect()));
    let signed = if rank / 2 % 2 == 1 { field.neg(&det) } else { det };
    (rank, field.pow(&signed, &(BigInt::from(field.order()) / 2)).is_one())
}

/// The rows that are independent of those before them, and the determinant if all are.
fn eliminate(field: &Field, mut rows: Vec<Vec<FieldElement>>) -> (Vec<usize>, FieldElement) {
    let (mut independent, mut columns, mut det) = (Vec::new(), Vec::new(), field.one());
    for i in 0..rows.len() {
        let pivot = rows[i].clone();
        let Some((j, inverse)) = pivot.iter().enumerate().find_map(|(j, c)| Some((j, field.inverse(c)?))) else {
            continue;
        };
        for row in &mut rows[i + 1..] {
            let c = field.mul(&row[j], &inverse);
            row.iter_mut().zip(&pivot).for_each(|(x, y)| *x = field.sub(x, &field.mul(&c, y)));
        }
        let is_odd = columns.iter().filter(|&&earlier| earlier > j).count() % 2 == 1;
        det = field.mul(&det, &if is_odd { field.neg(&pivot[j]) } else { pivot[j].clone() });
        independent.push(i);
        columns.push(j);
    }
    (independent, det)
}
