//! The singular locus of a projective hypersurface.

use itertools::Itertools;
use padic::FieldElement;

use crate::ideal::Ideal;
use crate::polynomial::determinant;
use crate::{Effort, Polynomial, Result};

/// Hessians are expanded by minors, of which there are 2^n.
pub(crate) const LARGEST_HESSIAN: usize = 8;

/// The singular points of a projective hypersurface over the algebraic closure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Singularities {
    /// There are none.
    Smooth,
    /// Each is shown to be z^(k+1) + a nondegenerate quadric in the other variables, for some k: of type A_k.
    TypeA {
        /// The sum of the k, which for nodes is their number.
        milnor: usize,
    },
    /// They are finitely many.
    Isolated,
    /// They are not.
    NotIsolated,
}

/// The points (0 : … : 0 : 1 : *) with the 1 in one place, in the affine chart around them.
struct Cell<'a> {
    f: Polynomial,
    /// The Tjurina ideal (f, ∂f), with the earlier coordinates.
    singular: Ideal<'a>,
}

impl<'a> Cell<'a> {
    fn new(form: &Polynomial, place: usize, effort: &'a Effort<'a>) -> Result<Self> {
        let f = form.dehomogenized(place);
        let earlier = (0..place).map(|i| f.monomial(&f.field().one(), [i]));
        let singular = Ideal::new(f.field(), f.variables(), &earlier.chain(tjurina(&f)).collect_vec(), effort)?;
        Ok(Self { f, singular })
    }

    /// The sum of the k, if every singular point is shown to be of type A_k. The characteristic is odd.
    ///
    /// A Hessian of corank 0 means a node. With corank 1 the point is of type A_k, and its Tjurina number is k, or
    /// k + 1 if p divides that. So it is k if it is below p.
    fn milnor(&self, place: usize, length: usize, effort: &Effort) -> Result<Option<usize>> {
        let (f, n) = (&self.f, self.f.variables());
        let nowhere = |minors: &[Polynomial]| Ok::<_, crate::Error>(self.singular.with(minors)?.length()? == Some(0));
        if nowhere(&[hessian_minor(f, None)])? {
            return Ok(Some(length));
        }
        // A symmetric matrix of rank n − 1 has a nonzero principal minor of that size.
        if !nowhere(&(0..n).map(|i| hessian_minor(f, Some(i))).collect_vec())? {
            return Ok(None);
        }
        let chart = Ideal::new(f.field(), n, &tjurina(f).collect_vec(), effort)?;
        let Some(bound) = chart.length()? else { return Ok(None) };
        // These powers vanish in the local rings of the cell, and generate all the others.
        let powers = (0..place).map(|i| f.monomial(&f.field().one(), std::iter::repeat_n(i, bound)));
        let total = chart.with(&powers.collect_vec())?.length()?;
        // No local ring is longer than the whole less one for each other point, and there are at least `others`.
        let values = |i| {
            let parts = f.field().squarefree_factors(&self.singular.minimal_polynomial(i)?);
            Ok(parts.iter().map(|(part, _)| part.len() - 1).sum::<usize>())
        };
        let others = (0..n).map(values).collect::<Result<Vec<_>>>()?.into_iter().max().unwrap_or(1) - 1;
        Ok(total.filter(|&total| ((total - others) as u64) < f.field().characteristic()))
    }
}

fn tjurina(f: &Polynomial) -> impl Iterator<Item = Polynomial> {
    (0..f.variables()).map(|i| f.derivative(i)).chain([f.clone()])
}

/// The determinant of the second derivatives, without the row and the column of one variable.
pub(crate) fn hessian_minor(f: &Polynomial, without: Option<usize>) -> Polynomial {
    let variables = (0..f.variables()).filter(|&i| Some(i) != without).collect_vec();
    let row = |&i: &usize| variables.iter().map(|&j| f.derivative(i).derivative(j)).collect();
    determinant(f, &variables.iter().map(row).collect_vec())
}

/// The singular locus of a nonzero form.
pub fn singularities(form: &Polynomial) -> Result<Singularities> {
    singularities_while(form, &|| true)
}

/// The same, for as long as `go_on` says so.
#[doc(hidden)]
pub fn singularities_while(form: &Polynomial, go_on: &dyn Fn() -> bool) -> Result<Singularities> {
    let (effort, mut cells) = (&Effort::new(go_on), Vec::new());
    for place in 0..form.variables() {
        let cell = Cell::new(form, place, effort)?;
        match cell.singular.length()? {
            None => return Ok(Singularities::NotIsolated),
            Some(0) => {}
            Some(length) => cells.push((cell, place, length)),
        }
    }
    if cells.is_empty() {
        return Ok(Singularities::Smooth);
    }
    if form.field().characteristic() == 2 || form.variables() > LARGEST_HESSIAN {
        return Ok(Singularities::Isolated);
    }
    let sums: Vec<_> = cells.iter().map(|(cell, place, length)| cell.milnor(*place, *length, effort)).try_collect()?;
    Ok(sums
        .into_iter()
        .sum::<Option<usize>>()
        .map_or(Singularities::Isolated, |milnor| Singularities::TypeA { milnor }))
}

/// Up to `most` singular points with coordinates in the field. Cells with infinitely many are passed over.
pub fn rational_singular_points(form: &Polynomial, most: usize) -> Result<Vec<Vec<FieldElement>>> {
    rational_singular_points_while(form, most, &|| true)
}

/// The same, for as long as `go_on` says so.
#[doc(hidden)]
pub fn rational_singular_points_while(
    form: &Polynomial,
    most: usize,
    go_on: &dyn Fn() -> bool,
) -> Result<Vec<Vec<FieldElement>>> {
    let (effort, mut points) = (&Effort::new(go_on), Vec::new());
    for place in 0..form.variables() {
        let singular = Cell::new(form, place, effort)?.singular;
        if singular.length()?.is_some() {
            for mut point in singular.rational_points(most - points.len())? {
                point.insert(place, form.field().one());
                points.push(point);
            }
        }
    }
    Ok(points)
}
