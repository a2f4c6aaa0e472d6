//! Products of polynomials modulo a few words: the schoolbook, a transform in vector instructions, or FLINT.

mod cyclic;
#[cfg(target_arch = "x86_64")]
mod digits;
pub mod integers;
mod pages;
mod primes;
mod remainders;
mod transform;

use crate::Scalars;
use crate::ring::{Fixed, Stored};
use crate::simd::{Level, digit_count};
use cyclic::Cyclic;

/// Up to this length of the shorter factor the schoolbook beats the transform, and up to four times it FLINT
/// (`cargo bench --bench arithmetic -- convolution`).
pub const SCHOOLBOOK_LENGTH: usize = 20;

fn is_short(level: Level, length: usize) -> bool {
    length <= if matches!(level, Level::Portable) { 4 * SCHOOLBOOK_LENGTH } else { SCHOOLBOOK_LENGTH }
}

/// Whether the schoolbook in digits takes a factor of this length, and beats the transform on it
/// (`cargo bench --bench arithmetic -- extension`).
fn suits_digits(level: Level, bits: usize, length: usize) -> bool {
    match level {
        #[cfg(target_arch = "x86_64")]
        Level::Ifma(_) => length <= digits::LONGEST && length * digit_count(bits).pow(2) <= 5000,
        _ => false,
    }
}

/// Whether so many products take less than setting up any vector routine does.
#[inline(always)]
pub fn is_tiny<E>(products: usize) -> bool {
    products * size_of::<E>() < 600
}

/// Adds x y to the sums of its coefficients by the schoolbook, for x no longer than y.
#[inline]
pub fn add_schoolbook<S: Scalars>(base: &S, sums: &mut [S::Sum], x: &[S::Element], y: &[S::Element]) {
    for (k, slot) in sums.iter_mut().enumerate() {
        let (first, last) = ((k + 1).saturating_sub(y.len()), k.min(x.len() - 1));
        let mut sum = std::mem::take(slot);
        for (x, y) in x[first..=last].iter().zip(y[k - last..=k - first].iter().rev()) {
            base.add_product(&mut sum, x, y);
        }
        *slot = sum;
    }
}

/// The same by a product of polynomials.
pub fn add_reduced<S: Scalars>(base: &S, sums: &mut [S::Sum], product: &[S::Element]) {
    let one = base.one();
    sums.iter_mut().zip(product).for_each(|(sum, c)| base.add_product(sum, c, &one));
}

/// See [`Scalars::add_convolution`]. The thresholds are from `cargo bench --bench arithmetic -- extension`.
pub fn add_product<F: Fixed>(level: Level, ring: &F, sums: &mut [F::Sum], x: &[F::Element], y: &[F::Element]) {
    match level {
        #[cfg(target_arch = "x86_64")]
        Level::Ifma(simd) if !is_tiny::<F::Element>(x.len() * y.len()) && suits_digits(level, ring.bits(), y.len()) => {
            digits::add_product(simd, ring, sums, x, y)
        }
        _ if is_short(level, x.len() * F::Element::WORDS.min(2) / 3) => add_schoolbook(ring, sums, x, y),
        _ => add_reduced(ring, sums, &product(level, ring, x, y)),
    }
}

/// The product of two polynomials.
pub fn product<F: Fixed>(level: Level, ring: &F, x: &[F::Element], y: &[F::Element]) -> Vec<F::Element> {
    let (short, long) = if x.len() <= y.len() { (x, y) } else { (y, x) };
    if short.is_empty() {
        return Vec::new();
    }
    if is_short(level, short.len()) || (short.len() <= 64 && suits_digits(level, ring.bits(), long.len())) {
        let mut sums = vec![F::Sum::default(); x.len() + y.len() - 1];
        add_product(level, ring, &mut sums, short, long);
        return sums.into_iter().map(|sum| ring.settle(sum)).collect();
    }
    by_transform(level, ring, short, long).unwrap_or_else(|| by_flint(ring, x, y))
}

fn by_flint<F: Fixed>(ring: &F, x: &[F::Element], y: &[F::Element]) -> Vec<F::Element> {
    let length = ring.modulus().bits().div_ceil(64);
    let words = |x: &[F::Element]| x.iter().flat_map(|c| (0..length).map(|k| c.word(k))).collect::<Vec<_>>();
    let product = match words(&[ring.modulus()])[..] {
        [modulus] => flint_safe::word::mul_polynomials(&words(x), &words(y), modulus),
        ref modulus => flint_safe::limbs::mul_polynomials(&words(x), &words(y), modulus),
    };
    let stored = |words: &[u64]| Stored::from_words(|k| words.get(k).copied().unwrap_or(0));
    product.chunks_exact(length).map(|words| ring.without_radix(&stored(words))).collect()
}

fn by_transform<F: Fixed>(
    level: Level,
    ring: &F,
    short: &[F::Element],
    long: &[F::Element],
) -> Option<Vec<F::Element>> {
    let total = short.len() + long.len() - 1;
    let cyclic = |length, size: usize, wanted| {
        let cyclic = Cyclic { level, ring, factors: long, length, shared: short, size, wanted: 0..wanted };
        (size.ilog2() <= primes::ORDER).then(|| level.in_doubles(cyclic)).flatten()
    };
    let (size, piece_size) = (total.next_power_of_two(), (3 * short.len()).next_power_of_two());
    if piece_size < size {
        // The long factor goes in pieces, whose products overlap.
        let length = piece_size + 1 - short.len();
        let mut product = cyclic(length, piece_size, piece_size)?;
        for piece in 1..long.len().div_ceil(length) {
            let (from, to, overlap) = (piece * piece_size, piece * length, short.len() - 1);
            (0..overlap).for_each(|i| product[to + i] = ring.add(&product[to + i], &product[from + i]));
            product.copy_within(from + overlap..from + piece_size, to + overlap);
        }
        product.truncate(total);
        return Some(product);
    }
    let excess = total - size / 2;
    if excess > size / 8 || long.len() > size / 2 {
        return cyclic(long.len(), size, total);
    }
    // In half the size the top wraps onto the bottom, which a shorter product gives by itself.
    let mut wrapped = cyclic(long.len(), size / 2, size / 2)?;
    wrapped.reserve_exact(excess);
    for (k, bottom) in product(level, ring, &short[..excess], &long[..excess])[..excess].iter().enumerate() {
        wrapped.push(ring.sub(&wrapped[k], bottom));
        wrapped[k] = *bottom;
    }
    Some(wrapped)
}

/// See [`Scalars::middle_products`](crate::Scalars::middle_products).
pub fn middle_products<F: Fixed>(
    level: Level,
    ring: &F,
    factors: &[F::Element],
    length: usize,
    y: &[F::Element],
) -> Vec<F::Element> {
    assert!((1..=y.len()).contains(&length) && factors.len().is_multiple_of(length), "the factors have this length");
    let (size, wanted) = (y.len().next_power_of_two(), length - 1..y.len());
    let short = is_short(level, length.min(wanted.len()));
    if !short && size.ilog2() <= primes::ORDER {
        // What wraps around lands below the wanted coefficients.
        if let Some(products) =
            level.in_doubles(Cyclic { level, ring, factors, length, shared: y, size, wanted: wanted.clone() })
        {
            return products;
        }
    }
    let mut products = Vec::with_capacity(factors.len() / length * wanted.len());
    for x in factors.chunks_exact(length) {
        match short {
            true => products.extend(y.windows(length).map(|y| ring.dot(x.iter().zip(y.iter().rev())))),
            false => products.extend_from_slice(&by_flint(ring, x, y)[wanted.clone()]),
        }
    }
    products
}

/// The nanoseconds for one coefficient of a long product, modulo a number of so many bits below 511.
pub fn cost(bits: f64) -> f64 {
    match Level::chosen() {
        Level::Portable => 2.2 * bits,
        _ => primes::needed(bits.exp2(), 4096.0) as f64 * (10.0 + 2.0 * ((bits + 1.0) / 64.0).floor()),
    }
}

/// The nanoseconds for [`add_product`] on two factors of one length, if it goes in digits.
pub fn cost_in_digits(bits: f64, length: f64) -> Option<f64> {
    let halves = 2.0 * digit_count(bits.ceil() as usize).pow(2) as f64;
    let suits = bits < 511.0 && suits_digits(Level::chosen(), bits.ceil() as usize, length as usize);
    suits.then_some(100.0 + length * (4.0 + 0.04 * (length + 7.0) * halves))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::ring::{Montgomery, Wide, largest_stored, random_stored};
    use crate::{Field, Width};

    fn agrees_with_flint(p: u64, digits: u64, lengths: &[(usize, usize)]) {
        let field = Field::new(p, 1).unwrap();
        match Width::of(p, digits) {
            Width::Word => agrees_in(&Montgomery::<u64>::new(field, digits), lengths),
            Width::DoubleWord => agrees_in(&Montgomery::<u128>::new(field, digits), lengths),
            _ => agrees_in(&Wide::new(field, digits), lengths),
        }
    }

    /// Random residues, and then the largest ones, which test the number of primes.
    fn agrees_in<F: Fixed>(ring: &F, lengths: &[(usize, usize)]) {
        let mut rng = ChaCha8Rng::seed_from_u64(ring.precision());
        for (&(m, n), extreme) in lengths.iter().flat_map(|pair| [(pair, false), (pair, true)]) {
            let mut residue = || if extreme { largest_stored(ring) } else { random_stored(ring, &mut rng) };
            let [x, y] = [2 * m, n].map(|length| (0..length).map(|_| residue()).collect::<Vec<_>>());
            let expected = [by_flint(ring, &x[..m], &y), by_flint(ring, &x[m..], &y)];
            let middle = [&expected[0][m - 1..n], &expected[1][m - 1..n]].concat();
            for level in Level::available().filter(|level| n < 5000 || !matches!(level, Level::Portable)) {
                let case = format!("{level:?}, modulus {:?}, lengths {m} and {n}", ring.modulus());
                assert!(product(level, ring, &x[..m], &y) == expected[0], "{case}");
                let mut sums = vec![F::Sum::default(); m + n - 1];
                x.chunks(m).for_each(|x| add_product(level, ring, &mut sums, x, &y));
                let both = expected[0].iter().zip(&expected[1]).map(|(x, y)| ring.add(x, y));
                assert!(sums.into_iter().map(|sum| ring.settle(sum)).eq(both), "{case}");
                assert!(middle_products(level, ring, &x, m, &y) == middle, "{case}");
            }
        }
    }

    #[test]
    fn every_width_of_modulus() {
        let lengths = [
            (3, 50),
            (21, 21),
            (30, 64),
            (33, 33),
            (40, 1000),
            (70, 90),
            (128, 128),
            (8, 32),
            (257, 256 + 70),
            (500, 525),
        ];
        for (p, digits) in (1..=80).map(|digits| (3, digits)).chain((1..=126).map(|digits| (2, digits))) {
            agrees_with_flint(p, digits, &lengths);
        }
    }

    /// The moduli next to each number of words, of digits and, for 128 terms, of primes.
    #[test]
    fn every_wide_modulus_at_a_boundary() {
        let at_boundary = |&bits: &u64| (bits + 1) % 64 < 2 || bits % 52 < 2 || (2 * bits + 9) % 49 < 4;
        for bits in (127..=510).filter(at_boundary) {
            let lengths = [(3, 50), (30, 49), (75, 75), (128, 128), (90, 300)];
            agrees_with_flint(2, bits, &lengths);
            agrees_with_flint(3, (bits as f64 / 3f64.log2()) as u64, &lengths);
        }
        agrees_with_flint(3, 322, &[(128, 128), (3000, 5000)]);
    }

    #[test]
    fn every_size_of_transform() {
        let lengths: Vec<_> = (10..19).map(|k| (3 << (k - 3), 5 << (k - 3))).collect();
        agrees_with_flint(7, 9, &lengths);
        agrees_with_flint(3, 80, &[(3000, 5000), (25_000, 70_000)]);
    }

    #[test]
    fn the_primes_are_as_the_bounds_assume() {
        for p in primes::PRIMES {
            assert!(flint_safe::primes::is_prime(p) && p >> (primes::BITS - 12) == (1 << 12) - 1);
        }
        assert!(primes::needed(2f64.powi(511), 2f64.powi(primes::ORDER as i32)) <= primes::COUNT);
    }
}
