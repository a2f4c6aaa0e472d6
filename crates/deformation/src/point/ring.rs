//! Z_q/p^N as polynomials modulo the minimal polynomial φ of a Teichmüller point x. There σ is x ↦ x^p.
//!
//! The precision changes from step to step of Newton's iteration, so the coefficients are FLINT's integers.

use flint_safe::{Integer, IntegerPolynomial as Polynomial, word};
use num_bigint::BigInt;
use padic::{Arithmetic, integer_valuation, prime_power};

/// The polynomials modulo p^digits and φ.
#[derive(Clone)]
pub(super) struct Residues {
    pub p: u64,
    pub digits: u64,
    /// p^digits.
    pub power: Integer,
    /// φ, of degree b.
    pub modulus: Polynomial,
    pub degree: usize,
    /// ⌊x^(2b−1)/φ⌋, for Barrett's division.
    reciprocal: Polynomial,
}

pub(super) fn power_of(p: u64, exponent: u64) -> Integer {
    (&prime_power(p, exponent)).into()
}

pub(super) fn from_words(words: &[u64]) -> Polynomial {
    Polynomial::new(&Vec::from_iter(words.iter().map(|&c| BigInt::from(c))))
}

impl Residues {
    /// For a monic modulus of positive degree.
    pub fn new(p: u64, digits: u64, modulus: &Polynomial) -> Self {
        let (power, degree) = (power_of(p, digits), modulus.degree().unwrap_or(0));
        let (modulus, one) = (modulus.modulo(&power), Polynomial::constant(&1u64.into()));
        let (reversed, mut series) = (modulus.reversed(degree + 1), one.clone());
        for length in lengths(degree as u64).into_iter().skip(1).map(|length| length as usize) {
            let error = one.clone().minus(&reversed.mul_low(&series, length)).modulo(&power);
            series = series.mul_low(&error, length).plus(&series).modulo(&power);
        }
        Self { p, digits, power, modulus, degree, reciprocal: series.reversed(degree) }
    }

    /// The ring with fewer digits.
    pub fn lowered(&self, digits: u64) -> Self {
        let power = power_of(self.p, digits);
        Self {
            digits,
            modulus: self.modulus.modulo(&power),
            reciprocal: self.reciprocal.modulo(&power),
            power,
            ..*self
        }
    }

    /// The remainder of any polynomial, b terms at a time.
    pub fn reduce(&self, f: &Polynomial) -> Polynomial {
        let (b, f) = (self.degree, f.modulo(&self.power));
        let mut parts = f.integers().chunks(b).rev().map(Polynomial::from_integers);
        let first = parts.next().unwrap_or_default();
        parts.fold(first, |high, low| {
            let quotient = high.mul(&self.reciprocal).high(b - 1).modulo(&self.power);
            low.minus(&quotient.mul_low(&self.modulus, b)).modulo(&self.power)
        })
    }

    /// An element of a ring with more digits.
    pub fn image(&self, x: &Polynomial) -> Polynomial {
        x.modulo(&self.power)
    }

    /// σ(x).
    pub fn frobenius(&self, x: &Polynomial) -> Polynomial {
        self.reduce(&x.inflated(self.p))
    }

    /// The exponent of p in x, up to the digits.
    pub fn valuation(&self, x: &Polynomial) -> u64 {
        if x.integers().iter().any(|c| c.rem_u64(self.p) != 0) {
            return 0;
        }
        integer_valuation(&x.content().to_bigint(), self.p).map_or(self.digits, |valuation| valuation.min(self.digits))
    }

    /// Modulo p, the inverse of a unit and its norm.
    pub fn in_residue_field(&self, x: &Polynomial) -> Option<(Polynomial, u64)> {
        let words = |f: &Polynomial| Vec::from_iter(f.integers().iter().map(|c| c.rem_u64(self.p)));
        word::inverse_and_norm(&words(x), &words(&self.modulus), self.p)
            .map(|(inverse, norm)| (from_words(&inverse), norm))
    }

    /// 1/x for a unit x.
    pub fn inverse(&self, x: &Polynomial) -> Option<Polynomial> {
        Some(self.refined_inverse(x, self.in_residue_field(x)?.0, 1))
    }

    /// The same by Newton's iteration, from an inverse that has some digits.
    pub fn refined_inverse(&self, x: &Polynomial, mut inverse: Polynomial, mut known: u64) -> Polynomial {
        for digits in lengths(self.digits) {
            if digits > known {
                let (ring, gain, shift) = (self.lowered(digits), self.lowered(digits - known), power_of(self.p, known));
                let error = ring.sub(&ring.one(), &ring.mul(&ring.image(x), &inverse)).over(&shift);
                (inverse, known) =
                    (inverse.clone().add_multiple(&gain.mul(&gain.image(&inverse), &error), &shift), digits);
            }
        }
        self.image(&inverse)
    }

    /// The traces of 1, x, …, x^(b−1), which are the terms of φ′/φ at infinity.
    pub fn traces(&self) -> Vec<Integer> {
        let terms = self.modulus.derivative().mul(&self.reciprocal).high(self.degree - 1).reversed(self.degree);
        self.image(&terms).integers().to_vec()
    }
}

/// 1, …, ⌈n/2⌉, n: the steps of Newton's iteration.
pub(super) fn lengths(n: u64) -> Vec<u64> {
    let mut lengths = Vec::from_iter(std::iter::successors(Some(n), |&n| (n > 1).then(|| n.div_ceil(2))));
    lengths.reverse();
    lengths
}

impl Arithmetic for Residues {
    type Element = Polynomial;
    type Sum = Polynomial;

    fn zero(&self) -> Polynomial {
        Polynomial::default()
    }

    fn one(&self) -> Polynomial {
        Polynomial::constant(&1u64.into())
    }

    fn is_zero(&self, x: &Polynomial) -> bool {
        x.degree().is_none()
    }

    fn add(&self, x: &Polynomial, y: &Polynomial) -> Polynomial {
        self.image(&x.clone().plus(y))
    }

    fn sub(&self, x: &Polynomial, y: &Polynomial) -> Polynomial {
        self.image(&x.clone().minus(y))
    }

    fn mul(&self, x: &Polynomial, y: &Polynomial) -> Polynomial {
        self.reduce(&x.mul(y))
    }

    fn add_product(&self, sum: &mut Polynomial, x: &Polynomial, y: &Polynomial) {
        *sum = x.mul(y).plus(sum);
    }

    fn settle(&self, sum: Polynomial) -> Polynomial {
        self.reduce(&sum)
    }
}
