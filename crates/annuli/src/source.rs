//! The matrix of Frobenius, from its pairings with a basis.
//!
//! A form with no residue on any annulus is a class of the complete curve. If the cup product on 2g of them is not
//! degenerate they are a basis, and C = p φ^-1 is the adjoint of φ.

use std::sync::Arc;

use dwork::driver::lattice::{self, ByCoset};
use dwork::driver::{BlockMatrix, Matrices, Quote, Reply, Source, Wanted};
use dwork::{Error, Route};
use jacobian::{Meter, threads};
use padic::{Automorphism, Computation, Echelon, Matrix, Ring};
use polytope::Coset;

use crate::end::End;
use crate::residues::{Annulus, Share};
use crate::{Curve, Form, Result, cost};

pub struct Annuli(pub Arc<Curve>);

fn wanted_digits(wanted: &Wanted) -> u64 {
    wanted.members[0].values().map(|(_, precision)| precision.absolute).max().unwrap_or(1)
}

impl Annuli {
    /// A forecast, for ends of at most this rate. The primitives have denominators, and poles of order p or more take the
    /// forms out of the lattice. The work states what it has lost, and asks again if that is more.
    fn working_digits(&self, wanted: &Wanted, rate: u64) -> u64 {
        let (p, digits) = (self.0.equation.field().characteristic(), wanted_digits(wanted) + wanted.defect);
        let of_forms = u64::from((rate + self.0.spanning_order() as u64).ilog(p));
        digits + u64::from((rate * (digits + 4 * of_forms + 3)).ilog(p)) + 4 * of_forms
    }
}

impl Source for Annuli {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        let digits = self.working_digits(wanted, 2 * self.0.sheets as u64);
        let description = format!("residues at the ends of a cover of degree {}", self.0.sheets);
        Ok(Quote { estimate: cost::estimate(&self.0, digits), digits, route: Route::Powers, description })
    }

    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>> {
        let places = variety::curve::ends(&self.0.equation).map_err(crate::of_geometry)?;
        let ends = threads::try_map(places.len(), &|i| {
            meter.advance(0.0).map(|()| End::new(&self.0.equation, &places[i]))?
        })?;
        let digits = self.working_digits(wanted, ends.iter().map(|end| end.rate as u64).max().unwrap_or(1));
        padic::with_ring(self.0.equation.field(), digits, Work { curve: &self.0, ends, wanted, meter })
    }
}

struct Work<'a> {
    curve: &'a Curve,
    ends: Vec<End>,
    wanted: &'a Wanted,
    meter: Meter<'a>,
}

/// p^scale times a matrix.
struct Scaled<E> {
    matrix: Matrix<E>,
    scale: u64,
}

impl<E: Clone> Scaled<E> {
    fn sum<R: Ring<Element = E>>(ring: &R, shares: &[Share], size: usize) -> Self {
        let scale = shares.iter().map(|share| share.scale).max().unwrap_or(0);
        let factors = Vec::from_iter(shares.iter().map(|share| ring.prime_power(scale - share.scale)));
        let entry = |i: usize, j: usize| {
            let terms =
                shares.iter().zip(&factors).map(|(share, c)| ring.scale(&ring.of_integers(&share.pairing[(i, j)]), c));
            terms.fold(ring.zero(), |sum, x| ring.add(&sum, &x))
        };
        Self { matrix: Matrix::from_fn(size, size, entry), scale }
    }

    /// The pairing of the combinations in the rows of two matrices.
    fn between<R: Ring<Element = E>>(&self, ring: &R, left: &Matrix<E>, right: &Matrix<E>) -> Self {
        Self {
            matrix: ring.mul_matrices(&ring.mul_matrices(left, &self.matrix), &right.transpose()),
            scale: self.scale,
        }
    }
}

/// Combinations of some forms, and their cup products.
struct Basis<E> {
    forms: Vec<Form>,
    rows: Matrix<E>,
    gram: Scaled<E>,
}

impl Work<'_> {
    fn shares(&self, digits: u64, forms: &[Form], is_for_frobenius: bool) -> Result<Vec<Share>> {
        let ends = Vec::from_iter(self.ends.iter().filter(|end| is_for_frobenius || !end.is_regular));
        let size = |end: &End| end.rate as f64 * end.field.degree() as f64;
        let total = ends.iter().map(|end| size(end)).sum::<f64>() / if is_for_frobenius { 0.9 } else { 0.1 };
        threads::try_map(ends.len(), &|i| {
            let (end, meter) = (ends[i], self.meter.part(size(ends[i]) / total));
            padic::with_ring(&end.field, digits, Annulus { curve: self.curve, end, forms, is_for_frobenius, meter })
        })
    }

    /// `None` if the digits do not show one.
    fn basis<R: Ring>(&self, ring: &R) -> Result<Option<Basis<R::Element>>> {
        let (rank, forms) =
            (2 * self.curve.genus, self.curve.forms(self.curve.spanning_order() + self.wanted.defect as usize / 4)?);
        let shares = self.shares(ring.digits(), &forms, false)?;
        let row = |row: &Vec<Vec<_>>| row.iter().map(|x| ring.of_integers(x)).collect();
        let (residues, _) =
            Echelon::new(ring, shares.iter().flat_map(|share| &share.residues).map(row).collect(), forms.len());
        // The residues satisfy the residue theorem at each singular point and along x = ∞, and modulo p nothing else.
        if residues.rows.iter().any(|row| row.valuation > 0) {
            return Err(Error::SelfCheck(
                "the residues of a curve do not have the rank that they have modulo p".into(),
            ));
        }
        let closed = residues.kernel(ring, forms.len()).transpose();
        let gram = Scaled::sum(ring, &shares, forms.len()).between(ring, &closed, &closed);
        let (_, taken) = Echelon::new(ring, lattice::rows(&gram.matrix), rank + 1);
        if taken.len() > rank {
            return Err(Error::SelfCheck("the cup product of a curve has a rank past twice its genus".into()));
        }
        let used = Vec::from_iter((0..forms.len()).filter(|&j| taken.iter().any(|&i| !ring.is_zero(&closed[(i, j)]))));
        let minor = |matrix: &Matrix<R::Element>, columns: &[usize]| {
            Matrix::from_fn(rank, columns.len(), |i, j| matrix[(taken[i], columns[j])].clone())
        };
        Ok((taken.len() == rank).then(|| Basis {
            forms: used.iter().map(|&j| forms[j]).collect(),
            rows: minor(&closed, &used),
            gram: Scaled { matrix: minor(&gram.matrix, &taken), scale: gram.scale },
        }))
    }

    /// The matrix and its digits; `None` if they are too few.
    fn frobenius<R: Ring>(&self, ring: &R) -> Result<Option<(Matrix<R::Element>, u64)>> {
        let (Some(Basis { forms, rows, gram }), sigma) = (self.basis(ring)?, Automorphism::inverse_frobenius(ring))
        else {
            return Ok(None);
        };
        let pairing = Scaled::sum(ring, &self.shares(ring.digits(), &forms, true)?, forms.len());
        let pairing = pairing.between(ring, &rows.map(|x| sigma.apply(ring, x)), &rows);

        // Both get one scale, less the powers of p that they share. The quotient then loses twice its denominator.
        let scale = gram.scale.max(pairing.scale);
        let both = [gram, pairing].map(|own| own.matrix.map(|x| ring.scale(x, &ring.prime_power(scale - own.scale))));
        let common = both.iter().flat_map(Matrix::entries).map(|x| ring.valuation(x)).min().unwrap_or(0);
        let [gram, pairing] = both.map(|own| own.map(|x| ring.divide_by_prime_power(x, common).expect("none is less")));
        let Some((below, inverse)) = padic::scaled_inverse(ring, &gram) else { return Ok(None) };
        let wanted = wanted_digits(self.wanted);
        let Some(spare) = ring.digits().checked_sub(common + 2 * below + wanted) else { return Ok(None) };

        let matrices = ByCoset::from([(Coset::zero(1), ring.mul_matrices(&pairing, &inverse))]);
        let stable =
            lattice::integral(ring, &ring.embed(ring.prime_power(1)), &sigma, matrices, [below, spare], self.meter)?;
        Ok(stable.and_then(|(matrices, lost)| Some((matrices.into_values().next()?, wanted + spare - lost))))
    }
}

impl Computation for Work<'_> {
    type Output = Result<Reply<Vec<Matrices>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        Ok(match self.frobenius(ring)? {
            Some((matrix, digits)) => {
                Reply::Done(vec![[(Coset::zero(1), BlockMatrix::to_digits(ring, &matrix, digits))].into()])
            }
            None => Reply::Defect(2 * self.wanted.defect + 2),
        })
    }
}
