//! The matrix of C by Cartier's expansion, which keeps the interior monomials, and Griffiths's reduction.

use std::sync::Arc;

use frobenius::{Degrees, Expansion, Method, Polynomial, Relations, Truncation, Workload};
use jacobian::{Meter, Module, Series};
use padic::{Computation, Costs, Echelon, Matrix, Ring};
use polytope::Coset;

use super::Intersection;
use crate::driver::{BlockMatrix, Matrices, Quote, Reply, Source, Wanted};
use crate::hypersurface::interior::divide;
use crate::sources::lifts;
use crate::{Error, Estimate, Result, Route};

/// The source, with the route to the coefficients of the powers of F: `fibres` or `powers`.
pub struct Griffiths {
    pub(super) intersection: Arc<Intersection>,
    pub route: Route,
}

/// How the matrix is found.
struct Plan {
    truncation: Truncation,
    /// Those of the matrix, and those of the ring.
    digits: u64,
    working_digits: u64,
    /// For the route `fibres`.
    relations: Option<Relations>,
    estimate: Estimate,
    /// The share of the time that goes to the series, before they are reduced.
    series_share: f64,
}

impl Source for Griffiths {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        let Plan { truncation, working_digits, estimate, .. } = self.plan(wanted)?;
        let description =
            format!("{}, with Griffiths's reduction, cutoff {}", self.route.name(), truncation.cutoff + 1);
        Ok(Quote { estimate, digits: working_digits, route: self.route, description })
    }

    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>> {
        let (intersection, plan) = (&*self.intersection, &self.plan(wanted)?);
        padic::with_ring(&intersection.field, plan.working_digits, Reducing { intersection, plan, wanted, meter })
    }
}

impl Griffiths {
    fn plan(&self, wanted: &Wanted) -> Result<Plan> {
        let Intersection { field, newton, slopes, boundary, .. } = &*self.intersection;
        let (p, n, degrees) = (field.characteristic(), newton.dimension(), Degrees::above(1, 1));
        let declined = || Error::Unsupported("this route does not take the input".into());
        let digits = wanted.members[0].values().map(|(_, precision)| precision.absolute).max().unwrap_or(1);
        let truncation = Truncation::new(Expansion::Cartier, p, n, degrees, n, digits).ok_or_else(declined)?;
        let working_digits = digits + truncation.guard + wanted.defect;
        let relations = (self.route == Route::Fibres).then(|| Relations::new(newton.columns()));
        let relations = relations.transpose().map_err(|_| declined())?;

        // The monomials in a level, by Ehrhart's theorem to the second order: all of them, or the interior ones.
        const ALL: f64 = 0.5;
        const INTERIOR: f64 = -0.5;
        let volume = self.intersection.forms.volume()? / (1..=n).map(|i| i as f64).product::<f64>();
        let level = |k: usize, kind: f64| volume * (k as f64 + kind * boundary).max(0.0).powi(n as i32);
        let up_to = |top: usize, kind: f64| (1..=top).map(|k| level(k, kind)).sum::<f64>();
        let (top, rank, terms) = (degrees.level(truncation.cutoff), slopes.len() as f64, newton.columns().len() as f64);
        let (costs, mut workload) = (Costs::of(p, working_digits, field.degree()), Workload::default());
        let spread = slopes[slopes.len() - 1] - slopes[0] + 1;
        (1..=top).for_each(|k| workload.add(p.saturating_mul(k as u64), level(k, INTERIOR), slopes.len(), spread));
        let series = match &relations {
            Some(relations) => workload.cost(Method::Fibres, newton, relations, &costs),
            None => workload.cost_by_powers(newton, &costs),
        };
        let (series, tables) = series.ok_or_else(declined)?;
        let rules =
            1e5 + up_to(n + 1, ALL) * 700.0 + up_to(n + 1, INTERIOR) * rank * (terms + 2.0 * rank) * costs.product;
        let length = if p <= 3 { 2.5 * terms } else { terms + 1.0 };
        let per_term = length * (costs.product + 0.5) + 2.0 * costs.reduction + costs.scaling;
        let reduction = rules + rank * (up_to(top, INTERIOR) * per_term + up_to(top, ALL) * 10.0);
        let bytes = tables + rank * costs.bytes * (up_to(top, ALL) + 6.0 * level(top, ALL)) + 100.0 * up_to(top, ALL);
        let of_rules = level(n + 1, ALL) * rank * costs.bytes * (n + 3) as f64;
        let estimate = Estimate { seconds: (series + reduction) * 1e-9, bytes: bytes + of_rules };
        Ok(Plan {
            truncation,
            digits,
            working_digits,
            relations,
            estimate,
            series_share: series / (series + reduction),
        })
    }
}

struct Reducing<'a> {
    intersection: &'a Intersection,
    plan: &'a Plan,
    wanted: &'a Wanted,
    meter: Meter<'a>,
}

impl Computation for Reducing<'_> {
    type Output = Result<Reply<Vec<Matrices>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (Intersection { forms, newton, coefficients, slopes, .. }, plan) = (self.intersection, self.plan);
        let ([own, roots], truncation) = (lifts(ring, coefficients), plan.truncation);
        let in_level = |k: usize| slopes.iter().filter(|&&slope| slope + 1 == k).count();
        let ranks = Vec::from_iter((0..=newton.dimension()).map(in_level));
        let (module, torsion) =
            Module::of_forms(ring, forms, &own, (&ranks, truncation.cutoff + 1), self.meter.part(0.0))?;
        let quotient = Quotient::new(&module, &torsion, self.meter.part(0.0))?;
        let defect = (quotient.kept.len() == slopes.len()).then(|| quotient.defect());
        if let Some(defect) = self.wanted.greater_defect([defect]) {
            return Ok(Reply::Defect(defect));
        }

        let sources = Vec::from_iter(quotient.kept.iter().map(|&i| module.basis()[i].clone()));
        let coset = Coset::zero(newton.dimension() + 1);
        let blocks = [frobenius::Block { sources: &sources, target: &coset, levels: module.levels(), truncation }];
        let meter = self.meter.part(plan.series_share);
        let series = match &plan.relations {
            None => frobenius::images_by_powers(ring, newton, &roots, &blocks, meter)?,
            Some(relations) => {
                let polynomial = Polynomial { ring, cone: newton, relations, coefficients: &roots };
                frobenius::images(&polynomial, Expansion::Cartier, Method::Fibres, &blocks, meter)?
            }
        };
        let images = reduction::reduce(&module, &series[0], self.meter.part(1.0 - plan.series_share))?;
        let matrix = divide(ring, &quotient.project(ring, images), |_| truncation.guard)?;
        Ok(Reply::Done(vec![Matrices::from([(coset, BlockMatrix::to_digits(ring, &matrix, plan.digits))])]))
    }
}

/// The span of a module's basis, modulo some relations and all torsion.
struct Quotient<E> {
    /// The relations, each divided by its content.
    relations: Echelon<E>,
    /// The places of the monomials that are left as a basis.
    kept: Vec<usize>,
}

impl<E: Clone> Quotient<E> {
    fn new<R: Ring<Element = E>>(module: &Module<R>, relations: &[Series<E>], meter: Meter) -> Result<Self> {
        let rows = reduction::reduce(module, relations, meter)?;
        let (relations, _) =
            Echelon::new(module.ring(), (0..rows.rows()).map(|i| rows.row(i).to_vec()).collect(), rows.rows());
        let kept = (0..rows.columns()).filter(|&i| relations.rows.iter().all(|row| row.pivot != i)).collect();
        Ok(Self { relations, kept })
    }

    /// The digits that those divisions have cost.
    fn defect(&self) -> u64 {
        self.relations.rows.last().map_or(0, |row| row.valuation)
    }

    fn project(&self, ring: &impl Ring<Element = E>, mut rows: Matrix<E>) -> Matrix<E> {
        for i in 0..rows.rows() {
            self.relations.clear(ring, rows.row_mut(i));
        }
        rows.select_columns(&self.kept)
    }
}
