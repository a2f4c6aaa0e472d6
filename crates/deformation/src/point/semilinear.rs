//! Equations in σ: Harley's algorithm for σ(y) = y A + β, and the modulus φ that it gives.

use flint_safe::IntegerPolynomial as Polynomial;
use jacobian::Meter;
use padic::{Arithmetic, Matrix};

use super::ring::{Residues, from_words, lengths, power_of};
use crate::{Error, Result, advance};

const NO_UNIT: Error = Error::SelfCheck("a minimal polynomial is not separable");

/// The field F_p\[x\]/φ, with its p-th roots.
pub(super) struct ResidueField {
    pub ring: Residues,
    /// x^(j/p), for j < p.
    roots: Vec<Polynomial>,
}

impl ResidueField {
    /// Cartier's operator takes p-th roots of residues. The form x dφ/φ has the residue x, and is x φ′ φ^(p−1) dx/φ^p.
    pub fn new(p: u64, modulus: &[u64]) -> Result<Self> {
        let ring = Residues::new(p, 1, &from_words(modulus));
        let slope = ring.image(&ring.modulus.derivative());
        let form = (1..p).fold(ring.reduce(&slope.shifted(1)), |form, _| ring.image(&form.mul(&ring.modulus)));
        let image = ring.reduce(&section(&form, p, p - 1));
        let root = ring.mul(&image, &ring.inverse(&slope).ok_or(NO_UNIT)?);
        Ok(Self { roots: ring.powers(&root, p as usize), ring })
    }

    /// σ^-1(y).
    pub fn root(&self, y: &Polynomial) -> Polynomial {
        let sections = Vec::from_iter((0..self.ring.p).map(|j| section(y, self.ring.p, j)));
        self.ring.dot(self.roots.iter().zip(&sections))
    }

    /// The ring whose modulus is the one lift φ that divides φ(x^p).
    ///
    /// If φ(x^p) = Q φ + p^k R, then φ + p^k δ is better for σ(δ) = Q δ − R. Differentiating gives Q = p x^(p−1) σ(φ′)/φ′.
    pub fn teichmuller(&self, digits: u64, meter: Meter) -> Result<Residues> {
        let (p, mut ring) = (self.ring.p, self.ring.clone());
        let (mut inverse, mut known) = (ring.inverse(&ring.image(&ring.modulus.derivative())).ok_or(NO_UNIT)?, 1);
        for digits in lengths(digits).into_iter().skip(1) {
            let (shift, gain) = (power_of(p, ring.digits), ring.lowered(digits - ring.digits));
            let rest = Residues::new(p, digits, &ring.modulus).frobenius(&ring.modulus).over(&shift);
            let slope = gain.image(&gain.modulus.derivative());
            (inverse, known) = (gain.refined_inverse(&slope, inverse, known), gain.digits);
            let above = gain.reduce(&gain.zero().add_multiple(&slope.inflated(p).shifted(p as usize - 1), &p.into()));
            let quotient = Matrix::from_fn(1, 1, |_, _| gain.mul(&above, &inverse));
            let step = self.solve(&gain, &quotient, vec![gain.neg(&rest)], meter)?;
            ring = Residues::new(p, digits, &ring.modulus.add_multiple(&step[0], &shift));
        }
        Ok(ring)
    }

    /// The row y with σ(y) = y A + β, for a matrix A that is divisible by p.
    pub fn solve(
        &self,
        ring: &Residues,
        matrix: &Matrix<Polynomial>,
        constant: Vec<Polynomial>,
        meter: Meter,
    ) -> Result<Vec<Polynomial>> {
        let mut levels = vec![(ring.clone(), matrix.clone())];
        for digits in lengths(ring.digits).into_iter().rev().skip(1) {
            let (ring, matrix) = &levels[levels.len() - 1];
            let lower = ring.lowered(digits);
            let matrix = matrix.map(|x| lower.image(x));
            levels.push((lower, matrix));
        }
        self.halves(&levels, &constant, ring.digits, meter)
    }

    /// The lower digits of y come first. What they leave is the β of the upper ones. The levels hold A at each precision.
    fn halves(
        &self,
        levels: &[(Residues, Matrix<Polynomial>)],
        constant: &[Polynomial],
        digits: u64,
        meter: Meter,
    ) -> Result<Vec<Polynomial>> {
        let [(ring, matrix), lower @ ..] = levels else { unreachable!("the last level has one digit") };
        let Some((half, _)) = lower.first() else { return Ok(constant.iter().map(|y| self.root(y)).collect()) };
        let low = self.halves(
            lower,
            &Vec::from_iter(constant.iter().map(|y| half.image(y))),
            digits.min(half.digits),
            meter,
        )?;
        if digits <= half.digits {
            return Ok(low);
        }
        advance(meter, 0.0)?;
        let left = |j: usize| {
            let image =
                low.iter().enumerate().fold(constant[j].clone(), |sum, (i, y)| sum.plus(&y.mul(&matrix[(i, j)])));
            ring.reduce(&image.minus(&low[j].inflated(ring.p))).over(&half.power)
        };
        let high = self.halves(lower, &Vec::from_iter((0..low.len()).map(left)), digits - half.digits, meter)?;
        Ok(low.into_iter().zip(&high).map(|(low, high)| low.add_multiple(high, &half.power)).collect())
    }
}

/// The f_j in f = Σ_j x^j f_j(x^p).
fn section(f: &Polynomial, p: u64, j: u64) -> Polynomial {
    Polynomial::from_integers(f.integers().iter().skip(j as usize).step_by(p as usize))
}
