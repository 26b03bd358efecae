//! Drawing a chart of curves: its legend, its axes and the curves. Lengths are in pixels.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use qt_model::rounded;

use super::across::{Across, Mark};
use super::canvas::{
    self, COLOURS, Canvas, DOUBLE_WIDTH, Drawn, MARGIN, TITLE_HEIGHT, WIDTH, clip, label_font,
};
use super::curves::{Curves, Frame};
use super::strokes::{self, Plane};
use crate::digits;

/// The height of the plane with its axis across, and the room on each of its sides.
const PLANE_HEIGHT: i32 = 290;
const ROOM_ABOVE: i32 = 6;
const ROOM_RIGHT: i32 = 24;
const ROOM_BELOW: i32 = 48;
const ROOM_LEFT: i32 = 78;

/// From the axis across down to the names of its stretches.
const STRETCHES_BELOW: i32 = 30;

const LEGEND_COLUMN_WIDTH: i32 = WIDTH / 2;
const LEGEND_ROW_HEIGHT: i32 = 20;

/// The most characters that fit in an entry of the legend, under a tick, and along each axis.
const LEGEND_LENGTH: usize = 30;
const TICK_LENGTH: usize = 11;
const X_LABEL_LENGTH: usize = 50;
const Y_LABEL_LENGTH: usize = 32;

/// The most ticks on a linear axis.
const TICKS: usize = 7;

pub(super) fn draw(chart: &Curves, frame: Frame, svg: &mut String) -> Drawn {
    let is_wide = chart.ruler.as_ref().is_some_and(|ruler| ruler.is_wide);
    let width = if is_wide { DOUBLE_WIDTH } else { WIDTH };

    let columns = width / LEGEND_COLUMN_WIDTH;
    let named = chart.curves.iter().filter(|curve| !curve.name.is_empty()).count();
    let legend_height = LEGEND_ROW_HEIGHT * named.div_ceil(columns as usize) as i32;

    let canvas = canvas::titled(svg, &chart.title, width, legend_height + PLANE_HEIGHT)?;
    draw_legend(chart, columns, &canvas)?;

    let across = Across::new(frame.left..frame.right, chart.ruler.as_ref());
    let mut plane = ChartBuilder::on(&canvas)
        .margin_top(TITLE_HEIGHT + legend_height + ROOM_ABOVE)
        .margin_left(MARGIN / 2)
        .margin_right(ROOM_RIGHT)
        .x_label_area_size(ROOM_BELOW)
        .y_label_area_size(ROOM_LEFT)
        .build_cartesian_2d(across, frame.bottom..frame.top)?;
    draw_axes(chart, frame, &mut plane)?;

    for stretch in chart.ruler.iter().flat_map(|ruler| &ruler.stretches) {
        name_stretch(stretch, frame, &plane, &canvas)?;
    }
    for ((curve, pieces), colour) in chart.curves.iter().zip(chart.placed()).zip(COLOURS) {
        strokes::draw_band(&curve.band, colour, &mut plane)?;
        strokes::draw(&pieces, curve.style, colour, frame, &mut plane)?;
    }
    Ok(canvas.present()?)
}

fn draw_legend(chart: &Curves, columns: i32, canvas: &Canvas) -> Drawn {
    let coloured = chart.curves.iter().zip(COLOURS);
    let named = coloured.filter(|(curve, _)| !curve.name.is_empty());

    for (entry, (curve, colour)) in (0..).zip(named) {
        let x = 10 + entry % columns * LEGEND_COLUMN_WIDTH;
        let y = TITLE_HEIGHT + entry / columns * LEGEND_ROW_HEIGHT;

        let swatch = [(x, y + 4), (x + 16, y + 9)];
        canvas.draw(&Rectangle::new(swatch, strokes::paint(curve.style, colour).filled()))?;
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

fn name_stretch(stretch: &Mark, frame: Frame, plane: &Plane, canvas: &Canvas) -> Drawn {
    let (x, y) = plane.backend_coord(&(stretch.x, frame.bottom));
    let centred = label_font().pos(Pos::new(HPos::Center, VPos::Top));

    Ok(canvas.draw_text(&clip(&stretch.name, TICK_LENGTH), &centred, (x, y + STRETCHES_BELOW))?)
}

/// Ticks are sums of steps, and so a little off.
fn is_whole(tick: f64) -> bool {
    (tick - tick.round()).abs() < 1e-6
}

fn x_tick(chart: &Curves, x: f64) -> String {
    if let Some(ruler) = &chart.ruler {
        let tick = ruler.ticks.iter().find(|tick| tick.x == x);
        return tick.map(|tick| clip(&tick.name, TICK_LENGTH)).unwrap_or_default();
    }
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
