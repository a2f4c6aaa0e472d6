//! Whole commands: their stored output, their exit status, and their manners.

use std::process::{Command, Stdio};

use crate::{words, zeta};

/// Each command with what it prints, as in a terminal.
pub fn transcript(lines: &[&str]) -> String {
    let show = |line: &&str| {
        let run = zeta(&words(line), b"");
        format!("$ zeta {line}\n{}{}[exit {}]\n", run.errors, run.output, run.status.unwrap())
    };
    lines.iter().map(show).collect::<Vec<_>>().join("\n")
}

#[test]
fn answers() {
    let commands = [
        r#"affine "y^2 = x^3 + x + 1" -q 5 --counts 2 --method cohomology"#,
        r#"affine "y^2 = x^3 + x + 1" -q 5 --counts 2 --method cohomology --format json"#,
        r#"affine "y^2 = x^3 + x + 1" -q 5 --method enumerate"#,
        r#"affine "y^2 = x^5 + a*x + a + 1" -q 9 --generator a --counts 3 --method cohomology"#,
        r#"toric "x + y + z + 1/(x*y*z) + 1" -q 1021 --counts 1"#,
        r#"toric "x + y + z + 1/(x*y*z) + 1" -q 1021 --counts 1 --precision 2"#,
        r#"affine "y^2 + x*y = x^3 + 1" -q 2 --counts-only --counts 4"#,
        r#"affine "y^2 + x*y = x^3 + 1" -q 2 --smooth-model --counts 2 --method cohomology"#,
        r#"affine -q7 "-x^6 + 2" --counts 6"#,
        r#"projective 0 --vars x,y,z -q 4 --counts 1"#,
        r#"affine "x*a + 1" -q 4"#,
    ];
    insta::assert_snapshot!(transcript(&commands));
}

#[test]
fn polytopes() {
    let commands = [
        r#"polytope "x^4 + y^4 + z^4 + w^4 + x*y*z*w""#,
        r#"polytope "y^2 - 7*x^5 - x^3 - 1" -q 7 --format json"#,
        r#"polytope "x - x""#,
    ];
    insta::assert_snapshot!(transcript(&commands));
}

#[test]
fn refusals() {
    let commands = [
        r#"affine "y^2 - (x^3 + 1" -q 7"#,
        r#"affine "y^2 - x^3 - 1" -q 6"#,
        r#"affine "y^2 - x^3 - a" -q 25 --modulus "a^2 + 1""#,
        r#"affine "x + y + 1/x" -q 7"#,
        r#"projective "x^3 + y^3 + z^2" -q 7"#,
        r#"affine "x + y" -q 7 --precision 0"#,
        r#"affine "x + y" -q 7 --method enumerate --matrix"#,
        r#"affine --file no-such-file -q 7"#,
        r#"projective "(x + y)^2*(x^3 + z^3 + w^3) + (z + w)^2*(y^3 + x*z*w + 2*w^3 + x^3)" -q 7 --method cohomology"#,
        r#"projective "x^1000003 + y^1000003 + z^1000003 + x^1000001*y*z" -q 7"#,
        r#"affine "y^2 - x^3 - x - 1" -q 1000000007 --method enumerate"#,
    ];
    insta::assert_snapshot!(transcript(&commands));
}

#[test]
fn work_past_a_limit_is_refused_with_its_estimate() {
    for (limit, named) in [("--max-time 1ms", "--max-time"), ("--max-memory 1M", "--max-memory")] {
        let run = zeta(&words(&format!(r#"toric "x + y + z + 1/(x*y*z) + 1" -q 1000003 {limit}"#)), b"");
        assert_eq!((run.status, run.output.as_str()), (Some(4), ""));
        assert!(
            ["would take about", named, "try --precision"].iter().all(|part| run.errors.contains(part)),
            "{}",
            run.errors
        );
    }
}

#[test]
fn the_size_of_an_answer_is_held_against_the_limit_once_its_factors_are_known() {
    let status = |q| zeta(&["affine", "x^10006 - 1", "-q", q, "--max-memory", "30M"], b"").status;
    // Over F_10007 the denominator is (1 - T)^10006. Over F_7 it has a few factors 1 - T^d.
    assert_eq!((status("10007"), status("7")), (Some(4), Some(0)));
}

#[test]
fn an_estimate_does_no_work_and_verbose_changes_no_answer() {
    let line = r#"projective "x^5 + y^5 + z^5 + w^5 + x^2*y*z*w + x*y^4" -q 1000003 --estimate --format json"#;
    let plan: serde_json::Value = serde_json::from_str(&zeta(&words(line), b"").output).unwrap();
    assert!(plan["seconds"].as_f64() > Some(1.0) && plan["bytes"].as_f64() > Some(1e6) && plan.get("counts").is_none());

    let [quiet, verbose] =
        ["", "--verbose"].map(|flag| zeta(&words(&format!(r#"affine "y^2 - x^3 - 2" -q 31 {flag}"#)), b""));
    assert_eq!((quiet.output, quiet.errors.as_str()), (verbose.output, ""));
    assert!(verbose.errors.starts_with("plan: ") && verbose.errors.contains("estimate: about"));
}

#[test]
fn saved_input_gives_the_same_bytes() {
    let expected = zeta(&["affine", "y^2 - x^3 - 3*x - 2", "-q", "7"], b"").output;
    assert!(expected.contains("Z(T)"));
    let text = "# a curve\r\n\r\ny² - x³\r\n  - 3·x - 2\r\n";
    let marked = format!("\u{feff}{text}");
    let encodings = [
        text.as_bytes().to_vec(),
        marked.replace("\r\n", "\r").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in encodings {
        assert_eq!(zeta(&["affine", "-", "-q", "7"], &bytes).output, expected);
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(zeta(&["affine", "--file", file.path().to_str().unwrap(), "-q", "7"], b"").output, expected);
    }
}

#[test]
fn threads_do_not_change_the_bytes() {
    let lines = [
        r#"projective "x^5 + y^5 + z^5 + w^5 + v^5 + x*y*z*w*v" -q 1021 --matrix"#,
        r#"toric "x + y + z + 1/(x*y*z) + 1" -q 2003 --method enumerate --counts-only"#,
    ];
    for line in lines {
        let [one, three] = [1, 3].map(|threads| zeta(&words(&format!("{line} --threads {threads}")), b""));
        assert_eq!(one.status, Some(0), "{}", one.errors);
        assert!(one.output == three.output, "{line}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for format in ["text", "json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_zeta"));
        command.args(["affine", "x*y - 1", "-q", "7", "--counts", "500", "--format", format]);
        let done = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
    }
}
