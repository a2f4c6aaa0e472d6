//! The degrees of the irreducible factors of a polynomial, without the factors.

use flint_safe::finite_field::{FiniteField, Polynomial};
use flint_safe::{primes, word};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{Field, FieldElement};

impl Field {
    /// The degree and the multiplicity of each irreducible factor, x included, ascending. None for a constant.
    ///
    /// A binomial takes a few powers in F_q. A multiple of a polynomial over F_p is factored there, whatever q is. All
    /// others take a distinct-degree factorization over F_q.
    pub fn factor_degrees(&self, f: &[FieldElement]) -> Vec<(usize, usize)> {
        let f = self.monic(f);
        let order_at_zero = f.iter().take_while(|c| c.is_zero()).count();
        let mut degrees = match &f[order_at_zero..] {
            [] | [_] => Vec::new(),
            [c, middle @ .., _] if middle.iter().all(FieldElement::is_zero) => {
                self.binomial_degrees(middle.len() as u64 + 1, &self.neg(c))
            }
            f if f.iter().all(|c| c.coordinates().len() <= 1) => self.degrees_from_prime_field(f),
            f => self.polynomial(f).factor_degrees(),
        };
        degrees.extend((order_at_zero > 0).then_some((1, order_at_zero)));
        degrees.sort_unstable();
        degrees
    }

    /// Over F_(p^a), a factor of degree d over F_p splits into gcd(a, d) factors of equal degree.
    fn degrees_from_prime_field(&self, f: &[FieldElement]) -> Vec<(usize, usize)> {
        let prime_field = FiniteField::new(self.characteristic(), &[0, 1]).expect("the characteristic is prime");
        let split = |(d, multiplicity): (usize, usize)| {
            let count = d.gcd(&self.degree());
            std::iter::repeat_n((d / count, multiplicity), count)
        };
        let f = Polynomial::new(&prime_field, f.iter().map(FieldElement::coordinates));
        f.factor_degrees().into_iter().flat_map(split).collect()
    }

    /// The factors of x^n - c, for c ≠ 0.
    ///
    /// A factor p^k of n only gives the multiplicity, so let p ∤ n. Frobenius x ↦ x^q then acts on the roots ξ ζ^j as
    /// the affine map j ↦ qj + t of Z/n, and the degrees are the lengths of its cycles. Here ξ^(q-1) = ζ^t, and after a
    /// change of ξ and ζ all that matters of t is gcd(t, n, q - 1): the greatest d | gcd(n, q - 1) for which c is a
    /// d-th power.
    fn binomial_degrees(&self, mut n: u64, c: &FieldElement) -> Vec<(usize, usize)> {
        let p = self.characteristic();
        let mut multiplicity = 1;
        while n.is_multiple_of(p) {
            n /= p;
            multiplicity *= p as usize;
        }
        let units = BigInt::from(self.order() - 1u32);
        let is_power = |d: u64| (&units % d).is_zero() && self.pow(c, &(&units / d)).is_one();
        let part = |(l, e): (u64, u32)| (1..=e).map(|k| l.pow(k)).take_while(|&d| is_power(d)).last().unwrap_or(1);
        let t: u64 = primes::factor(n).into_iter().map(part).product();

        let q = word::pow(p, self.degree() as u64, n);
        let mut seen = vec![false; n as usize];
        let mut degrees = Vec::new();
        for start in 0..n as usize {
            let (mut j, mut length) = (start, 0);
            while !std::mem::replace(&mut seen[j], true) {
                j = ((u128::from(q) * j as u128 + u128::from(t)) % u128::from(n)) as usize;
                length += 1;
            }
            degrees.extend((length > 0).then_some((length, multiplicity)));
        }
        degrees
    }
}
