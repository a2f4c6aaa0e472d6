//! Polynomials and power series over Z_q/p^N, as ascending coefficients.

use crate::{Arithmetic, Ring, Scalar, Scalars};

/// Without trailing zeros.
pub fn trimmed<A: Arithmetic>(ring: &A, mut f: Vec<A::Element>) -> Vec<A::Element> {
    while f.pop_if(|c| ring.is_zero(c)).is_some() {}
    f
}

/// f(x).
pub fn evaluate<A: Arithmetic>(ring: &A, f: &[A::Element], x: &A::Element) -> A::Element {
    f.iter().rev().fold(ring.zero(), |value, c| ring.add(&ring.mul(&value, x), c))
}

/// f′.
pub fn derivative<R: Ring>(ring: &R, f: &[R::Element]) -> Vec<R::Element> {
    f.iter().zip(0..).skip(1).map(|(c, k)| ring.scale(c, &ring.base().word(k))).collect()
}

/// The first `length` coefficients of f(t + c), by Horner's rule.
pub fn translated<A: Arithmetic>(ring: &A, f: &[A::Element], c: &A::Element, length: usize) -> Vec<A::Element> {
    let mut f = f.to_vec();
    for k in 0..length.min(f.len()) {
        for i in (k + 1..f.len()).rev() {
            f[i - 1] = ring.add(&f[i - 1], &ring.mul(&f[i], c));
        }
    }
    f.resize(length, ring.zero());
    f
}

/// f(g). Neighbouring parts of f are joined by g, then by g², g⁴, ….
pub fn composed<R: Ring>(ring: &R, f: &[R::Element], g: &[R::Element]) -> Vec<R::Element> {
    let (mut parts, mut power) = (Vec::from_iter(f.iter().map(|c| vec![c.clone()])), g.to_vec());
    while parts.len() > 1 {
        let join = |pair: &[Vec<R::Element>]| {
            let Some(high) = pair.get(1) else { return pair[0].clone() };
            let mut sum = ring.convolve(high, &power);
            sum.iter_mut().zip(&pair[0]).for_each(|(x, y)| *x = ring.add(x, y));
            sum
        };
        parts = parts.chunks(2).map(join).collect();
        if parts.len() > 1 {
            power = ring.convolve(&power, &power);
        }
    }
    parts.pop().unwrap_or_default()
}

/// f^k.
pub fn power<R: Ring>(ring: &R, f: &[R::Element], k: usize) -> Vec<R::Element> {
    (0..usize::BITS - k.leading_zeros()).rev().fold(vec![ring.one()], |power, bit| {
        let square = ring.convolve(&power, &power);
        if k >> bit & 1 == 1 { ring.convolve(&square, f) } else { square }
    })
}

/// The first `length` coefficients of f g.
pub fn product<R: Ring>(ring: &R, f: &[R::Element], g: &[R::Element], length: usize) -> Vec<R::Element> {
    let [f, g] = [f, g].map(|factor| &factor[..factor.len().min(length)]);
    let mut product = if f.is_empty() || g.is_empty() { Vec::new() } else { ring.convolve(f, g) };
    product.resize(length, ring.zero());
    product
}

/// The first `length` coefficients of f/g, if g(0) is a unit.
pub fn quotient<R: Ring>(ring: &R, f: &[R::Element], g: &[R::Element], length: usize) -> Option<Vec<R::Element>> {
    let (reciprocal, zero) = (ring.inverse(g.first()?)?, ring.zero());
    let mut quotient = Vec::with_capacity(length);
    for k in 0..length {
        let earlier = ring.dot(g[1..].iter().zip(quotient.iter().rev()));
        quotient.push(ring.mul(&ring.sub(f.get(k).unwrap_or(&zero), &earlier), &reciprocal));
    }
    Some(quotient)
}

/// The root of f that reduces to a simple root of f modulo p, by Newton's iteration.
pub fn simple_root<R: Ring>(ring: &R, f: &[R::Element], start: R::Element) -> Option<R::Element> {
    let slope = derivative(ring, f);
    (0..=crate::ring::doublings(ring.digits())).try_fold(start, |x, _| {
        Some(ring.sub(&x, &ring.mul(&evaluate(ring, f, &x), &ring.inverse(&evaluate(ring, &slope, &x))?)))
    })
}

/// For n = 1, …, `count`: the exponent of p in n, and the inverse of what is left of n.
pub fn reciprocals<R: Ring>(ring: &R, count: usize) -> Vec<(u64, Scalar<R>)> {
    let base = ring.base();
    let split = |n: usize| {
        let (valuation, unit) = crate::split_integer(n as i64, ring.prime());
        (valuation as u64, base.integer(unit))
    };
    // One inversion serves all: each entry first holds the product of the units before it.
    let mut product = base.one();
    let mut all = Vec::from_iter((1..=count).map(|n| {
        let ((valuation, unit), before) = (split(n), product.clone());
        product = base.mul(&product, &unit);
        (valuation, before)
    }));
    let mut inverse = base.inverse(&product).expect("it is a product of units");
    for (n, (_, entry)) in all.iter_mut().enumerate().rev() {
        *entry = base.mul(entry, &inverse);
        inverse = base.mul(&inverse, &split(n + 1).1);
    }
    all
}
