//! The singular points of a projective hypersurface, one by one.

use itertools::Itertools;
use padic::{Extension, FieldElement};

use super::{Frame, rational_singular_points_while};
use crate::linear::{classify, eliminate};
use crate::system::{Ambient, System};
use crate::{Effort, Error, GoOn, Grading, Polynomial, Result};

/// So many rational singular points are looked at for a projection.
const MOST_CENTRES: usize = 20;

/// Where a form is singular.
#[derive(Clone, Debug)]
pub struct Locus {
    /// Its dimension, unless it is empty.
    pub dimension: Option<usize>,
    /// All its closed points if they are finitely many, and otherwise those of one section by a linear space.
    pub points: Vec<SingularPoint>,
}

/// A closed singular point.
#[derive(Clone, Debug)]
pub struct SingularPoint {
    /// Its residue field.
    pub extension: Extension,
    /// Its coordinates there, of which the first that is not 0 is 1.
    pub coordinates: Vec<FieldElement>,
    /// The multiplicity of the hypersurface.
    pub multiplicity: i64,
    /// For odd p, the corank of the Hessian in a chart. It is 0 at a node.
    pub corank: usize,
    /// For odd p, whether the Hessian is a sum of hyperbolic planes. Then the rulings of a node are rational.
    pub is_split: bool,
}

impl Locus {
    /// That of a nonzero form.
    pub fn of(form: &Polynomial, effort: &Effort) -> Result<Self> {
        let n = form.variables();
        let whole = System::hypersurface(Ambient::Projective(Grading::standard(n)), form);
        let mut section = whole.and((0..n).map(|i| form.derivative(i)));
        let dimension = section.dimension(effort)?;
        // A coordinate hyperplane lowers the dimension by 1 at most, and all of them leave nothing.
        let mut hyperplanes = (0..n).map(|i| form.monomial(&form.field().one(), [i]));
        while section.dimension(effort)? > Some(0) {
            section = section.and(hyperplanes.next());
        }
        let points = if dimension.is_some() { section.closed_points(effort)? } else { Vec::new() };
        let points = points.into_iter().map(|(extension, point)| SingularPoint::new(form, extension, point));
        Ok(Self { dimension, points: points.collect() })
    }
}

impl SingularPoint {
    fn new(form: &Polynomial, extension: Extension, coordinates: Vec<FieldElement>) -> Self {
        let (field, place) = (extension.field(), coordinates.iter().take_while(|x| x.is_zero()).count());
        let others = [&coordinates[..place], &coordinates[place + 1..]].concat();
        let (f, n) = (form.over(&extension).dehomogenized(place).centered(&others), others.len());
        let quadric = f.map_exponents(n, |e| (e.iter().sum::<i64>() == 2).then(|| e.to_vec()));
        let entry = |i, j| quadric.derivative(i).derivative(j).as_constant().cloned().unwrap_or_else(|| field.zero());
        let (rank, is_split) = classify(field, (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()));
        Self { multiplicity: f.multiplicity(), corank: n - rank, is_split, coordinates, extension }
    }

    /// The number of its conjugates.
    pub fn degree(&self) -> usize {
        self.extension.field().degree() / self.extension.base().degree()
    }
}

/// The number of conditions that some points and their conjugates impose on linear forms.
pub fn span_rank(points: &[SingularPoint]) -> Result<usize> {
    let mut rows = Vec::new();
    for SingularPoint { extension, coordinates, .. } in points {
        let columns: Vec<_> = coordinates.iter().map(|x| traces(extension, x)).try_collect()?;
        rows.extend((0..columns[0].len()).map(|j| columns.iter().map(|column| column[j].clone()).collect_vec()));
    }
    Ok(points.first().map_or(0, |point| eliminate(point.extension.base(), rows).0.len()))
}

/// The traces to the base of x, γ x, γ² x, …, for a generator γ. They are linear in x, and all vanish only at 0.
pub(crate) fn traces(extension: &Extension, x: &FieldElement) -> Result<Vec<FieldElement>> {
    let (field, a) = (extension.field(), extension.base().degree());
    let degree = field.degree() / a;
    let trace = |y: FieldElement| {
        let conjugates = std::iter::successors(Some(y), |y| Some(field.frobenius(y, a as i64))).take(degree);
        let sum = conjugates.fold(field.zero(), |sum, y| field.add(&sum, &y));
        extension.restrict(&sum).ok_or(Error::SelfCheck("a trace is not in the base field"))
    };
    std::iter::successors(Some(x.clone()), |y| Some(field.mul(y, &field.generator()))).take(degree).map(trace).collect()
}

/// A form in coordinates in which a rational point of the greatest multiplicity is a coordinate point.
#[derive(Clone, Debug)]
pub struct Projection {
    /// The form.
    pub form: Polynomial,
    /// Its coefficients as a polynomial in the coordinate of that point. They are forms in the other coordinates.
    pub coefficients: Vec<Polynomial>,
}

impl Projection {
    /// The best among the coordinate points and some rational singular points.
    pub fn of(form: &Polynomial, go_on: GoOn) -> Result<Self> {
        let n = form.variables();
        let centres = rational_singular_points_while(form, MOST_CENTRES, go_on)?;
        let moved = centres.into_iter().map(|point| Frame::new(form).pin(vec![point]).form);
        let choices = [form.clone()].into_iter().chain(moved).cartesian_product(0..n);
        let best = choices.min_by_key(|(form, i)| form.range(*i).1);
        let (form, i) = best.ok_or(Error::Unsuitable("a form has a variable"))?;
        let others = (0..n).filter(|&j| j != i).collect_vec();
        let coefficients = (0..=form.range(i).1).map(|k| form.coefficient(i, k).in_variables(&others)).collect();
        Ok(Self { form, coefficients })
    }
}
