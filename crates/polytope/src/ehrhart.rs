//! Counts of lattice points, h* and local h*.

use dashu_int::IBig;
use itertools::Itertools;

use crate::boxes::Boxes;
use crate::error::{Budget, narrow};
use crate::polytope::cached;
use crate::toric::{add_product, times_one_minus_t};
use crate::{Coset, Error, Polytope, Result};

/// The boxes of a triangulation hold as many points as the volume. Up to this volume they are listed without ado.
const SMALL_VOLUME: u64 = 1 << 20;
/// Up to this volume they are listed if nothing else works.
const MAX_VOLUME: u64 = 1 << 29;

impl Polytope {
    /// The number of lattice points of kΔ. For large k it comes from the Ehrhart polynomial.
    pub fn count_points(&self, k: usize) -> Result<u64> {
        self.count(k, false)
    }

    /// The number of lattice points of the relative interior of kΔ. For k = 0 it is 0.
    pub fn count_interior_points(&self, k: usize) -> Result<u64> {
        self.count(k, true)
    }

    /// The n + 1 coefficients of h*(t) = (1 − t)^(n+1) Σ_k #(kΔ ∩ Z^N) t^k.
    pub fn h_star(&self) -> Result<Vec<u64>> {
        cached(&self.cache.h_star, || self.confined_h_star(&Coset::zero(self.dimension() + 1))).cloned()
    }

    /// The n + 1 coefficients of the local h*-polynomial, Σ_θ (−1)^(codim θ) h*_θ(t) g([θ, Δ]^*; t) over all faces.
    pub fn local_h_star(&self) -> Result<Vec<u64>> {
        let by_boxes = || self.boxes()?.local_h_star(self, &Coset::zero(self.dimension() + 1));
        self.choose(by_boxes, || self.local_h_star_by_faces())
    }

    /// The n + 1 coefficients of (1 − t)^(n+1) Σ_k #(level k) t^k, for the levels of [`runs`](Self::runs).
    pub fn coset_h_star(&self, coset: &Coset) -> Result<Vec<u64>> {
        self.confined_h_star(&self.confine_coset(coset)?.0)
    }

    /// The n + 1 coefficients, by level, of Σ_θ (−1)^(codim θ) h*_(θ,γ)(t) g([θ, Δ]^*; t).
    ///
    /// They are the dimensions of the image of the interior monomials in the Jacobian module of γ.
    /// Δ must have full dimension. The cost of a call is proportional to the volume.
    pub fn coset_local_h_star(&self, coset: &Coset) -> Result<Vec<u64>> {
        let (confined, _) = self.confine_coset(coset)?;
        if confined.is_zero() { self.local_h_star() } else { self.boxes()?.local_h_star(self, &confined) }
    }

    fn boxes(&self) -> Result<&Boxes> {
        if self.normalized_volume()? > MAX_VOLUME {
            return Err(Error::TooLarge("the h*-polynomial"));
        }
        cached(&self.cache.boxes, || Boxes::new(self))
    }

    /// Runs the method that suits the volume, and the other if that one is refused.
    fn choose<T>(&self, by_boxes: impl Fn() -> Result<T>, by_counts: impl Fn() -> Result<T>) -> Result<T> {
        if self.normalized_volume().is_ok_and(|volume| volume <= SMALL_VOLUME) {
            by_boxes().or_else(|_| by_counts())
        } else {
            by_counts().or_else(|_| by_boxes())
        }
    }

    fn confined_h_star(&self, coset: &Coset) -> Result<Vec<u64>> {
        self.choose(|| self.boxes()?.h_star(coset), || self.h_star_by_counts(coset))
    }

    /// The lower half comes from the first levels. By reciprocity, the upper half comes from the interior of −γ.
    fn h_star_by_counts(&self, coset: &Coset) -> Result<Vec<u64>> {
        let rank = self.dimension() + 1;
        let numerator = |coset: &Coset, levels: std::ops::Range<usize>, interior| -> Result<Vec<i128>> {
            let counts = levels.map(|k| self.walk(coset, k, interior)?.count().map(i128::from));
            let mut series: Vec<_> = counts.try_collect()?;
            (0..rank).try_for_each(|_| times_one_minus_t(&mut series))?;
            Ok(series)
        };
        let first = usize::from(coset.numerators()[0] == 0);
        let lower = numerator(coset, 0..rank.div_ceil(2), false)?;
        let upper = numerator(&coset.times(-1), first..first + rank / 2, true)?;
        lower.into_iter().chain(upper.into_iter().rev()).map(narrow).collect()
    }

    fn local_h_star_by_faces(&self) -> Result<Vec<u64>> {
        let (faces, rank) = (self.faces()?, self.dimension() + 1);
        let mut budget = Budget::new("the local h*-polynomial");
        let mut sum = vec![0; rank];
        for face in (0..faces.len()).rev() {
            let points = faces.points(face).iter().map(|&i| self.confined[i].clone()).collect_vec();
            let h = match faces.rank(face) {
                0 | 1 => vec![1],
                r if r == rank => self.h_star()?,
                _ => Self::new(&points)?.h_star()?,
            };
            let sign = if (rank - faces.rank(face)) % 2 == 0 { 1 } else { -1 };
            let signed = h.into_iter().map(|c| sign * i128::from(c)).collect_vec();
            add_product(&mut sum, &signed, &faces.g_between(faces.whole(), face, &mut budget)?)?;
        }
        sum.into_iter().map(narrow).collect()
    }

    fn count(&self, k: usize, interior: bool) -> Result<u64> {
        let n = self.dimension();
        let by_walk = || self.walk(&Coset::zero(n + 1), k, interior)?.count();
        // #kΔ = Σ h*_i binom(k + n − i, n), and the interior has Σ h*_i binom(k − 1 + i, n) points.
        let by_h_star = || {
            let top = |i: usize| if interior { IBig::from(k) + i - 1 } else { IBig::from(k) + n - i };
            let binomial = |top: IBig| (0..n).fold(IBig::ONE, |b, j| b * (&top - j) / (j + 1));
            narrow(self.h_star()?.iter().enumerate().map(|(i, &h)| binomial(top(i)) * h).sum::<IBig>())
        };
        match k {
            0 => Ok(u64::from(!interior)),
            _ if 2 * k.min(n) <= n && n > 0 => by_walk().or_else(|_| by_h_star()),
            _ => by_h_star(),
        }
    }
}
