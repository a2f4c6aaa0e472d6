//! Reduced row echelon form over Z_q/p^N with unit pivots, built one row at a time.

use padic::Ring;

/// A row whose pivot is 1, and the combination of the accepted rows that gave it.
pub struct Row<E> {
    pub pivot: usize,
    pub entries: Vec<E>,
    pub combination: Vec<E>,
}

/// Each pivot is the last unit in its row, and the only nonzero entry in its column.
pub struct Echelon<E> {
    pub rows: Vec<Row<E>>,
}

/// row −= factor · other, where `row` is at least as long.
fn subtract<R: Ring>(ring: &R, row: &mut [R::Element], factor: &R::Element, other: &[R::Element]) {
    for (x, y) in row.iter_mut().zip(other).filter(|(_, y)| !ring.is_zero(y)) {
        *x = ring.sub(x, &ring.mul(factor, y));
    }
}

impl<E: Clone> Echelon<E> {
    pub fn new() -> Self {
        Self { rows: Vec::new() }
    }

    /// Accepts a row if it is independent of the earlier ones modulo p.
    pub fn insert(&mut self, ring: &impl Ring<Element = E>, mut entries: Vec<E>) -> bool {
        let factors: Vec<E> = self.rows.iter().map(|row| entries[row.pivot].clone()).collect();
        let used = || self.rows.iter().zip(&factors).filter(|(_, factor)| !ring.is_zero(factor));
        used().for_each(|(row, factor)| subtract(ring, &mut entries, factor, &row.entries));
        let Some(pivot) = entries.iter().rposition(|x| !ring.is_zero(x) && ring.is_unit(x)) else { return false };

        let mut combination = vec![ring.zero(); self.rows.len()];
        combination.push(ring.one());
        used().for_each(|(row, factor)| subtract(ring, &mut combination, factor, &row.combination));
        let scale = ring.inverse(&entries[pivot]).expect("a pivot is a unit");
        entries.iter_mut().chain(&mut combination).for_each(|x| *x = ring.mul(x, &scale));
        for row in &mut self.rows {
            row.combination.push(ring.zero());
            let factor = row.entries[pivot].clone();
            if !ring.is_zero(&factor) {
                subtract(ring, &mut row.entries, &factor, &entries);
                subtract(ring, &mut row.combination, &factor, &combination);
            }
        }
        self.rows.push(Row { pivot, entries, combination });
        true
    }
}
