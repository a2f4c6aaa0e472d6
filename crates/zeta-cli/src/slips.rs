//! Slips in a command line that the argument parser would blame on the wrong word.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser};

use crate::Cli;

/// The command line; or else a message, and the end of the process.
pub fn parse(words: Vec<OsString>) -> Cli {
    // A polynomial may begin with a minus sign, so a misspelt option would pass for one. None begins with two.
    if words.iter().any(|word| word.as_encoded_bytes().starts_with(b"--")) {
        let strict = |command: clap::Command| {
            command.mut_args(
                |argument| if argument.is_positional() { argument.allow_hyphen_values(false) } else { argument },
            )
        };
        match Cli::command().mut_subcommands(strict).try_get_matches_from(&words) {
            Ok(matches) => return Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()),
            Err(error) if stray_word(&error).is_some_and(|word| word.starts_with("--")) => error.exit(),
            Err(_) => {}
        }
    }
    Cli::try_parse_from(words).unwrap_or_else(|mut error| {
        let tip = match error.kind() {
            ErrorKind::InvalidSubcommand => "name the space first, as in: zeta affine \"y^2 = x^3 + 1\" -q 7",
            _ if stray_word(&error).is_some() => "put the polynomial in quotes, and give the field as -q 7",
            _ => error.exit(),
        };
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        error.exit()
    })
}

/// The word that no argument would take.
fn stray_word(error: &clap::Error) -> Option<String> {
    error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument).map(ToString::to_string)
}
