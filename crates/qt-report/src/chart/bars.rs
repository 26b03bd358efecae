//! A chart of named values: one level bar for each, from 0, with its name above and its value
//! beside.

use plotters::prelude::*;

use super::canvas::{self, COLOURS, Drawn, MARGIN, TITLE_HEIGHT, WIDTH, clip, label_font};

/// More bars than this make a chart too tall to take in, so only the greatest are drawn.
const MOST_BARS: usize = 16;

/// The heights of a bar's name, of the bar, and of both with the space below them.
const NAME_HEIGHT: i32 = 18;
const BAR_HEIGHT: i32 = 15;
const ROW_HEIGHT: i32 = 42;

/// The longest bar leaves room for a value with its error.
const LONGEST_BAR: i32 = WIDTH - 200;

/// The most characters of a name that fit in the width.
const NAME_LENGTH: usize = 64;

#[derive(Debug)]
pub(crate) struct Bars {
    pub title: String,
    pub bars: Vec<Bar>,
}

#[derive(Debug)]
pub(crate) struct Bar {
    pub name: String,
    pub value: f64,
    /// The value as a table would show it.
    pub text: String,
}

impl Bars {
    pub fn new(title: impl Into<String>, bars: impl IntoIterator<Item = Bar>) -> Self {
        let mut title = title.into();
        let mut bars: Vec<Bar> = bars.into_iter().filter(|bar| bar.value.is_finite()).collect();

        if bars.len() > MOST_BARS {
            title += &format!(" (top {MOST_BARS} of {})", bars.len());
            bars.sort_by(|one, other| other.value.total_cmp(&one.value));
            bars.truncate(MOST_BARS);
        }
        Self { title, bars }
    }

    pub(super) fn draw(&self, svg: &mut String) -> Drawn {
        let room = ROW_HEIGHT * self.bars.len() as i32 + MARGIN;
        let canvas = canvas::titled(svg, &self.title, WIDTH, room)?;
        let greatest = self.bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);

        for (row, bar) in (0..).zip(&self.bars) {
            let name_top = TITLE_HEIGHT + MARGIN + row * ROW_HEIGHT;
            canvas.draw_text(&clip(&bar.name, NAME_LENGTH), &label_font(), (MARGIN, name_top))?;

            // A value of 0 keeps a sliver, which marks where the bars start.
            let length = (bar.value / greatest * f64::from(LONGEST_BAR)).round().max(1.0) as i32;
            let top = name_top + NAME_HEIGHT;
            let end = MARGIN + length;
            let corners = [(MARGIN, top), (end, top + BAR_HEIGHT)];

            canvas.draw(&Rectangle::new(corners, COLOURS[0].filled()))?;
            canvas.draw_text(&bar.text, &label_font(), (end + MARGIN, top + 2))?;
        }
        Ok(canvas.present()?)
    }
}
