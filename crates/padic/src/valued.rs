//! Nonzero p-adic numbers as a unit times a power of p, in which products and quotients lose nothing.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::{Ring, Scalars};

/// The number unit · p^valuation, with the unit known modulo p^N.
#[derive(Clone, Debug, PartialEq)]
pub struct Valued<E> {
    /// The part that is prime to p.
    pub unit: E,
    /// The exponent of p.
    pub valuation: i64,
}

/// The exponent of p in a nonzero integer, and its cofactor.
pub fn split_integer(mut n: i64, p: u64) -> (i64, i64) {
    assert_ne!(n, 0, "zero has no valuation");
    let mut valuation = 0;
    while n % p as i64 == 0 {
        (valuation, n) = (valuation + 1, n / p as i64);
    }
    (valuation, n)
}

/// p^exponent.
#[doc(hidden)]
pub fn prime_power(p: u64, exponent: u64) -> BigInt {
    num_traits::pow(BigInt::from(p), exponent as usize)
}

/// Up to so many digits are divided off one at a time. More go at once, in the integers.
const FEW_DIGITS: u64 = 4;

/// Some y with p^k y = x, if there is one.
pub(crate) fn divide<S: Scalars>(base: &S, x: &S::Element, k: u64) -> Option<S::Element> {
    if k <= FEW_DIGITS {
        return (0..k).try_fold(x.clone(), |x, _| base.divide_by_prime(&x));
    }
    let (quotient, remainder) = base.representative(x).div_rem(&prime_power(base.prime(), k));
    remainder.is_zero().then(|| base.big_integer(&quotient))
}

/// The exponent of p in x, up to `most`.
pub(crate) fn valuation<S: Scalars>(base: &S, x: &S::Element, most: u64) -> u64 {
    if base.is_zero(x) {
        return most;
    }
    let quotients = std::iter::successors(base.divide_by_prime(x), |x| base.divide_by_prime(x));
    match quotients.take(most.min(FEW_DIGITS) as usize).count() as u64 {
        FEW_DIGITS => integer_valuation(&base.representative(x), base.prime()).map_or(most, |found| found.min(most)),
        few => few,
    }
}

/// The exponent of p in an integer that is not 0, a word's worth of digits at a time.
#[doc(hidden)]
pub fn integer_valuation(n: &BigInt, p: u64) -> Option<u64> {
    let (mut n, mut valuation, digits) = (Some(n.magnitude().clone()).filter(|n| !n.is_zero())?, 0, u64::MAX.ilog(p));
    loop {
        let (quotient, remainder) = n.div_rem(&p.pow(digits).into());
        let Some(word) = remainder.iter_u64_digits().next() else {
            (n, valuation) = (quotient, valuation + u64::from(digits));
            continue;
        };
        return Some(
            valuation
                + std::iter::successors(Some(word), |word| Some(word / p)).take_while(|word| word % p == 0).count()
                    as u64,
        );
    }
}

/// The exponent of p in n!, by Legendre's formula.
pub fn factorial_valuation(n: u64, p: u64) -> i64 {
    std::iter::successors(Some(n / p), |&n| (n > 0).then_some(n / p)).sum::<u64>() as i64
}

impl<E: Clone> Valued<E> {
    /// A nonzero integer.
    pub fn integer(ring: &impl Scalars<Element = E>, n: i64) -> Self {
        let (valuation, unit) = split_integer(n, ring.prime());
        Self { unit: ring.integer(unit), valuation }
    }

    /// A product of nonzero integers.
    pub fn product(ring: &impl Scalars<Element = E>, factors: impl IntoIterator<Item = i64>) -> Self {
        let one = Self { unit: ring.one(), valuation: 0 };
        factors.into_iter().fold(one, |product, n| product.mul(ring, &Self::integer(ring, n)))
    }

    /// The product with another number.
    pub fn mul(&self, ring: &impl Scalars<Element = E>, other: &Self) -> Self {
        Self { unit: ring.mul(&self.unit, &other.unit), valuation: self.valuation + other.valuation }
    }

    /// The quotient by another number.
    pub fn div(&self, ring: &impl Scalars<Element = E>, other: &Self) -> Self {
        let unit = ring.inverse(&other.unit).expect("a unit is invertible");
        self.mul(ring, &Self { unit, valuation: -other.valuation })
    }

    /// p^shift times this number, if that is integral.
    pub fn times_prime_power(&self, ring: &impl Scalars<Element = E>, shift: i64) -> Option<E> {
        let valuation = u64::try_from(self.valuation + shift).ok()?;
        Some(ring.mul(&self.unit, &ring.prime_power(valuation)))
    }
}
