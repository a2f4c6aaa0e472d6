//! `cargo xtask released`: the tests, examples and doctests of the last release, unedited, against today's crates.
//!
//! The release is unpacked into the target folder. There each crate loses its source and depends on its successor, so
//! what is left of it is a program that was written against the released surface.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Args;

/// The last release.
const RELEASE: &str = "64f6430";

/// Tests of that release which hold the exact wording of an output that has changed since. An answer now names its
/// checks, and some refusals give other advice. A nodal fibre that was refused is answered, and one curve takes a
/// quicker route.
const REWORDED: &[&str] = &[
    "bulk::sweep::a_slow_bad_prime_does_not_hold_up_a_sweep",
    "commands::answers",
    "commands::refusals",
    "degenerate::singular_curves_over_large_fields_have_models",
    "manual::commands_print_what_the_manual_shows",
    "sums::answers",
    "sums::frobenius_matrices",
    "sums::refusals_name_their_cause",
];

#[derive(Args)]
pub struct Arguments {
    /// Also run the tests that hold wording which has changed, to see what they show
    #[arg(long)]
    reworded: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (root, zeta) = (crate::root().canonicalize()?, crate::build("--bin", "zeta")?);
    let target = zeta.ancestors().nth(2).context("the binary lies in no target folder")?;
    let workspace = target.join("released");
    if workspace.exists() {
        fs::remove_dir_all(&workspace)?;
    }
    let old = workspace.join("old");
    unpack(&root, &old)?;
    for folder in entries(&old.join("crates"))? {
        hollow_out(&folder)?;
    }
    link_workspace(&root, &old, &workspace)?;

    let skipped = REWORDED.iter().filter(|_| !arguments.reworded).flat_map(|name| ["--skip", name]);
    let mut rust = crate::cargo();
    rust.args(["test", "--release", "--no-fail-fast", "--package=released-*", "--package=features"]);
    rust.args(["--features=zeta/default", "--manifest-path"]).arg(workspace.join("Cargo.toml"));
    rust.arg("--target-dir").arg(target).args(["--", "--exact"]).args(skipped);
    rust.env("CARGO_BIN_EXE_zeta", &zeta).env("INSTA_UPDATE", "no");

    fs::remove_dir_all(old.join("python/hyperzeta"))?;
    let mut python = Command::new(root.join("scripts/test-python"));
    python.args(["python/tests", "python/README.md", "docs/python.md"].map(|tests| old.join(tests)));

    let passed = [rust.status()?.success(), python.status()?.success()];
    ensure!(passed == [true; 2], "a program that was written against {RELEASE} has stopped working");
    Ok(())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

fn unpack(root: &Path, old: &Path) -> Result<()> {
    fs::create_dir_all(old)?;
    let mut git = Command::new("git").args(["archive", RELEASE]).current_dir(root).stdout(Stdio::piped()).spawn()?;
    let tar =
        Command::new("tar").arg("-xC").arg(old).stdin(git.stdout.take().context("git has no output")?).status()?;
    ensure!(git.wait()?.success() && tar.success(), "cannot unpack {RELEASE}; a shallow clone does not have it");
    Ok(())
}

/// Leaves a crate its tests, its examples and its documentation, under another name and with its successor to test.
fn hollow_out(folder: &Path) -> Result<()> {
    let name = folder.file_name().and_then(|name| name.to_str()).context("a crate has no name")?;
    let mut library = format!("#![doc = include_str!(\"../README.md\")]\n{}", doc_comments(&folder.join("src"))?);
    let mut manifest = fs::read_to_string(folder.join("Cargo.toml"))?
        .replacen(&format!("name = \"{name}\""), &format!("name = \"released-{name}\""), 1)
        .replace("default-run = \"zeta\"\n", "");
    if manifest.contains("[[bin]]") {
        // Its tests run today's binary, and it has no doctests.
        manifest = itertools::join(manifest.split("\n\n").filter(|table| !table.starts_with("[[bin]]")), "\n\n");
        library = "//! Nothing.\n".into();
    } else {
        manifest += &format!("\n[dev-dependencies.{name}]\nworkspace = true\n");
    }
    fs::remove_dir_all(folder.join("src"))?;
    fs::create_dir(folder.join("src"))?;
    fs::write(folder.join("src/lib.rs"), library)?;
    Ok(fs::write(folder.join("Cargo.toml"), manifest)?)
}

/// All doc comments in the Rust files at a path, as those of one module.
fn doc_comments(path: &Path) -> Result<String> {
    if path.is_dir() {
        return entries(path)?.iter().map(|path| doc_comments(path)).collect();
    }
    let text = fs::read_to_string(path)?;
    let comment =
        |line: &str| ["///", "//!"].iter().find_map(|start| line.trim_start().strip_prefix(start)).map(String::from);
    Ok(text.lines().map(|line| format!("//!{}\n", comment(line).unwrap_or_default())).collect())
}

/// Today's workspace, with the old crates as further members. Its own crates keep their relative paths, versions and
/// profile, so Cargo builds neither them nor FLINT again.
fn link_workspace(root: &Path, old: &Path, workspace: &Path) -> Result<()> {
    const DEPENDENCIES: &str = "[workspace.dependencies]\n";
    let (then, now) = (fs::read_to_string(old.join("Cargo.toml"))?, fs::read_to_string(root.join("Cargo.toml"))?);
    let needed = then.split(DEPENDENCIES).nth(1).and_then(|rest| rest.split("\n[").next());
    let is_dropped = |line: &&str| line.split_once('=').is_some_and(|(name, _)| !now.contains(&format!("\n{name}=")));
    let dropped = itertools::join(needed.context("the release has no workspace")?.lines().filter(is_dropped), "\n");
    let manifest = now.replacen("\nmembers = [", "\nmembers = [\"old/crates/*\", ", 1).replacen(
        DEPENDENCIES,
        &format!("{DEPENDENCIES}{dropped}\n"),
        1,
    );
    fs::write(workspace.join("Cargo.toml"), manifest)?;
    fs::remove_file(old.join("Cargo.toml"))?;
    fs::copy(root.join("Cargo.lock"), workspace.join("Cargo.lock"))?;
    for folder in [".cargo", "benches", "crates", "python", "tests", "xtask"] {
        std::os::unix::fs::symlink(root.join(folder), workspace.join(folder))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hollow_crate_keeps_its_doctests_and_depends_on_its_successor() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("weil");
        fs::create_dir_all(folder.join("src/inner")).unwrap();
        fs::write(folder.join("Cargo.toml"), "[package]\nname = \"weil\"\n").unwrap();
        fs::write(folder.join("src/inner/lift.rs"), "    /// ```\n    /// weil::f();\n    /// ```\n    fn f() {}\n")
            .unwrap();
        hollow_out(&folder).unwrap();
        let [manifest, library] =
            ["Cargo.toml", "src/lib.rs"].map(|file| fs::read_to_string(folder.join(file)).unwrap());
        assert!(manifest.contains("name = \"released-weil\"") && manifest.contains("[dev-dependencies.weil]"));
        assert!(library.ends_with("//! ```\n//! weil::f();\n//! ```\n//!\n"), "{library}");
        assert!(!folder.join("src/inner").exists());
    }
}
