//! The Frobenius matrix M(t) = Y(t) Φ Y(t^p)^-1 of a family, as a rational function modulo p^N.

use jacobian::{Meter, threads};
use padic::polynomials::{composed, power, product};
use padic::{Matrix, Ring};

use crate::{Connection, Error, Result, advance, start};

/// From this many terms of Y(t^p)^-1 on, the product with it is taken by transforms.
const LONG: usize = 160;
/// The series is taken at least so many terms past its bound, to check it.
const LEAST_TAIL: usize = 64;

/// A bound on the denominators of the solutions. Up to total degree d, those of Y(t) Y(s)^-1 divide p to the power
/// `constant` + `rate` ⌊log_p (`order` (d + `shift`))⌋.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs, reason = "the formula above defines them")]
pub struct Growth {
    pub constant: u64,
    pub rate: u64,
    pub order: u64,
    pub shift: u64,
}

/// What is known of a Frobenius structure beforehand.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The prime.
    pub p: u64,
    /// N.
    pub digits: u64,
    /// Modulo p^N, M(t) times its denominator is a polynomial of at most this degree.
    pub degree: usize,
    /// It holds for both connections. Its constant bounds the denominators of M too.
    pub growth: Growth,
    /// Whether the series start at t = 0.
    pub is_centred: bool,
}

/// The Frobenius matrix Φ of the fibre at which the series start.
pub enum Start<E> {
    /// To [`Bounds::digits_of_start`].
    Known(Matrix<E>),
    /// To a few digits. The others follow, up to a scalar factor, from the series being a rational function.
    Roughly(Matrix<E>),
}

/// M(t) = `numerator`(t) / (p^`scale` `denominator`(t^p)) modulo p^`digits`, where t is taken from the start.
#[allow(missing_docs, reason = "the formula above defines them")]
pub struct Structure<E> {
    pub numerator: Matrix<Vec<E>>,
    pub denominator: Vec<E>,
    pub scale: u64,
    pub digits: u64,
}

impl Bounds {
    /// The terms that are computed. Past the degree they pass a multiple of p, where a further term of Y(t^p)^-1 comes in.
    pub fn length(&self) -> usize {
        self.degree + 1 + LEAST_TAIL.max(self.p as usize)
    }

    fn denominators(&self, degree: usize) -> u64 {
        let Growth { constant, rate, order, shift } = self.growth;
        constant + rate * u64::from((order * (degree as u64 + shift)).max(1).ilog(self.p))
    }

    /// The powers of p that make the left factor and Y(t^p)^-1 integral. The left one is Y(t), or if Φ is known it is
    /// Y(t) Φ = M(t) Y(t^p).
    fn scales(&self, is_known: bool) -> [u64; 2] {
        let right = self.denominators(self.length() / if self.is_centred { self.p as usize } else { 1 });
        [if is_known { right + self.growth.constant } else { self.denominators(self.length()) }, right]
    }

    /// The digits of the ring. An error e in a step of a solution becomes ∫ Y(t) Y(s)^-1 e(s) ds.
    pub fn working_digits(&self, is_known: bool) -> u64 {
        let lost = self.denominators(self.length()) + u64::from((self.length() as u64).ilog(self.p));
        self.digits + self.scales(is_known).iter().sum::<u64>() + lost
    }

    /// The digits to which Φ must be known.
    pub fn digits_of_start(&self) -> u64 {
        self.digits + self.scales(false).iter().sum::<u64>()
    }
}

impl<E: Clone + Send + Sync> Structure<E> {
    /// The map from the fibre t of the `source` to the fibre t^p of the `target`, in a ring with the
    /// [working digits](Bounds::working_digits). The series start at `origin` and its p-th power, and the connections and
    /// the denominator are in the distances from these points.
    pub fn new<R: Ring<Element = E>>(
        ring: &R,
        [source, target]: [&Connection<E>; 2],
        denominator: &[E],
        start: Start<E>,
        origin: &E,
        bounds: &Bounds,
        meter: Meter,
    ) -> Result<Self> {
        let (rank, length, identity) = (source.rank(), bounds.length(), Matrix::identity(ring, source.rank()));
        let scales = bounds.scales(matches!(start, Start::Known(_)));
        let scaled = |matrix: &Matrix<E>, scale: u64| {
            let power = ring.prime_power(scale);
            matrix.map(|x| ring.scale(x, &power))
        };
        let initial = scaled(if let Start::Known(start) = &start { start } else { &identity }, scales[0]);
        let left = source.solutions(ring, &initial, length, meter.part(0.7))?;

        // Away from 0, the right factor is a series in t and not in t^p.
        let (stride, target, multiplier) = if bounds.is_centred {
            (bounds.p as usize, target.clone(), denominator.to_vec())
        } else {
            let mut distance = power(ring, &[origin.clone(), ring.one()], bounds.p as usize);
            distance[0] = ring.zero();
            (1, target.pulled_back(ring, &distance), composed(ring, denominator, &distance))
        };
        let terms = length.div_ceil(stride);
        let rows = target.dual(ring).solutions(ring, &scaled(&identity, scales[1]), terms, meter.part(0.0))?;
        let entry = |i: usize, j: usize| Vec::from_iter(rows[i][j..].iter().step_by(rank).cloned());
        let right = Matrix::from_fn(rank, rank, |i, j| product(ring, &entry(i, j), &multiplier, terms));
        let mut factors = Factors { left, right, stride, length };

        let (scale, mut digits) = (scales[0] + scales[1], bounds.digits);
        if let Start::Roughly(roughly) = &start {
            let (start, lost) = start::refined(ring, &factors, roughly, bounds.degree, digits + scale)?;
            digits = digits.checked_sub(lost).filter(|&digits| digits > 0).ok_or(start::NOT_FIXED)?;
            factors.right = Matrix::from_fn(rank, rank, |i, j| {
                let term = |k: usize| ring.dot((0..rank).map(|l| (&start[(i, l)], &factors.right[(l, j)][k])));
                (0..terms).map(term).collect()
            });
        }

        let mut entries = factors.product(ring, meter.part(0.3))?;
        // A multiple of p^(N + scale) is what the rest of the ring's digits take to zero.
        let rest = ring.prime_power(ring.digits() - digits - scale);
        for entry in &mut entries {
            if !entry.drain(bounds.degree + 1..).all(|c| ring.is_zero(&ring.scale(&c, &rest))) {
                return Err(Error::SelfCheck("the series of Frobenius is not the rational function that it should be"));
            }
        }
        let numerator = Matrix::from_fn(rank, rank, |i, j| std::mem::take(&mut entries[i * rank + j]));
        Ok(Self { numerator, denominator: denominator.to_vec(), scale, digits })
    }

    /// The structure with the images of the coefficients.
    pub fn map<F>(&self, image: impl Fn(&E) -> F) -> Structure<F> {
        let polynomial = |f: &Vec<E>| f.iter().map(&image).collect();
        let (numerator, denominator) = (self.numerator.map(polynomial), polynomial(&self.denominator));
        Structure { numerator, denominator, scale: self.scale, digits: self.digits }
    }
}

/// The product left(t) · right(t^stride), up to a length.
pub(crate) struct Factors<E> {
    /// By columns, as [`Connection::solutions`] gives them.
    pub left: Vec<Vec<E>>,
    pub right: Matrix<Vec<E>>,
    pub stride: usize,
    pub length: usize,
}

impl<E: Clone + Send + Sync> Factors<E> {
    /// The terms of an entry of the left factor whose degrees have one residue modulo the stride.
    pub fn left_terms(
        &self,
        (i, j): (usize, usize),
        residue: usize,
    ) -> impl DoubleEndedIterator<Item = &E> + ExactSizeIterator {
        self.left[j][residue * self.left.len() + i..].iter().step_by(self.stride * self.left.len())
    }

    /// The entries, row after row. Each residue of the degree is a product of its own.
    fn product<R: Ring<Element = E>>(&self, ring: &R, meter: Meter) -> Result<Vec<Vec<E>>> {
        let (rank, terms) = (self.left.len(), self.length.div_ceil(self.stride));
        let toeplitz = (terms < LONG).then(|| {
            Matrix::from_fn(rank * terms, rank * terms, |from, to| match (to % terms).checked_sub(from % terms) {
                Some(k) => self.right[(from / terms, to / terms)][k].clone(),
                None => ring.zero(),
            })
        });
        // For some residues, the terms of each entry of row i, end to end.
        let products = |i: usize, residues: std::ops::Range<usize>| {
            let factor = |l: usize, residue| {
                self.left_terms((i, l), residue).cloned().chain(std::iter::repeat(ring.zero())).take(terms)
            };
            let by_transforms = |residue| {
                let mut sums = vec![ring.zero(); rank * terms];
                for l in 0..rank {
                    let factor = Vec::from_iter(factor(l, residue));
                    let products = self.right.row(l).iter().flat_map(|entry| product(ring, &factor, entry, terms));
                    sums.iter_mut().zip(products).for_each(|(sum, x)| *sum = ring.add(sum, &x));
                }
                sums
            };
            let row = |residue| (0..rank).flat_map(|l| factor(l, residue)).collect();
            match &toeplitz {
                Some(toeplitz) => ring.mul_matrices(&Matrix::from_rows(rank * terms, residues.map(row)), toeplitz),
                None => Matrix::from_rows(rank * terms, residues.map(by_transforms)),
            }
        };
        let row = |i: usize| {
            let mut entries = vec![vec![ring.zero(); terms * self.stride]; rank];
            for first in (0..self.stride).step_by(256) {
                let found = products(i, first..self.stride.min(first + 256));
                for (residue, place) in (0..found.rows()).flat_map(|r| (0..rank * terms).map(move |l| (r, l))) {
                    entries[place / terms][place % terms * self.stride + first + residue] =
                        found[(residue, place)].clone();
                }
                advance(meter, found.rows() as f64 / (rank * self.stride) as f64)?;
            }
            entries.iter_mut().for_each(|entry| entry.truncate(self.length));
            Ok(entries)
        };
        Ok(threads::try_map::<_, Error>(rank, &row)?.into_iter().flatten().collect())
    }
}
