//! A search for a singular point on a face, which knows nothing of Jacobian rings.

use itertools::Itertools;
use polytope::Polytope;
use polytope::lattice::Span;
use variety::form::{Singularities, singularities};
use zeta::{Problem, Space, Term};

use super::Verdict;

/// The most points of one torus that are tried.
const MOST_POINTS: f64 = 3e4;

/// Whether the problem must be answered, however degenerate: a curve in a torus, or a smooth projective hypersurface.
pub fn is_promised(problem: &Problem) -> bool {
    let terms = problem.terms().iter().map(|term| (term.exponent.clone(), term.coefficient.clone()));
    let f = variety::Polynomial::new(problem.field(), problem.variables().len(), terms);
    let is_smooth = || singularities(&f).is_ok_and(|found| found == Singularities::Smooth);
    Span::new(&f.terms().map(|term| term.0.to_vec()).collect_vec()).unwrap().dimension() <= 2
        || problem.space() == Space::Projective && is_smooth()
}

/// Looks for a point of the torus where Σ a_i x^(ν_i) (1, c_i) = 0, summed over the terms on the face.
///
/// The c_i are the coordinates of the exponents in the lattice that those of f generate. So these are the logarithmic
/// derivatives once p-th powers are removed: 1 + x^p does not count as singular unless it is a face of a separable f.
pub fn confirm(problem: &Problem, face: &[Term]) -> Result<Verdict, String> {
    let exponents = |terms: &[Term]| terms.iter().map(|term| term.exponent.clone()).collect_vec();
    let all = exponents(problem.terms());
    let indices = face.iter().map(|term| all.iter().position(|point| *point == term.exponent).unwrap()).collect_vec();
    if Polytope::new(&all).unwrap().faces().unwrap().find(&indices).is_none() {
        return Err("the terms that are called degenerate are no face".into());
    }
    let (whole, own) = (Span::new(&all).unwrap(), Span::new(&exponents(face)).unwrap());
    let q = (problem.field().characteristic() as f64).powi(problem.field().degree() as i32);

    for r in (1..).take_while(|&r| q.powi((r * own.dimension().max(1)) as i32) <= MOST_POINTS) {
        let extension = problem.field().extension(r).unwrap();
        let field = extension.field();
        let units = field.elements().filter(|x| !x.is_zero()).collect_vec();
        let coefficients = face.iter().map(|term| extension.embed(&term.coefficient)).collect_vec();
        let is_singular = |point: Vec<_>| {
            let value = |(c, exponent): (&zeta::FieldElement, &Vec<i64>)| {
                point.iter().zip(exponent).fold(c.clone(), |value, (x, &e)| field.mul(&value, &field.pow(x, &e.into())))
            };
            let values = coefficients.iter().zip(own.coordinates()).map(value).collect_vec();
            (0..=whole.dimension()).all(|j| {
                let weight =
                    |&i: &usize| field.integer(&j.checked_sub(1).map_or(1, |j| whole.coordinates()[i][j]).into());
                let terms = indices.iter().map(weight).zip(&values).map(|(weight, value)| field.mul(&weight, value));
                terms.fold(field.zero(), |sum, term| field.add(&sum, &term)).is_zero()
            })
        };
        if (0..own.dimension()).map(|_| units.iter().cloned()).multi_cartesian_product().any(is_singular) {
            return Ok(Verdict::DegenerateConfirmed);
        }
    }
    Ok(Verdict::DegenerateBeyondSearch)
}
