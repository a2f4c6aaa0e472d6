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
            let modulus: Vec<_> = self.modulus().iter().map(|&c| field.element(&[c])).collect();
            field.roots(&modulus).swap_remove(0).0
        };
        let powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, &image)));
        let images = powers.take(self.degree()).flat_map(|power| padded(&power, field.degree())).collect();
        Ok(Extension { base: self.clone(), field, images })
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
