//! From forms A y dx/(C H) to forms A y dx/C with A of degree below the width.
//!
//! The exact form d(x^n y/H) has the numerator x^n W_H + n x^(n−1) C, where W_H is the W of y/H. These first lower the
//! degree of A, and then take the factors out of H one at a time. A stays short throughout, so the work is linear in
//! the degree of H.

use jacobian::Meter;
use padic::ramified::{InPi, Ramified};
use padic::{Arithmetic, Echelon, LocalRing, Ring, Scalar, Scalars};

use super::connection::Lifted;
use super::images::Lift;
use crate::{Error, Result};

/// Some forms with one denominator C H.
pub struct Forms<'a, R: Ring> {
    pub local: &'a Ramified<'a, R>,
    pub lift: &'a Lift<R>,
    pub width: usize,
    /// Those of y/H.
    pub exponents: Vec<Scalar<R>>,
    pub numerators: Vec<Vec<InPi<R>>>,
}

/// The function x ↦ x/divisor, for an x that is a multiple.
pub fn division<'a, R: Ring>(
    local: &'a Ramified<R>,
    divisor: &InPi<R>,
) -> impl Fn(&InPi<R>) -> Result<InPi<R>> + use<'a, R> {
    let order = local.order(divisor).unwrap_or(0);
    let inverse = local.divide_by_uniformizer(divisor, order).and_then(|unit| local.unit_inverse(&unit));
    move |x| {
        let quotient = local.divide_by_uniformizer(x, order).zip(inverse.as_ref()).map(|(x, unit)| local.mul(&x, unit));
        quotient.ok_or_else(|| Error::SelfCheck("a reduction loses more digits than it can".into()))
    }
}

/// f, x f, x² f, … modulo h.
fn multiples<R: Ring>(ring: &R, f: &[R::Element], h: &[R::Element]) -> impl Iterator<Item = Lifted<R>> {
    let scale = ring.inverse(&h[h.len() - 1]).expect("the leading coefficient is a unit");
    let horner = move |f: &Lifted<R>, constant: &R::Element| {
        let (top, shifted) = (ring.mul(&f[f.len() - 1], &scale), [constant].into_iter().chain(&f[..f.len() - 1]));
        Vec::from_iter(shifted.zip(h).map(|(x, c)| ring.sub(x, &ring.mul(&top, c))))
    };
    let first = f.iter().rev().fold(vec![ring.zero(); h.len() - 1], |value, c| horner(&value, c));
    std::iter::successors(Some(first), move |f| Some(horner(f, &ring.zero())))
}

impl<R: Ring> Forms<'_, R> {
    /// W_H, with width + 1 coefficients.
    fn derivative_of_one(&self) -> Vec<InPi<R>> {
        let (local, ring, connection) = (self.local, self.local.ring, &self.lift.whole);
        let tame = connection.tame(ring, &self.exponents);
        let part =
            |f: &[R::Element], j: usize, shift| local.multiple(&local.one(), f.get(j).unwrap_or(&ring.zero()), shift);
        (0..=self.width).map(|j| local.add(&part(&tame, j, 0), &part(&connection.wild, j, 1))).collect()
    }

    /// The numerator of d(x^n y/H), from its term x^(n−1) on.
    fn derivative(&self, of_one: &[InPi<R>], n: usize) -> Vec<InPi<R>> {
        let (local, ring) = (self.local, self.local.ring);
        let mut numerator = [&[local.zero()], of_one].concat();
        for (x, c) in numerator.iter_mut().zip(&self.lift.whole.denominator) {
            *x = local.add(x, &local.include(ring.scale(c, &ring.base().word(n as u64))));
        }
        numerator
    }

    /// Subtracts b d(x^n y/H) from a form, as far as the terms of the form go.
    fn subtract(local: &Ramified<R>, form: &mut [InPi<R>], b: &InPi<R>, n: usize, derivative: &[InPi<R>]) {
        for (x, c) in form[n.saturating_sub(1)..].iter_mut().zip(&derivative[usize::from(n == 0)..]) {
            *x = local.sub(x, &local.mul(c, b));
        }
    }

    /// Takes one more form, c d(x^n y/H), whose term of degree n + width is zero.
    pub fn push_exact(&mut self, c: &InPi<R>, n: usize) {
        let mut form = vec![self.local.zero(); n + self.width];
        Self::subtract(self.local, &mut form, c, n, &self.derivative(&self.derivative_of_one(), n));
        self.numerators.push(form);
    }

    /// Each step divides by π if the phase has a pole at ∞, and otherwise by the degree of x^n y/H.
    pub fn lower_degree(&mut self, meter: Meter) -> Result<()> {
        let (of_one, steps) = (self.derivative_of_one(), self.numerators[0].len() - self.width);
        for n in (0..steps).rev() {
            let derivative = self.derivative(&of_one, n);
            let divide = division(self.local, &derivative[self.width + 1]);
            for form in &mut self.numerators {
                let b = divide(&form.pop().expect("the forms have one length"))?;
                Self::subtract(self.local, form, &b, n, &derivative);
            }
            meter.advance(1.0 / steps as f64)?;
        }
        Ok(())
    }

    /// Takes h^order out of H, for place j. Modulo h, W_H is a unit times π at a pole, and times the exponent elsewhere.
    pub fn lower_pole(&mut self, j: usize, order: usize, meter: Meter) -> Result<()> {
        let (local, ring, (h, pole)) = (self.local, self.local.ring, &self.lift.places[j]);
        let (degree, connection) = (h.len() - 1, &self.lift.whole);
        let unit = if *pole > 0 { &connection.wild } else { &connection.logarithmic[j] };
        let (echelon, taken) = Echelon::new(ring, multiples(ring, unit, h).take(degree).collect(), degree);
        // x^i/unit modulo h, by the coefficients of the powers that were taken.
        let one = [ring.one()];
        let quotients = multiples(ring, &one, h).take(self.width).map(|power| echelon.solve(ring, &power));
        let quotients: Vec<_> = quotients.collect::<Option<_>>().expect("W_H is prime to h");

        for _ in 0..order {
            let scalar = match pole {
                0 => local.include(ring.embed(self.exponents[j].clone())),
                _ => local.multiple(&local.one(), &ring.one(), 1),
            };
            let (of_one, divide) = (self.derivative_of_one(), division(local, &scalar));
            let derivatives = Vec::from_iter(taken.iter().map(|&n| self.derivative(&of_one, n)));
            for form in &mut self.numerators {
                let coefficient = |k: usize| {
                    let mut sum = Vec::new();
                    form.iter().zip(&quotients).for_each(|(a, row)| local.add_multiple(&mut sum, a, &row[k], 0));
                    divide(&local.settle(sum))
                };
                let b: Vec<_> = (0..degree).map(coefficient).collect::<Result<_>>()?;
                form.resize(self.width + 1, local.zero());
                for ((b, &n), derivative) in b.iter().zip(&taken).zip(&derivatives) {
                    Self::subtract(local, form, b, n, derivative);
                }
                Self::divide_by_place(local, form, h);
            }
            self.exponents[j] = ring.base().add(&self.exponents[j], &ring.base().one());
            meter.advance(1.0 / order as f64)?;
        }
        Ok(())
    }

    /// Divides a multiple of h, of which width + 1 terms are given, by h. That is x, or has the constant term 1.
    fn divide_by_place(local: &Ramified<R>, form: &mut Vec<InPi<R>>, h: &[R::Element]) {
        if local.ring.is_zero(&h[0]) {
            form.remove(0);
            return;
        }
        form.pop();
        for i in 1..form.len() {
            let mut sum = Vec::new();
            form[..i].iter().rev().zip(&h[1..]).for_each(|(a, c)| local.add_multiple(&mut sum, a, c, 0));
            form[i] = local.sub(&form[i], &local.settle(sum));
        }
    }
}
