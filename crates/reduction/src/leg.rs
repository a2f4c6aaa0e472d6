//! A leg of a walk: many steps in one direction, by finite differences or by giant steps.

use jacobian::{Error, Meter, Module, Monomial};
use padic::giant::{self, Recurrence};
use padic::{Arithmetic, Matrix, Ring, Scalars};

use crate::Connection;
use crate::direction::Direction;

/// The steps between two looks at the meter, unless they are giant: a fraction of a second.
const STRIDE: i64 = 1 << 16;

/// So many legs are restricted to their lines together. More would leave the cache.
const LINES_AT_ONCE: usize = 3;

/// The legs in one coset.
pub struct Legs<'a, R: Ring> {
    pub connection: &'a Connection<'a, R>,
    /// The module of the coset.
    pub target: &'a Module<'a, R>,
    /// Only asked whether to go on.
    pub meter: Meter<'a>,
}

impl<R: Ring> Legs<'_, R> {
    /// The length of a vector.
    pub fn size(&self) -> usize {
        self.connection.module().basis().len()
    }

    /// Moves the vectors at each of some places by `steps` times −A_i.
    pub fn walk(
        &self,
        direction: &Direction<R>,
        places: &[&Monomial],
        mut vectors: Vec<Matrix<R::Element>>,
        steps: i64,
    ) -> Result<Vec<Matrix<R::Element>>, Error> {
        let (ring, base, size) = (self.target.ring(), self.target.ring().base(), self.size());
        let count = vectors.iter().map(Matrix::rows).sum::<usize>().div_ceil(places.len());
        let leap = walk_cost(ring.prime(), ring.digits(), ring.field().degree(), size, count, steps as u64).1;
        let mut lines = vec![direction.empty_line(); places.len().min(LINES_AT_ONCE)];
        let stride = if leap { steps } else { STRIDE };
        for (places, vectors) in places.chunks(LINES_AT_ONCE).zip(vectors.chunks_mut(LINES_AT_ONCE)) {
            for done in (0..steps).step_by(stride as usize) {
                let start = |place: &&Monomial| {
                    let w = place.iter().zip(direction.column).zip(self.target.twist());
                    w.map(|((w, a), twist)| base.add(&base.integer(w - (done + 1) * a), twist)).collect()
                };
                direction.restrict(&Vec::from_iter(places.iter().map(start)), &mut lines);
                for (vectors, line) in vectors.iter_mut().zip(&lines) {
                    self.meter.advance(0.0)?;
                    let stride = stride.min(steps - done) as u64;
                    *vectors = if leap {
                        let product = giant::product(ring, &Line::new(ring, line.clone()), stride);
                        ring.mul_matrices(vectors, &Matrix::from_fn(size, size, |i, j| product[i * size + j].clone()))
                    } else {
                        // Each further step raises the degree by one; see `Connection`.
                        ring.apply_differences(vectors, line, 1, stride)
                    };
                }
            }
        }
        Ok(vectors)
    }
}

/// The nanoseconds for `steps` steps of `vectors` vectors of length `size` in Z_q/p^digits, and whether
/// baby steps and giant steps are the cheaper way.
pub fn walk_cost(p: u64, digits: u64, extension_degree: usize, size: usize, vectors: usize, steps: u64) -> (f64, bool) {
    let costs = padic::Costs::of(p, digits, extension_degree);
    let (size, entries) = (size as f64, (size * size) as f64);
    let linear =
        costs.recurrence(size, vectors as f64, steps.min(STRIDE as u64)) * (steps as f64 / STRIDE as f64).max(1.0);
    let possible = giant::schedule(|steps| steps + 8, steps, p).is_some();
    let entry = costs.entry_of_product(size);
    let giant =
        entries * ((steps as f64).sqrt() * (costs.extrapolation + 3.0 * entry) + 600.0 * (entry + costs.reduction));
    if possible && giant < linear { (giant, true) } else { (linear, false) }
}

/// The matrices along a line, in Newton's form: M(k) = Σ_j binom(k, j) Δ^j M(0).
struct Line<E> {
    differences: Vec<Matrix<E>>,
}

impl<E: Clone> Line<E> {
    /// From the Δ^j M(0), which it divides by j!. Giant steps are taken only for p far above the degree.
    fn new(ring: &impl Ring<Element = E>, mut differences: Vec<Matrix<E>>) -> Self {
        let (base, mut factorial) = (ring.base(), ring.base().one());
        for (order, difference) in differences.iter_mut().enumerate().skip(2) {
            factorial = base.mul(&factorial, &base.word(order as u64));
            let scale = base.inverse(&factorial).expect("p is above the degree");
            *difference = difference.map(|x| ring.scale(x, &scale));
        }
        Self { differences }
    }
}

impl<R: Ring> Recurrence<R> for Line<R::Element> {
    fn width(&self) -> usize {
        self.differences[0].entries().len()
    }

    fn degree(&self, steps: u64) -> u64 {
        steps + self.differences.len() as u64 - 2
    }

    fn step(&self, ring: &R, k: u64, step: &mut [R::Element]) {
        let base = ring.base();
        let mut falling = vec![base.one()];
        for j in 1..self.differences.len() {
            falling.push(base.mul(&falling[j - 1], &base.integer(k as i64 + 1 - j as i64)));
        }
        for (entry, x) in step.iter_mut().enumerate() {
            let mut sum = R::Sum::default();
            self.differences.iter().zip(&falling).for_each(|(m, c)| ring.add_scaled(&mut sum, &m.entries()[entry], c));
            *x = ring.settle(sum);
        }
    }

    fn compose(&self, ring: &R, first: &[R::Element], second: &[R::Element], product: &mut [R::Element]) {
        ring.mul_squares(self.differences[0].rows(), first, second, product);
    }
}
