//! A schedule's servers over time, and the traffic that they follow.

use qt_model::{Interval, Plan};

use crate::chart::{Chart, Curves, Spot, Style};

const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;

pub(super) fn charts(plan: &Plan) -> Vec<Chart> {
    let Some(first) = plan.intervals.first() else { return Vec::new() };
    let hours = format!("hours after {}", first.label);
    vec![servers(plan, &hours).into(), traffic(plan, &hours).into()]
}

fn servers(plan: &Plan, hours: &str) -> Curves {
    let fixed = plan.fixed_servers;
    let mut chart = Curves::new("The schedule", hours, "servers");

    chart.add("servers needed", Style::Line, steps(plan, |interval| interval.servers as f64));
    chart.add(&format!("fixed fleet: {fixed}"), Style::Dashed, steps(plan, |_| fixed as f64));
    chart
}

fn traffic(plan: &Plan, hours: &str) -> Curves {
    if plan.daily {
        let mut chart = Curves::new("Arrivals by time of day", hours, "arrivals, all days");
        chart.add("", Style::Line, steps(plan, |interval| interval.arrivals));
        return chart;
    }

    let fine = plan.rates.iter().map(|&(time, rate)| Spot { x: time / HOUR, y: MINUTE * rate });
    let coarse = steps(plan, |interval| MINUTE * interval.arrivals / interval.length);

    let mut chart = Curves::new("The arrival rate", hours, "arrivals per minute");
    chart.add("moment by moment", Style::Line, fine);
    chart.add("by interval", Style::Line, coarse);
    chart
}

/// A curve that is level through each interval.
fn steps(plan: &Plan, height: impl Fn(&Interval) -> f64) -> Vec<Spot> {
    let mut spots = Vec::new();
    for interval in &plan.intervals {
        for time in [interval.start, interval.start + interval.length] {
            spots.push(Spot { x: time / HOUR, y: height(interval) });
        }
    }
    spots
}
