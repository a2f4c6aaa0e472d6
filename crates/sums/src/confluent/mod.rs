//! Dwork cohomology of any nondegenerate phase, after Adolphson and Sperber.
//!
//! Let Δ be the hull of the exponents and the origin, and write \[d, μ\] = π^d x^μ for μ in dΔ. These are the monomials of
//! the cone over Δ, so its levels and rules serve. Only the relation for the degree changes, to \[d + 1, μ\] = π \[d, μ\].
//! The *weight* of μ is the least real d, and its level is the ceiling of that.

mod fibres;
mod forms;
mod hodge;
mod norm;
mod powers;
mod pure;
mod steps;

use std::collections::BTreeMap;
use std::fmt;

use dwork::precision::{EXACT, Precision};
use dwork::{Estimate, Monomial, Options, Route, Term};
use frobenius::Relations;
use jacobian::{Cone, Meter};
use num_integer::Integer;
use num_rational::Rational64;
use padic::{Costs, Field, FieldElement};
use polytope::Coset;

use crate::embedding::Local;
use crate::lattice::Lattice;
use crate::packet::Packet;
use crate::plan::{Outcome, orbits};
use crate::{Error, FrobeniusMatrix, Result, prime_power};
use steps::{Found, Step, Work};

/// The monomials up to level n are listed while planning.
const MOST_MONOMIALS: f64 = 2e7;

/// A phase in the lattice of its exponents. Its coefficients are a_i = ã_i t^(ν_i), where as many ã_i as possible are 1.
pub struct Confluent {
    field: Field,
    options: Options,
    lattice: Lattice,
    cone: Cone,
    volume: f64,
    /// 1 for the origin, and then ã.
    coefficients: Vec<FieldElement>,
    /// t.
    scales: Vec<FieldElement>,
    /// The matrices are wanted modulo this power of p.
    digits: u64,
    /// Whether the series is found by its recurrence, and not over fibres.
    by_powers: bool,
}

/// Π x_i^(e_i), for units x_i.
fn power_product(field: &Field, x: &[FieldElement], exponents: impl IntoIterator<Item = i64>) -> FieldElement {
    x.iter().zip(exponents).fold(field.one(), |product, (x, e)| field.mul(&product, &field.pow(x, &e.into())))
}

/// x^k/k!, the volume of a simplex.
fn simplex(x: f64, k: usize) -> f64 {
    (1..=k).map(|i| x / i as f64).product()
}

impl Confluent {
    pub fn new(field: &Field, terms: &[Term], lattice: Lattice, options: &Options) -> Result<Self> {
        let cone = Cone::new(lattice.span.coordinates())?;
        let (volume, n) = (cone.polytope().normalized_volume()? as f64, cone.dimension());
        if volume * simplex(n as f64 + 1.0, n) > MOST_MONOMIALS {
            return Err(Error::TooLarge(format!("a phase of volume {volume} in dimension {n} is past the limit")));
        }
        let given = Vec::from_iter(terms.iter().map(|term| term.coefficient.clone()));
        let exponents = &lattice.span.coordinates()[1..];
        // Matrices are shown for the phase as it was given.
        let scale =
            |e: &Vec<i64>| if options.matrices { field.one() } else { power_product(field, &given, e.iter().copied()) };
        let scales = Vec::from_iter(Relations::new(exponents)?.section().iter().map(scale));
        let scaled = |(a, nu): (_, &Vec<i64>)| field.mul(a, &power_product(field, &scales, nu.iter().map(|x| -x)));
        let coefficients = [field.one()].into_iter().chain(given.iter().zip(exponents).map(scaled)).collect();
        let (field, options) = (field.clone(), options.clone());
        Ok(Self { field, options, lattice, cone, volume, coefficients, scales, digits: 1, by_powers: false })
    }

    /// The weights of the pure part of a coset, ascending.
    pub fn slopes(&self, coset: &Coset) -> Result<Vec<Rational64>> {
        hodge::slopes(&self.cone, coset)
    }

    /// Chooses the precision and the route for these packets.
    pub fn select(&mut self, packets: &[Packet]) -> Result<()> {
        self.digits = packets.iter().map(|packet| packet.precision.absolute).max().unwrap_or(1);
        let cost = |by_powers| {
            let Estimate { seconds, bytes } = self.matrix_cost(packets, by_powers);
            (self.options.limits.bytes.is_some_and(|most| bytes > most), seconds)
        };
        self.by_powers = match self.options.route {
            Route::Auto => cost(true) < cost(false),
            Route::Powers => true,
            Route::Fibres | Route::Splitting => false,
            _ if packets.is_empty() => false,
            _ => {
                return Err(Error::Unsupported(
                    "a phase that is not quasi-homogeneous takes the routes fibres and powers".into(),
                ));
            }
        };
        Ok(())
    }

    /// The digits of the ring, for results modulo p^digits. The recurrence divides by the degrees below p · digits.
    fn working_digits(&self, digits: u64, by_powers: bool) -> u64 {
        digits + if by_powers { 1 + u64::from(digits.ilog(self.field.characteristic())) } else { 0 }
    }

    fn matrix_cost(&self, packets: &[Packet], by_powers: bool) -> Estimate {
        let (p, n, terms) = (self.field.characteristic(), self.cone.dimension(), self.coefficients.len() - 1);
        let costs = Costs::of(p, self.working_digits(self.digits, by_powers), self.field.degree());
        let (digits, lanes, volume) = (self.digits as f64, (p - 1) as f64, self.volume);
        let ranks = || packets.iter().flat_map(Packet::stages).map(|stage| stage.slopes.len() as f64);
        let points = |level: f64| volume * simplex(level + 0.5, n);

        let (top, passes) = (forms::top(p, n, self.digits) as f64, (digits / lanes).ceil());
        let (entries, short) = (points(top) * volume * ranks().count() as f64, lanes.min(top / 2.0));
        let per_entry = (n + 2) as f64 * (short * (terms as f64 * costs.product + costs.reduction) + 60.0);
        let mut nanoseconds = entries * top / (n + 1) as f64
            * per_entry
            * (1.0 + (passes - 1.0) / (n + 2) as f64 * digits.log2().max(1.0));
        let mut bytes = entries * top / (n + 1) as f64 * (30.0 + short * costs.bytes);

        let (requests, length) = (points(digits) * ranks().sum::<f64>(), p as f64 * digits);
        nanoseconds += points(digits) * ranks().map(|rank| rank * rank).sum::<f64>() * lanes * short * costs.product;
        bytes += requests * lanes * 3.0 * costs.bytes;
        if by_powers {
            let all = volume * simplex(length, n + 1);
            nanoseconds += all * (terms as f64 * costs.product + 2.0 * costs.reduction)
                + requests * length * (30.0 + costs.scaling);
            bytes += all.min(points(length) * (p as f64).powi(1 + self.digits.ilog(p) as i32)) * costs.bytes;
        } else {
            let rank = terms - n;
            let per_term =
                terms as f64 * costs.scalar_product + costs.scaling + (rank.max(1) - 1) as f64 * costs.product + 3.0;
            nanoseconds +=
                requests * (simplex(length / 3.0, rank) * per_term + length * costs.reduction) + length * 1e3;
            bytes += length * terms as f64 * (costs.bytes + 60.0);
        }
        Estimate { seconds: nanoseconds * 1e-9, bytes }
    }

    /// The cost of [`run`](Self::run).
    pub fn estimate(&self, packets: &[Packet], digits: u64) -> Estimate {
        let (p, a) = (self.field.characteristic(), self.field.degree());
        let (costs, lanes) = (Costs::of(p, digits, a), (p - 1) as f64);
        let product = 20.0 + (lanes * lanes * costs.product).min(lanes * (2.0 * costs.convolution + 30.0));
        let mut estimate = self.matrix_cost(packets, self.by_powers);
        for (_, orbit) in orbits(packets) {
            let rank = orbit.stages[0].slopes.len() as f64;
            let products = rank.powi(3) * (rank / 4.0 + 2.0 * (a as f64).log2() + 3.0 * orbit.stages.len() as f64);
            estimate.seconds += 1e-9 * products * product;
            estimate.bytes += 4.0 * rank * rank * lanes * costs.bytes;
        }
        estimate
    }

    /// The polynomial of α on each orbit, worked out modulo p^digits.
    pub fn run(&self, packets: &[Packet], digits: u64) -> Result<Vec<Outcome>> {
        let steps = self.steps(packets)?;
        let polynomials = norm::polynomials(&self.field, packets, &steps, digits);
        let precision = Precision { absolute: self.digits, relative: EXACT };
        let mut slopes = self.column_valuations(&steps, true);
        if slopes.values().flatten().any(|slope| *slope < Rational64::ZERO) {
            slopes = self.column_valuations(&steps, false);
        }
        let mut outcomes = Vec::new();
        for ((_, orbit), coefficients) in orbits(packets).zip(polynomials) {
            let shown = orbit.stages.iter().rev().filter(|_| self.options.matrices);
            outcomes.push(Outcome {
                local: Local { coefficients, power: 0 },
                steps: orbit.stages.iter().map(|stage| (slopes[&stage.coset].clone(), precision)).collect(),
                matrices: shown.map(|stage| self.display(&stage.coset, &steps[&stage.coset])).collect::<Result<_>>()?,
            });
        }
        Ok(outcomes)
    }

    /// The valuations of the columns of each step, ascending. They are the Hodge slopes or more, unless p is small, once
    /// each monomial is rescaled from π^level to π^weight. That costs less than 1/(p − 1) of a digit in the entries.
    fn column_valuations<'a>(&self, steps: &'a steps::Steps, rescale: bool) -> BTreeMap<&'a Coset, Vec<Rational64>> {
        let (p, lanes) = (self.field.characteristic(), self.field.characteristic() as i64 - 1);
        let scale = |coset: &Coset, u: &[i64]| (hodge::weight(&self.cone, coset, u) - u[0]) * i64::from(rescale);
        let columns = |(coset, step): (&'a Coset, &Step)| {
            let rows = Vec::from_iter(step.source.iter().map(|u| scale(&times_p(coset, p), u)));
            let column = |(j, u): (usize, &Vec<i64>)| {
                let known =
                    |i: usize| step.valuations[(i, j)].map_or(i64::MAX, |v| v as i64).min(lanes * self.digits as i64);
                let least = rows.iter().enumerate().map(|(i, row)| row + known(i)).min().unwrap_or_default();
                (least - scale(coset, u)) / lanes
            };
            let mut slopes = Vec::from_iter(step.target.iter().enumerate().map(column));
            slopes.sort_unstable();
            (coset, slopes)
        };
        steps.iter().map(columns).collect()
    }

    /// Where the interior monomials turn out not to be a direct summand, it starts again with digits for that.
    fn steps(&self, packets: &[Packet]) -> Result<steps::Steps> {
        /// The defect divides a determinant of lattice vectors, so it is small; past this something is wrong.
        const LARGEST_DEFECT: u64 = 200;
        let silent = |_| true;
        let sink: &(dyn Fn(f64) -> bool + Sync) = self.options.progress.as_deref().map_or(&silent, |sink| sink);
        let meter = Meter::new(sink, self.matrix_cost(packets, self.by_powers).seconds);
        let stages = Vec::from_iter(packets.iter().flat_map(Packet::stages));
        let mut defect = 0;
        while defect <= LARGEST_DEFECT {
            let work = Work { phase: self, stages: &stages, defect, meter };
            match padic::with_ring(&self.field, self.working_digits(self.digits + defect, self.by_powers), work)? {
                Found::Steps(steps) => return Ok(steps),
                Found::Defect(found) => defect = found,
            }
        }
        Err(Error::SelfCheck("the interior monomials do not span the pure part".into()))
    }

    fn display(&self, target: &Coset, step: &Step) -> Result<FrobeniusMatrix> {
        let name = |coset: &Coset, monomials: &[Vec<i64>]| -> Result<_> {
            let ambient = monomials.iter().map(|u| self.lattice.span.ambient(coset, u));
            Ok(ambient
                .map(|point| point.map(|(mu, denominator)| Monomial::new(mu, denominator)))
                .collect::<polytope::Result<_>>()?)
        };
        let (p, modulus) = (self.field.characteristic(), prime_power(self.field.characteristic(), self.digits));
        let entries = step.matrix.map(|lanes| {
            let mut lanes =
                Vec::from_iter(lanes.iter().map(|c| Vec::from_iter(c.iter().map(|x| x.mod_floor(&modulus)))));
            while lanes.pop_if(|c| crate::cyclotomic::is_zero(c)).is_some() {}
            lanes
        });
        Ok(FrobeniusMatrix {
            is_confluent: true,
            source: name(&times_p(target, p), &step.source)?,
            target: name(target, &step.target)?,
            entries: (0..entries.rows()).map(|i| entries.row(i).to_vec()).collect(),
            precision: self.digits,
            denominator: 0,
        })
    }
}

/// The coset p γ, from which α leads to γ.
fn times_p(coset: &Coset, p: u64) -> Coset {
    coset.times((p % coset.order() as u64) as i64)
}

impl fmt::Display for Confluent {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let route = if self.by_powers { "powers" } else { "fibres" };
        write!(formatter, "modulo p^{} over Z_q[π]\nroute: the splitting function, by {route}", self.digits)
    }
}
