//! Dense matrices over any ring: storage, products and characteristic polynomials.

#[cfg_attr(not(target_arch = "x86_64"), allow(unused, reason = "only x86-64 has vector routines"))]
pub(crate) mod in_lanes;

use std::ops::{Index, IndexMut};

use crate::{Arithmetic, Ring, Scalar, Scalars};

/// A matrix, stored by rows. Indexing with (row, column) gives an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<E> {
    rows: usize,
    columns: usize,
    entries: Vec<E>,
}

impl<E> Matrix<E> {
    /// The matrix with `entry(i, j)` in row i and column j.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for i in 0..rows {
            entries.extend((0..columns).map(|j| entry(i, j)));
        }
        Self { rows, columns, entries }
    }

    /// The matrix with these rows.
    ///
    /// # Panics
    /// If a row does not have `columns` entries.
    pub fn from_rows(columns: usize, rows: impl IntoIterator<Item = Vec<E>>) -> Self {
        let mut matrix = Self { rows: 0, columns, entries: Vec::new() };
        for row in rows {
            assert_eq!(row.len(), columns, "the rows of a matrix have one length");
            matrix.entries.extend(row);
            matrix.rows += 1;
        }
        matrix
    }

    /// The matrix with these entries, row after row.
    pub(crate) fn from_entries(rows: usize, columns: usize, entries: Vec<E>) -> Self {
        assert_eq!(entries.len(), rows * columns, "the entries fill the matrix");
        Self { rows, columns, entries }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// All entries, row after row.
    pub fn entries(&self) -> &[E] {
        &self.entries
    }

    pub(crate) fn entries_mut(&mut self) -> &mut [E] {
        &mut self.entries
    }

    /// Row i.
    pub fn row(&self, i: usize) -> &[E] {
        &self.entries[i * self.columns..][..self.columns]
    }

    /// Row i, to change.
    pub fn row_mut(&mut self, i: usize) -> &mut [E] {
        &mut self.entries[i * self.columns..][..self.columns]
    }

    /// The matrix of the images of the entries.
    pub fn map<F>(&self, image: impl FnMut(&E) -> F) -> Matrix<F> {
        Matrix { rows: self.rows, columns: self.columns, entries: self.entries.iter().map(image).collect() }
    }
}

impl<E: Clone> Matrix<E> {
    /// The matrix of the images of the entries, if each has one.
    #[doc(hidden)]
    pub fn try_map<F>(&self, image: impl FnMut(&E) -> Option<F>) -> Option<Matrix<F>> {
        Some(Matrix::from_entries(self.rows, self.columns, self.entries.iter().map(image).collect::<Option<_>>()?))
    }

    /// The identity matrix.
    pub fn identity(ring: &impl Arithmetic<Element = E>, size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { ring.one() } else { ring.zero() })
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The given columns, in the given order.
    pub fn select_columns(&self, columns: &[usize]) -> Self {
        Self::from_fn(self.rows, columns.len(), |i, j| self[(i, columns[j])].clone())
    }
}

impl<E> Index<(usize, usize)> for Matrix<E> {
    type Output = E;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &E {
        &self.row(i)[j]
    }
}

impl<E> IndexMut<(usize, usize)> for Matrix<E> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut E {
        &mut self.row_mut(i)[j]
    }
}

pub(crate) fn classical_product<R: Arithmetic>(
    ring: &R,
    left: &Matrix<R::Element>,
    right: &Matrix<R::Element>,
) -> Matrix<R::Element> {
    assert_eq!(left.columns, right.rows, "the shapes of two factors agree");
    let columns = right.transpose();
    Matrix::from_fn(left.rows, right.columns, |i, j| ring.dot(left.row(i).iter().zip(columns.row(j))))
}

/// See [`Ring::combinations`].
pub(crate) fn classical_combinations<R: Ring>(
    ring: &R,
    weights: &Matrix<Scalar<R>>,
    rows: &[&[R::Element]],
) -> Matrix<R::Element> {
    Matrix::from_fn(weights.rows(), rows[0].len(), |i, j| {
        let mut sum = R::Sum::default();
        rows.iter().zip(weights.row(i)).for_each(|(row, weight)| ring.add_scaled(&mut sum, &row[j], weight));
        ring.settle(sum)
    })
}

/// The product of two matrices that are stored by rows, if vector instructions are faster for it than scalar sums.
pub(crate) fn vector_product<S: Scalars>(
    base: &S,
    left: &[S::Element],
    right: &[S::Element],
    columns: usize,
) -> Option<Vec<S::Element>> {
    let pays = in_lanes::pays(left.len(), columns, size_of::<S::Element>());
    pays.then(|| base.product_in_vectors(left, &Vec::from_iter(right.chunks_exact(columns)), columns)).flatten()
}

/// [`Arithmetic::mul_matrices`] by [`vector_product`].
pub(crate) fn vector_matrix_product<S: Scalars>(
    base: &S,
    left: &Matrix<S::Element>,
    right: &Matrix<S::Element>,
) -> Option<Matrix<S::Element>> {
    assert_eq!(left.columns, right.rows, "the shapes of two factors agree");
    let entries = vector_product(base, &left.entries, &right.entries, right.columns)?;
    Some(Matrix::from_entries(left.rows, right.columns, entries))
}

/// See [`Ring::mul_squares`](crate::Ring::mul_squares).
pub(crate) fn classical_squares<R: Arithmetic>(
    ring: &R,
    size: usize,
    left: &[R::Element],
    right: &[R::Element],
    product: &mut [R::Element],
) {
    for (row, product) in left.chunks_exact(size).zip(product.chunks_exact_mut(size)) {
        for (j, x) in product.iter_mut().enumerate() {
            *x = ring.dot(row.iter().zip(right[j..].iter().step_by(size)));
        }
    }
}

/// det(1 − T M) with no division. Bordering the leading block B by a row r, a column c and a corner a
/// multiplies its polynomial by 1 − a T − Σ_k (r B^k c) T^(k+2).
pub(crate) fn berkowitz<R: Arithmetic>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
    assert_eq!(matrix.rows, matrix.columns, "a characteristic polynomial is of a square matrix");
    let mut polynomial = vec![ring.one()];
    for n in 0..matrix.rows {
        let mut series = vec![ring.one(), ring.neg(&matrix[(n, n)])];
        let mut column: Vec<_> = (0..n).map(|i| matrix[(i, n)].clone()).collect();
        for k in 0..n {
            series.push(ring.neg(&ring.dot(matrix.row(n).iter().zip(&column))));
            if k + 1 < n {
                column = (0..n).map(|i| ring.dot(matrix.row(i).iter().zip(&column))).collect();
            }
        }
        polynomial = (0..n + 2).map(|k| ring.dot(polynomial.iter().zip(series[..=k].iter().rev()))).collect();
    }
    polynomial
}
