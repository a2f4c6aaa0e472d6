//! The degenerate fibres of a pencil.

use std::sync::Arc;

use jacobian::{Meter, Module};
use padic::{Computation, Costs, Field, FieldElement, Ring};
use polytope::Coset;
use reduction::pencil::Degeneracy;

use super::{Pencil, PencilTerm, Substituted, any_fibre};
use crate::hypersurface::base::Base;
use crate::{Estimate, Options, Pyramid, Result};

/// A plan for the degenerate fibres, among those that have all terms.
pub struct Locus {
    field: Field,
    /// Without a base, no fibre is degenerate.
    base: Option<(Arc<Base>, Substituted)>,
}

impl Locus {
    /// For the terms of a whole polytope.
    pub fn new(field: &Field, terms: &[PencilTerm]) -> Result<Self> {
        let pyramid = Pyramid::new(field, &any_fibre(field, terms)?, false)?;
        let base = pyramid.base.clone().map(|base| (base, Substituted::new(field, pyramid.in_base(terms))));
        Ok(Self { field: field.clone(), base })
    }

    /// The cost of [`polynomial`](Self::polynomial).
    pub fn estimate(&self) -> Result<Estimate> {
        let Some((base, substituted)) = &self.base else { return Ok(Estimate::default()) };
        let is_rational = substituted.coefficients.iter().flatten().all(|c| c.coordinates().len() <= 1);
        estimate(base, super::degree(&substituted.coefficients), if is_rational { 1 } else { self.field.degree() })
    }

    /// Its roots are those fibres. [`Error::Degenerate`](crate::Error::Degenerate) if no other fibre is found.
    pub fn polynomial(&self, options: &Options) -> Result<Vec<FieldElement>> {
        let field = &self.field;
        let Some((base, Substituted { coefficients, inner })) = &self.base else { return Ok(vec![field.one()]) };
        let (pencil, zero) = (Pencil::new(field, base, coefficients)?, Coset::zero(base.cone.dimension() + 1));
        let in_distance = pencil.degeneracy(&zero, options.meter(0.0))?.polynomial;
        Ok(field.compose(&in_distance, &[&[field.neg(&pencil.start)], &inner[1..]].concat()))
    }
}

/// The cost of [`Pencil::degeneracy`] for a pencil of some degree over F_(p^a). It is dense linear algebra.
pub(super) fn estimate(base: &Base, degree: usize, a: usize) -> Result<Estimate> {
    let (n, costs) = (base.cone.dimension(), Costs::of(base.field.characteristic(), 1, a));
    let sizes = base.sizes(&Coset::zero(n + 1))?;
    let side = degree as f64 * sizes.level((sizes.highest() + 1).max(n));
    let nanoseconds = side.powi(3) * (2.0 + degree as f64 / 4.0) * (costs.product + costs.reduction);
    Ok(Estimate { seconds: nanoseconds * 1e-9, bytes: 10.0 * side * side * costs.bytes })
}

impl Pencil {
    /// The annihilator of the high levels of the Jacobian module of a coset, in the distance from the start.
    pub(super) fn degeneracy(&self, coset: &Coset, meter: Meter) -> Result<Degeneracy> {
        padic::with_residue_field(&self.base.field, Annihilator(self, coset, meter.part(0.0)))
    }
}

struct Annihilator<'a>(&'a Pencil, &'a Coset, Meter<'a>);

impl Computation for Annihilator<'_> {
    type Output = Result<Degeneracy>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let Self(pencil, coset, meter) = self;
        let coefficients = pencil.lifted(ring);
        let constants = Vec::from_iter(coefficients.iter().map(|a| a[0].clone()));
        let module = Module::new(ring, &pencil.base.cone, &constants, coset, meter)?;
        Ok(reduction::pencil::Pencil::new(&module, &coefficients).degeneracy(meter)?)
    }
}
