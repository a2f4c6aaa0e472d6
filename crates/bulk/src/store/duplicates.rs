//! Records of one job. Where a lock is local to one node of a cluster, two runs can each write one.

use std::collections::BTreeMap;

use super::{Store, json};
use crate::key::Key;
use crate::{Error, Result};

/// The keys that say how an answer was found and not what it is. They can depend on the limits and on the version.
pub const CIRCUMSTANCES: [&str; 7] = ["method", "route", "checks", "verified_by", "warnings", "factors", "checksum"];

/// Fails unless the answers on these lines, each given with the key of its job, are the same for the same job.
pub fn require_agreement(store: &Store, lines: &BTreeMap<u64, Key>) -> Result<()> {
    let Some((&last, _)) = lines.last_key_value() else { return Ok(()) };
    let mut answers = BTreeMap::new();
    for (line, text) in (1..=last).zip(store.lines()?) {
        let (text, Some(job)) = (text?, lines.get(&line)) else { continue };
        let answer = store.table.as_ref().map_or_else(|| json::answer(&text), |table| table.answer(&text));
        if *answers.entry(job).or_insert(answer) != answer {
            let reason = "gives another answer to the job of an earlier line with the same `key`";
            return Err(Error::Foreign { path: store.path.clone(), line, reason });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use zeta::{Options, Request};

    use super::*;
    use crate::{Source, Sweep, csv};

    #[test]
    fn two_whole_rows_of_one_job_may_differ_only_in_their_circumstances() {
        let source = || Source::Sweep(Sweep::new(Request::new("affine", "x*y", "5"), None, &[]).unwrap());
        let (options, file) = (Options::default(), tempfile::NamedTempFile::new().unwrap());
        let (header, mut jobs) = source().csv_jobs(&options).unwrap();
        let row = jobs.next().unwrap().unwrap().run(&options).line;
        for (column, agrees) in [("method", true), ("numerator", false)] {
            let mut cells = csv::cells(row.as_bytes());
            cells[header.split(',').position(|heading| heading == column).unwrap()].push('0');
            cells.pop();
            let other = format!("\"{}\",{}", cells.join("\",\""), csv::checksum(&cells));
            std::fs::write(&file, format!("{header}\n{row}\n{other}\n")).unwrap();
            match Store::open_csv(file.path(), source(), &options) {
                Ok((store, _)) => assert!(agrees && store.tally().kept == 1),
                Err(error) => assert!(!agrees && error.to_string().contains("another answer"), "{error}"),
            }
        }
    }
}
