//! The order of an elliptic curve over F_p, by baby steps and giant steps on it and its twist (Shanks and Mestre).

use std::collections::HashMap;

use padic::{Field, Ring, ScalarComputation, Scalars};

use super::Weierstrass;
use crate::{Error, Result};

/// Past this prime, the curve or its twist has a point that only one integer of Hasse's interval kills.
const LAST_EXCEPTION: u64 = 229;
/// At least one point in twenty or so is of that kind.
const MOST_POINTS: usize = 2000;
/// So many further points test the order.
const TESTS: usize = 4;

/// A plan for the trace of Frobenius on y² = x³ + a x + b.
pub struct Mestre {
    field: Field,
    coefficients: [u64; 2],
}

impl Mestre {
    /// Whether it takes the curves over a field.
    pub fn takes(field: &Field) -> bool {
        field.degree() == 1 && field.characteristic() > LAST_EXCEPTION
    }

    /// `None` unless it [takes](Self::takes) the field.
    pub fn new(curve: &Weierstrass) -> Option<Self> {
        let coefficients = curve.short().map(|c| c.coordinates().first().copied().unwrap_or(0));
        Self::takes(&curve.field).then(|| Self { field: curve.field.clone(), coefficients })
    }

    /// The number of baby steps. Each giant step is twice as long, so about as many cross the interval.
    pub fn steps(&self) -> u64 {
        self.hasse_bound().isqrt() + 1
    }

    fn hasse_bound(&self) -> u64 {
        (4 * self.field.characteristic()).isqrt()
    }

    /// p + 1 less the number of points.
    pub fn trace(&self) -> Result<i64> {
        padic::with_scalars(self.field.characteristic(), 1, self)
    }
}

impl ScalarComputation for &Mestre {
    type Output = Result<i64>;

    fn run<S: Scalars>(self, base: &S) -> Result<i64> {
        let (p, [a, b]) = (base.prime(), self.coefficients.map(|c| base.word(c)));
        // For d = x³ + a x + b, the point (d x, d²) lies on the twist by d, whose trace has the sign of d's character.
        let on_twist = |x: padic::FieldElement| {
            let x = base.lift(&x);
            let d = base.add(&base.mul(&base.add(&base.mul(&x, &x), &a), &x), &b);
            let (square, sign) = (base.mul(&d, &d), if base.pow(&d, &(p / 2).into()) == base.one() { 1 } else { -1 });
            (!base.is_zero(&d))
                .then(|| (Group { base, a: base.mul(&a, &square) }, Some([base.mul(&d, &x), square]), sign))
        };
        let mut points = self.field.random_elements(0).take(MOST_POINTS).filter_map(on_twist);
        let found = points
            .find_map(|(group, point, sign)| Some(sign * group.only_trace(&point, self.hasse_bound(), self.steps())?));
        let kills = |trace: &i64| {
            points.take(TESTS).all(|(group, point, sign)| {
                group.multiple(&point, (p + 1).wrapping_add_signed(-sign * trace)).is_none()
            })
        };
        found.filter(kills).ok_or(Error::SelfCheck("no order kills the points of an elliptic curve"))
    }
}

/// `None` is the point at infinity.
type Point<S> = Option<[<S as padic::Arithmetic>::Element; 2]>;

/// The points of y² = x³ + a x + b.
struct Group<'a, S: Scalars> {
    base: &'a S,
    a: S::Element,
}

impl<S: Scalars> Group<'_, S> {
    /// The sum of each of some points with one more. They share one inversion.
    fn translates(&self, points: &[Point<S>], other: &Point<S>) -> Vec<Point<S>> {
        let (base, Some([u, v])) = (self.base, other) else { return points.to_vec() };
        let slope = |point: &Point<S>| match point {
            Some([x, y]) if x != u => [base.sub(y, v), base.sub(x, u)],
            Some([x, y]) if y == v && !base.is_zero(y) => {
                [base.add(&base.mul(&base.word(3), &base.mul(x, x)), &self.a), base.add(y, y)]
            }
            _ => [base.zero(), base.one()],
        };
        let mut product = base.one();
        let before = Vec::from_iter(points.iter().map(|point| {
            let next = base.mul(&product, &slope(point)[1]);
            std::mem::replace(&mut product, next)
        }));
        let (mut inverse, mut sums) = (base.inverse(&product).expect("no denominator is 0"), points.to_vec());
        for (point, before) in sums.iter_mut().zip(before).rev() {
            let [above, below] = slope(point);
            let slope = base.mul(&above, &base.mul(&inverse, &before));
            inverse = base.mul(&inverse, &below);
            *point = match &*point {
                None => other.clone(),
                Some([x, y]) if x == u && base.is_zero(&base.add(y, v)) => None,
                Some([x, _]) => {
                    let third = base.sub(&base.mul(&slope, &slope), &base.add(x, u));
                    Some([third.clone(), base.sub(&base.mul(&slope, &base.sub(u, &third)), v)])
                }
            };
        }
        sums
    }

    fn add(&self, point: &Point<S>, other: &Point<S>) -> Point<S> {
        self.translates(std::slice::from_ref(point), other).remove(0)
    }

    fn multiple(&self, point: &Point<S>, k: u64) -> Point<S> {
        (0..u64::BITS - k.leading_zeros()).rev().fold(None, |sum, bit| {
            let double = self.add(&sum, &sum);
            if k >> bit & 1 == 1 { self.add(&double, point) } else { double }
        })
    }

    /// `first`, and then each time a `step` further.
    fn progression(&self, first: Point<S>, mut step: Point<S>, length: usize) -> Vec<Point<S>> {
        let mut points = vec![first];
        while points.len() < length {
            points.extend(self.translates(&points[..points.len().min(length - points.len())], &step));
            step = self.add(&step, &step);
        }
        points
    }

    /// The t with |t| ≤ `bound` for which p + 1 − t kills a point, if there is only one.
    fn only_trace(&self, point: &Point<S>, bound: u64, steps: u64) -> Option<i64> {
        let (babies, stride) = (self.progression(point.clone(), point.clone(), steps as usize), 2 * steps + 1);
        let mut by_abscissa = HashMap::with_capacity(babies.len());
        for (baby, j) in babies.iter().zip(1i64..) {
            // If two of the ±j P agree, the order is too small to be of use.
            let [x, y] = baby.as_ref().filter(|[_, y]| !self.base.is_zero(y))?;
            by_abscissa.insert(self.base.lowest_digit(x), (j, y)).is_none().then_some(())?;
        }
        let first = self.multiple(point, self.base.prime() + 1 - bound + steps);
        let giants = self.progression(first, self.multiple(point, stride), (2 * bound / stride + 1) as usize);
        let trace = |(giant, i): (&Point<S>, u64)| {
            let middle = bound as i64 - (steps + i * stride) as i64;
            let Some([x, y]) = giant else { return Some(middle) };
            by_abscissa.get(&self.base.lowest_digit(x)).map(|&(j, own)| if own == y { middle + j } else { middle - j })
        };
        let traces = Vec::from_iter(giants.iter().zip(0..).filter_map(trace).filter(|t| t.unsigned_abs() <= bound));
        (traces.len() == 1).then(|| traces[0])
    }
}
