//! The matrices of many parallel edges from those of a few.
//!
//! The edge from p u in the direction −A_i has the matrix Π_k R_i(p u − k A_i). That is a polynomial in p u, so modulo
//! p^N it is one of degree below N in u. Where the monomials of that degree at one u are a combination of those at some
//! others, its matrix is the same combination of theirs.

use std::ops::Range;

use jacobian::{Error, Meter, Monomial, threads};
use padic::{Costs, Matrix, Ring, Scalar, Scalars};

use crate::direction::Direction;
use crate::leg::{Legs, walk_cost};
use crate::powers::Powers;
use crate::tree::Tree;

/// The matrices of the edges of one direction.
pub struct ParallelEdges<R: Ring> {
    /// The matrices of a few of them.
    samples: Vec<Matrix<R::Element>>,
    /// A row for each edge, with its coefficients on the samples.
    weights: Matrix<Scalar<R>>,
}

impl<R: Ring> ParallelEdges<R> {
    /// Walks the samples among the edges with these numbers, which take one column. `None` if the edges start too close
    /// to each other modulo p; each is then walked by itself.
    pub fn new(
        legs: &Legs<R>,
        (tree, places): (&Tree, &[Monomial]),
        (column, numbers): (usize, &[usize]),
        meter: Meter,
    ) -> Result<Option<Self>, Error> {
        let ring = legs.target.ring();
        let Some((chosen, weights)) = interpolation(ring.base(), tree, numbers) else { return Ok(None) };
        let (identity, meter) = (Matrix::identity(ring, legs.size()), meter.part(1.0 / chosen.len() as f64));
        let direction = Direction::new(legs.connection, column);
        let sample = |i: usize| {
            let place = &places[numbers[chosen[i]]];
            let matrix = legs.walk(&direction, &[place], vec![identity.clone()], ring.prime() as i64)?.swap_remove(0);
            meter.advance(1.0).map(|()| matrix)
        };
        Ok(Some(Self { samples: threads::try_map(chosen.len(), &sample)?, weights }))
    }

    /// The vectors at the starts of some of these edges, moved along them.
    pub fn apply(&self, ring: &R, edges: Range<usize>, vectors: &[Matrix<R::Element>]) -> Vec<Matrix<R::Element>> {
        let weights = Matrix::from_rows(self.samples.len(), edges.map(|i| self.weights.row(i).to_vec()));
        let entries = ring.combinations(&weights, &Vec::from_iter(self.samples.iter().map(Matrix::entries)));
        let size = self.samples[0].rows();
        let matrix = |i: usize| Matrix::from_rows(size, entries.row(i).chunks(size).map(<[_]>::to_vec));
        vectors.iter().enumerate().map(|(i, vectors)| ring.mul_matrices(vectors, &matrix(i))).collect()
    }
}

/// Some of the points, at which values fix a polynomial of degree below N at all of them, and the weights that do so.
fn interpolation<S: Scalars>(base: &S, tree: &Tree, numbers: &[usize]) -> Option<(Vec<usize>, Matrix<S::Element>)> {
    let powers = Powers::new(tree.monomials[0].len(), base.precision() as usize - 1);
    let row =
        |&number: &usize| powers.at(base, &Vec::from_iter(tree.monomials[number].iter().map(|&x| base.integer(x))));
    let values = Matrix::from_rows(powers.len(), numbers.iter().map(row));
    let pivots = padic::pivots(base, &values, numbers.len());
    let values = values.select_columns(&pivots.columns);
    let square = Matrix::from_fn(pivots.rows.len(), pivots.rows.len(), |i, j| values[(pivots.rows[i], j)].clone());
    let (_, inverse) = padic::scaled_inverse(base, &square).filter(|(lost_digits, _)| *lost_digits == 0)?;
    Some((pivots.rows, base.mul_matrices(&values, &inverse)))
}

/// The sizes on which the cost of a walk depends.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct WalkSizes {
    /// p.
    pub prime: u64,
    /// N.
    pub digits: u64,
    /// log_p q.
    pub extension_degree: usize,
    /// The dimension n of the polytope.
    pub dimension: usize,
    /// The length of a vector.
    pub size: usize,
    /// The number of levels from which edges start.
    pub levels: usize,
}

impl WalkSizes {
    /// The nanoseconds for one edge with so many vectors.
    pub(crate) fn edge_cost(&self, vectors: usize) -> f64 {
        walk_cost(self.prime, self.digits, self.extension_degree, self.size, vectors, self.prime).0
    }

    /// The dimension of the polynomials of degree below N, as functions on so many levels.
    fn polynomials(&self, levels: usize) -> f64 {
        let of_degree = |d: u64| (1..=self.dimension).map(|i| (d as f64 + i as f64) / i as f64).product::<f64>();
        (0..self.digits).rev().take(levels).map(of_degree).sum()
    }

    /// The nanoseconds for so many edges of one direction, by interpolation.
    pub fn parallel_cost(&self, edges: f64) -> f64 {
        let (costs, samples) =
            (Costs::of(self.prime, self.digits, self.extension_degree), self.polynomials(self.levels).min(edges));
        let elimination = samples * self.polynomials(usize::MAX) * 2.0 * costs.scalar_product;
        let combination = (self.size * self.size) as f64
            * (costs.entry_of_combination(samples) + 4.0 * costs.entry_of_product(self.size as f64) / self.size as f64);
        samples * self.edge_cost(self.size) + edges * (elimination + combination)
    }
}
