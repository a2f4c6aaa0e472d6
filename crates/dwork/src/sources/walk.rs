//! The walk: expand C^-1, whose series has only monomials \[p u\], and bring these down by controlled reduction.
//!
//! Let G be the matrix of σ^-1(C^-1) and D the diagonal matrix of the p^slope. Then C has the matrix (D G)^-1 D. And by
//! Poincaré duality p^w G on the opposite coset is the transpose of C, for the weight w. That gives C in the dual bases
//! with fewer digits, so it is used unless the matrices are wanted in monomials.

use std::sync::Arc;

use frobenius::{Degrees, Denominators, InverseRow, Polynomial, binomial};
use jacobian::{Meter, Module, threads};
use padic::{Computation, Costs, LocalRing, Matrix, Ring};
use polytope::Coset;
use reduction::{Connection, Divisions, WalkSizes};

use super::{Batch, batches, cohomology, declined, foresee_defect, in_monomials, lifts, quote, run_batches};
use crate::driver::{BlockMatrix, EXACT, Matrices, Precision, Quote, Reply, Source, Wanted};
use crate::hypersurface::base::Base;
use crate::hypersurface::interior::divide;
use crate::{Estimate, Result, Route};

const SMALL_PRIME: &str = "p is too small for the walk";

pub struct Walk(pub Arc<Base>);

/// The coset at which C^-1 starts, and the truncation of the row of each of its Hodge slopes.
struct Rows {
    start: Coset,
    rows: Vec<InverseRow>,
    /// Set if the walk divides on its way.
    denominators: Option<Denominators>,
}

impl Rows {
    fn cutoff(&self) -> usize {
        self.rows.iter().map(|row| row.truncation.cutoff).max().unwrap_or(0)
    }

    /// The power of p by which row i comes out too large.
    fn guard(&self, i: usize) -> u64 {
        let row = &self.rows[i];
        self.denominators.as_ref().map_or(row.truncation.guard, |own| own.margin + own.exponents[0] - row.scale)
    }

    /// The last digits of the ring, which the divisions spoil.
    fn spoiled_digits(&self) -> u64 {
        self.denominators.as_ref().map_or(0, |own| own.guard.saturating_sub(own.margin + own.exponents[0]))
    }

    fn divisions(&self) -> Divisions {
        let Some(Denominators { exponents, margin, .. }) = &self.denominators else { return Divisions::default() };
        let first = vec![0; Degrees::of(&self.start).level(1)];
        Divisions {
            margin: *margin,
            by_level: first.into_iter().chain(exponents.windows(2).map(|e| e[1] - e[0])).collect(),
        }
    }
}

impl Source for Walk {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        Ok(quote(Route::Walk, &self.plan(wanted)?, Rows::cutoff))
    }

    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>> {
        run_batches(&self.plan(wanted)?, meter, |batch, meter| {
            padic::with_ring(&self.0.field, batch.digits, Walking { base: &self.0, wanted, batch, meter })
        })
    }

    fn foresee_defect(&self, wanted: &Wanted, quote: &Quote) -> Result<Reply<()>> {
        foresee_defect(&self.0, wanted, quote)
    }
}

impl Walk {
    fn plan(&self, wanted: &Wanted) -> Result<Vec<Batch<Rows>>> {
        let (base, dual) = (&*self.0, !wanted.in_monomials);
        let (p, n) = (base.field.characteristic(), base.cone.dimension());
        if p <= n as u64 + 1 || wanted.defect > 0 {
            return Err(declined(SMALL_PRIME));
        }
        let mut batches = batches(base, wanted, |coset, precision| {
            let start = if dual { coset.times(-1) } else { coset.clone() };
            let (slopes, weight, degrees) = (base.slopes(&start)?, base.weight(&start), Degrees::of(&start));
            let steepest = slopes.last().copied().unwrap_or(0);
            let row = |&slope: &usize| {
                let (scale, digits) = if dual {
                    (weight, precision.of_column((weight - slope) as u64))
                } else {
                    (slope, precision.absolute)
                };
                // A tail of p^k leaves an error of p^(k − steepest) in G, but only multiplies G by 1 + O(p^k). That is
                // as good as k digits beyond the valuation of each minor, and keeps the slopes if k is past their range.
                let for_entries = (digits + steepest as u64) as i64 - scale as i64;
                let for_minors = if dual { precision.relative.max((steepest - slope) as u64) } else { EXACT };
                let tail = for_entries.min(for_minors as i64);
                (InverseRow::with_tail(p, n, degrees, slope, scale as u64, tail), digits)
            };
            let (rows, digits): (_, Vec<_>) = slopes.iter().map(row).unzip();
            let mut rows = Rows { start, rows, denominators: None };
            rows.denominators = Denominators::new(p, n, degrees, rows.cutoff());
            let needed =
                digits.iter().enumerate().map(|(i, digits)| digits + rows.guard(i) + rows.spoiled_digits()).max();
            Ok((rows, needed.unwrap_or(1)))
        })?;
        for batch in &mut batches {
            batch.estimate = self.cost(batch)?;
        }
        Ok(batches)
    }

    fn cost(&self, batch: &Batch<Rows>) -> Result<Estimate> {
        let (p, a, base) = (self.0.field.characteristic(), self.0.field.degree(), &self.0);
        let (costs, terms) = (Costs::of(p, batch.digits, a), base.coefficients.len() as f64);
        let (mut nanoseconds, mut bytes) = (0.0, 0.0);
        for (coset, _, rows) in &batch.cosets {
            let (sizes, slopes, degrees) = (base.sizes(coset)?, base.slopes(coset)?, Degrees::of(coset));
            let (module, rank, size) = (sizes.module_cost(&costs), slopes.len() as f64, sizes.volume());
            // The entries of the connection have about 2^(n−1) terms, and are evaluated at a few places on each edge.
            let entry = costs.entry_of_combination(2f64.powi(base.cone.dimension() as i32 - 1)) + costs.reduction;
            let setup = ((sizes.highest() + 2) * size * size) as f64 * entry;
            nanoseconds += module.seconds * 1e9;
            bytes += module.bytes;
            // The edges of the tree, level by level. Each carries a vector for each edge above it, up to the rank.
            let (mut above, mut walked) = (0.0, 0.0);
            for slope in (0..=rows.cutoff()).rev() {
                let reach = |(row, &own): (&InverseRow, &usize)| match (own..=row.truncation.cutoff).contains(&slope) {
                    true => binomial((slope - own) as f64 + terms - 1.0, slope - own),
                    false => 1.0,
                };
                let places: f64 = rows.rows.iter().zip(&slopes).map(reach).sum();
                let edges = places.min(sizes.interior(degrees.level(slope))).max(1.0);
                above += edges;
                let vectors = (above / edges).min(rank).ceil() as usize;
                let (time, leaps) = reduction::walk_cost(p, batch.digits, a, size, vectors, p);
                walked += edges * time;
                let values = if leaps { 3.0 * (p as f64).sqrt() } else { 20.0 };
                bytes = f64::max(bytes, (values * size as f64 + edges * rank) * size as f64 * costs.bytes);
            }
            // Parallel edges may be interpolated instead. A tree for that has about n + 1 directions.
            let (dimension, levels) = (base.cone.dimension(), rows.cutoff() + 1);
            let walk = WalkSizes { prime: p, digits: batch.digits, extension_degree: a, dimension, size, levels };
            let directions = (dimension + 1) as f64;
            nanoseconds += above * (setup + 3e3) + walked.min(directions * walk.parallel_cost(above / directions));
        }
        let connection = connection_cost(base, &costs)?;
        Ok(Estimate { seconds: nanoseconds * 1e-9 + connection.seconds, bytes: bytes + connection.bytes })
    }
}

/// Each level rewrites a polynomial in w for every monomial A_i + t from there up.
fn connection_cost(base: &Base, costs: &Costs) -> Result<Estimate> {
    let (n, terms) = (base.cone.dimension(), base.coefficients.len() as f64);
    let sizes = base.sizes(&Coset::zero(n + 1))?;
    let (top, length) = (sizes.highest() + 1, (sizes.volume() as f64 + terms).min(6.0 * terms));
    let sources = |k: usize| sizes.level(k).min(terms * sizes.rank(k - 1));
    let (mut nanoseconds, mut bytes) = (0.0, 0.0);
    for k in 0..=top {
        let width: f64 = (k.max(1)..=top).map(|j| sources(j) * binomial((n + 1 + j - k) as f64, j - k)).sum();
        let below = if k > 0 { (n + 1) as f64 * sizes.level(k - 1) } else { 0.0 };
        let rewriting =
            sizes.level(k) * costs.entry_of_product(length) + below * (costs.scaling + 2.0 * costs.reduction);
        nanoseconds += 0.7 * width * rewriting + 15.0 * sizes.level(k) * length;
        // The result, the map of the level, and its rows for a batch of sources.
        let rows = (sizes.level(k) + below) * 32.0 * binomial((n + 1 + top - k) as f64, top - k);
        bytes += (width * sizes.rank(k) + sizes.level(k) * length + rows) * (costs.bytes + 4.0);
    }
    Ok(Estimate { seconds: sizes.module_cost(costs).seconds + nanoseconds * 1e-9, bytes })
}

struct Walking<'a> {
    base: &'a Base,
    wanted: &'a Wanted,
    batch: &'a Batch<Rows>,
    meter: Meter<'a>,
}

impl Computation for Walking<'_> {
    type Output = Result<Reply<Matrices>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (base, cosets, dual) = (self.base, &self.batch.cosets, !self.wanted.in_monomials);
        // σ^-1 is applied to everything, so the modules are those of σ^-1(f), and the series that of f.
        let [own, roots] = lifts(ring, &base.coefficients);
        let polynomial = Polynomial { ring, cone: &base.cone, relations: &base.relations, coefficients: &own };
        let starts = Vec::from_iter(cosets.iter().map(|(.., rows)| (rows.start.clone(), 0)));
        let all = match cohomology(ring, base, &roots, &starts, self.wanted, self.meter)? {
            Ok(all) => all,
            Err(defect) => return Ok(Reply::Defect(defect)),
        };
        let zero = Coset::zero(base.cone.dimension() + 1);
        let untwisted = match all.get(&zero) {
            Some(cohomology) => &cohomology.module,
            None => &Module::new(ring, &base.cone, &roots, &zero, self.meter.part(0.0))?,
        };
        let connection = Connection::new(untwisted, self.meter.part(0.0))?;

        let meter = self.meter.part(1.0 / cosets.len() as f64);
        // `None` if the basis or the rows do not have the valuations of the Hodge slopes, which only a small p can spoil.
        let walk = |i: usize| -> Result<Option<_>> {
            let (coset, precision, plan @ Rows { start: first, rows, denominators }) = &cosets[i];
            let (start, end) = (&all[first], &all[&first.times(ring.prime() as i64)]);
            let slopes = Vec::from_iter(start.basis.monomials.iter().map(|u| Degrees::of(first).slope(u)));
            if slopes != base.slopes(first)? {
                return Ok(None);
            }
            let sources = Vec::from_iter(start.basis.monomials.iter().cloned().zip(rows.iter().copied()));
            let series = frobenius::inverse_images_over(&polynomial, first, &sources, denominators.as_ref())?;
            let images = reduction::reduce_multiples_dividing(
                &connection,
                first,
                &series,
                &end.module,
                &plan.divisions(),
                meter,
            )?;
            let images = end.basis.coordinates(ring, &images, ring.digits() - plan.spoiled_digits())?;
            let slope = |i: usize| if dual { rows[i].scale - slopes[i] as u64 } else { 0 };
            if divide(ring, &images, |i| plan.guard(i) + slope(i).min(precision.absolute)).is_err() {
                return Ok(None);
            }
            let images = divide(ring, &images, |i| plan.guard(i))?;
            let (matrix, precision) = if dual {
                (images.transpose(), *precision)
            } else if let Some((0, inverse)) = padic::scaled_inverse(ring, &images) {
                let entry = |i, j| ring.scale(&inverse[(i, j)], &ring.prime_power(slopes[j] as u64));
                (Matrix::from_fn(slopes.len(), slopes.len(), entry), Precision { relative: EXACT, ..*precision })
            } else {
                return Ok(None);
            };
            let found = BlockMatrix {
                matrix: matrix.map(|x| ring.export(x)),
                precision,
                slopes: base.slopes(coset)?.into_iter().map(|slope| (slope as i64).into()).collect(),
                in_monomials: (!dual).then(|| in_monomials(ring, &end.basis, &start.basis, &matrix)),
                at_point: None,
            };
            Ok(Some((coset.clone(), found)))
        };
        let matrices: Option<Matrices> = threads::try_map(cosets.len(), &walk)?.into_iter().collect();
        Ok(matrices.map_or_else(|| Reply::Unfit(declined(SMALL_PRIME)), Reply::Done))
    }
}
