//! The manual tells the truth: its commands print what it shows, and its map of the crates is the workspace's.

use std::path::{Path, PathBuf};

use crate::{words, zeta};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// Whether the lines are those shown, where a line `...` stands for any number of lines.
fn fits(shown: &[&str], lines: &[&str]) -> bool {
    match shown.split_first() {
        None => lines.is_empty(),
        Some((&"...", rest)) => (0..=lines.len()).any(|skipped| fits(rest, &lines[skipped..])),
        Some((first, rest)) => lines.first() == Some(first) && fits(rest, &lines[1..]),
    }
}

#[test]
fn commands_print_what_the_manual_shows() {
    let pages = entries("docs").filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut commands = 0;
    for page in pages.chain(["README.md".into()]) {
        let text = read(&page);
        let blocks = text.split("```console").skip(1).map(|block| block.split("\n```").next().unwrap());
        for session in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let mut shown = session.trim_end().lines();
            let command = shown.next().unwrap();
            let run = zeta(&words(command)[1..], b"");
            let printed = run.errors + &run.output;
            let lines: Vec<_> = printed.trim_end().lines().collect();
            assert!(fits(&shown.collect::<Vec<_>>(), &lines), "{}: {command} prints\n{printed}", page.display());
            commands += 1;
        }
    }
    assert!(commands >= 12, "only {commands} commands were found");
}

#[test]
fn crates_depend_only_on_those_above_them_in_the_map() {
    let map = read("docs/crates.md");
    let table = map.split("\n\n").find(|part| part.starts_with("| crate |")).unwrap();
    let crates: Vec<_> = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(crates.len(), entries("crates").count(), "the map lists every crate");
    let dependencies = |name: &str| -> Vec<String> {
        let manifest = read(format!("crates/{name}/Cargo.toml"));
        let section = manifest.split("[dependencies]").nth(1).unwrap().split("\n[").next().unwrap();
        section.lines().filter_map(|line| Some(line.split(['.', ' ']).next()?.into())).collect()
    };
    for (place, name) in crates.iter().enumerate() {
        for dependency in dependencies(name) {
            assert!(!crates[place..].contains(&dependency.as_str()), "{name} depends on {dependency}");
            assert!(dependency != "flint3-sys" || *name == "flint-safe", "{name} calls FLINT directly");
        }
    }
    for (name, stranger) in [("padic", "polytope"), ("weil", "polytope"), ("reduction", "frobenius")] {
        assert!(!dependencies(name).contains(&stranger.into()), "{name} knows {stranger}");
    }
}
