//! Text from bytes, as editors and shells save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark and with `\n` ending each line.
///
/// Without a mark, zero bytes mean UTF-16, and otherwise what is not UTF-8 is Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or_else(|| Error::unreadable(format!("the input begins as {} but is damaged", encoding.name())))?;
    if text.contains('\0') {
        return Err(Error::unreadable("the input is not text in UTF-8, UTF-16 or Windows-1252"));
    }
    // Ctrl-Z ends a DOS file.
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // The high byte of an ASCII character is zero.
    let [even, odd] = [0, 1].map(|first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count());
    match (even, odd) {
        (0, 0) if str::from_utf8(bytes).is_ok() => UTF_8,
        (0, 0) => WINDOWS_1252,
        _ if 64 * (even + odd) < bytes.len() => UTF_8,
        _ if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// The lines of [decoded](decode) text that holds one input a line, each trimmed and with its number, from 1.
/// Blank lines are left out, and so are comments: the lines that begin with `#`, `//`, `%` or `\\`.
pub fn records(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // Files that were joined keep a byte-order mark at each seam.
    let lines = text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'));
    let is_comment = |line: &str| ["#", "//", "%", r"\\"].iter().any(|mark| line.starts_with(mark));
    (1..).zip(lines).filter(move |(_, line)| !line.is_empty() && !is_comment(line))
}
