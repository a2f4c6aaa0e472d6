//! Seeded random input. `LAURENT_FUZZ` sets the number of inputs to each test.

mod common;

use common::{LARGE, NINE, READ, REFUSED, rows};
use laurent::{Coefficients, Error, Expression, FieldSpec, Modulus, Names, Polynomial, Rationals};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn for_each_seed(test: impl Fn(&mut ChaCha8Rng) + std::panic::RefUnwindSafe) {
    let count = std::env::var("LAURENT_FUZZ").map_or(10_000, |count| count.parse().unwrap());
    let times = (0..count).map(|seed| {
        let start = std::time::Instant::now();
        assert!(std::panic::catch_unwind(|| test(&mut ChaCha8Rng::seed_from_u64(seed))).is_ok(), "seed {seed}");
        (start.elapsed(), seed)
    });
    println!("{count} inputs; the longest time, and its seed: {:?}", times.max());
}

const PIECES: &str = r#"x y z a f xy x1 x_ x[ z2 F .1 $.1 $ 0 1 2 7 49 99 1000000000000 + - * ** ^ / // ( ) [ ] { } = == := : , ; . ' " < > -> _ % # & \ \\ \frac \alpha \mathbb{ \[ \begin{ Mod( Poly( Eq( GF( Z/ modulus= mod Subscript[ sage: /* (* ² ⁻ ₁ ½ − α 𝑥 é"#;

/// An example with a few edits, or pieces of notation in any order.
fn noise(rng: &mut ChaCha8Rng, examples: &[String], pieces: &[&str]) -> String {
    let from_example = rng.random_bool(0.7);
    let mut text = if from_example { examples.choose(rng).unwrap().clone() } else { String::new() };
    for _ in 0..rng.random_range(1..if from_example { 4 } else { 10 }) {
        let start = text.floor_char_boundary(rng.random_range(0..=text.len()));
        let end = text.floor_char_boundary(start + [0, 0, 1, 4].choose(rng).unwrap());
        let piece = match rng.random_range(0..12) {
            0 => char::from_u32(rng.random_range(0..0x2200)).unwrap().to_string(),
            1..=3 => ["", " ", "\n", "\r"].choose(rng).unwrap().to_string(),
            _ => pieces.choose(rng).unwrap().to_string(),
        };
        text.replace_range(start..end, &piece);
    }
    text
}

fn check_error(text: &str, error: Error) {
    assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{text:?}: {error:?}");
    assert_eq!(error.render().lines().count(), if error.span().is_some() { 3 } else { 1 }, "{text:?}");
}

fn check_round_trip<F: Coefficients>(
    expression: &Expression,
    field: &F,
    names: Names<F::Element>,
    print: impl Fn(&Polynomial<F::Element>) -> String,
) {
    let text = expression.text();
    match expression.evaluate(field, &names) {
        Err(error) => check_error(text, error),
        Ok(f) => {
            assert!(f.terms.is_sorted_by(|a, b| a.0 > b.0), "{text:?}");
            match Expression::parse(&print(&f)).and_then(|again| again.evaluate(field, &names.variables(&f.variables)))
            {
                Ok(g) => assert!(g.terms == f.terms && g.variables == f.variables, "{text:?}"),
                Err(error) => assert_eq!(error.kind(), laurent::ErrorKind::Limit, "{text:?}: {}", error.render()),
            }
        }
    }
}

#[test]
fn noise_is_refused_in_place_or_round_trips() {
    let fields = ["K.<a> = GF(7^2, 'a', modulus=x^2 + 1)", r"\mathbb{F}_{49}", "Z/7Z", "Finite Field in a of size 7^2"];
    let examples: Vec<_> =
        rows(READ).chain(rows(REFUSED)).map(|row| row.input).chain(fields.map(str::to_owned)).collect();
    let pieces: Vec<_> = PIECES.split(' ').collect();
    for_each_seed(|rng| {
        let text = noise(rng, &examples, &pieces);
        match Expression::parse(&text) {
            Err(error) => check_error(&text, error),
            Ok(expression) => {
                check_round_trip(&expression, &Rationals, Names::new(), Polynomial::to_string);
                check_round_trip(&expression, &NINE, Names::new().constant("a", [0, 1]), |f| NINE.print(f));
                check_round_trip(&expression, &LARGE, Names::new().variables(["x", "y", "z"]), |f| LARGE.print(f));
            }
        }
        let modulus = Modulus::parse(&text).and_then(|modulus| modulus.coefficients(&LARGE));
        let errors = [FieldSpec::parse(&text).err(), modulus.err(), laurent::parse_variables(&text).err()];
        errors.into_iter().flatten().for_each(|error| check_error(&text, error));

        let mut bytes = text.into_bytes();
        bytes.insert(rng.random_range(0..=bytes.len()), rng.random());
        assert!(!laurent::decode(&bytes).is_ok_and(|text| text.contains(['\0', '\r'])), "{bytes:?}");
    });
}

type Value = [u64; 2];

/// A random sum in a mix of notations, and its value at `point`, which is computed without expanding anything.
fn sum(rng: &mut ChaCha8Rng, point: &[Value; 3], depth: u32) -> (String, Value) {
    let (mut text, mut total) = (String::new(), [0, 0]);
    for _ in 0..rng.random_range(1..4) {
        let n = rng.random_range(1..30i64) * [1, -1].choose(rng).unwrap();
        text += if n > 0 { ["+", " + ", " +\n "] } else { ["-", " − ", "\n - "] }.choose(rng).unwrap();
        text += &n.abs().to_string();
        let mut product = LARGE.integer(&n.into());
        for _ in 0..rng.random_range(0..4) {
            let (base, value, k) = if depth > 0 && rng.random_ratio(1, 5) {
                let (inner, value) = sum(rng, point, depth - 1);
                let (open, close) = [("(", ")"), (r"\left(", r"\right)"), ("{", "}")].choose(rng).unwrap();
                (format!("{open}{inner}+0{close}"), value, rng.random_range(1..3))
            } else {
                let i = rng.random_range(0..3);
                (["x", "y", "z"][i].to_owned(), point[i], rng.random_range(-3..4i64))
            };
            let superscript = ["⁻³", "⁻²", "⁻¹", "⁰", "", "²", "³"][(k + 3) as usize].to_owned();
            let powers = [format!("^{k}"), format!("**({k})"), format!("^{{{k}}}"), superscript];
            let power = base + powers.choose(rng).unwrap();
            let divide = !power.contains('+') && rng.random_ratio(1, 6);
            text += &match divide {
                true if rng.random() => format!("/{power}*1"),
                true => format!(r"\frac{{1}}{{{power}}}"),
                false => format!("{}{power}", ["*", "", " ", "·", r" \cdot "].choose(rng).unwrap()),
            };
            let value = if value == [0, 0] { value } else { LARGE.power(value, if divide { -k } else { k }) };
            product = LARGE.mul(&product, &value);
        }
        total = LARGE.add(&total, &product);
    }
    (text, total)
}

#[test]
fn expansion_keeps_the_value_at_a_random_point() {
    for_each_seed(|rng| {
        let point = [(); 3].map(|()| [rng.random_range(1..LARGE.p), 0]);
        let (text, expected) = sum(rng, &point, 2);
        let f = Expression::parse(&text).and_then(|f| f.evaluate(&LARGE, &Names::new().variables(["x", "y", "z"])));
        let f = f.unwrap_or_else(|error| panic!("{text}\n{}", error.render()));
        let values = f.terms.iter().map(|(exponent, coefficient)| {
            point.iter().zip(exponent).fold(*coefficient, |value, (&x, &k)| LARGE.mul(&value, &LARGE.power(x, k)))
        });
        assert_eq!(values.fold([0, 0], |a, b| LARGE.add(&a, &b)), expected, "{text}");
    });
}
