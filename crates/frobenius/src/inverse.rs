//! The inverse of C, which substitutes x^p for x: the lift of Frobenius that controlled reduction expands.

use jacobian::{Error, Monomial};
use padic::{Arithmetic, Ring, Scalars, Valued};
use polytope::Coset;
use rustc_hash::FxHashMap;

use crate::bounds::binomial_cutoff;
use crate::degree::sign;
use crate::progression::{self, Products};
use crate::{Degrees, Polynomial, Truncation};

/// How to expand p^scale C^-1 [u] for an interior monomial u.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InverseRow {
    /// The power of p in front.
    pub scale: u64,
    /// The last slope of the u′ in the series of the [p u′], and the further power of p that makes it integral.
    pub truncation: Truncation,
}

impl InverseRow {
    /// The row of a monomial of the given slope, with an error divisible by p^digits, in dimension n.
    /// `steepest` is the largest slope in the pure part of the coset.
    ///
    /// C maps a term of the tail to forms of p times smaller degree, which reduce with the loss that
    /// bounds Cartier's expansion, and p^steepest C^-1 is integral.
    pub fn new(p: u64, n: usize, degrees: Degrees, slope: usize, steepest: usize, scale: u64, digits: u64) -> Self {
        Self::with_tail(p, n, degrees, slope, scale, digits as i64 + steepest as i64 - scale as i64)
    }

    /// The row of C^-1 ([u] − ε), for some class ε that is divisible by p^digits.
    #[doc(hidden)]
    pub fn with_tail(p: u64, n: usize, degrees: Degrees, slope: usize, scale: u64, digits: i64) -> Self {
        let cutoff = binomial_cutoff(p, n, degrees, slope, digits);
        let denominator = progression::valuation(p, degrees.times(p).0, image_slope(p, degrees, cutoff));
        Self { scale, truncation: Truncation { cutoff, guard: (denominator as u64).saturating_sub(scale) } }
    }
}

/// A way to hold the series in fewer digits. The coefficient of [p u] has a denominator that grows with the slope of u,
/// and [p u] is as divisible. So each slope is held times its own denominator, and the reduction divides on its way down.
/// `docs/method.md` argues the bounds.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Denominators {
    /// For each slope, the exponent of p. It is constant up to slope n, where the reduction stops dividing.
    pub exponents: Vec<u64>,
    /// The further power of p that makes every division exact.
    pub margin: u64,
    /// The digits of the ring that the reduced series lacks, once the margin and the first exponent are divided out.
    pub guard: u64,
}

impl Denominators {
    /// For series in dimension n that end at some slope, if they save digits.
    pub fn new(p: u64, n: usize, degrees: Degrees, cutoff: usize) -> Option<Self> {
        let image = degrees.times(p).0;
        let largest = progression::largest_valuation(p, image, image_slope(p, degrees, cutoff) + n as u64 + 1);
        let exponent = |slope: usize| progression::valuation(p, image, image_slope(p, degrees, slope.max(n))) as u64;
        let (margin, guard) = (n as u64 * largest, (2 * n as u64 + 1) * largest);
        (cutoff > n && guard < exponent(cutoff)).then(|| Self {
            exponents: (0..=cutoff).map(exponent).collect(),
            margin,
            guard,
        })
    }
}

/// The slope of p times the degree of a slope.
fn image_slope(p: u64, degrees: Degrees, slope: usize) -> u64 {
    p * slope as u64 + degrees.times(p).1 as u64
}

/// For each monomial u of a coset γ, the pairs (u′, c) with p^(scale + guard) C^-1 [u] = Σ c [p (γ + u′)].
///
/// `polynomial` has the coefficients σ(a_i).
#[expect(clippy::type_complexity)]
pub fn inverse_images<R: Ring>(
    polynomial: &Polynomial<R>,
    coset: &Coset,
    sources: &[(Monomial, InverseRow)],
) -> Result<Vec<Vec<(Monomial, R::Element)>>, Error> {
    inverse_images_over(polynomial, coset, sources, None)
}

/// The same, or with the exponent of each slope in place of scale + guard.
#[doc(hidden)]
#[expect(clippy::type_complexity)]
pub fn inverse_images_over<R: Ring>(
    polynomial: &Polynomial<R>,
    coset: &Coset,
    sources: &[(Monomial, InverseRow)],
    denominators: Option<&Denominators>,
) -> Result<Vec<Vec<(Monomial, R::Element)>>, Error> {
    let (ring, base, p) = (polynomial.ring, polynomial.ring.base(), polynomial.ring.prime());
    let degrees = Degrees::of(coset);
    let top = sources.iter().map(|(_, row)| row.truncation.cutoff).max().unwrap_or(0);
    polynomial.check_range(degrees.level(top), coset.order())?;

    let image = degrees.times(p).0;
    let products = Products::new(base, image, (0..=top).map(|slope| image_slope(p, degrees, slope)));
    let form_factor = |slope: usize| {
        let count = image_slope(p, degrees, slope);
        let denominator = base.pow(&base.integer(image.denominator), &count.into());
        let denominator = Valued { unit: base.mul(&denominator, &base.integer(sign(count as usize))), valuation: 0 };
        products.get(count).whole.div(base, &denominator)
    };
    let form_factors: Vec<_> = (0..=top).map(form_factor).collect();

    let longest = sources.iter().map(|(u, row)| row.truncation.cutoff - degrees.slope(u)).max().unwrap_or(0);
    let powers = sparse_powers(polynomial, longest);
    let series = |(u, row): &(Monomial, InverseRow)| {
        let slope = degrees.slope(u);
        let last = row.truncation.cutoff - slope;
        let mut terms = Vec::new();
        for (j, power) in powers[..=last].iter().enumerate() {
            let weight = degrees.binomial_weight(base, slope, j, last).mul(base, &degrees.form_factor(base, slope));
            let shift = denominators.map_or(row.scale + row.truncation.guard, |own| own.exponents[slope + j]) as i64;
            let weight = weight.div(base, &form_factors[slope + j]).times_prime_power(base, shift);
            let weight = weight.expect("the guard digits cover every division");
            terms.extend(power.iter().map(|(v, c)| (sum(u, v), ring.scale(c, &weight))));
        }
        terms
    };
    Ok(sources.iter().map(series).collect())
}

fn sum(u: &[i64], v: &[i64]) -> Monomial {
    u.iter().zip(v).map(|(u, v)| u + v).collect()
}

/// The terms of 1, f, …, f^last.
fn sparse_powers<R: Ring>(polynomial: &Polynomial<R>, last: usize) -> Vec<Vec<(Monomial, R::Element)>> {
    let ring = polynomial.ring;
    let mut powers = vec![vec![(vec![0; polynomial.cone.dimension() + 1], ring.one())]];
    for j in 0..last {
        let mut sums: FxHashMap<Monomial, R::Sum> = FxHashMap::default();
        for (u, c) in &powers[j] {
            for (column, a) in polynomial.cone.columns().iter().zip(polynomial.coefficients) {
                ring.add_product(sums.entry(sum(u, column)).or_default(), c, a);
            }
        }
        powers.push(sums.into_iter().map(|(u, sum)| (u, ring.settle(sum))).collect());
    }
    powers
}
