//! The products of the moduli of some stops.

use flint_safe::Integer;

use crate::Stop;

/// One for each power of P. The coefficient of P^j counts only modulo p^(N − j).
pub struct Moduli(pub Vec<Integer>);

impl Moduli {
    pub fn of(stops: &[Stop], order: usize) -> Self {
        if stops.len() <= 16 {
            let product = |power: u32| {
                let powers = stops.iter().map(|stop| Integer::from(stop.prime).pow(stop.digits.saturating_sub(power)));
                powers.fold(Integer::from(1u64), |product, own| product.mul(&own))
            };
            return Self((0..order as u32).map(product).collect());
        }
        let (first, second) = stops.split_at(stops.len() / 2);
        let (first, second) = rayon::join(|| Self::of(first, order), || Self::of(second, order));
        first.times(&second)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(x, y)| x.mul(y)).collect())
    }

    /// Without those of some of its stops.
    pub fn over(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(x, y)| x.div_exact(y).expect("they are among its stops")).collect())
    }
}
