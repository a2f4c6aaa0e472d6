//! The part of one weight of each zeta function in a sweep: Euler factors, normalized traces, and a Dirichlet series.

mod dirichlet;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::key::Key;
use crate::{Error, Result, order};
pub use dirichlet::{Dirichlet, Supplied};

/// The bytes of Euler factors that are written as one expression. Five times as many overflow the default stack of `gp`.
const LONGEST_EXPRESSION: usize = 100_000;

/// The parts of weight w of the zeta functions in some records.
///
/// The part is the quotient P(T) of the factors of weight w, taken so that H^w counts positively: Z(T) has the factor
/// P(T) for odd w, and 1/P(T) for even w. A record is *good* if its P has the weight and the degree that are most common.
#[derive(Clone, Debug)]
pub struct Locals {
    weight: Option<usize>,
    parts: Vec<Part>,
    /// The fields of the error records.
    refused: Vec<String>,
    /// The values of the parameters, as in the ids of a sweep.
    fibres: BTreeSet<String>,
}

/// The normalized traces of the good records.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traces {
    /// The sum of the inverse roots of P, over q^(w/2).
    pub values: Vec<f64>,
    /// The degree of P. If P is a polynomial, this bounds the values.
    pub degree: i64,
    /// w.
    pub weight: usize,
    /// The number of records that are errors, or have another degree.
    pub left_out: usize,
}

/// P = numerator / denominator, in lowest terms.
#[derive(Clone, Debug)]
struct Part {
    q: BigInt,
    weight: usize,
    numerator: Vec<BigInt>,
    denominator: Vec<BigInt>,
    /// If not, the numerator is P up to the first power of T.
    is_whole: bool,
    /// The weights of Z(T), each with its degree there if that is not 0.
    degrees: Vec<(usize, i64)>,
}

#[derive(Deserialize)]
struct Line {
    #[serde(default)]
    id: serde_json::Value,
    q: Option<String>,
    error: Option<String>,
    kind: Option<String>,
    #[serde(default)]
    vars: Vec<String>,
    weights: Option<String>,
    equations: Option<IgnoredAny>,
    #[serde(default)]
    smooth_model: bool,
    precision: Option<u64>,
    factors: Option<Vec<Factor>>,
    traces: Option<Vec<Trace>>,
}

#[derive(Deserialize)]
struct Trace {
    weight: usize,
    degree: i64,
    trace: String,
}

#[derive(Deserialize)]
struct Factor {
    polynomial: Vec<String>,
    exponent: i64,
    weight: usize,
}

impl Locals {
    /// No records yet. By default the weight is the dimension of the zeros.
    pub fn new(weight: Option<usize>) -> Self {
        Locals { weight, parts: Vec::new(), refused: Vec::new(), fibres: BTreeSet::new() }
    }

    /// Takes in the line of a record.
    pub fn add(&mut self, line: impl AsRef<[u8]>) -> Result<()> {
        let inexact =
            || Error::Invalid("Euler factors and traces need exact zeta functions of hypersurfaces or systems".into());
        let line: Line = serde_json::from_slice(line.as_ref()).map_err(|_| inexact())?;
        let q = line.q.unwrap_or_default();
        self.fibres.extend(line.id.as_str().and_then(|id| id.strip_prefix(&format!("q={q},"))).map(String::from));
        if line.error.is_some() {
            self.refused.push(q);
            return Ok(());
        }
        let codimension = match line.kind.as_deref() {
            Some("toric" | "affine") => 1,
            Some("projective") => 1 + line.weights.map_or(1, |rows| rows.split(';').count()),
            _ => return Err(inexact()),
        };
        let mut sides = [vec![BigInt::one()], vec![BigInt::one()]];
        let (is_whole, mut degrees) = (line.factors.is_some(), BTreeMap::<usize, i64>::new());
        if line.precision.is_some() || !is_whole && line.traces.is_none() {
            return Err(inexact());
        }
        let (factors, traces) = (line.factors.unwrap_or_default(), line.traces.unwrap_or_default());
        let of_factors =
            factors.iter().map(|factor| (factor.weight, factor.exponent * (factor.polynomial.len() as i64 - 1)));
        for (weight, degree) in of_factors.chain(traces.iter().map(|trace| (trace.weight, trace.degree))) {
            *degrees.entry(weight).or_default() += degree;
        }
        let weight = match (line.smooth_model, line.equations) {
            (true, _) => *self.weight.get_or_insert(1),
            (false, None) => *self.weight.get_or_insert(line.vars.len().saturating_sub(codimension)),
            // Equations need not be independent, but the top weight is twice the dimension.
            (false, Some(_)) => self.weight.or(degrees.keys().map(|weight| weight / 2).max()).unwrap_or(0),
        };
        for factor in factors.iter().filter(|factor| factor.weight == weight) {
            let polynomial: Vec<_> =
                factor.polynomial.iter().map(|c| c.parse().map_err(|_| inexact())).try_collect()?;
            let side = &mut sides[usize::from((factor.exponent > 0) == weight.is_multiple_of(2))];
            *side = weil::product(side, &weil::power(&polynomial, factor.exponent.unsigned_abs() as usize));
        }
        for trace in traces.iter().filter(|trace| trace.weight == weight) {
            sides[0].push(trace.trace.parse::<BigInt>().map_err(|_| inexact())? * -sign(weight));
        }
        let ([numerator, denominator], degrees) =
            (sides, degrees.into_iter().filter(|&(_, degree)| degree != 0).collect());
        self.parts.push(Part { q: order(&q)?, weight, numerator, denominator, is_whole, degrees });
        Ok(())
    }

    /// The good parts by ascending q, the fields of the other records, and the k of [`clear_tate`].
    fn good(&self) -> Result<(Vec<Part>, Vec<String>, usize)> {
        let counts = self.parts.iter().counts_by(Part::shape);
        let commonest = counts.into_iter().max_by_key(|&(shape, count)| (count, shape));
        let (shape, _) = commonest.ok_or_else(|| Error::Invalid("no record holds an answer".into()))?;
        let (good, bad): (Vec<_>, Vec<_>) = self.parts.iter().cloned().partition(|part| part.shape() == shape);
        // A sweep for a Dirichlet series may have left a trace beside a factor.
        let whole = BTreeSet::from_iter(good.iter().filter(|part| part.is_whole).map(|part| part.q.clone()));
        let (traces, mut good): (Vec<_>, Vec<_>) = good.into_iter().partition(|part| !part.is_whole);
        good.sort_by(|one, other| one.q.cmp(&other.q));
        let others =
            bad.iter().chain(traces.iter().filter(|part| !whole.contains(&part.q))).map(|part| part.q.to_string());
        let others = others.chain(self.refused.clone()).sorted_by_key(|q| (q.len(), q.clone())).collect();
        let k = clear_tate(&mut good);
        (!good.is_empty()).then_some((good, others, k)).ok_or_else(|| Error::Invalid("no record holds a factor".into()))
    }

    /// The file of a sweep may hold the records of earlier runs, with other values of the parameters.
    fn require_one_fibre(&self) -> Result<()> {
        self.fibres.iter().next_tuple().map_or(Ok(()), |(one, other)| {
            let advice = "give each its own file";
            Err(Error::Invalid(format!(
                "Euler factors need one variety, but there are records of {one} and {other}: {advice}"
            )))
        })
    }

    /// A file for PARI/GP. Its value is the closure (p, d) ↦ 1/P_p(x), which `lfuncreate` takes as its coefficients.
    pub fn pari(&self) -> Result<String> {
        let (good, others, k) = self.good()?;
        if !good.iter().map(|part| &part.q).all_unique() {
            return Err(Error::Invalid("Euler factors need one record for each prime".into()));
        }
        self.require_one_fibre()?;
        let (weight, degree) = (good[0].weight, good[0].shape().1 + k as i64);
        let mut text = format!("\\\\ Euler factors of weight {weight} and degree {degree}.\n");
        if k > 0 {
            let _ = writeln!(text, "\\\\ Each is the part of that weight of Z(x), times (1 - p^{}*x)^{k}.", weight / 2);
        }
        if !others.is_empty() {
            let _ = writeln!(text, "\\\\ Left out, for an error or another degree: p = {}.", others.join(", "));
        }
        let _ = writeln!(
            text,
            "\\\\ lfuncreate([[read(FILE), [[p, 1/P], ...]], 0, gamma shifts, {}, conductor, sign]) supplies the other primes.",
            weight + 1
        );
        let rows = Vec::from_iter(good.iter().map(|part| match part.denominator.len() {
            1 => format!("{}, {}", part.q, polynomial(&part.numerator)),
            _ => format!("{}, ({}) / ({})", part.q, polynomial(&part.numerator), polynomial(&part.denominator)),
        }));
        text += &closure(&rows);
        Ok(text)
    }

    /// The normalized traces, by ascending q.
    pub fn traces(&self) -> Result<Traces> {
        let (good, others, k) = self.good()?;
        let (weight, degree) = (good[0].weight, good[0].shape().1 + k as i64);
        let values = good.iter().map(|part| part.normalized_trace(weight)).collect();
        Ok(Traces { values, degree, weight, left_out: others.len() })
    }
}

/// (−1)^w.
fn sign(weight: usize) -> i64 {
    if weight.is_multiple_of(2) { 1 } else { -1 }
}

/// An open variety has cohomology of weight w in other degrees too, mostly powers of 1 − q^(w/2) T. This multiplies the
/// parts by the least power k of that which clears it from every denominator, and gives k.
fn clear_tate(parts: &mut [Part]) -> usize {
    let tate = |part: &Part| [BigInt::one(), -part.q.pow(part.weight as u32 / 2)];
    let mut k = 0;
    while parts.iter().any(|part| sign(part.weight) > 0 && weil::divide(&part.denominator, &tate(part)).is_some()) {
        for part in &mut *parts {
            match weil::divide(&part.denominator, &tate(part)) {
                Some(quotient) => part.denominator = quotient,
                None => part.numerator = weil::product(&part.numerator, &tate(part)),
            }
        }
        k += 1;
    }
    k
}

impl Part {
    /// The weight, and the degree as the record has it.
    fn shape(&self) -> (usize, i64) {
        let own = self.degrees.iter().find(|(weight, _)| *weight == self.weight);
        (self.weight, own.map_or(0, |(weight, degree)| -sign(*weight) * degree))
    }

    fn normalized_trace(&self, weight: usize) -> f64 {
        let linear = |f: &[BigInt]| f.get(1).cloned().unwrap_or_default();
        let trace = linear(&self.denominator) - linear(&self.numerator);
        if trace.is_zero() {
            return 0.0;
        }
        // The square is taken in fixed point, since q^w may be past the range of floating point.
        let square = ((&trace * &trace) << 128u32) / self.q.pow(weight as u32);
        let size = square.to_f64().unwrap_or(f64::INFINITY).sqrt() / 2f64.powi(64);
        if trace.is_negative() { -size } else { size }
    }
}

/// The function (p, d) ↦ 1/P in PARI/GP, from the rows `p, P`.
fn closure(rows: &[String]) -> String {
    let look_up = |table: &str| {
        format!("(p, d) -> my(P); if(!mapisdefined({table}, p, &P), error(\"no Euler factor at \", p)); 1 / P\n")
    };
    if rows.iter().map(String::len).sum::<usize>() <= LONGEST_EXPRESSION {
        return format!(
            "{{\nmy(x = 'x, factors = Map(Mat([\n  {}\n])));\n{}}}\n",
            rows.join(";\n  "),
            look_up("factors")
        );
    }
    // One statement for each prime fills a table on PARI's heap. The table is global, so it is named after its contents,
    // and several files can be read into one session. A quote makes x the variable, whatever value the session gave it.
    let table = format!("euler_{:.10}", Key::of(&rows).to_string());
    let statements = rows.iter().map(|row| format!("mapput({table}, {});", row.replace('x', "'x"))).join("\n");
    format!("{table} = Map();\n{statements}\nexport({table});\n{}", look_up(&table))
}

/// `1 - 2*x + 5*x^2`.
fn polynomial(coefficients: &[BigInt]) -> String {
    let terms = coefficients.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero()).map(|(k, c)| {
        let (sign, power) = (if c.is_negative() { '-' } else { '+' }, if k > 1 { format!("^{k}") } else { "".into() });
        format!(" {sign} {}*x{power}", c.abs())
    });
    format!("1{}", terms.format(""))
}
