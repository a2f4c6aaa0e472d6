//! The branch curve of w² = D: what is left of D without its square factors.

use std::cmp::min_by_key;

use itertools::Itertools;
use polytope::Polytope;

use super::resolution::affine_singular_points;
use crate::curve::polygon::reduce;
use crate::system::{Ambient, System};
use crate::{GoOn, Polynomial, Result};

/// A polynomial g in x and y without repeated factors.
#[derive(Clone, Debug)]
pub struct Branch {
    /// g.
    pub equation: Polynomial,
    /// Its irreducible factors.
    pub(super) components: Vec<Polynomial>,
}

impl Branch {
    /// For a nonzero polynomial D: the g for which D/g is a square, and the product of the irreducible factors
    /// that divide D and not g.
    pub fn of(discriminant: &Polynomial) -> Result<(Self, Polynomial)> {
        let one = discriminant.monomial(&discriminant.field().one(), []);
        let (mut components, mut lost) = (Vec::new(), one.clone());
        let variables = (0..2).map(|i| (one.monomial(&one.field().one(), [i]), discriminant.range(i).0 as usize));
        for (factor, multiplicity) in discriminant.factors()?.into_iter().chain(variables.filter(|power| power.1 > 0)) {
            match multiplicity % 2 {
                1 => components.push(factor.monic()),
                _ => lost = lost.mul(&factor),
            }
        }
        let leading = discriminant.terms().next_back().map_or(one.clone(), |(_, c)| one.scaled(c));
        Ok((Self { equation: components.iter().fold(leading, |product, g| product.mul(g)), components }, lost))
    }

    /// A polynomial after the monomial change of variables that gives it the least degrees, the lesser in y, and without
    /// the square of a monomial. The sum of its quadratic character over the torus is the same.
    pub fn confined(g: &Polynomial) -> Polynomial {
        let [mut x, mut y] = [0, 1].map(|i| g.terms().map(|(e, _)| i128::from(e[i])).collect_vec());
        reduce(&mut x, &mut y);
        let [i, j] = [&x, &y].map(|row| row.iter().min().map_or(0, |least| least.div_euclid(2) * 2));
        let exponents = x.iter().zip(&y).map(|(x, y)| vec![(x - i) as i64, (y - j) as i64]);
        Polynomial::new(g.field(), 2, exponents.zip(g.terms().map(|(_, c)| c.clone())))
    }

    /// The translate with the least Newton polygon, among the curve and those with a singular point at the origin.
    pub fn centered(&self, go_on: GoOn) -> Result<Self> {
        let rational = affine_singular_points(&self.components, go_on)?.into_iter().filter(|point| point.degree() == 1);
        let translates = rational.map(|point| Self {
            equation: point.center(&self.equation),
            components: self.components.iter().map(|g| point.center(g)).collect(),
        });
        Ok(translates.fold(self.clone(), |best, other| min_by_key(best, other, |branch| area(&branch.equation))))
    }

    /// The degrees in x and in y.
    pub fn degrees(&self) -> [i64; 2] {
        [0, 1].map(|i| self.equation.range(i).1)
    }

    /// Whether some fibre x = c has no repeated point, but for those that lie in the curve.
    pub fn is_separable(&self) -> bool {
        self.components.iter().all(|g| !g.involves(1) || !g.derivative(1).is_zero())
    }

    /// If g(x, y) = u(x) v(y): the affine curves w² = u and w² = v.
    pub fn as_product(&self) -> Option<[System; 2]> {
        let (g, [m, n]) = (&self.equation, self.degrees());
        let (u, v) = (g.coefficient(1, n), g.coefficient(0, m).monic());
        (u.mul(&v) == *g)
            .then(|| [System::square_roots(&u.in_variables(&[0])), System::square_roots(&v.in_variables(&[1]))])
    }
}

/// Twice the area of the Newton polygon.
pub(super) fn area(g: &Polynomial) -> u64 {
    let polygon = Polytope::new(&g.terms().map(|(e, _)| e.to_vec()).collect_vec());
    let polygon = polygon.ok().filter(|polygon| polygon.dimension() == 2);
    polygon.map_or(0, |polygon| polygon.normalized_volume().unwrap_or(u64::MAX))
}

impl System {
    /// The affine hypersurface w² = g. Its last coordinate is w.
    pub fn square_roots(g: &Polynomial) -> Self {
        let square = g.padded(0, 1).monomial(&g.field().one(), [g.variables(); 2]);
        System::hypersurface(Ambient::Affine, &g.padded(0, 1).neg().add(&square))
    }

    /// The part of w² = g in the same kind of space that lies over these zeros. In a torus, w is not 0.
    pub fn covered(&self, g: &Polynomial) -> Self {
        let cover = System { ambient: self.ambient.clone(), ..System::square_roots(g) };
        cover.and(self.equations.iter().map(|f| f.padded(0, 1)))
    }
}
