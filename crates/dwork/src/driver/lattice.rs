//! Lattices that Frobenius preserves, for a source whose basis may not span one.

use std::collections::BTreeMap;

use jacobian::Meter;
use padic::{Automorphism, Echelon, LocalRing, Matrix, Ring};
use polytope::Coset;

use crate::Result;

/// A matrix for each coset of some orbits.
pub type ByCoset<E> = BTreeMap<Coset, Matrix<E>>;

pub fn rows<E: Clone>(matrix: &Matrix<E>) -> Vec<Vec<E>> {
    (0..matrix.rows()).map(|i| matrix.row(i).to_vec()).collect()
}

/// Divides all matrices by the greatest power of π that they share, up to the `most`-th, and tells its exponent.
fn cancel<L: LocalRing>(local: &L, matrices: &mut ByCoset<L::Element>, most: u64) -> u64 {
    let common = matrices.values().flat_map(Matrix::entries).filter_map(|x| local.order(x)).fold(most, u64::min);
    for matrix in matrices.values_mut() {
        *matrix = matrix.map(|x| local.divide_by_uniformizer(x, common).expect("no order is less"));
    }
    common
}

/// From π^scale times the matrices into some cosets, to the matrices on the least lattices that hold the bases and
/// their images; and the powers of π that this change of bases costs. `None` if it costs more than are spare.
pub fn integral<L: LocalRing>(
    local: &L,
    pi: &L::Element,
    sigma: &Automorphism<L::Subring>,
    mut matrices: ByCoset<L::Element>,
    [scale, spare]: [u64; 2],
    meter: Meter,
) -> Result<Option<(ByCoset<L::Element>, u64)>> {
    let (ring, scale) = (local.subring(), scale - cancel(local, &mut matrices, scale));
    let Some(rank) = matrices.values().next().map(Matrix::rows).filter(|_| scale > 0) else {
        return Ok(Some((matrices, 0)));
    };
    // The lattices are π^-index times those of these rows.
    let mut bases = ByCoset::from_iter(matrices.keys().map(|coset| (coset.clone(), Matrix::identity(local, rank))));
    let (mut index, power) = (0, local.pow(pi, &scale.into()));
    while index <= spare {
        let (mut solved, mut larger) = (ByCoset::new(), ByCoset::new());
        for (coset, matrix) in &matrices {
            meter.advance(0.0)?;
            let basis = rows(&bases[coset].map(|x| local.mul(&power, x)));
            let images = rows(&sigma.then(local, &bases[&coset.times(ring.prime() as i64)], matrix));
            let both = [&basis[..], &images].concat();
            // Of equal pivots the earlier is taken, so the images are passed over if they lie in the lattice.
            let (echelon, taken) = Echelon::new(local, both.clone(), rank);
            if taken.len() < rank {
                return Ok(None);
            }
            if taken.iter().all(|&i| i < rank) {
                let in_order = |image: &Vec<_>| {
                    let mut row = vec![local.zero(); rank];
                    taken.iter().zip(echelon.solve(local, image)?).for_each(|(&i, c)| row[i] = c);
                    Some(row)
                };
                let matrix = images.iter().map(in_order).collect::<Option<Vec<_>>>();
                solved.extend(matrix.map(|rows| (coset.clone(), Matrix::from_rows(rank, rows))));
            }
            larger.insert(coset.clone(), Matrix::from_rows(rank, taken.iter().map(|&i| both[i].clone())));
        }
        if solved.len() == matrices.len() {
            return Ok(Some((solved, index)));
        }
        bases = larger;
        index += scale - cancel(local, &mut bases, scale);
    }
    Ok(None)
}
