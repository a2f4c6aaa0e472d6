//! Answers and plans as JSON. Integers that can be large are decimal strings.

use std::fmt::Display;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::{Answer, Factor, FrobeniusMatrix, Monomial, Plan, Polynomial, Problem};

pub(crate) fn decimal<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

pub(crate) fn strings(values: &[impl Display]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// The keys of a [`Request`](crate::Request) that reads back to the problem.
fn describe<M: SerializeMap>(map: &mut M, problem: &Problem) -> Result<(), M::Error> {
    let (f, field) = (problem.polynomial(), problem.field());
    let (p, a) = (field.characteristic(), field.degree());
    map.serialize_entry("kind", problem.kind())?;
    map.serialize_entry("f", &f.to_string())?;
    map.serialize_entry("vars", f.variables())?;
    map.serialize_entry("q", &if a == 1 { p.to_string() } else { format!("{p}^{a}") })?;
    if a > 1 {
        map.serialize_entry("modulus", &field.format_modulus(f.generator()))?;
    }
    if let Some(characters) = problem.characters() {
        crate::sum::json::describe(map, problem, characters)?;
    }
    if problem.is_smooth_model() {
        map.serialize_entry("smooth_model", &true)?;
    }
    Ok(())
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        describe(&mut map, &self.problem)?;
        if let Some(precision) = self.precision {
            map.serialize_entry("precision", &precision)?;
        }
        if let Some(genus) = self.genus {
            map.serialize_entry("genus", &genus)?;
        }
        if let Some(function) = &self.function {
            map.serialize_entry("numerator", &strings(&function.numerator))?;
            map.serialize_entry("denominator", &strings(&function.denominator))?;
            map.serialize_entry("factors", &function.factors)?;
        }
        match &self.sum {
            Some(sum) => crate::sum::json::answer(&mut map, self.problem.polynomial(), sum)?,
            None => map.serialize_entry("counts", &strings(&self.counts))?,
        }
        map.serialize_entry("method", self.method.name())?;
        map.serialize_entry("route", &self.route)?;
        let f = self.problem.polynomial();
        let blocks = self.matrices.iter().flat_map(|face| face.blocks.iter().map(move |matrix| (face, matrix)));
        let blocks = Vec::from_iter(blocks.map(|(face, matrix)| Block::new(f, f.format(&face.terms), matrix)));
        if !blocks.is_empty() {
            map.serialize_entry("matrices", &blocks)?;
        }
        map.end()
    }
}

impl Serialize for Factor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("polynomial", &strings(&self.polynomial))?;
        map.serialize_entry("exponent", &self.exponent)?;
        map.serialize_entry("weight", &Some(self.weight).filter(|_| !self.is_mixed()))?;
        map.serialize_entry("newton_slopes", &self.newton_slopes.as_deref().map(strings))?;
        map.serialize_entry("hodge_slopes", &self.hodge_slopes.as_deref().map(strings))?;
        map.end()
    }
}

#[derive(Serialize)]
struct Block {
    face: String,
    source: Vec<String>,
    target: Vec<String>,
    entries: Vec<Vec<Vec<String>>>,
    precision: u64,
    denominator: u64,
}

impl Block {
    fn new(f: &Polynomial, face: String, matrix: &FrobeniusMatrix) -> Self {
        let names = |basis: &[Monomial]| basis.iter().map(|monomial| f.monomial_name(monomial)).collect();
        Block {
            face,
            source: names(&matrix.source),
            target: names(&matrix.target),
            entries: matrix.entries.iter().map(|row| row.iter().map(|entry| strings(entry)).collect()).collect(),
            precision: matrix.precision,
            denominator: matrix.denominator,
        }
    }
}

/// The problem as it was understood, with its terms, and then the plan and its estimate.
impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (f, estimate) = (self.problem().polynomial(), self.estimate());
        let terms = f.terms().iter().map(|term| (&term.exponent, f.format_element(&term.coefficient)));
        let mut map = serializer.serialize_map(None)?;
        describe(&mut map, self.problem())?;
        map.serialize_entry("terms", &Vec::from_iter(terms))?;
        map.serialize_entry("method", self.method().name())?;
        map.serialize_entry("plan", &self.to_string())?;
        map.serialize_entry("seconds", &estimate.seconds)?;
        map.serialize_entry("bytes", &estimate.bytes)?;
        map.end()
    }
}
