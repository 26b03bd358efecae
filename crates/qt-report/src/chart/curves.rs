//! A chart of curves over two axes, and the part of the plane that it shows.

use super::across::Ruler;
use super::canvas::COLOURS;

/// Each curve needs a colour of its own.
pub(crate) const MOST_CURVES: usize = COLOURS.len();

/// A logarithmic axis leaves out what is below this share of the top, so it spans few enough
/// decades.
const LOGARITHMIC_DEPTH: f64 = 1e-8;

/// An axis across is too short to draw if its ends differ by less than this share.
const LEAST_WIDTH: f64 = 1e-9;

/// Values that differ by less than this share are a flat line, and are not magnified.
const FLAT: f64 = 1e-6;

/// Two steps follow each other if no more than this share of a step lies between them.
const SEAM: f64 = 1e-6;

/// The room above and below the curves, as a share of their height: if magnified, and if from 0.
const ROOM_AROUND: f64 = 0.1;
const ROOM_ABOVE: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Spot {
    pub x: f64,
    pub y: f64,
}

/// A height that holds from one place on the axis across to another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tread {
    pub from: f64,
    pub to: f64,
    pub y: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Line,
    Dots,
    /// Many pale dots, in no order.
    Cloud,
    Dashed,
    /// A pale area from the foot of the chart, which later curves are drawn over.
    Filled,
}

#[derive(Debug)]
pub(super) struct Curve {
    /// Empty if it needs no entry in the legend.
    pub name: String,
    pub style: Style,
    /// No line joins one piece to the next.
    pieces: Vec<Vec<Spot>>,
    /// A pale strip around it, for its error.
    pub band: Vec<Strip>,
}

/// One piece of a band, by its two edges.
#[derive(Debug)]
pub(super) struct Strip {
    pub low: Vec<Spot>,
    pub high: Vec<Spot>,
}

#[derive(Debug, Default)]
pub(crate) struct Curves {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// Whether the axis up is logarithmic.
    pub logarithmic: bool,
    /// Names for the whole numbers of the axis across, from 0.
    pub x_names: Vec<String>,
    /// The marks of the axis across, if they are not plain numbers.
    pub ruler: Option<Ruler>,
    /// Whether the axis up starts at 0, however little the curves vary.
    pub from_zero: bool,
    pub(super) curves: Vec<Curve>,
}

/// The ends of the two axes. On a logarithmic axis, they are logarithms.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Curves {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            title: title.to_owned(),
            x_label: x_label.to_owned(),
            y_label: y_label.to_owned(),
            ..Self::default()
        }
    }

    /// Adds a curve, if it has a spot and there is a colour left for it.
    pub fn add(&mut self, name: &str, style: Style, spots: impl IntoIterator<Item = Spot>) {
        let is_finite = |spot: &Spot| spot.x.is_finite() && spot.y.is_finite();
        let spots: Vec<Spot> = spots.into_iter().filter(is_finite).collect();

        if !spots.is_empty() {
            self.add_pieces(name, style, vec![spots]);
        }
    }

    /// The same for a curve of steps, in order. It breaks off where one does not follow on the last.
    pub fn add_steps(&mut self, name: &str, style: Style, treads: impl IntoIterator<Item = Tread>) {
        self.add_pieces(name, style, stairs(treads));
    }

    /// Gives the last curve a band between two curves of the same steps, on a linear axis.
    pub fn add_band(&mut self, low: &[Tread], high: &[Tread]) {
        let has_width = low.iter().zip(high).any(|(low, high)| low.y < high.y);
        let Some(curve) = self.curves.last_mut().filter(|_| has_width) else { return };

        let edges = stairs(low.iter().copied()).into_iter().zip(stairs(high.iter().copied()));
        curve.band = edges.map(|(low, high)| Strip { low, high }).collect();
    }

    fn add_pieces(&mut self, name: &str, style: Style, pieces: Vec<Vec<Spot>>) {
        if !pieces.is_empty() && self.curves.len() < MOST_CURVES {
            self.curves.push(Curve { name: name.to_owned(), style, pieces, band: Vec::new() });
        }
    }

    pub fn count(&self) -> usize {
        self.curves.len()
    }

    /// The pieces of each curve, where they are drawn.
    pub(super) fn placed(&self) -> Vec<Vec<Vec<Spot>>> {
        let all = self.curves.iter().flat_map(|curve| &curve.pieces).flatten();
        let floor = LOGARITHMIC_DEPTH * all.map(|spot| spot.y).fold(0.0, f64::max);

        let place = |&spot: &Spot| {
            if !self.logarithmic {
                return Some(spot);
            }
            (spot.y > floor).then(|| Spot { y: spot.y.log10(), ..spot })
        };
        let place_all = |piece: &Vec<Spot>| piece.iter().filter_map(place).collect();
        self.curves.iter().map(|curve| curve.pieces.iter().map(place_all).collect()).collect()
    }

    /// None if the curves do not reach across anything.
    pub(super) fn frame(&self) -> Option<Frame> {
        let mut frame = Frame { left: f64::MAX, right: f64::MIN, bottom: f64::MAX, top: f64::MIN };
        let bands = self.curves.iter().flat_map(|curve| &curve.band).flat_map(|strip| &strip.high);

        for spot in self.placed().iter().flatten().flatten().chain(bands) {
            frame.left = frame.left.min(spot.x);
            frame.right = frame.right.max(spot.x);
            frame.bottom = frame.bottom.min(spot.y);
            frame.top = frame.top.max(spot.y);
        }

        if self.from_zero && !self.logarithmic {
            frame.bottom = 0.0;
        }
        if frame.right - frame.left <= LEAST_WIDTH * frame.right.abs() {
            return None;
        }
        Some(if self.logarithmic { frame.in_whole_decades() } else { frame.with_room() })
    }
}

/// The corners of steps, in pieces that touch.
fn stairs(treads: impl IntoIterator<Item = Tread>) -> Vec<Vec<Spot>> {
    let is_finite = |tread: &Tread| (tread.from + tread.to + tread.y).is_finite();
    let treads: Vec<Tread> = treads.into_iter().filter(is_finite).collect();

    let touch = |one: &Tread, next: &Tread| next.from - one.to <= SEAM * (one.to - one.from);
    let corners = |&Tread { from, to, y }: &Tread| [Spot { x: from, y }, Spot { x: to, y }];
    treads.chunk_by(touch).map(|run| run.iter().flat_map(corners).collect()).collect()
}

impl Frame {
    fn in_whole_decades(self) -> Self {
        let top = self.top.ceil();
        Self { bottom: self.bottom.floor().min(top - 1.0), top, ..self }
    }

    /// The axis starts at 0, unless the curves would then keep to its upper half.
    fn with_room(self) -> Self {
        let height = self.top - self.bottom;
        if self.top <= 0.0 {
            Self { bottom: 0.0, top: 1.0, ..self }
        } else if self.bottom > 0.5 * self.top && height > FLAT * self.top {
            let room = ROOM_AROUND * height;
            Self { bottom: self.bottom - room, top: self.top + room, ..self }
        } else {
            Self { bottom: 0.0, top: (1.0 + ROOM_ABOVE) * self.top, ..self }
        }
    }
}
