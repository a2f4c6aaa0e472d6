//! Long products over an arithmetic progression, such as factorials, in about √p operations for each p factors.

use jacobian::threads;
use num_integer::Integer;
use padic::giant::{self, Recurrence};
use padic::{Scalars, Valued};

use crate::Degrees;

/// The product of the first numerators of some degrees, split by whether p divides a factor.
#[derive(Clone)]
pub struct Product<E> {
    /// The product of the factors that are prime to p.
    pub coprime: E,
    /// The product of all factors.
    pub whole: Valued<E>,
}

/// The least index whose numerator is divisible by a modulus that is prime to the denominator.
fn first_multiple(degrees: Degrees, modulus: i128) -> i128 {
    let inverse = i128::from(degrees.denominator).extended_gcd(&modulus).x;
    (-i128::from(degrees.numerator) * inverse).rem_euclid(modulus)
}

/// The valuation of the product of the first `count` numerators.
pub fn valuation(p: u64, degrees: Degrees, count: u64) -> i64 {
    let (p, count) = (i128::from(p), i128::from(count));
    let largest = i128::from(degrees.numerator) + count * i128::from(degrees.denominator);
    let powers = std::iter::successors(Some(p), |power| power.checked_mul(p)).take_while(|&power| power <= largest);
    powers.map(|power| (count - first_multiple(degrees, power) + power - 1) / power).sum::<i128>() as i64
}

/// The largest valuation of one of the first `count` numerators.
pub fn largest_valuation(p: u64, degrees: Degrees, count: u64) -> u64 {
    let (p, count) = (i128::from(p), i128::from(count));
    let largest = i128::from(degrees.numerator) + count * i128::from(degrees.denominator);
    let powers = std::iter::successors(Some(p), |power| power.checked_mul(p)).take_while(|&power| power <= largest);
    powers.take_while(|&power| first_multiple(degrees, power) < count).count() as u64
}

/// Products of the first numerators, for the counts that were asked for.
pub struct Products<E> {
    counts: Vec<u64>,
    products: Vec<Product<E>>,
}

impl<E: Clone + Send + Sync> Products<E> {
    /// The numerators of the degrees must stay below 2^63 up to the largest count.
    pub fn new<S: Scalars<Element = E>>(base: &S, degrees: Degrees, counts: impl IntoIterator<Item = u64>) -> Self {
        Self::of_list(base, degrees, counts.into_iter().collect())
    }

    /// The same, compiled once for each ring and not for each iterator.
    fn of_list<S: Scalars<Element = E>>(base: &S, degrees: Degrees, mut counts: Vec<u64>) -> Self {
        let p = padic::Ring::prime(base);
        counts.push(0);
        counts.sort_unstable();
        counts.dedup();
        let multiple = first_multiple(degrees, p.into()) as u64;
        let gap = |bounds: &[u64]| {
            let (mut coprime, mut multiples, mut index) = (base.one(), Valued::integer(base, 1), bounds[0]);
            while index < bounds[1] {
                let length = ((multiple + p - index % p) % p).min(bounds[1] - index);
                if length == 0 {
                    multiples = multiples.mul(base, &Valued::integer(base, degrees.at(index as usize)));
                } else {
                    coprime = base.mul(&coprime, &giant::product(base, &Factors(degrees, index), length)[0]);
                }
                index += length.max(1);
            }
            let whole = multiples.mul(base, &Valued { unit: coprime.clone(), valuation: 0 });
            Product { coprime, whole }
        };
        let mut products = vec![Product { coprime: base.one(), whole: Valued::integer(base, 1) }];
        for gap in threads::map(counts.len() - 1, &|i| gap(&counts[i..])) {
            let last = &products[products.len() - 1];
            products.push(Product {
                coprime: base.mul(&last.coprime, &gap.coprime),
                whole: last.whole.mul(base, &gap.whole),
            });
        }
        Self { counts, products }
    }

    /// The factorials of the given numbers.
    pub fn factorials<S: Scalars<Element = E>>(base: &S, numbers: impl IntoIterator<Item = u64>) -> Self {
        Self::new(base, Degrees::above(1, 1), numbers)
    }

    pub fn get(&self, count: u64) -> &Product<E> {
        &self.products[self.counts.binary_search(&count).expect("the count was asked for")]
    }
}

/// The numerators from an index on.
struct Factors(Degrees, u64);

impl<S: Scalars> Recurrence<S> for Factors {
    fn width(&self) -> usize {
        1
    }

    fn degree(&self, steps: u64) -> u64 {
        steps
    }

    #[inline]
    fn step(&self, base: &S, k: u64, step: &mut [S::Element]) {
        step[0] = base.word(self.0.at((self.1 + k) as usize) as u64);
    }

    #[inline]
    fn compose(&self, base: &S, first: &[S::Element], second: &[S::Element], product: &mut [S::Element]) {
        product[0] = base.mul(&first[0], &second[0]);
    }
}
