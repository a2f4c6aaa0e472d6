//! Projective hypersurfaces: their singular points, and good coordinates.

mod coordinates;
pub(crate) mod locus;
pub(crate) mod singular;

#[doc(hidden)]
pub use crate::system::is_quasi_smooth;
pub use coordinates::Frame;
#[doc(hidden)]
pub use locus::{Locus, Projection, SingularPoint, span_rank};
pub use singular::{
    Singularities, rational_singular_points, rational_singular_points_while, singularities, singularities_while,
};
