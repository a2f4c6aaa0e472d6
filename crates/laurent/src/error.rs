//! Errors and warnings, and the excerpt that shows their place.

use std::fmt;
use std::ops::Range;

/// A range of bytes in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit, since longer text than `limits::BYTES` is refused first.
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn unreadable(self, message: impl Into<String>) -> Error {
        Error { span: Some(self), ..Error::unreadable(message) }
    }

    pub fn limit(self, message: impl Into<String>) -> Error {
        Error { span: Some(self), ..Error::limit(message) }
    }
}

/// Why input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// It cannot be read, has two plausible meanings, or has no value over the field.
    Unreadable,
    /// It is past one of the [`limits`](crate::limits).
    Limit,
}

/// A refusal. `Display` gives the cause in one line; [`Error::render`] also shows the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    span: Option<Span>,
    excerpt: String,
}

impl Error {
    pub(crate) fn unreadable(message: impl Into<String>) -> Error {
        Error { kind: ErrorKind::Unreadable, message: message.into(), span: None, excerpt: String::new() }
    }

    pub(crate) fn limit(message: impl Into<String>) -> Error {
        Error { kind: ErrorKind::Limit, ..Error::unreadable(message) }
    }

    /// Keeps the part of `text` around the span, so that the error can be shown without the input at hand.
    pub(crate) fn within(mut self, text: &str) -> Error {
        if let Some(span) = self.span.filter(|_| self.excerpt.is_empty()) {
            self.excerpt = excerpt(text, span.range());
        }
        self
    }

    /// Whether the input is unreadable or past a limit.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The bytes at fault, unless the fault is with the input as a whole.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.map(Span::range)
    }

    /// The message, then the line at fault with carets under the place. A long line is cut to a window.
    pub fn render(&self) -> String {
        format!("{}{}", self.message, self.excerpt)
    }
}

/// Characters shown on either side of the start of a span.
const WINDOW: usize = 36;

fn excerpt(text: &str, span: Range<usize>) -> String {
    let is_break = |c| c == '\n' || c == '\r';
    let (before, after) = text.split_at(text.floor_char_boundary(span.start));
    let left = before.rsplit(is_break).next().unwrap_or_default();
    let right = after.split(is_break).next().unwrap_or_default();
    // Tabs would shift the caret, and other control characters would act on the terminal.
    let visible = |c: char| match c {
        _ if c.is_whitespace() => ' ',
        '\u{200b}'..='\u{206f}' if !('\u{2010}'..='\u{2027}').contains(&c) => ' ',
        _ if c.is_control() || c == '\u{feff}' => '?',
        _ => c,
    };
    let hidden = left.chars().count().saturating_sub(WINDOW);
    let mut line = String::from(if hidden > 0 { "..." } else { "" });
    if text.trim_end().contains(is_break) {
        let number = 1 + before.matches(is_break).count() - before.matches("\r\n").count();
        line = format!("line {number}: {line}");
    }
    line.extend(left.chars().skip(hidden).map(visible));
    let indent = " ".repeat(line.chars().count());
    line.extend(right.chars().take(WINDOW).map(visible));
    if right.chars().nth(WINDOW).is_some() {
        line.push_str("...");
    }
    let width = right.char_indices().take(WINDOW).take_while(|&(at, _)| at < span.len()).count();
    format!("\n  {line}\n  {indent}{}", "^".repeat(width.max(1)))
}

/// A reading that is very likely the one meant, but that the user should see.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What was assumed, and how to say otherwise.
    pub message: String,
    /// The bytes of the input that it concerns.
    pub span: Range<usize>,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
