//! The zeros of a nondegenerate f as a formal sum of pure pieces, one for each face of its Newton polytope.
//!
//! The piece of a face θ of dimension n ≥ 1 is the polynomial Q_θ(T), pure of weight n − 1, of Frobenius on the
//! interior monomials of θ. A face τ of dimension n cuts out of its own torus the class
//!
//! ```text
//! ((L − 1)^n − (−1)^n) / L + (−1)^(n+1) ( (g[∅, τ](L) − 1) / L + Σ_(θ ≤ τ) g[θ, τ](L) Q_θ ),
//! ```
//!
//! where g is the toric g-polynomial of an interval of the face lattice.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigInt;
use polytope::lattice::Span;
use polytope::{FaceLattice, Polytope};

use crate::strata::Stratum;
use crate::tate::Tate;
use crate::{Error, Result, Term};

/// The pairs of faces that a class may take: about a minute of work.
const MAX_PAIRS: usize = 1 << 30;

/// The class tate + Σ_θ pure\[θ\] Q_θ. Its count over F_(q^r) has q^r for L, and the r-th power sum for Q_θ.
#[derive(Default)]
pub(crate) struct Class {
    pub tate: Tate,
    /// By the index of the face. What cancels is left out.
    pub pure: BTreeMap<usize, Tate>,
}

/// The terms of f and the faces that they lie on.
pub(crate) struct Faces {
    terms: Vec<Term>,
    /// The zero polynomial has none.
    polytope: Option<Arc<Polytope>>,
}

impl Faces {
    pub fn new(terms: Vec<Term>) -> Result<Self> {
        let polytope = (!terms.is_empty()).then(|| Polytope::shared(&exponents(&terms))).transpose()?;
        Ok(Faces { terms, polytope })
    }

    pub fn all_terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn polytope(&self) -> Option<&Polytope> {
        self.polytope.as_deref()
    }

    fn lattice(&self) -> Result<&FaceLattice> {
        Ok(self.polytope.as_ref().ok_or(polytope::Error::Empty)?.faces()?)
    }

    pub fn dimension(&self, face: usize) -> Result<usize> {
        Ok(self.lattice()?.rank(face) - 1)
    }

    pub fn terms(&self, face: usize) -> Result<Vec<Term>> {
        Ok(self.lattice()?.points(face).iter().map(|&t| self.terms[t].clone()).collect())
    }

    /// The class of the zeros of f on these strata.
    pub fn class(&self, strata: &[Stratum]) -> Result<Class> {
        let mut class = Class::default();
        for stratum in strata {
            if stratum.terms.is_empty() {
                class.tate.add_product(&stratum.class, &Tate::constant(1))?;
                continue;
            }
            let lattice = self.lattice()?;
            if strata.len().saturating_mul(lattice.len()) > MAX_PAIRS {
                let what =
                    format!("{} strata with {} faces are past the limit of 2^30 pairs", strata.len(), lattice.len());
                return Err(Error::too_large(what, "try fewer coordinates"));
            }
            let face = lattice.find(&stratum.terms).ok_or_else(|| Error::SelfCheck("a stratum is no face".into()))?;
            self.add_torus(&mut class, face, &stratum.class.clone().over_torus(self.dimension(face)?)?)?;
        }
        class.pure.retain(|_, multiplicity| !multiplicity.is_zero());
        Ok(class)
    }

    /// Adds a multiple of the class that the face τ cuts out of its own torus.
    fn add_torus(&self, class: &mut Class, tau: usize, multiple: &Tate) -> Result<()> {
        let (lattice, n) = (self.lattice()?, self.dimension(tau)?);
        let signed = multiple.times(&Tate::constant(if n % 2 == 1 { 1 } else { -1 }))?;
        let g = |theta| Tate::from_unsigned(&lattice.g(theta, tau)?);
        class.tate.add_product(multiple, &Tate::torus(n)?.shifted_down())?;
        class.tate.add_product(&signed, &g(0)?.shifted_down())?;
        for theta in self.below(tau)? {
            class.pure.entry(theta).or_default().add_product(&signed, &g(theta)?)?;
        }
        Ok(())
    }

    /// The faces of τ of positive dimension, τ included.
    fn below(&self, tau: usize) -> Result<impl Iterator<Item = usize>> {
        let lattice = self.lattice()?;
        Ok((lattice.of_rank(2).start..=tau).filter(move |&theta| lattice.is_face_of(theta, tau)))
    }

    /// The faces of positive dimension of all these faces.
    pub fn closure(&self, faces: impl IntoIterator<Item = usize>) -> Result<BTreeSet<usize>> {
        let mut closure = BTreeSet::new();
        for face in faces {
            closure.extend(self.below(face)?);
        }
        Ok(closure)
    }

    /// The trace of Frobenius on each Q_θ of a closure, from the number of points over F_q that each face cuts out of
    /// its own torus. It solves the formula above for Q_τ, from the edges upwards.
    pub fn traces(
        &self,
        closure: &BTreeSet<usize>,
        q: &BigInt,
        count: impl Fn(usize) -> Result<BigInt>,
    ) -> Result<BTreeMap<usize, BigInt>> {
        let mut traces = BTreeMap::<usize, BigInt>::new();
        for &tau in closure {
            let mut class = Class::default();
            self.add_torus(&mut class, tau, &Tate::constant(1))?;
            let sign = class.pure.remove(&tau).unwrap_or_default().at(q);
            let lower: BigInt = class.pure.iter().map(|(theta, multiple)| multiple.at(q) * &traces[theta]).sum();
            traces.insert(tau, sign * (count(tau)? - class.tate.at(q) - lower));
        }
        Ok(traces)
    }

    /// The degree of each Q_θ of a closure, if f is nondegenerate in characteristic p. No lattice point is visited.
    ///
    /// It is the trace at q = 1, where the count is the Euler characteristic: (−1)^(n+1) times the volume.
    pub fn degrees(&self, closure: &BTreeSet<usize>, p: u64) -> Result<BTreeMap<usize, BigInt>> {
        self.traces(closure, &BigInt::from(1), |face| {
            let span = Span::shared(&exponents(&self.terms(face)?))?;
            let volume =
                BigInt::from(Polytope::shared(span.coordinates())?.normalized_volume()?) * separable_index(&span, p);
            Ok(if span.dimension() % 2 == 1 { volume } else { -volume })
        })
    }

    /// The Hodge slopes of Q_θ: a monomial of degree k, counted by the local h*-polynomial, gives the slope k − 1.
    pub fn hodge_slopes(&self, face: usize, p: u64) -> Result<Vec<usize>> {
        let span = Span::shared(&exponents(&self.terms(face)?))?;
        let polytope = Polytope::shared(span.coordinates())?;
        let mut slopes = Vec::new();
        for coset in span.cosets(p) {
            for (slope, &count) in polytope.coset_local_h_star(&coset)?.iter().skip(1).enumerate() {
                slopes.extend(std::iter::repeat_n(slope, count as usize));
            }
        }
        slopes.sort_unstable();
        Ok(slopes)
    }
}

pub(crate) fn exponents(terms: &[Term]) -> Vec<Vec<i64>> {
    terms.iter().map(|term| term.exponent.clone()).collect()
}

/// The index without its p-part. An isogeny of tori of degree p^k is a bijection on points, so that part is idle.
pub(crate) fn separable_index(span: &Span, p: u64) -> u64 {
    let mut index = span.index();
    while index.is_multiple_of(p) {
        index /= p;
    }
    index
}
