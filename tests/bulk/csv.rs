//! `--format csv`: the rows say what the JSON says, and their files are resumed alike.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use itertools::Itertools;
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use super::resume::{assert_completes, assert_refused, stored};
use super::{output, records, run};

const BATCH: &str = "batch @in --counts 2 --format csv --out @out";
const INPUT: &str = include_str!("format-1/table.txt");

/// The cells of a line, by a reader that shares no code with the product's.
fn cells(line: &str) -> Vec<String> {
    let mut is_quoted = false;
    let cells = line.split(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    let unquoted =
        |cell: &str| cell.strip_prefix('"').map_or(cell, |cell| &cell[..cell.len() - 1]).replace("\"\"", "\"");
    cells.map(unquoted).collect()
}

fn rows(text: &str) -> Vec<BTreeMap<String, String>> {
    let header = cells(text.lines().next().unwrap());
    assert!(header.iter().all_unique());
    text.lines().skip(1).map(|line| header.iter().cloned().zip_eq(cells(line)).collect()).collect()
}

/// A folder with the batch `in`, and the output of an unbroken run.
fn batch() -> (TempDir, String) {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in"), INPUT).unwrap();
    let unbroken = output("batch - --counts 2 --format csv", folder.path(), INPUT.as_bytes());
    (folder, unbroken)
}

#[test]
fn rows_say_what_the_json_says() {
    let (folder, _) = batch();
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string().replace('"', ""),
    };
    let lines = [
        "batch @in",
        "batch @in --counts 30",
        "batch @in --counts 2 --precision 1",
        "sweep toric \"x + y + t/(x*y) + 1\" -q 9 --generator a --parameter t=all --counts-only",
    ];
    for line in lines {
        let [table, json] =
            ["csv", "json"].map(|format| output(&format!("{line} --format {format}"), folder.path(), b""));
        let pairs = rows(&table).into_iter().zip_eq(records(&json));
        for (row, record) in pairs.filter(|(_, record)| record["kind"].is_string() && record["counts"].is_array()) {
            let keys = "q numerator denominator genus cyclotomic_order character_base precision modulus method run key";
            keys.split(' ').for_each(|key| assert_eq!(row[key], cell(&record[key]), "{line}: {key} of {record}"));
            let counts = (1..).map_while(|r| row.get(&format!("N_{r}"))).filter(|count| !count.is_empty());
            assert!(counts.cloned().eq(record["counts"].as_array().unwrap().iter().map(cell)), "{line}: {record}");
            assert_eq!(row["checks"], record["checks"].as_array().unwrap().iter().map(cell).join(" "));
            assert_eq!(row["warnings"].is_empty(), record["warnings"].is_null());
            assert_eq!([&row["error"], &row["exit"]], ["", "0"]);
        }
        assert!(rows(&table).iter().filter(|row| row["error"].is_empty()).count() >= 5, "{table}");
    }
}

#[test]
fn cells_are_on_one_line_and_are_no_formulas() {
    let rows = rows(&batch().1);
    let ids = ["curve", "'=1+1", "'-2", "a, \"b\"\\nc\\u{2028}é", "model", "gauss", "polytope", "line 8", "zero"];
    assert!(rows.iter().map(|row| &row["id"]).eq(ids));
    assert_eq!([&rows[0]["N_1"], &rows[0]["numerator"], &rows[0]["t"]], ["8", "[1,3,5]", ""]);
    assert_eq!([&rows[1]["t"], &rows[1]["parameter.q"], &rows[1]["q"]], ["-1/2", "3", "7"]);
    assert_eq!([&rows[2]["t"], &rows[2]["numerator"]], ["'-a + 1", ""]);
    assert!(rows[6]["error"].contains("json") && rows[6]["exit"] == "2");
    assert!(rows[8]["error"].ends_with("\\n  1/5\\n    ^"), "{:?}", rows[8]);
}

/// This file was written in format 1 and must never change: users hold such files.
#[test]
fn stored_rows_of_format_1_are_finished_work() {
    let ((folder, _), table) = (batch(), include_str!("format-1/table.csv"));
    fs::write(folder.path().join("out"), table).unwrap();
    assert_eq!(run(BATCH, folder.path(), b"").errors, "answers: 0, errors: 0, already done: 9\n");
    assert_eq!(stored(folder.path()), table);
}

#[test]
fn a_file_is_mended_wherever_it_was_cut() {
    let (folder, unbroken) = batch();
    let (header, bytes) = (unbroken.find('\n').unwrap() + 1, unbroken.as_bytes());
    let last = unbroken.trim_end().rfind('\n').unwrap();
    let cuts = (0..last).step_by(37).chain(header - 3..header + 4).chain(last..=bytes.len());
    let others = [
        unbroken.lines().step_by(3).join("\n"),
        unbroken.repeat(2),
        format!("{}\0\0\0\0", &unbroken[..20]),
        format!("{}\0\0\0\0{}", &unbroken[..header + 9], &unbroken[header + 30..]),
        format!("{}\n\n{}", &unbroken[..header + 25], &unbroken[header..]),
    ];
    for damaged in cuts.map(|cut| &bytes[..cut]).chain(others.iter().map(String::as_bytes)) {
        fs::write(folder.path().join("out"), damaged).unwrap();
        assert_completes(BATCH, folder.path(), &unbroken);
    }
}

#[test]
fn a_file_that_a_spreadsheet_saved_is_resumed_or_refused() {
    let (folder, unbroken) = batch();
    let (folder, out) = (folder.path(), folder.path().join("out"));
    let quoted = |line| cells(line).iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).join(",");
    fs::write(&out, format!("\u{feff}{}\r\n,,,\r\n", unbroken.lines().take(6).map(quoted).join("\r\n"))).unwrap();
    assert_eq!(run(BATCH, folder, b"").errors, "answers: 1, errors: 3, already done: 5\n");
    assert_eq!(rows(&stored(folder)[3..]), rows(&unbroken));

    let refused = [
        (unbroken.replace(",-1/2,", ",02-Jan,"), "was changed"),
        (unbroken.replacen(",8,", ",8E+00,", 1), "was changed"),
        (unbroken.replacen(",8,", ",", 1), "was changed"),
        (unbroken.replacen("\n1,", "\n1.0,", 1), "was changed"),
        (unbroken.replacen("format,id", "id,format", 1), "other columns"),
        (unbroken.replace(',', ";"), "separator"),
        (unbroken.replace('\n', "\r"), "carriage return"),
        (unbroken.chars().flat_map(|c| [c, '\0']).collect(), "UTF-16"),
        (unbroken.replace('\n', ",notes\n"), "other columns"),
        (unbroken.lines().skip(1).join("\n"), "no header"),
    ];
    for (text, cause) in refused {
        fs::write(&out, text).unwrap();
        assert_refused(BATCH, folder, cause);
    }
}

#[test]
fn other_work_is_neither_trusted_nor_touched() {
    let (folder, unbroken) = batch();
    let folder = folder.path();
    assert_completes(BATCH, folder, &unbroken);
    assert_refused("batch @in --counts 2 --out @out", folder, "header of CSV");
    assert_refused("batch @in --counts 3 --format csv --out @out", folder, "other options");
    assert_refused(&format!("{BATCH} --verify"), folder, "other options");
    assert_refused("sweep affine x --primes 5..7 --counts 2 --format csv --out @out", folder, "another sweep");
    assert_refused("batch - --counts 2 --format csv --out @out", folder, "not in this batch");

    let refused = [
        (output("batch @in --counts 2", folder, b""), "record in JSON"),
        (unbroken.replace("\n1,", "\n2,"), "format"),
        ("name,age\n1,2\n".into(), "no record"),
        (format!("{unbroken}notes"), "no record"),
    ];
    for (text, cause) in refused {
        fs::write(folder.join("out"), text).unwrap();
        assert_refused(BATCH, folder, cause);
    }
}

#[test]
fn a_raised_limit_replaces_its_errors_and_a_new_parameter_gets_its_column() {
    let (folder, unbroken) = batch();
    let folder = folder.path();
    output(&format!("{BATCH} --max-memory 1"), folder, b"");
    assert!(rows(&stored(folder)).iter().any(|row| row["exit"] == "4" && row["error"].contains("--max-memory")));
    assert_completes(BATCH, folder, &unbroken);

    let line = json!({"kind": "affine", "f": "b*x + s*y + z", "q": 5, "parameters": {"b": 1, "s": 2, "z": 3}});
    fs::write(folder.join("in"), format!("{INPUT}{line}")).unwrap();
    assert_eq!(run(BATCH, folder, b"").errors, "answers: 1, errors: 0, already done: 9\n");
    assert_completes(BATCH, folder, &output("batch @in --counts 2 --format csv", folder, b""));
}

#[test]
fn a_sweep_grows() {
    let (folder, sweep) = (tempdir().unwrap(), "sweep affine \"y^2 = x^3 + t\" --parameter t=1,-1/7 --format csv");
    output(&format!("{sweep} --primes 7..20 --out @out"), folder.path(), b"");
    let whole = output(&format!("{sweep} --primes 2..20"), folder.path(), b"");
    assert_completes(&format!("{sweep} --primes 2..11 --out @out"), folder.path(), &whole);
}

#[test]
fn what_no_job_could_give_is_refused_at_the_start() {
    let folder = tempdir().unwrap();
    let refused = [
        ("batch - --format csv --matrix", "--matrix"),
        ("sweep affine x --primes 5..7 --format csv --matrix", "--matrix"),
        ("sweep affine x --primes 5..7 --format csv --euler @euler", "--format json"),
        ("sweep affine x --primes 5..7 --format csv --plot @plot.svg", "--format json"),
        ("sweep affine \"x + y, x/2 - y\" --primes 2..7 --matrix", "system"),
    ];
    for ((line, cause), out) in refused.into_iter().cartesian_product(["", "--out @out"]) {
        let outcome = run(&format!("{line} {out}"), folder.path(), b"");
        assert!(outcome.status == Some(2) && outcome.errors.contains(cause), "{line}: {}", outcome.errors);
        assert!(outcome.output.is_empty() && fs::read_dir(&folder).unwrap().next().is_none());
    }
}

#[test]
fn a_record_does_not_wait_for_the_next() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_zeta"));
    let mut child = command.args(["batch", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for id in 0..3 {
        writeln!(child.stdin.as_ref().unwrap(), "{}", json!({"id": id, "kind": "affine", "f": "x", "q": 5})).unwrap();
        assert_eq!(records(&answers.next().unwrap().unwrap())[0]["id"], id);
    }
    assert!(child.wait().unwrap().success());
}
