//! Elimination on sparse rows over F_q.

use padic::{Field, FieldElement};

use crate::{Effort, Result};

/// The columns and the values of the nonzero entries. The first is in the least column.
pub(super) type Row<T = FieldElement> = Vec<(u32, T)>;

/// A matrix of pivots, which are monic rows that begin in distinct columns.
pub(super) trait Pivots {
    /// The row less multiples of the pivots, so that it is 0 in their first columns.
    fn remainder(&mut self, row: &[(u32, FieldElement)]) -> Result<Row>;

    /// The reduced echelon form of the remainders of these rows. They become pivots too.
    fn echelon(&mut self, rows: Vec<Row>) -> Result<Vec<Row>>;
}

pub(super) fn pivots<'a>(field: &'a Field, columns: usize, rows: Vec<Row>, effort: &'a Effort) -> Box<dyn Pivots + 'a> {
    match Packed::new(field, columns + 1) {
        Some(packed) => Box::new(Matrix::new(packed, field, columns, rows, effort)),
        None => Box::new(Matrix::new(field, field, columns, rows, effort)),
    }
}

/// Sums of products in F_q.
trait Scalars {
    type Element;
    type Sum: Clone + Default + PartialEq;
    /// The time of one product.
    fn nanoseconds(&self) -> usize;
    fn load(&self, x: &FieldElement) -> Self::Element;
    fn add_product(&self, sum: &mut Self::Sum, x: &Self::Element, y: &Self::Element);
    fn value(&self, sum: Self::Sum) -> FieldElement;
}

impl Scalars for &Field {
    type Element = FieldElement;
    type Sum = FieldElement;

    fn nanoseconds(&self) -> usize {
        if self.degree() == 1 { 30 } else { 100 + 10 * self.degree() }
    }

    fn load(&self, x: &FieldElement) -> FieldElement {
        x.clone()
    }

    fn add_product(&self, sum: &mut FieldElement, x: &FieldElement, y: &FieldElement) {
        *sum = self.add(sum, &self.mul(x, y));
    }

    fn value(&self, sum: FieldElement) -> FieldElement {
        sum
    }
}

/// Kronecker's substitution: the coordinates of an element are the digits of one word, and sums are reduced at the end.
struct Packed<'a> {
    field: &'a Field,
    /// Of a digit.
    bits: usize,
}

impl<'a> Packed<'a> {
    /// `None` unless a digit holds a sum of so many products.
    fn new(field: &'a Field, products: usize) -> Option<Self> {
        let (a, bits) = (field.degree(), 64 / field.degree());
        let largest = u128::from(field.characteristic() - 1).pow(2).checked_mul((a * products) as u128)?;
        (largest >> bits == 0).then_some(Packed { field, bits })
    }
}

impl Scalars for Packed<'_> {
    type Element = u64;
    type Sum = u128;

    fn nanoseconds(&self) -> usize {
        1
    }

    fn load(&self, x: &FieldElement) -> u64 {
        x.coordinates().iter().enumerate().map(|(i, c)| c << (i * self.bits)).sum()
    }

    fn add_product(&self, sum: &mut u128, x: &u64, y: &u64) {
        *sum += u128::from(*x) * u128::from(*y);
    }

    fn value(&self, sum: u128) -> FieldElement {
        let digit = |i: usize| (sum >> (i * self.bits) & ((1 << self.bits) - 1)) as u64;
        match self.field.degree() {
            1 => self.field.element(&[digit(0)]),
            a => self.field.element(&Vec::from_iter((0..2 * a - 1).map(digit))),
        }
    }
}

struct Matrix<'a, S: Scalars> {
    scalars: S,
    field: &'a Field,
    /// For each column, the monic row that begins there, without its first entry.
    pivots: Vec<Option<Row<S::Element>>>,
    /// The row that is being reduced. It is 0 between uses.
    sums: Vec<S::Sum>,
    effort: &'a Effort<'a>,
}

impl<'a, S: Scalars> Matrix<'a, S> {
    fn new(scalars: S, field: &'a Field, columns: usize, pivots: Vec<Row>, effort: &'a Effort<'a>) -> Self {
        let none = (0..columns).map(|_| None).collect();
        let mut matrix = Matrix { scalars, field, pivots: none, sums: vec![S::Sum::default(); columns], effort };
        pivots.into_iter().for_each(|row| matrix.set_pivot(&row));
        matrix
    }

    fn set_pivot(&mut self, row: &Row) {
        self.pivots[row[0].0 as usize] = Some(row[1..].iter().map(|(j, c)| (*j, self.scalars.load(c))).collect());
    }
}

impl<S: Scalars> Pivots for Matrix<'_, S> {
    fn echelon(&mut self, rows: Vec<Row>) -> Result<Vec<Row>> {
        let mut found = Vec::new();
        for row in rows {
            let mut row = self.remainder(&row)?;
            if let Some(scale) = row.first().and_then(|(_, c)| self.field.inverse(c)) {
                row.iter_mut().for_each(|(_, c)| *c = self.field.mul(c, &scale));
                self.set_pivot(&row);
                found.push(row);
            }
        }
        found.sort_by_key(|row| row[0].0);
        for row in found.iter_mut().rev() {
            let tail = self.remainder(&row[1..])?;
            row.splice(1.., tail);
            self.set_pivot(row);
        }
        Ok(found)
    }

    fn remainder(&mut self, row: &[(u32, FieldElement)]) -> Result<Row> {
        let Matrix { scalars, field, pivots, sums, effort } = self;
        let (one, zero) = (scalars.load(&field.one()), S::Sum::default());
        row.iter().for_each(|(j, c)| scalars.add_product(&mut sums[*j as usize], &scalars.load(c), &one));
        let (mut rest, mut values, mut products) = (Row::new(), 0, 0);
        for j in row.first().map_or(sums.len(), |(j, _)| *j as usize)..sums.len() {
            if sums[j] == zero {
                continue;
            }
            values += 1;
            match (scalars.value(std::mem::take(&mut sums[j])), &pivots[j]) {
                (c, _) if c.is_zero() => {}
                (c, None) => rest.push((j as u32, c)),
                (c, Some(tail)) => {
                    let c = scalars.load(&field.neg(&c));
                    tail.iter().for_each(|(k, b)| scalars.add_product(&mut sums[*k as usize], b, &c));
                    products += tail.len();
                }
            }
        }
        let value = if field.degree() == 1 { 30 } else { 250 };
        effort.spend(sums.len() + values * value + products * scalars.nanoseconds())?;
        Ok(rest)
    }
}
