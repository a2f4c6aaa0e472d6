//! Curves that are quadratic in a variable. In genus 1 and 2, the group of the Jacobian gives the whole L-polynomial.

mod elliptic;
mod genus_two;

use flint_safe::Integer;
use forest::Cost;
use num_bigint::BigInt;
use polytope::Polytope;
use rayon::prelude::*;

use crate::cover::{Base, Coefficient};
use crate::sums::{Forests, Summand, Sums};
use crate::{GoOn, Primes, Result, Term, exponents};

/// The degree of g, past which a prime by itself is cheaper.
const LARGEST_DEGREE: i64 = 128;

/// The ascending coefficients of a g without the factor x², for which y² = g(x) is birational to the curve. If that is
/// nondegenerate at an odd p, then so is g as a form of even degree.
pub fn as_hyperelliptic(terms: &[Term]) -> Result<Option<Vec<BigInt>>> {
    let polygon = Polytope::new(&exponents(terms))?;
    let points = polygon.confined_points();
    // In confined coordinates, a direction of least width is short.
    let of_direction = |[[a, b], [c, d]]: [[i64; 2]; 2]| {
        let points =
            Vec::from_iter(points.iter().map(|point| [a * point[0] + b * point[1], c * point[0] + d * point[1]]));
        let [left, bottom] = [0, 1].map(|j| points.iter().map(|point| point[j]).min().unwrap_or(0));
        let mut parts = [(); 3].map(|()| Vec::new());
        for ([x, y], (_, c)) in points.iter().zip(terms) {
            let part = parts.get_mut((y - bottom) as usize).filter(|_| x - left <= LARGEST_DEGREE)?;
            part.push(((x - left) as usize, c));
        }
        let mut g = vec![BigInt::ZERO; 2 * LARGEST_DEGREE as usize + 1];
        for (first, second, factor) in [(&parts[1], &parts[1], 1), (&parts[0], &parts[2], -4)] {
            itertools::iproduct!(first, second).for_each(|((i, a), (j, b))| g[i + j] += *a * *b * factor);
        }
        let is_there = |c: &BigInt| *c != BigInt::ZERO;
        let mut g = g[g.iter().position(is_there)? / 2 * 2..=g.iter().rposition(is_there)?].to_vec();
        if parts[1].is_empty() {
            g.iter_mut().for_each(|c| *c /= 4);
        }
        Some(g).filter(|g| !parts[2].is_empty() && g.len() > 3)
    };
    let directions = [[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[1, 0], [1, 1]], [[1, 0], [1, -1]]];
    Ok(directions.into_iter().filter(|_| polygon.dimension() == 2).find_map(of_direction))
}

/// The terms of g(x) − y².
pub fn double_cover(g: &[BigInt]) -> Vec<Term> {
    let terms = g.iter().zip(0..).filter(|(c, _)| **c != BigInt::ZERO).map(|(c, i)| (vec![i, 0], c.clone()));
    terms.chain([(vec![0, 2], BigInt::from(-1))]).collect()
}

/// A plan for the L-polynomials of a curve of genus 1 or 2.
pub struct Curves(Genus);

enum Genus {
    /// The a and b of y² = x³ + a x + b.
    One([Integer; 2]),
    Two(HasseWitt),
}

/// The matrix of the coefficients of x^(p i − j) in g^((p−1)/2), which is Frobenius modulo p.
struct HasseWitt {
    /// Its coefficients are those of g.
    sums: Sums,
    /// g is x to this power times the base.
    order: u64,
    rows: [Coefficient; 2],
}

impl Curves {
    /// `None` unless the curve is quadratic in a variable, and has genus 1 or 2.
    pub fn new(terms: &[Term]) -> Result<Option<Self>> {
        let Some(mut g) = as_hyperelliptic(terms)?.filter(|g| g.len() <= 7) else { return Ok(None) };
        if g.len() > 5 {
            g.resize(7, BigInt::ZERO);
            return Ok(Some(Self(Genus::Two(HasseWitt::new(g.iter().map(Integer::from).collect())))));
        }
        g.resize(5, BigInt::ZERO);
        let [e, d, c, b, a] = &g[..] else { return Ok(None) };
        let i: BigInt = 12 * a * e - 3 * b * d + c * c;
        let j: BigInt = 72 * a * c * e + 9 * b * c * d - 27 * a * d * d - 27 * e * b * b - 2 * c * c * c;
        Ok(Some(Self(Genus::One([i, j].map(|invariant| Integer::from(&(invariant * -27)))))))
    }

    /// The way, in words.
    pub fn route(&self) -> &'static str {
        match self.0 {
            Genus::One(_) => "baby steps and giant steps on the elliptic curve",
            Genus::Two(_) => "remainder forests for the Hasse–Witt matrix, and the order of the Jacobian",
        }
    }

    /// The cost of all polynomials.
    pub fn cost(&self, primes: Primes) -> Cost {
        match &self.0 {
            Genus::One(_) => Cost { seconds: primes.count * 3e-8 * (primes.largest as f64).powf(0.25), bytes: 1e6 },
            Genus::Two(matrix) => {
                let Cost { seconds, bytes } = matrix.sums.cost(primes, |p| matrix.summands(p));
                Cost { seconds: seconds + primes.count * 6e-6 * (primes.largest as f64).log2(), bytes }
            }
        }
    }

    /// For some primes from 67 on and below [`PRIME_BOUND`](crate::PRIME_BOUND), at which the curve is nondegenerate.
    pub fn plant(&self, primes: &[u64]) -> Forests {
        match &self.0 {
            Genus::One(_) => Forests::default(),
            Genus::Two(matrix) => matrix.sums.plant(primes, |p| matrix.summands(p)),
        }
    }

    /// The ascending L-polynomial at some of the primes, best taken in ascending order. Its value at 1 has killed a point
    /// that did not help to find it. It is `None` at the few primes where the points that are tried leave it open.
    pub fn polynomials(&self, forests: &mut Forests, primes: &[u64], go_on: GoOn) -> Result<Vec<Option<Vec<i64>>>> {
        let matrix = match &self.0 {
            Genus::Two(matrix) => matrix,
            Genus::One(curve) => {
                let traces = primes
                    .par_chunks(512)
                    .flat_map_iter(|primes| elliptic::traces(curve, primes).into_iter().zip(primes));
                return Ok(traces.map(|(trace, &p)| Some(vec![1, -trace?, p as i64])).collect());
            }
        };
        let sums = Vec::from_par_iter(
            primes.par_iter().flat_map_iter(|&p| matrix.entries(p).map(move |summands| (p, summands))),
        );
        let polynomial = |(entries, &p): (&[Option<Integer>], &u64)| {
            let [Some(a), Some(b), Some(c), Some(d)] = entries else { return None };
            let ([a, b, c, d], g) =
                ([a, b, c, d].map(|x| x.rem_u64(p)), std::array::from_fn(|i| matrix.sums.coefficients[i].rem_u64(p)));
            genus_two::polynomial(g, p, [(a + d) % p, (a * d + (p - b) * c) % p])
        };
        Ok(matrix.sums.values(forests, &sums, go_on)?.par_chunks(4).zip(primes).map(polynomial).collect())
    }
}

impl HasseWitt {
    fn new(g: Vec<Integer>) -> Self {
        let base = Base::of((0..g.len()).filter(|&i| !g[i].is_zero()).map(|i| (i, i as i64)));
        let (order, mut sums) = (u64::from(g[0].is_zero()), Sums::new(g, 1));
        let rows = [1, 2].map(|i| base.coefficient(&mut sums, [1, 2 * i - order as i64], 2));
        Self { sums, order, rows }
    }

    /// Row by row.
    fn entries(&self, p: u64) -> impl Iterator<Item = Vec<Summand>> {
        self.rows.iter().zip(1..).flat_map(move |(row, i)| row.pair(p, p / 2, p * i - 1 - self.order * (p / 2)))
    }

    fn summands(&self, p: u64) -> Vec<Summand> {
        self.entries(p).flatten().collect()
    }
}
