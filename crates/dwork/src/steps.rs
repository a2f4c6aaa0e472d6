//! The matrices of C between the pure parts of the cosets of the base: modules, series, reduction.

use std::collections::BTreeMap;

use frobenius::{Block, Degrees, InverseRow, Polynomial};
use jacobian::threads;
use jacobian::{Meter, Module, Monomial};
use num_bigint::BigInt;
use padic::{Computation, Matrix, Ring};
use polytope::Coset;
use reduction::Connection;

use crate::base::Base;
use crate::precision::{EXACT, Precision};
use crate::pure::{Pure, divide};
use crate::route::{Job, Recipe, Task, times_p};
use crate::{Error, Result, Route};

/// A matrix over Z_q, with the integer coordinates of its entries.
pub type Integers = Matrix<Vec<BigInt>>;

/// The step of C into one coset, for the scaled coefficients.
pub struct Step {
    /// In integral bases.
    pub matrix: Integers,
    pub precision: Precision,
    /// The valuations to which the precision refers, ascending.
    pub slopes: Vec<u64>,
    /// The same map in monomials, unless it was found in dual bases.
    pub in_monomials: Option<InMonomials>,
}

pub struct InMonomials {
    pub source: Vec<Monomial>,
    pub target: Vec<Monomial>,
    /// p^denominator times the matrix.
    pub matrix: Integers,
    pub denominator: u64,
}

/// The steps by their targets.
pub type Steps = BTreeMap<Coset, Step>;

pub enum Outcome {
    Done(Steps),
    /// Plan again, without the walk and with so many digits for the defect of the pure parts.
    Replan(u64),
}

pub struct Work<'a> {
    pub base: &'a Base,
    pub route: Route,
    pub job: &'a Job,
    pub meter: Meter<'a>,
    /// Stop, with no steps, once the pure parts are known to fit the job.
    pub trial: bool,
}

/// The module of a coset, and its pure part.
struct Space<'a, R: Ring> {
    module: Module<'a, R>,
    pure: Pure<R::Element>,
}

impl Computation for Work<'_> {
    type Output = Result<Outcome>;

    fn run<R: Ring>(self, ring: &R) -> Result<Outcome> {
        // C^-1 is expanded with σ^-1 applied to everything, so each route has one lift of f and one of σ^-1(f).
        let coefficients = &self.base.coefficients;
        let own = threads::map(coefficients.len(), &|i| padic::teichmuller(ring, &coefficients[i]));
        let roots = match ring.field().degree() {
            1 => own.clone(),
            _ => threads::map(coefficients.len(), &|i| {
                padic::teichmuller(ring, &ring.field().pth_root(&coefficients[i]))
            }),
        };
        let (in_module, in_series) = if self.route == Route::Walk { (&roots, &own) } else { (&own, &roots) };
        let polynomial =
            Polynomial { ring, cone: &self.base.cone, relations: &self.base.relations, coefficients: in_series };
        let Some(spaces) = self.spaces(ring, in_module)? else { return Ok(Outcome::Replan(2 * self.job.defect + 1)) };
        match spaces.values().map(|space| space.pure.defect).max() {
            Some(defect) if defect > self.job.defect => Ok(Outcome::Replan(defect)),
            _ if self.trial => Ok(Outcome::Done(Steps::new())),
            _ if self.route == Route::Walk => self.walk(&polynomial, in_module, &spaces),
            _ => self.direct(&polynomial, &spaces).map(Outcome::Done),
        }
    }
}

impl Task {
    /// The coset that stands for the target in the expansion.
    fn expanded(&self) -> Coset {
        if matches!(self.recipe, Recipe::Inverse { dual: true, .. }) {
            self.target.times(-1)
        } else {
            self.target.clone()
        }
    }
}

impl<'a> Work<'a> {
    /// `None` if the ring has too few digits to see a pure part.
    fn spaces<'r, R: Ring>(
        &self,
        ring: &'r R,
        coefficients: &[R::Element],
    ) -> Result<Option<BTreeMap<Coset, Space<'r, R>>>>
    where
        'a: 'r,
    {
        let space = |task: &Task| {
            let coset = task.expanded();
            let mut module = Module::new(ring, &self.base.cone, coefficients, &coset, self.meter.part(0.0))?;
            module.reach(match &task.recipe {
                Recipe::Direct(truncation) => Degrees::of(&coset).level(truncation.cutoff),
                Recipe::Inverse { .. } => 0,
            })?;
            let pure = Pure::new(&module, self.base.slopes(&coset)?.len())?;
            Ok(pure.map(|pure| (coset, Space { module, pure })))
        };
        Ok(threads::try_map::<_, Error>(self.job.tasks.len(), &|i| space(&self.job.tasks[i]))?.into_iter().collect())
    }

    fn direct<R: Ring>(&self, polynomial: &Polynomial<R>, spaces: &BTreeMap<Coset, Space<R>>) -> Result<Steps> {
        let (ring, tasks) = (polynomial.ring, &self.job.tasks);
        let ends = |task: &Task| (&spaces[&times_p(&task.target, ring.prime())], &spaces[&task.target]);
        let block = |task: &Task| {
            let (Recipe::Direct(truncation), (source, target)) = (&task.recipe, ends(task)) else {
                unreachable!("the route is direct")
            };
            Block {
                sources: &source.pure.monomials,
                target: target.module.coset(),
                levels: target.module.levels(),
                truncation: *truncation,
            }
        };
        let blocks: Vec<_> = tasks.iter().map(block).collect();
        let (expansion, method) = self.route.expansion();
        let images = frobenius::images(polynomial, expansion, method, &blocks, self.meter.part(self.job.series_share))?;

        let meter = self.meter.part((1.0 - self.job.series_share) / tasks.len() as f64);
        let step = |i: usize| -> Result<_> {
            let (task, block, series) = (&tasks[i], &blocks[i], &images[i]);
            let ((source, target), digits) = (ends(task), task.precision.absolute);
            let images = divide(ring, &reduction::reduce(&target.module, series, meter)?, |_| block.truncation.guard)?;
            let coordinates = target.pure.coordinates(ring, &images, digits)?;
            let matrix = target.pure.integral_matrix(ring, &source.pure, &images, &coordinates)?;
            let mut slopes = padic::pivots(ring, &matrix, matrix.rows()).valuations;
            slopes.resize(matrix.rows(), digits);
            let in_monomials = Some(in_monomials(ring, &source.pure, &target.pure, &coordinates));
            let precision = Precision { absolute: digits, relative: EXACT };
            Ok((task.target.clone(), Step { matrix: integers(ring, &matrix), precision, slopes, in_monomials }))
        };
        Ok(threads::try_map(tasks.len(), &step)?.into_iter().collect())
    }

    /// Let G be the matrix of σ^-1(C^-1) and D the diagonal matrix of the p^slope. Then C has the matrix (D G)^-1 D.
    /// And by Poincaré duality p^w G on the opposite coset is the transpose of C, for the weight w.
    fn walk<R: Ring>(
        &self,
        polynomial: &Polynomial<R>,
        coefficients: &[R::Element],
        spaces: &BTreeMap<Coset, Space<R>>,
    ) -> Result<Outcome> {
        let (ring, cone) = (polynomial.ring, &self.base.cone);
        let zero = Coset::zero(cone.dimension() + 1);
        let fresh;
        let untwisted = match spaces.get(&zero) {
            Some(space) => &space.module,
            None => {
                fresh = Module::new(ring, cone, coefficients, &zero, self.meter.part(0.0))?;
                &fresh
            }
        };
        let connection = Connection::new(untwisted, self.meter.part(0.0))?;
        let meter = self.meter.part(1.0 / self.job.tasks.len() as f64);
        let step = |task: &Task| -> Result<Option<(Coset, Step)>> {
            let Recipe::Inverse { dual, rows } = &task.recipe else { unreachable!("the route is the walk") };
            let coset = task.expanded();
            let (start, end) = (&spaces[&coset], &spaces[&times_p(&coset, ring.prime())]);
            let slopes: Vec<_> = start.pure.monomials.iter().map(|u| Degrees::of(&coset).slope(u)).collect();
            if slopes != self.base.slopes(&coset)? {
                return Ok(None);
            }
            let sources: Vec<(_, InverseRow)> =
                start.pure.monomials.iter().cloned().zip(rows.iter().copied()).collect();
            let series = frobenius::inverse_images(polynomial, &coset, &sources)?;
            let images = reduction::reduce_multiples(&connection, &coset, &series, &end.module, meter)?;
            let images = end.pure.coordinates(ring, &images, ring.digits())?;
            // Each row must be divisible as its slope says, which only a small p can spoil.
            let slope = |i: usize| if *dual { rows[i].scale - slopes[i] as u64 } else { 0 };
            let known = |i: usize| rows[i].truncation.guard + slope(i).min(task.precision.absolute);
            if divide(ring, &images, known).is_err() {
                return Ok(None);
            }
            let images = divide(ring, &images, |i| rows[i].truncation.guard)?;
            let (matrix, precision) = match padic::scaled_inverse(ring, &images).filter(|_| !*dual) {
                _ if *dual => (images.transpose(), task.precision),
                Some((0, inverse)) => {
                    let entry = |i, j| ring.scale(&inverse[(i, j)], &ring.prime_power(slopes[j] as u64));
                    (
                        Matrix::from_fn(slopes.len(), slopes.len(), entry),
                        Precision { relative: EXACT, ..task.precision },
                    )
                }
                _ => return Ok(None),
            };
            let slopes = self.base.slopes(&task.target)?.into_iter().map(|slope| slope as u64).collect();
            let in_monomials = (!*dual).then(|| in_monomials(ring, &end.pure, &start.pure, &matrix));
            Ok(Some((task.target.clone(), Step { matrix: integers(ring, &matrix), precision, slopes, in_monomials })))
        };
        let steps: Option<Steps> =
            threads::try_map(self.job.tasks.len(), &|i| step(&self.job.tasks[i]))?.into_iter().collect();
        Ok(steps.map_or(Outcome::Replan(0), Outcome::Done))
    }
}

fn integers<R: Ring>(ring: &R, matrix: &Matrix<R::Element>) -> Integers {
    matrix.map(|x| ring.to_integers(x))
}

fn in_monomials<R: Ring>(
    ring: &R,
    source: &Pure<R::Element>,
    target: &Pure<R::Element>,
    matrix: &Matrix<R::Element>,
) -> InMonomials {
    InMonomials {
        source: source.monomials.clone(),
        target: target.monomials.clone(),
        matrix: integers(ring, matrix),
        denominator: target.defect,
    }
}
