//! The nonzero roots in F_Q of a dense polynomial h(y). Coefficients ascend, and the last is a unit.

use super::low_degree;
use crate::tables::{Log, Size, Tables, ZERO};

/// Room to work in.
pub(super) struct Univariate<'a> {
    tables: &'a Tables,
    power: Vec<Log>,
    product: Vec<Log>,
    /// Entry i is y^(p i) modulo h. There are none if powers are quicker without them.
    frobenius: Vec<Vec<Log>>,
}

/// The matrix of Frobenius is kept to a size that needs no place in an estimate of memory.
const MAX_MATRIX_DEGREE: f64 = 500.0;

/// The operations that y^Q modulo a polynomial of degree d takes: by squares, and by the matrix of Frobenius.
fn operations_for_power(d: f64, size: Size) -> (f64, f64) {
    let p = f64::from(size.p);
    let power = |e: f64| 1.5 * d * d * (e / d).log2().max(0.0);
    let by_matrix = power(p) + d * d * (2.0 * d).min(p) + (size.degree - 1) as f64 * d * (d - d / p + 1.0);
    (power(size.order()), if d <= MAX_MATRIX_DEGREE { by_matrix } else { f64::INFINITY })
}

/// The operations that the roots of a polynomial of degree d take.
pub(super) fn operations(d: f64, size: Size) -> f64 {
    let (by_squares, by_matrix) = operations_for_power(d, size);
    if d <= low_degree::max_degree(size) as f64 { 2.0 * d * d } else { by_squares.min(by_matrix) + 2.0 * d * d }
}

impl<'a> Univariate<'a> {
    /// For polynomials whose degree is usually d.
    pub fn new(tables: &'a Tables, d: f64) -> Self {
        let (by_squares, by_matrix) = operations_for_power(d, tables.size);
        let frobenius = vec![vec![0]; if by_matrix < by_squares { d as usize } else { 0 }];
        Univariate { tables, power: Vec::new(), product: Vec::new(), frobenius }
    }

    /// The number of roots of h, where h(0) ≠ 0.
    pub fn count(&mut self, h: &mut Vec<Log>) -> usize {
        self.product.clear();
        low_degree::roots(self.tables, h, &mut self.product).unwrap_or_else(|| {
            self.keep_roots(h);
            h.len() - 1
        })
    }

    /// Appends the roots of h, where h(0) ≠ 0.
    pub fn list(&mut self, h: &mut Vec<Log>, roots: &mut Vec<Log>) {
        if !self.lists_by_formula(h, roots) {
            self.keep_roots(h);
            self.split(h, 0, roots);
        }
    }

    fn lists_by_formula(&self, h: &[Log], roots: &mut Vec<Log>) -> bool {
        let known = roots.len();
        low_degree::roots(self.tables, h, roots) == Some(roots.len() - known)
    }

    /// Replaces h, of degree at least 2, by gcd(h, y^Q − y).
    fn keep_roots(&mut self, h: &mut Vec<Log>) {
        let (tables, d) = (self.tables, h.len() - 1);
        if d <= self.frobenius.len() {
            self.raise_by_frobenius(h);
        } else {
            self.raise(ZERO, tables.units + 1, h);
        }
        self.power.resize(d, ZERO);
        self.power[1] = tables.decrement(self.power[1]);
        gcd(tables, h, &mut self.power);
    }

    /// Sets `power` to y^Q modulo h. The map u ↦ u^p is additive. So once its matrix is known, each further factor p of Q
    /// costs one product with that matrix, in place of log p products of polynomials.
    fn raise_by_frobenius(&mut self, h: &[Log]) {
        let (tables, d) = (self.tables, h.len() - 1);
        self.raise(ZERO, tables.size.p, h);
        let Univariate { power, product, frobenius, .. } = self;
        for i in 1..d {
            let (lower, row) = frobenius.split_at_mut(i);
            multiply(tables, &mut row[0], power, &lower[i - 1]);
            reduce(tables, &mut row[0], h);
        }
        for _ in 1..tables.size.degree {
            product.clear();
            product.resize(d, ZERO);
            for (&c, row) in power.iter().zip(&*frobenius).filter(|(c, _)| **c != ZERO) {
                tables.add_multiple(product, tables.pow_unit(c, tables.size.p), row);
            }
            std::mem::swap(power, product);
        }
    }

    /// Sets `power` to (y + a)^e modulo h, for e ≥ 1.
    fn raise(&mut self, a: Log, e: u32, h: &[Log]) {
        let Univariate { tables, power, product, .. } = self;
        power.clear();
        power.extend([a, 0]);
        for bit in (0..e.ilog2()).rev() {
            square(tables, product, power);
            match e >> bit & 1 {
                0 => std::mem::swap(power, product),
                _ => multiply(tables, power, &[a, 0], product),
            }
            reduce(tables, power, h);
        }
    }

    /// Appends the roots of h, which is a product of distinct linear factors. Those are separated by the method of Cantor
    /// and Zassenhaus: by the quadratic character of y + a, or for p = 2 by the trace of a y. Any two are separated by
    /// some unit a, and the powers of g are tried in turn from `a` on.
    fn split(&mut self, h: &[Log], a: Log, roots: &mut Vec<Log>) {
        let tables = self.tables;
        if self.lists_by_formula(h, roots) {
            return;
        }
        for a in a..tables.units {
            if tables.size.p == 2 {
                self.trace(a, h);
            } else {
                self.raise(a, tables.units / 2, h);
                self.power.resize(h.len(), ZERO);
                self.power[0] = tables.decrement(self.power[0]);
            }
            let mut factor = h.to_vec();
            gcd(tables, &mut factor, &mut self.power);
            if (2..h.len()).contains(&factor.len()) {
                self.split(&quotient(tables, h, &factor), a + 1, roots);
                return self.split(&factor, a + 1, roots);
            }
        }
    }

    /// For p = 2, sets `power` to the sum of the (a y)^(2^i) modulo h.
    fn trace(&mut self, a: Log, h: &[Log]) {
        let Univariate { tables, power, product, .. } = self;
        power.clear();
        for _ in 0..tables.size.degree {
            square(tables, product, power);
            product.resize(product.len().max(2), ZERO);
            product[1] = a;
            reduce(tables, product, h);
            std::mem::swap(power, product);
        }
    }
}

fn multiply(tables: &Tables, product: &mut Vec<Log>, u: &[Log], v: &[Log]) {
    product.clear();
    product.resize((u.len() + v.len()).saturating_sub(1), ZERO);
    for (i, &c) in u.iter().enumerate().filter(|(_, c)| **c != ZERO) {
        tables.add_multiple(&mut product[i..], c, v);
    }
}

fn square(tables: &Tables, square: &mut Vec<Log>, u: &[Log]) {
    square.clear();
    square.resize((2 * u.len()).saturating_sub(1), ZERO);
    for (i, &c) in u.iter().enumerate().filter(|(_, c)| **c != ZERO) {
        square[2 * i] = tables.add_unit(square[2 * i], tables.mul_units(c, c));
        if tables.size.p != 2 {
            tables.add_multiple(&mut square[2 * i + 1..], tables.twice(c), &u[i + 1..]);
        }
    }
}

/// Replaces u by its remainder modulo h, without leading zeros.
fn reduce(tables: &Tables, u: &mut Vec<Log>, h: &[Log]) {
    let degree = h.len() - 1;
    while let Some(&top) = u.last().filter(|&&top| top == ZERO || u.len() > degree) {
        u.pop();
        if top != ZERO {
            let start = u.len() - degree;
            tables.add_multiple(&mut u[start..], tables.minus_quotient(top, h[degree]), &h[..degree]);
        }
    }
}

/// The quotient of u by its factor h.
fn quotient(tables: &Tables, u: &[Log], h: &[Log]) -> Vec<Log> {
    let (mut u, degree) = (u.to_vec(), h.len() - 1);
    for i in (degree..u.len()).rev() {
        if u[i] != ZERO {
            u[i] = tables.div_units(u[i], h[degree]);
            let multiple = tables.neg(u[i]);
            tables.add_multiple(&mut u[i - degree..i], multiple, h);
        }
    }
    u.split_off(degree)
}

/// Replaces h by its greatest common divisor with u, which is used up and may have leading zeros.
pub(super) fn gcd(tables: &Tables, h: &mut Vec<Log>, u: &mut Vec<Log>) {
    reduce(tables, u, h);
    while !u.is_empty() {
        reduce(tables, h, u);
        std::mem::swap(h, u);
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use padic::Field;

    use super::*;

    /// Over the smallest fields a search tries every value, so only here do the formulas meet all their special cases.
    #[test]
    fn every_polynomial_has_the_roots_at_which_it_vanishes() {
        for (p, r, most) in
            [(2, 1, 7), (3, 1, 6), (2, 2, 6), (5, 1, 5), (7, 1, 5), (2, 3, 5), (3, 2, 5), (2, 4, 4), (3, 3, 3)]
        {
            let tables = Tables::new(&Field::new(p, 1).unwrap(), r).unwrap();
            let all = (1..=most)
                .flat_map(|degree| (0..degree).map(|_| (0..tables.units).chain([ZERO])).multi_cartesian_product());
            for h in all.filter(|h| h[0] != ZERO).update(|h| h.push(tables.units - 1)) {
                let value = |y: Log| h.iter().rev().fold(ZERO, |value, &c| tables.add(tables.mul(value, y), c));
                let expected = (0..tables.units).filter(|&y| value(y) == ZERO).collect_vec();
                let (mut univariate, mut roots) = (Univariate::new(&tables, most as f64), Vec::new());
                univariate.list(&mut h.clone(), &mut roots);
                assert_eq!(roots.into_iter().sorted().collect_vec(), expected, "{h:?} over F_({p}^{r})");
                assert_eq!(univariate.count(&mut h.clone()), expected.len(), "{h:?} over F_({p}^{r})");
            }
        }
    }
}
