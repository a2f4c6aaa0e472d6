//! The zeros of a Laurent polynomial in the torus of its own span.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::{Field, FieldElement};
use polytope::lattice::hermite_form;

use crate::polynomial::Polynomial;
use crate::search::{Domain, Search, Support};
use crate::tables::{Size, Tables};
use crate::{Error, Estimate, Progress, Result, Term};

/// The zeros of a Laurent polynomial, after a monomial change to as many variables as its Newton polytope has
/// dimensions. Each variable that this drops would multiply the count over F_Q by Q − 1.
pub struct Zeros {
    coefficients: Vec<FieldElement>,
    /// For each variable, its exponent in each term.
    rows: Vec<Vec<i64>>,
    /// For each variable, the support of f as a polynomial in it.
    supports: Vec<Support>,
}

impl Zeros {
    /// There must be two or more terms, with distinct exponents of one length and nonzero coefficients.
    pub fn new(terms: &[Term]) -> Result<Self> {
        let exponents = || terms.iter().map(|term| &term.0);
        let is_sum = exponents().all_unique() && exponents().map(Vec::len).all_equal();
        if terms.len() < 2 || !is_sum || terms.iter().any(|term| term.1.is_zero()) {
            return Err(Error::Unsuitable(
                "there must be two or more terms in the same variables, distinct and not zero",
            ));
        }
        let rows = span(&[terms])?;
        let least = |row: &[i64]| row.iter().copied().min().unwrap_or(0);
        let exponents = |row: &[i64], least: i64| row.iter().map(|e| e.abs_diff(least)).sorted().dedup().collect();
        let supports = rows.iter().map(|row| Support::new(vec![exponents(row, least(row))])).collect();
        Ok(Zeros { coefficients: terms.iter().map(|term| term.1.clone()).collect(), rows, supports })
    }

    /// The number of variables that are left.
    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The terms in those variables.
    #[doc(hidden)]
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.coefficients.iter().enumerate().map(|(t, c)| (self.rows.iter().map(|row| row[t]).collect(), c.clone()))
    }

    /// The variable whose roots are cheapest to count, and the operations for each line along it.
    fn last_variable(&self, size: Size) -> (usize, f64) {
        let operations = self.supports.iter().map(|support| support.operations(size));
        let (last, least) = operations.enumerate().min_by(|x, y| x.1.total_cmp(&y.1)).unwrap_or_default();
        (last, least + self.coefficients.len() as f64)
    }

    /// The cost of the tables of the extension of degree r, and of counting all these sets with them.
    pub fn estimate<'a>(field: &Field, r: usize, sets: impl IntoIterator<Item = &'a Self>) -> Result<Estimate> {
        let (tables, size) = (Tables::estimate(field, r)?, Size::new(field, r)?);
        let seconds = |set: &Self| {
            let lines = (f64::from(size.units).powi(set.dimension() as i32 - 1) / r as f64).max(1.0);
            size.seconds_per_operation() * lines * set.last_variable(size).1
        };
        Ok(Estimate { seconds: tables.seconds + sets.into_iter().map(seconds).sum::<f64>(), ..tables })
    }

    /// The number of zeros over the field of the tables.
    pub fn count(&self, tables: &Tables, progress: Progress) -> Result<BigInt> {
        let (field, last) = (tables.base().0, self.last_variable(tables.size).0);
        if self.coefficients.iter().any(|c| field.element(c.coordinates()) != *c) {
            return Err(Error::Unsuitable("a coefficient belongs to another field than the tables"));
        }
        let order = (0..self.dimension()).filter(|&i| i != last).chain([last]).map(|i| (i, Domain::Units));
        let f = Polynomial::without_poles(field, &self.terms().collect_vec());
        Ok(Search::for_zeros(&order.collect_vec(), &[f]).sum(tables, progress)?.to_integer())
    }
}

/// Variables in which to write some equations, each divided by its first monomial, with as few as their exponents
/// allow. For each variable, its exponent in each term of each equation.
pub(crate) fn span(equations: &[&[Term]]) -> Result<Vec<Vec<i64>>> {
    // A monomial change of variables is a row operation on the exponents, and a zero row is an absent variable.
    let pairs = || equations.iter().flat_map(|terms| terms.iter().map(|term| (&term.0, &terms[0].0)));
    let row = |i: usize| pairs().map(|(e, first)| e[i].checked_sub(first[i])).collect::<Option<Vec<_>>>();
    let variables = pairs().next().map_or(0, |(e, _)| e.len());
    let mut rows = (0..variables).map(row).collect::<Option<Vec<_>>>().ok_or(polytope::Error::Overflow)?;
    rows.retain(|row| row.iter().any(|&e| e != 0));
    if !rows.is_empty() && polytope::lattice::rank(&rows)? < rows.len() {
        // The given variables tend to have the lowest degrees, so first see whether to drop some is enough.
        let basis = hermite_form(&rows)?;
        for i in (0..rows.len()).rev() {
            let others = [&rows[..i], &rows[i + 1..]].concat();
            if !others.is_empty() && hermite_form(&others).is_ok_and(|form| form == basis) {
                rows = others;
            }
        }
        if rows.len() > basis.len() {
            rows = basis;
        }
    }
    Ok(rows)
}
