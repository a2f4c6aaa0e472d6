//! Gaussian elimination over Z_q/p^N, always with a pivot of least valuation.

use crate::{Matrix, Ring};

/// The pivots of a matrix. Their valuations ascend, and are those of its elementary divisors.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pivots {
    /// The row of each pivot.
    pub rows: Vec<usize>,
    /// The column of each pivot.
    pub columns: Vec<usize>,
    /// The valuation of each pivot, below N.
    pub valuations: Vec<u64>,
}

/// Eliminates until the matrix is zero modulo p^N or `most` pivots are found. Of two pivots with one
/// valuation, that in the earlier row is taken.
pub fn pivots<R: Ring>(ring: &R, matrix: &Matrix<R::Element>, most: usize) -> Pivots {
    eliminate(ring, &mut matrix.clone(), matrix.columns(), most)
}

/// The least δ with p^δ/M integral, and that matrix, which is right modulo p^(N − δ).
/// `None` if an elementary divisor of the square matrix M is zero modulo p^N.
pub fn scaled_inverse<R: Ring>(ring: &R, matrix: &Matrix<R::Element>) -> Option<(u64, Matrix<R::Element>)> {
    let size = matrix.rows();
    let identity = Matrix::identity(ring, size);
    let mut both = Matrix::from_rows(2 * size, (0..size).map(|i| [matrix.row(i), identity.row(i)].concat()));
    let found = eliminate(ring, &mut both, size, size);
    if found.rows.len() < size {
        return None;
    }
    // Now U M = D S with U on the right, D diagonal and S unitriangular on the left: solve S X = (p^δ/D) U.
    let denominator = found.valuations.last().copied().unwrap_or(0);
    let mut inverse = identity;
    for k in (0..size).rev() {
        let (row, scale) = (both.row(found.rows[k]), ring.prime_power(denominator - found.valuations[k]));
        for j in 0..size {
            let known = ring.dot(found.columns[k + 1..].iter().map(|&c| (&row[c], &inverse[(c, j)])));
            inverse[(found.columns[k], j)] = ring.sub(&ring.scale(&row[size + j], &scale), &known);
        }
    }
    Some((denominator, inverse))
}

/// Pivots come from the first `width` columns. A pivot's row is divided by the pivot in those
/// columns, and by its unit part in the others.
fn eliminate<R: Ring>(ring: &R, matrix: &mut Matrix<R::Element>, width: usize, most: usize) -> Pivots {
    let mut found = Pivots::default();
    let mut open: Vec<usize> = (0..matrix.rows()).collect();
    while found.rows.len() < most {
        let floor = found.valuations.last().copied().unwrap_or(0);
        let mut best = (ring.digits(), 0, 0);
        for (i, j) in open.iter().flat_map(|&i| (0..width).map(move |j| (i, j))) {
            best = best.min((ring.valuation(&matrix[(i, j)]), i, j));
            if best.0 == floor {
                break;
            }
        }
        let (valuation, i, j) = best;
        if valuation == ring.digits() {
            break;
        }
        let divide = |x: &R::Element| ring.divide_by_prime_power(x, valuation).expect("the valuation is least");
        let unit = ring.inverse(&divide(&matrix[(i, j)])).expect("the valuation is exact");
        matrix.row_mut(i).iter_mut().for_each(|x| *x = ring.mul(x, &unit));
        let pivot = matrix.row(i).to_vec();
        open.retain(|&other| other != i);
        for &other in &open {
            let factor = divide(&matrix[(other, j)]);
            if !ring.is_zero(&factor) {
                matrix.row_mut(other).iter_mut().zip(&pivot).for_each(|(x, y)| *x = ring.sub(x, &ring.mul(&factor, y)));
            }
        }
        matrix.row_mut(i)[..width].iter_mut().for_each(|x| *x = divide(x));
        found.rows.push(i);
        found.columns.push(j);
        found.valuations.push(valuation);
    }
    found
}
