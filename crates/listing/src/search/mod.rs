//! The one sweep over points. Coordinates are chosen one after another, and each is put into the polynomials at once,
//! so that a line pays only for the terms that are left. A coordinate that completes some equations takes only their
//! common roots. The first that is free takes one value from each orbit of Frobenius.

mod gauss_sum;
mod low_degree;
mod roots;
mod univariate;
mod walk;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use num_integer::Integer;
use padic::FieldElement;

pub(crate) use self::roots::Support;
use crate::polynomial::Polynomial;
use crate::tables::Size;

/// The values that a variable takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Line,
    Units,
    /// One unit from each class modulo w-th powers. Over these the mean is taken, and not the sum.
    Classes(u64),
}

impl Domain {
    /// The one value 1, which is what a variable takes once it has been removed.
    pub const POINT: Domain = Domain::Classes(1);

    /// The units that it takes are g^k for k below this.
    fn units(self, size: Size) -> u32 {
        match self {
            Domain::Classes(w) => w.gcd(&size.units.into()) as u32,
            _ => size.units,
        }
    }
}

/// A sum over the solutions of some equations, of the mean of a character on a quadratic form whose coefficients depend
/// on the solution. For the form in no variables that mean is 1, and the sum is a count.
pub(crate) struct Search {
    /// The terms of the form and then of the equations, with those last that are completed first.
    coefficients: Vec<FieldElement>,
    levels: Vec<Level>,
    /// The number of variables of the form.
    k: usize,
    /// i k + j, for each of its coefficients a_ij that is not identically zero.
    places: Vec<usize>,
    /// Whether the points off the one equation count too: each as its quadratic character there, over Q^(k/2).
    adds_character: bool,
}

/// A variable. It is given the coefficients of the polynomials, once the variables before it have values.
struct Level {
    domain: Domain,
    /// The equations in which no later variable occurs. Their coefficients come last.
    completed: Support,
    /// For each exponent of the variable, the places of the other terms that have it, before and after it has a value.
    moves: Vec<(u64, Vec<(u32, u32)>)>,
    /// The number of those terms before, and after.
    before: usize,
    after: usize,
}

impl Search {
    /// Counts the common zeros of equations that are not zero. There is at least one variable, the outermost first.
    pub fn for_zeros(order: &[(usize, Domain)], equations: &[Polynomial]) -> Self {
        Search::new(order, equations, &[])
    }

    /// Sums over all points the mean on the form whose a_ij is `form[i][j]` for i ≤ j, and is given as zero for i > j.
    ///
    /// Where the discriminant is not zero the form has full rank k. So the mean there is 0 for odd k, and for even k and
    /// odd p it is known by the quadratic character. If one is given, the last variable must occur in it.
    pub fn for_forms(order: &[(usize, Domain)], form: &[Vec<Polynomial>], discriminant: Option<Polynomial>) -> Self {
        let adds_character = discriminant.is_some() && form.len().is_multiple_of(2);
        Search { adds_character, ..Search::new(order, discriminant.as_slice(), form) }
    }

    fn new(order: &[(usize, Domain)], equations: &[Polynomial], form: &[Vec<Polynomial>]) -> Self {
        let (places, entries): (_, Vec<_>) = form.iter().flatten().enumerate().filter(|(_, a)| !a.is_zero()).unzip();
        let last = |f: &Polynomial| order.iter().rposition(|&(i, _)| f.involves(i)).unwrap_or(0);
        let equations = equations.iter().map(|f| (last(f), f)).sorted_by_key(|&(last, _)| Reverse(last));
        let (ends, polynomials): (Vec<_>, Vec<_>) =
            entries.into_iter().map(|a| (order.len(), a)).chain(equations).unzip();

        // A term is its polynomial and its exponents, the innermost first. So those that will merge are neighbours.
        let key = |exponent: &[u64]| order.iter().rev().map(|&(i, _)| exponent[i]).collect_vec();
        let terms =
            polynomials.iter().enumerate().flat_map(|(j, f)| f.terms().map(move |(e, c)| ((j, key(e)), c.clone())));
        let (mut terms, coefficients): (Vec<_>, _) = terms.sorted().unzip();

        let mut levels = Vec::new();
        for (depth, &(_, domain)) in order.iter().enumerate() {
            let exponents = terms.iter_mut().filter_map(|(_, exponent)| exponent.pop()).collect_vec();
            let before = terms.partition_point(|&(j, _)| ends[j] > depth);
            let completed = (before..terms.len()).chunk_by(|&t| terms[t].0);
            let completed = completed.into_iter().map(|(_, chunk)| chunk.map(|t| exponents[t]).collect()).collect();
            let (mut moves, mut merged) = (BTreeMap::<u64, Vec<_>>::new(), Vec::new());
            for (t, term) in std::mem::take(&mut terms).into_iter().take(before).enumerate() {
                if merged.last() != Some(&term) {
                    merged.push(term);
                }
                moves.entry(exponents[t]).or_default().push((t as u32, merged.len() as u32 - 1));
            }
            let (completed, moves) = (Support::new(completed), moves.into_iter().collect());
            levels.push(Level { domain, completed, moves, before, after: merged.len() });
            terms = merged;
        }
        Search { coefficients, levels, k: form.len(), places, adds_character: false }
    }

    /// The operations that each arrival at a depth takes: to put in the value before it, and then to find the roots of
    /// the next variable or, after the last, the mean on the form.
    fn operations(&self, depth: usize, size: Size) -> f64 {
        let earlier = depth.checked_sub(1).map(|depth| &self.levels[depth]);
        let arrival = earlier.map_or(0, |level| level.before + 2 * level.moves.len()) as f64;
        let Some(level) = self.levels.get(depth) else { return arrival + 10.0 + (self.k as f64).powi(3) / 2.0 };
        let characters = if self.adds_character { size.order() * level.completed.len() as f64 / 1.5 } else { 0.0 };
        arrival + level.completed.operations(size) + characters
    }

    /// The seconds from an arrival at a depth on, without the use of orbits. Equations have one root on average.
    fn seconds_from(&self, depth: usize, size: Size) -> f64 {
        let values = match self.levels.get(depth) {
            Some(_) if self.only_counts_at(depth) => 0.0,
            Some(level) if level.completed.len() > 0 => 1.0,
            Some(level) => f64::from(level.domain.units(size)) + f64::from(level.domain == Domain::Line),
            None => 0.0,
        };
        let below = if values > 0.0 { values * self.seconds_from(depth + 1, size) } else { 0.0 };
        self.operations(depth, size) * size.seconds_per_operation() + below
    }

    /// The seconds on one thread.
    pub fn seconds(&self, size: Size) -> f64 {
        let is_free = |level: &Level| level.completed.len() == 0 && !matches!(level.domain, Domain::Classes(_));
        let orbit = if self.levels.iter().any(is_free) { size.r } else { 1 };
        1e-6 * (self.coefficients.len() + 10) as f64 + self.seconds_from(0, size) / orbit as f64
    }

    /// Whether the values of this variable need not be known, but only their number.
    fn only_counts_at(&self, depth: usize) -> bool {
        self.k == 0 && depth + 1 == self.levels.len() && !matches!(self.levels[depth].domain, Domain::Classes(_))
    }
}
