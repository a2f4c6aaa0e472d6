//! The closed points at which plane curves meet.

use padic::{Extension, Field, FieldElement};

use crate::{Error, Polynomial, Result};

/// From about this degree on, one root of a polynomial over F_p costs much less than all.
const LONG: usize = 6;

/// A root of an irreducible polynomial, in the field that it generates.
#[derive(Clone)]
pub(crate) struct Root {
    pub minimal: Vec<FieldElement>,
    pub extension: Extension,
    pub value: FieldElement,
}

impl Root {
    pub fn new(field: &Field, minimal: &[FieldElement]) -> Result<Self> {
        let extension = field.extension(minimal.len() - 1)?;
        let value = if field.degree() == 1 && minimal.len() > LONG {
            let modulus = Vec::from_iter(minimal.iter().map(|c| c.coordinates().first().copied().unwrap_or(0)));
            extension.field().least_conjugate_of_generator(&Field::with_modulus(field.characteristic(), &modulus)?)
        } else {
            let roots = extension.field().roots(&Vec::from_iter(minimal.iter().map(|c| extension.embed(c))));
            roots.into_iter().next().ok_or(Error::SelfCheck("a factor has no root in its field"))?.0
        };
        Ok(Self { minimal: minimal.to_vec(), extension, value })
    }

    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    /// f over the field of the root, moved so that the root is the zero of a variable.
    pub fn center(&self, f: &Polynomial, variable: usize) -> Polynomial {
        let f = f.over(&self.extension);
        f.shifted(variable, &f.monomial(&self.value, []))
    }

    /// The polynomial s over the base, of degree below that of the root α, with s(α) = β. By Lagrange's formula it is
    /// the trace of β r(x) / ((x − α) r′(α)), where r is the minimal polynomial.
    pub fn express(&self, beta: &FieldElement) -> Option<Vec<FieldElement>> {
        let (field, a) = (self.extension.field(), self.extension.base().degree());
        let minimal = Vec::from_iter(self.minimal.iter().map(|c| self.extension.embed(c)));
        let (cofactor, _) = field.div_rem(&minimal, &[field.neg(&self.value), field.one()])?;
        let scale = field.mul(beta, &field.inverse(&field.evaluate(&cofactor, &self.value))?);
        let trace = |c: &FieldElement| {
            let conjugates = std::iter::successors(Some(field.mul(c, &scale)), |c| Some(field.frobenius(c, a as i64)));
            self.extension.restrict(&conjugates.take(self.degree()).fold(field.zero(), |sum, c| field.add(&sum, &c)))
        };
        cofactor.iter().map(trace).collect()
    }
}

/// A closed point of the affine plane: x is a root over F_q, and y a root over F_q(x).
pub(crate) struct Point {
    pub x: Root,
    pub y: Root,
}

impl Point {
    pub fn degree(&self) -> usize {
        self.x.degree() * self.y.degree()
    }

    pub fn is_in_torus(&self) -> bool {
        !self.x.value.is_zero() && !self.y.value.is_zero()
    }

    /// f over the residue field, with the point at the origin.
    pub fn center(&self, f: &Polynomial) -> Polynomial {
        self.y.center(&self.x.center(f, 0), 1)
    }
}

/// The singular points of an irreducible curve. Over a perfect field its two derivatives are not both 0.
pub(crate) fn singular_points(f: &Polynomial) -> Result<Vec<Point>> {
    common_zeros(f, &[f.derivative(0), f.derivative(1)])
}

/// The points of an irreducible curve f at which the others vanish. Each of these is 0 or prime to f, and not all are 0.
pub(crate) fn common_zeros(f: &Polynomial, others: &[Polynomial]) -> Result<Vec<Point>> {
    let field = f.field();
    let mut eliminant = Vec::new();
    for g in others.iter().filter(|g| !g.is_zero()) {
        let free_of_y = [f, g].into_iter().find(|h| h.range(1).1 == 0);
        let in_x = free_of_y.map_or_else(|| f.resultant(g, 1), |h| Ok(h.clone()))?;
        eliminant = field.gcd(&eliminant, &in_x.gather(|e| Some(e[0])));
    }
    if eliminant.is_empty() {
        return Err(Error::SelfCheck("coprime curves share a component"));
    }
    let mut points = Vec::new();
    for (minimal, _) in field.factor(&eliminant) {
        let x = Root::new(field, &minimal)?;
        let large = x.extension.field();
        let on_fibre = |g: &Polynomial| {
            let g = g.over(&x.extension);
            g.substitute(0, &g.monomial(&x.value, [])).gather(|e| Some(e[1]))
        };
        let common = others.iter().fold(on_fibre(f), |common, g| large.gcd(&common, &on_fibre(g)));
        for (minimal, _) in large.factor(&common) {
            points.push(Point { x: x.clone(), y: Root::new(large, &minimal)? });
        }
    }
    Ok(points)
}
