//! The coordinates of every monomial in a basis of a part of the cohomology, as power series in t.

use jacobian::{Error, Monomial};
use padic::{Matrix, Ring, Scalars};

use super::{Pencil, combination, sum};

/// Why a basis that is given with a denominator cannot serve.
const NOT_INTEGRAL: Error = Error::Unsuitable("the lattice of the pure part moves with the parameter");

/// The linear forms that are dual to some classes b, as far as they have been expanded. On the span of the b they are
/// the coordinates in that basis.
pub struct Coordinates<'a, R: Ring> {
    pencil: &'a Pencil<'a, R>,
    /// The b are p^-defect times the rows of `weights`, as combinations of the `monomials`.
    monomials: &'a [Monomial],
    weights: &'a Matrix<R::Element>,
    defect: u64,
    /// For each power of t, a row for each monomial.
    orders: Vec<Matrix<R::Element>>,
}

impl<'a, R: Ring> Coordinates<'a, R> {
    /// At t = 0 the b must have an invertible minor in the `pivots` among the basis of the module. The forms are right
    /// but for the last `defect` digits.
    pub fn new(
        pencil: &'a Pencil<'a, R>,
        (monomials, weights, defect): (&'a [Monomial], &'a Matrix<R::Element>, u64),
        pivots: &[usize],
    ) -> Result<Self, Error> {
        let (ring, basis) = (pencil.module.ring(), pencil.module.basis());
        let mut this = Self { pencil, monomials, weights, defect, orders: Vec::new() };
        let mut first = this.zero();
        for (j, &pivot) in pivots.iter().enumerate() {
            first[(pencil.number(&basis[pivot])?, j)] = ring.one();
        }
        let first = this.completed(first);
        let Some((0, inverse)) = padic::scaled_inverse(ring, &this.on_classes(&first)?) else {
            return Err(NOT_INTEGRAL);
        };
        this.orders.push(ring.mul_matrices(&first, &inverse));
        Ok(this)
    }

    /// Expands up to so many powers of t. Each is found with 0 on the module's basis, and then made 0 on the b.
    pub fn reach(&mut self, length: usize) -> Result<(), Error> {
        let ring = self.pencil.module.ring();
        while self.orders.len() < length {
            let next = self.completed(self.zero());
            let excess = ring.mul_matrices(&self.orders[0], &self.on_classes(&next)?);
            self.orders
                .push(Matrix::from_fn(next.rows(), next.columns(), |i, j| ring.sub(&next[(i, j)], &excess[(i, j)])));
        }
        Ok(())
    }

    /// The series of each coordinate of a monomial.
    pub fn of(&self, monomial: &[i64]) -> Result<Vec<Vec<R::Element>>, Error> {
        let number = self.pencil.number(monomial)?;
        let coordinate = |j| self.orders.iter().map(|order| order[(number, j)].clone()).collect();
        Ok((0..self.monomials.len()).map(coordinate).collect())
    }

    /// The series of the matrix of the Gauss–Manin connection ∇\[u\] = Σ a_i′(t) \[u + A_i\], whose rows are the ∇b. It
    /// costs the defect in digits once more.
    pub fn connection(&self) -> Result<Matrix<Vec<R::Element>>, Error> {
        let (ring, rank) = (self.pencil.module.ring(), self.monomials.len());
        let of_monomial = |u: &Monomial| {
            let moving = self.pencil.terms().filter(|(_, power, _)| *power > 0).map(|(column, power, a)| {
                Ok((power - 1, self.pencil.number(&sum(u, column))?, ring.scale(a, &ring.base().word(power as u64))))
            });
            moving.collect::<Result<Vec<_>, Error>>()
        };
        let derivatives = self.monomials.iter().map(of_monomial).collect::<Result<Vec<_>, _>>()?;
        let order = |m: usize| {
            let rows = derivatives.iter().map(|terms| {
                let terms = terms.iter().filter(|(delay, ..)| *delay <= m);
                combination(ring, rank, terms.map(|(delay, u, c)| (c, self.orders[m - delay].row(*u)))).collect()
            });
            self.combined(&Matrix::from_rows(rank, rows))
        };
        let orders = (0..self.orders.len()).map(order).collect::<Result<Vec<_>, _>>()?;
        Ok(Matrix::from_fn(rank, rank, |i, j| orders.iter().map(|order| order[(i, j)].clone()).collect()))
    }

    fn zero(&self) -> Matrix<R::Element> {
        let monomials = self.pencil.starts[self.pencil.starts.len() - 1];
        Matrix::from_fn(monomials, self.monomials.len(), |_, _| self.pencil.module.ring().zero())
    }

    /// The coefficient of the next power of t, from its values on the module's basis.
    fn completed(&self, mut next: Matrix<R::Element>) -> Matrix<R::Element> {
        let (ring, m) = (self.pencil.module.ring(), self.orders.len());
        for (monomial, terms) in &self.pencil.rules {
            let terms = terms
                .iter()
                .filter(|term| term.delay <= m)
                .map(|term| (&term.coefficient, self.orders.get(m - term.delay).unwrap_or(&next).row(term.monomial)));
            let values = Vec::from_iter(combination(ring, next.columns(), terms));
            next.row_mut(*monomial).iter_mut().zip(values).for_each(|(place, value)| *place = value);
        }
        next
    }

    /// The values of some forms on the b.
    fn on_classes(&self, forms: &Matrix<R::Element>) -> Result<Matrix<R::Element>, Error> {
        let rows = self.monomials.iter().map(|u| Ok(forms.row(self.pencil.number(u)?).to_vec()));
        self.combined(&Matrix::from_rows(forms.columns(), rows.collect::<Result<Vec<_>, Error>>()?))
    }

    /// From a row for each monomial to a row for each b.
    fn combined(&self, rows: &Matrix<R::Element>) -> Result<Matrix<R::Element>, Error> {
        let ring = self.pencil.module.ring();
        ring.mul_matrices(self.weights, rows)
            .try_map(|x| ring.divide_by_prime_power(x, self.defect))
            .ok_or(NOT_INTEGRAL)
    }
}
