//! The multiplicative characters in a sum.

use num_integer::Integer;
use num_rational::Rational64;
use polytope::Coset;

use crate::{Cyclotomic, Error, Result};

/// What is summed: χ(f(x)) or ψ(f(x)), times Π χ_i(x_i).
///
/// The character k/m sends g to exp(2πi k/m), for the g of [`padic::Field::generator_modulo_powers`] at the common
/// [`order`](Self::order), and ψ(y) is exp(2πi Tr(y)/p).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Characters {
    is_additive: bool,
    /// (χ, χ_1, …, χ_N), with 0 for χ in an exponential sum.
    all: Coset,
}

impl Characters {
    /// The character χ of the value of f, or `None` for ψ, and a character for each coordinate.
    pub fn new(of_value: Option<Rational64>, twist: &[Rational64]) -> Result<Self> {
        let all = || of_value.or(Some(0.into())).into_iter().chain(twist.iter().copied());
        let bounded = |order: i64, next: Rational64| {
            let order = i128::from(order).lcm(&(*next.denom()).into());
            (order <= Cyclotomic::MAX_ORDER as i128).then_some(order as i64)
        };
        let order = all().try_fold(1, bounded).ok_or_else(|| {
            Error::TooLarge(format!("the order of the characters is past the limit of {}", Cyclotomic::MAX_ORDER))
        })?;
        let numerators = all().map(|k| k.numer().rem_euclid(*k.denom()) * (order / k.denom())).collect();
        Ok(Self { is_additive: of_value.is_none(), all: Coset::new(numerators, order)? })
    }

    /// χ, in [0, 1), or `None` in an exponential sum.
    pub fn of_value(&self) -> Option<Rational64> {
        (!self.is_additive).then(|| Rational64::new(self.all.numerators()[0], self.all.order()))
    }

    /// The χ_i, in [0, 1).
    pub fn twist(&self) -> Vec<Rational64> {
        self.all.numerators()[1..].iter().map(|&k| Rational64::new(k, self.all.order())).collect()
    }

    /// The least common multiple m of their orders.
    pub fn order(&self) -> u64 {
        self.all.order().unsigned_abs()
    }

    /// m times (χ, χ_1, …, χ_N), with 0 for χ in an exponential sum.
    pub fn numerators(&self) -> &[i64] {
        self.all.numerators()
    }

    /// m γ, for the coset γ of the monomials: the trace on it sums ω(f)^((q−1) γ_0) Π ω(x_i)^(−(q−1) γ_i).
    pub(crate) fn coset(&self) -> Vec<i64> {
        self.numerators().iter().enumerate().map(|(i, &k)| if i == 0 { k } else { -k }).collect()
    }
}
