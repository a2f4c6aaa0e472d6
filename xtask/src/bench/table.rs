//! Markdown tables, printed a row at a time since a row can take minutes.

/// Prints a heading and the head of its table.
pub fn start(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().map(|cell| cell.replace('|', "/")).collect::<Vec<_>>().join(" | "));
}

/// A positive number to three significant digits, or to the unit.
pub fn figure(x: f64) -> String {
    format!("{x:.*}", (2.0 - x.log10().floor()).clamp(0.0, 6.0) as usize)
}

pub fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", figure(seconds * 1e3)) } else { format!("{} s", figure(seconds)) }
}

pub fn megabytes(bytes: f64) -> String {
    format!("{} MB", figure(bytes / 1e6))
}

/// The cell of a measurement that was not made.
pub fn blank() -> String {
    "–".into()
}
