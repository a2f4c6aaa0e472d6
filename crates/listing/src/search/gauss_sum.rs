//! The mean of an additive character on a quadratic form Φ = Σ a_ij u_i u_j over F_Q, with i ≤ j.
//!
//! The mean of ψ(t Φ(u)) over all u and all units t is 0 if Φ has odd rank. If it has rank 2h, the mean is ±Q^(−h), with
//! the sign + if the nondegenerate part of Φ is a sum of hyperbolic planes.
//! So Φ has Q^(k−1) (1 + (Q − 1) mean) zeros in k variables.

use crate::tables::{Log, Tables, ZERO};

/// A form in k variables, from which squares and planes are split off.
pub(super) struct Form<'a> {
    tables: &'a Tables,
    k: usize,
    /// a_ij is at i k + j.
    coefficients: Vec<Log>,
    /// The variables that are left, ascending.
    left: Vec<usize>,
}

impl<'a> Form<'a> {
    pub fn new(tables: &'a Tables, k: usize) -> Self {
        Form { tables, k, coefficients: vec![ZERO; k * k], left: Vec::new() }
    }

    /// The sign and h of the mean, unless it is 0. The coefficients that may be nonzero are given with their places.
    pub fn mean(&mut self, places: &[usize], coefficients: &[Log]) -> Option<(i8, usize)> {
        self.coefficients.fill(ZERO);
        places.iter().zip(coefficients).for_each(|(&place, &a)| self.coefficients[place] = a);
        self.left.clear();
        self.left.extend(0..self.k);

        // The logarithm of the product of the coefficients of the squares, modulo 2.
        let (tables, mut squares, mut product, mut planes, mut is_split) = (self.tables, 0, 0, 0, true);
        loop {
            let square = || self.left.iter().copied().find(|&i| self.at(i, i) != ZERO);
            if let Some(i) = (tables.size.p != 2).then(square).flatten() {
                (squares, product) = (squares + 1, product ^ self.at(i, i) & 1);
                self.split_square(i);
            } else if let Some((i, j)) = self.mixed_term() {
                (planes, is_split) = (planes + 1, is_split == self.is_hyperbolic(i, j));
                self.split_plane(i, j);
            } else if squares % 2 == 1 || square().is_some() {
                // For p = 2 what is left is the square of a linear form.
                return None;
            } else {
                // 2m squares are hyperbolic if (−1)^m times their product is a square.
                let discriminant = product + tables.neg(0) * (squares / 2 % 2);
                let sign = if is_split == discriminant.is_multiple_of(2) { 1 } else { -1 };
                return Some((sign, planes + squares as usize / 2));
            }
        }
    }

    #[inline]
    fn at(&self, i: usize, j: usize) -> Log {
        self.coefficients[i.min(j) * self.k + i.max(j)]
    }

    #[inline]
    fn add(&mut self, i: usize, j: usize, x: Log) {
        let a = &mut self.coefficients[i * self.k + j];
        *a = self.tables.add(*a, x);
    }

    fn mixed_term(&self) -> Option<(usize, usize)> {
        let mut rows = self.left.iter().enumerate();
        rows.find_map(|(row, &i)| self.left[row + 1..].iter().find(|&&j| self.at(i, j) != ZERO).map(|&j| (i, j)))
    }

    /// Whether a u² + b u v + c v² has a zero, where ac = 0 or p = 2. Its Arf invariant is ac/b².
    fn is_hyperbolic(&self, i: usize, j: usize) -> bool {
        let (tables, b) = (self.tables, self.at(i, j));
        match tables.mul(self.at(i, i), self.at(j, j)) {
            ZERO => true,
            ac => tables.artin_schreier_root(tables.div_units(ac, tables.mul_units(b, b))).is_some(),
        }
    }

    /// For odd p, a u² + u L = a (u + L/2a)² − L²/4a.
    fn split_square(&mut self, i: usize) {
        let tables = self.tables;
        let (scale, half) =
            (tables.minus_quotient(0, tables.twice(self.at(i, i))), tables.div_units(0, tables.twice(0)));
        self.left.retain(|&j| j != i);
        for row in 0..self.left.len() {
            let j = self.left[row];
            let multiple = tables.mul(scale, self.at(i, j));
            self.add(j, j, tables.mul(tables.mul(half, multiple), self.at(i, j)));
            for column in row + 1..self.left.len() {
                self.add(j, self.left[column], tables.mul(multiple, self.at(i, self.left[column])));
            }
        }
    }

    /// Where a = c = 0 or p = 2, a translation takes a u² + b u v + c v² + u L + v M to
    /// a u² + b u v + c v² − L M/b + (c L² + a M²)/b².
    fn split_plane(&mut self, i: usize, j: usize) {
        let (tables, a, c) = (self.tables, self.at(i, i), self.at(j, j));
        let scale = tables.minus_quotient(0, self.at(i, j));
        self.left.retain(|&s| s != i && s != j);
        for row in 0..self.left.len() {
            let s = self.left[row];
            let (l, m) = (tables.mul(scale, self.at(i, s)), tables.mul(scale, self.at(j, s)));
            let squares = tables.add(tables.mul(c, tables.mul(l, l)), tables.mul(a, tables.mul(m, m)));
            self.add(s, s, tables.add(squares, tables.mul(l, self.at(j, s))));
            for column in row + 1..self.left.len() {
                let t = self.left[column];
                self.add(s, t, tables.add(tables.mul(l, self.at(j, t)), tables.mul(m, self.at(i, t))));
            }
        }
    }
}
