//! The one way from Frobenius matrices to the polynomial of a pure piece, over Z and over Z\[ζ\].
//!
//! The cosets are sorted into [`Packet`]s, each of which gives one factor and says how many digits that needs. The
//! cheapest [`Source`] supplies the matrices. Their norms give each factor modulo powers of p, its [`Coefficients`]
//! lift it, and it is [`check`]ed.
#![allow(missing_docs, reason = "for the sister crates, and outside the promise of compatibility")]

mod check;
mod coefficients;
pub mod lattice;
mod norm;
mod orbit;
mod packet;
pub(crate) mod precision;
mod source;

use std::fmt;
use std::sync::Arc;

use jacobian::{Meter, threads};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Rational64;
use padic::{Field, FieldElement, prime_power};
use polytope::Coset;

use crate::{Error, Estimate, Options, Result, Route};
pub use check::{Auditor, Check, check, polygon_can_fail};
pub use coefficients::{Coefficients, Element, Integers, Residue};
pub use norm::{Frobenius, Images, norm};
pub use orbit::Orbit;
pub use packet::{Block, Packet};
pub use precision::{EXACT, Precision};
pub use source::{AtPoint, BlockMatrix, Choice, InMonomials, Matrices, Quote, Reply, Source, Wanted};

/// Exponents of size p times a degree must fit in a word, and √p values in memory.
const LARGEST_PRIME: u64 = 1 << 46;
/// Past this no plan is made; at this many digits even an elliptic curve takes days.
const MOST_DIGITS: u64 = 1 << 14;
/// The plan trusts the Hodge polygon. The matrices then show their own valuations, and where at a small p these leave a
/// polynomial open, its packet is done again with so many more digits.
const FURTHER_DIGITS: [u64; 8] = [0, 1, 3, 9, 27, 81, 243, 729];

/// Frobenius on the cohomology of one polynomial, as far as it is known before any matrix is found.
pub trait Operator: Send + Sync {
    fn field(&self) -> &Field;

    /// The block that leads into a coset. It has no slopes if the pure part is zero.
    fn block(&self, coset: &Coset) -> Result<Block>;

    /// The element of F_q whose Teichmüller lift is a factor of a block.
    fn character(&self, block: &Block) -> Result<FieldElement>;

    /// Whether the matrices lie in Z_q\[π\], and not in Z_q.
    fn is_ramified(&self) -> bool {
        false
    }

    /// What else a plan should say of it.
    fn remark(&self) -> Option<String> {
        None
    }
}

/// The pure piece of one polynomial.
pub struct Piece {
    pub operator: Arc<dyn Operator>,
    pub coefficients: Box<dyn Coefficients>,
    pub packets: Vec<Packet>,
}

/// The factor of one packet.
pub struct Factor {
    /// With the precision that it took.
    pub packet: Packet,
    /// P(T^period), ascending. Under `packet.modulo` it has the least residues.
    pub polynomial: Vec<Element>,
    /// `None` unless the polynomial is exact.
    pub newton_slopes: Option<Vec<Rational64>>,
    /// Those that it has passed, and could have failed.
    pub checks: Vec<Check>,
    /// The matrices from which it came.
    pub frobenius: Arc<Frobenius>,
}

/// A plan for the pure pieces of the members of a family. A single polynomial is a family of one.
pub struct Driver {
    pub members: Vec<Piece>,
    sources: Vec<Box<dyn Source>>,
    choice: Choice,
    options: Options,
}

impl Driver {
    /// Chooses the precision of each packet, and the source.
    pub fn new(mut members: Vec<Piece>, sources: Vec<Box<dyn Source>>, options: &Options) -> Result<Self> {
        // No exact answer needs more digits than this, and it keeps the bounds within a word.
        let modulo = options.precision.map(|digits| digits.clamp(1, 1 << 24));
        for piece in &mut members {
            let loss = piece.loss();
            for packet in &mut piece.packets {
                packet.choose_precision(piece.coefficients.digits_needed(packet.shape), modulo, options.matrices, loss);
                packet.precision = packet.precision.deeper(options.further_digits);
            }
        }
        Self::with_precisions(members, sources, options)
    }

    /// Chooses the source, for packets that have their precision.
    pub fn with_precisions(members: Vec<Piece>, sources: Vec<Box<dyn Source>>, options: &Options) -> Result<Self> {
        for packet in members.iter().flat_map(|piece| &piece.packets) {
            let what = match packet.precision.absolute {
                _ if packet.shape.p > LARGEST_PRIME => {
                    format!("the p-adic method takes primes up to 2^{}", LARGEST_PRIME.ilog2())
                }
                ..=MOST_DIGITS => continue,
                digits => format!("the matrices would need {digits} p-adic digits, and the limit is {MOST_DIGITS}"),
            };
            return Err(Error::TooLarge(what));
        }
        let wanted = Wanted::new(members.iter().map(|piece| &piece.packets[..]), 0, options.matrices);
        let choice = Choice::new(&sources, wanted, options.limits)?;
        Ok(Self { members, sources, choice, options: options.clone() })
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.choice.estimate().then(self.cost_of_factors(self.route() == Some(Route::Deformation)))
    }

    /// The cost of the factors, once there are matrices in coordinates.
    pub(crate) fn estimate_of_factors(&self) -> Estimate {
        self.cost_of_factors(false)
    }

    fn cost_of_factors(&self, is_at_point: bool) -> Estimate {
        self.members.iter().fold(Estimate::default(), |total, piece| {
            let norms = Frobenius::estimate(&*piece.operator, &piece.packets, piece.most_digits(), is_at_point);
            total.then(norms).then(piece.coefficients.estimate(&piece.packets, piece.most_digits()))
        })
    }

    pub(crate) fn wanted(&self) -> &Wanted {
        &self.choice.wanted
    }

    /// The route of the source that was chosen; `None` if the blocks are scalars.
    pub fn route(&self) -> Option<Route> {
        self.choice.route()
    }

    /// For each member, the matrices as they were planned.
    pub fn matrices(&self) -> Result<Vec<Matrices>> {
        self.metered(|meter| self.choice.clone().matrices(&self.sources, meter))
    }

    /// For each member, the factor of each packet. The work is spread over the current thread pool.
    pub fn run(&self) -> Result<Vec<Vec<Factor>>> {
        let nothing = |piece: &Piece| Vec::from_iter(piece.packets.iter().map(|_| None));
        let mut factors = Vec::from_iter(self.members.iter().map(nothing));
        let mut choice = self.choice.clone();
        for further in FURTHER_DIGITS {
            let open =
                Vec::from_iter(self.members.iter().zip(&factors).map(|(piece, found)| piece.open(found, further)));
            if open.iter().all(Vec::is_empty) {
                break;
            }
            if further > 0 {
                let wanted = Wanted::new(open.iter().map(Vec::as_slice), choice.wanted.defect, self.options.matrices);
                choice = Choice::new(&self.sources, wanted, self.options.limits)?;
            }
            self.metered(|meter| {
                let meter = meter.part(if further == 0 { 1.0 } else { 0.0 });
                let matrices = choice.matrices(&self.sources, meter)?;
                for (i, (piece, matrices)) in self.members.iter().zip(matrices).enumerate() {
                    let mut frobenius = Frobenius::new(piece.operator.field().characteristic(), &open[i], matrices);
                    self.options.auditor.iter().for_each(|auditor| auditor.inspect(choice.route(), &mut frobenius));
                    let found = piece.factors(&*piece.operator, &open[i], Arc::new(frobenius), meter)?;
                    factors[i].iter_mut().filter(|slot| slot.is_none()).zip(found).for_each(|(slot, new)| *slot = new);
                }
                Ok(())
            })?;
        }
        if let Some(auditor) = &self.options.auditor {
            factors
                .iter()
                .flatten()
                .flatten()
                .flat_map(|factor| &factor.checks)
                .for_each(|&check| auditor.passed(check));
        }
        let settled = factors.into_iter().map(|factors| factors.into_iter().collect()).collect::<Option<_>>();
        settled.ok_or_else(|| Error::SelfCheck("more digits do not settle a factor".into()))
    }

    /// Does some work with a meter for the estimated seconds of the source.
    fn metered<T>(&self, work: impl FnOnce(Meter) -> Result<T>) -> Result<T> {
        let progress = self.options.progress.as_deref();
        work(progress.map_or(Meter::silent(), |sink| Meter::new(sink, self.choice.estimate().seconds)))
    }
}

impl Piece {
    /// The degree of the piece.
    pub fn degree(&self) -> usize {
        self.packets.iter().map(|packet| packet.shape.degree * packet.period()).sum()
    }

    /// The Hodge polygon of a ramified operator refers to a lattice that is less than one π away from that of its matrices.
    fn loss(&self) -> Rational64 {
        Rational64::new(self.operator.is_ramified().into(), self.operator.field().characteristic() as i64 - 1)
    }

    /// The most digits to which a coefficient is worked out.
    fn most_digits(&self) -> u64 {
        let needed = self.packets.iter().flat_map(|packet| &packet.needed).max();
        needed.map_or(1, |most| most + self.coefficients.spare_digits())
    }

    /// The packets that have no factor yet, with further digits.
    fn open(&self, factors: &[Option<Factor>], further: u64) -> Vec<Packet> {
        let deepen =
            |(packet, _): (&Packet, _)| Packet { precision: packet.precision.deeper(further), ..packet.clone() };
        self.packets.iter().zip(factors).filter(|(_, factor)| factor.is_none()).map(deepen).collect()
    }

    /// The factor of each of these packets, unless the matrices leave it open. The operator has the blocks of the piece's own.
    pub(crate) fn factors(
        &self,
        operator: &dyn Operator,
        packets: &[Packet],
        frobenius: Arc<Frobenius>,
        meter: Meter,
    ) -> Result<Vec<Option<Factor>>> {
        let most = self.most_digits();
        let bounds = |packet: &Packet| {
            let mut known = packet.bounds(self.loss(), |block| frobenius.known(block));
            known.error.iter_mut().for_each(|digits| *digits = packet.modulo.unwrap_or(most).min(*digits));
            // The constant term is 1, whatever the matrices are, so it asks for no digits of its own.
            known.error[0] = known.error[1];
            known
        };
        let known = Vec::from_iter(packets.iter().map(bounds));
        let Some(&digits) = known.iter().flat_map(|known| &known.error).max() else { return Ok(Vec::new()) };
        let images = frobenius.polynomials(operator, packets, digits, meter)?.into_iter();
        let images = Vec::from_iter(images.zip(known.iter().map(|known| known.error.clone())));
        let residues = self.coefficients.residues(self.operator.field(), &images)?;

        threads::try_map(packets.len(), &|i| {
            meter.advance(0.0)?;
            let (packet, coefficients) = (&packets[i], &*self.coefficients);
            let Some(f) = self.polynomial(packet, &residues[i])? else { return Ok(None) };
            let (mut newton_slopes, mut checks) = (None, Vec::new());
            if packet.modulo.is_none() {
                newton_slopes = Some(check(coefficients, packet.shape, &f, packet.period(), &packet.hodge_slopes())?);
                checks = check::could_have_failed(coefficients, packet, &known[i], &f);
            }
            let mut polynomial = vec![vec![BigInt::ZERO; f[0].len()]; packet.shape.degree * packet.period() + 1];
            polynomial.iter_mut().step_by(packet.period()).zip(f).for_each(|(place, c)| *place = c);
            Ok(Some(Factor { packet: packet.clone(), polynomial, newton_slopes, checks, frobenius: frobenius.clone() }))
        })
    }

    /// P from its residues; `None` if they have too few digits.
    fn polynomial(&self, packet: &Packet, residues: &[Residue]) -> Result<Option<Vec<Element>>> {
        let Some(digits) = packet.modulo else { return self.coefficients.lift(packet.shape, residues) };
        let modulus = prime_power(packet.shape.p, digits);
        let reduce = |c: &Residue| c.coordinates.iter().map(|x| x.mod_floor(&modulus)).collect();
        Ok(residues.iter().all(|c| c.digits >= digits).then(|| residues.iter().map(reduce).collect()))
    }
}

/// The blocks, the route and the estimate, a line for each.
impl fmt::Display for Driver {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let packets = self.members.iter().flat_map(|piece| &piece.packets);
        let blocks = packets.clone().flat_map(Packet::blocks).count();
        let largest = packets.clone().map(Packet::rank).max().unwrap_or(0);
        let digits = packets.clone().map(|packet| packet.precision.absolute).max().unwrap_or(0);
        write!(formatter, "blocks: {blocks}, of size up to {largest}, modulo p^{digits}")?;
        if let Some(remark) = self.members.first().and_then(|piece| piece.operator.remark()) {
            write!(formatter, "; {remark}")?;
        }
        if let Some((_, Quote { description, digits, .. })) = &self.choice.chosen {
            write!(formatter, "\nroute: {description} and {digits} working digits")?;
        }
        let Estimate { seconds, bytes } = self.estimate();
        write!(formatter, "\nestimate: {seconds:.2e} s, {bytes:.1e} bytes")
    }
}
