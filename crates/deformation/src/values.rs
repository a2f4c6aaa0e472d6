//! The values of a polynomial at all Teichmüller points of a field, by Bluestein's transform.

use padic::{FieldElement, Ring};

/// The powers of a primitive root of unity ω of order q − 1 in Z_q.
///
/// With C(k) = k (k − 1)/2, the product i j is C(i + j) − C(i) − C(j). So the sums Σ_j c_j ω^(i j) are one convolution.
pub struct Teichmullers<E> {
    order: usize,
    /// ω^C(k), for k below 2 (q − 1).
    chirp: Vec<E>,
    /// ω^−C(k), for k below q − 1.
    inverse: Vec<E>,
}

impl<E: Clone> Teichmullers<E> {
    /// For the lift of a generator of F_q^×, which has this order.
    pub fn new<R: Ring<Element = E>>(ring: &R, generator: &FieldElement, order: usize) -> Self {
        let powers = ring.powers(&padic::teichmuller(ring, generator), order);
        let exponents = (0..2 * order).scan(0, |sum, k| Some(std::mem::replace(sum, (*sum + k) % order)));
        let chirp = exponents.clone().map(|e| powers[e].clone()).collect();
        Self { order, chirp, inverse: exponents.take(order).map(|e| powers[(order - e) % order].clone()).collect() }
    }

    /// f(1), f(ω), …, f(ω^(q−2)), and then f(0).
    pub fn values<R: Ring<Element = E>>(&self, ring: &R, f: &[E]) -> Vec<E> {
        let length = f.len().clamp(1, self.order);
        let folded = |j: usize| f.iter().skip(j).step_by(self.order).fold(ring.zero(), |sum, c| ring.add(&sum, c));
        let weighted = Vec::from_iter((0..length).rev().map(|j| ring.mul(&folded(j), &self.inverse[j])));
        let sums = ring.middle_convolution(&weighted, &self.chirp[..self.order + length - 1]);
        let values = sums.iter().zip(&self.inverse).map(|(sum, weight)| ring.mul(sum, weight));
        values.chain([f.first().cloned().unwrap_or_else(|| ring.zero())]).collect()
    }
}
