//! The common zeros of several equations, in a torus, an affine space or a product of weighted projective spaces.

mod cayley;
mod charts;
mod components;
mod coordinates;
mod hodge;
mod projection;
mod quadrics;
mod simplify;

use padic::{Extension, Field};

use crate::{Grading, Polynomial};
pub use cayley::is_quasi_smooth;
pub use components::Conjugates;
pub use coordinates::Search;
pub use projection::PlaneCurves;
pub use quadrics::{Discriminant, SingularQuadric};

/// Where the zeros lie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ambient {
    /// No coordinate is zero.
    Torus,
    /// Affine space.
    Affine,
    /// The equations are homogeneous.
    Projective(Grading),
}

/// A set of common zeros. Only its points matter, and not the ideal of its equations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    /// F_q.
    pub field: Field,
    /// The number of coordinates.
    pub variables: usize,
    /// Their space.
    pub ambient: Ambient,
    /// There may be none.
    pub equations: Vec<Polynomial>,
}

impl System {
    /// The zeros of one polynomial.
    pub fn hypersurface(ambient: Ambient, f: &Polynomial) -> Self {
        System { field: f.field().clone(), variables: f.variables(), ambient, equations: vec![f.clone()] }
    }

    /// The grading, if the space is projective.
    pub fn grading(&self) -> Option<&Grading> {
        match &self.ambient {
            Ambient::Projective(grading) => Some(grading),
            _ => None,
        }
    }

    /// The dimension of the space.
    pub fn space_dimension(&self) -> usize {
        self.grading().map_or(self.variables, Grading::dimension)
    }

    /// The same over an extension of its field.
    pub fn over(&self, extension: &Extension) -> Self {
        System { field: extension.field().clone(), ..self.map(|f| f.over(extension)) }
    }

    /// The zeros of other equations in the same space.
    pub fn with_equations(&self, equations: Vec<Polynomial>) -> Self {
        System { field: self.field.clone(), variables: self.variables, ambient: self.ambient.clone(), equations }
    }

    /// The zeros at which more polynomials vanish.
    pub fn and(&self, more: impl IntoIterator<Item = Polynomial>) -> Self {
        self.with_equations(self.equations.iter().cloned().chain(more).collect())
    }

    /// The terms of all equations.
    pub fn terms(&self) -> usize {
        self.equations.iter().map(|f| f.terms().len()).sum()
    }

    /// The equations with all but these coordinates set to 0, in the space of these. A projective factor that keeps no
    /// coordinate is left out, so that the rest is a section of the zeros only if each keeps one.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        self.map(|f| f.restricted(kept)).in_space_of(kept)
    }

    /// The zeros of the homogenized equations in projective space, whose last coordinate is new.
    pub fn homogenized(&self) -> Self {
        let variables = self.variables + 1;
        let ambient = Ambient::Projective(Grading::standard(variables));
        System { variables, ambient, ..self.map(Polynomial::homogenized) }
    }

    fn map(&self, image: impl Fn(&Polynomial) -> Polynomial) -> Self {
        self.with_equations(self.equations.iter().map(image).collect())
    }

    /// The equations, which are already written in these coordinates, in the space of these.
    fn in_space_of(self, kept: &[usize]) -> Self {
        let ambient = match self.ambient {
            Ambient::Projective(grading) => {
                grading.subspace(kept).map_or(Ambient::Affine, |space| Ambient::Projective(space.reduced()))
            }
            ambient => ambient,
        };
        System { variables: kept.len(), ambient, ..self }
    }

    fn others(&self, variable: usize) -> Vec<usize> {
        (0..self.variables).filter(|&i| i != variable).collect()
    }

    /// The product of these variables.
    fn product(&self, factors: impl IntoIterator<Item = usize>) -> Polynomial {
        Polynomial::new(&self.field, self.variables, []).monomial(&self.field.one(), factors)
    }
}
