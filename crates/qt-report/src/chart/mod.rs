//! Charts, and how they are drawn as SVG. Nothing here knows about queues.

mod across;
mod bars;
pub(crate) mod calendar;
mod canvas;
mod curves;
mod draw_curves;
mod strokes;

pub(crate) use across::{Mark, Ruler};
pub(crate) use bars::{Bar, Bars};
pub(crate) use curves::{Curves, MOST_CURVES, Spot, Style, Tread};

#[derive(Debug)]
pub(crate) enum Chart {
    Curves(Curves),
    Bars(Bars),
}

impl Chart {
    pub fn title(&self) -> &str {
        match self {
            Self::Curves(curves) => &curves.title,
            Self::Bars(bars) => &bars.title,
        }
    }

    pub fn is_drawable(&self) -> bool {
        match self {
            Self::Curves(curves) => curves.frame().is_some(),
            Self::Bars(bars) => !bars.bars.is_empty(),
        }
    }

    /// None if there is nothing to draw.
    pub fn svg(&self) -> Option<String> {
        let mut svg = String::new();
        let drawn = match self {
            Self::Curves(curves) => draw_curves::draw(curves, curves.frame()?, &mut svg),
            Self::Bars(bars) if self.is_drawable() => bars.draw(&mut svg),
            Self::Bars(_) => return None,
        };
        drawn.ok().map(|()| svg)
    }
}

impl From<Curves> for Chart {
    fn from(curves: Curves) -> Self {
        Self::Curves(curves)
    }
}

impl From<Bars> for Chart {
    fn from(bars: Bars) -> Self {
        Self::Bars(bars)
    }
}
