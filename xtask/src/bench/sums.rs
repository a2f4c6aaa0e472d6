//! Character sums: growth in the extension degree and in p, beside direct summation.

use serde_json::Value;

use super::binary::Binary;
use super::row::Row;
use super::table::{self, blank, seconds};
use crate::process::{self, Run};

/// A column ends where a run is estimated at more than this many seconds.
const PATIENCE: &str = "10";

/// A name, the kind, the polynomial and further words.
type Family = (&'static str, &'static str, &'static str, &'static [&'static str]);

/// The time of the whole L-function by cohomology, and that of S_1 alone by direct summation. The two must agree.
fn cells(zeta: &Binary, &(name, kind, f, words): &Family, q: &str) -> [String; 2] {
    let options = words.iter().map(|&word| word.into()).collect();
    let row = Row { generator: Some("a".into()), options, ..Row::new(format!("{name} over {q}"), kind, f, q) };
    let time = |method, more: &[&str]| {
        let options = [&["--max-time", PATIENCE], more].concat();
        process::best_of(|| zeta.run_by(method, &row, 1, &options), |run| run.cpu_seconds).ok()
    };
    let runs = [time("cohomology", &[]), time("enumerate", &["--counts-only"])];
    let sum = |run: &Run| serde_json::from_str::<Value>(&run.output).ok().map(|answer| answer["counts"].clone());
    if matches!(&runs, [Some(one), Some(other)] if sum(one).is_none() || sum(one) != sum(other)) {
        zeta.fault(&row, "cohomology and direct summation give different sums");
    }
    runs.map(|run| run.map_or_else(blank, |run| seconds(run.cpu_seconds)))
}

fn heads(first: &str, names: impl Iterator<Item = String>) -> Vec<String> {
    [first.into()].into_iter().chain(names.flat_map(|name| [name, "direct S_1".into()])).collect()
}

pub fn growth(zeta: &Binary) {
    let families: [(Family, u64); 5] = [
        (("Kloosterman", "exp-sum", "x + a/x", &[]), 2),
        (("hyper-Kloosterman", "exp-sum", "x + y + a/(x*y)", &[]), 3),
        (("Salié", "exp-sum", "x + a/x", &["--twist", "1/2"]), 7),
        (("binary cubic", "exp-sum", "x^3 + a*x*y^2 + y^3", &["--domain", "affine"]), 5),
        (("cubic character", "char-sum", "x^4 + a*x + 1", &["--domain", "affine", "--character", "1/3"]), 7),
    ];
    let names = heads("degree", families.iter().map(|(family, p)| format!("{}, p = {p}", family.0)));
    table::start("Sums: growth in the extension degree", &Vec::from_iter(names.iter().map(String::as_str)));
    for degree in [2, 4, 8, 16, 24, 32, 64] {
        let cells = families.iter().flat_map(|(family, p)| cells(zeta, family, &format!("{p}^{degree}")));
        table::row([degree.to_string()].into_iter().chain(cells));
    }

    let families: [Family; 3] = [
        ("hyper-Kloosterman", "exp-sum", "x + y + 3/(x*y)", &[]),
        ("binary cubic", "exp-sum", "x^3 + 5*x*y^2 + y^3", &["--domain", "affine"]),
        ("cubic character in two variables", "char-sum", "x + y + 1/(x*y) + 2", &["--character", "1/3"]),
    ];
    let names = heads("p", families.iter().map(|family| family.0.into()));
    table::start("Sums: growth in p", &Vec::from_iter(names.iter().map(String::as_str)));
    for p in ["103", "1009", "10009", "100003", "1000000009"] {
        table::row([p.into()].into_iter().chain(families.iter().flat_map(|family| cells(zeta, family, p))));
    }
}
