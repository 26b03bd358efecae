//! How an answer moves with the skewness that two moments leave open.

use qt_dist::fit;
use rayon::prelude::*;

use crate::queue::Process;
use crate::{Answer, Error, Figure, Model};

/// Multiples of the skewness of a gamma law, which is about the least seen in practice. The largest
/// lies beyond the lognormal's for any cv up to 4.
const FACTORS: [f64; 4] = [1.0, 2.0, 5.0, 10.0];

/// The answer with another skewness on one side.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// `arrivals` or `service`.
    pub side: &'static str,
    /// The skewness of that side.
    pub skewness: f64,
    /// The size, if the question is a sizing.
    pub value: Option<f64>,
    /// The figures; none if this shape has no answer.
    pub metrics: Vec<Figure>,
}

/// The answer to `question`; with the range over shapes, if the model asks for that.
pub(crate) fn ask(
    model: &Model,
    question: fn(&Model) -> Result<Answer, Error>,
) -> Result<Answer, Error> {
    let mut answer = question(model)?;
    let Some(sides) = &model.open_shapes else { return Ok(answer) };
    if sides.is_empty() {
        answer.warnings.push("there is no range of shapes, since neither [arrivals] nor [service] is given by just a mean and a cv".into());
        return Ok(answer);
    }
    let station = model.station()?;
    let shape = |&(side, factor): &(&'static str, f64)| {
        let class = &station.queue.classes[0];
        let law = if side == "service" { class.service.clone() } else { class.arrivals.gap() };
        let skewness = 2.0 * law.cv() * factor;
        let answer = fit::three_moments(law.mean(), law.cv(), skewness).ok().and_then(|law| {
            let mut other = station.clone();
            let class = &mut other.queue.classes[0];
            if side == "service" {
                class.service = law.into()
            } else {
                class.arrivals = Process::Gaps(law.into())
            }
            question(&Model { details: false, levels: false, ..model.with_station(other) }).ok()
        });
        let value =
            answer.as_ref().and_then(|answer| answer.sizing.as_ref()).map(|sizing| sizing.value);
        Shape {
            side,
            skewness,
            value,
            metrics: answer.map(|answer| answer.metrics).unwrap_or_default(),
        }
    };
    answer.shapes = sides
        .iter()
        .flat_map(|&side| FACTORS.map(|factor| (side, factor)))
        .collect::<Vec<_>>()
        .par_iter()
        .map(shape)
        .collect();
    Ok(answer)
}

impl Answer {
    /// The least and the greatest of a size (for None) or a metric, over this answer and its shapes.
    pub fn shape_range(&self, metric: Option<&str>) -> Option<(f64, f64)> {
        let pick = |value: Option<f64>, figures: &[Figure]| match metric {
            Some(name) => figures
                .iter()
                .find(|figure| figure.metric.name() == name)
                .map(|figure| figure.value),
            None => value,
        };
        let own = pick(self.sizing.as_ref().map(|sizing| sizing.value), &self.metrics)
            .filter(|_| !self.shapes.is_empty())?;
        Some(
            self.shapes
                .iter()
                .filter_map(|shape| pick(shape.value, &shape.metrics))
                .fold((own, own), |(least, most), value| (least.min(value), most.max(value))),
        )
    }
}
