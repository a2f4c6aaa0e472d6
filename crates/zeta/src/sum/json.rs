//! The keys of the JSON of a sum. An element of Z\[z\] is the list of its coordinates.

use serde::Serialize;
use serde::ser::SerializeMap;
use sums::{Characters, Element};

use super::{LFactor, Sum};
use crate::json::strings;
use crate::{Monomial, Polynomial, Problem, Space};

fn elements(list: &[Element]) -> Vec<Vec<String>> {
    list.iter().map(|x| strings(x)).collect()
}

/// The keys of the request, and the g by which its characters are named.
pub(crate) fn describe<M: SerializeMap>(
    map: &mut M,
    problem: &Problem,
    characters: &Characters,
) -> Result<(), M::Error> {
    map.serialize_entry("domain", if problem.space() == Space::Toric { "torus" } else { "affine" })?;
    if let Some(character) = characters.of_value() {
        map.serialize_entry("character", &character.to_string())?;
    }
    if characters.twist().iter().any(|&k| k != 0.into()) {
        map.serialize_entry("twist", &strings(&characters.twist()))?;
    }
    let f = problem.polynomial();
    problem
        .character_base()
        .map_or(Ok(()), |g| map.serialize_entry("character_base", &f.field().format(&g, f.generator())))
}

pub(crate) fn answer<M: SerializeMap>(map: &mut M, f: &Polynomial, sum: &Sum) -> Result<(), M::Error> {
    map.serialize_entry("cyclotomic_order", &sum.ring.order())?;
    if let Some(function) = &sum.function {
        map.serialize_entry("numerator", &elements(&function.numerator))?;
        map.serialize_entry("denominator", &elements(&function.denominator))?;
        map.serialize_entry("factors", &Vec::from_iter(function.factors.iter().map(Factor::new)))?;
    }
    map.serialize_entry("counts", &elements(&sum.values))?;
    let blocks = Vec::from_iter(sum.matrices.iter().map(|(terms, matrix)| Block::new(f, f.format(terms), matrix)));
    if blocks.is_empty() { Ok(()) } else { map.serialize_entry("matrices", &blocks) }
}

#[derive(Serialize)]
struct Factor {
    polynomial: Vec<Vec<String>>,
    exponent: i64,
    weight: usize,
    newton_slopes: Option<Vec<String>>,
    hodge_slopes: Option<Vec<String>>,
}

impl Factor {
    fn new(factor: &LFactor) -> Self {
        let [newton_slopes, hodge_slopes] =
            [&factor.newton_slopes, &factor.hodge_slopes].map(|x| x.as_deref().map(strings));
        let LFactor { exponent, weight, .. } = *factor;
        Factor { polynomial: elements(&factor.polynomial), exponent, weight, newton_slopes, hodge_slopes }
    }
}

#[derive(Serialize)]
struct Block {
    face: String,
    operator: &'static str,
    source: Vec<String>,
    target: Vec<String>,
    entries: Vec<Vec<Vec<Vec<String>>>>,
    precision: u64,
    denominator: u64,
}

impl Block {
    fn new(f: &Polynomial, face: String, matrix: &sums::FrobeniusMatrix) -> Self {
        let names = |basis: &[Monomial]| basis.iter().map(|monomial| f.monomial_name(monomial)).collect();
        Block {
            face,
            operator: if matrix.is_confluent { "alpha" } else { "C" },
            source: names(&matrix.source),
            target: names(&matrix.target),
            entries: matrix.entries.iter().map(|row| row.iter().map(|entry| elements(entry)).collect()).collect(),
            precision: matrix.precision,
            denominator: matrix.denominator,
        }
    }
}
