//! Frobenius at a singular point z, on the solutions that are holomorphic there.
//!
//! These are the invariants of the local monodromy. If Y is a basis of them, then M(t) Y(t^p) is a solution near the edge
//! of the residue disc that has one value, and so it is Y(t) Φ for a constant matrix Φ.

use padic::polynomials::{evaluate, product, quotient, simple_root, translated};
use padic::{Automorphism, Echelon, FieldElement, Matrix, Ring, Scalars};

use crate::{Connection, Structure};

/// A simple pole of a connection that is alone in its residue disc. At the distance u from it, u y′ = (R + A_1 u + ⋯) y.
pub struct SingularPoint<'a, E> {
    connection: &'a Connection<E>,
    place: E,
    /// The values at z of a basis of the holomorphic solutions. The vanishing ones come first.
    values: Matrix<E>,
    vanishing: usize,
}

/// Φ on the two graded parts of the invariants.
pub struct Limit<E> {
    /// On the image of the logarithm of the monodromy, which has one weight less.
    pub vanishing: Matrix<E>,
    /// On the quotient by that.
    pub rest: Matrix<E>,
}

/// The kernel of a matrix, if that has a rank modulo p^N.
fn kernel<R: Ring>(ring: &R, matrix: &Matrix<R::Element>) -> Option<Matrix<R::Element>> {
    let (echelon, _) = Echelon::new(ring, (0..matrix.rows()).map(|i| matrix.row(i).to_vec()).collect(), matrix.rows());
    echelon.rows.iter().all(|row| row.valuation == 0).then(|| echelon.kernel(ring, matrix.columns()))
}

/// j − R.
fn less_residue<R: Ring>(ring: &R, residue: &Matrix<R::Element>, j: i64) -> Matrix<R::Element> {
    let diagonal = |is_on: bool| ring.embed(ring.base().integer(if is_on { j } else { 0 }));
    Matrix::from_fn(residue.rows(), residue.rows(), |i, l| ring.sub(&diagonal(i == l), &residue[(i, l)]))
}

/// Term k of the product of two series of matrices, as far as both go.
fn term<R: Ring>(ring: &R, x: &[Matrix<R::Element>], y: &[Matrix<R::Element>], k: usize) -> Matrix<R::Element> {
    Matrix::from_fn(x[0].rows(), y[0].columns(), |i, j| {
        let pairs = y.iter().take(k + 1).enumerate().filter_map(|(l, y)| Some((x.get(k - l)?, y)));
        ring.dot(pairs.flat_map(|(x, y)| (0..y.rows()).map(move |l| (&x[(i, l)], &y[(l, j)]))))
    })
}

impl<'a, E: Clone + Send + Sync> SingularPoint<'a, E> {
    /// The pole near a simple root of the denominator modulo p. Whole exponents are sought down to −`depth`. It is
    /// `None` if the solutions cannot be told apart without a loss of digits, as at a small p.
    pub fn new<R: Ring<Element = E>>(
        ring: &R,
        connection: &'a Connection<E>,
        root: &FieldElement,
        depth: usize,
    ) -> Option<Self> {
        let (rank, place) = (connection.rank(), simple_root(ring, &connection.denominator, ring.lift(root))?);
        let mut point = Self { connection, place, values: Matrix::identity(ring, 0), vanishing: 0 };
        let expansion = point.expansion(ring, depth + 1)?;
        let (residue, mut columns) = (&expansion[0], Vec::new());
        for e in 1..=depth {
            let first = kernel(ring, &less_residue(ring, residue, -(e as i64)))?;
            if first.columns() > 0 {
                // A solution that starts at u^-e meets an obstruction in degree 0. Its part in the kernel of R is the
                // coefficient of log u, and R + e takes it there.
                let terms = Self::continued(ring, &expansion, first, -(e as i64), e)?;
                let logarithms =
                    ring.mul_matrices(&less_residue(ring, residue, -(e as i64)), &term(ring, &expansion, &terms, e));
                ring.mul_matrices(residue, &logarithms).entries().iter().all(|x| ring.is_zero(x)).then_some(())?;
                columns.extend((0..logarithms.columns()).map(|j| logarithms.transpose().row(j).to_vec()));
            }
        }
        let mut echelon = Echelon::default();
        columns.iter().all(|column| echelon.insert(ring, column.clone())).then_some(())?;
        point.vanishing = columns.len();
        let holomorphic = kernel(ring, residue)?.transpose();
        let others = (0..holomorphic.rows()).map(|j| holomorphic.row(j).to_vec());
        columns.extend(others.filter(|column| echelon.insert(ring, column.clone())));
        point.values = Matrix::from_rows(rank, columns).transpose();
        Some(point)
    }

    /// The dimensions of the invariants, and of their vanishing part.
    pub fn dimensions(&self) -> [usize; 2] {
        [self.values.columns(), self.vanishing]
    }

    /// R, A_1, ….
    fn expansion<R: Ring<Element = E>>(&self, ring: &R, length: usize) -> Option<Vec<Matrix<E>>> {
        let below = translated(ring, &self.connection.denominator, &self.place, length + 1);
        let near = |f: &Vec<E>| quotient(ring, &translated(ring, f, &self.place, length), &below[1..], length);
        let entries = self.connection.numerator.try_map(near)?;
        Some((0..length).map(|k| entries.map(|f| f[k].clone())).collect())
    }

    /// So many terms of the solutions that start with `first` in a degree.
    fn continued<R: Ring<Element = E>>(
        ring: &R,
        expansion: &[Matrix<E>],
        first: Matrix<E>,
        degree: i64,
        length: usize,
    ) -> Option<Vec<Matrix<E>>> {
        let mut terms = vec![first];
        for k in 1..length {
            let (0, inverse) = padic::scaled_inverse(ring, &less_residue(ring, &expansion[0], degree + k as i64))?
            else {
                return None;
            };
            terms.push(ring.mul_matrices(&inverse, &term(ring, expansion, &terms, k)));
        }
        Some(terms)
    }
}

impl<E: Clone + Send + Sync> Structure<E> {
    /// The limit of Frobenius, to the digits of the structure, which starts at 0. The source is the σ^-1-conjugate of
    /// the connection of the point `from`. A solution has at most `growth` digits in its denominators for each power of p
    /// in the degree. It is `None` if p is too small, or the relation M Y = Y Φ fails.
    pub fn limit<R: Ring<Element = E>>(
        &self,
        ring: &R,
        sigma: &Automorphism<R>,
        [from, to]: [&SingularPoint<E>; 2],
        growth: u64,
    ) -> Option<Limit<E>> {
        let (p, [size, vanishing]) = (ring.prime() as usize, to.dimensions());
        let denominator = translated(ring, &self.denominator, &to.place, self.denominator.len());
        let poles = denominator.iter().position(|c| ring.is_unit(c))?;
        // In a division by it, each `poles` terms gain a digit.
        let length = (poles + 1) * (self.digits + self.scale + growth + 1) as usize;
        (from.dimensions() == to.dimensions() && length < p).then_some(())?;
        let solutions = SingularPoint::continued(ring, &to.expansion(ring, length)?, to.values.clone(), 0, length)?;

        // The numerator is Σ t^j P_j(t^p) over j < p. Only t^p is expanded, and t is taken at the point of the source.
        let source = sigma.apply(ring, &from.place);
        let powers = ring.powers(&source, p + 1);
        let expanded = self.numerator.map(|f| {
            translated(
                ring,
                &Vec::from_iter(f.chunks(p).map(|part| ring.dot(part.iter().zip(&powers)))),
                &to.place,
                length,
            )
        });
        let expanded = Vec::from_iter((0..length).map(|k| expanded.map(|f| f[k].clone())));
        let products = Vec::from_iter((0..length).map(|k| term(ring, &expanded, &solutions, k)));
        let (low, high) = denominator.split_at(poles);
        let entry = |(i, j): (usize, usize)| {
            // Weierstrass's division. The low part of the denominator is a multiple of p.
            let (whole, mut holomorphic) =
                (Vec::from_iter(products.iter().map(|term| term[(i, j)].clone())), Vec::new());
            for _ in 0..if poles == 0 { 1 } else { self.digits + self.scale } {
                let rest = whole.iter().zip(product(ring, low, &holomorphic, length)).map(|(x, y)| ring.sub(x, &y));
                holomorphic = quotient(ring, &Vec::from_iter(rest.skip(poles)), high, length - poles)?;
            }
            ring.divide_by_prime_power(&evaluate(ring, &holomorphic, &ring.sub(&powers[p], &to.place)), self.scale)
        };
        let images = Matrix::from_fn(to.values.rows(), size, |i, j| (i, j)).try_map(|&place| entry(place))?;

        let values = sigma.apply_to_matrix(ring, &from.values);
        let rows = padic::pivots(ring, &values, size).rows;
        let minor = |matrix: &Matrix<E>| Matrix::from_rows(size, rows.iter().map(|&i| matrix.row(i).to_vec()));
        let frobenius = ring.mul_matrices(&padic::scaled_inverse(ring, &minor(&values))?.1, &minor(&images));
        let is_small = |x: &E| ring.divide_by_prime_power(x, self.digits).is_some();
        let again = ring.mul_matrices(&values, &frobenius);
        let holds = again.entries().iter().zip(images.entries()).all(|(x, y)| is_small(&ring.sub(x, y)));
        let is_stable = (vanishing..size).all(|i| frobenius.row(i)[..vanishing].iter().all(is_small));
        let block = |first: usize, size| Matrix::from_fn(size, size, |i, j| frobenius[(first + i, first + j)].clone());
        (holds && is_stable).then(|| Limit { vanishing: block(0, vanishing), rest: block(vanishing, size - vanishing) })
    }
}
