//! A polynomial matrix in vector registers, along its finite differences.
//!
//! The columns go in strips as wide as a vector. A strip keeps only its rows that are ever nonzero, and each row only
//! the differences up to its own degree. A *packed* matrix of r rows has the piece of row i in strip j at place j r + i.

use crate::lanes::{LAZY_BITS, Lanes};
use crate::ring::Stored;

/// So many values are tabulated at once. Each is a sum of up to 2^BURST of the differences at the start.
pub const BURST: usize = LAZY_BITS;

/// The matrix M(k), and its differences at k.
pub struct Strips<K: Lanes> {
    lanes: K,
    size: usize,
    /// The live rows of each strip in turn.
    pub values: Vec<K::Vector>,
    /// The number of each of them in the matrix.
    rows: Vec<u32>,
    /// Where the rows of each strip end.
    ends: Vec<usize>,
    /// For each degree from 1 on, the rows of that degree, and end to end their differences of orders 1 to the degree.
    moving: Vec<(Vec<u32>, Vec<K::Vector>)>,
}

/// Packed row vectors, on their way through the matrices of one [`Strips`].
pub struct Rows<K: Lanes> {
    pub packed: Vec<K::Vector>,
    next: Vec<K::Vector>,
    count: usize,
    /// For each live row of the matrix, the place of the first vector's piece with the entry that multiplies it, and
    /// that entry's lane.
    factors: Vec<(u32, u32)>,
}

impl<K: Lanes> Strips<K> {
    /// From the matrices M(0), ΔM(0), …, each by rows.
    pub fn of_matrices<E: Stored>(lanes: K, size: usize, differences: &[&[E]]) -> Self {
        Self::new(
            lanes,
            size,
            differences.len(),
            #[inline(always)]
            |order, strip, row| lanes.pack(&differences[order][row * size..][..size][strip * K::WIDTH..]),
        )
    }

    /// From the piece of each order of difference, in each strip and row.
    #[inline(always)]
    fn new(lanes: K, size: usize, orders: usize, piece: impl Fn(usize, usize, usize) -> K::Vector) -> Self {
        let pieces = size * size.div_ceil(K::WIDTH);
        let (values, rows) = (Vec::with_capacity(pieces), Vec::with_capacity(pieces));
        assert!(u32::try_from(pieces).is_ok(), "a matrix has fewer than 2^32 pieces");
        let moving = vec![Default::default(); orders - 1];
        let mut strips = Self { lanes, size, values, rows, ends: Vec::new(), moving };
        lanes.enable(
            #[inline(always)]
            || {
                let mut differences = vec![lanes.pack::<u64>(&[]); orders];
                for strip in 0..pieces / size {
                    for row in 0..size {
                        let mut live = 0;
                        for (order, difference) in differences.iter_mut().enumerate() {
                            *difference = piece(order, strip, row);
                            live = if lanes.is_zero(*difference) { live } else { order + 1 };
                        }
                        strips.push(row, &differences[..live]);
                    }
                }
            },
        );
        strips
    }

    /// Appends a row to the last strip, by its differences of all orders that are not 0.
    #[inline(always)]
    fn push(&mut self, row: usize, differences: &[K::Vector]) {
        if let [value, higher @ ..] = differences {
            if !higher.is_empty() {
                self.moving[higher.len() - 1].0.push(self.values.len() as u32);
                self.moving[higher.len() - 1].1.extend_from_slice(higher);
            }
            self.values.push(*value);
            self.rows.push(row as u32);
        }
        if row + 1 == self.size {
            self.ends.push(self.values.len());
        }
    }

    /// The additions of one [`advance`](Self::advance).
    pub fn additions(&self) -> usize {
        self.moving.iter().map(|(_, differences)| differences.len()).sum()
    }

    /// Readies packed vectors to be multiplied by this matrix.
    pub fn rows(&self, packed: Vec<K::Vector>) -> Rows<K> {
        assert!(u32::try_from(packed.len()).is_ok(), "the vectors have fewer than 2^32 pieces");
        let (count, width) = (packed.len() / self.ends.len(), K::WIDTH as u32);
        let factors = self.rows.iter().map(|row| (row / width * count as u32, row % width)).collect();
        Rows { next: packed.clone(), packed, count, factors }
    }

    /// The matrix j ↦ M(k + 2j) M(k + 2j + 1), whose degree is at most the given one.
    pub fn doubled(mut self, degree: usize) -> Self {
        let (lanes, size) = (self.lanes, self.size);
        let zero = lanes.enable(
            #[inline(always)]
            || lanes.pack::<u64>(&[]),
        );
        let mut product = self.rows(vec![zero; size * self.ends.len()]);
        let mut samples = Vec::with_capacity((degree + 1) * product.packed.len());
        for _ in 0..=degree {
            product.packed.fill(zero);
            let mut start = 0;
            for (strip, &end) in product.packed.chunks_exact_mut(size).zip(&self.ends) {
                (start..end).for_each(|i| strip[self.rows[i] as usize] = self.values[i]);
                start = end;
            }
            self.advance();
            self.multiply(&mut product, &self.values);
            self.advance();
            samples.extend_from_slice(&product.packed);
        }
        let pieces = product.packed.len();
        lanes.enable(
            #[inline(always)]
            || {
                for order in 1..=degree {
                    for place in (order * pieces..samples.len()).rev() {
                        samples[place] = lanes.sub(samples[place], samples[place - pieces]);
                    }
                }
            },
        );
        Self::new(
            lanes,
            size,
            degree + 1,
            #[inline(always)]
            |order, strip, row| samples[order * pieces + strip * size + row],
        )
    }

    /// From M(k) to M(k + 1).
    pub fn advance(&mut self) {
        let (lanes, values, moving) = (self.lanes, &mut self.values[..], &mut self.moving[..]);
        lanes.enable(
            #[inline(always)]
            move || {
                for (index, (rows, differences)) in moving.iter_mut().enumerate() {
                    // With a constant degree the inner loop is unrolled, which short residues gain from.
                    match index + 1 {
                        1 if const { K::TILE >= 4 } => advance_rows(lanes, values, rows, differences, 1),
                        2 if const { K::TILE >= 4 } => advance_rows(lanes, values, rows, differences, 2),
                        3 if const { K::TILE >= 8 } => advance_rows(lanes, values, rows, differences, 3),
                        degree => advance_rows(lanes, values, rows, differences, degree),
                    }
                }
            },
        )
    }

    /// Writes the values of M(k), …, M(k + BURST − 1) end to end, and moves past them. Rows that are constant are not
    /// written. The state is left loosely reduced, so only this method may follow.
    pub fn tabulate(&mut self, table: &mut [K::Vector]) {
        let (lanes, values, moving) = (self.lanes, &mut self.values[..], &mut self.moving[..]);
        lanes.enable(
            #[inline(always)]
            move || {
                for (index, (rows, differences)) in moving.iter_mut().enumerate() {
                    for (&row, differences) in rows.iter().zip(differences.chunks_exact_mut(index + 1)) {
                        // The differences of one order at k, k + 1, …, whose partial sums are those of the order below.
                        let mut run = [differences[index]; BURST];
                        for order in (0..=index).rev() {
                            let first =
                                if order == 0 { &mut values[row as usize] } else { &mut differences[order - 1] };
                            let mut sum = *first;
                            for term in &mut run {
                                (*term, sum) = (sum, lanes.add_lazily(sum, *term));
                            }
                            *first = lanes.reduce_loosely(sum);
                        }
                        for (k, &value) in run.iter().enumerate() {
                            table[k * values.len() + row as usize] = lanes.reduce(value);
                        }
                    }
                }
            },
        )
    }

    /// Multiplies the vectors by the matrix with these values in the live rows.
    pub fn multiply(&self, rows: &mut Rows<K>, values: &[K::Vector]) {
        self.lanes.enable(
            #[inline(always)]
            || {
                let mut first = 0;
                while first < rows.count {
                    // No vector is left alone, since a tile shares the loads of the matrix.
                    let tile = match rows.count - first {
                        left @ 8.. if K::TILE == 8 && left != 9 => 8,
                        5 if K::TILE >= 4 => 3,
                        left => left.min(K::TILE).min(4),
                    };
                    match tile {
                        8 if const { K::TILE >= 8 } => self.multiply_tile::<8>(rows, values, first),
                        4 if const { K::TILE >= 4 } => self.multiply_tile::<4>(rows, values, first),
                        3 if const { K::TILE >= 4 } => self.multiply_tile::<3>(rows, values, first),
                        2 if const { K::TILE >= 2 } => self.multiply_tile::<2>(rows, values, first),
                        _ => self.multiply_tile::<1>(rows, values, first),
                    }
                    first += tile;
                }
            },
        );
        std::mem::swap(&mut rows.packed, &mut rows.next);
    }

    /// The vectors from `first` on, `N` of them.
    #[inline(always)]
    fn multiply_tile<const N: usize>(&self, rows: &mut Rows<K>, values: &[K::Vector], first: usize) {
        let (lanes, vectors, factors) = (self.lanes, &rows.packed[first..], &rows.factors[..]);
        let mut start = 0;
        for (strip, &end) in self.ends.iter().enumerate() {
            let pieces = &mut rows.next[strip * rows.count + first..][..N];
            let mut fresh = true;
            while fresh || start < end {
                let stop = end.min(start + lanes.capacity());
                let mut sums = [lanes.empty_sum(); N];
                if const { N == 1 && K::TILE > 1 } {
                    // A lone vector takes rows in pairs, or each of its products would wait for the last.
                    let mut halves = [lanes.empty_sum(); 2];
                    let pairs = values[start..stop].as_chunks::<2>().0;
                    for (values, factors) in pairs.iter().zip(factors[start..stop].as_chunks::<2>().0) {
                        for i in 0..2 {
                            let entry = lanes.broadcast(&vectors[factors[i].0 as usize], factors[i].1 as usize);
                            lanes.add_product(&mut halves[i], entry, values[i]);
                        }
                    }
                    (sums[0], start) = (lanes.merge(halves[0], halves[1]), start + 2 * pairs.len());
                }
                for (&row, &(place, lane)) in values[start..stop].iter().zip(&factors[start..stop]) {
                    let entries = &vectors[place as usize..place as usize + N];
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

#[inline(always)]
fn advance_rows<K: Lanes>(
    lanes: K,
    values: &mut [K::Vector],
    rows: &[u32],
    differences: &mut [K::Vector],
    degree: usize,
) {
    for (&row, differences) in rows.iter().zip(differences.chunks_exact_mut(degree)) {
        values[row as usize] = lanes.add(values[row as usize], differences[0]);
        for order in 1..degree {
            differences[order - 1] = lanes.add(differences[order - 1], differences[order]);
        }
    }
}
