//! The pure polynomial of a character, for the driver of the crate `dwork`.

use std::fmt;
use std::sync::Arc;

use dwork::driver::{Block, Driver, Operator, Packet, Piece};
use dwork::{Estimate, Options};
use num_rational::Rational64;
use num_traits::ToPrimitive;
use padic::{Field, FieldElement, prime_power};
use polytope::Coset;

use super::RationalSum;
use super::character::{Character, Place};
use super::polynomials::coefficient;
use super::source::PowerSeries;
use crate::embedding::Embeddings;
use crate::lattice::LARGEST_VOLUME;
use crate::{Cyclotomic, Error, Factor, Result};

/// A plan for the pure polynomial of a [`RationalSum`].
pub struct RationalPlan {
    driver: Driver,
    ring: Cyclotomic,
    /// The exponent of z in the constant that the connection leaves out of the character.
    constant: usize,
}

/// Whether the Hodge slopes are known to bound the Newton slopes: by Mazur's theorem for a tame character, by Adolphson
/// and Sperber's on a torus, and by Kramer-Miller's at an odd p.
pub fn has_hodge_polygon(character: &Character) -> bool {
    let is_on_torus = character.places.iter().map(Place::degree).sum::<usize>() <= 1;
    !character.is_wild() || is_on_torus || character.field.characteristic() > 2
}

/// A lower bound on the Newton slopes of the conjugate with χ^t: the mean of the Hodge slopes for t, p t, p² t, ….
/// Where that is no theorem, it is the lowest polygon with the same ends and with slopes from 0 to 1.
pub fn mean_slopes(character: &Character, t: i64) -> Vec<Rational64> {
    let p = (character.field.characteristic() % character.m as u64) as i64;
    let conjugates = std::iter::successors(Some(t), |s| Some(s * p % character.m).filter(|&s| s != t % character.m));
    let (count, rank) = (conjugates.clone().count() as i64, character.rank().unwrap_or(0));
    if has_hodge_polygon(character) {
        let all = Vec::from_iter(conjugates.map(|s| character.hodge_slopes(s)));
        return (0..rank).map(|i| all.iter().map(|slopes| slopes[i]).sum::<Rational64>() / count).collect();
    }
    let height = conjugates.map(|s| character.hodge_height(s)).sum::<Rational64>() / count;
    (0..rank as i64).rev().map(|later| (height - later).clamp(Rational64::ZERO, Rational64::ONE)).collect()
}

/// The coset t/m stands for the conjugate with χ^t.
impl Operator for Character {
    fn field(&self) -> &Field {
        &self.field
    }

    /// Its matrix is asked for under the exponents of the places.
    fn block(&self, coset: &Coset) -> Result<Block> {
        let t = coset.numerators()[0];
        let supplied = Some(Coset::new(self.places.iter().map(|place| place.exponent * t).collect(), self.m)?);
        let slopes = if has_hodge_polygon(self) { self.hodge_slopes(t) } else { mean_slopes(self, t) };
        Ok(Block { coset: coset.clone(), supplied, slopes, shift: 0.into(), gammas: Vec::new(), inverse_gamma: None })
    }

    fn character(&self, _: &Block) -> Result<FieldElement> {
        Ok(self.field.one())
    }

    fn is_ramified(&self) -> bool {
        self.is_wild()
    }

    fn remark(&self) -> Option<String> {
        self.is_wild().then(|| "over Z_q[π]".into())
    }
}

/// The digits that a factor may lack because the elementary divisors of its matrices are not the Hodge slopes. At a
/// large p the lattice is within two powers of π of one that has them. At a small p the first half of them may be 0.
/// This only spares the driver a second round: it reads the true ones from the matrices.
fn likely_shortfall(character: &Character, packet: &Packet) -> u64 {
    let (p, rank) = (packet.shape.p as i64, packet.rank());
    let off = match p <= character.m * (rank as i64 + 2) {
        true => 1.0,
        false => 2.0 * f64::from(character.is_wild()) / (p - 1) as f64,
    };
    let of_block =
        |block: &Block| block.slopes[..rank / 2].iter().filter_map(|s| Some(s.to_f64()?.min(off))).sum::<f64>();
    let of_orbit = |members: &[Block]| members.iter().map(of_block).sum::<f64>() / members.len() as f64;
    let least = packet.orbits.iter().map(|orbit| of_orbit(&orbit.members)).fold(f64::INFINITY, f64::min);
    (least * character.field.degree() as f64).round() as u64
}

impl RationalSum {
    /// Finds the precision and the cost, for a sum of positive [`degree`](Self::degree). With further digits, as for a
    /// second opinion, the series are taken at another point if there is one.
    pub fn plan(&self, options: &Options) -> Result<RationalPlan> {
        let given = self.with_pure_part()?;
        let (field, m) = (&given.field, given.m);
        let volume = (self.degree() * Cyclotomic::new(m as u128)?.degree()) as u128;
        if volume > LARGEST_VOLUME {
            let what = format!("the sum and its conjugates have rank {volume}, and the limit is {LARGEST_VOLUME}");
            return Err(Error::TooLarge(what));
        }
        // A pole at the origin costs a long product of series.
        let regular = field.elements().filter(|c| !field.evaluate(&given.phase[1], c).is_zero());
        let origin = regular.take(if options.further_digits > 0 { 2 } else { 1 }).last().filter(|c| !c.is_zero());
        let character = Arc::new(origin.map_or_else(|| given.clone(), |c| given.translate(&c)));
        let [_, regular] = character.split_at_origin().1;
        let constant = self.exponent(character.value(&coefficient(field, &regular, 0), &character.constant));

        let coefficients = Box::new(Embeddings::new(field, &self.characters, &self.ring, &[])?);
        let packets = Packet::all(&*character, [Coset::new(vec![1], m)?], m, 1)?;
        let mut piece = Piece { operator: character.clone(), coefficients, packets };
        let loss = Rational64::new(character.is_wild().into(), field.characteristic() as i64 - 1);
        let modulo = options.precision.map(|digits| digits.clamp(1, 1 << 24));
        for packet in &mut piece.packets {
            packet.choose_precision(piece.coefficients.digits_needed(packet.shape), modulo, false, loss);
            let shortfall = if packet.modulo.is_none() { likely_shortfall(&character, packet) } else { 0 };
            packet.precision.absolute += shortfall + options.further_digits;
        }
        let source = Box::new(PowerSeries { character, route: options.route });
        let driver = Driver::with_precisions(vec![piece], vec![source], options)?;
        Ok(RationalPlan { driver, ring: self.ring.clone(), constant })
    }
}

impl RationalPlan {
    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.driver.estimate()
    }

    /// The pure polynomial. The work is spread over the current thread pool.
    pub fn run(&self) -> Result<Factor> {
        let found = self.driver.run()?.remove(0).remove(0);
        let (precision, hodge_slopes) = (found.packet.modulo, found.packet.hodge_slopes());
        let modulus = precision.map(|digits| prime_power(found.packet.shape.p, digits));
        let with_constant = |(k, c): (usize, &Vec<_>)| {
            let c = self.ring.substitute(c, 1, k * self.constant);
            modulus.as_ref().map(|modulus| Cyclotomic::centre(&c, modulus)).unwrap_or(c)
        };
        let polynomial = found.polynomial.iter().enumerate().map(with_constant).collect();
        Ok(Factor { polynomial, precision, newton_slopes: found.newton_slopes, hodge_slopes, matrices: Vec::new() })
    }
}

impl fmt::Display for RationalPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.driver.fmt(formatter)
    }
}
