//! A polynomial in three variables as a z² + b z + c, perhaps after a monomial change of variables.

use itertools::Itertools;
use padic::{Field, FieldElement};

use super::branch::area;
use crate::Polynomial;

/// Exponents stay below this, so that the determinants of three fit in 128 bits, and a change of variables in a word.
const LARGEST_EXPONENT: u64 = 1 << 14;
/// A discriminant is not found if that takes more products of terms.
const MOST_PRODUCTS: usize = 1 << 20;

type Vector = [i128; 3];

/// a z² + b z + c, for Laurent polynomials in two variables.
#[derive(Clone, Debug)]
pub struct Quadratic {
    /// c, b and a; or only c and b, if the degree in z is 1. The first and the last are not 0.
    pub coefficients: Vec<Polynomial>,
    /// The exponent of z in each of the terms that were given.
    pub heights: Vec<i64>,
}

impl Quadratic {
    /// For terms in a torus of dimension 3, if their Newton polytope has width 1 or 2 in some direction. Of several such
    /// directions, that with the least degree in z and then with the smallest discriminant is taken.
    pub fn in_torus(field: &Field, terms: &[(Vec<i64>, FieldElement)]) -> Option<Self> {
        let is_small = |(e, _): &(Vec<i64>, _)| e.len() == 3 && e.iter().all(|e| e.unsigned_abs() < LARGEST_EXPONENT);
        if !terms.iter().all(is_small) || terms.len().pow(2) > MOST_PRODUCTS {
            return None;
        }
        let points = terms.iter().map(|(e, _)| [0, 1, 2].map(|i| i128::from(e[i] - terms[0].0[i]))).collect_vec();
        let along = |form: Vector| {
            let exponents = with_last_coordinate(points.clone(), form);
            let least = exponents.iter().map(|e| e[2]).min()?;
            let exponent = |e: &Vector| vec![e[0] as i64, e[1] as i64, (e[2] - least) as i64];
            Self::new(field, exponents.iter().map(exponent).zip(terms.iter().map(|(_, c)| c.clone())).collect())
        };
        let size = |quadratic: &Self| (quadratic.coefficients.len(), area(&quadratic.discriminant()));
        narrow_forms(&points)?.into_iter().filter_map(along).min_by_key(size)
    }

    /// For terms whose last exponent is that of z, if the greatest of those is 1 or 2.
    pub fn new(field: &Field, terms: Vec<(Vec<i64>, FieldElement)>) -> Option<Self> {
        let heights = terms.iter().map(|(e, _)| e[2]).collect_vec();
        let f = Polynomial::new(field, 3, terms);
        let (0, degree @ 1..=2) = f.range(2) else { return None };
        Some(Self { coefficients: (0..=degree).map(|k| f.coefficient(2, k).in_variables(&[0, 1])).collect(), heights })
    }

    /// b² − 4ac, which is taken to be 0 if the degree in z is 1.
    pub fn discriminant(&self) -> Polynomial {
        match &self.coefficients[..] {
            [c, b, a] => b.mul(b).add(&a.mul(c).scaled(&a.field().integer(&(-4).into()))),
            _ => Polynomial::new(self.coefficients[0].field(), 2, []),
        }
    }
}

fn dot(x: &Vector, y: &Vector) -> i128 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

fn cross(x: &Vector, y: &Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| x[i] * y[j] - x[j] * y[i])
}

/// The integer linear forms, up to sign, whose values on points that span space and hold 0 differ by at most 2. Each is
/// fixed by its values on three of the points.
fn narrow_forms(points: &[Vector]) -> Option<Vec<Vector>> {
    let u = points.iter().find(|&&u| u != [0; 3])?;
    let v = points.iter().find(|v| cross(u, v) != [0; 3])?;
    let w = points.iter().find(|w| dot(&cross(u, v), w) != 0)?;
    let (dual, volume) = ([cross(v, w), cross(w, u), cross(u, v)], dot(&cross(u, v), w));
    let with_values = |values: Vec<i128>| {
        let scaled = [0, 1, 2].map(|i| values.iter().zip(&dual).map(|(value, form)| value * form[i]).sum::<i128>());
        scaled.iter().all(|x| x % volume == 0).then(|| scaled.map(|x| x / volume))
    };
    let is_narrow = |form: &Vector| {
        let range = points.iter().map(|point| dot(form, point)).minmax().into_option();
        *form > [0; 3] && range.is_some_and(|(least, most)| most - least <= 2)
    };
    Some((0..3).map(|_| -2..=2).multi_cartesian_product().filter_map(with_values).filter(is_narrow).collect())
}

/// The points in a basis of the lattice whose last coordinate is the form, up to a factor. This is Euclid's algorithm.
fn with_last_coordinate(mut points: Vec<Vector>, mut form: Vector) -> Vec<Vector> {
    for i in 0..2 {
        while form[i] != 0 {
            let k = form[2] / form[i];
            form[2] -= k * form[i];
            form.swap(i, 2);
            for point in &mut points {
                point[i] += k * point[2];
                point.swap(i, 2);
            }
        }
    }
    points
}
