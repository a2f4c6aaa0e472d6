//! Reduction in a pencil f_t = Σ a_i(t) x^(ν_i), with t as a coefficient.
//!
//! A rule of the fibre t = 0 is a combination Σ y_uj of its relations. The same combination of the relations of f_t has
//! the further terms Σ y_uj A_ji (a_i(t) − a_i(0)) \[u + A_i\], which are multiples of t. So a linear form on the
//! cohomology of f_t is found one power of t after another, by a recurrence that never divides.

mod coordinates;
mod degeneracy;

use jacobian::{Error, Module, Monomial};
use padic::{Arithmetic, Ring, Scalars};

pub use coordinates::Coordinates;
pub use degeneracy::Degeneracy;

/// c t^delay \[u\], where u has a number among the monomials of all levels.
struct Term<E> {
    delay: usize,
    monomial: usize,
    coefficient: E,
}

/// The rules of a pencil, in the levels that the module of its fibre t = 0 has numbered.
pub struct Pencil<'a, R: Ring> {
    module: &'a Module<'a, R>,
    /// The a_i(t).
    coefficients: &'a [Vec<R::Element>],
    /// The number of the first monomial of each level, and then that of all monomials.
    starts: Vec<usize>,
    /// Each monomial outside the basis, with its terms. One without a delay is in the basis, or has an earlier rule.
    rules: Vec<(usize, Vec<Term<R::Element>>)>,
}

impl<'a, R: Ring> Pencil<'a, R> {
    /// The module is that of the constant terms of the `coefficients`.
    pub fn new(module: &'a Module<'a, R>, coefficients: &'a [Vec<R::Element>]) -> Self {
        let (ring, base, levels) = (module.ring(), module.ring().base(), module.levels());
        let mut starts = vec![0];
        levels.iter().for_each(|level| starts.push(starts[starts.len() - 1] + level.len()));
        let mut pencil = Self { module, coefficients, starts, rules: Vec::new() };
        let along = |y: &[R::Element], point: &[i64]| {
            ring.linear_combination(y, &Vec::from_iter(point.iter().map(|&x| base.integer(x))))
        };
        for k in 1..levels.len() {
            for rewrite in Vec::from_iter(module.rewrites(k)).into_iter().rev() {
                let mut shift = rewrite.shift.clone();
                for i in 0..rewrite.len {
                    let mut terms = Vec::new();
                    let mut add = |delay, monomial, coefficient| terms.push(Term { delay, monomial, coefficient });
                    for ((_, x), v) in rewrite.rule.beside.iter().zip(&rewrite.beside) {
                        add(0, pencil.starts[k] + v + i, x.clone());
                    }
                    for ((u, constant, y), number) in rewrite.rule.below.iter().zip(&rewrite.below) {
                        add(0, pencil.starts[k - 1] + number + i, ring.add(constant, &along(y, &shift)));
                        for (column, delay, a) in pencil.terms().filter(|(_, delay, _)| *delay > 0) {
                            add(delay, pencil.above(&sum(u, &shift), column), ring.mul(a, &along(y, column)));
                        }
                    }
                    terms.retain(|term| !ring.is_zero(&term.coefficient));
                    pencil.rules.push((pencil.starts[k] + rewrite.first + i, terms));
                    *shift.last_mut().expect("a monomial has coordinates") += 1;
                }
            }
        }
        pencil
    }

    /// The degree of the pencil in t.
    pub fn degree(&self) -> usize {
        self.coefficients.iter().map(|a| a.len().saturating_sub(1)).max().unwrap_or(0)
    }

    /// A bound on the degrees of a common denominator of the coordinates of all these monomials, and of their numerators.
    ///
    /// The Koszul complex of the n + 1 derivatives of f is exact for generic a_i. So the denominator that level k adds
    /// divides the determinant of that complex, whose degree in the a_i is n + 1 times the size of the basis below k.
    pub fn degree_bound(&self) -> usize {
        let below = |k: usize| self.module.basis().partition_point(|u| u[0] < k as i64);
        self.degree() * (self.module.cone().dimension() + 1) * (1..self.module.levels().len()).map(below).sum::<usize>()
    }

    /// The terms of f_t: a column, a power of t, and a nonzero coefficient.
    fn terms(&self) -> impl Iterator<Item = (&'a [i64], usize, &'a R::Element)> + use<'a, R> {
        let (ring, columns) = (self.module.ring(), self.module.cone().columns().iter().zip(self.coefficients));
        let all = columns.flat_map(|(column, a)| a.iter().enumerate().map(|(power, a)| (&column[..], power, a)));
        all.filter(|(.., a)| !ring.is_zero(a))
    }

    fn number(&self, u: &[i64]) -> Result<usize, Error> {
        let level = usize::try_from(u[0]).ok().and_then(|k| Some((k, self.module.levels().get(k)?.index(u)?)));
        level.map(|(k, index)| self.starts[k] + index).ok_or(Error::Unsuitable("a monomial is not in the module"))
    }

    /// The number of u + A_i, for u below the last level.
    fn above(&self, u: &[i64], column: &[i64]) -> usize {
        self.number(&sum(u, column)).expect("a column lies in the cone")
    }
}

fn sum(u: &[i64], v: &[i64]) -> Monomial {
    u.iter().zip(v).map(|(x, y)| x + y).collect()
}

/// Σ c x, for rows x of this width.
fn combination<'a, A: Arithmetic<Element: 'a>>(
    ring: &A,
    width: usize,
    terms: impl Iterator<Item = (&'a A::Element, &'a [A::Element])>,
) -> impl Iterator<Item = A::Element> {
    let mut sums = vec![A::Sum::default(); width];
    terms.for_each(|(c, x)| ring.add_multiple(&mut sums, c, x));
    sums.into_iter().map(|sum| ring.settle(sum))
}
