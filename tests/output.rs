//! Answers to read, to paste and to look at, and the manners of the command.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use num_bigint::BigInt;
use zeta::{Answer, Field, Height, Invariants, Model, Notation, Options, Polynomial, Problem, Space, Surface};

use crate::{words, zeta};

const BINARY: &str = env!("CARGO_BIN_EXE_zeta");

/// What a command prints, if it succeeds in silence.
fn printed(line: &str) -> String {
    let run = zeta(&words(line), b"");
    assert_eq!((run.status, run.errors.as_str()), (Some(0), ""), "{line}");
    run.output
}

fn run_in(folder: &Path, line: &str) -> Output {
    Command::new(BINARY).args(words(line)).current_dir(folder).output().unwrap()
}

/// What PARI/GP prints for a script.
pub fn gp(script: &str) -> String {
    let mut command = Command::new("gp");
    command.args(["-q", "-f", "-s", "64M"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("this test needs gp, from the package pari-gp");
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&done.stderr), "", "{script}");
    String::from_utf8(done.stdout).unwrap().trim().into()
}

fn solve(space: Space, f: &str, q: &str) -> Answer {
    zeta::solve(&Problem::parse(space, f, q).unwrap(), &Options::default()).unwrap()
}

fn surface(space: Space, f: &str, q: &str) -> Surface {
    match solve(space, f, q).invariants().unwrap() {
        Some(Invariants::Surface(surface)) => surface,
        other => panic!("{f} gives {other:?}"),
    }
}

#[test]
fn gp_recovers_the_counts_that_listing_finds() {
    let problems = [
        r#"affine "y^2 = x^5 + x + 3" -q 11"#,
        r#"projective "x^4 + y^4 + z^4 + w^4 + x*y*z*w" -q 7"#,
        r#"toric "x + y + 1/(x*y) + a" -q 8 --generator a"#,
        r#"affine "T^2 - quit^3 - Z - 1" --vars T,quit,Z -q 5"#,
        r#"affine "x^101 - 2" -q 7"#,
        r#"toric x -q 7"#,
    ];
    for problem in problems {
        let listed = printed(&format!("{problem} --counts 2 --counts-only --method enumerate --format gp"));
        let code = printed(&format!("{problem} --method cohomology --format gp"));
        let script = format!("T = 3;\n{listed}{code}print(counts == vector(2, r, polcoef(T*Z'/Z + O(T^3), r, T)))");
        assert_eq!(gp(&script), "1", "{script}");
    }
}

#[test]
fn gp_recovers_the_sums_that_listing_finds() {
    let problems = [
        r#"exp-sum "x + 3/x" -q 7"#,
        r#"exp-sum "x^3 + x" -q 67 --domain affine"#,
        r#"char-sum "x^3 + x + 1" -q 7 --character 1/3 --twist 1/2"#,
        r#"char-sum "x^3 + x + 1" -q 7 --character 1/2 --domain affine"#,
    ];
    for problem in problems {
        let listed = printed(&format!("{problem} --counts 2 --counts-only --method enumerate --format gp"));
        let code = printed(&format!("{problem} --method cohomology --format gp"));
        let script = format!("{listed}{code}print(sums == vector(2, r, polcoef(T*L'/L + O(T^3), r, T)))");
        assert_eq!(gp(&script), "1", "{script}");
    }
}

#[test]
fn gp_reads_residues_and_matrices() {
    let curve = r#"affine "y^2 = x^3 + x + 1" -q 101 --format gp"#;
    let code = printed(&format!("{curve} --precision 1 --counts 1"));
    let points = "(ellcard(ellinit([1, 1], 101)) - 1)";
    let checks = format!("[modulus, counts_mod[1] - {points} % 101, (subst(Z_mod', T, 0) - {points}) % 101, type(Z)]");
    assert_eq!(gp(&format!("{code}print({checks})")), r#"[101, 0, 0, "t_POL"]"#);
    let code = printed(&format!("{curve} --matrix"));
    assert_eq!(gp(&format!("{code}print((trace(matrices[1]) - ellap(ellinit([1, 1], 101))) % 101)")), "0");
}

#[test]
fn notations() {
    let problems = [
        r#"affine "y^2 = x_1^3 + psi*x_1 + 1" -q 9 --generator psi --counts 2"#,
        r#"toric "x + y + z + 1/(x*y*z) + 1" -q 31 --precision 1 --counts 1"#,
        r#"affine "y^2 = x^15 + x + 2" -q 11"#,
    ];
    let show = |problem| ["gp", "sage", "magma", "latex"].map(|to| printed(&format!("{problem} --format {to}")));
    insta::assert_snapshot!(problems.map(show).as_flattened().join("\n"));
}

#[test]
fn names_stay_text() {
    let field = Field::new(5, 1).unwrap();
    let terms = [[0, 2], [3, 0], [0, 0]].map(|exponent| (exponent.to_vec(), field.one()));
    let f = Polynomial::new(&field, ["x\nprint(7)\\", "<b>&$%"], terms).unwrap();
    let answer = zeta::solve(&Problem::new(Space::Affine, f).unwrap(), &Options::default()).unwrap();
    assert_eq!(gp(&(answer.write(Notation::Gp) + "print(numerator(Z) / polcoef(numerator(Z), 0))")), "5*T^2 + 1");
    for (notation, comment) in [(Notation::Sage, "#"), (Notation::Magma, "//")] {
        let code = answer.write(notation);
        assert!(code.lines().all(|line| line.starts_with(comment) || !line.contains("print")), "{code}");
    }
    assert!(!answer.write(Notation::Latex).contains(['$', '%', '<']));
    let svg = answer.picture().unwrap();
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>"));
}

#[test]
fn a_curve_has_the_invariants_that_gp_finds_for_its_smooth_model() {
    for (f, p) in [("x^5 + x + 3", 11), ("x^6 + x + 2", 13), ("x^5 + 1", 19), ("x^5 + 1", 7), ("x^7 + x + 1", 5)] {
        let script = format!(
            "P = hyperellcharpoly(Mod(1, {p}) * ({f})); s = newtonpoly(P, {p});\n\
             print([#s / 2, #select(v -> v == 0, s), #Set(s) == 1, subst(P, x, 1)])"
        );
        for space in [Space::Affine, Space::Toric] {
            let answer = solve(space, &format!("y^2 = {f}"), &p.to_string());
            let Some(Invariants::Curve(curve)) = answer.invariants().unwrap() else { panic!("{f} is no curve") };
            let found = (curve.genus, curve.p_rank, u8::from(curve.supersingular), curve.jacobian_order);
            assert_eq!(format!("[{}, {}, {}, {}]", found.0, found.1, found.2, found.3), gp(&script), "{f} at {p}");
        }
    }
    let Some(Invariants::Curve(lines)) = solve(Space::Affine, "x^2 + y^2", "7").invariants().unwrap() else { panic!() };
    assert_eq!((lines.components, lines.genus, lines.jacobian_order), (2, 0, BigInt::from(1)));
}

/// The Fermat surface of degree d is supersingular if p ≡ −1 modulo d. If p ≡ 1, it has the Picard number that it has
/// over C: 20 for d = 4, and 37 for d = 5.
#[test]
fn fermat_surfaces_have_their_known_picard_numbers() {
    for (space, w) in [(Space::Projective, "w"), (Space::Affine, "1"), (Space::Toric, "1")] {
        let quartic = |p| surface(space, &format!("x^4 + y^4 + z^4 + {w}^4"), p);
        let found = ["13", "7"].map(quartic).map(|surface| (surface.picard_bound(), surface.model));
        assert_eq!(
            found,
            [(20, Height::Finite(1)), (22, Height::Infinite)].map(|(b, h)| (Some(b), Some(Model::K3(h))))
        );
    }
    // With W = x² w this is the double plane W² = −x (x⁵ + y⁵ + z⁵).
    let singular = surface(Space::Projective, "x^5 + y^5 + z^5 + x^3*w^2", "11");
    assert_eq!(singular.model, Some(Model::K3(Height::Finite(1))));
    let quintic = |p| surface(Space::Projective, "x^5 + y^5 + z^5 + w^5", p).picard_bound();
    assert_eq!(["11", "19"].map(quintic), [Some(37), Some(53)]);
    assert_eq!(surface(Space::Projective, "x^2*y + y^2*z + z^2*w + w^2*x", "7").picard_bound(), Some(7));
}

/// The transcendental lattice of this surface has rank 20 and an action of the 66th roots of unity. So its height is
/// the order of p modulo 66, unless a power of p is −1.
#[test]
fn a_k3_surface_with_complex_multiplication_has_its_known_heights() {
    let found = ["67", "23", "31", "7"].map(|p| surface(Space::Affine, "y^2 = x^3 + t^11 + 1", p));
    assert_eq!(found.each_ref().map(|s| s.model), [1, 2, 5, 10].map(|h| Some(Model::K3(Height::Finite(h)))));
    assert!(found.iter().all(|surface| surface.picard_bound() == Some(2)));
}

/// A change of coordinates makes the Fermat quartic degenerate, and changes no invariant.
#[test]
fn degenerate_input_has_the_invariants_of_its_model() {
    let quartic = |f| surface(Space::Projective, f, "5");
    assert_eq!(quartic("(x + y)^4 + (y + z)^4 + z^4 + w^4"), quartic("x^4 + y^4 + z^4 + w^4"));
    let smooth = printed(r#"affine "y^2 = (x - 1)^2 * (x^3 + x + 1)" -q 5 --smooth-model --counts 1 --format gp"#);
    assert_eq!(gp(&format!("{smooth}print(counts[1] == ellcard(ellinit([1, 1], 5)))")), "1");
    let [nodal, elliptic] = ["(x - 1)^2", "1"].map(|c| solve(Space::Affine, &format!("y^2 = {c}*(x^3 + x + 1)"), "5"));
    assert_eq!(nodal.invariants().unwrap(), elliptic.invariants().unwrap());
}

#[test]
fn no_model_is_claimed_without_proof() {
    let unproved = [
        (Space::Projective, "x^4 + y^4 + z^4 + w^4", "2"), // a plane, four times
        (Space::Projective, "x^4 + y^4 + z^4 + 0*w", "13"), // a cone
        (Space::Projective, "x^6 + y^6 + z^6 + x^2*w^4", "13"), // singular at (0 : 0 : 0 : 1)
        (Space::Affine, "x^5 + y^5 + z^5 + 1", "11"),      // open
    ];
    for (space, f, q) in unproved {
        assert_eq!(surface(space, f, q).picard_bound(), None, "{f}");
    }
    assert_eq!(solve(Space::Affine, "x*(x^4 + y^4 + z^4 + 1)", "13").invariants().unwrap(), None);
}

#[test]
fn pictures_show_what_was_computed() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |line: &str| {
        let run = run_in(folder.path(), &format!("{line} --plot a.svg"));
        assert_eq!(run.stdout, printed(line).into_bytes());
        (std::fs::read_to_string(folder.path().join("a.svg")).unwrap(), String::from_utf8(run.stderr).unwrap())
    };
    let has = |svg: &str, parts: &[&str]| parts.iter().for_each(|part| assert!(svg.contains(part), "{part}"));
    let (svg, _) = draw(r#"projective "x^4 + y^4 + z^4 + w^4" -q 7"#);
    has(&svg, &["weight 2: degree 22", "Newton polygon", "Hodge polygon", "×10", "×12"]);
    let (svg, _) = draw(r#"exp-sum "x + y + 3/(x*y)" -q 7"#);
    has(&svg, &["the sums of", "weight 2: degree 3", "Hodge polygon"]);
    // The h*-polynomials are 1 + 12t + 3t² and 1 + 31t + 31t² + t³.
    let (svg, _) = draw(r#"polytope "x^4 + y^4 + x*y + 1""#);
    has(&svg, &["lattice points (15)", "terms of f (4)", "degree 1 (12)", "degree 2 (3)"]);
    let (svg, _) = draw(r#"polytope "x^4 + y^4 + z^4 + w^4 + x*y*z*w" -q 7"#);
    has(&svg, &["lattice points (35)", "degree 1 (31)", "degree 2 (31)", "degree 3 (1)"]);
    let (svg, warning) = draw(r#"polytope "(x + y + 1)^2""#);
    assert!(warning.contains("degenerate") && !svg.contains("basis"));
}

#[test]
fn a_picture_that_cannot_be_drawn_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let refusals = [
        ("affine x+y -q 7 --plot a.png", 2, ".svg"),
        ("affine x+y -q 7 --plot nowhere/a.svg", 2, "no folder"),
        ("affine x+y -q 7 --plot a.svg --precision 1", 2, "--precision"),
        ("toric x -q 7 --plot a.svg", 3, "no eigenvalues"),
        ("polytope x+y+z+w+1 --plot a.svg", 3, "dimension 4"),
        ("polytope x^100+y^100+1 --plot a.svg", 4, "volume 10000"),
    ];
    for (line, status, cause) in refusals {
        let run = run_in(folder.path(), line);
        assert!(run.status.code() == Some(status) && String::from_utf8_lossy(&run.stderr).contains(cause), "{line}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_examples_of_the_help_run() {
    let (help, folder) = (printed("--help"), tempfile::tempdir().unwrap());
    let examples: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("  zeta ")).collect();
    assert!(examples.len() >= 4);
    for example in examples {
        let run = run_in(folder.path(), example);
        let warned = String::from_utf8_lossy(&run.stderr).contains("warning");
        assert!(run.status.success() && !warned, "{example}: {run:?}");
        let files = words(example).into_iter().filter(|word| word.ends_with(".svg") || word.ends_with(".jsonl"));
        let written: u64 = files.map(|name| folder.path().join(name).metadata().unwrap().len()).sum();
        assert!(written > 0 || !run.stdout.is_empty(), "{example}");
    }
}

#[test]
fn bash_completes_the_formats() {
    let ask = r#"COMP_WORDS=(zeta toric --format ma); COMP_CWORD=3; _zeta zeta ma --format; echo "${COMPREPLY[@]}""#;
    let run = Command::new("bash").args(["-c", &(printed("completions bash") + ask)]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&run.stdout), "magma\n");
}

/// Work of many minutes, on a terminal that `script` provides.
#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_bar_and_ctrl_c_ends_the_work_quietly() {
    use std::io::Read;

    let work = "affine y^2-x^7-x^3-x^2-x-3 -q 100000007 --route walk --threads 1";
    let mut command = Command::new("script");
    command.args(["-qec", &format!("exec env --default-signal=INT '{BINARY}' {work}"), "/dev/null"]);
    let mut child = command.env("TERM", "xterm").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut keyboard, mut screen) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (mut seen, mut buffer) = (String::new(), [0; 4096]);
    while !seen.contains("left") {
        let length = screen.read(&mut buffer).unwrap();
        assert!(length > 0, "there was no bar: {seen}");
        seen += &String::from_utf8_lossy(&buffer[..length]);
    }
    keyboard.write_all(b"\x03").unwrap();
    let mut rest = Vec::new();
    screen.read_to_end(&mut rest).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(!String::from_utf8_lossy(&rest).contains("error"));
}

#[test]
fn a_slip_in_the_command_is_named() {
    let slips = [
        ("affine y^2 - x^3 - 1 -q 7", "in quotes"),
        ("y^2-x^3-1 -q 7", "name the space"),
        ("affine --formt json x+y -q 7", "'--format'"),
        ("affine -q 7 --x", "'--x'"),
        ("affine Cargo.toml -q 7", "--file Cargo.toml"),
    ];
    for (line, tip) in slips {
        let run = zeta(&words(line), b"");
        assert!(run.status == Some(2) && run.errors.contains(tip), "{line}: {}", run.errors);
    }
    assert_eq!(printed("affine -x+y -p 7"), printed("affine -x+y --field 7"));
}

#[test]
fn vast_fields_and_dense_polynomials_are_refused() {
    let refusals = [
        ("affine x+y -q 2305843009213693951^1024", "--modulus"),
        ("projective (x+y+z+w)^30+x^30+2*y^30 -q 101", "4096 terms"),
    ];
    for (line, cause) in refusals {
        let run = zeta(&words(line), b"");
        assert!(run.status == Some(4) && run.errors.contains(cause), "{line}: {}", run.errors);
    }
}
