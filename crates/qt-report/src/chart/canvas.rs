//! What all charts share: their width, colours, letters and title. Lengths are in pixels.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::text::safe;

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Two charts fit side by side in a report, and one can be read on a phone.
pub(super) const WIDTH: i32 = 520;

/// A chart of many days takes the room of two.
pub(super) const DOUBLE_WIDTH: i32 = 2 * WIDTH;

/// The room for the title.
pub(super) const TITLE_HEIGHT: i32 = 36;

/// The space between the edge and the text.
pub(super) const MARGIN: i32 = 8;

/// The most characters of a title that fit in the width.
const TITLE_LENGTH: usize = 58;

const TITLE_SIZE: i32 = 21;
const LABEL_SIZE: i32 = 18;

/// The palette of Okabe and Ito, whose colours the colour-blind can tell apart.
pub(super) const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(40, 40, 40),
    RGBColor(140, 140, 140),
];

/// A white sheet with a title, and this much room below it.
pub(super) fn titled<'a>(
    svg: &'a mut String,
    title: &str,
    width: i32,
    room: i32,
) -> Drawn<Canvas<'a>> {
    let size = (width as u32, (TITLE_HEIGHT + room) as u32);
    let canvas = SVGBackend::with_string(svg, size).into_drawing_area();

    canvas.fill(&WHITE)?;
    canvas.draw_text(&clip(title, TITLE_LENGTH), &font(TITLE_SIZE), (MARGIN, MARGIN))?;
    Ok(canvas)
}

pub(super) fn label_font() -> TextStyle<'static> {
    font(LABEL_SIZE)
}

fn font(size: i32) -> TextStyle<'static> {
    TextStyle::from(("sans-serif", size).into_font())
}

/// At most this many characters of a text, all of which XML allows.
pub(super) fn clip(text: &str, most: usize) -> String {
    let text = safe(text).replace(['\u{fffe}', '\u{ffff}'], "");
    if text.chars().count() <= most {
        return text;
    }
    text.chars().take(most - 1).chain(['…']).collect()
}
