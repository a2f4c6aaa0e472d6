//! An expanded polynomial, and its text.

use std::fmt;

use crate::Warning;

/// A Laurent polynomial with coefficients of type `E`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Polynomial<E> {
    /// The coordinates: the declared ones, or else the names in the text, with `x2` before `x10`.
    pub variables: Vec<String>,
    /// Exponent vectors and coefficients. From [`Expression::evaluate`](crate::Expression::evaluate), the
    /// coefficients are nonzero and the vectors are distinct, in descending lexicographic order.
    pub terms: Vec<(Vec<i64>, E)>,
    /// What was assumed in reading it.
    pub warnings: Vec<Warning>,
}

impl<E> Polynomial<E> {
    /// A polynomial to print. Each exponent vector has one entry for each variable.
    pub fn new(variables: Vec<String>, terms: Vec<(Vec<i64>, E)>) -> Self {
        Polynomial { variables, terms, warnings: Vec::new() }
    }

    /// Text such as `x^2*y^-1 - 3*x + (a + 1)*y`, which reads back to the same terms when the variables are
    /// declared. `coefficient` writes one element, as a number or as a polynomial in the generator.
    pub fn to_string_with(&self, mut coefficient: impl FnMut(&E) -> String) -> String {
        let mut text = String::new();
        for (exponent, value) in &self.terms {
            let written = coefficient(value);
            let (negative, magnitude) = match written.strip_prefix('-') {
                Some(rest) if !rest.contains(['+', '-']) => (true, rest.to_owned()),
                _ if written.contains(['+', '-']) => (false, format!("({written})")),
                _ => (false, written),
            };
            let powers = self.variables.iter().zip(exponent).filter(|&(_, &k)| k != 0);
            let mut factors: Vec<_> =
                powers.map(|(x, &k)| if k == 1 { x.clone() } else { format!("{x}^{k}") }).collect();
            if magnitude != "1" || factors.is_empty() {
                factors.insert(0, magnitude);
            }
            text += match (text.is_empty(), negative) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &factors.join("*");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

impl<E: fmt::Display> fmt::Display for Polynomial<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_string_with(E::to_string))
    }
}
