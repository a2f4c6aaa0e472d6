//! Integers, and lists of them, in decimal.

use num_bigint::{BigInt, Sign};

/// The largest power of ten in a word, and its zeros.
const CHUNK: u128 = 10u128.pow(ZEROS.len() as u32);
const ZEROS: &str = "0000000000000000000";
/// Short division is quadratic, so longer integers are left to the library.
const MAX_WORDS: usize = 16;

/// An integer, or lists of them to any depth, as in `[[1,0],[-3,5]]`.
pub trait Decimal {
    fn write(&self, text: &mut String);
}

impl<T: Decimal> Decimal for Vec<T> {
    fn write(&self, text: &mut String) {
        text.push('[');
        for (place, item) in self.iter().enumerate() {
            if place > 0 {
                text.push(',');
            }
            item.write(text);
        }
        text.push(']');
    }
}

/// As `Display`, whose allocations are most of the cost of a row.
impl Decimal for BigInt {
    fn write(&self, text: &mut String) {
        let (digits, mut words) = (self.iter_u64_digits(), [0; MAX_WORDS]);
        let Some(words) = words.get_mut(..digits.len().max(1)) else { return text.push_str(&self.to_string()) };
        words.iter_mut().zip(digits).for_each(|(word, digit)| *word = digit);
        if self.sign() == Sign::Minus {
            text.push('-');
        }
        write_words(words, text);
    }
}

/// Writes Σ words\[i\] 2^(64 i): first its quotient by 10^19, which takes its place, and then the remainder.
fn write_words(words: &mut [u64], text: &mut String) {
    match words {
        [word] => text.push_str(itoa::Buffer::new().format(*word)),
        [lower @ .., 0] => write_words(lower, text),
        _ => {
            let mut remainder = 0;
            for word in words.iter_mut().rev() {
                let dividend = remainder << 64 | u128::from(*word);
                *word = (dividend / CHUNK) as u64;
                remainder = dividend - u128::from(*word) * CHUNK;
            }
            write_words(words, text);
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(remainder as u64);
            text.extend([&ZEROS[digits.len()..], digits]);
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn integers_near_powers_are_written_as_the_library_writes_them() {
        for (base, exponent, offset, sign) in iproduct!([2, 7, 10], 0..1100, -1..=1, [1, -1]) {
            let (n, mut text): (BigInt, _) = ((BigInt::from(base).pow(exponent) + offset) * sign, String::new());
            n.write(&mut text);
            assert_eq!(text, n.to_string());
        }
    }
}
