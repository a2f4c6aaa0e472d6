//! Gaussian elimination over a local ring, always with a pivot of least valuation. No digit is lost.

use crate::local::LocalRing;
use crate::{Matrix, Ring};

/// A basis of the lattice of some rows, in echelon form. The valuations of its pivots ascend, and are those of the
/// elementary divisors. A pivot's column is zero in all later rows, and in the earlier ones of the same valuation.
pub struct Echelon<E> {
    /// In the order in which their pivots were taken.
    pub rows: Vec<EchelonRow<E>>,
}

/// π^valuation · `entries` = Σ_k `combination[k]` · (the given row that led to row k of the echelon form).
pub struct EchelonRow<E> {
    /// The column of the last unit among the entries when the row was taken. The entry there is 1.
    pub pivot: usize,
    /// The exponent of π that was divided out.
    pub valuation: u64,
    /// The row, divided by its pivot.
    pub entries: Vec<E>,
    /// Trailing zeros may be left out.
    pub combination: Vec<E>,
}

/// row −= factor · other. A row that is too short is filled up with zeros.
fn subtract<L: LocalRing>(ring: &L, row: &mut Vec<L::Element>, factor: &L::Element, other: &[L::Element]) {
    if row.len() < other.len() {
        row.resize(other.len(), ring.zero());
    }
    subtract_within(ring, row, factor, other);
}

/// The same, for a row that is long enough.
fn subtract_within<L: LocalRing>(ring: &L, row: &mut [L::Element], factor: &L::Element, other: &[L::Element]) {
    for (x, y) in row.iter_mut().zip(other).filter(|(_, y)| !ring.is_zero(y)) {
        *x = ring.sub(x, &ring.mul(factor, y));
    }
}

impl<E> Default for Echelon<E> {
    fn default() -> Self {
        Self { rows: Vec::new() }
    }
}

impl<E: Clone> Echelon<E> {
    /// Eliminates until all rows are zero or `most` pivots are found, and also gives the number of each pivot's row.
    /// Of two pivots with one valuation, that in the earlier row is taken.
    pub fn new(ring: &impl LocalRing<Element = E>, rows: Vec<Vec<E>>, most: usize) -> (Self, Vec<usize>) {
        let (mut echelon, mut taken) = (Self::default(), Vec::new());
        let mut open = Vec::from_iter(rows.into_iter().enumerate().map(|(number, row)| (number, row, Vec::new())));
        // Each pass takes the pivots of one valuation. Clearing a column never lowers the valuation of a row, so the
        // least one that is passed over bounds those of the next pass.
        let mut next = Some(0);
        while let Some(valuation) = next.take() {
            for (number, mut entries, mut combination) in std::mem::take(&mut open) {
                if taken.len() == most {
                    return (echelon, taken);
                }
                let factors = echelon.clear(ring, &mut entries);
                echelon.combine(ring, &mut combination, &factors).expect("no open row is larger than a pivot");
                if let Some(pivot) = entries.iter().rposition(|x| ring.order(x) == Some(valuation)) {
                    echelon.push(ring, EchelonRow { pivot, valuation, entries, combination });
                    taken.push(number);
                } else if let Some(least) = entries.iter().filter_map(|x| ring.order(x)).min() {
                    next = Some(next.map_or(least, |next: u64| next.min(least)));
                    open.push((number, entries, combination));
                }
            }
        }
        (echelon, taken)
    }

    /// Takes a row if it is independent of the earlier ones modulo π. All their pivots must be units.
    pub fn insert(&mut self, ring: &impl LocalRing<Element = E>, mut entries: Vec<E>) -> bool {
        let factors = self.clear(ring, &mut entries);
        let Some(pivot) = entries.iter().rposition(|x| ring.order(x) == Some(0)) else { return false };
        let mut combination = Vec::new();
        self.combine(ring, &mut combination, &factors).expect("the pivots are units");
        self.push(ring, EchelonRow { pivot, valuation: 0, entries, combination });
        true
    }

    /// The coordinates of a vector of the span in the rows that were taken, if they are integral. Only its entries in
    /// the pivot columns count. The coordinates lose the valuation of the last pivot.
    pub fn solve(&self, ring: &impl LocalRing<Element = E>, vector: &[E]) -> Option<Vec<E>> {
        let mut negative = Vec::from_iter(vector.iter().map(|x| ring.neg(x)));
        let mut coordinates = vec![ring.zero(); self.rows.len()];
        self.combine(ring, &mut coordinates, &self.clear(ring, &mut negative)).map(|()| coordinates)
    }

    /// A basis of the columns of a length that the rows take to zero. All pivots must be units. Outside the pivots'
    /// places it is the identity.
    pub fn kernel(&self, ring: &impl LocalRing<Element = E>, length: usize) -> Matrix<E> {
        let mut by_pivot = vec![None; length];
        self.rows.iter().for_each(|row| by_pivot[row.pivot] = Some(row));
        let free = Vec::from_iter((0..length).filter(|&i| by_pivot[i].is_none()));
        Matrix::from_fn(length, free.len(), |i, j| match by_pivot[i] {
            Some(row) => ring.neg(&row.entries[free[j]]),
            None if i == free[j] => ring.one(),
            None => ring.zero(),
        })
    }

    /// Subtracts multiples of the rows until the pivot columns are zero. Gives each such row's number and factor.
    pub fn clear(&self, ring: &impl LocalRing<Element = E>, entries: &mut [E]) -> Vec<(usize, E)> {
        let mut factors = Vec::new();
        for (k, row) in self.rows.iter().enumerate() {
            if !ring.is_zero(&entries[row.pivot]) {
                let factor = entries[row.pivot].clone();
                subtract_within(ring, entries, &factor, &row.entries);
                factors.push((k, factor));
            }
        }
        factors
    }

    /// Subtracts the same multiples from a combination of the given rows, if they lie in their lattice.
    fn combine(
        &self,
        ring: &impl LocalRing<Element = E>,
        combination: &mut Vec<E>,
        factors: &[(usize, E)],
    ) -> Option<()> {
        for (k, factor) in factors {
            let row = &self.rows[*k];
            subtract(ring, combination, &ring.divide_by_uniformizer(factor, row.valuation)?, &row.combination);
        }
        Some(())
    }

    /// Divides a cleared row by its pivot, and clears that column in the earlier rows of its valuation.
    fn push(&mut self, ring: &impl LocalRing<Element = E>, mut new: EchelonRow<E>) {
        for x in new.entries.iter_mut().filter(|_| new.valuation > 0) {
            *x = ring.divide_by_uniformizer(x, new.valuation).expect("the pivot has the least valuation");
        }
        new.combination.resize(self.rows.len(), ring.zero());
        new.combination.push(ring.one());
        let scale = ring.unit_inverse(&new.entries[new.pivot]).expect("the valuation of the pivot is exact");
        new.entries.iter_mut().chain(&mut new.combination).for_each(|x| *x = ring.mul(x, &scale));
        for row in self.rows.iter_mut().filter(|row| row.valuation == new.valuation) {
            let factor = row.entries[new.pivot].clone();
            if !ring.is_zero(&factor) {
                subtract(ring, &mut row.entries, &factor, &new.entries);
                subtract(ring, &mut row.combination, &factor, &new.combination);
            }
        }
        self.rows.push(new);
    }
}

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
/// valuation, that in the earlier row is taken, and then that in the earlier column.
pub fn pivots<R: Ring>(ring: &R, matrix: &Matrix<R::Element>, most: usize) -> Pivots {
    let mirrored = (0..matrix.rows()).map(|i| matrix.row(i).iter().rev().cloned().collect());
    let (echelon, rows) = Echelon::new(ring, mirrored.collect(), most);
    let (columns, valuations) =
        echelon.rows.iter().map(|row| (matrix.columns() - 1 - row.pivot, row.valuation)).unzip();
    Pivots { rows, columns, valuations }
}

/// The least δ with p^δ/M integral, and that matrix, which is right modulo p^(N − δ).
/// `None` if an elementary divisor of the square matrix M is zero modulo p^N.
pub fn scaled_inverse<R: Ring>(ring: &R, matrix: &Matrix<R::Element>) -> Option<(u64, Matrix<R::Element>)> {
    let size = matrix.rows();
    let (echelon, taken) = Echelon::new(ring, (0..size).map(|i| matrix.row(i).to_vec()).collect(), size);
    if taken.len() < size {
        return None;
    }
    let denominator = echelon.rows.last().map_or(0, |row| row.valuation);
    let scale = ring.embed(ring.prime_power(denominator));
    let mut inverse = Matrix::from_fn(size, size, |i, j| if i == j { scale.clone() } else { ring.zero() });
    for i in 0..size {
        for (&j, x) in taken.iter().zip(echelon.solve(ring, inverse.row(i))?) {
            inverse[(i, j)] = x;
        }
    }
    Some((denominator, inverse))
}
