//! The connection of one block of a pencil.

use deformation::{Connection, Fractions};
use frobenius::Degrees;
use jacobian::{Meter, Module, Monomial};
use padic::{Costs, Matrix, Ring};
use polytope::Coset;
use reduction::pencil::Coordinates;

use super::poles::truncation;
use super::unsuitable;
use crate::hypersurface::base::Base;
use crate::hypersurface::interior::InteriorBasis;
use crate::{Error, Estimate, Result};

/// The series first go so far past the bound on their degrees, and then twice as far each time.
const FIRST_ROOM: usize = 8;

/// The pure part of a coset, with the basis p^-defect · `weights` · `monomials`.
pub(super) struct Block<E> {
    pub monomials: Vec<Monomial>,
    pub weights: Matrix<E>,
    pub defect: u64,
    /// Whether the monomials span the pure part modulo p, with its Hodge slopes.
    pub has_hodge_slopes: bool,
    /// It is right but for the last 2 `defect` digits.
    pub connection: Connection<E>,
    /// The coordinates of the monomials that were asked for.
    pub coordinates: Fractions<E>,
    pub reduced: Vec<Monomial>,
    /// The last level of the reduction in t.
    pub last: usize,
}

impl<E: Clone + Send + Sync> Block<E> {
    /// For the pencil with these coefficients on the columns of a base. With some `digits` it is ready for its poles.
    pub fn new<R: Ring<Element = E>>(
        ring: &R,
        base: &Base,
        coefficients: &[Vec<E>],
        coset: &Coset,
        digits: Option<u64>,
        meter: Meter,
    ) -> Result<Self> {
        let (slopes, degrees) = (base.slopes(coset)?, Degrees::of(coset));
        let constants = Vec::from_iter(coefficients.iter().map(|a| a[0].clone()));
        let mut module = Module::new(ring, &base.cone, &constants, coset, meter.part(0.0))?;
        let basis = InteriorBasis::new(&module, slopes.len())?.filter(|basis| 3 * basis.defect < ring.digits());
        let basis = basis.ok_or_else(|| unsuitable("the interior monomials are far from a basis"))?;
        module.reach(basis.monomials.iter().map(|u| u[0] as usize + 1).max().unwrap_or(0))?;
        let (last, defect, weights) = (module.levels().len() - 1, basis.defect, basis.saturation_over_z_p(ring));

        // The expansion has only interior monomials. If it goes past the last level, others come of reducing it.
        let cutoff = digits.map(|digits| degrees.level(truncation(base, coset, digits + defect).cutoff));
        let is_wanted = |u: &Monomial| match cutoff {
            Some(cutoff) if cutoff > last => u[0] < last as i64,
            Some(cutoff) => u[0] <= cutoff as i64 && base.cone.is_interior(coset, u),
            None => false,
        };
        let wanted = Vec::from_iter(module.levels().iter().flat_map(|level| level.monomials()).filter(is_wanted));

        let pencil = reduction::pencil::Pencil::new(&module, coefficients);
        let declined = |error| match error {
            jacobian::Error::Unsuitable(why) => unsuitable(why),
            error => Error::from(error),
        };
        let mut series =
            Coordinates::new(&pencil, (&basis.monomials, &weights, defect), basis.pivots()).map_err(declined)?;
        // This factor clears the digits that are not right.
        let (bound, shift) = (pencil.degree_bound() + pencil.degree(), ring.prime_power(2 * defect));
        let fractions = |series: &[Vec<E>]| {
            let cleared = |f: &Vec<E>| f.iter().map(|c| ring.scale(c, &shift)).collect();
            let mut found = Fractions::of(ring, &Vec::from_iter(series.iter().map(cleared)), bound)?;
            for c in found.numerators.iter_mut().flatten() {
                *c = ring.divide_by_prime_power(c, 2 * defect)?;
            }
            Some(found)
        };
        let (mut connection, mut coordinates) = (None, None);
        for room in (0..).map(|k| FIRST_ROOM << k).take_while(|&room| room <= FIRST_ROOM + 4 * bound) {
            meter.advance(0.0)?;
            series.reach(bound + room).map_err(declined)?;
            if connection.is_none() {
                connection = fractions(series.connection().map_err(declined)?.entries());
            }
            if connection.is_some() {
                coordinates = fractions(
                    &wanted.iter().map(|u| series.of(u)).collect::<std::result::Result<Vec<_>, _>>()?.concat(),
                );
            }
            if coordinates.is_some() {
                break;
            }
        }
        let (Fractions { numerators, denominator }, coordinates) =
            connection.zip(coordinates).ok_or_else(|| unsuitable("the connection has too many poles"))?;
        let rank = slopes.len();
        Ok(Self {
            has_hodge_slopes: defect == 0
                && module.interior_basis().len() == rank
                && basis.monomials.iter().map(|u| degrees.slope(u)).eq(slopes),
            connection: Connection {
                numerator: Matrix::from_fn(rank, rank, |i, j| numerators[i * rank + j].clone()),
                denominator,
            },
            reduced: wanted,
            monomials: basis.monomials.clone(),
            weights: weights.clone(),
            defect,
            coordinates,
            last,
        })
    }
}

/// The cost of [`Block::new`] for a pencil of a degree.
pub(super) fn estimate(base: &Base, degree: usize, coset: &Coset, costs: &Costs) -> Result<Estimate> {
    let (sizes, n, rank) = (base.sizes(coset)?, base.cone.dimension(), base.slopes(coset)?.len() as f64);
    let below = |k: usize| (0..k).map(|j| sizes.rank(j)).sum::<f64>();
    let length = 1.3 * (degree * (n + 1)) as f64 * (1..=n + 1).map(below).sum::<f64>() + FIRST_ROOM as f64;
    let (entries, terms) = (length * sizes.up_to(n + 1) * rank, 2.0 * base.coefficients.len() as f64 + rank);
    let in_fractions = 0.1 * length.powi(3) * (costs.product + costs.reduction);
    let nanoseconds = entries * (terms * costs.product + 3.0 * costs.reduction + 20.0) + in_fractions;
    Ok(sizes.module_cost(costs).then(Estimate { seconds: nanoseconds * 1e-9, bytes: 1.5 * entries * costs.bytes }))
}
