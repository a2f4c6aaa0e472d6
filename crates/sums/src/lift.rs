//! Pure polynomials over Z\[z\]: the digits that fix them, their lift from residues, and their checks.

use num_bigint::BigInt;
use num_rational::{Ratio, Rational64};
use weil::Shape;

use crate::cyclotomic::{add_multiple, divide_exactly, is_zero};
use crate::{Cyclotomic, Element, Error, Result, prime_power};

/// The exact test of the roots is made if the norm to Z has about this many bits or fewer.
const LARGEST_NORM: u64 = 1 << 19;

/// An element whose coordinates are known modulo p^digits.
pub struct Residue {
    pub coordinates: Element,
    pub digits: u64,
}

/// The polynomials over a ring whose inverse roots all have the absolute value Q^(1/2), in every embedding.
#[derive(Clone, Copy)]
pub struct Pure<'a> {
    pub ring: &'a Cyclotomic,
    pub shape: Shape,
}

fn fault<T>(why: &str) -> Result<T> {
    Err(Error::SelfCheck(why.into()))
}

impl Pure<'_> {
    /// log_p Q.
    pub fn exponent(self) -> u64 {
        (self.shape.extension_degree * self.shape.weight) as u64
    }

    /// The digits of each coefficient that fix the polynomial, for the ring's [coordinate bound](Cyclotomic) κ.
    ///
    /// Given the earlier ones, coefficient k ≤ h/2 gives the power sum s_k modulo k p^N, and the coordinates of that are
    /// at most κ h Q^(k/2). Those of the last coefficient are at most κ Q^(h/2). The functional equation gives the rest.
    pub fn digits_needed(self, kappa: u64) -> Vec<u64> {
        let Shape { p, degree, .. } = self.shape;
        let needed = |k: usize| {
            if k == 0 || (2 * k > degree && k < degree) {
                return 0;
            }
            // The least N with p^(2N) > (2κh/k)² Q^k.
            let bound = (BigInt::from(kappa) * 2u8 * degree).pow(2) / BigInt::from(k).pow(2);
            let excess = (0..).take_while(|&e| prime_power(p, e) <= bound).count() as u64;
            (self.exponent() * k as u64 + excess).div_ceil(2)
        };
        (0..=degree).map(needed).collect()
    }

    /// The polynomial with these residues, which have the digits that are needed. All spare digits must agree.
    pub fn lift(self, residues: &[Residue]) -> Result<Vec<Element>> {
        let (ring, Shape { p, degree, .. }) = (self.ring, self.shape);
        let (mut f, mut sums) = (vec![ring.integer(1.into())], Vec::new());
        for (k, residue) in residues.iter().enumerate().take(degree / 2 + 1).skip(1) {
            let known = ring.next_power_sum(&f, &sums);
            let mut sum = known.clone();
            add_multiple(&mut sum, &residue.coordinates, -(k as i64));
            let sum = Cyclotomic::centre(&sum, &(prime_power(p, residue.digits) * k));
            f.push(known.iter().zip(&sum).map(|(known, sum)| (known - sum) / k).collect());
            sums.push(sum);
        }
        let last = Cyclotomic::centre(&residues[degree].coordinates, &prime_power(p, residues[degree].digits));
        for k in (0..degree.div_ceil(2)).rev() {
            let Some(mirrored) = self.mirror(&last, &f[k], k) else { return fault("the functional equation fails") };
            f.push(mirrored);
        }
        let agrees = |(c, residue): (&Element, &Residue)| {
            let mut difference = c.clone();
            add_multiple(&mut difference, &residue.coordinates, -1);
            divide_exactly(&difference, &prime_power(p, residue.digits)).is_some()
        };
        if f.iter().zip(residues).all(agrees) { Ok(f) } else { fault("the spare p-adic digits disagree") }
    }

    /// c_(h−k) = c_h conj(c_k)/Q^k, since conj(α) = Q/α.
    fn mirror(self, last: &[BigInt], c: &[BigInt], k: usize) -> Option<Element> {
        let product = self.ring.mul(last, &self.ring.conjugate(c));
        divide_exactly(&product, &prime_power(self.shape.p, self.exponent() * k as u64))
    }

    /// The functional equation, which holds |c_h|² = Q^h; and then that every root of the norm to Z lies on the circle.
    /// Where that norm is too large, the Weil bound on the mean square of the conjugates of 2h power sums stands in.
    pub fn check_weight(self, f: &[Element]) -> Result<()> {
        let (ring, Shape { p, degree, .. }) = (self.ring, self.shape);
        let is_mirrored = |k: usize| self.mirror(&f[degree], &f[k], k).as_ref() == Some(&f[degree - k]);
        if f.len() != degree + 1 || !(0..=degree).all(is_mirrored) {
            return fault("the functional equation fails");
        }
        let norm_degree = degree * ring.degree();
        let bits = (norm_degree as u64).pow(2).saturating_mul(self.exponent().max(1) * u64::from(p.ilog2() + 1));
        if ring.degree() == 1 || bits <= LARGEST_NORM {
            let shape = Shape { degree: norm_degree, ..self.shape };
            return shape.check_roots(&ring.norm(f)).or_else(|error| fault(&error.to_string()));
        }
        let is_bounded = |(k, sum): (u64, &Element)| {
            let bound = prime_power(p, self.exponent() * k) * degree * norm_degree;
            is_zero(sum) || ring.trace(&ring.mul(sum, &ring.conjugate(sum))) <= bound
        };
        match (1..).zip(&ring.power_sums(f, 2 * degree, None)).all(is_bounded) {
            true => Ok(()),
            false => fault("a power sum is past its Weil bound"),
        }
    }
}

/// The first polygon lies on or above the second, and has the same ends. The slopes ascend.
pub fn check_polygons(newton: &[Rational64], hodge: &[Rational64]) -> Result<()> {
    let wide = |x: &Rational64| Ratio::<i128>::new((*x.numer()).into(), (*x.denom()).into());
    let mut gap = Ratio::<i128>::ZERO;
    let stays_above = newton.iter().zip(hodge).all(|(slope, bound)| {
        gap += wide(slope) - wide(bound);
        gap >= Ratio::ZERO
    });
    match stays_above && newton.len() == hodge.len() && gap == Ratio::ZERO {
        true => Ok(()),
        false => fault("a Newton polygon does not lie above its Hodge polygon"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impure_polynomials_fail() {
        // 1 + c T + 7 T² is pure if all conjugates of the real number c are below 2√7. The orders meet both tests.
        for order in [7, 7 * 211] {
            let ring = Cyclotomic::new(order).unwrap();
            let pure = Pure { ring: &ring, shape: Shape { p: 7, extension_degree: 1, weight: 1, degree: 2 } };
            let with_middle = |terms: [i64; 7]| {
                let middle = ring.substitute(&terms.map(BigInt::from), ring.order() / 7, 0);
                pure.check_weight(&[ring.integer(1.into()), middle, ring.integer(7.into())])
            };
            assert!(with_middle([0, 2, 0, 0, 0, 0, 2]).is_ok());
            assert!(with_middle([0, 2, 0, 0, 0, 0, 1]).is_err());
            assert!(with_middle([0, 4, 0, 0, 0, 0, 4]).is_err());
        }
    }

    #[test]
    fn a_polygon_below_its_bound_fails() {
        let slopes = |x, y| [Rational64::new(x, 3), Rational64::new(y, 3)];
        assert!(check_polygons(&slopes(1, 2), &slopes(0, 3)).is_ok());
        assert!(check_polygons(&slopes(0, 3), &slopes(1, 2)).is_err());
        assert!(check_polygons(&slopes(1, 3), &slopes(1, 2)).is_err());
    }
}
