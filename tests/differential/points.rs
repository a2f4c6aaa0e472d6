//! Every point of a space is tried, on tables of logarithms. This shares nothing with the library but the field.

use std::collections::HashMap;

use itertools::Itertools;
use num_integer::Integer;
use zeta::{FieldElement, Problem, Space};

/// A power of the generator, or `None` for 0.
type Element = Option<usize>;

/// The equations of a problem over one extension.
pub struct Points {
    /// Q − 1.
    units: usize,
    /// The logarithm of 1 + g^k.
    zech: Vec<Element>,
    /// The logarithms of 0, 1, …, p − 1.
    integers: Vec<Element>,
    /// The terms of each equation: the logarithm of the coefficient, and the exponents.
    equations: Vec<Vec<(usize, Vec<i64>)>>,
    space: Space,
    variables: usize,
    /// The rows of weights of a projective space.
    rows: Vec<Vec<i64>>,
}

/// The weights of each projective factor.
pub fn rows(problem: &Problem) -> Vec<Vec<i64>> {
    match problem.weights() {
        Some(rows) => rows.to_vec(),
        None => Vec::from_iter((problem.space() == Space::Projective).then(|| vec![1; problem.variables().len()])),
    }
}

impl Points {
    pub fn new(problem: &Problem, r: usize) -> Self {
        let extension = problem.field().extension(r).unwrap();
        let field = extension.field();
        let units = usize::try_from(field.order()).unwrap() - 1;
        let powers = |g: FieldElement| {
            let next = |x: &FieldElement| Some(field.mul(x, &g)).filter(|y| !y.is_one());
            std::iter::successors(Some(field.one()), next).collect_vec()
        };
        let candidates = std::iter::once(field.generator()).chain(field.elements()).filter(|g| !g.is_zero());
        let powers = candidates.map(powers).find(|powers| powers.len() == units).unwrap();
        let logarithms: HashMap<_, _> = powers.iter().zip(0..).collect();
        let log = |x: FieldElement| logarithms.get(&x).copied();
        let term = |term: &zeta::Term| (log(extension.embed(&term.coefficient)).unwrap(), term.exponent.clone());
        Points {
            units,
            zech: powers.iter().map(|x| log(field.add(x, &field.one()))).collect(),
            integers: (0..field.characteristic()).map(|n| log(field.integer(&n.into()))).collect(),
            equations: problem.equations().iter().map(|f| f.terms().iter().map(term).collect()).collect(),
            space: problem.space(),
            variables: problem.variables().len(),
            rows: rows(problem),
        }
    }

    /// The number of zeros. A projective one stands for Q − 1 points of the cone in each factor.
    pub fn count(&self) -> u64 {
        let mut on_cone = 0;
        self.visit_zeros(&mut Vec::new(), 1, &mut |_, multiplicity| on_cone += multiplicity);
        on_cone / (self.units as u64).pow(self.rows.len() as u32)
    }

    /// Whether the differentials of the equations are dependent at some zero.
    pub fn has_singular_zero(&self) -> bool {
        let mut found = false;
        self.visit_zeros(&mut Vec::new(), 1, &mut |point, _| found = found || self.is_singular(point));
        found
    }

    /// Visits the zeros that begin with these coordinates, each with the number of points of the cone that it stands for.
    /// In a factor, scaling takes the first coordinate that is not 0, of weight w, to one of gcd(w, Q − 1) values.
    fn visit_zeros(&self, point: &mut Vec<Element>, multiplicity: u64, visit: &mut dyn FnMut(&[Element], u64)) {
        let i = point.len();
        let is_zero_on = |row: &Vec<i64>| point.iter().zip(row).all(|(x, &weight)| x.is_none() || weight == 0);
        if i == self.variables {
            let vanishes = |terms: &Vec<(usize, Vec<i64>)>| {
                terms.iter().fold(None, |sum, (c, e)| self.add(sum, self.term(*c, e, point))).is_none()
            };
            if self.equations.iter().all(vanishes) && !self.rows.iter().any(is_zero_on) {
                visit(point, multiplicity);
            }
            return;
        }
        let leads = self.rows.iter().find(|row| row[i] > 0 && is_zero_on(row));
        let values = leads.map_or(self.units, |row| (row[i] as usize).gcd(&self.units));
        for x in (0..values).map(Some).chain((self.space != Space::Toric).then_some(None)) {
            point.push(x);
            self.visit_zeros(point, multiplicity * x.map_or(1, |_| self.units / values) as u64, visit);
            point.pop();
        }
    }

    fn term(&self, coefficient: usize, exponent: &[i64], point: &[Element]) -> Element {
        let mut log = coefficient as i64;
        for i in 0..point.len() {
            if exponent[i] != 0 {
                log += exponent[i] * point[i]? as i64;
            }
        }
        Some(log.rem_euclid(self.units as i64) as usize)
    }

    fn add(&self, x: Element, y: Element) -> Element {
        let (Some(a), Some(b)) = (x, y) else { return x.or(y) };
        self.mul(x, self.zech[(b + self.units - a) % self.units])
    }

    fn mul(&self, x: Element, y: Element) -> Element {
        Some((x? + y?) % self.units)
    }

    fn is_singular(&self, point: &[Element]) -> bool {
        let integer = |n: i64| self.integers[n.rem_euclid(self.integers.len() as i64) as usize];
        let derivative = |terms: &[(usize, Vec<i64>)], i: usize| {
            terms.iter().fold(None, |sum, (c, exponent)| {
                let mut lower = exponent.clone();
                lower[i] -= 1;
                self.add(sum, self.mul(integer(exponent[i]), self.term(*c, &lower, point)))
            })
        };
        let gradient = |terms: &Vec<_>| (0..point.len()).map(|i| derivative(terms, i)).collect_vec();
        let mut rows = self.equations.iter().map(gradient).collect_vec();
        while let Some(pivot) = rows.pop() {
            let Some(i) = pivot.iter().position(Option::is_some) else { return true };
            for row in &mut rows {
                let factor = self.mul(integer(-1), row[i]);
                let cleared = |(&x, &y)| self.add(self.mul(x, pivot[i]), self.mul(y, factor));
                *row = row.iter().zip(&pivot).map(cleared).collect();
            }
        }
        false
    }
}
