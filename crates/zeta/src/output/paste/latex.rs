//! An `aligned` environment of amsmath, which MathJax and KaTeX read too.

use itertools::Itertools;

use super::{Number, Statement, series};
use crate::{Answer, FieldElement, Polynomial, Problem, Space};

/// About the characters of LaTeX that fill a line of print.
const WIDTH: usize = 110;

/// The Greek letters that have a command.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau \
                     upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

pub(super) fn write(statement: &Statement) -> String {
    let p = statement.polynomial.field().characteristic();
    let relate = |left: &str, right: &str| match statement.precision {
        Some(digits) => format!(r"{left} &\equiv {right} \pmod{{{p}^{{{digits}}}}}"),
        None => format!("{left} &= {right}"),
    };
    let root = format!(r"\zeta_{{{}}}", statement.cyclotomic_order.unwrap_or(1));
    let number = |x: &Number| series(&root, x);

    let mut rows = vec![statement.heading.clone()];
    if let Some(factors) = &statement.factors {
        let function = format!("{}(T)", statement.function);
        let polynomials = factors.iter().map(|f| typeset(&series("T", f.polynomial.iter().map(number)))).collect_vec();
        let sides = statement.sides();
        if sides.iter().all(|side| side.iter().map(|&(i, _)| polynomials[i].len() + 6).sum::<usize>() <= WIDTH) {
            let factor = |i: usize, alone| if alone { polynomials[i].clone() } else { format!("({})", polynomials[i]) };
            rows.push(relate(&function, &fraction(&sides, factor)));
        } else {
            let name = |i: usize| format!("P_{{{}}}", i + 1);
            rows.push(relate(&function, &fraction(&sides, |i, _| name(i))));
            rows.extend(polynomials.iter().enumerate().map(|(i, text)| relate(&name(i), &wrap(text))));
        }
    }
    let letter = statement.values_name.1;
    let values = statement.values.iter().map(|value| wrap(&typeset(&number(value))));
    rows.extend((1..).zip(values).map(|(r, value)| relate(&format!("{letter}_{{{r}}}"), &value)));

    let generator = name(statement.polynomial.generator());
    for (i, block) in (1..).zip(&statement.matrices) {
        let line = |row: &Vec<Number>| row.iter().map(|entry| typeset(&series(&generator, entry))).join(" & ");
        let (body, columns) = (block.entries.iter().map(line).join(r" \\ "), "c".repeat(block.target.len()));
        let scale = if block.denominator == 0 { String::new() } else { format!("{p}^{{-{}}} ", block.denominator) };
        let matrix = format!(r"{scale}\left(\begin{{array}}{{{columns}}} {body} \end{{array}}\right)");
        rows.push(format!(r"M_{{{i}}} &\equiv {matrix} \pmod{{{p}^{{{}}}}}", block.precision));
    }
    format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}\n", rows.join(" \\\\\n"))
}

/// The row that says which set is counted.
pub(super) fn hypersurface(answer: &Answer) -> String {
    let (f, space) = (answer.problem.polynomial(), space(&answer.problem));
    let model = if answer.problem.is_smooth_model() { r"\text{the smooth projective model of } " } else { "" };
    let equations = answer.problem.equations().iter().map(|f| wrap(&polynomial(f))).join(" = 0, \\\\\n&\\quad ");
    format!(r"X &\colon {model}{equations} = 0 \text{{ in }} {space} \text{{ over }} {}", field(f))
}

pub(super) fn space(problem: &Problem) -> String {
    if let Some(rows) = problem.weights() {
        let factor = |row: &Vec<i64>| {
            let own = row.iter().zip(problem.variables()).filter(|&(&weight, _)| weight > 0);
            let (weights, names): (Vec<i64>, Vec<_>) = own.map(|(weight, x)| (weight, name(x))).unzip();
            let shape = match weights.iter().all(|&weight| weight == 1) {
                true => format!("^{{{}}}", weights.len() - 1),
                false => format!("({})", weights.iter().join(", ")),
            };
            format!(r"\mathbb{{P}}{shape}_{{{}}}", names.join(", "))
        };
        return rows.iter().map(factor).join(r" \times ");
    }
    let n = problem.variables().len() as i64;
    match problem.space() {
        Space::Toric => format!(r"\mathbb{{G}}_m^{{{n}}}"),
        Space::Affine => format!(r"\mathbb{{A}}^{{{n}}}"),
        Space::Projective => format!(r"\mathbb{{P}}^{{{}}}", n - 1),
    }
}

pub(super) fn field(f: &Polynomial) -> String {
    let prime = format!(r"\mathbb{{F}}_{{{}}}", f.field().characteristic());
    let generator = name(f.generator());
    match f.field().degree() {
        1 => prime,
        _ => format!("{prime}[{generator}]/({})", typeset(&f.field().format_modulus(&generator))),
    }
}

pub(super) fn polynomial(f: &Polynomial) -> String {
    let generator = name(f.generator());
    let coefficient = |x: &&FieldElement| match x.coordinates() {
        [_] => f.format_element(x),
        _ => f.field().format(x, &generator),
    };
    let terms = f.terms().iter().map(|term| (term.exponent.clone(), &term.coefficient)).collect();
    let names = f.variables().iter().map(|variable| name(variable)).collect();
    typeset(&laurent::Polynomial::new(names, terms).to_string_with(coefficient))
}

/// `factor` writes the factor with a number, and is told whether it stands alone, so that it needs no brackets.
fn fraction(sides: &[Vec<(usize, i64)>; 2], factor: impl Fn(usize, bool) -> String) -> String {
    let power = |&(i, e): &(usize, i64)| factor(i, false) + &if e == 1 { String::new() } else { format!("^{{{e}}}") };
    let [top, bottom] = sides.each_ref().map(|side| match side[..] {
        [] => "1".into(),
        [(i, 1)] => factor(i, true),
        _ => side.iter().map(power).join(" "),
    });
    if sides[1].is_empty() { top } else { format!(r"\frac{{{top}}}{{{bottom}}}") }
}

/// Drops the stars of a printed polynomial, and puts its exponents in braces. No [`name`] has a star or a caret.
pub(super) fn typeset(plain: &str) -> String {
    let mut parts = plain.split('^');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let sign = usize::from(part.starts_with('-'));
        let (exponent, rest) = part.split_at(sign + part[sign..].bytes().take_while(u8::is_ascii_digit).count());
        text += &format!("^{{{exponent}}}{rest}");
    }
    text.replace('*', " ")
}

/// Breaks a long sum before a sign.
fn wrap(sum: &str) -> String {
    let (mut text, mut length) = (String::new(), 0);
    for word in sum.split(' ') {
        if length > WIDTH * 2 / 3 && matches!(word, "+" | "-") {
            text += "\\\\\n&\\quad ";
            length = 0;
        }
        text.extend([word, " "]);
        length += word.len() + 1;
    }
    text.trim_end().into()
}

/// `x_{1}` for `x1` and `x_1`, `\psi` for `psi`, and any other name as a word that holds no command.
pub(super) fn name(name: &str) -> String {
    let (stem, index) = name.split_at(name.bytes().take_while(u8::is_ascii_alphabetic).count());
    let index = index.strip_prefix('_').filter(|rest| !rest.is_empty()).unwrap_or(index);
    let word = |text: &str| {
        let escape = |c: char| match c {
            _ if c.is_ascii_alphanumeric() => c.to_string(),
            '_' => r"\_".into(),
            _ => format!(r"\langle{:04X}\rangle{{}}", u32::from(c)),
        };
        format!(r"\mathit{{{}}}", text.chars().map(escape).join(""))
    };
    if stem.is_empty() || !index.chars().all(|c| c.is_ascii_alphanumeric()) {
        return word(name);
    }
    let stem = match stem {
        _ if stem.len() == 1 => stem.into(),
        _ if GREEK.split(' ').contains(&stem) => format!(r"\{stem}"),
        _ => word(stem),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_typeset_and_never_commands() {
        let names = ["x", "x12", "x_0", "psi_2", "input", "a_b_c", r"\end{x}"].map(name);
        let escaped = r"\mathit{\langle005C\rangle{}end\langle007B\rangle{}x\langle007D\rangle{}}";
        assert_eq!(names, ["x", "x_{12}", "x_{0}", r"\psi_{2}", r"\mathit{input}", r"\mathit{a\_b\_c}", escaped]);
    }

    #[test]
    fn exponents_get_braces() {
        assert_eq!(typeset("(a^10 + 1)*x^-12*y - 3"), "(a^{10} + 1) x^{-12} y - 3");
    }
}
