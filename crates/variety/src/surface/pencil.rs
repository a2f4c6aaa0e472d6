//! Branch curves that are made of members of one pencil.
//!
//! If g is a square times a product of 2γ + 2 members of a pencil, then w² = g maps onto a hyperelliptic curve of genus γ.
//! The pencil is sought among those of two components, over the field of all of them.

use itertools::Itertools;
use num_integer::Integer;
use padic::FieldElement;

use super::Branch;
use crate::curve::normalize;
use crate::{GoOn, Polynomial, Result, ask};

/// Components are not split over an extension of a higher degree.
const LARGEST_EXTENSION: usize = 24;
/// The field is extended until it has so many bits, so that few of its elements are special.
const LEAST_BITS: u64 = 10;
/// So many lines are tried for points of a component that are not base points.
const LINES: usize = 8;

impl Branch {
    /// The greatest γ that is found, or 0. It is a lower bound on b₁/2 of the double plane.
    pub fn genus_of_pencil(&self, go_on: GoOn) -> Result<usize> {
        let (field, mut k) = (self.equation.field(), 1);
        for component in self.components.iter().filter(|g| g.terms().len() > 1) {
            k = normalize(component)?.components.iter().fold(k, |k, part| k.lcm(&part.conjugates));
        }
        if k > LARGEST_EXTENSION {
            return Ok(0);
        }
        k *= LEAST_BITS.div_ceil(k as u64 * field.order().bits()) as usize;
        let components = self.equation.over(&field.extension(k)?).prime_factors()?;
        let mut genus = 0;
        for (f, h) in components.iter().tuple_combinations() {
            ask(go_on)?;
            genus = genus.max(members(&components, f, h)?.map_or(0, |count| count / 2 - 1));
        }
        Ok(genus)
    }
}

/// The even number of the members h and f − λ h whose product is that of the components times a square, if there are such.
fn members(components: &[Polynomial], f: &Polynomial, h: &Polynomial) -> Result<Option<usize>> {
    let values = components.iter().filter(|&c| c != h).map(|c| value_on(c, f, h)).collect::<Option<Vec<_>>>();
    let Some(values) = values else { return Ok(None) };
    let member = |value: &FieldElement| h.scaled(value).neg().add(f);
    let mut members = values.iter().unique().map(member).chain([h.clone()]).collect_vec();
    // A member that is a square holds no component. The one that lacks the leading term of f and h is tried.
    if members.len() % 2 == 1 && !values.contains(&f.field().one()) {
        members.push(member(&f.field().one()));
    }
    let mut odd = Vec::new();
    for member in &members {
        odd.extend(Branch::of(member)?.0.components);
    }
    let is_all = odd.len() == components.len() && components.iter().all(|c| odd.contains(c));
    Ok((is_all && members.len() % 2 == 0).then_some(members.len()))
}

/// The value of f/h where a curve meets some line, if it is the same at all those points.
fn value_on(curve: &Polynomial, f: &Polynomial, h: &Polynomial) -> Option<FieldElement> {
    let (field, free) = (f.field(), usize::from(curve.involves(1)));
    field.random_elements(0).take(LINES).find_map(|c| {
        let on_line = |g: &Polynomial| g.substitute(1 - free, &g.monomial(&c, [])).gather(|e| Some(e[free]));
        let remainder = |g: &Polynomial| Some(field.div_rem(&on_line(g), &on_line(curve))?.1);
        let (f, h) = (remainder(f)?, remainder(h)?);
        let value = field.mul(f.last().unwrap_or(&field.zero()), &field.inverse(h.last()?)?);
        (f.is_empty() || field.monic(&f) == field.monic(&h)).then_some(value)
    })
}
