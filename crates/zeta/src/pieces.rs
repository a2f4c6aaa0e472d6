//! The pure pieces that are left of a problem after cancellation, and the way from them back to its zeta function.

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::Signed;
use padic::Field;

use crate::faces::{Faces, exponents};
use crate::strata::strata;
use crate::tate::Tate;
use crate::{Error, Estimate, Factor, Options, Problem, Result, Term};

/// The greatest degree of a piece. At weight 1 over F_2, the coefficients of one so large would fill 30 GB.
const MAX_DEGREE: u64 = 1 << 20;
/// Up to this volume a piece is planned without a look at its degree first.
const SMALL_VOLUME: u64 = 1 << 12;

/// A face θ whose Q_θ is needed.
pub(crate) struct Piece {
    pub face: usize,
    pub dimension: usize,
    pub terms: Vec<Term>,
    /// The digits that are needed; `None` for all.
    pub precision: Option<u64>,
    /// Z(T) has the factor Q_θ(q^j T)^(−c) for each term c L^j.
    multiplicity: Tate,
}

pub(crate) struct Pieces {
    /// The field that the pieces are computed over: F_p if f is defined there, and otherwise the problem's.
    pub field: Field,
    pub faces: Faces,
    pub pieces: Vec<Piece>,
    tate: Tate,
    problem: Problem,
    options: Options,
    nondegenerate: OnceLock<Result<()>>,
}

impl Pieces {
    pub fn new(problem: &Problem, options: &Options) -> Result<Self> {
        let (p, a) = (problem.field().characteristic(), problem.field().degree());
        let mut terms = problem.terms().to_vec();
        let mut field = problem.field().clone();
        if a > 1 && !options.matrices && terms.iter().all(|term| term.coefficient.coordinates().len() == 1) {
            field = Field::new(p, 1)?;
            terms.iter_mut().for_each(|term| term.coefficient = field.element(term.coefficient.coordinates()));
        }
        let strata = strata(problem.space(), problem.variables().len(), &terms)?;
        let faces = Faces::new(terms)?;
        let class = faces.class(&strata)?;

        let mut pieces = Vec::new();
        for (face, multiplicity) in class.pure {
            // Q_θ(q^j T) modulo p^N needs Q_θ modulo p^(N − aj).
            let least_twist = multiplicity.terms().next().map_or(0, |(j, _)| j);
            let precision = options.precision.map(|digits| digits.saturating_sub((a * least_twist) as u64));
            if precision != Some(0) {
                let (dimension, terms) = (faces.dimension(face)?, faces.terms(face)?);
                pieces.push(Piece { face, dimension, terms, precision, multiplicity });
            }
        }
        let (problem, options) = (problem.clone(), options.clone());
        let mut this =
            Pieces { field, faces, pieces, tate: class.tate, problem, options, nondegenerate: OnceLock::new() };
        this.screen_by_degree()?;
        Ok(this)
    }

    /// For a large polytope, refuses vast pieces and drops those of degree 0, from volumes alone.
    fn screen_by_degree(&mut self) -> Result<()> {
        let small = |polytope: &polytope::Polytope| polytope.normalized_volume().is_ok_and(|v| v <= SMALL_VOLUME);
        if self.faces.polytope().is_none_or(small) {
            return Ok(());
        }
        let degrees = self.degrees()?;
        if let Some(degree) = degrees.iter().max().filter(|&&degree| degree > MAX_DEGREE) {
            return Err(Error::too_large(
                format!("the zeta function has a factor of degree {degree}, past the limit of {MAX_DEGREE}"),
                "try --counts-only, which lists the points over small fields",
            ));
        }
        let mut degrees = degrees.into_iter();
        self.pieces.retain(|_| degrees.next() != Some(0));
        Ok(())
    }

    /// The degree of each piece, if f is nondegenerate.
    pub fn degrees(&self) -> Result<Vec<u64>> {
        let closure = self.faces.closure(self.pieces.iter().map(|piece| piece.face))?;
        let degrees = self.faces.degrees(&closure, self.field.characteristic())?;
        let degree = |piece: &Piece| match &degrees[&piece.face] {
            degree if degree.is_negative() => Err(self.explain(Error::SelfCheck("a piece has negative degree".into()))),
            degree => Ok(u64::try_from(degree).unwrap_or(u64::MAX)),
        };
        self.pieces.iter().map(degree).collect()
    }

    /// Fails with a degenerate face, if there is one that matters: factoring settles any polynomial on a segment.
    pub fn require_nondegenerate(&self) -> Result<()> {
        let test = || {
            let least_dimension = if self.options.matrices { 1 } else { 2 };
            if self.faces.polytope().is_none_or(|polytope| polytope.dimension() < least_dimension) {
                return Ok(());
            }
            let terms = self.faces.all_terms();
            let Some(face) = dwork::degenerate_face(&self.field, terms, &self.options.kernel_limits())? else {
                return Ok(());
            };
            let terms: Vec<Term> = face.into_iter().map(|t| self.problem.terms()[t].clone()).collect();
            let dimension = polytope::lattice::Span::new(&exponents(&terms))?.dimension();
            Err(Error::Degenerate { polynomial: self.problem.polynomial().format(&terms), dimension, terms })
        };
        self.nondegenerate.get_or_init(test).clone()
    }

    /// An internal fault met before the test of nondegeneracy may be due to a degenerate face: then that is the error.
    pub fn explain(&self, error: Error) -> Error {
        match error {
            Error::SelfCheck(_) => self.require_nondegenerate().err().unwrap_or(error),
            _ => error,
        }
    }

    /// The polynomial on the face of a piece, as text.
    pub fn name(&self, piece: &Piece) -> String {
        self.problem.polynomial().format(&piece.terms)
    }

    /// The cost of multiplying the answer out, given the degree of each piece.
    pub fn assembly_estimate(&self, degrees: impl IntoIterator<Item = usize>) -> Estimate {
        let field = self.problem.field();
        let digit = (field.characteristic() as f64).log2();
        // The numerator and the denominator: their degrees, and the bits of the products of their inverse roots.
        let mut sides = [(0.0, 0.0); 2];
        let pure = self.pieces.iter().zip(degrees).map(|(piece, h)| (&piece.multiplicity, h, piece.dimension - 1));
        for (multiplicity, h, weight) in pure.chain([(&self.tate, 1, 0)]) {
            for (j, c) in multiplicity.terms() {
                let roots = h as f64 * if self.options.counts_only { 1.0 } else { (c as f64).abs() };
                let (degree, bits) = &mut sides[usize::from(c > 0)];
                *degree += roots;
                *bits += roots * (weight + 2 * j) as f64 / 2.0 * digit * field.degree() as f64;
            }
        }
        let most_bits = self.options.precision.map_or(f64::INFINITY, |digits| 2.0 * digits as f64 * digit);
        sides.into_iter().map(|(degree, bits)| Estimate::of_integers(degree, bits.min(most_bits))).sum()
    }

    /// The factors of Z(T), from those of each Q_θ over [`Pieces::field`].
    pub fn twist(&self, pure: impl IntoIterator<Item = Vec<Factor>>) -> Result<Vec<Factor>> {
        let field = self.problem.field();
        let (q, base_change) = (BigInt::from(field.order()), field.degree() / self.field.degree());
        let line = Factor::new(vec![1.into(), (-1).into()], 1, 0, Some(vec![0]));
        let pure = pure.into_iter().zip(&self.pieces).map(|(factors, piece)| (factors, &piece.multiplicity));
        let mut twisted = Vec::new();
        for (factors, multiplicity) in pure.chain([(vec![line], &self.tate)]) {
            for mut factor in factors {
                if base_change > 1 {
                    factor.polynomial = weil::base_change(&factor.polynomial, base_change);
                }
                for (j, c) in multiplicity.terms() {
                    let exponent = factor.exponent.checked_mul(-c).ok_or(polytope::Error::Overflow)?;
                    twisted.push(Factor { exponent, ..factor.twisted(&q, j) });
                }
            }
        }
        Ok(twisted)
    }
}
