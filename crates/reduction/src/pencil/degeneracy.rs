//! The fibres of a pencil over F_q that are degenerate.
//!
//! They are the support of the last level of the Jacobian module over F_q\[t\]. A linear form on that level is a series
//! φ_0 + φ_1 t + ⋯ that satisfies all relations. The rules give each φ_m from the d before it, where d is the degree of the
//! pencil. So the level is dual to a space of such windows, on which 1/t acts by moving one step.

use jacobian::{Error, Meter};
use padic::{Echelon, Field, FieldElement, Matrix, Ring, Scalars};

use super::{Pencil, combination};

/// The annihilator of the last level, on the projective line.
#[derive(Clone, Debug)]
pub struct Degeneracy {
    /// Its roots are the degenerate fibres. Its constant term is 1.
    pub polynomial: Vec<FieldElement>,
    /// The multiplicity of t = ∞.
    pub at_infinity: usize,
}

impl<R: Ring> Pencil<'_, R> {
    /// The ring has one digit, and the last level of the module has no basis monomial.
    pub fn degeneracy(&self, meter: Meter) -> Result<Degeneracy, Error> {
        let (ring, top) = (self.module.ring(), self.module.levels().len() - 1);
        let size = self.degree() * self.module.levels()[top].len();
        // A column for each window. Those that break a relation now, or after some steps, are removed.
        let mut windows = Matrix::identity(ring, size);
        let mut later = windows.clone();
        loop {
            meter.advance(0.0)?;
            let (next, broken) = self.step(&later);
            let kernel = kernel(ring, broken, later.columns());
            if kernel.columns() == later.columns() {
                break;
            }
            (windows, later) = (ring.mul_matrices(&windows, &kernel), ring.mul_matrices(&next, &kernel));
        }
        // Each column of a kernel is 1 in a row where the others are 0, and so is each column of a product of kernels.
        let is_unit_row = |i: usize, j: usize| {
            windows.row(i).iter().enumerate().all(|(k, x)| *x == if k == j { ring.one() } else { ring.zero() })
        };
        let (moved, rank) = (self.step(&windows).0, windows.columns());
        let row = |j| moved.row((0..size).find(|&i| is_unit_row(i, j)).expect("a kernel has unit rows")).to_vec();
        let mut polynomial = minimal_polynomial(ring, &Matrix::from_rows(rank, (0..rank).map(row)));
        let at_infinity = polynomial.iter().take_while(|c| c.is_zero()).count();
        polynomial.drain(..at_infinity);
        polynomial.reverse();
        Ok(Degeneracy { polynomial, at_infinity })
    }

    /// The windows one step on, and the value of each relation in that step. The latest φ comes first in a window.
    fn step(&self, windows: &Matrix<R::Element>) -> (Matrix<R::Element>, Vec<Vec<R::Element>>) {
        let (ring, levels, width) = (self.module.ring(), self.module.levels(), windows.columns());
        let (top, zero) = (levels.len() - 1, vec![ring.zero(); width]);
        let (start, size) = (self.starts[top], levels[top].len());
        let mut rows = vec![zero; size];
        rows.extend((0..windows.rows()).map(|i| windows.row(i).to_vec()));
        for (monomial, terms) in self.rules.iter().filter(|(monomial, _)| *monomial >= start) {
            let terms = terms.iter().filter(|term| term.monomial >= start);
            let terms = terms.map(|term| (&term.coefficient, &rows[term.delay * size + term.monomial - start][..]));
            rows[monomial - start] = Vec::from_iter(combination(ring, width, terms));
        }
        let mut broken = Vec::new();
        for u in levels[top - 1].monomials() {
            for j in 0..u.len() {
                let terms = Vec::from_iter(self.terms().map(|(column, delay, a)| {
                    (ring.scale(a, &ring.base().integer(column[j])), delay * size + self.above(&u, column) - start)
                }));
                broken.push(combination(ring, width, terms.iter().map(|(c, i)| (c, &rows[*i][..]))).collect());
            }
        }
        rows.truncate(windows.rows());
        (Matrix::from_rows(width, rows), broken)
    }
}

/// The columns that some rows take to zero, over a field.
fn kernel<R: Ring>(ring: &R, rows: Vec<Vec<R::Element>>, width: usize) -> Matrix<R::Element> {
    let mut echelon = Echelon::default();
    for row in rows {
        echelon.insert(ring, row);
    }
    echelon.kernel(ring, width)
}

/// The least common multiple of the minimal polynomials of vectors that generate the space.
fn minimal_polynomial<R: Ring>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<FieldElement> {
    let (field, size): (&Field, _) = (ring.field(), matrix.rows());
    let (identity, mut reached, mut multiple) = (Matrix::identity(ring, size), Echelon::default(), vec![field.one()]);
    for i in 0..size {
        let (mut vector, mut own) = (identity.row(i).to_vec(), Echelon::default());
        if !reached.insert(ring, vector.clone()) {
            continue;
        }
        while own.insert(ring, vector.clone()) {
            vector = combination(ring, size, vector.iter().enumerate().map(|(k, c)| (c, matrix.row(k)))).collect();
            reached.insert(ring, vector.clone());
        }
        let relation = own.solve(ring, &vector).expect("over a field every vector of the span has coordinates");
        let own = Vec::from_iter(relation.iter().map(|c| ring.residue(&ring.neg(c))).chain([field.one()]));
        let new = field.div_rem(&own, &field.gcd(&own, &multiple)).expect("a divisor is not 0").0;
        multiple = field.mul_polynomials(&multiple, &new);
    }
    multiple
}
