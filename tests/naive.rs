//! Counting by evaluating f at every point, which shares nothing with the library but the field.

use itertools::Itertools;
use num_bigint::BigInt;
use zeta::{Problem, Space};

/// N_r.
pub fn count(problem: &Problem, r: usize) -> BigInt {
    let extension = problem.field().extension(r).unwrap();
    let field = extension.field();
    let values = field.elements().filter(|x| problem.space() != Space::Toric || !x.is_zero()).collect_vec();
    let coefficients = problem.terms().iter().map(|term| extension.embed(&term.coefficient)).collect_vec();
    let points = problem.variables().iter().map(|_| &values).multi_cartesian_product();
    let zeros = points.filter(|point| {
        let terms = problem.terms().iter().zip(&coefficients).map(|(term, c)| {
            point
                .iter()
                .zip(&term.exponent)
                .fold(c.clone(), |value, (x, &e)| field.mul(&value, &field.pow(x, &e.into())))
        });
        let stands_for_its_line = point.iter().find(|x| !x.is_zero()).is_some_and(|x| x.is_one());
        (problem.space() != Space::Projective || stands_for_its_line)
            && terms.fold(field.zero(), |sum, term| field.add(&sum, &term)).is_zero()
    });
    zeros.count().into()
}
