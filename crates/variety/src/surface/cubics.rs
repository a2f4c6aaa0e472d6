//! A surface that is a family of plane cubics over the t-line, and the Weierstrass equation of its Jacobian, for p ≥ 5.

use itertools::Itertools;
use padic::FieldElement;

use crate::curve::points::Root;
use crate::form::locus::traces;
use crate::form::{Frame, Locus};
use crate::polynomial::determinant;
use crate::system::{Ambient, System};
use crate::{Effort, Error, Grading, Polynomial, Result};

/// The discriminant has 12 times the degree in t, and is factored.
const LARGEST_DEGREE: i64 = 24;

/// An affine surface f(x, y, t) = 0 of total degree 3 in x and y, whose general fibre has a smooth closure.
pub struct Cubics {
    /// The affine surface w² = x³ − 27 c₄ x − 54 c₆.
    pub jacobian: System,
    /// The points of the fibres on the line at infinity, in two disjoint parts.
    pub at_infinity: [System; 2],
    /// For each multiple root of the discriminant: its degree, the projective cubic, and the affine fibre of the Jacobian.
    pub special: Vec<(usize, System, System)>,
}

impl Cubics {
    /// `None` unless some coordinate of f can be t.
    pub fn of(f: &Polynomial) -> Result<Option<Self>> {
        let orders = [[0, 1, 2], [0, 2, 1], [1, 2, 0]].map(|order| f.in_variables(&order));
        let is_cubic = |f: &&Polynomial| f.in_plane_degree() == 3 && f.range(2).1 <= LARGEST_DEGREE;
        let Some(f) = orders.iter().find(is_cubic).filter(|_| f.field().characteristic() >= 5) else { return Ok(None) };
        // The variables are x, y, z and t.
        let (field, cubic) = (f.field(), f.map_exponents(4, |e| Some(vec![e[0], e[1], 3 - e[0] - e[1], e[2]])));
        let like = Polynomial::new(field, 2, []);
        let integer = |n: i64| field.integer(&n.into());
        let [c4, c6] = invariants(&cubic)?.map(|c| like.in_variable(1, &c));
        let discriminant = c4.mul(&c4).mul(&c4).add(&c6.mul(&c6).neg()).gather(|e| Some(e[1]));
        if discriminant.is_empty() {
            return Ok(None);
        }
        let g = c4.mul(&like.monomial(&integer(-27), [0])).add(&c6.scaled(&integer(-54)));
        let g = g.add(&like.monomial(&field.one(), [0; 3]));

        let mut special = Vec::new();
        for (minimal, _) in field.factor(&discriminant).into_iter().filter(|(_, exponent)| *exponent > 1) {
            let root = Root::new(field, &minimal)?;
            let fibre = root.center(&cubic, 3).restricted(&[0, 1, 2]);
            let fibre = System::hypersurface(Ambient::Projective(Grading::standard(3)), &fibre);
            special.push((root.degree(), fibre, System::square_roots(&root.center(&g, 1).restricted(&[0]))));
        }
        let at_infinity = [cubic.restricted(&[0, 1, 3]).dehomogenized(1), cubic.restricted(&[0, 3]).dehomogenized(0)];
        let at_infinity = at_infinity.map(|f| System::hypersurface(Ambient::Affine, &f));
        Ok(Some(Self { jacobian: System::square_roots(&g), at_infinity, special }))
    }

    /// A surface in P³ in coordinates in which a line through conjugate singular points is a coordinate line, if the planes
    /// through that line leave cubics; and a coordinate that vanishes on it. A quartic holds every line through three nodes.
    pub fn along_a_line(form: &Polynomial, effort: &Effort) -> Result<Option<(Polynomial, usize)>> {
        for point in Locus::of(form, effort)?.points {
            let columns: Vec<_> = point.coordinates.iter().map(|x| traces(&point.extension, x)).try_collect()?;
            let span = (0..point.degree()).map(|j| columns.iter().map(|column| column[j].clone()).collect());
            let Frame { form, free } = Frame::new(form).pin(span.collect());
            let along = (0..4).filter(|i| !free.contains(i)).collect_vec();
            if along.len() == 2 && form.in_variables(&[&along[..], &free].concat()).in_plane_degree() == 3 {
                return Ok(Some((form, free[0])));
            }
        }
        Ok(None)
    }
}

impl Polynomial {
    /// The total degree in the first two variables.
    fn in_plane_degree(&self) -> i64 {
        self.terms().map(|(e, _)| e[0].saturating_add(e[1])).max().unwrap_or(0)
    }
}

/// c₄ and c₆ of a cubic U in the first three variables, as polynomials in the fourth. With H(U) = −det(∂²U)/2, Hesse's
/// identity is H(U + μ H) = H + 3 c₄ μ U + (6 c₆ U − 3 c₄ H) μ² + ….
fn invariants(cubic: &Polynomial) -> Result<[Vec<FieldElement>; 2]> {
    let (field, u) = (cubic.field(), cubic.padded(0, 1));
    let fault = || Error::SelfCheck("a cubic fails Hesse's identity");
    let fraction = |n: i64| field.inverse(&field.integer(&n.into())).ok_or_else(fault);
    let hessian = |f: &Polynomial| {
        let rows = (0..3).map(|i| (0..3).map(|j| f.derivative(i).derivative(j)).collect()).collect_vec();
        Ok::<_, Error>(determinant(f, &rows).scaled(&fraction(-2)?))
    };
    let over_u = |multiple: Polynomial| {
        let (monomial, _) = u.terms().next().ok_or_else(fault)?;
        let in_t = |f: &Polynomial| f.gather(|e| (e[..3] == monomial[..3]).then_some(e[3]));
        let (quotient, _) = field.div_rem(&in_t(&multiple), &in_t(&u)).ok_or_else(fault)?;
        (u.in_variable(3, &quotient).mul(&u) == multiple).then_some(quotient).ok_or_else(fault)
    };
    let h = hessian(&u)?;
    let pencil = hessian(&h.mul(&u.monomial(&field.one(), [4])).add(&u))?;
    let c4 = over_u(pencil.coefficient(4, 1).scaled(&fraction(3)?))?;
    let c4_h = u.in_variable(3, &c4).mul(&h).scaled(&fraction(2)?);
    let c6 = over_u(pencil.coefficient(4, 2).scaled(&fraction(6)?).add(&c4_h))?;
    Ok([c4, c6])
}
