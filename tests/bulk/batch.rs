//! Batch files as people save them.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::{output, records};

const CURVE: &str = r#"{"id": "é", "kind": "affine", "f": "y^2 = x^3 + x + 1", "q": "5"}"#;

fn batch(input: &[u8]) -> Vec<Value> {
    records(&output("batch -", Path::new(""), input))
}

#[test]
fn a_record_holds_the_answer_of_the_single_command() {
    let single = records(&output("affine \"y^2 = x^3 + x + 1\" -q 5 --counts 2 --format json", Path::new(""), b""));
    let record = &records(&output("batch - --counts 2", Path::new(""), CURVE.as_bytes()))[0];
    assert_eq!((&record["id"], &record["counts"]), (&json!("é"), &json!(["8", "26"])));
    single[0].as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&record[key], value));
}

#[test]
fn encodings_endings_comments_and_arrays_change_nothing() {
    let expected = batch(format!("{CURVE}\n{CURVE}\n").as_bytes());
    assert_eq!(expected.len(), 2);
    let windows = format!("# two curves\r\n\r\n  {CURVE}  \r\n{CURVE}");
    let marked = format!("\u{feff}{windows}");
    let files: [Vec<u8>; 8] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.chars().map(|c| c as u8).collect(),
        format!("{CURVE}\r{CURVE}\r\u{1a}").into(),
        format!("[\n {CURVE},\n {CURVE}\n]\n").into(),
        format!("[{CURVE},\n {CURVE}]").into(),
    ];
    files.iter().for_each(|file| assert_eq!(batch(file), expected, "{file:?}"));
}

#[test]
fn lines_may_be_loose_or_those_of_toric_controlled_reduction() {
    // 10^30 + 1 = 1 modulo 5, and no floating-point number holds it.
    let records = batch(
        br#"{"id": 7, "kind": "toric", "f": "y^2 - x^3 - x - 1", "q": 5, "vars": "x, y", "modulus": null}
            {"kind": "toric", "f": [[[0, 2], 1000000000000000000000000000001], [[3, 0], -1], [[1, 0], -1], [[0, 0], -1]], "q": 5}
            {"kind": "toric", "f": "y^2 - x^3 - t*x - 1", "q": "5", "parameters": {"t": 6}}
            curve:[[0,2],[3,0],[1,0],[0,0]]:[1,-1,-1,-1]:[[1,0],[0,1],[-2,-3]]:[0,0,6]:5
            ntl:[[0 2] [3 0][1 0] [0 0]]:[1 -1 -1 -1]:[[1 0][0 1][-2 -3]]:[0 0 6]:5:[1,1]:[5,3,1]"#,
    );
    let ids = Value::from_iter(records.iter().map(|record| record["id"].clone()));
    assert_eq!(ids, json!([7, "line 2", "line 3", "curve", "ntl"]));
    for record in &records {
        assert!(record["factors"].as_array().unwrap().iter().any(|f| f["polynomial"] == json!(["1", "3", "5"])));
        assert_eq!(record["factors"], records[0]["factors"]);
    }
}

#[test]
fn a_bad_line_has_its_own_record() {
    let lines = [
        (r#"{"kind": "affine", "f": "x +", "q": "5"}"#, 2),
        (r#"{"kind": "affine", "f": "x", "q": "6"}"#, 2),
        (r#"{"kind": "affine", "f": "x"}"#, 2),
        (r#"{"kind": "affine", "f": "x", "q": "5", "precision": 1}"#, 2),
        (r#"{"kind": "affine", "f": "#, 2),
        ("x^2 + y^2", 2),
        ("a\0b", 2),
        ("short:[[1],[0]]:[1]:[[1]]:[0]:5", 2),
        ("twice:[[1],[1]]:[1,1]:[[1]]:[0]:5", 2),
        (r#"{"kind": "affine", "f": "x", "q": "2^89 - 1"}"#, 4),
        (r#"{"kind": "polytope", "f": "x + y + 1"}"#, 0),
        (CURVE, 0),
    ];
    let records = batch(lines.map(|(line, _)| line).join("\n").as_bytes());
    assert_eq!(records.len(), lines.len());
    for (record, (line, exit)) in records.iter().zip(lines) {
        assert_eq!((record["exit"].as_u64().unwrap_or(0), record["error"].is_string()), (exit, exit != 0), "{line}");
    }
}

/// The pipe stays open throughout, so this also shows that answers come before the input ends.
#[test]
#[cfg(target_os = "linux")]
fn memory_is_flat_from_10_000_to_100_000_lines() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_zeta"));
    let mut child =
        command.args(["batch", "-", "--threads", "2"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut answers) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let line = |i| format!("{}\n", json!({"kind": "toric", "f": format!("x^{} + {i}", i % 7), "q": 7}));
    let mut peak_after = |lines: std::ops::Range<usize>| {
        std::thread::scope(|scope| {
            scope.spawn(|| lines.clone().for_each(|i| input.write_all(line(i).as_bytes()).unwrap()));
            let answered =
                answers.by_ref().take(lines.len()).filter(|line| line.as_ref().unwrap().contains("numerator"));
            assert_eq!(answered.count(), lines.len());
        });
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
    };
    let (before, after) = (peak_after(0..10_000), peak_after(10_000..100_000));
    assert!(after < before + 1024, "{before} kB, then {after} kB");
    drop(input);
    assert!(child.wait().unwrap().success());
}
