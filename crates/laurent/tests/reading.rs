//! Each notation against its clean form, and each refusal against its place and cause.

mod common;

use common::{Field, LARGE, READ, REFUSED, rows};
use laurent::{Error, ErrorKind, Expression, Names, Rationals, decode, limits, records};

fn rational(text: &str) -> laurent::Result<String> {
    Ok(Expression::parse(text)?.evaluate(&Rationals, &Names::new())?.to_string())
}

#[test]
fn notations_give_their_clean_form() {
    let mut failures = Vec::new();
    for row in rows(READ) {
        let found = row.read().map_or_else(
            |error| error.render(),
            |(field, f)| {
                let mark = if f.warnings.is_empty() { "" } else { " !" };
                format!("{}: {}{mark}", f.variables.join(" "), field.print(&f))
            },
        );
        if found != row.expected {
            failures.push(format!("{}\n  gave {found}\n  not  {}", row.input, row.expected));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let mut failures = Vec::new();
    for row in rows(REFUSED) {
        let (place, cause) = row.expected.split_once(": ").unwrap();
        match row.read() {
            Ok((field, f)) => failures.push(format!("{}\n  was read as {}", row.input, field.print(&f))),
            Err(error) => {
                let found = &row.input[error.span().unwrap_or_default()];
                if error.kind() != ErrorKind::Unreadable || found != place || !error.to_string().contains(cause) {
                    failures.push(format!("{}\n  gave {found}: {error}\n  not  {}", row.input, row.expected));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn one_expression_serves_every_prime_and_parameter() {
    let family = Expression::parse("x^3 + y^3 - 10txy + 1/2").unwrap();
    let at = |p, t| {
        let field = Field { p, quadratic: false };
        family.evaluate(&field, &Names::new().constant("t", [t, 0])).map(|f| field.print(&f))
    };
    assert_eq!(at(5, 1).unwrap(), "x^3 + y^3 - 2");
    assert_eq!(at(7, 2).unwrap(), "x^3 + x*y + y^3 - 3");
    assert_eq!(at(2, 1).unwrap_err().kind(), ErrorKind::Unreadable);
}

#[test]
fn rationals_are_exact() {
    assert_eq!(
        rational("(x/2 - 1/3)^2 * 10^20").unwrap(),
        "25000000000000000000*x^2 - 100000000000000000000/3*x + 100000000000000000000/9"
    );
    let digits = "1234567890".repeat(1001);
    assert_eq!(rational(&digits).unwrap(), digits);
    assert!(rational("Mod(3, 7)*x").unwrap_err().to_string().contains("finite field"));
}

#[test]
fn each_limit_is_refused_as_a_limit() {
    let nested = |depth| format!("{}x{}", "(1+2*".repeat(depth), ")".repeat(depth));
    let sum = |count| (0..count).map(|i| format!("x_{i}")).collect::<Vec<_>>().join("+");
    let read = |text: &str| Expression::parse(text)?.evaluate(&LARGE, &Names::new()).map(|f| f.terms.len());
    assert_eq!(read(&nested(limits::NESTING)), Ok(2));
    assert_eq!(read(&sum(limits::VARIABLES)), Ok(limits::VARIABLES));
    assert_eq!(read(&format!("x^{}", limits::EXPONENT)), Ok(1));
    assert_eq!(read("(x + y + z + w + 1)^20"), Ok(10626));
    let cases = [
        (" ".repeat(limits::BYTES + 1), "bytes"),
        ("+".repeat(limits::SYMBOLS + 1), "symbols"),
        ("7".repeat(limits::DIGITS + 1), "digits"),
        ("x".repeat(limits::NAME_LENGTH + 1), "characters"),
        (nested(limits::NESTING + 1), "nest"),
        ("(".repeat(20_000), "nest"),
        (sum(limits::VARIABLES + 1), "coordinates"),
        (sum(limits::WORDS + 1), "distinct names"),
        (format!("x^{}", limits::EXPONENT + 1), "exponent"),
        (format!("x^1{}", "0".repeat(40)), "exponent"),
        ("(x^1000000000)^1000000000000".to_owned(), "exponent"),
        ("x^1000000000000*x".to_owned(), "exponent"),
        ("(x + y + z + w + 1)^99999 + x".to_owned(), "10^18.6 terms"),
        ("(x + y + z + 1)^25*(x + y + z - 1)^25".to_owned(), "3276 terms by 3276"),
        ((0..20).map(|i| format!("(1 + x^{})", 1 << i)).collect(), "steps"),
    ];
    for (text, cause) in cases {
        let error = read(&text).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(cause), "{cause}: {error}");
    }
    assert_eq!(rational("3^1000000000000").map_err(|error| error.kind()), Err(ErrorKind::Limit));
}

#[test]
fn the_caret_stands_under_the_place() {
    let render = |text: &str| rational(text).as_ref().map_err(Error::render).unwrap_err();
    assert_eq!(render("y² −\tx ± 1"), "`±` stands for two polynomials; choose a sign\n  y² − x ± 1\n         ^");
    assert!(render("x +\r\n y +\r\n 0.25").ends_with("\n  line 3:  0.25\n           ^^^^"));
    assert!(render("x +").ends_with("\n  x +\n     ^"));
    let long = render(&format!("{0}@{0}1", "x + ".repeat(1000)));
    let [_, line, caret] = long.lines().collect::<Vec<_>>()[..] else { panic!("{long}") };
    assert!(line.len() <= 80 && line.starts_with("  ...") && line.ends_with("..."), "{line}");
    assert_eq!(line.find('@'), caret.find('^'));
}

#[test]
fn files_read_alike_however_they_are_saved() {
    let sample = "# Courbe à l’étude\n\ny² – x³ // wrapped\n    – 3·x\n% done\n  – 2\n";
    for ending in ["\n", "\r\n", "\r"] {
        let text = sample.replace('\n', ending);
        let marked = format!("\u{feff}{text}");
        let mut files = vec![encoding_rs::WINDOWS_1252.encode(&text).0.into_owned()];
        for text in [&text, &marked] {
            files.push(text.clone().into_bytes());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            assert_eq!(rational(text).unwrap(), "-x^3 - 3*x + y^2 - 2");
        }
        for file in files {
            assert_eq!(decode(&file).unwrap(), sample, "{file:?}");
        }
    }
    assert!(decode(b"\xff\xfex\0+").is_err());
    assert!(decode(b"\xff\xfe\0\0x\0\0\0").is_err());
    assert_eq!(records("# a\n\n {1} \n// b\n\u{feff}{2}").collect::<Vec<_>>(), [(3, "{1}"), (5, "{2}")]);
}
