//! Whether `name = ...` is an equation, as `y = x^2` is, or an assignment, as `f = x^2 + y` is.

use super::{Atom, Table, warning};
use crate::alphabet::{is_greek, is_label_like, stem};
use crate::expression::{Head, Word};
use crate::{Result, Warning};

/// Whether the name is the left side of an equation. If so, it counts among the words in use.
pub(super) fn is_term(
    head: &Head,
    words: &mut [Word],
    table: &Table,
    declared: bool,
    warnings: &mut Vec<Warning>,
) -> Result<bool> {
    let name = words[head.word as usize].text.as_str();
    let others: Vec<_> = words.iter().filter(|word| word.uses > 0).map(|word| word.text.as_str()).collect();
    let is_capital = |name: &str| name.starts_with(|c: char| c.is_ascii_uppercase());
    let is_coordinates = stem(name).bytes().all(|c| matches!(c, b's'..=b'z' | b'S'..=b'Z'));
    let is_known = !table.splittings(name).is_empty() || !declared && is_related(name, &others);

    let verdict = if matches!(table.get(name), Some(Atom::Variable(_))) {
        Some(true)
    } else if is_label_like(name) {
        (!is_known || head.before_equation).then_some(false)
    } else if is_known {
        Some(true)
    } else if head.before_equation {
        Some(is_coordinates && !is_capital(name))
    } else if !is_coordinates {
        None
    } else if declared {
        // As a term, the name is refused later, since it is not declared.
        Some(!is_capital(name) || table.get(&name.to_lowercase()).is_some())
    } else {
        (others.is_empty() || others.iter().any(|other| is_capital(other) == is_capital(name))).then_some(true)
    };
    match verdict {
        None => {
            let message = format!("`{name} =` may name the polynomial or begin an equation; write `:=` or `==`");
            Err(head.span.unreadable(message))
        }
        Some(true) if head.before_equation => {
            Err(head.span.unreadable("this begins a chain of equations; give one equation alone"))
        }
        Some(true) => {
            let word = &mut words[head.word as usize];
            word.uses += 1;
            word.span = head.span;
            Ok(true)
        }
        Some(false) => {
            // Only f and F are never coordinates.
            if stem(name).len() == 1 && !["f", "F"].contains(&stem(name)) && !declared && !head.before_equation {
                let message = format!("`{name} =` is read as naming the polynomial; for an equation, write `==`");
                warnings.push(warning(head.span, message));
            }
            Ok(false)
        }
    }
}

/// Whether `name` occurs in the other words, or is a product of them, or is one more of a family x_i among them.
fn is_related(name: &str, others: &[&str]) -> bool {
    let is_factor_of =
        |other: &str| stem(other) == other && other.len() <= 4 && !is_greek(other) && other.contains(name);
    others.iter().any(|&other| other == name || is_factor_of(other) || name != stem(name) && stem(other) == stem(name))
        || name.split_inclusive(|_| true).all(|letter| others.contains(&letter))
}
