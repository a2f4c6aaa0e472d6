//! The forms that an answer can take: text, JSON, another system's language, and a picture.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use zeta::{Answer, Notation, PicardFuchs};

use crate::output::Format;
use crate::text;
use crate::timeout::Watch;

#[derive(Args)]
pub struct Presentation {
    /// The form of the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Form,
    /// Draw the Newton polygon over the Hodge polygon, and the eigenvalues of Frobenius on their circle
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    #[arg(conflicts_with_all = ["precision", "counts_only", "estimate"])]
    plot: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// For people
    Text,
    /// One line, for programs
    Json,
    /// Statements for PARI/GP
    #[value(alias = "pari")]
    Gp,
    /// Statements for SageMath
    Sage,
    /// Statements for Magma
    Magma,
    /// Display mathematics, with amsmath
    #[value(alias = "tex")]
    Latex,
}

impl Form {
    fn notation(self) -> Option<Notation> {
        match self {
            Form::Text | Form::Json => None,
            Form::Gp => Some(Notation::Gp),
            Form::Sage => Some(Notation::Sage),
            Form::Magma => Some(Notation::Magma),
            Form::Latex => Some(Notation::Latex),
        }
    }
}

impl Presentation {
    /// The form for what is no answer, such as a plan.
    pub fn plain(&self) -> Format {
        if self.format == Form::Json { Format::Json } else { Format::Text }
    }

    /// Refuses, before the work, the forms that a character sum does not have.
    pub fn check_for_sum(&self, matrices: bool) -> zeta::Result<()> {
        if matrices && !matches!(self.format, Form::Text | Form::Json) {
            return Err(zeta::Error::Invalid("the matrices of a sum are given in --format text and json only".into()));
        }
        Ok(())
    }

    pub fn show_operators(&self, operators: &PicardFuchs, watch: &Watch) -> Result<()> {
        let text = self.format.notation().map_or_else(|| operators.to_string(), |notation| operators.write(notation));
        watch.printing(|| self.plain().print(operators, |_| text))
    }

    /// Prints the answer, then draws it. Neither is lost if the other fails.
    pub fn show(&self, answer: &Answer, watch: &Watch) -> Result<()> {
        let text = match (self.format, self.format.notation()) {
            (_, Some(notation)) => answer.write(notation),
            // The decimal digits of a large answer take time, so under a timeout they are made before any is printed.
            (Form::Json, _) if watch.is_set() => serde_json::to_string(answer)? + "\n",
            (Form::Json, _) => String::new(),
            _ => text::answer(answer, answer.invariants()?.as_ref()),
        };
        let format = if watch.is_set() { Format::Text } else { self.plain() };
        let printed = watch.printing(|| format.print(answer, |_| text));
        if let Some(path) = &self.plot {
            let svg = answer.picture()?;
            watch.printing(|| save(path, &svg))?;
        }
        printed
    }
}

/// Catches a slip in the name of a picture before the work starts.
pub fn svg_path(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err("pictures are in SVG, so the name must end in .svg".into());
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(format!("there is no folder {}", folder.display())),
        None => Ok(path),
    }
}

pub fn save(path: &Path, svg: &str) -> Result<()> {
    std::fs::write(path, svg).with_context(|| format!("cannot write {}", path.display()))
}
