//! A span of time as text, as CSV and as a plot.

use qt_report::Report;
use qt_report::model::{Answer, Spec};

fn simulated(text: &str) -> Answer {
    Spec::parse(text, "m.toml").unwrap().model().unwrap().simulate().unwrap()
}

/// Two servers take three jobs of an hour: the last starts after one hour, and ends after two.
const BACKLOG: &str = "queue.servers = 2\nservice = { mean = '1h', cv = 0 }\ntime.start_with = 3\n";

#[test]
fn a_backlog_has_its_sentence_its_table_and_a_line_of_csv_for_each_row() {
    let answer = simulated(&format!("{BACKLOG}time.until = '2h'\ntime.every = '1h'"));
    let report = Report::from(&answer);

    let text = report.text();
    assert!(
        text.starts_with("With 3 present at the start, the waiting line is gone after 60 min.")
    );
    assert!(text.contains("\n   1 h  2 h          1         0          50%\n"), "{text}");

    let csv = report.csv();
    let lines = Vec::from_iter(csv.lines());
    assert_eq!(lines.len(), 3);
    assert!(lines[0].starts_with("time_unit,from,to,in_system,in_system_error,"));
    assert!(lines[2].starts_with("s,3600.0,7200.0,1.0,0.0,") && lines[2].ends_with(",3600.0,0.0"));
}

#[test]
fn a_long_series_is_cut_short_for_people_alone() {
    let answer = simulated(&format!("{BACKLOG}time.until = '500min'\ntime.every = '1min'"));
    let report = Report::from(&answer);

    assert!(report.text().lines().count() < 60 && report.text().contains("Of 500 rows"));
    assert_eq!(report.csv().lines().count(), 501);
}

#[test]
fn a_schedule_is_shown_by_the_clock_and_only_an_error_gets_a_band() {
    let day = simulated(
        "queue.schedule = { length = '12h', servers = [1, 2] }\narrivals.rate = '1/h'\n\
         service.mean = '30min'\ntime = { until = '36h', every = '12h' }\nsimulation.replications = 20",
    );
    assert!(Report::from(&day).text().contains("day 2 00:00  12:00"));
    assert!(Report::from(&day).svg().unwrap().contains("<polygon"));

    assert!(!Report::from(&simulated(BACKLOG)).svg().unwrap().contains("<polygon"));
}
