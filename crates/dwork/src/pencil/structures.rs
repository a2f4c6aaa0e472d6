//! The Frobenius structures of the blocks of a pencil, from the matrices of its first fibre.

use std::collections::BTreeMap;

use deformation::{Connection, Start, Structure};
use jacobian::Meter;
use padic::polynomials::{composed, evaluate};
use padic::{Automorphism, LocalRing, Matrix, Ring};
use polytope::Coset;

use super::block::Block;
use super::schedule::{Group, working_digits};
use super::{Pencil, Schedule, scalar, unsuitable};
use crate::driver::{Matrices, Precision};
use crate::sources::of_one_fibre;
use crate::{Error, Limits, Result, Route};

/// A forecast is off by a few digits, if at all. Past this many, something else is wrong.
const MOST_FURTHER_DIGITS: u64 = 20;

/// The σ^-1-linear matrix into a block of the fibre t^p, as a function of t.
pub(crate) struct Found<E> {
    pub coset: Coset,
    /// It starts at t = 0, even if the pencil is not centred.
    pub structure: Structure<E>,
    pub connection: Connection<E>,
    /// The denominator of the connection, or a multiple, in the coordinate of the structure.
    pub poles: Vec<E>,
    /// Whether the Hodge slopes bound the minors of its values.
    pub has_hodge_slopes: bool,
    pub defect: u64,
}

/// A schedule under way.
pub(crate) struct Work<'a> {
    pub pencil: &'a Pencil,
    pub schedule: &'a Schedule,
    starts: &'a Matrices,
    pub meter: Meter<'a>,
}

impl Schedule {
    /// Does some work with the structures. It gives `None` if the schedule has too few digits, and is then done again.
    pub fn run<T>(
        &self,
        pencil: &Pencil,
        wanted: &BTreeMap<Coset, (usize, Precision)>,
        limits: Limits,
        meter: Meter,
        work: &dyn Fn(Work) -> Result<Option<T>>,
    ) -> Result<T> {
        let share = self.share_of_start();
        let starts =
            self.start.clone().matrices(&of_one_fibre(&pencil.base, Route::Auto), meter.part(share))?.remove(0);
        match work(Work { pencil, schedule: self, starts: &starts, meter: meter.part(1.0 - share) })? {
            Some(done) => Ok(done),
            None if self.further > MOST_FURTHER_DIGITS => Err(unsuitable("more digits do not settle its structure")),
            None => {
                let deeper = Self::new(pencil, wanted, self.is_known, 4 * self.further + 12, limits, meter)?;
                limits.require("the further digits that the deformation needs", deeper.estimate)?;
                deeper.run(pencil, wanted, limits, meter.part(0.0), work)
            }
        }
    }
}

impl Work<'_> {
    pub fn groups(&self) -> usize {
        self.schedule.groups.len()
    }

    /// The structures of group i, in a ring over the field of the pencil; `None` if the schedule has too few digits.
    pub fn structures<R: Ring>(&self, ring: &R, i: usize) -> Result<Option<Vec<Found<R::Element>>>> {
        let (pencil, group, is_known) = (self.pencil, &self.schedule.groups[i], self.schedule.is_known);
        let meter = self.meter.part(1.0 / self.schedule.sizes.len() as f64);
        let (coefficients, sigma) = (pencil.lifted(ring), Automorphism::inverse_frobenius(ring));
        let (mut blocks, mut sizes) = (BTreeMap::new(), Vec::new());
        for coset in group.cosets() {
            let block = Block::new(ring, &pencil.base, &coefficients, coset, Some(group.digits), meter)?;
            let poles = block.poles(ring, pencil, coset, group.digits, meter)?;
            sizes.push(block.sizes(poles.degree));
            blocks.insert(coset, (block, poles));
        }
        let (growth, origin) = (group.growth(pencil, &sizes)?, sigma.apply(ring, &pencil.origin(ring)));
        let n = pencil.base.cone.dimension() as u64;
        let has_hodge_slopes = ring.prime() > n + 1 && sizes.iter().all(|sizes| sizes.has_hodge_slopes);

        let mut all = Vec::new();
        for coset in group.cosets() {
            let ((source, _), (target, poles)) = (&blocks[&coset.times(ring.prime() as i64)], &blocks[coset]);
            let bounds = group.bounds(pencil, growth, poles.degree);
            let known = self.starts[coset].precision.absolute.saturating_sub(growth.constant);
            if working_digits(&bounds, is_known) > ring.digits() || is_known && bounds.digits_of_start() > known {
                return Ok(None);
            }
            let start = self.start(ring, coset, [source, target])?;
            // A rate below n rests on the determinant, unless it rests on the Hodge slopes.
            let valuations = padic::pivots(ring, &start, start.rows()).valuations;
            let is_bounded = valuations.len() == start.rows() && valuations.iter().sum::<u64>() <= growth.rate;
            if growth.rate < n && !has_hodge_slopes && !(is_bounded && growth.rate < known) {
                return Err(unsuitable("a block does not have the determinant of its Hodge slopes"));
            }
            let start = if is_known { Start::Known(start) } else { Start::Roughly(start) };
            let connections = [&source.connection.map(|c| sigma.apply(ring, c)), &target.connection];
            let mut structure = Structure::new(ring, connections, &poles.denominator, start, &origin, &bounds, meter)?;
            let mut poles = pencil.over_z_p(ring, &target.connection.denominator);
            if !pencil.is_centred {
                structure.numerator = structure.numerator.map(|f| descended(ring, f, &origin));
                [structure.denominator, poles] =
                    [&structure.denominator, &poles].map(|f| descended(ring, f, &pencil.origin(ring)));
            }
            let (connection, defect) = (target.connection.clone(), growth.constant);
            all.push(Found { coset: coset.clone(), structure, connection, poles, has_hodge_slopes, defect });
        }
        if !is_known && !self.normalize(ring, group, &mut all, &origin)? {
            return Ok(None);
        }
        Ok(Some(all))
    }

    /// The matrix of the first fibre, in the bases of two blocks.
    fn start<R: Ring>(
        &self,
        ring: &R,
        coset: &Coset,
        [source, target]: [&Block<R::Element>; 2],
    ) -> Result<Matrix<R::Element>> {
        let found = self.starts[coset].in_monomials.as_ref();
        let found = found.filter(|found| found.source == source.monomials && found.target == target.monomials);
        let found = found.ok_or_else(|| unsuitable("its first fibre has another basis"))?;
        let inverse = padic::scaled_inverse(ring, &target.weights)
            .ok_or_else(|| Error::SelfCheck("a basis is singular".into()))?;
        let matrix =
            ring.mul_matrices(&ring.mul_matrices(&source.weights, &found.matrix.map(|x| ring.import(x))), &inverse.1);
        let (above, below) = (ring.prime_power(target.defect - inverse.0), source.defect + found.denominator);
        let matrix = matrix.try_map(|x| ring.divide_by_prime_power(&ring.scale(x, &above), below));
        matrix.ok_or_else(|| unsuitable("the lattice of the pure part is not defined over Z_p"))
    }

    /// Finds the scalar that a rough start leaves open on each orbit, and tells whether enough digits are left.
    fn normalize<R: Ring>(
        &self,
        ring: &R,
        group: &Group,
        all: &mut [Found<R::Element>],
        origin: &R::Element,
    ) -> Result<bool> {
        let digits = all.iter().map(|found| found.structure.digits).min().unwrap_or(0);
        let sigma = Automorphism::inverse_frobenius(ring);
        let norm = |Found { structure, .. }: &Found<R::Element>| {
            let inverse = ring.inverse(&evaluate(ring, &structure.denominator, &self.pencil.origin(ring)))?;
            let value = |f: &Vec<_>| {
                ring.divide_by_prime_power(&ring.mul(&evaluate(ring, f, origin), &inverse), structure.scale)
            };
            let matrix = structure.numerator.try_map(value)?;
            // This is the determinant up to a sign that depends on the rank alone.
            let conjugates = std::iter::successors(ring.reversed_characteristic_polynomial(&matrix).pop(), |x| {
                Some(sigma.apply(ring, x))
            });
            conjugates.take(ring.field().degree()).reduce(|x, y| ring.mul(&x, &y))
        };
        let length = group.orbits[0].len();
        let of_orbit = |orbit: &[Found<R::Element>]| {
            Some(
                ring.to_integers(
                    &orbit.iter().try_fold(ring.one(), |product, found| Some(ring.mul(&product, &norm(found)?)))?,
                )
                .remove(0),
            )
        };
        let determinants = all.chunks(length).map(of_orbit).collect::<Option<Vec<_>>>();
        let scalars = determinants
            .map(|determinants| scalar::corrections(self.pencil, group, &determinants, digits))
            .transpose()?;
        let Some((scalars, _)) = scalars.flatten().filter(|(_, digits)| *digits >= group.wanted) else {
            return Ok(false);
        };
        for (orbit, scalar) in all.chunks_mut(length).zip(scalars) {
            let scalar = ring.of_integers(&[scalar]);
            orbit[0].structure.numerator = orbit[0].structure.map(|c| ring.mul(c, &scalar)).numerator;
            orbit.iter_mut().for_each(|found| found.structure.digits = group.wanted);
        }
        Ok(true)
    }
}

/// A polynomial in the distance from a point, as one in t. It is one over Z_p times a scalar, which this replaces by its
/// first coordinate.
fn descended<R: Ring>(ring: &R, f: &[R::Element], point: &R::Element) -> Vec<R::Element> {
    let first = |c: &R::Element| ring.element(ring.coordinates(c).first().cloned());
    composed(ring, f, &[ring.neg(point), ring.one()]).iter().map(first).collect()
}
