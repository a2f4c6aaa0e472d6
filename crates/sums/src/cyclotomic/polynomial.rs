//! Polynomials Π (1 − α T) with cyclotomic integer coefficients, ascending.

use flint_safe::IntegerPolynomial;
use num_bigint::BigInt;

use super::{Cyclotomic, Element, add_multiple, divide_exactly, is_zero};

impl Cyclotomic {
    /// f g, by Kronecker's substitution.
    pub fn product(&self, f: &[Element], g: &[Element]) -> Vec<Element> {
        let slot = 2 * self.degree - 1;
        let pack = |f: &[Element]| {
            let mut packed = vec![BigInt::ZERO; f.len() * slot];
            packed.chunks_mut(slot).zip(f).for_each(|(slot, c)| slot[..c.len()].clone_from_slice(c));
            IntegerPolynomial::new(&packed)
        };
        let mut product = pack(f).mul(&pack(g)).coefficients();
        product.resize((f.len() + g.len()).saturating_sub(1) * slot, BigInt::ZERO);
        product.chunks(slot).map(|c| self.reduce(c.to_vec())).collect()
    }

    /// f/g, if g divides f. The constant term of g is 1, and its last coefficient is not 0.
    pub fn quotient(&self, f: &[Element], g: &[Element]) -> Option<Vec<Element>> {
        let (mut rest, length) = (f.to_vec(), (f.len() + 1).checked_sub(g.len())?);
        for k in 0..length {
            for (i, c) in g.iter().enumerate().skip(1) {
                let term = self.mul(c, &rest[k]);
                add_multiple(&mut rest[k + i], &term, -1);
            }
        }
        rest.split_off(length).iter().all(|c| is_zero(c)).then_some(rest)
    }

    /// The power sums s_1, …, s_count of the inverse roots, modulo an integer if one is given.
    pub fn power_sums(&self, f: &[Element], count: usize, modulus: Option<&BigInt>) -> Vec<Element> {
        let mut sums = Vec::new();
        for _ in 0..count {
            let next = self.next_power_sum(f, &sums);
            sums.push(modulus.map(|modulus| Self::centre(&next, modulus)).unwrap_or(next));
        }
        sums
    }

    /// The polynomial with these power sums, if it is integral.
    pub fn from_power_sums(&self, sums: &[Element]) -> Option<Vec<Element>> {
        let mut f = vec![self.integer(1.into())];
        for (k, sum) in (1..).zip(sums) {
            let mut multiple = self.next_power_sum(&f, &sums[..k - 1]);
            add_multiple(&mut multiple, sum, -1);
            f.push(divide_exactly(&multiple, &k.into())?);
        }
        Some(f)
    }

    /// Newton's identity s_k = −k c_k − Σ_(0 < i < k) c_i s_(k−i). Missing coefficients are 0.
    pub(crate) fn next_power_sum(&self, f: &[Element], earlier: &[Element]) -> Element {
        let (k, mut sum) = (earlier.len() + 1, self.integer(BigInt::ZERO));
        f.get(k).into_iter().for_each(|c| add_multiple(&mut sum, c, -(k as i64)));
        for (c, s) in f.iter().skip(1).zip(earlier.iter().rev()).filter(|(c, _)| !is_zero(c)) {
            add_multiple(&mut sum, &self.mul(c, s), -1);
        }
        sum
    }

    /// The product of all conjugates of f.
    pub fn norm(&self, f: &[Element]) -> Vec<BigInt> {
        if self.degree == 1 {
            return f.concat();
        }
        let sums = self.power_sums(f, f.len().saturating_sub(1) * self.degree, None);
        let traces = Vec::from_iter(sums.iter().map(|sum| self.trace(sum)));
        weil::from_power_sums(&traces).expect("a norm has integer coefficients")
    }
}
