//! The places at which a curve on its toric surface fails to be an étale cover of the affine x-line.

use padic::FieldElement;

use super::branches::{Branches, Germ};
use super::points::common_zeros;
use super::polygon::{Polygon, edge};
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

/// The singular and the ramified places, and those over x = ∞, for the equation of a component of positive genus.
pub fn ends(f: &Polynomial) -> Result<Vec<Place>> {
    let (field, mut places) = (f.field(), Vec::new());
    let germ = |curve: &Polynomial| {
        let coordinates = [0, 1].map(|i| f.monomial(&field.one(), [i]));
        Germ { curve: curve.clone(), functions: [&coordinates[..], &[f.monomial(&field.generator(), [])]].concat() }
    };
    let polygon = Polygon::new(f)?.ok_or(Error::Unsuitable("the curve has no polygon"))?;
    for (chart, &exponents) in polygon.charts.iter().zip(&polygon.monomials) {
        let mut branches = Branches::default();
        branches.on_axis(&germ(chart), &on_edge(chart, exponents))?;
        places.extend(branches.smooth.iter().map(|smooth| Place::new(smooth, exponents, false)));
    }
    for point in common_zeros(f, &[f.derivative(1)])?.iter().filter(|point| point.is_in_torus()) {
        let mut branches = Branches::default();
        branches.at_origin(germ(f).map(|g| point.center(g)), 1)?;
        places.extend(branches.smooth.iter().map(|smooth| Place::new(smooth, [[1, 0], [0, 1]], branches.delta == 0)));
    }
    Ok(places)
}

/// The polynomial whose roots are the ends on the divisor v = 0 of a chart. Where x is finite and has a simple zero or
/// none, those points are left out at which it is étale.
fn on_edge(chart: &Polynomial, [x, _]: [[i64; 2]; 2]) -> Vec<FieldElement> {
    let (field, roots) = (chart.field(), edge(chart));
    match x[1] {
        0 => field.gcd(&roots, &chart.gather(|e| (e[1] == 1).then_some(e[0]))),
        1 => field.gcd(&roots, &field.derivative(&roots)),
        _ => roots,
    }
}

/// The greatest degree of an end, as far as its image on the x-line or on its edge shows it. No field is made for this.
pub fn degree_of_ends(f: &Polynomial) -> Result<usize> {
    let polygon = Polygon::new(f)?.ok_or(Error::Unsuitable("the curve has no polygon"))?;
    let edges = polygon.charts.iter().zip(&polygon.monomials).map(|(chart, &exponents)| on_edge(chart, exponents));
    let discriminant = f.resultant(&f.derivative(1), 1)?.gather(|e| Some(e[0]));
    let factors = edges.chain([discriminant]).flat_map(|g| f.field().factor(&g));
    Ok(factors.map(|(g, _)| g.len() - 1).max().unwrap_or(1))
}

impl Place {
    fn new(germ: &Germ, exponents: [[i64; 2]; 2], is_smooth_in_torus: bool) -> Self {
        let u = usize::from(!germ.curve.terms().any(|(exponent, _)| exponent == [1, 0]));
        let Germ { curve: branch, functions } = germ.map(|f| f.map_exponents(2, |e| Some(vec![e[u], e[1 - u]])));
        let generator = functions[2].as_constant().cloned().unwrap_or_else(|| branch.field().zero());
        Self { generator, branch, chart: [0, 1].map(|i| functions[i].clone()), exponents, is_smooth_in_torus }
    }
}
