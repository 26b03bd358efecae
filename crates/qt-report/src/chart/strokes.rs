//! Drawing one curve on a plane. Lengths are in pixels.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::across::Across;
use super::canvas::Drawn;
use super::curves::{Frame, Spot, Strip, Style};

pub(super) type Plane<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<Across, RangedCoordf64>>;

/// The most spots of a line, which bounds the size of the file, and of dots, which would merge.
const MOST_IN_LINE: usize = 6000;
const MOST_DOTS: usize = 120;
const MOST_IN_CLOUD: usize = 3000;

/// A line with more spots than this is drawn thin, or else its turns would run together.
const MOST_IN_BOLD_LINE: usize = 1000;

const DASH: i32 = 6;
const GAP: i32 = 5;

/// How much of its colour a filled area has.
const PALE: f64 = 0.3;

pub(super) fn paint(style: Style, colour: RGBColor) -> RGBAColor {
    colour.mix(if matches!(style, Style::Filled | Style::Cloud) { PALE } else { 1.0 })
}

pub(super) fn draw(
    pieces: &[Vec<Spot>],
    style: Style,
    colour: RGBColor,
    frame: Frame,
    plane: &mut Plane,
) -> Drawn {
    let count: usize = pieces.iter().map(Vec::len).sum();
    let is_crowded = count > MOST_IN_BOLD_LINE && pieces.iter().any(|piece| has_risers(piece));
    let paint = paint(style, colour);
    let stroke = paint.stroke_width(if is_crowded { 1 } else { 2 });

    for piece in pieces {
        let mut line = outline(piece, count.div_ceil(MOST_IN_LINE));

        match style {
            Style::Line => plane.draw_series(LineSeries::new(line, stroke))?,
            Style::Dashed => plane.draw_series(DashedLineSeries::new(line, DASH, GAP, stroke))?,
            Style::Filled => {
                let ends = [piece.last(), piece.first()];
                line.extend(ends.into_iter().flatten().map(|end| (end.x, frame.bottom)));
                plane.draw_series([Polygon::new(line, paint.filled())])?
            }
            Style::Cloud => {
                let dot = |spot: &Spot| Circle::new((spot.x, spot.y), 3, paint.filled());
                plane.draw_series(
                    piece.iter().step_by(count.div_ceil(MOST_IN_CLOUD).max(1)).map(dot),
                )?
            }
            Style::Dots => {
                // A dot by itself marks an answer, and stands out.
                let radius = if count == 1 { 6 } else { 3 };
                let dot = |spot: &Spot| Circle::new((spot.x, spot.y), radius, paint.filled());
                plane
                    .draw_series(piece.iter().step_by(count.div_ceil(MOST_DOTS).max(1)).map(dot))?
            }
        };
    }
    Ok(())
}

pub(super) fn draw_band(band: &[Strip], colour: RGBColor, plane: &mut Plane) -> Drawn {
    let stride = band.iter().map(|strip| strip.low.len()).sum::<usize>().div_ceil(MOST_IN_LINE);

    for Strip { low, high } in band {
        let mut around = outline(high, stride);
        around.extend(outline(low, stride).into_iter().rev());
        plane.draw_series([Polygon::new(around, colour.mix(PALE).filled())])?;
    }
    Ok(())
}

fn has_risers(piece: &[Spot]) -> bool {
    piece.array_windows().any(|[one, next]| one.x == next.x)
}

/// The line with about one spot in `stride`. It keeps its ends, and the peaks and troughs.
fn outline(piece: &[Spot], stride: usize) -> Vec<(f64, f64)> {
    if stride <= 1 {
        return piece.iter().map(|spot| (spot.x, spot.y)).collect();
    }

    let mut kept = Vec::from_iter(piece.first());
    for run in piece.chunks(2 * stride) {
        let by_height = |one: &&Spot, other: &&Spot| one.y.total_cmp(&other.y);
        kept.extend(run.iter().min_by(by_height));
        kept.extend(run.iter().max_by(by_height));
    }
    kept.extend(piece.last());

    kept.sort_by(|one, other| one.x.total_cmp(&other.x));
    kept.iter().map(|spot| (spot.x, spot.y)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thinned_line_keeps_its_one_peak() {
        let spot = |index: u32| Spot { x: f64::from(index), y: f64::from(index == 4321) };
        let line = outline(&Vec::from_iter((0..10_000).map(spot)), 50);

        assert!(line.len() < 250);
        assert!(line.contains(&(4321.0, 1.0)));
    }
}
