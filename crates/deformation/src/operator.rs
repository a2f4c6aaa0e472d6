//! Scalar differential operators from a connection over Q.

use flint_safe::IntegerPolynomial as Polynomial;
use num_bigint::BigInt;
use padic::Matrix;

/// The operator of least order that kills one vector of the basis.
pub struct Operator {
    /// The number of that vector.
    pub vector: usize,
    /// The coefficient of each power of θ = t d/dt, as a polynomial in t. They have no common factor, and the last has a
    /// positive lowest term.
    pub coefficients: Vec<Vec<BigInt>>,
}

/// Rows over Z\[t\] in echelon form. Only the first `width` entries of a row count, and the others follow along.
struct Echelon {
    width: usize,
    rows: Vec<(usize, Vec<Polynomial>)>,
}

impl Echelon {
    /// Takes a row, or else gives what is left of it.
    fn insert(&mut self, mut row: Vec<Polynomial>) -> Option<Vec<Polynomial>> {
        for (pivot, other) in &self.rows {
            let factor = row[*pivot].clone();
            row.iter_mut().zip(other).for_each(|(x, y)| *x = x.mul(&other[*pivot]).minus(&y.mul(&factor)));
            let common = row.iter().fold(Polynomial::default(), |common, x| common.gcd(x));
            row.iter_mut().for_each(|x| *x = x.div_exact(&common).unwrap_or_default());
        }
        match row[..self.width].iter().position(|x| x.degree().is_some()) {
            Some(pivot) => self.rows.push((pivot, row)),
            None => return Some(row),
        }
        None
    }
}

/// The operators of the first vectors of the basis whose derivatives span the whole, for the connection whose matrix is
/// `numerator`/`denominator`. Mostly one vector does. It is `None` if `go_on` says no.
pub fn operators(
    numerator: &Matrix<Vec<BigInt>>,
    denominator: &[BigInt],
    go_on: &dyn Fn() -> bool,
) -> Option<Vec<Operator>> {
    let (rank, numerator, denominator) =
        (numerator.rows(), numerator.map(|f| Polynomial::new(f)), Polynomial::new(denominator));
    let (zero, one) = (Polynomial::default(), Polynomial::constant(&1u64.into()));
    let (mut spanned, mut operators) = (Echelon { width: rank, rows: Vec::new() }, Vec::new());
    for vector in 0..rank {
        // θ^k b is `row` over `below` in the basis.
        let mut row = Vec::from_iter((0..rank).map(|j| if j == vector { one.clone() } else { zero.clone() }));
        if spanned.insert(row.clone()).is_some() {
            continue;
        }
        let (mut own, mut below) = (Echelon { width: rank, rows: Vec::new() }, one.clone());
        let relation = (0..=rank).take_while(|_| go_on()).find_map(|k| {
            let tags = (0..=rank).map(|j| if j == k { below.clone() } else { zero.clone() });
            let relation = own.insert(row.iter().cloned().chain(tags).collect());
            if relation.is_none() {
                spanned.insert(row.clone());
                let own_part = |x: &Polynomial| {
                    x.derivative()
                        .mul(&denominator)
                        .add_multiple(&x.mul(&denominator.derivative()), &(-(k as i64)).into())
                };
                let entry =
                    |j: usize| (0..rank).fold(own_part(&row[j]), |sum, l| sum.plus(&row[l].mul(&numerator[(l, j)])));
                (row, below) = ((0..rank).map(|j| entry(j).shifted(1)).collect(), below.mul(&denominator));
            }
            relation.map(|relation| relation[rank..=rank + k].to_vec())
        })?;
        let lowest = relation[relation.len() - 1].integers().iter().find(|c| !c.is_zero());
        let sign = if lowest.is_some_and(|c| c.is_negative()) { -1i64 } else { 1 }.into();
        let coefficients = relation.iter().map(|f| zero.clone().add_multiple(f, &sign).coefficients()).collect();
        operators.push(Operator { vector, coefficients });
    }
    Some(operators)
}
