//! `zeta polytope`.

use anyhow::Result;
use clap::Args;

use crate::arguments::Input;
use crate::output::{self, Format};
use crate::text;

#[derive(Args)]
pub struct Arguments {
    /// Read the polynomial over this field, where terms may vanish [default: over Q]
    #[arg(short, value_name = "Q")]
    q: Option<String>,
    #[command(flatten)]
    input: Input,
    /// The form of the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let polytope =
        arguments.input.request("polytope", arguments.q.as_deref().unwrap_or_default())?.newton_polytope()?;
    output::warn(&polytope.warnings);
    arguments.format.print(&polytope, text::polytope)
}
