//! The monomials of one coset modulo the relations: a basis, and rules for all other monomials.

mod elimination;
mod griffiths;

use padic::{Arithmetic, Computation, Field, FieldElement, Ring, Scalar, Scalars};
use polytope::Coset;

use crate::rules::Rules;
use crate::{Cone, Error, Level, Meter, Monomial, Rewrite};
use elimination::Relations;

/// The span of the monomials [u] of a coset, modulo u_j [u] + Σ_i A_ji a_i [u + A_i] = 0 for j = 0, …, n.
///
/// Its graded quotients are the Jacobian module. It is free, with as many basis monomials in each level
/// as the h*-polynomial of the coset says.
#[derive(Clone)]
pub struct Module<'a, R: Ring> {
    ring: &'a R,
    cone: &'a Cone,
    coset: Coset,
    /// The coordinates of γ as p-adic integers.
    twist: Vec<Scalar<R>>,
    levels: Vec<Level>,
    basis: Vec<Monomial>,
    interior: Vec<Monomial>,
    rules: Rules<R::Element>,
}

/// Which relations are solved.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Their leading forms alone, which give the Jacobian module.
    Graded,
    Homogeneous,
    Confluent,
    /// Those that stay among the interior monomials.
    Griffiths,
}

/// Whether Σ a_i x^(ν_i) is nondegenerate: nothing is left of level n + 1 of its Jacobian ring over F_q.
pub fn is_nondegenerate(
    field: &Field,
    cone: &Cone,
    coefficients: &[FieldElement],
    meter: Meter,
) -> Result<bool, Error> {
    struct Test<'a>(&'a Cone, &'a [FieldElement], Meter<'a>);
    impl Computation for Test<'_> {
        type Output = Result<(), Error>;
        fn run<R: Ring>(self, ring: &R) -> Self::Output {
            let coefficients: Vec<_> = self.1.iter().map(|a| ring.lift(a)).collect();
            let coset = Coset::zero(self.0.dimension() + 1);
            Module::build(ring, self.0, &coefficients, &coset, Kind::Graded, self.2).map(drop)
        }
    }
    match padic::with_residue_field(field, Test(cone, coefficients, meter)) {
        Err(Error::Degenerate) => Ok(false),
        result => result.map(|()| true),
    }
}

impl<'a, R: Ring> Module<'a, R> {
    /// The module of a coset, whose order is prime to p, for one coefficient a_i on each column.
    pub fn new(
        ring: &'a R,
        cone: &'a Cone,
        coefficients: &[R::Element],
        coset: &Coset,
        meter: Meter,
    ) -> Result<Self, Error> {
        Self::build(ring, cone, coefficients, coset, Kind::Homogeneous, meter)
    }

    /// The module of an exponential sum, for a cone whose first exponent is the origin and has the coefficient 1.
    ///
    /// The relation for j = 0 is [u + A_0] = π [u]. So in each [`Rule`] the number −π stands for t_0 + w_0, and only
    /// the y_t of its lower terms have a meaning. It has no [interior basis](Self::interior_basis).
    pub fn confluent(
        ring: &'a R,
        cone: &'a Cone,
        coefficients: &[R::Element],
        coset: &Coset,
        meter: Meter,
    ) -> Result<Self, Error> {
        if cone.columns()[0][1..].iter().any(|&x| x != 0) {
            return Err(Error::Unsuitable("the first exponent must be the origin"));
        }
        Self::build(ring, cone, coefficients, coset, Kind::Confluent, meter)
    }

    /// The ring.
    pub fn ring(&self) -> &'a R {
        self.ring
    }

    /// The cone.
    pub fn cone(&self) -> &'a Cone {
        self.cone
    }

    /// The coset γ.
    pub fn coset(&self) -> &Coset {
        &self.coset
    }

    /// The coordinates of γ, as p-adic integers.
    pub fn twist(&self) -> &[Scalar<R>] {
        &self.twist
    }

    /// The basis, by ascending level.
    pub fn basis(&self) -> &[Monomial] {
        &self.basis
    }

    /// Interior monomials, by ascending level, that form a basis of the image of all interior monomials in
    /// the Jacobian module over F_q. Those far from the boundary are preferred. They span the pure part if
    /// there are as many as the local h*-polynomial says; at a small p there may be fewer.
    pub fn interior_basis(&self) -> &[Monomial] {
        &self.interior
    }

    /// The levels that are numbered so far: at least those of the basis.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// Numbers the monomials up to level `top`.
    pub fn reach(&mut self, top: usize) -> Result<(), Error> {
        for k in self.levels.len()..=top {
            self.levels.push(Level::new(self.cone, &self.coset, k)?);
        }
        Ok(())
    }

    /// A rewrite for each monomial of level k ≥ 1 outside the basis, from the last to the first. A rewrite leads
    /// only to the basis, to monomials that are rewritten later, and to level k − 1.
    pub fn rewrites(&self, k: usize) -> impl Iterator<Item = Rewrite<'_, R::Element>> {
        self.rules.rewrites(self.cone, &self.levels[k], &self.levels[k - 1])
    }

    /// The module before any relation is solved.
    fn empty(ring: &'a R, cone: &'a Cone, coefficients: &[R::Element], coset: &Coset) -> Result<Self, Error> {
        if coefficients.len() != cone.columns().len() || coset.numerators().len() != cone.dimension() + 1 {
            return Err(Error::Unsuitable(
                "there must be a coefficient for each column, and n + 1 coordinates in a coset",
            ));
        }
        let base = ring.base();
        let order = base.inverse(&base.integer(coset.order())).ok_or(Error::Unsuitable("p divides a coset's order"))?;
        let twist = coset.numerators().iter().map(|&g| base.mul(&base.integer(g), &order)).collect();
        let (levels, basis, interior) = Default::default();
        Ok(Self { ring, cone, coset: coset.clone(), twist, levels, basis, interior, rules: Rules::new() })
    }

    /// Works up from level 0.
    fn build(
        ring: &'a R,
        cone: &'a Cone,
        coefficients: &[R::Element],
        coset: &Coset,
        kind: Kind,
        meter: Meter,
    ) -> Result<Self, Error> {
        let (mut module, n) = (Self::empty(ring, cone, coefficients, coset)?, cone.dimension());
        let ranks = cone.polytope().coset_h_star(coset)?;
        let coordinates = (0..=n).map(|j| (0..=n).map(|i| (i == j).into()).collect()).collect();
        let mut relations = Relations::new(&module, kind, coordinates, coefficients);
        if kind == Kind::Confluent {
            relations.derivatives[0][1..].fill(ring.zero());
        }
        let highest = ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0);
        for k in 0..=n + 1 {
            module.reach(k)?;
            module.solve_level(k, ranks.get(k).map_or(0, |&rank| rank as usize), &relations, meter)?;
            // From degree n on, every monomial of the next level is one of this level plus a lattice point of the polytope.
            if k > highest && k >= n {
                break;
            }
        }
        meter.advance(1.0)?;
        Ok(module)
    }
}
