//! The deformation method: whole sweeps over a parameter, and elliptic curves over large extensions.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use num_bigint::BigInt;
use serde_json::Value;

use super::binary::Binary;
use super::peers::{Peers, gp_polynomial};
use super::row::Row;
use super::table::{self, blank, figure, megabytes, seconds};
use crate::process::{self, Run};

/// About so many fibres of a sweep are also answered one by one.
const SAMPLES: usize = 24;

pub const PLANE_QUARTIC: &str = "3*x^4 + 10*x^3*y + 2*x^3*z + 5*x^2*y^2 + 2*x^2*y*z + 8*x^2*z^2 + 8*x*y^3 + 8*x*y^2*z \
    + 7*x*y*z^2 + 4*x*z^3 + 2*y^4 + 8*y^3*z + y^2*z^2 + 7*y*z^3 + 7*z^4 + t*(x^3*y + 2*y^2*z^2 + x*z^3)";

/// The sweep for some values of t, on one thread.
fn sweep(zeta: &Binary, row: &Row, values: &str, options: &[&str]) -> Result<Run> {
    let mut command = zeta.command();
    command.args(["sweep", &row.kind, &row.f, "-q", &row.q, "--generator", "a", "--counts", "1", "--threads", "1"]);
    command.args(["--parameter", &format!("t={values}")]).args(options);
    zeta.measure(command)
}

/// The time of one fibre by itself. The sampled fibres must have the same function in the whole sweep.
fn one_by_one(zeta: &Binary, row: &Row) -> Result<f64> {
    let all = sweep(zeta, row, "all", &[])?.output;
    let samples = all.lines().skip(2).step_by(all.lines().count() / SAMPLES).map(serde_json::from_str::<Value>);
    let mut samples = samples.collect::<Result<Vec<_>, _>>()?;
    samples.retain(|record| record["error"].is_null());
    let mut total = 0.0;
    for record in &samples {
        let run = sweep(zeta, row, record["parameters"]["t"].as_str().context("a record has no value")?, &[])?;
        let single: Value = serde_json::from_str(&run.output)?;
        ensure!(["numerator", "denominator"].iter().all(|key| single[key] == record[key]), "{} differs", record["id"]);
        total += run.cpu_seconds;
    }
    Ok(total / samples.len() as f64)
}

pub fn sweeps(zeta: &Binary) {
    let pencils = [
        ("mirror quintic", "toric", "x + y + z + w + t/(x*y*z*w) + 1", "10007"),
        ("mirror quintic", "toric", "x + y + z + w + t/(x*y*z*w) + 1", "101^2"),
        ("octahedral K3", "toric", "x + 1/x + y + 2/y + z + 5/z + t", "4001"),
        ("six-term K3", "projective", "x^4 + y^4 + z^4 + w^4 + t*x*y*z*w + 3*x^2*y*z", "1009"),
        ("dense plane quartic", "projective", PLANE_QUARTIC, "4001"),
    ];
    table::start("Every fibre of a pencil", &["pencil", "q", "the sweep", "memory", "each fibre", "a single command"]);
    let rows = pencils.map(|(name, kind, f, q)| Row::new(name, kind, f, q));
    // The peak memory of a process starts at that of its parent, so all are measured before their JSON is held here.
    let wholes = rows.each_ref().map(|row| {
        let run = zeta
            .require(row, process::best_of(|| sweep(zeta, row, "all", &["--format", "csv"]), |run| run.cpu_seconds))?;
        Some((run.cpu_seconds, run.peak_bytes, run.output.lines().count() - 1))
    });
    for ((row, whole), (name, _, _, q)) in rows.iter().zip(wholes).zip(pencils) {
        if let Some(((time, bytes, fibres), single)) = whole.zip(zeta.require(row, one_by_one(zeta, row))) {
            let each = time / fibres as f64;
            table::row([name.into(), q.into(), seconds(time), megabytes(bytes), seconds(each), seconds(single)]);
        }
    }
}

/// A whole process of `gp`, and the trace that it prints.
fn ellap(gp: &Path, row: &Row, max_seconds: u64) -> Result<(Run, BigInt)> {
    let script = tempfile::NamedTempFile::new()?;
    std::fs::write(&script, format!("{}; print(ellap(ellinit(one * ellfromeqn(f)))); quit\n", gp_polynomial(row)))?;
    let once = || {
        let mut command = Command::new(gp);
        command.args(["-qf", "-D", "nbthreads=1", "-D", "parisize=256M"]).arg(script.path());
        process::measure(command, max_seconds)
    };
    let run = process::best_of(once, |run| run.cpu_seconds)?;
    let trace = run.output.trim().parse()?;
    Ok((run, trace))
}

/// Both programs are timed as whole processes.
pub fn elliptic_curves(zeta: &Binary, peers: &Peers) {
    let curves = [
        ("y^2 + x*y - x^3 - a^125 - a^2 - 1", "2^163", "a^163 + a^7 + a^6 + a^3 + 1"),
        ("y^2 + x*y - x^3 - a^343 - a^2 - 1", "2^571", "a^571 + a^10 + a^5 + a^2 + 1"),
        ("y^2 - x^3 - x^2 - a*x - a^92 - a^2 - 1", "3^97", "a^97 + 2*a^3 + 2*a^2 + 2*a + 1"),
        ("y^2 - x^3 - x^2 - a*x - a^131 - a^2 - 1", "7^128", "a^128 + a^16 + 3"),
    ];
    table::start(
        "Elliptic curves over large extensions",
        &["q", "time", "memory", "PARI's `ellap`", "ours over PARI's"],
    );
    for (f, q, modulus) in curves {
        let row = Row {
            modulus: Some(modulus.into()),
            options: vec!["--smooth-model".into()],
            ..Row::new(q, "affine", f, q)
        };
        let Some((run, answer)) = zeta.require(&row, zeta.time(&row, &[])) else { continue };
        let peer = peers.gp_path().and_then(|gp| zeta.require(&row, ellap(gp, &row, peers.max_seconds)));
        if peer.as_ref().is_some_and(|(_, trace)| answer.numerator.get(1) != Some(&-trace)) {
            zeta.fault(&row, "PARI gives another trace");
        }
        let beside = peer.map_or([blank(), blank()], |(peer, _)| {
            [seconds(peer.cpu_seconds), figure(run.cpu_seconds / peer.cpu_seconds)]
        });
        table::row([q.into(), seconds(run.cpu_seconds), megabytes(run.peak_bytes)].into_iter().chain(beside));
    }
}
