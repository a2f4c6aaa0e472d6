//! The cosets that generate one cyclic group. Those above γ give one polynomial over Z\[z\], and the others its
//! conjugates.

use std::collections::BTreeMap;

use dwork::precision::{Bounds, EXACT, Precision, least};
use num_integer::Integer;
use num_rational::Rational64;
use padic::Field;
use polytope::Coset;
use rustc_hash::FxHashSet;
use weil::Shape;

use crate::Result;

/// Valuations are fractions, and their bounds are counted in this part of a digit, rounded down.
const UNIT: u64 = 55_440;

/// A coset with the Hodge slopes of the step into it: an ascending list, and a shift that is added to each.
pub struct Stage {
    pub coset: Coset,
    pub slopes: Vec<Rational64>,
    pub shift: Rational64,
}

/// The cosets β, p β, p² β, …. Frobenius leads from each to the one before it.
pub struct Orbit {
    pub stages: Vec<Stage>,
    /// The t for which β, β/p, β/p², … lie above t γ: one for each orbit of the q-power Frobenius.
    pub embeddings: Vec<usize>,
}

pub struct Packet {
    pub orbits: Vec<Orbit>,
    /// The f with q^f = 1 on the group. The factor is P(T^f).
    pub period: usize,
    /// P, as a Weil polynomial over the field of q^f elements.
    pub shape: Shape,
    /// P is wanted modulo this power of p, or else exactly.
    pub modulo: Option<u64>,
    /// The digits of each coefficient that give it.
    pub needed: Vec<u64>,
    /// The precision of the matrices.
    pub precision: Precision,
}

fn in_units(x: Rational64) -> u64 {
    (i128::from(*x.numer()) * i128::from(UNIT) / i128::from(*x.denom())) as u64
}

impl Stage {
    /// The bounds on the minors of the step, for columns with these valuations, of which `loss` is lost to a change of
    /// the lattice.
    pub fn bounds(&self, slopes: &[Rational64], precision: Precision, loss: Rational64) -> Bounds {
        let scaled = |digits: u64| digits.saturating_mul(UNIT).min(EXACT);
        let absolute = scaled(precision.absolute) - (UNIT - in_units(Rational64::ONE - loss));
        let precision = Precision { absolute, relative: scaled(precision.relative) };
        Bounds::of_matrix(slopes.iter().map(|&slope| in_units(slope)), in_units(self.shift), precision)
    }
}

impl Packet {
    /// The packets with a pure part, for the cosets above a γ of order m.
    pub fn all(
        field: &Field,
        m: i64,
        cosets: &[Coset],
        weight: usize,
        stage: &dyn Fn(Coset) -> Result<Stage>,
    ) -> Result<Vec<Self>> {
        let (p, a) = (field.characteristic(), field.degree());
        let (mut seen, mut packets) = (FxHashSet::default(), Vec::new());
        for coset in cosets {
            if seen.contains(coset) {
                continue;
            }
            let order = coset.order();
            let times_p = |s: i64| (i128::from(s) * i128::from(p) % i128::from(order)) as i64;
            let mut orbits = Vec::new();
            for start in (0..order).filter(|s| s.gcd(&order) == 1) {
                let all = std::iter::successors(Some(start), |&s| Some(times_p(s)));
                let multiples = Vec::from_iter(all.take_while(|&s| seen.insert(coset.times(s))));
                if !multiples.is_empty() {
                    let backwards = multiples[..1].iter().chain(multiples.iter().rev());
                    orbits.push(Orbit {
                        stages: multiples.iter().map(|&s| stage(coset.times(s))).collect::<Result<_>>()?,
                        embeddings: backwards.take(a.gcd(&multiples.len())).map(|s| (s % m) as usize).collect(),
                    });
                }
            }
            let (first, rank) = (&orbits[0], orbits[0].stages[0].slopes.len());
            let period = first.stages.len() / first.embeddings.len();
            let degree = rank * orbits.iter().map(|orbit| orbit.count_above(1 % m as usize)).sum::<usize>();
            let shape = Shape { p, extension_degree: a * period, weight, degree };
            if rank > 0 {
                packets.push(Self {
                    orbits,
                    period,
                    shape,
                    modulo: None,
                    needed: Vec::new(),
                    precision: Precision::default(),
                });
            }
        }
        Ok(packets)
    }

    pub fn stages(&self) -> impl Iterator<Item = &Stage> {
        self.orbits.iter().flat_map(|orbit| &orbit.stages)
    }

    /// The turns round an orbit that bring the q-power Frobenius back to its coset.
    pub fn turns(&self) -> usize {
        self.shape.extension_degree / self.orbits[0].stages.len()
    }

    /// The slopes of the factor at the embedding t: for each coset, the mean over its orbit.
    pub fn hodge_slopes(&self, t: usize) -> Vec<Rational64> {
        let mut slopes = Vec::new();
        for orbit in self.orbits.iter().filter(|orbit| orbit.count_above(t) > 0) {
            for i in 0..orbit.stages[0].slopes.len() {
                let total: Rational64 = orbit.stages.iter().map(|stage| stage.slopes[i] + stage.shift).sum();
                slopes
                    .extend(std::iter::repeat_n(total / orbit.stages.len() as i64, orbit.count_above(t) * self.period));
            }
        }
        slopes.sort_unstable();
        slopes
    }

    /// The digits of each coefficient of P that are right in all embeddings, from the bounds on step j of orbit i.
    pub fn digits(&self, step: &dyn Fn(usize, usize) -> Bounds) -> Vec<u64> {
        let mut products = BTreeMap::new();
        for (i, orbit) in self.orbits.iter().enumerate() {
            let turn =
                (0..orbit.stages.len()).map(|j| step(i, j)).reduce(Bounds::compose).expect("an orbit has a stage");
            let norm = turn.iterate(self.turns() as u64);
            for &t in &orbit.embeddings {
                let product = products.remove(&t).unwrap_or_else(Bounds::one).multiply(&norm);
                products.insert(t, product);
            }
        }
        (0..=self.shape.degree)
            .map(|k| products.values().map(|bounds| bounds.error[k] / UNIT).min().unwrap_or(0))
            .collect()
    }

    /// The least precision that gives the exact digits, or else those modulo a power of p if they cost less.
    pub fn choose_precision(&mut self, exact: Vec<u64>, modulo: Option<u64>, matrices: bool, loss: Rational64) {
        let enough_for = |needed: &[u64]| {
            let suffices = |absolute, relative| {
                let step = |i: usize, j: usize| {
                    let stage = &self.orbits[i].stages[j];
                    stage.bounds(&stage.slopes, Precision { absolute, relative }, loss)
                };
                self.digits(&step).iter().zip(needed).all(|(digits, needed)| digits >= needed)
            };
            let absolute = least(|absolute| suffices(absolute, EXACT));
            let shown = absolute.max(modulo.unwrap_or(0));
            match matrices {
                true => Precision { absolute: shown, relative: shown },
                false => Precision { absolute, relative: least(|relative| suffices(absolute, relative)) },
            }
        };
        let (precision, modular) = (enough_for(&exact), modulo.map(|digits| vec![digits; exact.len()]));
        (self.precision, self.modulo, self.needed) = match modular.map(|needed| (enough_for(&needed), needed)) {
            Some((less, needed)) if less.absolute < precision.absolute => (less, modulo, needed),
            _ => (precision, None, exact),
        };
    }
}

impl Orbit {
    pub fn count_above(&self, t: usize) -> usize {
        self.embeddings.iter().filter(|&&other| other == t).count()
    }
}
