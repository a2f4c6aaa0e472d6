//! A sum as a formal combination of pure pieces, one for each face.
//!
//! The polytope is the hull of the exponents and, in an exponential sum, of the origin; only the faces through the origin
//! then count. With Q_θ the trace on the pure part of θ, the sum over the torus of a face τ of dimension n is
//!
//! ```text
//! (−1)^n Σ_(θ ≤ τ) g[θ, τ](q) Q_θ.
//! ```
//!
//! If every character is trivial, the origin has Q = 1, and a multiplicative sum gains ((q − 1)^(n+1) + (−1)^n g[∅, τ](q))/q.

use std::collections::{BTreeMap, BTreeSet};

use polytope::lattice::rank;
use polytope::{FaceLattice, Polytope};
use sums::Characters;

use crate::faces::{Class, exponents};
use crate::strata::{Stratum, strata};
use crate::tate::Tate;
use crate::{Error, Field, Options, Problem, Result, Space, Term};

/// The pairs of a stratum and a face that are gone through: about a minute of work.
const MAX_PAIRS: usize = 1 << 30;

/// The function under the character. A phase is brought to the form that suits the method.
#[derive(Clone)]
pub(super) struct Summand {
    pub problem: Problem,
    pub characters: Characters,
    /// Those of a phase are not constant.
    pub terms: Vec<Term>,
    /// The trace to F_p of the constant term of a phase.
    pub constant: u64,
}

/// No option brings a sum within a limit on its size.
pub(super) fn explain(error: sums::Error) -> Error {
    match error {
        sums::Error::TooLarge(what) => Error::too_large(what, "try a smaller field, polytope or order of characters"),
        error => error.into(),
    }
}

/// Tr(a x^(pν)) = Tr(a^(1/p) x^ν), so each term of a phase may lose the powers of p in its exponent.
fn without_pth_powers(field: &Field, terms: &[Term]) -> Vec<Term> {
    let (p, mut sums) = (field.characteristic() as i64, BTreeMap::new());
    for Term { mut exponent, mut coefficient } in terms.iter().cloned() {
        while exponent.iter().all(|e| e % p == 0) {
            exponent.iter_mut().for_each(|e| *e /= p);
            coefficient = field.pth_root(&coefficient);
        }
        let sum = sums.entry(exponent).or_insert_with(|| field.zero());
        *sum = field.add(sum, &coefficient);
    }
    let terms = sums.into_iter().rev().map(|(exponent, coefficient)| Term { exponent, coefficient });
    terms.filter(|term| !term.coefficient.is_zero()).collect()
}

impl Summand {
    pub fn new(problem: &Problem) -> Self {
        let characters = problem.characters().expect("the problem is a sum").clone();
        let is_constant = |term: &Term| characters.of_value().is_none() && term.exponent.iter().all(|&e| e == 0);
        let (constants, terms): (Vec<_>, Vec<_>) = problem.terms().iter().cloned().partition(is_constant);
        let constant = constants.first().map_or(0, |term| problem.field().trace(&term.coefficient));
        Summand { problem: problem.clone(), characters, terms, constant }
    }

    pub fn is_additive(&self) -> bool {
        self.characters.of_value().is_none()
    }

    /// A phase loses its p-th powers, unless it is nondegenerate with them, and quasi-homogeneous or degenerate without.
    fn simplified(self, options: &Options) -> Self {
        let (field, limits) = (self.problem.field(), options.kernel_limits());
        let Some(terms) = self.is_additive().then(|| without_pth_powers(field, &self.terms)) else { return self };
        let is_fit = |terms: &[Term]| matches!(sums::degenerate_face(field, terms, &limits), Ok(None));
        let is_homogeneous = || {
            let homogenized = Vec::from_iter(self.terms.iter().map(|term| [&[1], &term.exponent[..]].concat()));
            rank(&exponents(&self.terms)).ok() == rank(&homogenized).ok()
        };
        let keep = terms == self.terms || (is_homogeneous() || !is_fit(&terms)) && is_fit(&self.terms);
        if keep { self } else { Summand { terms, ..self } }
    }

    /// The tori that make up the domain, without those on which a twist vanishes.
    pub fn strata(&self) -> Result<Vec<Stratum>> {
        let twist = self.characters.twist();
        let may_vanish = |&j: &usize| self.problem.space() == Space::Affine && twist[j] == 0.into();
        let kept = Vec::from_iter((0..twist.len()).filter(may_vanish));
        let project = |term: &Term| Term { exponent: kept.iter().map(|&j| term.exponent[j]).collect(), ..term.clone() };
        let units = Tate::torus(twist.len() - kept.len())?;
        let strata = strata(Space::Affine, kept.len(), &Vec::from_iter(self.terms.iter().map(project)))?;
        let nonzero = strata.into_iter().filter(|stratum| self.is_additive() || !stratum.terms.is_empty());
        nonzero.map(|stratum| Ok(Stratum { class: stratum.class.times(&units)?, ..stratum })).collect()
    }

    pub fn select(&self, numbers: &[usize]) -> Vec<Term> {
        numbers.iter().map(|&t| self.terms[t].clone()).collect()
    }

    pub fn require_nondegenerate(&self, options: &Options) -> Result<()> {
        let test = if self.is_additive() { sums::degenerate_face } else { dwork::degenerate_face };
        let Some(numbers) = test(self.problem.field(), &self.terms, &options.kernel_limits())? else { return Ok(()) };
        let terms = self.select(&numbers);
        let (polynomial, dimension) =
            (self.problem.polynomial().format(&terms), Polytope::new(&exponents(&terms))?.dimension());
        Err(Error::DegenerateSum { terms, polynomial, dimension, is_additive: self.is_additive() })
    }
}

/// A face θ whose Q_θ is not 1.
pub(super) struct Piece {
    pub face: usize,
    pub terms: Vec<Term>,
    /// L(T) has the factor Q_θ(q^j T)^(−c) for each term c L^j.
    pub multiplicity: Tate,
    pub plan: sums::Plan,
}

pub(super) struct Pieces {
    pub summand: Summand,
    pub tate: Tate,
    pub pieces: Vec<Piece>,
    /// The zero polynomial has none.
    polytope: Option<Polytope>,
}

impl Pieces {
    pub fn new(problem: &Problem, options: &Options, kernel: &dwork::Options) -> Result<Self> {
        let summand = Summand::new(problem).simplified(options);
        let origin = summand.is_additive().then(|| vec![0; problem.variables().len()]);
        let points = Vec::from_iter(origin.into_iter().chain(exponents(&summand.terms)));
        let polytope = (!points.is_empty()).then(|| Polytope::new(&points)).transpose()?;
        let mut pieces = Pieces { summand, tate: Tate::default(), pieces: Vec::new(), polytope };

        let (strata, first, mut class) = (pieces.summand.strata()?, pieces.first_term(), Class::default());
        for stratum in &strata {
            let lattice = pieces.lattice()?;
            if strata.len().saturating_mul(lattice.len()) > MAX_PAIRS {
                return Err(Error::too_large(
                    "the pairs of a stratum and a face are past the limit of 2^30",
                    "try fewer coordinates",
                ));
            }
            let points = Vec::from_iter((0..first).chain(stratum.terms.iter().map(|t| t + first)));
            let face = lattice.find(&points).ok_or_else(|| Error::SelfCheck("a stratum is no face".into()))?;
            pieces.add_torus(&mut class, face, &stratum.class.clone().over_torus(lattice.rank(face) - 1)?)?;
        }
        pieces.tate = class.tate;
        for (face, multiplicity) in class.pure.into_iter().filter(|(_, multiplicity)| !multiplicity.is_zero()) {
            let terms = pieces.terms(face)?;
            let plan = sums::Plan::new(problem.field(), &terms, &pieces.summand.characters, kernel);
            // Degeneracy is the better reason to give.
            let plan = plan.map_err(|error| match pieces.summand.require_nondegenerate(options) {
                Err(degenerate @ Error::DegenerateSum { .. }) => degenerate,
                _ => explain(error),
            })?;
            pieces.pieces.extend((plan.degree() > 0).then_some(Piece { face, terms, multiplicity, plan }));
        }
        Ok(pieces)
    }

    fn lattice(&self) -> Result<&FaceLattice> {
        Ok(self.polytope.as_ref().ok_or(polytope::Error::Empty)?.faces()?)
    }

    /// The number of the point of the first term.
    fn first_term(&self) -> usize {
        self.summand.is_additive().into()
    }

    pub fn terms(&self, face: usize) -> Result<Vec<Term>> {
        let numbers = self.lattice()?.points(face).iter().filter_map(|point| point.checked_sub(self.first_term()));
        Ok(self.summand.select(&Vec::from_iter(numbers)))
    }

    /// The faces of τ that count, τ included.
    fn below(&self, tau: usize) -> Result<impl Iterator<Item = usize>> {
        let (lattice, is_additive) = (self.lattice()?, self.summand.is_additive());
        Ok((1..=tau)
            .filter(move |&theta| lattice.is_face_of(theta, tau) && (!is_additive || lattice.points(theta)[0] == 0)))
    }

    fn is_origin(&self, face: usize) -> bool {
        self.summand.is_additive() && self.lattice().is_ok_and(|lattice| lattice.rank(face) == 1)
    }

    /// The faces with a term below the pieces of at least this degree.
    pub fn closure(&self, degree: usize) -> Result<BTreeSet<usize>> {
        let mut closure = BTreeSet::new();
        for piece in self.pieces.iter().filter(|piece| piece.plan.degree() >= degree) {
            closure.extend(self.below(piece.face)?.filter(|&face| !self.is_origin(face)));
        }
        Ok(closure)
    }

    /// Adds a multiple of the sum over the torus of the face τ.
    pub fn add_torus(&self, class: &mut Class, tau: usize, multiple: &Tate) -> Result<()> {
        let (lattice, is_untwisted) = (self.lattice()?, self.summand.characters.order() == 1);
        let signed = multiple.times(&Tate::constant(if lattice.rank(tau) % 2 == 1 { 1 } else { -1 }))?;
        let g = |theta| Tate::from_unsigned(&lattice.g(theta, tau)?);
        if is_untwisted && !self.summand.is_additive() {
            class.tate.add_product(multiple, &Tate::torus(lattice.rank(tau))?.shifted_down())?;
            class.tate.add_product(&signed, &g(0)?.shifted_down())?;
        }
        for theta in self.below(tau)? {
            if !self.is_origin(theta) {
                class.pure.entry(theta).or_default().add_product(&signed, &g(theta)?)?;
            } else if is_untwisted {
                class.tate.add_product(&signed, &g(theta)?)?;
            }
        }
        Ok(())
    }
}
