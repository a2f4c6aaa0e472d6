//! The sum of the quadratic character of a binary form of even degree over the projective line.

use padic::{Field, FieldElement};

use crate::curve::points::Root;
use crate::linear::is_square;
use crate::{Polynomial, Result};

/// The quadratic character ε of a unit at a closed point of degree d. Over F_(q^r) it sums to d ε^(r/d) if d divides r,
/// and to 0 otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sign {
    /// d.
    pub degree: usize,
    /// Whether ε = 1.
    pub is_plus: bool,
}

/// Conjugate rational curves over which a double cover falls into two curves. The differences of these are classes in H².
#[derive(Clone, Copy, Debug)]
pub struct SplitCurve {
    /// How Frobenius acts on the differences.
    pub sign: Sign,
    /// Whether the curves lie in fibres x = c.
    pub is_vertical: bool,
    /// Whether they go to points on the toric surface of the Newton polygon.
    pub is_contracted: bool,
}

/// A sum of the quadratic character over some lines and points, for all extensions at once.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// Multiples of signs.
    pub points: Vec<(Sign, i64)>,
    /// Signs that are multiplied by q^r.
    pub lines: Vec<Sign>,
    /// Curves w² = h(x) of positive genus, each with the degree of its field. Their traces on H¹ are subtracted.
    pub curves: Vec<(usize, Polynomial)>,
}

/// A binary form of even degree over an extension of F_q.
pub(super) struct Form<'a> {
    pub field: &'a Field,
    /// The degree of that extension.
    pub conjugates: usize,
    /// Ascending, without trailing zeros.
    pub coefficients: Vec<FieldElement>,
    pub degree: i64,
}

impl Form<'_> {
    /// The character of c, if the form is c times a square and not 0.
    pub fn splitting(&self) -> Option<Sign> {
        let is_even = self.field.squarefree_factors(&self.coefficients).iter().all(|(_, exponent)| exponent % 2 == 0);
        let leading = self.coefficients.last().filter(|_| is_even)?;
        Some(Sign { degree: self.conjugates, is_plus: is_square(self.field, leading) })
    }

    pub fn is_monomial(&self) -> bool {
        self.coefficients.iter().filter(|c| !c.is_zero()).count() == 1
    }
}

impl Sum {
    /// Adds the sum of a form h s², with h squarefree. It is that of h, but for the zeros of s.
    pub(super) fn add(&mut self, form: &Form) -> Result<()> {
        let Form { field, conjugates, coefficients, degree } = form;
        let Some(leading) = coefficients.last() else { return Ok(()) };
        let (odd, even): (Vec<_>, Vec<_>) =
            field.squarefree_factors(coefficients).into_iter().partition(|(_, exponent)| exponent % 2 == 1);
        let h = odd.iter().fold(vec![leading.clone()], |h, (factor, _)| field.mul_polynomials(&h, factor));
        let at_infinity = Sign { degree: *conjugates, is_plus: is_square(field, leading) };
        match h.len() - 1 {
            0 => {
                self.points.push((at_infinity, 1));
                self.lines.push(at_infinity);
            }
            1..=2 => {}
            _ => self.curves.push((*conjugates, Polynomial::new(field, 1, []).in_variable(0, &h))),
        }
        if h.len() % 2 == 1 && coefficients.len() as i64 <= *degree {
            self.points.push((at_infinity, -1));
        }
        for (minimal, _) in even.iter().flat_map(|(part, _)| field.factor(part)) {
            let Root { extension, value, .. } = Root::new(field, &minimal)?;
            let value = extension.field().evaluate(&Vec::from_iter(h.iter().map(|c| extension.embed(c))), &value);
            let sign = Sign { degree: conjugates * (minimal.len() - 1), is_plus: is_square(extension.field(), &value) };
            self.points.push((sign, -1));
        }
        Ok(())
    }
}
