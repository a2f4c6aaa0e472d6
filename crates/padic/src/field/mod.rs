//! The finite field F_q = F_p[a]/(modulus).

mod arithmetic;
mod conway;
mod element;
mod extension;
mod factor_degrees;
mod polynomial;
mod units;

use std::fmt;
use std::sync::{Arc, OnceLock};

use flint_safe::finite_field::{self, FiniteField};
use flint_safe::primes;
use num_bigint::BigUint;

use crate::Error;
pub use element::FieldElement;
pub use extension::Extension;

/// A finite field with a chosen power basis. Clones share one context.
///
/// Its methods expect elements that it made, or that an equal field made.
#[derive(Clone)]
pub struct Field(Arc<Inner>);

struct Inner {
    p: u64,
    modulus: Vec<u64>,
    is_conway: bool,
    /// Made on first use: the arithmetic of a prime field does without it.
    flint: OnceLock<FiniteField>,
}

impl Field {
    /// Every characteristic is below this.
    pub const CHARACTERISTIC_BOUND: u64 = 1 << 62;
    /// The greatest degree over F_p.
    pub const MAX_DEGREE: usize = 1024;

    /// F_(p^degree), defined by the Conway polynomial if it is known. In degree 1 that is x - g, with g the least
    /// primitive root. Otherwise the modulus is a fixed irreducible polynomial with the fewest terms.
    pub fn new(p: u64, degree: usize) -> Result<Self, Error> {
        check_characteristic(p)?;
        check_degree(degree)?;
        let conway = finite_field::conway_polynomial(p, degree);
        let is_conway = conway.is_some();
        let modulus =
            conway.or_else(|| finite_field::sparse_irreducible(p, degree as u16)).ok_or(Error::NotPrime(p))?;
        Ok(Self(Arc::new(Inner { p, modulus, is_conway, flint: OnceLock::new() })))
    }

    /// The field defined by these ascending coefficients, which are reduced modulo p and made monic.
    pub fn with_modulus(p: u64, modulus: &[u64]) -> Result<Self, Error> {
        let prime_field = Self::new(p, 1)?;
        let monic = prime_field.monic(&modulus.iter().map(|&c| prime_field.element(&[c])).collect::<Vec<_>>());
        let degree = monic.len().saturating_sub(1);
        check_degree(degree)?;
        let modulus: Vec<u64> = monic.iter().map(|c| c.coordinate(0)).collect();
        let flint = FiniteField::new(p, &modulus).ok_or_else(|| {
            let factor_degree = prime_field.factor_degrees(&monic).first().map_or(degree, |factor| factor.0);
            Error::ReducibleModulus { p, factor_degree }
        })?;
        let is_conway = finite_field::conway_polynomial(p, degree).as_ref() == Some(&modulus);
        Ok(Self(Arc::new(Inner { p, modulus, is_conway, flint: flint.into() })))
    }

    /// F_p.
    #[doc(hidden)]
    pub fn prime_field(&self) -> Self {
        match self.degree() {
            1 => self.clone(),
            _ => Self::with_modulus(self.characteristic(), &[0, 1]).expect("the characteristic of a field is prime"),
        }
    }

    /// The prime p.
    #[inline]
    pub fn characteristic(&self) -> u64 {
        self.0.p
    }

    /// The degree over F_p.
    #[inline]
    pub fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    /// The number q of elements.
    pub fn order(&self) -> BigUint {
        BigUint::from(self.0.p).pow(self.degree() as u32)
    }

    /// The minimal polynomial of the generator, monic and ascending.
    pub fn modulus(&self) -> &[u64] {
        &self.0.modulus
    }

    /// Whether the modulus is known to be the Conway polynomial. If so, the generator is primitive.
    pub fn is_conway(&self) -> bool {
        self.0.is_conway
    }

    fn flint(&self) -> &FiniteField {
        let Inner { p, modulus, flint, .. } = &*self.0;
        flint.get_or_init(|| FiniteField::new(*p, modulus).expect("a default modulus is irreducible"))
    }
}

fn check_characteristic(p: u64) -> Result<(), Error> {
    if !primes::is_prime(p) {
        return Err(Error::NotPrime(p));
    }
    if p >= Field::CHARACTERISTIC_BOUND {
        return Err(Error::CharacteristicTooLarge(p));
    }
    Ok(())
}

fn check_degree(degree: usize) -> Result<(), Error> {
    match degree {
        0 => Err(Error::ZeroDegree),
        1..=Field::MAX_DEGREE => Ok(()),
        _ => Err(Error::DegreeTooLarge { degree, limit: Field::MAX_DEGREE }),
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.0.p == other.0.p && self.0.modulus == other.0.modulus
    }
}

impl Eq for Field {}

impl fmt::Debug for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "F_{}[a]/({})", self.0.p, self.format_modulus("a"))
    }
}
