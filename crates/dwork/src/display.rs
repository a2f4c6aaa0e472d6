//! The steps of C as matrices on monomials of the given polynomial, with the scaling and the apexes put back.

use num_bigint::BigInt;
use num_integer::Integer;
use padic::{Computation, Ring};

use crate::norm::Ingredients;
use crate::packet::{Packet, Stage};
use crate::{FrobeniusMatrix, Result};

/// The matrix of each step of a packet.
pub fn matrices(ingredients: &Ingredients, packet: &Packet) -> Result<Vec<FrobeniusMatrix>> {
    let denominator =
        |stage| ingredients.step(stage).and_then(|step| step.in_monomials.as_ref()).map_or(0, |m| m.denominator);
    let extra = packet.stages().map(denominator).max().unwrap_or(0);
    padic::with_ring(&ingredients.pyramid.field, packet.precision.absolute + extra, Display { ingredients, packet })
}

struct Display<'a> {
    ingredients: &'a Ingredients<'a>,
    packet: &'a Packet,
}

impl Computation for Display<'_> {
    type Output = Result<Vec<FrobeniusMatrix>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let steps =
            self.packet.orbits.iter().flat_map(|orbit| orbit.0.iter().cycle().skip(orbit.0.len() - 1).zip(&orbit.0));
        steps.map(|(source, target)| self.matrix(ring, source, target)).collect()
    }
}

impl Display<'_> {
    /// Scaling by t turns [γ + u] into t^u [γ + u], so the entry in row u and column u′ gains σ^-1(t^−u) t^u′.
    fn matrix<R: Ring>(&self, ring: &R, from: &Stage, into: &Stage) -> Result<FrobeniusMatrix> {
        let (pyramid, field) = (self.ingredients.pyramid, ring.field());
        let scalar = ring.scale(
            &padic::teichmuller(ring, &pyramid.character(&into.parts)),
            &self.ingredients.gamma_factor(ring, into),
        );
        let found = self.ingredients.step(into).and_then(|step| step.in_monomials.as_ref());
        let (source, target, entries) = match (&pyramid.base, found) {
            (Some(base), Some(found)) => {
                let lift = |x| padic::teichmuller(ring, &x);
                let columns: Vec<_> = found.target.iter().map(|u| lift(base.scale(field, u.iter().copied()))).collect();
                let row = |(i, u): (usize, &Vec<i64>)| {
                    let factor = ring.mul(&scalar, &lift(field.pth_root(&base.scale(field, u.iter().map(|x| -x)))));
                    let entry =
                        |(x, column): (&Vec<BigInt>, _)| ring.mul(&ring.mul(&factor, column), &ring.of_integers(x));
                    found.matrix.row(i).iter().zip(&columns).map(entry).collect()
                };
                (found.source.clone(), found.target.clone(), found.source.iter().enumerate().map(row).collect())
            }
            _ => (vec![Vec::new()], vec![Vec::new()], vec![vec![scalar]]),
        };
        let denominator = found.map_or(0, |found| found.denominator);
        let precision = self.packet.precision.absolute;
        let modulus = num_traits::pow(BigInt::from(ring.prime()), (precision + denominator) as usize);
        let coordinates = |x: &R::Element| ring.to_integers(x).iter().map(|c| c.mod_floor(&modulus)).collect();
        let name = |stage: &Stage, monomials: &[Vec<i64>]| {
            monomials.iter().map(|u| pyramid.monomial(&stage.parts, u)).collect::<Result<_>>()
        };
        Ok(FrobeniusMatrix {
            source: name(from, &source)?,
            target: name(into, &target)?,
            entries: entries.iter().map(|row: &Vec<_>| row.iter().map(coordinates).collect()).collect(),
            precision,
            denominator,
        })
    }
}
