//! From the steps of C to det(1 − T C^a) modulo powers of p.

use frobenius::{Degrees, Gamma};
use jacobian::threads;
use num_bigint::BigInt;
use padic::{Arithmetic, Automorphism, Computation, Matrix, Ring, Scalar, Scalars};
use rustc_hash::FxHashMap;
use weil::Approximation;

use crate::packet::{Orbit, Packet, Stage};
use crate::precision::{Bounds, EXACT, Precision};
use crate::pyramid::{Parts, Pyramid};
use crate::steps::{Step, Steps};
use crate::{Error, Result};

/// The matrices of the base and the Gamma values, of which every step is made.
pub struct Ingredients<'a> {
    pub pyramid: &'a Pyramid,
    pub steps: Steps,
    gamma: FxHashMap<Degrees, BigInt>,
    gamma_digits: u64,
}

pub struct GammaValues(pub Vec<Degrees>);

impl Computation for GammaValues {
    type Output = FxHashMap<Degrees, BigInt>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let gamma = Gamma::new(ring.base(), self.0.iter().copied());
        self.0.iter().filter_map(|&g| Some((g, ring.base().representative(gamma.get(g)?)))).collect()
    }
}

/// The distinct arguments of Γ_p in some packets.
pub fn gamma_arguments<'a>(packets: impl IntoIterator<Item = &'a Packet>) -> Vec<Degrees> {
    let split = packets.into_iter().flat_map(Packet::stages).filter(|stage| !stage.parts.apexes.is_empty());
    let arguments: rustc_hash::FxHashSet<_> =
        split.flat_map(|stage| stage.parts.degrees().chain([stage.parts.whole])).collect();
    arguments.into_iter().collect()
}

impl<'a> Ingredients<'a> {
    pub fn new(pyramid: &'a Pyramid, steps: Steps, packets: &[Packet]) -> Self {
        let (arguments, digits) =
            (gamma_arguments(packets), packets.iter().map(|packet| packet.precision.relative).max());
        let Some(gamma_digits) = digits.filter(|_| !arguments.is_empty()) else {
            return Self { pyramid, steps, gamma: FxHashMap::default(), gamma_digits: EXACT };
        };
        Self {
            pyramid,
            steps,
            gamma: padic::with_ring(&pyramid.field, gamma_digits, GammaValues(arguments)),
            gamma_digits,
        }
    }

    pub fn step(&self, stage: &Stage) -> Option<&Step> {
        stage.parts.base.as_ref().map(|coset| &self.steps[coset])
    }

    /// (−p)^shift Π Γ_p(g_part)/Γ_p(g) for the step into a stage.
    pub fn gamma_factor<R: Ring>(&self, ring: &R, stage: &Stage) -> Scalar<R> {
        let (base, Parts { apexes, whole, .. }) = (ring.base(), &stage.parts);
        if apexes.is_empty() {
            return base.one();
        }
        let gamma = |target: Degrees| base.big_integer(&self.gamma[&target.times(ring.prime()).0]);
        let quotient = base.inverse(&gamma(*whole)).expect("Γ_p takes unit values");
        let power = base.pow(&base.neg(&base.word(ring.prime())), &stage.shift.into());
        stage.parts.degrees().fold(base.mul(&quotient, &power), |product, target| base.mul(&product, &gamma(target)))
    }

    fn bounds(&self, stage: &Stage) -> Bounds {
        let (slopes, precision) = match self.step(stage) {
            Some(step) => (&step.slopes[..], step.precision),
            None => (&[0][..], Precision { absolute: EXACT, relative: EXACT }),
        };
        let precision = Precision { relative: precision.relative.min(self.gamma_digits), ..precision };
        Bounds::of_matrix(slopes.iter().copied(), stage.shift as u64, precision)
    }

    /// The residues of the polynomial P of each packet.
    pub fn residues(&self, packets: &[Packet]) -> Result<Vec<Vec<Approximation>>> {
        let digits_of = |packet: &Packet| {
            let mut digits = packet.bounds(|stage| self.bounds(stage)).error;
            digits.iter_mut().for_each(|digits| *digits = packet.modulo.map_or(*digits, |wanted| wanted.min(*digits)));
            digits[0] = digits[1];
            digits
        };
        let digits: Vec<_> = packets.iter().map(digits_of).collect();
        let most = digits.iter().flatten().copied().max().unwrap_or(1);
        padic::with_ring(&self.pyramid.field, most, Polynomials { ingredients: self, packets, digits: &digits })
    }

    /// det(1 − T C^(af)) on the last coset of an orbit.
    pub fn orbit_polynomial<R: Ring>(&self, ring: &R, sigma: &Automorphism<R>, orbit: &Orbit) -> Vec<R::Element> {
        let (field, base, length) = (ring.field(), ring.base(), orbit.0.len());
        let turns = orbit.turns(field.degree());
        // Rows are images, so a step after the others multiplies their conjugate from the right.
        let matrices =
            orbit.0.iter().filter_map(|stage| self.step(stage)).map(|step| step.matrix.map(|x| ring.of_integers(x)));
        let turn = matrices.reduce(|before, step| ring.mul_matrices(&sigma.apply_to_matrix(ring, &before), &step));
        let norm = match turn {
            Some(turn) if turns > 1 => sigma.iterate(ring, length).norm(ring, &turn, turns),
            turn => turn.unwrap_or_else(|| Matrix::identity(ring, 1)),
        };

        let characters = orbit.0.iter().map(|stage| self.pyramid.character(&stage.parts));
        let turn = characters.fold(field.one(), |before, step| field.mul(&field.pth_root(&before), &step));
        let character =
            (1..turns).fold(turn.clone(), |before, _| field.mul(&field.frobenius(&before, -(length as i64)), &turn));
        let gamma =
            orbit.0.iter().fold(base.one(), |product, stage| base.mul(&product, &self.gamma_factor(ring, stage)));
        let scalar = ring.scale(&padic::teichmuller(ring, &character), &base.pow(&gamma, &turns.into()));

        let polynomial = ring.reversed_characteristic_polynomial(&norm);
        polynomial.iter().zip(ring.powers(&scalar, polynomial.len())).map(|(c, power)| ring.mul(c, &power)).collect()
    }
}

struct Polynomials<'a> {
    ingredients: &'a Ingredients<'a>,
    packets: &'a [Packet],
    digits: &'a [Vec<u64>],
}

impl Computation for Polynomials<'_> {
    type Output = Result<Vec<Vec<Approximation>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let sigma = Automorphism::inverse_frobenius(ring);
        let residues = |(packet, digits): (&Packet, &Vec<u64>)| {
            let mut product = vec![ring.one()];
            for orbit in &packet.orbits {
                let mut factor = self.ingredients.orbit_polynomial(ring, &sigma, orbit);
                for _ in 0..orbit.conjugates(ring.field().degree()) {
                    let coefficient = |k: usize| {
                        ring.dot(
                            factor.iter().take(k + 1).enumerate().filter_map(|(i, c)| Some((c, product.get(k - i)?))),
                        )
                    };
                    product = (0..product.len() + factor.len() - 1).map(coefficient).collect();
                    factor.iter_mut().for_each(|c| *c = sigma.apply(ring, c));
                }
            }
            let residue = |(c, &digits): (&R::Element, &u64)| {
                let base = ring.base();
                if ring.coordinates(c).iter().skip(1).any(|x| base.valuation(x) < digits) {
                    return Err(Error::SelfCheck("a coefficient of a characteristic polynomial is not in Z_p".into()));
                }
                Ok(Approximation { residue: ring.to_integers(c).swap_remove(0), digits })
            };
            product.iter().zip(digits).map(residue).collect()
        };
        threads::try_map(self.packets.len(), &|i| residues((&self.packets[i], &self.digits[i])))
    }
}
