//! Coordinates and equations in which a complete intersection is nondegenerate, found one at a time.
//!
//! The Cayley polynomial Σ y_j f_j is nondegenerate if it is smooth on every coordinate subspace. A move adds to one of
//! its variables a polynomial of the same degree in the others. On a coordinate that is an automorphism of the space,
//! and on a multiplier it adds a multiple of one equation to another.
//!
//! A move of x changes only the hyperplane x = 0. So the variables are fixed in turn, and the k-th adds 2^(k−1)
//! sections. The terms of its move are chosen in turn too, as those sections begin to depend on them.

use itertools::Itertools;

use super::System;
use super::cayley::{NANOSECONDS_PER_TERM, is_smooth};
use crate::draw::Draw;
use crate::form::{Frame, rational_singular_points};
use crate::{Effort, Error, Grading, Polynomial, Result};

/// Moves make the equations dense, so none is made if that gives more terms or sections than this.
const MOST_TERMS: usize = 5000;
const MOST_VARIABLES: usize = 12;
/// The moves that are drawn at a step before the step before it is changed.
const DRAWS: usize = 24;
/// After so many moves, times the number of the attempt, the search starts afresh.
const MOVES_PER_ATTEMPT: usize = 400;
const ATTEMPTS: usize = 8;
/// The work that a search gets if dense equations would hardly ever pass.
const HOPELESS_SECONDS: f64 = 0.01;

/// A choice of some terms of the move of a variable, and the sections that it settles.
struct Step {
    variable: usize,
    monomials: Vec<Vec<i64>>,
    /// The variables that each keeps, by factor. The smallest come first.
    sections: Vec<Vec<Vec<usize>>>,
}

/// Yields systems with the same zeros up to an isomorphism, and with smooth sections.
pub struct Search<'a> {
    system: System,
    form: Polynomial,
    steps: Vec<Step>,
    /// The coordinates in whose span a section may be singular.
    ignored: Vec<usize>,
    seconds: f64,
    attempt: usize,
    moves_left: usize,
    draw: Draw,
    effort: &'a Effort<'a>,
}

impl System {
    /// Candidates for a nondegenerate form of a quasi-smooth system, from a search of about so many seconds. A candidate
    /// can fail at a coordinate point, so it must still be tested.
    pub fn models<'a>(&self, seconds: f64, effort: &'a Effort<'a>) -> Result<Option<Search<'a>>> {
        let Some(grading) = self.grading().filter(|_| self.is_small()) else { return Ok(None) };
        let factors = self.cayley_factors(grading);
        let mut moves = (0..self.variables + self.equations.len()).map(|i| self.moves(grading, i)).collect_vec();
        let (form, mut ignored) = self.pinned(grading, &moves)?;
        let fixes = |e: &Vec<i64>, i: usize| (0..e.len()).any(|j| j != i && e[j] > 0);
        moves.iter_mut().for_each(|moves| moves.retain(|e| ignored.iter().all(|&i| fixes(e, i))));
        // Every form of the degree vanishes at a coordinate point whose weight does not divide it.
        let degrees = self.equations.iter().map(|f| grading.degree_of(f)).collect_vec();
        let misses = |i: usize, degree: &[i64]| grading.rows().iter().zip(degree).any(|(w, d)| d % w[i].max(1) != 0);
        ignored.extend((0..self.variables).filter(|&i| degrees.iter().any(|degree| misses(i, degree))));

        let order = (0..moves.len()).sorted_by_key(|&i| moves[i].len()).collect_vec();
        let steps = (0..order.len()).flat_map(|k| steps(order[k], &order[..k], &moves[order[k]], &factors));
        let steps = steps.collect_vec();
        // A section is singular about once in q − 1. The last variable meets the most, and has only its own moves.
        let q = (self.field.characteristic() as f64).powi(self.field.degree() as i32);
        let chance = |step: &Step| step.monomials.len() as f64 * q.ln() - step.sections.len() as f64 / (q - 1.0);
        let is_hopeless =
            steps.iter().filter(|step| order.last() == Some(&step.variable)).map(chance).sum::<f64>() < -4.0;
        let seconds = effort.seconds() + if is_hopeless { seconds.min(HOPELESS_SECONDS) } else { seconds };
        let (system, draw) = (self.clone(), Draw::new());
        Ok(Some(Search { system, form, steps, ignored, seconds, attempt: 0, moves_left: 0, draw, effort }))
    }

    /// The terms that the equations have in general coordinates, if they are not too many for a search.
    pub fn dense_terms(&self) -> Option<usize> {
        let count = |f| self.grading()?.monomials(&self.grading()?.degree_of(f), 4 * MOST_TERMS).map(|all| all.len());
        self.equations.iter().map(count).sum::<Option<usize>>().filter(|&terms| terms <= MOST_TERMS)
    }

    fn is_small(&self) -> bool {
        self.variables + self.equations.len() <= MOST_VARIABLES && self.dense_terms().is_some()
    }

    /// The monomials that can be added to a variable of the Cayley polynomial. There y_j has the degree −d_j.
    fn moves(&self, grading: &Grading, variable: usize) -> Vec<Vec<i64>> {
        let (n, r) = (self.variables, self.equations.len());
        let times = |degree: Vec<i64>, multiplier: Option<usize>| {
            let tail = (0..r).map(|j| i64::from(Some(j) == multiplier)).collect_vec();
            let monomials = grading.monomials(&degree, 4 * MOST_TERMS).unwrap_or_default();
            monomials.into_iter().map(move |e| [&e[..], &tail].concat())
        };
        let moves: Vec<_> = match variable.checked_sub(n) {
            None => times(grading.degree_of(&self.product([variable])), None).collect(),
            Some(i) => {
                let degree = |j: usize| grading.degree_of(&self.equations[j]).into_iter();
                (0..r).flat_map(|j| times(degree(j).zip(degree(i)).map(|(d, e)| d - e).collect(), Some(j))).collect()
            }
        };
        moves.into_iter().filter(|e| e[variable] == 0).collect()
    }

    /// The Cayley polynomial, and the coordinate points that must stay. No move changes an equation to which no other
    /// can be added, so its singular points are made coordinate points.
    fn pinned(&self, grading: &Grading, moves: &[Vec<Vec<i64>>]) -> Result<(Polynomial, Vec<usize>)> {
        let (n, r) = (self.variables, self.equations.len());
        let is_rigid = |&j: &usize| moves.iter().flatten().all(|e| e[n + j] == 0);
        let points = match (0..r).find(is_rigid).filter(|_| r > 1 && grading.is_standard()) {
            Some(j) => rational_singular_points(&self.equations[j], n)?,
            None => Vec::new(),
        };
        let frame = Frame { form: self.cayley(), free: (0..n).collect() }.pin(points);
        Ok((frame.form, (0..n).filter(|i| !frame.free.contains(i)).collect()))
    }
}

/// The steps that fix a variable after some others. In step m the first m of those may be nonzero.
fn steps(variable: usize, fixed: &[usize], moves: &[Vec<i64>], factors: &[Vec<usize>]) -> Vec<Step> {
    let step = |m: usize| {
        let reach = |e: &[i64]| fixed.iter().rposition(|&i| e[i] > 0).map_or(0, |place| place + 1);
        let section = |zeros: Vec<&usize>| {
            let is_kept = |i: &usize| *i != variable && !fixed[m..].contains(i) && !zeros.contains(&i);
            factors.iter().map(|factor| factor.iter().copied().filter(is_kept).collect_vec()).collect_vec()
        };
        // A coordinate point that lies on the zeros only cuts a corner off the polytope.
        let matters = |kept: &Vec<Vec<usize>>| {
            kept.iter().all(|factor| !factor.is_empty()) && kept.iter().rev().skip(1).any(|factor| factor.len() > 1)
        };
        let sections = fixed[..m.saturating_sub(1)].iter().powerset().map(section).filter(matters);
        let sections = sections.sorted_by_key(|kept| kept.iter().map(Vec::len).sum::<usize>()).collect();
        Step { variable, monomials: moves.iter().filter(|e| reach(e) == m).cloned().collect(), sections }
    };
    (0..=fixed.len()).map(step).collect()
}

impl Search<'_> {
    /// The form after moves from this step on that pass all their tests.
    fn descend(&mut self, form: &Polynomial, depth: usize) -> Result<Option<Polynomial>> {
        if depth == self.steps.len() {
            return Ok(Some(form.clone()));
        }
        let mut tried = Vec::new();
        for round in 0..DRAWS {
            let shift = self.shift(form, depth, round);
            if tried.contains(&shift) || self.moves_left == 0 || self.effort.seconds() > self.seconds {
                continue;
            }
            self.moves_left -= 1;
            let step = &self.steps[depth];
            self.effort.spend(3 * NANOSECONDS_PER_TERM * form.terms().len() * shift.terms().len())?;
            let moved = form.shifted(step.variable, &shift);
            let tests = step.sections.iter().map(|kept| is_smooth(&moved, kept, &self.ignored, self.effort));
            if tests.process_results(|mut passed| passed.all(|passed| passed))?
                && let Some(found) = self.descend(&moved, depth + 1)?
            {
                return Ok(Some(found));
            }
            tried.push(shift);
        }
        Ok(None)
    }

    /// The first attempt begins with no term and then with one, so that sparse equations stay so if they can.
    fn shift(&mut self, form: &Polynomial, depth: usize, round: usize) -> Polynomial {
        let (field, monomials) = (form.field(), &self.steps[depth].monomials);
        let chosen = match round {
            0 if self.attempt == 1 => &[],
            1..4 if self.attempt == 1 && !monomials.is_empty() => &monomials[self.draw.below(monomials.len())..][..1],
            _ => &monomials[..],
        };
        Polynomial::new(field, form.variables(), chosen.iter().map(|e| (e.clone(), self.draw.element(field))))
    }
}

impl Iterator for Search<'_> {
    type Item = Result<System>;

    fn next(&mut self) -> Option<Result<System>> {
        while self.attempt < ATTEMPTS {
            self.attempt += 1;
            self.moves_left = MOVES_PER_ATTEMPT * self.attempt;
            match self.descend(&self.form.clone(), 0) {
                Ok(Some(form)) => return Some(Ok(self.system.with_cayley(&form))),
                Ok(None) if self.moves_left == 0 => {}
                Ok(None) | Err(Error::TooLarge(_)) => break,
                Err(error) => return Some(Err(error)),
            }
        }
        None
    }
}
