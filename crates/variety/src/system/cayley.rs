//! The Cayley polynomial Σ y_j f_j of forms, and the test of smoothness on it.
//!
//! Its derivatives vanish at (x, y) if x is a zero of the f_j at which y is a relation among their differentials. So it
//! has no singular point exactly if the forms meet transversally.

use itertools::Itertools;

use super::{Ambient, System};
use crate::ideal::Ideal;
use crate::{Effort, Grading, Polynomial, Result};

/// The time to rewrite one term of a polynomial.
pub(super) const NANOSECONDS_PER_TERM: usize = 150;

/// Whether the forms meet transversally wherever no factor of the space has all its coordinates 0. They may not meet.
pub fn is_quasi_smooth(grading: &Grading, forms: &[Polynomial]) -> Result<bool> {
    let Some(first) = forms.first() else { return Ok(true) };
    let system = System::hypersurface(Ambient::Projective(grading.clone()), first);
    system.with_equations(forms.to_vec()).is_quasi_smooth(&Effort::new(&|| true))
}

impl System {
    /// Whether it is projective, and its equations [meet transversally](is_quasi_smooth).
    pub fn is_quasi_smooth(&self, effort: &Effort) -> Result<bool> {
        let Some(grading) = self.grading() else { return Ok(false) };
        is_smooth(&self.cayley(), &self.cayley_factors(grading), &[], effort)
    }

    /// Whether some of the equations fail to meet transversally on a coordinate torus of the space, or of its projective
    /// closure. Their terms there are a face of the Cayley polynomial, which is then degenerate. Small tori come first.
    pub fn has_singular_face(&self, effort: &Effort) -> Result<bool> {
        let closure = if self.grading().is_some() { self.clone() } else { self.homogenized() };
        let form = closure.cayley();
        let factors = closure.grading().map(|grading| closure.cayley_factors(grading)).unwrap_or_default();
        for kept in (0..form.variables()).powerset() {
            effort.spend(NANOSECONDS_PER_TERM * form.terms().len())?;
            let (face, places) = (form.restricted(&kept), 0..kept.len());
            let first = |factor: &Vec<usize>| kept.iter().position(|i| factor.contains(i));
            let Some(ones) = factors.iter().map(first).collect::<Option<Vec<_>>>().filter(|_| !face.is_zero()) else {
                continue;
            };
            let free = places.clone().filter(|i| !ones.contains(i)).collect_vec();
            let equations = places.map(|i| face.derivative(i).in_variables(&free)).collect();
            let singular = System { variables: free.len(), ambient: Ambient::Torus, ..self.with_equations(equations) };
            if singular.dimension(effort)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The multipliers y_j come after the coordinates.
    pub(super) fn cayley(&self) -> Polynomial {
        let (n, r) = (self.variables, self.equations.len());
        let zero = Polynomial::new(&self.field, n + r, []);
        let multiple = |(j, f): (usize, &Polynomial)| f.padded(0, r).mul(&zero.monomial(&self.field.one(), [n + j]));
        self.equations.iter().enumerate().map(multiple).fold(zero.clone(), |sum, f| sum.add(&f))
    }

    /// The system in the same space that has this Cayley polynomial.
    pub(super) fn with_cayley(&self, form: &Polynomial) -> Self {
        let n = self.variables;
        let equation = |j: usize| form.map_exponents(n, |e| (e[j] == 1).then(|| e[..n].to_vec()));
        self.with_equations((n..form.variables()).map(equation).collect())
    }

    /// The variables of each factor of the space, and last the multipliers.
    pub(super) fn cayley_factors(&self, grading: &Grading) -> Vec<Vec<usize>> {
        [grading.factors(), vec![(self.variables..).take(self.equations.len()).collect()]].concat()
    }
}

/// Whether a Cayley polynomial is smooth on the subspace of these variables, which are listed by factor. A point is
/// passed over if in some factor its nonzero coordinates are all `ignored`.
///
/// A cell has in each factor a first coordinate that is not 0. Over the algebraic closure that can be scaled to 1.
pub(super) fn is_smooth(form: &Polynomial, factors: &[Vec<usize>], ignored: &[usize], effort: &Effort) -> Result<bool> {
    let kept = factors.iter().flat_map(|factor| factor.iter().copied().sorted_by_key(|i| ignored.contains(i)));
    let kept = kept.collect_vec();
    let section = form.restricted(&kept);
    effort.spend(NANOSECONDS_PER_TERM * (form.terms().len() / 4 + kept.len() * section.terms().len()))?;
    let derivatives = (0..kept.len()).map(|i| section.derivative(i)).collect_vec();
    let ends = factors.iter().scan(0, |end, factor| Some(std::mem::replace(end, *end + factor.len())..*end));
    let ranges = ends.collect_vec();
    for ones in ranges.iter().cloned().multi_cartesian_product() {
        if ones.iter().any(|&i| ignored.contains(&kept[i])) {
            continue;
        }
        let zeros = ranges.iter().zip(&ones).flat_map(|(range, &one)| range.start..one).collect_vec();
        let free = ranges.iter().zip(&ones).flat_map(|(range, &one)| one + 1..range.end).collect_vec();
        let in_cell = |e: &[i64]| zeros.iter().all(|&i| e[i] == 0).then(|| free.iter().map(|&i| e[i]).collect());
        let generators = derivatives.iter().map(|f| f.map_exponents(free.len(), in_cell)).collect_vec();
        effort.spend(NANOSECONDS_PER_TERM * generators.iter().map(|f| 10 + 2 * f.terms().len()).sum::<usize>())?;
        if !Ideal::new(form.field(), free.len(), &generators, effort)?.is_whole() {
            return Ok(false);
        }
    }
    Ok(true)
}
