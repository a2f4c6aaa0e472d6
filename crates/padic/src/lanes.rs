//! Vectors times a long product of values of a polynomial matrix, by finite differences.

use crate::{Arithmetic, Matrix};

/// The work of [`Ring::apply_pencil`](crate::Ring::apply_pencil).
pub struct Job<'a, E> {
    vectors: &'a Matrix<E>,
    /// M(0), ΔM(0), Δ²M(0), ….
    differences: Vec<Matrix<E>>,
    steps: u64,
}

impl<'a, E: Clone> Job<'a, E> {
    pub fn new(ring: &impl Arithmetic<Element = E>, vectors: &'a Matrix<E>, values: &[Matrix<E>], steps: u64) -> Self {
        let size = vectors.columns();
        assert!(!values.is_empty() && values.iter().all(|m| (m.rows(), m.columns()) == (size, size)));
        let mut differences = values.to_vec();
        for order in 1..values.len() {
            for k in (order..values.len()).rev() {
                let (lower, upper) = differences.split_at_mut(k);
                let pairs = upper[0].entries_mut().iter_mut().zip(lower[k - 1].entries());
                pairs.for_each(|(x, y)| *x = ring.sub(x, y));
            }
        }
        Self { vectors, differences, steps }
    }
}

/// The kernel for every ring and processor. It skips what is zero at either end of a column.
pub fn portable<R: Arithmetic>(ring: &R, job: &Job<R::Element>) -> Matrix<R::Element> {
    let size = job.vectors.columns();
    let mut differences: Vec<_> = job.differences.iter().map(Matrix::transpose).collect();
    // For each order and column, the span of the entries that are ever nonzero.
    let spans: Vec<Vec<_>> = (0..differences.len())
        .map(|order| {
            let span = |j| {
                let live = |&i: &usize| differences[order..].iter().any(|m| !ring.is_zero(&m[(j, i)]));
                (0..size).find(live).unwrap_or(0)..(0..size).rfind(live).map_or(0, |i| i + 1)
            };
            (0..size).map(span).collect()
        })
        .collect();
    let (mut vectors, mut next) = (job.vectors.clone(), job.vectors.clone());
    for _ in 0..job.steps {
        for i in 0..vectors.rows() {
            let vector = vectors.row(i);
            for (j, (x, span)) in next.row_mut(i).iter_mut().zip(&spans[0]).enumerate() {
                *x = ring.dot(vector[span.clone()].iter().zip(&differences[0].row(j)[span.clone()]));
            }
        }
        std::mem::swap(&mut vectors, &mut next);
        for order in 1..differences.len() {
            let (lower, upper) = differences.split_at_mut(order);
            for (j, span) in spans[order].iter().enumerate() {
                let pairs = lower[order - 1].row_mut(j)[span.clone()].iter_mut().zip(&upper[0].row(j)[span.clone()]);
                pairs.for_each(|(x, y)| *x = ring.add(x, y));
            }
        }
    }
    vectors
}

pub fn vectorized(_: &Job<u64>, _: u64) -> Option<Matrix<u64>> {
    None
}

/// The nanoseconds for one product in the vector kernel, if it takes a modulus of so many bits.
pub fn product_cost(_: f64) -> Option<f64> {
    None
}
