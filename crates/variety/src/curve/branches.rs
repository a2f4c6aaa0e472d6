//! The places of the smooth model that lie over a point, by blowing up. It works in every characteristic.

use padic::FieldElement;

use super::points::Root;
use super::polygon::edge;
use crate::{Polynomial, Result};

/// What resolving some points of a reduced curve has found.
#[derive(Default)]
pub(super) struct Branches {
    /// The degree of each place.
    pub degrees: Vec<usize>,
    /// The drop in the arithmetic genus: Σ m(m − 1)/2 over all infinitely near points of multiplicity m.
    pub delta: usize,
    /// Curves through the origin that are still to be resolved there, with the degree of their field.
    open: Vec<(Polynomial, usize)>,
}

impl Branches {
    /// Resolves the origin of a curve over the extension of this degree.
    pub fn at_origin(&mut self, f: Polynomial, degree: usize) -> Result<()> {
        self.open.push((f, degree));
        self.finish()
    }

    /// Resolves the points with y = 0 and x ≠ 0.
    pub fn on_axis(&mut self, f: &Polynomial) -> Result<()> {
        self.cross(f, &edge(f), 1)?;
        self.finish()
    }

    /// The points of y = 0 at the roots of a factor of f(x, 0). At a simple root the curve is smooth.
    fn cross(&mut self, f: &Polynomial, roots: &[FieldElement], degree: usize) -> Result<()> {
        for (minimal, multiplicity) in f.field().factor(roots) {
            let degree = degree * (minimal.len() - 1);
            match multiplicity {
                1 => self.degrees.push(degree),
                _ => self.open.push((Root::new(f.field(), &minimal)?.center(f, 0), degree)),
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        while let Some((f, degree)) = self.open.pop() {
            let m = f.multiplicity();
            if m == 1 {
                self.degrees.push(degree);
                continue;
            }
            self.delta += degree * (m * (m - 1) / 2) as usize;
            // The strict transform in the two charts. In both, y = 0 is the exceptional line.
            let chart = |slope: usize| f.map_exponents(2, |e| Some(vec![e[slope], e[0] + e[1] - m]));
            let (first, second) = (chart(0), chart(1));
            let tangents = first.gather(|e| (e[1] == 0).then_some(e[0]));
            self.cross(&first, &tangents, degree)?;
            if tangents.len() <= m as usize {
                self.open.push((second, degree));
            }
        }
        Ok(())
    }
}
