//! Griffiths's reduction: the interior monomials modulo the ordinary derivatives of a form, which needs only smoothness.
//!
//! The relation in the direction of a wall stays among the interior monomials if it starts from one, or from a monomial
//! that lies on that wall and on no other. With x_j for that wall, these are the multiples of ∂F/∂x_j.

use padic::{Ring, Scalars};

use super::elimination::Relations;
use super::{Kind, Module};
use crate::cone::dot;
use crate::{Error, Forms, Meter, Series};

impl<'a, R: Ring> Module<'a, R> {
    /// The module of quasi-smooth forms, up to level `top`, given its rank over Q_q in each level.
    ///
    /// If p divides a degree, unit pivots can leave more monomials in the [basis](Self::basis) than that. Then it also
    /// gives relations that bind them, as many as the digits of the ring show.
    #[doc(hidden)]
    #[expect(clippy::type_complexity)]
    pub fn of_forms(
        ring: &'a R,
        forms: &'a Forms,
        coefficients: &[R::Element],
        (ranks, top): (&[usize], usize),
        meter: Meter,
    ) -> Result<(Self, Vec<Series<R::Element>>), Error> {
        let (cone, n) = (&forms.cone, forms.cone.dimension());
        let mut module = Self::empty(ring, cone, coefficients, &polytope::Coset::zero(n + 1))?;
        let relations = Relations::new(&module, Kind::Griffiths, cone.walls().to_vec(), coefficients);
        let mut torsion = Vec::new();
        // Nothing is left from level n + 2 on, so the basis then spans all interior monomials. Precision rests on that.
        for k in 1..=top.max(n + 1) {
            meter.advance(0.0)?;
            module.reach(k)?;
            let unsolved = module.solve_level(k, ranks.get(k).copied().unwrap_or(0), &relations, meter)?;
            torsion.extend(unsolved.into_iter().map(|(t, j)| module.relation(&relations, k, t, j)));
            // Past n + 1 times the dilation, an interior monomial less some vertex of the polytope is still interior.
            let highest = module.basis.last().map_or(0, |u| u[0] as usize);
            if k >= (n + 1) * cone.dilation() && k >= highest + cone.dilation() {
                break;
            }
        }
        module.reach(top)?;
        Ok((module, torsion))
    }

    /// The relation j from monomial t of level k − 1.
    fn relation(&self, relations: &Relations<R::Element>, k: usize, t: usize, j: usize) -> Series<R::Element> {
        let (ring, start) = (self.ring, self.levels[k - 1].monomial(t));
        let mut series = Vec::from_iter(self.levels[..=k].iter().map(|level| vec![ring.zero(); level.len()]));
        series[k - 1][t] = ring.embed(ring.base().integer(dot(&relations.directions[j], &start)));
        self.above(&start).into_iter().zip(&relations.derivatives[j]).for_each(|(u, a)| series[k][u] = a.clone());
        series
    }
}
