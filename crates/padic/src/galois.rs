//! The Frobenius automorphism σ of Z_q, Teichmüller lifts, and norms of σ^-1-linear maps.

use num_bigint::BigUint;

use crate::local::LocalRing;
use crate::ring::doublings;
use crate::{Arithmetic, FieldElement, Matrix, Ring, Scalars};

/// The root of x^q = x that reduces to the given element.
pub fn teichmuller<R: Ring>(ring: &R, residue: &FieldElement) -> R::Element {
    let (field, base) = (ring.field(), ring.base());
    if field.degree() > 1 && residue.coordinates().len() == 1 {
        return ring.embed(teichmuller(base, &base.field().element(residue.coordinates())));
    }
    let mut x = ring.lift(residue);
    if ring.is_zero(&x) || x == ring.one() {
        return x;
    }
    // Newton's iteration, with q − 1 for the derivative of x^q − x: k digits become 2k + log_p q − 1 or more.
    let q = field.order();
    let reciprocal = base.inverse(&base.big_integer(&(q.clone() - 1u8).into())).expect("q − 1 is prime to p");
    let mut known = 1;
    while known < ring.digits() {
        x = ring.sub(&x, &ring.scale(&ring.sub(&ring.pow(&x, &q), &x), &reciprocal));
        known = 2 * known + field.degree() as u64 - 1;
    }
    x
}

/// The same for an element whose order divides m, which is prime to p. That is quicker if m is small beside q.
#[doc(hidden)]
pub fn root_of_unity<R: Ring>(ring: &R, residue: &FieldElement, m: u64) -> R::Element {
    let (base, mut x) = (ring.base(), ring.lift(residue));
    if x == ring.one() {
        return x;
    }
    let reciprocal = base.inverse(&base.word(m)).expect("m is prime to p");
    for _ in 0..doublings(ring.digits()) {
        x = ring.sub(&x, &ring.scale(&ring.sub(&ring.pow(&x, &(BigUint::from(m) + 1u8)), &x), &reciprocal));
    }
    x
}

/// A power of σ, stored as its values on the power basis. Applying it costs as much as one product.
#[derive(Clone)]
pub struct Automorphism<R: Ring> {
    images: Vec<R::Element>,
}

impl<R: Ring> Automorphism<R> {
    /// σ^-1. It sends the generator t to the root of the modulus that reduces to t^(q/p).
    pub fn inverse_frobenius(ring: &R) -> Self {
        let (field, base) = (ring.field(), ring.base());
        let degree = field.degree();
        if degree == 1 {
            return Self { images: vec![ring.one()] };
        }
        let exponent: BigUint = field.order() / field.characteristic();
        let mut root = ring.lift(&field.pow(&field.generator(), &exponent.into()));
        for _ in 0..doublings(ring.digits()) {
            let (mut value, mut derivative) = (R::Sum::default(), R::Sum::default());
            ring.add_scaled(&mut value, &ring.one(), &base.word(field.modulus()[0]));
            // The modulus of a large field has few terms, so only their powers are made.
            let (mut power, mut exponent) = (ring.one(), 0);
            for (i, &c) in field.modulus().iter().enumerate().skip(1).filter(|(_, c)| **c != 0) {
                let below = ring.mul(&power, &ring.pow(&root, &(i - 1 - exponent).into()));
                (power, exponent) = (ring.mul(&below, &root), i);
                ring.add_scaled(&mut value, &power, &base.word(c));
                ring.add_scaled(&mut derivative, &below, &base.mul(&base.word(c), &base.word(i as u64)));
            }
            let reciprocal = ring.inverse(&ring.settle(derivative)).expect("the modulus is separable");
            root = ring.sub(&root, &ring.mul(&ring.settle(value), &reciprocal));
        }
        Self { images: ring.powers(&root, degree) }
    }

    /// The image of x.
    pub fn apply(&self, ring: &R, x: &R::Element) -> R::Element {
        ring.linear_combination(&self.images, ring.coordinates(x))
    }

    /// The image of each entry.
    pub fn apply_to_matrix(&self, ring: &R, matrix: &Matrix<R::Element>) -> Matrix<R::Element> {
        matrix.map(|x| self.apply(ring, x))
    }

    /// The composite with another power of σ.
    pub fn compose(&self, ring: &R, other: &Self) -> Self {
        match other.images.get(1) {
            Some(root) => Self { images: ring.powers(&self.apply(ring, root), self.images.len()) },
            None => self.clone(),
        }
    }

    /// This automorphism composed with itself, `count` ≥ 1 times in all.
    pub fn iterate(&self, ring: &R, count: usize) -> Self {
        (0..count.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.compose(ring, &power);
            if count >> bit & 1 == 1 { square.compose(ring, self) } else { square }
        })
    }

    /// M^(τ^(count−1)) ⋯ M^τ M, where τ is this automorphism and `count` ≥ 1: the matrix of an iterate
    /// of the τ-linear map with images for rows of M. Doubling finds it in O(log count) products.
    pub fn norm(&self, ring: &R, matrix: &Matrix<R::Element>, count: usize) -> Matrix<R::Element> {
        self.norm_over(ring, matrix, count)
    }

    /// The matrix of the τ-linear map `second` after a map `first`. Rows are images, so it is first^τ · second.
    #[doc(hidden)]
    pub fn then<L: LocalRing<Subring = R>>(
        &self,
        local: &L,
        first: &Matrix<L::Element>,
        second: &Matrix<L::Element>,
    ) -> Matrix<L::Element> {
        local.mul_matrices(&first.map(|x| local.conjugate(self, x)), second)
    }

    /// [`norm`](Self::norm), over an extension that may be ramified.
    #[doc(hidden)]
    pub fn norm_over<L: LocalRing<Subring = R>>(
        &self,
        local: &L,
        matrix: &Matrix<L::Element>,
        count: usize,
    ) -> Matrix<L::Element> {
        let (ring, mut norm, mut power) = (local.subring(), matrix.clone(), self.clone());
        for bit in (0..count.ilog2()).rev() {
            let odd = count >> bit & 1 == 1;
            norm = power.then(local, &norm, &norm);
            if odd {
                norm = self.then(local, &norm, matrix);
            }
            if bit > 0 {
                power = power.compose(ring, &power);
                if odd {
                    power = power.compose(ring, self);
                }
            }
        }
        norm
    }
}
