//! The pure polynomial from half of its traces, wherever these were found, and the functional equation.

use dwork::{Estimate, driver};
use num_bigint::BigInt;
use weil::Shape;

use super::{RationalSum, plan};
use crate::cyclotomic::{divide_exactly, is_zero};
use crate::embedding::Embeddings;
use crate::lift::mirror;
use crate::{Cyclotomic, Element, Error, Factor, Result};

/// The product of the conjugates of x under these units.
fn conjugates(ring: &Cyclotomic, x: &[BigInt], units: &[usize]) -> Element {
    match units {
        [] => ring.integer(1.into()),
        &[t] => ring.substitute(x, t, 0),
        _ => {
            let (first, second) = units.split_at(units.len() / 2);
            ring.mul(&conjugates(ring, x, first), &conjugates(ring, x, second))
        }
    }
}

/// x/y, if that is integral.
fn divide(ring: &Cyclotomic, x: &[BigInt], y: &[BigInt]) -> Option<Element> {
    let others = conjugates(ring, y, &Vec::from_iter(ring.units().skip(1)));
    divide_exactly(&ring.mul(x, &others), &ring.mul(y, &others)[0])
}

impl RationalSum {
    /// The cost of [`from_traces`](Self::from_traces). With fewer traces than the degree, it divides in the ring.
    pub fn estimate_from_traces(&self, count: usize) -> Estimate {
        let q_bits = self.character.as_ref().map_or(0, |character| character.field.order().bits()) as f64;
        let (degree, coordinates) = (self.degree() as f64, self.ring.degree() as f64);
        let bits = if count < self.degree() { coordinates * coordinates * (8.0 + q_bits * degree / 4.0) } else { 0.0 };
        let checks = 1e-4 + degree * degree * self.ring.order() as f64 * 4e-6;
        Estimate { seconds: checks + bits * 1e-7, bytes: 4.0 * bits }
    }

    /// The pure polynomial, with its checks, from its first power sums. With c_k = c_h conj(c_(h−k))/q^(h−k), those up to
    /// k ≥ h/2 give the last coefficient and so all others, unless c_k is 0. Then more are needed, and this is `None`.
    pub fn from_traces(&self, traces: &[Element]) -> Result<Option<Factor>> {
        let (character, ring, degree) = (self.with_pure_part()?, &self.ring, self.degree());
        let (field, k) = (&character.field, traces.len().min(degree));
        let shape = Shape { p: field.characteristic(), extension_degree: field.degree(), weight: 1, degree };
        let (embeddings, q) = (Embeddings::new(field, &self.characters, ring, traces)?, BigInt::from(field.order()));
        let fault = || Error::SelfCheck("a factor is not integral".into());
        let mut polynomial = ring.from_power_sums(&traces[..k]).ok_or_else(fault)?;
        let last = match polynomial.get(degree - k) {
            None => return Ok(None),
            Some(_) if k == degree => polynomial[k].clone(),
            // A character of order 2 is that of a hyperelliptic curve.
            Some(_) if ring.degree() == 1 => ring.integer(q.pow(degree as u32 / 2)),
            Some(c) if is_zero(c) => return Ok(None),
            Some(c) => {
                let multiple = ring.mul(&polynomial[k], &ring.integer(q.pow((degree - k) as u32)));
                divide(ring, &multiple, &ring.conjugate(c)).ok_or_else(fault)?
            }
        };
        for j in (0..degree - k).rev() {
            polynomial.push(mirror(ring, shape, &last, &polynomial[j], j).ok_or_else(fault)?);
        }
        let hodge_slopes = plan::mean_slopes(character, 1);
        let newton_slopes = Some(driver::check(&embeddings, shape, &polynomial, 1, &hodge_slopes)?);
        Ok(Some(Factor { polynomial, precision: None, newton_slopes, hodge_slopes, matrices: Vec::new() }))
    }
}
