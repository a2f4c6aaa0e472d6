//! The operators A_k of the trace formula: the a-th iterates of x^μ ↦ ψ(f^(k(p−1)) x^μ) on the lattice points of kΔ,
//! where the σ^-1-linear ψ keeps the p-th powers and takes their roots.
//!
//! The p-power operator maps the coset p γ of the lattice of the exponents to γ, so A_k is a sum over the orbits of p on the cosets.
//! For odd p, k may also be half an odd number.

use dwork::driver::{Orbit, norm};
use frobenius::{ChainBlock, Method, Polynomial, Relations, Workload, chain_matrices};
use jacobian::{Cone, Level, Meter, threads};
use num_bigint::BigInt;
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
    orbits: Vec<Orbit<Coset>>,
    digits: u64,
    /// Whether k runs through 1/2, 3/2, …, and not through 1, 2, ….
    is_halved: bool,
    plans: Vec<OperatorPlan>,
}

/// How one operator is found.
struct OperatorPlan {
    wanted: Wanted,
    method: Method,
    /// The seconds for the entries, and the whole cost.
    entries: f64,
    estimate: Estimate,
}

impl Operators {
    pub fn new(field: &Field, terms: &[Term], digits: u64, wanted: Vec<Wanted>) -> Result<Self> {
        Self::of_degrees(field, terms, digits, wanted, false)
    }

    /// The same, or for half the odd numbers. Their monomials are in the cosets of (1/2, 0, …, 0), which may be none.
    pub fn of_degrees(
        field: &Field,
        terms: &[Term],
        digits: u64,
        wanted: Vec<Wanted>,
        is_halved: bool,
    ) -> Result<Self> {
        let p = field.characteristic();
        let span = span(terms, p)?;
        let cone = Cone::new(span.coordinates())?;
        let mut cosets = Vec::from_iter(span.cosets(p));
        if is_halved {
            let half = span.coset_of(&[vec![1], vec![0; terms[0].0.len()]].concat(), 2)?;
            cosets =
                half.iter().flat_map(|half| cosets.iter().map(move |coset| sum(half, coset))).collect::<Result<_>>()?;
        }
        let orbits = Orbit::by_cyclic_group(cosets, p, field.degree()).flatten().collect();
        let (relations, coefficients) = (Relations::new(cone.columns())?, terms.iter().map(|t| t.1.clone()).collect());
        let (field, plans) = (field.clone(), Vec::new());
        let mut this = Self { field, coefficients, cone, relations, orbits, digits, is_halved, plans };
        let h_star = this.cone.polytope().h_star()?;
        let plan = |(level, wanted)| this.plan(level as u64, wanted, &h_star);
        this.plans = this.levels().zip(wanted).map(plan).collect::<Result<_>>()?;
        Ok(this)
    }

    /// The integer parts of the k.
    fn levels(&self) -> std::ops::RangeFrom<usize> {
        usize::from(!self.is_halved)..
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn estimate(&self) -> Estimate {
        self.plans.iter().fold(Estimate::default(), |total, plan| total.then(plan.estimate))
    }

    /// For each k, the traces or the coefficients of the determinant.
    pub fn run(&self, progress: Progress) -> Result<Vec<Vec<BigInt>>> {
        with_ring(&self.field, self.digits, Invariants(self, progress))
    }

    /// A power of A_k has no trace on an orbit unless it is a multiple of the period.
    fn orbits(&self, wanted: Wanted) -> impl Iterator<Item = &Orbit<Coset>> {
        self.orbits.iter().filter(move |orbit| !matches!(wanted, Wanted::Traces(most) if most < orbit.period))
    }

    fn plan(&self, level: u64, wanted: Wanted, h_star: &[u64]) -> Result<OperatorPlan> {
        let (p, a, n) = (self.field.characteristic(), self.field.degree(), self.cone.dimension());
        let halves = 2 * level + u64::from(self.is_halved);
        let k = halves as f64 / 2.0;
        let points = |i: usize| (0..n).map(move |j| (k + (n - j) as f64 - i as f64).max(0.0) / (j + 1) as f64);
        let rows: f64 = h_star.iter().enumerate().map(|(i, &h)| h as f64 * points(i).product::<f64>()).sum();
        let exponent = halves.checked_mul(p - 1).map(|e| e / 2).filter(|&e| e < 1 << 40).ok_or_else(|| {
            let power = if halves == 2 { "p − 1".into() } else { format!("{k}(p − 1)") };
            Error::TooLarge(format!(
                "p is too large: the trace formula needs f to the power {power}, past the limit of 2^40"
            ))
        })?;
        if rows > MOST_ROWS {
            let what = format!("the trace formula would need {rows:.1e} rows, past the limit of {MOST_ROWS:.0e}");
            return Err(Error::TooLarge(what));
        }

        let (mut workload, mut products, mut blocks) = (Workload::default(), 0.0, 0.0);
        for orbit in self.orbits(wanted) {
            blocks += orbit.members.len() as f64;
            products += (orbit.members.len() as u32 + orbit.laps.ilog2() + orbit.laps.count_ones() - 2) as f64;
            products += match wanted {
                Wanted::Traces(most) => ((most / orbit.period).div_ceil(2) - 1) as f64,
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
        Ok(OperatorPlan { wanted, method, entries: 1e-9 * entries, estimate })
    }

    fn invariants<R: Ring>(&self, ring: &R, k: usize, plan: &OperatorPlan, progress: Progress) -> Result<Vec<BigInt>> {
        let orbits = Vec::from_iter(self.orbits(plan.wanted));
        let with_levels =
            |orbit: &&Orbit<Coset>| orbit.try_map(|coset| Ok((coset.clone(), Level::new(&self.cone, coset, k)?)));
        let orbits: Vec<_> = orbits.iter().map(with_levels).collect::<Result<_>>()?;
        let arrows = orbits.iter().flat_map(Orbit::arrows);
        let blocks = arrows.map(|((_, sources), (target, targets))| ChainBlock { sources, target, targets });
        // The entries should be twisted by σ^-1. Without that they are those of f^σ, which has as many zeros.
        let coefficients = Vec::from_iter(self.coefficients.iter().map(|c| ring.lift(c)));
        let polynomial = Polynomial { ring, cone: &self.cone, relations: &self.relations, coefficients: &coefficients };
        let meter = Meter::new(progress, plan.entries);
        let mut matrices = chain_matrices(&polynomial, plan.method, &Vec::from_iter(blocks), meter)?.into_iter();
        let matrices =
            Vec::from_iter(orbits.iter().map(|orbit| Vec::from_iter(matrices.by_ref().take(orbit.members.len()))));

        let sigma = Automorphism::inverse_frobenius(ring);
        let meter = Meter::new(progress, (plan.estimate.seconds - plan.entries) / orbits.len() as f64);
        let on_orbit = |i: usize| {
            let matrix = norm(ring, &sigma, &orbits[i], matrices[i].iter().cloned());
            match plan.wanted {
                Wanted::Traces(most) => traces(ring, &sigma, &orbits[i], &matrix, most, meter),
                Wanted::Determinant => {
                    Ok(meter.advance(1.0).map(|()| determinant(ring, &sigma, &orbits[i], &matrix))?)
                }
            }
        };
        let combine = |x: Vec<R::Element>, y: Vec<R::Element>| match plan.wanted {
            Wanted::Traces(_) => x.iter().zip(&y).map(|(x, y)| ring.add(x, y)).collect(),
            Wanted::Determinant => ring.convolve(&x, &y),
        };
        let total = threads::try_map(orbits.len(), &on_orbit)?.into_iter().reduce(combine).unwrap_or_default();
        total.iter().map(|x| rational(ring, x)).collect()
    }
}

fn sum(x: &Coset, y: &Coset) -> Result<Coset> {
    let numerators = x.numerators().iter().zip(y.numerators()).map(|(a, b)| a * y.order() + b * x.order());
    Ok(Coset::new(numerators.collect(), x.order() * y.order())?)
}

struct Invariants<'a>(&'a Operators, Progress<'a>);

impl Computation for Invariants<'_> {
    type Output = Result<Vec<Vec<BigInt>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        self.0.levels().zip(&self.0.plans).map(|(k, plan)| self.0.invariants(ring, k, plan, self.1)).collect()
    }
}

/// The traces of the first powers of A_k on an orbit, from the matrix M of A_k^period on its last coset. On the others
/// that is similar to a conjugate of M. Tr M^(2i+1) and Tr M^(2i+2) are scalar products of M^i and M^(i+1), so half the
/// powers suffice.
fn traces<R: Ring, T>(
    ring: &R,
    sigma: &Automorphism<R>,
    orbit: &Orbit<T>,
    matrix: &Matrix<R::Element>,
    most: usize,
    meter: Meter,
) -> Result<Vec<R::Element>> {
    let (count, mut traces) = (most / orbit.period, vec![ring.zero(); most]);
    let (mut low, mut high) = (Matrix::identity(ring, matrix.rows()), matrix.clone());
    for j in 1..=count {
        if j % 2 == 0 {
            low = high.clone();
        } else if j > 1 {
            high = ring.mul_matrices(&high, matrix);
        }
        let trace = ring.dot(low.transpose().entries().iter().zip(high.entries()));
        let conjugates = std::iter::successors(Some(trace), |x| Some(sigma.apply(ring, x))).take(orbit.members.len());
        traces[j * orbit.period - 1] = conjugates.fold(ring.zero(), |sum, x| ring.add(&sum, &x));
        meter.advance(1.0 / count as f64)?;
    }
    Ok(traces)
}

/// det(1 − T A_k) on an orbit, from the same matrix.
fn determinant<R: Ring, T>(
    ring: &R,
    sigma: &Automorphism<R>,
    orbit: &Orbit<T>,
    matrix: &Matrix<R::Element>,
) -> Vec<R::Element> {
    let mut factor = vec![ring.zero(); matrix.rows() * orbit.period + 1];
    let coefficients = ring.reversed_characteristic_polynomial(matrix);
    factor.iter_mut().step_by(orbit.period).zip(coefficients).for_each(|(slot, c)| *slot = c);
    let conjugate = |f: &Vec<R::Element>| Some(f.iter().map(|c| sigma.apply(ring, c)).collect());
    let conjugates = std::iter::successors(Some(factor), conjugate).take(orbit.units.len());
    conjugates.fold(vec![ring.one()], |product, factor| ring.convolve(&product, &factor))
}
