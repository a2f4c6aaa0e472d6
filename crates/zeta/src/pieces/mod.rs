//! A zeta function or an L-function as a formal product of Tate factors and of pieces.
//!
//! The piece of a face θ is the pure polynomial Q_θ(T) of Frobenius on the interior monomials of θ. The space is a union
//! of tori (`strata`), and the face formula (`faces`) writes each in terms of pieces. Most of these cancel.

mod cayley;
mod count;
mod edge;
mod faces;
mod hypersurface;
mod products;
pub(crate) mod strata;
mod sum;
mod tate;

use num_bigint::BigInt;

use crate::answer::factor::{FactorOver, times};
use crate::answer::ring::Coefficient;
use crate::{Factor, Result, Term};
pub(crate) use cayley::Cayley;
pub(crate) use count::{CountFormula, InteriorTrace};
pub(crate) use edge::Edge;
use faces::Faces;
pub(crate) use hypersurface::Hypersurface;
pub(crate) use products::Sections;
use strata::Stratum;
pub(crate) use sum::{CharacterSum, Summand, assembly_estimate, explain};
pub(crate) use tate::Tate;

/// A face θ whose Q_θ is needed.
pub(crate) struct Piece {
    pub face: usize,
    pub dimension: usize,
    pub terms: Vec<Term>,
    /// For zeros under a precision, the digits that are needed.
    pub precision: Option<u64>,
    /// The function has the factor Q_θ(q^j T)^(−c) for each term c L^j.
    multiplicity: Tate,
}

/// What is left of the face formula after cancellation.
pub(crate) struct Pieces {
    pub faces: Faces,
    pub list: Vec<Piece>,
    tate: Tate,
}

impl Pieces {
    fn new(faces: Faces, strata: &[Stratum]) -> Result<Self> {
        let class = faces.class(strata)?;
        let piece = |(face, multiplicity)| {
            let (dimension, terms) = (faces.dimension(face)?, faces.terms(face)?);
            Ok(Piece { face, dimension, terms, precision: None, multiplicity })
        };
        let list = class.pure.into_iter().map(piece).collect::<Result<_>>()?;
        Ok(Pieces { faces, list, tate: class.tate })
    }

    /// The factors of the whole function, from those of each Q_θ and from 1/(1 − T), the function of one point.
    fn factors<C: Coefficient>(
        &self,
        pure: impl IntoIterator<Item = Vec<FactorOver<C>>>,
        point: FactorOver<C>,
        q: &BigInt,
    ) -> Result<Vec<FactorOver<C>>> {
        let mut factors = times(&[point], &self.tate, q)?;
        for (own, piece) in pure.into_iter().zip(&self.list) {
            factors.extend(times(&Vec::from_iter(own.into_iter().map(Factor::inverse)), &piece.multiplicity, q)?);
        }
        Ok(factors)
    }
}
