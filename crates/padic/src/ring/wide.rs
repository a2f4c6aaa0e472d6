//! Z/p^N in three to eight machine words, with no heap.
//!
//! One type serves all these lengths, so that code that is generic in the ring is compiled once for them. Only the
//! loops over the words, in [`words`], are compiled for each length.

mod words;

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{Arithmetic, Fixed, Scalars, Stored};
use crate::progression::{self, Progression};
use crate::recurrence::{self, MatrixRecurrence};
use crate::simd::Level;
use crate::substitution::{self, Substitution};
use crate::{Field, Matrix, convolution, matrix};
use words::{Modular, Modulus};

/// The most words of a residue.
pub const MOST_WORDS: usize = 8;

/// A stored number. The words that the modulus does not need are 0.
pub type Residue = [u64; MOST_WORDS];

/// An integer below 2^64 m², by its words.
pub type Sum = [u64; 2 * MOST_WORDS + 1];

/// Z/m for m = p^N below 2^(64 n − 1), in Montgomery's form with the radix R = 2^(64 (n + 1)). The extra word in R lets
/// one reduction settle any sum. For p = 2 the radix is 1, and a mask reduces.
#[derive(Clone)]
pub struct Wide {
    field: Field,
    digits: u64,
    modulus: Residue,
    modular: Arc<dyn Modular>,
    /// The stored forms of 1, R and ρ, where ρ is 2^64, or 1 for p = 2.
    one: Residue,
    radix: Residue,
    word_radix: Residue,
}

impl Wide {
    pub fn new(field: Field, digits: u64) -> Self {
        let integer = BigUint::from(field.characteristic()).pow(digits as u32);
        let (modulus, length) = (of_integer(&integer), (integer.bits() / 64 + 1).max(3));
        let modular: Arc<dyn Modular> = match length {
            3 => Arc::new(Modulus::<3>::new(&modulus)),
            4 => Arc::new(Modulus::<4>::new(&modulus)),
            5 => Arc::new(Modulus::<5>::new(&modulus)),
            6 => Arc::new(Modulus::<6>::new(&modulus)),
            7 => Arc::new(Modulus::<7>::new(&modulus)),
            8 => Arc::new(Modulus::<8>::new(&modulus)),
            _ => panic!("a wide modulus is below 2^511"),
        };
        let word_bits = if integer.is_odd() { 64 } else { 0 };
        let power = |words: u64| of_integer(&((BigUint::from(1u8) << (word_bits * words)) % &integer));
        let [one, radix, word_radix] = [length + 1, 2 * length + 2, length + 2].map(power);
        Self { field, digits, modulus, modular, one, radix, word_radix }
    }

    /// The quotient and the remainder of a stored number by p.
    fn divide(&self, x: &Residue) -> (Residue, u64) {
        let (p, mut quotient, mut remainder) = (u128::from(self.field.characteristic()), *x, 0);
        for word in quotient[..x.bits().div_ceil(64)].iter_mut().rev() {
            let (high, low) = (remainder << 64 | u128::from(*word)).div_rem(&p);
            (*word, remainder) = (high as u64, low);
        }
        (quotient, remainder as u64)
    }
}

fn of_integer(n: &BigUint) -> Residue {
    let mut words = Residue::default();
    words.iter_mut().zip(n.iter_u64_digits()).for_each(|(word, digit)| *word = digit);
    words
}

impl Stored for Residue {
    const WORDS: usize = MOST_WORDS;

    #[inline(always)]
    fn word(&self, k: usize) -> u64 {
        if k < MOST_WORDS { self[k] } else { 0 }
    }

    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> u64) -> Self {
        std::array::from_fn(word)
    }
}

impl Arithmetic for Wide {
    type Element = Residue;
    type Sum = Sum;

    #[inline]
    fn zero(&self) -> Residue {
        Residue::default()
    }

    #[inline]
    fn one(&self) -> Residue {
        self.one
    }

    #[inline]
    fn is_zero(&self, x: &Residue) -> bool {
        x[0] == 0 && x.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    fn add(&self, x: &Residue, y: &Residue) -> Residue {
        self.modular.add(x, y)
    }

    #[inline]
    fn sub(&self, x: &Residue, y: &Residue) -> Residue {
        self.modular.sub(x, y)
    }

    #[inline]
    fn mul(&self, x: &Residue, y: &Residue) -> Residue {
        self.modular.mul(x, y)
    }

    #[inline]
    fn add_product(&self, sum: &mut Sum, x: &Residue, y: &Residue) {
        self.modular.add_product(sum, x, y);
    }

    #[inline]
    fn settle(&self, sum: Sum) -> Residue {
        self.modular.settle(&sum)
    }

    fn mul_matrices(&self, left: &Matrix<Residue>, right: &Matrix<Residue>) -> Matrix<Residue> {
        matrix::vector_matrix_product(self, left, right).unwrap_or_else(|| matrix::classical_product(self, left, right))
    }
}

impl Scalars for Wide {
    #[inline]
    fn prime_field(&self) -> &Field {
        &self.field
    }

    #[inline]
    fn precision(&self) -> u64 {
        self.digits
    }

    #[inline]
    fn word(&self, n: u64) -> Residue {
        self.combination(std::slice::from_ref(&self.word_radix), &[n])
    }

    fn big_integer(&self, n: &BigInt) -> Residue {
        self.mul(&of_integer(n.mod_floor(&to_integer(&self.modulus)).magnitude()), &self.radix)
    }

    fn representative(&self, x: &Residue) -> BigInt {
        to_integer(&self.without_radix(x))
    }

    fn lowest_digit(&self, x: &Residue) -> u64 {
        self.divide(&self.without_radix(x)).1
    }

    /// R is a unit, so the stored form is divided as it is.
    fn divide_by_prime(&self, x: &Residue) -> Option<Residue> {
        let (quotient, remainder) = self.divide(x);
        (remainder == 0).then_some(quotient)
    }

    fn mul_polynomials(&self, x: &[Residue], y: &[Residue]) -> Vec<Residue> {
        convolution::product(Level::chosen(), self, x, y)
    }

    fn middle_products(&self, factors: &[Residue], length: usize, y: &[Residue]) -> Vec<Residue> {
        convolution::middle_products(Level::chosen(), self, factors, length, y)
    }

    fn add_convolution(&self, sums: &mut [Sum], x: &[Residue], y: &[Residue]) {
        convolution::add_product(Level::chosen(), self, sums, x, y);
    }

    /// A product with a word costs a fraction of a full one, and the whole combination takes two full ones more.
    fn add_small_multiples<'a>(
        &self,
        sum: &mut Sum,
        terms: impl Iterator<Item = (&'a Residue, u64, &'a Residue)>,
        weight: u64,
    ) {
        if weight == u64::MAX || terms.size_hint().0 < 4 {
            return terms.for_each(|(x, _, c)| self.add_product(sum, x, c));
        }
        let mut multiples = Sum::default();
        terms.for_each(|(x, c, _)| self.modular.add_multiple(&mut multiples, c, x));
        self.add_product(sum, &self.modular.settle_multiples(&multiples), &self.word_radix);
    }

    fn sum_of_products(&self, factors: &[Progression<Residue>], count: usize) -> Residue {
        progression::sum_of_products(Level::chosen(), self, factors, count)
    }

    fn product_in_vectors(&self, left: &[Residue], right: &[&[Residue]], columns: usize) -> Option<Vec<Residue>> {
        matrix::in_lanes::product(Level::chosen(), self, left, right, columns)
    }

    fn recurrence_in_vectors(&self, recurrence: &MatrixRecurrence<Residue>) -> Option<Vec<Residue>> {
        recurrence::vectorized(Level::chosen(), self, recurrence)
    }

    fn substitute_in_vectors(&self, map: &Substitution<Residue>, rows: &mut Matrix<Residue>) -> bool {
        substitution::vectorized(Level::chosen(), self, map, rows)
    }
}

fn to_integer(x: &Residue) -> BigInt {
    BigUint::new(x.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect()).into()
}

impl Fixed for Wide {
    fn modulus(&self) -> Residue {
        self.modulus
    }

    #[inline(always)]
    fn add_words(sum: &mut Sum, count: usize, word: impl Fn(usize) -> u64) {
        let (low, high) = sum.split_at_mut(count.min(2 * MOST_WORDS + 1));
        let mut carry = false;
        for (k, slot) in low.iter_mut().enumerate() {
            (*slot, carry) = slot.carrying_add(word(k), carry);
        }
        for slot in high {
            (*slot, carry) = slot.overflowing_add(u64::from(carry));
            if !carry {
                break;
            }
        }
    }

    #[inline]
    fn combination(&self, x: &[Residue], words: &[u64]) -> Residue {
        self.modular.combination(x, words)
    }

    fn combination_radix(&self) -> Residue {
        self.without_radix(&self.word_radix)
    }
}
