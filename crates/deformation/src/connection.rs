//! A linear differential equation with rational coefficients, and its solutions as power series.

use jacobian::{Meter, threads};
use padic::polynomials::{composed, derivative, reciprocals};
use padic::{Matrix, Ring};

use crate::{Error, Result, advance};

/// A solution reports its progress once in so many terms.
const UNREPORTED: usize = 1 << 10;

/// The equation y′ = G y for a column y, with G = `numerator`/`denominator`. The rows of G are the derivatives of a basis,
/// and y is a horizontal linear form.
#[derive(Clone, Debug)]
pub struct Connection<E> {
    /// A square matrix of polynomials.
    pub numerator: Matrix<Vec<E>>,
    /// Its constant term is 1.
    pub denominator: Vec<E>,
}

impl<E: Clone + Send + Sync> Connection<E> {
    /// The size of G.
    pub fn rank(&self) -> usize {
        self.numerator.rows()
    }

    /// The number of earlier terms on which a term of a solution depends.
    pub fn order(&self) -> usize {
        self.numerator.entries().iter().map(Vec::len).fold(self.denominator.len() - 1, usize::max)
    }

    /// The connection with the images of the coefficients.
    pub fn map<F>(&self, image: impl Fn(&E) -> F) -> Connection<F> {
        let polynomial = |f: &Vec<E>| f.iter().map(&image).collect();
        Connection { numerator: self.numerator.map(polynomial), denominator: polynomial(&self.denominator) }
    }

    /// The equation of the rows of Y^-1.
    pub(crate) fn dual<R: Ring<Element = E>>(&self, ring: &R) -> Self {
        Self { numerator: self.map(|c| ring.neg(c)).numerator.transpose(), denominator: self.denominator.clone() }
    }

    /// The equation of y(u(t)), where u(0) = 0.
    pub(crate) fn pulled_back<R: Ring<Element = E>>(&self, ring: &R, u: &[E]) -> Self {
        let entry = |f: &Vec<E>| match f.is_empty() {
            true => Vec::new(),
            false => ring.convolve(&composed(ring, f, u), &derivative(ring, u)),
        };
        Self { numerator: self.numerator.map(entry), denominator: composed(ring, &self.denominator, u) }
    }

    /// The first `length` terms of the solution with each column of `initial` at 0. They must be integral. Entry i of
    /// term n of a solution is at the place n · rank + i.
    pub(crate) fn solutions<R: Ring<Element = E>>(
        &self,
        ring: &R,
        initial: &Matrix<E>,
        length: usize,
        meter: Meter,
    ) -> Result<Vec<Vec<E>>> {
        let (rank, order, reciprocals) = (self.rank(), self.order(), reciprocals(ring, length));
        let coefficient = |f: &[E], k: usize| f.get(k).cloned().unwrap_or_else(|| ring.zero());
        // The oldest term comes first, as it does in a solution.
        let rows = Matrix::from_fn(rank, order * rank, |i, l| {
            coefficient(&self.numerator[(i, l % rank)], order - 1 - l / rank)
        });
        let lower = Vec::from_iter(self.denominator[1..].iter().rev().map(|c| ring.neg(c)));
        let solution = |column: usize| {
            let mut y = Vec::with_capacity(length * rank);
            y.extend((0..rank).map(|i| initial[(i, column)].clone()));
            let mut slopes = vec![Vec::with_capacity(length); rank];
            for (n, (valuation, reciprocal)) in reciprocals[..length - 1].iter().enumerate() {
                // Term n of r y′ = (r G) y.
                for (i, slopes) in slopes.iter_mut().enumerate() {
                    let mut sum = R::Sum::default();
                    for (factors, terms) in [(rows.row(i), &y[..(n + 1) * rank]), (&lower[..], &slopes[..])] {
                        let count = factors.len().min(terms.len());
                        let pairs = factors[factors.len() - count..].iter().zip(&terms[terms.len() - count..]);
                        pairs.for_each(|(x, y)| ring.add_product(&mut sum, x, y));
                    }
                    slopes.push(ring.settle(sum));
                    let term = ring.scale(&slopes[n], reciprocal);
                    let term = if *valuation == 0 { Some(term) } else { ring.divide_by_prime_power(&term, *valuation) };
                    y.push(term.ok_or(Error::SelfCheck("a solution of the connection grows past its bound"))?);
                }
                if n % UNREPORTED == UNREPORTED - 1 {
                    advance(meter, UNREPORTED as f64 / (length * initial.columns()) as f64)?;
                }
            }
            Ok(y)
        };
        threads::try_map(initial.columns(), &solution)
    }
}
