//! Answers and plans as JSON. Integers that can be large are decimal strings, and an element of Z\[z\] is the list of
//! its coordinates.

use std::fmt::Display;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::Rational64;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::{Answer, Factor, LFactor, Monomial, Plan, Polynomial, Problem, Space, Term};

pub(crate) fn decimal<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

fn strings(values: &[impl Display]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// An integer, or lists of them to any depth.
trait Integers {
    fn decimals(&self) -> impl Serialize;
}

impl Integers for BigInt {
    fn decimals(&self) -> impl Serialize {
        self.to_string()
    }
}

impl<T: Integers> Integers for Vec<T> {
    fn decimals(&self) -> impl Serialize {
        Vec::from_iter(self.iter().map(T::decimals))
    }
}

/// The keys of a [`Request`](crate::Request) that reads back to the problem, and the g by which characters are named.
fn describe<M: SerializeMap>(map: &mut M, problem: &Problem) -> Result<(), M::Error> {
    let (f, field) = (problem.polynomial(), problem.field());
    let (p, a) = (field.characteristic(), field.degree());
    map.serialize_entry("kind", problem.kind())?;
    map.serialize_entry("f", &problem.text())?;
    optional(map, "equations", problem.is_system().then(|| strings(problem.equations())))?;
    map.serialize_entry("vars", f.variables())?;
    optional(map, "weights", problem.weights().map(|rows| rows.iter().map(|row| row.iter().join(",")).join(";")))?;
    map.serialize_entry("q", &if a == 1 { p.to_string() } else { format!("{p}^{a}") })?;
    optional(map, "modulus", (a > 1).then(|| field.format_modulus(f.generator())))?;
    if let Some(characters) = problem.characters() {
        let twist = characters.twist();
        map.serialize_entry("domain", if problem.space() == Space::Toric { "torus" } else { "affine" })?;
        optional(map, "character", characters.of_value().map(|character| character.to_string()))?;
        optional(map, "twist", twist.iter().any(|&k| k != 0.into()).then(|| strings(&twist)))?;
        optional(map, "character_base", problem.character_base().map(|g| field.format(&g, f.generator())))?;
    }
    optional(map, "smooth_model", problem.is_smooth_model().then_some(true))
}

/// A key that is left out if it has no value.
fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (f, mut map) = (self.problem.polynomial(), serializer.serialize_map(None)?);
        describe(&mut map, &self.problem)?;
        optional(&mut map, "precision", self.precision)?;
        optional(&mut map, "genus", self.genus)?;
        if let Some(sum) = &self.sum {
            map.serialize_entry("cyclotomic_order", &sum.ring.order())?;
            if let Some(l) = &sum.function {
                fraction(&mut map, [&l.numerator, &l.denominator], &Vec::from_iter(l.factors.iter().map(l_factor)))?;
            }
            map.serialize_entry("counts", &sum.values.decimals())?;
            let blocks = sum.matrices.iter().map(|(terms, m)| Block {
                operator: Some(if m.is_confluent { "alpha" } else { "C" }),
                ..Block::new(f, terms, [&m.source, &m.target], m.entries.decimals(), m.precision, m.denominator)
            });
            optional(&mut map, "matrices", (!sum.matrices.is_empty()).then(|| Vec::from_iter(blocks)))?;
        } else {
            if let Some(z) = &self.function {
                fraction(&mut map, [&z.numerator, &z.denominator], &z.factors)?;
            }
            map.serialize_entry("counts", &self.counts.decimals())?;
            optional(&mut map, "traces", self.traces.as_ref())?;
        }
        map.serialize_entry("method", self.method.name())?;
        map.serialize_entry("route", &self.route)?;
        map.serialize_entry("checks", &Vec::from_iter(self.checks.iter().map(|check| check.name())))?;
        optional(&mut map, "verified_by", self.verified_by.as_ref())?;
        let blocks = self.matrices.iter().flat_map(|face| face.blocks.iter().map(move |m| (&face.terms, m)));
        let blocks = Vec::from_iter(blocks.map(|(terms, m)| {
            Block::new(f, terms, [&m.source, &m.target], m.entries.decimals(), m.precision, m.denominator)
        }));
        optional(&mut map, "matrices", (!blocks.is_empty()).then_some(blocks))?;
        map.end()
    }
}

fn fraction<M: SerializeMap>(
    map: &mut M,
    sides: [&impl Integers; 2],
    factors: &impl Serialize,
) -> Result<(), M::Error> {
    map.serialize_entry("numerator", &sides[0].decimals())?;
    map.serialize_entry("denominator", &sides[1].decimals())?;
    map.serialize_entry("factors", factors)
}

/// A factor of a zeta function or of an L-function.
#[derive(Serialize)]
struct FactorKeys<P> {
    polynomial: P,
    exponent: i64,
    weight: Option<usize>,
    newton_slopes: Option<Vec<String>>,
    hodge_slopes: Option<Vec<String>>,
}

impl Serialize for Factor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (polynomial, weight) = (self.polynomial.decimals(), Some(self.weight).filter(|_| !self.is_mixed()));
        let (newton_slopes, hodge_slopes) =
            (self.newton_slopes.as_deref().map(strings), self.hodge_slopes.as_deref().map(strings));
        FactorKeys { polynomial, exponent: self.exponent, weight, newton_slopes, hodge_slopes }.serialize(serializer)
    }
}

fn l_factor(factor: &LFactor) -> impl Serialize {
    let (polynomial, weight) = (factor.polynomial.decimals(), Some(factor.weight));
    let slopes = |slopes: &Option<Vec<Rational64>>| slopes.as_deref().map(strings);
    let (newton_slopes, hodge_slopes) = (slopes(&factor.newton_slopes), slopes(&factor.hodge_slopes));
    FactorKeys { polynomial, exponent: factor.exponent, weight, newton_slopes, hodge_slopes }
}

/// The Frobenius matrix into one coset. That of a sum names its operator.
#[derive(Serialize)]
struct Block<E> {
    face: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    operator: Option<&'static str>,
    source: Vec<String>,
    target: Vec<String>,
    entries: E,
    precision: u64,
    denominator: u64,
}

impl<E> Block<E> {
    fn new(
        f: &Polynomial,
        face: &[Term],
        bases: [&[Monomial]; 2],
        entries: E,
        precision: u64,
        denominator: u64,
    ) -> Self {
        let [source, target] = bases.map(|basis| basis.iter().map(|monomial| f.monomial_name(monomial)).collect());
        Block { face: f.format(face), operator: None, source, target, entries, precision, denominator }
    }
}

/// The problem as it was understood, with its terms, and then the plan and its estimate.
impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let terms = |f: &Polynomial| {
            Vec::from_iter(f.terms().iter().map(|term| (term.exponent.clone(), f.format_element(&term.coefficient))))
        };
        let estimate = self.estimate();
        let mut map = serializer.serialize_map(None)?;
        describe(&mut map, self.problem())?;
        match self.problem().equations() {
            [f] => map.serialize_entry("terms", &terms(f))?,
            several => map.serialize_entry("terms_of_equations", &Vec::from_iter(several.iter().map(terms)))?,
        }
        optional(&mut map, "terms_of_denominator", self.problem().denominator().map(terms))?;
        map.serialize_entry("method", self.method().name())?;
        map.serialize_entry("plan", &self.to_string())?;
        map.serialize_entry("seconds", &estimate.seconds)?;
        map.serialize_entry("bytes", &estimate.bytes)?;
        map.end()
    }
}
