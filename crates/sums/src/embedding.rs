//! Between Z\[z\] and Z_q\[π\], where ζ_m goes to a Teichmüller lift ω and ζ_p to E(π).
//!
//! One embedding does not fix an element of Z\[ζ_m\]; those with ω^t for all units t do. The way back is a Fourier
//! transform of length m, and for ζ_p^t = Σ_k z_k (ω(t) π)^k one of length p − 1. Neither divides by p.

use std::collections::BTreeMap;

use flint_safe::primes;
use jacobian::threads;
use num_bigint::BigInt;
use num_rational::Rational64;
use padic::{Arithmetic, Automorphism, Computation, Field, Ring, Scalars};

use crate::cyclotomic::is_zero;
use crate::lift::Residue;
use crate::packet::Packet;
use crate::ramified::{Integers, Lanes, Ramified};
use crate::splitting::Splitting;
use crate::{Characters, Cyclotomic, Element, Error, Result};

/// The embeddings of a ring of order m or m p.
#[derive(Clone, Copy)]
pub struct Embedding<'a> {
    pub field: &'a Field,
    pub ring: &'a Cyclotomic,
    pub m: usize,
}

/// The polynomial of an orbit, at T times a power of Dwork's root of x^(p−1) = −p.
pub struct Local {
    pub coefficients: Vec<Integers>,
    pub power: u64,
}

/// v ↦ (Σ_t v_t w^(t j))_j for a root of unity w, by Bluestein's t j = C(t + j, 2) − C(t, 2) − C(j, 2).
fn fourier<R: Ring>(ring: &R, powers: &[R::Element], values: &[R::Element]) -> Vec<R::Element> {
    let n = powers.len();
    if n <= 16 {
        return (0..n).map(|j| ring.dot(values.iter().enumerate().map(|(t, v)| (v, &powers[t * j % n])))).collect();
    }
    let triangle = |i: usize| i * i.saturating_sub(1) / 2 % n;
    let undo = |i: usize, x: &R::Element| ring.mul(x, &powers[(n - triangle(i)) % n]);
    let reversed = Vec::from_iter((0..n).rev().map(|t| undo(t, &values[t])));
    let chirp = Vec::from_iter((0..2 * n - 1).map(|i| powers[triangle(i)].clone()));
    ring.convolve(&reversed, &chirp)[n - 1..2 * n - 1].iter().enumerate().map(|(j, x)| undo(j, x)).collect()
}

/// The powers of 1/w, from those of w.
fn inverses<E: Clone>(powers: &[E]) -> Vec<E> {
    powers[..1].iter().chain(powers[1..].iter().rev()).cloned().collect()
}

/// The Newton slopes of a pure polynomial of a weight, as [`Factor::newton_slopes`](crate::Factor) has them. The order of
/// its ring is that of the characters, or p times that.
pub fn newton_slopes(
    field: &Field,
    characters: &Characters,
    ring: &Cyclotomic,
    f: &[Element],
    weight: usize,
) -> Result<Vec<Rational64>> {
    Ok(Embedding::checked(field, characters, ring, f)?.newton_slopes(f, 1, (weight * field.degree()) as u64))
}

impl<'a> Embedding<'a> {
    /// For a ring and elements that come from the caller.
    pub fn checked(
        field: &'a Field,
        characters: &Characters,
        ring: &'a Cyclotomic,
        elements: &[Element],
    ) -> Result<Self> {
        let (m, order) = (characters.order(), ring.order() as u64);
        let fits =
            (order == m || Some(order) == m.checked_mul(field.characteristic())) && field.root_of_unity(m).is_some();
        match fits && elements.iter().all(|x| x.len() == ring.degree()) {
            true => Ok(Self { field, ring, m: m as usize }),
            false => Err(Error::Unsupported("the elements do not lie in the ring of the sum".into())),
        }
    }

    /// The residues of the polynomial of each packet, to these digits, from the polynomials of its orbits.
    pub fn residues(self, packets: &[(&Packet, &[Local], Vec<u64>)]) -> Result<Vec<Vec<Residue>>> {
        let digits = packets.iter().flat_map(|packet| &packet.2).copied().max().unwrap_or(1);
        padic::with_ring(self.field, digits, Residues { embedding: self, packets })
    }

    /// The slopes of f(T^period), where the inverse roots of f have the absolute value p^(exponent/2).
    pub fn newton_slopes(self, f: &[Element], period: usize, exponent: u64) -> Vec<Rational64> {
        // No coefficient that is divisible by more than the last one touches the polygon.
        let digits = exponent * f.len().saturating_sub(1) as u64 + 1;
        let valuations = padic::with_ring(self.field, digits, Valuations { embedding: self, elements: f });
        let ramification = (self.ring.order() / self.m).max(2) - 1;
        let points = (0..).step_by(period).zip(valuations).filter_map(|(k, valuation)| Some((k, valuation?)));
        weil::lower_hull_slopes(points, (ramification * self.field.degree()) as i64)
    }

    /// 1, ω, …, ω^(m−1).
    fn multiplicative_roots<R: Ring>(self, ring: &R) -> Vec<R::Element> {
        let root = self.field.root_of_unity(self.m as u64).expect("m divides q − 1");
        ring.powers(&padic::teichmuller(ring, &root), self.m)
    }

    /// The powers of a primitive root modulo p, and their Teichmüller lifts; none if the ring has no ζ_p.
    fn additive_roots<S: Scalars>(self, base: &S) -> (Vec<usize>, Vec<S::Element>) {
        let p = self.ring.order() / self.m;
        let Some(g) = (p > 1).then(|| primes::least_primitive_root(p as u64)).flatten() else {
            return Default::default();
        };
        let residues = std::iter::successors(Some(1), |t| Some(t * g as usize % p)).take(p - 1).collect();
        (residues, base.powers(&padic::teichmuller(base, &base.field().element(&[g])), p - 1))
    }

    /// The exponent of z in ζ_m^j ζ_p^t.
    fn place(self, j: usize, t: usize) -> usize {
        (j * (self.ring.order() / self.m) + t * self.m) % self.ring.order()
    }
}

struct Residues<'a> {
    embedding: Embedding<'a>,
    packets: &'a [(&'a Packet, &'a [Local], Vec<u64>)],
}

/// The polynomial of a packet under each embedding t: the product over its cosets that lie above t γ.
fn images<R: Ring>(
    ramified: &Ramified<R>,
    sigma: &Automorphism<R>,
    dwork_unit: &R::Element,
    packet: &Packet,
    locals: &[Local],
) -> BTreeMap<usize, Vec<Lanes<R>>> {
    let (ring, degree) = (ramified.ring, ramified.degree as u128);
    let mut products = BTreeMap::new();
    for (orbit, local) in packet.orbits.iter().zip(locals) {
        let scaled = |(k, c): (u128, &Integers)| {
            let (turns, rest) = (k * u128::from(local.power) / degree, k * u128::from(local.power) % degree);
            let power = ring.pow(&ring.embed(ring.base().integer(-(ring.prime() as i64))), &turns.into());
            ramified.multiple(
                &ramified.of_integers(c),
                &ring.mul(&power, &ring.pow(dwork_unit, &rest.into())),
                rest as usize,
            )
        };
        let mut factor = Vec::from_iter((0..).zip(&local.coefficients).map(scaled));
        for &t in &orbit.embeddings {
            let product: &mut Vec<Lanes<R>> = products.entry(t).or_insert_with(|| vec![ramified.one()]);
            let pairs = |k: usize| factor.iter().take(k + 1).enumerate().map(move |(i, c)| (c, k - i));
            let coefficient = |k| ramified.dot(pairs(k).filter_map(|(c, j)| Some((c, product.get(j)?))));
            *product = (0..product.len() + factor.len() - 1).map(coefficient).collect();
            factor.iter_mut().for_each(|c| *c = ramified.apply(sigma, c));
        }
    }
    products
}

impl Computation for Residues<'_> {
    type Output = Result<Vec<Vec<Residue>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (Embedding { m, ring: cyclotomic, .. }, base) = (self.embedding, ring.base());
        let splitting = Splitting::new(ring.prime(), ring.digits());
        let (ramified, sigma) = (Ramified::new(ring, &splitting), Automorphism::inverse_frobenius(ring));
        let dwork_unit = ring.embed(base.big_integer(&splitting.dwork_unit()));
        let roots = inverses(&self.embedding.multiplicative_roots(ring));
        let (residues, lifts) = self.embedding.additive_roots(base);
        let (lifts, divisors) = match residues.len() {
            0 => (Vec::new(), vec![BigInt::from(m)]),
            length => (inverses(&lifts), splitting.root_of_unity().iter().map(|z| z * m * length).collect()),
        };
        let weight = |divisor| base.inverse(&base.big_integer(divisor)).expect("m, p − 1 and z_k are units");
        let weights = Vec::from_iter(divisors.iter().map(weight));

        let residue = |images: &BTreeMap<usize, Vec<Lanes<R>>>, k: usize, digits: u64| {
            // By power of ζ_m and of π.
            let mut table = vec![vec![base.zero(); weights.len()]; m];
            for (lane, weight) in weights.iter().enumerate() {
                let value = |t| images.get(&t).and_then(|f| f[k].get(lane).cloned()).unwrap_or_else(|| ring.zero());
                let values = Vec::from_iter((0..m).map(value));
                for (row, trace) in table.iter_mut().zip(fourier(ring, &roots, &values)) {
                    let Some((first, others)) = ring.coordinates(&trace).split_first() else { continue };
                    if others.iter().any(|x| base.valuation(x) < digits) {
                        return Err(Error::SelfCheck("the conjugates of a coefficient do not agree".into()));
                    }
                    row[lane] = base.mul(first, weight);
                }
            }
            let mut coordinates = vec![BigInt::ZERO; cyclotomic.order()];
            for (j, row) in table.iter().enumerate() {
                if residues.is_empty() {
                    coordinates[j] = base.representative(&row[0]);
                    continue;
                }
                for (&t, c) in residues.iter().zip(fourier(base, &lifts, row)) {
                    coordinates[self.embedding.place(j, t)] = base.representative(&c);
                }
            }
            Ok(Residue { coordinates: cyclotomic.reduce(coordinates), digits })
        };
        threads::try_map(self.packets.len(), &|i| {
            let (packet, locals, digits) = &self.packets[i];
            let images = images(&ramified, &sigma, &dwork_unit, packet, locals);
            let one = Residue { coordinates: cyclotomic.integer(1.into()), digits: digits[1] };
            let others = threads::try_map(digits.len() - 1, &|k| residue(&images, k + 1, digits[k + 1]))?;
            Ok([one].into_iter().chain(others).collect())
        })
    }
}

struct Valuations<'a> {
    embedding: Embedding<'a>,
    elements: &'a [Element],
}

impl Computation for Valuations<'_> {
    type Output = Vec<Option<i64>>;

    /// For each nonzero element, with a uniformizer of the ring as the unit.
    /// The coordinate of π^k in Σ_(t ≠ 0) c_t ζ_p^t is a unit times Σ_t c_t ω(t)^k.
    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (base, roots) = (ring.base(), self.embedding.multiplicative_roots(ring));
        let (residues, lifts) = self.embedding.additive_roots(base);
        let lifts = Vec::from_iter(lifts.into_iter().map(|lift| ring.embed(lift)));
        let valuation = |x: &Element| {
            let part = |t: usize| {
                let mut sum = R::Sum::default();
                for (j, root) in roots.iter().enumerate() {
                    let c = x.get(self.embedding.place(j, t));
                    c.into_iter().for_each(|c| ring.add_scaled(&mut sum, root, &base.big_integer(c)));
                }
                ring.settle(sum)
            };
            let constant = part(0);
            let parts = Vec::from_iter(residues.iter().map(|&t| ring.sub(&part(t), &constant)));
            let lanes = if parts.is_empty() { vec![constant] } else { fourier(ring, &lifts, &parts) };
            (0..).zip(&lanes).map(|(k, c)| k + lanes.len() as i64 * ring.valuation(c) as i64).min()
        };
        threads::map(self.elements.len(), &|i| Some(&self.elements[i]).filter(|x| !is_zero(x)).and_then(valuation))
    }
}
