//! The cone over a Newton polytope, and the monomials in it.

use std::sync::Arc;

use polytope::{Coset, Polytope};

use crate::Error;

/// The monomial γ + (k, z) of a coset γ, written as its integer part (k, z). It has level k and degree γ_0 + k.
pub type Monomial = Vec<i64>;

/// Coordinates and facet forms stay below this, so that no sum of their products overflows at any level
/// that fits in memory.
const LARGEST_ENTRY: i64 = 1 << 24;

/// The cone over the columns A_i = (1, ν_i), for exponents ν_i that span their space.
#[derive(Debug)]
pub struct Cone {
    polytope: Arc<Polytope>,
    columns: Vec<Vec<i64>>,
    /// Linear forms that are nonnegative exactly on the cone.
    walls: Vec<Vec<i64>>,
    /// The polytope is this level of the cone. That is 1, unless the cone is that of [forms](crate::Forms) with weights.
    dilation: usize,
}

/// The value of a linear form at a point.
#[doc(hidden)]
#[inline]
pub fn dot(form: &[i64], point: &[i64]) -> i64 {
    form.iter().zip(point).map(|(x, y)| x * y).sum()
}

impl Cone {
    /// The cone for distinct exponents in Z^n, n ≥ 1, that lie in no hyperplane. Confine skewed exponents
    /// first, with [`polytope::lattice::Span`].
    pub fn new(exponents: &[Vec<i64>]) -> Result<Self, Error> {
        let polytope = Polytope::shared(exponents)?;
        let columns = exponents.iter().map(|exponent| [&[1], &exponent[..]].concat()).collect();
        Self::with_walls(polytope.facets().to_vec(), polytope, 1, columns)
    }

    /// The cone that has a polytope as some level, and these columns in level 1.
    pub(crate) fn with_walls(
        walls: Vec<Vec<i64>>,
        polytope: Arc<Polytope>,
        dilation: usize,
        columns: Vec<Vec<i64>>,
    ) -> Result<Self, Error> {
        if polytope.dimension() == 0 || polytope.dimension() != polytope.ambient_dimension() {
            return Err(Error::Unsuitable("the exponents must span a space of dimension 1 or more"));
        }
        if polytope.points().iter().chain(&walls).flatten().any(|x| x.unsigned_abs() > LARGEST_ENTRY as u64) {
            return Err(Error::TooLarge("the polytope has a coordinate or a facet form above 2^24"));
        }
        Ok(Self { polytope, columns, walls, dilation })
    }

    pub(crate) fn walls(&self) -> &[Vec<i64>] {
        &self.walls
    }

    pub(crate) fn dilation(&self) -> usize {
        self.dilation
    }

    /// Level k of a coset. A cone with a dilation has only the zero coset.
    pub(crate) fn runs(&self, coset: &Coset, k: usize) -> Result<impl Iterator<Item = polytope::Run>, Error> {
        if self.dilation == 1 {
            return Ok(self.polytope.runs(coset, k)?);
        }
        let mut fraction = vec![0; self.dimension() + 1];
        fraction[0] = (k % self.dilation) as i64;
        Ok(self.polytope.runs(&Coset::new(fraction, self.dilation as i64)?, k / self.dilation)?)
    }

    /// The Newton polytope.
    pub fn polytope(&self) -> &Polytope {
        &self.polytope
    }

    /// The dimension n of the polytope. A monomial has n + 1 coordinates.
    pub fn dimension(&self) -> usize {
        self.polytope.dimension()
    }

    /// The columns A_i, in the order of the exponents.
    pub fn columns(&self) -> &[Vec<i64>] {
        &self.columns
    }

    /// The values of the facet forms at γ + u, times the order of γ.
    pub fn heights<'a>(&'a self, coset: &'a Coset, monomial: &'a [i64]) -> impl Iterator<Item = i128> + 'a {
        self.walls.iter().map(move |form| {
            let point = coset.numerators().iter().zip(monomial);
            let point = point.map(|(&g, &u)| i128::from(g) + i128::from(coset.order()) * i128::from(u));
            form.iter().zip(point).map(|(&f, x)| i128::from(f) * x).sum()
        })
    }

    /// Whether γ + u lies in the cone.
    pub fn contains(&self, coset: &Coset, monomial: &[i64]) -> bool {
        self.heights(coset, monomial).all(|height| height >= 0)
    }

    /// Whether γ + u lies in the interior of the cone.
    pub fn is_interior(&self, coset: &Coset, monomial: &[i64]) -> bool {
        self.heights(coset, monomial).all(|height| height > 0)
    }
}
