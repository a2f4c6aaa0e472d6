#![doc = include_str!("../README.md")]

mod branch;
mod cost;
mod embedding;
mod end;
mod residues;
mod series;
mod source;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use dwork::driver::{Block, Driver, Integers, Operator, Packet, Piece};
use dwork::{Error, Estimate, Options};
use num_bigint::BigInt;
use padic::{Field, FieldElement};
use polytope::{Coset, Polytope};
use variety::Polynomial;
use variety::curve::{degree_of_ends, normalization_seconds};

type Result<T> = std::result::Result<T, Error>;

/// The exponents of the form x^a y^b dx/f_y.
type Form = [usize; 2];

/// A plan for the L-polynomial of a curve of positive genus.
#[doc(hidden)]
pub struct Plan(Driver);

/// An absolutely irreducible curve on which x is separable.
struct Curve {
    equation: Polynomial,
    genus: usize,
    /// Its degree in y.
    sheets: usize,
    /// Twice the area of its polygon.
    volume: u64,
}

impl Plan {
    /// For an absolutely irreducible curve of this genus, as [`confine`](variety::curve::confine) gives it. The geometry is
    /// left to the run.
    pub fn new(equation: Polynomial, genus: usize, options: &Options) -> Result<Self> {
        if genus == 0 {
            return Err(Error::Unsupported("a curve of genus 0 has no cohomology of weight 1".into()));
        }
        let exponents = Vec::from_iter(equation.terms().map(|(exponent, _)| exponent.to_vec()));
        let sheets = exponents.iter().map(|exponent| exponent[1] as usize).max().unwrap_or(0);
        let curve =
            Arc::new(Curve { volume: Polytope::new(&exponents)?.normalized_volume()?, equation, genus, sheets });
        curve.require_fields()?;
        let packets = Packet::all(&*curve, [Coset::zero(1)], 1, 1)?;
        let piece = Piece { operator: curve.clone(), coefficients: Box::new(Integers), packets };
        Ok(Self(Driver::new(vec![piece], vec![Box::new(source::Annuli(curve))], options)?))
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.0.estimate()
    }

    /// The ascending coefficients, and N if they hold only modulo p^N.
    pub fn run(&self) -> Result<(Vec<BigInt>, Option<u64>)> {
        let factor = self.0.run()?.into_iter().flatten().next();
        let factor = factor.ok_or_else(|| Error::SelfCheck("a curve has no factor".into()))?;
        Ok((factor.polynomial.concat(), factor.packet.modulo))
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Curve {
    /// Each end needs its residue field. Its degree is at most about the volume, and only a large one is worth a look.
    fn require_fields(&self) -> Result<()> {
        let most = Field::MAX_DEGREE / self.field().degree();
        if self.volume <= most as u64 || normalization_seconds(&self.equation) > 1.0 {
            return Ok(());
        }
        match degree_of_ends(&self.equation).map_err(of_geometry)? {
            degree if degree > most => Err(Error::TooLarge(format!(
                "a branch point of the curve needs a field of a degree past the limit of {}",
                Field::MAX_DEGREE
            ))),
            _ => Ok(()),
        }
    }

    /// With poles of this order along x = ∞, forms span the cohomology: Riemann–Roch leaves no room for a special divisor.
    fn spanning_order(&self) -> usize {
        (2 * self.genus - 1).div_ceil(self.sheets) + 1
    }

    /// The forms of trace 0 with poles up to some order along x = ∞, and any that the singular points allow. They are the
    /// interior points of the polygon, once that is stretched. Their order is that of b, and then that of a.
    fn forms(&self, order: usize) -> Result<Vec<Form>> {
        let both = |(e, _): (&[i64], _)| [vec![e[0], e[1]], vec![e[0] + order as i64, e[1]]];
        let points = Vec::from_iter(BTreeSet::from_iter(self.equation.terms().flat_map(both)));
        let (polygon, width) = (Polytope::new(&points)?, points.iter().map(|e| e[0] as usize).max().unwrap_or(0));
        let is_inside = |&[a, b]: &Form| {
            polygon.facets().iter().all(|side| side[0] + side[1] * (a as i64 + 1) + side[2] * (b as i64 + 1) > 0)
        };
        Ok((0..self.sheets).flat_map(|b| (0..width).map(move |a| [a, b])).filter(is_inside).collect())
    }
}

fn of_geometry(error: variety::Error) -> Error {
    match error {
        variety::Error::TooLarge(what) => Error::TooLarge(what),
        error => Error::SelfCheck(error.to_string()),
    }
}

impl Operator for Curve {
    fn field(&self) -> &Field {
        self.equation.field()
    }

    fn block(&self, coset: &Coset) -> Result<Block> {
        Ok(Block {
            coset: coset.clone(),
            supplied: Some(coset.clone()),
            slopes: [0, 1].into_iter().flat_map(|slope| vec![slope.into(); self.genus]).collect(),
            shift: 0.into(),
            gammas: Vec::new(),
            inverse_gamma: None,
        })
    }

    fn character(&self, _: &Block) -> Result<FieldElement> {
        Ok(self.field().one())
    }
}
