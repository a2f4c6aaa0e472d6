//! The lattice that the exponents generate, and its cosets in the monomials of a sum.

use dwork::Term;
use frobenius::Relations;
use num_integer::Integer;
use polytope::lattice::Span;
use polytope::{Coset, Polytope};

use crate::{Characters, Error, Result};

/// Every conjugate of every coset is listed, with its Hodge slopes.
pub const LARGEST_VOLUME: u128 = 500_000;

/// The lattice of the (1, ν_i). In an exponential sum the origin comes before the ν_i, and cosets have degree 0.
pub struct Lattice {
    pub span: Span,
    pub relations: Relations,
    pub has_origin: bool,
}

/// The origin, and then the exponents.
pub fn with_origin(terms: &[Term]) -> Vec<Vec<i64>> {
    let origin = terms.first().map(|term| vec![0; term.exponent.len()]);
    origin.into_iter().chain(terms.iter().map(|term| term.exponent.clone())).collect()
}

impl Lattice {
    pub fn new(terms: &[Term], has_origin: bool) -> Result<Self> {
        let span = Span::new(&with_origin(terms)[usize::from(!has_origin)..])?;
        Ok(Self { relations: Relations::of_points(span.coordinates())?, span, has_origin })
    }

    /// Whether a linear form is 1 on all exponents: no relation then involves the origin.
    pub fn is_homogeneous(&self) -> bool {
        !self.has_origin || self.relations.is_apex(0)
    }

    /// The cosets of order prime to p that make up the monomials γ + Z^(N+1) in the span. The others are idle, since
    /// an isogeny of degree p^k is a bijection on points. Each stands for `conjugates` cosets.
    pub fn cosets(&self, characters: &Characters, p: u64, conjugates: usize) -> Result<Vec<Coset>> {
        let Some(start) = self.span.coset_of(&characters.coset(), characters.order() as i64)? else {
            return Ok(Vec::new());
        };
        let count = padic::split_integer(self.span.index() as i64, p).1 as u128 * conjugates as u128;
        let volume = count * u128::from(Polytope::new(self.span.coordinates())?.normalized_volume()?);
        if volume > LARGEST_VOLUME {
            let what = format!("the sum and its conjugates have rank {volume}, and the limit is {LARGEST_VOLUME}");
            return Err(Error::TooLarge(what));
        }
        let shifted = |coset: Coset| {
            let order = start.order().lcm(&coset.order());
            let pairs = start.numerators().iter().zip(coset.numerators());
            Coset::new(pairs.map(|(x, y)| x * (order / start.order()) + y * (order / coset.order())).collect(), order)
        };
        Ok(self.span.cosets(p).map(shifted).collect::<polytope::Result<_>>()?)
    }
}
