//! Making, listing, drawing and printing elements.

use num_bigint::BigInt;
use num_integer::Integer;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use smallvec::SmallVec;

use super::Field;

/// An element of a [`Field`]. The default is 0, and the order is lexicographic in the coordinates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldElement(SmallVec<[u64; 2]>);

impl FieldElement {
    /// The ascending coordinates in the power basis, in `[0, p)`, without trailing zeros.
    #[inline]
    pub fn coordinates(&self) -> &[u64] {
        &self.0
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.0[..] == [1]
    }

    /// The coefficient of a^i.
    #[inline]
    pub(super) fn coordinate(&self, i: usize) -> u64 {
        self.0.get(i).copied().unwrap_or(0)
    }

    /// The element with these coordinates, which are reduced but may end in zeros.
    #[inline]
    pub(super) fn from_reduced(coordinates: impl IntoIterator<Item = u64>) -> Self {
        let mut coordinates: SmallVec<_> = coordinates.into_iter().collect();
        while coordinates.last() == Some(&0) {
            coordinates.pop();
        }
        Self(coordinates)
    }
}

impl Field {
    /// 0.
    pub fn zero(&self) -> FieldElement {
        FieldElement::default()
    }

    /// 1.
    pub fn one(&self) -> FieldElement {
        FieldElement::from_reduced([1])
    }

    /// The root of the modulus whose powers are the basis.
    pub fn generator(&self) -> FieldElement {
        let p = self.characteristic();
        if self.degree() == 1 { self.element(&[p - self.modulus()[0]]) } else { self.element(&[0, 1]) }
    }

    /// The image of an integer.
    pub fn integer(&self, n: &BigInt) -> FieldElement {
        FieldElement::from_reduced(n.mod_floor(&self.characteristic().into()).iter_u64_digits())
    }

    /// The value at the generator of the polynomial with these ascending coefficients, of any size and number.
    pub fn element(&self, coordinates: &[u64]) -> FieldElement {
        if coordinates.len() > self.degree() {
            return FieldElement::from_reduced(self.flint().reduce(coordinates));
        }
        FieldElement::from_reduced(coordinates.iter().map(|c| c % self.characteristic()))
    }

    /// Every element, in the order of the integers whose digits in base p are the coordinates.
    pub fn elements(&self) -> impl Iterator<Item = FieldElement> + use<> {
        self.elements_from(self.zero())
    }

    pub(super) fn elements_from(&self, first: FieldElement) -> impl Iterator<Item = FieldElement> + use<> {
        let (p, degree) = (self.characteristic(), self.degree());
        std::iter::successors(Some(first), move |x| {
            let carry = (0..degree).find(|&i| x.coordinate(i) != p - 1)?;
            let higher = x.coordinates().iter().copied().skip(carry + 1);
            Some(FieldElement::from_reduced(
                std::iter::repeat_n(0, carry).chain([x.coordinate(carry) + 1]).chain(higher),
            ))
        })
    }

    /// An endless stream of uniform elements, the same for the same seed.
    pub fn random_elements(&self, seed: u64) -> impl Iterator<Item = FieldElement> + use<> {
        let (p, degree) = (self.characteristic(), self.degree());
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        std::iter::repeat_with(move || FieldElement::from_reduced((0..degree).map(|_| rng.random_range(0..p))))
    }

    /// The element as a polynomial in the named generator, such as `3*a^2 + a + 1`.
    pub fn format(&self, x: &FieldElement, generator: &str) -> String {
        format_polynomial(x.coordinates(), generator)
    }

    /// The modulus as a polynomial in the named generator.
    pub fn format_modulus(&self, generator: &str) -> String {
        format_polynomial(self.modulus(), generator)
    }
}

fn format_polynomial(coefficients: &[u64], name: &str) -> String {
    let term = |(i, &c): (usize, &u64)| match (c, i) {
        (0, _) => None,
        (_, 0) => Some(c.to_string()),
        (1, 1) => Some(name.to_string()),
        (1, _) => Some(format!("{name}^{i}")),
        (_, 1) => Some(format!("{c}*{name}")),
        _ => Some(format!("{c}*{name}^{i}")),
    };
    let terms: Vec<String> = coefficients.iter().enumerate().rev().filter_map(term).collect();
    if terms.is_empty() { "0".to_string() } else { terms.join(" + ") }
}
