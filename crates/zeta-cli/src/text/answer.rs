//! An answer, for people.

use std::fmt::Display;

use itertools::{Itertools, chain};
use num_bigint::BigInt;
use zeta::{Answer, Factor, FrobeniusMatrix, Invariants, Plan, Polynomial, Problem, Space};

use super::{line, series, table};

/// A longer formula for Z(T) names its factors, and gives each a line.
const WIDTH: usize = 100;

pub fn plan(plan: &Plan) -> String {
    format!("{}\n{plan}\n", table(&understood(plan.problem())))
}

pub fn answer(answer: &Answer, invariants: Option<&Invariants>) -> String {
    let (f, p) = (answer.problem.polynomial(), answer.problem.field().characteristic());
    let mut head = understood(&answer.problem);
    head.extend(answer.genus.map(|genus| line("genus", genus)));
    head.push(line("method", format!("{}: {}", answer.method.name(), answer.route)));
    head.extend(answer.precision.map(|digits| line("precision", format!("everything holds modulo {p}^{digits}"))));
    head.push(line("checks", checks(answer)));

    let mut sections = vec![table(&head)];
    if let Some(function) = &answer.function {
        sections.extend(answer.genus.map(|_| format!("L(T) = {}\n", series("T", &function.numerator))));
        let (formula, names) = formula(&function.factors);
        sections.extend([formula, factor_table(&function.factors, names)]);
    }
    sections.extend(invariants.map(super::invariants::invariants));
    sections.push((1..).zip(&answer.counts).map(|(r, count)| format!("N_{r} = {count}\n")).collect());
    sections.extend(answer.sum.iter().flat_map(|sum| super::sum::sections(f, sum, answer.precision.is_none())));
    for face in &answer.matrices {
        let name = f.format(&face.terms);
        sections.push(format!("Frobenius on {name}; rows are images, and [x^μ]_d is (πw)^d x^μ\n"));
        sections.extend(face.blocks.iter().map(|block| matrix(f, block)));
    }
    sections.iter().filter(|section| !section.is_empty()).join("\n")
}

/// Such as `count, roots, verified (listing the points)`.
fn checks(answer: &Answer) -> String {
    let names = answer.checks.iter().map(|check| check.name()).join(", ");
    match &answer.verified_by {
        Some(way) => format!("{names} ({way})"),
        None if names.is_empty() => "none that could have failed; --verify adds one".into(),
        None => names,
    }
}

/// The field, the space and the polynomials, as they were read.
fn understood(problem: &Problem) -> Vec<[String; 2]> {
    let (f, field) = (problem.polynomial(), problem.field());
    let (p, generator) = (field.characteristic(), f.generator());
    let field = match field.degree() {
        1 => format!("F_{p}"),
        a => {
            let conway = if field.is_conway() { ", the Conway polynomial" } else { "" };
            format!("F_({p}^{a}) = F_{p}[{generator}]/({}){conway}", field.format_modulus(generator))
        }
    };
    let mut lines = vec![line("field", field), line("space", space(problem))];
    let set = match problem.equations() {
        [_] => {
            lines.push(line("f", problem.text()));
            "f".into()
        }
        several => {
            lines.extend((1..).zip(several).map(|(j, f)| line(&format!("f{j}"), f)));
            (1..=several.len()).map(|j| format!("f{j}")).join(" = ")
        }
    };
    lines.extend(problem.characters().into_iter().flat_map(|characters| super::sum::understood(problem, characters)));
    let model = || line("set", format!("the smooth projective model of the curve {set} = 0"));
    lines.extend(problem.is_smooth_model().then(model));
    lines
}

/// Such as `P^1 × P(1, 1, 2) of dimension 3, with coordinates s, t; x, y, z`.
fn space(problem: &Problem) -> String {
    let (names, n) = (problem.variables(), problem.variables().len() as i64);
    let factor = |row: &Vec<i64>| {
        let own = row.iter().zip(names).filter(|&(&weight, _)| weight > 0);
        let (weights, names): (Vec<i64>, Vec<_>) = own.unzip();
        let name = match weights.iter().all(|&weight| weight == 1) {
            true => format!("P^{}", weights.len() - 1),
            false => format!("P({})", weights.iter().join(", ")),
        };
        (name, names.iter().join(", "))
    };
    let (space, dimension, names) = match (problem.weights(), problem.space()) {
        (Some(rows), _) => {
            let (factors, names): (Vec<_>, Vec<_>) = rows.iter().map(factor).unzip();
            (factors.join(" × "), n - rows.len() as i64, names.join("; "))
        }
        (None, Space::Toric) => ("the torus".into(), n, names.join(", ")),
        (None, Space::Affine) => ("affine space".into(), n, names.join(", ")),
        (None, Space::Projective) => ("projective space".into(), n - 1, names.join(", ")),
    };
    let coordinates = if n == 0 { "no coordinates".into() } else { format!("coordinates {names}") };
    format!("{space} of dimension {dimension}, with {coordinates}")
}

/// The formula for Z(T), and what it calls each factor.
fn formula(factors: &[Factor]) -> (String, Vec<String>) {
    let polynomials = factors.iter().map(|factor| series("T", &factor.polynomial)).collect_vec();
    let exponents = factors.iter().map(|factor| factor.exponent).collect_vec();
    let whole = quotient(&exponents, |i| format!("({})", polynomials[i]));
    if whole.len() <= WIDTH {
        return (format!("Z(T) = {whole}\n"), polynomials);
    }
    let names = (1..=factors.len()).map(|i| format!("P{i}")).collect_vec();
    let lines: String = names.iter().zip(&polynomials).map(|(name, text)| format!("  {name} = {text}\n")).collect();
    (format!("Z(T) = {}\n{lines}", quotient(&exponents, |i| names[i].clone())), names)
}

pub(super) fn quotient(exponents: &[i64], name: impl Fn(usize) -> String) -> String {
    let side = |sign: i64| {
        let exponents = exponents.iter().map(|exponent| sign * exponent).enumerate().filter(|&(_, e)| e > 0);
        exponents.map(|(i, e)| if e == 1 { name(i) } else { format!("{}^{e}", name(i)) }).collect_vec()
    };
    let top = side(1).into_iter().pad_using(1, |_| "1".into()).join(" * ");
    match &side(-1)[..] {
        [] => top,
        [only] => format!("{top} / {only}"),
        bottom => format!("{top} / ({})", bottom.join(" * ")),
    }
}

fn factor_table(factors: &[Factor], names: Vec<String>) -> String {
    let head = ["factor", "weight", "degree", "exponent", "Newton slopes", "Hodge slopes", "type"].map(String::from);
    let rows = factors.iter().zip(names).map(|(factor, name)| {
        [
            name,
            if factor.is_mixed() { "?".into() } else { factor.weight.to_string() },
            factor.degree().to_string(),
            factor.exponent.to_string(),
            slopes(factor.newton_slopes.as_deref()),
            slopes(factor.hodge_slopes.as_deref()),
            super::invariants::kind(factor.is_ordinary(), factor.is_supersingular()).into(),
        ]
    });
    if factors.is_empty() { String::new() } else { table(&chain([head], rows).collect_vec()) }
}

/// Such as `0, 1 (×19), 2`.
pub(super) fn slopes<T: Display + PartialEq>(slopes: Option<&[T]>) -> String {
    let run = |(count, slope): (usize, &T)| if count == 1 { slope.to_string() } else { format!("{slope} (×{count})") };
    slopes.map_or("?".into(), |slopes| slopes.iter().dedup_with_count().map(run).join(", "))
}

fn matrix(f: &Polynomial, block: &FrobeniusMatrix) -> String {
    let p = f.field().characteristic();
    let scale = if block.denominator == 0 { String::new() } else { format!(", times {p}^{}", block.denominator) };
    let corner = format!("modulo {p}^{}{scale}", block.precision + block.denominator);
    let entry = |coordinates: &Vec<BigInt>| series(f.generator(), coordinates);
    let head = chain([corner], block.target.iter().map(|monomial| f.monomial_name(monomial))).collect_vec();
    let rows = block.source.iter().zip(&block.entries);
    let rows = rows.map(|(monomial, row)| chain([f.monomial_name(monomial)], row.iter().map(entry)).collect_vec());
    table(&chain([head], rows).collect_vec())
}
