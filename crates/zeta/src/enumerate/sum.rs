//! A character sum over the torus of its own span, term by term.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::{Field, FieldElement};
use polytope::lattice::hermite_form;
use rayon::prelude::*;
use sums::{Characters, Cyclotomic, Element};

use super::tables::{Log, Tables, ZERO};
use crate::progress::Meter;
use crate::{Error, Estimate, Result, Term};

/// One term at one point, while the tables fit the cache.
const SECONDS_PER_TERM: f64 = 4e-9;

/// A sum in as many variables as its polytope has dimensions.
#[derive(Clone)]
pub(crate) struct TorusSum {
    coefficients: Vec<FieldElement>,
    /// For each variable, its exponent in each term, and then m times its character.
    rows: Vec<Vec<i64>>,
    /// m times the character of the value, or `None` for ψ.
    of_value: Option<u64>,
    order: u64,
    /// Whether a variable that is absent has a nontrivial character.
    vanishes: bool,
}

/// One thread's count of the points at which each root of unity is the summand.
struct Tally<'a> {
    sum: &'a TorusSum,
    tables: &'a Tables,
    traces: &'a [u32],
    p: u64,
    meter: &'a Meter,
    /// By the logarithm of the argument of the multiplicative characters modulo m, and by the trace.
    counts: Vec<u64>,
}

impl TorusSum {
    /// A monomial change of variables is a row operation on the exponents and the twist.
    pub fn new(terms: &[Term], characters: &Characters) -> Result<Self> {
        let (m, k) = (characters.order() as i64, characters.numerators());
        let of_value = characters.of_value().map(|_| k[0] as u64);
        // χ(f) = χ(x^ν) χ(f/x^ν), for the first exponent ν.
        let row = |j: usize| {
            let first = terms.first().filter(|_| of_value.is_some()).map_or(0, |term| term.exponent[j]);
            let exponents = terms.iter().map(|term| term.exponent[j].checked_sub(first));
            exponents.chain([Some((k[j + 1] + k[0] * (first % m)) % m)]).collect::<Option<Vec<_>>>()
        };
        let mut rows = (0..k.len() - 1).map(row).collect::<Option<Vec<_>>>().ok_or(polytope::Error::Overflow)?;
        if !rows.is_empty() {
            rows = hermite_form(&rows)?;
        }
        let absent = rows.pop_if(|row| row[..terms.len()].iter().all(|&e| e == 0));
        let vanishes = absent.is_some_and(|row| row[terms.len()] % m != 0);
        let coefficients = terms.iter().map(|term| term.coefficient.clone()).collect();
        Ok(TorusSum { coefficients, rows, of_value, order: m as u64, vanishes })
    }

    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    fn seconds_per_point(&self) -> f64 {
        SECONDS_PER_TERM * (self.coefficients.len() + 2) as f64
    }

    /// The cost of [`sums`](Self::sums) over the extension of degree r, with its tables.
    pub fn estimate<'a>(
        field: &Field,
        r: usize,
        sums: impl Iterator<Item = &'a Self>,
        ring: &Cyclotomic,
    ) -> Result<Estimate> {
        let tables = Tables::estimate(field, r, std::iter::empty())?;
        let order = (field.characteristic() as f64).powi((field.degree() * r) as i32);
        let points = |sum: &Self| if sum.vanishes { 0.0 } else { order.powi(sum.dimension() as i32) };
        let seconds: f64 = sums.map(|sum| points(sum) * sum.seconds_per_point() + 3e-7 * ring.order() as f64).sum();
        Ok(Estimate {
            seconds: 1.5 * tables.seconds + seconds,
            bytes: 2.0 * tables.bytes + 200.0 * ring.order() as f64,
        })
    }

    /// The sums over the field of the tables. The ring has the order m, times p for exponential sums.
    pub fn sums<'a>(
        sums: impl Iterator<Item = &'a Self>,
        field: &Field,
        tables: &Tables,
        ring: &Cyclotomic,
        meter: &Meter,
    ) -> Result<Vec<Element>> {
        let traces = std::sync::OnceLock::new();
        let value = |sum: &Self| {
            let traces = if sum.of_value.is_none() { &traces.get_or_init(|| tables.traces())[..] } else { &[] };
            let (m, p) = (sum.order as usize, ring.order() / sum.order as usize);
            // The norm of the base of the logarithms is g^c modulo m-th powers.
            let root =
                field.root_of_unity(sum.order).map(|root| tables.log(&root) as usize / (tables.units as usize / m));
            let c = root.and_then(|j| (1..=m).find(|c| c * j % m == 1 % m));
            let c = c.ok_or_else(|| Error::SelfCheck("a character has no root of unity".into()))?;
            let mut coordinates = vec![BigInt::ZERO; ring.order()];
            for (i, count) in sum.counts(tables, traces, p as u64, meter)?.into_iter().enumerate() {
                coordinates[(i / p * c % m * p + i % p * m) % ring.order()] += count;
            }
            Ok(ring.reduce(coordinates))
        };
        sums.map(value).collect()
    }

    fn counts(&self, tables: &Tables, traces: &[u32], p: u64, meter: &Meter) -> Result<Vec<u64>> {
        let (units, size) = (u64::from(tables.units), (self.order * p) as usize);
        if self.vanishes {
            return Ok(Vec::new());
        }
        // The twist is carried as one more term: the logarithm of Π x_j^(k_j).
        let steps = self
            .rows
            .iter()
            .map(|row| row.iter().map(|e| e.rem_euclid(units as i64) as Log).collect_vec())
            .collect_vec();
        let logs = self.coefficients.iter().map(|c| tables.log(c)).chain([0]).collect_vec();
        let points = (units as f64).powi(self.dimension() as i32);
        let shares = if points < 1e4 + size as f64 { 1 } else { 4 * rayon::current_num_threads() as u64 };
        let share = |i: u64| {
            let (from, to) = (i * units / shares, (i + 1) * units / shares);
            let mut tally = Tally { sum: self, tables, traces, p, meter, counts: vec![0; size] };
            let start = |(t, &log): (usize, &Log)| {
                (u64::from(log) + from * steps.first().map_or(0, |step| u64::from(step[t]))) % units
            };
            tally.run(&mut logs.iter().enumerate().map(|term| start(term) as Log).collect_vec(), &steps, to - from)?;
            Ok(tally.counts)
        };
        let add = |x: Vec<u64>, y: Vec<u64>| Ok(x.into_iter().zip(y).map(|(x, y)| x + y).collect());
        (0..shares).into_par_iter().map(share).try_reduce(|| vec![0; size], add)
    }
}

impl Tally<'_> {
    /// Lets the first variable take `length` values, and the others all. `terms` are the logarithms at the first point.
    fn run(&mut self, terms: &mut [Log], steps: &[Vec<Log>], length: u64) -> Result<()> {
        let Some((step, others)) = steps.split_first() else {
            self.visit(terms);
            return Ok(());
        };
        for _ in 0..length {
            if others.is_empty() {
                self.visit(terms)
            } else {
                self.run(terms, others, self.tables.units.into())?
            }
            terms.iter_mut().zip(step).for_each(|(term, &e)| *term = self.tables.mul_units(*term, e));
        }
        if others.is_empty() { self.meter.advance(length as f64 * self.sum.seconds_per_point()) } else { Ok(()) }
    }

    #[inline]
    fn visit(&mut self, terms: &[Log]) {
        let (twist, terms) = (u64::from(terms[terms.len() - 1]), &terms[..terms.len() - 1]);
        let (log, trace) = match self.sum.of_value {
            None => (twist, terms.iter().map(|&term| u64::from(self.traces[term as usize])).sum::<u64>() % self.p),
            Some(k) => match terms.iter().fold(ZERO, |sum, &term| self.tables.add_unit(sum, term)) {
                ZERO => return,
                value => (twist + k * u64::from(value), 0),
            },
        };
        self.counts[(log % self.sum.order * self.p + trace) as usize] += 1;
    }
}
