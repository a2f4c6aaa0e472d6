//! Sums of a rational function in one variable.
//!
//! The summand is a [`Character`] of the function field. Its L-function on the projective line is a pure polynomial of
//! weight 1, whose degree is known from the ramification. Each closed point that the sum omits, and where the character
//! is not ramified, adds a factor of weight 0.
//!
//! The pure polynomial is that of Frobenius on the cohomology of a [`connection`] of rank one. The [`images`] of a basis
//! come from power series, [`reduction`] lowers their poles, and the driver's `lattice` makes the matrices integral.

mod character;
mod connection;
mod digits;
mod images;
mod plan;
mod polynomials;
mod reduction;
mod source;
mod traces;

use num_bigint::BigInt;
use num_rational::Rational64;
use padic::{Field, FieldElement};

use crate::{Characters, Cyclotomic, Element, Error, Result};
use character::{Character, Value};
pub use plan::RationalPlan;
use polynomials::{Polynomial, monomial};

/// The sum of a fraction in one variable, over the points where its denominator is not zero.
pub struct RationalSum {
    /// `None` for χ(0).
    character: Option<Character>,
    characters: Characters,
    ring: Cyclotomic,
    /// The polynomials of the closed points of the affine line that the sum omits.
    omitted: Vec<Polynomial>,
}

/// A factor 1 − c T^d of an L-function, where c is a root of unity, or q times one.
pub struct Binomial {
    /// Ascending.
    pub polynomial: Vec<Element>,
    /// 0 in the numerator, and 2 in the denominator.
    pub weight: usize,
}

impl RationalSum {
    /// The greatest degree of a numerator or a denominator, which are factored.
    pub const MAX_DEGREE: usize = 2_000;

    /// The two sides are ascending, without trailing zeros, and may have common factors. The domain is the affine line
    /// or the torus.
    pub fn new(
        field: &Field,
        fraction: [Vec<FieldElement>; 2],
        characters: &Characters,
        on_torus: bool,
    ) -> Result<Self> {
        let (m, is_additive, [top, bottom]) = (characters.order(), characters.of_value().is_none(), &fraction);
        let (&[k, twist], false, Some(_)) = (characters.numerators(), bottom.is_empty(), field.root_of_unity(m)) else {
            return Err(Error::Unsupported(
                "a fraction needs a denominator, one variable and characters of F_q".into(),
            ));
        };
        let ring = Cyclotomic::new(u128::from(m) * u128::from(if is_additive { field.characteristic() } else { 1 }))?;
        let (one, x) = (vec![field.one()], monomial(field, field.one(), 1));
        let character = match is_additive {
            true => Some(Character::new(field, m as i64, fraction.clone(), &[(x.clone(), twist)])),
            false if top.is_empty() => None,
            false => {
                let powers = [(top.clone(), k), (bottom.clone(), -k), (x.clone(), twist)];
                Some(Character::new(field, m as i64, [Vec::new(), one], &powers))
            }
        };
        let vanishing = [Some(bottom), (!is_additive).then_some(top), (on_torus || twist != 0).then_some(&x)];
        let factors = vanishing.into_iter().flatten().flat_map(|f| character::factor(field, f));
        let mut omitted = Vec::from_iter(factors.map(|(h, _)| h));
        omitted.sort_unstable();
        omitted.dedup();
        Ok(Self { character, characters: characters.clone(), ring, omitted })
    }

    /// The ring of the coefficients. Its order is that of the characters, times p for an exponential sum.
    pub fn ring(&self) -> &Cyclotomic {
        &self.ring
    }

    /// The degree of the pure polynomial, which stands in the numerator of L(T).
    pub fn degree(&self) -> usize {
        self.character.as_ref().and_then(Character::rank).unwrap_or(0)
    }

    /// A bound on the degree of all factors together.
    pub fn most_roots(&self) -> usize {
        self.degree() + 1 + self.omitted.iter().map(|h| h.len() - 1).sum::<usize>()
    }

    /// The character, if it has a pure polynomial.
    fn with_pure_part(&self) -> Result<&Character> {
        let character = self.character.as_ref().filter(|_| self.degree() > 0);
        character.ok_or_else(|| Error::Unsupported("the sum has no part of weight 1".into()))
    }

    /// The exponent of z in a value.
    fn exponent(&self, (j, t): Value) -> usize {
        let (m, order) = (self.characters.order() as usize, self.ring.order());
        (j * (order / m) + t * m) % order
    }

    /// The other factors of L(T). That of a character which is ramified nowhere is 1/((1 − u T)(1 − q u T)) on the
    /// projective line, and the point ∞ takes away the first of these.
    pub fn binomials(&self) -> Vec<Binomial> {
        let Some(character) = &self.character else { return Vec::new() };
        let binomial = |value: Value, degree: usize, weight: usize| {
            let mut polynomial = vec![self.ring.integer(BigInt::ZERO); degree + 1];
            let size = BigInt::from(character.field.order()).pow(weight as u32 / 2);
            polynomial[0] = self.ring.integer(1.into());
            polynomial[degree] = self.ring.substitute(&[-size], 1, self.exponent(value));
            Binomial { polynomial, weight }
        };
        let unramified = self.omitted.iter().filter(|&h| character.places.iter().all(|place| place.polynomial != *h));
        let at_infinity = (!character.is_ramified_at_infinity())
            .then(|| binomial(character.value_at_infinity(), 1, if character.rank().is_some() { 0 } else { 2 }));
        unramified.map(|h| binomial(character.value_at(h), h.len() - 1, 0)).chain(at_infinity).collect()
    }

    /// The Hodge slopes of the pure polynomial, where they are known to bound its Newton slopes.
    pub fn hodge_slopes(&self) -> Option<Vec<Rational64>> {
        let character = self.with_pure_part().ok()?;
        plan::has_hodge_polygon(character).then(|| plan::mean_slopes(character, 1))
    }
}
