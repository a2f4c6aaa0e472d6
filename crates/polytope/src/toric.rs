//! Stanley's toric g-polynomials of the intervals of a face lattice.

use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Budget, narrow};
use crate::{Error, FaceLattice, Result};

/// The polynomials found so far, by the start and the end of the interval. A dual interval runs downwards.
pub(crate) type Known = Mutex<Table>;
type Table = FxHashMap<(usize, usize), Vec<u64>>;

impl FaceLattice {
    /// The toric g-polynomial of the interval [lower, upper], ascending and without trailing zeros.
    ///
    /// From the empty face to a polygon with m vertices it is 1 + (m − 3)t.
    pub fn g(&self, lower: usize, upper: usize) -> Result<Vec<u64>> {
        self.check_interval(lower, upper)?;
        self.g_between(lower, upper, &mut Budget::new("the g-polynomial"))
    }

    /// The toric g-polynomial of the interval [lower, upper] with its order reversed.
    pub fn dual_g(&self, lower: usize, upper: usize) -> Result<Vec<u64>> {
        self.check_interval(lower, upper)?;
        self.g_between(upper, lower, &mut Budget::new("the g-polynomial"))
    }

    fn check_interval(&self, lower: usize, upper: usize) -> Result<()> {
        let valid = lower.max(upper) < self.len() && self.is_face_of(lower, upper);
        if valid { Ok(()) } else { Err(Error::NotAnInterval(lower, upper)) }
    }

    /// g of the interval ordered from `start` to `end`, upwards or downwards.
    pub(crate) fn g_between(&self, start: usize, end: usize, budget: &mut Budget) -> Result<Vec<u64>> {
        if self.is_boolean(start, end) {
            return Ok(vec![1]);
        }
        let mut table = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(self.recurse(start, end, &mut table, budget)?.to_vec())
    }

    /// The faces of the interval that are next to `end`.
    fn coatoms(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        let upwards = start < end;
        let next = if upwards { &self.faces[end].below } else { &self.faces[end].above };
        next.iter()
            .copied()
            .filter(move |&f| if upwards { self.is_face_of(start, f) } else { self.is_face_of(f, start) })
    }

    /// An interval of rank r is the face lattice of a polytope, and that is a simplex if it has r facets.
    fn is_boolean(&self, start: usize, end: usize) -> bool {
        let r = self.rank(start).abs_diff(self.rank(end));
        r <= 2 || self.coatoms(start, end).nth(r).is_none()
    }

    /// In rank r, t^r g(1/t) − g(t) = Σ_{start ≤ z < end} g([start, z]) (t − 1)^(r − rank z), and deg g < r/2.
    fn recurse<'a>(&self, start: usize, end: usize, table: &'a mut Table, budget: &mut Budget) -> Result<&'a [u64]> {
        if !table.contains_key(&(start, end)) {
            if self.is_boolean(start, end) {
                return Ok(&[1]);
            }
            let r = self.rank(start).abs_diff(self.rank(end));
            let mut g = vec![0i128; r.div_ceil(2)];
            let mut layer = FxHashSet::from_iter([end]);
            let mut power = vec![0i128; g.len()];
            power[0] = -1;
            for _ in 0..r {
                // Now `power` becomes −(t − 1)^(r − rank z) for the faces z of the next layer.
                times_one_minus_t(&mut power)?;
                power.iter_mut().for_each(|c| *c = -*c);
                let neighbours = layer.iter().map(|&z| self.faces[z].below.len() + self.faces[z].above.len());
                budget.spend(16 * neighbours.sum::<usize>())?;
                layer = layer.iter().flat_map(|&z| self.coatoms(start, z)).collect();
                for &z in &layer {
                    add_product(&mut g, &power, self.recurse(start, z, table, budget)?)?;
                }
            }
            let length = g.iter().rposition(|&c| c != 0).map_or(0, |degree| degree + 1);
            table.insert((start, end), g[..length].iter().map(|&c| narrow(c)).collect::<Result<_>>()?);
        }
        Ok(&table[&(start, end)])
    }
}

/// Multiplies a truncated series by 1 − t.
pub(crate) fn times_one_minus_t(series: &mut [i128]) -> Result<()> {
    for k in (1..series.len()).rev() {
        series[k] = series[k].checked_sub(series[k - 1]).ok_or(Error::Overflow)?;
    }
    Ok(())
}

/// Adds a·b to a truncated series.
pub(crate) fn add_product(series: &mut [i128], a: &[i128], b: &[u64]) -> Result<()> {
    for (i, &b) in b.iter().enumerate().filter(|(_, b)| **b != 0) {
        for (sum, a) in series.iter_mut().skip(i).zip(a) {
            *sum = a.checked_mul(b.into()).and_then(|term| sum.checked_add(term)).ok_or(Error::Overflow)?;
        }
    }
    Ok(())
}
