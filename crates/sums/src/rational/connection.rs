//! The function y = exp(ϖ f) Π h^γ, for lifts of the phase f and of the places h, and Dwork's root ϖ^(p−1) = −p.
//!
//! Its cohomology is that of the forms A y dx, for the rational functions A with poles at the places, modulo the
//! d(B y). With C = Π h^(pole + 1) it solves C y′ = W y for a polynomial W, which also gives its power series.

use std::collections::VecDeque;

use jacobian::Meter;
use padic::ramified::{InPi, Ramified};
use padic::{Arithmetic, Ring, Scalar, Scalars};

use crate::{Error, Result};

/// Ascending, over Z_q.
pub type Lifted<R> = Vec<<R as Arithmetic>::Element>;

/// The recurrence of a series inverts so many indices at once, and then reports its progress.
const BATCH: usize = 256;

/// All of the equation C y′ = W y but the exponents: W = π `wild` + Σ γ `logarithmic`.
pub struct Connection<R: Ring> {
    pub denominator: Lifted<R>,
    /// C (ϖ/π) f′.
    pub wild: Lifted<R>,
    /// C h′/h for each place.
    pub logarithmic: Vec<Lifted<R>>,
}

pub fn product<R: Ring>(ring: &R, f: &[R::Element], g: &[R::Element]) -> Lifted<R> {
    if f.is_empty() || g.is_empty() { Vec::new() } else { ring.convolve(f, g) }
}

/// f += c g.
pub fn add_multiple<R: Ring>(ring: &R, f: &mut Lifted<R>, c: &Scalar<R>, g: &[R::Element]) {
    f.resize(f.len().max(g.len()), ring.zero());
    f.iter_mut().zip(g).for_each(|(x, y)| *x = ring.add(x, &ring.scale(y, c)));
}

fn derivative<R: Ring>(ring: &R, f: &[R::Element]) -> Lifted<R> {
    (0..).zip(f).skip(1).map(|(k, c)| ring.scale(c, &ring.base().word(k))).collect()
}

/// Π h^k over the pairs (h, k).
pub fn product_of_powers<'a, R: Ring<Element: 'a>>(
    ring: &R,
    powers: impl Iterator<Item = (&'a Lifted<R>, usize)>,
) -> Lifted<R> {
    powers.flat_map(|(h, k)| std::iter::repeat_n(h, k)).fold(vec![ring.one()], |all, h| product(ring, &all, h))
}

/// 1/u for each unit u, by one inversion.
fn inverses<S: Scalars>(base: &S, units: &[S::Element]) -> Vec<S::Element> {
    let mut all = base.one();
    let times = |unit| {
        let next = base.mul(&all, unit);
        std::mem::replace(&mut all, next)
    };
    let mut earlier = Vec::from_iter(units.iter().map(times));
    let mut inverse = base.inverse(&all).expect("they are units");
    for (product, unit) in earlier.iter_mut().zip(units).rev() {
        (*product, inverse) = (base.mul(product, &inverse), base.mul(&inverse, unit));
    }
    earlier
}

impl<R: Ring> Connection<R> {
    /// For the pairs (h, pole), and (ϖ/π) f = numerator/Π h^pole.
    pub fn new(ring: &R, places: &[(Lifted<R>, usize)], numerator: &[R::Element]) -> Self {
        let radical = product_of_powers(ring, places.iter().map(|(h, _)| (h, 1)));
        let poles = product_of_powers(ring, places.iter().map(|(h, pole)| (h, *pole)));
        let (mut wild, mut logarithmic) = (product(ring, &radical, &derivative(ring, numerator)), Vec::new());
        for (j, (h, pole)) in places.iter().enumerate() {
            let others = places.iter().enumerate().map(|(i, (other, _))| (other, usize::from(i != j)));
            let tame = product(ring, &product_of_powers(ring, others), &derivative(ring, h));
            add_multiple(ring, &mut wild, &ring.base().integer(-(*pole as i64)), &product(ring, &tame, numerator));
            logarithmic.push(product(ring, &tame, &poles));
        }
        Connection { denominator: product(ring, &radical, &poles), wild, logarithmic }
    }

    /// Σ γ C h′/h.
    pub fn tame(&self, ring: &R, exponents: &[Scalar<R>]) -> Lifted<R> {
        let mut sum = vec![ring.zero(); self.denominator.len() - 1];
        exponents.iter().zip(&self.logarithmic).for_each(|(gamma, part)| add_multiple(ring, &mut sum, gamma, part));
        sum
    }

    /// Shows the first coefficients of (exp(ϖ f − ϖ f(0)) Π h^γ)^sign in turn, each with all its coordinates. No h is x.
    ///
    /// They solve n y_n = Σ_(j ≥ 1) (W_(j−1) − (n − j) C_j) y_(n−j). A rounding error changes y by y times an integral, so
    /// the divisions lose ⌊log_p count⌋ digits, once.
    pub fn expand(
        &self,
        local: &Ramified<R>,
        (exponents, sign): (&[Scalar<R>], i64),
        count: usize,
        meter: Meter,
        mut visit: impl FnMut(usize, &[R::Element]),
    ) -> Result<()> {
        let (ring, base, last) = (local.ring, local.ring.base(), local.degree - 1);
        let signed = |f: &[R::Element]| Vec::from_iter(f.iter().map(|c| ring.scale(c, &base.integer(sign))));
        let (mut tame, wild) = (signed(&self.tame(ring, exponents)), signed(&self.wild));
        add_multiple(ring, &mut tame, &base.one(), &derivative(ring, &self.denominator));
        // π times the last coordinate comes round to the first.
        let carried = Vec::from_iter(wild.iter().map(|c| ring.scale(c, &local.root)));

        // y_(n−1), y_(n−2), …, as far back as the recurrence looks.
        let mut earlier = VecDeque::from(vec![vec![ring.zero(); local.degree]; tame.len().max(wild.len()).max(1)]);
        let mut next = earlier[0].clone();
        earlier[0][0] = ring.one();
        visit(0, &earlier[0]);
        for first in (1..count).step_by(BATCH) {
            let indices = first..count.min(first + BATCH);
            let parts = Vec::from_iter(indices.clone().map(|n| padic::split_integer(n as i64, ring.prime())));
            let inverses = inverses(base, &Vec::from_iter(parts.iter().map(|&(_, unit)| base.integer(unit))));
            for ((n, &(valuation, _)), inverse) in indices.zip(&parts).zip(&inverses) {
                tame.iter_mut().zip(&self.denominator[1..]).for_each(|(x, c)| *x = ring.sub(x, c));
                for (k, coordinate) in next.iter_mut().enumerate() {
                    let (shifted, below) = if k == 0 { (&carried, last) } else { (&wild, k - 1) };
                    let mut sum = R::Sum::default();
                    tame.iter().zip(&earlier).for_each(|(c, y)| ring.add_product(&mut sum, c, &y[k]));
                    shifted.iter().zip(&earlier).for_each(|(c, y)| ring.add_product(&mut sum, c, &y[below]));
                    *coordinate = ring.scale(&ring.settle(sum), inverse);
                    if valuation > 0 {
                        let fault = || Error::SelfCheck("the series of a connection is not integral".into());
                        *coordinate = ring.divide_by_prime_power(coordinate, valuation as u64).ok_or_else(fault)?;
                    }
                }
                visit(n, &next);
                earlier.rotate_right(1);
                std::mem::swap(&mut earlier[0], &mut next);
            }
            meter.advance(parts.len() as f64 / count as f64)?;
        }
        Ok(())
    }

    /// The same coefficients as a list.
    pub fn series(
        &self,
        local: &Ramified<R>,
        power: (&[Scalar<R>], i64),
        count: usize,
        meter: Meter,
    ) -> Result<Vec<InPi<R>>> {
        let mut series = Vec::with_capacity(count);
        self.expand(local, power, count, meter, |_, c| series.push(local.add(&c.to_vec(), &local.zero())))?;
        Ok(series)
    }
}
