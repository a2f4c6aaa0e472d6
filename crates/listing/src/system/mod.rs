//! The common zeros of any equations, in the torus, in affine space, or in a product of weighted projective spaces.
//!
//! Their number is first written as a [`Formula`] in searches, by whichever identities make those cheapest.

mod cubic;
mod determinant;
mod elimination;
mod fibration;
mod formula;
mod planner;
mod projective;
mod set;

use itertools::Itertools;
use num_bigint::BigInt;
use padic::Field;

use self::formula::Formula;
use self::planner::Planner;
use self::projective::Factor;
use self::set::Set;
use crate::polynomial::Polynomial;
use crate::search::Domain;
use crate::tables::{Size, Tables};
use crate::zeros::span;
use crate::{Error, Estimate, Progress, Result, Term, report};

/// To write down the searches takes about this for each cell, each term and each pair of coordinates.
const SECONDS_PER_ENTRY: f64 = 1e-9;
/// That is allowed to take this long, even if there is no time for algebra.
const LEAST_SECONDS: f64 = 1e-2;

/// Where the zeros are counted.
#[derive(Clone, Debug)]
pub enum Space {
    /// The torus with so many coordinates.
    Torus(usize),
    /// Affine space with so many coordinates.
    Affine(usize),
    /// A product of weighted projective spaces, with a row of weights for each. A coordinate has a positive weight in
    /// exactly one row, and the equations are homogeneous for every row.
    Projective(Vec<Vec<i64>>),
}

/// Equations that are ready to be counted over any extension. They may be zero, repeated or inconsistent.
pub struct System {
    field: Field,
    formula: Formula,
}

impl System {
    /// Looks for the way that is quickest over the extension of degree r, with about so many seconds of algebra at most.
    pub fn new(field: &Field, space: &Space, equations: &[Vec<Term>], r: usize, seconds: f64) -> Result<Self> {
        let planner = Planner::new(field, Size::new(field, r)?, seconds);
        let (n, factors) = match space {
            Space::Torus(n) | Space::Affine(n) => (*n, Vec::new()),
            Space::Projective(rows) => (rows.first().map_or(0, Vec::len), factors(rows, equations)?),
        };
        let terms = || equations.iter().flatten();
        if terms().any(|(exponent, c)| exponent.len() != n || field.element(c.coordinates()) != *c) {
            return Err(Error::Unsuitable("a term belongs to another space or another field"));
        }
        let cells: f64 = factors.iter().map(|factor| factor.len() as f64).product();
        if SECONDS_PER_ENTRY * cells * (terms().count() + 100) as f64 * (n as f64).powi(2) > seconds.max(LEAST_SECONDS)
        {
            return Err(Error::TooLarge(format!(
                "these equations in {n} coordinates are too large to list their points"
            )));
        }
        let formula = match space {
            Space::Torus(_) => {
                let set = in_own_span(field, equations)?;
                planner.count(&set, 0.0).times(0, (n - set.domains.len()) as i32)
            }
            Space::Affine(_) => {
                planner.count(&Set { domains: vec![Domain::Line; n], equations: polynomials(field, equations)? }, 0.0)
            }
            Space::Projective(_) => planner.projective(&factors, &polynomials(field, equations)?),
        };
        Ok(System { field: field.clone(), formula })
    }

    /// The cost of the tables of the extension of degree r, and of the count with them.
    pub fn estimate(&self, r: usize) -> Result<Estimate> {
        let tables = Tables::estimate(&self.field, r)?;
        Ok(Estimate { seconds: tables.seconds + self.formula.seconds(Size::new(&self.field, r)?), ..tables })
    }

    /// The number of common zeros over the extension of degree r.
    pub fn count(&self, r: usize, progress: Progress) -> Result<BigInt> {
        let tables = Tables::new(&self.field, r)?;
        report(progress, Tables::estimate(&self.field, r)?.seconds)?;
        self.formula.value(&tables, progress)
    }
}

fn polynomials(field: &Field, equations: &[Vec<Term>]) -> Result<Vec<Polynomial>> {
    let term = |(exponent, c): &Term| {
        Some((exponent.iter().map(|&e| u64::try_from(e).ok()).collect::<Option<_>>()?, c.clone()))
    };
    let polynomial =
        |terms: &Vec<Term>| Some(Polynomial::new(field, terms.iter().map(term).collect::<Option<Vec<_>>>()?));
    equations.iter().map(polynomial).collect::<Option<_>>().ok_or(Error::Unsuitable("a term has a pole in the space"))
}

/// Equations in a torus, in as few variables as their exponents allow.
fn in_own_span(field: &Field, equations: &[Vec<Term>]) -> Result<Set> {
    let (rows, mut places) = (span(&equations.iter().map(Vec::as_slice).collect_vec())?, 0..);
    let rewritten = |terms: &Vec<Term>| {
        let terms =
            terms.iter().zip(&mut places).map(|((_, c), t)| (rows.iter().map(|row| row[t]).collect(), c.clone()));
        Polynomial::without_poles(field, &terms.collect_vec())
    };
    Ok(Set { domains: vec![Domain::Units; rows.len()], equations: equations.iter().map(rewritten).collect() })
}

/// The factors of a product of weighted projective spaces, in which the equations must be homogeneous.
fn factors(rows: &[Vec<i64>], equations: &[Vec<Term>]) -> Result<Vec<Factor>> {
    let factor =
        |row: &Vec<i64>| row.iter().enumerate().filter(|(_, w)| **w != 0).map(|(i, &w)| (i, w as u64)).collect();
    let factors: Vec<Factor> = rows.iter().map(factor).collect();
    let coordinates = || factors.iter().flatten().map(|&(i, _)| i).sorted();
    let is_product = rows.iter().all(|row| row.iter().all(|&w| w >= 0) && coordinates().eq(0..row.len()));
    let degree = |row: &[i64], term: &Term| row.iter().zip(&term.0).map(|(&w, &e)| BigInt::from(w) * e).sum::<BigInt>();
    let is_homogeneous = |terms: &Vec<Term>| rows.iter().all(|row| terms.iter().map(|t| degree(row, t)).all_equal());
    match is_product && equations.iter().all(is_homogeneous) {
        true => Ok(factors),
        false => Err(Error::Unsuitable("the equations are not homogeneous on a product of weighted projective spaces")),
    }
}
