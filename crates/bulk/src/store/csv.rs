//! What a line is, in a file of CSV, which a spreadsheet may have saved.

use super::duplicates::CIRCUMSTANCES;
use super::survey::{Found, LATER_FORMAT, NO_RECORD, OTHER_RUN};
use crate::csv::{self, Columns, Ending, FORMAT};
use crate::key::Key;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const CHANGED: &str = "was changed after it was written, as when a spreadsheet rounds integers or makes dates of \
                       fractions: delete the row to have it done again";

/// A file that is read from its first line on.
#[derive(Debug)]
pub struct Table {
    /// The columns that the jobs need.
    needed: Columns,
    /// Whether the file may have other parameters, as that of a batch does after lines were added or mended.
    may_differ: bool,
    /// The columns of the file, once its header is read.
    pub found: Option<Columns>,
}

impl Table {
    pub fn new(needed: Columns, may_differ: bool) -> Self {
        Table { needed, may_differ, found: None }
    }

    /// The columns that hold both the rows of the file and those to come.
    pub fn columns(&self) -> Columns {
        self.needed.union(self.found.as_ref().unwrap_or(&self.needed))
    }

    pub fn read(&mut self, line: &[u8]) -> Found {
        let (line, cells) = (bare(line), cells(line));
        if cells.iter().all(|cell| cell.trim_matches(['\0', ' ']).is_empty()) {
            return Found::Debris;
        }
        match &self.found {
            Some(columns) if cells[0] == FORMAT || line.contains(&0) => read_row(line, &cells, columns),
            Some(columns) if Columns::parse(&cells).as_ref() == Some(columns) => Found::Debris,
            Some(_) if cells[0].parse::<u64>().is_ok() && cells.len() > 1 => Found::Foreign(LATER_FORMAT),
            Some(_) => self.read_other(line, &cells),
            None => match Columns::parse(&cells) {
                Some(columns) if columns == self.needed || self.may_differ && columns.counts == self.needed.counts => {
                    self.found = Some(columns);
                    Found::Header
                }
                _ => self.read_other(line, &cells),
            },
        }
    }

    /// A line that is neither the header nor a row under it.
    fn read_other(&self, line: &[u8], cells: &[String]) -> Found {
        let written = line.iter().rposition(|&byte| byte != 0).map_or(line, |last| &line[..=last]);
        if self.needed.header().as_bytes().starts_with(written) {
            return Found::Debris;
        }
        Found::Foreign(match (&self.found, Ending::of(cells)) {
            _ if line.starts_with(br#"{"format":"#) => {
                "is a record in JSON, but this run writes CSV: ask for the format json"
            }
            (Some(_), Some(_)) => CHANGED,
            (None, Some(_)) if !opens_as_header(line) => "is a row, but no header comes before it",
            _ if Columns::parse(cells).is_some() => OTHER_RUN,
            (None, _) => fault_of_header(line),
            (Some(_), None) => NO_RECORD,
        })
    }

    /// The fingerprint of the answer in a row, without its circumstances.
    pub fn answer(&self, line: &[u8]) -> Key {
        let cells = self.found.iter().flat_map(Columns::headings).zip(cells(line));
        Key::of(&Vec::from_iter(cells.filter(|(heading, _)| !CIRCUMSTANCES.contains(&&**heading))))
    }
}

/// Why a first line is no header.
fn fault_of_header(line: &[u8]) -> &'static str {
    let letters =
        String::from_iter(line.iter().filter(|byte| byte.is_ascii_alphabetic()).map(|&byte| char::from(byte)));
    if !["formatidq", "checksum"].iter().any(|headings| letters.to_lowercase().contains(headings)) {
        "is no record of a batch or a sweep, nor the header with which their CSV begins"
    } else if line.contains(&0) {
        "is in UTF-16: save the file as CSV in UTF-8"
    } else if line.contains(&b'\r') {
        "ends in a carriage return alone: save the file with LF or CRLF"
    } else if !line.contains(&b',') {
        "has another separator than the comma: save the file with commas"
    } else {
        "has other columns than this version writes: they were changed or moved, or are of a later format"
    }
}

/// A crash of the machine can leave zero bytes in place of any part of a row.
fn read_row(line: &[u8], cells: &[String], columns: &Columns) -> Found {
    match Ending::of(cells) {
        _ if line.contains(&0) => Found::Debris,
        Some(Ending { run, key, exit }) if cells.len() == columns.width() && csv::is_intact(cells) => {
            Found::Record { run, key, exit, may_be_misread: false }
        }
        None if cells.len() < columns.width() || is_cut_in_checksum(cells) => Found::Debris,
        _ => Found::Foreign(CHANGED),
    }
}

fn is_cut_in_checksum(cells: &[String]) -> bool {
    cells.split_last().is_some_and(|(last, others)| {
        let checksum = csv::checksum(others);
        checksum != *last && checksum.starts_with(last)
    })
}

pub fn opens_as_header(line: &[u8]) -> bool {
    cells(line).first_chunk().is_some_and(|[format, id]| format == "format" && id == "id")
}

pub fn cells(line: &[u8]) -> Vec<String> {
    csv::cells(bare(line))
}

/// The line without what a spreadsheet adds to its ends.
fn bare(line: &[u8]) -> &[u8] {
    line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii()
}
