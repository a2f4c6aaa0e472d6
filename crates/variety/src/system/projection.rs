//! A set of dimension 1 or less as a sum of plane curves and closed points, by projections.
//!
//! Let the image of an affine set in the plane of its last two coordinates be an irreducible curve h = 0. If its ideal
//! holds, for each other coordinate x, an element a x + (terms in later coordinates) with a prime to h, then over the
//! points of the curve at which no a vanishes the projection is a bijection. The rest of the curve is finite, and what
//! lies above it has fewer components. Any other image is split, and the set with it.

use itertools::Itertools;

use super::{Ambient, System};
use crate::curve::Points;
use crate::draw::Draw;
use crate::form::Frame;
use crate::ideal::Ideal;
use crate::{Effort, Error, Grading, Polynomial, Result};

/// Projections to the planes of so many pairs of coordinates are tried first, since they keep the terms few.
const PAIRS: usize = 6;
/// Then so many linear ones, which a small field may lack, and then as many of each higher degree.
const DRAWS_PER_DEGREE: usize = 16;
/// About every other hyperplane meets a curve in a rational point.
const SECTIONS_PER_POINT: usize = 3;

/// A formal sum with the zeta function of a set.
#[derive(Clone, Debug, Default)]
pub struct PlaneCurves {
    /// Irreducible curves in the affine plane, with their signs. Each is birational to a component of the set.
    pub curves: Vec<(Polynomial, i64)>,
    /// The set less those.
    pub points: Points,
}

impl System {
    /// The zeros, which have dimension 1 or less.
    pub fn plane_curves(&self, effort: &Effort) -> Result<PlaneCurves> {
        let mut sum = Sum { found: PlaneCurves::default(), draw: Draw::new(), effort };
        for chart in self.centered(effort)?.charts(effort)? {
            let closure = chart.closure(effort)?;
            sum.add(&closure, 1, 0)?;
            sum.add(&closure.and([chart.unit]), -1, 0)?;
        }
        Ok(sum.found)
    }

    /// The same set with some of its points at the coordinate points from which it is projected first, if it is a dense
    /// curve in projective space. Each lowers the degree of the plane curve by 1.
    fn centered(&self, effort: &Effort) -> Result<Self> {
        let n = self.variables;
        let is_dense = self.dense_terms().is_some_and(|dense| 2 * self.terms() > dense);
        if n <= 3
            || !is_dense
            || !self.grading().is_some_and(Grading::is_standard)
            || self.dimension(effort)? != Some(1)
        {
            return Ok(self.clone());
        }
        let (mut draw, mut points) = (Draw::new(), Vec::new());
        for _ in 0..SECTIONS_PER_POINT * n {
            if points.len() < n - 3 {
                let terms = (0..n).map(|i| self.product([i]).scaled(&draw.element(&self.field)));
                let hyperplane = terms.reduce(|f, g| f.add(&g));
                points.extend(self.and(hyperplane).rational_points(effort)?.pop());
            }
        }
        Ok(self.with_cayley(&Frame { form: self.cayley(), free: (3..n).collect() }.pin(points).form))
    }

    /// The part of an affine set above the zeros of polynomials in its last two coordinates.
    fn above(&self, plane: &[Polynomial]) -> Self {
        self.and(plane.iter().map(|g| g.padded(self.variables - 2, 0)))
    }

    /// The same affine set after an automorphism of the space.
    fn turned(&self, attempt: usize, draw: &mut Draw) -> Self {
        let n = self.variables;
        if let Some((u, v)) = (0..n).tuple_combinations().take(PAIRS).nth(attempt) {
            let order = (0..n).filter(|&i| i != u && i != v).chain([u, v]).collect_vec();
            return self.map(|f| f.in_variables(&order));
        }
        let degree = 1 + attempt / DRAWS_PER_DEGREE;
        [n - 2, n - 1].into_iter().fold(self.clone(), |set, i| {
            let mut shift = Polynomial::new(&self.field, n, []);
            let higher = (0..degree).map(|_| self.others(i)[draw.below(n - 1)]).collect_vec();
            for factors in self.others(i).into_iter().map(|j| vec![j]).chain([higher]) {
                shift = shift.add(&self.product(factors).scaled(&draw.element(&self.field)));
            }
            set.map(|f| f.shifted(i, &shift))
        })
    }
}

struct Sum<'a> {
    found: PlaneCurves,
    draw: Draw,
    effort: &'a Effort<'a>,
}

impl Sum<'_> {
    /// Adds an affine set with a sign. The projections are tried from this attempt on.
    fn add(&mut self, set: &System, sign: i64, first: usize) -> Result<()> {
        let (field, n) = (&set.field, set.variables);
        let ideal = Ideal::new(field, n, &set.equations, self.effort)?;
        match ideal.dimension()? {
            None => {}
            Some(0) => {
                for (degree, count) in ideal.closed_points()? {
                    *self.found.points.entry(degree).or_default() += sign * count;
                }
            }
            Some(1) if n == 1 => {
                self.found.curves.push((set.product([0]).padded(0, 1), sign));
            }
            Some(1) => {
                let mut attempt = first;
                loop {
                    let turned = set.turned(attempt, &mut self.draw);
                    attempt += 1;
                    if self.project(&turned, sign, attempt)? {
                        break;
                    }
                }
            }
            Some(_) => return Err(Error::Unsuitable("a sum of curves and points has dimension 1 or less")),
        }
        Ok(())
    }

    /// Adds a set of dimension 1 by its projection to the last two coordinates, unless that leads no further.
    fn project(&mut self, set: &System, sign: i64, next: usize) -> Result<bool> {
        let (field, eliminated) = (&set.field, set.variables - 2);
        let ideal = Ideal::new(field, set.variables, &set.equations, self.effort)?.eliminating(eliminated)?;
        let image = ideal.eliminant();
        let factors: Vec<_> = image.iter().map(|g| self.prime_factors(g)).try_collect()?;
        let common = factors.iter().flatten().find(|h| factors.iter().all(|of_one| of_one.contains(h)));
        let Some(h) = common else { return Ok(false) };

        if image.len() > 1 || h.degree() < image[0].degree() {
            // The image is the union of the curve h and of the zeros of the other factors.
            let one = h.monomial(&field.one(), []);
            let rest = |of_one: &Vec<Polynomial>| of_one.iter().filter(|g| *g != h).fold(one.clone(), |f, g| f.mul(g));
            let (curve, rest) = (set.above(std::slice::from_ref(h)), factors.iter().map(rest).collect_vec());
            if !self.project(&curve, sign, next)? {
                self.add(&curve, sign, next)?;
            }
            self.add(&set.above(&rest), sign, next)?;
            self.add(&curve.above(&rest), -sign, next)?;
            return Ok(true);
        }

        // The head of h divides no other head, so h divides no leading coefficient.
        let denominator = |i: usize| {
            let variable = (0..eliminated).map(|j| u32::from(i == j)).collect_vec();
            ideal.leading_coefficients(&variable).into_iter().min_by_key(Polynomial::degree)
        };
        let Some(denominators) = (0..eliminated).map(denominator).collect::<Option<Vec<_>>>() else { return Ok(false) };
        let primes: Vec<_> = denominators.iter().map(|a| self.prime_factors(a)).flatten_ok().try_collect()?;
        let primes = primes.iter().enumerate().filter(|(i, a)| !primes[..*i].contains(a));
        let poles = primes.fold(h.monomial(&field.one(), []), |product, (_, a)| product.mul(a));
        self.found.curves.push((h.clone(), sign));
        self.add(&set.above(std::slice::from_ref(&poles)), sign, next)?;
        self.add(&System::hypersurface(Ambient::Affine, h).and([poles]), -sign, 0)?;
        Ok(true)
    }

    fn prime_factors(&self, f: &Polynomial) -> Result<Vec<Polynomial>> {
        self.effort.spend(((f.degree() + 1) as usize).saturating_pow(3).saturating_mul(50))?;
        f.prime_factors()
    }
}
