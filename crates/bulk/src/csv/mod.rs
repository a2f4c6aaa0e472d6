//! Records as rows of CSV. The columns, and the spelling of each cell, are part of the format of records.

mod columns;
mod decimal;
mod line;
mod row;

pub use columns::Columns;
pub use line::{cells, checksum, is_intact};
pub use row::{Cells, Ending, reworded, row, widened};

/// The version of the format, which is the first cell of every row.
pub const FORMAT: &str = "1";
