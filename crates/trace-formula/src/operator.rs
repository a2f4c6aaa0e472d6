//! The operators A_k of the trace formula: the a-th iterates of x^μ ↦ ψ(f^(k(p−1)) x^μ) on the lattice points of kΔ,
//! where the σ^-1-linear ψ keeps the p-th powers and takes their roots.
//!
//! A step maps the coset p γ of the lattice of the exponents to γ, so A_k is a sum over the orbits of p on the cosets.

use std::collections::BTreeSet;

use frobenius::{ChainBlock, Method, Polynomial, Relations, Workload, chain_matrices};
use jacobian::{Cone, Level, Meter, threads};
use num_bigint::BigInt;
use num_integer::Integer;
use padic::{Automorphism, Computation, Costs, Field, FieldElement, Matrix, Ring, with_ring};
use polytope::Coset;

use crate::{Error, Estimate, Progress, Result, Term, rational, span};

/// No limit that a user sets lets a matrix of more rows through.
const MOST_ROWS: f64 = 1e6;

/// What is wanted of one operator.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    /// The traces of so many powers.
    Traces(usize),
    /// det(1 − T A).
    Determinant,
}

pub(crate) struct Operators {
    field: Field,
    coefficients: Vec<FieldElement>,
    cone: Cone,
    relations: Relations,
    /// γ, p γ, p² γ, ….
    orbits: Vec<Vec<Coset>>,
    digits: u64,
    /// For k = 1, 2, ….
    steps: Vec<Step>,
}

struct Step {
    wanted: Wanted,
    method: Method,
    /// The seconds for the entries, and the whole cost.
    entries: f64,
    estimate: Estimate,
}

impl Operators {
    pub fn new(field: &Field, terms: &[Term], digits: u64, wanted: Vec<Wanted>) -> Result<Self> {
        let p = field.characteristic();
        let span = span(terms, p)?;
        let cone = Cone::new(span.coordinates())?;
        let (mut cosets, mut orbits) = (BTreeSet::from_iter(span.cosets(p)), Vec::new());
        while let Some(first) = cosets.pop_first() {
            orbits.push(std::iter::successors(Some(first), |coset| cosets.take(&coset.times(p as i64))).collect());
        }
        let (relations, coefficients) = (Relations::new(cone.columns())?, terms.iter().map(|t| t.1.clone()).collect());
        let mut this = Self { field: field.clone(), coefficients, cone, relations, orbits, digits, steps: Vec::new() };
        let h_star = this.cone.polytope().h_star()?;
        this.steps = (1..).zip(wanted).map(|(k, wanted)| this.plan(k, wanted, &h_star)).collect::<Result<_>>()?;
        Ok(this)
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn estimate(&self) -> Estimate {
        let estimates = self.steps.iter().map(|step| step.estimate);
        estimates
            .fold(Estimate::default(), |x, y| Estimate { seconds: x.seconds + y.seconds, bytes: x.bytes.max(y.bytes) })
    }

    /// For each k, the traces or the coefficients of the determinant.
    pub fn run(&self, progress: Progress) -> Result<Vec<Vec<BigInt>>> {
        with_ring(&self.field, self.digits, Job(self, progress))
    }

    /// The least power of A_k that maps the cosets of an orbit to themselves. Other powers have no trace there.
    fn period(&self, orbit: &[Coset]) -> usize {
        orbit.len() / orbit.len().gcd(&self.field.degree())
    }

    fn orbits(&self, wanted: Wanted) -> impl Iterator<Item = &Vec<Coset>> {
        self.orbits.iter().filter(move |orbit| !matches!(wanted, Wanted::Traces(most) if most < self.period(orbit)))
    }

    fn plan(&self, k: u64, wanted: Wanted, h_star: &[u64]) -> Result<Step> {
        let (p, a, n) = (self.field.characteristic(), self.field.degree(), self.cone.dimension());
        let points = |i: usize| (0..n).map(move |j| (k as f64 + (n - j) as f64 - i as f64).max(0.0) / (j + 1) as f64);
        let rows: f64 = h_star.iter().enumerate().map(|(i, &h)| h as f64 * points(i).product::<f64>()).sum();
        let exponent = k.checked_mul(p - 1).filter(|&exponent| exponent < 1 << 40 && rows <= MOST_ROWS);
        let exponent = exponent.ok_or_else(|| {
            Error::TooLarge(format!("the trace formula would need {rows:.1e} rows, and f to the power {k}·{}", p - 1))
        })?;

        let (mut workload, mut products, mut blocks) = (Workload::default(), 0.0, 0.0);
        for orbit in self.orbits(wanted) {
            blocks += orbit.len() as f64;
            let norm = a / orbit.len().gcd(&a);
            products += (orbit.len() as u32 + norm.ilog2() + norm.count_ones() - 2) as f64;
            products += match wanted {
                Wanted::Traces(most) => ((most / self.period(orbit)).div_ceil(2) - 1) as f64,
                Wanted::Determinant => rows / 4.0,
            };
        }
        workload.add(exponent + 1, rows, (blocks * rows) as usize, 1);
        let costs = Costs::of(p, self.digits, a);
        let cost = |method| Some((method, workload.cost(method, &self.cone, &self.relations, &costs)?));
        let methods = [Method::Fibres, Method::Powers].into_iter().filter_map(cost);
        let (method, (entries, bytes)) = methods.min_by(|x, y| x.1.0.total_cmp(&y.1.0)).expect("fibres always apply");
        let algebra =
            (products * (rows * costs.product + costs.product + costs.reduction) + 20.0 * blocks) * rows * rows;
        let held = if let Wanted::Traces(most) = wanted { most.min(6) as f64 } else { 1.0 };
        let bytes = bytes + (2.0 * blocks + 2.0 + held) * rows * rows * costs.bytes;
        let estimate = Estimate { seconds: 1e-9 * (entries + algebra) + 3e-5 * blocks, bytes };
        Ok(Step { wanted, method, entries: 1e-9 * entries, estimate })
    }

    fn invariants<R: Ring>(&self, ring: &R, k: usize, step: &Step, progress: Progress) -> Result<Vec<BigInt>> {
        let orbits = Vec::from_iter(self.orbits(step.wanted));
        let levels = |orbit: &&Vec<Coset>| orbit.iter().map(|coset| Ok(Level::new(&self.cone, coset, k)?)).collect();
        let levels: Vec<Vec<Level>> = orbits.iter().map(levels).collect::<Result<_>>()?;
        let blocks = orbits.iter().zip(&levels).flat_map(|(orbit, levels)| {
            let sources = levels.iter().cycle().skip(1);
            let block = |((target, targets), sources)| ChainBlock { sources, target, targets };
            orbit.iter().zip(levels).zip(sources).map(block)
        });
        // The entries should be twisted by σ^-1. Without that they are those of f^σ, which has as many zeros.
        let coefficients = Vec::from_iter(self.coefficients.iter().map(|c| ring.lift(c)));
        let polynomial = Polynomial { ring, cone: &self.cone, relations: &self.relations, coefficients: &coefficients };
        let meter = Meter::new(progress, step.entries);
        let mut matrices = chain_matrices(&polynomial, step.method, &Vec::from_iter(blocks), meter)?.into_iter();
        let matrices = Vec::from_iter(orbits.iter().map(|orbit| Vec::from_iter(matrices.by_ref().take(orbit.len()))));

        let tau = Automorphism::inverse_frobenius(ring);
        let meter = Meter::new(progress, (step.estimate.seconds - step.entries) / orbits.len() as f64);
        let on_orbit = |i: usize| {
            let orbit = Orbit::new(ring, &tau, &matrices[i], self.period(orbits[i]));
            match step.wanted {
                Wanted::Traces(most) => orbit.traces(most, meter),
                Wanted::Determinant => Ok(meter.advance(1.0).map(|()| orbit.determinant())?),
            }
        };
        let combine = |x: Vec<R::Element>, y: Vec<R::Element>| match step.wanted {
            Wanted::Traces(_) => x.iter().zip(&y).map(|(x, y)| ring.add(x, y)).collect(),
            Wanted::Determinant => ring.convolve(&x, &y),
        };
        let total = threads::try_map(orbits.len(), &on_orbit)?.into_iter().reduce(combine).unwrap_or_default();
        total.iter().map(|x| rational(ring, x)).collect()
    }
}

struct Job<'a>(&'a Operators, Progress<'a>);

impl Computation for Job<'_> {
    type Output = Result<Vec<Vec<BigInt>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        (1..).zip(&self.0.steps).map(|(k, step)| self.0.invariants(ring, k, step, self.1)).collect()
    }
}

/// A_k on the cosets of one orbit.
struct Orbit<'a, R: Ring> {
    ring: &'a R,
    tau: &'a Automorphism<R>,
    length: usize,
    period: usize,
    /// A_k^period on the first coset. On the others it is similar to the conjugates of this.
    matrix: Matrix<R::Element>,
}

impl<'a, R: Ring> Orbit<'a, R> {
    /// Step i maps coset i + 1 to coset i.
    fn new(ring: &'a R, tau: &'a Automorphism<R>, steps: &[Matrix<R::Element>], period: usize) -> Self {
        let length = steps.len();
        let then = |first: Matrix<R::Element>, next| ring.mul_matrices(&tau.apply_to_matrix(ring, &first), next);
        let round = steps[..length - 1].iter().rev().fold(steps[length - 1].clone(), then);
        let matrix = tau.iterate(ring, length).norm(ring, &round, ring.field().degree() * period / length);
        Self { ring, tau, length, period, matrix }
    }

    /// Tr M^(2i+1) and Tr M^(2i+2) are scalar products of M^i and M^(i+1), so half the powers suffice.
    fn traces(&self, most: usize, meter: Meter) -> Result<Vec<R::Element>> {
        let (ring, count) = (self.ring, most / self.period);
        let mut traces = vec![ring.zero(); most];
        let (mut low, mut high) = (Matrix::identity(ring, self.matrix.rows()), self.matrix.clone());
        for j in 1..=count {
            if j % 2 == 0 {
                low = high.clone();
            } else if j > 1 {
                high = ring.mul_matrices(&high, &self.matrix);
            }
            let trace = ring.dot(low.transpose().entries().iter().zip(high.entries()));
            let conjugates = std::iter::successors(Some(trace), |x| Some(self.tau.apply(ring, x))).take(self.length);
            traces[j * self.period - 1] = conjugates.fold(ring.zero(), |sum, x| ring.add(&sum, &x));
            meter.advance(1.0 / count as f64)?;
        }
        Ok(traces)
    }

    fn determinant(&self) -> Vec<R::Element> {
        let ring = self.ring;
        let mut factor = vec![ring.zero(); self.matrix.rows() * self.period + 1];
        let coefficients = ring.reversed_characteristic_polynomial(&self.matrix);
        factor.iter_mut().step_by(self.period).zip(coefficients).for_each(|(slot, c)| *slot = c);
        let conjugate = |f: &Vec<R::Element>| Some(f.iter().map(|c| self.tau.apply(ring, c)).collect());
        let conjugates = std::iter::successors(Some(factor), conjugate).take(self.length / self.period);
        conjugates.fold(vec![ring.one()], |product, factor| ring.convolve(&product, &factor))
    }
}
