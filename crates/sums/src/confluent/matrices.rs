//! The matrices of α between the pure parts of the cosets.
//!
//! With F = Π_i E(π a_i x^(ν_i)), the image of \[k, μ\] is Σ_μ′ π^(k − k′) σ^-1(F_(p μ′ − μ)) \[k′, μ′\]. A term of F that takes
//! part has at least p (k′ − 1) − k + 1 factors π, so level k′ carries p^(k′ − 1), and N digits need the levels up to N.

use std::collections::BTreeMap;

use dwork::driver::{BlockMatrix, EXACT, InMonomials, Matrices, Precision, Reply, Wanted};
use jacobian::{Cone, Meter, Module, Monomial, threads};
use num_rational::Rational64;
use padic::ramified::{InPi, Ramified, Splitting};
use padic::{Arithmetic, Computation, Echelon, LocalRing, Matrix, Ring};
use polytope::Coset;

use super::forms::{self, Forms};
use super::{Confluent, fibres, hodge, powers};
use crate::{Error, Result};

pub struct Expanding<'a> {
    pub phase: &'a Confluent,
    pub wanted: &'a Wanted,
    /// The matrices are found modulo this power of p.
    pub precision: u64,
    pub by_powers: bool,
    pub meter: Meter<'a>,
}

/// The series F, of which coefficients are wanted modulo p^digits.
pub struct Series<'a, R: Ring> {
    pub ramified: &'a Ramified<'a, R>,
    pub cone: &'a Cone,
    pub coefficients: &'a [R::Element],
    pub digits: usize,
    pub meter: Meter<'a>,
}

/// π^offset times the coefficient of x^μ in F, for the point (0, μ).
pub struct Coefficient {
    pub point: Vec<i64>,
    pub offset: i64,
}

/// The cohomology of one coset.
struct Cohomology<R: Ring> {
    forms: Forms<R>,
    /// Interior monomials that are a basis of the lattice of all of them, and the echelon form of their coordinates.
    basis: Vec<Monomial>,
    echelon: Echelon<InPi<R>>,
    /// Where the images lie.
    interior: Vec<(Monomial, usize)>,
}

impl Expanding<'_> {
    /// Solving for coordinates in the basis loses the valuation of its last pivot, which is the defect.
    fn digits(&self) -> u64 {
        self.precision + self.wanted.defect
    }

    /// The cohomology of each coset, or the defect to ask for in its place.
    fn cohomology<R: Ring>(
        &self,
        ramified: &Ramified<R>,
        splitting: &Splitting,
    ) -> Result<std::result::Result<BTreeMap<&Coset, Cohomology<R>>, u64>> {
        let (ring, cone, digits) = (ramified.ring, &self.phase.cone, self.digits());
        let coefficients = Vec::from_iter(self.phase.coefficients.iter().map(|a| padic::teichmuller(ring, a)));
        let corrections = forms::corrections(ring, cone.columns(), &coefficients, splitting);
        let cosets = Vec::from_iter(&self.wanted.members[0]);
        let meter = self.meter.part(0.5 / cosets.len() as f64);
        let of_coset = |i: usize| -> Result<_> {
            let (coset, &(rank, _)) = cosets[i];
            let mut module = Module::confluent(ring, cone, &coefficients, coset, meter.part(0.0))?;
            module.reach(forms::top(ring.prime(), cone.dimension(), digits))?;
            let forms = forms::normal_forms(ramified, &module, &corrections, digits, meter)?;
            // The weights of a basis of the interior module are at most n.
            let mut candidates = forms::interior(&module, cone.dimension());
            candidates.sort_by_cached_key(|(u, _)| hodge::weight(cone, coset, u));
            let rows = candidates.iter().map(|(u, index)| forms[u[0] as usize][*index].clone()).collect();
            let (echelon, taken) = Echelon::new(ramified, rows, rank);
            let (last, ramification) = (echelon.rows.get(rank - 1).map(|row| row.valuation), ramified.degree as u64);
            let defect = last.filter(|&last| last < ramification * digits).map(|last| last.div_ceil(ramification));
            let basis = taken.into_iter().map(|i| candidates[i].0.clone()).collect();
            Ok((
                defect,
                (coset, Cohomology { forms, basis, echelon, interior: forms::interior(&module, digits as usize) }),
            ))
        };
        let (defects, all): (Vec<_>, _) = threads::try_map(cosets.len(), &of_coset)?.into_iter().unzip();
        Ok(self.wanted.greater_defect(defects).map_or(Ok(all), Err))
    }

    /// The valuations of the columns of the matrix into a coset, ascending, from the exponents of π in its entries. They
    /// are the Hodge slopes or more, unless p is small, once each monomial is rescaled from π^level to π^weight. That
    /// costs less than 1/(p − 1) of a digit in the entries.
    fn column_valuations(
        &self,
        coset: &Coset,
        bases: [&[Monomial]; 2],
        orders: &Matrix<Option<u64>>,
        rescale: bool,
    ) -> Vec<Rational64> {
        let (p, [source, target]) = (self.phase.field.characteristic() as i64, bases);
        let scale = |coset: &Coset, u: &[i64]| (hodge::weight(&self.phase.cone, coset, u) - u[0]) * i64::from(rescale);
        let rows = Vec::from_iter(source.iter().map(|u| scale(&coset.times(p), u)));
        let column = |(j, u): (usize, &Monomial)| {
            let known = |i: usize| orders[(i, j)].map_or(i64::MAX, |v| v as i64).min((p - 1) * self.precision as i64);
            let least = rows.iter().enumerate().map(|(i, row)| row + known(i)).min().unwrap_or_default();
            (least - scale(coset, u)) / (p - 1)
        };
        let mut slopes = Vec::from_iter(target.iter().enumerate().map(column));
        slopes.sort_unstable();
        slopes
    }

    /// The matrices as the driver takes them. The monomials are rescaled unless that gives some column a denominator.
    fn finish(&self, found: Vec<(&Coset, InMonomials, Matrix<Option<u64>>)>) -> Matrices {
        let valuations = |rescale| {
            let of_block = |(coset, matrix, orders): &(&Coset, InMonomials, _)| {
                self.column_valuations(coset, [&matrix.source, &matrix.target], orders, rescale)
            };
            Vec::from_iter(found.iter().map(of_block))
        };
        let rescaled =
            Some(valuations(true)).filter(|all| all.iter().flatten().all(|slope| *slope >= Rational64::ZERO));
        let slopes = rescaled.unwrap_or_else(|| valuations(false));
        let block = |((coset, shown, _), slopes): ((&Coset, InMonomials, _), _)| {
            let (matrix, precision) = (shown.matrix.clone(), Precision { absolute: self.precision, relative: EXACT });
            (
                coset.clone(),
                BlockMatrix {
                    matrix,
                    precision,
                    slopes,
                    in_monomials: self.wanted.in_monomials.then_some(shown),
                    at_point: None,
                },
            )
        };
        found.into_iter().zip(slopes).map(block).collect()
    }
}

impl Computation for Expanding<'_> {
    type Output = Result<Reply<Vec<Matrices>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (p, field, phase) = (ring.prime(), ring.field(), self.phase);
        let splitting = Splitting::new(p, self.digits());
        let ramified = Ramified::new(ring, &splitting);
        let all = match self.cohomology(&ramified, &splitting)? {
            Ok(all) => all,
            Err(defect) => return Ok(Reply::Defect(defect)),
        };
        let source = |coset: &Coset| &all[&coset.times(p as i64)].basis;

        // Each row of each matrix, with the place of its first coefficient. p (γ′ + u′) − (γ + u) = p u′ + ⌊p γ′⌋ − u.
        let (mut rows, mut wanted) = (Vec::new(), Vec::new());
        for (&coset, target) in &all {
            for u in source(coset) {
                rows.push((target, wanted.len()));
                wanted.extend(target.interior.iter().map(|(image, _)| {
                    let point = image.iter().zip(coset.carry(p)).zip(u).map(|((v, c), u)| p as i64 * v + c - u);
                    Coefficient { point: [0].into_iter().chain(point.skip(1)).collect(), offset: u[0] - image[0] }
                }));
            }
        }
        let roots = Vec::from_iter(phase.coefficients.iter().map(|a| padic::teichmuller(ring, &field.pth_root(a))));
        let (digits, meter) = (self.digits() as usize, self.meter.part(0.5));
        let series = Series { ramified: &ramified, cone: &phase.cone, coefficients: &roots, digits, meter };
        let values = match self.by_powers {
            true => powers::coefficients(&series, &wanted)?,
            false => fibres::coefficients(&series, &phase.lattice.relations, &splitting, &wanted)?,
        };

        let row = |i: usize| {
            let (target, first) = rows[i];
            let forms = || target.interior.iter().map(|(u, index)| &target.forms[u[0] as usize][*index]);
            // The pivot columns fix the image.
            let mut image = vec![ramified.zero(); target.echelon.rows[0].entries.len()];
            for column in target.echelon.rows.iter().map(|row| row.pivot) {
                image[column] = ramified.dot(values[first..].iter().zip(forms().map(|form| &form[column])));
            }
            meter.advance(0.0)?;
            target.echelon.solve(&ramified, &image).ok_or(Error::SelfCheck("a Frobenius matrix is not integral".into()))
        };
        let mut rows = threads::try_map(rows.len(), &row)?.into_iter();
        let found = all.iter().map(|(&coset, Cohomology { basis, .. })| {
            let matrix = Matrix::from_rows(basis.len(), rows.by_ref().take(basis.len()));
            let (source, target, orders) = (source(coset).clone(), basis.clone(), matrix.map(|x| ramified.order(x)));
            (coset, InMonomials { source, target, matrix: matrix.map(|x| ramified.export(x)), denominator: 0 }, orders)
        });
        Ok(Reply::Done(vec![self.finish(found.collect())]))
    }
}
