//! The descent of [`reduce`](crate::reduce) in the zero coset, with every shift moved by an unknown w.
//!
//! A rewrite leaves Σ_j y_j (t_j + w_j) times a monomial t of the level below. So each level is one linear map that does
//! not depend on w: from its monomials to its basis, and to the y_j of each t.

use jacobian::{Module, Monomial};
use padic::{Matrix, Ring, Scalars, Substitution};

use crate::powers::Powers;

/// For each level, the coefficients on its basis monomials of each power of w in turn, up to the last that has any.
pub type Form<E> = Vec<Vec<E>>;

/// The map of one level. Its rows are the monomials in the order of their rewrites, then the basis, and then the y_j of
/// each monomial of the level below.
pub struct LevelMap<E> {
    substitution: Substitution<E>,
    /// The row of each monomial.
    rows: Vec<usize>,
    /// How many are in the basis.
    rank: usize,
}

impl<E: Clone> LevelMap<E> {
    /// For level k, with its part of the basis.
    pub fn new<R: Ring<Element = E>>(module: &Module<R>, k: usize, basis: &[Monomial]) -> Self {
        let (ring, level, directions) = (module.ring(), &module.levels()[k], module.twist().len());
        let rewrites = Vec::from_iter((k > 0).then(|| module.rewrites(k)).into_iter().flatten());
        let rewritten = rewrites.iter().flat_map(|rewrite| (rewrite.first..rewrite.first + rewrite.len).rev());
        let standard = basis.iter().map(|t| level.index(t).expect("the basis is in the module"));
        let mut rows = vec![0; level.len()];
        rewritten.chain(standard).enumerate().for_each(|(row, u)| rows[u] = row);
        let lower = module.levels()[..k].last().map_or(0, |lower| lower.len());
        let substitution = Substitution::new(level.len() + lower * directions, ring.zero(), &|show| {
            for (rewrite, i) in rewrites.iter().flat_map(|rewrite| (0..rewrite.len).rev().map(move |i| (rewrite, i))) {
                let head = rows[rewrite.first + i];
                rewrite.rule.beside.iter().zip(&rewrite.beside).for_each(|((_, x), v)| show(rows[v + i], head, x));
                for ((.., rates), t) in rewrite.rule.below.iter().zip(&rewrite.below) {
                    let targets = (level.len() + (t + i) * directions..).zip(rates);
                    targets.filter(|(_, y)| !ring.is_zero(y)).for_each(|(target, y)| show(target, head, y));
                }
            }
        });
        Self { substitution, rows, rank: basis.len() }
    }

    /// Its rows, all zero.
    fn matrix(&self, ring: &impl Ring<Element = E>, columns: usize) -> Matrix<E> {
        Matrix::from_fn(self.substitution.rows(), columns, |_, _| ring.zero())
    }
}

/// The forms of some monomials of one level. A row holds a polynomial in w for each of them, with the power of w major.
pub fn reduce_symbolically<R: Ring>(
    module: &Module<R>,
    maps: &[LevelMap<R::Element>],
    powers: &Powers,
    sources: &[Monomial],
) -> Vec<Form<R::Element>> {
    let (ring, levels, count, top) = (module.ring(), module.levels(), sources.len(), sources[0][0] as usize);
    let mut forms = vec![vec![Vec::new(); top + 1]; count];
    let mut rows = maps[top].matrix(ring, count);
    for (source, u) in sources.iter().enumerate() {
        rows[(maps[top].rows[levels[top].index(u).expect("a column lies in the cone")], source)] = ring.one();
    }
    for (k, map) in maps[..=top].iter().enumerate().rev() {
        ring.substitute(&map.substitution, &mut rows);
        let basis = levels[k].len() - map.rank..levels[k].len();
        for (source, form) in forms.iter_mut().enumerate() {
            let mut columns = Vec::from_iter((source..rows.columns()).step_by(count));
            while columns.pop_if(|&mut j| basis.clone().all(|i| ring.is_zero(&rows[(i, j)]))).is_some() {}
            let rows = &rows;
            form[k] = columns.into_iter().flat_map(|j| basis.clone().map(move |i| rows[(i, j)].clone())).collect();
        }
        let Some(next) = maps[..k].last() else { break };
        let mut lower = next.matrix(ring, powers.counts[top - k + 1] * count);
        for (number, t) in levels[k - 1].monomials().enumerate() {
            let target = lower.row_mut(next.rows[number]);
            for (j, &t) in t.iter().enumerate() {
                let (rates, t) = (rows.row(basis.end + number * module.twist().len() + j), ring.base().integer(t));
                for (power, rates) in
                    rates.chunks(count).enumerate().filter(|(_, y)| y.iter().any(|y| !ring.is_zero(y)))
                {
                    for (source, y) in rates.iter().enumerate() {
                        let [own, times] = [power, powers.times[power][j]].map(|power| power * count + source);
                        target[own] = ring.add(&target[own], &ring.scale(y, &t));
                        target[times] = ring.add(&target[times], y);
                    }
                }
            }
        }
        rows = lower;
    }
    forms
}
