//! The zeros of a Laurent polynomial in the torus of its own span.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::FieldElement;
use polytope::lattice::hermite_form;
use rayon::prelude::*;

use super::roots::{Roots, Support};
use super::tables::{Log, Tables, ZERO};
use crate::progress::Meter;
use crate::{Result, Term};

/// One addition or product of logarithms, while the tables fit the cache.
const SECONDS_PER_OPERATION: f64 = 4e-9;
/// The time between two reports of progress.
const SECONDS_PER_REPORT: f64 = 5e-3;

/// A polynomial of at least two terms, in as many variables as its Newton polytope has dimensions.
pub(crate) struct Torus {
    coefficients: Vec<FieldElement>,
    /// For each variable, its exponent in each term.
    rows: Vec<Vec<i64>>,
    /// For each variable, the support of f as a polynomial in it, and the place there of each term.
    supports: Vec<(Support, Vec<usize>)>,
}

impl Torus {
    /// A monomial change of variables is a row operation on the exponents, and a zero row is a variable that is absent.
    pub fn new(terms: &[Term]) -> Result<Self> {
        let difference = |i: usize, term: &Term| term.exponent[i].checked_sub(terms[0].exponent[i]);
        let row = |i| terms.iter().map(|term| difference(i, term)).collect::<Option<Vec<_>>>();
        let mut rows =
            (0..terms[0].exponent.len()).map(row).collect::<Option<Vec<_>>>().ok_or(polytope::Error::Overflow)?;
        rows.retain(|row| row.iter().any(|&e| e != 0));
        if polytope::lattice::rank(&rows)? < rows.len() {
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
        let supports = rows.iter().map(|row| Support::new(row)).collect();
        Ok(Torus { coefficients: terms.iter().map(|term| term.coefficient.clone()).collect(), rows, supports })
    }

    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The exponents and the coefficient of each term.
    pub fn terms(&self) -> impl Iterator<Item = (Vec<i64>, FieldElement)> {
        self.coefficients.iter().enumerate().map(|(t, c)| (self.rows.iter().map(|row| row[t]).collect(), c.clone()))
    }

    /// The variable whose roots are cheapest to count, and the operations for each line along it.
    fn last_variable(&self, units: u32) -> (usize, f64) {
        let operations = self.supports.iter().map(|(support, _)| support.operations(units));
        let (last, least) = operations.enumerate().min_by(|x, y| x.1.total_cmp(&y.1)).unwrap_or_default();
        (last, least + 2.0 * self.coefficients.len() as f64)
    }

    /// The time of a count over an extension of degree r with this many units.
    pub(super) fn seconds(&self, units: u32, r: usize) -> f64 {
        let lines = (f64::from(units).powi(self.dimension() as i32 - 1) / r as f64).max(1.0);
        SECONDS_PER_OPERATION * lines * self.last_variable(units).1
    }

    /// The number of zeros over the field of the tables.
    pub fn count(&self, tables: &Tables, meter: &Meter) -> Result<BigInt> {
        let (units, (q, r)) = (tables.units, tables.base());
        let (last, operations) = self.last_variable(units);
        let residues = |row: &Vec<i64>| row.iter().map(|e| e.rem_euclid(units.into()) as Log).collect_vec();
        let steps =
            self.rows.iter().enumerate().filter(|&(i, _)| i != last).map(|(_, row)| residues(row)).collect_vec();
        let logs = self.coefficients.iter().map(|c| tables.log(c)).collect_vec();
        let (support, places) = &self.supports[last];
        let search = || Search {
            tables,
            meter,
            places,
            roots: Roots::new(tables, support),
            line: vec![ZERO; support.len()],
            seconds_per_line: operations * SECONDS_PER_OPERATION,
            unreported: 0.0,
        };
        let Some((first, others)) = steps.split_first() else {
            return Ok(search().zeros(&mut logs.clone(), &[])?.into());
        };

        // Frobenius permutes the zeros, so the first coordinate g^k takes one value from each orbit k, kq, kq², ….
        let orbit = |k: u64| {
            let conjugates = std::iter::successors(Some(k), |k| Some(k * q % u64::from(units)));
            let (size, first_not_above) = (1..=r).zip(conjugates.skip(1)).find(|&(_, conjugate)| conjugate <= k)?;
            (first_not_above == k).then_some((k, size as u128))
        };
        let zeros = |(search, terms): &mut (Search, Vec<Log>), (k, size): (u64, u128)| {
            terms.clear();
            let value = |(&c, &e): (&Log, &Log)| ((u64::from(c) + k * u64::from(e)) % u64::from(units)) as Log;
            terms.extend(logs.iter().zip(first).map(value));
            Ok(size * search.zeros(terms, others)?)
        };
        let orbits = (0..u64::from(units)).into_par_iter().filter_map(orbit);
        orbits.map_init(|| (search(), Vec::new()), zeros).sum::<Result<u128>>().map(BigInt::from)
    }
}

/// One thread's walk over lines.
struct Search<'a> {
    tables: &'a Tables,
    meter: &'a Meter,
    places: &'a [usize],
    roots: Roots<'a>,
    line: Vec<Log>,
    seconds_per_line: f64,
    unreported: f64,
}

impl Drop for Search<'_> {
    /// A cancellation is seen by the next search, on its first line.
    fn drop(&mut self) {
        let _ = self.meter.advance(self.unreported);
    }
}

impl Search<'_> {
    /// The zeros as the remaining variables run over the units. `terms` are the values of the terms where these are 1,
    /// and are so again at the end; `steps` are the exponents of each variable but the last.
    fn zeros(&mut self, terms: &mut [Log], steps: &[Vec<Log>]) -> Result<u128> {
        let Some((step, others)) = steps.split_first() else {
            if self.unreported == 0.0 || self.unreported > SECONDS_PER_REPORT {
                self.meter.advance(std::mem::take(&mut self.unreported))?;
            }
            self.unreported += self.seconds_per_line;
            self.line.fill(ZERO);
            for (&term, &place) in terms.iter().zip(self.places) {
                self.line[place] = self.tables.add_unit(self.line[place], term);
            }
            return Ok(self.roots.count(&self.line).into());
        };
        let mut zeros = 0;
        for _ in 0..self.tables.units {
            zeros += self.zeros(terms, others)?;
            terms.iter_mut().zip(step).for_each(|(term, &e)| *term = self.tables.mul_units(*term, e));
        }
        Ok(zeros)
    }
}
