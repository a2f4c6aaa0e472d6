//! The Picard bound of a surface, and the height of a K3 surface.
//!
//! The class of a curve is an eigenvector of a power of Frobenius with eigenvalue the same power of q. So if t inverse
//! roots of weight 2 are not q times a root of unity, every smooth projective model has geometric Picard number at
//! most b₂ − t. To make that a number, a model whose b₂ is known has to be recognised.

use itertools::Itertools;
use polytope::Polytope;
use polytope::lattice::Span;
use variety::form::{Singularities, singularities};

use super::intersection::{self, Evidence};
use super::{EllipticCurve, count_slopes};
use crate::problem::polynomial::{exponents, pairs};
use crate::{Error, Factor, Problem, Result, Space};

/// A surface whose nondegeneracy is estimated to take longer to test is not recognised.
const TEST_SECONDS: f64 = 30.0;
const TEST_BYTES: f64 = 1e9;

/// A geometrically irreducible surface.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Surface {
    /// The number t of eigenvalues on H² that are not q times a root of unity. It is the same for every smooth
    /// projective model, whose geometric Picard number is at most b₂ − t, with equality under Tate's conjecture.
    pub transcendental_degree: u64,
    /// A projective model, if one was recognised.
    pub model: Option<Model>,
    /// The curve over F_q(t), if the surface was given as one of genus 1 that is not constant.
    pub elliptic_curve: Option<EllipticCurve>,
}

/// A projective surface whose second Betti number is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The minimal model is a K3 surface of this height.
    K3(Height),
    /// The surface itself is smooth of this degree in P³.
    Smooth(u64),
    /// The surface itself is a smooth del Pezzo surface of this degree, given by weights or by several equations.
    DelPezzo(u64),
    /// The surface itself is a quasi-smooth complete intersection with this b₂. It has at most cyclic quotient
    /// singularities, and none if every weight is 1.
    QuasiSmooth(u64),
}

/// The height of the formal Brauer group of a K3 surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Height {
    /// From 1, which is ordinary, to 10.
    Finite(u64),
    /// Supersingular.
    Infinite,
}

impl Model {
    /// b₂.
    pub fn second_betti_number(self) -> u64 {
        match self {
            Model::K3(_) => 22,
            Model::Smooth(d) => d * (d * d + 6 - 4 * d) - 2,
            Model::DelPezzo(degree) => 10 - degree,
            Model::QuasiSmooth(b_2) => b_2,
        }
    }
}

impl Surface {
    /// From the factors of weight 1, and those of weight 2.
    pub(super) fn new(problem: &Problem, odd: &[&Factor], factors: &[&Factor]) -> Result<Self> {
        let (p, extension_degree) = (problem.field().characteristic(), problem.field().degree());
        let mut t = 0;
        for factor in factors.iter().filter(|factor| factor.is_supersingular() != Some(true)) {
            let shape = weil::Shape { p, extension_degree, weight: 2, degree: factor.degree() };
            t -= factor.exponent * (shape.degree - shape.cyclotomic_degree(&factor.polynomial)?) as i64;
        }
        // A K3 surface of height h has the slope 1 − 1/h, h times, and no other below 1.
        let height = match -count_slopes(factors, |slope| slope < 1.into()) {
            0 => Height::Infinite,
            h => Height::Finite(h.unsigned_abs()),
        };
        let betti_numbers = [count_slopes(odd, |_| true), -count_slopes(factors, |_| true)];
        let elliptic_curve = EllipticCurve::of(problem, factors)?;
        let elliptic_k3 = elliptic_curve.as_ref().filter(|curve| curve.is_k3).map(|_| Model::K3(height));
        let model =
            if elliptic_k3.is_some() { elliptic_k3 } else { recognise(problem, Evidence { height, betti_numbers })? };
        // The class of a hyperplane is algebraic.
        if t < 0 || model.is_some_and(|model| t.unsigned_abs() >= model.second_betti_number()) {
            return Err(Error::SelfCheck(format!("a surface would have {t} transcendental eigenvalues")));
        }
        Ok(Surface { transcendental_degree: t.unsigned_abs(), model, elliptic_curve })
    }

    /// The bound b₂ − t on the geometric Picard number of the model.
    pub fn picard_bound(&self) -> Option<u64> {
        self.model.map(|model| model.second_betti_number() - self.transcendental_degree)
    }
}

/// A model of an irreducible surface. A test that is past its limit proves nothing.
fn recognise(problem: &Problem, evidence: Evidence) -> Result<Option<Model>> {
    type Test = fn(&Problem, Evidence) -> Result<Option<Model>>;
    let tests: &[Test] = match (problem.is_system(), problem.weights()) {
        (true, _) => &[intersection::recognise],
        (false, Some(_)) => &[intersection::recognise, in_a_toric_variety],
        (false, None) => &[in_projective_space, in_a_toric_variety],
    };
    for test in tests {
        match test(problem, evidence) {
            Ok(None) | Err(Error::TooLarge { .. }) => {}
            outcome => return outcome,
        }
    }
    Ok(None)
}

/// A smooth surface in P³, or a quartic whose singularities are rational double points of type A.
fn in_projective_space(problem: &Problem, Evidence { height, .. }: Evidence) -> Result<Option<Model>> {
    if problem.space() != Space::Projective || problem.variables().len() != 4 || problem.terms().is_empty() {
        return Ok(None);
    }
    let form = variety::Polynomial::new(problem.field(), 4, pairs(problem.terms()));
    Ok(match (singularities(&form)?, form.degree()) {
        (Singularities::Smooth | Singularities::TypeA { .. }, 4) => Some(Model::K3(height)),
        (Singularities::Smooth, degree) => Some(Model::Smooth(degree.unsigned_abs())),
        _ => None,
    })
}

/// A K3 surface, if f is nondegenerate in Z^n and its polytope gives one.
fn in_a_toric_variety(problem: &Problem, Evidence { height, .. }: Evidence) -> Result<Option<Model>> {
    let points = exponents(problem.terms());
    if points.len() < 4 {
        return Ok(None);
    }
    let polytope = Polytope::new(&points)?;
    // Nondegeneracy is tested in the lattice of the exponents. If p divides its index, the surface is an
    // inseparable cover of the one that passes the test: it has the same points, and other geometry.
    let separable = !Span::new(&points)?.index().is_multiple_of(problem.field().characteristic());
    if polytope.dimension() != 3 || !separable || !gives_k3(&polytope)? {
        return Ok(None);
    }
    let mut limits = dwork::Limits::default();
    (limits.seconds, limits.bytes) = (Some(TEST_SECONDS), Some(TEST_BYTES));
    Ok(dwork::degenerate_face(problem.field(), problem.terms(), &limits)?.is_none().then_some(Model::K3(height)))
}

/// Whether a nondegenerate surface with this 3-polytope is birational to a K3 surface.
///
/// It is when Δ has one interior lattice point, say 0, and 0 is interior to the hull of the lattice points of the polar
/// of Δ (Batyrev's criterion that the Fine interior be a point). One interior point is not enough: it gives p_g = 1,
/// which some elliptic surfaces and some of general type have too. A toric resolution lifts to characteristic 0, and
/// the Kodaira dimension and the Betti numbers are constant in the lift, so the criterion holds for every p.
fn gives_k3(polytope: &Polytope) -> Result<bool> {
    if polytope.count_interior_points(1)? != 1 {
        return Ok(false);
    }
    let polytope = Polytope::new(polytope.confined_points())?;
    let centre = polytope.interior_points(1)?.next().ok_or(polytope::Error::Empty)?;
    let value = |form: &[i64], point: &[i64]| form.iter().zip(point).map(|(a, x)| a * x).sum::<i64>();
    // The polar has a vertex a/h for each facet with normal a at distance h. Its multiple by the common denominator
    // is a lattice polytope, but may be vast, so the lattice points are sought in the box that holds it.
    let reach = |j: usize| {
        let vertex = |form: &Vec<i64>| form[j + 1].abs() / (form[0] + value(&form[1..], &centre));
        polytope.facets().iter().map(vertex).max().unwrap_or(0)
    };
    let in_polar = |y: &Vec<i64>| polytope.points().iter().all(|point| value(y, point) - value(y, &centre) >= -1);
    let polar = (0..3).map(|j| -reach(j)..=reach(j)).multi_cartesian_product().filter(in_polar).collect_vec();
    let hull = Polytope::new(&polar)?;
    Ok(hull.dimension() == 3 && hull.facets().iter().all(|form| form[0] > 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_interior_point_does_not_make_a_k3_surface() {
        let test = |points: &[[i64; 3]]| {
            let polytope = Polytope::new(&points.iter().map(|point| point.to_vec()).collect_vec()).unwrap();
            assert_eq!(polytope.count_interior_points(1).unwrap(), 1);
            gives_k3(&polytope).unwrap()
        };
        assert!(test(&[[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]]), "the quartic");
        assert!(test(&[[0, 0, 0], [2, 0, 0], [0, 6, 0], [0, 0, 6]]), "the double plane");
        assert!(test(&[[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 11]]), "a Weierstrass model, which is not reflexive");
        // Every lattice point of the polar of this one has x + y + 2z ≥ 0.
        assert!(!test(&[[2, 3, 8], [1, 0, 0], [0, 1, 0], [-1, -1, -1]]), "an elliptic surface");
    }
}
