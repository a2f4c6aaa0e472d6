//! Other programs: their input, their answer, and their time, measured or on record.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::Args;
use itertools::Itertools;
use num_bigint::BigInt;
use polytope::Polytope;

use super::binary::Binary;
use super::row::{Curve, Recorded, Row};
use crate::process::{self, Run};

/// Peers that are already built. Without one, its recorded times are scaled by the calibration.
#[derive(Args)]
pub struct Paths {
    /// ToricControlledReduction's example program `readfile.exe`
    #[arg(long, value_name = "PATH")]
    toric_controlled_reduction: Option<PathBuf>,
    /// A program `PATH IN OUT` that passes the text of IN to controlledreduction's `zeta_function` and writes the
    /// polynomial to OUT
    #[arg(long, value_name = "PATH")]
    controlled_reduction: Option<PathBuf>,
    /// PARI's `gp`, for `ellcard`, `hyperellcharpoly` and `hgmeulerfactor`
    #[arg(long, value_name = "PATH")]
    gp: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Peer {
    Toric,
    Controlled,
    Elliptic,
    Hyperelliptic,
    Hypergeometric,
}

impl Peer {
    pub const ALL: [Peer; 5] =
        [Peer::Toric, Peer::Controlled, Peer::Elliptic, Peer::Hyperelliptic, Peer::Hypergeometric];

    pub fn name(self) -> &'static str {
        match self {
            Peer::Toric => "ToricControlledReduction",
            Peer::Controlled => "controlledreduction",
            Peer::Elliptic => "PARI ellcard",
            Peer::Hyperelliptic => "PARI hyperellcharpoly",
            Peer::Hypergeometric => "PARI hgmeulerfactor",
        }
    }

    /// Whether it takes any hypersurface, and not one family.
    pub fn is_general(self) -> bool {
        matches!(self, Peer::Toric | Peer::Controlled)
    }

    fn takes(self, row: &Row) -> bool {
        let over_prime_field = row.characteristic() == row.q;
        match self {
            Peer::Toric => over_prime_field && row.curve.is_none() && row.is_hypersurface(),
            Peer::Controlled => over_prime_field && row.kind == "projective" && row.is_hypersurface(),
            Peer::Elliptic => row.curve == Some(Curve::Elliptic),
            Peer::Hyperelliptic => row.curve == Some(Curve::Hyperelliptic),
            Peer::Hypergeometric => row.hypergeometric.is_some(),
        }
    }
}

/// How a peer did on a row.
pub enum Outcome {
    /// Timed now, with its polynomial in T.
    Measured {
        seconds: f64,
        bytes: f64,
        factor: Vec<BigInt>,
    },
    /// On record, and scaled to this machine unless rough.
    OnRecord {
        seconds: f64,
        rough: bool,
    },
    NoAnswer(String),
}

pub struct Peers<'a> {
    paths: &'a Paths,
    pub max_seconds: u64,
    calibration: OnceCell<Option<f64>>,
}

impl<'a> Peers<'a> {
    pub fn new(paths: &'a Paths, max_seconds: u64) -> Self {
        Peers { paths, max_seconds, calibration: OnceCell::new() }
    }

    pub fn gp_path(&self) -> Option<&Path> {
        self.paths.gp.as_deref()
    }

    /// `None` if the row is not the peer's kind, or if it is neither at hand nor on record.
    pub fn outcome(&self, peer: Peer, row: &Row, zeta: &Binary) -> Option<Outcome> {
        let path = match peer {
            Peer::Toric => &self.paths.toric_controlled_reduction,
            Peer::Controlled => &self.paths.controlled_reduction,
            Peer::Elliptic | Peer::Hyperelliptic | Peer::Hypergeometric => &self.paths.gp,
        };
        match (row.peers.get(peer.name()), path) {
            (Some(Recorded::Remark(why)), _) => Some(Outcome::NoAnswer(why.clone())),
            (_, Some(path)) if peer.takes(row) => {
                Some(self.measure(peer, path, row, zeta).unwrap_or_else(|error| Outcome::NoAnswer(error.to_string())))
            }
            (Some(&Recorded::Seconds(seconds)), _) => {
                let scale = row.calibration.and_then(|then| Some(self.calibration()? / then));
                Some(Outcome::OnRecord { seconds: seconds * scale.unwrap_or(1.0), rough: scale.is_none() })
            }
            (None, _) => None,
        }
    }

    /// The seconds that `gp` takes here for the computation that was timed beside the records.
    fn calibration(&self) -> Option<f64> {
        let gp = self.paths.gp.as_deref().unwrap_or(Path::new("gp"));
        let work = "Vec(hyperellcharpoly(Mod(1, 4099) * (x^7 + x + 3)))";
        *self.calibration.get_or_init(|| Some(self.gp(gp, "", work).ok()?.cpu_seconds))
    }

    fn measure(&self, peer: Peer, path: &Path, row: &Row, zeta: &Binary) -> Result<Outcome> {
        let once = || match peer {
            Peer::Toric => self.through_files(path, &toric_input(row, zeta.forecast(row)?.terms)?),
            Peer::Controlled => self.through_files(path, &controlled_input(row, &zeta.forecast(row)?.terms)),
            Peer::Elliptic => self.gp(
                path,
                &format!("{}; q = {}; E = one * ellfromeqn(subst(f, z, 1))", gp_polynomial(row), row.q),
                "[1, ellcard(ellinit(E)) - q - 1, q]",
            ),
            Peer::Hyperelliptic => {
                self.gp(path, &format!("{}; f = -subst(f, y, 0)", gp_polynomial(row)), "Vec(hyperellcharpoly(f))")
            }
            Peer::Hypergeometric => {
                let (template, t) = row.hypergeometric.as_ref().context("no hypergeometric data")?;
                self.gp(
                    path,
                    &format!("H = hgminit({template})"),
                    &format!("Vecrev(hgmeulerfactor(H, {t}, {}))", row.q),
                )
            }
        };
        let run = process::best_of(once, |run| run.cpu_seconds)?;
        let mut factor = last_list(&run.output).context("it gave no polynomial")?;
        if peer.is_general() {
            factor.reverse();
        }
        Ok(Outcome::Measured { seconds: run.cpu_seconds, bytes: run.peak_bytes, factor })
    }

    /// Runs `program IN OUT`; the run's output is the text of OUT.
    fn through_files(&self, program: &Path, input: &str) -> Result<Run> {
        let folder = tempfile::tempdir()?;
        let (source, target) = (folder.path().join("in"), folder.path().join("out"));
        std::fs::write(&source, input)?;
        let mut command = Command::new(program);
        command.arg(source).arg(&target).env("OMP_NUM_THREADS", "1");
        let run = process::measure(command, self.max_seconds)?;
        Ok(Run { output: std::fs::read_to_string(target).context("it wrote no answer")?, ..run })
    }

    /// Evaluates `work` in `gp`, timed by its own clock, so without its start and the set-up. That clock counts
    /// milliseconds, so short work is repeated.
    fn gp(&self, gp: &Path, set_up: &str, work: &str) -> Result<Run> {
        let script = tempfile::NamedTempFile::new()?;
        let timed =
            format!("start = getabstime(); runs = 0; until(getabstime() > start + 50, result = {work}; runs++)");
        let report = r#"printf("%.6f\n", (getabstime() - start) / runs); print(result)"#;
        std::fs::write(&script, format!("{set_up};\n{timed}; {report}\nquit\n"))?;
        let mut command = Command::new(gp);
        command.args(["-qf", "-D", "nbthreads=1", "-D", "parisize=256M", "-D", "parisizemax=3G"]).arg(script.path());
        let run = process::measure(command, self.max_seconds)?;
        let milliseconds: f64 = run.output.lines().next().and_then(|line| line.parse().ok()).context("gp failed")?;
        Ok(Run { cpu_seconds: milliseconds / 1e3, ..run })
    }
}

/// Statements for `gp` that set `f` to the row's polynomial over its field.
pub fn gp_polynomial(row: &Row) -> String {
    let p = row.characteristic();
    let one = row
        .modulus
        .as_ref()
        .map_or_else(|| format!("Mod(1, {p})"), |modulus| format!("(a = ffgen(Mod(1, {p}) * ({modulus}), 'a))^0"));
    format!("one = {one}; f = one * ({})", row.f)
}

/// `label:monomials:coefficients:A:b:p`, where A v + b >= 0 is the Newton polytope in a torus.
fn toric_input(row: &Row, terms: Vec<(Vec<i64>, String)>) -> Result<String> {
    let (mut points, coefficients): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
    if row.kind == "projective" {
        points.iter_mut().for_each(|point| point.truncate(point.len() - 1));
    }
    let polytope = Polytope::new(&points)?;
    let (b, a): (Vec<_>, Vec<_>) = polytope.facets().iter().map(|form| (form[0], &form[1..])).unzip();
    Ok(format!("{}:{points:?}:[{}]:{a:?}:{b:?}:{}\n", row.id, coefficients.join(","), row.q).replace(' ', ""))
}

/// p, the monomials and the coefficients, as NTL reads them.
fn controlled_input(row: &Row, terms: &[(Vec<i64>, String)]) -> String {
    let monomials = terms.iter().map(|(exponent, _)| format!("[{}]", exponent.iter().join(" "))).join("");
    format!("{}\n[{monomials}]\n[{}]\n", row.q, terms.iter().map(|(_, coefficient)| coefficient).join(" "))
}

/// The integers between the last pair of square brackets.
fn last_list(text: &str) -> Option<Vec<BigInt>> {
    let (list, _) = text.rsplit_once('[')?.1.split_once(']')?;
    list.split([',', ' ']).filter(|word| !word.is_empty()).map(|word| word.parse().ok()).collect()
}
