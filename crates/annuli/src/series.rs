//! Laurent polynomials over Z_q/p^N. A function on an annulus has finitely many negative powers of t modulo p^N.

use std::ops::Range;

use padic::polynomials::{power, trimmed};
use padic::{Arithmetic, Ring, Scalar, Scalars, split_integer};

/// Past every exponent. A product that ends here is whole.
pub const WHOLE: i64 = i64::MAX / 4;

#[derive(Clone, Debug)]
pub struct Series<E> {
    /// The least exponent, which for 0 is [`WHOLE`].
    pub low: i64,
    pub terms: Vec<E>,
}

impl<E: Clone> Series<E> {
    pub const ZERO: Self = Self { low: WHOLE, terms: Vec::new() };

    pub fn new<R: Ring<Element = E>>(ring: &R, low: i64, mut terms: Vec<E>) -> Self {
        let Some(zeros) = terms.iter().position(|c| !ring.is_zero(c)) else { return Self::ZERO };
        terms.drain(..zeros);
        Self { low: low + zeros as i64, terms: trimmed(ring, terms) }
    }

    pub fn constant<R: Ring<Element = E>>(ring: &R, c: E) -> Self {
        Self::new(ring, 0, vec![c])
    }

    /// One past the greatest exponent.
    pub fn end(&self) -> i64 {
        self.low + self.terms.len() as i64
    }

    pub fn iter(&self) -> impl Iterator<Item = (i64, &E)> {
        (self.low..).zip(&self.terms)
    }

    pub fn get(&self, exponent: i64) -> Option<&E> {
        self.terms.get(usize::try_from(exponent - self.low).ok()?)
    }

    /// The series with a new coefficient for each exponent and old coefficient.
    pub fn map<R: Ring>(&self, ring: &R, image: impl Fn(i64, &E) -> R::Element) -> Series<R::Element> {
        Series::new(ring, self.low, self.iter().map(|(n, c)| image(n, c)).collect())
    }

    /// The terms with these exponents.
    pub fn within<R: Ring<Element = E>>(&self, ring: &R, exponents: Range<i64>) -> Self {
        let place = |n: i64| (n - self.low).clamp(0, self.terms.len() as i64) as usize;
        let (first, end) = (place(exponents.start), place(exponents.end));
        Self::new(ring, self.low + first as i64, self.terms[first..end.max(first)].to_vec())
    }

    /// The product with t^k.
    pub fn shifted(self, k: i64) -> Self {
        if self.terms.is_empty() { self } else { Self { low: self.low + k, ..self } }
    }

    pub fn scaled<R: Ring<Element = E>>(&self, ring: &R, factor: &Scalar<R>) -> Self {
        self.map(ring, |_, c| ring.scale(c, factor))
    }

    pub fn plus<R: Ring<Element = E>>(self, ring: &R, other: &Self) -> Self {
        self.combined(ring, other, R::add)
    }

    pub fn minus<R: Ring<Element = E>>(self, ring: &R, other: &Self) -> Self {
        self.combined(ring, other, R::sub)
    }

    fn combined<R: Ring<Element = E>>(mut self, ring: &R, other: &Self, operation: fn(&R, &E, &E) -> E) -> Self {
        if other.terms.is_empty() {
            return self;
        }
        if other.low < self.low && !self.terms.is_empty() {
            self.terms.splice(..0, vec![ring.zero(); (self.low - other.low) as usize]);
        }
        let low = self.low.min(other.low);
        self.terms.resize(self.terms.len().max((other.end() - low) as usize), ring.zero());
        let places = self.terms[(other.low - low) as usize..].iter_mut();
        places.zip(&other.terms).for_each(|(x, y)| *x = operation(ring, x, y));
        Self::new(ring, low, self.terms)
    }

    /// The terms of the product with exponents below `end`.
    pub fn times<R: Ring<Element = E>>(&self, ring: &R, other: &Self, end: i64) -> Self {
        let low = self.low + other.low;
        let length = usize::try_from(end - low).unwrap_or(0);
        let [x, y] = [self, other].map(|factor| &factor.terms[..factor.terms.len().min(length)]);
        if x.is_empty() || y.is_empty() {
            return Self::ZERO;
        }
        let mut terms = ring.convolve(x, y);
        terms.truncate(length);
        terms.shrink_to_fit();
        Self::new(ring, low, terms)
    }

    /// A whole power of a series that is not 0.
    pub fn power<R: Ring<Element = E>>(&self, ring: &R, k: usize) -> Self {
        Self::new(ring, self.low * k as i64, power(ring, &self.terms, k))
    }

    /// The coefficient of t^n in the product.
    pub fn coefficient_with<R: Ring<Element = E>>(&self, ring: &R, other: &Self, n: i64) -> E {
        let (first, end) = (self.low.max(n + 1 - other.end()), self.end().min(n + 1 - other.low));
        if first >= end {
            return ring.zero();
        }
        let own = &self.terms[(first - self.low) as usize..(end - self.low) as usize];
        ring.dot(own.iter().zip(other.terms[..=(n - first - other.low) as usize].iter().rev()))
    }

    /// f(t^k).
    pub fn inflated<R: Ring<Element = E>>(&self, ring: &R, k: usize) -> Self {
        let spread = self.terms.iter().flat_map(|c| std::iter::once(c.clone()).chain(vec![ring.zero(); k - 1]));
        Self::new(ring, self.low.saturating_mul(k as i64), spread.collect())
    }

    pub fn derivative<R: Ring<Element = E>>(&self, ring: &R) -> Self {
        self.map(ring, |n, c| ring.scale(c, &ring.base().integer(n))).shifted(-1)
    }

    /// The order modulo p.
    pub fn order<R: Ring<Element = E>>(&self, ring: &R) -> Option<i64> {
        self.iter().find(|(_, c)| ring.is_unit(c)).map(|(n, _)| n)
    }

    /// The least ρ ≥ 1 for which it is a power series in t and p/t^ρ. Modulo p it has no pole.
    pub fn rate<R: Ring<Element = E>>(&self, ring: &R) -> i64 {
        let polar = self.iter().take_while(|(n, _)| *n < 0).filter(|(_, c)| !ring.is_zero(c));
        polar.map(|(n, c)| n.unsigned_abs().div_ceil(ring.valuation(c)) as i64).max().unwrap_or(1)
    }
}

/// p^scale times a primitive of each f dt, without the logarithm. No exponent has a higher power of p than that.
pub fn primitives<R: Ring>(ring: &R, forms: &[Series<R::Element>], scale: u64) -> Vec<Series<R::Element>> {
    let longest = forms.iter().flat_map(Series::iter).map(|(n, _)| (n + 1).unsigned_abs()).max().unwrap_or(0);
    let (base, powers) = (ring.base(), ring.base().powers(&ring.base().word(ring.prime()), scale as usize + 1));
    let reciprocals = padic::polynomials::reciprocals(ring, longest as usize).into_iter();
    let factors = Vec::from_iter(reciprocals.map(|(lost, unit)| base.mul(&unit, &powers[(scale - lost) as usize])));
    let term = |n: i64, c: &R::Element| match n + 1 {
        0 => ring.zero(),
        n @ 1.. => ring.scale(c, &factors[n as usize - 1]),
        n => ring.neg(&ring.scale(c, &factors[-n as usize - 1])),
    };
    forms.iter().map(|f| f.map(ring, term).shifted(1)).collect()
}

/// p^k/k! for k = 0, 1, …, with an odd p.
pub fn divided_powers<R: Ring>(ring: &R) -> impl Iterator<Item = Scalar<R>> {
    let base = ring.base();
    (0..).scan((0, base.one()), move |(valuation, unit), k| {
        if k > 0 {
            let (lost, rest) = split_integer(k, ring.prime());
            *valuation += 1 - lost;
            *unit = base.mul(unit, &base.inverse(&base.integer(rest)).expect("it is prime to p"));
        }
        Some(base.mul(unit, &ring.prime_power(*valuation as u64)))
    })
}
