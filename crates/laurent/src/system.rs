//! Several polynomials or equations in the same coordinates.
//!
//! ```text
//! y = x^2, z = x^3
//! I := [x*y - z, x + y];                    in any brackets, and each perhaps in quotes
//! ideal(x*y - z, x + y)
//! Ideal (x*y - z, x + y) of Multivariate Polynomial Ring in x, y, z over Finite Field of size 7
//! ```

use std::borrow::Cow;

use crate::expression::{Expression, Head, Node};
use crate::grammar::Parser;
use crate::token::Kind::{Arrow, Caret, Close, Colon, Comma, Defines, End, Equals, Number, Open, Quote, Word};
use crate::token::{Gap, Tokens};
use crate::{Coefficients, Error, Names, Polynomial, Result, Warning, expand, lexer, resolve, statement};

/// The most polynomials in a list.
const MEMBERS: usize = 1024;

/// One or more polynomials as they were written, with commas between them.
#[derive(Clone, Debug)]
pub struct System {
    /// The words of all members. Its root is the first member.
    first: Expression,
    others: Vec<(Node, Option<Head>)>,
    warnings: Vec<Warning>,
}

impl System {
    /// Reads what [`Expression::parse`] does, or a list of such: bare, in brackets, or as an ideal.
    pub fn parse(text: &str) -> Result<System> {
        lexer::tokenize(text).and_then(|tokens| parse(text, tokens)).map_err(|error| error.within(text))
    }

    /// Expands each member over `field`. All have the same coordinates, and the first has the warnings.
    pub fn evaluate<F: Coefficients>(
        &self,
        field: &F,
        names: &Names<F::Element>,
    ) -> Result<Vec<Polynomial<F::Element>>> {
        let evaluate = || {
            let (mut meanings, are_terms) = resolve::resolve_heads(&self.first, &self.heads(), field, names)?;
            meanings.warnings.extend(self.warnings.iter().cloned());
            let roots = self.members().zip(are_terms).map(|((root, head), is_term)| match head.filter(|_| is_term) {
                Some(head) => Cow::Owned(head.minus(root, &self.first.text)),
                None => Cow::Borrowed(root),
            });
            expand::expand_each(&self.first, roots, field, meanings)
        };
        evaluate().map_err(|error| error.within(&self.first.text))
    }

    /// Whether some member mentions the generator; see [`Expression::has_generator`].
    #[doc(hidden)]
    pub fn has_generator<F: Coefficients>(&self, field: &F, names: &Names<F::Element>, name: Option<&str>) -> bool {
        resolve::resolve_heads(&self.first, &self.heads(), field, names)
            .is_ok_and(|(meanings, _)| meanings.has_generator(names, name))
    }

    fn members(&self) -> impl Iterator<Item = (&Node, Option<&Head>)> {
        let others = self.others.iter().map(|(root, head)| (root, head.as_ref()));
        std::iter::once((&self.first.root, self.first.head.as_ref())).chain(others)
    }

    fn heads(&self) -> Vec<Option<&Head>> {
        self.members().map(|(_, head)| head).collect()
    }
}

fn parse(text: &str, mut tokens: Tokens) -> Result<System> {
    tokens.trim();
    let Some((skipped, brackets)) = opening(&tokens) else {
        return Ok(System { first: statement::parse(text, tokens)?, others: Vec::new(), warnings: Vec::new() });
    };
    let mut parser = Parser::new(tokens);
    if brackets == 0 {
        parser.refuse_declarations()?;
    }
    parser.tokens.at += skipped;
    let (mut members, mut arguments, mut warnings) = (Vec::new(), None, Vec::new());
    loop {
        let (start, quoted) = (parser.tokens.peek(0).span, parser.tokens.eat(Quote));
        members.push(parser.statement()?);
        if quoted {
            parser.tokens.expect(Quote, "a closing quote")?;
        }
        match (parser.arguments.take(), &arguments) {
            (Some(own), Some(earlier)) if own != *earlier => {
                return Err(start.unreadable("this lists other coordinates than an earlier polynomial does"));
            }
            (own, _) => arguments = own.or(arguments),
        }
        if !parser.tokens.eat(Comma) || parser.tokens.kind(0) == Close {
            break;
        }
        warnings.extend(comma_in_number(&parser.tokens));
        if members.len() == MEMBERS {
            return Err(Error::limit(format!("the list has more than the limit of {MEMBERS} polynomials")));
        }
    }
    for _ in 0..brackets {
        parser.tokens.expect(Close, "an operator, a comma or the end of the list")?;
    }
    let (mut root, head) = members.remove(0);
    parser.arguments = arguments;
    if brackets > 0 && parser.eat_phrase("of Multivariate Polynomial Ring in") {
        root = parser.sage_ring(root)?;
    }
    parser.expect_end()?;
    Ok(System { first: parser.finish(text, root, head), others: members, warnings })
}

/// A warning if the comma that was just taken may belong to a number, as in `1,000*x`.
fn comma_in_number(tokens: &Tokens) -> Option<Warning> {
    let after = tokens.peek(0);
    let [ref earlier @ .., before, comma] = tokens.list[..tokens.at] else { return None };
    let is_exponent = earlier.last().is_some_and(|sign| sign.kind == Caret);
    let is_within = matches!((before.kind, after.kind), (Number(_), Number(_))) && !is_exponent;
    (is_within && comma.gap == Gap::None && after.gap == Gap::None).then(|| Warning {
        message: "a comma between digits is read as separating two polynomials; write numbers without one".into(),
        span: comma.span.range(),
    })
}

/// If the text is a list of polynomials: the number of tokens before the first, and how many of them open brackets.
fn opening(tokens: &Tokens) -> Option<(usize, usize)> {
    // Singular declares the type.
    let mut ahead = usize::from(tokens.word(0) == Some("ideal") && tokens.word(1).is_some());
    let is_declared = ahead == 1;
    if tokens.word(ahead).is_some() && matches!(tokens.kind(ahead + 1), Equals | Defines | Colon) {
        ahead += 2;
    }
    let is_ideal = matches!(tokens.word(ahead), Some("ideal" | "Ideal")) && tokens.kind(ahead + 1) == Open;
    if is_ideal {
        let is_nested = tokens.kind(ahead + 2) == Open
            && members_end(tokens, ahead + 3).is_some_and(|end| tokens.kind(end + 1) == Close);
        return Some(if is_nested { (ahead + 3, 2) } else { (ahead + 2, 1) });
    }
    let is_bracketed = tokens.kind(ahead) == Open
        && members_end(tokens, ahead + 1).is_some_and(|end| tokens.kind(end + 1) == End)
        && !tokens.words.is_empty();
    if is_bracketed {
        return Some((ahead + 1, 1));
    }
    let mut depth = 0;
    let has_comma = tokens.list[tokens.at..].iter().any(|token| {
        depth += i32::from(token.kind == Open) - i32::from(token.kind == Close);
        depth == 0 && token.kind == Comma
    });
    has_comma.then_some((if is_declared { ahead } else { 0 }, 0))
}

/// The place of the bracket that closes a list of several polynomials, whose first token is `start` places on. A list of
/// exponent vectors is none: it has a colon, an arrow, or a comma in an inner bracket that is no call of a function.
fn members_end(tokens: &Tokens, start: usize) -> Option<usize> {
    let (mut in_call, mut is_list) = (Vec::new(), tokens.kind(start) == Quote);
    for ahead in start.. {
        match (tokens.kind(ahead), in_call.last()) {
            (Open, _) => in_call.push(matches!(tokens.kind(ahead - 1), Word(_))),
            (Close, None) => return is_list.then_some(ahead),
            (Close, _) => drop(in_call.pop()),
            (Comma, None) => is_list = true,
            (Comma, Some(false)) | (Colon | Arrow | End, _) => break,
            _ => {}
        }
    }
    None
}

impl Parser {
    /// Takes these words if they all come next.
    fn eat_phrase(&mut self, phrase: &str) -> bool {
        let found = phrase.split(' ').enumerate().all(|(ahead, word)| self.tokens.word(ahead) == Some(word));
        self.tokens.at += if found { phrase.split(' ').count() } else { 0 };
        found
    }

    /// The rest of the ring of an ideal, as Sage prints it. It names the coordinates, and perhaps the characteristic.
    fn sage_ring(&mut self, root: Node) -> Result<Node> {
        let mut names = Vec::from_iter(self.tokens.eat_word());
        while self.tokens.eat(Comma) {
            names.extend(self.tokens.eat_word());
        }
        self.arguments = Some(names);
        let start = self.tokens.peek(0).span;
        if self.eat_phrase("over Finite Field of size") {
            return Ok(Node::Residue(Box::new([root, self.sum()?]), self.tokens.since(start)));
        }
        if self.eat_phrase("over Rational Field") || self.eat_phrase("over Integer Ring") {
            return Ok(root);
        }
        Err(start.unreadable("this field is not read; give the polynomials alone, and the field apart (-q)"))
    }
}
