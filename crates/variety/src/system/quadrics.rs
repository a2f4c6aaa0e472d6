//! The linear system of quadrics Σ y_j Q_j, in odd characteristic: its discriminant and its members of low rank.

use itertools::Itertools;
use padic::FieldElement;

use super::{Ambient, System};
use crate::linear::classify;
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
        for (extension, point) in low.closed_points(effort)? {
            let at_point = |f: &Polynomial| value(&f.over(&extension), &point);
            let rows = matrix.iter().map(|row| row.iter().map(at_point).collect());
            let (degree, (rank, is_split)) =
                (extension.field().degree() / field.degree(), classify(extension.field(), rows));
            singular.extend((rank % 2 == 0 && rank < n).then_some(SingularQuadric { degree, rank, is_split }));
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
