//! The names that the caller declares, and how names compare.

use crate::token::Kind;
use crate::{Error, Result, lexer};

/// What the caller knows about the names in an expression. `E` is an element of the field.
#[derive(Clone, Debug)]
pub struct Names<E> {
    pub(crate) variables: Option<Vec<String>>,
    pub(crate) constants: Vec<(String, E)>,
}

impl<E> Default for Names<E> {
    fn default() -> Self {
        Names { variables: None, constants: Vec::new() }
    }
}

impl<E> Names<E> {
    /// No declarations: every name is a coordinate.
    pub fn new() -> Self {
        Names::default()
    }

    /// Declares the coordinates, in order. They need not all occur; any other name must be a constant.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.variables = Some(names.into_iter().map(|name| name.as_ref().to_owned()).collect());
        self
    }

    /// Gives a value to a name: the generator of the field, or a parameter.
    #[must_use]
    pub fn constant(mut self, name: impl AsRef<str>, value: E) -> Self {
        self.constants.push((name.as_ref().to_owned(), value));
        self
    }
}

/// Reads a list of names such as `x,y,z`, `x y z` or `[x_{0}, x_{1}]`.
pub fn parse_variables(text: &str) -> Result<Vec<String>> {
    let tokens = lexer::tokenize(text).map_err(|error| error.within(text))?;
    let mut names = Vec::new();
    for token in &tokens.list {
        match token.kind {
            Kind::Word(word) => names.push(tokens.words[word as usize].clone()),
            Kind::Comma | Kind::Open | Kind::Close | Kind::Quote | Kind::Less | Kind::Greater => {}
            _ => {
                return Err(token
                    .span
                    .unreadable("expected names with commas between them, as in `x,y,z`")
                    .within(text));
            }
        }
    }
    if names.is_empty() { Err(Error::unreadable("the list of names is empty")) } else { Ok(names) }
}

/// A declared name as the lexer spells it.
pub(crate) fn canonical(name: &str) -> Result<String> {
    match lexer::tokenize(name).as_ref().map(|tokens| (tokens.word(0), tokens.list.len())) {
        Ok((Some(word), 1)) => Ok(word.to_owned()),
        _ => Err(Error::unreadable(format!(
            "{name:?} is no name: a name is a letter, then letters, digits or a subscript"
        ))),
    }
}

/// One spelling for `x1`, `x_1`, `x[1]` and `x(1)`.
pub(crate) fn loose(name: &str) -> String {
    let name = name.replace(['[', '(', ','], "_").replace([']', ')'], "");
    match name.split_once('_') {
        Some((stem, index))
            if !stem.ends_with(|c: char| c.is_ascii_digit()) && index.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            format!("{stem}{index}")
        }
        _ => name,
    }
}

/// A key that sorts runs of digits by their value, so that `x2` comes before `x10`.
pub(crate) fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let name = loose(name);
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}
