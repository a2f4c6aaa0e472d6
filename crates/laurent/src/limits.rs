//! The limits past which input is refused with [`ErrorKind::Limit`](crate::ErrorKind::Limit).

/// Bytes in the text of one polynomial.
pub const BYTES: usize = 1 << 23;
/// Numbers, names, operators and brackets in one polynomial.
pub const SYMBOLS: usize = 3_000_000;
/// Digits in one integer.
pub const DIGITS: usize = 100_000;
/// Digits in the order of a field, unless it is written as a power; then, in its base.
pub const ORDER_DIGITS: usize = 1000;
/// Characters in one name, or in one run of letters such as `xyz`.
pub const NAME_LENGTH: usize = 64;
/// Distinct names and runs of letters in one polynomial.
pub const WORDS: usize = 10_000;
/// Depth of brackets.
pub const NESTING: usize = 200;
/// Coordinates.
pub const VARIABLES: usize = 256;
/// Absolute value of an exponent, as written and after expansion.
pub const EXPONENT: i64 = 1_000_000_000_000;
/// Degree of a modulus.
pub const MODULUS_DEGREE: usize = 100_000;
/// Terms in the expanded polynomial, and in each of its parts.
pub const TERMS: usize = 1_000_000;
/// Steps of expansion, besides one for each symbol of the text. A step is one product or sum of two terms; a term
/// counts once more for every 16 coordinates, and for the [cost](crate::Coefficients::cost) of its coefficient.
pub const STEPS: u64 = 2_000_000;
