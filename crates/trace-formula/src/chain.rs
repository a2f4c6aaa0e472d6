//! The trace formula on the chain level, in the form of Harvey, *Computing zeta functions of arithmetic schemes*.
//!
//! At a Teichmüller point x of the torus over F_(q^r), let H be the (p − 1)-th power of the norm of f(x) to Z_p. It is
//! 1 modulo p if x is no zero of f, and otherwise divisible by p^((p−1) a r). The mean of H^k over the torus is the trace
//! of A_k^r, for an operator A_k on the lattice points of kΔ. So modulo p^λ the share of the zeros is Σ_k J_k Tr A_k^r,
//! for any polynomial J that is 1 modulo H^τ and 0 modulo (1 − H)^λ, where (p − 1) a r τ ≥ λ.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use padic::Field;

use crate::operator::{Operators, Wanted};
use crate::{Error, Estimate, Progress, Result, Term};

/// The matrices have at least λ rows, and there are λ of them.
const MOST_DIGITS: u64 = 4096;

/// A plan for the share of the torus over F_(q^r) on which f vanishes, for r = 1, 2, …. The torus has a number of
/// points that is prime to p, so the share is a p-adic integer.
pub struct Counts {
    operators: Operators,
    digits: Vec<u64>,
}

impl Counts {
    /// The share for r is wanted modulo p^digits\[r − 1\]. Where that is 0 it costs nothing.
    pub fn new(field: &Field, terms: &[Term], digits: &[u64]) -> Result<Self> {
        let degrees = Vec::from_iter((1..).zip(digits).map(|(r, &digits)| degree(field, r, digits)));
        let most = check_digits(digits.iter().copied().max().unwrap_or(0))?;
        let powers = |k| Wanted::Traces(degrees.iter().rposition(|&degree| degree >= k).map_or(0, |i| i + 1));
        let wanted = (1..=degrees.iter().copied().max().unwrap_or(0)).map(powers).collect();
        Ok(Self { operators: Operators::new(field, terms, most, wanted)?, digits: digits.to_vec() })
    }

    /// The cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.operators.estimate()
    }

    /// The least residues of the shares.
    pub fn run(&self, progress: Progress) -> Result<Vec<BigInt>> {
        let (field, traces) = (self.operators.field(), self.operators.run(progress)?);
        let share = |(i, &digits): (usize, &u64)| {
            // A_0 is the number 1, as is J_0.
            let weights = indicator(field, i + 1, digits);
            let share: BigInt = weights.iter().skip(1).zip(&traces).map(|(weight, traces)| weight * &traces[i]).sum();
            (share + 1u32).mod_floor(&BigInt::from(field.characteristic()).pow(digits as u32))
        };
        Ok(self.digits.iter().enumerate().map(share).collect())
    }
}

/// A plan for the series exp Σ s_r T^r / r of those shares s_r, modulo p^N, as a rational function.
///
/// A closed point of degree d gives the zeta function the factor Π_k (1 − H^k T^d)^(−J_k) in place of 1 or of
/// 1/(1 − T^d). The logarithms differ by a multiple of p^N, since (1 − H^r)^N or H^(rτ) is a multiple of r p^N.
pub struct Series {
    operators: Operators,
    digits: u64,
}

impl Series {
    /// A plan for N = `digits`.
    pub fn new(field: &Field, terms: &[Term], digits: u64) -> Result<Self> {
        let wanted = vec![Wanted::Determinant; degree(field, 1, check_digits(digits)?)];
        Ok(Self { operators: Operators::new(field, terms, digits, wanted)?, digits })
    }

    /// The cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.operators.estimate()
    }

    /// The polynomials det(1 − T A_k) modulo p^N, with their exponents −J_k.
    pub fn run(&self, progress: Progress) -> Result<Vec<(Vec<BigInt>, BigInt)>> {
        let determinants = [vec![BigInt::one(), -BigInt::one()]].into_iter().chain(self.operators.run(progress)?);
        Ok(determinants.zip(indicator(self.operators.field(), 1, self.digits).into_iter().map(|j| -j)).collect())
    }
}

pub(crate) fn check_digits(digits: u64) -> Result<u64> {
    match digits {
        0..=MOST_DIGITS => Ok(digits),
        _ => Err(Error::TooLarge(format!("the trace formula would need {digits} digits, past {MOST_DIGITS}"))),
    }
}

/// The degree λ + τ − 1 of J.
fn degree(field: &Field, r: usize, digits: u64) -> usize {
    let valuation = (field.characteristic() - 1).saturating_mul((field.degree() * r) as u64);
    digits.saturating_add(digits.div_ceil(valuation)).saturating_sub(1) as usize
}

/// J: (1 − H)^λ times the first τ terms of its inverse.
fn indicator(field: &Field, r: usize, digits: u64) -> Vec<BigInt> {
    let (mut weights, lambda) = (vec![BigInt::one()], digits as usize);
    for t in 1..=degree(field, r, digits).saturating_sub(lambda) {
        weights.push(&weights[t - 1] * (lambda + t - 1) / t);
    }
    for _ in 0..lambda {
        let lower = std::iter::once(BigInt::zero()).chain(weights.clone());
        weights.push(BigInt::zero());
        weights.iter_mut().zip(lower).for_each(|(weight, lower)| *weight -= lower);
    }
    weights
}
