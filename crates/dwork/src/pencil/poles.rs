//! The poles of the Frobenius structure of a block, as Cartier's expansion bounds them.

use frobenius::{Degrees, Expansion, Truncation};
use jacobian::{Meter, Monomial, dot};
use padic::polynomials::{composed, power};
use padic::{Automorphism, FieldElement, Ring};
use polytope::Coset;

use super::Pencil;
use super::block::Block;
use crate::Result;
use crate::hypersurface::base::Base;

/// Modulo p^N, the matrix into a block times `denominator`(t^p) is a polynomial of at most this degree.
pub(super) struct Poles<E> {
    pub denominator: Vec<E>,
    pub degree: usize,
}

/// Where Cartier's expansion is cut for N digits.
pub(super) fn truncation(base: &Base, coset: &Coset, digits: u64) -> Truncation {
    let (p, n) = (base.field.characteristic(), base.cone.dimension());
    Truncation::new(Expansion::Cartier, p, n, Degrees::of(coset), n, digits).expect("Cartier's expansion takes every p")
}

impl<E: Clone + Send + Sync> Block<E> {
    /// For the digits that the block was made for.
    ///
    /// The term of Cartier's expansion at a monomial of degree m is a polynomial of degree at most p m d in t, times the
    /// coordinates of that monomial at t^p. Above the last level, a factor δ that kills the Jacobian module modulo p gains
    /// a level or a digit. The term is divisible by about p^m, so about N such factors reduce it modulo p^N.
    pub fn poles<R: Ring<Element = E>>(
        &self,
        ring: &R,
        pencil: &Pencil,
        coset: &Coset,
        digits: u64,
        meter: Meter,
    ) -> Result<Poles<E>> {
        let (p, degrees, digits) = (ring.prime() as usize, Degrees::of(coset), digits + self.defect);
        let Truncation { cutoff, guard, .. } = truncation(&pencil.base, coset, digits);
        let is_long = degrees.level(cutoff) > self.last;
        let of_monomial = |(u, numerators): (&Monomial, &[Vec<E>])| {
            pencil.degree_of_term(coset, u, is_long)
                + p * numerators.iter().map(|f| f.len().max(1) - 1).max().unwrap_or(0)
        };
        let degree =
            self.reduced.iter().zip(self.coordinates.numerators.chunks(self.monomials.len())).map(of_monomial).max();
        let denominator = pencil.over_z_p(ring, &self.coordinates.denominator);
        let mut poles = Poles {
            degree: degree.unwrap_or(0) + p * (denominator.len() - self.coordinates.denominator.len()),
            denominator,
        };
        if is_long {
            let degeneracy = pencil.degeneracy(coset, meter)?;
            let exponent = degrees.level((digits + guard) as usize).saturating_sub(self.last);
            let factor = power(ring, &pencil.lift_of_locus(ring, &degeneracy.polynomial), exponent);
            poles.denominator = ring.convolve(&poles.denominator, &factor);
            poles.degree += p * exponent * (degeneracy.polynomial.len() - 1 + degeneracy.at_infinity);
        }
        Ok(poles)
    }
}

impl Pencil {
    /// A bound on the degree in t of the coefficient of u in Cartier's expansion. It is a sum of products of the a_i whose
    /// columns add up to less than p u. So a linear form that is at least deg a_i on each column bounds it by its value at
    /// p u. The degree is such a form, and unless the term is reduced `at_infinity`, multiples of the facets serve too.
    fn degree_of_term(&self, coset: &Coset, u: &[i64], at_infinity: bool) -> usize {
        let (cone, p, order) =
            (&self.base.cone, i128::from(self.base.field.characteristic()), i128::from(coset.order()));
        let by_facet = |(form, height): (&Vec<i64>, i128)| {
            let moving = cone.columns().iter().zip(&self.coefficients).filter(|(_, a)| a.len() > 1);
            let mut bounds = moving.map(|(column, a)| {
                (p * height * (a.len() as i128 - 1)).checked_div(order * i128::from(dot(form, column)))
            });
            bounds.try_fold(0, |most, bound| Some(bound?.max(most)))
        };
        let by_degree =
            self.degree() as i128 * p * (i128::from(u[0]) * order + i128::from(coset.numerators()[0])) / order;
        let facets = cone.polytope().facets().iter().zip(cone.heights(coset, u)).filter(|_| !at_infinity);
        facets.filter_map(by_facet).fold(by_degree, i128::min) as usize
    }

    /// A multiple of a polynomial in the distance from the start. If the pencil is not centred, it is one over Z_p in t.
    pub(super) fn over_z_p<R: Ring>(&self, ring: &R, f: &[R::Element]) -> Vec<R::Element> {
        if self.is_centred {
            return f.to_vec();
        }
        let (origin, sigma) = (self.origin(ring), Automorphism::inverse_frobenius(ring));
        let first = composed(ring, f, &[ring.neg(&origin), ring.one()]);
        let conjugates = std::iter::successors(Some(first), |f| Some(f.iter().map(|c| sigma.apply(ring, c)).collect()));
        let norm = conjugates.take(ring.field().degree()).fold(vec![ring.one()], |norm, f| ring.convolve(&norm, &f));
        composed(ring, &norm, &[origin, ring.one()])
    }

    /// A lift of a multiple by a constant, with the same property.
    fn lift_of_locus<R: Ring>(&self, ring: &R, f: &[FieldElement]) -> Vec<R::Element> {
        let (field, origin) = (ring.field(), self.origin(ring));
        let in_t = field.monic(&field.compose(f, &[field.neg(&ring.residue(&origin)), field.one()]));
        composed(ring, &Vec::from_iter(in_t.iter().map(|c| ring.lift(c))), &[origin, ring.one()])
    }
}
