//! A character sum over the torus of its own span, term by term.

use itertools::Itertools;
use num_bigint::BigInt;
use padic::{Field, FieldElement};
use polytope::lattice::hermite_form;
use rayon::prelude::*;

use crate::tables::{Log, Tables, ZERO};
use crate::{Error, Estimate, Progress, Result, Term, report};

/// One term at one point, while the tables fit the cache.
const SECONDS_PER_TERM: f64 = 4e-9;

/// A sum in as many variables as its polytope has dimensions.
#[derive(Clone)]
pub struct TorusSum {
    coefficients: Vec<FieldElement>,
    /// For each variable, its exponent in each term, and then m times its character.
    rows: Vec<Vec<i64>>,
    /// m times the character of the value, or `None` for ψ.
    of_value: Option<u64>,
    order: u64,
    /// Whether a variable that is absent has a nontrivial character.
    vanishes: bool,
    /// So many of the last terms make up a denominator.
    denominator: usize,
}

/// One thread's count of the points at which each root of unity is the summand.
struct Histogram<'a> {
    sum: &'a TorusSum,
    tables: &'a Tables,
    traces: &'a [u32],
    p: u64,
    progress: Progress<'a>,
    /// By the logarithm of the argument of the multiplicative characters modulo m, and by the trace.
    counts: Vec<u64>,
}

impl TorusSum {
    /// The characters of the value and of the multiplicities are k\[0\]/m, k\[1\]/m, …. An additive sum has ψ in place of
    /// the first, and k\[0\] = 0.
    ///
    /// A monomial change of variables is a row operation on the exponents and the twist.
    pub fn new(terms: &[Term], k: &[i64], m: u64, is_additive: bool) -> Result<Self> {
        let (m, of_value) = (m as i64, (!is_additive).then_some(k[0] as u64));
        // χ(f) = χ(x^ν) χ(f/x^ν), for the first exponent ν.
        let row = |j: usize| {
            let first = terms.first().filter(|_| of_value.is_some()).map_or(0, |term| term.0[j]);
            let exponents = terms.iter().map(|term| term.0[j].checked_sub(first));
            exponents.chain([Some((k[j + 1] + k[0] * (first % m)) % m)]).collect::<Option<Vec<_>>>()
        };
        let mut rows = (0..k.len() - 1).map(row).collect::<Option<Vec<_>>>().ok_or(polytope::Error::Overflow)?;
        if !rows.is_empty() {
            rows = hermite_form(&rows)?;
        }
        let absent = rows.pop_if(|row| row[..terms.len()].iter().all(|&e| e == 0));
        let vanishes = absent.is_some_and(|row| row[terms.len()] % m != 0);
        let coefficients = terms.iter().map(|term| term.1.clone()).collect();
        Ok(TorusSum { coefficients, rows, of_value, order: m as u64, vanishes, denominator: 0 })
    }

    /// The sum of a fraction in one variable, over the units where its denominator is not zero; or, `at_origin`, its one
    /// summand there. The denominator has a term, and at the origin no exponent is negative and the twist is trivial.
    pub fn of_fraction(fraction: [&[Term]; 2], k: &[i64], m: u64, is_additive: bool, at_origin: bool) -> Self {
        let [top, bottom] = fraction.map(|side| side.iter().filter(|term| !at_origin || term.0[0] == 0).collect_vec());
        let terms = || top.iter().chain(&bottom);
        let rows = Vec::from_iter((!at_origin).then(|| terms().map(|term| term.0[0]).chain([k[1]]).collect()));
        let (coefficients, of_value) =
            (terms().map(|term| term.1.clone()).collect(), (!is_additive).then_some(k[0] as u64));
        TorusSum { coefficients, rows, of_value, order: m, vanishes: bottom.is_empty(), denominator: bottom.len() }
    }

    /// The number of variables that are left.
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
        roots: usize,
    ) -> Result<Estimate> {
        let tables = Tables::estimate(field, r)?;
        let order = (field.characteristic() as f64).powi((field.degree() * r) as i32);
        let points = |sum: &Self| if sum.vanishes { 0.0 } else { order.powi(sum.dimension() as i32) };
        let waits = Tables::slowdown(order);
        let seconds: f64 = sums.map(|sum| points(sum) * sum.seconds_per_point() * waits + 3e-7 * roots as f64).sum();
        Ok(Estimate { seconds: 1.5 * tables.seconds + seconds, bytes: 2.0 * tables.bytes + 200.0 * roots as f64 })
    }

    /// The sums over the field of the tables, each as the multiplicities of the powers of exp(2πi/roots). The number of
    /// `roots` is m, times p for additive sums.
    pub fn sums<'a>(
        sums: impl Iterator<Item = &'a Self>,
        tables: &Tables,
        roots: usize,
        progress: Progress,
    ) -> Result<Vec<Vec<BigInt>>> {
        let (field, traces) = (tables.base().0, std::sync::OnceLock::new());
        let value = |sum: &Self| {
            let traces = if sum.of_value.is_none() { &traces.get_or_init(|| tables.traces())[..] } else { &[] };
            let (m, p) = (sum.order as usize, roots / sum.order as usize);
            // The norm of the base of the logarithms is g^c modulo m-th powers.
            let root =
                field.root_of_unity(sum.order).map(|root| tables.log(&root) as usize / (tables.units as usize / m));
            let c = root.and_then(|j| (1..=m).find(|c| c * j % m == 1 % m));
            let c = c.ok_or(Error::SelfCheck("a character has no root of unity"))?;
            let mut multiplicities = vec![BigInt::ZERO; roots];
            for (i, count) in sum.counts(tables, traces, p as u64, progress)?.into_iter().enumerate() {
                multiplicities[(i / p * c % m * p + i % p * m) % roots] += count;
            }
            Ok(multiplicities)
        };
        sums.map(value).collect()
    }

    fn counts(&self, tables: &Tables, traces: &[u32], p: u64, progress: Progress) -> Result<Vec<u64>> {
        let (units, size) = (u64::from(tables.units), (self.order * p) as usize);
        if self.vanishes {
            return Ok(Vec::new());
        }
        // The twist is carried as one more term: the logarithm of Π x_j^(k_j).
        let strides = self
            .rows
            .iter()
            .map(|row| row.iter().map(|e| e.rem_euclid(units as i64) as Log).collect_vec())
            .collect_vec();
        let logs = self.coefficients.iter().map(|c| tables.log(c)).chain([0]).collect_vec();
        let points = (units as f64).powi(self.dimension() as i32);
        let shares = if points < 1e4 + size as f64 { 1 } else { 4 * rayon::current_num_threads() as u64 };
        let share = |i: u64| {
            let (from, to) = (i * units / shares, (i + 1) * units / shares);
            let mut histogram = Histogram { sum: self, tables, traces, p, progress, counts: vec![0; size] };
            let start = |(t, &log): (usize, &Log)| {
                (u64::from(log) + from * strides.first().map_or(0, |stride| u64::from(stride[t]))) % units
            };
            histogram.run(
                &mut logs.iter().enumerate().map(|term| start(term) as Log).collect_vec(),
                &strides,
                to - from,
            )?;
            Ok(histogram.counts)
        };
        let add = |x: Vec<u64>, y: Vec<u64>| Ok(x.into_iter().zip(y).map(|(x, y)| x + y).collect());
        (0..shares).into_par_iter().map(share).try_reduce(|| vec![0; size], add)
    }
}

impl Histogram<'_> {
    /// Lets the first variable take `length` values, and the others all. `terms` are the logarithms at the first point.
    fn run(&mut self, terms: &mut [Log], strides: &[Vec<Log>], length: u64) -> Result<()> {
        let Some((stride, others)) = strides.split_first() else {
            self.visit(terms);
            return Ok(());
        };
        for _ in 0..length {
            if others.is_empty() {
                self.visit(terms)
            } else {
                self.run(terms, others, self.tables.units.into())?
            }
            terms.iter_mut().zip(stride).for_each(|(term, &e)| *term = self.tables.mul_units(*term, e));
        }
        if others.is_empty() { report(self.progress, length as f64 * self.sum.seconds_per_point()) } else { Ok(()) }
    }

    #[inline]
    fn visit(&mut self, terms: &[Log]) {
        let (twist, terms) = (u64::from(terms[terms.len() - 1]), &terms[..terms.len() - 1]);
        let value = |terms: &[Log]| terms.iter().fold(ZERO, |sum, &term| self.tables.add_unit(sum, term));
        let (top, bottom) = terms.split_at(terms.len() - self.sum.denominator);
        // A fraction is taken as one term, or as none.
        let quotient;
        let terms = match (!bottom.is_empty()).then(|| [value(top), value(bottom)]) {
            None => terms,
            Some([_, ZERO]) => return,
            Some([ZERO, _]) => &[],
            Some([top, bottom]) => {
                quotient = [self.tables.div_units(top, bottom)];
                &quotient
            }
        };
        let (log, trace) = match self.sum.of_value {
            None => (twist, terms.iter().map(|&term| u64::from(self.traces[term as usize])).sum::<u64>() % self.p),
            Some(k) => match value(terms) {
                ZERO => return,
                value => (twist + k * u64::from(value), 0),
            },
        };
        self.counts[(log % self.sum.order * self.p + trace) as usize] += 1;
    }
}
