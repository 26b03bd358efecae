//! The figures of a whole forecast, as weighted means of those of its intervals.

use qt_des::Statistic;

use super::super::timeline::Timeline;
use crate::answer::figures::{Figure, find};
use crate::metric::Metric;

/// What a figure is a mean over.
#[derive(Clone, Copy)]
enum Over {
    Time,
    Servers,
    Arrivals,
    Admitted,
    /// Those who are admitted, by their handling times.
    Work,
}

/// None for a figure that is no mean.
fn over(statistic: Statistic) -> Option<Over> {
    use Statistic::*;

    Some(match statistic {
        InSystem | InQueue | Throughput | AtLeast(_) | Exactly(_) => Over::Time,
        Utilization => Over::Servers,
        NoWait | Waits | Block | Abandon | ServiceLevel(_) => Over::Arrivals,
        Wait | Response | Stretch | WaitOver(_) => Over::Admitted,
        Slowdown => Over::Work,
        _ => return None,
    })
}

pub(super) fn adds_up(metric: &Metric) -> bool {
    over(metric.statistic).is_some()
}

/// Those of the metrics that add up. An interval with staff and no arrivals is idle.
pub(super) fn figures(
    timeline: &Timeline,
    staff: &[f64],
    rows: &[Vec<Figure>],
    metrics: &[Metric],
) -> Vec<Figure> {
    let of_whole = |metric: &Metric| {
        let over = over(metric.statistic)?;
        let is_of_emptiness =
            matches!(metric.statistic, Statistic::Exactly(0) | Statistic::AtLeast(0));
        let idle =
            Figure { metric: metric.clone(), value: f64::from(is_of_emptiness), error: Some(0.0) };

        let mut weights = 0.0;
        let mut sum = 0.0;
        let mut error = Some(0.0);

        for ((slot, &servers), row) in timeline.slots.iter().zip(staff).zip(rows) {
            let figure = if slot.load.is_some() { find(row, metric.statistic)? } else { &idle };
            let admitted =
                || slot.row.volume * (1.0 - find(row, Statistic::Block).map_or(0.0, |it| it.value));
            let weight = match over {
                Over::Time => f64::from(slot.is_in_use(servers)),
                Over::Servers => servers,
                Over::Arrivals => slot.row.volume,
                Over::Admitted => admitted(),
                Over::Work => admitted() * slot.load.map_or(0.0, |load| load.service_mean),
            };

            weights += weight;
            sum += weight * figure.value;
            error = error.zip(figure.error).map(|(sum, own)| sum + weight * own);
        }

        let error = error.map(|sum| sum / weights);
        (weights > 0.0).then_some(Figure { value: sum / weights, error, ..idle })
    };
    metrics.iter().filter_map(of_whole).collect()
}
