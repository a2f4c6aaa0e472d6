//! How the digits of Frobenius matrices become digits of a characteristic polynomial.
//!
//! Let a matrix have elementary divisors p^(s_1), p^(s_2), …, ascending, and H(k) = s_1 + ⋯ + s_k. Its k × k minors
//! are divisible by p^H(k), and an error of p^N in the entries changes them by p^(N + H(k−1)). Valuations of minors
//! add up in a product of matrices, and coefficient k of det(1 − T M) is a sum of such minors.

/// How well a matrix is known: a column that is divisible by p^s is known modulo p^min(absolute, s + relative),
/// once the matrix is multiplied by some 1 + O(p^relative). That mixes the columns, but keeps the bounds on the minors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precision {
    /// The digits of every entry.
    pub absolute: u64,
    /// The digits beyond the valuation of its column.
    pub relative: u64,
}

/// More digits than any computation has.
pub const EXACT: u64 = 1 << 48;

impl Precision {
    pub(crate) fn join(self, other: Self) -> Self {
        Self { absolute: self.absolute.max(other.absolute), relative: self.relative.max(other.relative) }
    }

    pub(crate) fn deeper(self, digits: u64) -> Self {
        Self { absolute: self.absolute + digits, relative: self.relative + digits }
    }

    /// The digits of a column of the given slope.
    pub fn of_column(self, slope: u64) -> u64 {
        self.absolute.min(slope + self.relative)
    }
}

/// For each coefficient of a polynomial, powers of p that divide it and its error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The valuation of each coefficient is at least this.
    pub size: Vec<u64>,
    /// The valuation of each error is at least this.
    pub error: Vec<u64>,
}

impl Bounds {
    /// For the minors of p^shift times a matrix with the given ascending slopes.
    pub fn of_matrix(slopes: impl IntoIterator<Item = u64>, shift: u64, precision: Precision) -> Self {
        let mut bounds = Self::one();
        for slope in slopes.into_iter().map(|slope| slope.min(precision.absolute)) {
            let before = bounds.size[bounds.size.len() - 1] + shift;
            bounds.size.push(before + slope);
            bounds.error.push(before + precision.of_column(slope));
        }
        bounds
    }

    /// For the constant 1.
    pub fn one() -> Self {
        Self { size: vec![0], error: vec![EXACT] }
    }

    /// For the product of two matrices.
    pub fn compose(self, other: Self) -> Self {
        let pairs = || self.size.iter().zip(&self.error).zip(other.size.iter().zip(&other.error));
        Self {
            size: pairs().map(|((s, _), (t, _))| s + t).collect(),
            error: pairs().map(|((s, e), (t, f))| (e + t).min(s + f)).collect(),
        }
    }

    /// For a product of `count` conjugates of a matrix.
    pub fn iterate(self, count: u64) -> Self {
        Self {
            error: self.size.iter().zip(&self.error).map(|(size, error)| error + (count - 1) * size).collect(),
            size: self.size.iter().map(|size| count * size).collect(),
        }
    }

    /// For the product of two polynomials.
    pub fn multiply(self, other: &Self) -> Self {
        let length = self.size.len() + other.size.len() - 1;
        let mut product = Self { size: vec![EXACT; length], error: vec![EXACT; length] };
        for (i, (s, e)) in self.size.iter().zip(&self.error).enumerate() {
            for (j, (t, f)) in other.size.iter().zip(&other.error).enumerate() {
                product.size[i + j] = product.size[i + j].min(s + t);
                product.error[i + j] = product.error[i + j].min(e + t).min(s + f);
            }
        }
        product
    }
}

/// The least n ≥ 1 with a property that holds from some point on.
pub fn least(holds: impl Fn(u64) -> bool) -> u64 {
    let mut high = (0..48).map(|bit| 1 << bit).find(|&n| holds(n)).unwrap_or(EXACT);
    let mut low = high / 2;
    while low + 1 < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}
