//! The Newton polygon of a curve, and coordinates in which it is small.

use itertools::Itertools;
use num_integer::Integer;
use polytope::{Polytope, lattice};

use crate::{Error, Polynomial, Result};

/// Exponents stay below this, so that products of two fit in a word.
const LARGEST_WIDTH: i128 = 1 << 24;

/// A polynomial whose Newton polytope has dimension 2 or less, in two variables: its zeros, times a torus, are in
/// bijection with those of f over every extension.
///
/// The change is monomial. It takes p-th roots where it can, and leaves the least width in the second variable.
pub fn confine(f: &Polynomial) -> Result<Polynomial> {
    let points = f.terms().map(|(exponent, _)| exponent).collect_vec();
    let row = |i: usize| points.iter().map(|point| point[i].checked_sub(points[0][i])).collect::<Option<Vec<_>>>();
    let mut rows = (0..f.variables()).map(row).collect::<Option<Vec<_>>>().ok_or(polytope::Error::Overflow)?;
    if rows.len() > 2 || lattice::rank(&rows)? < rows.len() {
        rows = lattice::hermite_form(&rows)?;
    }
    if rows.len() > 2 {
        return Err(Error::Unsuitable("the Newton polytope of a curve has dimension 2 or less"));
    }
    let row = |i: usize| rows.get(i).map_or(vec![0; points.len()], |row| row.iter().map(|&e| e.into()).collect());
    let (mut x, mut y) = (row(0), row(1));
    reduce(&mut x, &mut y);
    while take_root(&mut x, &mut y, f.field().characteristic().into()) {
        reduce(&mut x, &mut y);
    }
    if width(&x) > LARGEST_WIDTH {
        return Err(Error::TooLarge(format!("the curve has degree {}, past the limit of 2^24", width(&x))));
    }
    let terms = x.iter().zip(&y).zip(f.terms()).map(|((&i, &j), (_, c))| (vec![i as i64, j as i64], c.clone()));
    Ok(Polynomial::new(f.field(), 2, terms).cleared())
}

fn width(row: &[i128]) -> i128 {
    row.iter().minmax().into_option().map_or(0, |(least, most)| most - least)
}

fn minus(x: &[i128], k: i128, y: &[i128]) -> Vec<i128> {
    x.iter().zip(y).map(|(x, y)| x - k * y).collect()
}

/// Gauss's reduction for the width, which is a norm. Then y is a shortest vector, and x a shortest one beside it.
pub(crate) fn reduce(x: &mut Vec<i128>, y: &mut Vec<i128>) {
    loop {
        if width(x) < width(y) {
            std::mem::swap(x, y);
        }
        if width(y) == 0 {
            return;
        }
        // The width of x − k y is convex in k, and above that of x past this bound.
        let bound = 2 * width(x) / width(y) + 1;
        let (mut low, mut high) = (-bound, bound);
        while low < high {
            let k = (low + high) >> 1;
            if width(&minus(x, k, y)) <= width(&minus(x, k + 1, y)) { high = k } else { low = k + 1 }
        }
        let shorter = minus(x, low, y);
        if width(&shorter) >= width(x) {
            return;
        }
        *x = shorter;
    }
}

/// Divides a primitive combination of the rows by p, if there is one that p divides. Both rows start with 0.
fn take_root(x: &mut Vec<i128>, y: &mut [i128], p: i128) -> bool {
    let k = match y.iter().position(|e| e % p != 0) {
        Some(i) => (x[i] % p * y[i].extended_gcd(&p).x).rem_euclid(p),
        None if width(y) == 0 => 0,
        None => {
            y.iter_mut().for_each(|e| *e /= p);
            return true;
        }
    };
    let rest = minus(x, k, y);
    let divisible = width(&rest) > 0 && rest.iter().all(|e| e % p == 0);
    if divisible {
        *x = rest.iter().map(|e| e / p).collect();
    }
    divisible
}

/// The monomial substitution with this action on exponents.
pub(super) fn remap(f: &Polynomial, image: impl Fn(i64, i64) -> [i64; 2]) -> Polynomial {
    f.map_exponents(2, |e| Some(image(e[0], e[1]).into())).cleared()
}

/// A curve on the toric surface of its Newton polygon. It misses the fixed points.
pub(super) struct Polygon {
    /// For each edge, f in coordinates in which the divisor of that edge is y = 0.
    pub charts: Vec<Polynomial>,
    /// For each edge, the exponents of x and of y as monomials in those coordinates.
    pub monomials: Vec<[[i64; 2]; 2]>,
    /// The interior lattice points: the arithmetic genus.
    pub interior: usize,
}

impl Polygon {
    /// `None` if the polygon is a segment or a point.
    pub fn new(f: &Polynomial) -> Result<Option<Self>> {
        let polygon = Polytope::new(&f.terms().map(|(exponent, _)| exponent.to_vec()).collect_vec())?;
        if polygon.dimension() < 2 {
            return Ok(None);
        }
        let in_chart = |form: &Vec<i64>| {
            let bezout = form[1].extended_gcd(&form[2]);
            [[bezout.y, form[1]], [-bezout.x, form[2]]]
        };
        let monomials = polygon.facets().iter().map(in_chart).collect_vec();
        let charts = monomials.iter().map(|[x, y]| remap(f, |i, j| [0, 1].map(|k| i * x[k] + j * y[k]))).collect_vec();
        let boundary: usize = charts.iter().map(|chart| edge(chart).len() - 1).sum();
        // Pick's theorem.
        Ok(Some(Self { charts, monomials, interior: (polygon.normalized_volume()? as usize + 2 - boundary) / 2 }))
    }

    /// Whether the curve crosses the boundary at distinct smooth points.
    pub fn is_transversal(&self) -> bool {
        self.charts.iter().all(|chart| chart.field().is_squarefree(&edge(chart)))
    }
}

/// f(x, 0) without its power of x.
pub(super) fn edge(f: &Polynomial) -> Vec<padic::FieldElement> {
    let least = f.terms().find(|(e, _)| e[1] == 0).map_or(0, |(e, _)| e[0]);
    f.gather(|e| (e[1] == 0).then_some(e[0] - least))
}
