//! Products M(0) M(1) ⋯ M(L − 1) of polynomial matrices in about √L operations.
//!
//! The method is that of Bostan, Gaudry and Schost, *Linear recurrences with polynomial coefficients and
//! application to integer factorization and Cartier–Manin operator* (2007). Let B_d(j) be the product of the
//! d steps from jd on. It is a polynomial in j, so a few of its values give all others, and
//! B_2d(j) = B_d(2j) B_d(2j + 1). Only integers below p are inverted, so no digit is lost.

use crate::{Ring, Scalar, Scalars};

/// A monoid of tuples of ring elements, such as matrices of one shape, and a polynomial sequence in it.
pub trait Recurrence<R: Ring> {
    /// The length of a tuple.
    fn width(&self) -> usize;
    /// A bound on the degree in k of the product of `steps` steps from k on.
    fn degree(&self, steps: u64) -> u64;
    /// Writes step k.
    fn step(&self, ring: &R, k: u64, step: &mut [R::Element]);
    /// Writes the product of `first` and then `second`.
    fn compose(&self, ring: &R, first: &[R::Element], second: &[R::Element], product: &mut [R::Element]);
}

/// Blocks start at a length whose degree is at least this, below which extrapolating a value costs more
/// than taking its steps (`cargo bench --bench kernels -- giant`).
const LEAST_DEGREE: u64 = 24;

/// The product of the steps 0 to `length` − 1, for `length` ≥ 1.
pub fn product<R: Ring>(ring: &R, recurrence: &impl Recurrence<R>, length: u64) -> Vec<R::Element> {
    let width = recurrence.width();
    let mut total = vec![ring.zero(); width];
    let (mut scratch, mut step) = (total.clone(), total.clone());
    let mut take_steps = |total: &mut Vec<R::Element>, steps: std::ops::Range<u64>| {
        for k in steps {
            recurrence.step(ring, k, &mut step);
            recurrence.compose(ring, total, &step, &mut scratch);
            std::mem::swap(total, &mut scratch);
        }
    };
    let Some((mut size, doublings)) = schedule(|steps| recurrence.degree(steps), length, ring.prime()) else {
        recurrence.step(ring, 0, &mut total);
        take_steps(&mut total, 1..length);
        return total;
    };

    let mut blocks = Vec::new();
    for j in 0..=recurrence.degree(size) {
        recurrence.step(ring, j * size, &mut total);
        take_steps(&mut total, j * size + 1..(j + 1) * size);
        blocks.extend_from_slice(&total);
    }
    let last = size << doublings;
    let wanted = (length / last) as usize;
    let shifts = Extrapolation::new(ring.base(), wanted.max(2 * recurrence.degree(last) as usize + 2));
    while size < last {
        size *= 2;
        let count = recurrence.degree(size) as usize + 1;
        shifts.extend(ring, &mut blocks, width, 2 * count);
        let mut doubled = vec![ring.zero(); count * width];
        for (pair, product) in blocks.chunks_exact(2 * width).zip(doubled.chunks_exact_mut(width)) {
            recurrence.compose(ring, &pair[..width], &pair[width..], product);
        }
        blocks = doubled;
    }
    shifts.extend(ring, &mut blocks, width, wanted);

    total.clone_from_slice(&blocks[..width]);
    let mut next = total.clone();
    for block in blocks.chunks_exact(width).take(wanted).skip(1) {
        recurrence.compose(ring, &total, block, &mut next);
        std::mem::swap(&mut total, &mut next);
    }
    take_steps(&mut total, wanted as u64 * size..length);
    total
}

/// The first length of a block and how often it doubles, or `None` if plain steps are better.
/// The last extrapolation gives about three new values for each known one, as every doubling does.
pub fn schedule(degree: impl Fn(u64) -> u64, length: u64, p: u64) -> Option<(u64, u32)> {
    let covered = |size: u64| size.saturating_mul(4 * (degree(size) + 1));
    let (mut low, mut high) = (1, length.isqrt() + 1);
    while low < high {
        let middle = low.midpoint(high);
        if covered(middle) < length { low = middle + 1 } else { high = middle }
    }
    let doublings = (0..).find(|&k| low >> k < 4 || degree(low >> (k + 1)) < LEAST_DEGREE)?;
    let size = low.div_ceil(1 << doublings);
    let last = size << doublings;
    let nodes = (length / last).max(2 * degree(last) + 2);
    (size > 2 && 2 * last * (degree(last) + 1) <= length && nodes < p).then_some((size, doublings))
}

/// Lagrange's formula on the nodes 0, 1, …, D:
/// f(x) = x!/(x − D − 1)! · Σ_i (−1)^(D−i) f(i) / (i! (D − i)!) / (x − i). The sum is a middle product.
struct Extrapolation<S: Scalars> {
    factorials: Vec<S::Element>,
    inverse_factorials: Vec<S::Element>,
    /// 1/1, 1/2, ….
    reciprocals: Vec<S::Element>,
}

impl<S: Scalars> Extrapolation<S> {
    /// For values at points below `count`, which is below p.
    fn new(base: &S, count: usize) -> Self {
        let mut factorials = vec![base.one()];
        for k in 1..count {
            factorials.push(base.mul(&factorials[k - 1], &base.word(k as u64)));
        }
        let mut inverse_factorials = vec![base.inverse(&factorials[count - 1]).expect("nodes are below p"); count];
        for k in (1..count).rev() {
            inverse_factorials[k - 1] = base.mul(&inverse_factorials[k], &base.word(k as u64));
        }
        let reciprocals = (1..count).map(|k| base.mul(&inverse_factorials[k], &factorials[k - 1])).collect();
        Self { factorials, inverse_factorials, reciprocals }
    }

    /// Extends the list of values of a tuple of polynomials, which they determine, to `count` values.
    fn extend<R: Ring<Base = S>>(&self, ring: &R, values: &mut Vec<R::Element>, width: usize, count: usize) {
        let (base, known) = (ring.base(), values.len() / width);
        if count <= known {
            return;
        }
        let before: Vec<_> = (0..known)
            .map(|i| {
                let size = base.mul(&self.inverse_factorials[i], &self.inverse_factorials[known - 1 - i]);
                if (known - i) % 2 == 0 { base.neg(&size) } else { size }
            })
            .collect();
        let after: Vec<_> =
            (known..count).map(|x| base.mul(&self.factorials[x], &self.inverse_factorials[x - known])).collect();
        values.resize(count * width, ring.zero());
        for entry in 0..width {
            let column = || values[entry..].iter().step_by(width).take(known);
            let length = column().filter(|x| !ring.is_zero(x)).map(|x| ring.coordinates(x).len()).max().unwrap_or(0);
            let sums: Vec<Vec<Scalar<R>>> = (0..length)
                .map(|c| {
                    let weigh = |(x, weight)| ring.coordinates(x).get(c).map_or(base.zero(), |x| base.mul(x, weight));
                    let weighted: Vec<_> = column().zip(&before).map(weigh).collect();
                    base.middle_product(&weighted, &self.reciprocals[..count - 1])
                })
                .collect();
            for (x, weight) in after.iter().enumerate() {
                values[(known + x) * width + entry] = ring.element(sums.iter().map(|sum| base.mul(&sum[x], weight)));
            }
        }
    }
}
