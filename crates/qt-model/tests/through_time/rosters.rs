//! What the tests of shifts share: forecasts that need just so many servers.

use qt_model::{Cover, Error, Plan, Spec};

/// Calls of 6 s, of which this many an hour keep half a server busy.
const CALLS_FOR_ONE: f64 = 300.0;

/// The plan for hourly needs with these labels, under the rest of a model file.
pub fn plan(labels: impl Fn(usize) -> String, needs: &[u64], rest: &str) -> Result<Plan, Error> {
    let mut table = String::from("interval,calls,aht\n");
    for (hour, &need) in needs.iter().enumerate() {
        let calls = (need as f64 - 0.5).max(0.0) * CALLS_FOR_ONE;
        table += &format!("{},{calls},6\n", labels(hour));
    }

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("needs.csv");
    std::fs::write(&path, table).unwrap();

    let mut spec = Spec::parse(&format!("size.targets = 'occupancy <= 50%'\n{rest}"), "m.toml")?;
    spec.set_path("forecast.path", "the test", &path)?;
    let plan = spec.model()?.size()?.plan.unwrap();

    let servers: Vec<u64> = plan.intervals.iter().map(|each| each.servers as u64).collect();
    assert_eq!(servers, needs);
    Ok(plan)
}

/// Times of day from this hour.
pub fn from(first: usize) -> impl Fn(usize) -> String {
    move |hour| format!("{:02}:00", (first + hour) % 24)
}

/// Dates and times from Monday 2 March 2026, for up to 30 days.
pub fn dated(hour: usize) -> String {
    format!("2026-03-{:02} {:02}:00", 2 + hour / 24, hour % 24)
}

pub fn on_duty(plan: &Plan) -> Vec<usize> {
    plan.intervals.iter().map(|interval| interval.on_duty.unwrap()).collect()
}

/// Each crew as its count, name and start.
pub fn crews(cover: &Cover) -> Vec<String> {
    cover.shifts.iter().map(|crew| format!("{} {} {}", crew.count, crew.name, crew.start)).collect()
}
