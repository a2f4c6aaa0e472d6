//! The Picard–Fuchs operators of a pencil over Q.
//!
//! The connection is found modulo a power of a large prime, and lifted to Q. It is accepted once it agrees with the
//! connection modulo a second prime. From there on the arithmetic is exact.

use deformation::Connection;
use jacobian::Meter;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use padic::polynomials::translated;
use padic::{Computation, Costs, Field, Ring, prime_power};
use polytope::Coset;

use super::block::{self, Block};
use super::{TRIALS, unsuitable};
use crate::driver::Operator;
use crate::hypersurface::base::Base;
use crate::{Error, Estimate, Monomial, Options, Pyramid, Result, Term};

/// 2^61 − 1 and the prime before it.
const PRIMES: [u64; 2] = [(1 << 61) - 1, (1 << 61) - 31];
const MOST_DIGITS: u64 = 1 << 10;

/// The operator of least order that kills the periods of one form x^μ/f^d.
pub struct PicardFuchs {
    /// (d, μ).
    pub form: Monomial,
    /// The rank of its block. If the order is less, the block has further operators.
    pub rank: usize,
    /// The coefficient of each power of θ = t d/dt, as an ascending polynomial in t.
    pub coefficients: Vec<Vec<BigInt>>,
}

/// The operators of the blocks of the pure piece. Each term has an exponent, and a nonzero polynomial in t.
pub fn picard_fuchs(terms: &[(Vec<i64>, Vec<BigInt>)], options: &Options) -> Result<Vec<PicardFuchs>> {
    let fields = PRIMES.map(|p| Field::new(p, 1).expect("it is prime"));
    let value = |a: &[BigInt], t: i64| a.iter().rev().fold(BigInt::ZERO, |value, c| value * t + c);
    let fibre = |field: &Field, t: i64| {
        let term = |(exponent, a): &(Vec<i64>, Vec<BigInt>)| Term {
            exponent: exponent.clone(),
            coefficient: field.integer(&value(a, t)),
        };
        Some(Vec::from_iter(terms.iter().map(term)))
            .filter(|terms| terms.iter().all(|term| !term.coefficient.is_zero()))
    };
    let degree = terms.iter().map(|(_, a)| a.len().max(1) - 1).max().unwrap_or(0);
    let both = |t| Some((t, [fibre(&fields[0], t)?, fibre(&fields[1], t)?]));
    let first = (0..(TRIALS + degree * terms.len()) as i64).filter_map(both).take(TRIALS);
    for (start, fibres) in first.chain((1..=TRIALS as i64).filter_map(|k| both(1009 * k * k + 1))) {
        if crate::degenerate_face(&fields[0], &fibres[0], &options.limits)?.is_some() {
            continue;
        }
        let [first, second] = [0, 1].map(|i| Pyramid::new(&fields[i], &fibres[i], true));
        let pyramids = [first?, second?];
        let [Some(first), Some(second)] = [&pyramids[0].base, &pyramids[1].base] else { return Ok(Vec::new()) };
        let (mut all, mut blocks, mut estimate) = (Vec::new(), Vec::new(), Estimate::default());
        for coset in pyramids[0].span.cosets(PRIMES[0]) {
            if let Some(supplied) = Some(pyramids[0].block(&coset)?)
                .filter(|block| !block.slopes.is_empty())
                .and_then(|block| block.supplied)
            {
                estimate = estimate.then(block::estimate(first, degree, &supplied, &Costs::of(PRIMES[0], 8, 1))?);
                options.limits.require("the connection", estimate)?;
                blocks.push((coset, supplied));
            }
        }
        let meter = options.meter(estimate.seconds / blocks.len() as f64);
        for (coset, supplied) in blocks {
            let modulo = |base: &Base, digits| {
                padic::with_ring(&base.field, digits, Modular { base, terms, start, coset: &supplied, meter })
            };
            let (monomials, check) = modulo(second, 1)?;
            let exact = |digits: u64| {
                let (own, found) = modulo(first, digits)?;
                let exact = lifted(&found, &prime_power(PRIMES[0], digits));
                Result::Ok(exact.filter(|exact| own == monomials && agree(exact, &check, &PRIMES[1].into())))
            };
            let exact = (0..=MOST_DIGITS.ilog2()).find_map(|k| exact(1 << k).transpose());
            let exact = exact.ok_or_else(|| unsuitable("the connection has too large coefficients"))??;
            let operators =
                deformation::operators(&exact.numerator, &exact.denominator, &|| meter.advance(0.0).is_ok());
            for deformation::Operator { vector, coefficients } in operators.ok_or(Error::Cancelled)? {
                all.push(PicardFuchs {
                    form: pyramids[0].monomial(&coset, &monomials[vector])?,
                    rank: monomials.len(),
                    coefficients,
                });
            }
            meter.advance(1.0)?;
        }
        return Ok(all);
    }
    Err(Error::Degenerate)
}

/// The basis of a block, and its connection in t with a monic denominator.
struct Modular<'a> {
    base: &'a Base,
    terms: &'a [(Vec<i64>, Vec<BigInt>)],
    start: i64,
    coset: &'a Coset,
    meter: Meter<'a>,
}

impl Computation for Modular<'_> {
    type Output = Result<(Vec<jacobian::Monomial>, Connection<BigInt>)>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let integer = |n: &BigInt| ring.of_integers(std::slice::from_ref(n));
        let moved = |f: &[R::Element], by: i64| translated(ring, f, &integer(&by.into()), f.len());
        let coefficients =
            Vec::from_iter(self.terms.iter().map(|(_, a)| moved(&Vec::from_iter(a.iter().map(integer)), self.start)));
        let Block { monomials, connection, .. } =
            Block::new(ring, self.base, &coefficients, self.coset, None, self.meter)?;
        let scale = connection
            .denominator
            .last()
            .and_then(|c| ring.inverse(c))
            .ok_or_else(|| unsuitable("a prime is unlucky"))?;
        let in_t = |f: &Vec<R::Element>| {
            moved(f, -self.start).iter().map(|c| ring.to_integers(&ring.mul(c, &scale)).remove(0)).collect()
        };
        Ok((
            monomials,
            Connection { numerator: connection.numerator.map(in_t), denominator: in_t(&connection.denominator) },
        ))
    }
}

/// The connection over Z with these residues, up to a factor, if its coefficients are small beside the modulus.
fn lifted(residues: &Connection<BigInt>, modulus: &BigInt) -> Option<Connection<BigInt>> {
    let (bound, half) = ((modulus / 2u8).sqrt(), modulus / 2u8);
    let mut common = BigInt::one();
    for c in residues.denominator.iter().chain(residues.numerator.entries().iter().flatten()) {
        // Euclid's algorithm on pairs (r, s) with r = s c, until r is small.
        let (mut earlier, mut last) = ((modulus.clone(), BigInt::ZERO), (c * &common % modulus, BigInt::one()));
        while last.0 > bound {
            let (quotient, remainder) = earlier.0.div_rem(&last.0);
            let next = (remainder, &earlier.1 - quotient * &last.1);
            earlier = std::mem::replace(&mut last, next);
        }
        common = Some(common * last.1.abs()).filter(|common| *common <= bound)?;
    }
    Some(residues.map(|c| (c * &common + &half).mod_floor(modulus) - &half))
}

/// Whether two connections are equal modulo a prime.
fn agree(x: &Connection<BigInt>, y: &Connection<BigInt>, prime: &BigInt) -> bool {
    let product = |f: &[BigInt], g: &[BigInt]| {
        let mut product = Vec::from_iter(weil::product(f, g).iter().map(|c| c.mod_floor(prime)));
        while product.pop_if(|c| c.is_zero()).is_some() {}
        product
    };
    let mut entries = x.numerator.entries().iter().zip(y.numerator.entries());
    entries.all(|(f, g)| product(f, &y.denominator) == product(g, &x.denominator))
}
