//! Z_q/p^N as polynomials over Z/p^N, modulo the lift of the field's modulus.

use super::{Arithmetic, Ring, Scalars};
use crate::Field;

/// From this length on FLINT multiplies two elements faster than the schoolbook does
/// (`cargo bench --bench kernels -- extension`).
const FLINT_LENGTH: usize = 96;

/// An element is its list of coordinates with no trailing zeros, so a scalar costs little.
#[derive(Clone)]
pub struct Extension<S: Scalars> {
    base: S,
    field: Field,
    degree: usize,
    /// The terms c t^i of t^degree.
    overflow: Vec<(usize, S::Element)>,
}

impl<S: Scalars> Extension<S> {
    pub fn new(base: S, field: &Field) -> Self {
        let degree = field.degree();
        let terms = field.modulus()[..degree].iter().enumerate().filter(|&(_, &c)| c != 0);
        let overflow = terms.map(|(i, &c)| (i, base.neg(&base.word(c)))).collect();
        Self { base, field: field.clone(), degree, overflow }
    }

    fn trim(&self, mut x: Vec<S::Element>) -> Vec<S::Element> {
        while x.last().is_some_and(|c| self.base.is_zero(c)) {
            x.pop();
        }
        x
    }

    fn combine(
        &self,
        x: &[S::Element],
        y: &[S::Element],
        operation: impl Fn(&S::Element, &S::Element) -> S::Element,
    ) -> Vec<S::Element> {
        let zero = self.base.zero();
        let coordinate = |i| operation(x.get(i).unwrap_or(&zero), y.get(i).unwrap_or(&zero));
        self.trim((0..x.len().max(y.len())).map(coordinate).collect())
    }

    /// Adds c x to a sum, for any polynomial x.
    #[inline]
    fn add_multiple(&self, sum: &mut Vec<S::Sum>, x: &[S::Element], c: &S::Element) {
        grow(sum, x.len());
        for (sum, x) in sum.iter_mut().zip(x) {
            self.base.add_product(sum, x, c);
        }
    }
}

fn grow<T: Clone + Default>(sum: &mut Vec<T>, length: usize) {
    if sum.len() < length {
        sum.resize(length, T::default());
    }
}

impl<S: Scalars> Arithmetic for Extension<S> {
    type Element = Vec<S::Element>;
    type Sum = Vec<S::Sum>;

    fn zero(&self) -> Self::Element {
        Vec::new()
    }

    fn one(&self) -> Self::Element {
        vec![self.base.one()]
    }

    fn is_zero(&self, x: &Self::Element) -> bool {
        x.is_empty()
    }

    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.combine(x, y, |x, y| self.base.add(x, y))
    }

    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.combine(x, y, |x, y| self.base.sub(x, y))
    }

    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element {
        self.dot([(x, y)])
    }

    fn add_product(&self, sum: &mut Self::Sum, x: &Self::Element, y: &Self::Element) {
        let (short, long) = if x.len() <= y.len() { (x, y) } else { (y, x) };
        match short.len() {
            0 => {}
            1 => self.add_multiple(sum, long, &short[0]),
            FLINT_LENGTH.. => self.add_multiple(sum, &self.base.mul_polynomials(x, y), &self.base.one()),
            _ => {
                let length = x.len() + y.len() - 1;
                grow(sum, length);
                for (k, slot) in sum[..length].iter_mut().enumerate() {
                    let (first, last) = ((k + 1).saturating_sub(y.len()), k.min(x.len() - 1));
                    let mut total = std::mem::take(slot);
                    for (x, y) in x[first..=last].iter().zip(y[k - last..=k - first].iter().rev()) {
                        self.base.add_product(&mut total, x, y);
                    }
                    *slot = total;
                }
            }
        }
    }

    fn settle(&self, mut sum: Self::Sum) -> Self::Element {
        while let Some(top) = (sum.len() > self.degree).then(|| sum.pop()).flatten() {
            let (top, shift) = (self.base.settle(top), sum.len() - self.degree);
            for (i, c) in &self.overflow {
                self.base.add_product(&mut sum[shift + i], &top, c);
            }
        }
        // Draining, unlike collecting in place, does not keep the sum's larger allocation.
        let mut x = Vec::with_capacity(sum.len());
        x.extend(sum.drain(..).map(|c| self.base.settle(c)));
        self.trim(x)
    }
}

impl<S: Scalars> Ring for Extension<S> {
    type Base = S;

    fn base(&self) -> &S {
        &self.base
    }

    fn field(&self) -> &Field {
        &self.field
    }

    fn coordinates<'a>(&self, x: &'a Self::Element) -> &'a [S::Element] {
        x
    }

    fn element(&self, coordinates: impl IntoIterator<Item = S::Element>) -> Self::Element {
        self.trim(coordinates.into_iter().collect())
    }

    fn scale(&self, x: &Self::Element, c: &S::Element) -> Self::Element {
        self.element(x.iter().map(|x| self.base.mul(x, c)))
    }

    fn add_scaled(&self, sum: &mut Self::Sum, x: &Self::Element, c: &S::Element) {
        self.add_multiple(sum, x, c);
    }

    /// Kronecker's substitution, with slots just wide enough for a product of two coefficients.
    fn convolve(&self, x: &[Self::Element], y: &[Self::Element]) -> Vec<Self::Element> {
        let longest = |x: &[Self::Element]| x.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let slot = longest(x) + longest(y) - 1;
        let pack = |x: &[Self::Element]| {
            let mut packed = vec![self.base.zero(); x.len() * slot];
            packed.chunks_mut(slot).zip(x).for_each(|(slot, x)| slot[..x.len()].clone_from_slice(x));
            packed
        };
        let unpack = |coordinates: &[S::Element]| {
            let mut sum = Vec::new();
            self.add_multiple(&mut sum, coordinates, &self.base.one());
            self.settle(sum)
        };
        let product = self.base.mul_polynomials(&pack(x), &pack(y));
        product.chunks(slot).take((x.len() + y.len()).saturating_sub(1)).map(unpack).collect()
    }
}
