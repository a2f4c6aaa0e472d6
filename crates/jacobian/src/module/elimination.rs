//! The elimination in one level, which finds its basis monomials and its rules.

use padic::{Arithmetic, Echelon, Ring, Scalars};

use super::{Kind, Module};
use crate::cone::dot;
use crate::{Error, Level, Meter, Monomial, Rewrite, Rule};

/// The relations λ(t) [t] + Σ_i λ(A_i) a_i [t + A_i] = 0, for some linear forms λ.
pub(super) struct Relations<E> {
    kind: Kind,
    /// The forms λ.
    pub directions: Vec<Vec<i64>>,
    /// For each of them, the λ(A_i) a_i.
    pub derivatives: Vec<Vec<E>>,
}

impl<E> Relations<E> {
    pub fn new<R: Ring<Element = E>>(
        module: &Module<R>,
        kind: Kind,
        directions: Vec<Vec<i64>>,
        coefficients: &[E],
    ) -> Self {
        let (ring, terms) = (module.ring, module.cone.columns().iter().zip(coefficients));
        let derivative = |form: &Vec<i64>| {
            terms.clone().map(|(column, a)| ring.scale(a, &ring.base().integer(dot(form, column)))).collect()
        };
        Self { kind, derivatives: directions.iter().map(derivative).collect(), directions }
    }

    /// The walls on which a monomial lies, if only the interior counts.
    fn walls_through(&self, monomial: &[i64]) -> Vec<usize> {
        let is_on = |&j: &usize| self.kind == Kind::Griffiths && dot(&self.directions[j], monomial) == 0;
        (0..self.directions.len()).filter(is_on).collect()
    }

    /// The directions of the relations that start from a monomial.
    fn from(&self, monomial: &[i64]) -> std::ops::Range<usize> {
        match self.walls_through(monomial)[..] {
            [] => 0..self.directions.len(),
            [j] => j..j + 1,
            _ => 0..0,
        }
    }
}

/// The numbers of the monomials that count, and that no rewrite reaches.
fn free_monomials<E>(level: &Level, rewrites: &[Rewrite<E>], relations: &Relations<E>) -> Vec<usize> {
    let mut is_free = vec![true; level.len()];
    rewrites.iter().for_each(|rewrite| is_free[rewrite.first..][..rewrite.len].fill(false));
    (0..level.len()).filter(|&u| is_free[u] && relations.walls_through(&level.monomial(u)).is_empty()).collect()
}

impl<R: Ring> Module<'_, R> {
    /// Adds the basis monomials of level k, and the rules for those that no earlier rule reaches.
    ///
    /// Shifted rules write each monomial in terms of the few that are left free. There the relations from level
    /// k − 1 are eliminated until `rank` remain, which is the least that n + 1 forms of degree 1 can leave. If more
    /// remain modulo p, f is degenerate; or, in Griffiths's reduction, this gives the relations that bind them over Q_q,
    /// each by the number of its monomial and its direction.
    pub(super) fn solve_level(
        &mut self,
        k: usize,
        rank: usize,
        relations: &Relations<R::Element>,
        meter: Meter,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let (ring, level, kind) = (self.ring, &self.levels[k], relations.kind);
        let rewrites: Vec<_> = if k == 0 { Vec::new() } else { self.rewrites(k).collect() };
        let free = free_monomials(level, &rewrites, relations);
        let forms = self.free_forms(level, &free, &rewrites, meter)?;

        let starts = self.levels[..k].last().into_iter().flat_map(|lower| lower.monomials().enumerate());
        let mut candidates = starts.flat_map(|(t, start)| relations.from(&start).map(move |j| (t, j)));
        let leading_form_of = |(t, j): (usize, usize)| -> Vec<_> {
            let terms = self.above(&self.levels[k - 1].monomial(t));
            let entry = |f: usize| ring.dot(relations.derivatives[j].iter().zip(terms.iter().map(|&u| &forms[u][f])));
            (0..free.len()).map(entry).collect()
        };
        let (mut echelon, mut solved, mut tried) = (Echelon::default(), Vec::new(), Vec::new());
        while free.len() > rank + solved.len()
            && let Some(relation) = candidates.next()
        {
            meter.advance(0.0)?;
            tried.push(relation);
            solved.extend(echelon.insert(ring, leading_form_of(relation)).then_some(relation));
        }
        drop(candidates);
        let unsolved = match free.len().checked_sub(rank + solved.len()) {
            Some(0) => Vec::new(),
            Some(_) if kind == Kind::Griffiths => {
                let rows = tried.iter().map(|&relation| leading_form_of(relation)).collect();
                Echelon::new(ring, rows, free.len() - rank).1[solved.len()..].iter().map(|&row| tried[row]).collect()
            }
            _ => return Err(Error::Degenerate),
        };
        let standard: Vec<usize> = (0..free.len()).filter(|&f| echelon.rows.iter().all(|row| row.pivot != f)).collect();

        let expanded: Vec<_> = match kind != Kind::Graded {
            true => solved.iter().map(|&(t, j)| self.expand(k, t, j, relations, &rewrites)).collect(),
            false => Vec::new(),
        };
        let mut rules = Vec::new();
        for row in &echelon.rows {
            meter.advance(0.0)?;
            let tail = standard.iter().filter(|&&f| !ring.is_zero(&row.entries[f]));
            let head = level.monomial(free[row.pivot]);
            rules.push(Rule {
                descends: tail.clone().all(|&f| f < row.pivot),
                beside: tail.map(|&f| (level.monomial(free[f]), ring.neg(&row.entries[f]))).collect(),
                below: self.lower_terms(k, &row.combination, &expanded),
                heights: self.cone.walls().iter().map(|form| dot(form, &head)).collect(),
                head,
            });
        }

        let leading_form = |u: usize| -> Vec<_> {
            let rewritten = |f: usize| ring.dot(echelon.rows.iter().map(|row| (&forms[u][row.pivot], &row.entries[f])));
            standard.iter().map(|&f| ring.sub(&forms[u][f], &rewritten(f))).collect()
        };
        let interior =
            if kind == Kind::Homogeneous && rank > 0 { self.choose_interior(k, leading_form)? } else { Vec::new() };
        self.basis.extend(standard.iter().map(|&f| self.levels[k].monomial(free[f])));
        self.interior.extend(interior);
        self.rules.extend(ring, rules);
        Ok(unsolved)
    }

    /// The numbers of the monomials t + A_i.
    pub(super) fn above(&self, monomial: &[i64]) -> Vec<usize> {
        let (level, mut sum) = (&self.levels[monomial[0] as usize + 1], monomial.to_vec());
        let index = |column: &Vec<i64>| {
            sum.iter_mut().zip(monomial).zip(column).for_each(|((x, t), a)| *x = t + a);
            level.index(&sum).expect("a column lies in the cone")
        };
        self.cone.columns().iter().map(index).collect()
    }

    /// Each monomial as a combination of the free ones, up to lower levels.
    fn free_forms(
        &self,
        level: &Level,
        free: &[usize],
        rewrites: &[Rewrite<R::Element>],
        meter: Meter,
    ) -> Result<Vec<Vec<R::Element>>, Error> {
        let ring = self.ring;
        let mut forms = vec![vec![ring.zero(); free.len()]; level.len()];
        free.iter().enumerate().for_each(|(f, &u)| forms[u][f] = ring.one());
        for rewrite in rewrites.iter().rev().filter(|_| !free.is_empty()) {
            meter.advance(0.0)?;
            for i in 0..rewrite.len {
                let mut sums = vec![R::Sum::default(); free.len()];
                for ((_, x), v) in rewrite.rule.beside.iter().zip(&rewrite.beside) {
                    ring.add_multiple(&mut sums, x, &forms[v + i]);
                }
                forms[rewrite.first + i] = sums.into_iter().map(|sum| ring.settle(sum)).collect();
            }
        }
        Ok(forms)
    }

    /// Rewrites Σ_i λ(A_i) a_i [t + A_i] = −λ(t) [t] until its left side has only free monomials. The right side
    /// becomes Σ y_uj u_j [u] over level k − 1, and this gives the y_uj, with u major.
    fn expand(
        &self,
        k: usize,
        t: usize,
        j: usize,
        relations: &Relations<R::Element>,
        rewrites: &[Rewrite<R::Element>],
    ) -> Vec<R::Element> {
        let (ring, rank, lower) = (self.ring, self.twist.len(), &self.levels[k - 1]);
        let minus_one = ring.neg(&ring.one());
        let mut left = vec![R::Sum::default(); self.levels[k].len()];
        let mut right = vec![R::Sum::default(); lower.len() * rank];
        for (u, a) in self.above(&lower.monomial(t)).into_iter().zip(&relations.derivatives[j]) {
            ring.add_product(&mut left[u], a, &minus_one);
        }
        for (sum, &rate) in right[t * rank..].iter_mut().zip(&relations.directions[j]) {
            ring.add_scaled(sum, &minus_one, &ring.base().integer(rate));
        }
        for rewrite in rewrites {
            for i in (0..rewrite.len).rev() {
                // `left` holds the negative of the left side, so what leaves it is added on the right.
                let value = ring.settle(std::mem::take(&mut left[rewrite.first + i]));
                if ring.is_zero(&value) {
                    continue;
                }
                for ((_, x), v) in rewrite.rule.beside.iter().zip(&rewrite.beside) {
                    ring.add_product(&mut left[v + i], &value, x);
                }
                for ((.., y), u) in rewrite.rule.below.iter().zip(&rewrite.below) {
                    right[(u + i) * rank..].iter_mut().zip(y).for_each(|(sum, y)| ring.add_product(sum, &value, y));
                }
            }
        }
        right.into_iter().map(|sum| ring.settle(sum)).collect()
    }

    /// The lower terms of a combination of expanded relations.
    fn lower_terms(
        &self,
        k: usize,
        combination: &[R::Element],
        expanded: &[Vec<R::Element>],
    ) -> Vec<(Monomial, R::Element, Vec<R::Element>)> {
        let (ring, base, lower) = (self.ring, self.ring.base(), &self.levels[k - 1]);
        let mut sums = vec![R::Sum::default(); expanded.first().map_or(0, Vec::len)];
        for (factor, right) in combination.iter().zip(expanded).filter(|(factor, _)| !ring.is_zero(factor)) {
            ring.add_multiple(&mut sums, factor, right);
        }
        let linear_parts: Vec<_> = sums.into_iter().map(|sum| ring.settle(sum)).collect();
        let terms =
            linear_parts.chunks(self.twist.len()).enumerate().filter(|(_, y)| y.iter().any(|y| !ring.is_zero(y)));
        terms
            .map(|(index, y)| {
                let (t, mut constant) = (lower.monomial(index), R::Sum::default());
                for ((y, &t), twist) in y.iter().zip(&t).zip(&self.twist) {
                    ring.add_scaled(&mut constant, y, &base.add(&base.integer(t), twist));
                }
                (t, ring.settle(constant), y.to_vec())
            })
            .collect()
    }

    /// Interior monomials of level k whose leading forms are independent modulo p, the most central first.
    fn choose_interior(
        &self,
        k: usize,
        leading_form: impl Fn(usize) -> Vec<R::Element>,
    ) -> Result<Vec<Monomial>, Error> {
        let wanted = self.cone.polytope().coset_local_h_star(&self.coset)?[k] as usize;
        let mut candidates: Vec<_> = (self.levels[k].monomials().enumerate())
            .filter(|(_, u)| wanted > 0 && self.cone.is_interior(&self.coset, u))
            .map(|(index, u)| {
                let mut heights: Vec<_> = self.cone.heights(&self.coset, &u).collect();
                heights.sort_unstable();
                (std::cmp::Reverse(heights), index, u)
            })
            .collect();
        candidates.sort_unstable();
        let mut echelon = Echelon::default();
        let independent =
            candidates.into_iter().filter(|(_, index, _)| echelon.insert(self.ring, leading_form(*index)));
        Ok(independent.take(wanted).map(|(.., u)| u).collect())
    }
}
