//! Products of polynomials modulo one or two words: the schoolbook, a transform in vector instructions, or FLINT.

mod cyclic;
mod primes;
mod transform;

use crate::Arithmetic;
use crate::ring::{Limb, Montgomery};
use crate::simd::Level;
use cyclic::Cyclic;

/// Up to this length of the shorter factor the schoolbook beats the transform, and up to four times it FLINT
/// (`cargo bench --bench kernels -- convolution`).
pub const SCHOOLBOOK_LENGTH: usize = 20;

fn is_short(level: Level, length: usize) -> bool {
    length <= if matches!(level, Level::Portable) { 4 * SCHOOLBOOK_LENGTH } else { SCHOOLBOOK_LENGTH }
}

/// The product of two polynomials.
pub fn product<L: Limb>(level: Level, ring: &Montgomery<L>, x: &[L], y: &[L]) -> Vec<L> {
    let (short, long) = if x.len() <= y.len() { (x, y) } else { (y, x) };
    if short.is_empty() {
        return Vec::new();
    }
    if is_short(level, short.len()) {
        let coefficient = |k: usize| {
            let (first, last) = ((k + 1).saturating_sub(long.len()), k.min(short.len() - 1));
            ring.dot(short[first..=last].iter().zip(long[k - last..=k - first].iter().rev()))
        };
        return (0..x.len() + y.len() - 1).map(coefficient).collect();
    }
    by_transform(level, ring, short, long).unwrap_or_else(|| by_flint(ring, x, y))
}

fn by_flint<L: Limb>(ring: &Montgomery<L>, x: &[L], y: &[L]) -> Vec<L> {
    ring.reduce_all(L::mul_polynomials(x, y, ring.modulus()))
}

fn by_transform<L: Limb>(level: Level, ring: &Montgomery<L>, short: &[L], long: &[L]) -> Option<Vec<L>> {
    let total = short.len() + long.len() - 1;
    let cyclic = |length, size: usize, wanted| {
        let cyclic = Cyclic { ring, factors: long, length, shared: short, size, wanted: 0..wanted };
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
pub fn middle_products<L: Limb>(level: Level, ring: &Montgomery<L>, factors: &[L], length: usize, y: &[L]) -> Vec<L> {
    let (size, wanted) = (y.len().next_power_of_two(), length - 1..y.len());
    let short = is_short(level, length.min(wanted.len()));
    if !short && size.ilog2() <= primes::ORDER {
        // What wraps around lands below the wanted coefficients.
        if let Some(products) =
            level.in_doubles(Cyclic { ring, factors, length, shared: y, size, wanted: wanted.clone() })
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

/// The nanoseconds for one coefficient of a long product, modulo a number of so many bits below 127.
pub fn cost(bits: f64) -> f64 {
    let wide = if bits > 63.0 { 1.0 } else { 0.0 };
    match Level::chosen() {
        Level::Portable => 6.0 + 2.0 * bits + 30.0 * wide,
        _ => primes::needed(bits.exp2(), 4096.0) as f64 * (7.0 + wide),
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Field;

    /// Random residues, and then the largest ones, which test the number of primes.
    fn agrees_with_flint<L: Limb>(p: u64, digits: u64, lengths: &[(usize, usize)]) {
        let ring = Montgomery::<L>::new(Field::new(p, 1).unwrap(), digits);
        let (modulus, mut rng) = (ring.modulus().into(), ChaCha8Rng::seed_from_u64(digits));
        for (&(m, n), extreme) in lengths.iter().flat_map(|pair| [(pair, false), (pair, true)]) {
            let mut residue = || L::truncate(if extreme { modulus - 1 } else { rng.random_range(0..modulus) });
            let [x, y] = [2 * m, n].map(|length| (0..length).map(|_| residue()).collect::<Vec<_>>());
            let expected = [by_flint(&ring, &x[..m], &y), by_flint(&ring, &x[m..], &y)];
            let middle = [&expected[0][m - 1..n], &expected[1][m - 1..n]].concat();
            for level in Level::available().filter(|level| n < 5000 || !matches!(level, Level::Portable)) {
                let case = format!("{level:?}, {p}^{digits}, lengths {m} and {n}");
                assert!(product(level, &ring, &x[..m], &y) == expected[0], "{case}");
                assert!(middle_products(level, &ring, &x, m, &y) == middle, "{case}");
            }
        }
    }

    #[test]
    fn every_width_of_modulus() {
        let lengths = [(3, 50), (21, 21), (30, 64), (33, 33), (40, 1000), (70, 90), (257, 256 + 70), (500, 525)];
        for (p, digits) in (1..=80).map(|digits| (3, digits)).chain((1..=126).map(|digits| (2, digits))) {
            match u128::from(p).pow(digits as u32) < 1 << 63 {
                true => agrees_with_flint::<u64>(p, digits, &lengths),
                false => agrees_with_flint::<u128>(p, digits, &lengths),
            }
        }
    }

    #[test]
    fn every_size_of_transform() {
        let lengths: Vec<_> = (10..19).map(|k| (3 << (k - 3), 5 << (k - 3))).collect();
        agrees_with_flint::<u64>(7, 9, &lengths);
        agrees_with_flint::<u128>(3, 80, &[(3000, 5000), (25_000, 70_000)]);
    }

    #[test]
    fn the_primes_are_as_the_bounds_assume() {
        for p in primes::PRIMES {
            assert!(flint_safe::primes::is_prime(p) && p >> (primes::BITS - 12) == (1 << 12) - 1);
        }
        let product: f64 = primes::PRIMES.iter().map(|&p| p as f64).product();
        assert!(2f64.powi(2 * 127 + primes::ORDER as i32) < 0.9 * product);
    }
}
