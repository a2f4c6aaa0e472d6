//! Ranks and quadratic forms of small matrices over a finite field.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::{Field, FieldElement};

/// The rank ρ of a symmetric matrix, and whether (−1)^⌊ρ/2⌋ times the determinant of its nondegenerate part is a square.
/// That part can be taken on any ρ independent rows, and the same columns.
pub(crate) fn classify(field: &Field, rows: impl Iterator<Item = Vec<FieldElement>>) -> (usize, bool) {
    let rows = rows.collect_vec();
    let (independent, _) = eliminate(field, rows.clone());
    let principal = independent.iter().map(|&i| independent.iter().map(|&j| rows[i][j].clone()).collect());
    let (rank, (_, det)) = (independent.len(), eliminate(field, principal.collect()));
    let signed = if rank / 2 % 2 == 1 { field.neg(&det) } else { det };
    (rank, is_square(field, &signed))
}

/// Whether an element is the square of a unit, for odd p.
pub(crate) fn is_square(field: &Field, x: &FieldElement) -> bool {
    field.pow(x, &(BigInt::from(field.order()) / 2)).is_one()
}

/// The rows that are independent of those before them, and the determinant if all are.
pub(crate) fn eliminate(field: &Field, mut rows: Vec<Vec<FieldElement>>) -> (Vec<usize>, FieldElement) {
    let (mut independent, mut columns, mut det) = (Vec::new(), Vec::new(), field.one());
    for i in 0..rows.len() {
        let pivot = rows[i].clone();
        let Some((j, inverse)) = pivot.iter().enumerate().find_map(|(j, c)| Some((j, field.inverse(c)?))) else {
            continue;
        };
        for row in &mut rows[i + 1..] {
            let c = field.mul(&row[j], &inverse);
            row.iter_mut().zip(&pivot).for_each(|(x, y)| *x = field.sub(x, &field.mul(&c, y)));
        }
        let is_odd = columns.iter().filter(|&&earlier| earlier > j).count() % 2 == 1;
        det = field.mul(&det, &if is_odd { field.neg(&pivot[j]) } else { pivot[j].clone() });
        independent.push(i);
        columns.push(j);
    }
    (independent, det)
}
