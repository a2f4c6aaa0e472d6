//! What is asked: equations and the space that holds their zeros, or a character sum.

pub(crate) mod field;
pub(crate) mod options;
pub(crate) mod polynomial;
pub(crate) mod request;
mod singularities;
mod sum;
mod system;

use std::str::FromStr;
use std::sync::Arc;

use variety::Grading;

use crate::{Error, Field, Polynomial, Request, Result, Term};

/// Where the zeros are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    /// The torus: no coordinate is zero, and exponents may be negative.
    Toric,
    /// Affine space.
    Affine,
    /// Projective space, or a [product of weighted ones](Problem::weighted): the polynomial is homogeneous.
    Projective,
}

impl Space {
    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Space::Toric => "toric",
            Space::Affine => "affine",
            Space::Projective => "projective",
        }
    }
}

impl FromStr for Space {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || Error::Invalid(format!("{name:?} is no space: use toric, affine or projective"));
        [Space::Toric, Space::Affine, Space::Projective]
            .into_iter()
            .find(|space| space.name() == name)
            .ok_or_else(unknown)
    }
}

/// The zeros of one or more polynomials in a space, or a character sum of one. Clones share the polynomials.
#[derive(Clone, Debug)]
pub struct Problem {
    space: Space,
    /// At least one.
    equations: Arc<[Polynomial]>,
    /// Never those of projective space itself.
    weights: Option<Grading>,
    characters: Option<sums::Characters>,
    /// Of a sum in one variable. It has several terms.
    denominator: Option<Arc<Polynomial>>,
    smooth_model: bool,
}

impl Problem {
    /// Fails if the polynomial defines no subset of the space.
    pub fn new(space: Space, polynomial: Polynomial) -> Result<Self> {
        Self::system(space, vec![polynomial])
    }

    /// Reads a polynomial and the order of a field. [`Request`] can also name the coordinates and the modulus.
    pub fn parse(space: Space, f: &str, q: &str) -> Result<Self> {
        Request::new(space.name(), f, q).problem()
    }

    /// The zeros of other equations in the same space.
    pub(crate) fn with_equations(&self, equations: Vec<Polynomial>) -> Result<Self> {
        Self::zeros(self.space, self.weights().map(<[_]>::to_vec), equations)
    }

    /// The same problem with other coefficients, perhaps in another field. Each equation keeps its monomials, its names and its warnings.
    pub(crate) fn with_terms(&self, field: &Field, equations: Vec<Vec<Term>>) -> Self {
        Problem {
            equations: self.equations.iter().zip(equations).map(|(f, terms)| f.with_terms(field, terms)).collect(),
            ..self.clone()
        }
    }

    /// The zeros of the same equations over F_p, if they are defined there and the field is larger.
    pub(crate) fn over_prime_field(&self) -> Result<Option<Self>> {
        let (field, mut terms) = (self.field(), self.equations.iter().flat_map(Polynomial::terms));
        if field.degree() == 1 || terms.any(|term| term.coefficient.coordinates().len() > 1) {
            return Ok(None);
        }
        let prime_field = Field::new(field.characteristic(), 1)?;
        let smaller = |f: &Polynomial| Polynomial::new(&prime_field, f.variables(), polynomial::pairs(f.terms()));
        self.with_equations(self.equations.iter().map(smaller).collect::<Result<_>>()?).map(Some)
    }

    /// The same problem with its coordinates, and its equations, in the other order.
    pub(crate) fn reversed(&self) -> Result<Self> {
        fn reverse<T: Clone>(list: &[T]) -> Vec<T> {
            list.iter().rev().cloned().collect()
        }
        let equation = |f: &Polynomial| {
            let terms = f.terms().iter().map(|term| (reverse(&term.exponent), term.coefficient.clone()));
            Polynomial::new(f.field(), reverse(f.variables()), terms)
        };
        let equations = self.equations.iter().rev().map(equation).collect::<Result<_>>()?;
        let weights = self.weights().map(|rows| Grading::new(rows.iter().map(|row| reverse(row)).collect()));
        let characters = self.characters().map(|own| sums::Characters::new(own.of_value(), &reverse(&own.twist())));
        Ok(Problem { equations, weights: weights.transpose()?, characters: characters.transpose()?, ..self.clone() })
    }

    /// What is summed, if the problem is an [exponential](Self::exponential_sum) or a
    /// [multiplicative](Self::character_sum) sum.
    pub fn characters(&self) -> Option<&sums::Characters> {
        self.characters.as_ref()
    }

    /// The smooth projective curve that is birational to these zeros. To solve it fails unless they are an absolutely
    /// irreducible plane curve.
    pub fn smooth_model(self) -> Self {
        Problem { smooth_model: true, ..self }
    }

    /// Whether the set is the smooth model of the zeros, and not the zeros themselves.
    pub fn is_smooth_model(&self) -> bool {
        self.smooth_model
    }

    /// The space.
    pub fn space(&self) -> Space {
        self.space
    }

    /// The rows of weights, if the space is [weighted or a product](Self::weighted), and not projective space itself.
    pub fn weights(&self) -> Option<&[Vec<i64>]> {
        self.weights.as_ref().map(Grading::rows)
    }

    /// The grading of any projective problem.
    pub(crate) fn grading(&self) -> Option<Grading> {
        let standard = || Grading::standard(self.variables().len());
        (self.space == Space::Projective).then(|| self.weights.clone().unwrap_or_else(standard))
    }

    /// The polynomials as they were given: at least one, and all in the same coordinates. Some may be zero.
    pub fn equations(&self) -> &[Polynomial] {
        &self.equations
    }

    /// Whether there are several equations.
    pub(crate) fn is_system(&self) -> bool {
        self.equations.len() > 1
    }

    /// The polynomial, or the first of the [equations](Self::equations).
    pub fn polynomial(&self) -> &Polynomial {
        &self.equations[0]
    }

    /// The field of the polynomial.
    pub fn field(&self) -> &Field {
        self.polynomial().field()
    }

    /// The coordinates of the space.
    pub fn variables(&self) -> &[String] {
        self.polynomial().variables()
    }

    /// The terms of the [polynomial](Self::polynomial).
    pub fn terms(&self) -> &[Term] {
        self.polynomial().terms()
    }
}
