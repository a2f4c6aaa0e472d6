//! What an earlier run left in a file, held against the jobs of this one.

use serde::Deserialize;
use serde::de::IgnoredAny;
use zeta::Options;

use super::Store;
use crate::key::Key;
use crate::record::Stamp;
use crate::{Error, FORMAT, Result, Source};

/// How every record begins.
const OPENING: &[u8] = br#"{"format":"#;

pub struct Survey {
    /// By key. Equal lines of a batch have equal keys, and a record each.
    entries: Vec<Entry>,
    unwanted: Vec<u64>,
}

struct Entry {
    key: Key,
    line: u32,
    exit: u8,
    /// Whether a job has been matched to it.
    claimed: bool,
}

#[derive(Deserialize)]
struct Version {
    format: u64,
}

impl Entry {
    /// A limit may have been raised since, or a fault mended.
    fn is_worth_another_try(&self) -> bool {
        !matches!(self.exit, 0 | 2 | 3)
    }
}

impl Survey {
    /// Reads the keys of the records, which must all be of this run.
    pub fn read(store: &Store, run: Key) -> Result<Self> {
        let mut survey = Survey { entries: Vec::new(), unwanted: Vec::new() };
        for (number, text) in (1..).zip(store.lines()?) {
            let text = text?;
            let foreign = |reason| Error::Foreign { path: store.path.clone(), line: number, reason };
            if serde_json::from_slice::<Version>(&text).is_ok_and(|version| version.format != FORMAT) {
                return Err(foreign("has a format that this version does not know"));
            }
            match serde_json::from_slice::<Stamp>(&text) {
                Ok(Stamp { run: its, key, exit }) if its == run => {
                    let line = u32::try_from(number).map_err(|_| foreign("is past the limit of 2^32 records"))?;
                    survey.entries.push(Entry { key, line, exit, claimed: false });
                }
                Ok(_) => return Err(foreign("was written under other options, or for another sweep")),
                Err(_) if is_torn(&text, !survey.entries.is_empty()) => survey.unwanted.push(number),
                Err(_) => return Err(foreign("is no record of a batch or a sweep")),
            }
        }
        survey.entries.sort_unstable_by_key(|entry| (entry.key, entry.line));
        Ok(survey)
    }

    /// Decides which records stay. A sweep may share its file with the same sweep over other primes and values, but
    /// nothing shows that a record belongs to a batch except its line there.
    pub fn compare(&mut self, store: &Store, source: &mut Source, options: &Options) -> Result<()> {
        let is_batch = matches!(source, Source::Batch(_));
        if !self.entries.iter().any(|entry| is_batch || entry.is_worth_another_try()) {
            return Ok(());
        }
        if let Source::Batch(batch) = source {
            batch.make_repeatable()?;
        }
        let mut open = self.entries.len();
        for job in source.jobs(options)? {
            open -= usize::from(self.claim(job?.key));
            if open == 0 {
                break;
            }
        }
        let strays = self.entries.iter().filter(|entry| is_batch && !entry.claimed && entry.exit == 0);
        if let Some(line) = strays.map(|entry| entry.line.into()).min() {
            let reason = "answers an input that is not in this batch, or repeats another line";
            return Err(Error::Foreign { path: store.path.clone(), line, reason });
        }
        self.entries.retain_mut(|entry| {
            let stays = if std::mem::take(&mut entry.claimed) { !entry.is_worth_another_try() } else { !is_batch };
            self.unwanted.extend((!stays).then_some(u64::from(entry.line)));
            stays
        });
        self.unwanted.sort_unstable();
        Ok(())
    }

    /// The numbers of the lines to remove, ascending.
    pub fn unwanted_lines(&self) -> &[u64] {
        &self.unwanted
    }

    pub fn kept(&self) -> u64 {
        self.entries.len() as u64
    }

    /// Matches a job to a record with its key, if one is left.
    pub fn claim(&mut self, key: Key) -> bool {
        let next = self.entries.partition_point(|entry| (entry.key, !entry.claimed) < (key, true));
        self.entries.get_mut(next).filter(|entry| entry.key == key).map(|entry| entry.claimed = true).is_some()
    }
}

/// Whether the line is blank or what is left of a record. A crash of the machine can leave zero bytes in its place.
fn is_torn(line: &[u8], follows_records: bool) -> bool {
    let line = line.trim_ascii();
    let opens_as_record = line.iter().zip(OPENING).all(|(x, y)| x == y) || line.iter().all(|&byte| byte == 0);
    let is_json = serde_json::from_slice::<IgnoredAny>(line).is_ok();
    !is_json && (opens_as_record || follows_records && matches!(line[0], b'{' | 0))
}
