//! The cosets that generate one cyclic group. Together they give one integer polynomial.

use num_bigint::BigInt;
use num_integer::Integer;
use polytope::Coset;
use rustc_hash::FxHashSet;
use weil::{Approximation, Shape};

use crate::precision::{Bounds, EXACT, Precision, least};
use crate::pyramid::{Parts, Pyramid};
use crate::{Error, Result};

/// A coset with a pure part.
#[derive(Clone)]
pub struct Stage {
    pub parts: Parts,
    /// The Hodge slopes in the base, ascending, and what the apexes add to each.
    pub slopes: Vec<usize>,
    pub shift: usize,
}

/// The cosets γ, γ/p, γ/p², …, which C permutes. Step i leads into stage i, from the stage before it.
#[derive(Clone)]
pub struct Orbit(pub Vec<Stage>);

impl Orbit {
    /// The orbit of a coset; `seen` receives its members.
    pub fn new(pyramid: &Pyramid, start: &Coset, seen: &mut FxHashSet<Coset>) -> Result<Self> {
        let p = (pyramid.field.characteristic() % start.order() as u64) as i64;
        let mut stages = Vec::new();
        let mut coset = start.clone();
        while seen.insert(coset.clone()) {
            let parts = pyramid.parts(&coset)?;
            stages.push(Stage { slopes: pyramid.base_slopes(&parts)?, shift: parts.shift(), parts });
            coset = coset.times(p);
        }
        stages.reverse();
        Ok(Self(stages))
    }

    /// The number of orbits of C^a in this one. Their polynomials are conjugate under σ.
    pub fn conjugates(&self, extension_degree: usize) -> usize {
        extension_degree.gcd(&self.0.len())
    }

    /// The turns round this orbit that bring C^a back to its coset.
    pub fn turns(&self, extension_degree: usize) -> usize {
        extension_degree / self.conjugates(extension_degree)
    }
}

#[derive(Clone)]
pub struct Packet {
    pub orbits: Vec<Orbit>,
    /// The f with q^f = 1 on the group. The factor is P(T^f).
    pub period: usize,
    /// P, as a Weil polynomial over the field of q^f elements.
    pub shape: Shape,
    /// P is wanted modulo this power of p, or else exactly.
    pub modulo: Option<u64>,
    /// The precision of the matrices of the base.
    pub precision: Precision,
}

impl Packet {
    /// All packets with a pure part.
    pub fn all(pyramid: &Pyramid, modulo: Option<u64>, matrices: bool) -> Result<Vec<Self>> {
        let (p, a) = (pyramid.field.characteristic(), pyramid.field.degree());
        let mut seen = FxHashSet::default();
        let mut packets: Vec<Self> = Vec::new();
        for coset in pyramid.span.cosets(p) {
            let mut orbits = Vec::new();
            let units = (1..=coset.order()).filter(|t| t.gcd(&coset.order()) == 1);
            for multiple in (!seen.contains(&coset)).then_some(units).into_iter().flatten().map(|t| coset.times(t)) {
                if !seen.contains(&multiple) {
                    orbits.push(Orbit::new(pyramid, &multiple, &mut seen)?);
                }
            }
            let Some(orbit) = orbits.first().filter(|orbit| !orbit.0[0].slopes.is_empty()) else { continue };
            let period = orbit.0.len() / orbit.conjugates(a);
            let degree = orbits.len() * orbit.conjugates(a) * orbit.0[0].slopes.len();
            let shape = Shape { p, extension_degree: a * period, weight: pyramid.span.dimension() - 1, degree };
            let mut packet = Self { orbits, period, shape, modulo: None, precision: Precision::default() };
            packet.choose_precision(modulo, matrices);
            packets.push(packet);
        }
        Ok(packets)
    }

    pub fn stages(&self) -> impl Iterator<Item = &Stage> + Clone {
        self.orbits.iter().flat_map(|orbit| &orbit.0)
    }

    pub fn hodge_slopes(&self) -> Vec<usize> {
        let mut slopes: Vec<_> = self.stages().flat_map(|stage| stage.slopes.iter().map(|s| s + stage.shift)).collect();
        slopes.sort_unstable();
        slopes
    }

    /// The bounds on P, from those on the step into each stage.
    pub fn bounds(&self, step: impl Fn(&Stage) -> Bounds) -> Bounds {
        let a = self.shape.extension_degree / self.period;
        self.orbits.iter().fold(Bounds::one(), |product, orbit| {
            let turn = orbit.0.iter().map(&step).reduce(Bounds::compose).expect("an orbit has a stage");
            let norm = turn.iterate(orbit.turns(a) as u64);
            (0..orbit.conjugates(a)).fold(product, |product, _| product.multiply(&norm))
        })
    }

    /// An alternating pairing fixes the sign of the functional equation.
    fn is_symplectic(&self) -> bool {
        self.shape.weight.is_odd() && self.shape.degree.is_even()
    }

    /// The digits of each coefficient that fix P. The last one, ±q^(fwh/2), gives the sign.
    fn digits_needed(&self) -> Vec<u64> {
        let Shape { p, extension_degree, weight, degree } = self.shape;
        let mut digits: Vec<_> = (0..=degree).map(|k| self.shape.digits_needed(k)).collect();
        if !self.is_symplectic() {
            digits[degree] = (extension_degree * weight * degree / 2) as u64 + 1 + u64::from(p == 2);
        }
        digits
    }

    /// The least precision that gives P, if the elementary divisors are the Hodge slopes, as Mazur's theorem has it.
    fn choose_precision(&mut self, modulo: Option<u64>, matrices: bool) {
        let enough_for = |needed: &[u64]| {
            let suffices = |absolute, relative| {
                let precision = Precision { absolute, relative };
                let step = |stage: &Stage| {
                    Bounds::of_matrix(stage.slopes.iter().map(|&s| s as u64), stage.shift as u64, precision)
                };
                self.bounds(step).error.iter().zip(needed).all(|(error, needed)| error >= needed)
            };
            let absolute = least(|absolute| suffices(absolute, EXACT));
            Precision {
                absolute,
                relative: if matrices { absolute } else { least(|relative| suffices(absolute, relative)) },
            }
        };
        let exact = enough_for(&self.digits_needed());
        (self.precision, self.modulo) = match modulo {
            Some(digits) if matrices => {
                (Precision { absolute: digits, relative: digits }, (digits < exact.absolute).then_some(digits))
            }
            Some(digits) => match enough_for(&vec![digits.min(EXACT / 2); self.shape.degree + 1]) {
                modular if modular.absolute < exact.absolute => (modular, Some(digits)),
                _ => (exact, None),
            },
            None => (exact, None),
        };
    }

    /// The factor from the residues of P, or `None` if they have too few digits.
    pub fn factor(&self, residues: &[Approximation]) -> Result<Option<Vec<BigInt>>> {
        let Shape { p, extension_degree, .. } = self.shape;
        let polynomial = if let Some(digits) = self.modulo {
            if residues.iter().skip(1).any(|residue| residue.digits < digits) {
                return Ok(None);
            }
            let modulus = num_traits::pow(BigInt::from(p), digits as usize);
            residues.iter().map(|residue| residue.residue.mod_floor(&modulus)).collect()
        } else {
            let lifted =
                if self.is_symplectic() { self.shape.lift_symplectic(residues) } else { self.shape.lift(residues) };
            match lifted.and_then(|polynomial| self.shape.check_roots(&polynomial).map(|()| polynomial)) {
                Ok(polynomial) => polynomial,
                Err(weil::Error::Ambiguous) => return Ok(None),
                Err(error) => return Err(Error::SelfCheck(error.to_string())),
            }
        };
        let factor = weil::inflate(&polynomial, self.period);
        let newton = || weil::newton_slopes(&factor, p, extension_degree / self.period);
        if self.modulo.is_none() && !weil::lies_above(&newton(), &self.hodge_slopes()) {
            return Err(Error::SelfCheck("a Newton polygon dips below its Hodge polygon".into()));
        }
        Ok(Some(factor))
    }
}
