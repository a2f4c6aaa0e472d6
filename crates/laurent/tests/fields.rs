//! Orders of fields, and moduli.

mod common;

use common::Field;
use laurent::{ErrorKind, FieldSpec, Modulus};

const SEVEN: Field = Field { p: 7, quadratic: false };

fn read(text: &str) -> (String, u64, Option<String>) {
    let field = FieldSpec::parse(text).unwrap_or_else(|error| panic!("{}", error.render()));
    (field.base.to_string(), field.exponent, field.generator)
}

#[test]
fn every_spelling_of_a_field() {
    let plain = r"49|7^2|7**2|7²| 7 ^ 2 |7^{2}|(7^2)|7*7|q = 49|GF(49)|GF(7^2)|GF(7, 2)|GF((7^2))|GF49|FiniteField(49);|FiniteField[7, 2]|F_49|F49|F_{7^2}|F(49)|𝔽₄₉|$\mathbb{F}_{49}$|\F_{49}|\Bold{F}_{7^{2}}|Finite field of size 7^2|GF(49, modulus='conway')";
    for text in plain.split('|') {
        assert_eq!(read(text), ("7".to_owned(), 2, None), "{text}");
    }
    let named = r#"GF(49, 'a')|GF(7**2,"a")|GF(49, name='a')|GF(49, ‘a’)|sage: K.<a> = GF(49)|F<a> := FiniteField(7, 2);|Finite Field in a of size 7^2"#;
    for text in named.split('|') {
        assert_eq!(read(text), ("7".to_owned(), 2, Some("a".to_owned())), "{text}");
    }
    for text in ["7", "Z/7Z", "ℤ/7", "Zmod(7)", "7^1"] {
        assert_eq!(read(text), ("7".to_owned(), 1, None), "{text}");
    }
    assert_eq!(read("2^61 - 1"), ("2305843009213693951".to_owned(), 1, None));
    assert_eq!(read("64^100000000000"), ("2".to_owned(), 600_000_000_000, None));
    assert_eq!(read("36"), ("6".to_owned(), 2, None));
}

#[test]
fn what_is_no_field() {
    for text in
        "|0|1|-7|1^5|7^0|7^-1|7/2|7.0|p|7^n|7 2|7,2|GF(|GF()|GF(49, 2)|GF(7)^2|Z/49Z|QQ|ffgen(49)|K<b> := GF(49, 'a')"
            .split('|')
    {
        assert_eq!(
            FieldSpec::parse(text).map(drop).map_err(|error| error.kind()),
            Err(ErrorKind::Unreadable),
            "{text}"
        );
    }
    for text in ["7^10000000000000", "10^1000 + 1", "3^1000000000 + 2"] {
        assert_eq!(FieldSpec::parse(text).unwrap_err().kind(), ErrorKind::Limit, "{text}");
    }
}

#[test]
fn a_modulus_has_one_variable() {
    let coefficients =
        |modulus: &Modulus| modulus.coefficients(&SEVEN).map(|list| list.iter().map(|c| c[0]).collect::<Vec<_>>());
    for (text, name) in [
        ("a^2 + 6*a + 3", "a"),
        ("z2² = z2 + 4", "z2"),
        ("$.1^2 - $.1 + Mod(3, 7)", "$.1"),
        (r"f = \theta^2 - \theta + 3", "theta"),
    ] {
        let modulus = Modulus::parse(text).unwrap();
        assert_eq!((modulus.variable(), coefficients(&modulus)), (name, Ok(vec![3, 6, 1])));
    }
    let field = FieldSpec::parse("GF(49, 'i', modulus=x^2 + 1)").unwrap();
    assert_eq!((field.generator.as_deref(), coefficients(&field.modulus.unwrap())), (Some("i"), Ok(vec![1, 0, 1])));
    for text in ["3", "a^2 + b", "a + 1/a", "7*a + 1", "a^1000000000 + 1"] {
        assert!(Modulus::parse(text).and_then(|modulus| coefficients(&modulus)).is_err(), "{text}");
    }
}
