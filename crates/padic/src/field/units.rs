//! The cyclic group F_q^×, seen through its small quotients and subgroups, so that q - 1 is never factored.

use flint_safe::primes;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{Field, FieldElement};

impl Field {
    /// An element g that generates F_q^× modulo m-th powers, so that a character of order m is fixed by its value at g.
    /// `None` unless m divides q - 1.
    ///
    /// It is the generator if that serves, as it does for a Conway polynomial. Otherwise it is the first that serves in
    /// the order of [`elements`](Self::elements), from the generator on (from 1 on, in a prime field).
    pub fn generator_modulo_powers(&self, m: u64) -> Option<FieldElement> {
        let cofactor = self.cofactor(m)?;
        if self.is_conway() {
            return Some(self.generator());
        }
        let primes = primes::factor(m);
        let serves = |g: &FieldElement| {
            let root = self.pow(g, &cofactor);
            !g.is_zero() && primes.iter().all(|(l, _)| !self.pow(&root, &(m / l).into()).is_one())
        };
        // In a proper extension the p constants may all be powers, and a primitive element is not among them.
        let first = if self.degree() == 1 { self.one() } else { self.generator() };
        std::iter::once(self.generator()).chain(self.elements_from(first)).find(serves)
    }

    /// The element g^((q-1)/m) of exact order m, for the g of
    /// [`generator_modulo_powers`](Self::generator_modulo_powers). `None` unless m divides q - 1.
    pub fn root_of_unity(&self, m: u64) -> Option<FieldElement> {
        Some(self.pow(&self.generator_modulo_powers(m)?, &self.cofactor(m)?))
    }

    /// (q - 1)/m, if that is an integer.
    fn cofactor(&self, m: u64) -> Option<BigInt> {
        let (quotient, remainder) = (m > 0).then(|| (self.order() - 1u32).div_rem(&m.into()))?;
        remainder.is_zero().then(|| quotient.into())
    }
}
