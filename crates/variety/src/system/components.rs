//! Equations that factor, over their field or over an extension.

use itertools::Itertools;
use num_integer::Integer;

use super::System;
use crate::form::locus::traces;
use crate::{Error, Polynomial, Result};

/// A union of k conjugates has about 2^k/k kinds of intersection.
const PRIMES: [usize; 4] = [2, 3, 5, 7];

/// A set that is the union of a prime number k of conjugate sets.
pub struct Conjugates {
    /// The sets over F_(q^k). Frobenius takes each to the next.
    pub parts: Vec<System>,
    /// The intersection of all, over F_q.
    pub common: System,
}

impl System {
    /// If an equation is g h, with g irreducible and prime to h: the sets with g, with h, and with both in its place.
    pub fn as_union(&self) -> Result<Option<[Self; 3]>> {
        for (j, f) in self.equations.iter().enumerate() {
            let factors = match self.ambient {
                super::Ambient::Torus => f.cleared().prime_factors()?,
                _ => f.prime_factors()?,
            };
            if let [g, second, rest @ ..] = &factors.into_iter().sorted_by_key(Polynomial::degree).collect_vec()[..] {
                let h = rest.iter().fold(second.clone(), |product, factor| product.mul(factor));
                let with = |factors: &[&Polynomial]| self.without(j).and(factors.iter().copied().cloned());
                return Ok(Some([with(&[g]), with(&[&h]), with(&[g, &h])]));
            }
        }
        Ok(None)
    }

    /// If an equation that is irreducible over F_q factors over an extension of small prime degree.
    pub fn as_conjugates(&self) -> Result<Option<Conjugates>> {
        for ((j, f), k) in self.equations.iter().enumerate().cartesian_product(PRIMES) {
            // The conjugates have the same degree in each variable.
            let f = if self.ambient == super::Ambient::Torus { f.cleared() } else { f.clone() };
            if (0..self.variables).fold(0, |common, i| f.range(i).1.gcd(&common)) % k as i64 != 0 {
                continue;
            }
            let extension = self.field.extension(k)?;
            let (large, factors) = (extension.field(), f.over(&extension).prime_factors()?);
            if factors.len() != k || f.prime_factors()?.len() != 1 {
                continue;
            }
            let conjugate = |g: &Polynomial| {
                let terms = g.terms().map(|(e, c)| (e.to_vec(), large.frobenius(c, self.field.degree() as i64)));
                Some(Polynomial::new(large, self.variables, terms))
            };
            let (g, rest) = (&factors[0], self.without(j).over(&extension));
            let parts = std::iter::successors(Some(g.clone()), conjugate).take(k).map(|g| rest.and([g])).collect();
            let terms: Vec<_> = g.terms().map(|(e, c)| Ok::<_, Error>((e, traces(&extension, c)?))).try_collect()?;
            let trace = |i: usize| {
                Polynomial::new(&self.field, self.variables, terms.iter().map(|(e, c)| (e.to_vec(), c[i].clone())))
            };
            return Ok(Some(Conjugates { parts, common: self.without(j).and((0..k).map(trace)) }));
        }
        Ok(None)
    }

    fn without(&self, equation: usize) -> Self {
        self.with_equations([&self.equations[..equation], &self.equations[equation + 1..]].concat())
    }
}
