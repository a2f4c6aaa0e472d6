//! Morita's p-adic Gamma function at rational numbers.

use jacobian::threads;
use padic::{Ring, Scalars, Valued, factorial_valuation};
use rustc_hash::FxHashMap;

use crate::Degrees;
use crate::bounds::splitting_valuation;
use crate::degree::sign;
use crate::progression::Products;

/// Values Γ_p(g) for g in (0, 1], to the precision of a ring.
///
/// Write g = p g′ − t with a digit t. By Dwork's expansion Γ_p(p y − t) = Σ_k ℓ_(t+pk) p^k y (y + 1) ⋯ (y + k − 1),
/// this function of y is congruent to a polynomial of small degree. It is interpolated at y = 1, 2, …, where
/// Γ_p(n) is (−1)^n times the product of the numbers below n that are prime to p.
pub struct Gamma<E> {
    values: FxHashMap<Degrees, E>,
}

/// The degrees g′ with p g′ ≡ g.
fn preimage(degrees: Degrees, p: u64) -> Degrees {
    let denominator = i128::from(degrees.denominator);
    let inverse = num_integer::Integer::extended_gcd(&i128::from(p), &denominator).x;
    Degrees::above((i128::from(degrees.numerator) * inverse % denominator) as i64, degrees.denominator)
}

impl<E: Clone + Send + Sync> Gamma<E> {
    /// How many terms of Dwork's expansion matter modulo p^digits. Term k has valuation at least
    /// k + v(k!) + v(ℓ_(pk+p−1)), which is above k/2 − log_2(k + 1) − 2.
    pub fn terms(p: u64, digits: u64) -> u64 {
        let valuation = |k: u64| k as i64 + factorial_valuation(k, p) + splitting_valuation(p, p * k + p - 1);
        (0..4 * digits + 24).rfind(|&k| valuation(k) < digits as i64).map_or(1, |k| k + 1)
    }

    /// The values at the least of each of the given degrees, whose denominators are prime to p.
    pub fn new<S: Scalars<Element = E>>(base: &S, arguments: impl IntoIterator<Item = Degrees>) -> Self {
        let p = base.prime();
        let mut values: FxHashMap<_, _> = arguments.into_iter().map(|g| (g, base.integer(-1))).collect();
        let fractions: Vec<_> = values.keys().filter(|g| !g.are_integers()).map(|&g| (g, preimage(g, p))).collect();
        let terms = Self::terms(p, base.digits());
        let nodes = |image: Degrees| (1..=terms).map(move |y| p * y - image.times(p).1 as u64);
        let products = Products::factorials(base, fractions.iter().flat_map(|&(_, image)| nodes(image)).map(|n| n - 1));
        let value = |&(g, image): &(Degrees, Degrees)| {
            let at = |n: u64| base.mul(&products.get(n - 1).coprime, &base.integer(sign(n as usize)));
            let mut differences: Vec<_> = nodes(image).map(at).collect();
            let (mut total, mut binomial) = (base.zero(), Valued::integer(base, 1));
            for k in 1..=terms as i64 {
                let weight = binomial.times_prime_power(base, 0).expect("binom(g′ − 1, k) is integral");
                total = base.add(&total, &base.mul(&weight, &differences[0]));
                differences = differences.windows(2).map(|pair| base.sub(&pair[1], &pair[0])).collect();
                binomial = binomial.mul(base, &Valued::integer(base, image.numerator - k * image.denominator));
                binomial = binomial.div(base, &Valued::integer(base, k * image.denominator));
            }
            (g, total)
        };
        values.extend(threads::map(fractions.len(), &|i| value(&fractions[i])));
        Self { values }
    }

    /// Γ_p(g), if it was asked for.
    pub fn get(&self, degrees: Degrees) -> Option<&E> {
        self.values.get(&degrees)
    }
}
