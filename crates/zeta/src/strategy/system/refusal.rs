//! Why no strategy takes a system.

use variety::Effort;
use variety::system::System;

use crate::strategy::degenerate::model::geometry;
use crate::{Error, Options, Result};

const ADVICE: &str = "`options.counts_only` and `options.precision = N` need no hypothesis, \
    if `options.method` and `options.route` are left out";

pub(super) fn out_of_reach(set: &System, options: &Options) -> Result<Error> {
    let reason = match geometry(options, |effort| reason(set, effort)) {
        Ok(Some(reason)) => format!("{reason}, so no route is proved for their zeta function"),
        Ok(None) | Err(Error::TooLarge { .. }) => "no route that the options allow takes this system".into(),
        Err(error) => return Err(error),
    };
    Ok(Error::Unsupported(format!("{reason}\n{ADVICE}")))
}

/// The hypothesis that fails, if one does.
fn reason(set: &System, effort: &Effort) -> std::result::Result<Option<String>, variety::Error> {
    let Some(mut set) = set.simplified() else { return Ok(None) };
    let Some(dimension @ 2..) = set.dimension(effort)? else { return Ok(None) };
    while let Some(fewer) = set.without_redundant(effort)? {
        set = fewer;
    }
    let fault = if dimension + set.equations.len() > set.space_dimension() {
        "are no complete intersection of their equations"
    } else if set.grading().is_none() {
        "are singular in projective space or on its boundary"
    } else if !set.is_quasi_smooth(effort)? {
        "are singular"
    } else if set.vanishing_hodge_numbers(effort)?.is_none() {
        "have no nondegenerate model, and too few ample equations to tell their Betti numbers"
    } else {
        return Ok(None);
    };
    Ok(Some(format!("the zeros of this system have dimension {dimension} and {fault}")))
}
