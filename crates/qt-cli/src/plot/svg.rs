//! A chart, as SVG.

use plotters::prelude::*;
use qt_model::rounded;

use crate::output::safe;

const WIDTH: u32 = 520;

/// The palette of Okabe and Ito, whose colours the colour-blind can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(40, 40, 40),
    RGBColor(140, 140, 140),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Line,
    Dots,
    Dashed,
}

pub struct Series {
    pub name: String,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
}

#[derive(Default)]
pub struct Chart {
    pub title: String,
    pub across: String,
    pub up: String,
    pub logarithmic: bool,
    /// Names for the whole numbers of the horizontal axis, from 0.
    pub names: Vec<String>,
    pub series: Vec<Series>,
}

fn clip(text: &str, most: usize) -> String {
    let text = safe(text).replace(['\u{fffe}', '\u{ffff}'], "");
    if text.chars().count() > most {
        text.chars().take(most - 1).chain(['…']).collect()
    } else {
        text
    }
}

impl Chart {
    pub fn new(title: impl Into<String>, across: impl Into<String>, up: impl Into<String>) -> Self {
        Self { title: title.into(), across: across.into(), up: up.into(), ..Self::default() }
    }

    pub fn with(
        mut self,
        name: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points: Vec<_> =
            points.into_iter().filter(|point| point.0.is_finite() && point.1.is_finite()).collect();
        if !points.is_empty() && self.series.len() < COLOURS.len() {
            self.series.push(Series { name: name.into(), style, points });
        }
        self
    }

    /// None if there is nothing to draw.
    pub fn svg(&self) -> Option<String> {
        let mut text = String::new();
        self.draw(&mut text).ok()??;
        Some(text)
    }

    fn draw(&self, text: &mut String) -> Result<Option<()>, Box<dyn std::error::Error>> {
        let top = self
            .series
            .iter()
            .flat_map(|series| &series.points)
            .fold(0.0, |most: f64, point| most.max(point.1));
        let place = |&(x, y): &(f64, f64)| {
            if self.logarithmic { (y > 1e-8 * top).then(|| (x, y.log10())) } else { Some((x, y)) }
        };
        let all: Vec<Vec<(f64, f64)>> = self
            .series
            .iter()
            .map(|series| series.points.iter().filter_map(place).collect())
            .collect();
        let range = |of: fn(&(f64, f64)) -> f64| {
            all.iter().flatten().map(of).fold((f64::MAX, f64::MIN), |(least, most), value| {
                (least.min(value), most.max(value))
            })
        };
        let ((left, right), (low, high)) = (range(|point| point.0), range(|point| point.1));
        if right - left <= 1e-9 * right.abs() {
            return Ok(None);
        }
        let (low, high) = match self.logarithmic {
            true => (low.floor().min(high.ceil() - 1.0), high.ceil()),
            false if high <= 0.0 => (0.0, 1.0),
            false if low > 0.5 * high && high - low > 1e-6 * high => {
                (low - 0.1 * (high - low), high + 0.1 * (high - low))
            }
            false => (0.0, 1.05 * high),
        };
        let named: Vec<_> =
            self.series.iter().zip(COLOURS).filter(|entry| !entry.0.name.is_empty()).collect();
        let head = 36 + 20 * named.len().div_ceil(2) as u32;
        let area = SVGBackend::with_string(text, (WIDTH, head + 290)).into_drawing_area();
        let font = |size| TextStyle::from(("sans-serif", size).into_font());
        area.fill(&WHITE)?;
        area.draw_text(&clip(&self.title, 58), &font(21), (8, 8))?;
        for ((series, colour), at) in named.into_iter().zip(0..) {
            let (x, y) = (10 + at % 2 * WIDTH as i32 / 2, 36 + at / 2 * 20);
            area.draw(&Rectangle::new([(x, y + 4), (x + 16, y + 9)], colour.filled()))?;
            area.draw_text(&clip(&series.name, 30), &font(18), (x + 22, y))?;
        }
        let mut chart = ChartBuilder::on(&area)
            .margin_top(head + 6)
            .margin_right(24)
            .x_label_area_size(48)
            .y_label_area_size(78)
            .build_cartesian_2d(left..right, low..high)?;
        let across = |&x: &f64| match self.names.get(x.round() as usize) {
            Some(name) => {
                if (x - x.round()).abs() < 1e-6 {
                    clip(name, 11)
                } else {
                    String::new()
                }
            }
            None if self.names.is_empty() => rounded(x, 6),
            None => String::new(),
        };
        let up = |&y: &f64| match self.logarithmic {
            true if (y - y.round()).abs() > 1e-6 => String::new(),
            true => rounded(10.0_f64.powf(y), 1),
            false => rounded(y, 5),
        };
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(7)
            .y_labels(if self.logarithmic { (high - low) as usize + 1 } else { 7 })
            .x_label_formatter(&across)
            .y_label_formatter(&up);
        mesh.max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .label_style(font(18))
            .axis_desc_style(font(18));
        mesh.x_desc(clip(&self.across, 50)).y_desc(clip(&self.up, 32)).draw()?;
        for ((series, points), colour) in self.series.iter().zip(all).zip(COLOURS) {
            let thinned =
                |most: usize| points.iter().copied().step_by(points.len().div_ceil(most).max(1));
            match series.style {
                Style::Line => {
                    chart.draw_series(LineSeries::new(thinned(6000), colour.stroke_width(2)))
                }
                Style::Dashed => chart.draw_series(DashedLineSeries::new(
                    points.clone(),
                    6,
                    5,
                    colour.stroke_width(2),
                )),
                Style::Dots => chart.draw_series(thinned(120).map(|point| {
                    Circle::new(point, if points.len() == 1 { 6 } else { 3 }, colour.filled())
                })),
            }?;
        }
        area.present()?;
        Ok(Some(()))
    }
}
