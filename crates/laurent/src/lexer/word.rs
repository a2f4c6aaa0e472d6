//! Names, with their subscripts and indices.

use super::{Lexer, is_digit};
use crate::alphabet::{greek_name, is_transcendental, subscript};
use crate::token::Kind;
use crate::{Result, limits};

impl Lexer<'_> {
    pub(super) fn word(&mut self) -> Result<()> {
        let start = self.at;
        let name = match self.peek().and_then(greek_name) {
            Some(name) => {
                self.bump();
                name + &self.digits()
            }
            None => self.take_while(|c| c.is_ascii_alphanumeric()),
        };
        if name == "Subscript" && self.eat("[") {
            return self.mathematica_subscript(start);
        }
        if self.rest().strip_prefix('.').is_some_and(|index| index.starts_with(is_digit)) {
            self.bump();
            let name = format!("{name}.{}", self.digits());
            return self.push_word(name, start);
        }
        self.finish_word(name, start)
    }

    /// `$.1`. Every other dollar sign is layout.
    pub(super) fn magma_generator(&mut self) -> Result<()> {
        let start = self.at;
        self.eat("$.");
        let name = format!("$.{}", self.digits());
        self.push_word(name, start)
    }

    /// Adds to `name` the subscript or index that follows it.
    pub(super) fn finish_word(&mut self, mut name: String, start: usize) -> Result<()> {
        if name == "mod" {
            return self.push(Kind::Modulo, start);
        }
        while let Some(index) = self.subscript()? {
            name = name + "_" + &index;
            if name.len() > limits::NAME_LENGTH {
                break;
            }
        }
        // Singular writes x(1), where SymPy's S(1) is a number and F(7) is a field.
        let round = name.len() == 1 && !["S", "F"].contains(&name.as_str());
        let is_function =
            name.len() > 1 && name.starts_with(|c: char| c.is_ascii_uppercase()) && !name.ends_with(is_digit);
        if matches!(self.peek(), Some('[' | '(')) && !is_function && !is_transcendental(&name) {
            if let Some(index) = self.index("[[", "]]").or_else(|| self.index("[", "]")) {
                name = format!("{name}[{index}]");
            } else if round && let Some(index) = self.index("(", ")") {
                name = format!("{name}({index})");
            }
        }
        self.push_word(name, start)
    }

    /// Integers between `open` and `close`, joined by commas. Takes nothing if something else stands there.
    fn index(&mut self, open: &str, close: &str) -> Option<String> {
        let start = self.at;
        if self.eat(open) {
            let inside = self.take_while(|c| is_digit(c) || c == ',' || c == ' ');
            let parts: Vec<_> = inside.split(',').map(str::trim).collect();
            if parts.iter().all(|part| !part.is_empty() && !part.contains(' ')) && self.eat(close) {
                return Some(parts.join(","));
            }
        }
        self.at = start;
        None
    }

    /// What follows the name in `x_1`, `x_i`, `x₁`, `x_{1}`, `x_{1,2}` or Maple's `x_{{1}}` and `x__1`.
    fn subscript(&mut self) -> Result<Option<String>> {
        let start = self.at;
        if self.peek().is_some_and(|c| !c.is_ascii() && subscript(c).is_some()) {
            return Ok(Some(self.take(subscript)));
        }
        if !self.eat("_") {
            return Ok(None);
        }
        self.eat("_");
        let braces = self.take_while(|c| c == '{').len();
        let index = match self.peek() {
            _ if braces > 0 => {
                let inside = self.take_while(|c| c.is_ascii_alphanumeric() || c == ',' || c == ' ');
                inside.replace(' ', "").replace(',', "_")
            }
            Some('0'..='9') => self.digits(),
            // Mathematica's pattern in f[x_, y_].
            Some(',' | ']') => return Ok(None),
            _ => self.take_while(|c| c.is_ascii_alphanumeric()),
        };
        if index.split('_').any(str::is_empty) || !self.eat(&"}".repeat(braces)) {
            return Err(self
                .since(start)
                .unreadable("a subscript is made of digits or letters, as in `x_1` or `x_{12}`"));
        }
        Ok(Some(index))
    }

    /// A subscript that is set after the power, as in `x^{3}_{0}`, or after a brace, as in `{x}_0`.
    pub(super) fn late_subscript(&mut self) -> Result<()> {
        use Kind::{Caret, Close, Minus, Number, Open, Word};
        let start = self.at;
        let index = self.subscript()?;
        let kinds: Vec<_> = self.tokens.list.iter().rev().take(6).map(|token| token.kind).collect();
        let back = match kinds[..] {
            [Word(_), ..] => Some(0),
            [Close, Word(_), Open, ..] => Some(1),
            [Number(_), Caret, ..] => Some(2),
            [Number(_), Minus, Caret, ..] => Some(3),
            [Close, Number(_), Open, Caret, ..] => Some(4),
            [Close, Number(_), Minus, Open, Caret, ..] => Some(5),
            _ => None,
        };
        let (Some(index), Some(back), Some(&Word(word))) = (index, back, back.and_then(|back| kinds.get(back))) else {
            return Err(self.since(start).unreadable("this subscript follows no name"));
        };
        let place = self.tokens.list.len() - 1 - back;
        self.tokens.list[place].kind = self.intern(format!("{}_{index}", self.tokens.words[word as usize]), start)?;
        Ok(())
    }

    /// The rest of `Subscript[x, 1]`.
    fn mathematica_subscript(&mut self, start: usize) -> Result<()> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        match self.index(",", "]") {
            Some(index) if !name.is_empty() => self.push_word(format!("{name}_{}", index.replace(',', "_")), start),
            _ => Err(self.since(start).unreadable("expected a name and integers, as in `Subscript[x, 1]`")),
        }
    }

    fn push_word(&mut self, name: String, start: usize) -> Result<()> {
        let kind = self.intern(name, start)?;
        self.push(kind, start)
    }

    fn intern(&mut self, name: String, start: usize) -> Result<Kind> {
        if let Some(&known) = self.index.get(&name) {
            return Ok(Kind::Word(known));
        }
        let span = self.since(start);
        if name.len() > limits::NAME_LENGTH {
            return Err(span.limit(format!("this name is longer than the limit of {} characters", limits::NAME_LENGTH)));
        }
        if self.index.len() == limits::WORDS {
            return Err(span.limit(format!("the input has more than the limit of {} distinct names", limits::WORDS)));
        }
        let place = self.index.len() as u32;
        self.index.insert(name.clone(), place);
        self.tokens.words.push(name);
        Ok(Kind::Word(place))
    }
}
