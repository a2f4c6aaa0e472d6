//! A file of records that survives being killed at any moment.
//!
//! Records are only appended, as whole lines, so a kill can tear the last line and no other. The file is its own
//! journal: each record holds the key of its job, and a new run does the jobs whose keys are not there.

mod csv;
mod duplicates;
mod file;
mod json;
mod survey;

use std::fs::File;
use std::io::{BufRead, BufReader, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use zeta::Options;

use crate::csv::{Columns, widened};
use crate::{Error, Jobs, Record, Result, Source, Tally};
use csv::Table;
use survey::Survey;

/// How often what was written is forced to the disk. Only a crash of the whole machine loses the rest.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

/// A file of records, locked against other runs until this is dropped.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    file: File,
    /// `None` for JSON.
    table: Option<Table>,
    tally: Tally,
    synced: Instant,
}

impl Store {
    /// How long a finished record should wait for its turn before it is stored ahead of it; see
    /// [`Records::start`](crate::Records::start).
    pub const PATIENCE: Duration = Duration::from_secs(2);

    /// Opens or creates the file, and gives the jobs that it lacks.
    ///
    /// Torn lines are removed. So are the errors that another try may cure, which are internal faults and limits, the
    /// errors of lines that a batch no longer has, and repeated records that agree. Anything else that is not of this run is [`Error::Foreign`].
    pub fn open(path: &Path, source: Source, options: &Options) -> Result<(Store, Jobs)> {
        source.admit(options)?;
        Store::resume(path, source, options, None)
    }

    /// The same for a file of CSV, and jobs as those of [`Source::csv_jobs`]. It writes the header. If a batch has
    /// gained a parameter, the file gains its column.
    pub fn open_csv(path: &Path, mut source: Source, options: &Options) -> Result<(Store, Jobs)> {
        let table = Table::new(source.columns(options)?, matches!(source, Source::Batch(_)));
        Store::resume(path, source, options, Some(table))
    }

    fn resume(path: &Path, mut source: Source, options: &Options, mut table: Option<Table>) -> Result<(Store, Jobs)> {
        let (file, tally, synced) = (file::lock(path)?, Tally::default(), Instant::now());
        let mut store = Store { path: path.into(), file, table: None, tally, synced };
        let mut survey = Survey::read(&store, table.as_mut(), source.run(options))?;
        store.table = table;
        survey.compare_duplicates(&store)?;
        survey.compare(&store, &mut source, options)?;
        file::mend(path, &mut store.file, survey.unwanted_lines()).map_err(|cause| store.failure(cause))?;
        let columns = store.write_header().map_err(|cause| store.failure(cause))?;
        store.tally.kept = survey.kept();
        let jobs = source.jobs_with(columns, options)?;
        let missing = jobs.filter(move |job| !job.as_ref().is_ok_and(|job| survey.claim(job.key)));
        Ok((store, Box::new(missing)))
    }

    /// Gives a mended file of CSV the columns that the jobs need, and returns all that it has.
    fn write_header(&mut self) -> std::io::Result<Option<Columns>> {
        let Some(table) = &self.table else { return Ok(None) };
        let columns = table.columns();
        match &table.found {
            None => file::append(&mut self.file, (columns.header() + "\n").as_bytes())?,
            Some(old) if *old != columns => {
                self.file = file::rewrite(&self.path, &self.file, |number, line| {
                    Some(if number == 1 { columns.header() } else { widened(csv::cells(&line), old, &columns) }.into())
                })?;
            }
            Some(_) => {}
        }
        Ok(Some(columns))
    }

    /// Writes a record. If that fails, as on a full disk, no part of it stays.
    pub fn append(&mut self, record: &Record) -> Result<()> {
        self.append_all(std::slice::from_ref(record))
    }

    /// Writes some records at once. If that fails, those that fit stay.
    pub fn append_all(&mut self, records: &[Record]) -> Result<()> {
        if records.iter().any(|record| record.is_json() != self.table.is_none()) {
            return Err(Error::Invalid("a file holds either JSON or CSV, and this record is the other".into()));
        }
        let text = String::from_iter(records.iter().flat_map(|record| [record.line(), "\n"]));
        match file::append(&mut self.file, text.as_bytes()) {
            Ok(()) => records.iter().for_each(|record| self.tally.add(record)),
            Err(_) if records.len() > 1 => records.iter().try_for_each(|record| self.append(record))?,
            Err(cause) => return Err(self.failure(cause)),
        }
        if self.synced.elapsed() > SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    /// Forces the records to the disk. Call it at the end: some file systems report a full disk only here.
    pub fn sync(&mut self) -> Result<()> {
        self.synced = Instant::now();
        self.file.flush().and_then(|()| self.file.sync_data()).map_err(|cause| self.failure(cause))
    }

    /// What was there, and what has been added.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// Every line of the file, without its ending.
    pub fn lines(&self) -> Result<impl Iterator<Item = Result<Vec<u8>>>> {
        (&self.file).rewind().map_err(|cause| self.failure(cause))?;
        Ok(BufReader::new(&self.file).split(b'\n').map(|line| line.map_err(|cause| self.failure(cause))))
    }

    fn failure(&self, cause: std::io::Error) -> Error {
        Error::Output { path: self.path.clone(), cause }
    }
}
