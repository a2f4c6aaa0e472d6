//! One fibre of a family over Z_p, at a Teichmüller point of large degree a.
//!
//! In the ring that the point generates, to evaluate the structure is to take a remainder (Hubrechts). The matrix of the
//! q-power Frobenius is M σ(M) ⋯ σ^(a−1)(M). Where the fibre is ordinary, M is made triangular and the eigenvalues are norms,
//! at a cost of about a². What is left is multiplied out by doubling, at a cost of about a^2.5.

mod ring;
mod semilinear;
mod unit_root;

use flint_safe::{IntegerPolynomial as Polynomial, word};
use jacobian::Meter;
use num_bigint::BigInt;
use padic::{Arithmetic, Field, FieldElement, Matrix, prime_power};

use crate::{Error, Result, Structure, advance};
use ring::{Residues, power_of};
use semilinear::ResidueField;

/// A Teichmüller point, with the ring that it generates over Z_p.
pub struct Point {
    field: ResidueField,
    ring: Residues,
}

/// A Frobenius matrix at a [`Point`].
#[derive(Clone)]
pub struct PointMatrix {
    /// Each is a polynomial in the point.
    pub entries: Matrix<Polynomial>,
    digits: u64,
}

impl Point {
    /// The lift of an element of a field, to so many digits.
    pub fn new(field: &Field, element: &FieldElement, digits: u64, meter: Meter) -> Result<Self> {
        let powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, element)));
        let first = |x: FieldElement| x.coordinates().first().copied().unwrap_or(0);
        let sequence = Vec::from_iter(powers.take(2 * field.degree()).map(first));
        let field =
            ResidueField::new(field.characteristic(), &word::minimal_polynomial(&sequence, field.characteristic()))?;
        Ok(Self { ring: field.teichmuller(digits, meter)?, field })
    }

    /// The value of a structure that starts at 0, to at most the digits of the point; `None` at a pole of it, or at
    /// a root of `poles`.
    pub fn value(&self, structure: &Structure<BigInt>, poles: &[BigInt]) -> Result<Option<PointMatrix>> {
        let ring = self.ring.lowered(structure.digits.min(self.ring.digits));
        let below = ring.frobenius(&ring.reduce(&Polynomial::new(&structure.denominator)));
        let is_regular = !self.field.ring.is_zero(&self.field.ring.reduce(&Polynomial::new(poles)));
        let Some(inverse) = ring.inverse(&below).filter(|_| is_regular) else { return Ok(None) };
        let scale = power_of(ring.p, structure.scale);
        let entry = |f: &Vec<BigInt>| {
            let f = Polynomial::new(f);
            ring.is_zero(&f.modulo(&scale)).then(|| ring.mul(&ring.reduce(&f.over(&scale)), &inverse))
        };
        let entries =
            structure.numerator.try_map(entry).ok_or(Error::Unsuitable("the lattice of the basis is not stable"))?;
        Ok(Some(PointMatrix { entries, digits: ring.digits }))
    }

    /// The valuations of the elementary divisors, ascending. Those that reach `most` are given as that.
    pub fn slopes(&self, matrix: &PointMatrix, most: u64) -> Vec<u64> {
        let ring = self.ring.lowered(most.clamp(1, matrix.digits));
        let (mut matrix, mut slopes) = (matrix.entries.map(|x| ring.image(x)), Vec::new());
        while let Some((valuation, place)) = matrix.entries().iter().map(|x| ring.valuation(x)).zip(0..).min() {
            let (size, shift) = (matrix.rows(), power_of(ring.p, valuation));
            let (row, column) = (place / size, place % size);
            matrix = Matrix::from_fn(size - 1, size - 1, |i, j| {
                let (i, j) = (i + usize::from(i >= row), j + usize::from(j >= column));
                let [pivot, factor] = [row, i].map(|l| matrix[(l, column)].over(&shift));
                ring.sub(&ring.mul(&pivot, &matrix[(i, j)]), &ring.mul(&factor, &matrix[(row, j)]))
            });
            slopes.push(valuation);
        }
        slopes
    }

    /// det(1 − T M_1 σ(M_2) σ²(M_3) ⋯), for so many laps round the matrices, worked out to so many digits. The number of
    /// factors is a multiple of the degree of the point. Each coefficient is a polynomial in the point.
    pub fn polynomial(&self, lap: &[&PointMatrix], laps: usize, digits: u64, meter: Meter) -> Result<Vec<Vec<BigInt>>> {
        let (p, mut ring) = (self.ring.p, self.ring.lowered(lap[0].digits));
        let mut rest = Vec::from_iter(lap.iter().map(|matrix| matrix.entries.clone()));
        // The powers of p that were taken out of the rest, and the valuation of the product of the eigenvalues so far.
        let (mut eigenvalues, mut shift, mut height) = (Vec::new(), 0, 0);
        while rest[0].rows() > 0 {
            let content = rest.iter().flat_map(Matrix::entries).map(|x| ring.valuation(x)).min().unwrap_or(0);
            let content = content.min(ring.digits - 1);
            rest.iter_mut().for_each(|matrix| *matrix = matrix.map(|x| x.over(&power_of(p, content))));
            (ring, shift) = (ring.lowered(ring.digits - content), shift + content * (lap.len() * laps) as u64);
            let [matrix] = &rest[..] else { break };
            let Some((unit, quotient)) = unit_root::split(&self.field, &ring, matrix, meter)? else { break };
            let norm =
                unit_root::norm(&ring, &unit, meter)?.modpow(&(laps / ring.degree).into(), &ring.power.to_bigint());
            eigenvalues.push(norm * prime_power(p, shift));
            (rest, height) = (vec![quotient], height + shift);
        }
        let mut polynomial = vec![ring.one()];
        if rest[0].rows() > 0 {
            let digits = digits.saturating_sub(height + shift).max(1);
            let ring = if digits <= self.ring.digits {
                self.ring.lowered(digits)
            } else {
                self.field.teichmuller(digits, meter)?
            };
            polynomial = ring.reversed_characteristic_polynomial(&norm_by_doubling(&ring, &rest, laps, meter)?);
            (0..).zip(&mut polynomial).for_each(|(k, c)| *c = ring.zero().add_multiple(c, &power_of(p, k * shift)));
        }
        for eigenvalue in eigenvalues {
            polynomial.push(ring.zero());
            for k in (1..polynomial.len()).rev() {
                polynomial[k] = polynomial[k].clone().add_multiple(&polynomial[k - 1], &(&-&eigenvalue).into());
            }
        }
        Ok(polynomial.iter().map(Polynomial::coefficients).collect())
    }
}

/// The product of the conjugates. A high power of σ is a substitution, which Brent and Kung make by baby steps and giant steps.
fn norm_by_doubling(
    ring: &Residues,
    lap: &[Matrix<Polynomial>],
    laps: usize,
    meter: Meter,
) -> Result<Matrix<Polynomial>> {
    let conjugate = |x: &Polynomial| (0..lap.len()).fold(ring.reduce(x), |x, _| ring.frobenius(&x));
    let whole = lap.iter().rev().map(|matrix| matrix.map(|x| ring.image(x)));
    let whole = whole.reduce(|later, first| ring.mul_matrices(&first, &later.map(|x| ring.frobenius(x))));
    let whole = whole.expect("a lap has a matrix");
    let (mut norm, mut point) = (whole.clone(), conjugate(&ring.one().shifted(1)));
    let steps = (ring.degree * (whole.entries().len() + 1)).isqrt().clamp(1, ring.degree);
    for bit in (0..laps.ilog2()).rev() {
        advance(meter, 0.0)?;
        let powers = ring.powers(&point, steps + 1);
        let substitute = |x: &Polynomial| {
            x.integers().chunks(steps).rev().fold(ring.zero(), |value, part| {
                let start = value.mul(&powers[steps]);
                ring.reduce(&part.iter().zip(&powers).fold(start, |sum, (c, power)| sum.add_multiple(power, c)))
            })
        };
        (norm, point) = (ring.mul_matrices(&norm, &norm.map(substitute)), substitute(&point));
        if laps >> bit & 1 == 1 {
            (norm, point) = (ring.mul_matrices(&whole, &norm.map(conjugate)), conjugate(&point));
        }
    }
    Ok(norm)
}
