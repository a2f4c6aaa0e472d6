//! What all pictures share: the sheet, its title, the type and the colours.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::Result;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
pub const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
pub const INK: RGBColor = RGBColor(40, 40, 40);
pub const GREY: RGBColor = RGBColor(150, 150, 150);
pub const FAINT: RGBColor = RGBColor(228, 228, 228);

const TITLE_HEIGHT: u32 = 44;
/// The width in pixels that a character of a title is allowed.
const TITLE_PITCH: u32 = 9;

/// A white sheet with a title, and under it an area of this size to draw on.
pub fn sheet(title: &str, (width, height): (u32, u32), draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (width, height + TITLE_HEIGHT)).into_drawing_area();
        root.fill(&WHITE)?;
        let (top, body) = root.split_vertically(TITLE_HEIGHT);
        let middle = (width as i32 / 2, TITLE_HEIGHT as i32 / 2 + 4);
        top.draw_text(&printable(title, (width / TITLE_PITCH) as usize), &centred(19), middle)?;
        draw(&body)?;
        root.present()?;
    }
    Ok(svg)
}

pub fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

pub fn centred(size: u32) -> TextStyle<'static> {
    font(size).pos(Pos::new(HPos::Center, VPos::Center))
}

/// At most this many characters, and none that XML forbids. The backend escapes markup. A long text loses its middle.
pub fn printable(text: &str, most: usize) -> String {
    let allowed = |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c };
    let mut characters: Vec<char> = text.chars().map(allowed).collect();
    if characters.len() > most {
        characters.splice(most / 2..=characters.len() - (most - most / 2), ['…']);
    }
    characters.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let svg = sheet("</text><b>&\u{0}", (400, 10), |_| Ok(())).unwrap();
        assert!(svg.contains("&lt;/text&gt;&lt;b&gt;&amp;\u{fffd}") && !svg.contains("<b>"));
    }

    #[test]
    fn a_long_text_keeps_its_ends() {
        assert_eq!([printable("abcdefgh", 5), printable("abcde", 5)], ["ab…gh", "abcde"]);
    }
}
