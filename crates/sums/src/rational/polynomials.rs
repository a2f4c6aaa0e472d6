//! Polynomials over F_q, ascending and without trailing zeros, and their residues modulo an irreducible one.

use num_bigint::BigUint;
use padic::{Field, FieldElement};

pub type Polynomial = Vec<FieldElement>;

/// What [`Field`] does not have already. Every modulus is irreducible.
pub trait Polynomials {
    fn difference(&self, f: &[FieldElement], g: &[FieldElement]) -> Polynomial;
    /// f/g without its remainder.
    fn quotient(&self, f: &[FieldElement], g: &[FieldElement]) -> Polynomial;
    fn remainder(&self, f: &[FieldElement], g: &[FieldElement]) -> Polynomial;
    /// f^k, modulo h if that is given.
    fn power(&self, f: &[FieldElement], k: impl Into<BigUint>, h: Option<&[FieldElement]>) -> Polynomial;
    /// f/g modulo h, which is prime to g. This h may be reducible.
    fn fraction_modulo(&self, f: &[FieldElement], g: &[FieldElement], h: &[FieldElement]) -> Polynomial;
    /// The sum of f over the roots of h.
    fn trace_modulo(&self, f: &[FieldElement], h: &[FieldElement]) -> FieldElement;
    /// The product of f over the roots of h.
    fn norm_modulo(&self, f: &[FieldElement], h: &[FieldElement]) -> FieldElement;
}

/// c x^k.
pub fn monomial(field: &Field, c: FieldElement, k: usize) -> Polynomial {
    [vec![field.zero(); k], vec![c]].concat()
}

/// The coefficient of x^k.
pub fn coefficient(field: &Field, f: &[FieldElement], k: usize) -> FieldElement {
    f.get(k).cloned().unwrap_or_else(|| field.zero())
}

impl Polynomials for Field {
    fn difference(&self, f: &[FieldElement], g: &[FieldElement]) -> Polynomial {
        let of_degree = |k| self.sub(&coefficient(self, f, k), &coefficient(self, g, k));
        let mut difference = Vec::from_iter((0..f.len().max(g.len())).map(of_degree));
        while difference.pop_if(|c| c.is_zero()).is_some() {}
        difference
    }

    fn quotient(&self, f: &[FieldElement], g: &[FieldElement]) -> Polynomial {
        self.div_rem(f, g).expect("the divisor is not zero").0
    }

    fn remainder(&self, f: &[FieldElement], g: &[FieldElement]) -> Polynomial {
        self.div_rem(f, g).expect("the divisor is not zero").1
    }

    fn power(&self, f: &[FieldElement], k: impl Into<BigUint>, h: Option<&[FieldElement]>) -> Polynomial {
        let k = k.into();
        (0..k.bits()).rev().fold(vec![self.one()], |power, bit| {
            let square = self.mul_polynomials(&power, &power);
            let next = if k.bit(bit) { self.mul_polynomials(&square, f) } else { square };
            h.map(|h| self.remainder(&next, h)).unwrap_or(next)
        })
    }

    /// Euclid's algorithm on pairs (r, s) with r f = s g modulo h.
    fn fraction_modulo(&self, f: &[FieldElement], g: &[FieldElement], h: &[FieldElement]) -> Polynomial {
        let (mut earlier, mut last) = ((h.to_vec(), Vec::new()), (self.remainder(g, h), self.remainder(f, h)));
        while let Some((quotient, remainder)) = self.div_rem(&earlier.0, &last.0) {
            let next = (remainder, self.difference(&earlier.1, &self.mul_polynomials(&quotient, &last.1)));
            earlier = std::mem::replace(&mut last, next);
        }
        self.remainder(&self.quotient(&earlier.1, &earlier.0), h)
    }

    /// It is the sum of the residues of f dh/h.
    fn trace_modulo(&self, f: &[FieldElement], h: &[FieldElement]) -> FieldElement {
        let numerator = self.mul_polynomials(f, &self.derivative(&self.monic(h)));
        coefficient(self, &self.remainder(&numerator, h), h.len() - 2)
    }

    /// It is a resultant, and so changes by a sign and a leading coefficient when the two change places.
    fn norm_modulo(&self, f: &[FieldElement], h: &[FieldElement]) -> FieldElement {
        let (mut f, mut h, mut norm) = (f.to_vec(), self.monic(h), self.one());
        while h.len() > 1 {
            f = self.remainder(&f, &h);
            let Some(leading) = f.last() else { return self.zero() };
            let signed = if f.len() % 2 == 0 { self.neg(leading) } else { leading.clone() };
            norm = self.mul(&norm, &self.pow(&signed, &(h.len() - 1).into()));
            (f, h) = (h, self.monic(&f));
        }
        norm
    }
}
