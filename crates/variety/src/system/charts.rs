//! The zeros as a disjoint union of affine sets, on which Gröbner bases give their dimension.

use itertools::Itertools;
use num_integer::Integer;
use padic::{Extension, FieldElement};

use super::{Ambient, System};
use crate::ideal::Ideal;
use crate::{Effort, Grading, Polynomial, Result};

/// About what it takes to write the equations on a slice.
const NANOSECONDS_PER_SLICE: usize = 30_000;

/// The zeros in affine space at which one more polynomial is not 0.
#[derive(Clone)]
pub(super) struct Chart {
    pub zeros: System,
    pub unit: Polynomial,
}

/// A part of a product of weighted projective spaces, as a subset of the cone that meets each orbit once.
#[derive(Clone, Default)]
struct Slice {
    zeros: Vec<usize>,
    units: Vec<usize>,
    /// The exponents of Laurent monomials that are 1.
    ones: Vec<Vec<i64>>,
}

/// The slices of one factor. Its coordinates are taken in turn, each zero or not, until some monomial in those that are
/// not has a degree that divides all the weights that are left. One point of each orbit makes that monomial 1.
fn slices(grading: &Grading, factor: &[usize], before: &Slice, effort: &Effort) -> Result<Vec<Slice>> {
    let (mut found, mut open) = (Vec::new(), vec![(before.clone(), 0, vec![0i64; grading.rows()[0].len()])]);
    while let Some((mut slice, degree, mut monomial)) = open.pop() {
        effort.spend(NANOSECONDS_PER_SLICE)?;
        let is_left = |&i: &usize| !slice.zeros.contains(&i) && (degree == 0 || grading.weight(i) % degree != 0);
        if let Some(i) = factor.iter().copied().filter(is_left).min_by_key(|&i| grading.weight(i)) {
            let zeros = [&slice.zeros[..], &[i]].concat();
            open.push((Slice { zeros, ..slice.clone() }, degree, monomial.clone()));
            slice.units.push(i);
            let bezout = i64::extended_gcd(&degree, &grading.weight(i));
            monomial.iter_mut().for_each(|e| *e = e.saturating_mul(bezout.x));
            monomial[i] = bezout.y;
            open.push((slice, bezout.gcd, monomial));
        } else if degree > 0 {
            slice.ones.push(monomial);
            found.push(slice);
        }
    }
    Ok(found)
}

impl System {
    /// The dimension of the zeros over the algebraic closure, if there are any.
    pub fn dimension(&self, effort: &Effort) -> Result<Option<usize>> {
        let dimensions = self.charts(effort)?.into_iter().map(|chart| chart.ideal(effort)?.dimension());
        dimensions.process_results(|dimensions| dimensions.flatten().max())
    }

    /// The same zeros with fewer equations, if one vanishes wherever the others do. Those of high degree go first.
    pub fn without_redundant(&self, effort: &Effort) -> Result<Option<Self>> {
        'equations: for j in (0..self.equations.len()).rev().sorted_by_key(|&j| -self.equations[j].degree()) {
            let mut rest = self.clone();
            rest.equations.remove(j);
            for (chart, own) in rest.charts(effort)?.into_iter().zip(self.charts(effort)?) {
                let outside = Chart { unit: chart.unit.mul(&own.zeros.equations[j]), ..chart };
                if !outside.ideal(effort)?.is_whole() {
                    continue 'equations;
                }
            }
            return Ok(Some(rest));
        }
        Ok(None)
    }

    /// The points over the field in projective space, each with 1 as its first nonzero coordinate. Cells with
    /// infinitely many are passed over.
    pub(crate) fn rational_points(&self, effort: &Effort) -> Result<Vec<Vec<FieldElement>>> {
        let (field, n, mut points) = (&self.field, self.variables, Vec::new());
        for place in 0..n {
            let cell = self.map(|f| f.restricted(&(place..n).collect_vec()).dehomogenized(0));
            let ideal = Ideal::new(field, n - place - 1, &cell.equations, effort)?;
            if ideal.length()?.is_none() {
                continue;
            }
            let start = [vec![field.zero(); place], vec![field.one()]].concat();
            points.extend(ideal.rational_points(usize::MAX)?.into_iter().map(|rest| [&start[..], &rest].concat()));
        }
        Ok(points)
    }

    /// The closed points of a finite set in projective space: the residue field of each, and one point over that.
    pub(crate) fn closed_points(&self, effort: &Effort) -> Result<Vec<(Extension, Vec<FieldElement>)>> {
        let mut found = Vec::new();
        for (degree, count) in self.plane_curves(effort)?.points.into_iter().filter(|&(_, count)| count > 0) {
            let (extension, a) = (self.field.extension(degree)?, self.field.degree() as i64);
            let conjugate = |y: &Vec<_>| Some(y.iter().map(|c| extension.field().frobenius(c, a)).collect());
            let mut seen = Vec::new();
            for point in self.over(&extension).rational_points(effort)? {
                let orbit = std::iter::successors(Some(point.clone()), conjugate).take(degree).collect_vec();
                if orbit.iter().all_unique() && !orbit.iter().any(|y| seen.contains(y)) {
                    seen.push(point);
                }
            }
            if seen.len() as i64 != count {
                return Err(crate::Error::SelfCheck("a closed point was missed"));
            }
            found.extend(seen.into_iter().map(|point| (extension.clone(), point)));
        }
        Ok(found)
    }

    /// Each begins with the equations of the system, in their order.
    pub(super) fn charts(&self, effort: &Effort) -> Result<Vec<Chart>> {
        let affine = System { ambient: Ambient::Affine, ..self.clone() };
        let grading = match &self.ambient {
            Ambient::Affine => return Ok(vec![Chart { zeros: affine, unit: self.product([]) }]),
            Ambient::Torus => {
                return Ok(vec![Chart {
                    zeros: affine.map(Polynomial::cleared),
                    unit: self.product(0..self.variables),
                }]);
            }
            Ambient::Projective(grading) => grading,
        };
        let mut all = vec![Slice::default()];
        for factor in grading.factors() {
            all = all.iter().map(|before| slices(grading, &factor, before, effort)).flatten_ok().try_collect()?;
        }
        Ok(all.iter().map(|slice| affine.sliced(slice)).collect())
    }

    fn sliced(&self, slice: &Slice) -> Chart {
        let (field, n) = (&self.field, self.variables);
        let mut equations = self.equations.clone();
        let mut is_free = (0..n).map(|i| !slice.zeros.contains(&i)).collect_vec();
        for exponent in &slice.ones {
            match exponent.iter().positions(|&e| e != 0).exactly_one() {
                Ok(i) => is_free[i] = false,
                Err(_) => {
                    let terms = [(exponent.clone(), field.one()), (vec![0; n], field.neg(&field.one()))];
                    equations.push(Polynomial::new(field, n, terms).cleared());
                }
            }
        }
        let free = (0..n).filter(|&i| is_free[i]).collect_vec();
        let on_slice = |f: &Polynomial| {
            f.map_exponents(n, |e| slice.zeros.iter().all(|&i| e[i] == 0).then(|| e.to_vec())).in_variables(&free)
        };
        let zeros = self.with_equations(equations).map(on_slice).in_space_of(&free);
        Chart { zeros, unit: on_slice(&self.product(slice.units.iter().copied())) }
    }
}

impl Chart {
    /// An ideal with these points. Unless the unit is constant, it has a first variable for its inverse.
    fn ideal<'a>(&self, effort: &'a Effort<'a>) -> Result<Ideal<'a>> {
        let System { field, variables, equations, .. } = &self.zeros;
        match self.unit.as_constant() {
            Some(_) => Ideal::new(field, *variables, equations, effort),
            None => {
                let (unit, one) = (self.unit.padded(1, 0), field.one());
                let inverse = unit.mul(&unit.monomial(&one, [0])).add(&unit.monomial(&one, []).neg());
                let generators = equations.iter().map(|f| f.padded(1, 0)).chain([inverse]).collect_vec();
                Ideal::new(field, variables + 1, &generators, effort)
            }
        }
    }

    /// A closed subset of affine space that has these points and finitely many more, if they have dimension 1 or less.
    pub fn closure(&self, effort: &Effort) -> Result<System> {
        let boundary = Chart { zeros: self.zeros.and([self.unit.clone()]), unit: self.zeros.product([]) };
        if boundary.ideal(effort)?.dimension()? <= Some(0) {
            return Ok(self.zeros.clone());
        }
        Ok(self.zeros.with_equations(self.ideal(effort)?.eliminating(1)?.eliminant()))
    }
}
