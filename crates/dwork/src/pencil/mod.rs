//! Pencils f_t = Σ a_i(t) x^(ν_i), by the deformation method of Lauder. `docs/families.md` argues the bounds.
//!
//! Each block has a connection (`block`), and with the matrix of one fibre that gives its Frobenius structure (`poles`,
//! `schedule` and `structures`). From that come all fibres over a field (`family`), the limit at a node (`nodal`), or one fibre over
//! a large extension (the source in `sources/deformation.rs`).

mod block;
mod family;
mod locus;
mod nodal;
mod picard_fuchs;
mod poles;
mod scalar;
mod schedule;
mod structures;
mod table;
mod through;

use std::sync::Arc;

use jacobian::Meter;
use padic::polynomials::{evaluate, translated};
use padic::{Arithmetic, Echelon, Field, FieldElement, Ring};

use crate::hypersurface::base::Base;
use crate::{Error, Pyramid, Result, Term};
pub use family::{Family, Fibres};
pub use locus::Locus;
pub use nodal::NodalFactors;
pub use picard_fuchs::{PicardFuchs, picard_fuchs};
pub(crate) use schedule::Schedule;
pub(crate) use structures::{Found, Work};
pub(crate) use through::{LEAST_DEGREE, preferred_coefficients};

/// If so many of the first fibres are degenerate, and as many scattered ones, all are taken to be.
const TRIALS: usize = 8;

/// A term whose coefficient is a nonzero polynomial in the parameter.
#[derive(Clone, Debug)]
pub struct PencilTerm {
    /// The exponent of each variable.
    pub exponent: Vec<i64>,
    /// Ascending, without trailing zeros.
    pub coefficient: Vec<FieldElement>,
}

impl PencilTerm {
    /// The terms of a fibre, unless one of them vanishes there.
    pub fn fibre(field: &Field, terms: &[Self], t: &FieldElement) -> Option<Vec<Term>> {
        let term =
            |term: &Self| Term { exponent: term.exponent.clone(), coefficient: field.evaluate(&term.coefficient, t) };
        terms.iter().map(term).map(|term| (!term.coefficient.is_zero()).then_some(term)).collect()
    }
}

/// Coefficients that are polynomials in one polynomial u(t). The pencil in u has the same fibres, and a lower degree.
struct Substituted {
    coefficients: Vec<Vec<FieldElement>>,
    /// u, which is monic and has no constant term.
    inner: Vec<FieldElement>,
}

impl Substituted {
    /// They come out linear if they can. Otherwise u is t.
    fn new(field: &Field, given: Vec<Vec<FieldElement>>) -> Self {
        let highest = given.iter().max_by_key(|a| a.len()).filter(|a| a.len() > 2);
        let linear = highest.and_then(|highest| {
            let inner = [vec![field.zero()], field.monic(&highest[1..])].concat();
            let line = |a: &Vec<FieldElement>| {
                let line = Vec::from_iter(a[..1].iter().chain(a[1..].last()).cloned());
                (field.compose(&line, &inner) == *a).then_some(line)
            };
            Some(Self { coefficients: given.iter().map(line).collect::<Option<_>>()?, inner })
        });
        linear.unwrap_or_else(|| Self { coefficients: given, inner: vec![field.zero(), field.one()] })
    }
}

/// The highest of some polynomials.
fn degree<C>(polynomials: &[Vec<C>]) -> usize {
    polynomials.iter().map(|a| a.len().max(1) - 1).max().unwrap_or(0)
}

/// A fibre that has all terms.
fn any_fibre(field: &Field, terms: &[PencilTerm]) -> Result<Vec<Term>> {
    let fibre = field.elements().find_map(|t| PencilTerm::fibre(field, terms, &t));
    fibre.ok_or_else(|| unsuitable("every fibre lacks a term"))
}

fn unsuitable(why: &str) -> Error {
    Error::Unsupported(format!("the deformation method does not apply: {why}"))
}

impl From<deformation::Error> for Error {
    fn from(error: deformation::Error) -> Self {
        match error {
            deformation::Error::Cancelled => Self::Cancelled,
            deformation::Error::Unsuitable(why) => unsuitable(why),
            _ => Self::SelfCheck(error.to_string()),
        }
    }
}

impl Pyramid {
    /// The coefficients of the terms of the base.
    fn in_base(&self, terms: &[PencilTerm]) -> Vec<Vec<FieldElement>> {
        self.bound.iter().map(|&i| terms[i].coefficient.clone()).collect()
    }
}

/// A pencil on the columns of a base, with a nondegenerate fibre from which its series start.
pub(crate) struct Pencil {
    /// That fibre, with its coefficients not scaled. Its field is that of the series.
    pub base: Arc<Base>,
    pub start: FieldElement,
    /// The a_i, in t − `start` if the pencil is centred, and otherwise in t.
    coefficients: Vec<Vec<FieldElement>>,
    /// Whether Frobenius raises t − `start` to the p-th power, and not t. A pencil over F_p whose start lies in an
    /// extension is not centred, so that its structure is defined over Z_p.
    pub is_centred: bool,
}

impl Pencil {
    /// Over F_p if that holds the coefficients and a start.
    pub fn new(field: &Field, like: &Base, coefficients: &[Vec<FieldElement>]) -> Result<Self> {
        if field.degree() > 1 && coefficients.iter().flatten().all(|c| c.coordinates().len() <= 1) {
            match Self::over(&field.prime_field(), like, coefficients) {
                Err(Error::Degenerate) => {}
                found => return found,
            }
        }
        Self::over(field, like, coefficients)
    }

    /// The centred pencil with the first start in this field.
    fn over(field: &Field, like: &Base, coefficients: &[Vec<FieldElement>]) -> Result<Self> {
        let fibre = |t: FieldElement| {
            let values = Vec::from_iter(coefficients.iter().map(|a| field.evaluate(a, &t)));
            (!values.iter().any(FieldElement::is_zero)).then_some((t, values))
        };
        // Values in F_p come last over an extension, since they may have been tried.
        let in_prime_field = if field.degree() > 1 { field.characteristic().min(1 << 10) as usize } else { 0 };
        let values = field.elements().skip(in_prime_field).chain(field.elements().take(in_prime_field));
        let scattered = field.random_elements(0).take(if field.order() > TRIALS.into() { TRIALS } else { 0 });
        for (start, values) in values.filter_map(fibre).take(TRIALS).chain(scattered.filter_map(fibre)) {
            if jacobian::is_nondegenerate(field, &like.cone, &values, Meter::silent())? {
                let coefficients =
                    coefficients.iter().map(|a| field.compose(a, &[start.clone(), field.one()])).collect();
                return Ok(Self {
                    base: Arc::new(like.unscaled(field, values)?),
                    start,
                    coefficients,
                    is_centred: true,
                });
            }
        }
        Err(Error::Degenerate)
    }

    pub fn degree(&self) -> usize {
        degree(&self.coefficients)
    }

    /// The start in the coordinate that Frobenius raises to the p-th power.
    fn origin<R: Ring>(&self, ring: &R) -> R::Element {
        if self.is_centred { ring.zero() } else { padic::teichmuller(ring, &self.start) }
    }

    /// A lift of the a_i, in the distance from the start. Their constant terms are Teichmüller lifts, as a source takes them.
    fn lifted<R: Ring>(&self, ring: &R) -> Vec<Vec<R::Element>> {
        let lift = |a: &Vec<FieldElement>| Vec::from_iter(a.iter().map(|c| padic::teichmuller(ring, c)));
        if self.is_centred {
            return self.coefficients.iter().map(lift).collect();
        }
        // The powers of the start are a basis over Z_p, so multiples of p in the first terms give the value that is wanted.
        let (origin, base, k) = (self.origin(ring), ring.base(), ring.field().degree());
        let padded = |x: &R::Element| {
            ring.coordinates(x).iter().cloned().chain(std::iter::repeat(base.zero())).take(k).collect()
        };
        let (powers, rows) = Echelon::new(base, ring.powers(&origin, k).iter().map(padded).collect(), k);
        let corrected = |(a, value): (&Vec<FieldElement>, &FieldElement)| {
            let mut a = lift(a);
            let excess = ring.sub(&evaluate(ring, &a, &origin), &padic::teichmuller(ring, value));
            for (&j, c) in rows.iter().zip(powers.solve(base, &padded(&excess)).expect("the start generates its field"))
            {
                if !base.is_zero(&c) {
                    a[j] = ring.sub(&a[j], &ring.embed(c));
                }
            }
            translated(ring, &a, &origin, a.len())
        };
        self.coefficients.iter().zip(&self.base.coefficients).map(corrected).collect()
    }
}
