//! What follows a backslash.

use super::{Lexer, is_digit};
use crate::Result;
use crate::alphabet::is_greek;
use crate::token::{Gap, Kind};

const FONTS: [&str; 11] =
    ["mathrm", "mathit", "mathbf", "mathbb", "mathsf", "mathtt", "mathcal", "Bold", "text", "textit", "operatorname"];

/// Commands that change only sizes and spaces.
const SPACING: [&str; 28] = [
    "left",
    "right",
    "mleft",
    "mright",
    "big",
    "bigl",
    "bigr",
    "Big",
    "Bigl",
    "Bigr",
    "bigg",
    "biggl",
    "biggr",
    "Bigg",
    "Biggl",
    "Biggr",
    "quad",
    "qquad",
    "thinspace",
    "enspace",
    "displaystyle",
    "textstyle",
    "nonumber",
    "notag",
    "it",
    "rm",
    "bf",
    "allowbreak",
];

impl Lexer<'_> {
    pub(super) fn command(&mut self) -> Result<()> {
        let start = self.at;
        self.bump();
        let command = self.letters();
        match command.as_str() {
            "" => self.control_symbol(start),
            "cdot" | "times" | "ast" => self.push(Kind::Times, start),
            "div" => self.push(Kind::Slash, start),
            "equiv" => self.push(Kind::Equates, start),
            "coloneqq" | "coloneq" => self.push(Kind::Defines, start),
            "colon" => self.push(Kind::Colon, start),
            "mapsto" => self.push(Kind::Arrow, start),
            "mod" | "bmod" | "pmod" => self.push(Kind::Modulo, start),
            "frac" | "dfrac" | "tfrac" => self.fraction(start),
            "ell" => self.finish_word("l".to_owned(), start),
            "F" | "FF" => self.finish_word("F".to_owned(), start),
            "dots" | "ldots" | "cdots" => Err(self.since(start).unreadable(super::stray('…'))),
            "begin" | "end" | "label" | "tag" | "hspace" => self.skip_argument(start),
            font if FONTS.contains(&font) => self.font(start),
            spacing if SPACING.contains(&spacing) => {
                // `\right.` is an invisible bracket.
                let _ = ["left", "right"].contains(&spacing) && self.eat(".");
                self.gap = self.gap.max(Gap::Space);
                Ok(())
            }
            name if is_greek(name.trim_start_matches("var")) => {
                self.finish_word(name.trim_start_matches("var").to_owned(), start)
            }
            _ => Err(self.since(start).unreadable("this LaTeX command has no meaning in a polynomial")),
        }
    }

    fn letters(&mut self) -> String {
        self.take_while(|c| c.is_ascii_alphabetic())
    }

    fn control_symbol(&mut self, start: usize) -> Result<()> {
        let symbol = self.peek();
        if matches!(symbol, Some('{' | '}')) {
            return Ok(());
        }
        self.bump();
        if symbol == Some('[') {
            // Mathematica's \[Alpha] is α, and its \[CapitalGamma] is Γ.
            let after = self.at;
            let name = self.letters();
            if is_greek(name.trim_start_matches("Capital")) && self.eat("]") {
                let name = name.strip_prefix("Capital").map_or_else(|| name.to_lowercase(), str::to_owned);
                let name = name + &self.digits();
                return self.finish_word(name, start);
            }
            self.at = after;
        }
        self.gap = self.gap.max(match symbol {
            Some('(' | ')' | '[' | ']') => Gap::Line,
            Some(',' | ';' | ':' | '!' | ' ') => Gap::Space,
            _ => return Err(self.since(start).unreadable("this backslash has no meaning in a polynomial")),
        });
        Ok(())
    }

    /// `\frac`, whose arguments are single characters unless they are in braces: `\frac12` is a half.
    fn fraction(&mut self, start: usize) -> Result<()> {
        self.push(Kind::Fraction, start)?;
        for _ in 0..2 {
            self.take_while(|c| c == ' ');
            let start = self.at;
            let Some(digit) = self.eat_with(|c| is_digit(c).then_some(c)) else { break };
            self.push_number(&digit.to_string(), start)?;
        }
        Ok(())
    }

    /// A name in another font, as in `\mathit{x0}`. Braces around anything else are left to be read as brackets.
    fn font(&mut self, start: usize) -> Result<()> {
        let after = self.at;
        if self.eat("{") {
            let inside = self.take_while(|c| c.is_ascii_alphanumeric() || c == ' ');
            let name = inside.trim();
            if name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.contains(' ') && self.eat("}") {
                return self.finish_word(name.to_owned(), start);
            }
        }
        self.at = after;
        Ok(())
    }

    fn skip_argument(&mut self, start: usize) -> Result<()> {
        match self.rest().strip_prefix('{').and_then(|rest| rest.find('}')) {
            Some(length) => self.at += length + 2,
            None => return Err(self.since(start).unreadable("an argument in braces should follow")),
        }
        self.gap = Gap::Line;
        Ok(())
    }
}
