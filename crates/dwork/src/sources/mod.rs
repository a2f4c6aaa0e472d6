//! The sources of the matrices of C on the base of a hypersurface, and what they share.

mod deformation;
mod expansion;
mod walk;

use std::collections::BTreeMap;
use std::sync::Arc;

use jacobian::{Meter, Module, threads};
use padic::{Computation, Costs, FieldElement, LocalRing, Matrix, Ring, Width};
use polytope::Coset;

use crate::driver::{InMonomials, Matrices, Precision, Quote, Reply, Source, Wanted};
use crate::hypersurface::base::Base;
use crate::hypersurface::interior::InteriorBasis;
use crate::{Error, Estimate, Pyramid, Result, Route};
use deformation::Deformation;
use expansion::DirectExpansion;
use walk::Walk;

impl Pyramid {
    /// The sources that a route allows. A new one is a file here, a line of this list, and a [`Route`].
    pub fn sources(&self, route: Route) -> Vec<Box<dyn Source>> {
        let Some(base) = &self.base else { return Vec::new() };
        // If all decline, it is the last that says why.
        let deformations =
            matches!(route, Route::Auto | Route::Deformation).then(|| Deformation::both(base, route != Route::Auto));
        deformations.into_iter().flatten().chain(of_one_fibre(base, route)).collect()
    }
}

/// Those that need no other fibre.
pub(crate) fn of_one_fibre(base: &Arc<Base>, route: Route) -> Vec<Box<dyn Source>> {
    let source = |&route: &Route| -> Option<Box<dyn Source>> {
        match route {
            Route::Deformation => None,
            Route::Walk => Some(Box::new(Walk(base.clone()))),
            _ => Some(Box::new(DirectExpansion { base: base.clone(), route })),
        }
    };
    if route == Route::Auto { &Route::AUTOMATIC[..] } else { std::slice::from_ref(&route) }
        .iter()
        .filter_map(source)
        .collect()
}

fn declined(reason: &str) -> Error {
    Error::Unsupported(format!("{reason}; another route takes this input"))
}

/// Whole orbits that are computed in one ring. Each coset has its precision, and a truncation `T` of its series.
struct Batch<T> {
    cosets: Vec<(Coset, Precision, T)>,
    digits: u64,
    estimate: Estimate,
    /// The share of the time that goes to the series, before they are reduced.
    series_share: f64,
}

/// Sorts the orbits by the width of their rings, since a narrow one is several times faster. `truncate` also gives the
/// digits that a coset needs in the ring.
fn batches<T>(
    base: &Base,
    wanted: &Wanted,
    truncate: impl Fn(&Coset, Precision) -> Result<(T, u64)>,
) -> Result<Vec<Batch<T>>> {
    let (p, mut left) = (base.field.characteristic(), wanted.members[0].clone());
    let mut batches = BTreeMap::new();
    while let Some(mut coset) = left.keys().next().cloned() {
        let (mut digits, mut orbit) = (1, Vec::new());
        while let Some((_, precision)) = left.remove(&coset) {
            let ((truncation, needed), next) = (truncate(&coset, precision)?, coset.times(p as i64));
            digits = digits.max(needed);
            orbit.push((std::mem::replace(&mut coset, next), precision, truncation));
        }
        let empty = || Batch { cosets: Vec::new(), digits, estimate: Estimate::default(), series_share: 0.0 };
        let batch = batches.entry(Width::of(p, digits)).or_insert_with(empty);
        batch.digits = batch.digits.max(digits);
        batch.cosets.extend(orbit);
    }
    Ok(batches.into_values().collect())
}

fn quote<T>(route: Route, batches: &[Batch<T>], cutoff: impl Fn(&T) -> usize) -> Quote {
    let cutoff = batches.iter().flat_map(|batch| &batch.cosets).map(|(.., truncation)| cutoff(truncation)).max();
    Quote {
        estimate: batches.iter().fold(Estimate::default(), |total, batch| total.then(batch.estimate)),
        digits: batches.iter().map(|batch| batch.digits).max().unwrap_or(1),
        route,
        description: format!("{}, with cutoff {}", route.name(), cutoff.unwrap_or(0) + 1),
    }
}

/// The matrices of all batches, unless one of them asks for something else.
fn run_batches<T>(
    batches: &[Batch<T>],
    meter: Meter,
    run: impl Fn(&Batch<T>, Meter) -> Result<Reply<Matrices>>,
) -> Result<Reply<Vec<Matrices>>> {
    let (seconds, mut matrices) = (batches.iter().map(|batch| batch.estimate.seconds).sum::<f64>(), Matrices::new());
    for batch in batches {
        match run(batch, meter.part(batch.estimate.seconds / seconds))? {
            Reply::Done(mut found) => matrices.append(&mut found),
            Reply::Defect(defect) => return Ok(Reply::Defect(defect)),
            Reply::Unfit(reason) => return Ok(Reply::Unfit(reason)),
        }
    }
    Ok(Reply::Done(vec![matrices]))
}

/// The Teichmüller lifts of the coefficients of f, and of σ^-1(f).
pub(crate) fn lifts<R: Ring>(ring: &R, coefficients: &[FieldElement]) -> [Vec<R::Element>; 2] {
    let own = threads::map(coefficients.len(), &|i| padic::teichmuller(ring, &coefficients[i]));
    let root = |i: usize| padic::teichmuller(ring, &ring.field().pth_root(&coefficients[i]));
    let roots = if ring.field().degree() == 1 { own.clone() } else { threads::map(coefficients.len(), &root) };
    [own, roots]
}

/// The module of a coset, and a basis of its pure part.
struct Cohomology<'a, R: Ring> {
    module: Module<'a, R>,
    basis: InteriorBasis<R::Element>,
}

/// The cohomology of some cosets, each with its monomials numbered up to a level; or the defect to ask for in its place.
fn cohomology<'a, R: Ring>(
    ring: &'a R,
    base: &'a Base,
    coefficients: &[R::Element],
    cosets: &[(Coset, usize)],
    wanted: &Wanted,
    meter: Meter,
) -> Result<std::result::Result<BTreeMap<Coset, Cohomology<'a, R>>, u64>> {
    let of_coset = |(coset, level): &(Coset, usize)| {
        let mut module = Module::new(ring, &base.cone, coefficients, coset, meter.part(0.0))?;
        module.reach(*level)?;
        let basis = InteriorBasis::new(&module, base.slopes(coset)?.len())?;
        Ok(basis.map(|basis| (coset.clone(), Cohomology { module, basis })))
    };
    let all = threads::try_map::<_, Error>(cosets.len(), &|i| of_coset(&cosets[i]))?;
    let defects = all.iter().map(|found| found.as_ref().map(|(_, cohomology)| cohomology.basis.defect));
    Ok(wanted.greater_defect(defects).map_or_else(|| Ok(all.into_iter().flatten().collect()), Err))
}

/// [`Source::foresee_defect`]. There is no defect unless p divides a determinant of lattice vectors, so p must be small.
fn foresee_defect(base: &Base, wanted: &Wanted, quote: &Quote) -> Result<Reply<()>> {
    struct Trial<'a>(&'a Base, &'a Wanted, Vec<(Coset, usize)>);

    impl Computation for Trial<'_> {
        type Output = Result<Reply<()>>;

        fn run<R: Ring>(self, ring: &R) -> Self::Output {
            let Self(base, wanted, cosets) = self;
            let found = cohomology(ring, base, &lifts(ring, &base.coefficients)[0], &cosets, wanted, Meter::silent())?;
            Ok(found.map_or_else(Reply::Defect, |_| Reply::Done(())))
        }
    }

    let (p, cosets) = (base.field.characteristic(), &wanted.members[0]);
    if let Some(first) = cosets.keys().next().filter(|_| quote.estimate.seconds > 2e-3) {
        let sizes = base.sizes(first)?;
        let seconds = sizes.module_cost(&Costs::of(p, quote.digits, base.field.degree())).seconds * cosets.len() as f64;
        if p <= sizes.volume() as u64 && seconds < 0.2 {
            let cosets = cosets.keys().map(|coset| (coset.clone(), 0)).collect();
            return padic::with_ring(&base.field, quote.digits, Trial(base, wanted, cosets));
        }
    }
    Ok(Reply::Done(()))
}

/// A matrix with the monomials of its rows and columns.
fn in_monomials<R: Ring>(
    ring: &R,
    source: &InteriorBasis<R::Element>,
    target: &InteriorBasis<R::Element>,
    matrix: &Matrix<R::Element>,
) -> InMonomials {
    InMonomials {
        source: source.monomials.clone(),
        target: target.monomials.clone(),
        matrix: matrix.map(|x| ring.export(x)),
        denominator: target.defect,
    }
}
