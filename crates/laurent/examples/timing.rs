//! Times the reading of large polynomials, and the refusal of the costliest input, over the rationals.

use std::time::Duration;

use cpu_time::ProcessTime;
use laurent::{Expression, Names, Rationals, limits};

fn report(name: &str, text: &str, runs: usize) {
    let (mut best, mut outcome) = (Duration::MAX, String::new());
    for _ in 0..runs {
        let start = ProcessTime::now();
        let result = Expression::parse(text).and_then(|f| f.evaluate(&Rationals, &Names::new()));
        best = best.min(start.elapsed());
        outcome = result.map_or_else(|error| error.to_string(), |f| format!("{} terms", f.terms.len()));
    }
    println!("{name:<22}{:>9} bytes{:>8.1} ms   {outcome}", text.len(), 1e3 * best.as_secs_f64());
}

fn sum(count: usize, term: impl Fn(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(" + ")
}

fn main() {
    let monomial = |i: usize| format!("x^{}*y^{}*z^{}", i % 100, i / 100 % 100, i / 10_000);
    for count in [10_000, 100_000] {
        report("integers", &sum(count, |i| format!("{}*{}", 1 + i * 7919 % 100_000, monomial(i))), 15);
    }
    for count in [10_000, 100_000] {
        report("fractions", &sum(count, |i| format!("{}/{}*{}", 1 + i * 7919 % 100_000, 1 + i % 997, monomial(i))), 15);
    }
    report("vast power", "(x + y + z + w + 1)^99999 + x", 3);
    report("long power", "(x + y + z + w + 1)^200", 3);
    report("many products", &(0..40).map(|i| format!("(1 + x_{i})")).collect::<String>(), 3);
    report("growing fractions", "(x/3 + 5/7)^900", 3);
    report("vast integer", "3^1000000000000", 3);
    report("long integers", &sum(80, |_| "9".repeat(limits::DIGITS)), 3);
    report("long fractions", &sum(40, |_| format!("{}/{}1", "9".repeat(limits::DIGITS), "7".repeat(90_000))), 3);
    report("most symbols", &(sum(limits::SYMBOLS / 4 - 5, |i| format!("x^{i}")) + " + (x + y + z)^300"), 3);
    report("longest words", &sum(limits::WORDS, |i| format!("{}x{i}", "y1".repeat(28))), 3);
}
