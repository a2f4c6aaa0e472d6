//! The canonical resolution of a double plane w² = g(x, y), for odd p.
//!
//! The branch curve is closed up in P¹ × P¹, with the lines at infinity that make its degrees even. Its singular points
//! are blown up one at a time. At a point of multiplicity m, the square factors of the exceptional line are dropped, so
//! that line joins the branch curve if m is odd. That ends with a smooth branch curve on a rational surface Y, and its
//! double cover S is smooth.

use itertools::Itertools;
use padic::{Extension, FieldElement};

use super::Branch;
use super::lines::{Form, Sign, SplitCurve, Sum};
use crate::curve::points::{Point, Root, common_zeros, singular_points};
use crate::linear::is_square;
use crate::{GoOn, Polynomial, Result, ask};

/// The smooth double cover S → Y of a branch curve whose Newton polygon has dimension 2.
#[derive(Clone, Debug)]
pub struct Resolution {
    /// χ(O_S).
    pub characteristic: i64,
    /// The Euler number of S less that of Y.
    pub euler: i64,
    /// The sum of the quadratic character over Y, less that over the affine plane.
    pub boundary: Sum,
    /// The exceptional curves, fibres, axes and lines at infinity that split.
    pub split: Vec<SplitCurve>,
    g: Polynomial,
    /// Where this polynomial in x is not 0, nothing in the fibre was blown up.
    special: Vec<FieldElement>,
}

/// The branch curve near a point, which is the origin.
struct Germ {
    g: Polynomial,
    /// The degree of the point.
    degree: usize,
    /// Whether the torus of the plane fixes the point, and its orbits are the axes.
    is_fixed: bool,
}

impl Resolution {
    /// It asks between its steps whether to go on.
    pub fn new(branch: &Branch, go_on: GoOn) -> Result<Self> {
        let (g, field) = (&branch.equation, branch.equation.field());
        let [m, n] = branch.degrees().map(|degree| degree + degree % 2);
        // For the branch class 2L: χ = 2 + L(L + K)/2, K_S² = 2(K + L)², and Noether's formula gives the Euler number.
        let characteristic = 2 + (m * n - 2 * m - 2 * n) / 4;
        let euler = 12 * characteristic - (m - 4) * (n - 4) - 4;
        let special = g.coefficient(1, g.range(1).1).gather(|e| Some(e[0]));
        let mut this =
            Self { characteristic, euler, boundary: Sum::default(), split: Vec::new(), g: g.clone(), special };
        this.split_fibres(n)?;
        this.note_split(&on_axis(g, 1, m), false, true);

        let chart = |image: &dyn Fn(i64, i64) -> [i64; 2]| g.map_exponents(2, |e| Some(image(e[0], e[1]).into()));
        let corner = chart(&|i, j| [m - i, n - j]);
        // Both lines at infinity hold the corner.
        if let Some((_, c)) = corner.terms().next().filter(|_| corner.multiplicity() == 0) {
            this.boundary.points.push((Sign { degree: 1, is_plus: is_square(field, c) }, -1));
        }
        let mut open = vec![Germ { g: corner, degree: 1, is_fixed: true }];
        for (g, degree, is_vertical) in [(chart(&|i, j| [i, n - j]), m, false), (chart(&|i, j| [j, m - i]), n, true)] {
            open.extend(this.add_line(&Germ { g, degree: 1, is_fixed: true }, degree, is_vertical)?);
        }
        for point in affine_singular_points(&branch.components, go_on)? {
            this.special = field.mul_polynomials(&this.special, &point.x.minimal);
            let is_fixed = point.x.value.is_zero() && point.y.value.is_zero();
            open.push(Germ { g: point.center(g), degree: point.degree(), is_fixed });
        }
        while let Some(germ) = open.pop() {
            ask(go_on)?;
            open.extend(this.blow_up(&germ)?);
        }
        Ok(this)
    }

    /// The polynomial h of the fibre w² = h(y) at a value of x, unless that fibre of S has other components.
    pub fn fibre(&self, extension: &Extension, x: &FieldElement) -> Option<Polynomial> {
        let special = self.special.iter().map(|c| extension.embed(c)).collect_vec();
        (!extension.field().evaluate(&special, x).is_zero()).then(|| fibre(&self.g, extension, x))
    }

    /// Blows a point up if it is singular, and gives the points of the new line that may be so.
    fn blow_up(&mut self, Germ { g, degree, is_fixed }: &Germ) -> Result<Vec<Germ>> {
        let (m, k) = (g.multiplicity(), g.multiplicity() / 2);
        if m < 2 {
            return Ok(Vec::new());
        }
        // L loses k times the new line and K gains it once, and the Euler number of Y grows by 1.
        self.characteristic -= *degree as i64 * k * (k - 1) / 2;
        self.euler -= *degree as i64 * (6 * k * (k - 1) - 2 * (k - 1).pow(2) + 1);
        // In both charts, y = 0 is the new line.
        let [first, second] = [0, 1].map(|slope| {
            let g = g.map_exponents(2, |e| Some(vec![e[slope], e[0] + e[1] - 2 * k]));
            Germ { g, degree: *degree, is_fixed: *is_fixed }
        });
        Ok(self.add_line(&first, m, true)?.into_iter().chain([second]).collect())
    }

    /// Adds the line y = 0 of a chart to the boundary. On it, g is 0 or a form of this degree. The branch curve can be
    /// singular only at the points that are returned, and at x = ∞.
    fn add_line(
        &mut self,
        Germ { g, degree, is_fixed }: &Germ,
        form_degree: i64,
        is_vertical: bool,
    ) -> Result<Vec<Germ>> {
        let form = on_axis(g, *degree, form_degree);
        self.boundary.add(&form)?;
        self.note_split(&form, is_vertical, *is_fixed);
        let height = g.range(1).0;
        let rest = g.gather(|e| (e[1] == height).then_some(e[0]));
        let parts = g.field().squarefree_factors(&rest).into_iter().filter(|(_, exponent)| height > 0 || *exponent > 1);
        let germ = |(minimal, _): (Vec<FieldElement>, usize)| {
            let root = Root::new(g.field(), &minimal)?;
            Ok(Germ {
                g: root.center(g, 0),
                degree: degree * root.degree(),
                is_fixed: *is_fixed && root.value.is_zero(),
            })
        };
        parts.flat_map(|(part, _)| g.field().factor(&part)).map(germ).collect()
    }

    /// Of the curves on the boundary of the torus, those stay curves on the toric surface that belong to an edge.
    fn note_split(&mut self, form: &Form, is_vertical: bool, is_toric: bool) {
        let is_contracted = !is_toric || form.is_monomial();
        self.split.extend(form.splitting().map(|sign| SplitCurve { sign, is_vertical, is_contracted }));
    }

    /// Finds the fibres x = c on which g is a constant times a square, as a form of degree n. Either its leading
    /// coefficient vanishes there, or its discriminant does so to the order n/2. If that is 0, some may be missed.
    fn split_fibres(&mut self, n: i64) -> Result<()> {
        let (g, field, derivative) = (&self.g, self.g.field(), self.g.derivative(1));
        let mut candidates = self.special.clone();
        if g.range(1).1 == n && derivative.involves(1) {
            let discriminant = g.resultant(&derivative, 1)?.gather(|e| Some(e[0]));
            for (part, _) in field.squarefree_factors(&discriminant).iter().filter(|part| 2 * part.1 as i64 >= n) {
                candidates = field.mul_polynomials(&candidates, part);
            }
        }
        for (minimal, _) in field.factor(&candidates) {
            let Root { extension, value, .. } = Root::new(field, &minimal)?;
            let coefficients = fibre(g, &extension, &value).gather(|e| Some(e[0]));
            let form = Form { field: extension.field(), conjugates: minimal.len() - 1, coefficients, degree: n };
            let is_contracted = value.is_zero() && form.is_monomial();
            self.split.extend(form.splitting().map(|sign| SplitCurve { sign, is_vertical: true, is_contracted }));
        }
        Ok(())
    }
}

/// g(x, 0), as a form of some degree.
fn on_axis(g: &Polynomial, conjugates: usize, degree: i64) -> Form<'_> {
    Form { field: g.field(), conjugates, coefficients: g.gather(|e| (e[1] == 0).then_some(e[0])), degree }
}

fn fibre(g: &Polynomial, extension: &Extension, x: &FieldElement) -> Polynomial {
    let g = g.over(extension);
    g.substitute(0, &g.monomial(x, [])).in_variables(&[1])
}

/// The singular points of a union of irreducible curves. Each is found on the first of those that holds it.
pub(super) fn affine_singular_points(components: &[Polynomial], go_on: GoOn) -> Result<Vec<Point>> {
    let mut found = Vec::new();
    for (i, f) in components.iter().enumerate() {
        ask(go_on)?;
        let mut points = singular_points(f)?;
        if let Some(later) = components[i + 1..].iter().cloned().reduce(|g, h| g.mul(&h)) {
            points.extend(common_zeros(f, &[later])?.into_iter().filter(|point| point.center(f).multiplicity() == 1));
        }
        let is_new = |point: &Point| components[..i].iter().all(|g| point.center(g).multiplicity() == 0);
        found.extend(points.into_iter().filter(is_new));
    }
    Ok(found)
}
