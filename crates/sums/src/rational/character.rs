//! The summand as a character of the function field F_q(x): where it is ramified, and its values elsewhere.

use num_bigint::{BigInt, BigUint};
use num_rational::Rational64;
use padic::{Field, FieldElement};

use super::polynomials::{Polynomial, Polynomials, coefficient, monomial};

/// A closed point of the affine line where the character is ramified.
#[derive(Clone)]
pub struct Place {
    /// Irreducible. It is x, or has the constant term 1.
    pub polynomial: Polynomial,
    /// The order of the pole of the phase, which is the Swan conductor. It is prime to p, or 0 if the place is tame.
    pub pole: usize,
    /// The power of the polynomial under χ, in [0, m).
    pub exponent: i64,
}

impl Place {
    pub fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }

    pub fn is_origin(&self) -> bool {
        self.polynomial[0].is_zero()
    }
}

/// ψ(phase) χ(constant · Π h^exponent), over the polynomials h of the places, for the character χ = 1/m.
#[derive(Clone)]
pub struct Character {
    pub field: Field,
    pub m: i64,
    pub places: Vec<Place>,
    /// The numerator of the phase, and its denominator Π h^pole.
    pub phase: [Polynomial; 2],
    pub constant: FieldElement,
}

/// The value exp(2πi j/m) exp(2πi t/p), as (j, t).
pub type Value = (usize, usize);

/// The irreducible factors of f with their multiplicities, each scaled as the polynomial of a place.
pub fn factor(field: &Field, f: &[FieldElement]) -> Vec<(Polynomial, usize)> {
    let scaled = |h: Polynomial| if h[0].is_zero() { h } else { field.quotient(&h, &h[..1]) };
    field.factor(f).into_iter().map(|(h, multiplicity)| (scaled(h), multiplicity)).collect()
}

/// The constant by which f differs from the product of these factors.
fn lowest_coefficient(f: &[FieldElement]) -> &FieldElement {
    f.iter().find(|c| !c.is_zero()).expect("the polynomial is not zero")
}

/// The same fraction in lowest terms, with 1 for the lowest coefficient of its denominator.
fn lowest_terms(field: &Field, fraction: [Polynomial; 2]) -> [Polynomial; 2] {
    let common = field.gcd(&fraction[0], &fraction[1]);
    let fraction = fraction.map(|side| field.quotient(&side, &common));
    let scale = [lowest_coefficient(&fraction[1]).clone()];
    fraction.map(|side| field.quotient(&side, &scale))
}

/// Artin–Schreier reduction. Since u^p − u has the trace 0, a leading term u^p at a pole may be replaced by u, until the
/// order of each pole is prime to p.
fn reduce(field: &Field, fraction: [Polynomial; 2]) -> [Polynomial; 2] {
    let (p, [mut top, mut bottom]) = (field.characteristic(), lowest_terms(field, fraction));
    let pth_part = |order: usize| (order > 0 && (order as u64).is_multiple_of(p)).then(|| order / p as usize);
    for (h, mut order) in factor(field, &bottom) {
        while let Some(part) = pth_part(order) {
            // u = root/h^part.
            let (rest, length) = (field.quotient(&bottom, &field.power(&h, order, None)), bottom.len());
            let leading = field.fraction_modulo(&top, &rest, &h);
            let root = field.power(&leading, field.order().pow(h.len() as u32 - 1) / p, Some(&h));
            let lower = field.mul_polynomials(&root, &field.power(&h, order - part, None));
            let change = field.mul_polynomials(&rest, &field.difference(&field.power(&root, p, None), &lower));
            [top, bottom] = lowest_terms(field, [field.difference(&top, &change), bottom]);
            order -= (length - bottom.len()) / (h.len() - 1);
        }
    }
    while let Some(part) = pth_part(top.len().saturating_sub(bottom.len())) {
        let leading = field.quotient(&top[top.len() - 1..], &bottom[bottom.len() - 1..]).remove(0);
        let lower = monomial(field, field.pth_root(&leading), part);
        let change = field.difference(&monomial(field, leading, top.len() - bottom.len()), &lower);
        top = field.difference(&top, &field.mul_polynomials(&change, &bottom));
    }
    [top, bottom]
}

impl Character {
    /// ψ(phase) Π χ(g)^e over the pairs (g, e). No g is zero.
    pub fn new(field: &Field, m: i64, phase: [Polynomial; 2], powers: &[(Polynomial, i64)]) -> Self {
        let (phase, mut constant) = (reduce(field, phase), field.one());
        let poles = factor(field, &phase[1]).into_iter();
        let mut places = Vec::from_iter(poles.map(|(polynomial, pole)| Place { polynomial, pole, exponent: 0 }));
        for (g, e) in powers.iter().filter(|(_, e)| e % m != 0) {
            constant = field.mul(&constant, &field.pow(lowest_coefficient(g), &(*e).into()));
            for (polynomial, multiplicity) in factor(field, g) {
                let exponent = (e * multiplicity as i64).rem_euclid(m);
                match places.iter_mut().find(|place| place.polynomial == polynomial) {
                    Some(place) => place.exponent = (place.exponent + exponent) % m,
                    None => places.push(Place { polynomial, pole: 0, exponent }),
                }
            }
        }
        places.retain(|place| place.pole > 0 || place.exponent > 0);
        Character { field: field.clone(), m, places, phase, constant }
    }

    /// The character of x + c, which has the same L-function.
    pub fn translate(&self, c: &FieldElement) -> Self {
        let field = &self.field;
        let translated = |f: &[FieldElement]| field.compose(f, &[c.clone(), field.one()]);
        let powers = self.places.iter().map(|place| (translated(&place.polynomial), place.exponent));
        let powers = Vec::from_iter(powers.chain([(vec![self.constant.clone()], 1)]));
        Self::new(field, self.m, self.phase.each_ref().map(|side| translated(side)), &powers)
    }

    pub fn pole_at_infinity(&self) -> usize {
        self.phase[0].len().saturating_sub(self.phase[1].len())
    }

    /// The order of the pole and the exponent at each ramified point over the algebraic closure, ∞ included.
    fn ramified_points(&self) -> Vec<(usize, i64)> {
        let roots = |place: &Place| std::iter::repeat_n((place.pole, place.exponent), place.degree());
        let mut points = Vec::from_iter(self.places.iter().flat_map(roots));
        let exponent = (-points.iter().map(|point| point.1).sum::<i64>()).rem_euclid(self.m);
        points.extend(Some((self.pole_at_infinity(), exponent)).filter(|&infinity| infinity != (0, 0)));
        points
    }

    pub fn is_ramified_at_infinity(&self) -> bool {
        self.ramified_points().len() > self.places.iter().map(Place::degree).sum()
    }

    pub fn is_wild(&self) -> bool {
        self.phase.iter().any(|side| side.len() > 1)
    }

    /// The dimension of H¹, by the formula of Grothendieck, Ogg and Shafarevich. `None` if the character is constant
    /// over the algebraic closure.
    pub fn rank(&self) -> Option<usize> {
        self.ramified_points().iter().map(|(pole, _)| pole + 1).sum::<usize>().checked_sub(2)
    }

    /// The order of the pole and m γ at each ramified point, for the conjugate with χ^t.
    fn local_exponents(&self, t: i64) -> Vec<(i64, i64)> {
        let local = |(pole, exponent): (usize, i64)| (pole as i64, (-exponent * t).rem_euclid(self.m));
        self.ramified_points().into_iter().map(local).collect()
    }

    /// The Hodge slopes of the conjugate with χ^t, ascending. Let γ in [0, 1) be the local exponent at each of the r
    /// ramified points, and Ω their sum. A pole of order d has the slopes (j − γ)/d for j = 1, …, d, and beside these
    /// there are r − 1 − Ω slopes 0 and Ω − 1 slopes 1.
    pub fn hodge_slopes(&self, t: i64) -> Vec<Rational64> {
        let points = self.local_exponents(t);
        let total = (points.iter().map(|point| point.1).sum::<i64>() / self.m) as usize;
        let of_pole = |&(d, gamma): &(i64, i64)| (1..=d).map(move |j| Rational64::new(j * self.m - gamma, d * self.m));
        let mut slopes = Vec::from_iter(points.iter().flat_map(of_pole));
        slopes.extend([vec![0.into(); points.len() - 1 - total], vec![Rational64::ONE; total]].concat());
        slopes.sort_unstable();
        slopes.pop();
        slopes
    }

    /// Their sum. It is the valuation of the determinant at every p, since that is a product of local Gauss sums.
    pub fn hodge_height(&self, t: i64) -> Rational64 {
        let twice = |(d, gamma): (i64, i64)| if d > 0 { (d + 1) * self.m } else { 2 * gamma };
        Rational64::new(self.local_exponents(t).into_iter().map(twice).sum(), 2 * self.m) - 1
    }

    /// ψ(y) χ(z).
    pub fn value(&self, y: &FieldElement, z: &FieldElement) -> Value {
        let field = &self.field;
        let root = field.root_of_unity(self.m as u64).expect("m divides q − 1");
        let wanted = field.pow(z, &BigInt::from((field.order() - 1u8) / BigUint::from(self.m as u64)));
        let mut powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, &root)));
        let j = powers.by_ref().take(self.m as usize).position(|power| power == wanted).expect("z is a unit");
        (j, field.trace(y) as usize)
    }

    /// The product of the constant and the powers, from the values of the polynomials.
    fn argument(&self, constant: FieldElement, value: impl Fn(&[FieldElement]) -> FieldElement) -> FieldElement {
        let power = |place: &Place| self.field.pow(&value(&place.polynomial), &place.exponent.into());
        self.places.iter().fold(constant, |product, place| self.field.mul(&product, &power(place)))
    }

    /// The value at the closed point of an irreducible polynomial, which is no place.
    pub fn value_at(&self, h: &[FieldElement]) -> Value {
        let (field, [top, bottom]) = (&self.field, &self.phase);
        let constant = field.pow(&self.constant, &(h.len() - 1).into());
        let phase = field.trace_modulo(&field.fraction_modulo(top, bottom, h), h);
        self.value(&phase, &self.argument(constant, |g| field.norm_modulo(g, h)))
    }

    /// The value at ∞, if it is not ramified there.
    pub fn value_at_infinity(&self) -> Value {
        let phase = coefficient(&self.field, &self.field.quotient(&self.phase[0], &self.phase[1]), 0);
        self.value(&phase, &self.argument(self.constant.clone(), |g| g[g.len() - 1].clone()))
    }

    /// The order d of the pole at 0, and the numerators in phase = polar/x^d + regular/Π_(h ≠ x) h^pole.
    pub fn split_at_origin(&self) -> (usize, [Polynomial; 2]) {
        let (field, [top, bottom]) = (&self.field, &self.phase);
        let d = bottom.iter().take_while(|c| c.is_zero()).count();
        let power = monomial(field, field.one(), d);
        let polar = if d == 0 { Vec::new() } else { field.fraction_modulo(top, &bottom[d..], &power) };
        let regular = field.quotient(&field.difference(top, &field.mul_polynomials(&polar, &bottom[d..])), &power);
        (d, [polar, regular])
    }
}
