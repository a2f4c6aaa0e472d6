//! Matrices over Z.
#![allow(missing_docs, reason = "for the sister crates, and outside the promise of compatibility")]

use std::ops::{Index, IndexMut};

use flint3_sys as ffi;

use crate::Integer;

/// A matrix over Z, which FLINT takes as an `fmpz_mat`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntegerMatrix {
    rows: usize,
    columns: usize,
    /// Row by row.
    entries: Vec<Integer>,
}

impl IntegerMatrix {
    pub fn zero(rows: usize, columns: usize) -> Self {
        Self::from_fn(rows, columns, |_, _| Integer::default())
    }

    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Integer) -> Self {
        Self { rows, columns, entries: (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect() }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn entries(&self) -> &[Integer] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [Integer] {
        &mut self.entries
    }

    /// The product.
    ///
    /// # Panics
    /// If the sizes do not fit.
    pub fn mul(&self, other: &Self) -> Self {
        assert_eq!(self.columns, other.rows, "the sizes of the factors do not fit");
        let mut product = Self::zero(self.rows, other.columns);
        if !self.entries.is_empty() && !other.entries.is_empty() {
            // SAFETY: the sizes fit, and the product is a matrix of its own.
            unsafe { ffi::fmpz_mat_mul(&mut product.raw_mut(), &self.raw(), &other.raw()) }
        }
        product
    }

    /// The reduced row echelon form, times the integer beside it.
    pub fn echelon_form(&self) -> (Self, Integer) {
        let (mut form, mut denominator) = (Self::zero(self.rows, self.columns), Integer::from(1u64));
        if !self.entries.is_empty() {
            // SAFETY: both matrices have one size.
            unsafe { ffi::fmpz_mat_rref(&mut form.raw_mut(), denominator.as_mut_ptr(), &self.raw()) };
        }
        (form, denominator)
    }

    /// If the columns are independent, a minor of their number that is not 0, up to its sign. Otherwise 0.
    pub fn full_minor(mut self) -> Integer {
        let mut minor = Integer::from(1u64);
        if self.entries.is_empty() {
            return u64::from(self.columns == 0).into();
        }
        let raw = &mut self.raw_mut() as *mut _;
        // SAFETY: FLINT may work in place, and takes a null pointer for a permutation that is not wanted.
        let rank = unsafe { ffi::fmpz_mat_fflu(raw, minor.as_mut_ptr(), std::ptr::null_mut(), raw, 0) };
        if rank as usize == self.columns { minor } else { Integer::default() }
    }

    /// FLINT must only read it, and only while `self` lives.
    fn raw(&self) -> ffi::fmpz_mat_struct {
        let (r, c) = (self.rows as _, self.columns as _);
        ffi::fmpz_mat_struct { entries: self.entries.as_ptr().cast_mut().cast(), r, c, stride: c }
    }

    fn raw_mut(&mut self) -> ffi::fmpz_mat_struct {
        crate::free_caches_at_thread_exit();
        let (r, c) = (self.rows as _, self.columns as _);
        ffi::fmpz_mat_struct { entries: self.entries.as_mut_ptr().cast(), r, c, stride: c }
    }
}

impl Index<(usize, usize)> for IntegerMatrix {
    type Output = Integer;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &Integer {
        &self.entries[i * self.columns..][..self.columns][j]
    }
}

impl IndexMut<(usize, usize)> for IntegerMatrix {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut Integer {
        &mut self.entries[i * self.columns..][..self.columns][j]
    }
}
