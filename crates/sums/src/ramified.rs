//! The ring Z_q\[π\]/p^N, which holds the p-th roots of unity.

use num_bigint::BigInt;
use padic::{Arithmetic, Automorphism, Ring, Scalar, Scalars};

use crate::splitting::Splitting;

/// From so many nonzero coordinates in both factors on, a product is left to FLINT.
const LONG: usize = 32;

/// The coordinates of an element in 1, π, …, π^(p−2), with no trailing zeros.
pub type Lanes<R> = Vec<<R as Arithmetic>::Element>;

/// The same, each by its integer coordinates in Z_q.
pub type Integers = Vec<Vec<BigInt>>;

/// Polynomials in π over Z_q/p^N, modulo π^(p−1) + p y.
#[derive(Clone)]
pub struct Ramified<'a, R: Ring> {
    pub ring: &'a R,
    /// p − 1.
    pub degree: usize,
    /// π^(p−1).
    pub root: Scalar<R>,
    /// p/π^(p−1).
    quotient: Scalar<R>,
}

impl<'a, R: Ring> Ramified<'a, R> {
    pub fn new(ring: &'a R, splitting: &Splitting) -> Self {
        let base = ring.base();
        let unit = base.neg(&base.big_integer(&splitting.unit));
        let quotient = base.inverse(&unit).expect("y is a unit");
        Self { ring, degree: ring.prime() as usize - 1, root: base.mul(&unit, &base.word(ring.prime())), quotient }
    }

    fn trim(&self, mut x: Lanes<R>) -> Lanes<R> {
        while x.pop_if(|c| self.ring.is_zero(c)).is_some() {}
        x
    }

    /// Adds c π^shift x to a sum.
    pub fn add_multiple(&self, sum: &mut Vec<R::Sum>, x: &[R::Element], c: &R::Element, shift: usize) {
        if x.is_empty() || self.ring.is_zero(c) {
            return;
        }
        if sum.len() < shift + x.len() {
            sum.resize(shift + x.len(), R::Sum::default());
        }
        sum[shift..].iter_mut().zip(x).for_each(|(sum, x)| self.ring.add_product(sum, x, c));
    }

    /// c π^shift x.
    pub fn multiple(&self, x: &[R::Element], c: &R::Element, shift: usize) -> Lanes<R> {
        let mut sum = Vec::new();
        self.add_multiple(&mut sum, x, c, shift);
        self.settle(sum)
    }

    /// The exponent of π in a nonzero element.
    pub fn valuation(&self, x: &[R::Element]) -> Option<usize> {
        let nonzero = || x.iter().enumerate().filter(|(_, c)| !self.ring.is_zero(c));
        let of_lane = |(k, c)| k + self.degree * self.ring.valuation(c) as usize;
        nonzero().find(|(_, c)| self.ring.is_unit(c)).map(|(k, _)| k).or_else(|| nonzero().map(of_lane).min())
    }

    /// Some y with π^k y = x, if there is one.
    pub fn divide(&self, x: &[R::Element], k: usize) -> Option<Lanes<R>> {
        let mut y = vec![self.ring.zero(); if k == 0 { x.len() } else { self.degree }];
        for (lane, c) in x.iter().enumerate() {
            let turns = k.saturating_sub(lane).div_ceil(self.degree);
            let scale = self.ring.base().pow(&self.quotient, &turns.into());
            y[lane + turns * self.degree - k] =
                self.ring.scale(&self.ring.divide_by_prime_power(c, turns as u64)?, &scale);
        }
        Some(self.trim(y))
    }

    /// 1/x for a unit x, by Newton's iteration.
    pub fn inverse(&self, x: &Lanes<R>) -> Option<Lanes<R>> {
        let mut y = vec![self.ring.inverse(x.first()?)?];
        loop {
            let error = self.sub(&self.one(), &self.mul(x, &y));
            if error.is_empty() {
                return Some(y);
            }
            y = self.add(&y, &self.mul(&y, &error));
        }
    }

    /// The image under a power of σ, which fixes π.
    pub fn apply(&self, sigma: &Automorphism<R>, x: &[R::Element]) -> Lanes<R> {
        x.iter().map(|c| sigma.apply(self.ring, c)).collect()
    }

    pub fn of_integers(&self, x: &[Vec<BigInt>]) -> Lanes<R> {
        self.trim(x.iter().map(|c| self.ring.of_integers(c)).collect())
    }

    pub fn to_integers(&self, x: &[R::Element]) -> Integers {
        x.iter().map(|c| self.ring.to_integers(c)).collect()
    }

    fn combine(
        &self,
        x: &[R::Element],
        y: &[R::Element],
        operation: fn(&R, &R::Element, &R::Element) -> R::Element,
    ) -> Lanes<R> {
        let zero = self.ring.zero();
        let lane = |k| operation(self.ring, x.get(k).unwrap_or(&zero), y.get(k).unwrap_or(&zero));
        self.trim((0..x.len().max(y.len())).map(lane).collect())
    }
}

impl<R: Ring> Arithmetic for Ramified<'_, R> {
    type Element = Lanes<R>;
    /// A polynomial in π of any degree.
    type Sum = Vec<R::Sum>;

    fn zero(&self) -> Lanes<R> {
        Vec::new()
    }

    fn one(&self) -> Lanes<R> {
        vec![self.ring.one()]
    }

    fn is_zero(&self, x: &Lanes<R>) -> bool {
        x.is_empty()
    }

    fn add(&self, x: &Lanes<R>, y: &Lanes<R>) -> Lanes<R> {
        self.combine(x, y, R::add)
    }

    fn sub(&self, x: &Lanes<R>, y: &Lanes<R>) -> Lanes<R> {
        self.combine(x, y, R::sub)
    }

    fn mul(&self, x: &Lanes<R>, y: &Lanes<R>) -> Lanes<R> {
        self.dot([(x, y)])
    }

    fn add_product(&self, sum: &mut Self::Sum, x: &Lanes<R>, y: &Lanes<R>) {
        let [in_x, in_y] = [x, y].map(|x| x.iter().filter(|c| !self.ring.is_zero(c)).count());
        if in_x.min(in_y) >= LONG {
            return self.add_multiple(sum, &self.ring.convolve(x, y), &self.ring.one(), 0);
        }
        let (sparse, dense) = if in_x <= in_y { (x, y) } else { (y, x) };
        sparse.iter().enumerate().for_each(|(shift, c)| self.add_multiple(sum, dense, c, shift));
    }

    fn settle(&self, mut sum: Self::Sum) -> Lanes<R> {
        while let Some(top) = (sum.len() > self.degree).then(|| sum.pop()).flatten() {
            let lane = sum.len() - self.degree;
            self.ring.add_scaled(&mut sum[lane], &self.ring.settle(top), &self.root);
        }
        let mut x = Vec::with_capacity(sum.len());
        x.extend(sum.drain(..).map(|c| self.ring.settle(c)));
        self.trim(x)
    }
}
