//! The tables that show how cost grows: in p, in the extension degree, in the precision and in the number of terms.

use num_bigint::BigInt;

use super::binary::{Binary, ROUTES};
use super::row::{Answer, Row};
use super::table::{self, blank, figure, megabytes, seconds};
use crate::process::Run;

/// A series ends where a run would take about this many seconds.
const PATIENCE: u64 = 20;

const MIRROR_QUARTIC: &str = "x + y + z + x^-1*y^-1*z^-1 + 1";
const OCTAHEDRON: &str = "x + 2*x^-1 + y + 3*y^-1 + z + 5*z^-1 + 7";

/// One column of a table: each cell has its time, its memory and its ratio to the cell above.
#[derive(Clone, Default)]
struct Series {
    above: Option<f64>,
}

impl Series {
    fn cell(&mut self, run: Option<&Run>) -> String {
        let above = std::mem::replace(&mut self.above, run.map(|run| run.cpu_seconds));
        run.map_or_else(blank, |run| {
            let growth = above.map(|above| format!(" (×{})", figure(run.cpu_seconds / above))).unwrap_or_default();
            format!("{}{growth}, {}", seconds(run.cpu_seconds), megabytes(run.peak_bytes))
        })
    }
}

/// The least primes above the powers of ten, on each route. The routes must agree.
pub fn primes(zeta: &Binary) {
    for (name, f) in [("the mirror quartic", MIRROR_QUARTIC), ("the octahedral K3 surface", OCTAHEDRON)] {
        table::start(&format!("Growth in p: {name}, {f}"), &[&["p"], &ROUTES[..]].concat());
        let mut columns = vec![Series::default(); ROUTES.len()];
        for p in [101, 1009, 10007, 100003, 1000003, 10000019, 100000007, 1000000007] {
            let row = Row::new(format!("{name} at {p}"), "toric", f, p);
            let (runs, answers): (Vec<_>, Vec<_>) =
                ROUTES.iter().map(|route| zeta.time_route(&row, route, PATIENCE).unzip()).unzip();
            let answers: Vec<Answer> = answers.into_iter().flatten().collect();
            if answers.is_empty() {
                break;
            }
            if answers.iter().any(|answer| *answer != answers[0]) {
                zeta.fault(&row, "the routes give different answers");
            }
            let cells = columns.iter_mut().zip(&runs).map(|(column, run)| column.cell(run.as_ref()));
            table::row([p.to_string()].into_iter().chain(cells));
        }
    }
}

/// A curve that has no nondegenerate model.
pub fn modular_curve(zeta: &Binary, rows: &[Row]) {
    let Some(curve) = rows.iter().find(|row| row.id.starts_with("X1-17")) else { return };
    table::start("Growth in p: the modular curve X_1(17)", &["p", "cost"]);
    let mut column = Series::default();
    for p in [101, 1009, 10007] {
        let row = Row { q: p.to_string(), factor: Vec::new(), ..curve.clone() };
        table::row([p.to_string(), column.cell(zeta.require(&row, zeta.time(&row, &[])).map(|(run, _)| run).as_ref())]);
    }
}

/// Coefficients that generate the field, so that nothing descends to F_p.
pub fn extensions(zeta: &Binary) {
    let families = [
        ("affine", "y^2 - x^3 - a*x - 1", 7),
        ("affine", "y^2 - x^5 - a*x - 1", 3),
        ("toric", "x + y + z + x^-1*y^-1*z^-1 + a", 5),
        ("toric", "x + y + x^-1*y^-1 + a", 2),
    ];
    let heads = families.map(|(_, f, p)| format!("{f}, p = {p}"));
    table::start("Growth in the extension degree", &[&["degree"], &heads.each_ref().map(String::as_str)[..]].concat());
    let mut columns = vec![Series::default(); families.len()];
    for degree in [4, 8, 16, 32, 64, 128, 256] {
        let cells = columns.iter_mut().zip(families).map(|(column, (kind, f, p))| {
            let q = format!("{p}^{degree}");
            let row = Row { generator: Some("a".into()), ..Row::new(format!("{f} over {q}"), kind, f, q) };
            column.cell(zeta.time_route(&row, "auto", PATIENCE).map(|(run, _)| run).as_ref())
        });
        table::row([degree.to_string()].into_iter().chain(cells));
    }
}

/// The count modulo p^N must be that of the exact answer.
pub fn precision(zeta: &Binary) {
    let (f, p) = ("x^7 + y^7 + z^7 + x^3*y^2*z^2", 10007);
    table::start(&format!("Growth in the precision: {f} over F_{p}"), &["N", "cost"]);
    let row = Row::new("a plane septic", "projective", f, p);
    let Some((run, exact)) = zeta.require(&row, zeta.time(&row, &[])) else { return };
    let mut column = Series::default();
    for digits in [1, 2, 3, 4, 6, 8] {
        let counts = exact.counts.iter().map(|count| count % BigInt::from(p).pow(digits)).collect();
        let row = Row { counts, ..row.clone() };
        let timed = zeta.require(&row, zeta.time(&row, &["--precision", &digits.to_string()]));
        table::row([digits.to_string(), column.cell(timed.map(|(run, _)| run).as_ref())]);
    }
    table::row(["exact".into(), column.cell(Some(&run))]);
}

/// The Fermat quartic curve with one term more in each row, at three primes. Each is nondegenerate.
pub fn more_and_more_terms() -> Vec<Row> {
    let terms = ["x^2*y*z", "2*x*y^2*z", "3*x*y*z^2", "5*x^3*y", "6*y^3*z", "7*x*z^3", "x^2*y^2", "3*y^2*z^2"];
    let mut rows = Vec::new();
    for p in [19, 103, 1009] {
        for count in 1..=terms.len() {
            let f = format!("x^4 + y^4 + z^4 + {}", terms[..count].join(" + "));
            rows.push(Row::new(format!("quartic curve, {} terms, p = {p}", count + 3), "projective", &f, p));
        }
    }
    rows
}
