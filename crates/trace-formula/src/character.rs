//! The trace formula for the quadratic character χ of a polynomial g, which counts the points of w² = g without w.
//!
//! At a Teichmüller point x of the torus over F_(q^r), let H be the (p − 1)/2-th power of the norm of g(x) to Z_p. It is
//! χ(g(x)) modulo p, and is divisible by p^((p−1) a r/2) at a zero of g. The mean of H^(2k) is the trace of A_k^r. For an
//! odd m, the sign of H is H^m (1 − (1 − H²))^(−m/2). So λ terms of the binomial series give χ modulo p^λ, once m is
//! so large that H^m vanishes modulo p^λ at the zeros.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use padic::Field;

use crate::chain::check_digits;
use crate::operator::{Operators, Wanted};
use crate::{Error, Estimate, Progress, Result, Term};

/// A plan for the mean of χ(g) on the torus over F_(q^r), for r = 1, 2, …. It is a p-adic integer.
pub struct QuadraticMeans {
    operators: Operators,
    digits: Vec<u64>,
}

impl QuadraticMeans {
    /// The mean for r is wanted modulo p^digits\[r − 1\]. Where that is 0 it costs nothing.
    pub fn new(field: &Field, terms: &[Term], digits: &[u64]) -> Result<Self> {
        if field.characteristic() == 2 {
            return Err(Error::Unsuitable("a quadratic character needs an odd p"));
        }
        let most = check_digits(digits.iter().copied().max().unwrap_or(0))?;
        let lengths = Vec::from_iter((1..).zip(digits).map(|(r, &digits)| vanishing(field, r, digits) + digits));
        let powers = |k| Wanted::Traces(lengths.iter().rposition(|&length| length > k).map_or(0, |i| i + 1));
        let wanted = (0..lengths.iter().copied().max().unwrap_or(0)).map(powers).collect();
        Ok(Self { operators: Operators::of_degrees(field, terms, most, wanted, true)?, digits: digits.to_vec() })
    }

    /// The cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.operators.estimate()
    }

    /// The least residues of the means.
    pub fn run(&self, progress: Progress) -> Result<Vec<BigInt>> {
        let (field, traces) = (self.operators.field(), self.operators.run(progress)?);
        let mean = |(i, &digits): (usize, &u64)| {
            let modulus = BigInt::from(field.characteristic()).pow(digits as u32);
            let weights = sign(vanishing(field, i + 1, digits), digits, &modulus);
            // An operator with no monomials has no traces.
            let terms = weights.iter().zip(&traces).filter_map(|(weight, traces)| Some(weight * traces.get(i)?));
            terms.sum::<BigInt>().mod_floor(&modulus)
        };
        Ok(self.digits.iter().enumerate().map(mean).collect())
    }
}

/// The least (m − 1)/2.
fn vanishing(field: &Field, r: usize, digits: u64) -> u64 {
    digits.div_ceil((field.characteristic() / 2).saturating_mul((field.degree() * r) as u64)) / 2
}

/// The coefficients of H, H³, H⁵, … in H^m Σ c_j (1 − H²)^j over j < λ, where c_j = m (m + 2) ⋯ (m + 2j − 2) / (2^j j!).
fn sign(vanishing: u64, digits: u64, modulus: &BigInt) -> Vec<BigInt> {
    let (m, half) = (2 * vanishing + 1, (modulus + 1u32) / 2u32);
    let (mut weights, mut power) = (vec![BigInt::zero(); digits as usize], vec![BigInt::one()]);
    // 4^j c_j is an integer.
    let mut scaled = BigInt::one();
    for j in 0..digits {
        let c = &scaled * half.modpow(&(2 * j).into(), modulus);
        weights.iter_mut().zip(&power).for_each(|(weight, binomial)| *weight += &c * binomial);
        scaled = scaled * 2u32 * (m + 2 * j) / (j + 1);
        power = weil::product(&power, &[BigInt::one(), -BigInt::one()]);
    }
    [vec![BigInt::zero(); vanishing as usize], weights].concat()
}
