//! If all relations lie on one line, a coefficient is a multinomial term times one of a power of a polynomial g(x).
//!
//! Let g(0) = 1. Modulo p, the power α (p − 1) of g is g(x)^−α g(x^p)^α. Neither series depends on p, and the first
//! satisfies g h′ = −α g′ h. A coefficient in the upper half is taken from the other end.

use flint_safe::Integer;
use forest::{Polynomial, Recurrence};
use frobenius::Relations;
use jacobian::Cone;
use num_integer::Integer as _;
use polytope::lattice::Span;

use crate::Result;
use crate::periods::Periodic;
use crate::sums::{Reading, Series, Summand, Sums};
use crate::traces::Ray;

/// The size of the recurrence. Past it a prime by itself is cheaper.
const LARGEST_DEGREE: i64 = 64;

/// The terms of g.
#[derive(Clone)]
pub struct Base {
    /// For each, its number in f and its power of x, ascending from 0.
    terms: Vec<(usize, i64)>,
}

/// The way to a coefficient of g^(α (p − 1)) whose index is about β p.
pub struct Coefficient {
    base: Base,
    /// Whether it is counted from the top.
    is_reversed: bool,
    /// Whether it comes from the matrix of [one period](crate::periods).
    is_periodic: bool,
    recurrence: usize,
    /// The first coefficients of (g/g(0))^α, as fractions.
    outer: Vec<[Integer; 2]>,
}

impl Base {
    /// `None` unless the terms that are no apexes lie on a line.
    pub fn new(cone: &Cone, relations: &Relations) -> Result<Option<Self>> {
        let numbers = Vec::from_iter((0..cone.columns().len()).filter(|&i| !relations.is_apex(i)));
        let span = Span::new(&Vec::from_iter(numbers.iter().map(|&i| cone.columns()[i].clone())))?;
        let terms = numbers.into_iter().zip(span.coordinates()).map(|(i, point)| (i, point[0]));
        Ok(Some(Self::of(terms)).filter(|base| span.dimension() == 1 && base.degree() <= LARGEST_DEGREE))
    }

    /// From the numbers and the powers of x, in any order and with any common factor.
    pub fn of(terms: impl IntoIterator<Item = (usize, i64)>) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.sort_unstable_by_key(|&(_, power)| power);
        let least = terms[0].1;
        terms.iter_mut().for_each(|(_, power)| *power -= least);
        Self { terms }
    }

    fn degree(&self) -> i64 {
        self.terms[self.terms.len() - 1].1
    }

    /// The power of g and that of x which the e_i give.
    fn powers(&self, e: &[i64]) -> [i64; 2] {
        self.terms.iter().fold([0, 0], |[n, index], &(i, power)| [n + e[i], index + power * e[i]])
    }

    /// The way to the coefficient that a monomial of degree 1 needs.
    pub fn on_ray(&self, sums: &mut Sums, ray: &Ray) -> Coefficient {
        self.coefficient(sums, self.powers(&ray.solution), ray.order as i64)
    }

    /// For α and β over a common denominator.
    pub fn coefficient(&self, sums: &mut Sums, [alpha, beta]: [i64; 2], denominator: i64) -> Coefficient {
        // That matrix costs about as much as the vectors do for three periods.
        let is_periodic = beta % denominator == 0 && alpha < denominator && alpha * self.degree() > 3 * denominator;
        let is_reversed = 2 * beta > alpha * self.degree() && !is_periodic;
        let base = if is_reversed { Self::of(self.terms.iter().map(|&(i, power)| (i, -power))) } else { self.clone() };
        let [a, b] = [alpha, denominator].map(|x| x / alpha.gcd(&denominator));
        let g = Vec::from_iter(base.terms.iter().map(|&(i, l)| (l, sums.coefficients[i].clone())));

        // For h = g^(−a/b): b (k + 1) g_0 h_(k+1) = −Σ (a l + b (k + 1 − l)) g_l h_(k+1−l).
        let times = |c: &Integer, constant, slope| {
            Polynomial::constant(c.clone()).times(&Polynomial::linear(constant, slope, 0))
        };
        let below = times(&g[0].1, b, b);
        let next = g[1..].iter().map(|(l, c)| (*l as usize - 1, 0, times(c, b * (l - 1) - a * l, -b)));
        let entries = next.chain((1..self.degree() as usize).map(|l| (l - 1, l, below.clone()))).collect();
        let row = |i: i64| (0..self.degree()).map(|l| u64::from(l == i).into()).collect();
        let others = (1..self.degree()).filter(|_| is_periodic).map(row);
        let recurrence = sums.number(others.fold(Recurrence::new(row(0), entries, below), Recurrence::with_row));

        // The same with −a. Coefficient k has the denominator k! (b g_0)^k.
        let mut outer = vec![[1u64, 1].map(Integer::from)];
        for k in 1..=beta.min(alpha * self.degree() - beta) / denominator + 1 {
            let (mut above, last) = (Integer::default(), &outer[k as usize - 1][1]);
            for (l, c) in g[1..].iter().filter(|(l, _)| *l <= k) {
                let [earlier, own] = &outer[(k - l) as usize];
                let scale = last.div_exact(own).expect("each denominator divides the next");
                above.add_mul(&earlier.mul(&scale), &c.mul(&(a * l - b * (k - l)).into()));
            }
            outer.push([above, last.mul(&g[0].1).mul(&(b * k).into())]);
        }
        Coefficient { base, is_reversed, is_periodic, recurrence, outer }
    }
}

impl Coefficient {
    /// The summands of c((p − 1) u).
    pub fn on_ray(&self, p: u64, ray: &Ray) -> Vec<Summand> {
        let mut e = Vec::from_iter(ray.solution.iter().map(|s| s * ((p - 1) / ray.order) as i64));
        let [n, index] = self.base.powers(&e);
        self.base.terms.iter().for_each(|&(i, power)| e[i] = if power == 0 { n } else { 0 });
        let first = || Summand::multinomial(e.iter().map(|&e| e as u64));
        if !self.is_periodic {
            return self.summands(p, index as u64, 0, first);
        }
        let periods = ((n + 1) * self.base.degree()) as usize / p as usize + 1;
        let reading = Reading::Periodic(Periodic { multiple: index as usize / (p as usize - 1), periods });
        vec![Summand {
            series: Some(Series { recurrence: self.recurrence, steps: p - 1, reading, loss: 0 }),
            ..first()
        }]
    }

    /// Those of the coefficients of x^index and x^(index − 1) in g^n alone.
    pub fn pair(&self, p: u64, n: u64, index: u64) -> [Vec<Summand>; 2] {
        let first = self.base.terms[0].0;
        let power = || Summand::multinomial((0..=first).map(|i| if i == first { n } else { 0 }));
        match self.is_reversed {
            true => [1, 0].map(|back| self.summands(p, n * self.base.degree() as u64 - index + 1, back, power)),
            false => [0, 1].map(|back| self.summands(p, index, back, power)),
        }
    }

    /// For the coefficient so far back from an index. A vector has the last few, so that all with one β modulo 1 share a stop.
    fn summands(&self, p: u64, index: u64, back: u64, first: impl Fn() -> Summand) -> Vec<Summand> {
        let summand = |(outer, i): (&[Integer; 2], u64)| {
            let steps = index - i * (p - 1);
            let series = Series {
                recurrence: self.recurrence,
                steps,
                reading: Reading::Coordinate((i + back) as usize),
                loss: (steps / p) as u32,
            };
            Summand { weight: outer.clone(), series: Some(series), ..first() }
        };
        self.outer.iter().zip(0..=(index - back) / p).map(summand).collect()
    }
}
