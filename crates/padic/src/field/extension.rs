//! F_(q^r) together with an embedding of F_q.

use flint_safe::word;
use num_bigint::BigInt;

use super::{Field, FieldElement};
use crate::Error;

/// An extension of a field, with a fixed embedding of that base.
#[derive(Clone, Debug)]
pub struct Extension {
    base: Field,
    field: Field,
    /// The images of the base's power basis, one row of `field.degree()` coordinates each.
    images: Vec<u64>,
}

impl Field {
    /// The extension of degree r, which is this field itself for r = 1 and has the default modulus otherwise.
    ///
    /// Between Conway polynomials the embedding is the standard one, a ↦ b^((q^r - 1)/(q - 1)). Otherwise the generator
    /// goes to the least root of its minimal polynomial.
    pub fn extension(&self, r: usize) -> Result<Extension, Error> {
        let field =
            if r == 1 { self.clone() } else { Field::new(self.characteristic(), self.degree().saturating_mul(r))? };
        let image = if self.degree() == 1 || r == 1 {
            self.generator()
        } else if self.is_conway() && field.is_conway() {
            field.pow(&field.generator(), &norm_exponent(self, &field))
        } else {
            field.least_conjugate_of_generator(self)
        };
        let powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, &image)));
        let images = powers.take(self.degree()).flat_map(|power| padded(&power, field.degree())).collect();
        Ok(Extension { base: self.clone(), field, images })
    }

    /// The least root here of the modulus m of a subfield, by Berlekamp's trace algorithm.
    ///
    /// For any γ, the polynomial Σ_i γ^(p^i) X^(p^i) takes each root x to the trace of γ x, and so splits m. The powers of X
    /// modulo m are the conjugates of the subfield's generator.
    #[doc(hidden)]
    pub fn least_conjugate_of_generator(&self, subfield: &Field) -> FieldElement {
        let (p, a, n) = (self.characteristic(), subfield.degree(), self.degree());
        assert!(subfield.characteristic() == p && n.is_multiple_of(a), "it is a subfield");
        let conjugates = |field: &Field, x: FieldElement, count: usize| {
            Vec::from_iter(std::iter::successors(Some(x), |x| Some(field.frobenius(x, 1))).take(count))
        };
        let powers = conjugates(subfield, subfield.generator(), a);
        let by_coefficient =
            Vec::from_iter((0..a).flat_map(|k| (0..n).map(move |i| (k, i % a))).map(|(k, i)| powers[i].coordinate(k)));
        let mut factor = Vec::from_iter(subfield.modulus().iter().map(|&c| self.element(&[c])));
        let mut draws = self.random_elements(0);
        while factor.len() > 2
            && let Some((gamma, shift)) = draws.next().zip(draws.next())
        {
            let scalars = Vec::from_iter(conjugates(self, gamma, n).iter().flat_map(|x| padded(x, n)));
            let mut trace = word::mul_matrices(&by_coefficient, &scalars, [a, n, n], p);
            // A random constant parts the roots whose ratio is a square of F_p.
            trace[0] = (trace[0] + shift.coordinate(0)) % p;
            let divide = |f: &[FieldElement], g: &[FieldElement]| self.div_rem(f, g).expect("a factor is not 0");
            let trace = divide(&Vec::from_iter(trace.chunks(n).map(|c| self.element(c))), &factor).1;
            // This vanishes where the trace is a square other than 0.
            let mut test = (0..u64::BITS - (p / 2).leading_zeros()).rev().fold(vec![self.one()], |power, bit| {
                let square = divide(&self.mul_polynomials(&power, &power), &factor).1;
                if (p / 2) >> bit & 1 == 1 { divide(&self.mul_polynomials(&square, &trace), &factor).1 } else { square }
            });
            test.resize(test.len().max(1), self.zero());
            test[0] = self.sub(&test[0], &self.one());
            let part = self.gcd(&factor, &test);
            if (2..factor.len()).contains(&part.len()) {
                factor = std::cmp::min_by_key(divide(&factor, &part).0, part, Vec::len);
            }
        }
        conjugates(self, self.neg(&factor[0]), a).into_iter().min().expect("a field has a positive degree")
    }
}

impl Extension {
    /// The smaller field.
    pub fn base(&self) -> &Field {
        &self.base
    }

    /// The larger field.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The image in the larger field of an element of the base.
    pub fn embed(&self, x: &FieldElement) -> FieldElement {
        let (a, n) = (self.base.degree(), self.field.degree());
        FieldElement::from_reduced(word::mul_matrices(
            &padded(x, a),
            &self.images,
            [1, a, n],
            self.base.characteristic(),
        ))
    }

    /// The element of the base whose image is y, if there is one.
    pub fn restrict(&self, y: &FieldElement) -> Option<FieldElement> {
        let shape = [self.base.degree(), self.field.degree()];
        word::solve_left(&self.images, &padded(y, shape[1]), shape, self.base.characteristic())
            .map(FieldElement::from_reduced)
    }

    /// The norm from the larger field to the base.
    pub fn norm(&self, y: &FieldElement) -> FieldElement {
        self.restrict(&self.field.pow(y, &norm_exponent(&self.base, &self.field))).expect("a norm lies in the base")
    }
}

/// 1 + q + … + q^(r-1).
fn norm_exponent(base: &Field, field: &Field) -> BigInt {
    ((field.order() - 1u32) / (base.order() - 1u32)).into()
}

fn padded(x: &FieldElement, length: usize) -> Vec<u64> {
    (0..length).map(|i| x.coordinate(i)).collect()
}
