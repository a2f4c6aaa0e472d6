//! The coordinates of a polynomial for which none are declared.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Atom, Table, check_count, warning};
use crate::alphabet::{is_coordinate_like, is_generator_like, is_greek, is_transcendental, stem};
use crate::error::Span;
use crate::expression::{Expression, Word};
use crate::names::{loose, natural_key};
use crate::{Result, Warning};

const DECLARE: &str = "declare the coordinates (--vars)";

/// Each coordinate, with its first place in the text.
type Found<'a> = BTreeMap<&'a str, Span>;

/// Finds the coordinates, in natural order, and adds them to `table`, which holds the constants.
pub(super) fn coordinates(
    expression: &Expression,
    used: &[&Word],
    table: &mut Table,
    unnamed_generator: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<String>> {
    let words: Vec<_> = used.iter().map(|&word| (word, pieces(&word.text, table))).collect();
    let mut evidence = Evidence {
        constants: table,
        alone: words.iter().filter(|(_, pieces)| pieces.len() == 1).map(|(_, pieces)| loose(pieces[0])).collect(),
        within: HashMap::new(),
        explicit: expression.has_times && used.iter().all(|word| word.juxtaposed.is_none()),
    };
    for &piece in words.iter().flat_map(|(_, pieces)| pieces) {
        *evidence.within.entry(piece).or_default() += 1;
    }

    let mut found = Found::new();
    for (word, pieces) in &words {
        for name in evidence.read(word, pieces, warnings)? {
            if table.get(name).is_none() {
                found.entry(name).or_insert(word.span);
            }
        }
    }
    check_count(found.len())?;
    check_spellings(&found)?;
    check_lost_powers(&found, table, expression.has_caret, unnamed_generator)?;

    let mut variables: Vec<&str> = found.keys().copied().collect();
    variables.sort_by_cached_key(|name| natural_key(name));
    for (index, &name) in variables.iter().enumerate() {
        table.insert(name, Atom::Variable(index))?;
        // In w, x, y, z or in z1, z2, z3, no name stands out.
        let in_family = variables.iter().any(|&other| other != name && stem(other) == stem(name));
        let odd_letter = ["t", "w"].contains(&name) && !(found.contains_key("z") || found.contains_key("s"));
        if unnamed_generator && !in_family && (is_generator_like(name) || odd_letter && variables.len() > 1) {
            let message =
                format!("`{name}` is read as a coordinate; if it generates the field, say so (--generator {name})");
            warnings.push(warning(found[name], message));
        } else if name == "I" {
            warnings.push(warning(found[name], "`I` is read as a coordinate, not as a square root of -1".to_owned()));
        }
    }
    Ok(variables.into_iter().map(str::to_owned).collect())
}

/// The factors of a word, were it a product: constants, and letters with their indices.
fn pieces<'a>(word: &'a str, constants: &Table) -> Vec<&'a str> {
    let has_named_subscript = word.split('_').skip(1).any(|index| index.starts_with(char::is_alphabetic));
    if constants.get(word).is_some() || is_greek(stem(word)) || word.contains('.') || has_named_subscript {
        return vec![word];
    }
    let mut pieces = Vec::new();
    let mut rest = word;
    while !rest.is_empty() {
        let mut ends = (1..=rest.len()).filter(|&end| !rest[end..].starts_with(|c: char| !c.is_ascii_alphabetic()));
        let constant = ends.clone().rfind(|&end| constants.exact.contains_key(&rest[..end]));
        let (piece, tail) = rest.split_at(constant.or(ends.next()).unwrap_or(rest.len()));
        pieces.push(piece);
        rest = tail;
    }
    pieces
}

/// What the rest of the text says about the letters of a word.
struct Evidence<'a> {
    constants: &'a Table,
    /// The names that are words by themselves, in their loose spelling.
    alone: HashSet<String>,
    /// How often each piece occurs among the distinct words.
    within: HashMap<&'a str, usize>,
    /// Whether the text writes its products with `*`.
    explicit: bool,
}

impl Evidence<'_> {
    fn is_known(&self, piece: &str) -> bool {
        self.alone.contains(&loose(piece)) || self.constants.get(piece).is_some()
    }

    /// The names that `word` is made of: itself, or its pieces.
    fn read<'w>(&self, word: &'w Word, pieces: &[&'w str], warnings: &mut Vec<Warning>) -> Result<Vec<&'w str>> {
        let text = word.text.as_str();
        let refuse = |problem: &str| Err(word.span.unreadable(format!("`{text}` {problem}")));
        if self.constants.get(text).is_some() {
            if ["x", "y", "X", "Y"].contains(&text) {
                let message = format!("`{text}` is read as the generator or a parameter, and not as a coordinate");
                warnings.push(warning(word.span, message));
            }
            return Ok(Vec::new());
        }
        if is_transcendental(text) {
            return refuse(&format!(
                "has no value in a polynomial over a finite field; if it is a coordinate, {DECLARE}"
            ));
        }
        if word.calls == word.uses && self.within.get(text).is_none_or(|&count| count == 1) {
            return refuse("may be a function or a factor; write the function out, or `*` before the bracket");
        }
        if pieces.len() == 1 {
            let index = text.split_once('_').map_or("", |parts| parts.1);
            if !self.explicit && stem(text).len() == 1 && stem(index).len() > 1 {
                return refuse(&format!("may be one name or a product; write `*`, or {DECLARE}"));
            }
            if is_greek(text) && text.split_inclusive(|_| true).all(|letter| self.is_known(letter)) {
                return refuse(&format!("may be a Greek letter or a product; write `*`, or {DECLARE}"));
            }
            return Ok(vec![text]);
        }
        let known = pieces.iter().filter(|piece| self.is_known(piece)).count();
        let distinct = pieces.iter().collect::<HashSet<_>>().len() == pieces.len();
        if distinct && known == pieces.len() {
            return Ok(pieces.to_vec());
        }
        // `xy`; `ab` beside `bc` and `ca`; or one new coefficient before known letters, as in `ax`.
        let is_likely = |piece: &&str| {
            self.is_known(piece) || is_coordinate_like(piece) || !self.explicit && self.within[piece] > 1
        };
        if distinct && (pieces.iter().all(is_likely) || pieces[1..].iter().all(|piece| self.is_known(piece))) {
            warnings.push(warning(
                word.span,
                format!("`{text}` is read as `{}`; if it is one name, {DECLARE}", pieces.join("*")),
            ));
            return Ok(pieces.to_vec());
        }
        if self.explicit && known == 0 && (pieces.len() > 2 || !distinct) {
            warnings.push(warning(word.span, format!("`{text}` is read as one name; for a product, write `*`")));
            return Ok(vec![text]);
        }
        refuse(&format!("may be one name or the product `{}`; write `*`, or {DECLARE}", pieces.join("*")))
    }
}

/// Refuses `x1` beside `x_1`, and an `x(3)` that is not one of a family.
fn check_spellings(found: &Found) -> Result<()> {
    let mut seen = HashMap::new();
    for (&name, span) in found {
        if let Some(other) = seen.insert(loose(name), name) {
            return Err(span.unreadable(format!(
                "`{name}` and `{other}` may be one coordinate or two; spell them alike, or {DECLARE}"
            )));
        }
        let family = found.keys().filter(|other| other.contains('(') && stem(other) == stem(name)).count();
        if name.contains('(') && (family == 1 || found.contains_key(stem(name))) {
            return Err(span.unreadable(format!("`{name}` may be one name or a product; write `*`, or {DECLARE}")));
        }
    }
    Ok(())
}

/// Text copied from a PDF loses its superscripts: y² - x³ becomes `y2 - x3`, and x₁³ becomes `x31` or `x13`.
fn check_lost_powers(found: &Found, constants: &Table, has_caret: bool, unnamed_generator: bool) -> Result<()> {
    let mut numbered: Vec<(&str, &str, Span)> = Vec::new();
    for (name, &span) in found {
        let (stem, digits) = name.split_at(stem(name).len());
        if !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit()) {
            numbered.push((stem, digits, span));
        }
    }
    numbered.sort_by_key(|entry| entry.2.start);
    let has = |stem: &str, index: &str| found.contains_key(format!("{stem}{index}").as_str());
    let starts_family = |stem: &str| has(stem, "0") || has(stem, "1");
    let is_matrix = |stem: &str| has(stem, "11") && has(stem, "12") && has(stem, "21") || has(stem, "00");

    let beside_stem =
        numbered.iter().find(|(stem, ..)| (has(stem, "") || constants.get(stem).is_some()) && !starts_family(stem));
    let without_family = || {
        numbered.iter().find(|&&(stem, digits, _)| {
            let is_generator = unnamed_generator && is_generator_like(&format!("{stem}{digits}"));
            let is_lone = numbered.len() == 1 && found.len() > 1 && is_coordinate_like(stem) && !is_generator;
            (!has_caret || is_lone) && !starts_family(stem) && !is_matrix(stem)
        })
    };
    let merged = || {
        numbered.iter().find(|&&(stem, digits, _)| {
            let follows_another = digits.parse::<u64>().is_ok_and(|n| n > 0 && has(stem, &(n - 1).to_string()));
            let ((first, tail), (head, last)) = (digits.split_at(1), digits.split_at(digits.len() - 1));
            let holds_index = digits.len() > 1 && (first >= "2" && has(stem, tail) || last >= "2" && has(stem, head));
            !has_caret && holds_index && !follows_another
        })
    };
    let Some(&(stem, digits, span)) = beside_stem.or_else(without_family).or_else(merged) else { return Ok(()) };
    let name = format!("{stem}{digits}");
    let beside = if beside_stem.is_some() { format!(" beside `{stem}`") } else { String::new() };
    let generator =
        if unnamed_generator && is_generator_like(&name) { " name the generator (--generator)," } else { "" };
    Err(span.unreadable(format!(
        "`{name}`{beside} may be a power that has lost its `^`; write the powers with `^`,{generator} or {DECLARE}"
    )))
}
