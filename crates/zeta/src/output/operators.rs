//! Picard–Fuchs operators as text, as JSON, and to paste.

use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use serde::{Serialize, Serializer};

use crate::{DifferentialOperator, Notation, PicardFuchs};

/// The forms of an operator that are named in text.
const NAMED_FORMS: usize = 3;

/// How products, powers and θ are written.
struct Style<'a> {
    parameter: &'a str,
    theta: &'a str,
    is_latex: bool,
}

impl Style<'_> {
    fn power(&self, base: &str, k: usize) -> Option<String> {
        match k {
            0 => None,
            1 => Some(base.into()),
            _ if self.is_latex => Some(format!("{base}^{{{k}}}")),
            _ => Some(format!("{base}^{k}")),
        }
    }

    /// A sum of integers times products.
    fn sum(&self, terms: impl Iterator<Item = (BigInt, Vec<String>)>) -> String {
        let term = |(i, (c, factors)): (usize, (BigInt, Vec<String>))| {
            let size = (!c.abs().is_one() || factors.is_empty()).then(|| c.abs().to_string());
            let sign = [["", "-"], [" + ", " - "]][usize::from(i > 0)][usize::from(c.is_negative())];
            format!("{sign}{}", size.into_iter().chain(factors).join(if self.is_latex { " " } else { "*" }))
        };
        terms.filter(|(c, _)| !c.is_zero()).enumerate().map(term).collect()
    }

    /// The powers of t, each times its polynomial in θ, which is factored.
    fn operator(&self, operator: &DifferentialOperator) -> String {
        let term = |(k, f): (usize, &Vec<BigInt>)| {
            let (mut content, mut factors) = (f.last()?.clone(), Vec::from_iter(self.power(self.parameter, k)));
            let positive = |(g, e): (Vec<BigInt>, usize)| {
                (if g[g.len() - 1].is_negative() { g.iter().map(|c| -c).collect() } else { g }, e)
            };
            for (g, e) in
                weil::factor(f).into_iter().map(positive).sorted_by_key(|(g, _)| (g.len(), g[0].abs(), g.clone()))
            {
                content /= g[g.len() - 1].pow(e as u32);
                let text = self.sum(
                    g.iter()
                        .enumerate()
                        .rev()
                        .map(|(j, c)| (c.clone(), self.power(self.theta, j).into_iter().collect())),
                );
                factors.extend(self.power(&if g[0].is_zero() { text } else { format!("({text})") }, e));
            }
            Some((content, factors))
        };
        self.sum(operator.coefficients.iter().enumerate().filter_map(term))
    }
}

impl DifferentialOperator {
    fn caption(&self) -> String {
        let (forms, more) =
            (self.forms.iter().take(NAMED_FORMS).join(", "), self.forms.len().saturating_sub(NAMED_FORMS));
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        format!("{forms}{more}: weight {}, order {} in a block of rank {}", self.dimension - 1, self.order(), self.rank)
    }
}

impl PicardFuchs {
    /// The name of t d/dt, which is not that of t.
    fn theta(&self) -> &'static str {
        if self.parameter == "theta" { "Theta" } else { "theta" }
    }

    /// Statements that set `L` to the list of the operators, as polynomials in t and θ in which t stands to the left; or
    /// for LaTeX a display of each. The statements call the parameter t, since a name such as `psi` or `lambda` is taken.
    pub fn write(&self, notation: Notation) -> String {
        let (t, theta) = ("t", if notation == Notation::Gp { "th" } else { "theta" });
        let (comment, rings, [open, close]) = match notation {
            Notation::Gp => ("\\\\", format!("{t} = '{t}; {theta} = '{theta};"), ["{L = [", "];}"]),
            Notation::Sage => {
                ("#", format!("{t}, {theta} = PolynomialRing(QQ, '{t}, {theta}').gens()"), ["L = [", "]"])
            }
            Notation::Magma => ("//", format!("_<{t}, {theta}> := PolynomialRing(Rationals(), 2);"), ["L := [", "];"]),
            Notation::Latex => {
                let (t, theta) = (&self.parameter, self.theta());
                let style = Style { parameter: t, theta: &format!("\\{theta}"), is_latex: true };
                let display = |operator: &DifferentialOperator| {
                    format!("% {}\n\\[ {} \\]\n", operator.caption(), style.operator(operator))
                };
                return format!("% \\{theta} = {t} d/d{t}\n") + &self.operators.iter().map(display).join("");
            }
        };
        let style = Style { parameter: t, theta, is_latex: false };
        let captions = self.operators.iter().map(|operator| format!("{comment} {}\n", operator.caption())).join("");
        let list = self.operators.iter().map(|operator| format!("  {}", style.operator(operator))).join(",\n");
        let parameter = &self.parameter;
        format!(
            "{comment} Picard-Fuchs operators. The parameter {parameter} is {t}, {theta} = {t} d/d{t}, and each power of {t} stands to its left.\n{captions}{rings}\n{open}\n{list}\n{close}\n"
        )
    }
}

impl fmt::Display for PicardFuchs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (t, theta) = (&self.parameter, self.theta());
        writeln!(
            formatter,
            "Picard-Fuchs operators in {theta} = {t} d/d{t}, of the forms [m]_d = m/f^d in {}",
            self.variables.join(", ")
        )?;
        for (face, operators) in &self.operators.iter().chunk_by(|operator| &operator.face) {
            writeln!(formatter, "\non the face with the monomials {}", face.join(", "))?;
            for operator in operators {
                let style = Style { parameter: t, theta, is_latex: false };
                writeln!(formatter, "\n{}\n  {}", operator.caption(), style.operator(operator))?;
            }
        }
        if self.operators.is_empty() { writeln!(formatter, "\nno pure piece depends on {t}") } else { Ok(()) }
    }
}

impl Serialize for PicardFuchs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Keys<'a> {
            parameter: &'a str,
            vars: &'a [String],
            operators: Vec<OperatorKeys<'a>>,
        }
        #[derive(Serialize)]
        struct OperatorKeys<'a> {
            face: &'a [String],
            weight: usize,
            forms: &'a [String],
            rank: usize,
            order: usize,
            coefficients: Vec<Vec<String>>,
            text: String,
        }
        let style = Style { parameter: &self.parameter, theta: self.theta(), is_latex: false };
        let operators = self.operators.iter().map(|operator| OperatorKeys {
            face: &operator.face,
            weight: operator.dimension - 1,
            forms: &operator.forms,
            rank: operator.rank,
            order: operator.order(),
            coefficients: operator.coefficients.iter().map(|f| f.iter().map(BigInt::to_string).collect()).collect(),
            text: style.operator(operator),
        });
        Keys { parameter: &self.parameter, vars: &self.variables, operators: operators.collect() }.serialize(serializer)
    }
}
