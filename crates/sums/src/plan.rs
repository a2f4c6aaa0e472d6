//! The whole computation for one face: plan it cheaply, then run it.

use std::fmt;

use dwork::precision::{EXACT, Precision};
use dwork::{Estimate, Options, Route, Term, Twisted};
use frobenius::Degrees;
use jacobian::threads;
use num_bigint::BigInt;
use num_rational::Rational64;
use padic::{Costs, Field};
use polytope::Coset;
use weil::Shape;

use crate::confluent::Confluent;
use crate::embedding::{Embedding, Local};
use crate::lattice::Lattice;
use crate::lift::{Pure, Residue, check_polygons};
use crate::packet::{Orbit, Packet, Stage};
use crate::{Characters, Cyclotomic, Element, Error, Factor, FrobeniusMatrix, Result, prime_power};

/// Past these no plan is made. Planning is quadratic in the degree of a factor, and its digits grow with that degree.
const MOST_DIGITS: u64 = 1 << 14;
const LARGEST_DEGREE: usize = 2_000;

/// A plan for the polynomial Q(T) of Frobenius on the pure part of a sum, in the dimension of its terms.
///
/// Its traces enter the sum with the sign (−1)^n. Here n is the dimension of the hull of the exponents and, for an
/// exponential sum, the origin. Q has weight n, or n − 1 if the character of the value of f is trivial.
pub struct Plan {
    field: Field,
    terms: Vec<Term>,
    characters: Characters,
    options: Options,
    ring: Cyclotomic,
    weight: usize,
    packets: Vec<Packet>,
    engine: Engine,
}

enum Engine {
    /// The operator C of a hypersurface. For a quasi-homogeneous phase, Gauss sums turn it into α.
    Kernel(Box<Twisted>, Box<Lattice>),
    Confluent(Box<Confluent>),
}

/// What is found on an orbit.
pub(crate) struct Outcome {
    pub local: Local,
    /// For each step, the valuations of its columns and its precision.
    pub steps: Vec<(Vec<Rational64>, Precision)>,
    pub matrices: Vec<FrobeniusMatrix>,
}

impl Engine {
    fn stage(&self, coset: Coset, is_additive: bool) -> Result<Stage> {
        match self {
            Engine::Kernel(kernel, lattice) => {
                let coset = kernel.coset(&lattice.multiples(&coset), coset.order())?;
                let ((slopes, shift), (g, denominator)) = (kernel.slopes(&coset)?, Degrees::of(&coset).least());
                let shift = Rational64::new(g * i64::from(is_additive), denominator) + shift as i64;
                Ok(Stage { coset, slopes: slopes.into_iter().map(|slope| (slope as i64).into()).collect(), shift })
            }
            Engine::Confluent(confluent) => Ok(Stage { slopes: confluent.slopes(&coset)?, coset, shift: 0.into() }),
        }
    }

    /// The digits that are lost between the lattice of the matrices and that of their Hodge polygon.
    fn loss(&self, p: u64) -> Rational64 {
        Rational64::new(matches!(self, Engine::Confluent(_)).into(), p as i64 - 1)
    }
}

impl Plan {
    /// Finds the cosets, the Hodge slopes, the precision and the route. There must be a term, and a phase has no
    /// constant term. With [`Options::keep_apexes`] a quasi-homogeneous phase is treated as any other, as a check.
    pub fn new(field: &Field, terms: &[Term], characters: &Characters, options: &Options) -> Result<Self> {
        Self::with_spare_digits(field, terms, characters, options, 0)
    }

    fn with_spare_digits(
        field: &Field,
        terms: &[Term],
        characters: &Characters,
        options: &Options,
        spare: u64,
    ) -> Result<Self> {
        let (p, m, is_additive) = (field.characteristic(), characters.order(), characters.of_value().is_none());
        let is_unfit = |term: &Term| term.coefficient.is_zero() || is_additive && term.exponent.iter().all(|&e| e == 0);
        if terms.is_empty() || terms.iter().any(is_unfit) {
            return Err(Error::Unsupported("a piece has nonzero terms, and a phase has no constant term".into()));
        }
        if field.root_of_unity(m).is_none() {
            return Err(Error::Unsupported(format!("the order {m} of the characters does not divide q − 1")));
        }
        let lattice = Lattice::new(terms, is_additive)?;
        let weight = lattice.span.dimension().saturating_sub((characters.of_value() == Some(0.into())).into());
        let cosets = lattice.cosets(characters, p, Cyclotomic::new(m.into())?.degree())?;
        let avoid_kernel = is_additive && (options.keep_apexes || (options.route, p) == (Route::Splitting, 2));
        let mut engine = match lattice.is_homogeneous() && !avoid_kernel {
            true => Engine::Kernel(Box::new(Twisted::new(field, terms, options)?), Box::new(lattice)),
            false => Engine::Confluent(Box::new(Confluent::new(field, terms, lattice, options)?)),
        };
        let mut packets = Packet::all(field, m as i64, &cosets, weight, &|coset| engine.stage(coset, is_additive))?;
        if let Some(degree) = packets.iter().map(|packet| packet.shape.degree).find(|&degree| degree > LARGEST_DEGREE) {
            let what = format!("a factor would have degree {degree}, and the limit is {LARGEST_DEGREE}");
            return Err(Error::TooLarge(what));
        }

        // The Gauss sum of the trivial character is an integer.
        let needs_zeta = |stage: &Stage| matches!(engine, Engine::Confluent(_)) || !stage.shift.is_integer();
        let additive_order = if packets.iter().flat_map(Packet::stages).any(needs_zeta) { p } else { 1 };
        let ring = Cyclotomic::new(u128::from(m) * u128::from(additive_order))?;
        let kappa = if packets.is_empty() { 1 } else { ring.coordinate_bound() };
        let modulo = options.precision.map(|digits| digits.clamp(1, 1 << 24));
        for packet in &mut packets {
            let exact = Pure { ring: &ring, shape: packet.shape }.digits_needed(kappa);
            packet.choose_precision(exact, modulo, options.matrices, engine.loss(p));
            let Precision { absolute, relative } = packet.precision;
            if absolute > MOST_DIGITS {
                let what = format!("the matrices would need {absolute} p-adic digits, and the limit is {MOST_DIGITS}");
                return Err(Error::TooLarge(what));
            }
            packet.precision = Precision { absolute: absolute + spare, relative: relative + spare };
        }
        match &mut engine {
            Engine::Kernel(kernel, _) => {
                let starts = orbits(&packets).map(|(packet, orbit)| (orbit.stages[0].coset.clone(), packet.precision));
                kernel.select(&Vec::from_iter(starts))?
            }
            Engine::Confluent(confluent) => confluent.select(&packets)?,
        }
        let (field, terms, characters, options) = (field.clone(), terms.to_vec(), characters.clone(), options.clone());
        Ok(Self { field, terms, characters, options, ring, weight, packets, engine })
    }

    /// The degree of Q.
    pub fn degree(&self) -> usize {
        self.packets.iter().map(|packet| packet.shape.degree * packet.period).sum()
    }

    /// The weight of Q.
    pub fn weight(&self) -> usize {
        self.weight
    }

    /// The ring of the coefficients. Its order is that of the characters, times p where ψ leaves a trace.
    pub fn ring(&self) -> &Cyclotomic {
        &self.ring
    }

    /// The digits of the ring in which the polynomials are multiplied out: what is needed, and some to check it by.
    fn digits(&self) -> u64 {
        let spare = 1 + u64::from(1000u64.ilog(self.field.characteristic()));
        self.packets.iter().flat_map(|packet| &packet.needed).max().map_or(1, |most| most + spare)
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        let (p, a, order) = (self.field.characteristic(), self.field.degree(), self.ring.order() as f64);
        let mut estimate = match &self.engine {
            Engine::Kernel(kernel, _) => kernel.estimate(),
            Engine::Confluent(confluent) => confluent.estimate(&self.packets, self.digits()),
        };
        let costs = Costs::of(p, 2 * self.digits(), a);
        let zeta = (order / self.characters.order() as f64 - 1.0) * self.digits() as f64 * 2e3;
        let of_packet = |packet: &Packet| {
            let degree = packet.shape.degree as f64;
            let products = 3.0 * degree * degree * (400.0 + 60.0 * costs.scalar_product);
            5e4 + order * (degree * (8.0 * costs.convolution + 2e3) + products)
        };
        estimate.seconds += 1e-9 * (zeta + self.packets.iter().map(of_packet).sum::<f64>());
        estimate.bytes += order * (self.degree() as f64 * 6.0 * (50.0 + costs.scalar_bytes) + 12.0 * costs.bytes);
        estimate
    }

    /// The factors of Q, one for each cyclic group of cosets. The polynomial must be nondegenerate; see
    /// [`degenerate_face`](crate::degenerate_face). The work is spread over the current thread pool.
    pub fn run(&self) -> Result<Vec<Factor>> {
        // The plan trusts the Hodge polygon. The matrices then show their own valuations, and at a small p these may
        // leave a polynomial open.
        let mut factors = self.attempt()?;
        for spare in [1, 3, 9, 27, 81, 243, 729] {
            if factors.is_none() {
                factors = Self::with_spare_digits(&self.field, &self.terms, &self.characters, &self.options, spare)?
                    .attempt()?;
            }
        }
        factors.ok_or_else(|| Error::SelfCheck("more digits do not settle a factor".into()))
    }

    fn attempt(&self) -> Result<Option<Vec<Factor>>> {
        if self.packets.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let (p, most) = (self.field.characteristic(), self.digits());
        let mut outcomes = match &self.engine {
            Engine::Kernel(kernel, _) => self.run_kernel(kernel)?,
            Engine::Confluent(confluent) => confluent.run(&self.packets, most)?,
        }
        .into_iter();

        let (mut locals, mut digits, mut matrices) = (Vec::new(), Vec::new(), Vec::new());
        for packet in &self.packets {
            let mut found = Vec::from_iter(outcomes.by_ref().take(packet.orbits.len()));
            let known = packet.digits(&|i, j| {
                let (slopes, precision) = &found[i].steps[j];
                packet.orbits[i].stages[j].bounds(slopes, *precision, self.engine.loss(p))
            });
            if known.iter().zip(&packet.needed).any(|(known, needed)| known < needed) {
                return Ok(None);
            }
            digits.push(Vec::from_iter(known.into_iter().map(|digits| digits.min(most))));
            let shown = found.iter_mut().zip(&packet.orbits).filter(|(_, orbit)| orbit.count_above(self.one()) > 0);
            matrices.push(Vec::from_iter(shown.flat_map(|(outcome, _)| std::mem::take(&mut outcome.matrices))));
            locals.push(Vec::from_iter(found.into_iter().map(|outcome| outcome.local)));
        }
        let inputs = self
            .packets
            .iter()
            .zip(&locals)
            .zip(digits)
            .map(|((packet, locals), digits)| (packet, &locals[..], digits));
        let residues = self.embedding(&self.ring).residues(&Vec::from_iter(inputs))?;
        let factor =
            |i: usize| Ok(Factor { matrices: matrices[i].clone(), ..self.factor(&self.packets[i], &residues[i])? });
        threads::try_map(self.packets.len(), &factor).map(Some)
    }

    fn run_kernel(&self, kernel: &Twisted) -> Result<Vec<Outcome>> {
        let (p, is_additive) = (self.field.characteristic(), self.characters.of_value().is_none());
        let outcome = |((packet, orbit), found): ((&Packet, &Orbit), dwork::OrbitPolynomial)| {
            let digits = orbit.stages.iter().map(|stage| Degrees::of(&stage.coset).times(p).1 as u64);
            let power = if is_additive { digits.sum::<u64>() * packet.turns() as u64 } else { 0 };
            let in_lanes = |entries: Vec<Vec<BigInt>>| entries.into_iter().map(|entry| vec![entry]).collect();
            let step = |(slopes, precision): (Vec<u64>, _)| {
                (slopes.into_iter().map(|slope| (slope.min(EXACT >> 24) as i64).into()).collect(), precision)
            };
            let matrix = |matrix: dwork::FrobeniusMatrix| {
                let dwork::FrobeniusMatrix { source, target, entries, precision, denominator, .. } = matrix;
                let entries = entries.into_iter().map(in_lanes).collect();
                FrobeniusMatrix { is_confluent: false, source, target, entries, precision, denominator }
            };
            Outcome {
                local: Local { coefficients: in_lanes(found.coefficients), power },
                steps: found.steps.into_iter().map(step).collect(),
                matrices: found.matrices.into_iter().map(matrix).collect(),
            }
        };
        Ok(orbits(&self.packets).zip(kernel.run(self.digits(), is_additive)?).map(outcome).collect())
    }

    /// The embedding in which slopes are stated.
    fn one(&self) -> usize {
        1 % self.characters.order() as usize
    }

    fn embedding<'a>(&'a self, ring: &'a Cyclotomic) -> Embedding<'a> {
        Embedding { field: &self.field, ring, m: self.characters.order() as usize }
    }

    fn factor(&self, packet: &Packet, residues: &[Residue]) -> Result<Factor> {
        let (pure, hodge_slopes) = (Pure { ring: &self.ring, shape: packet.shape }, packet.hodge_slopes(self.one()));
        let (coefficients, newton_slopes) = match packet.modulo.map(|digits| prime_power(packet.shape.p, digits)) {
            Some(modulus) => (residues.iter().map(|c| Cyclotomic::centre(&c.coordinates, &modulus)).collect(), None),
            None => {
                let coefficients = pure.lift(residues)?;
                let slopes = self.check(pure, &coefficients, packet.period, &hodge_slopes)?;
                (coefficients, Some(slopes))
            }
        };
        let mut polynomial = vec![self.ring.integer(BigInt::ZERO); packet.shape.degree * packet.period + 1];
        polynomial.iter_mut().step_by(packet.period).zip(coefficients).for_each(|(place, c)| *place = c);
        Ok(Factor { polynomial, precision: packet.modulo, newton_slopes, hodge_slopes, matrices: Vec::new() })
    }

    /// Checks the weight and the Newton polygon of P(T^period), and gives its slopes.
    fn check(&self, pure: Pure, f: &[Element], period: usize, hodge_slopes: &[Rational64]) -> Result<Vec<Rational64>> {
        pure.check_weight(f)?;
        let slopes = self.embedding(pure.ring).newton_slopes(f, period, pure.exponent());
        check_polygons(&slopes, hodge_slopes).map(|()| slopes)
    }

    /// Q as one factor, with its checks, from its first [`degree`](Self::degree) power sums, wherever these were found.
    /// The order of their ring is that of the characters, or p times that.
    pub fn from_traces(&self, ring: &Cyclotomic, traces: &[Element]) -> Result<Factor> {
        Embedding::checked(&self.field, &self.characters, ring, traces)?;
        let p = self.field.characteristic();
        let polynomial =
            ring.from_power_sums(traces).ok_or_else(|| Error::SelfCheck("a factor is not integral".into()))?;
        let shape = Shape { p, extension_degree: self.field.degree(), weight: self.weight, degree: self.degree() };
        let mut hodge_slopes = Vec::from_iter(self.packets.iter().flat_map(|packet| packet.hodge_slopes(self.one())));
        hodge_slopes.sort_unstable();
        let newton_slopes = Some(self.check(Pure { ring, shape }, &polynomial, 1, &hodge_slopes)?);
        Ok(Factor { polynomial, precision: None, newton_slopes, hodge_slopes, matrices: Vec::new() })
    }
}

pub(crate) fn orbits(packets: &[Packet]) -> impl Iterator<Item = (&Packet, &Orbit)> {
    packets.iter().flat_map(|packet| packet.orbits.iter().map(move |orbit| (packet, orbit)))
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.engine {
            Engine::Kernel(kernel, _) => kernel.fmt(formatter),
            Engine::Confluent(confluent) => {
                let stages = || self.packets.iter().flat_map(Packet::stages);
                let largest = stages().map(|stage| stage.slopes.len()).max().unwrap_or(0);
                write!(formatter, "blocks: {}, of size up to {largest}, {confluent}", stages().count())
            }
        }
    }
}
