//! A space as a union of tori, on each of which only some terms of f are left.
//!
//! By Hilbert's Theorem 90, a point of a weighted projective space over F_q has q − 1 points of the cone above it,
//! whatever the weights. So the weights only say which coordinates belong to one factor.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::Tate;
use crate::problem::polynomial::select;
use crate::{Error, Problem, Result, Space, Term};

/// Work grows with the number of strata, which is 2^n for n variables in terms of their own.
const MAX_STRATA: usize = 1 << 16;

/// All the coordinate tori on which the same terms are left. These are the terms on a face of the Newton polytope.
pub(crate) struct Stratum {
    /// Ascending indices of terms. If there are none, f vanishes on the whole stratum.
    pub terms: Vec<usize>,
    /// The class of the union of these tori.
    pub class: Tate,
}

/// The factors of a product of spaces, each with the indices of its coordinates.
pub(super) type Product = Vec<(Space, Vec<usize>)>;

impl Problem {
    pub(super) fn product(&self) -> Product {
        let factor = |row: &Vec<i64>| (Space::Projective, (0..row.len()).filter(|&i| row[i] > 0).collect());
        match self.weights() {
            Some(rows) => rows.iter().map(factor).collect(),
            None => vec![(self.space(), (0..self.variables().len()).collect())],
        }
    }

    /// The class of the space.
    pub(crate) fn space_class(&self) -> Result<Tate> {
        Ok(strata_of(&self.product(), &[])?.pop().map(|stratum| stratum.class).unwrap_or_default())
    }

    /// The number of points of the space over F_q. It takes spaces whose class is past machine words.
    pub(crate) fn space_points(&self, q: &BigInt) -> BigInt {
        let points = |(space, coordinates): (Space, Vec<usize>)| match (space, coordinates.len() as u32) {
            (Space::Toric, n) => (q - 1u32).pow(n),
            (Space::Affine, n) => q.pow(n),
            (Space::Projective, n) => (q.pow(n) - 1) / (q - 1),
        };
        self.product().into_iter().map(points).product()
    }

    /// The class of the stratum on which f is zero; and that of each other on which it can vanish, with its terms.
    pub(crate) fn strata(&self) -> Result<(Tate, impl Iterator<Item = (Tate, Vec<Term>)>)> {
        if self.is_system() {
            return Err(Error::SelfCheck("a system was taken for one equation".into()));
        }
        let strata = strata_of(&self.product(), self.terms())?;
        let inside = strata.iter().find(|stratum| stratum.terms.is_empty()).map(|stratum| stratum.class.clone());
        let others = strata.into_iter().filter(|stratum| stratum.terms.len() > 1);
        Ok((inside.unwrap_or_default(), others.map(|stratum| (stratum.class, select(self.terms(), &stratum.terms)))))
    }

    /// The class of each stratum, with the terms that are left of each equation: none, or two and more. A stratum on
    /// which an equation is one term holds no zeros, and is left out.
    pub(crate) fn system_strata(&self) -> Result<Vec<(Tate, Vec<Vec<Term>>)>> {
        let tagged =
            self.equations().iter().enumerate().flat_map(|(j, f)| f.terms().iter().map(move |t| (j, t.clone())));
        let (owners, terms): (Vec<_>, Vec<_>) = tagged.unzip();
        let split = |stratum: Stratum| {
            let mut left = vec![Vec::new(); self.equations().len()];
            stratum.terms.iter().for_each(|&t| left[owners[t]].push(terms[t].clone()));
            left.iter().all(|terms| terms.len() != 1).then_some((stratum.class, left))
        };
        Ok(strata_of(&self.product(), &terms)?.into_iter().filter_map(split).collect())
    }
}

/// The strata of one space with so many coordinates.
pub(crate) fn strata(space: Space, variables: usize, terms: &[Term]) -> Result<Vec<Stratum>> {
    strata_of(&vec![(space, (0..variables).collect())], terms)
}

/// Takes the coordinates in turn, each zero or not. Tori with the same terms are merged as they arise, so the cost
/// follows the number of faces that occur and not 2^n.
pub(super) fn strata_of(product: &Product, terms: &[Term]) -> Result<Vec<Stratum>> {
    let (one, units) = (Tate::constant(1), Tate::torus(1)?);
    let without = |left: &[usize], coordinates: &[usize]| {
        Vec::from_iter(left.iter().copied().filter(|&t| coordinates.iter().all(|&i| terms[t].exponent[i] == 0)))
    };
    let mut strata = BTreeMap::from([(Vec::from_iter(0..terms.len()), one.clone())]);
    for (space, coordinates) in product {
        let origins = Vec::from_iter(strata.iter().map(|(left, class)| (without(left, coordinates), class.clone())));
        for &i in coordinates {
            let mut finer = BTreeMap::<Vec<usize>, Tate>::new();
            for (left, class) in strata {
                if *space != Space::Toric {
                    finer.entry(without(&left, &[i])).or_default().add_product(&class, &one)?;
                }
                finer.entry(left).or_default().add_product(&class, &units)?;
            }
            if finer.len() > MAX_STRATA {
                let what = format!("the coordinate strata of f are past the limit of {MAX_STRATA}");
                return Err(Error::too_large(what, "try fewer coordinates"));
            }
            strata = finer;
        }
        if *space == Space::Projective {
            // Take the origin away, and divide by the scalars.
            for (left, class) in origins {
                strata.entry(left).or_default().add_product(&class, &Tate::constant(-1))?;
            }
            for class in strata.values_mut() {
                *class = std::mem::take(class).over_torus(1)?;
            }
        }
        strata.retain(|_, class| !class.is_zero());
    }
    Ok(strata.into_iter().map(|(terms, class)| Stratum { terms, class }).collect())
}
