//! What an earlier run left in a file, held against the jobs of this one.

use zeta::Options;

use super::csv::Table;
use super::{Store, duplicates, json};
use crate::key::Key;
use crate::{Error, Result, Source};

pub const LATER_FORMAT: &str = "has a format that this version does not know";
pub const OTHER_RUN: &str = "was written under other options, or for another sweep";
pub const NO_RECORD: &str = "is no record of a batch or a sweep";

/// What a line of the file is.
pub enum Found {
    /// With the fields of its [`Entry`].
    Record { run: Key, key: Key, exit: u8, may_be_misread: bool },
    /// The header of CSV.
    Header,
    /// A line that holds no result: blank, torn, or a second header.
    Debris,
    /// Something that no run in this format would write, with the reason.
    Foreign(&'static str),
}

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
    /// Whether it has no `checks`, and is a sum over affine space or has its field written out, as in `GF(49, 'a')`.
    /// Versions that wrote none cancelled the divisions in a sum, and took the default modulus for every such field.
    may_be_misread: bool,
}

impl Entry {
    /// A limit may have been raised since, or a fault mended.
    fn is_worth_another_try(&self) -> bool {
        !matches!(self.exit, 0 | 2 | 3)
    }

    /// Of the records of one job, those that are most worth keeping come first.
    fn rank(&self) -> impl Ord + use<> {
        (self.key, self.exit != 0, self.is_worth_another_try(), self.may_be_misread, self.line)
    }
}

impl Survey {
    /// Reads the keys of the records, which must all be of this run. A file of CSV is read through its table.
    pub fn read(store: &Store, mut table: Option<&mut Table>, run: Key) -> Result<Self> {
        let mut survey = Survey { entries: Vec::new(), unwanted: Vec::new() };
        for (number, text) in (1..).zip(store.lines()?) {
            let text = text?;
            let foreign = |reason| Error::Foreign { path: store.path.clone(), line: number, reason };
            let found = match &mut table {
                Some(table) => table.read(&text),
                None => json::read(&text, !survey.entries.is_empty()),
            };
            match found {
                Found::Record { run: its, key, exit, may_be_misread } if its == run => {
                    let line = u32::try_from(number).map_err(|_| foreign("is past the limit of 2^32 records"))?;
                    survey.entries.push(Entry { key, line, exit, claimed: false, may_be_misread });
                }
                Found::Record { .. } => return Err(foreign(OTHER_RUN)),
                Found::Header => {}
                Found::Debris => survey.unwanted.push(number),
                Found::Foreign(reason) => return Err(foreign(reason)),
            }
        }
        survey.entries.sort_unstable_by_key(Entry::rank);
        Ok(survey)
    }

    /// Fails if two answers to one job differ.
    pub fn compare_duplicates(&self, store: &Store) -> Result<()> {
        let is_same_job = |x: &Entry, y: &Entry| (x.key, x.may_be_misread) == (y.key, y.may_be_misread) && y.exit == 0;
        let repeated = self.entries.chunk_by(is_same_job).filter(|answers| answers.len() > 1);
        duplicates::require_agreement(store, &repeated.flatten().map(|entry| (entry.line.into(), entry.key)).collect())
    }

    /// Decides which records stay. A sweep may share its file with the same sweep over other primes and values, but
    /// nothing shows that a record belongs to a batch except its line there.
    pub fn compare(&mut self, store: &Store, source: &mut Source, options: &Options) -> Result<()> {
        let is_batch = matches!(source, Source::Batch(_));
        if !is_batch {
            // A sweep has each job once.
            self.entries.dedup_by(|later, first| {
                self.unwanted.extend((later.key == first.key).then_some(u64::from(later.line)));
                later.key == first.key
            });
        }
        if self.entries.iter().any(|entry| is_batch || entry.is_worth_another_try() || entry.may_be_misread) {
            self.claim_all(source, options)?;
        }
        // The records of a job are claimed from the first on. Any that are left then repeat those.
        let strays = self.entries.chunk_by(|x, y| x.key == y.key).map(|records| &records[0]);
        let strays = strays.filter(|entry| is_batch && !entry.claimed && entry.exit == 0);
        if let Some(line) = strays.map(|entry| entry.line.into()).min() {
            let reason = "answers an input that is not in this batch";
            return Err(Error::Foreign { path: store.path.clone(), line, reason });
        }
        self.entries.retain_mut(|entry| {
            let is_final = !entry.is_worth_another_try() && !entry.may_be_misread;
            let stays = if std::mem::take(&mut entry.claimed) { is_final } else { !is_batch };
            self.unwanted.extend((!stays).then_some(u64::from(entry.line)));
            stays
        });
        self.unwanted.sort_unstable();
        Ok(())
    }

    /// Matches the jobs to their records, and clears those of suspicion that were read as they are meant.
    fn claim_all(&mut self, source: &mut Source, options: &Options) -> Result<()> {
        if let Source::Batch(batch) = source {
            batch.make_repeatable()?;
        }
        let mut open = self.entries.len();
        for job in source.jobs(options)? {
            let job = job?;
            if let Some(entry) = self.next_unclaimed(job.key) {
                (entry.claimed, entry.may_be_misread) = (true, entry.may_be_misread && !job.was_always_read_so());
                open -= 1;
            }
            if open == 0 {
                break;
            }
        }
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
        self.next_unclaimed(key).map(|entry| entry.claimed = true).is_some()
    }

    fn next_unclaimed(&mut self, key: Key) -> Option<&mut Entry> {
        let next = self.entries.partition_point(|entry| (entry.key, !entry.claimed) < (key, true));
        self.entries.get_mut(next).filter(|entry| entry.key == key)
    }
}
