//! Factors and resultants, by FLINT.

use flint_safe::finite_field::{FiniteField, PolynomialRing, Terms};

use crate::{Error, Polynomial, Result};

/// FLINT factors by dense methods, so the box around the exponents is what counts.
const LARGEST_BOX: f64 = 1e6;

impl Polynomial {
    /// The irreducible factors with their multiplicities, in a fixed order. Monomials are units, and are left out.
    pub fn factors(&self) -> Result<Vec<(Self, usize)>> {
        let f = self.cleared();
        let size: f64 = (0..f.variables()).map(|i| f.range(i).1 as f64 + 1.0).product();
        if size > LARGEST_BOX {
            let what = format!("factoring takes up to {LARGEST_BOX:.0e} monomials, and the degrees allow {size:.1e}");
            return Err(Error::TooLarge(what));
        }
        if f.terms().len() < 2 {
            return Ok(Vec::new());
        }
        let mut factors = f.in_flint(|ring| ring.factor(&f.to_flint()))?;
        factors.sort();
        let factors = Vec::from_iter(factors.iter().map(|(terms, multiplicity)| (f.like(terms), *multiplicity)));
        match factors.iter().map(|(g, multiplicity)| g.degree() * *multiplicity as i64).sum::<i64>() == f.degree() {
            true => Ok(factors),
            false => Err(Error::SelfCheck("the degrees of the factors do not add up")),
        }
    }

    /// The distinct monic irreducible factors of a polynomial, with the variables that divide it.
    pub(crate) fn prime_factors(&self) -> Result<Vec<Self>> {
        let variables = (0..self.variables()).filter(|&i| self.range(i).0 > 0);
        let variables = variables.map(|i| self.monomial(&self.field().one(), [i]));
        Ok(self.factors()?.iter().map(|(factor, _)| factor.monic()).chain(variables).collect())
    }

    /// The resultant in a variable, of two polynomials in which it occurs.
    pub(crate) fn resultant(&self, other: &Self, variable: usize) -> Result<Self> {
        Ok(self.like(&self.in_flint(|ring| ring.resultant(&self.to_flint(), &other.to_flint(), variable))?))
    }

    fn in_flint<T>(&self, work: impl FnOnce(&PolynomialRing) -> Option<T>) -> Result<T> {
        let field = FiniteField::new(self.field().characteristic(), self.field().modulus());
        let result = field.and_then(|field| work(&PolynomialRing::new(&field, self.variables())));
        result.ok_or_else(|| Error::TooLarge("the polynomial is past what FLINT factors or eliminates from".into()))
    }

    fn to_flint(&self) -> Terms {
        self.terms().map(|(e, c)| (e.iter().map(|&k| k as u64).collect(), c.coordinates().to_vec())).collect()
    }

    fn like(&self, terms: &Terms) -> Self {
        let terms = terms.iter().map(|(e, c)| (e.iter().map(|&k| k as i64).collect(), self.field().element(c)));
        Self::new(self.field(), self.variables(), terms)
    }
}
