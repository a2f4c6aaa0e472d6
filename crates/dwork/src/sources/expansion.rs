//! The direct source: expand the image of each basis monomial as a series, and reduce that.

use std::sync::Arc;

use frobenius::{Degrees, Expansion, Method, Polynomial, Truncation, Workload};
use jacobian::{Meter, threads};
use padic::{Computation, Costs, Ring};
use polytope::Coset;

use super::{Batch, batches, cohomology, declined, foresee_defect, in_monomials, lifts, quote, run_batches};
use crate::driver::{BlockMatrix, Matrices, Precision, Quote, Reply, Source, Wanted};
use crate::hypersurface::base::Base;
use crate::hypersurface::interior::divide;
use crate::{Error, Estimate, Result, Route};

/// Every route but the walk.
pub struct DirectExpansion {
    pub base: Arc<Base>,
    pub route: Route,
}

impl Source for DirectExpansion {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        Ok(quote(self.route, &self.plan(wanted)?, |truncation| truncation.cutoff))
    }

    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>> {
        run_batches(&self.plan(wanted)?, meter, |batch, meter| {
            padic::with_ring(&self.base.field, batch.digits, Expanding { source: self, wanted, batch, meter })
        })
    }

    fn foresee_defect(&self, wanted: &Wanted, quote: &Quote) -> Result<Reply<()>> {
        foresee_defect(&self.base, wanted, quote)
    }
}

impl DirectExpansion {
    /// The series of the route, and its way to the coefficients of the powers of f.
    fn way(&self) -> (Expansion, Method) {
        match self.route {
            Route::Splitting => (Expansion::Splitting, Method::Fibres),
            Route::Powers => (Expansion::Cartier, Method::Powers),
            Route::Giant => (Expansion::Cartier, Method::Giant),
            _ => (Expansion::Cartier, Method::Fibres),
        }
    }

    fn plan(&self, wanted: &Wanted) -> Result<Vec<Batch<Truncation>>> {
        let (p, n) = (self.base.field.characteristic(), self.base.cone.dimension());
        if self.route == Route::Giant && self.base.relations.kernel().len() != 1 {
            return Err(declined("giant steps on fibres need n + 2 terms"));
        }
        let mut batches = batches(&self.base, wanted, |coset, precision| {
            let digits = precision.absolute + wanted.defect;
            let truncation = Truncation::new(self.way().0, p, n, Degrees::of(coset), n, digits);
            let truncation = truncation.ok_or_else(|| declined("the splitting function needs an odd p"))?;
            Ok((truncation, digits + truncation.guard.max(wanted.defect)))
        })?;
        for batch in &mut batches {
            (batch.estimate, batch.series_share) = self.cost(batch)?;
        }
        Ok(batches)
    }

    /// The estimate, and the share of its time that goes to the series before they are reduced.
    fn cost(&self, batch: &Batch<Truncation>) -> Result<(Estimate, f64)> {
        let (p, a, base) = (self.base.field.characteristic(), self.base.field.degree(), &self.base);
        let (costs, terms) = (Costs::of(p, batch.digits, a), base.coefficients.len() as f64);
        let (mut workload, mut reduction, mut bytes) = (Workload::default(), 0.0, 0.0);
        for (coset, _, truncation) in &batch.cosets {
            let (sizes, slopes, degrees) = (base.sizes(coset)?, base.slopes(coset)?, Degrees::of(coset));
            let (module, rank, top) =
                (sizes.module_cost(&costs), slopes.len() as f64, degrees.level(truncation.cutoff));
            let spread = slopes.last().map_or(1, |last| last - slopes[0] + 1);
            for slope in 0..=truncation.cutoff {
                let exponent = p.saturating_mul(slope as u64).saturating_add(degrees.times(p).1 as u64 + 1);
                workload.add(exponent, sizes.interior(degrees.level(slope)), slopes.len(), spread);
            }
            // At a small p more monomials need a rule of the top level, which can have a term for each monomial below it.
            let long = 0.3 / p as f64 * sizes.level(base.cone.dimension());
            let length = long.max(if p <= 3 { 2.5 * terms } else { terms + 1.0 });
            // Z_q keeps its sums on the heap.
            let heap = if a > 1 { 150.0 } else { 4.0 };
            let per_term = length * (costs.product + 0.5) + 2.0 * costs.reduction + costs.scaling + heap;
            reduction += module.seconds * 1e9 + sizes.up_to(top) * (rank * per_term + 100.0);
            bytes += module.bytes + rank * costs.bytes * (sizes.up_to(top) + 6.0 * sizes.level(top));
        }
        let cost = workload.cost(self.way().1, &base.cone, &base.relations, &costs);
        let (series, tables) = cost.ok_or_else(|| Error::Unsupported("this route does not take the input".into()))?;
        Ok((Estimate { seconds: (series + reduction) * 1e-9, bytes: bytes + tables }, series / (series + reduction)))
    }
}

struct Expanding<'a> {
    source: &'a DirectExpansion,
    wanted: &'a Wanted,
    batch: &'a Batch<Truncation>,
    meter: Meter<'a>,
}

impl Computation for Expanding<'_> {
    type Output = Result<Reply<Matrices>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (base, Batch { cosets, series_share, .. }) = (&*self.source.base, self.batch);
        let [own, roots] = lifts(ring, &base.coefficients);
        let level = |(coset, _, truncation): &(Coset, _, Truncation)| {
            (coset.clone(), Degrees::of(coset).level(truncation.cutoff))
        };
        let all =
            match cohomology(ring, base, &own, &Vec::from_iter(cosets.iter().map(level)), self.wanted, self.meter)? {
                Ok(all) => all,
                Err(defect) => return Ok(Reply::Defect(defect)),
            };
        let ends = |coset: &Coset| (&all[&coset.times(ring.prime() as i64)], &all[coset]);

        let blocks = Vec::from_iter(cosets.iter().map(|(coset, _, truncation)| {
            let (source, target) = ends(coset);
            let (sources, levels) = (&source.basis.monomials, target.module.levels());
            frobenius::Block { sources, target: coset, levels, truncation: *truncation }
        }));
        let polynomial = Polynomial { ring, cone: &base.cone, relations: &base.relations, coefficients: &roots };
        let (expansion, method) = self.source.way();
        let series = frobenius::images(&polynomial, expansion, method, &blocks, self.meter.part(*series_share))?;

        let meter = self.meter.part((1.0 - series_share) / cosets.len() as f64);
        let reduce = |i: usize| -> Result<_> {
            let (coset, Precision { absolute: digits, .. }, truncation) = &cosets[i];
            let (source, target) = ends(coset);
            let images = divide(ring, &reduction::reduce(&target.module, &series[i], meter)?, |_| truncation.guard)?;
            let coordinates = target.basis.coordinates(ring, &images, *digits)?;
            let matrix = target.basis.integral_matrix(ring, &source.basis, &images, &coordinates)?;
            let shown =
                self.wanted.in_monomials.then(|| in_monomials(ring, &source.basis, &target.basis, &coordinates));
            let found = BlockMatrix { in_monomials: shown, ..BlockMatrix::to_digits(ring, &matrix, *digits) };
            Ok((coset.clone(), found))
        };
        Ok(Reply::Done(threads::try_map(cosets.len(), &reduce)?.into_iter().collect()))
    }
}
