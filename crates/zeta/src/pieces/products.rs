//! A system as a signed sum of hypersurfaces. The union of the zeros of some equations is the zeros of their product, so
//!
//! ```text
//! [f_1 = … = f_r = 0] = Σ (−1)^(|J| + 1) [Π_(j ∈ J) f_j = 0],   over the subsets J that are not empty.
//! ```

use std::collections::HashMap;

use itertools::Itertools;

use super::Tate;
use crate::problem::polynomial::{collect_terms, pairs};
use crate::{Error, Field, Problem, Result, Term};

/// The products of terms that all strata may take together: about a second of work.
const MAX_PRODUCTS: usize = 1 << 20;
/// To plan the count on one section takes as long as so many of them.
const PRODUCTS_FOR_A_SECTION: usize = 128;

/// A class in Z\[L\], and signed unions of tori, each with two or more terms whose zeros on it count.
pub(crate) type Sections = (Tate, Vec<(Tate, Vec<Term>)>);

impl Problem {
    /// The zeros as a sum of sections of tori, with the largest first. One equation gives its [strata](Self::strata).
    /// To expand the products may take about so many seconds.
    pub(crate) fn sections(&self, seconds: f64) -> Result<Sections> {
        if !self.is_system() {
            return self.strata().map(|(inside, strata)| (inside, strata.collect()));
        }
        let (mut inside, mut sections, mut budget) =
            (Tate::default(), HashMap::<_, Tate>::new(), (seconds.clamp(0.01, 1.0) * MAX_PRODUCTS as f64) as usize);
        for (class, equations) in self.system_strata()? {
            let mut products = Vec::<(i64, Vec<Term>)>::new();
            for f in equations.into_iter().filter(|terms| !terms.is_empty()).unique() {
                let multiple = |(sign, g): &(i64, Vec<Term>)| Ok((-sign, product(self.field(), &f, g, &mut budget)?));
                let multiples = products.iter().map(multiple).collect::<Result<Vec<_>>>()?;
                products.extend(multiples.into_iter().chain([(1, f)]));
            }
            if products.is_empty() {
                inside.add_product(&class, &Tate::constant(1))?;
            }
            for (sign, terms) in products {
                sections.entry(terms).or_default().add_product(&class, &Tate::constant(sign))?;
            }
        }
        let sections = sections.into_iter().filter(|(_, class)| !class.is_zero()).map(|(terms, class)| (class, terms));
        let place = |(_, terms): &(Tate, Vec<Term>)| {
            let listed = pairs(terms).into_iter().map(|(exponent, c)| (exponent, c.coordinates().to_vec()));
            std::cmp::Reverse((terms.len(), listed.collect_vec()))
        };
        Ok((inside, sections.sorted_by_cached_key(place).collect()))
    }
}

fn product(field: &Field, f: &[Term], g: &[Term], budget: &mut usize) -> Result<Vec<Term>> {
    let too_large = || Error::too_large("the products of the equations are too large to expand", "try fewer equations");
    *budget = budget.checked_sub(f.len().saturating_mul(g.len()).max(PRODUCTS_FOR_A_SECTION)).ok_or_else(too_large)?;
    let term = |(s, t): (&Term, &Term)| {
        let exponent = s.exponent.iter().zip(&t.exponent).map(|(d, e)| d.checked_add(*e)).collect::<Option<_>>()?;
        Some((exponent, field.mul(&s.coefficient, &t.coefficient)))
    };
    let terms: Vec<_> = f.iter().cartesian_product(g).map(term).collect::<Option<_>>().ok_or_else(too_large)?;
    Ok(collect_terms(field, terms))
}
