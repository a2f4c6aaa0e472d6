//! The Hodge numbers of a quasi-smooth complete intersection X.
//!
//! Let Y be the zeros of those of its equations that are not ample, which is the whole space if all are. By the theorems
//! of Lefschetz, the cohomology of X comes from Y but for a part in the middle degree: the vanishing cohomology. So the
//! Hodge numbers of that part follow from those of Y and from the Euler characteristics χ(X, Ω^k).

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;

use super::System;
use crate::{Effort, Error, Grading, Result};

/// The greatest degree up to which monomials are counted.
const LARGEST_DEGREE: i64 = 1 << 20;

/// The numbers h^(k, l), by (k, l).
type Diamond = BTreeMap<(usize, usize), BigInt>;
/// A sum of the sheaves O(−m), with multiplicities.
type Class = BTreeMap<Vec<i64>, BigInt>;

impl System {
    /// Y: the zeros of the equations that lack the coordinates of some factor of the space.
    pub fn without_ample(&self) -> Self {
        let is_ample = |f| self.grading().is_some_and(|grading| grading.degree_of(f).iter().all(|&degree| degree > 0));
        self.with_equations(self.equations.iter().filter(|f| !is_ample(f)).cloned().collect())
    }

    /// The numbers h^(k, n − k) of the vanishing cohomology, for a quasi-smooth X of dimension n. They are found if some
    /// equation is ample, and Y is quasi-smooth and a product of spaces and of sets of which the same is true.
    pub fn vanishing_hodge_numbers(&self, effort: &Effort) -> Result<Option<Vec<BigInt>>> {
        Ok(self.lefschetz(effort)?.map(|(_, vanishing)| vanishing))
    }

    /// What comes from Y, and the rest.
    fn lefschetz(&self, effort: &Effort) -> Result<Option<(Diamond, Vec<BigInt>)>> {
        let (outer, n) = (self.without_ample(), self.space_dimension().checked_sub(self.equations.len()));
        let Some((grading, n)) = self.grading().zip(n).filter(|_| outer != *self) else { return Ok(None) };
        let smooth = outer.equations.is_empty() || outer.is_quasi_smooth(effort)?;
        let Some(mut known) = smooth.then(|| outer.diamond(effort)).transpose()?.flatten() else { return Ok(None) };
        known.retain(|(k, l), _| k + l <= n);
        known.extend(known.clone().into_iter().map(|((k, l), h)| ((n - l, n - k), h)));
        let sign = |l: usize| if l.is_multiple_of(2) { 1 } else { -1 };
        let mut euler = self.euler_characteristics(grading, n)?;
        known.iter().for_each(|(&(k, l), h)| euler[k] -= h * sign(l));
        Ok(Some((known, euler.into_iter().enumerate().map(|(k, rest)| rest * sign(n - k)).collect())))
    }

    fn diamond(&self, effort: &Effort) -> Result<Option<Diamond>> {
        let mut diamond = Diamond::new();
        if let Some([first, second]) = self.split() {
            let Some((first, second)) = first.diamond(effort)?.zip(second.diamond(effort)?) else { return Ok(None) };
            for (((i, j), g), ((k, l), h)) in first.iter().cartesian_product(&second) {
                *diamond.entry((i + k, j + l)).or_default() += g * h;
            }
        } else if self.equations.is_empty() {
            diamond.extend((0..self.variables).map(|k| ((k, k), 1.into())));
        } else {
            let Some((known, vanishing)) = self.lefschetz(effort)? else { return Ok(None) };
            diamond = known;
            let places = (0..vanishing.len()).zip((0..vanishing.len()).rev());
            places.zip(vanishing).for_each(|(place, h)| *diamond.entry(place).or_default() += h);
        }
        Ok(Some(diamond))
    }

    /// χ(X, Ω^k) for k up to the dimension. By the Euler sequence of each factor, and that of the conormal bundle,
    ///
    /// ```text
    /// Σ y^k Ω^k = Π (1 + y O(−w_i)) / ((1 + y)^factors Π (1 + y O(−d_j))),       O_X = Π (1 − O(−d_j)).
    /// ```
    fn euler_characteristics(&self, grading: &Grading, n: usize) -> Result<Vec<BigInt>> {
        let (rows, degrees) = (grading.rows(), self.equations.iter().map(|f| grading.degree_of(f)).collect_vec());
        let weights = (0..self.variables).map(|i| rows.iter().map(|row| row[i]).collect_vec()).collect_vec();
        let largest = degrees.iter().chain(&weights).flatten().max().copied().unwrap_or(0);
        let most = largest.saturating_mul(grading.dimension() as i64);
        if most > LARGEST_DEGREE {
            return Err(Error::TooLarge(format!("Hodge numbers in degree {largest} are past the limit")));
        }
        let add = |sum: &mut Class, class: Class, degree: &[i64], sign: i64| {
            for (m, c) in class {
                *sum.entry(m.iter().zip(degree).map(|(m, d)| m + d).collect()).or_default() += c * sign;
            }
        };
        let trivial = vec![0; rows.len()];
        let mut series = vec![Class::new(); n + 1];
        series[0].insert(trivial.clone(), 1.into());
        for degree in &degrees {
            let class = series[0].clone();
            add(&mut series[0], class, degree, -1);
        }
        for (weight, k) in weights.iter().cartesian_product((1..=n).rev()) {
            let lower = series[k - 1].clone();
            add(&mut series[k], lower, weight, 1);
        }
        for (degree, k) in degrees.iter().chain(std::iter::repeat_n(&trivial, rows.len())).cartesian_product(1..=n) {
            let lower = series[k - 1].clone();
            add(&mut series[k], lower, degree, -1);
        }
        let tables = rows.iter().map(|row| line_bundles(row, most as usize)).collect_vec();
        let euler = |(m, c): (Vec<i64>, BigInt)| m.iter().zip(&tables).fold(c, |c, (&m, table)| c * &table[m as usize]);
        Ok(series.into_iter().map(|class| class.into_iter().map(euler).sum()).collect())
    }
}

/// χ(O(−m)) on one weighted projective space, for m up to `most`. By Serre duality its top cohomology has a class for
/// each monomial of degree m − Σ w_i.
fn line_bundles(row: &[i64], most: usize) -> Vec<BigInt> {
    let weights = row.iter().filter(|&&weight| weight > 0).map(|&weight| weight as usize).collect_vec();
    let mut table = vec![BigInt::ZERO; most + 1];
    if let Some(first) = table.get_mut(weights.iter().sum::<usize>()) {
        *first = BigInt::from(if weights.len() % 2 == 1 { 1 } else { -1 });
    }
    for (&weight, m) in weights.iter().cartesian_product(0..=most).filter(|&(&weight, m)| m >= weight) {
        table[m] = &table[m] + &table[m - weight];
    }
    table[0] += 1;
    table
}
