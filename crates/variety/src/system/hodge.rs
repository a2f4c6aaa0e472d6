//! The cohomology of a quasi-smooth complete intersection X of ample equations.
//!
//! By the theorems of Lefschetz and Poincaré it comes from the space, but for a part in the middle degree: the
//! vanishing cohomology. So the Hodge numbers of that part follow from the Euler characteristics χ(X, Ω^k).

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;

use super::System;
use crate::{Error, Grading, Result};

/// The greatest degree up to which monomials are counted.
const LARGEST_DEGREE: i64 = 1 << 20;

/// The cohomology of such an X.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cohomology {
    /// For k up to the dimension, the classes in degree 2k that come from the space. Frobenius acts on them as q^k.
    pub ambient: Vec<i64>,
    /// For k up to the dimension n, the Hodge number h^(k, n − k) of the vanishing cohomology.
    pub vanishing: Vec<BigInt>,
}

/// A sum of the sheaves O(−m), with multiplicities.
type Class = BTreeMap<Vec<i64>, BigInt>;

impl System {
    /// Whether the space is projective, and each equation has a positive degree in each factor.
    pub fn is_ample(&self) -> bool {
        let is_ample = |grading: &Grading, f| grading.degree_of(f).iter().all(|&degree| degree > 0);
        self.grading().is_some_and(|grading| self.equations.iter().all(|f| is_ample(grading, f)))
    }

    /// The cohomology that the zeros have if the equations are ample and meet transversally.
    pub fn cohomology(&self) -> Result<Cohomology> {
        let unsuitable = Error::Unsuitable("a complete intersection has no more forms than its space has dimensions");
        let grading = self.grading().ok_or(unsuitable.clone())?;
        let n = grading.dimension().checked_sub(self.equations.len()).ok_or(unsuitable)?;
        let mut of_space = vec![0i64; n / 2 + 1];
        of_space[0] = 1;
        for factor in grading.factors() {
            let sum = |k: usize| of_space[(k + 1).saturating_sub(factor.len())..=k].iter().sum();
            of_space = (0..=n / 2).map(sum).collect();
        }
        let ambient = (0..=n).map(|k| of_space[k.min(n - k)]).collect_vec();
        let sign = |k: usize| if k.is_multiple_of(2) { 1 } else { -1 };
        let euler = self.euler_characteristics(grading, n)?.into_iter().enumerate();
        let vanishing = euler.map(|(k, euler)| (euler - sign(k) * ambient[k]) * sign(n - k)).collect();
        Ok(Cohomology { ambient, vanishing })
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
