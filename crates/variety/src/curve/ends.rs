//! The places at which a curve in the torus fails to be an étale cover of the x-line.

use padic::FieldElement;

use super::branches::{Branches, Germ};
use super::points::common_zeros;
use super::polygon::Polygon;
use crate::{Error, Polynomial, Result};

/// A place of the smooth model, with polynomials in u and v over its residue field.
pub struct Place {
    /// The image of the generator of the curve's field.
    pub generator: FieldElement,
    /// The curve. It has the place at the origin, where v is a uniformizer.
    pub branch: Polynomial,
    /// The coordinates of a chart of the toric surface.
    pub chart: [Polynomial; 2],
    /// x and y are the monomials in those with these exponents.
    pub exponents: [[i64; 2]; 2],
    /// Whether it is a smooth point of the plane curve, away from the boundary.
    pub is_smooth_in_torus: bool,
}

/// Those at the boundary, and those where f_y vanishes, for the equation of a component of positive genus.
pub fn ends(f: &Polynomial) -> Result<Vec<Place>> {
    let (field, mut places) = (f.field(), Vec::new());
    let germ = |curve: &Polynomial| {
        let coordinates = [0, 1].map(|i| f.monomial(&field.one(), [i]));
        Germ { curve: curve.clone(), functions: [&coordinates[..], &[f.monomial(&field.generator(), [])]].concat() }
    };
    let polygon = Polygon::new(f)?.ok_or(Error::Unsuitable("the curve has no polygon"))?;
    for (chart, &exponents) in polygon.charts.iter().zip(&polygon.monomials) {
        let mut branches = Branches::default();
        branches.on_axis(&germ(chart))?;
        places.extend(branches.smooth.iter().map(|smooth| Place::new(smooth, exponents, false)));
    }
    for point in common_zeros(f, &[f.derivative(1)])?.iter().filter(|point| point.is_in_torus()) {
        let mut branches = Branches::default();
        branches.at_origin(germ(f).map(|g| point.center(g)), 1)?;
        places.extend(branches.smooth.iter().map(|smooth| Place::new(smooth, [[1, 0], [0, 1]], branches.delta == 0)));
    }
    Ok(places)
}

impl Place {
    fn new(germ: &Germ, exponents: [[i64; 2]; 2], is_smooth_in_torus: bool) -> Self {
        let u = usize::from(!germ.curve.terms().any(|(exponent, _)| exponent == [1, 0]));
        let Germ { curve: branch, functions } = germ.map(|f| f.map_exponents(2, |e| Some(vec![e[u], e[1 - u]])));
        let generator = functions[2].as_constant().cloned().unwrap_or_else(|| branch.field().zero());
        Self { generator, branch, chart: [0, 1].map(|i| functions[i].clone()), exponents, is_smooth_in_torus }
    }
}
