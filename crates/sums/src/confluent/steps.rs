//! The matrices of α between the pure parts of the cosets.
//!
//! With F = Π_i E(π a_i x^(ν_i)), the image of \[k, μ\] is Σ_μ′ π^(k − k′) σ^-1(F_(p μ′ − μ)) \[k′, μ′\]. A term of F that takes
//! part has at least p (k′ − 1) − k + 1 factors π, so level k′ carries p^(k′ − 1), and N digits need the levels up to N.

use std::collections::BTreeMap;

use jacobian::{Cone, Meter, Module, Monomial, threads};
use padic::{Arithmetic, Computation, Matrix, Ring};
use polytope::Coset;

use super::forms::{self, Forms};
use super::pure::Pure;
use super::{Confluent, fibres, hodge, power_product, powers, times_p};
use crate::packet::Stage;
use crate::ramified::{Integers, Ramified};
use crate::splitting::Splitting;
use crate::{Error, Result};

/// The step of α into one coset.
pub struct Step {
    pub source: Vec<Monomial>,
    pub target: Vec<Monomial>,
    pub matrix: Matrix<Integers>,
    /// The exponent of π in each nonzero entry.
    pub valuations: Matrix<Option<usize>>,
}

/// The steps by their targets.
pub type Steps = BTreeMap<Coset, Step>;

pub enum Found {
    Steps(Steps),
    /// Start again with so many more digits.
    Defect(u64),
}

pub struct Work<'a> {
    pub phase: &'a Confluent,
    pub stages: &'a [&'a Stage],
    /// The digits that are set aside for the pivots of the pure parts.
    pub defect: u64,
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

/// π^offset times the coefficient of x^μ, for the point (0, μ).
pub struct Request {
    pub point: Vec<i64>,
    pub offset: i64,
}

struct Space<R: Ring> {
    forms: Forms<R>,
    pure: Pure<R>,
    basis: Vec<Monomial>,
    /// Where the images lie.
    interior: Vec<(Monomial, usize)>,
}

/// ⌊p γ⌋.
fn carry(coset: &Coset, p: u64) -> impl Iterator<Item = i64> {
    coset.numerators().iter().map(move |&g| (i128::from(p) * i128::from(g) / i128::from(coset.order())) as i64)
}

impl Work<'_> {
    fn digits(&self) -> u64 {
        self.phase.digits + self.defect
    }

    /// `None` if there are too few digits to see a pure part.
    fn spaces<R: Ring>(
        &self,
        ramified: &Ramified<R>,
        splitting: &Splitting,
    ) -> Result<Option<BTreeMap<&Coset, Space<R>>>> {
        let (ring, cone, digits) = (ramified.ring, &self.phase.cone, self.digits());
        let coefficients = Vec::from_iter(self.phase.coefficients.iter().map(|a| padic::teichmuller(ring, a)));
        let corrections = forms::corrections(ring, cone.columns(), &coefficients, splitting);
        let meter = self.meter.part(0.5 / self.stages.len() as f64);
        let space = |i: usize| -> Result<_> {
            let Stage { coset, slopes, .. } = self.stages[i];
            let mut module = Module::confluent(ring, cone, &coefficients, coset, meter.part(0.0))?;
            module.reach(forms::top(ring.prime(), cone.dimension(), digits))?;
            let forms = forms::normal_forms(ramified, &module, &corrections, digits, meter)?;
            // The weights of a basis of the interior module are at most n.
            let mut candidates = forms::interior(&module, cone.dimension());
            candidates.sort_by_cached_key(|(u, _)| hodge::weight(cone, coset, u));
            let rows = candidates.iter().map(|(u, index)| forms[u[0] as usize][*index].clone()).collect();
            Ok(Pure::new(ramified, rows, slopes.len(), ramified.degree * digits as usize).map(|pure| {
                let basis = pure.pivots.iter().map(|pivot| candidates[pivot.row].0.clone()).collect();
                (coset, Space { forms, pure, basis, interior: forms::interior(&module, digits as usize) })
            }))
        };
        Ok(threads::try_map(self.stages.len(), &space)?.into_iter().collect())
    }
}

impl Computation for Work<'_> {
    type Output = Result<Found>;

    fn run<R: Ring>(self, ring: &R) -> Result<Found> {
        let (p, field, phase) = (ring.prime(), ring.field(), self.phase);
        let splitting = Splitting::new(p, self.digits());
        let ramified = Ramified::new(ring, &splitting);
        let Some(spaces) = self.spaces(&ramified, &splitting)? else { return Ok(Found::Defect(2 * self.defect + 1)) };
        let pivots = spaces.values().flat_map(|space| &space.pure.pivots);
        let defect = pivots.map(|pivot| pivot.valuation.div_ceil(ramified.degree) as u64).max().unwrap_or(0);
        if defect > self.defect {
            return Ok(Found::Defect(defect));
        }

        // Each row of each matrix, with the place of its first request. p (γ′ + u′) − (γ + u) = p u′ + ⌊p γ′⌋ − u.
        let (mut rows, mut requests) = (Vec::new(), Vec::new());
        for (&coset, target) in &spaces {
            for u in &spaces[&times_p(coset, p)].basis {
                rows.push((target, requests.len()));
                requests.extend(target.interior.iter().map(|(image, _)| {
                    let mut point = Vec::from_iter(
                        image.iter().zip(carry(coset, p)).zip(u).map(|((v, c), u)| p as i64 * v + c - u),
                    );
                    point[0] = 0;
                    Request { point, offset: u[0] - image[0] }
                }));
            }
        }
        let roots = Vec::from_iter(phase.coefficients.iter().map(|a| padic::teichmuller(ring, &field.pth_root(a))));
        let (digits, meter) = (self.digits() as usize, self.meter.part(0.5));
        let series = Series { ramified: &ramified, cone: &phase.cone, coefficients: &roots, digits, meter };
        let values = match phase.by_powers {
            true => powers::coefficients(&series, &requests)?,
            false => fibres::coefficients(&series, &phase.lattice.relations, &splitting, &requests)?,
        };

        let row = |i: usize| {
            let (target, first) = rows[i];
            let forms = || target.interior.iter().map(|(u, index)| &target.forms[u[0] as usize][*index]);
            let entry = |column: usize| ramified.dot(values[first..].iter().zip(forms().map(|form| &form[column])));
            let image = target.pure.pivots.iter().map(|pivot| entry(pivot.column)).collect();
            meter.advance(0.0)?;
            target
                .pure
                .coordinates(&ramified, image)
                .ok_or(Error::SelfCheck("a Frobenius matrix is not integral".into()))
        };
        let mut rows = threads::try_map(rows.len(), &row)?.into_iter();
        let step = |(&coset, target): (&&Coset, &Space<R>)| {
            // Up to a change of basis, scaling the coordinates by t multiplies the step by σ^-1(t^⌊p γ′⌋).
            let character = field.pth_root(&power_product(field, &phase.scales, carry(coset, p).skip(1)));
            let character = padic::teichmuller(ring, &character);
            let matrix = Matrix::from_rows(target.basis.len(), rows.by_ref().take(target.basis.len()));
            let valuations = matrix.map(|x| ramified.valuation(x));
            let matrix = matrix.map(|x| ramified.to_integers(&ramified.multiple(x, &character, 0)));
            (
                coset.clone(),
                Step {
                    source: spaces[&times_p(coset, p)].basis.clone(),
                    target: target.basis.clone(),
                    matrix,
                    valuations,
                },
            )
        };
        Ok(Found::Steps(spaces.iter().map(step).collect()))
    }
}
