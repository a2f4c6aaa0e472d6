//! The choice of a representation for Z_q/p^N. A computation is compiled once for each that it may meet.

use std::cmp::Ordering;

use num_bigint::BigUint;

use super::big::Big;
use super::extension::Extension;
use super::{Montgomery, Ring, Scalars, Wide};
use crate::Field;

/// How a residue modulo p^N is stored. Narrower storage is the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Width {
    /// p^N < 2^63: one machine word.
    Word,
    /// p^N < 2^127: two machine words.
    DoubleWord,
    /// A FLINT integer.
    Big,
    /// p^N < 2^511: three to eight machine words.
    Wide,
}

impl Width {
    /// The narrowest storage for residues modulo p^digits.
    pub fn of(p: u64, digits: u64) -> Self {
        match u32::try_from(digits).ok().and_then(|digits| u128::from(p).checked_pow(digits)) {
            Some(modulus) if modulus < 1 << 63 => Self::Word,
            Some(modulus) if modulus < 1 << 127 => Self::DoubleWord,
            _ if digits < 511 && BigUint::from(p).pow(digits as u32).bits() <= 511 => Self::Wide,
            _ => Self::Big,
        }
    }
}

impl Ord for Width {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |width| [Self::Word, Self::DoubleWord, Self::Wide, Self::Big].iter().position(|each| each == width);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Width {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Work that can be done in any ring; see [`with_ring`].
pub trait Computation {
    /// What the work gives.
    type Output;
    /// Does the work.
    fn run<R: Ring>(self, ring: &R) -> Self::Output;
}

/// Runs a computation in the fastest representation of Z_q/p^N, where q is the order of the field
/// and N is `digits`, or 1 if that is 0.
pub fn with_ring<C: Computation>(field: &Field, digits: u64, computation: C) -> C::Output {
    let digits = digits.max(1);
    match Width::of(field.characteristic(), digits) {
        Width::Word => over(Montgomery::<u64>::new(field.prime_field(), digits), field, computation),
        Width::DoubleWord => over(Montgomery::<u128>::new(field.prime_field(), digits), field, computation),
        Width::Wide => over(Wide::new(field.prime_field(), digits), field, computation),
        // At this length a list around each scalar costs little, and it spares one more copy of the computation.
        Width::Big => with_any_width(field, digits, computation),
    }
}

/// Work that can be done in any ring Z/p^N; see [`with_scalars`].
#[doc(hidden)]
pub trait ScalarComputation {
    /// What the work gives.
    type Output;
    /// Does the work.
    fn run<S: Scalars>(self, base: &S) -> Self::Output;
}

/// [`with_ring`] for Z/p^N alone, so that the work is compiled for no extension.
///
/// # Panics
/// If p is not the characteristic of a [`Field`].
#[doc(hidden)]
pub fn with_scalars<C: ScalarComputation>(p: u64, digits: u64, computation: C) -> C::Output {
    let (field, digits) = (Field::with_modulus(p, &[0, 1]).expect("p is prime"), digits.max(1));
    match Width::of(p, digits) {
        Width::Word => computation.run(&Montgomery::<u64>::new(field, digits)),
        Width::DoubleWord => computation.run(&Montgomery::<u128>::new(field, digits)),
        Width::Wide => computation.run(&Wide::new(field, digits)),
        Width::Big => computation.run(&Big::new(field, digits)),
    }
}

/// [`with_ring`] with one digit, so that the work is compiled for one word only.
#[doc(hidden)]
pub fn with_residue_field<C: Computation>(field: &Field, computation: C) -> C::Output {
    over(Montgomery::<u64>::new(field.prime_field(), 1), field, computation)
}

/// [`with_ring`] in the one representation that holds every Z_q/p^N. It is slow, and the work is compiled once.
#[doc(hidden)]
pub fn with_any_width<C: Computation>(field: &Field, digits: u64, computation: C) -> C::Output {
    computation.run(&Extension::new(Big::new(field.prime_field(), digits.max(1)), field))
}

fn over<S: Scalars, C: Computation>(base: S, field: &Field, computation: C) -> C::Output {
    match field.degree() {
        1 => computation.run(&base),
        _ => computation.run(&Extension::new(base, field)),
    }
}
