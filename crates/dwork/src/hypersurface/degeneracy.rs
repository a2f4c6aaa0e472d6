//! The nondegeneracy test, and the face on which it fails.

use std::sync::Arc;

use jacobian::Meter;
use padic::{Costs, Field};
use polytope::lattice::Span;
use polytope::{Coset, Polytope};

use super::base::Base;
use crate::{Error, Estimate, Limits, Pyramid, Result, Term};

/// Below this, to list the faces costs about as much as the test of the whole.
const SLOW_SECONDS: f64 = 0.02;

/// `None` if the polynomial is nondegenerate in the lattice that its exponents generate, and otherwise the numbers
/// of the terms on a least face on which it is degenerate.
///
/// Passing to that lattice changes the hypersurface by a purely inseparable map, which keeps its points, and by an
/// étale one. So the method applies to the polynomial exactly when this gives `None`.
pub fn degenerate_face(field: &Field, terms: &[Term], limits: &Limits) -> Result<Option<Vec<usize>>> {
    let test = Test::new(field, terms)?;
    // Most degenerate polynomials are so on a small face. Where the whole is slow to test, those come first.
    let seconds = test.cost().seconds.min(limits.seconds.unwrap_or(f64::INFINITY));
    if seconds > SLOW_SECONDS {
        match proper_face(field, terms, &|faces| Limits { seconds: Some(seconds / faces as f64), ..*limits }) {
            Ok(None) | Err(Error::TooLarge(_)) => {}
            found => return found,
        }
    }
    if test.passes(limits)? {
        return Ok(None);
    }
    Ok(proper_face(field, terms, &|_| *limits)?.or_else(|| Some((0..terms.len()).collect())))
}

/// The first proper face that fails the test. The limits on each test depend on the number of faces.
fn proper_face(field: &Field, terms: &[Term], limits: &dyn Fn(usize) -> Limits) -> Result<Option<Vec<usize>>> {
    let exponents: Vec<_> = terms.iter().map(|term| term.exponent.clone()).collect();
    let polytope = Polytope::new(Span::new(&exponents)?.coordinates())?;
    let faces = polytope.faces()?;
    for face in (2..=polytope.dimension()).flat_map(|rank| faces.of_rank(rank)) {
        let numbers = faces.points(face);
        let points: Vec<_> = numbers.iter().map(|&i| polytope.points()[i].clone()).collect();
        let on_face: Vec<_> = numbers.iter().map(|&i| terms[i].clone()).collect();
        // If p divides the index of a face's own lattice, a logarithmic derivative along the face is zero.
        if Span::new(&points)?.index() % field.characteristic() == 0
            || !Test::new(field, &on_face)?.passes(&limits(faces.len()))?
        {
            return Ok(Some(numbers.to_vec()));
        }
    }
    Ok(None)
}

/// The test of one polynomial.
enum Test {
    Settled(bool),
    ByElimination(Arc<Base>, Estimate),
}

impl Test {
    /// A pyramid of height 1 is nondegenerate exactly when its base is.
    fn new(field: &Field, terms: &[Term]) -> Result<Self> {
        if terms.len() < 3 {
            return Ok(Self::Settled(true));
        }
        let Some(base) = Pyramid::new(field, terms, false)?.base else { return Ok(Self::Settled(true)) };
        let (field, n) = (&base.field, base.cone.dimension());
        if n == 1 {
            let least = base.cone.columns().iter().map(|column| column[1]).min().unwrap_or(0);
            let mut polynomial = vec![field.zero(); base.cone.polytope().normalized_volume()? as usize + 1];
            for (column, a) in base.cone.columns().iter().zip(&base.coefficients) {
                polynomial[(column[1] - least) as usize] = a.clone();
            }
            return Ok(Self::Settled(field.is_squarefree(&polynomial)));
        }
        let cost = base.sizes(&Coset::zero(n + 1))?.module_cost(&Costs::of(field.characteristic(), 1, field.degree()));
        Ok(Self::ByElimination(base, cost))
    }

    fn cost(&self) -> Estimate {
        if let Self::ByElimination(_, cost) = self { *cost } else { Estimate::default() }
    }

    fn passes(&self, limits: &Limits) -> Result<bool> {
        match self {
            Self::Settled(passes) => Ok(*passes),
            Self::ByElimination(base, cost) => {
                limits.require("the nondegeneracy test alone", *cost)?;
                Ok(jacobian::is_nondegenerate(&base.field, &base.cone, &base.coefficients, Meter::silent())?)
            }
        }
    }
}
