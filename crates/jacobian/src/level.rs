//! The monomials of one level, numbered, and series of them.

use polytope::Coset;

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
    /// For each coordinate, its range at each value of the coordinates before it. A level that is so thin that most of
    /// these would be empty has none, and is searched by bisection.
    ranges: Vec<Vec<Range>>,
    len: usize,
}

/// The values that a coordinate takes. They lead to ranges of the next coordinate, or else to monomials, which follow
/// each other.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Range {
    pub least: i64,
    pub len: usize,
    /// The number of what the least value leads to.
    pub first: usize,
}

impl Level {
    /// Level k of a coset.
    pub fn new(cone: &Cone, coset: &Coset, k: usize) -> Result<Self, Error> {
        let mut level = Self { ranges: vec![Vec::new(); cone.dimension() + 1], ..Self::default() };
        level.ranges[0].push(Range::default());
        for run in cone.runs(coset, k)? {
            let run = Run { start: [&[k as i64], &run.start[..]].concat(), index: level.len, len: run.len };
            if level.extend_ranges(&run).is_none() {
                level.ranges.clear();
            }
            level.len += run.len;
            level.runs.push(run);
        }
        Ok(level)
    }

    /// Enters a run that comes after all others, so that every range which it extends is the last of its coordinate.
    fn extend_ranges(&mut self, run: &Run) -> Option<()> {
        let (mut place, last) = (0, self.ranges.len().checked_sub(1)?);
        for (j, &x) in run.start[..last].iter().enumerate() {
            let end = self.ranges[j + 1].len();
            let range = &mut self.ranges[j][place];
            if range.len == 0 {
                (range.least, range.first) = (x, end);
            }
            range.len = (x - range.least) as usize + 1;
            place = range.first + range.len - 1;
            (place < 1024 + 16 * self.runs.len()).then_some(())?;
            self.ranges[j + 1].resize(place + 1, Range::default());
        }
        self.ranges[last][place] = Range { least: run.start[last], len: run.len, first: run.index };
        Some(())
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
        let prefix = monomial.split_last()?.1;
        let number = self.runs.binary_search_by(|run| run.start[..run.start.len() - 1].cmp(prefix)).ok()?;
        Some(&self.runs[number])
    }

    /// The same, faster, as a range of the last coordinate. It is not empty.
    #[doc(hidden)]
    #[inline]
    pub fn line(&self, monomial: impl Iterator<Item = i64>) -> Option<Range> {
        let Some((last, others)) = self.ranges.split_last() else { return self.search(&Vec::from_iter(monomial)) };
        let place = others.iter().zip(monomial).try_fold(0, |place, (ranges, x)| ranges[place].follow(x))?;
        Some(last[place]).filter(|range| range.len > 0)
    }

    fn search(&self, monomial: &[i64]) -> Option<Range> {
        self.run_through(monomial).map(|run| Range {
            least: run.start[monomial.len() - 1],
            len: run.len,
            first: run.index,
        })
    }

    /// The number of a monomial, if it belongs to the level.
    #[inline]
    pub fn index(&self, monomial: &[i64]) -> Option<usize> {
        let line = if monomial.len() == self.ranges.len() {
            self.line(monomial.iter().copied())
        } else {
            self.search(monomial)
        };
        line?.follow(*monomial.last()?)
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

impl Range {
    #[inline]
    fn follow(self, x: i64) -> Option<usize> {
        let along = x.wrapping_sub(self.least) as u64;
        (along < self.len as u64).then(|| self.first + along as usize)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_monomial_is_found_however_skewed_the_polytope() {
        for (skew, is_thin) in [(0, false), (3, false), (1 << 20, true)] {
            let cone = Cone::new(&[vec![0, 0], vec![1, 0], vec![skew, 1]]).unwrap();
            let level = Level::new(&cone, &Coset::zero(3), 4).unwrap();
            assert_eq!((level.len(), level.ranges.is_empty()), (15, is_thin));
            assert!(level.monomials().enumerate().all(|(number, u)| level.index(&u) == Some(number)));
            assert!([&[3, 0, 0][..], &[4, -1, 0], &[4, 0, 5], &[4, 0], &[]].iter().all(|u| level.index(u).is_none()));
        }
    }
}
