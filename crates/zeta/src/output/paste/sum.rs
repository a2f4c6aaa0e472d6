//! The statement of a character sum.

use itertools::{Itertools, chain};

use super::{Statement, field_name, latex};
use crate::{Answer, Characters, Space, Sum};

pub(super) fn statement<'a>(answer: &'a Answer, sum: &Sum, characters: &Characters) -> Statement<'a> {
    let (problem, f) = (&answer.problem, answer.problem.polynomial());
    let p = f.field().characteristic();
    let twist = characters.twist().into_iter().zip(f.variables()).filter(|(k, _)| *k != 0.into()).collect_vec();
    let base = |generator: &str| problem.character_base().map(|g| f.field().format(&g, generator));
    let (domain, space) =
        (if problem.space() == Space::Toric { "the torus" } else { "affine space" }, latex::space(problem));

    let text = problem.text();
    let value = characters.of_value().map_or(format!("exp(2 Pi I Tr({text})/{p})"), |k| format!("chi_({k})({text})"));
    let summand = chain(twist.iter().map(|(k, x)| format!("chi_({k})({x})")), [value]).join(" ");
    let naming = base(f.generator()).map(|g| format!(", with chi_k({g}) = exp(2 Pi I k)")).unwrap_or_default();
    let caption =
        format!("the sums of {summand} on {domain} in ({}), over {}{naming}", f.variables().join(", "), field_name(f));

    let character = |k| format!(r"\chi_{{{k}}}");
    let argument = match problem.denominator() {
        Some(g) => format!(r"\left(\frac{{{}}}{{{}}}\right)", latex::polynomial(f), latex::polynomial(g)),
        None => format!("({})", latex::polynomial(f)),
    };
    let value = characters.of_value().map_or(r"\psi".into(), character) + &argument;
    let summand = chain(twist.iter().map(|(k, x)| format!("{}({})", character(*k), latex::name(x))), [value]).join(" ");
    let naming =
        base(&latex::name(f.generator())).map(|g| format!(r", \quad \chi_k({}) = e^{{2 \pi i k}}", latex::typeset(&g)));
    let heading = format!(
        r"S &\colon {summand} \text{{ on }} {space} \text{{ over }} {}{}",
        latex::field(f),
        naming.unwrap_or_default()
    );

    Statement {
        polynomial: f,
        caption,
        heading,
        function: "L",
        values_name: ("sums", "S"),
        cyclotomic_order: Some(sum.ring.order() as u64),
        precision: answer.precision,
        factors: sum.function.as_ref().map(|function| function.factors.clone()),
        values: sum.values.clone(),
        matrices: Vec::new(),
    }
}
