//! Frobenius on the forms x^i y dx/C, as power series at the origin.
//!
//! Let y′ have the exponents γ′ = p γ modulo Z, and let U send Σ a_n x^n dx/x to Σ σ^-1(a_pn) x^n dx/x. Frobenius sends
//! A y′ dx to U(A y′ dx). Modulo a power of p that is a polynomial times y dx/(C H), for a product H of powers of the
//! places, and so the first terms of its series give it.
//!
//! If the phase has a polar part f_0 at the origin, y has no power series. Then the factor y_0 = exp(ϖ f_0) is taken
//! out, and leaves y_0^(σ^-1)(x)/y_0(x^p), which modulo a power of p is a polynomial in 1/x.

use jacobian::Meter;
use padic::ramified::{InPi, Ramified};
use padic::{Arithmetic, Automorphism, FieldElement, Ring, Scalar, Scalars};
use polytope::Coset;

use super::character::Character;
use super::connection::{Connection, Lifted, add_multiple, product, product_of_powers};
use super::digits::Digits;
use crate::Result;

/// The lift of a character to Z_q.
pub struct Lift<R: Ring> {
    /// The pairs (h, pole).
    pub places: Vec<(Lifted<R>, usize)>,
    pub whole: Connection<R>,
    /// Without the origin and the polar part there.
    regular: Connection<R>,
    /// That polar part, in the variable 1/x.
    polar: Connection<R>,
}

impl<R: Ring> Lift<R> {
    /// `unit` is ϖ/π. All coefficients are conjugated by the automorphism, if there is one.
    pub fn new(ring: &R, character: &Character, unit: &Scalar<R>, sigma: Option<&Automorphism<R>>) -> Self {
        let conjugate = |c: R::Element| sigma.map(|sigma| sigma.apply(ring, &c)).unwrap_or(c);
        let lift = |f: &[FieldElement]| Vec::from_iter(f.iter().map(|c| conjugate(ring.lift(c))));
        let places = Vec::from_iter(character.places.iter().map(|place| (lift(&place.polynomial), place.pole)));
        let others = Vec::from_iter(places.iter().filter(|(h, _)| !ring.is_zero(&h[0])).cloned());
        let (pole, numerators) = character.split_at_origin();
        let [mut polar, regular] = numerators.map(|f| Vec::from_iter(lift(&f).iter().map(|c| ring.scale(c, unit))));

        let mut numerator = product(ring, &polar, &product_of_powers(ring, others.iter().map(|(h, pole)| (h, *pole))));
        add_multiple(ring, &mut numerator, &ring.base().one(), &[vec![ring.zero(); pole], regular.clone()].concat());
        polar.resize(pole + 1, ring.zero());
        polar.reverse();
        Lift {
            whole: Connection::new(ring, &places, &numerator),
            regular: Connection::new(ring, &others, &regular),
            polar: Connection::new(ring, &[], &polar),
            places,
        }
    }
}

/// The exponent −numerator/order in (−1, 0] of each place.
pub fn exponents<S: Scalars>(base: &S, coset: &Coset) -> Vec<S::Element> {
    let unit = base.inverse(&base.integer(-coset.order())).expect("the order is prime to p");
    coset.numerators().iter().map(|&e| base.mul(&base.integer(e), &unit)).collect()
}

/// The first coefficients of the product of two series, by Kronecker's substitution.
fn multiply<R: Ring>(local: &Ramified<R>, f: &[InPi<R>], g: &[InPi<R>], count: usize) -> Vec<InPi<R>> {
    let (ring, slot) = (local.ring, 2 * local.degree - 1);
    let pack = |f: &[InPi<R>]| {
        let mut packed = vec![ring.zero(); f.len() * slot];
        packed.chunks_mut(slot).zip(f).for_each(|(slot, c)| slot[..c.len()].clone_from_slice(c));
        packed
    };
    product(ring, &pack(f), &pack(g)).chunks(slot).take(count).map(|c| local.multiple(c, &ring.one(), 0)).collect()
}

/// What the images of all cosets share.
pub struct Images<'a, R: Ring> {
    pub local: &'a Ramified<'a, R>,
    pub character: &'a Character,
    pub digits: &'a Digits,
    pub lift: Lift<R>,
    /// The lift under σ^-1.
    pub conjugate: Lift<R>,
}

impl<R: Ring> Images<'_, R> {
    /// The exponents of y/(C H) at the places other than the origin, where H has these orders.
    fn away_from_origin(&self, coset: &Coset, orders: &[usize]) -> Vec<Scalar<R>> {
        let base = self.local.ring.base();
        let places = self.character.places.iter().zip(exponents(base, coset)).zip(orders);
        let others = places.filter(|((place, _), _)| !place.is_origin());
        others.map(|((place, gamma), order)| base.sub(&gamma, &base.word((place.pole + 1 + order) as u64))).collect()
    }

    /// x^degree y_0^(σ^-1)(x)/y_0(x^p).
    fn polar_factor(&self, degree: usize, meter: Meter) -> Result<Vec<InPi<R>>> {
        let (local, p) = (self.local, self.local.ring.prime() as usize);
        let above = self.conjugate.polar.series(local, (&[], 1), degree + 1, meter)?;
        let mut below = vec![local.zero(); degree + 1];
        let inverse = self.lift.polar.series(local, (&[], -1), degree / p + 1, meter)?;
        below.iter_mut().step_by(p).zip(inverse).for_each(|(place, c)| *place = c);
        Ok(multiply(local, &above, &below, degree + 1).into_iter().rev().collect())
    }

    /// For each form of the coset p γ, the numerator of its image in the coset γ.
    pub fn numerators(&self, coset: &Coset, meter: Meter) -> Result<Vec<Vec<InPi<R>>>> {
        let (local, places, Digits { orders, width, .. }) = (self.local, &self.character.places, self.digits);
        let (p, source) = (local.ring.prime() as i64, coset.times(local.ring.prime() as i64));
        // An image vanishes at ∞ unless the phase has a pole there, and y has the degree Σ γ deg h.
        let of_y = places.iter().zip(coset.numerators()).map(|(place, e)| place.degree() * *e as usize).sum::<usize>();
        let length = self.digits.length + of_y.div_ceil(coset.order() as usize);

        // The term x^u of the image of form i comes from the term p u + start − i of the series.
        let (mut start, mut polar_degree) = (p - 1, 0);
        if let Some(j) = places.iter().position(|place| place.is_origin()) {
            let (pole, order) = (places[j].pole as i64, orders[j] as i64);
            polar_degree = if pole == 0 { 0 } else { p * (order + 1) };
            start = polar_degree - (p - 1) * pole - p * order - coset.carry(p as u64).nth(j).unwrap_or(0);
        }
        let mut rows = vec![vec![local.zero(); length]; *width];
        let mut keep = |n: usize, c: &[R::Element]| {
            let from_start = n as i64 - start;
            for i in ((-from_start).rem_euclid(p) as usize..*width).step_by(p as usize) {
                let u = usize::try_from((from_start + i as i64) / p).ok().filter(|&u| u < length);
                u.into_iter().for_each(|u| rows[i][u] = c.to_vec());
            }
        };
        let count = (p * (length as i64 - 1) + start + 1).max(1) as usize;
        let exponents = self.away_from_origin(&source, &vec![0; places.len()]);
        if polar_degree == 0 {
            self.conjugate.regular.expand(local, (&exponents, 1), count, meter, keep)?;
        } else {
            let series = self.conjugate.regular.series(local, (&exponents, 1), count, meter)?;
            let polar = self.polar_factor(polar_degree as usize, meter.part(0.0))?;
            multiply(local, &series, &polar, count).iter().enumerate().for_each(|(n, c)| keep(n, c));
        }
        let exponents = self.away_from_origin(coset, orders);
        let inverse = self.lift.regular.series(local, (&exponents, -1), length, meter.part(0.0))?;
        rows.iter().map(|row| Ok(meter.advance(0.0).map(|()| multiply(local, row, &inverse, length))?)).collect()
    }
}
