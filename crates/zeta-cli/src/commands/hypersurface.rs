//! `zeta toric`, `zeta affine` and `zeta projective`.

use anyhow::Result;
use clap::Args;
use zeta::{Plan, Space};

use crate::arguments::{Input, Work};
use crate::output::{self, Format};
use crate::{machine, text};

#[derive(Args)]
pub struct Arguments {
    /// The field: 49, 7^2 or GF(49, 'a')
    #[arg(short, value_name = "Q")]
    q: String,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    work: Work,
    /// The form of the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Print the plan with its estimate of time and memory, and stop
    #[arg(long)]
    estimate: bool,
    /// Show the plan and its estimate on standard error before the work starts
    #[arg(long)]
    verbose: bool,
}

pub fn run(space: Space, arguments: &Arguments) -> Result<()> {
    let problem = arguments.input.request(space.name(), &arguments.q)?.problem()?;
    output::warn(problem.polynomial().warnings());
    let plan = Plan::new(&problem, &arguments.work.options())?;
    if arguments.estimate {
        return arguments.format.print(&plan, text::plan);
    }
    if arguments.verbose {
        output::note(&plan);
    }
    let answer = machine::with_threads(arguments.work.threads, plan.estimate().seconds, || plan.run())?;
    arguments.format.print(&answer, text::answer)
}
