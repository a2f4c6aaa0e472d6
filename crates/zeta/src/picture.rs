//! What the pictures show. `zeta-plot` draws them.

use itertools::Itertools;
use jacobian::{Cone, Meter, Module};
use num_traits::ToPrimitive;
use padic::{Computation, Ring};
use polytope::{Coset, Polytope};
use zeta_plot::{Solid, Spectrum};

use crate::faces::exponents;
use crate::{Answer, Error, Factor, Polynomial, Request, Result};

/// The greatest degree of a factor whose roots are isolated.
const MAX_DEGREE: usize = 1000;
/// Past this volume the dots of a polytope run together.
const MAX_VOLUME: u64 = 5000;
/// A polynomial over Q is reduced modulo this prime to find a basis, which then is one over Q too.
const PRIME: u64 = (1 << 31) - 1;

/// A picture of a Newton polytope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// The text of an SVG file.
    pub svg: String,
    /// What it had to leave out.
    pub warnings: Vec<String>,
}

impl From<zeta_plot::Error> for Error {
    fn from(error: zeta_plot::Error) -> Self {
        Error::Unsupported(error.to_string())
    }
}

impl Answer {
    /// The text of an SVG file with a row for each weight: the Newton polygon over the Hodge polygon, and the
    /// eigenvalues of Frobenius on their circle. Weights whose polygons are both straight are left out, if others remain.
    pub fn picture(&self) -> Result<String> {
        let Some(function) = self.function.as_ref().filter(|_| self.precision.is_none()) else {
            return Err(Error::Invalid("a picture needs the exact zeta function".into()));
        };
        let straight =
            |factor: &&Factor| factor.is_supersingular() == Some(true) && factor.is_ordinary() != Some(false);
        let groups = function.factors.iter().into_group_map_by(|factor| (factor.weight, factor.exponent < 0));
        let mut groups = groups.into_iter().sorted_by_key(|&(key, _)| key).map(|(_, group)| group).collect_vec();
        let is_dull = |group: &Vec<&Factor>| group[0].weight.is_multiple_of(2) && group.iter().all(straight);
        if !groups.iter().all(is_dull) {
            groups.retain(|group| !is_dull(group));
        }
        let rows = groups.iter().map(|group| spectrum(group)).collect::<Result<Vec<_>>>()?;
        Ok(zeta_plot::spectra(&self.caption(), &rows)?)
    }
}

/// Of factors of one weight, on one side of the fraction.
fn spectrum(factors: &[&Factor]) -> Result<Spectrum> {
    let mut spectrum = Spectrum::default();
    for factor in factors {
        check_degree(factor.degree())?;
        let times = factor.exponent.unsigned_abs();
        let newton = factor.newton_slopes.iter().flatten().filter_map(ToPrimitive::to_f64);
        spectrum.newton.extend(newton.map(|slope| (slope, times)));
        spectrum.hodge.extend(factor.hodge_slopes.iter().flatten().map(|&slope| (slope as f64, times)));
        spectrum.roots.extend(weil::unit_inverse_roots(&factor.polynomial).into_iter().map(|root| (root, times)));
    }
    Ok(labelled(spectrum, factors[0].weight, factors[0].exponent))
}

fn check_degree(degree: usize) -> Result<()> {
    if degree <= MAX_DEGREE {
        return Ok(());
    }
    let what = format!("a factor of degree {degree} is past the limit of {MAX_DEGREE} for a picture");
    Err(Error::too_large(what, "leave out --plot"))
}

/// Names a spectrum, and drops a Hodge polygon of which only a part is known.
fn labelled(mut spectrum: Spectrum, weight: usize, exponent: i64) -> Spectrum {
    let [degree, known] = [&spectrum.newton, &spectrum.hodge].map(|slopes| slopes.iter().map(|s| s.1).sum::<u64>());
    if known != degree {
        spectrum.hodge.clear();
    }
    let side = if exponent > 0 { "numerator" } else { "denominator" };
    spectrum.label = format!("weight {weight}: degree {degree}, in the {side}");
    spectrum.radius = match weight {
        0 => "1".into(),
        1 => "√q".into(),
        2 => "q".into(),
        _ if weight.is_multiple_of(2) => format!("q^{}", weight / 2),
        _ => format!("q^({weight}/2)"),
    };
    spectrum
}

impl Request {
    /// The Newton polytope, if it has dimension 2 or 3, with its lattice points, the terms, and the monomials of
    /// positive degree in a basis of the Jacobian ring. A degenerate polynomial has no such basis.
    pub fn polytope_picture(&self) -> Result<Picture> {
        let (variables, points, _) = self.support()?;
        let (polytope, axes) = flatten(&Polytope::new(&points)?, &variables)?;
        let volume = polytope.normalized_volume()?;
        if volume > MAX_VOLUME {
            let what = format!("the volume {volume} is past the limit of {MAX_VOLUME} for a picture");
            return Err(Error::too_large(what, "leave out --plot"));
        }
        let place = |point: &[i64], d: i64| std::array::from_fn(|i| point.get(i).map_or(0.0, |&x| x as f64 / d as f64));
        let mut solid = Solid::default();
        solid.axes = axes;
        solid.terms = polytope.points().iter().map(|point| place(point, 1)).collect();
        solid.lattice_points = polytope.lattice_points(1)?.map(|point| place(&point, 1)).collect();
        let faces = polytope.faces()?;
        for edge in faces.of_rank(2) {
            let on_edge = faces.points(edge).iter().map(|&i| &polytope.points()[i]);
            let (a, b) = on_edge.minmax().into_option().ok_or(polytope::Error::Empty)?;
            let holds =
                |form: &[i64], x: &[i64]| form[0] + form[1..].iter().zip(x).map(|(c, x)| c * x).sum::<i64>() == 0;
            let facets = polytope.facets().iter().filter(|form| holds(form, a) && holds(form, b));
            solid.edges.push(([place(a, 1), place(b, 1)], facets.map(|form| place(&form[1..], 1)).collect()));
        }

        let q = if self.q.is_empty() { PRIME.to_string() } else { self.q.clone() };
        let f = Request { q: q.clone(), ..self.clone() }.polynomial().ok().filter(|f| exponents(f.terms()) == points);
        let mut warnings = Vec::new();
        match f.map(|f| basis(&f, polytope.points())).transpose()?.flatten() {
            Some(basis) => {
                let of_degree = |d| basis.iter().filter(|u| u[0] == d).map(|u| place(&u[1..], d)).collect();
                solid.basis = (1..=polytope.dimension() as i64).map(of_degree).collect();
            }
            None => warnings.push(format!("the picture shows no basis, since f is degenerate for q = {}", q.trim())),
        }
        let title = format!("Newton polytope of normalized volume {volume}, in ({})", variables.join(", "));
        Ok(Picture { svg: zeta_plot::polytope(&title, &solid)?, warnings })
    }
}

/// The polytope in the lattice of its span, with names for the axes: some of the coordinates if they serve, as all
/// but one do for a form.
fn flatten(polytope: &Polytope, variables: &[String]) -> Result<(Polytope, Vec<String>)> {
    let n = polytope.dimension();
    if !(2..=3).contains(&n) {
        return Err(Error::Unsupported(format!(
            "--plot draws a polytope of dimension 2 or 3, and this one has dimension {n}"
        )));
    }
    // The products of coordinates and facet forms must fit in a word.
    let is_near = polytope.points().iter().flatten().all(|x| x.abs() <= MAX_VOLUME as i64);
    for kept in (0..variables.len()).combinations(n).take_while(|_| is_near).take(100) {
        let shadow = polytope.points().iter().map(|point| kept.iter().map(|&i| point[i]).collect_vec()).collect_vec();
        if shadow.iter().all_unique() {
            let shadow = Polytope::new(&shadow)?;
            if shadow.dimension() == n && shadow.normalized_volume()? == polytope.normalized_volume()? {
                return Ok((shadow, kept.iter().map(|&i| variables[i].clone()).collect()));
            }
        }
    }
    Ok((Polytope::new(polytope.confined_points())?, (1..=n).map(|i| format!("new axis {i}")).collect()))
}

/// The monomials (d, μ) of a basis of the Jacobian ring of f, whose exponents are these, unless it is degenerate.
fn basis(f: &Polynomial, exponents: &[Vec<i64>]) -> Result<Option<Vec<Vec<i64>>>> {
    struct Basis<'a>(&'a Cone, &'a Polynomial);
    impl Computation for Basis<'_> {
        type Output = std::result::Result<Vec<Vec<i64>>, jacobian::Error>;
        fn run<R: Ring>(self, ring: &R) -> Self::Output {
            let coefficients = self.1.terms().iter().map(|term| ring.lift(&term.coefficient)).collect_vec();
            let coset = Coset::zero(self.0.dimension() + 1);
            Ok(Module::new(ring, self.0, &coefficients, &coset, Meter::silent())?.basis().to_vec())
        }
    }
    match Cone::new(exponents).and_then(|cone| padic::with_ring(f.field(), 1, Basis(&cone, f))) {
        Err(jacobian::Error::Degenerate) => Ok(None),
        outcome => Ok(Some(outcome.map_err(dwork::Error::from)?)),
    }
}
