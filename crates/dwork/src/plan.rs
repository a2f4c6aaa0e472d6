//! The whole computation for one face: plan it cheaply, then run it.

mod twisted;

use std::fmt;

use frobenius::Gamma;
use jacobian::Meter;
use jacobian::threads;
use padic::{Costs, Field};

use crate::norm::{Ingredients, gamma_arguments};
use crate::packet::Packet;
use crate::precision::Precision;
use crate::pyramid::Pyramid;
use crate::route::{Planner, Recipe, Schedule, Wanted};
use crate::{Error, Estimate, Factor, Options, Result, Route, Term, display};

pub use twisted::{OrbitPolynomial, Twisted};

/// The cosets are listed, and the answer has a number of digits like the square of its degree.
const LARGEST_VOLUME: u64 = 250_000;
/// Exponents of size p times a degree must fit in a word, and √p values in memory.
const LARGEST_PRIME: u64 = 1 << 46;
/// Past this no plan is made; at this many digits even an elliptic curve takes days.
const MOST_DIGITS: u64 = 1 << 14;

/// A plan for Q(T) = det(1 − T C^a) on the pure part of the cohomology of a nondegenerate polynomial.
///
/// If the Newton polytope has dimension n, Q has weight n − 1. Its degree is the sum of the local h*-polynomial in
/// the lattice of the polytope's span, from whose index over the exponents the power of p is removed.
pub struct Plan {
    pyramid: Pyramid,
    options: Options,
    packets: Vec<Packet>,
    schedule: Option<Schedule>,
}

impl Plan {
    /// Finds the lattice, the Hodge numbers, the precision and the route. The polytope must not be a point.
    pub fn new(field: &Field, terms: &[Term], options: &Options) -> Result<Self> {
        let p = field.characteristic();
        if terms.len() < 2 {
            return Err(Error::Unsupported("a piece has two or more terms".into()));
        }
        let pyramid = Pyramid::new(field, terms, options.keep_apexes)?;
        let cosets = padic::split_integer(pyramid.span.index() as i64, p).1.unsigned_abs();
        let block = pyramid.base.as_ref().map_or(Ok(1), |base| base.cone.polytope().normalized_volume())?;
        let volume = u128::from(cosets) * u128::from(block);
        if volume > LARGEST_VOLUME.into() {
            return Err(Error::TooLarge(format!(
                "the Newton polytope has volume {volume}, and the limit is {LARGEST_VOLUME}"
            )));
        }
        let packets = Packet::all(&pyramid, options.precision.map(|digits| digits.max(1)), options.matrices)?;
        if p > LARGEST_PRIME && !packets.is_empty() {
            return Err(Error::TooLarge(format!("the p-adic method takes primes up to 2^{}", LARGEST_PRIME.ilog2())));
        }
        if let Some(digits) =
            packets.iter().map(|packet| packet.precision.absolute).find(|&digits| digits > MOST_DIGITS)
        {
            return Err(Error::TooLarge(format!(
                "the matrices would need {digits} p-adic digits, and the limit is {MOST_DIGITS}"
            )));
        }
        let mut plan = Self { pyramid, options: options.clone(), packets, schedule: None };
        plan.schedule = plan
            .planner()
            .filter(|_| plan.degree() > 0)
            .map(|planner| planner.schedule(&wanted(&plan.packets)))
            .transpose()?;
        Ok(plan)
    }

    /// The degree of Q.
    pub fn degree(&self) -> usize {
        self.packets.iter().map(|packet| packet.shape.degree * packet.period).sum()
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        let (p, a) = (self.pyramid.field.characteristic(), self.pyramid.field.degree());
        let mut nanoseconds = 0.0;
        let mut bytes = 0.0;
        for packet in &self.packets {
            let (shape, rank) = (&packet.shape, packet.orbits[0].0[0].slopes.len() as f64);
            let digits = packet.modulo.unwrap_or(
                (shape.extension_degree * shape.weight * shape.degree / 2) as u64 + packet.precision.absolute,
            );
            let (costs, degree) = (Costs::of(p, digits, a), shape.degree as f64);
            let per_orbit = rank.powi(3) * (rank / 4.0 + 2.0 * (a as f64).log2())
                + 4.0 * a as f64 * (p as f64).log2() * (digits as f64).log2();
            let products = packet.orbits.len() as f64 * per_orbit
                + packet.stages().count() as f64 * (rank.powi(3) + 30.0)
                + 2.0 * degree * degree;
            nanoseconds += 2e4 + products * (costs.product + costs.reduction / 4.0);
            bytes += (degree + rank * rank) * 4.0 * costs.bytes;
        }
        let digits = self.packets.iter().map(|packet| packet.precision.relative).max().unwrap_or(1);
        let arguments = gamma_arguments(&self.packets).iter().filter(|g| !g.are_integers()).count() as f64;
        if arguments > 0.0 {
            let (costs, terms) = (Costs::of(p, digits, 1), Gamma::<()>::terms(p, digits) as f64);
            let factorials = (p as f64 * 3.0 * costs.scalar_product)
                .min(3e3 * arguments + (p as f64 * arguments).sqrt() * costs.extrapolation);
            nanoseconds += terms * (factorials + arguments * (terms + 60.0) * costs.scalar_product);
            bytes += (p as f64).sqrt() * 40.0 * costs.bytes;
        }
        self.schedule
            .as_ref()
            .map_or_else(Estimate::default, Schedule::estimate)
            .then(Estimate { seconds: nanoseconds * 1e-9, bytes })
    }

    /// The factors of Q, one for each cyclic group of cosets. The polynomial must be nondegenerate; see
    /// [`degenerate_face`](crate::degenerate_face). The work is spread over the current thread pool.
    pub fn run(&self) -> Result<Vec<Factor>> {
        let silent = |_| true;
        let sink: &(dyn Fn(f64) -> bool + Sync) = self.options.progress.as_deref().map_or(&silent, |sink| sink);
        let mut meter = Meter::new(sink, self.schedule.as_ref().map_or(0.0, |schedule| schedule.estimate().seconds));
        let mut factors: Vec<Option<Factor>> = vec![None; self.packets.len()];
        // The plan trusts the Hodge polygon. The matrices then show their own elementary divisors, and where at a small p
        // these leave the polynomial open, its packet is done again with more digits.
        for extra in [0, 1, 3, 9, 27, 81, 243, 729] {
            let open: Vec<_> = (0..factors.len()).filter(|&i| factors[i].is_none()).collect();
            let deepen = |&i: &usize| {
                let Precision { absolute, relative } = self.packets[i].precision;
                Packet {
                    precision: Precision { absolute: absolute + extra, relative: relative + extra },
                    ..self.packets[i].clone()
                }
            };
            let packets: Vec<_> = open.iter().map(deepen).collect();
            if packets.is_empty() {
                break;
            }
            let first = self.schedule.as_ref().filter(|_| extra == 0);
            let steps = self.planner().map(|planner| planner.compute(&wanted(&packets), first, meter)).transpose()?;
            let ingredients = Ingredients::new(&self.pyramid, steps.unwrap_or_default(), &packets);
            let residues = ingredients.residues(&packets)?;
            let finish = |i: usize| -> Result<_> {
                let (packet, residues) = (&packets[i], &residues[i]);
                meter.advance(0.0)?;
                let Some(polynomial) = packet.factor(residues)? else { return Ok(None) };
                let matrices =
                    if self.options.matrices { display::matrices(&ingredients, packet)? } else { Vec::new() };
                Ok(Some(Factor { polynomial, precision: packet.modulo, hodge_slopes: packet.hodge_slopes(), matrices }))
            };
            let found = threads::try_map(packets.len(), &finish)?;
            open.into_iter().zip(found).for_each(|(i, factor)| factors[i] = factor);
            meter = meter.part(0.0);
        }
        factors
            .into_iter()
            .collect::<Option<_>>()
            .ok_or_else(|| Error::SelfCheck("more digits do not settle a factor".into()))
    }

    fn planner(&self) -> Option<Planner<'_>> {
        self.pyramid.base.as_ref().map(|base| Planner { base, options: &self.options, defect: None })
    }
}

/// Packets that differ only in their apexes share the steps of the base.
fn wanted(packets: &[Packet]) -> Wanted {
    let mut wanted = Wanted::new();
    for packet in packets {
        for coset in packet.stages().filter_map(|stage| stage.parts.base.clone()) {
            let precision = wanted.entry(coset).or_default();
            *precision = precision.join(packet.precision);
        }
    }
    wanted
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let blocks = self.packets.iter().flat_map(Packet::stages);
        let largest = blocks.clone().map(|stage| stage.slopes.len()).max().unwrap_or(0);
        let digits = self.packets.iter().map(|packet| packet.precision.absolute).max().unwrap_or(0);
        write!(f, "blocks: {}, of size up to {largest}, modulo p^{digits}", blocks.count())?;
        if self.pyramid.apex_count() > 0 {
            write!(f, "; terms split off as Gamma values: {}", self.pyramid.apex_count())?;
        }
        if let Some(schedule) = &self.schedule {
            let cutoffs = schedule.jobs.iter().flat_map(|job| &job.tasks).flat_map(|task| match &task.recipe {
                Recipe::Direct(truncation) => Some(truncation.cutoff),
                Recipe::Inverse { rows, .. } => rows.iter().map(|row| row.truncation.cutoff).max(),
            });
            let name = match schedule.route {
                Route::Powers => "powers",
                Route::Walk => "walk",
                Route::Giant => "giant",
                Route::Splitting => "splitting",
                Route::Auto | Route::Fibres => "fibres",
            };
            let working = schedule.jobs.iter().map(|job| job.digits).max().unwrap_or(0);
            write!(f, "\nroute: {name}, with cutoff {} and {working} working digits", cutoffs.max().unwrap_or(0) + 1)?;
        }
        write!(f, "\nestimate: {:.2e} s, {:.1e} bytes", self.estimate().seconds, self.estimate().bytes)
    }
}
