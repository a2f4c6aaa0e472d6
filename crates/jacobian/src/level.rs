//! The monomials of one level, numbered, and series of them.

use polytope::Coset;
use rustc_hash::FxHashMap;

use crate::{Cone, Error, Monomial};

/// Monomials that follow each other along the last coordinate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The least monomial.
    pub start: Monomial,
    /// Its number in the level.
    pub index: usize,
    /// How many monomials there are.
    pub len: usize,
}

/// The monomials of one level of a coset, numbered in ascending lexicographic order.
#[derive(Clone, Debug, Default)]
pub struct Level {
    runs: Vec<Run>,
    /// From all coordinates but the last to a run.
    by_prefix: FxHashMap<Box<[i64]>, usize>,
    len: usize,
}

impl Level {
    /// Level k of a coset.
    pub fn new(cone: &Cone, coset: &Coset, k: usize) -> Result<Self, Error> {
        let mut level = Self::default();
        for run in cone.polytope().runs(coset, k)? {
            let start = [&[k as i64], &run.start[..]].concat();
            level.by_prefix.insert(start[..start.len() - 1].into(), level.runs.len());
            level.runs.push(Run { start, index: level.len, len: run.len });
            level.len += run.len;
        }
        Ok(level)
    }

    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no monomial.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The runs, in order.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The run whose monomials agree with this one in all coordinates but the last.
    pub fn run_through(&self, monomial: &[i64]) -> Option<&Run> {
        self.by_prefix.get(monomial.split_last()?.1).map(|&run| &self.runs[run])
    }

    /// The number of a monomial, if it belongs to the level.
    pub fn index(&self, monomial: &[i64]) -> Option<usize> {
        let run = self.run_through(monomial)?;
        let along = usize::try_from(monomial.last()? - run.start.last()?).ok()?;
        (along < run.len).then_some(run.index + along)
    }

    /// The monomial with a number below [`len`](Self::len).
    pub fn monomial(&self, index: usize) -> Monomial {
        let run = &self.runs[self.runs.partition_point(|run| run.index <= index) - 1];
        run.monomial(index - run.index)
    }

    /// The monomials, in order.
    pub fn monomials(&self) -> impl Iterator<Item = Monomial> + '_ {
        self.runs.iter().flat_map(|run| (0..run.len).map(|along| run.monomial(along)))
    }
}

impl Run {
    /// The monomial so many places after the start.
    pub fn monomial(&self, along: usize) -> Monomial {
        let mut monomial = self.start.clone();
        monomial[self.start.len() - 1] += along as i64;
        monomial
    }
}

/// A combination of monomials of one coset: entry `[k][i]` belongs to monomial i of level k.
/// A level that is empty or missing stands for zeros.
pub type Series<E> = Vec<Vec<E>>;
