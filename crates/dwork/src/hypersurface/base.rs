//! The terms that are bound by relations, in their own lattice and with their coefficients scaled.

use frobenius::{Degrees, Relations, binomial};
use jacobian::Cone;
use padic::{Costs, Field, FieldElement};
use polytope::Coset;
use polytope::lattice::Span;

use super::scaling::Scaling;
use crate::pencil::{LEAST_DEGREE, preferred_coefficients};
use crate::{Error, Estimate, Result};

/// Matrices of this size are far past any machine; a larger volume is refused before its points are listed.
const LARGEST_VOLUME: u64 = 20_000;

/// A polynomial whose columns A_i generate Z^(n+1). Its coefficients are a_i = ã_i t^(A_i).
pub struct Base {
    pub cone: Cone,
    pub relations: Relations,
    /// F_p if that holds every ã_i, and otherwise F_q.
    pub field: Field,
    /// ã.
    pub coefficients: Vec<FieldElement>,
    /// t.
    pub scaling: Scaling,
}

impl Base {
    pub fn new(field: &Field, exponents: &[Vec<i64>], coefficients: &[FieldElement]) -> Result<Self> {
        let cone = Cone::new(Span::shared(exponents)?.coordinates())?;
        let volume = cone.polytope().normalized_volume()?;
        if volume > LARGEST_VOLUME {
            return Err(Error::TooLarge(format!(
                "the Frobenius matrix would have blocks of size {volume}, and the limit is {LARGEST_VOLUME}"
            )));
        }
        let relations = Relations::new(cone.columns())?;
        let is_rational = |coefficients: &[FieldElement]| coefficients.iter().all(|a| a.coordinates().len() == 1);
        let mut scaling = Scaling::new(field, &relations, coefficients);
        let mut scaled = scaling.apply(field, cone.columns(), coefficients);
        if (relations.kernel().len() == 1 || field.degree() >= LEAST_DEGREE && !is_rational(&scaled))
            && let Some(preferred) = preferred_coefficients(field, &relations, coefficients)
        {
            let ratio = |(a, b): (_, &FieldElement)| field.mul(a, &field.pow(b, &(-1).into()));
            scaling = Scaling::new(field, &relations, &Vec::from_iter(coefficients.iter().zip(&preferred).map(ratio)));
            scaled = scaling.apply(field, cone.columns(), coefficients);
        }
        let field = if is_rational(&scaled) { field.prime_field() } else { field.clone() };
        Ok(Self { cone, relations, field, coefficients: scaled, scaling })
    }

    /// The polynomial with other coefficients on the same columns, which are left as they are.
    pub fn unscaled(&self, field: &Field, coefficients: Vec<FieldElement>) -> Result<Self> {
        let cone = Cone::new(&Vec::from_iter(self.cone.columns().iter().map(|column| column[1..].to_vec())))?;
        Ok(Self { cone, relations: self.relations.clone(), field: field.clone(), coefficients, scaling: Scaling::NONE })
    }

    /// The weight of the pure part of a coset.
    pub fn weight(&self, coset: &Coset) -> usize {
        self.cone.dimension() - usize::from(Degrees::of(coset).are_integers())
    }

    /// The Hodge slopes of the pure part of a coset, ascending.
    pub fn slopes(&self, coset: &Coset) -> Result<Vec<usize>> {
        let numbers = self.cone.polytope().coset_local_h_star(coset)?;
        let numbers = numbers[Degrees::of(coset).level(0)..].iter().enumerate();
        Ok(numbers.flat_map(|(slope, &count)| std::iter::repeat_n(slope, count as usize)).collect())
    }

    /// The sizes of the levels of a coset.
    pub fn sizes(&self, coset: &Coset) -> Result<Sizes> {
        let (polytope, n) = (self.cone.polytope(), self.cone.dimension());
        // By reciprocity the interior has the h*-polynomial of −γ, reversed.
        let mut inner = vec![0; Degrees::of(coset).level(0)];
        inner.extend(polytope.coset_h_star(&coset.times(-1))?.into_iter().rev());
        Ok(Sizes { all: polytope.coset_h_star(coset)?, inner, dimension: n, terms: self.coefficients.len() })
    }
}

/// The numbers of monomials in the levels of a coset, from which costs are estimated.
pub struct Sizes {
    all: Vec<u64>,
    inner: Vec<u64>,
    dimension: usize,
    terms: usize,
}

/// The coefficient of t^k in h(t)/(1 − t)^(n+1).
fn coefficient(h: &[u64], n: usize, k: usize) -> f64 {
    h.iter().take(k + 1).enumerate().map(|(i, &h)| h as f64 * binomial((k - i + n) as f64, n)).sum()
}

impl Sizes {
    /// The rank of the module.
    pub fn volume(&self) -> usize {
        self.all.iter().sum::<u64>() as usize
    }

    /// The highest level of the basis.
    pub fn highest(&self) -> usize {
        self.all.iter().rposition(|&rank| rank > 0).unwrap_or(0)
    }

    /// The number of basis monomials in a level.
    pub fn rank(&self, k: usize) -> f64 {
        self.all.get(k).map_or(0.0, |&rank| rank as f64)
    }

    pub fn level(&self, k: usize) -> f64 {
        coefficient(&self.all, self.dimension, k)
    }

    pub fn interior(&self, k: usize) -> f64 {
        coefficient(&self.inner, self.dimension, k)
    }

    pub fn up_to(&self, k: usize) -> f64 {
        coefficient(&self.all, self.dimension + 1, k)
    }

    /// The cost of the basis and the rules.
    pub fn module_cost(&self, costs: &Costs) -> Estimate {
        let top = (self.highest() + 1).max(self.dimension);
        let (points, free) = (self.up_to(top), self.all.iter().copied().max().unwrap_or(0) as f64);
        let per_form = (self.terms as f64 + 2.0 * free) * costs.product + 4.0 * costs.reduction;
        let nanoseconds = 15e3 + points * (700.0 + free * per_form);
        Estimate { seconds: nanoseconds * 1e-9, bytes: self.level(top) * (400.0 + 2.0 * free * costs.bytes) }
    }
}
