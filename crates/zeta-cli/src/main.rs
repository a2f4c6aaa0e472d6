//! The command `zeta`: arguments in, text or JSON out, and an exit status that says what went wrong.

mod arguments;
mod commands;
mod output;
mod present;
mod progress;
mod slips;
mod text;
mod timeout;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use bulk::machine;
use clap::Parser;

use commands::Command;

const EXAMPLES: &str = "\
Examples:
  zeta affine \"y^2 = x^3 + x + 1\" -q 5 --counts 3
  zeta projective \"x^4 + y^4 + z^4 + w^4 + x*y*z*w\" -q 101
  zeta toric \"x + y + 1/(x*y) + a\" -q 3^5 --generator a --format json
  zeta exp-sum \"x + 3/x\" -q 7 --twist 1/2
  zeta sweep affine \"y^2 = x^3 + 11*x + 17\" --primes 5..1000 --out curve.jsonl
  zeta affine \"y^2 = x^5 + x + 3\" -q 101 --format gp
  zeta toric \"x + y + z + 1/(x*y*z) + 1\" -q 31 --plot frobenius.svg
  zeta polytope \"x + y + z + 1/(x*y*z) + 1\" --plot polytope.svg
  zeta completions bash

Exit status: 0 an answer; 1 an internal fault; 2 unreadable input; 3 input outside the hypotheses; 4 past a limit.";

/// Zeta functions of hypersurfaces over finite fields, by Dwork cohomology
#[derive(Parser)]
#[command(name = "zeta", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|fault| {
        let place = fault.location().map(|place| format!(" at {place}")).unwrap_or_default();
        let cause = fault.payload_as_str().unwrap_or("no cause is known");
        output::note(format_args!("error: an internal fault{place}, so no answer is given: {cause}"));
        std::process::exit(1);
    }));
    let Err(error) = slips::parse(std::env::args_os().flat_map(detach_field).collect()).command.run() else {
        return ExitCode::SUCCESS;
    };
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let message = match error.downcast_ref() {
        Some(commands::Singularities(points)) => format!("{}\n{points}", error.root_cause()),
        None => format!("{error:#}"),
    };
    output::note(format_args!("error: {}", arguments::with_flags(&message)));
    ExitCode::from(
        error.downcast_ref().map(bulk::exit_status).or(error.downcast_ref().map(bulk::Error::status)).unwrap_or(1),
    )
}

/// Writes `-q49` as `-q 49`. A polynomial may begin with a minus sign, so the parser would take it for one.
fn detach_field(word: OsString) -> Vec<OsString> {
    let is_order = |text: &&str| !text.is_empty() && text.split('^').all(|part| part.parse::<u64>().is_ok());
    let order = word.to_str().and_then(|word| word.strip_prefix("-q")).map(|order| order.trim_start_matches('='));
    order.filter(is_order).map(|order| vec!["-q".into(), order.into()]).unwrap_or_else(|| vec![word])
}
