//! Lists of exponent vectors with coefficients, as programs write them.
//!
//! ```text
//! [[[0, 2], 1], [[3, 0], "-a"]]                 JSON; with round brackets, SymPy's terms()
//! [{"exponent": [0, 2], "coefficient": 1}]      JSON
//! {(0, 2): 1, (3, 0): -a}                       Sage's dict()
//! {{0, 2} -> 1, {3, 0} -> -a}                   Mathematica's CoefficientRules
//! ```

use crate::Result;
use crate::expression::Node;
use crate::grammar::Parser;
use crate::token::Kind::{Arrow, Close, Colon, Comma, Minus, Number, Open, Quote, Word};

impl Parser {
    /// Whether a bracket comes next that holds a separator, outside the arguments of any function.
    pub fn at_list(&self) -> bool {
        if self.tokens.kind(0) != Open {
            return false;
        }
        let mut in_call = vec![false];
        for pair in self.tokens.list[self.tokens.at..].windows(2) {
            match (pair[1].kind, in_call.last()) {
                (_, None) => break,
                (Open, _) => in_call.push(matches!(pair[0].kind, Word(_))),
                (Close, _) => drop(in_call.pop()),
                (Comma | Colon | Arrow, Some(false)) => return true,
                _ => {}
            }
        }
        false
    }

    pub fn list(&mut self) -> Result<Node> {
        let start = self.tokens.peek(0).span;
        self.tokens.at += 1;
        let mut terms = Vec::new();
        while self.tokens.kind(0) != Close {
            let first = self.tokens.peek(0).span;
            let factors = self.term()?;
            terms.push(Node::Product(factors.into(), self.tokens.since(first)));
            if !self.tokens.eat(Comma) {
                break;
            }
        }
        self.tokens.expect(Close, "a comma or the end of the list")?;
        Ok(Node::Sum(terms, self.tokens.since(start)))
    }

    fn term(&mut self) -> Result<[Node; 2]> {
        if self.vector_ends_at().is_some_and(|end| matches!(self.tokens.kind(end), Colon | Arrow)) {
            let vector = self.vector()?;
            self.tokens.at += 1;
            return Ok([vector, self.coefficient()?]);
        }
        self.tokens.expect(Open, "a term such as `[[3, 0], 5]`, an exponent vector and a coefficient,")?;
        let start = self.tokens.peek(0).span;
        let first = self.part()?;
        self.tokens.expect(Comma, "a comma")?;
        let parts = [first, self.part()?];
        if parts.iter().filter(|part| matches!(part, Node::Monomial(_))).count() != 1 {
            let message = "a term is one exponent vector and one coefficient, as in `[[3, 0], 5]`";
            return Err(self.tokens.since(start).unreadable(message));
        }
        self.tokens.expect(Close, "the end of the term")?;
        Ok(parts)
    }

    /// An exponent vector or a coefficient, after its key if it has one.
    fn part(&mut self) -> Result<Node> {
        let is_vector = if [0, 2, 3].map(|ahead| self.tokens.kind(ahead)) == [Quote, Quote, Colon] {
            self.tokens.at += 1;
            let is_vector = match self.tokens.word(0) {
                Some("exponent" | "exponents") => true,
                Some("coefficient") => false,
                _ => return Err(self.tokens.expected("the key `exponent` or `coefficient`")),
            };
            self.tokens.at += 3;
            is_vector
        } else {
            self.vector_ends_at().is_some_and(|end| matches!(self.tokens.kind(end), Comma | Close))
        };
        if is_vector { self.vector() } else { self.coefficient() }
    }

    /// If a bracket of integers comes next, the number of its tokens.
    fn vector_ends_at(&self) -> Option<usize> {
        let end = (1..).find(|&ahead| !matches!(self.tokens.kind(ahead), Number(_) | Minus | Comma))?;
        (self.tokens.kind(0) == Open && self.tokens.kind(end) == Close).then_some(end + 1)
    }

    fn vector(&mut self) -> Result<Node> {
        let start = self.tokens.peek(0).span;
        self.tokens.expect(Open, "an exponent vector")?;
        let mut vector = Vec::new();
        while self.tokens.kind(0) != Close {
            vector.push(self.exponent()?);
            if !self.tokens.eat(Comma) {
                break;
            }
        }
        self.tokens.expect(Close, "a comma or the end of the exponent vector")?;
        let width = *self.width.get_or_insert(vector.len());
        if vector.len() != width {
            let message = format!("this exponent vector has length {}, and the first has length {width}", vector.len());
            return Err(self.tokens.since(start).unreadable(message));
        }
        Ok(Node::Monomial(vector))
    }

    fn coefficient(&mut self) -> Result<Node> {
        let quoted = self.tokens.eat(Quote);
        let node = self.sum()?;
        if quoted {
            self.tokens.expect(Quote, "a closing quote")?;
        }
        Ok(node)
    }
}
