//! The vector kernel for a pencil, over any way to hold residues in lanes.
//!
//! The columns of the matrix go in strips as wide as a vector. A strip keeps only its rows that are ever nonzero, and
//! each row only the differences up to its own degree.

use super::Job;
use crate::ring::{Limb, Montgomery};
use crate::{Arithmetic, Matrix, Scalars};

/// Residues modulo one odd number, several at a time. All methods are `#[inline(always)]`.
pub trait Lanes: Copy {
    /// `WIDTH` residues.
    type Vector: Copy;
    /// Sums of products that are not yet reduced.
    type Sum: Copy;
    const WIDTH: usize;
    /// Settling divides by 2 to this power.
    const RADIX_BITS: u32;
    /// How many sums the registers hold, 4 or 8.
    const TILE: usize;

    /// Runs an `#[inline(always)]` closure with the instructions at the compiler's disposal.
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;
    /// How many products a sum holds.
    fn capacity(self) -> usize;
    /// The first `WIDTH` residues, and zeros for those that are missing.
    fn pack<L: Limb>(self, residues: &[L]) -> Self::Vector;
    /// The residue in a lane, in [0, m).
    fn unpack(self, x: &Self::Vector, lane: usize) -> u128;
    /// The residue in a lane, in all lanes.
    fn broadcast(self, x: &Self::Vector, lane: usize) -> Self::Vector;
    fn is_zero(self, x: Self::Vector) -> bool;
    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn empty_sum(self) -> Self::Sum;
    fn add_product(self, sum: &mut Self::Sum, x: Self::Vector, y: Self::Vector);
    /// The sum of two sums that together are within the capacity.
    fn merge(self, x: Self::Sum, y: Self::Sum) -> Self::Sum;
    fn settle(self, sum: Self::Sum) -> Self::Vector;
}

/// The state of a polynomial matrix along its finite differences.
struct Pencil<K: Lanes> {
    /// The live rows of each strip in turn.
    values: Vec<K::Vector>,
    /// For each of them, the place of the first vector's piece with the entry that multiplies it, and that entry's lane.
    rows: Vec<(u32, u32)>,
    /// Where the rows of each strip end.
    ends: Vec<usize>,
    /// For each degree from 1 on, the rows of that degree, and end to end their differences of orders 1 to the degree.
    moving: Vec<(Vec<u32>, Vec<K::Vector>)>,
}

impl<K: Lanes> Pencil<K> {
    #[inline(always)]
    fn new<L: Limb>(lanes: K, job: &Job<L>) -> Self {
        let (count, size, orders) = (job.vectors.rows(), job.vectors.columns(), job.values.len());
        let most = size * size.div_ceil(K::WIDTH);
        assert!(u32::try_from(most.max(count * size)).is_ok(), "a pencil has fewer than 2^32 pieces");
        let (values, rows) = (Vec::with_capacity(most), Vec::with_capacity(most));
        let mut pencil = Self { values, rows, ends: Vec::new(), moving: vec![Default::default(); orders - 1] };
        let mut differences = vec![lanes.pack::<L>(&[]); orders];
        for column in (0..size).step_by(K::WIDTH) {
            for row in 0..size {
                for (difference, matrix) in differences.iter_mut().zip(job.values) {
                    *difference = lanes.pack(&matrix.row(row)[column..]);
                }
                let mut live = 0;
                for order in 0..orders {
                    if !lanes.is_zero(differences[order]) {
                        live = order + 1;
                    }
                    for k in (order + 1..orders).rev() {
                        differences[k] = lanes.sub(differences[k], differences[k - 1]);
                    }
                }
                if live > 1 {
                    pencil.moving[live - 2].0.push(pencil.values.len() as u32);
                    pencil.moving[live - 2].1.extend_from_slice(&differences[1..live]);
                }
                if live > 0 {
                    pencil.values.push(differences[0]);
                    pencil.rows.push(((row / K::WIDTH * count) as u32, (row % K::WIDTH) as u32));
                }
            }
            pencil.ends.push(pencil.values.len());
        }
        pencil
    }

    /// From M(k) to M(k + 1).
    #[inline(always)]
    fn advance(&mut self, lanes: K) {
        for (index, (rows, differences)) in self.moving.iter_mut().enumerate() {
            // With a constant degree the inner loop is unrolled.
            match index + 1 {
                1 => Self::advance_rows(lanes, &mut self.values, rows, differences, 1),
                2 => Self::advance_rows(lanes, &mut self.values, rows, differences, 2),
                3 => Self::advance_rows(lanes, &mut self.values, rows, differences, 3),
                degree => Self::advance_rows(lanes, &mut self.values, rows, differences, degree),
            }
        }
    }

    #[inline(always)]
    fn advance_rows(lanes: K, values: &mut [K::Vector], rows: &[u32], differences: &mut [K::Vector], degree: usize) {
        for (&row, differences) in rows.iter().zip(differences.chunks_exact_mut(degree)) {
            values[row as usize] = lanes.add(values[row as usize], differences[0]);
            for order in 1..degree {
                differences[order - 1] = lanes.add(differences[order - 1], differences[order]);
            }
        }
    }

    /// The vectors from `first` on, `N` of them, times the matrix. Vector i has its piece j in place j count + i.
    #[inline(always)]
    fn multiply<const N: usize>(
        &self,
        lanes: K,
        vectors: &[K::Vector],
        next: &mut [K::Vector],
        count: usize,
        first: usize,
    ) {
        let mut start = 0;
        for (strip, &end) in self.ends.iter().enumerate() {
            let pieces = &mut next[strip * count + first..][..N];
            let mut fresh = true;
            while fresh || start < end {
                let stop = end.min(start + lanes.capacity());
                let mut sums = [lanes.empty_sum(); N];
                if N == 1 {
                    // A lone vector takes rows in pairs, or each of its products would wait for the last.
                    let mut halves = [lanes.empty_sum(); 2];
                    let (values, rows) =
                        (self.values[start..stop].as_chunks::<2>().0, self.rows[start..stop].as_chunks::<2>().0);
                    for (values, rows) in values.iter().zip(rows) {
                        for i in 0..2 {
                            let entry = lanes.broadcast(&vectors[rows[i].0 as usize + first], rows[i].1 as usize);
                            lanes.add_product(&mut halves[i], entry, values[i]);
                        }
                    }
                    (sums[0], start) = (lanes.merge(halves[0], halves[1]), start + 2 * rows.len());
                }
                for (&row, &(place, lane)) in self.values[start..stop].iter().zip(&self.rows[start..stop]) {
                    let entries = &vectors[place as usize + first..place as usize + first + N];
                    for i in 0..N {
                        lanes.add_product(&mut sums[i], lanes.broadcast(&entries[i], lane as usize), row);
                    }
                }
                for i in 0..N {
                    let sum = lanes.settle(sums[i]);
                    pieces[i] = if fresh { sum } else { lanes.add(pieces[i], sum) };
                }
                (fresh, start) = (false, stop);
            }
        }
    }
}

/// Does a job whose entries are in Montgomery's form.
#[inline(always)]
pub fn walk<K: Lanes, L: Limb>(lanes: K, ring: &Montgomery<L>, job: &Job<L>) -> Matrix<L> {
    let (count, size) = (job.vectors.rows(), job.vectors.columns());
    let vectors = lanes.enable(
        #[inline(always)]
        || {
            let mut pencil = Pencil::new(lanes, job);
            let mut vectors = Vec::new();
            for column in (0..size).step_by(K::WIDTH) {
                for i in 0..count {
                    vectors.push(lanes.pack(&job.vectors.row(i)[column..]));
                }
            }
            let mut next = vectors.clone();
            for _ in 0..job.steps {
                let mut first = 0;
                while first < count {
                    // No vector is left alone, since a tile shares the loads of the matrix.
                    let tile = match count - first {
                        8.. if K::TILE == 8 && count - first != 9 => 8,
                        5 => 3,
                        left => left.min(4),
                    };
                    match tile {
                        1 => pencil.multiply::<1>(lanes, &vectors, &mut next, count, first),
                        2 => pencil.multiply::<2>(lanes, &vectors, &mut next, count, first),
                        3 => pencil.multiply::<3>(lanes, &vectors, &mut next, count, first),
                        8 if K::TILE == 8 => pencil.multiply::<8>(lanes, &vectors, &mut next, count, first),
                        _ => pencil.multiply::<4>(lanes, &vectors, &mut next, count, first),
                    }
                    first += tile;
                }
                std::mem::swap(&mut vectors, &mut next);
                pencil.advance(lanes);
            }
            vectors
        },
    );
    // Each step divided by the lanes' radix, where the ring divides by its own. The stored form 2^k stands for 2^k/R.
    let radix = ring.pow(&ring.word(2), &K::RADIX_BITS.into());
    let correction = ring.pow(&ring.mul(&radix, &L::one()), &job.steps.into());
    Matrix::from_fn(count, size, |i, j| {
        ring.mul(&L::truncate(lanes.unpack(&vectors[j / K::WIDTH * count + i], j % K::WIDTH)), &correction)
    })
}
