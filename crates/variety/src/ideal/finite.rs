//! Ideals with finitely many zeros.

use itertools::Itertools;
use padic::FieldElement;
use rustc_hash::FxHashMap;

use super::matrix::{self, Row};
use super::monomial::Monomial;
use super::{Ideal, Sum};
use crate::curve::Points;
use crate::draw::Draw;
use crate::{Error, Polynomial, Result};

/// The greatest number of points, with multiplicity.
const MOST_POINTS: usize = 100_000;

/// The powers of an element modulo an ideal, up to the first that is a combination of those before.
struct Powers {
    /// In the basis of the standard monomials.
    rows: Vec<Row>,
    /// That relation.
    minimal: Vec<FieldElement>,
}

impl Ideal<'_> {
    /// The number of points with multiplicity, if it is finite.
    pub fn length(&self) -> Result<Option<usize>> {
        let has_power = |i: usize| self.heads().any(|head| head.degree() == head.0[i].into());
        (0..self.variables).all(has_power).then(|| Ok(self.standard_monomials()?.len())).transpose()
    }

    /// The minimal polynomial of a variable.
    pub fn minimal_polynomial(&self, variable: usize) -> Result<Vec<FieldElement>> {
        Ok(self.powers(&self.variable(variable), &self.standard_monomials()?)?.minimal)
    }

    /// The closed points. If an element has a minimal polynomial of the full degree, they are its irreducible factors.
    /// Otherwise those factors split the ideal, or another element is drawn.
    pub fn closed_points(&self) -> Result<Points> {
        let (mut points, mut draw) = (Points::new(), Draw::new());
        let mut open = vec![(self.clone(), 0)];
        while let Some((ideal, tried)) = open.pop() {
            let (field, standard) = (&ideal.field, ideal.standard_monomials()?);
            if standard.is_empty() {
                continue;
            }
            let element = match tried < self.variables {
                true => ideal.variable(self.variables - 1 - tried),
                false => standard.iter().map(|m| (m.clone(), draw.element(field))).collect(),
            };
            let Powers { rows, minimal } = ideal.powers(&element, &standard)?;
            self.effort.spend(100 * field.degree() * minimal.len().pow(2))?;
            let is_cyclic = minimal.len() > standard.len();
            for (factor, _) in field.factor(&minimal) {
                if is_cyclic {
                    *points.entry(factor.len() - 1).or_default() += 1;
                    continue;
                }
                let mut value = vec![field.zero(); standard.len()];
                for (c, (j, b)) in factor.iter().zip(&rows).flat_map(|(c, row)| row.iter().map(move |b| (c, b))) {
                    value[*j as usize] = field.add(&value[*j as usize], &field.mul(c, b));
                }
                let value = standard.iter().cloned().zip(value).filter(|(_, c)| !c.is_zero()).collect();
                open.push((ideal.with_sums(&[value])?, tried + 1));
            }
        }
        Ok(points)
    }

    /// Up to `most` of the zeros with coordinates in the field.
    pub fn rational_points(&self, most: usize) -> Result<Vec<Vec<FieldElement>>> {
        let (field, mut points) = (&self.field, Vec::new());
        let zero = Polynomial::new(field, self.variables, []);
        let mut open = Vec::from_iter((!self.is_whole()).then(|| (self.clone(), Vec::new())));
        while let Some((ideal, point)) = open.pop().filter(|_| points.len() < most) {
            let i = point.len();
            if i == self.variables {
                points.push(point);
                continue;
            }
            for (root, _) in field.roots(&ideal.minimal_polynomial(i)?) {
                let fibre = ideal.with(&[zero.in_variable(i, &[field.neg(&root), field.one()])])?;
                open.push((fibre, [&point[..], &[root]].concat()));
            }
        }
        Ok(points)
    }

    fn variable(&self, i: usize) -> Sum {
        vec![(Monomial::one(self.variables).times_variable(i), self.field.one())]
    }

    /// The monomials that no head divides, in descending order. They are a basis modulo the ideal.
    fn standard_monomials(&self) -> Result<Vec<Monomial>> {
        let (mut all, mut level) = (Vec::new(), vec![Monomial::one(self.variables)]);
        while !level.is_empty() {
            self.effort.spend(level.len() * (100 + 3 * self.basis.len()))?;
            level.retain(|monomial| self.rule_for(monomial).is_none());
            all.extend_from_slice(&level);
            if all.len() > MOST_POINTS {
                return Err(Error::TooLarge(format!("there are more than {MOST_POINTS} points to tell apart")));
            }
            let multiples = level.iter().cartesian_product(0..self.variables).map(|(m, i)| m.times_variable(i));
            level = multiples.unique().collect();
        }
        all.sort_by(|x, y| y.compare(x, self.eliminated));
        Ok(all)
    }

    fn powers(&self, element: &Sum, standard: &[Monomial]) -> Result<Powers> {
        let (field, size) = (&self.field, standard.len() as u32);
        let places: FxHashMap<_, _> = standard.iter().zip(0..).collect();
        let products = self.reduce(standard.iter().map(|m| (m.clone(), element)), false)?;
        // The graph of multiplication by the element: to reduce (x, 0) by it gives (0, product).
        let graph = products.iter().zip(0..).map(|(product, j)| {
            let image = product.iter().map(|(m, c)| (size + places[m], field.neg(c)));
            std::iter::once((j, field.one())).chain(image).collect()
        });
        let mut graph = matrix::pivots(field, 2 * standard.len(), graph.collect(), self.effort);
        let mut rows = vec![Row::from_iter(size.checked_sub(1).map(|one| (one, field.one())))];
        loop {
            let count = (2 * rows.len()).max(16).min(standard.len() + 1);
            while rows.len() < count {
                rows.push(graph.remainder(&rows[rows.len() - 1])?.into_iter().map(|(j, c)| (j - size, c)).collect());
            }
            // Each power carries a tag, the highest first. So the last row of the echelon form is the least relation.
            let tag = |k: usize| (standard.len() + count - 1 - k) as u32;
            let tagged = rows.iter().enumerate().map(|(k, row)| [&row[..], &[(tag(k), field.one())]].concat());
            let echelon =
                matrix::pivots(field, standard.len() + count, Vec::new(), self.effort).echelon(tagged.collect());
            if let Some(relation) = echelon?.pop().filter(|row| row[0].0 >= size) {
                let mut minimal = vec![field.zero(); (tag(0) - relation[0].0) as usize + 1];
                relation.into_iter().for_each(|(j, c)| minimal[(tag(0) - j) as usize] = c);
                return Ok(Powers { rows, minimal });
            }
        }
    }
}
