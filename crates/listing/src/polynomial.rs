//! Sparse polynomials over F_q, for the algebra that is done once before any point is listed.

use std::collections::BTreeMap;

use itertools::Itertools;
use padic::{Field, FieldElement};

use crate::Term;

/// The nonzero coefficients, by their exponents. A variable keeps its place when it no longer occurs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(BTreeMap<Vec<u64>, FieldElement>);

impl Polynomial {
    /// The sum of some terms.
    pub fn new(field: &Field, terms: impl IntoIterator<Item = (Vec<u64>, FieldElement)>) -> Self {
        let mut sum = Polynomial::default();
        terms.into_iter().for_each(|(exponent, c)| sum.add_term(field, &exponent, c));
        sum
    }

    /// The constant 1, in n variables.
    pub fn one(field: &Field, n: usize) -> Self {
        Polynomial::new(field, [(vec![0; n], field.one())])
    }

    /// The linear form with these coefficients.
    pub fn linear(field: &Field, coefficients: &[FieldElement]) -> Self {
        let exponent = |k: usize| (0..coefficients.len()).map(|i| u64::from(i == k)).collect();
        Polynomial::new(field, coefficients.iter().enumerate().map(|(k, c)| (exponent(k), c.clone())))
    }

    /// A Laurent polynomial, divided by the largest monomial that leaves it a polynomial.
    pub fn without_poles(field: &Field, terms: &[Term]) -> Self {
        let n = terms.first().map_or(0, |term| term.0.len());
        let least = Vec::from_iter((0..n).filter_map(|i| terms.iter().map(|term| term.0[i]).min()));
        let shifted = |exponent: &[i64]| exponent.iter().zip(&least).map(|(e, &least)| e.abs_diff(least)).collect();
        Polynomial::new(field, terms.iter().map(|(exponent, c)| (shifted(exponent), c.clone())))
    }

    pub fn terms(&self) -> impl Iterator<Item = (&[u64], &FieldElement)> + Clone {
        self.0.iter().map(|(exponent, c)| (&exponent[..], c))
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it is a constant other than 0.
    pub fn is_unit(&self) -> bool {
        !self.is_zero() && self.total_degree() == 0
    }

    /// The degree in some of the variables together, or u64::MAX if it is more.
    pub fn degree(&self, variables: &[usize]) -> u64 {
        self.0.keys().map(|exponent| degree(exponent, variables)).max().unwrap_or(0)
    }

    /// The degree in all the variables together, or u64::MAX if it is more.
    pub fn total_degree(&self) -> u64 {
        self.0.keys().map(|exponent| exponent.iter().copied().fold(0, u64::saturating_add)).max().unwrap_or(0)
    }

    pub fn involves(&self, variable: usize) -> bool {
        self.0.keys().any(|exponent| exponent[variable] > 0)
    }

    /// The exponents of a variable, ascending and without repetition.
    pub fn exponents(&self, variable: usize) -> Vec<u64> {
        let mut exponents = Vec::from_iter(self.0.keys().map(|exponent| exponent[variable]));
        exponents.sort_unstable();
        exponents.dedup();
        exponents
    }

    /// The terms whose exponents pass a test.
    pub fn part(&self, test: impl Fn(&[u64]) -> bool) -> Self {
        Polynomial(self.terms().filter(|(e, _)| test(e)).map(|(e, c)| (e.to_vec(), c.clone())).collect())
    }

    /// The value where some variables are 0.
    pub fn at_zero(&self, variables: &[usize]) -> Self {
        self.part(|exponent| degree(exponent, variables) == 0)
    }

    /// The value where some variables are 1.
    pub fn at_one(&self, field: &Field, variables: &[usize]) -> Self {
        self.map_exponents(field, |exponent| variables.iter().for_each(|&i| exponent[i] = 0))
    }

    /// As a polynomial in some variables, the coefficient of the monomial in which the kth has the exponent `power(k)`.
    pub fn coefficient(&self, field: &Field, variables: &[usize], power: impl Fn(usize) -> u64) -> Self {
        self.part(|e| variables.iter().enumerate().all(|(k, &i)| e[i] == power(k))).at_one(field, variables)
    }

    pub fn map_exponents(&self, field: &Field, change: impl Fn(&mut Vec<u64>)) -> Self {
        let terms = self.0.clone().into_iter().update(|(exponent, _)| change(exponent));
        Polynomial::new(field, terms)
    }

    /// The multiple whose first coefficient is 1.
    pub fn monic(&self, field: &Field) -> Self {
        self.times(field, &self.0.values().next().and_then(|c| field.inverse(c)).unwrap_or_default())
    }

    pub fn times(&self, field: &Field, scalar: &FieldElement) -> Self {
        Polynomial::new(field, self.terms().map(|(exponent, c)| (exponent.to_vec(), field.mul(c, scalar))))
    }

    pub fn add(&mut self, field: &Field, other: &Self) {
        other.terms().for_each(|(exponent, c)| self.add_term(field, exponent, c.clone()));
    }

    /// Adds (−1)^sign f g. The degrees of f and g must have a sum that fits a word.
    pub fn add_product(&mut self, field: &Field, sign: u32, f: &Self, g: &Self) {
        let mut exponent = Vec::new();
        for (u, a) in f.terms() {
            let a = if sign.is_multiple_of(2) { a.clone() } else { field.neg(a) };
            for (v, b) in g.terms() {
                exponent.clear();
                exponent.extend(u.iter().zip(v).map(|(u, v)| u + v));
                self.add_term(field, &exponent, field.mul(&a, b));
            }
        }
    }

    fn product(field: &Field, f: &Self, g: &Self) -> Self {
        let mut product = Polynomial::default();
        product.add_product(field, 0, f, g);
        product
    }

    /// The value at some polynomials in n variables. The degree must be low, since powers are taken factor by factor.
    pub fn compose(&self, field: &Field, values: &[Self], n: usize) -> Self {
        let mut sum = Polynomial::default();
        for (exponent, c) in self.terms() {
            let constant = Polynomial::new(field, [(vec![0; n], c.clone())]);
            sum.add(field, &factors(exponent).fold(constant, |term, k| Polynomial::product(field, &term, &values[k])));
        }
        sum
    }

    fn add_term(&mut self, field: &Field, exponent: &[u64], c: FieldElement) {
        if let Some(sum) = self.0.get_mut(exponent) {
            *sum = field.add(sum, &c);
            if sum.is_zero() {
                self.0.remove(exponent);
            }
        } else if !c.is_zero() {
            self.0.insert(exponent.to_vec(), c);
        }
    }
}

/// The degree of a monomial in some of the variables, or u64::MAX if it is more.
pub(crate) fn degree(exponent: &[u64], variables: &[usize]) -> u64 {
    variables.iter().map(|&i| exponent[i]).fold(0, u64::saturating_add)
}

/// The variables of a monomial, each as often as it occurs.
pub(crate) fn factors(exponent: &[u64]) -> impl Iterator<Item = usize> {
    exponent.iter().enumerate().flat_map(|(k, &e)| std::iter::repeat_n(k, e as usize))
}
