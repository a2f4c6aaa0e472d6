//! The pieces of the zeros of a polynomial. That of a face of dimension n has weight n − 1.
//!
//! For a system they are the pieces of its [`Cayley`] polynomial, and the factors are untwisted at the end.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use num_traits::Signed;

use super::faces::{Faces, Formula};
use super::{Cayley, CountFormula, Piece, Pieces, Tate};
use crate::answer::factor::visible_coefficients;
use crate::problem::polynomial::{exponents, select};
use crate::strategy::{Outcome, Refusal};
use crate::{Error, Estimate, Factor, Field, Options, Polynomial, Problem, Result};

/// The greatest degree of a piece. At weight 1 over F_2, the coefficients of one so large would fill 30 GB.
const MAX_DEGREE: u64 = 1 << 20;
/// Up to this volume a piece is planned without a look at its degree first.
const SMALL_VOLUME: u64 = 1 << 12;

pub(crate) struct Hypersurface {
    /// The field that the pieces are computed over: F_p if f is defined there, and otherwise the problem's.
    pub field: Field,
    pub pieces: Pieces,
    problem: Problem,
    /// The pieces are those of its faces.
    pub polynomial: Polynomial,
    /// They multiply to the zeta function of the zeros times L^twist.
    twist: usize,
    options: Options,
    nondegenerate: OnceLock<Outcome<()>>,
}

impl Hypersurface {
    pub fn new(problem: &Problem, options: &Options) -> Outcome<Self> {
        let smaller = problem.over_prime_field()?.filter(|_| !options.matrices);
        Self::of(problem, smaller.as_ref().unwrap_or(problem), options)
    }

    /// The same over the field of the problem, even if f is defined over F_p.
    pub fn over_own_field(problem: &Problem, options: &Options) -> Outcome<Self> {
        Self::of(problem, problem, options)
    }

    /// For a problem that is the base change of another.
    fn of(problem: &Problem, smaller: &Problem, options: &Options) -> Outcome<Self> {
        let Cayley { polynomial, strata, twist, correction } = Cayley::new(smaller)?;
        let mut polynomial = polynomial.into_owned();
        polynomial.generator = problem.polynomial().generator().into();
        let faces = Faces::new(Formula::Zeros, polynomial.variables().len(), polynomial.terms().to_vec())?;
        let mut pieces = Pieces::new(faces, &strata)?;
        pieces.tate.add_product(&correction, &Tate::constant(1))?;
        let (field, problem, options) = (polynomial.field().clone(), problem.clone(), options.clone());
        let mut this =
            Hypersurface { field, pieces, problem, polynomial, twist, options, nondegenerate: OnceLock::new() };
        if let Some(digits) = this.options.precision {
            this.set_precisions(digits)?;
        }
        this.screen_by_degree()?;
        Ok(this)
    }

    /// Q_θ(q^j T) modulo p^N needs Q_θ modulo p^(N − aj). For j < 0, coefficient i needs p^(N − aij), and the Hodge polygon
    /// tells which coefficients are not 0 anyway.
    fn set_precisions(&mut self, digits: u64) -> Result<()> {
        let (a, p) = (self.problem.field().degree() as u64, self.field.characteristic());
        for piece in &mut self.pieces.list {
            let least = piece.multiplicity.terms().next().map_or(0, |(j, _)| j);
            piece.precision = Some(digits.saturating_sub(a * least.saturating_sub(self.twist) as u64));
            if least < self.twist {
                let (lost, slopes) = (self.twist - least, self.pieces.faces.hodge_slopes(piece.face, p)?);
                let slopes = slopes.into_iter().map(|slope| slope.saturating_sub(lost));
                let coefficients = visible_coefficients(slopes, digits.div_ceil(a));
                piece.precision = Some(if coefficients == 0 { 0 } else { digits + a * (lost * coefficients) as u64 });
            }
        }
        self.pieces.list.retain(|piece| piece.precision != Some(0));
        Ok(())
    }

    /// For a large polytope, refuses vast pieces and drops those of degree 0, from volumes alone.
    fn screen_by_degree(&mut self) -> Outcome<()> {
        let small = |polytope: &polytope::Polytope| polytope.normalized_volume().is_ok_and(|v| v <= SMALL_VOLUME);
        if self.pieces.faces.polytope().is_none_or(small) {
            return Ok(());
        }
        let degrees = self.degrees()?;
        if let Some(degree) = degrees.iter().max().filter(|&&degree| degree > MAX_DEGREE) {
            let what = format!("the zeta function has a factor of degree {degree}, past the limit of {MAX_DEGREE}");
            let advice = "try `options.counts_only`, which lists the points over small fields";
            return Err(Refusal::PastLimit(Error::too_large(what, advice)));
        }
        let mut degrees = degrees.into_iter();
        self.pieces.list.retain(|_| degrees.next() != Some(0));
        Ok(())
    }

    /// The degree of each piece, if f is nondegenerate.
    pub fn degrees(&self) -> Outcome<Vec<u64>> {
        let closure = self.pieces.faces.closure(self.pieces.list.iter().map(|piece| piece.face))?;
        let degrees = self.pieces.faces.degrees(&closure, self.field.characteristic())?;
        let degree = |piece: &Piece| match &degrees[&piece.face] {
            degree if degree.is_negative() => Err(self.explain(Error::SelfCheck("a piece has negative degree".into()))),
            degree => Ok(u64::try_from(degree).unwrap_or(u64::MAX)),
        };
        self.pieces.list.iter().map(degree).collect()
    }

    /// Fails with a degenerate face, if there is one that matters: factoring settles any polynomial on a segment.
    pub fn require_nondegenerate(&self) -> Outcome<()> {
        self.nondegenerate.get_or_init(|| self.test(&self.options.dwork_limits())).clone()
    }

    /// The verdict of that test, unless it is estimated to take longer than this, or to be past a limit.
    pub fn is_nondegenerate_within(&self, seconds: f64) -> Outcome<Option<bool>> {
        let mut limits = self.options.dwork_limits();
        limits.seconds = Some(limits.seconds.map_or(seconds, |most| most.min(seconds)));
        match self.test(&limits) {
            Err(Refusal::PastLimit(_)) => Ok(None),
            verdict @ (Ok(()) | Err(Refusal::Degenerate(_))) => {
                Ok(Some(self.nondegenerate.get_or_init(|| verdict).is_ok()))
            }
            Err(refusal) => Err(refusal),
        }
    }

    fn test(&self, limits: &dwork::Limits) -> Outcome<()> {
        let least_dimension = if self.options.matrices { 1 } else { 2 };
        if self.pieces.faces.polytope().is_none_or(|polytope| polytope.dimension() < least_dimension) {
            return Ok(());
        }
        let terms = self.pieces.faces.all_terms();
        let Some(face) = dwork::degenerate_face(&self.field, terms, limits)? else { return Ok(()) };
        let terms = select(terms, &face);
        let dimension = polytope::lattice::Span::new(&exponents(&terms))?.dimension();
        Err(Refusal::Degenerate(Error::Degenerate { polynomial: self.polynomial.format(&terms), dimension, terms }))
    }

    /// An internal fault met before the test of nondegeneracy may be due to a degenerate face: then that is the reason.
    pub fn explain(&self, error: Error) -> Refusal {
        match error {
            Error::SelfCheck(_) => self.require_nondegenerate().err().unwrap_or(error.into()),
            _ => error.into(),
        }
    }

    /// The same for a refusal.
    pub fn explain_refusal(&self, refusal: Refusal) -> Refusal {
        if let Refusal::Failed(error) = refusal { self.explain(error) } else { refusal }
    }

    /// The polynomial on the face of a piece, as text.
    pub fn name(&self, piece: &Piece) -> String {
        self.polynomial.format(&piece.terms)
    }

    /// The line of a plan that names a piece, given its degree.
    pub fn heading(self: &Arc<Self>, piece: &Piece) -> impl Fn(usize) -> String + Send + use<> {
        let (named, face) = (self.clone(), piece.face);
        move |degree| {
            let pieces = named.pieces.list.iter().filter(|piece| piece.face == face);
            pieces
                .map(|piece| format!("{}: a face of dimension {}, degree {degree}", named.name(piece), piece.dimension))
                .collect()
        }
    }

    /// N_r from the traces on the pieces, if f is nondegenerate.
    pub fn count_formula(&self) -> Outcome<CountFormula> {
        let pieces = self.pieces.list.iter().zip(self.degrees()?);
        let pieces = pieces.map(|(piece, degree)| (piece.multiplicity.clone(), piece.dimension - 1, degree)).collect();
        Ok(CountFormula { tate: self.pieces.tate.clone(), pieces, twist: self.twist })
    }

    /// The cost of multiplying the answer out, given the degree of each piece.
    pub fn assembly_estimate(&self, degrees: impl IntoIterator<Item = usize>) -> Estimate {
        let field = self.problem.field();
        let digit = (field.characteristic() as f64).log2();
        // The numerator and the denominator: their degrees, and the bits of the products of their inverse roots.
        let mut sides = [(0.0, 0.0); 2];
        let pure = self.pieces.list.iter().zip(degrees).map(|(piece, h)| (&piece.multiplicity, h, piece.dimension - 1));
        for (multiplicity, h, weight) in pure.chain([(&self.pieces.tate, 1, 0)]) {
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

    /// The factors of Z(T), from those of each Q_θ over [`Hypersurface::field`].
    pub fn factors(&self, pure: impl IntoIterator<Item = Vec<Factor>>) -> Result<Vec<Factor>> {
        self.factors_over(self.problem.field(), pure)
    }

    /// The same for a problem with the same faces over another field.
    pub fn factors_over(&self, field: &Field, pure: impl IntoIterator<Item = Vec<Factor>>) -> Result<Vec<Factor>> {
        let (q, k) = (BigInt::from(field.order()), field.degree() / self.field.degree());
        let pure = pure.into_iter().map(|own| own.into_iter().map(|factor| factor.base_change(k)).collect());
        let factors = self.pieces.factors(pure, Factor::points(1, 1), &q)?;
        let digits = self.options.precision.map(|digits| digits.div_ceil(field.degree() as u64));
        factors.into_iter().map(|factor| factor.untwisted(self.twist, &q, digits)).collect()
    }
}
