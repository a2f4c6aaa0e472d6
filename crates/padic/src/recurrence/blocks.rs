//! A matrix recurrence in vector instructions, several steps at a time.
//!
//! The product of b steps from bj on is a polynomial matrix in j. Its degree grows with b, so its finite differences
//! take as many additions for each step as before. But the vectors are multiplied b times less often, and long runs of
//! additions need few reductions.

use super::MatrixRecurrence;
use super::strips::{BURST, Strips};
use crate::lanes::{self, InLanes, LaneCosts, Lanes};
use crate::ring::Fixed;
use crate::simd::MOST_LANES;

/// Blocks of 32 steps save little more than they cost, and take twice the memory.
const MOST_DOUBLINGS: u32 = 4;

/// What the cost of a recurrence depends on.
#[derive(Clone, Copy)]
pub struct Shape {
    pub size: f64,
    pub vectors: f64,
    pub steps: u64,
    /// A product of b steps has at most the degree `degree` + (b − 1) `growth`.
    pub degree: usize,
    pub growth: usize,
}

impl Shape {
    fn block_degree(&self, doublings: u32) -> usize {
        self.degree + ((1 << doublings) - 1) * self.growth
    }

    /// The least nanoseconds, and how often a block doubles for them. A single step has so many pieces that are not 0
    /// and so many additions; a block is taken to be dense.
    pub fn cheapest(&self, costs: &LaneCosts, pieces: f64, additions: f64) -> (f64, u32) {
        let strips = (self.size / costs.lanes).ceil();
        let (dense, vector) = (self.size * strips, |pieces: f64| pieces * costs.product + strips * costs.reduction);
        let single = costs.latency + self.vectors * vector(pieces) + additions * costs.addition;
        let (mut best, mut set_up) = ((self.steps as f64 * single, 0), 0.0);
        // The samples of a block stay among the steps that are asked for.
        for k in (1..=MOST_DOUBLINGS).take_while(|&k| (self.block_degree(k) as u64 + 1) << k <= self.steps) {
            let degree = self.block_degree(k) as f64;
            set_up +=
                1500.0 + (degree + 1.0) * (self.size * vector(dense) + (2.0 * degree + 4.0) * dense * costs.addition);
            let tabulation = dense * (degree * costs.lazy_addition + 2.5 * costs.addition);
            let block = costs.latency + self.vectors * vector(dense) + tabulation;
            let total = set_up + (self.steps >> k) as f64 * block + (self.steps % (1 << k)) as f64 * single;
            if total < best.0 {
                best = (total, k);
            }
        }
        best
    }
}

/// A matrix recurrence whose entries are in Montgomery's form.
pub struct InBlocks<'a, F: Fixed> {
    pub ring: &'a F,
    pub recurrence: &'a MatrixRecurrence<'a, F::Element>,
    /// How often a block doubles, or `None` for what is cheapest.
    pub doublings: Option<u32>,
}

impl<F: Fixed> InLanes for InBlocks<'_, F> {
    type Output = Vec<F::Element>;

    fn run<K: Lanes>(self, lanes: K, costs: LaneCosts) -> Self::Output {
        let Self { ring, recurrence, doublings } = self;
        let (count, size) = (recurrence.count(), recurrence.size);
        let mut packed = Vec::with_capacity(count * size.div_ceil(K::WIDTH));
        lanes.enable(
            #[inline(always)]
            || {
                for column in (0..size).step_by(K::WIDTH) {
                    for row in recurrence.vectors.chunks_exact(size) {
                        packed.push(lanes.pack(&row[column..]));
                    }
                }
            },
        );
        let (strips, shape) = (Strips::of_matrices(lanes, size, recurrence.differences), recurrence.shape());
        let cheapest = || shape.cheapest(&costs, strips.values.len() as f64, strips.additions() as f64).1;
        let doublings = doublings.unwrap_or_else(cheapest);
        let vectors = take_steps(strips, packed, shape, doublings);

        // The product with the correction is itself one more to be corrected.
        let correction = [lanes::correction(ring, K::RADIX_BITS, shape.steps + 1); MOST_LANES];
        let mut entries = vec![ring.zero(); count * size];
        lanes.enable(
            #[inline(always)]
            || {
                let correction = lanes.pack(&correction);
                for (i, vector) in entries.chunks_exact_mut(size).enumerate() {
                    for (strip, piece) in vector.chunks_mut(K::WIDTH).enumerate() {
                        lanes.unpack(lanes.mul(vectors[strip * count + i], correction), piece);
                    }
                }
            },
        );
        entries
    }
}

/// The packed vectors after all steps. Those that do not fill a block come first.
fn take_steps<K: Lanes>(
    mut strips: Strips<K>,
    vectors: Vec<K::Vector>,
    shape: Shape,
    doublings: u32,
) -> Vec<K::Vector> {
    let blocks = if doublings == 0 { 0 } else { shape.steps >> doublings };
    let mut rows = strips.rows(vectors);
    for left in (0..shape.steps - (blocks << doublings)).rev() {
        strips.multiply(&mut rows, &strips.values);
        if left > 0 || blocks > 0 {
            strips.advance();
        }
    }
    if blocks == 0 {
        return rows.packed;
    }
    let mut strips = (1..=doublings).fold(strips, |strips, k| strips.doubled(shape.block_degree(k)));
    let (mut rows, mut table, pieces) = (strips.rows(rows.packed), strips.values.repeat(BURST), strips.values.len());
    for place in (0..BURST).cycle().take(blocks as usize) {
        if place == 0 {
            strips.tabulate(&mut table);
        }
        strips.multiply(&mut rows, &table[place * pieces..][..pieces]);
    }
    rows.packed
}
