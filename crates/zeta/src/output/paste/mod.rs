//! Answers as text to paste into a computer algebra system or a paper.
//!
//! The names that the user chose never become code: they stand in comments, or are escaped for LaTeX.

mod code;
mod latex;
mod sum;

use std::fmt::Display;

use itertools::Itertools;
use num_bigint::BigInt;

use crate::{Answer, Factor, FrobeniusMatrix, LFactor, Polynomial};

/// A language that an answer can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Statements for PARI/GP.
    Gp,
    /// Statements for SageMath, with its preparser.
    Sage,
    /// Statements for Magma.
    Magma,
    /// One `aligned` environment, for display mathematics.
    Latex,
}

impl Answer {
    /// The answer in another language. The statements set `T`, the factors `P1`, `P2`, …, `Z` and `counts`; for a
    /// character sum, the root of unity `z`, `L` and `sums`, and no matrices.
    ///
    /// ```
    /// use zeta::{Notation, Options, Problem, Space};
    ///
    /// let answer = zeta::solve(&Problem::parse(Space::Affine, "y^2 = x^3 + x + 1", "5")?, &Options::default())?;
    /// assert!(answer.write(Notation::Gp).contains("P1 = 1 + 3*T + 5*T^2;\nP2 = 1 - 5*T;\nZ = P1 / P2;"));
    /// assert!(answer.write(Notation::Latex).contains(r"\frac{1 + 3 T + 5 T^{2}}{1 - 5 T}"));
    /// # Ok::<(), zeta::Error>(())
    /// ```
    pub fn write(&self, notation: Notation) -> String {
        let statement = self.statement();
        match notation {
            Notation::Gp => code::write(&statement, &code::GP),
            Notation::Sage => code::write(&statement, &code::SAGE),
            Notation::Magma => code::write(&statement, &code::MAGMA),
            Notation::Latex => latex::write(&statement),
        }
    }

    pub(super) fn statement(&self) -> Statement<'_> {
        if let Some((sum, characters)) = self.sum.as_ref().zip(self.problem.characters()) {
            return sum::statement(self, sum, characters);
        }
        let (f, space) = (self.problem.polynomial(), self.problem.space().name());
        let model = if self.problem.is_smooth_model() { "the smooth projective model of " } else { "" };
        let equations = self.problem.equations().iter().join(" = ");
        let row = |row: &Vec<i64>| format!("({})", row.iter().join(", "));
        let weights =
            self.problem.weights().map(|rows| format!(" with weights {}", rows.iter().map(row).join(" and ")));
        let (variables, weights) = (f.variables().join(", "), weights.unwrap_or_default());
        let integers = |list: &[BigInt]| list.iter().map(|n| vec![n.clone()]).collect_vec();
        let factor = |factor: &Factor| LFactor {
            polynomial: integers(&factor.polynomial),
            exponent: factor.exponent,
            weight: factor.weight,
            newton_slopes: factor.newton_slopes.clone(),
            hodge_slopes: factor
                .hodge_slopes
                .as_ref()
                .map(|slopes| slopes.iter().map(|&s| (s as i64).into()).collect()),
        };
        Statement {
            polynomial: f,
            caption: format!("{model}{equations} = 0, {space} in ({variables}){weights}, over {}", field_name(f)),
            heading: latex::hypersurface(self),
            function: "Z",
            values_name: ("counts", "N"),
            cyclotomic_order: None,
            precision: self.precision,
            factors: self.function.as_ref().map(|function| function.factors.iter().map(factor).collect()),
            values: integers(&self.counts),
            matrices: self.matrices.iter().flat_map(|face| &face.blocks).collect(),
        }
    }
}

/// Such as `F_7` or `F_7[a]/(a^2 + 6*a + 3)`.
fn field_name(f: &Polynomial) -> String {
    let (field, generator) = (f.field(), f.generator());
    match field.degree() {
        1 => format!("F_{}", field.characteristic()),
        _ => format!("F_{}[{generator}]/({})", field.characteristic(), field.format_modulus(generator)),
    }
}

/// Coordinates in the power basis of Z\[z\]. An integer has one.
type Number = Vec<BigInt>;

/// What every notation says: a rational function in T, and the numbers that it generates.
pub(super) struct Statement<'a> {
    polynomial: &'a Polynomial,
    /// What was asked, as plain text and as LaTeX.
    pub caption: String,
    heading: String,
    /// The name of the function.
    function: &'static str,
    /// The name of the list of values, and the letter of one value.
    values_name: (&'static str, &'static str),
    /// The order of the root of unity z, if there is one.
    cyclotomic_order: Option<u64>,
    precision: Option<u64>,
    /// Those of a zeta function are written as over Z\[z\] with z = 1.
    pub factors: Option<Vec<LFactor>>,
    values: Vec<Number>,
    matrices: Vec<&'a FrobeniusMatrix>,
}

impl Statement<'_> {
    /// For the numerator and the denominator, the number of each factor and its positive exponent.
    fn sides(&self) -> [Vec<(usize, i64)>; 2] {
        let exponents = || self.factors.iter().flatten().map(|factor| factor.exponent).enumerate();
        [1, -1].map(|sign| exponents().map(|(i, e)| (i, sign * e)).filter(|&(_, e)| e > 0).collect())
    }
}

/// A polynomial in one variable, from its ascending coefficients.
fn series(variable: &str, coefficients: impl IntoIterator<Item = impl Display>) -> String {
    let terms = (0..).zip(coefficients).map(|(k, c)| (vec![k], c.to_string())).filter(|(_, c)| c != "0");
    laurent::Polynomial::new(vec![variable.into()], terms.collect()).to_string()
}
