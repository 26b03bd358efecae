//! A forecast as intervals sized one by one, and as synthetic traffic to check them on together.

use qt_des::Times;
use qt_trace::Forecast;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::roster::{Step, Trial};
use crate::methods::simulation;
use crate::queue::Process;
use crate::units::time_text;
use crate::{Answer, Error, Interval, Method, Model, Plan};

/// About how many synthetic requests check a forecast's schedule.
const REQUESTS: f64 = 1e6;

/// The length of one interval: the least time from one start to the next.
fn length(model: &Model, forecast: &Forecast) -> Result<f64, Error> {
    let mut least = None::<f64>;
    for pair in forecast.intervals.windows(2) {
        let Some(apart) = pair[1].start.zip(pair[0].start).map(|(later, earlier)| later - earlier)
        else {
            continue;
        };
        if apart <= 0.0 {
            return Err(Error::input(format!(
                "in the forecast, {:?} does not come after {:?}; sort the rows, with one for each interval",
                pair[1].label, pair[0].label
            )));
        }
        least = Some(least.map_or(apart, |least| least.min(apart)));
    }
    match (least, model.window) {
        (Some(own), Some(given)) if given > own * (1.0 + 1e-9) => Err(Error::input(format!(
            "the window is {}, but the forecast's intervals start {} apart; remove --window",
            time_text(given, true),
            time_text(own, true)
        ))),
        _ => model.window.or(least).ok_or_else(|| {
            Error::input("the forecast does not show how long an interval is; give --window 30min")
        }),
    }
}

pub(super) fn trial<'a>(model: &'a Model, forecast: &Forecast) -> Result<Trial<'a>, Error> {
    let (length, mut station) = (length(model, forecast)?, model.station()?.clone());
    let (class, total) = (
        station.queue.classes[0].clone(),
        forecast.intervals.iter().map(|interval| interval.volume).sum::<f64>(),
    );
    if !(1e-3..=2e7).contains(&total) {
        return Err(Error::input(format!(
            "the forecast's volumes add up to {total}, but must add up to more than 0 and at most 20 million"
        )));
    }
    // Each step, with its volume and its mean handling time.
    let (mut steps, mut end) = (Vec::new(), 0.0);
    for row in &forecast.intervals {
        let (start, mean) =
            (row.start.unwrap_or(end), row.handling_time.unwrap_or(class.service.mean()));
        steps.extend((start > end + 1e-6).then_some((
            Step { length: start - end, interval: None },
            0.0,
            mean,
        )));
        let mut interval = Interval::new(row.label.clone(), start, length, row.volume, 0);
        if row.volume > 0.0 {
            let own = &mut station.queue.classes[0];
            (own.arrivals, own.service) = (
                class.arrivals.with_mean(length / row.volume)?,
                class.service.scaled(mean / class.service.mean())?,
            );
            let sized = super::find(
                &Model { details: false, ..model.with_station(station.clone()) },
                false,
            )
            .map_err(|error| {
                error.reworded(|why| format!("in the interval {}, {why}", row.label))
            })?;
            interval.servers = sized.sizing.map_or(0, |sizing| sizing.value as usize);
        }
        interval.steady_servers = Some(interval.servers);
        steps.push((Step { length, interval: Some(interval) }, row.volume, mean));
        end = start + length;
    }
    // A forecast of whole days runs on into the next. Any other is followed by a night.
    let night = 100.0 * steps.iter().map(|step| step.2).fold(length, f64::max);
    steps.extend((end % 86_400.0 > 1e-6).then_some((
        Step { length: night, interval: None },
        0.0,
        1.0,
    )));
    let (mut rng, shape) =
        (Pcg64Dxsm::seed_from_u64(model.simulator.settings.seed), class.arrivals.with_mean(1.0)?);
    let mut gaps: Box<dyn Iterator<Item = f64>> = match shape {
        Process::Gaps(law) => Box::new(Pcg64Dxsm::from_rng(&mut rng).sample_iter(law)),
        Process::Map(map) => Box::new(map.into_gaps(Pcg64Dxsm::from_rng(&mut rng))),
    };
    let (mut arrivals, mut durations, mut now, mut due) =
        (Vec::new(), Vec::new(), 0.0, gaps.next().unwrap_or(0.0));
    for (step, volume, mean) in steps
        .iter()
        .cycle()
        .take(steps.len() * (REQUESTS / total).clamp(1.0, 1e6 / steps.len() as f64) as usize)
    {
        // `due` counts the volume that passes before the next arrival.
        while due < *volume {
            arrivals.push(now + due / volume * step.length);
            durations.push(rng.sample(&class.service) * mean / class.service.mean());
            due += gaps.next().unwrap_or(f64::INFINITY);
        }
        (now, due) = (now + step.length, due - volume);
    }
    station.has_servers = true;
    let mut system = simulation::system(&station.settled()?, None);
    (system.sources[0].arrivals, system.stations[0].services) =
        (Times::from(arrivals), vec![durations.into()]);
    let work = |step: &&(Step, f64, f64)| step.1 * step.2;
    let busiest = steps
        .iter()
        .max_by(|a, b| work(a).total_cmp(&work(b)))
        .map_or((1.0, 1.0), |step| (step.1 / length, step.2));
    let steps = steps.into_iter().map(|step| step.0).collect();
    Ok(Trial { model, system, steps, offset: 0.0, busiest })
}

/// Says that the check was on synthetic traffic, whose noise is not measured.
pub(super) fn qualify(answer: &mut Answer, plan: &mut Plan, model: &Model) {
    let requests = simulation::grouped(answer.run.as_ref().map_or(0, |run| run.customers));
    (answer.method, answer.exact) = (Method::Simulation, false);
    answer.trust = format!(
        "Each interval was sized as a steady queue. The whole was then simulated on {requests} synthetic requests, and servers were added where backlog made a target miss. The figures are those of that simulation."
    );
    answer.metrics.retain(|figure| {
        !matches!(figure.metric.name(), "in_system" | "in_queue" | "throughput" | "utilization")
    });
    let intervals = plan.intervals.iter_mut().flat_map(|interval| &mut interval.metrics);
    answer.metrics.iter_mut().chain(intervals).for_each(|figure| figure.error = None);
    // A longer pause is a night.
    let is_hole = |pair: &&[Interval]| {
        (1e-6..4.0 * 3600.0).contains(&(pair[1].start - pair[0].start - pair[0].length))
    };
    answer.warnings.extend(plan.intervals.windows(2).find(is_hole).map(|pair| {
        format!(
            "each row was taken to last {}, so nobody arrives for a while between {:?} and {:?}; if that is wrong, give rows of one length, with none missing",
            time_text(pair[0].length, true), pair[0].label, pair[1].label
        )
    }));
    answer.notes.extend(model.forecast.iter().flat_map(|forecast| forecast.notes.clone()));
    answer.warnings.extend(model.forecast.iter().flat_map(|forecast| forecast.warnings.clone()));
}
