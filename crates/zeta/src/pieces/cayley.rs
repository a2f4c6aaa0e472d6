//! Cayley's trick: the common zeros X of f_1, …, f_r in a space S, from the zeros H of Σ y_j f_j in P^(r−1) × S.
//!
//! Above a point of X lies all of P^(r−1), and above any other point a hyperplane. So, for any equations,
//!
//! ```text
//! [H] = [P^(r−2)] [S] + L^(r−1) [X].
//! ```

use std::borrow::Cow;

use super::strata::{Stratum, strata_of};
use super::{Sections, Tate};
use crate::problem::polynomial::select;
use crate::{Polynomial, Problem, Result, Space, Term};

/// One equation that has the zeros of a problem. A hypersurface is its own.
pub(crate) struct Cayley<'a> {
    /// Σ y_j f_j.
    pub polynomial: Cow<'a, Polynomial>,
    /// The strata of P^(r−1) × S.
    pub strata: Vec<Stratum>,
    /// r − 1.
    pub twist: usize,
    /// −\[P^(r−2)\] \[S\].
    pub correction: Tate,
}

impl<'a> Cayley<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let (n, mut product) = (problem.variables().len(), problem.product());
        let equations = Vec::from_iter(problem.equations().iter().filter(|f| !f.terms().is_empty()));
        let r = equations.len();
        if r <= 1 {
            let f = equations.first().copied().unwrap_or(problem.polynomial());
            let strata = strata_of(&product, f.terms())?;
            return Ok(Cayley { polynomial: Cow::Borrowed(f), strata, twist: 0, correction: Tate::default() });
        }
        let is_free = |stem: &String| !problem.variables().iter().any(|name| name.starts_with(stem));
        let stem = (1..).map(|length| "y".repeat(length) + "_").find(is_free).unwrap_or_default();
        let variables = problem.variables().iter().cloned().chain((1..=r).map(|j| format!("{stem}{j}")));
        let multiple = |j: usize, term: &Term| {
            let exponent = term.exponent.iter().copied().chain((0..r).map(|k| i64::from(k == j)));
            (exponent.collect(), term.coefficient.clone())
        };
        let terms = (0..r).flat_map(|j| equations[j].terms().iter().map(move |term| multiple(j, term)));
        let polynomial = Polynomial::new(problem.field(), variables, terms)?;
        product.push((Space::Projective, (n..n + r).collect()));
        let strata = strata_of(&product, polynomial.terms())?;
        let correction = problem.space_class()?.times(&Tate::new(vec![-1; r - 1]))?;
        Ok(Cayley { polynomial: Cow::Owned(polynomial), strata, twist: r - 1, correction })
    }

    /// L^(r−1) \[X\] as a sum of sections of tori.
    pub fn sections(&self) -> Result<Sections> {
        let (mut inside, mut sections) = (self.correction.clone(), Vec::new());
        for Stratum { terms, class } in &self.strata {
            match terms.len() {
                0 => inside.add_product(class, &Tate::constant(1))?,
                1 => {}
                _ => sections.push((class.clone(), select(self.polynomial.terms(), terms))),
            }
        }
        sections.sort_by_key(|(_, terms)| std::cmp::Reverse(terms.len()));
        Ok((inside, sections))
    }
}
