//! L-functions of character sums: how they are posed, and what their answers hold.

pub(crate) mod cohomology;
pub(crate) mod json;
pub(crate) mod listing;
mod pieces;
mod product;
mod request;

use num_rational::Rational64;
use sums::{Characters, Cyclotomic, Element};

use crate::{Error, FieldElement, Polynomial, Problem, Result, Space, Term};

/// The part of an [`Answer`](crate::Answer) that belongs to a character sum.
///
/// ```
/// use zeta::{Options, Problem, Request, Space};
///
/// // Salié's sum of (x/7) ψ(x + 2/x) over F_7.
/// let f = Request::new("toric", "x + 2/x", "7").polynomial()?;
/// let problem = Problem::exponential_sum(Space::Toric, f, &[(1, 2).into()])?;
/// let sum = zeta::solve(&problem, &Options::default())?.sum.unwrap();
///
/// // L(T) = 1 + S T − 7 T², where S is the Gauss sum √−7 times ψ(6) + ψ(−6), since 3² = 2.
/// let l = sum.function.unwrap().numerator;
/// assert_eq!(l[2], sum.ring.integer((-7).into()));
/// let (real, imaginary, _) = sum.ring.complex_value(&l[1]);
/// let expected = 7f64.sqrt() * 2.0 * (std::f64::consts::TAU / 7.0).cos();
/// assert!(real.abs() < 1e-9 && (imaginary - expected).abs() < 1e-9);
/// # Ok::<(), zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sum {
    /// The ring Z\[z\] of everything below.
    pub ring: Cyclotomic,
    /// L(T), unless only the sums were asked for.
    pub function: Option<LFunction>,
    /// S_1, S_2, …; under a precision N, the residues modulo p^N of least absolute value.
    pub values: Vec<Element>,
    /// Each matrix with the terms on its face, if they were asked for.
    pub matrices: Vec<(Vec<Term>, sums::FrobeniusMatrix)>,
}

/// L(T) = exp Σ S_r T^r / r. Polynomials are ascending, with constant term 1. An exact one is in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LFunction {
    /// The product of the factors of positive exponent.
    pub numerator: Vec<Element>,
    /// The product of the factors of negative exponent.
    pub denominator: Vec<Element>,
    /// By ascending weight. They need not be irreducible.
    pub factors: Vec<LFactor>,
}

/// A power of a pure polynomial over Z\[z\].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LFactor {
    /// Ascending, with constant term 1. Under a precision the last coefficients may be 0.
    pub polynomial: Vec<Element>,
    /// Positive in the numerator, and negative in the denominator.
    pub exponent: i64,
    /// The w for which every conjugate of every inverse root has absolute value q^(w/2).
    pub weight: usize,
    /// The valuations of the inverse roots, ascending, with q of valuation 1, at the prime above p where the
    /// character 1/(q − 1) is the Teichmüller character. `None` if the precision hides them.
    pub newton_slopes: Option<Vec<Rational64>>,
    /// Their lower bound, ascending. `None` for a part of a piece whose other part cancelled.
    pub hodge_slopes: Option<Vec<Rational64>>,
}

impl Problem {
    /// The sums of Π χ_i(Norm x_i) exp(2πi Tr f(x)/p) on the torus or on affine space. The twist has a character k/m
    /// for each coordinate; see [`character_base`](Self::character_base). A nontrivial character is 0 at 0.
    pub fn exponential_sum(space: Space, phase: Polynomial, twist: &[Rational64]) -> Result<Self> {
        Self::sum(space, phase, None, twist)
    }

    /// The sums of Π χ_i(Norm x_i) χ(Norm f(x)), with χ(0) = 0 for every χ.
    pub fn character_sum(space: Space, f: Polynomial, character: Rational64, twist: &[Rational64]) -> Result<Self> {
        Self::sum(space, f, Some(character), twist)
    }

    fn sum(space: Space, f: Polynomial, character: Option<Rational64>, twist: &[Rational64]) -> Result<Self> {
        let (variables, field) = (f.variables(), f.field());
        if twist.len() != variables.len() {
            return Err(Error::Invalid(format!(
                "the twist has length {}, but it needs one character for each of the {} coordinates ({}); 0 is the trivial one",
                twist.len(),
                variables.len(),
                variables.join(", ")
            )));
        }
        let units = field.order() - 1u8;
        if let Some(k) = character.iter().chain(twist).find(|k| &units % k.denom().unsigned_abs() != 0u8.into()) {
            let order = k.denom();
            return Err(Error::Invalid(format!(
                "the character {k} has order {order}, which does not divide q − 1 = {units}"
            )));
        }
        let pole = f.terms().iter().find(|term| term.exponent.iter().any(|&e| e < 0));
        match (space, pole) {
            (Space::Projective, _) => Err(Error::Invalid("a sum runs over the torus or over affine space".into())),
            (Space::Affine, Some(term)) => {
                let term = f.format(std::slice::from_ref(term));
                Err(Error::Invalid(format!("the term {term} has a pole in affine space; sum over the torus")))
            }
            _ => Ok(Problem::new(space, f)?.with_characters(Characters::new(character, twist)?)),
        }
    }

    /// The [`kind`](crate::Request::kind) of the request that poses it.
    pub fn kind(&self) -> &'static str {
        match self.characters().map(Characters::of_value) {
            None => self.space().name(),
            Some(None) => "exp-sum",
            Some(Some(_)) => "char-sum",
        }
    }

    /// The g that the character k/m sends to exp(2πi k/m), in a sum that has a nontrivial multiplicative character.
    /// It is the root of the Conway polynomial, which in a prime field is the least primitive root.
    pub fn character_base(&self) -> Option<FieldElement> {
        self.field().generator_modulo_powers(Some(self.characters()?.order()).filter(|&order| order > 1)?)
    }
}
