//! The common roots in F_Q of polynomials in one variable, whose support is fixed.

use std::ops::Range;

use num_integer::Integer;

use super::univariate::{self, Univariate};
use crate::tables::{Log, Size, Tables, ZERO};

/// So many values are found together, term by term. Their sums do not wait for each other.
pub(super) const BLOCK: u32 = 1024;
/// What it takes to start on a line, whatever its polynomials.
const OPERATIONS_PER_LINE: f64 = 10.0;

/// The exponents of some polynomials in x, each as its least plus gap·k. So each is a monomial times h(y) with
/// y = x^gap, and y runs over the subgroup of index gcd(gap, Q − 1), taking each value that many times.
#[derive(Clone)]
pub(crate) struct Support {
    gap: u64,
    /// For each polynomial, its exponents in ascending order.
    exponents: Vec<Vec<u64>>,
}

impl Support {
    pub fn new(exponents: Vec<Vec<u64>>) -> Self {
        let differences = exponents.iter().flat_map(|list| list.iter().map(|e| e - list[0]));
        Support { gap: differences.fold(0, |gap: u64, e| gap.gcd(&e)).max(1), exponents }
    }

    /// The number of terms of all the polynomials.
    pub fn len(&self) -> usize {
        self.exponents.iter().map(Vec::len).sum()
    }

    fn index(&self, units: u32) -> u32 {
        self.gap.gcd(&units.into()) as u32
    }

    /// The highest degree in y.
    fn degree(&self) -> f64 {
        self.exponents.iter().map(|list| (list[list.len() - 1] - list[0]) / self.gap).max().unwrap_or(0) as f64
    }

    /// The operations that finding the roots takes by trying every y, and by greatest common divisors.
    fn operations_both_ways(&self, size: Size) -> (f64, f64) {
        let gcd = match (self.exponents.len(), self.degree()) {
            (1, degree) => univariate::operations(degree, size),
            (count, degree) => count as f64 * degree * degree,
        };
        (f64::from(size.units / self.index(size.units)) * self.len() as f64, gcd)
    }

    /// The operations that finding the roots takes.
    pub fn operations(&self, size: Size) -> f64 {
        let (scan, gcd) = self.operations_both_ways(size);
        OPERATIONS_PER_LINE + scan.min(gcd)
    }

    /// Each polynomial as its exponents and its coefficients, which are given for one after another.
    fn polynomials<'a>(&'a self, mut coefficients: &'a [Log]) -> impl Iterator<Item = (&'a [u64], &'a [Log])> {
        self.exponents.iter().map(move |list| (&list[..], coefficients.split_off(..list.len()).unwrap_or_default()))
    }

    /// The value of each polynomial at x = 0.
    pub(super) fn at_zero<'a>(&'a self, coefficients: &'a [Log]) -> impl Iterator<Item = Log> {
        self.polynomials(coefficients).map(|(exponents, c)| if exponents[0] == 0 { c[0] } else { ZERO })
    }

    /// Sets `values` to those of the first polynomial at the g^k.
    pub(super) fn evaluate(&self, tables: &Tables, coefficients: &[Log], k: Range<u32>, values: &mut Vec<Log>) {
        evaluate(tables, self.exponents[0].iter().copied().zip(coefficients.iter().copied()), k, values);
    }
}

/// Finds the common roots x ≠ 0, with room to work in. Not every coefficient may be zero.
pub(super) struct Roots<'a> {
    tables: &'a Tables,
    support: &'a Support,
    /// For each polynomial, the exponents of y.
    powers: Vec<Vec<u64>>,
    index: u32,
    /// The inverse of gap/index modulo (Q − 1)/index.
    inverse: u64,
    tries_every_y: bool,
    univariate: Univariate<'a>,
    work: [Vec<Log>; 3],
}

impl<'a> Roots<'a> {
    pub fn new(tables: &'a Tables, support: &'a Support) -> Self {
        let (index, (scan, gcd)) = (support.index(tables.units), support.operations_both_ways(tables.size));
        let order = i128::from(tables.units / index);
        let powers = |list: &Vec<u64>| list.iter().map(|e| (e - list[0]) / support.gap).collect();
        Roots {
            tables,
            support,
            powers: support.exponents.iter().map(powers).collect(),
            index,
            inverse: i128::from(support.gap / u64::from(index)).extended_gcd(&order).x.rem_euclid(order) as u64,
            tries_every_y: scan < gcd,
            univariate: Univariate::new(tables, support.degree()),
            work: Default::default(),
        }
    }

    pub fn count(&mut self, coefficients: &[Log]) -> u64 {
        if self.index == 1 && !self.tries_every_y {
            self.common_divisor(coefficients);
            return self.univariate.count(&mut self.work[0]) as u64;
        }
        self.values_of_y(coefficients).len() as u64 * u64::from(self.index)
    }

    /// Appends the roots.
    pub fn list(&mut self, coefficients: &[Log], roots: &mut Vec<Log>) {
        if self.support.gap == 1 {
            return roots.extend(self.values_of_y(coefficients));
        }
        let (index, order, inverse) = (self.index, self.tables.units / self.index, self.inverse);
        for y in self.values_of_y(coefficients) {
            let first = (u64::from(y / index) * inverse % u64::from(order)) as Log;
            roots.extend((0..index).map(|i| first + i * order));
        }
    }

    /// The common roots y that are powers x^gap.
    fn values_of_y(&mut self, coefficients: &[Log]) -> &[Log] {
        self.work[2].clear();
        if self.tries_every_y {
            self.scan(coefficients);
        } else {
            self.common_divisor(coefficients);
            let [h, _, found] = &mut self.work;
            self.univariate.list(h, found);
            if self.index > 1 {
                found.retain(|&y| y.is_multiple_of(self.index));
            }
        }
        &self.work[2]
    }

    /// Sets the first work vector to the greatest common divisor, without its factors y.
    fn common_divisor(&mut self, coefficients: &[Log]) {
        let [h, next, _] = &mut self.work;
        h.clear();
        for ((_, coefficients), powers) in self.support.polynomials(coefficients).zip(&self.powers) {
            let Some(first) = coefficients.iter().position(|&c| c != ZERO) else { continue };
            next.clear();
            for (&c, &k) in coefficients.iter().zip(powers).filter(|(c, _)| **c != ZERO) {
                next.resize((k - powers[first]) as usize, ZERO);
                next.push(c);
            }
            match h.len() {
                0 => std::mem::swap(h, next),
                _ => univariate::gcd(self.tables, h, next),
            }
        }
    }

    /// Tries every y = g^(index·k), and appends the roots to the last work vector.
    fn scan(&mut self, coefficients: &[Log]) {
        let (tables, index, [values, candidates, found]) = (self.tables, self.index, &mut self.work);
        let order = tables.units / index;
        for start in (0..order).step_by(BLOCK as usize) {
            let block = start..order.min(start + BLOCK);
            candidates.clear();
            candidates.extend(block.clone());
            for ((_, coefficients), powers) in self.support.polynomials(coefficients).zip(&self.powers) {
                let exponents = powers.iter().map(|k| k * u64::from(index));
                evaluate(tables, exponents.zip(coefficients.iter().copied()), block.clone(), values);
                candidates.retain(|k| values[(k - start) as usize] == ZERO);
            }
            found.extend(candidates.iter().map(|k| k * index));
        }
    }
}

/// Sets `values` to those of a polynomial at the g^k. From one k to the next, the term c x^e gains the factor g^e.
fn evaluate(tables: &Tables, terms: impl Iterator<Item = (u64, Log)>, k: Range<u32>, values: &mut Vec<Log>) {
    values.clear();
    values.resize(k.len(), ZERO);
    for (e, c) in terms.filter(|&(_, c)| c != ZERO) {
        let stride = tables.residue(e);
        let mut term = tables.mul_units(c, tables.pow_unit(stride, k.start));
        for value in &mut *values {
            *value = tables.add_unit(*value, term);
            term = tables.mul_units(term, stride);
        }
    }
}
