//! Curves in the torus of dimension 2: their components, their smooth models, and nondegenerate equations for these.

mod branches;
mod elliptic;
mod ends;
mod mestre;
mod model;
pub(crate) mod points;
pub(crate) mod polygon;
mod ruled;

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::{Error, Polynomial, Result};
use branches::Branches;
use points::{common_zeros, singular_points};
pub use polygon::confine;
use polygon::{Polygon, edge};
#[doc(hidden)]
pub use {
    elliptic::Weierstrass,
    ends::{Place, degree_of_ends, ends},
    mestre::Mestre,
};

/// A formal sum of closed points: for each degree, how many.
pub type Points = BTreeMap<usize, i64>;

/// A curve as a sum of smooth projective curves and closed points. The two have the same zeta function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Normalization {
    /// One for each irreducible factor over F_q.
    pub components: Vec<Component>,
    /// The curve less the smooth models of the components.
    pub points: Points,
}

/// An absolutely irreducible curve over F_(q^k), which stands for its k conjugates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// Its equation over F_(q^k), after a monomial change of variables and with p-th roots taken.
    pub equation: Polynomial,
    /// k.
    pub conjugates: usize,
    /// Its exponent in the confined polynomial.
    pub multiplicity: usize,
    /// The genus of its smooth projective model.
    pub genus: usize,
    /// The zeros of the equation in the torus less the smooth model, with degrees over F_(q^k).
    pub points: Points,
}

/// An estimate of the seconds that [`normalize`] takes on a confined curve. Resultants are the most of it: about w²
/// products of polynomials of degree d w, for the degrees d ≥ w.
pub fn normalization_seconds(f: &Polynomial) -> f64 {
    let [d, w] = [0, 1].map(|i| if i < f.variables() { f.range(i).1 as f64 + 1.0 } else { 1.0 });
    1e-8 * f.field().degree() as f64 * (d * w * w).powi(2)
}

/// The zeros in the torus of a nonzero polynomial that [`confine`] takes.
pub fn normalize(f: &Polynomial) -> Result<Normalization> {
    let factors = confine(f)?.factors()?;
    let mut curve = Normalization { components: Vec::new(), points: Points::new() };
    for (i, (factor, multiplicity)) in factors.iter().enumerate() {
        let (component, points) = Component::new(factor, *multiplicity)?;
        curve.components.push(component);
        points.into_iter().for_each(|(degree, count)| *curve.points.entry(degree).or_default() += count);
        // Points that lie on an earlier component have been counted there.
        if let Some(earlier) = factors[..i].iter().map(|(g, _)| g.clone()).reduce(|g, h| g.mul(&h)) {
            for point in common_zeros(factor, &[earlier])?.iter().filter(|point| point.is_in_torus()) {
                *curve.points.entry(point.degree()).or_default() -= 1;
            }
        }
    }
    Ok(curve)
}

impl Component {
    /// The component of an irreducible f, and the zeros of f less its smooth model, with degrees over F_q.
    fn new(f: &Polynomial, multiplicity: usize) -> Result<(Self, Points)> {
        let mut equation = confine(f)?;
        let whole = Resolution::new(&equation)?;
        // The field of constants lies in the residue field of every place.
        let mut conjugates = 1;
        for (prime, exponent) in flint_safe::primes::factor(whole.index as u64) {
            for _ in 0..exponent {
                let mut factors = equation.over(&equation.field().extension(prime as usize)?).factors()?;
                if factors.len() == 1 {
                    break;
                }
                (equation, conjugates) = (confine(&factors.swap_remove(0).0)?, conjugates * prime as usize);
            }
        }
        let part = if conjugates == 1 { whole.clone() } else { Resolution::new(&equation)? };
        if part.euler > 1 || whole.euler != conjugates as i64 * part.euler {
            return Err(Error::SelfCheck("the genus of a curve is negative, or differs from that of its conjugates"));
        }
        let genus = (1 - part.euler) as usize;
        Ok((Self { equation, conjugates, multiplicity, genus, points: part.points }, whole.points))
    }
}

/// The smooth projective model of an irreducible confined curve, as far as it differs from the curve.
#[derive(Clone)]
struct Resolution {
    /// χ(O) = k (1 − g), for k conjugates of genus g.
    euler: i64,
    /// The curve less the model.
    points: Points,
    /// The greatest common divisor of the degrees of the places that were met.
    index: usize,
}

impl Resolution {
    fn new(f: &Polynomial) -> Result<Self> {
        let Some(polygon) = Polygon::new(f)? else {
            // Conjugate lines x = c, each without two points.
            let k = f.degree() as usize;
            return Ok(Self { euler: k as i64, points: Points::from([(k, -2)]), index: k });
        };
        let (mut branches, mut points) = (Branches::default(), Points::new());
        polygon.charts.iter().try_for_each(|chart| branches.on_axis(&chart.clone().into(), &edge(chart)))?;
        for point in singular_points(f)?.iter().filter(|point| point.is_in_torus()) {
            *points.entry(point.degree()).or_default() += 1;
            branches.at_origin(point.center(f).into(), point.degree())?;
        }
        branches.degrees.iter().for_each(|&degree| *points.entry(degree).or_default() -= 1);
        let index = branches.degrees.iter().fold(0, |index: usize, degree| index.gcd(degree));
        Ok(Self { euler: 1 - polygon.interior as i64 + branches.delta as i64, points, index })
    }
}
