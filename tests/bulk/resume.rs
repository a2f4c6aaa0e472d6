//! With `--out`, each answer ends up in the file exactly once, whatever happens on the way.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use tempfile::{TempDir, tempdir};

use super::{output, records, run};

const BATCH: &str = "batch @in --out @out";

/// A folder whose file `in` has this many curves, some of them unreadable and some repeated, and the records of an
/// unbroken run.
fn curves(count: usize) -> (TempDir, String) {
    let line = |i: usize| {
        let (i, q) = (if i % 10 == 9 { i - 1 } else { i }, ["101", "7", "6", "25", "1009"]);
        json!({"id": i, "kind": "affine", "f": format!("y^2 = x^3 + x + {i}"), "q": q[i % 5]})
    };
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in"), (0..count).map(line).join("\n")).unwrap();
    let unbroken = output("batch @in", folder.path(), b"");
    assert_eq!(unbroken.lines().count(), count);
    (folder, unbroken)
}

pub fn stored(folder: &Path) -> String {
    fs::read_to_string(folder.join("out")).unwrap()
}

pub fn assert_completes(line: &str, folder: &Path, expected: &str) {
    assert_eq!(output(line, folder, b""), "");
    let text = stored(folder);
    assert!(text.ends_with('\n') && text.lines().sorted().eq(expected.lines().sorted()), "{text}");
}

pub fn assert_refused(line: &str, folder: &Path, cause: &str) {
    let (before, outcome) = (stored(folder), run(line, folder, b""));
    assert!(outcome.status == Some(2) && outcome.errors.contains(cause), "{line}: {}", outcome.errors);
    assert_eq!(stored(folder), before);
}

#[test]
fn a_batch_of_1000_survives_20_kills() {
    survives_20_kills("json");
}

#[test]
fn a_table_of_1000_survives_20_kills() {
    survives_20_kills("csv");
}

fn survives_20_kills(format: &str) {
    let ((folder, _), line) = (curves(1000), format!("{BATCH} --format {format}"));
    let unbroken = output(&format!("batch @in --format {format}"), folder.path(), b"");
    let mut random = ChaCha8Rng::seed_from_u64(8);
    let length = || fs::metadata(folder.path().join("out")).map_or(0, |file| file.len());
    let mut kills = 0;
    while kills < 20 {
        let goal = length() + random.random_range(0..unbroken.len() as u64 / 25);
        let mut command = Command::new(env!("CARGO_BIN_EXE_zeta"));
        command.args(["batch", "in", "--out", "out", "--format", format]).current_dir(&folder).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        // Every fourth kill comes early, while the run starts or reads its output.
        while kills % 4 != 0 && length() < goal && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_micros(random.random_range(0..3000)));
        child.kill().unwrap();
        match child.wait().unwrap().code() {
            None => kills += 1,
            Some(_) => {
                assert_completes(&line, folder.path(), &unbroken);
                fs::remove_file(folder.path().join("out")).unwrap();
            }
        }
    }
    assert_completes(&line, folder.path(), &unbroken);
}

#[test]
fn torn_and_missing_lines_are_mended() {
    let (folder, unbroken) = curves(10);
    let second = unbroken.find('\n').unwrap() + 1;
    let cuts = [0, 1, 5, 30, second - 2, second - 1, second, second + 1, unbroken.len() - 9, unbroken.len()];
    let others = [
        unbroken.lines().step_by(3).join("\n"),
        unbroken.lines().rev().join("\r\n"),
        format!("{}\0\0\0\0", &unbroken[..second]),
        format!("{}\n\n{}", &unbroken[..40], &unbroken[second..]),
    ];
    for damaged in cuts.map(|cut| unbroken[..cut].to_owned()).into_iter().chain(others) {
        fs::write(folder.path().join("out"), damaged).unwrap();
        assert_completes(BATCH, folder.path(), &unbroken);
    }
}

#[test]
#[cfg(unix)]
fn a_full_disk_stops_the_run_and_loses_nothing() {
    let (folder, unbroken) = curves(100);
    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 8; exec \"$0\" batch in --out out", env!("CARGO_BIN_EXE_zeta")]);
    let outcome = shell.current_dir(&folder).output().unwrap();
    assert_eq!(outcome.status.code(), Some(1));
    assert!(String::from_utf8(outcome.stderr).unwrap().contains("cannot write out"));
    assert!((1..100).contains(&records(&stored(folder.path())).len()));
    assert_completes(BATCH, folder.path(), &unbroken);
}

#[test]
fn other_work_is_neither_trusted_nor_touched() {
    let (folder, unbroken) = curves(4);
    let folder = folder.path();
    assert_completes(BATCH, folder, &unbroken);
    assert_completes("batch @in --out @out --threads 1 --max-time 1h", folder, &unbroken);
    assert_refused("batch @in --out @out --counts 2", folder, "other options");
    assert_refused("sweep affine x --primes 5..7 --out @out", folder, "another sweep");

    let input = fs::read_to_string(folder.join("in")).unwrap();
    fs::write(folder.join("changed"), input.replace("x + 1", "x + 2")).unwrap();
    assert_refused("batch @changed --out @out", folder, "line 2 of");

    let holder = File::open(folder.join("out")).unwrap();
    holder.lock().unwrap();
    assert_refused(BATCH, folder, "another run");
    holder.unlock().unwrap();

    let later = unbroken.replace("\"format\":1", "\"format\":2");
    for (text, cause) in [(input.as_str(), "no record"), ("notes", "no record"), (&later, "format")] {
        fs::write(folder.join("out"), text).unwrap();
        assert_refused(BATCH, folder, cause);
    }
}

#[test]
fn a_mended_line_and_a_raised_limit_replace_their_errors() {
    let (folder, _) = curves(5);
    let folder = folder.path();
    output("batch @in --out @out --max-memory 1", folder, b"");
    assert_eq!(records(&stored(folder)).iter().filter(|record| record["exit"] == 4).count(), 4);
    let input = fs::read_to_string(folder.join("in")).unwrap().replace("\"6\"", "\"11\"");
    output("batch - --out @out", folder, input.as_bytes());
    assert!(stored(folder).lines().sorted().eq(output("batch -", folder, input.as_bytes()).lines().sorted()));
    assert!(!stored(folder).contains("error"));
}

#[test]
fn a_sweep_grows_in_both_directions() {
    let folder = tempdir().unwrap();
    let (folder, sweep) = (folder.path(), "sweep affine \"y^2 = x^3 + x/7 + 1\"");
    output(&format!("{sweep} --primes 7..20 --out @out"), folder, b"");
    output(&format!("{sweep} --primes 17..40 --out @out"), folder, b"");
    let whole = output(&format!("{sweep} --primes 2..40"), folder, b"");
    assert_completes(&format!("{sweep} --primes 2..11 --out @out"), folder, &whole);
    assert_refused("sweep affine \"y^2 = x^3 + x/7 + 2\" --primes 2..40 --out @out", folder, "another sweep");
}

/// These files were written in format 1 and must never change: users hold such files.
#[test]
fn stored_records_of_format_1_are_finished_work() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in"), include_str!("format-1/input.txt")).unwrap();
    let sweep = "sweep toric \"x + y + 1/(x*y) + t\" --primes 5..7 --parameter t=1,1/5 --precision 1 --out @out";
    let runs = [
        ("batch @in --counts 2 --out @out", include_str!("format-1/batch.jsonl")),
        (sweep, include_str!("format-1/sweep.jsonl")),
    ];
    for (line, records) in runs {
        fs::write(folder.path().join("out"), records).unwrap();
        assert_eq!(run(line, folder.path(), b"").errors, "answers: 0, errors: 0, already done: 4\n");
        assert_eq!(stored(folder.path()), records);
    }
}

#[test]
fn a_job_that_two_runs_wrote_is_kept_once_unless_the_answers_differ() {
    let (folder, batch) = curves(10);
    let (folder, sweep) = (folder.path(), "sweep affine \"y^2 = x^3 + x + 1\" --primes 5..13");
    let runs = [(BATCH.into(), batch), (format!("{sweep} --out @out"), output(sweep, folder, b""))];
    for (line, unbroken) in runs {
        let without_checks = unbroken.replace("\"checks\":", "\"warnings\":");
        fs::write(folder.join("out"), format!("{unbroken}{unbroken}{without_checks}")).unwrap();
        assert_completes(&line, folder, &unbroken);
        let other = unbroken.replacen("\"numerator\":[\"1\"", "\"numerator\":[\"2\"", 1);
        fs::write(folder.join("out"), format!("{unbroken}{other}")).unwrap();
        assert_refused(&line, folder, "another answer");
    }
}

#[test]
fn an_answer_outlasts_the_error_that_another_run_wrote_for_its_job() {
    let (folder, unbroken) = curves(2);
    let refused = output("batch @in --max-memory 1", folder.path(), b"");
    fs::write(folder.path().join("out"), format!("{refused}{unbroken}")).unwrap();
    assert_completes(BATCH, folder.path(), &unbroken);
}

/// The records are of a version that took the default modulus in every field.
#[test]
fn a_stored_answer_for_another_generator_is_done_again() {
    let folder = tempdir().unwrap();
    let (folder, old) = (folder.path(), include_str!("format-1/fields.jsonl"));
    fs::write(folder.join("in"), include_str!("format-1/fields.txt")).unwrap();
    fs::write(folder.join("out"), old).unwrap();
    assert_eq!(run(BATCH, folder, b"").errors, "answers: 1, errors: 1, already done: 3\n");
    let text = stored(folder);
    assert!(text.lines().take(3).eq(old.lines().take(3)));
    let new = records(&text);
    assert_eq!((&new[3]["modulus"], &new[4]["exit"]), (&json!("a^2 + 65536*a + 3"), &json!(2)));
    assert_eq!(run(BATCH, folder, b"").errors, "answers: 0, errors: 0, already done: 5\n");
}

/// The records are of a version that cancelled x²/x, and so summed over the origin too.
#[test]
fn a_stored_sum_that_cancelled_a_division_is_done_again() {
    let folder = tempdir().unwrap();
    let (folder, old) = (folder.path(), include_str!("format-1/cancelled.jsonl"));
    fs::write(folder.join("in"), include_str!("format-1/cancelled.txt")).unwrap();
    fs::write(folder.join("out"), old).unwrap();
    assert_eq!(run(BATCH, folder, b"").errors, "answers: 1, errors: 0, already done: 1\n");
    let text = stored(folder);
    assert_eq!((text.lines().next(), &records(&text)[1]["domain"]), (old.lines().nth(1), &json!("torus")));
}
