//! Singular points in the torus that are all nodes.

use itertools::Itertools;

use crate::curve::Points;
use crate::form::singular::{LARGEST_HESSIAN, hessian_minor};
use crate::ideal::Ideal;
use crate::{Effort, Polynomial, Result};

/// The singular zeros of a Laurent polynomial in its torus, for odd p.
pub struct Nodes<'a> {
    /// Its last two variables are the inverse of the product of the others, and one that is still free.
    equations: Vec<Polynomial>,
    hessian: Polynomial,
    effort: &'a Effort<'a>,
    /// Their number over the algebraic closure.
    pub count: usize,
}

impl<'a> Nodes<'a> {
    /// `None` unless they are finitely many, and the Hessian is not 0 at any.
    pub fn of(f: &Polynomial, effort: &'a Effort<'a>) -> Result<Option<Self>> {
        let (field, n) = (f.field(), f.variables());
        if n > LARGEST_HESSIAN || field.characteristic() == 2 {
            return Ok(None);
        }
        let partials = (0..n).map(|i| f.derivative(i)).chain([f.clone()]);
        let mut equations = partials.map(|g| g.cleared().padded(0, 2)).collect_vec();
        let like = f.padded(0, 2);
        equations.push(like.monomial(&field.one(), 0..=n).add(&like.monomial(&field.one(), []).neg()));
        let mut nodes = Self { equations, hessian: hessian_minor(&f.cleared(), None).padded(0, 2), effort, count: 0 };
        let singular = nodes.with(like.monomial(&field.one(), [n + 1]))?;
        let Some(count) = singular.length()? else { return Ok(None) };
        nodes.count = count;
        Ok(singular.with(&[nodes.hessian.cleared()])?.is_whole().then_some(nodes))
    }

    /// In an even number n of variables: the nodes, and the rulings of their tangent cones. Each node has two rulings,
    /// which belong to the square roots of (−1)^(n/2) times the Hessian.
    pub fn with_rulings(&self) -> Result<[Points; 2]> {
        let (one, n) = (self.hessian.field().one(), self.hessian.variables() - 2);
        let root = self.hessian.monomial(&one, [n + 1]);
        let negative = if n.is_multiple_of(4) { self.hessian.neg() } else { self.hessian.clone() };
        Ok([self.with(root.clone())?.closed_points()?, self.with(root.mul(&root).add(&negative))?.closed_points()?])
    }

    fn with(&self, last: Polynomial) -> Result<Ideal<'a>> {
        Ideal::new(last.field(), last.variables(), &self.equations, self.effort)?.with(&[last])
    }
}
