//! Pure polynomials over Z\[z\]: the digits that fix them, their lift from residues, and their checks.

use dwork::Estimate;
use dwork::driver::{Coefficients, Images, Packet, Residue};
use num_bigint::BigInt;
use num_rational::Rational64;
use padic::{Costs, Field, prime_power};
use weil::Shape;

use crate::cyclotomic::{add_multiple, divide_exactly, is_zero};
use crate::embedding::Embeddings;
use crate::{Characters, Cyclotomic, Element, Error, Result};

/// The exact test of the roots is made if the norm to Z has about this many bits or fewer.
const LARGEST_NORM: u64 = 1 << 19;
/// The spare digits make up a modulus of more than this, so that a wrong coordinate rarely agrees with them.
const SPARE_MODULUS: u64 = 1000;

/// The Newton slopes of a pure polynomial of a weight, as [`Factor::newton_slopes`](crate::Factor) has them. The order of
/// its ring is that of the characters, or p times that.
pub fn newton_slopes(
    field: &Field,
    characters: &Characters,
    ring: &Cyclotomic,
    f: &[Element],
    weight: usize,
) -> Result<Vec<Rational64>> {
    let (p, extension_degree, degree) = (field.characteristic(), field.degree(), f.len().saturating_sub(1));
    Ok(Embeddings::new(field, characters, ring, f)?.newton_slopes(Shape { p, extension_degree, weight, degree }, f, 1))
}

fn fault<T>(why: &str) -> Result<T> {
    Err(Error::SelfCheck(why.into()))
}

/// log_p Q, where the inverse roots have the absolute value Q^(1/2) in every embedding.
fn exponent(shape: Shape) -> u64 {
    (shape.extension_degree * shape.weight) as u64
}

/// c_(h−k) = c_h conj(c_k)/Q^k, since conj(α) = Q/α.
pub fn mirror(ring: &Cyclotomic, shape: Shape, last: &[BigInt], c: &[BigInt], k: usize) -> Option<Element> {
    divide_exactly(&ring.mul(last, &ring.conjugate(c)), &prime_power(shape.p, exponent(shape) * k as u64))
}

impl Coefficients for Embeddings {
    /// Given the earlier ones, coefficient k ≤ h/2 gives the power sum s_k modulo k p^N, and the coordinates of that are
    /// at most κ h Q^(k/2). Those of the last coefficient are at most κ Q^(h/2). The functional equation gives the rest.
    fn digits_needed(&self, shape: Shape) -> Vec<u64> {
        let (Shape { p, degree, .. }, kappa) = (shape, *self.kappa.get_or_init(|| self.ring.coordinate_bound()));
        let needed = |k: usize| {
            if k == 0 || (2 * k > degree && k < degree) {
                return 0;
            }
            // The least N with p^(2N) > (2κh/k)² Q^k.
            let bound = (BigInt::from(kappa) * 2u8 * degree).pow(2) / BigInt::from(k).pow(2);
            let excess = (0..).take_while(|&e| prime_power(p, e) <= bound).count() as u64;
            (exponent(shape) * k as u64 + excess).div_ceil(2)
        };
        (0..=degree).map(needed).collect()
    }

    fn spare_digits(&self) -> u64 {
        1 + u64::from(SPARE_MODULUS.ilog(self.field.characteristic()))
    }

    fn estimate(&self, packets: &[Packet], digits: u64) -> Estimate {
        let (costs, order) =
            (Costs::of(self.field.characteristic(), 2 * digits, self.field.degree()), self.ring.order() as f64);
        let mut nanoseconds = (order / self.m as f64 - 1.0) * digits as f64 * 2e3;
        let mut bytes = order * 12.0 * costs.bytes;
        for packet in packets {
            let degree = packet.shape.degree as f64;
            let products = 3.0 * degree * degree * (400.0 + 60.0 * costs.scalar_product);
            nanoseconds += 5e4 + order * (degree * (8.0 * costs.convolution + 2e3) + products);
            bytes += order * degree * packet.period() as f64 * 6.0 * (50.0 + costs.scalar_bytes);
        }
        Estimate { seconds: nanoseconds * 1e-9, bytes }
    }

    fn residues(&self, _: &Field, polynomials: &[(Images, Vec<u64>)]) -> Result<Vec<Vec<Residue>>> {
        self.preimages(polynomials)
    }

    /// All spare digits must agree.
    fn lift(&self, shape: Shape, residues: &[Residue]) -> Result<Option<Vec<Element>>> {
        if residues.iter().zip(self.digits_needed(shape)).any(|(residue, needed)| residue.digits < needed) {
            return Ok(None);
        }
        let (ring, Shape { p, degree, .. }) = (&self.ring, shape);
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
            let Some(mirrored) = mirror(ring, shape, &last, &f[k], k) else {
                return fault("the functional equation fails");
            };
            f.push(mirrored);
        }
        let agrees = |(c, residue): (&Element, &Residue)| {
            let mut difference = c.clone();
            add_multiple(&mut difference, &residue.coordinates, -1);
            divide_exactly(&difference, &prime_power(p, residue.digits)).is_some()
        };
        if f.iter().zip(residues).all(agrees) { Ok(Some(f)) } else { fault("the spare p-adic digits disagree") }
    }

    /// The functional equation, which holds |c_h|² = Q^h; and then that every root of the norm to Z lies on the circle.
    /// Where that norm is too large, the Weil bound on the mean square of the conjugates of 2h power sums stands in.
    fn check_weight(&self, shape: Shape, f: &[Element]) -> Result<()> {
        let (ring, Shape { p, degree, .. }) = (&self.ring, shape);
        let is_mirrored = |k: usize| mirror(ring, shape, &f[degree], &f[k], k).as_ref() == Some(&f[degree - k]);
        if f.len() != degree + 1 || !(0..=degree).all(is_mirrored) {
            return fault("the functional equation fails");
        }
        let norm_degree = degree * ring.degree();
        let bits = (norm_degree as u64).pow(2).saturating_mul(exponent(shape).max(1) * u64::from(p.ilog2() + 1));
        if ring.degree() == 1 || bits <= LARGEST_NORM {
            let shape = Shape { degree: norm_degree, ..shape };
            return shape.check_roots(&ring.norm(f)).or_else(|error| fault(&error.to_string()));
        }
        let is_bounded = |(k, sum): (u64, &Element)| {
            let bound = prime_power(p, exponent(shape) * k) * degree * norm_degree;
            is_zero(sum) || ring.trace(&ring.mul(sum, &ring.conjugate(sum))) <= bound
        };
        match (1..).zip(&ring.power_sums(f, 2 * degree, None)).all(is_bounded) {
            true => Ok(()),
            false => fault("a power sum is past its Weil bound"),
        }
    }

    fn newton_slopes(&self, shape: Shape, f: &[Element], period: usize) -> Vec<Rational64> {
        // No coefficient that is divisible by more than the last one touches the polygon.
        let valuations = self.valuations(f, exponent(shape) * shape.degree as u64 + 1);
        let points = (0..).step_by(period).zip(valuations).filter_map(|(k, valuation)| Some((k, valuation?)));
        let ramification = (self.ring.order() / self.m).max(2) - 1;
        weil::lower_hull_slopes(points, (ramification * self.field.degree()) as i64)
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
            let shape = Shape { p: 7, extension_degree: 1, weight: 1, degree: 2 };
            let (field, m) = (Field::new(7, 1).unwrap(), ring.order() / 7);
            let embeddings = Embeddings { field, ring: ring.clone(), m, kappa: Default::default() };
            let with_middle = |terms: [i64; 7]| {
                let middle = ring.substitute(&terms.map(BigInt::from), ring.order() / 7, 0);
                embeddings.check_weight(shape, &[ring.integer(1.into()), middle, ring.integer(7.into())])
            };
            assert!(with_middle([0, 2, 0, 0, 0, 0, 2]).is_ok());
            assert!(with_middle([0, 2, 0, 0, 0, 0, 1]).is_err());
            assert!(with_middle([0, 4, 0, 0, 0, 0, 4]).is_err());
        }
    }
}
