//! Nondegeneracy of the phase of an exponential sum.

use dwork::{Limits, Term};
use padic::Field;
use polytope::Polytope;
use polytope::lattice::Span;

use crate::Result;
use crate::lattice::with_origin;

/// `None` if a phase with no constant term is nondegenerate in the lattice that its exponents generate. Otherwise the
/// numbers of the terms on a least face of the hull of the exponents and the origin, away from the origin, on which
/// all x_j ∂f/∂x_j have a common zero in the torus.
///
/// For a multiplicative sum the test is [`dwork::degenerate_face`].
pub fn degenerate_face(field: &Field, terms: &[Term], limits: &Limits) -> Result<Option<Vec<usize>>> {
    if terms.is_empty() {
        return Ok(None);
    }
    let polytope = Polytope::new(Span::new(&with_origin(terms))?.coordinates())?;
    let faces = polytope.faces()?;
    let at_infinity = |rank| faces.of_rank(rank).map(|face| faces.points(face)).filter(|points| points[0] != 0);
    // If p divides the index of the lattice of a face, its derivatives are dependent, and too few to have no zero.
    // If not, f is a combination of them, and the condition is that of the hypersurface.
    let fails = |points: &[usize]| -> Result<bool> {
        let term =
            |&i: &usize| Term { exponent: polytope.points()[i].clone(), coefficient: terms[i - 1].coefficient.clone() };
        let on_face = Vec::from_iter(points.iter().map(term));
        Ok(Span::new(&with_origin(&on_face))?.index().is_multiple_of(field.characteristic())
            || dwork::degenerate_face(field, &on_face, limits)?.is_some())
    };
    for facet in at_infinity(polytope.dimension()) {
        if fails(facet)? {
            let within = |points: &&[usize]| points.iter().all(|i| facet.contains(i));
            for points in (1..=polytope.dimension()).flat_map(at_infinity).filter(within) {
                if points == facet || fails(points)? {
                    return Ok(Some(points.iter().map(|i| i - 1).collect()));
                }
            }
        }
    }
    Ok(None)
}
