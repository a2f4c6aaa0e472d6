//! The weights of the pure part: the Hodge slopes of an exponential sum.

use std::collections::BTreeMap;

use jacobian::{Cone, Level};
use num_rational::Rational64;
use polytope::Coset;

use crate::{Error, Result};

/// For each facet through the origin, whether γ + u lies on it.
pub fn walls<'a>(cone: &'a Cone, coset: &'a Coset, monomial: &'a [i64]) -> impl Iterator<Item = bool> + 'a {
    let heights = cone.heights(coset, monomial).zip(cone.polytope().facets());
    heights.filter(|(_, form)| form[0] == 0).map(|(height, _)| height == 0)
}

/// The least d with the exponent of γ + u in dΔ.
pub fn weight(cone: &Cone, coset: &Coset, monomial: &[i64]) -> Rational64 {
    let heights = cone.heights(coset, monomial).zip(cone.polytope().facets()).filter(|(_, form)| form[0] > 0);
    let spare = heights.map(|(height, form)| Rational64::new(height as i64, form[0] * coset.order())).min();
    Rational64::from(monomial[0]) - spare.expect("some facet misses the origin")
}

/// The exponents of Σ_τ (−1)^(codim τ) g([τ, Δ]^*; t) (1 − t)^(dim τ) Σ_(μ in the cone of τ) t^(weight μ), over the faces τ
/// through the origin. This is the local h*-polynomial, with weights for degrees; they are at most n.
pub fn slopes(cone: &Cone, coset: &Coset) -> Result<Vec<Rational64>> {
    let (n, faces) = (cone.dimension(), cone.polytope().faces()?);
    let mut by_walls = BTreeMap::<Vec<bool>, Vec<Rational64>>::new();
    for monomial in Level::new(cone, coset, n)?.monomials() {
        by_walls.entry(walls(cone, coset, &monomial).collect()).or_default().push(weight(cone, coset, &monomial));
    }

    let untwisted = Coset::zero(n + 1);
    let mut series = vec![vec![0; n + 1]; by_walls.len()];
    for face in (1..faces.len()).filter(|&face| faces.points(face)[0] == 0) {
        let sum = |j: usize| faces.points(face).iter().map(|&i| cone.columns()[i][j]).sum();
        let on_face = Vec::from_iter(walls(cone, &untwisted, &Vec::from_iter((0..=n).map(sum))));
        let sign = if (n + 1 - faces.rank(face)) % 2 == 0 { 1 } else { -1 };
        let mut factor = Vec::from_iter(faces.dual_g(face, faces.whole())?.into_iter().map(|c| sign * c as i64));
        factor.resize(n + 1, 0);
        for _ in 1..faces.rank(face) {
            (1..=n).rev().for_each(|i| factor[i] -= factor[i - 1]);
        }
        for (series, on_monomial) in series.iter_mut().zip(by_walls.keys()) {
            if on_face.iter().zip(on_monomial).all(|(face, monomial)| face <= monomial) {
                series.iter_mut().zip(&factor).for_each(|(sum, c)| *sum += c);
            }
        }
    }

    let mut counts = BTreeMap::<Rational64, i64>::new();
    for (series, weights) in series.iter().zip(by_walls.values()) {
        for (weight, (i, c)) in weights.iter().flat_map(|weight| (0..).zip(series).map(move |term| (weight, term))) {
            *counts.entry(weight + i).or_default() += c;
        }
    }
    let mut slopes = Vec::new();
    for (&slope, &count) in counts.range(..=Rational64::from(n as i64)) {
        let count = usize::try_from(count).map_err(|_| Error::SelfCheck("a Hodge number is negative".into()))?;
        slopes.extend(std::iter::repeat_n(slope, count));
    }
    Ok(slopes)
}
