//! Other equations for the same zeros, and the ways in which the zeros are made of those in smaller spaces.

use itertools::Itertools;

use super::{Ambient, System};
use crate::Polynomial;

/// A coordinate is not eliminated if that could give more terms than this, or if it has a higher exponent.
const MOST_TERMS: f64 = 2e4;
const LARGEST_EXPONENT: i64 = 1000;
/// A square is not completed if that takes more products of terms.
const MOST_PRODUCTS: usize = 1 << 20;

impl System {
    /// The same zeros without equations that are 0, repeated or linear; `None` if there are plainly none. In projective
    /// space, an equation counts as linear if a coordinate can be solved for.
    pub fn simplified(&self) -> Option<Self> {
        let mut system = self.clone();
        loop {
            let is_torus = system.ambient == Ambient::Torus;
            let normal = system
                .equations
                .iter()
                .map(|f| if is_torus && can_clear(f) { f.cleared() } else { f.clone() })
                .collect_vec();
            let monic = normal.iter().map(Polynomial::monic).collect_vec();
            let is_new = |(j, f): &(usize, Polynomial)| !f.is_zero() && !monic[..*j].contains(&monic[*j]);
            system.equations = normal.into_iter().enumerate().filter(is_new).map(|(_, f)| f).collect();
            let factors = system.grading().map(|grading| grading.factors()).unwrap_or_default();
            if system.equations.iter().any(|f| f.as_constant().is_some()) || factors.iter().any(Vec::is_empty) {
                return None;
            }
            system = match factors.iter().find(|factor| factor.len() == 1) {
                // A factor with one coordinate is a point.
                Some(point) => system.map(|f| f.dehomogenized(point[0])).in_space_of(&system.others(point[0])),
                None => match system.solved(|f| !is_torus && (f.degree() == 1 || !factors.is_empty())) {
                    Some((smaller, _)) => smaller,
                    None => {
                        let all = (0..system.variables).collect_vec();
                        return Some(system.in_space_of(&all));
                    }
                },
            };
        }
    }

    /// The system without a coordinate x for which an allowed equation gives a value, and that value. In a torus the
    /// zeros are those of the smaller system at which the value is not 0.
    pub fn solved(&self, is_allowed: impl Fn(&Polynomial) -> bool) -> Option<(Self, Polynomial)> {
        let equations =
            self.equations.iter().filter(|f| is_allowed(f)).sorted_by_key(|f| (f.degree(), f.terms().len()));
        equations.cartesian_product((0..self.variables).rev()).find_map(|(f, i)| {
            let scale = self.field.inverse(f.coefficient(i, 1).as_constant().filter(|_| f.range(i).1 == 1)?)?;
            let (value, kept) = (f.coefficient(i, 0).scaled(&scale).neg(), self.others(i));
            self.equations.iter().all(|g| stays_small(g, i, &value)).then(|| {
                let smaller = self.map(|g| g.substitute(i, &value).in_variables(&kept)).in_space_of(&kept);
                (smaller, value.in_variables(&kept))
            })
        })
    }

    /// The same zeros from equations without repeated factors, if one has some and is small enough to factor.
    pub fn squarefree(&self) -> crate::Result<Option<Self>> {
        let radical = |f: &Polynomial| match f.prime_factors() {
            Err(crate::Error::TooLarge(_)) => Ok(f.clone()),
            primes => Ok(Some(primes?.iter().fold(self.product([]), |product, g| product.mul(g)))
                .filter(|radical| radical.degree() < f.degree())
                .unwrap_or_else(|| f.clone())),
        };
        let equations = self.equations.iter().map(radical).collect::<crate::Result<_>>()?;
        Ok((equations != self.equations).then(|| self.with_equations(equations)))
    }

    /// The coordinates that some equation holds.
    pub fn occurring(&self) -> Vec<usize> {
        (0..self.variables).filter(|&i| self.equations.iter().any(|f| f.involves(i))).collect()
    }

    /// Two systems whose product it is, if its equations and the factors of its space fall into two such groups.
    pub fn split(&self) -> Option<[Self; 2]> {
        let supports = self.equations.iter().map(|f| (0..self.variables).filter(|&i| f.involves(i)).collect_vec());
        let links = supports.chain(self.grading().into_iter().flat_map(|grading| grading.factors())).collect_vec();
        let mut first = links.first()?.clone();
        let touches = |link: &[usize], group: &[usize]| link.iter().any(|i| group.contains(i));
        while let Some(link) = links.iter().find(|l| touches(l, &first) && l.iter().any(|i| !first.contains(i))) {
            first = first.iter().chain(link).copied().sorted().dedup().collect();
        }
        let second = (0..self.variables).filter(|i| !first.contains(i)).collect_vec();
        let part = |kept: Vec<usize>| {
            let own = self.equations.iter().zip(&links).filter(|(_, support)| touches(support, &kept));
            self.with_equations(own.map(|(f, _)| f.in_variables(&kept)).collect()).in_space_of(&kept)
        };
        (!second.is_empty()).then(|| [first, second].map(part))
    }

    /// If the coordinates x_i of a factor P^k occur only in one equation Σ x_i g_i: the zeros of the other equations in the
    /// other factors, and the k + 1 forms g_i.
    pub fn hyperplanes(&self) -> Option<(Self, Vec<Polynomial>)> {
        let grading = self.grading()?;
        grading.factors().into_iter().enumerate().find_map(|(row, factor)| {
            let f = self.equations.iter().filter(|f| grading.degree_of(f)[row] > 0).exactly_one().ok()?;
            let is_linear = grading.degree_of(f)[row] == 1 && factor.iter().all(|&i| grading.weight(i) == 1);
            let outside = (0..self.variables).filter(|i| !factor.contains(i)).collect_vec();
            let coefficients = factor.iter().map(|&i| f.coefficient(i, 1).in_variables(&outside));
            is_linear.then(|| (self.restricted(&outside), coefficients.collect()))
        })
    }

    /// The branch locus g = 0, if p is odd and this is a hypersurface in one weighted projective space whose equation is
    /// w² = g once the square is completed.
    pub fn branch_locus(&self) -> Option<Self> {
        let (field, f) = (&self.field, self.equations.iter().exactly_one().ok()?);
        self.grading().filter(|grading| grading.rows().len() == 1 && !grading.is_standard())?;
        let w = (0..self.variables).rfind(|&i| f.range(i).1 == 2 && f.coefficient(i, 2).as_constant().is_some())?;
        let [c, b, a] = [0, 1, 2].map(|power| f.coefficient(w, power));
        if field.characteristic() == 2 || b.terms().len().pow(2) > MOST_PRODUCTS {
            return None;
        }
        let g = b.mul(&b).add(&a.mul(&c).scaled(&field.integer(&(-4).into()))).in_variables(&self.others(w));
        let grading = self.grading()?.subspace(&self.others(w))?;
        (!g.is_zero()).then(|| System::hypersurface(Ambient::Projective(grading), &g))
    }

    /// Whether some coordinate occurs only as its square, in a term of its own.
    pub fn has_apex_square(&self) -> bool {
        let is_apex = |f: &Polynomial, i| {
            f.range(i).1 == 2 && f.coefficient(i, 2).as_constant().is_some() && f.coefficient(i, 1).is_zero()
        };
        self.equations.iter().any(|f| (0..self.variables).any(|i| is_apex(f, i)))
    }

    /// The hypersurface w² = g for a form g of even degree. Its last coordinate is w.
    pub fn double_cover(&self) -> crate::Result<Self> {
        let unsuitable = || crate::Error::Unsuitable("a double cover is branched along one form");
        let (grading, g) = self.grading().zip(self.equations.first()).ok_or_else(unsuitable)?;
        let weights = [&grading.rows()[0][..], &[grading.degree_of(g)[0] / 2]].concat();
        let g = g.padded(0, 1);
        let f = g.neg().add(&g.monomial(&self.field.one(), [self.variables; 2]));
        Ok(System::hypersurface(Ambient::Projective(crate::Grading::new(vec![weights])?), &f))
    }
}

/// Whether the differences of the exponents fit in a word.
fn can_clear(f: &Polynomial) -> bool {
    (0..f.variables()).all(|i| f.range(i).1.checked_sub(f.range(i).0).is_some())
}

/// Whether f has few terms with a value in place of a variable. A power e of t terms has at most binom(t − 1 + e, e).
fn stays_small(f: &Polynomial, variable: usize, value: &Polynomial) -> bool {
    let binomial = |n: usize, e: f64| (1..=n).map(|i| 1.0 + e / i as f64).product::<f64>();
    let (0.., e) = f.range(variable) else { return false };
    let sparse = f.terms().len() as f64 * binomial(value.terms().len().saturating_sub(1), e as f64);
    let degree = f.degree() as f64 + e as f64 * (value.degree() as f64 - 1.0).max(0.0);
    e == 0 || e <= LARGEST_EXPONENT && degree < 1e15 && sparse.min(binomial(f.variables() - 1, degree)) <= MOST_TERMS
}
