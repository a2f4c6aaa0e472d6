//! The L-function of a curve of genus 1 over F_q(t), from the zeta function of its affine equation.
//!
//! By Grothendieck, that of a curve which is not constant is the polynomial of Frobenius on H² of its surface, without
//! the classes of the components of the fibres and of one section. On a double plane, that is the part on which the
//! involution is −1, without the vertical curves that split.

use itertools::Itertools;
use num_bigint::BigInt;
use variety::surface::{Branch, Quadratic, Resolution};

use crate::problem::polynomial::pairs;
use crate::strategy::Refusal;
use crate::strategy::degenerate::{double_plane, quadratic};
use crate::{Error, Factor, Options, Problem, Result, Space};

/// The curves by which the equation differs from its double plane may take this long.
const CURVES_SECONDS: f64 = 10.0;

/// An elliptic curve over F_q(t) that is not constant: the generic fibre of a surface, or the Jacobian of that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EllipticCurve {
    /// The name of the coordinate t.
    pub parameter: String,
    /// L(T), ascending, with T = q^−s. It is pure of weight 2.
    pub l_function: Vec<BigInt>,
    /// The order of L at T = 1/q. It is at least the rank of the group of points over F_q(t), and is that rank under
    /// Tate's conjecture.
    pub analytic_rank: u64,
    /// Whether the surface has a section and χ(O) = 2.
    pub(super) is_k3: bool,
}

impl EllipticCurve {
    /// For odd p and an affine equation that is quadratic in y, with a branch curve of degree 3 or 4 in x; from its
    /// factors of weight 2. A coordinate that is called t is preferred as the parameter.
    pub(super) fn of(problem: &Problem, factors: &[&Factor]) -> Result<Option<Self>> {
        let (field, names) = (problem.field(), problem.variables());
        if problem.space() != Space::Affine || problem.is_system() || names.len() != 3 || field.characteristic() == 2 {
            return Ok(None);
        }
        let degree = |i: usize| problem.terms().iter().map(|term| term.exponent[i]).max();
        let orders = (0..3).permutations(3).filter(|order| degree(order[2]) == Some(2) && degree(order[1]) <= Some(4));
        for order in orders.sorted_by_key(|order| (names[order[0]] != "t", degree(order[1]))) {
            let terms = pairs(problem.terms()).into_iter().map(|(e, c)| (order.iter().map(|&i| e[i]).collect(), c));
            let Some(quadratic) = Quadratic::new(field, terms.collect()) else { continue };
            match Self::over(&names[order[0]], &quadratic, factors) {
                Ok(None) | Err(Error::TooLarge { .. } | Error::Unsupported(_) | Error::Degenerate { .. }) => {}
                found => return found,
            }
        }
        Ok(None)
    }

    /// The same with the coordinates in the order t, x, y.
    fn over(parameter: &str, equation: &Quadratic, factors: &[&Factor]) -> Result<Option<Self>> {
        let discriminant = equation.discriminant();
        if discriminant.terms().len() == 0 {
            return Ok(None);
        }
        let (branch, lost) = quadratic::branch_curve(&discriminant)?;
        let Branch { equation: g, .. } = &branch;
        let [base, degree] = branch.degrees();
        if base == 0 || !(3..=4).contains(&degree) || !branch.is_separable() {
            return Ok(None);
        }
        // A constant curve has χ(O) = 0.
        let resolution = Resolution::new(&branch, &|| true)?;
        if resolution.characteristic == 0 {
            return Ok(None);
        }
        let options = Options { max_seconds: Some(CURVES_SECONDS), ..Options::default() };
        let beside = quadratic::beside_cover(equation, g, &lost, &options).map_err(Refusal::into_error)?;
        let vertical = double_plane::split_curves(&resolution, |curve| curve.is_vertical);
        let algebraic = double_plane::algebraic(&resolution, &vertical, g.field())?;

        let all = factors.iter().map(|&factor| factor.clone().inverse()).chain(beside).chain(algebraic);
        let all = all.filter(|factor| factor.weight == 2).collect_vec();
        let side = |sign: i64| {
            let powers = all.iter().map(|f| weil::power(&f.polynomial, (sign * f.exponent).max(0) as usize));
            powers.fold(vec![1.into()], |product, power| weil::product(&product, &power))
        };
        let l_function = weil::divide(&side(1), &side(-1))
            .filter(|l| l.len() as i64 - 1 == resolution.euler - double_plane::rank(&vertical))
            .ok_or_else(|| Error::SelfCheck("an L-function does not have the degree of its conductor".into()))?;
        let central = [1.into(), -BigInt::from(g.field().order())];
        let quotients = std::iter::successors(Some(l_function.clone()), |l| weil::divide(l, &central));
        let (analytic_rank, is_k3) = (quotients.count() as u64 - 1, degree == 3 && resolution.characteristic == 2);
        Ok(Some(Self { parameter: parameter.into(), l_function, analytic_rank, is_k3 }))
    }
}
