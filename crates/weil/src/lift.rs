//! From p-adic approximations of the coefficients to the integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::sums::middle_terms;
use crate::{Error, Shape};

/// An integer known modulo p^digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Approximation {
    /// Any representative.
    pub residue: BigInt,
    /// The number of p-adic digits that are right; possibly 0.
    pub digits: u64,
}

impl Shape {
    /// The one polynomial of this shape that the approximations of a_0, …, a_h allow.
    ///
    /// Both signs of the functional equation are tried, and the result agrees with every digit given. Its roots are
    /// looked at only to choose between the signs: [`check_roots`](Self::check_roots) remains an independent check.
    ///
    /// [`digits_needed`](Self::digits_needed) leaves at most one candidate for each sign. To tell the signs apart, some
    /// nonzero a_k with k ≥ h/2 has to be known to more digits than the valuation of 2a_k, unless the roots decide.
    pub fn lift(&self, coefficients: &[Approximation]) -> Result<Vec<BigInt>, Error> {
        self.validate(coefficients.len())?;
        // A second candidate differs from the first, since their last coefficients are opposite.
        let [plus, minus] = [1, -1].map(|sign| self.lift_with_sign(coefficients, sign));
        let candidates = match (plus, minus) {
            (Ok(f), Ok(g)) => [f, g].map(|f| self.check_roots(&f).map(|()| f)),
            (plus, minus) => [plus, minus],
        };
        match candidates {
            [Ok(_), Ok(_)] | [Err(Error::Ambiguous), _] | [_, Err(Error::Ambiguous)] => Err(Error::Ambiguous),
            [Ok(f), Err(_)] | [Err(_), Ok(f)] => Ok(f),
            [Err(Error::Inconsistent(plus)), Err(Error::Inconsistent(minus))] if plus != minus => {
                Err(Error::Inconsistent(format!("with the sign +, {plus}; with the sign -, {minus}")))
            }
            [Err(error), Err(_)] => Err(error),
        }
    }

    /// As [`lift`](Self::lift), when the inverse roots are known to come in pairs α, q^w/α, as they do if Frobenius
    /// respects an alternating pairing. The sign is then +, and [`digits_needed`](Self::digits_needed) always suffices.
    pub fn lift_symplectic(&self, coefficients: &[Approximation]) -> Result<Vec<BigInt>, Error> {
        self.validate(coefficients.len())?;
        if self.degree.is_odd() {
            return Err(Error::InvalidShape(format!("the odd degree {} has no alternating pairing", self.degree)));
        }
        self.lift_with_sign(coefficients, 1)
    }

    fn lift_with_sign(&self, coefficients: &[Approximation], sign: i32) -> Result<Vec<BigInt>, Error> {
        let radius_squared = self.radius_squared();
        let mut bound_squared = BigInt::from(self.degree).pow(2);
        let (mut half, mut sums) = (vec![BigInt::one()], Vec::new());
        for k in 1..=self.degree / 2 {
            bound_squared *= &radius_squared;
            let earlier = middle_terms(&half, &sums);
            // |s_k| ≤ h q^(kw/2) and s_k = -earlier - k a_k confine a_k to an interval.
            let bound = bound_squared.sqrt();
            let low = (-&earlier - &bound).div_ceil(&k.into());
            let high = (-&earlier + &bound).div_floor(&k.into());
            let Approximation { residue, digits } = self.best_approximation(coefficients, k, sign);
            let modulus = self.modulus(digits, residue.bits().max(low.bits()).max(high.bits()) + 1);
            let a = &low + (residue - &low).mod_floor(&modulus);
            if a > high {
                return Err(Error::Inconsistent(format!("coefficient {k} breaks the Weil bound")));
            }
            if &a + modulus <= high {
                return Err(Error::Ambiguous);
            }
            sums.push(-(earlier + &a * k));
            half.push(a);
        }
        if self.degree == 0 && sign < 0 {
            return Err(Error::Inconsistent("the constant term is not 1".to_string()));
        }
        let f = self.mirrored(&half, sign);
        match f.iter().zip(coefficients).position(|(a, known)| !self.agrees(a, known)) {
            Some(k) => Err(Error::Inconsistent(format!("coefficient {k} disagrees with its residue"))),
            None => Ok(f),
        }
    }

    /// The most that is known of a_k, for k ≤ h/2: from its own digits, or through the functional equation.
    fn best_approximation(&self, coefficients: &[Approximation], k: usize, sign: i32) -> Approximation {
        let (own, mirror) = (&coefficients[k], &coefficients[self.degree - k]);
        let shift = self.mirror_exponent(k);
        if 2 * k == self.degree && sign < 0 {
            Approximation { residue: BigInt::zero(), digits: u64::MAX }
        } else if u128::from(mirror.digits) > u128::from(own.digits) + shift {
            // If this division is not exact, the comparison of the result with every residue fails.
            Approximation { residue: sign * &mirror.residue / self.p_to(shift), digits: mirror.digits - shift as u64 }
        } else {
            own.clone()
        }
    }

    fn agrees(&self, a: &BigInt, known: &Approximation) -> bool {
        let difference = a - &known.residue;
        difference.is_zero() || difference.is_multiple_of(&self.modulus(known.digits, difference.bits()))
    }

    /// p^digits, or a lesser power that is at least 2^bits, which divides the same integers of that many bits.
    fn modulus(&self, digits: u64, bits: u64) -> BigInt {
        self.p_to(digits.min(bits.div_ceil(self.p.ilog2().into())).into())
    }
}
