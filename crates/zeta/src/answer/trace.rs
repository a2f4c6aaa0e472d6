//! The share of one weight in the first count.

use itertools::Itertools;
use num_bigint::BigInt;
use serde::Serialize;

use crate::Factor;

/// What the factors of one weight add to N_1; see [`Options::traces`](crate::Options::traces).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The weight.
    pub weight: usize,
    /// Their degree in the numerator of Z(T), less that in the denominator.
    pub degree: i64,
    /// The sum of their inverse roots in the denominator, less that in the numerator.
    #[serde(serialize_with = "crate::output::json::decimal")]
    pub trace: BigInt,
}

impl Trace {
    /// By ascending weight.
    pub(crate) fn all(factors: &[Factor]) -> Vec<Self> {
        let of_weight = |weight: usize| {
            let own = Vec::from_iter(factors.iter().filter(|factor| factor.weight == weight).cloned());
            let degree = own.iter().map(|factor| factor.exponent * factor.degree() as i64).sum();
            Trace { weight, degree, trace: Factor::counts(&own, 1, None).remove(0) }
        };
        factors.iter().map(|factor| factor.weight).sorted().dedup().map(of_weight).filter(Trace::is_there).collect()
    }

    pub(crate) fn is_there(&self) -> bool {
        self.degree != 0 || self.trace != BigInt::ZERO
    }
}
