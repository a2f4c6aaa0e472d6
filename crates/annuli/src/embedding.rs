//! Z_q in the ring of an end, and the trace back to it.

use num_bigint::BigInt;
use padic::polynomials::{derivative, evaluate, simple_root};
use padic::{Arithmetic, Field, FieldElement, Ring, Scalars};

use crate::{Error, Result};

pub struct Embedding<E> {
    /// The images of the power basis.
    basis: Vec<E>,
    /// Its dual basis for the trace, times the derivative of the larger modulus. By Euler's formula, the last coordinate
    /// of a product with that derivative is a trace to Z_p.
    dual: Vec<E>,
}

impl<E: Clone> Embedding<E> {
    /// The one that takes the generator of a field to this residue.
    pub fn new<R: Ring<Element = E>>(ring: &R, field: &Field, generator: &FieldElement) -> Result<Self> {
        let (base, fault) = (ring.base(), || Error::SelfCheck("a modulus is not separable".into()));
        let modulus = Vec::from_iter(field.modulus().iter().map(|&c| ring.embed(base.word(c))));
        let root = simple_root(ring, &modulus, ring.lift(generator)).ok_or_else(fault)?;
        let slope =
            ring.field().modulus().iter().zip(0..).skip(1).map(|(&c, k)| base.mul(&base.word(c), &base.word(k)));
        let below = ring.inverse(&evaluate(ring, &derivative(ring, &modulus), &root)).ok_or_else(fault)?;
        let factor = ring.mul(&ring.element(slope), &below);
        // These are the coefficients of the modulus over X − root, from the top.
        let quotient = modulus[1..].iter().rev().scan(ring.zero(), |value, c| {
            *value = ring.add(&ring.mul(value, &root), c);
            Some(ring.mul(value, &factor))
        });
        let dual = Vec::from_iter(quotient).into_iter().rev().collect();
        Ok(Self { basis: ring.powers(&root, field.degree()), dual })
    }

    /// The lift with the coordinates of x.
    pub fn lift<R: Ring<Element = E>>(&self, ring: &R, x: &FieldElement) -> E {
        let mut sum = R::Sum::default();
        self.basis
            .iter()
            .zip(x.coordinates())
            .for_each(|(power, &c)| ring.add_scaled(&mut sum, power, &ring.base().word(c)));
        ring.settle(sum)
    }

    /// The coordinates of the trace to Z_q.
    pub fn trace<R: Ring<Element = E>>(&self, ring: &R, x: &E) -> Vec<BigInt> {
        let last = |y: E| ring.coordinates(&y).get(ring.field().degree() - 1).map(|c| ring.base().representative(c));
        self.dual.iter().map(|dual| last(ring.mul(x, dual)).unwrap_or_default()).collect()
    }
}
