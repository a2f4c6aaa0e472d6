//! Several forms on a product of weighted projective spaces, as one polynomial in a cone.

use itertools::Itertools;
use num_integer::Integer;
use polytope::Polytope;
use polytope::lattice::hermite_form;

use crate::cone::dot;
use crate::{Cone, Error};

/// Cayley's polynomial F = Σ y_j f_j, and the cone of all monomials y^b x^c in which x^c has the degree of Π f_j^(b_j).
/// Such a monomial has the level |b|, and its exponents are the walls of the cone.
pub struct Forms {
    /// Its columns are the terms of the f_j, in order.
    pub cone: Cone,
}

impl Forms {
    /// For the exponents of the terms of each form. Each x_i has a positive weight in one row, and each form a positive
    /// degree in every row.
    pub fn new(weights: &[Vec<i64>], forms: &[Vec<Vec<i64>>]) -> Result<Self, Error> {
        let degree = |exponent: &Vec<i64>| Vec::from_iter(weights.iter().map(|row| dot(row, exponent)));
        let degrees = forms.iter().map(|terms| terms.iter().map(degree).all_equal_value().ok());
        let degrees = degrees.collect::<Option<Vec<_>>>().filter(|all| all.iter().flatten().all(|&d| d > 0));
        let degrees = degrees.ok_or(Error::Unsuitable("a form has one positive degree in each row of weights"))?;

        if degrees.iter().flatten().any(|&d| d > LARGEST_DEGREE) {
            return Err(Error::TooLarge("a form has a degree above 2^24"));
        }

        // Runs go along the last coordinate, so that is one of the least weight in the longest row.
        let support =
            |row: &Vec<i64>| Vec::from_iter((0..row.len()).filter(|&i| row[i] > 0).sorted_by_key(|&i| -row[i]));
        let order = weights.iter().map(support).sorted_by_key(Vec::len).concat();
        let point = |j: usize, multiple: i64, c: &[i64]| {
            let b = (0..forms.len()).map(|k| if k == j { multiple } else { 0 });
            Vec::from_iter([multiple].into_iter().chain(b).chain(order.iter().map(|&i| c[i])))
        };
        let of_y = degrees.iter().map(|degree| degree.iter().map(|d| -d).chain([1]).collect());
        let of_x = order.iter().map(|&i| weights.iter().map(|row| row[i]).chain([0]).collect());
        let lattice = Lattice::new(of_y.chain(of_x).collect(), weights.len())?;

        // A ray of the cone holds one y, and one x from each row.
        let charts = Vec::from_iter(weights.iter().map(support).multi_cartesian_product());
        let ratios = || {
            degrees.iter().flat_map(|d| weights.iter().zip(d)).flat_map(|(row, d)| row.iter().zip(std::iter::repeat(d)))
        };
        let dilation = ratios().filter(|(w, _)| **w > 0).try_fold(1i64, |common, (w, d)| {
            let denominator = w / w.gcd(d);
            (common / common.gcd(&denominator)).checked_mul(denominator).filter(|&common| common <= LARGEST_DILATION)
        });
        let dilation = dilation.ok_or(Error::TooLarge("the weights have too large a common multiple"))?;
        let vertex = |((j, degree), chart): ((usize, &Vec<i64>), &Vec<usize>)| {
            let mut c = vec![0; order.len()];
            chart.iter().zip(weights).zip(degree).for_each(|((&i, row), d)| c[i] = dilation * d / row[i]);
            lattice.coordinates(point(j, dilation, &c)).split_off(1)
        };
        let vertices = Vec::from_iter(degrees.iter().enumerate().cartesian_product(&charts).map(vertex));
        let terms = forms.iter().enumerate().flat_map(|(j, terms)| terms.iter().map(move |c| (j, c)));
        let columns = terms.map(|(j, c)| lattice.coordinates(point(j, 1, c))).collect();
        Ok(Self { cone: Cone::with_walls(lattice.walls(), Polytope::shared(&vertices)?, dilation as usize, columns)? })
    }

    /// The normalized volume of level 1, whose vertices need not be lattice points.
    pub fn volume(&self) -> Result<f64, Error> {
        let dilated = self.cone.polytope().normalized_volume()? as f64;
        Ok(dilated / (self.cone.dilation() as f64).powi(self.cone.dimension() as i32))
    }
}

/// With these bounds the vertices are far from an overflow.
const LARGEST_DEGREE: i64 = 1 << 24;
const LARGEST_DILATION: i64 = 1 << 16;

/// The vectors (|b|, b, c) of degree 0, by a basis in echelon form. Its first vector has level 1, and the others 0.
struct Lattice(Vec<Vec<i64>>);

impl Lattice {
    /// From the degrees of each variable in so many rows, followed by its level.
    fn new(variables: Vec<Vec<i64>>, rows: usize) -> Result<Self, Error> {
        let count = variables.len();
        let with_unit =
            |(i, row): (usize, Vec<i64>)| row.into_iter().chain((0..count).map(move |j| (i == j).into())).collect();
        let form = hermite_form(&Vec::from_iter(variables.into_iter().enumerate().map(with_unit)))?;
        Ok(Self(
            form.iter().filter(|row| row[..rows].iter().all(|&x| x == 0)).map(|row| row[rows..].to_vec()).collect(),
        ))
    }

    fn coordinates(&self, mut point: Vec<i64>) -> Vec<i64> {
        let coordinate = |vector: &Vec<i64>| {
            let k = vector.iter().zip(&point).find(|(pivot, _)| **pivot != 0).map_or(0, |(pivot, x)| x / pivot);
            point.iter_mut().zip(vector).for_each(|(x, y)| *x -= k * y);
            k
        };
        self.0.iter().map(coordinate).collect()
    }

    /// The exponent of each variable, as a form in the coordinates.
    fn walls(&self) -> Vec<Vec<i64>> {
        (1..self.0[0].len()).map(|j| self.0.iter().map(|vector| vector[j]).collect()).collect()
    }
}
