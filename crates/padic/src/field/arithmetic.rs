//! The field operations, Frobenius, trace and norm.

use flint_safe::word;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::{Field, FieldElement};

impl Field {
    /// x + y.
    pub fn add(&self, x: &FieldElement, y: &FieldElement) -> FieldElement {
        self.coordinatewise(x, y, |a, b| a + b)
    }

    /// x - y.
    pub fn sub(&self, x: &FieldElement, y: &FieldElement) -> FieldElement {
        self.coordinatewise(x, y, |a, b| a + self.characteristic() - b)
    }

    /// -x.
    pub fn neg(&self, x: &FieldElement) -> FieldElement {
        self.sub(&self.zero(), x)
    }

    /// x · y.
    pub fn mul(&self, x: &FieldElement, y: &FieldElement) -> FieldElement {
        match (x.coordinates(), y.coordinates()) {
            ([], _) | (_, []) => self.zero(),
            (&[scalar], vector) | (vector, &[scalar]) => {
                let p = u128::from(self.characteristic());
                FieldElement::from_reduced(vector.iter().map(|&c| (u128::from(c) * u128::from(scalar) % p) as u64))
            }
            (x, y) => FieldElement::from_reduced(self.flint().mul(x, y)),
        }
    }

    /// 1/x, or `None` for 0.
    pub fn inverse(&self, x: &FieldElement) -> Option<FieldElement> {
        match *x.coordinates() {
            [] => None,
            [c] => word::inverse(c, self.characteristic()).map(|c| FieldElement::from_reduced([c])),
            _ => self.flint().inverse(x.coordinates()).map(FieldElement::from_reduced),
        }
    }

    /// x^exponent. Here 0^0 = 1, and every other power of 0, a negative one too, is 0.
    pub fn pow(&self, x: &FieldElement, exponent: &BigInt) -> FieldElement {
        let p = self.characteristic();
        match *x.coordinates() {
            [] if exponent.is_zero() => self.one(),
            [] => self.zero(),
            [c] => {
                let exponent = exponent.mod_floor(&(p - 1).into()).iter_u64_digits().next().unwrap_or(0);
                FieldElement::from_reduced([word::pow(c, exponent, p)])
            }
            // The residue of a small negative exponent has all the bits of q.
            _ if *exponent < BigInt::ZERO => self.inverse(x).map_or_else(|| self.zero(), |y| self.pow(&y, &-exponent)),
            _ => {
                let exponent = exponent.mod_floor(&(self.order() - 1u32).into());
                FieldElement::from_reduced(self.flint().pow(x.coordinates(), exponent.magnitude()))
            }
        }
    }

    /// σ^k(x) = x^(p^k), for k of either sign.
    pub fn frobenius(&self, x: &FieldElement, k: i64) -> FieldElement {
        let k = k.rem_euclid(self.degree() as i64) as u32;
        self.pow(x, &BigUint::from(self.characteristic()).pow(k).into())
    }

    /// The one y with y^p = x.
    pub fn pth_root(&self, x: &FieldElement) -> FieldElement {
        self.frobenius(x, -1)
    }

    /// The trace to F_p.
    pub fn trace(&self, x: &FieldElement) -> u64 {
        if self.degree() == 1 { x.coordinate(0) } else { self.flint().trace(x.coordinates()) }
    }

    /// The norm to F_p.
    pub fn norm(&self, x: &FieldElement) -> u64 {
        if self.degree() == 1 { x.coordinate(0) } else { self.flint().norm(x.coordinates()) }
    }

    /// Applies an operation whose values lie in [0, 2p) to each pair of coordinates.
    fn coordinatewise(&self, x: &FieldElement, y: &FieldElement, operation: impl Fn(u64, u64) -> u64) -> FieldElement {
        let p = self.characteristic();
        let length = x.coordinates().len().max(y.coordinates().len());
        let values = (0..length).map(|i| operation(x.coordinate(i), y.coordinate(i)));
        FieldElement::from_reduced(values.map(|c| if c >= p { c - p } else { c }))
    }
}
