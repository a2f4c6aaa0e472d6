//! Arithmetic in Z[T]. Inputs may end in zeros; results do not.

use flint_safe::IntegerPolynomial;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// f · g.
pub fn product(f: &[BigInt], g: &[BigInt]) -> Vec<BigInt> {
    /// A factor this short leaves a fast product nothing to gain, and FLINT's pool of large integers stays unmade.
    const SHORT: usize = 8;
    let (f, g) = (trimmed(f), trimmed(g));
    match f.len().min(g.len()) {
        0 => Vec::new(),
        1..=SHORT => {
            let indices = |k: usize| k.saturating_sub(g.len() - 1)..f.len().min(k + 1);
            (0..f.len() + g.len() - 1).map(|k| indices(k).map(|i| &f[i] * &g[k - i]).sum()).collect()
        }
        _ => IntegerPolynomial::new(f).mul(&IntegerPolynomial::new(g)).coefficients(),
    }
}

/// f^exponent.
pub fn power(f: &[BigInt], exponent: usize) -> Vec<BigInt> {
    if exponent == 0 {
        return vec![BigInt::one()];
    }
    let half = power(f, exponent / 2);
    let square = product(&half, &half);
    if exponent.is_multiple_of(2) { square } else { product(&square, f) }
}

/// f/g, if g is not 0 and divides f in Z\[T\].
pub fn divide(f: &[BigInt], g: &[BigInt]) -> Option<Vec<BigInt>> {
    Some(IntegerPolynomial::new(f).div_exact(&IntegerPolynomial::new(g))?.coefficients())
}

/// The greatest common divisor, with its lowest term positive.
pub fn gcd(f: &[BigInt], g: &[BigInt]) -> Vec<BigInt> {
    normalized(&IntegerPolynomial::new(f).gcd(&IntegerPolynomial::new(g)))
}

/// The irreducible factors of positive degree with their multiplicities, by degree and then by coefficients. Each has
/// its lowest term positive, so for constant term 1 their product is f.
pub fn factor(f: &[BigInt]) -> Vec<(Vec<BigInt>, usize)> {
    let factors = IntegerPolynomial::new(f).irreducible_factors();
    let mut factors: Vec<_> = factors.iter().map(|(g, multiplicity)| (normalized(g), *multiplicity)).collect();
    factors.sort_by_cached_key(|(g, _)| (g.len(), g.clone()));
    factors
}

/// f(cT), which multiplies the inverse roots by c.
pub fn scale(f: &[BigInt], c: &BigInt) -> Vec<BigInt> {
    let mut scaled: Vec<_> = f.iter().zip(powers(c)).map(|(a, power)| a * power).collect();
    scaled.truncate(trimmed(&scaled).len());
    scaled
}

/// f(T^k).
pub fn inflate(f: &[BigInt], k: usize) -> Vec<BigInt> {
    let f = trimmed(f);
    let mut inflated = vec![BigInt::zero(); f.len().saturating_sub(1).saturating_mul(k).saturating_add(1)];
    for (i, a) in f.iter().enumerate() {
        inflated[i * k] += a;
    }
    inflated.truncate(trimmed(&inflated).len());
    inflated
}

/// The polynomial whose roots are the squares of those of f: f(T) f(-T), read in T².
pub(crate) fn graeffe(f: &[BigInt]) -> Vec<BigInt> {
    product(f, &scale(f, &(-1).into())).into_iter().step_by(2).collect()
}

/// 1, c, c², …
pub(crate) fn powers(c: &BigInt) -> impl Iterator<Item = BigInt> {
    std::iter::successors(Some(BigInt::one()), move |power| Some(power * c))
}

pub(crate) fn trimmed(f: &[BigInt]) -> &[BigInt] {
    &f[..f.iter().rposition(|a| !a.is_zero()).map_or(0, |last| last + 1)]
}

/// ±f, with its lowest term positive.
pub(crate) fn normalized(f: &IntegerPolynomial) -> Vec<BigInt> {
    let f = f.coefficients();
    if f.iter().find(|a| !a.is_zero()).is_some_and(Signed::is_negative) {
        f.into_iter().map(|a| -a).collect()
    } else {
        f
    }
}
