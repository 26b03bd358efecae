//! Drawing a chart of curves: its legend, its axes and the curves. Lengths are in pixels.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use qt_model::rounded;

use super::canvas::{self, COLOURS, Canvas, Drawn, MARGIN, TITLE_HEIGHT, WIDTH, clip, label_font};
use super::curves::{Curves, Frame, Spot, Style};
use crate::digits;

type Plane<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// The height of the plane with its axis across, and the room on each of its sides.
const PLANE_HEIGHT: i32 = 290;
const ROOM_ABOVE: i32 = 6;
const ROOM_RIGHT: i32 = 24;
const ROOM_BELOW: i32 = 48;
const ROOM_LEFT: i32 = 78;

const LEGEND_COLUMNS: i32 = 2;
const LEGEND_ROW_HEIGHT: i32 = 20;

/// The most characters that fit in an entry of the legend, under a tick, and along each axis.
const LEGEND_LENGTH: usize = 30;
const TICK_LENGTH: usize = 11;
const X_LABEL_LENGTH: usize = 50;
const Y_LABEL_LENGTH: usize = 32;

/// The most ticks on a linear axis.
const TICKS: usize = 7;

/// The most spots of a line, which bounds the size of the file, and of dots, which would merge.
const MOST_IN_LINE: usize = 6000;
const MOST_DOTS: usize = 120;

pub(super) fn draw(chart: &Curves, frame: Frame, svg: &mut String) -> Drawn {
    let named = chart.curves.iter().filter(|curve| !curve.name.is_empty()).count();
    let legend_height = LEGEND_ROW_HEIGHT * named.div_ceil(LEGEND_COLUMNS as usize) as i32;

    let canvas = canvas::titled(svg, &chart.title, legend_height + PLANE_HEIGHT)?;
    draw_legend(chart, &canvas)?;

    let mut plane = ChartBuilder::on(&canvas)
        .margin_top(TITLE_HEIGHT + legend_height + ROOM_ABOVE)
        .margin_left(MARGIN / 2)
        .margin_right(ROOM_RIGHT)
        .x_label_area_size(ROOM_BELOW)
        .y_label_area_size(ROOM_LEFT)
        .build_cartesian_2d(frame.left..frame.right, frame.bottom..frame.top)?;
    draw_axes(chart, frame, &mut plane)?;

    for ((curve, spots), colour) in chart.curves.iter().zip(chart.placed()).zip(COLOURS) {
        draw_curve(&spots, curve.style, colour, &mut plane)?;
    }
    Ok(canvas.present()?)
}

fn draw_legend(chart: &Curves, canvas: &Canvas) -> Drawn {
    let coloured = chart.curves.iter().zip(COLOURS);
    let named = coloured.filter(|(curve, _)| !curve.name.is_empty());

    for (entry, (curve, colour)) in (0..).zip(named) {
        let x = 10 + entry % LEGEND_COLUMNS * WIDTH / LEGEND_COLUMNS;
        let y = TITLE_HEIGHT + entry / LEGEND_COLUMNS * LEGEND_ROW_HEIGHT;

        let swatch = [(x, y + 4), (x + 16, y + 9)];
        canvas.draw(&Rectangle::new(swatch, colour.filled()))?;
        canvas.draw_text(&clip(&curve.name, LEGEND_LENGTH), &label_font(), (x + 22, y))?;
    }
    Ok(())
}

fn draw_axes(chart: &Curves, frame: Frame, plane: &mut Plane) -> Drawn {
    let decades = (frame.top - frame.bottom) as usize;
    let grid_colour = BLACK.mix(0.12);

    plane
        .configure_mesh()
        .x_labels(TICKS)
        .y_labels(if chart.logarithmic { decades + 1 } else { TICKS })
        .x_label_formatter(&|&x| x_tick(chart, x))
        .y_label_formatter(&|&y| y_tick(chart, y))
        .max_light_lines(0)
        .bold_line_style(grid_colour)
        .label_style(label_font())
        .axis_desc_style(label_font())
        .x_desc(clip(&chart.x_label, X_LABEL_LENGTH))
        .y_desc(clip(&chart.y_label, Y_LABEL_LENGTH))
        .draw()?;
    Ok(())
}

/// Ticks are sums of steps, and so a little off.
fn is_whole(tick: f64) -> bool {
    (tick - tick.round()).abs() < 1e-6
}

fn x_tick(chart: &Curves, x: f64) -> String {
    if chart.x_names.is_empty() {
        return rounded(x, 6);
    }
    match chart.x_names.get(x.round() as usize) {
        Some(name) if is_whole(x) => clip(name, TICK_LENGTH),
        _ => String::new(),
    }
}

fn y_tick(chart: &Curves, y: f64) -> String {
    if !chart.logarithmic {
        digits::number(y)
    } else if is_whole(y) {
        rounded(10.0_f64.powf(y), 1)
    } else {
        String::new()
    }
}

fn draw_curve(spots: &[Spot], style: Style, colour: RGBColor, plane: &mut Plane) -> Drawn {
    let thinned = |most: usize| {
        let stride = spots.len().div_ceil(most).max(1);
        spots.iter().step_by(stride).map(|spot| (spot.x, spot.y))
    };
    let stroke = colour.stroke_width(2);

    match style {
        Style::Line => plane.draw_series(LineSeries::new(thinned(MOST_IN_LINE), stroke))?,
        Style::Dashed => {
            let dash = 6;
            let gap = 5;
            plane.draw_series(DashedLineSeries::new(thinned(usize::MAX), dash, gap, stroke))?
        }
        Style::Dots => {
            // A dot by itself marks an answer, and stands out.
            let radius = if spots.len() == 1 { 6 } else { 3 };
            let dot = |centre| Circle::new(centre, radius, colour.filled());
            plane.draw_series(thinned(MOST_DOTS).map(dot))?
        }
    };
    Ok(())
}
