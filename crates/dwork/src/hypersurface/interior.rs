//! The pure part of a module: the span of its interior monomials.

use jacobian::{Module, Monomial};
use padic::{Automorphism, Echelon, Matrix, Ring};

use crate::{Error, Result};

/// Interior monomials that are a basis of the pure part over Q_q.
///
/// They span the integral lattice, unless p is small. Then they span a sublattice of exponent p^defect, and matrices
/// are taken in the basis of the saturation that is the identity in the pivot columns.
pub struct InteriorBasis<E> {
    pub monomials: Vec<Monomial>,
    pub defect: u64,
    /// The coordinates of the monomials in the module's basis, and the columns of an invertible minor B.
    forms: Matrix<E>,
    pivots: Vec<usize>,
    /// p^defect/B.
    inverse: Matrix<E>,
}

impl<E: Clone> InteriorBasis<E> {
    /// The pure part, whose rank is known, or `None` if the ring has too few digits to see all of it.
    pub fn new<R: Ring<Element = E>>(module: &Module<R>, rank: usize) -> Result<Option<Self>> {
        let (ring, cone) = (module.ring(), module.cone());
        let mut candidates = module.interior_basis().to_vec();
        if candidates.len() < rank {
            let low = module.levels()[..=cone.dimension()].iter().flat_map(|level| level.monomials());
            candidates = low.filter(|u| cone.is_interior(module.coset(), u)).collect();
        }
        let all = reduction::reduce_monomials(module, &candidates)?;
        let mut found = padic::pivots(ring, &all, rank);
        found.rows.sort_unstable();
        let forms = Matrix::from_rows(all.columns(), found.rows.iter().map(|&i| all.row(i).to_vec()));
        let inverse =
            padic::scaled_inverse(ring, &forms.select_columns(&found.columns)).filter(|_| found.rows.len() == rank);
        let monomials = found.rows.iter().map(|&i| candidates[i].clone()).collect();
        Ok(inverse.map(|(defect, inverse)| Self { monomials, defect, forms, pivots: found.columns, inverse }))
    }

    /// The places in the module's basis at which the saturation has an invertible minor.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// p^defect times a basis of the least lattice over Z_p that holds the saturation, as combinations of the monomials.
    pub fn saturation_over_z_p<R: Ring<Element = E>>(&self, ring: &R) -> Matrix<E> {
        let (rank, identity) = (self.monomials.len(), Matrix::identity(ring, self.monomials.len()));
        if self.defect == 0 {
            return identity;
        }
        // Only the entries modulo p^defect count, and these are right.
        let (modulus, power) = (padic::prime_power(ring.prime(), self.defect), ring.prime_power(self.defect));
        let coordinates = |i: usize, k: usize| {
            self.inverse.row(i).iter().map(|x| ring.of_integers(&[&ring.to_integers(x)[k] % &modulus])).collect()
        };
        let generators = (0..rank).flat_map(|i| (0..ring.field().degree()).map(move |k| coordinates(i, k)));
        let multiples = (0..rank).map(|i| identity.row(i).iter().map(|x| ring.scale(x, &power)).collect());
        let generators: Vec<Vec<E>> = generators.chain(multiples).collect();
        Matrix::from_rows(
            rank,
            Echelon::new(ring, generators.clone(), rank).1.into_iter().map(|i| generators[i].clone()),
        )
    }

    /// p^defect times the coordinates, in the monomials, of rows that must lie in the pure part modulo p^digits.
    pub fn coordinates<R: Ring<Element = E>>(&self, ring: &R, rows: &Matrix<E>, digits: u64) -> Result<Matrix<E>> {
        let coordinates = ring.mul_matrices(&rows.select_columns(&self.pivots), &self.inverse);
        let (again, scale) = (ring.mul_matrices(&coordinates, &self.forms), ring.prime_power(self.defect));
        let agree = |(x, y)| ring.divide_by_prime_power(&ring.sub(x, &ring.scale(y, &scale)), digits).is_some();
        match again.entries().iter().zip(rows.entries()).all(agree) {
            true => Ok(coordinates),
            false => Err(Error::SelfCheck("the image of an interior monomial left the pure part".into())),
        }
    }

    /// The matrix of a σ^-1-linear map between the integral bases, from the images of the source's monomials and
    /// their [`coordinates`](Self::coordinates) here. It costs the source's defect in digits.
    pub fn integral_matrix<R: Ring<Element = E>>(
        &self,
        ring: &R,
        source: &Self,
        images: &Matrix<E>,
        coordinates: &Matrix<E>,
    ) -> Result<Matrix<E>> {
        let matrix = if self.defect == 0 { coordinates.clone() } else { images.select_columns(&self.pivots) };
        if source.defect == 0 {
            return Ok(matrix);
        }
        let change = Automorphism::inverse_frobenius(ring).apply_to_matrix(ring, &source.inverse);
        divide(ring, &ring.mul_matrices(&change, &matrix), |_| source.defect)
    }
}

/// Divides row i by p^exponent(i), which theory says that it allows.
pub fn divide<R: Ring>(
    ring: &R,
    matrix: &Matrix<R::Element>,
    exponent: impl Fn(usize) -> u64,
) -> Result<Matrix<R::Element>> {
    let row = |i: usize| matrix.row(i).iter().map(|x| ring.divide_by_prime_power(x, exponent(i))).collect();
    let rows: Option<Vec<Vec<_>>> = (0..matrix.rows()).map(row).collect();
    Ok(Matrix::from_rows(
        matrix.columns(),
        rows.ok_or_else(|| Error::SelfCheck("a Frobenius matrix is not integral".into()))?,
    ))
}
