//! The matrix R_i(w) of one column, laid out to be restricted to many lines in its direction.

use padic::{Arithmetic, Matrix, Ring, Scalar, Scalars};

use crate::Connection;

/// R_i(w), with its entries sorted by their degree in w.
pub struct Direction<'a, R: Ring> {
    connection: &'a Connection<'a, R>,
    /// A_i.
    pub column: &'a [i64],
    /// Up to the bound of the [`Connection`], even if no entry reaches it: the degrees of products are counted from it.
    by_degree: Vec<Entries<R::Element>>,
}

/// The entries of one degree.
struct Entries<E> {
    /// They stand in stretches, each of which is a row and some of its columns.
    stretches: Vec<(usize, std::ops::Range<usize>)>,
    /// For each power of w, its coefficient in all of them.
    coefficients: Vec<Vec<E>>,
}

impl<'a, R: Ring> Direction<'a, R> {
    pub fn new(connection: &'a Connection<'a, R>, column: usize) -> Self {
        let (ring, counts) = (connection.module().ring(), &connection.powers().counts);
        let empty = |&count: &usize| Entries { stretches: Vec::new(), coefficients: vec![Vec::new(); count] };
        let mut by_degree = Vec::from_iter(counts.iter().map(empty));
        for (row, columns, coefficients) in connection.stretches(column) {
            let entries = &mut by_degree[counts.partition_point(|&count| count * columns.len() < coefficients.len())];
            let mut given = coefficients.chunks(columns.len());
            for all in &mut entries.coefficients {
                match given.next() {
                    Some(own) => all.extend_from_slice(own),
                    None => all.resize(all.len() + columns.len(), ring.zero()),
                }
            }
            entries.stretches.push((row, columns));
        }
        Self { connection, column: &connection.module().cone().columns()[column], by_degree }
    }

    /// Room for the matrix along a line, by its differences of the orders 0, 1, ….
    pub fn empty_line(&self) -> Vec<Matrix<R::Element>> {
        let (ring, size) = (self.connection.module().ring(), self.connection.module().basis().len());
        vec![Matrix::from_fn(size, size, |_, _| ring.zero()); self.by_degree.len()]
    }

    /// For each w, writes the differences of k ↦ R_i(w − k A_i) at k = 0. Entries that are always zero are not written.
    pub fn restrict(&self, starts: &[Vec<Scalar<R>>], lines: &mut [Vec<Matrix<R::Element>>]) {
        let ring = self.connection.module().ring();
        let powers = Vec::from_iter(starts.iter().map(|start| self.differences_of_powers(start)));
        for (degree, entries) in self.by_degree.iter().enumerate().filter(|(_, entries)| !entries.stretches.is_empty())
        {
            // Entries of this degree have no differences of a higher order.
            let weights = Matrix::from_rows(powers[0][0].len(), powers.iter().flat_map(|own| &own[..=degree]).cloned());
            let rows = Vec::from_iter(entries.coefficients.iter().map(Vec::as_slice));
            let found = (degree > 0).then(|| ring.combinations(&weights, &rows));
            for (i, matrix) in lines[..starts.len()].iter_mut().flat_map(|line| &mut line[..=degree]).enumerate() {
                let mut rest = found.as_ref().map_or(rows[0], |found| found.row(i));
                for (row, columns) in &entries.stretches {
                    let own;
                    (own, rest) = rest.split_at(columns.len());
                    matrix.row_mut(*row)[columns.clone()].clone_from_slice(own);
                }
            }
        }
    }

    /// By order, the differences of the powers of w − k A_i at k = 0.
    fn differences_of_powers(&self, start: &[Scalar<R>]) -> Vec<Vec<Scalar<R>>> {
        let base = self.connection.module().ring().base();
        let at = |k: i64| {
            let place = start.iter().zip(self.column).map(|(w, a)| base.sub(w, &base.integer(k * a)));
            self.connection.powers().at(base, &Vec::from_iter(place))
        };
        let mut rows = Vec::from_iter((0..self.by_degree.len() as i64).map(at));
        padic::take_differences(base, &mut rows, |row| &mut row[..]);
        rows
    }
}
