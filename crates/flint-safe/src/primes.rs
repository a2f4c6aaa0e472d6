//! Primes of one machine word.

use std::ops::RangeInclusive;

use flint3_sys as ffi;

use crate::{initialized, word};

/// Trial division up to here settles every n < 2^20, and many more, before FLINT has to sieve its table of primes.
const TRIAL_BOUND: u64 = 1 << 10;

/// Whether `n` is prime. The test is proved correct for every word.
pub fn is_prime(n: u64) -> bool {
    // SAFETY: FLINT accepts every word.
    unsafe { ffi::n_is_prime(n) != 0 }
}

/// The primes of a range, ascending.
#[doc(hidden)]
pub fn between(range: RangeInclusive<u64>) -> impl Iterator<Item = u64> + Send {
    /// Eratosthenes' sieve takes so many numbers at a time, where it needs no larger divisors.
    const SEGMENT: u64 = 1 << 16;
    let last = *range.end();
    range.step_by(SEGMENT as usize).flat_map(move |start| {
        let end = start.saturating_add(SEGMENT - 1).min(last);
        let largest_divisor = end.isqrt().min(end - start);
        let mut is_left = vec![true; (end - start + 1) as usize];
        for d in (2..=largest_divisor).filter(|&d| d < 4 || d % 2 != 0 && d % 3 != 0) {
            let first = (d * d).checked_sub(start).unwrap_or((d - start % d) % d);
            is_left.iter_mut().skip(first as usize).step_by(d as usize).for_each(|is_left| *is_left = false);
        }
        let left = (start..=end).zip(is_left).filter_map(|(n, is_left)| is_left.then_some(n));
        left.filter(move |&n| n > 1 && (largest_divisor == end.isqrt() || is_prime(n)))
    })
}

/// The primes that divide `n`, ascending, with their exponents. There are none for 0 and 1.
pub fn factor(mut n: u64) -> Vec<(u64, u32)> {
    let mut factors = Vec::new();
    for d in std::iter::once(2).chain((3..TRIAL_BOUND).step_by(2)) {
        if d * d > n {
            break;
        }
        let mut exponent = 0;
        while n.is_multiple_of(d) {
            n /= d;
            exponent += 1;
        }
        if exponent > 0 {
            factors.push((d, exponent));
        }
    }
    if is_prime(n) {
        factors.push((n, 1));
    } else if n > 1 {
        // SAFETY: `n_factor_t` is a plain C structure, initialized before FLINT fills it, and n > 1.
        let rest = unsafe {
            initialized(|rest| {
                ffi::n_factor_init(rest);
                ffi::n_factor(rest, n, 1);
            })
        };
        factors.extend((0..rest.num as usize).map(|i| (rest.p[i], rest.exp[i] as u32)));
        factors.sort_unstable();
    }
    factors
}

/// The least generator of (Z/p)^×, or `None` if `p` is not prime.
pub fn least_primitive_root(p: u64) -> Option<u64> {
    if !is_prime(p) {
        return None;
    }
    let factors = factor(p - 1);
    (1..p).find(|&g| factors.iter().all(|(l, _)| word::pow(g, (p - 1) / l, p) != 1))
}
