//! The search for coordinates in which a form is nondegenerate.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use itertools::Itertools;
use padic::FieldElement;

use crate::Polynomial;
use crate::draw::Draw;

/// A search gives up after so many moves, tests, or tests of the whole form.
const MOVES: usize = 300;
const TESTS_PER_VARIABLE: usize = 30;
const WHOLE_TESTS: usize = 16;
/// So many moves at first are kept only if they help, for the sake of few terms.
const SPARSE_MOVES: usize = 24;

/// A form, with the coordinate points that may be moved. The move x_i → x_i + c x_j moves only the point j.
#[derive(Clone, Debug)]
pub struct Frame {
    pub(crate) form: Polynomial,
    pub(crate) free: Vec<usize>,
}

impl Frame {
    /// All linear changes of coordinates.
    pub fn new(form: &Polynomial) -> Self {
        Self { form: form.clone(), free: (0..form.variables()).collect() }
    }

    /// The translations of the affine chart in which the last variable is 1.
    pub fn translations(form: &Polynomial) -> Self {
        Self { form: form.clone(), free: Vec::from_iter(form.variables().checked_sub(1)) }
    }

    /// Makes each of these points a coordinate point for good, unless it is in the span of those before. An ordinary
    /// multiple point there only cuts a corner off the Newton polytope.
    pub fn pin(mut self, mut points: Vec<Vec<FieldElement>>) -> Self {
        let field = self.form.field().clone();
        while let Some(point) = points.pop() {
            let pivot = |(place, &j): (usize, &usize)| Some((place, field.inverse(point.get(j)?)?));
            let Some((place, inverse)) = self.free.iter().enumerate().find_map(pivot) else { continue };
            let j = self.free.remove(place);
            for (i, x) in point.iter().enumerate().filter(|&(i, _)| i != j) {
                let c = field.mul(x, &inverse);
                self.form = self.form.shifted(i, &self.form.monomial(&c, [j]));
                points.iter_mut().for_each(|other| other[i] = field.sub(&other[i], &field.mul(&c, &other[j])));
            }
        }
        self
    }

    /// The form in coordinates in which it passes the test, if a walk of random moves finds some.
    ///
    /// The test is also applied to the form on coordinate planes. A move is kept unless it makes more coordinate
    /// subspaces fail in the least dimension in which any does.
    pub fn search<E>(
        &self,
        is_nondegenerate: &mut dyn FnMut(&Polynomial) -> Result<bool, E>,
    ) -> Result<Option<Polynomial>, E> {
        let (n, field, mut draw) = (self.form.variables(), self.form.field(), Draw::new());
        let mut judge = Judge { is_nondegenerate, known: HashMap::new(), whole_tests: 0 };
        let mut form = self.form.clone();
        let mut worst = judge.defect(&form)?;
        for step in 0..if self.free.is_empty() || n < 2 { 0 } else { MOVES } {
            if worst.is_none() || judge.whole_tests >= WHOLE_TESTS || judge.known.len() >= TESTS_PER_VARIABLE * n {
                break;
            }
            let j = self.free[draw.below(self.free.len())];
            let i = (j + 1 + draw.below(n - 1)) % n;
            let moved = form.shifted(i, &form.monomial(&draw.unit(field), [j]));
            let found = judge.defect(&moved)?;
            // Now and then a move is kept in any case, so that the walk leaves a dead end.
            let patient = step < SPARSE_MOVES && judge.whole_tests < WHOLE_TESTS / 4;
            if found < worst || !patient && (found == worst || draw.below(12) == 0) {
                (form, worst) = (moved, found);
            }
        }
        Ok(worst.is_none().then_some(form))
    }
}

/// The test, with a memory: a move leaves most coordinate subspaces as they were.
struct Judge<'a, E> {
    is_nondegenerate: &'a mut dyn FnMut(&Polynomial) -> Result<bool, E>,
    known: HashMap<Vec<(Vec<i64>, FieldElement)>, bool>,
    whole_tests: usize,
}

impl<E> Judge<'_, E> {
    /// The greatest codimension of a coordinate subspace on which the form is degenerate, and how many there are.
    fn defect(&mut self, form: &Polynomial) -> Result<Option<(usize, usize)>, E> {
        let n = form.variables();
        // Subspaces of higher dimension are many, and cost nearly as much as the whole.
        for size in (2..n.min(4)).chain([n]) {
            let mut failures = 0;
            for kept in (0..n).combinations(size) {
                failures += usize::from(!self.passes(&form.restricted(&kept), size == n)?);
            }
            if failures > 0 {
                return Ok(Some((n - size, failures)));
            }
        }
        Ok(None)
    }

    fn passes(&mut self, f: &Polynomial, whole: bool) -> Result<bool, E> {
        if f.variables() == 2 {
            return Ok(f.is_zero() || f.field().is_squarefree(&f.cleared().gather(|e| Some(e[0]))));
        }
        Ok(match self.known.entry(f.terms().map(|(e, c)| (e.to_vec(), c.clone())).collect()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.whole_tests += usize::from(whole);
                *new.insert((self.is_nondegenerate)(f)?)
            }
        })
    }
}
