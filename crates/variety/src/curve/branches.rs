//! The places of the smooth model that lie over a point, by blowing up. It works in every characteristic.

use padic::FieldElement;

use super::points::Root;
use crate::{Polynomial, Result};

/// A curve near the origin, and some functions there, which follow it through all changes of coordinates.
#[derive(Clone)]
pub(super) struct Germ {
    pub curve: Polynomial,
    pub functions: Vec<Polynomial>,
}

impl From<Polynomial> for Germ {
    fn from(curve: Polynomial) -> Self {
        Self { curve, functions: Vec::new() }
    }
}

impl Germ {
    pub fn map(&self, image: impl Fn(&Polynomial) -> Polynomial) -> Self {
        Self { curve: image(&self.curve), functions: self.functions.iter().map(image).collect() }
    }
}

/// What resolving some points of a reduced curve has found.
#[derive(Default)]
pub(super) struct Branches {
    /// The degree of each place.
    pub degrees: Vec<usize>,
    /// The drop in the arithmetic genus: Σ m(m − 1)/2 over all infinitely near points of multiplicity m.
    pub delta: usize,
    /// The places of the germs that have functions, as smooth germs over their residue fields.
    pub smooth: Vec<Germ>,
    /// Those that are still to be resolved, with the degree of their field.
    open: Vec<(Germ, usize)>,
}

impl Branches {
    /// Resolves the origin of a curve over the extension of this degree.
    pub fn at_origin(&mut self, germ: Germ, degree: usize) -> Result<()> {
        self.open.push((germ, degree));
        self.finish()
    }

    /// Resolves the points of y = 0 at the roots of a factor of f(x, 0).
    pub fn on_axis(&mut self, germ: &Germ, roots: &[FieldElement]) -> Result<()> {
        self.cross(germ, roots, 1)?;
        self.finish()
    }

    /// Meets those points. At a simple root the curve is smooth.
    fn cross(&mut self, germ: &Germ, roots: &[FieldElement], degree: usize) -> Result<()> {
        for (minimal, multiplicity) in germ.curve.field().factor(roots) {
            let degree = degree * (minimal.len() - 1);
            if multiplicity == 1 && germ.functions.is_empty() {
                self.degrees.push(degree);
            } else {
                let root = Root::new(germ.curve.field(), &minimal)?;
                self.open.push((germ.map(|f| root.center(f, 0)), degree));
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        while let Some((germ, degree)) = self.open.pop() {
            let m = germ.curve.multiplicity();
            if m == 1 {
                self.degrees.push(degree);
                self.smooth.extend(Some(germ).filter(|germ| !germ.functions.is_empty()));
                continue;
            }
            self.delta += degree * (m * (m - 1) / 2) as usize;
            // The strict transform in the two charts. In both, y = 0 is the exceptional line.
            let chart = |slope: usize| {
                let whole = germ.map(|f| f.map_exponents(2, |e| Some(vec![e[slope], e[0] + e[1]])));
                Germ { curve: whole.curve.map_exponents(2, |e| Some(vec![e[0], e[1] - m])), ..whole }
            };
            let (first, second) = (chart(0), chart(1));
            let tangents = first.curve.gather(|e| (e[1] == 0).then_some(e[0]));
            self.cross(&first, &tangents, degree)?;
            if tangents.len() <= m as usize {
                self.open.push((second, degree));
            }
        }
        Ok(())
    }
}
