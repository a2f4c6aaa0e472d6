//! Z/p^N in one or two machine words.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Arithmetic, Fixed, Limb, Scalars};
use crate::recurrence::MatrixRecurrence;
use crate::{Field, Matrix, Progression, Substitution, convolution, matrix};

/// Z/m for m = p^N below half the radix R of the limb `L`. The element x is stored as x R modulo m.
/// For p = 2 it is stored as it is, and a mask reduces it.
#[derive(Clone)]
pub struct Montgomery<L> {
    field: Field,
    digits: u64,
    modulus: L,
    /// 1/m modulo R, or 0 for p = 2.
    inverse: L,
    /// m/p.
    cofactor: L,
    /// The stored forms of 1 and R.
    one: L,
    radix: L,
}

/// The integer low + high R + top R².
#[derive(Clone, Copy, Default)]
pub struct Sum<L> {
    low: L,
    high: L,
    top: u64,
}

impl<L: Limb> Montgomery<L> {
    pub fn new(field: Field, digits: u64) -> Self {
        let p = field.characteristic();
        let modulus = L::truncate(u128::from(p).pow(digits as u32));
        let cofactor = modulus / L::truncate(p.into());
        let mut ring = Self { field, digits, modulus, inverse: L::zero(), cofactor, one: L::one(), radix: L::one() };
        if p != 2 {
            // An odd m is its own inverse modulo 8, and each round of Newton's iteration doubles the bits.
            let two = L::one() + L::one();
            ring.inverse = (0..6).fold(modulus, |x, _| x.wrapping_mul(&two.wrapping_sub(&x.wrapping_mul(&modulus))));
            ring.one = (L::max_value() % modulus + L::one()) % modulus;
            ring.radix = (0..L::zero().count_zeros()).fold(ring.one, |x, _| ring.add(&x, &x));
        }
        ring
    }

    /// (low + high R)/R modulo m, for high < m.
    #[inline(always)]
    fn reduce(&self, low: L, high: L) -> L {
        if self.inverse.is_zero() {
            return low & (self.modulus - L::one());
        }
        self.sub(&high, &low.wrapping_mul(&self.inverse).mul_wide(self.modulus).1)
    }

    fn word_modulus(&self) -> u64 {
        self.modulus.into() as u64
    }
}

impl<L: Limb> Arithmetic for Montgomery<L> {
    type Element = L;
    type Sum = Sum<L>;

    #[inline(always)]
    fn zero(&self) -> L {
        L::zero()
    }

    #[inline(always)]
    fn one(&self) -> L {
        self.one
    }

    #[inline(always)]
    fn is_zero(&self, x: &L) -> bool {
        x.is_zero()
    }

    #[inline(always)]
    fn add(&self, x: &L, y: &L) -> L {
        let sum = *x + *y;
        std::hint::select_unpredictable(sum < self.modulus, sum, sum.wrapping_sub(&self.modulus))
    }

    #[inline(always)]
    fn sub(&self, x: &L, y: &L) -> L {
        let difference = x.wrapping_sub(y);
        std::hint::select_unpredictable(x < y, difference.wrapping_add(&self.modulus), difference)
    }

    /// Right also when one factor is any limb, not reduced: the high half of the product is still below m.
    #[inline(always)]
    fn mul(&self, x: &L, y: &L) -> L {
        let (low, high) = x.mul_wide(*y);
        self.reduce(low, high)
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Sum<L>, x: &L, y: &L) {
        let (low, high) = x.mul_wide(*y);
        let (low, carry) = sum.low.add_carry(low, false);
        let (high, carry) = sum.high.add_carry(high, carry);
        *sum = Sum { low, high, top: sum.top + u64::from(carry) };
    }

    /// For p = 2 only the low limb of a sum counts. Below half a limb a product has no high one.
    #[inline(always)]
    fn add_multiple(&self, sums: &mut [Sum<L>], c: &L, x: &[L]) {
        let (pairs, c) = (sums.iter_mut().zip(x), *c);
        if self.inverse.is_zero() {
            pairs.for_each(|(sum, x)| sum.low = sum.low.wrapping_add(&c.wrapping_mul(x)));
        } else if L::WORDS == 1 && self.modulus.leading_zeros() >= 32 {
            for (sum, x) in pairs {
                let carry;
                (sum.low, carry) = sum.low.add_carry(c.wrapping_mul(x), false);
                sum.high = sum.high.add_carry(L::zero(), carry).0;
            }
        } else {
            pairs.for_each(|(sum, x)| self.add_product(sum, &c, x));
        }
    }

    #[inline(always)]
    fn settle(&self, Sum { low, high, top }: Sum<L>) -> L {
        if top == 0 && high < self.modulus {
            return self.reduce(low, high);
        }
        self.reduce(low, self.add(&self.mul(&high, &self.one), &self.word(top)))
    }

    fn mul_matrices(&self, left: &Matrix<L>, right: &Matrix<L>) -> Matrix<L> {
        // On large matrices of words, Strassen's method in FLINT catches up with the lanes.
        let large = L::WORDS == 1 && left.rows().min(left.columns()).min(right.columns()) >= 400;
        if let Some(product) = (!large).then(|| matrix::vector_matrix_product(self, left, right)).flatten() {
            return product;
        }
        let (Some(x), Some(y)) = (L::as_words(left.entries()), L::as_words(right.entries())) else {
            return matrix::classical_product(self, left, right);
        };
        let shape = [left.rows(), left.columns(), right.columns()];
        let product = flint_safe::word::mul_matrices(x, y, shape, self.word_modulus());
        Matrix::from_fn(shape[0], shape[2], |i, j| {
            self.reduce(L::truncate(product[i * shape[2] + j].into()), L::zero())
        })
    }

    fn reversed_characteristic_polynomial(&self, matrix: &Matrix<L>) -> Vec<L> {
        let plain: Vec<_> = matrix.entries().iter().map(|x| self.without_radix(x)).collect();
        let Some(words) = L::as_words(&plain) else { return matrix::berkowitz(self, matrix) };
        let monic = flint_safe::word::characteristic_polynomial(words, matrix.rows(), self.word_modulus());
        monic.into_iter().rev().map(|c| self.word(c)).collect()
    }
}

impl<L: Limb> Scalars for Montgomery<L> {
    #[inline]
    fn prime_field(&self) -> &Field {
        &self.field
    }

    #[inline]
    fn precision(&self) -> u64 {
        self.digits
    }

    #[inline(always)]
    fn word(&self, n: u64) -> L {
        self.mul(&L::truncate(n.into()), &self.radix)
    }

    fn big_integer(&self, n: &BigInt) -> L {
        let residue = n.mod_floor(&self.modulus.into().into()).to_u128().expect("a residue is below the modulus");
        self.mul(&L::truncate(residue), &self.radix)
    }

    fn representative(&self, x: &L) -> BigInt {
        self.reduce(*x, L::zero()).into().into()
    }

    #[inline]
    fn lowest_digit(&self, x: &L) -> u64 {
        (self.reduce(*x, L::zero()) % L::truncate(self.field.characteristic().into())).into() as u64
    }

    /// R is a unit, so the stored form is divided as it is. For an odd p, the product with 1/p modulo R is below m/p
    /// exactly if it is the quotient.
    fn divide_by_prime(&self, x: &L) -> Option<L> {
        if self.inverse.is_zero() {
            return (*x & L::one()).is_zero().then(|| *x >> 1);
        }
        Some(x.wrapping_mul(&self.inverse).wrapping_mul(&self.cofactor)).filter(|quotient| *quotient < self.cofactor)
    }

    fn mul_polynomials(&self, x: &[L], y: &[L]) -> Vec<L> {
        L::product(self, x, y)
    }

    fn middle_products(&self, factors: &[L], length: usize, y: &[L]) -> Vec<L> {
        L::middle_products(self, factors, length, y)
    }

    #[inline]
    fn add_convolution(&self, sums: &mut [Sum<L>], x: &[L], y: &[L]) {
        if !convolution::is_tiny::<L>(x.len() * y.len()) {
            return L::add_product(self, sums, x, y);
        }
        for (i, x) in x.iter().enumerate() {
            sums[i..].iter_mut().zip(y).for_each(|(sum, y)| self.add_product(sum, x, y));
        }
    }

    /// If the combination fits a limb, it takes one full product, which is below m R like that of two residues.
    #[inline(always)]
    fn add_small_multiples<'a>(&self, sum: &mut Sum<L>, terms: impl Iterator<Item = (&'a L, u64, &'a L)>, weight: u64) {
        if weight < u64::MAX && self.modulus.checked_mul(&L::truncate(weight.into())).is_some() {
            let combination = terms.fold(L::zero(), |total, (&x, c, _)| total + x * L::truncate(c.into()));
            self.add_product(sum, &combination, &self.one);
        } else {
            terms.for_each(|(x, _, c)| self.add_product(sum, x, c));
        }
    }

    fn sum_of_products(&self, factors: &[Progression<L>], count: usize) -> L {
        L::sum_of_products(self, factors, count)
    }

    fn product_in_vectors(&self, left: &[L], right: &[&[L]], columns: usize) -> Option<Vec<L>> {
        L::matrix_product(self, left, right, columns)
    }

    fn recurrence_in_vectors(&self, recurrence: &MatrixRecurrence<L>) -> Option<Vec<L>> {
        L::recurrence(self, recurrence)
    }

    fn substitute_in_vectors(&self, map: &Substitution<L>, rows: &mut Matrix<L>) -> bool {
        L::substitute(self, map, rows)
    }
}

impl<L: Limb> Fixed for Montgomery<L> {
    #[inline(always)]
    fn modulus(&self) -> L {
        self.modulus
    }

    #[inline(always)]
    fn add_words(sum: &mut Sum<L>, count: usize, word: impl Fn(usize) -> u64) {
        let word = |k: usize| if k < count { word(k) } else { 0 };
        let (low, carry) = sum.low.add_carry(L::from_words(word), false);
        let (high, carry) = sum.high.add_carry(L::from_words(|k| word(L::WORDS + k)), carry);
        *sum = Sum { low, high, top: sum.top + word(2 * L::WORDS) + u64::from(carry) };
    }

    /// Here ρ = R, and the sum is below m R.
    #[inline(always)]
    fn combination(&self, x: &[L], words: &[u64]) -> L {
        let mut sum = Sum::default();
        x.iter().zip(words).for_each(|(x, &w)| self.add_product(&mut sum, x, &L::from_word(w)));
        self.reduce(sum.low, sum.high)
    }

    fn combination_radix(&self) -> L {
        self.one
    }
}
