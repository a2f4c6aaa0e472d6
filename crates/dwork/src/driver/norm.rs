//! From the blocks of the p-power Frobenius to det(1 − T C^a) of each packet, modulo powers of p.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use frobenius::{Degrees, Gamma};
use jacobian::{Meter, threads};
use num_bigint::BigInt;
use num_rational::Rational64;
use padic::ramified::{Ramified, Splitting};
use padic::{
    Arithmetic, Automorphism, Computation, Coordinates, Costs, LocalRing, Matrix, Ring, ScalarComputation, Scalars,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{AtPoint, Block, BlockMatrix, EXACT, Matrices, Operator, Orbit, Packet, Precision};
use crate::{Error, Estimate, Result};

/// A polynomial under each embedding t of Z\[z\] in Z_q\[π\].
pub type Images = BTreeMap<i64, Vec<Coordinates>>;

/// The Frobenius of one polynomial on some packets: the matrices that a source supplied, and the Gamma values.
pub struct Frobenius {
    pub matrices: Matrices,
    /// Γ_p(g) for each g, modulo p^gamma_digits.
    pub gamma: FxHashMap<Degrees, BigInt>,
    pub gamma_digits: u64,
}

/// The distinct arguments of Γ_p in some packets, and the digits to which it is needed.
fn gamma_arguments(packets: &[Packet]) -> (FxHashSet<Degrees>, u64) {
    let blocks = packets.iter().flat_map(Packet::blocks);
    let arguments = blocks.flat_map(|block| block.gammas.iter().chain(&block.inverse_gamma)).copied().collect();
    (arguments, packets.iter().map(|packet| packet.precision.relative).max().unwrap_or(1))
}

struct GammaValues(FxHashSet<Degrees>);

impl ScalarComputation for GammaValues {
    type Output = FxHashMap<Degrees, BigInt>;

    fn run<S: Scalars>(self, base: &S) -> Self::Output {
        let gamma = Gamma::new(base, self.0.iter().copied());
        self.0.iter().filter_map(|&g| Some((g, base.representative(gamma.get(g)?)))).collect()
    }
}

impl Frobenius {
    pub fn new(p: u64, packets: &[Packet], matrices: Matrices) -> Self {
        let (arguments, gamma_digits) = gamma_arguments(packets);
        let gamma = (!arguments.is_empty()).then(|| padic::with_scalars(p, gamma_digits, GammaValues(arguments)));
        Self { matrices, gamma: gamma.unwrap_or_default(), gamma_digits }
    }

    pub fn matrix(&self, block: &Block) -> Option<&BlockMatrix> {
        block.supplied.as_ref().map(|coset| &self.matrices[coset])
    }

    /// The valuations of the columns of a block without its shift, and how well it is known.
    pub fn known<'a>(&'a self, block: &'a Block) -> (&'a [Rational64], Precision) {
        let exact = (&block.slopes[..], Precision { absolute: EXACT, relative: EXACT });
        let (slopes, precision) = self.matrix(block).map_or(exact, |found| (&found.slopes, found.precision));
        let of_scalar = if block.gammas.is_empty() { EXACT } else { self.gamma_digits };
        (slopes, Precision { relative: precision.relative.min(of_scalar), ..precision })
    }

    /// The product of the Γ_p(g)^(±1) of some blocks.
    pub fn gamma_product<S: Scalars>(&self, base: &S, blocks: &[Block]) -> Result<S::Element> {
        let times = |product, g| base.mul(&product, &base.big_integer(&self.gamma[g]));
        let above = blocks.iter().flat_map(|block| &block.gammas).fold(base.one(), times);
        let below = blocks.iter().flat_map(|block| &block.inverse_gamma).fold(base.one(), times);
        if below == base.one() {
            return Ok(above);
        }
        let inverse = base.inverse(&below).ok_or_else(|| Error::SelfCheck("a value of Γ_p is no unit".into()))?;
        Ok(base.mul(&above, &inverse))
    }

    /// The polynomial P of each packet under each embedding, worked out modulo p^digits.
    pub fn polynomials(
        &self,
        operator: &dyn Operator,
        packets: &[Packet],
        digits: u64,
        meter: Meter,
    ) -> Result<Vec<Images>> {
        padic::with_ring(operator.field(), digits, Norms { frobenius: self, operator, packets, meter })
    }

    /// The cost of [`new`](Self::new) and [`polynomials`](Self::polynomials), which works in at most so many digits.
    /// The norms of matrices at a point are in the quote of their source.
    pub fn estimate(operator: &dyn Operator, packets: &[Packet], most_digits: u64, is_at_point: bool) -> Estimate {
        let (p, a) = (operator.field().characteristic(), operator.field().degree());
        let ramification = if operator.is_ramified() { (p - 1) as f64 } else { 1.0 };
        let (mut nanoseconds, mut bytes) = (0.0, 0.0);
        for packet in packets {
            let (shape, rank) = (&packet.shape, packet.rank() as f64);
            let of_determinant = (shape.extension_degree * shape.weight * shape.degree / 2) as u64;
            let digits = packet.modulo.unwrap_or(of_determinant + packet.precision.absolute).min(most_digits);
            // Where the polynomials lie in Z_p, nothing else is left to do in Z_q.
            let a = if is_at_point && packet.orbits[0].units.len() == 1 { 1 } else { a };
            let (costs, degree) = (Costs::of(p, digits, a), shape.degree as f64);
            let (orbits, blocks) = (packet.orbits.len() as f64, packet.blocks().count() as f64);
            let in_matrices = rank.powi(3) * (orbits * (rank / 4.0 + 2.0 * (a as f64).log2()) + blocks);
            let lifts = orbits * 4.0 * a as f64 * (p as f64).log2() * (digits as f64).log2();
            let product = costs.product + costs.reduction / 4.0;
            let of_entries = match operator.is_ramified() {
                true => 20.0 + ramification * (ramification * costs.product).min(2.0 * costs.convolution + 30.0),
                false => product,
            };
            nanoseconds += 2e4 + in_matrices * of_entries + (lifts + 30.0 * blocks + 2.0 * degree * degree) * product;
            bytes += (degree + rank * rank * ramification) * 4.0 * costs.bytes;
        }
        let (arguments, digits) = gamma_arguments(packets);
        let arguments = arguments.iter().filter(|g| !g.are_integers()).count() as f64;
        if arguments > 0.0 {
            let (costs, terms) = (Costs::of(p, digits, 1), Gamma::<()>::terms(p, digits) as f64);
            let factorials = (p as f64 * 3.0 * costs.scalar_product)
                .min(3e3 * arguments + (p as f64 * arguments).sqrt() * costs.extrapolation);
            nanoseconds += terms * (factorials + arguments * (terms + 60.0) * costs.scalar_product);
            bytes += (p as f64).sqrt() * 40.0 * costs.bytes;
        }
        Estimate { seconds: nanoseconds * 1e-9, bytes }
    }
}

/// The matrix of the q^period-power Frobenius on the last coset of an orbit, from those into each of its cosets.
/// `sigma` is σ^-1.
pub fn norm<L: LocalRing, T>(
    local: &L,
    sigma: &Automorphism<L::Subring>,
    orbit: &Orbit<T>,
    matrices: impl Iterator<Item = Matrix<L::Element>>,
) -> Matrix<L::Element> {
    match matrices.reduce(|before, next| sigma.then(local, &before, &next)) {
        Some(lap) if orbit.laps > 1 => {
            sigma.iterate(local.subring(), orbit.members.len()).norm_over(local, &lap, orbit.laps)
        }
        lap => lap.unwrap_or_else(|| Matrix::identity(local, 1)),
    }
}

/// f(c T).
fn scaled<A: Arithmetic>(ring: &A, f: &[A::Element], c: &A::Element) -> Vec<A::Element> {
    f.iter().zip(ring.powers(c, f.len())).map(|(x, power)| ring.mul(x, &power)).collect()
}

/// The exponent of −p in the scalar of the q^period-power Frobenius on an orbit.
fn valuation(orbit: &Orbit<Block>) -> Rational64 {
    orbit.members.iter().map(|block| block.shift).sum::<Rational64>() * orbit.laps as i64
}

/// σ^-1, whose table is made when it is first needed.
type Sigma<'a, 'b, L> = &'b (dyn Fn() -> &'a Automorphism<<L as LocalRing>::Subring> + Sync);

struct Norms<'a> {
    frobenius: &'a Frobenius,
    operator: &'a dyn Operator,
    packets: &'a [Packet],
    meter: Meter<'a>,
}

impl Computation for Norms<'_> {
    type Output = Result<Vec<Images>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let table = LazyLock::new(|| Automorphism::inverse_frobenius(ring));
        let sigma = || &*table;
        let mut orbits = self.packets.iter().flat_map(|packet| &packet.orbits);
        if !self.operator.is_ramified() && orbits.all(|orbit| valuation(orbit).is_integer()) {
            return self.products(ring, &sigma, &|orbit| self.of_orbit(ring, &sigma, orbit));
        }
        let splitting = Splitting::new(ring.prime(), ring.digits());
        let ramified = Ramified::new(ring, &splitting);
        let unit = ring.embed(ring.base().big_integer(&splitting.dwork_unit()));
        self.products(&ramified, &sigma, &|orbit| {
            let polynomial = match self.operator.is_ramified() {
                true => self.of_orbit(&ramified, &sigma, orbit)?,
                false => self.of_orbit(ring, &sigma, orbit)?.into_iter().map(|c| ramified.include(c)).collect(),
            };
            // A fractional power of −p is a power of Dwork's root ϖ = unit · π of x^(p−1) = −p.
            let power = (valuation(orbit).fract() * ramified.degree as i64).to_integer() as usize;
            Ok(scaled(
                &ramified,
                &polynomial,
                &ramified.multiple(&ramified.one(), &ring.pow(&unit, &power.into()), power),
            ))
        })
    }
}

impl Norms<'_> {
    /// det(1 − T C^(a period)) on the last coset of an orbit, but for a fractional power of −p in the scalar.
    fn of_orbit<'a, L: LocalRing<Subring: 'a>>(
        &self,
        local: &L,
        sigma: Sigma<'a, '_, L>,
        orbit: &Orbit<Block>,
    ) -> Result<Vec<L::Element>> {
        let (ring, length) = (local.subring(), orbit.members.len() as u32);
        let (field, base) = (ring.field(), ring.base());
        let matrices = Vec::from_iter(orbit.members.iter().filter_map(|block| self.frobenius.matrix(block)));
        let polynomial =
            match matrices.iter().map(|found| found.at_point.as_ref()).collect::<Option<Vec<_>>>().as_deref() {
                Some([]) => vec![local.one(), local.neg(&local.one())],
                Some(lap) => self.at_point(ring, orbit, lap)?.into_iter().map(|c| local.include(c)).collect(),
                None => {
                    let matrices = matrices.iter().map(|found| found.matrix.map(|x| local.import(x)));
                    local.reversed_characteristic_polynomial(&norm(local, sigma(), orbit, matrices))
                }
            };

        let mut lap = field.one();
        for block in &orbit.members {
            lap = field.mul(&field.pth_root(&lap), &self.operator.character(block)?);
        }
        let character = match orbit.laps {
            1 => lap,
            laps => {
                let step = BigInt::from(ring.prime()).pow(length);
                field.pow(&lap, &((step.pow(laps as u32) - 1) / (step - 1)))
            }
        };
        let order = orbit.members[0].coset.order();
        let lift = match character.coordinates().len() > 1 && field.pow(&character, &order.into()).is_one() {
            true => padic::root_of_unity(ring, &character, order as u64),
            false => padic::teichmuller(ring, &character),
        };
        let gamma = base.pow(&self.frobenius.gamma_product(base, &orbit.members)?, &orbit.laps.into());
        let power = base.pow(&base.neg(&base.word(ring.prime())), &(valuation(orbit).to_integer() as u64).into());
        let scalar = ring.scale(&lift, &base.mul(&gamma, &power));
        Ok(scaled(local, &polynomial, &local.include(scalar)))
    }

    /// The polynomial of the matrices of an orbit that are given at a point.
    fn at_point<R: Ring>(&self, ring: &R, orbit: &Orbit<Block>, lap: &[&AtPoint]) -> Result<Vec<R::Element>> {
        // The cosets of the base can come round sooner than those of the whole.
        let first = &orbit.members[0].supplied;
        let length = 1 + orbit.members[1..].iter().take_while(|block| block.supplied != *first).count();
        let matrices = Vec::from_iter(lap[..length].iter().map(|found| &found.matrix));
        let laps = orbit.laps * lap.len() / length;
        let polynomial = lap[0].point.polynomial(&matrices, laps, ring.digits(), self.meter)?;
        // A coefficient is fixed by σ^length. If that puts it in Z_p, it has one coordinate in any power basis.
        if num_integer::gcd(length, ring.field().degree()) == 1 {
            return Ok(polynomial.iter().map(|c| ring.of_integers(c)).collect());
        }
        let powers = ring.powers(&padic::teichmuller(ring, &lap[0].element), ring.field().degree());
        let value = |c: &Vec<BigInt>| {
            ring.linear_combination(&powers, &Vec::from_iter(c.iter().map(|x| ring.base().big_integer(x))))
        };
        Ok(polynomial.iter().map(value).collect())
    }

    /// For each packet and embedding t, the product over the orbits of the q-power Frobenius that lie above t.
    #[expect(clippy::type_complexity)]
    fn products<'a, L: LocalRing<Subring: 'a>>(
        &self,
        local: &L,
        sigma: Sigma<'a, '_, L>,
        of_orbit: &(dyn Fn(&Orbit<Block>) -> Result<Vec<L::Element>> + Sync),
    ) -> Result<Vec<Images>> {
        threads::try_map(self.packets.len(), &|i| {
            let (orbits, mut products) = (&self.packets[i].orbits, BTreeMap::new());
            for (orbit, mut factor) in orbits.iter().zip(threads::try_map(orbits.len(), &|j| of_orbit(&orbits[j]))?) {
                for (k, &t) in orbit.units.iter().enumerate() {
                    if k > 0 {
                        factor.iter_mut().for_each(|c| *c = local.conjugate(sigma(), c));
                    }
                    let product = products.entry(t).or_insert_with(|| vec![local.one()]);
                    let pairs = |k: usize| factor.iter().take(k + 1).enumerate().map(move |(i, c)| (c, k - i));
                    let coefficient = |k| local.dot(pairs(k).filter_map(|(c, j)| Some((c, product.get(j)?))));
                    *product = (0..product.len() + factor.len() - 1).map(coefficient).collect();
                }
            }
            Ok(products.into_iter().map(|(t, f)| (t, f.iter().map(|c| local.export(c)).collect())).collect())
        })
    }
}
