//! Why a field cannot be made.

/// An input that defines no field, or one past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The characteristic is not a prime.
    #[error("{0} is not prime")]
    NotPrime(u64),
    /// The characteristic is at least 2^62.
    #[error("the characteristic {0} is past the limit: it must be below 2^62")]
    CharacteristicTooLarge(u64),
    /// The degree is 0, or the modulus is constant modulo p.
    #[error("a field has degree at least 1, so its modulus is not constant modulo p")]
    ZeroDegree,
    /// The degree over F_p is past [`Field::MAX_DEGREE`](crate::Field::MAX_DEGREE).
    #[error("a field of degree {degree} over its prime field is past the limit of {limit}")]
    DegreeTooLarge {
        /// The degree asked for.
        degree: usize,
        /// The greatest degree allowed.
        limit: usize,
    },
    /// The modulus has a proper factor.
    #[error("the modulus is reducible modulo {p}: it has a factor of degree {factor_degree}")]
    ReducibleModulus {
        /// The characteristic.
        p: u64,
        /// The least degree of a factor.
        factor_degree: usize,
    },
}
