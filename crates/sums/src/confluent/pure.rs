//! The pure part: the lattice that the interior monomials span, by elimination with pivots of least valuation.

use padic::{Arithmetic, Ring};

use crate::ramified::{Lanes, Ramified};

/// Rows B that are a basis of the lattice of some given rows, as B = L U.
pub struct Pure<R: Ring> {
    pub pivots: Vec<Pivot<R>>,
}

pub struct Pivot<R: Ring> {
    pub row: usize,
    pub column: usize,
    /// The exponent of π in the pivot, which divides its whole row of U.
    pub valuation: usize,
    /// π^valuation over the pivot.
    inverse: Lanes<R>,
    /// The row of U, and that of L before the diagonal.
    upper: Vec<Lanes<R>>,
    lower: Vec<Lanes<R>>,
}

impl<R: Ring> Pure<R> {
    /// `None` if the rank does not show below π^limit. Of two pivots with one valuation, the earlier row is taken.
    pub fn new(ramified: &Ramified<R>, rows: Vec<Vec<Lanes<R>>>, rank: usize, limit: usize) -> Option<Self> {
        let mut open = Vec::from_iter(rows.into_iter().enumerate().map(|(row, upper)| (row, upper, Vec::new())));
        let mut pivots: Vec<Pivot<R>> = Vec::new();
        while pivots.len() < rank {
            let (floor, mut best) = (pivots.last().map_or(0, |pivot| pivot.valuation), (limit, 0, 0));
            for (i, (_, entries, _)) in open.iter().enumerate() {
                // The last columns are the highest level, where the entries are free of π.
                for (j, x) in entries.iter().enumerate().rev() {
                    if let Some(v) = ramified.valuation(x).filter(|&v| v < best.0) {
                        best = (v, i, j);
                    }
                }
                if best.0 == floor {
                    break;
                }
            }
            let (valuation, i, column) = Some(best).filter(|best| best.0 < limit)?;
            let (row, upper, lower) = open.remove(i);
            let inverse = ramified.inverse(&ramified.divide(&upper[column], valuation)?)?;
            let pivot = Pivot { row, column, valuation, inverse, upper, lower };
            for (_, entries, lower) in &mut open {
                let factor = pivot.factor(ramified, &entries[column])?;
                subtract(ramified, entries, &factor, pivot.upper.iter());
                lower.push(factor);
            }
            pivots.push(pivot);
        }
        Some(Self { pivots })
    }

    /// The x with x B = y, from the entries of y in the pivot columns, if it is integral. It loses the valuation of the
    /// last pivot.
    pub fn coordinates(&self, ramified: &Ramified<R>, mut y: Vec<Lanes<R>>) -> Option<Vec<Lanes<R>>> {
        let mut x = Vec::new();
        for (i, pivot) in self.pivots.iter().enumerate() {
            x.push(pivot.factor(ramified, &y[i])?);
            subtract(
                ramified,
                &mut y[i + 1..],
                &x[i],
                self.pivots[i + 1..].iter().map(|later| &pivot.upper[later.column]),
            );
        }
        for (i, pivot) in self.pivots.iter().enumerate().rev() {
            let (earlier, own) = x.split_at_mut(i);
            subtract(ramified, earlier, &own[0], pivot.lower.iter());
        }
        Some(x)
    }
}

impl<R: Ring> Pivot<R> {
    /// x over the pivot.
    fn factor(&self, ramified: &Ramified<R>, x: &Lanes<R>) -> Option<Lanes<R>> {
        Some(ramified.mul(&ramified.divide(x, self.valuation)?, &self.inverse))
    }
}

/// row −= factor · other.
fn subtract<'a, R: Ring + 'a>(
    ramified: &Ramified<R>,
    row: &mut [Lanes<R>],
    factor: &Lanes<R>,
    other: impl Iterator<Item = &'a Lanes<R>>,
) {
    for (x, y) in row.iter_mut().zip(other).filter(|(_, y)| !factor.is_empty() && !y.is_empty()) {
        *x = ramified.sub(x, &ramified.mul(factor, y));
    }
}
