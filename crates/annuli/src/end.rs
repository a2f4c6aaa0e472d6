//! An end of the curve, with as many terms of x and y as single it out.

use jacobian::Meter;
use padic::{Computation, Field, FieldElement, Ring};
use variety::Polynomial;
use variety::curve::Place;

use crate::branch::{Branch, reciprocal, small_root};
use crate::embedding::Embedding;
use crate::series::{Series, WHOLE};
use crate::{Error, Result};

/// No curve within the limits of size needs so many terms to tell two branches apart.
const MOST_TERMS: i64 = 1 << 20;

pub struct End {
    /// The residue field, and in it the generator of the curve's.
    pub field: Field,
    pub generator: FieldElement,
    /// For some uniformizer, this is all of x.
    pub x: Series<FieldElement>,
    /// The first terms of y.
    pub y: Series<FieldElement>,
    /// Whether every form is regular on the residue disc.
    pub is_regular: bool,
    /// A bound on the rate of any lift.
    pub rate: i64,
}

impl End {
    pub fn new(curve: &Polynomial, place: &Place) -> Result<Self> {
        padic::with_residue_field(place.branch.field(), Expansion { curve, place })
    }
}

/// For each power of one variable, a polynomial in the other.
pub fn by_powers<R: Ring>(
    ring: &R,
    f: &Polynomial,
    variable: usize,
    lift: impl Fn(&FieldElement) -> R::Element,
) -> Vec<Vec<R::Element>> {
    let mut rows = Vec::new();
    for (exponent, c) in f.terms() {
        let (i, j) = (exponent[variable] as usize, exponent[1 - variable] as usize);
        rows.resize(rows.len().max(i + 1), Vec::new());
        let row: &mut Vec<_> = &mut rows[i];
        row.resize(row.len().max(j + 1), ring.zero());
        row[j] = lift(c);
    }
    rows
}

struct Expansion<'a> {
    curve: &'a Polynomial,
    place: &'a Place,
}

/// x and y, and the number of their terms that are known.
type Expanded<E> = ([Series<E>; 2], i64);

impl Expansion<'_> {
    /// From the first terms of the branch; `None` if they do not show the orders.
    fn coordinates<R: Ring>(&self, ring: &R, terms: i64) -> Result<Option<Expanded<R::Element>>> {
        let in_u =
            |f| Vec::from_iter(by_powers(ring, f, 0, |c| ring.lift(c)).into_iter().map(|c| Series::new(ring, 0, c)));
        let [u, _] = small_root(ring, &in_u(&self.place.branch), 1, terms, Meter::silent())?;
        let value = |f| {
            let whole = in_u(f).iter().rev().fold(Series::ZERO, |value, c| value.times(ring, &u, terms).plus(ring, c));
            whole.within(ring, 0..terms)
        };
        let chart = self.place.chart.each_ref().map(value);
        let known = terms - chart[0].low.max(chart[1].low);
        if known <= 0 {
            return Ok(None);
        }
        let monomial = |exponents: &[i64; 2]| {
            let (mut product, mut low) = (Series::constant(ring, ring.one()), 0);
            for (factor, &k) in chart.iter().zip(exponents) {
                let unit = factor.clone().shifted(-factor.low);
                let unit = if k < 0 { reciprocal(ring, unit, 1, known)? } else { unit };
                (product, low) = ((0..k.abs()).fold(product, |x, _| x.times(ring, &unit, known)), low + k * factor.low);
            }
            Result::Ok(product.shifted(low))
        };
        Ok(Some(([monomial(&self.place.exponents[0])?, monomial(&self.place.exponents[1])?], known)))
    }
}

impl Computation for Expansion<'_> {
    type Output = Result<End>;

    /// Let x − x(0) have the order e, and x′ the order m. For r ≥ m − e + 2, to drop the terms of x from t^(m+1+r) on is
    /// to multiply t by some 1 + O(t^r). That keeps the first r terms of y − y(0).
    fn run<R: Ring>(self, ring: &R) -> Result<End> {
        let (place, embedding) = (self.place, Embedding::new(ring, self.curve.field(), &self.place.generator)?);
        let f = by_powers(ring, self.curve, 1, |c| embedding.lift(ring, c));
        let moving = |f: &Series<_>| f.iter().find(|(n, c)| *n != 0 && !ring.is_zero(c)).map(|(n, _)| n);
        let mut kept = 1;
        for terms in (3..=MOST_TERMS.ilog2()).map(|k| 1 << k) {
            let Some(([x, y], known)) = self.coordinates(ring, terms)? else { continue };
            let Some(((e, m), first)) = moving(&x).zip(x.derivative(ring).order(ring)).zip(moving(&y)) else {
                continue;
            };
            loop {
                let (end_of_x, end_of_y) = (m + 1 + kept.max(m - e + 2), first + kept);
                if end_of_x > x.low + known || end_of_y > y.low + known {
                    break;
                }
                let (x, y) = (x.within(ring, -WHOLE..end_of_x), y.within(ring, -WHOLE..end_of_y));
                if let Some(branch) = Branch::new(ring, &f, x.clone(), y.clone()).filter(|own| own.contact < end_of_y) {
                    let rate = branch.worst_rate;
                    let [x, y] =
                        [x, y].map(|f| Series { low: f.low, terms: f.terms.iter().map(|c| ring.residue(c)).collect() });
                    let (field, generator) = (ring.field().clone(), place.generator.clone());
                    return Ok(End { field, generator, x, y, is_regular: place.is_smooth_in_torus, rate });
                }
                kept += 1 + kept / 2;
            }
        }
        Err(Error::SelfCheck("the branches of a curve are not told apart".into()))
    }
}
