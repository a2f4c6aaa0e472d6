//! A search as it runs over one field, on many threads.

use num_bigint::BigInt;
use num_rational::BigRational;
use rayon::prelude::*;

use super::gauss_sum::Form;
use super::roots::{BLOCK, Roots};
use super::{Domain, Search};
use crate::tables::{Log, Tables, ZERO};
use crate::{Progress, Result, report};

/// The time between two reports of progress, and the most that a thread takes on at once.
const SECONDS_PER_REPORT: f64 = 5e-3;

/// Entry h is the multiple of Q^(−h) in a sum.
type Tally = Vec<i128>;

impl Search {
    /// The sum over the field of the tables.
    pub fn sum(&self, tables: &Tables, progress: Progress) -> Result<BigRational> {
        report(progress, 0.0)?;
        let mut walk = Walk::new(self, tables, progress);
        walk.coefficients[0] = self.coefficients.iter().map(|c| tables.log(c)).collect();
        walk.visit(0, Place::Start { is_fixed: true })?;
        let order = BigInt::from(tables.units + 1);
        let sum =
            walk.finish()?.into_iter().rev().fold(BigRational::default(), |sum, n| sum / &order + BigInt::from(n));
        let classes = self.levels.iter().filter(|level| matches!(level.domain, Domain::Classes(_)));
        Ok(sum / classes.map(|level| level.domain.units(tables.size)).product::<BigInt>())
    }
}

/// Where a walk is.
#[derive(Clone, Copy)]
enum Place {
    /// The work has not been shared among threads. The values so far may all be fixed by Frobenius.
    Start { is_fixed: bool },
    /// Within the share of one thread.
    Share,
}

/// One thread's state.
struct Walk<'a> {
    search: &'a Search,
    tables: &'a Tables,
    progress: Progress<'a>,
    /// For each depth: the coefficients, the finder of roots, the roots that it found, and the cost of an arrival.
    coefficients: Vec<Vec<Log>>,
    roots: Vec<Roots<'a>>,
    found: Vec<Vec<Log>>,
    seconds: Vec<f64>,
    form: Form<'a>,
    /// The number of conjugates that the present point stands for.
    orbit: i128,
    tally: Tally,
    unreported: f64,
}

impl<'a> Walk<'a> {
    fn new(search: &'a Search, tables: &'a Tables, progress: Progress<'a>) -> Box<Self> {
        let (depths, size) = (search.levels.len() + 1, tables.size);
        Box::new(Walk {
            search,
            tables,
            progress,
            coefficients: vec![Vec::new(); depths],
            roots: search.levels.iter().map(|level| Roots::new(tables, &level.completed)).collect(),
            found: vec![Vec::new(); depths],
            seconds: (0..depths).map(|depth| search.operations(depth, size) * size.seconds_per_operation()).collect(),
            form: Form::new(tables, search.k),
            orbit: 1,
            tally: vec![0; search.k / 2 + 1],
            unreported: 0.0,
        })
    }

    fn finish(self) -> Result<Tally> {
        report(self.progress, self.unreported)?;
        Ok(self.tally)
    }

    /// Adds the sum over the variables from this depth on.
    fn visit(&mut self, depth: usize, place: Place) -> Result<()> {
        self.unreported += self.seconds[depth];
        if self.unreported > SECONDS_PER_REPORT {
            report(self.progress, std::mem::take(&mut self.unreported))?;
        }
        let search = self.search;
        let Some(level) = search.levels.get(depth) else {
            if let Some((sign, h)) = self.form.mean(&search.places, &self.coefficients[depth]) {
                self.tally[h] += self.orbit * i128::from(sign);
            }
            return Ok(());
        };
        let (equations, units) = (&self.coefficients[depth][level.before..], level.domain.units(self.tables.size));
        let is_free = equations.iter().all(|&c| c == ZERO);
        let takes_zero = level.domain == Domain::Line && level.completed.at_zero(equations).all(|value| value == ZERO);
        if search.only_counts_at(depth) {
            let roots = if is_free { units.into() } else { self.roots[depth].count(equations) };
            self.tally[0] += self.orbit * i128::from(roots + u64::from(takes_zero));
            return Ok(());
        }

        let mut found = std::mem::take(&mut self.found[depth]);
        found.clear();
        if !is_free {
            if search.adds_character {
                self.add_characters(depth, &mut found)?;
            } else {
                self.roots[depth].list(equations, &mut found);
                found.retain(|&x| x < units);
            }
        }
        found.extend(takes_zero.then_some(ZERO));
        found.iter().try_for_each(|&x| self.choose(depth, x, place))?;
        self.found[depth] = found;
        match place {
            _ if !is_free => Ok(()),
            Place::Start { is_fixed } if units == self.tables.units => self.share(depth, is_fixed),
            _ => (0..units).try_for_each(|x| self.choose(depth, x, place)),
        }
    }

    /// Gives the variable at this depth the value x, and goes on.
    fn choose(&mut self, depth: usize, x: Log, place: Place) -> Result<()> {
        let (tables, level) = (self.tables, &self.search.levels[depth]);
        let (before, after) = self.coefficients.split_at_mut(depth + 1);
        let (before, after) = (&before[depth][..], &mut after[0]);
        after.clear();
        after.resize(level.after, ZERO);
        let (mut exponent, mut power) = (0, 0);
        for (e, moves) in level.moves.iter().take_while(|(e, _)| x != ZERO || *e == 0) {
            power = match e - std::mem::replace(&mut exponent, *e) {
                0 => power,
                1 => tables.mul_units(power, x),
                _ => tables.pow_unit(x, tables.residue(*e)),
            };
            for &(from, to) in moves {
                after[to as usize] = tables.add(after[to as usize], tables.mul(before[from as usize], power));
            }
        }
        let place = match place {
            Place::Start { is_fixed } => {
                Place::Start { is_fixed: is_fixed && (x == ZERO || orbit(tables, x) == Some(1)) }
            }
            Place::Share => place,
        };
        self.visit(depth + 1, place)
    }

    /// Shares the units among the threads. If Frobenius fixes the values so far, it permutes what is left to be summed.
    fn share(&mut self, depth: usize, is_fixed: bool) -> Result<()> {
        let (search, tables, progress, coefficients) =
            (self.search, self.tables, self.progress, &self.coefficients[depth]);
        let start = || {
            let mut walk = Walk::new(search, tables, progress);
            walk.coefficients[depth].clone_from(coefficients);
            walk
        };
        let step = |mut walk: Box<Walk<'a>>, x: Log| {
            if let Some(size) = if is_fixed { orbit(tables, x) } else { Some(1) } {
                walk.orbit = size as i128;
                walk.choose(depth, x, Place::Share)?;
            }
            Ok(walk)
        };
        let add = |x: Tally, y: Tally| Ok(x.iter().zip(y).map(|(x, y)| x + y).collect());
        // The least elements of the orbits are crowded at the start, so the shares must be small.
        let length = (SECONDS_PER_REPORT / search.seconds_from(depth + 1, tables.size)).ceil().max(1.0) as usize;
        let walks =
            (0..tables.units).into_par_iter().with_min_len(length / 16).with_max_len(length).try_fold(start, step);
        let shared =
            walks.map(|walk: Result<Box<Walk>>| walk?.finish()).try_reduce(|| vec![0; search.k / 2 + 1], add)?;
        self.tally.iter_mut().zip(shared).for_each(|(own, more)| *own += more);
        Ok(())
    }

    /// Adds the quadratic character of the discriminant along a line, and appends its nonzero roots.
    fn add_characters(&mut self, depth: usize, roots: &mut Vec<Log>) -> Result<()> {
        let (tables, level) = (self.tables, &self.search.levels[depth]);
        let (discriminant, values) = (&self.coefficients[depth][level.before..], &mut self.found[depth + 1]);
        let character = |value: Log| if value == ZERO { 0 } else { 1 - 2 * (value & 1) as i32 };
        let at_zero = level.completed.at_zero(discriminant).filter(|_| level.domain == Domain::Line);
        let mut sum: i32 = at_zero.map(character).sum();
        for start in (0..tables.units).step_by(BLOCK as usize) {
            if start % (BLOCK * BLOCK) == BLOCK * (BLOCK - 1) {
                report(self.progress, 0.0)?;
            }
            level.completed.evaluate(tables, discriminant, start..tables.units.min(start + BLOCK), values);
            sum += values.iter().copied().map(character).sum::<i32>();
            if values.contains(&ZERO) {
                roots.extend((start..).zip(&*values).filter(|(_, value)| **value == ZERO).map(|(x, _)| x));
            }
        }
        self.tally[self.search.k / 2] += self.orbit * i128::from(sum);
        Ok(())
    }
}

/// The number of conjugates x, x^q, x^(q²), … of a unit, if it has the least logarithm of them.
fn orbit(tables: &Tables, x: Log) -> Option<usize> {
    let q = tables.size.p.pow((tables.size.degree / tables.size.r) as u32);
    let conjugates = std::iter::successors(Some(x), |&y| Some(tables.pow_unit(y, q)));
    let (size, first_not_above) = (1..=tables.size.r).zip(conjugates.skip(1)).find(|&(_, y)| y <= x)?;
    (first_not_above == x).then_some(size)
}
