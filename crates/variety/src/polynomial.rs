//! Sparse Laurent polynomials over F_q, and changes of variables.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use itertools::Itertools;
use padic::{Extension, Field, FieldElement};

/// A Laurent polynomial over a finite field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    field: Field,
    variables: usize,
    terms: BTreeMap<Vec<i64>, FieldElement>,
}

impl Polynomial {
    /// The sum of the terms, each an exponent vector and a coefficient. They may repeat, or be zero.
    ///
    /// # Panics
    /// If a term does not have one exponent for each variable.
    pub fn new(field: &Field, variables: usize, terms: impl IntoIterator<Item = (Vec<i64>, FieldElement)>) -> Self {
        let mut f = Self { field: field.clone(), variables, terms: BTreeMap::new() };
        terms.into_iter().for_each(|(exponent, c)| f.add_term(exponent, c));
        f
    }

    /// F_q.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The terms with nonzero coefficients, in ascending lexicographic order.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&[i64], &FieldElement)> + ExactSizeIterator + Clone {
        self.terms.iter().map(|(exponent, c)| (&exponent[..], c))
    }

    /// The greatest total degree of a term; 0 for 0.
    pub fn degree(&self) -> i64 {
        self.terms.keys().map(|exponent| total(exponent)).max().unwrap_or(0)
    }

    /// The same polynomial over an extension of its field.
    pub fn over(&self, extension: &Extension) -> Self {
        if extension.field() == &self.field {
            return self.clone();
        }
        Self::new(extension.field(), self.variables, self.terms().map(|(e, c)| (e.to_vec(), extension.embed(c))))
    }

    /// The sum of the terms with new exponents, in so many variables. A term whose image is `None` is left out.
    pub fn map_exponents(&self, variables: usize, image: impl Fn(&[i64]) -> Option<Vec<i64>>) -> Self {
        Self::new(&self.field, variables, self.terms().filter_map(|(e, c)| Some((image(e)?, c.clone()))))
    }

    /// The polynomial in these variables, with the others set to 0.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        let survives = |e: &[i64]| (0..e.len()).all(|i| e[i] == 0 || kept.contains(&i));
        self.map_exponents(kept.len(), |e| survives(e).then(|| kept.iter().map(|&i| e[i]).collect()))
    }

    /// The form of the same degree, in one more variable, which comes last.
    pub fn homogenized(&self) -> Self {
        let degree = self.degree();
        self.map_exponents(self.variables + 1, |e| Some([e, &[degree.saturating_sub(total(e))]].concat()))
    }

    /// The polynomial in the other variables, with this one set to 1.
    pub fn dehomogenized(&self, variable: usize) -> Self {
        self.map_exponents(self.variables - 1, |e| Some([&e[..variable], &e[variable + 1..]].concat()))
    }

    /// The multiple by a monomial that is a polynomial, and is divisible by no variable.
    pub fn cleared(&self) -> Self {
        let least = (0..self.variables).map(|i| self.range(i).0).collect_vec();
        self.map_exponents(self.variables, |e| Some(e.iter().zip(&least).map(|(e, l)| e.saturating_sub(*l)).collect()))
    }

    /// The product.
    pub fn mul(&self, other: &Self) -> Self {
        let pairs = self.terms().cartesian_product(other.terms());
        let product = pairs.map(|((e, a), (f, b))| (sum(e, f), self.field.mul(a, b)));
        Self::new(&self.field, self.variables, product)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The least and the greatest exponent of a variable.
    pub(crate) fn range(&self, variable: usize) -> (i64, i64) {
        self.terms.keys().map(|e| e[variable]).minmax().into_option().unwrap_or_default()
    }

    /// The least total degree of a term, which is the multiplicity at the origin.
    pub(crate) fn multiplicity(&self) -> i64 {
        self.terms.keys().map(|exponent| total(exponent)).min().unwrap_or(0)
    }

    pub(crate) fn add(mut self, other: &Self) -> Self {
        other.terms().for_each(|(e, c)| self.add_term(e.to_vec(), c.clone()));
        self
    }

    pub(crate) fn neg(&self) -> Self {
        Self::new(&self.field, self.variables, self.terms().map(|(e, c)| (e.to_vec(), self.field.neg(c))))
    }

    pub(crate) fn scaled(&self, c: &FieldElement) -> Self {
        self.mul(&self.monomial(c, []))
    }

    /// The multiple whose last coefficient is 1.
    pub(crate) fn monic(&self) -> Self {
        let scale = self.terms().next_back().and_then(|(_, c)| self.field.inverse(c));
        scale.map_or_else(|| self.clone(), |scale| self.scaled(&scale))
    }

    pub(crate) fn involves(&self, variable: usize) -> bool {
        self.terms.keys().any(|e| e[variable] != 0)
    }

    /// The polynomial in these variables, with the others set to 1.
    pub(crate) fn in_variables(&self, kept: &[usize]) -> Self {
        self.map_exponents(kept.len(), |e| Some(kept.iter().map(|&i| e[i]).collect()))
    }

    /// The same polynomial with so many new variables before its own, and after them.
    pub(crate) fn padded(&self, before: usize, after: usize) -> Self {
        let exponent = |e: &[i64]| Some([&vec![0; before], e, &vec![0; after]].concat());
        self.map_exponents(before + self.variables + after, exponent)
    }

    /// The coefficient of a power of a variable, as a polynomial of this ring.
    pub(crate) fn coefficient(&self, variable: usize, power: i64) -> Self {
        let rest = |e: &[i64]| [&e[..variable], &[0], &e[variable + 1..]].concat();
        self.map_exponents(self.variables, |e| (e[variable] == power).then(|| rest(e)))
    }

    /// Its value, if it is a constant other than 0.
    pub(crate) fn as_constant(&self) -> Option<&FieldElement> {
        self.terms().exactly_one().ok().filter(|(e, _)| e.iter().all(|&e| e == 0)).map(|(_, c)| c)
    }

    pub(crate) fn derivative(&self, variable: usize) -> Self {
        let term = |(e, c): (&[i64], &FieldElement)| {
            let mut lower = e.to_vec();
            lower[variable] -= 1;
            (lower, self.field.mul(c, &self.field.integer(&e[variable].into())))
        };
        Self::new(&self.field, self.variables, self.terms().map(term))
    }

    /// c times the product of the listed variables.
    pub(crate) fn monomial(&self, c: &FieldElement, factors: impl IntoIterator<Item = usize>) -> Self {
        let mut exponent = vec![0; self.variables];
        factors.into_iter().for_each(|i| exponent[i] += 1);
        Self::new(&self.field, self.variables, [(exponent, c.clone())])
    }

    /// A polynomial in one variable, as one of this ring.
    pub(crate) fn in_variable(&self, variable: usize, coefficients: &[FieldElement]) -> Self {
        let exponent = |k: i64| (0..self.variables).map(|i| if i == variable { k } else { 0 }).collect();
        Self::new(&self.field, self.variables, (0..).map(exponent).zip(coefficients.iter().cloned()))
    }

    /// The ascending coefficients of Σ c t^(place), over the terms that have a place.
    pub(crate) fn gather(&self, place: impl Fn(&[i64]) -> Option<i64>) -> Vec<FieldElement> {
        let mut coefficients = Vec::new();
        for (k, c) in self.terms().filter_map(|(e, c)| Some((place(e)? as usize, c))) {
            coefficients.resize(coefficients.len().max(k + 1), self.field.zero());
            coefficients[k] = self.field.add(&coefficients[k], c);
        }
        coefficients
    }

    /// The polynomial with a value in place of a variable that has no negative exponent, by Horner's rule.
    pub(crate) fn substitute(&self, variable: usize, value: &Self) -> Self {
        let mut by_power = self.terms().into_group_map_by(|(e, _)| e[variable]);
        let mut result = Self::new(&self.field, self.variables, []);
        for k in (0..=self.range(variable).1).rev() {
            result = result.mul(value);
            for (e, c) in by_power.remove(&k).unwrap_or_default() {
                result.add_term([&e[..variable], &[0], &e[variable + 1..]].concat(), c.clone());
            }
        }
        result
    }

    /// The substitution x_i → x_i + s.
    pub(crate) fn shifted(&self, i: usize, s: &Self) -> Self {
        if s.is_zero() { self.clone() } else { self.substitute(i, &self.monomial(&self.field.one(), [i]).add(s)) }
    }

    /// The translate that has this point at the origin.
    pub(crate) fn centered(&self, point: &[FieldElement]) -> Self {
        point.iter().enumerate().fold(self.clone(), |f, (i, c)| f.shifted(i, &f.monomial(c, [])))
    }

    fn add_term(&mut self, exponent: Vec<i64>, c: FieldElement) {
        assert_eq!(exponent.len(), self.variables, "a term has one exponent for each variable");
        accumulate(&self.field, &mut self.terms, exponent, c);
    }
}

/// The determinant of a matrix of polynomials in the ring of `like`, by expansion into its 2^n minors.
pub(crate) fn determinant(like: &Polynomial, rows: &[Vec<Polynomial>]) -> Polynomial {
    // The minors of the first rows, by their set of columns.
    let mut minors = BTreeMap::from([(0u32, like.monomial(&like.field.one(), []))]);
    for row in rows {
        let mut larger = BTreeMap::<u32, Polynomial>::new();
        for ((columns, minor), j) in minors.iter().cartesian_product(0..rows.len()) {
            if columns >> j & 1 == 0 {
                let term = minor.mul(&row[j]);
                let term = if (columns >> j).count_ones() % 2 == 1 { term.neg() } else { term };
                let total = larger.remove(&(columns | 1 << j)).iter().fold(term, Polynomial::add);
                larger.insert(columns | 1 << j, total);
            }
        }
        minors = larger;
    }
    minors.into_values().next().expect("one minor has all the columns")
}

/// Adds a term to a sum that holds no zeros.
fn accumulate(field: &Field, sum: &mut BTreeMap<Vec<i64>, FieldElement>, key: Vec<i64>, c: FieldElement) {
    match sum.entry(key) {
        _ if c.is_zero() => {}
        Entry::Vacant(entry) => _ = entry.insert(c),
        Entry::Occupied(mut entry) => match field.add(entry.get(), &c) {
            total if total.is_zero() => _ = entry.remove(),
            total => _ = entry.insert(total),
        },
    }
}

fn sum(x: &[i64], y: &[i64]) -> Vec<i64> {
    x.iter().zip(y).map(|(x, y)| x + y).collect()
}

fn total(exponent: &[i64]) -> i64 {
    exponent.iter().fold(0, |sum, &e| sum.saturating_add(e))
}
