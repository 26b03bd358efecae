//! A schedule's servers over time, and the traffic that they follow.

use qt_model::{Interval, Plan};

use super::clock::{LONGEST_BY_DAYS, TimeAxis};
use crate::chart::calendar::date_of;
use crate::chart::{Chart, Curves, Mark, Spot, Style, Tread};

const MINUTE: f64 = 60.0;

/// So many labels of intervals fit across a wide chart.
const LABELS: usize = 8;

pub(super) fn charts(plan: &Plan) -> Vec<Chart> {
    vec![servers(plan).into(), traffic(plan).into()]
}

fn servers(plan: &Plan) -> Curves {
    let mut chart = over_time(plan, "The schedule", "servers");
    let needed = if plan.ahead.is_some() { "needed, in hindsight" } else { "servers needed" };

    let open = || plan.intervals.iter().filter(|interval| !is_closed(interval));
    let counts = |count: fn(&Interval) -> Option<usize>| {
        open().filter_map(move |interval| Some(tread(interval, count(interval)? as f64)))
    };

    chart.add_steps(needed, Style::Filled, counts(|interval| Some(interval.servers)));
    chart.add_steps("ahead: the plan", Style::Line, counts(|interval| interval.ahead));
    chart.add_steps("on duty", Style::Line, counts(|interval| interval.on_duty));

    let fixed = plan.fixed_servers;
    let level = open().map(|interval| tread(interval, fixed as f64));
    chart.add_steps(&format!("fixed fleet: {fixed}"), Style::Dashed, level);
    chart
}

/// Whether nobody comes, and nobody is there.
fn is_closed(interval: &Interval) -> bool {
    let most = interval.ahead.max(interval.on_duty).unwrap_or(0).max(interval.servers);
    interval.arrivals == 0.0 && most == 0
}

fn traffic(plan: &Plan) -> Curves {
    let open = plan.intervals.iter().filter(|interval| !is_closed(interval));

    if plan.daily {
        let mut chart = over_time(plan, "Arrivals by time of day", "arrivals, all days");
        chart.add_steps("", Style::Line, open.map(|interval| tread(interval, interval.arrivals)));
        return chart;
    }

    let fine = plan.rates.iter().map(|&(x, rate)| Spot { x, y: MINUTE * rate });
    let coarse = open.map(|interval| tread(interval, MINUTE * interval.arrivals / interval.length));

    let mut chart = over_time(plan, "The arrival rate", "arrivals per minute");
    chart.add("moment by moment", Style::Line, fine);
    chart.add_steps("by interval", Style::Line, coarse);
    chart
}

fn tread(interval: &Interval, y: f64) -> Tread {
    Tread { from: interval.start, to: interval.start + interval.length, y }
}

fn over_time(plan: &Plan, title: &str, y_label: &str) -> Curves {
    let start = plan.intervals.first().map_or(0.0, |first| first.start);
    let end = plan.intervals.last().map_or(0.0, |last| last.start + last.length);

    let clock = plan.clock.map(|clock| clock - start);
    let axis = TimeAxis { span: start..end, clock, has_weekdays: plan.has_weekdays, timed: true };

    let mut chart = axis.chart(title, y_label);
    chart.from_zero = true;

    if let Some(ruler) = chart.ruler.as_mut().filter(|_| end - start > LONGEST_BY_DAYS)
        && let Some(dates) = dates(plan)
    {
        ruler.ticks = dates;
        chart.x_label = "date".into();
    }
    chart
}

/// The first intervals of some evenly spaced days, if their labels have dates.
fn dates(plan: &Plan) -> Option<Vec<Mark>> {
    let mut days: Vec<Mark> = Vec::new();

    for interval in &plan.intervals {
        let date = date_of(&interval.label)?;
        if days.last().is_none_or(|last| last.name != date) {
            days.push(Mark { x: interval.start, name: date.to_owned() });
        }
    }

    let stride = days.len().div_ceil(LABELS).max(1);
    Some(days.into_iter().step_by(stride).collect())
}
