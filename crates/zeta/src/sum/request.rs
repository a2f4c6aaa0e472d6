//! The keys of a request that belong to sums.

use num_rational::Rational64;

use crate::{Error, Problem, Request, Result, Space};

/// `k/m`, or an integer for the trivial character.
fn character(text: &str) -> Result<Rational64> {
    let (k, m) = text.split_once('/').unwrap_or((text, "1"));
    match (k.trim().parse::<i64>(), m.trim().parse::<i64>()) {
        (Ok(k), Ok(m @ 1..)) if text.contains('/') || k == 0 => Ok(Rational64::new(k.rem_euclid(m), m)),
        _ => Err(Error::Invalid(format!("{text:?} is no character: write k/m, such as 1/3, or 0 for the trivial one"))),
    }
}

impl Request {
    /// The sum that the request describes, or `None` if it is of another kind.
    pub(crate) fn sum(&self) -> Result<Option<Problem>> {
        let invalid = |why: &str| Err(Error::Invalid(why.into()));
        let of_value = match (self.kind.as_str(), &self.character) {
            ("exp-sum", None) => None,
            ("exp-sum", Some(_)) => {
                return invalid("an exponential sum has no character of f: use a twist, or `char-sum`");
            }
            ("char-sum", Some(text)) => Some(character(text)?),
            ("char-sum", None) => return invalid("a `char-sum` needs a character, such as 1/2"),
            (_, None) if self.domain.is_none() && self.twist.is_none() => return Ok(None),
            _ => return invalid("a domain, a twist and a character belong to the kinds `exp-sum` and `char-sum`"),
        };
        let space = match self.domain.as_deref() {
            None | Some("torus") => Space::Toric,
            Some("affine") => Space::Affine,
            Some(other) => return invalid(&format!("{other:?} is no domain: use torus or affine")),
        };
        let f = self.polynomial()?;
        let twist = match &self.twist {
            Some(twist) => twist.iter().map(|text| character(text)).collect::<Result<_>>()?,
            None => vec![Rational64::ZERO; f.variables().len()],
        };
        Problem::sum(space, f, of_value, &twist).map(Some)
    }
}
