//! From power series to the rational functions that they are, modulo p^N.

use padic::polynomials::{product, trimmed};
use padic::{Echelon, Ring};

/// Rational functions with one denominator, whose constant term is 1.
pub struct Fractions<E> {
    /// Without trailing zeros.
    pub numerators: Vec<Vec<E>>,
    /// The same.
    pub denominator: Vec<E>,
}

impl<E: Clone> Fractions<E> {
    /// The series, of one length, as fractions; `None` if they are too short to tell.
    ///
    /// They must be known to be fractions of degree at most `bound`. Two fractions of degrees b and d that agree to b + d + 1
    /// terms are equal, so the result is proved, and its degrees are less than the length less the bound.
    pub fn of<R: Ring<Element = E>>(ring: &R, series: &[Vec<E>], bound: usize) -> Option<Self> {
        let length = series.first().map_or(bound + 1, Vec::len);
        let room = length.checked_sub(bound).filter(|&room| room > 0)?;
        let mut denominator = vec![ring.one()];
        let numerator = |denominator: &[E], f: &[E]| trimmed(ring, product(ring, denominator, f, length));
        for f in series {
            let rest = product(ring, &denominator, f, length);
            if !rest[room..].iter().all(|c| ring.is_zero(c)) {
                let factor = least_recurrence(ring, &rest, room, room - denominator.len())?;
                denominator = trimmed(ring, ring.convolve(&denominator, &factor));
            }
        }
        let numerators = Vec::from_iter(series.iter().map(|f| numerator(&denominator, f)));
        numerators.iter().all(|f| f.len() <= room).then_some(Self { numerators, denominator })
    }
}

/// The g = 1 + ⋯ of least degree, up to `most`, for which f g has no term from degree `first` on.
fn least_recurrence<R: Ring>(ring: &R, f: &[R::Element], first: usize, most: usize) -> Option<Vec<R::Element>> {
    let shifted = |i: usize| f[first - i..f.len() - i].to_vec();
    let of_degree = |degree: usize| {
        let (echelon, taken) = Echelon::new(ring, (1..=degree).map(shifted).collect(), degree);
        let mut g = vec![ring.zero(); degree + 1];
        taken.iter().zip(echelon.solve(ring, &shifted(0))?).for_each(|(i, c)| g[i + 1] = ring.neg(&c));
        g[0] = ring.one();
        product(ring, &g, f, f.len())[first..].iter().all(|c| ring.is_zero(c)).then_some(g)
    };
    // Degrees double until one serves, and then the gap is halved.
    let (mut too_few, mut degree) = (0, most.min(1));
    let mut found = loop {
        match of_degree(degree) {
            Some(g) => break g,
            None if degree == most => return None,
            None => (too_few, degree) = (degree, most.min(2 * degree)),
        }
    };
    while too_few + 1 < degree {
        match of_degree(too_few.midpoint(degree)) {
            Some(g) => (found, degree) = (g, too_few.midpoint(degree)),
            None => too_few = too_few.midpoint(degree),
        }
    }
    Some(found)
}
