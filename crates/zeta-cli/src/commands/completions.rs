//! `zeta completions`.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::output::Format;

#[derive(Args)]
pub struct Arguments {
    /// For bash, put `source <(zeta completions bash)` in ~/.bashrc
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::Cli::command(), "zeta", &mut script);
    Format::Text.print(&String::from_utf8(script)?, String::clone)
}
