//! Random choices that are the same in every run.

use padic::{Field, FieldElement};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) struct Draw(ChaCha8Rng);

impl Draw {
    pub fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(0))
    }

    /// A number below a positive bound.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub fn element(&mut self, field: &Field) -> FieldElement {
        let p = field.characteristic();
        field.element(&Vec::from_iter((0..field.degree()).map(|_| self.0.random_range(0..p))))
    }

    pub fn unit(&mut self, field: &Field) -> FieldElement {
        Some(self.element(field)).filter(|c| !c.is_zero()).unwrap_or_else(|| field.one())
    }
}
