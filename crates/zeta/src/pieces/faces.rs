//! The face formula: a count or a sum over a torus, in terms of one pure piece for each face of the Newton polytope.
//!
//! Write Q_θ for the trace of Frobenius on the piece of a face θ, and g for the toric g-polynomial of an interval of the
//! face lattice. For a nondegenerate f, the torus of a face τ of dimension n gives, with the sums over the θ ≤ τ:
//!
//! ```text
//! the zeros of f   ((L − 1)^n − (−1)^n) / L − (−1)^n ( (g[∅, τ](L) − 1) / L + Σ g[θ, τ](L) Q_θ ),   dim θ ≥ 1
//! the sum of χ(f)  (−1)^n Σ g[θ, τ](L) Q_θ,                                                         dim θ ≥ 0
//! the sum of ψ(f)  (−1)^n Σ g[θ, τ](L) Q_θ,                                                         dim θ ≥ 1, 0 ∈ θ
//! ```
//!
//! For ψ the polytope is the hull of the exponents and the origin. If every multiplicative character is trivial, the sum
//! of χ(f) gains ((L − 1)^(n+1) + (−1)^n g[∅, τ](L)) / L, and for ψ(f) an origin that is a vertex counts with Q = 1.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigInt;
use polytope::lattice::Span;
use polytope::{FaceLattice, Polytope};

use super::strata::Stratum;
use super::{InteriorTrace, Tate};
use crate::answer::ring::Coefficient;
use crate::problem::polynomial::exponents;
use crate::{Error, Result, Term};

/// The pairs of a stratum and a face that a class may take: about a minute of work.
const MAX_PAIRS: usize = 1 << 30;

/// The line of the formula that applies. A sum is twisted if some multiplicative character is not trivial.
#[derive(Clone, Copy)]
pub(super) enum Formula {
    Zeros,
    Multiplicative { is_twisted: bool },
    Additive { is_twisted: bool },
}

/// The class tate + Σ_θ pure\[θ\] Q_θ. Its count over F_(q^r) has q^r for L, and the r-th power sum for Q_θ.
#[derive(Default)]
pub(super) struct Class {
    pub tate: Tate,
    /// By the index of the face. What cancels is left out.
    pub pure: BTreeMap<usize, Tate>,
}

/// The terms of f and the faces that they lie on.
pub(crate) struct Faces {
    formula: Formula,
    terms: Vec<Term>,
    /// The index of the first term among the points: 1 if the origin was put before it, and otherwise 0.
    first: usize,
    /// The empty set has none.
    polytope: Option<Arc<Polytope>>,
}

impl Faces {
    pub(super) fn new(formula: Formula, variables: usize, terms: Vec<Term>) -> Result<Self> {
        let first = usize::from(matches!(formula, Formula::Additive { .. }));
        let points = Vec::from_iter((0..first).map(|_| vec![0; variables]).chain(exponents(&terms)));
        let polytope = (!points.is_empty()).then(|| Polytope::shared(&points)).transpose()?;
        Ok(Faces { formula, terms, first, polytope })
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
        let indices = self.lattice()?.points(face).iter().filter_map(|point| point.checked_sub(self.first));
        Ok(indices.map(|t| self.terms[t].clone()).collect())
    }

    /// The class of the zeros or of the sum on these strata.
    pub(super) fn class(&self, strata: &[Stratum]) -> Result<Class> {
        let mut class = Class::default();
        for stratum in strata {
            let points = Vec::from_iter((0..self.first).chain(stratum.terms.iter().map(|t| t + self.first)));
            if points.is_empty() {
                class.tate.add_product(&stratum.class, &Tate::constant(1))?;
                continue;
            }
            let lattice = self.lattice()?;
            if strata.len().saturating_mul(lattice.len()) > MAX_PAIRS {
                let what =
                    format!("{} strata with {} faces are past the limit of 2^30 pairs", strata.len(), lattice.len());
                return Err(Error::too_large(what, "try fewer coordinates"));
            }
            let face = lattice.find(&points).ok_or_else(|| Error::SelfCheck("a stratum is no face".into()))?;
            self.add_torus(&mut class, face, &stratum.class.clone().over_torus(self.dimension(face)?)?)?;
        }
        class.pure.retain(|_, multiplicity| !multiplicity.is_zero());
        Ok(class)
    }

    /// Adds a multiple of the formula for the torus of the face τ.
    fn add_torus(&self, class: &mut Class, tau: usize, multiple: &Tate) -> Result<()> {
        let (lattice, n) = (self.lattice()?, self.dimension(tau)?);
        // A sum in dimension n has the sign and the power of L − 1 that zeros have in dimension n + 1.
        let m = n + usize::from(!matches!(self.formula, Formula::Zeros));
        let signed = multiple.times(&Tate::constant(if m % 2 == 1 { 1 } else { -1 }))?;
        let g = |theta| Tate::from_unsigned(&lattice.g(theta, tau)?);
        match self.formula {
            Formula::Zeros | Formula::Multiplicative { is_twisted: false } => {
                class.tate.add_product(multiple, &Tate::torus(m)?.shifted_down())?;
                class.tate.add_product(&signed, &g(0)?.shifted_down())?;
            }
            Formula::Additive { is_twisted: false } => {
                if let Some(origin) = lattice.of_rank(1).find(|&vertex| lattice.points(vertex)[0] == 0) {
                    class.tate.add_product(&signed, &g(origin)?)?;
                }
            }
            _ => {}
        }
        for theta in self.below(tau)? {
            class.pure.entry(theta).or_default().add_product(&signed, &g(theta)?)?;
        }
        Ok(())
    }

    /// For zeros. The share of the zeros in the torus of τ is 1 plus the T of all its faces, and Möbius inversion gives its own.
    pub fn interior_trace(&self, tau: usize) -> Result<InteriorTrace> {
        let (dimension, mut below) = (self.dimension(tau)?, Class::default());
        let signed_torus = |n: usize| Tate::torus(n)?.times(&Tate::constant(if n.is_multiple_of(2) { 1 } else { -1 }));
        below.tate.add_product(&signed_torus(dimension)?, &Tate::constant(-1))?;
        for theta in self.below(tau)? {
            self.add_torus(&mut below, theta, &signed_torus(dimension - self.dimension(theta)?)?)?;
        }
        let sign = below.pure.remove(&tau).and_then(|own| own.terms().next()).map_or(0, |(_, sign)| sign);
        Ok(InteriorTrace { dimension, sign, below })
    }

    /// The faces θ ≤ τ that have a piece in the formula.
    fn below(&self, tau: usize) -> Result<impl Iterator<Item = usize>> {
        let lattice = self.lattice()?;
        let least_dimension = usize::from(!matches!(self.formula, Formula::Multiplicative { .. }));
        let holds_origin = move |theta| lattice.points(theta)[0] == 0;
        let faces = lattice.of_rank(least_dimension + 1).start..=tau;
        Ok(faces.filter(move |&theta| lattice.is_face_of(theta, tau) && (self.first == 0 || holds_origin(theta))))
    }

    /// The faces that have a piece in the formula for one of these.
    pub fn closure(&self, faces: impl IntoIterator<Item = usize>) -> Result<BTreeSet<usize>> {
        let mut closure = BTreeSet::new();
        for face in faces {
            closure.extend(self.below(face)?);
        }
        Ok(closure)
    }

    /// The trace of Frobenius on each piece of a closure, from the count or the sum over F_q on the torus of each of its
    /// faces, in ascending order. It solves the formula for Q_τ, from the smallest faces upwards.
    pub fn traces<C: Coefficient>(
        &self,
        q: &BigInt,
        values: impl IntoIterator<Item = Result<(usize, C)>>,
    ) -> Result<BTreeMap<usize, C>> {
        let mut traces = BTreeMap::new();
        for value in values {
            let ((tau, mut trace), mut class) = (value?, Class::default());
            self.add_torus(&mut class, tau, &Tate::constant(1))?;
            let sign = class.pure.remove(&tau).unwrap_or_default().at(q);
            trace.coordinates()[0] -= class.tate.at(q);
            class.pure.iter().for_each(|(theta, multiple)| trace.add_multiple(&traces[theta], &-multiple.at(q)));
            trace.scale(&sign);
            traces.insert(tau, trace);
        }
        Ok(traces)
    }

    /// For zeros, the degree of each Q_θ of a closure, if f is nondegenerate in characteristic p. No lattice point is visited.
    ///
    /// It is the trace at q = 1, where the count is the Euler characteristic: (−1)^(n+1) times the volume.
    pub fn degrees(&self, closure: &BTreeSet<usize>, p: u64) -> Result<BTreeMap<usize, BigInt>> {
        let euler_characteristic = |&face: &usize| {
            let span = Span::shared(&exponents(&self.terms(face)?))?;
            let volume =
                BigInt::from(Polytope::shared(span.coordinates())?.normalized_volume()?) * separable_index(&span, p);
            Ok((face, if span.dimension() % 2 == 1 { volume } else { -volume }))
        };
        self.traces(&BigInt::from(1), closure.iter().map(euler_characteristic))
    }

    /// For zeros, the Hodge slopes of Q_θ: a monomial of degree k, counted by the local h*-polynomial, gives the slope k − 1.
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

/// The index without its p-part. An isogeny of tori of degree p^k is a bijection on points, so that part is idle.
pub(super) fn separable_index(span: &Span, p: u64) -> u64 {
    let mut index = span.index();
    while index.is_multiple_of(p) {
        index /= p;
    }
    index
}
