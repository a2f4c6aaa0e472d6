//! A Laurent polynomial over F_q, with names for its variables and for the generator of the field.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use num_rational::Rational64;

use crate::{Error, Field, FieldElement, Monomial, Result, Term};

/// A Laurent polynomial over a finite field. It prints as text that reads back to it.
#[derive(Clone, Debug)]
pub struct Polynomial {
    field: Field,
    variables: Vec<String>,
    pub(super) terms: Vec<Term>,
    pub(crate) generator: String,
    pub(crate) warnings: Vec<String>,
}

impl Polynomial {
    /// The sum of the terms, each an exponent vector and a coefficient. They may repeat, or be zero.
    pub fn new(
        field: &Field,
        variables: impl IntoIterator<Item = impl Into<String>>,
        terms: impl IntoIterator<Item = (Vec<i64>, FieldElement)>,
    ) -> Result<Self> {
        let variables: Vec<String> = variables.into_iter().map(Into::into).collect();
        if let Some(name) = variables.iter().duplicates().next() {
            return Err(Error::Invalid(format!("the coordinate `{name}` is named twice")));
        }
        let terms = Vec::from_iter(terms);
        for (exponent, coefficient) in &terms {
            if exponent.len() != variables.len() {
                let n = variables.len();
                return Err(Error::Invalid(format!(
                    "the exponent {exponent:?} does not have {n} entries, one for each coordinate"
                )));
            }
            if field.element(coefficient.coordinates()) != *coefficient {
                return Err(Error::Invalid(format!("the coefficient at {exponent:?} belongs to another field")));
            }
        }
        let terms = collect_terms(field, terms);
        let mut names = (0..).map(|i| if i == 0 { "a".into() } else { format!("a_{i}") });
        let generator = names.find(|name| !variables.contains(name)).unwrap_or_default();
        Ok(Polynomial { field: field.clone(), variables, terms, generator, warnings: Vec::new() })
    }

    /// The same but for its field and its terms, which must be in order and not 0.
    pub(super) fn with_terms(&self, field: &Field, terms: Vec<Term>) -> Self {
        let Polynomial { variables, generator, warnings, .. } = self;
        Polynomial {
            field: field.clone(),
            variables: variables.clone(),
            terms,
            generator: generator.clone(),
            warnings: warnings.clone(),
        }
    }

    /// F_q.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The name of the generator of the field.
    pub fn generator(&self) -> &str {
        &self.generator
    }

    /// The coordinates, in order, also those that do not occur.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The terms, with nonzero coefficients and in descending lexicographic order.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// What was assumed in reading it from text, and should be shown to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A sum of terms in the same variables, as text.
    pub fn format(&self, terms: &[Term]) -> String {
        let terms = terms.iter().map(|term| (term.exponent.clone(), &term.coefficient)).collect();
        laurent::Polynomial::new(self.variables.clone(), terms).to_string_with(|c| self.format_element(c))
    }

    /// An element of the prime field is written as its residue of least absolute value.
    pub(crate) fn format_element(&self, x: &FieldElement) -> String {
        let p = self.field.characteristic();
        match x.coordinates() {
            &[c] if c > p / 2 => format!("-{}", p - c),
            _ => self.field.format(x, &self.generator),
        }
    }

    /// The basis monomial (d, μ) = (πw)^d x^μ as `[x^μ]_d`, such as `[x*y^2]_2`.
    pub fn monomial_name(&self, monomial: &Monomial) -> String {
        let power = |(name, &numerator): (&str, &i64)| match Rational64::new(numerator, monomial.denominator) {
            k if k == 0.into() => None,
            k if k == 1.into() => Some(name.to_owned()),
            k if k.is_integer() => Some(format!("{name}^{k}")),
            k => Some(format!("{name}^({k})")),
        };
        let (&degree, exponent) = monomial.numerators.split_first().unwrap_or((&0, &[]));
        let powers = self.variables.iter().map(String::as_str).zip(exponent).filter_map(power);
        format!("[{}]_{}", powers.pad_using(1, |_| "1".into()).join("*"), Rational64::new(degree, monomial.denominator))
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.format(&self.terms))
    }
}

/// Adds like terms and drops those that are zero. The rest are in descending lexicographic order.
pub(crate) fn collect_terms(field: &Field, terms: impl IntoIterator<Item = (Vec<i64>, FieldElement)>) -> Vec<Term> {
    let mut sums = BTreeMap::new();
    for (exponent, coefficient) in terms {
        let sum = sums.entry(exponent).or_insert_with(|| field.zero());
        *sum = field.add(sum, &coefficient);
    }
    let terms = sums.into_iter().rev().map(|(exponent, coefficient)| Term { exponent, coefficient });
    terms.filter(|term| !term.coefficient.is_zero()).collect()
}

pub(crate) fn exponents(terms: &[Term]) -> Vec<Vec<i64>> {
    terms.iter().map(|term| term.exponent.clone()).collect()
}

/// The terms as pairs of an exponent and a coefficient, which is how other crates take them.
pub(crate) fn pairs(terms: &[Term]) -> Vec<(Vec<i64>, FieldElement)> {
    terms.iter().map(|term| (term.exponent.clone(), term.coefficient.clone())).collect()
}

/// The terms with these indices.
pub(crate) fn select(terms: &[Term], indices: &[usize]) -> Vec<Term> {
    indices.iter().map(|&t| terms[t].clone()).collect()
}
