//! The differential test at any length: `cargo xtask differential --count 20000 --seed 1`.

mod differential;

use std::process::ExitCode;

use clap::Parser;
use differential::surfaces;

/// Hold the p-adic answers to seeded random inputs against enumeration
#[derive(Parser)]
#[command(bin_name = "cargo xtask differential")]
struct Arguments {
    /// The number of inputs
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// The same seed gives the same inputs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of the first trial, to repeat one or to go on from an earlier run
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Skip inputs whose estimate is past this many seconds [default: 2, or 0.1 for systems]
    #[arg(long)]
    max_time: Option<f64>,
    /// Draw character sums, and hold them against direct summation
    #[arg(long)]
    sums: bool,
    /// Draw inputs with planted singularities, and dense forms over small fields
    #[arg(long, conflicts_with = "sums")]
    planted: bool,
    /// Draw systems and weighted forms, and hold both methods against every point of the space
    #[arg(long, conflicts_with_all = ["sums", "planted"])]
    systems: bool,
    /// Draw sums of rational functions in one variable
    #[arg(long, conflicts_with_all = ["sums", "planted", "systems"])]
    rational: bool,
    /// Draw double planes with singular branch curves, and count a refusal for the geometry as a fault
    #[arg(long, conflicts_with_all = ["sums", "planted", "systems", "rational"])]
    double_planes: bool,
    /// Draw nodal cubic threefolds and reducible hypersurfaces, and do the same
    #[arg(long, conflicts_with_all = ["sums", "planted", "systems", "rational", "double_planes"])]
    cubics_and_unions: bool,
    /// Draw plane curves with planted singularities, some of them wild
    #[arg(long, conflicts_with_all = ["sums", "planted", "systems", "rational", "double_planes", "cubics_and_unions"])]
    curves: bool,
}

fn main() -> ExitCode {
    let Arguments {
        count,
        seed,
        first,
        max_time,
        sums,
        planted,
        systems,
        rational,
        double_planes,
        cubics_and_unions,
        curves,
    } = Arguments::parse();
    let draw = if sums {
        differential::sums::problem
    } else if rational {
        differential::rational::problem
    } else if curves {
        differential::planted::curve
    } else if planted {
        differential::planted::problem
    } else if systems {
        differential::systems::problem
    } else {
        differential::generate::problem
    };
    let max_time = max_time.unwrap_or(if systems { 0.1 } else { 2.0 });
    let trials = first..first.saturating_add(count);
    let tally = match (double_planes, cubics_and_unions) {
        (true, _) => differential::run_with(surfaces::double_plane, surfaces::trial, seed, trials, max_time),
        (_, true) => differential::run_with(surfaces::cubic_or_union, surfaces::trial, seed, trials, max_time),
        _ => differential::run(draw, seed, trials, max_time),
    };
    println!("{tally}");
    if tally.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
