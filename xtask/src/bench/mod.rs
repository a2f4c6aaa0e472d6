//! `cargo xtask bench`: tables in Markdown, with every answer checked.

mod binary;
mod compare;
mod families;
mod growth;
mod peers;
mod ranges;
mod row;
mod sums;
mod table;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use binary::Binary;
use row::Row;

#[derive(Args)]
pub struct Arguments {
    /// The tables to print
    #[arg(value_enum, default_value = "rows")]
    tables: Vec<Table>,
    /// Keep the rows of these groups
    #[arg(long, value_delimiter = ',')]
    group: Vec<String>,
    /// Keep the rows whose id contains one of these
    #[arg(long, value_delimiter = ',')]
    id: Vec<String>,
    /// Time this binary, and do not build one
    #[arg(long, value_name = "PATH")]
    zeta: Option<PathBuf>,
    /// Another build of `zeta`, for the table `baseline`
    #[arg(long, value_name = "PATH", required_if_eq("tables", "baseline"))]
    baseline: Option<PathBuf>,
    /// The cap on the CPU time of one run, ours or a peer's
    #[arg(long, value_name = "SECONDS", default_value_t = 240)]
    max_time: u64,
    #[command(flatten)]
    peers: peers::Paths,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    /// Time and memory of each row, beside the peers
    Rows,
    /// Each row beside another build of `zeta`
    Baseline,
    /// Growth in p, for each route
    Primes,
    /// Growth in p on a singular curve
    Curves,
    /// Growth in the extension degree
    Extensions,
    /// Every fibre of some pencils, and elliptic curves over large extensions beside PARI
    Families,
    /// Sweeps over all primes up to a bound
    Ranges,
    /// Growth in the precision N
    Precision,
    /// The routes as terms are added, beside the automatic choice
    Crossover,
    /// Each row on each route, beside the automatic choice
    Routes,
    /// Two threads against one, on the rows that take over half a second
    Threads,
    /// Estimate against measurement, on the rows that take over a second
    Estimates,
    /// Character sums in the extension degree and in p, beside direct summation
    Sums,
    /// All of these
    All,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let path = arguments.zeta.clone().map_or_else(|| crate::build("--bin", "zeta"), Ok)?;
    let zeta = Binary::new(path, arguments.max_time);
    let mut rows = Row::read_all(&crate::root().join("benches/benchmarks.jsonl"))?;
    rows.retain(|row| arguments.group.is_empty() || arguments.group.contains(&row.group));
    rows.retain(|row| arguments.id.is_empty() || arguments.id.iter().any(|part| row.id.contains(part)));
    ensure!(!rows.is_empty(), "no row has such a group and id");

    let asked = |table: &Table| arguments.tables.contains(table) || arguments.tables.contains(&Table::All);
    for table in Table::value_variants().iter().filter(|table| asked(table)) {
        match table {
            Table::Rows => compare::peers(&zeta, &rows, &peers::Peers::new(&arguments.peers, arguments.max_time)),
            Table::Baseline => {
                if let Some(path) = &arguments.baseline {
                    compare::baseline(&zeta, &Binary::new(path.clone(), arguments.max_time), &rows);
                }
            }
            Table::Primes => growth::primes(&zeta),
            Table::Curves => growth::modular_curve(&zeta, &rows),
            Table::Extensions => growth::extensions(&zeta),
            Table::Ranges => ranges::sweeps(&zeta),
            Table::Families => {
                families::elliptic_curves(&zeta, &peers::Peers::new(&arguments.peers, arguments.max_time));
                families::sweeps(&zeta);
            }
            Table::Precision => growth::precision(&zeta),
            Table::Crossover => compare::routes(&zeta, "Routes as terms are added", &growth::more_and_more_terms()),
            Table::Routes => compare::routes(&zeta, "Routes on each row", &rows),
            Table::Threads => compare::threads(&zeta, &rows),
            Table::Estimates => compare::estimates(&zeta, &rows),
            Table::Sums => sums::growth(&zeta),
            Table::All => {}
        }
    }
    zeta.verdict()
}
