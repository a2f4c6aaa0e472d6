//! The pieces of a character sum.

use num_bigint::BigInt;
use polytope::Polytope;
use polytope::lattice::rank;
use sums::Element;

use super::faces::{Faces, Formula};
use super::strata::{Stratum, strata};
use super::{Pieces, Tate};
use crate::problem::polynomial::{collect_terms, exponents, pairs, select};
use crate::strategy::{Outcome, Refusal};
use crate::{Characters, Cyclotomic, Error, Estimate, Factor, Field, Options, Problem, Result, Space, Sum, Term};

/// The function under the character. A phase is brought to the form that suits the method.
#[derive(Clone)]
pub(crate) struct Summand {
    pub problem: Problem,
    pub characters: Characters,
    /// Those of a phase are not constant.
    pub terms: Vec<Term>,
    /// The trace to F_p of the constant term of a phase.
    constant: u64,
}

/// No option brings a sum within a limit on its size.
pub(crate) fn explain(error: sums::Error) -> Error {
    match error {
        sums::Error::TooLarge(what) => Error::too_large(what, "try a smaller field, polytope or order of characters"),
        error => error.into(),
    }
}

/// Tr(a x^(pν)) = Tr(a^(1/p) x^ν), so each term of a phase may lose the powers of p in its exponent.
fn without_pth_powers(field: &Field, terms: &[Term]) -> Vec<Term> {
    let (p, mut terms) = (field.characteristic() as i64, pairs(terms));
    for (exponent, coefficient) in &mut terms {
        while exponent.iter().all(|e| e % p == 0) {
            exponent.iter_mut().for_each(|e| *e /= p);
            *coefficient = field.pth_root(coefficient);
        }
    }
    collect_terms(field, terms)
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
    pub fn simplified(self, options: &Options) -> Self {
        let (field, limits) = (self.problem.field(), options.dwork_limits());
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

    /// Z\[z\] with the values of the characters; and with those of ψ, if asked or if the constant term has a trace.
    pub fn ring(&self, with_psi: bool) -> Result<Cyclotomic> {
        let p = if with_psi || self.constant != 0 { self.problem.field().characteristic() } else { 1 };
        Cyclotomic::new(u128::from(self.characters.order()) * u128::from(p)).map_err(explain)
    }

    /// x ψ(c)^k, for the constant term c of the phase. That factor multiplies S_k, and so the coefficient of T^k.
    pub fn with_constant(&self, ring: &Cyclotomic, x: &Element, k: usize) -> Element {
        ring.substitute(x, 1, k * (self.constant * self.characters.order()) as usize)
    }

    pub fn require_nondegenerate(&self, options: &Options) -> Outcome<()> {
        let is_additive = self.is_additive();
        let test = if is_additive { sums::degenerate_face } else { dwork::degenerate_face };
        let Some(face) = test(self.problem.field(), &self.terms, &options.dwork_limits())? else { return Ok(()) };
        let terms = select(&self.terms, &face);
        let (polynomial, dimension) =
            (self.problem.polynomial().format(&terms), Polytope::new(&exponents(&terms))?.dimension());
        Err(Refusal::Degenerate(Error::DegenerateSum { terms, polynomial, dimension, is_additive }))
    }
}

/// The cost of the values of a sum, and of its function, whose factors have this degree in all.
pub(crate) fn assembly_estimate(problem: &Problem, options: &Options, ring: &Cyclotomic, degree: f64) -> Estimate {
    let (field, coordinates) = (problem.field(), ring.degree() as f64);
    let per_root = field.order().bits() as f64 * problem.variables().len() as f64 / 2.0 + 1.0;
    let most = options.precision.map_or(f64::INFINITY, |digits| digits as f64 * (field.characteristic() as f64).log2());
    let list =
        |length: f64, copies: f64| Estimate::of_integers(copies * length * coordinates, most.min(length * per_root));
    let sums = list(options.count() as f64, 1.0);
    list(if options.counts_only { 0.0 } else { degree }, 2.0)
        + Estimate { seconds: sums.seconds * degree.min(100.0), ..sums }
}

/// A sum with its pieces of positive degree.
pub(crate) struct CharacterSum {
    pub summand: Summand,
    pub pieces: Pieces,
    /// For each piece. It knows the degree, the weight and the ring.
    pub plans: Vec<sums::Plan>,
    pub options: Options,
}

impl CharacterSum {
    pub fn new(
        problem: &Problem,
        options: &Options,
        plan: impl Fn(&[Term], &Characters) -> std::result::Result<sums::Plan, sums::Error>,
    ) -> Outcome<Self> {
        let summand = Summand::new(problem).simplified(options);
        let is_twisted = summand.characters.order() > 1;
        let formula = if summand.is_additive() {
            Formula::Additive { is_twisted }
        } else {
            Formula::Multiplicative { is_twisted }
        };
        let faces = Faces::new(formula, problem.variables().len(), summand.terms.clone())?;
        let (mut pieces, mut plans) = (Pieces::new(faces, &summand.strata()?)?, Vec::new());
        for piece in std::mem::take(&mut pieces.list) {
            // Degeneracy is the better reason to give.
            let plan = plan(&piece.terms, &summand.characters).map_err(|error| {
                match summand.require_nondegenerate(options) {
                    Err(degenerate @ Refusal::Degenerate(_)) => degenerate,
                    _ => explain(error).into(),
                }
            })?;
            if plan.degree() > 0 {
                pieces.list.push(piece);
                plans.push(plan);
            }
        }
        Ok(CharacterSum { summand, pieces, plans, options: options.clone() })
    }

    /// The cost of [`assemble`](Self::assemble).
    pub fn assembly_estimate(&self, ring: &Cyclotomic) -> Estimate {
        let size = |multiplicity: &Tate| multiplicity.terms().map(|(_, c)| (c as f64).abs()).sum::<f64>();
        let pure = self.pieces.list.iter().zip(&self.plans);
        let degree = size(&self.pieces.tate)
            + pure.map(|(piece, plan)| size(&piece.multiplicity) * plan.degree() as f64).sum::<f64>();
        assembly_estimate(&self.summand.problem, &self.options, ring, degree)
    }

    /// The answer from the factors of each piece, which lie in this ring.
    pub fn assemble(&self, ring: &Cyclotomic, mut found: Vec<Vec<sums::Factor>>) -> Result<Sum> {
        let mut matrices = Vec::new();
        for (piece, own) in self.pieces.list.iter().zip(&mut found) {
            let blocks = own.iter_mut().flat_map(|factor| factor.matrices.drain(..));
            matrices.extend(blocks.map(|block| (piece.terms.clone(), block)));
        }
        let factor = |polynomial: &[Element], weight, newton_slopes: Option<Vec<_>>, hodge_slopes| {
            let polynomial = (0..).zip(polynomial).map(|(k, c)| self.summand.with_constant(ring, c, k)).collect();
            let exact = newton_slopes.is_some();
            Factor { polynomial, exponent: 1, weight, newton_slopes, hodge_slopes: Some(hodge_slopes), exact }
        };
        let pure = found.into_iter().zip(&self.plans).map(|(own, plan)| {
            own.into_iter().map(|f| factor(&f.polynomial, plan.weight(), f.newton_slopes, f.hodge_slopes)).collect()
        });
        let point = factor(&[1, -1].map(|c| ring.integer(c.into())), 0, Some(vec![0.into()]), vec![0.into()]).inverse();
        let factors = self.pieces.factors(pure, point, &BigInt::from(self.summand.problem.field().order()))?;
        Ok(Sum { matrices, ..Sum::new(&self.summand, ring, factors, &self.options)? })
    }
}
