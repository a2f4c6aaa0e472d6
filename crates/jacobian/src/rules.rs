//! Rewrite rules, and their shifts through the cone.

use padic::Ring;

use crate::cone::dot;
use crate::{Cone, Level, Monomial, Run};

/// A combination of the relations u_j [u] + Σ_i A_ji a_i [u + A_i] = 0, solved for its head h.
/// It holds after any shift w in the cone:
///
/// ```text
/// [h + w] = Σ_v x_v [v + w] + Σ_t (c_t + Σ_j w_j y_tj) [t + w],
/// ```
///
/// with v in the level of h and t one level lower.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule<E> {
    /// h.
    pub head: Monomial,
    /// The pairs (v, x_v).
    pub beside: Vec<(Monomial, E)>,
    /// The triples (t, c_t, y_t).
    pub below: Vec<(Monomial, E, Vec<E>)>,
    /// Whether every v precedes h. Only then does rewriting by shifts end, so no other rule is shifted.
    /// It can fail at small p, where some x_v are multiples of p.
    pub(crate) descends: bool,
    /// The facet forms at h.
    pub(crate) heights: Vec<i64>,
}

/// One rule, applied to `len` monomials that follow each other. The monomial `first + i` has the shift
/// w + (0, …, 0, i), and its terms have the numbers `beside[·] + i` and `below[·] + i` in their levels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite<'a, E> {
    /// The rule.
    pub rule: &'a Rule<E>,
    /// The number of the least monomial.
    pub first: usize,
    /// The number of monomials.
    pub len: usize,
    /// w.
    pub shift: Vec<i64>,
    /// The numbers of the v + w.
    pub beside: Vec<usize>,
    /// The numbers of the t + w.
    pub below: Vec<usize>,
}

/// The rules of a module, cheapest first.
#[derive(Clone, Debug)]
pub(crate) struct Rules<E>(Vec<Rule<E>>);

impl<E> Rules<E> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// A rule costs as much as its coefficients have coordinates, so one over Z_p beats one of the same length over Z_q.
    pub fn extend(&mut self, ring: &impl Ring<Element = E>, rules: Vec<Rule<E>>) {
        self.0.extend(rules);
        self.0.sort_by_cached_key(|rule| {
            let length = |x: &E| ring.coordinates(x).len();
            let beside = rule.beside.iter().map(|(_, x)| length(x));
            beside.chain(rule.below.iter().map(|(.., y)| y.iter().map(length).max().unwrap_or(0))).sum::<usize>()
        });
    }

    /// Rewrites each monomial of a level that a head divides by the cheapest such rule, from the last
    /// monomial to the first.
    pub fn rewrites<'a>(
        &'a self,
        cone: &'a Cone,
        level: &'a Level,
        lower: &'a Level,
    ) -> impl Iterator<Item = Rewrite<'a, E>> {
        level.runs().iter().rev().flat_map(move |run| {
            let usable = self.0.iter().enumerate().filter(|(_, rule)| rule.head[0] == run.start[0] || rule.descends);
            let chosen = cover(cone, run, &mut usable.map(|(number, rule)| (number, &rule.heights[..])));
            chosen.into_iter().map(move |(from, to, number)| {
                let (rule, mut point) = (&self.0[number], run.monomial(from as usize));
                let shift: Vec<i64> = point.iter().zip(&rule.head).map(|(u, h)| u - h).collect();
                let mut locate = |level: &Level, term: &[i64]| {
                    point.iter_mut().zip(term).zip(&shift).for_each(|((x, t), w)| *x = t + w);
                    level.index(&point).expect("a shift within the cone stays in the cone")
                };
                let beside = rule.beside.iter().map(|(v, _)| locate(level, v)).collect();
                let below = rule.below.iter().map(|(t, ..)| locate(lower, t)).collect();
                Rewrite { rule, first: run.index + from as usize, len: (to - from) as usize, shift, beside, below }
            })
        })
    }
}

/// Gives each place of a run to the first rule whose head divides its monomial, as triples of a first place, an end
/// and a rule, from the last to the first. A rule is its number and the facet forms at its head.
fn cover(cone: &Cone, run: &Run, rules: &mut dyn Iterator<Item = (usize, &[i64])>) -> Vec<(i64, i64, usize)> {
    let (facets, last) = (cone.walls(), cone.dimension());
    let heights: Vec<i64> = facets.iter().map(|form| dot(form, &run.start)).collect();
    let mut open = vec![(0, run.len as i64)];
    let mut chosen = Vec::new();
    for (rule, least) in rules {
        // The places i in the run at which every facet form is at least what it is at the head.
        let (mut from, mut to) = (0, run.len as i64);
        for ((form, height), least) in facets.iter().zip(&heights).zip(least) {
            match form[last] {
                0 if height < least => to = 0,
                0 => {}
                rate @ 1.. => from = from.max(-(height - least).div_euclid(rate)),
                rate => to = to.min((height - least).div_euclid(-rate) + 1),
            }
            if from >= to {
                break;
            }
        }
        if from >= to {
            continue;
        }
        chosen.extend(open.iter().map(|&(a, b)| (a.max(from), b.min(to), rule)).filter(|(a, b, _)| a < b));
        open = open.iter().flat_map(|&(a, b)| [(a, b.min(from)), (a.max(to), b)]).filter(|(a, b)| a < b).collect();
        if open.is_empty() {
            break;
        }
    }
    chosen.sort_unstable_by_key(|&(from, ..)| -from);
    chosen
}
