//! Determinants and Pfaffians of small matrices of polynomials, by expansion with every minor found once.
//! Each is `None` if it is past the budget.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::planner::Planner;
use crate::polynomial::Polynomial;

/// A set of rows or columns is a word, with a bit for each.
const MAX_ROWS: usize = 32;
/// A product of entries of at most this degree has exponents that fit a word.
const MAX_DEGREE: u64 = 1 << 32;

impl Planner<'_> {
    fn add_product(&self, sum: &mut Polynomial, sign: u32, f: &Polynomial, g: &Polynomial) -> Option<()> {
        self.spend(1 + f.len() * g.len())?;
        sum.add_product(self.field, sign, f, g);
        Some(())
    }

    /// The determinant of a square matrix of polynomials in n variables.
    fn determinant(&self, rows: &[Vec<Polynomial>], n: usize) -> Option<Polynomial> {
        let all = all_rows(rows)?;
        let columns = |row: &Vec<Polynomial>| row.iter().rev().fold(0, |set, a| 2 * set + u64::from(!a.is_zero()));
        let mut minors = BTreeMap::from([(0u64, Polynomial::one(self.field, n))]);
        for (i, row) in rows.iter().enumerate() {
            // A minor is of no use if it leaves a column in which the later rows are zero.
            let (later, mut larger) = (rows[i + 1..].iter().map(columns).fold(0, |x, y| x | y), BTreeMap::new());
            for (used, minor) in &minors {
                for (j, entry) in row.iter().enumerate() {
                    if used >> j & 1 == 0 && !entry.is_zero() && used | 1 << j | later == all {
                        let sum = larger.entry(used | 1 << j).or_default();
                        self.add_product(sum, (used >> j).count_ones(), entry, minor)?;
                    }
                }
            }
            minors = larger;
        }
        Some(minors.remove(&all).unwrap_or_default())
    }

    /// The resultant in a variable x, up to sign, of two polynomials in which it occurs. It is taken in the highest
    /// power of x in which both can be written. It vanishes wherever they have a common root.
    pub fn resultant(&self, f: &Polynomial, g: &Polynomial, x: usize, n: usize) -> Option<Polynomial> {
        let gap = f.exponents(x).iter().chain(&g.exponents(x)).fold(0, |gap, e| e.gcd(&gap));
        let [d, e] = [f, g].map(|f| (f.degree(&[x]) / gap).min(MAX_ROWS as u64) as usize);
        self.spend((d + e) * (f.len() + g.len())).filter(|_| d + e <= MAX_ROWS)?;
        let row = |f: &Polynomial, degree: usize, shift: usize| {
            let coefficient = |k: usize| f.coefficient(self.field, &[x], |_| (degree - k) as u64 * gap);
            let entry = |j: usize| j.checked_sub(shift).filter(|&k| k <= degree).map(coefficient).unwrap_or_default();
            (0..d + e).map(entry).collect()
        };
        // Sylvester's matrix, with its rows in the order that keeps it within a band.
        let rows = (0..d.max(e))
            .flat_map(|shift| [(shift < e).then(|| row(f, d, shift)), (shift < d).then(|| row(g, e, shift))]);
        self.determinant(&Vec::from_iter(rows.flatten()), n)
    }

    /// A polynomial that vanishes where the form Σ a_ij u_i u_j, with i ≤ j, has less than full rank k.
    ///
    /// For odd p it is (−1)^(k/2) times the determinant of the polar form. For p = 2 and odd k the polar form is
    /// alternating, its Pfaffians of size k − 1 are a vector in its kernel, and the discriminant is the value of the form
    /// there. For p = 2 and even k there is none here, since no discriminant would tell the sign of the Gauss sum.
    pub fn discriminant(&self, form: &[Vec<Polynomial>], n: usize) -> Option<Polynomial> {
        let (field, k, all) = (self.field, form.len(), all_rows(form)?);
        if field.characteristic() != 2 {
            let polar = |i: usize, j: usize| {
                let mut sum = form[i][j].clone();
                sum.add(field, &form[j][i]);
                if i < k / 2 { sum.times(field, &field.neg(&field.one())) } else { sum }
            };
            return self.determinant(&Vec::from_iter((0..k).map(|i| (0..k).map(|j| polar(i, j)).collect())), n);
        }
        if k.is_multiple_of(2) {
            return None;
        }
        let mut known = BTreeMap::from([(0, Polynomial::one(field, n))]);
        let kernel = (0..k).map(|i| self.pfaffian(form, all ^ 1 << i, &mut known)).collect::<Option<Vec<_>>>()?;
        let mut value = Polynomial::default();
        for (row, left) in form.iter().zip(&kernel) {
            let mut sum = Polynomial::default();
            row.iter().zip(&kernel).try_for_each(|(a, right)| self.add_product(&mut sum, 0, a, right))?;
            self.add_product(&mut value, 0, left, &sum)?;
        }
        Some(value)
    }

    /// For p = 2, the Pfaffian on a set of rows of the alternating matrix with these entries above the diagonal.
    fn pfaffian(
        &self,
        matrix: &[Vec<Polynomial>],
        rows: u64,
        known: &mut BTreeMap<u64, Polynomial>,
    ) -> Option<Polynomial> {
        if let Some(pfaffian) = known.get(&rows) {
            return Some(pfaffian.clone());
        }
        let (i, mut sum) = (rows.trailing_zeros() as usize, Polynomial::default());
        for j in (i + 1..matrix.len()).filter(|&j| rows >> j & 1 == 1 && !matrix[i][j].is_zero()) {
            let smaller = self.pfaffian(matrix, rows ^ 1 << i ^ 1 << j, known)?;
            self.add_product(&mut sum, 0, &matrix[i][j], &smaller)?;
        }
        known.insert(rows, sum.clone());
        Some(sum)
    }
}

/// The set of all rows, if the matrix is within the limits.
fn all_rows(rows: &[Vec<Polynomial>]) -> Option<u64> {
    let fits = rows.len() <= MAX_ROWS && rows.iter().flatten().all(|entry| entry.total_degree() <= MAX_DEGREE);
    fits.then(|| (1 << rows.len()) - 1)
}
