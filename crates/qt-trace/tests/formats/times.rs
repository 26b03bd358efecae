//! Stamps, counts, the order of dates, and zones.

use approx::assert_abs_diff_eq;
use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, ToSpan};
use qt_trace::{DateOrder, Log};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::{arrivals, assert_notes, assert_says, assert_warns, durations, read, read_plainly};
use super::{options, refusal};

/// 2024-05-13 09:25 in seconds since 1970.
const CLOCK: f64 = 1_715_592_300.0;

fn table(times: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let rows: String = times.into_iter().map(|time| format!("{time}\t5\n")).collect();
    format!("when\ttook\n{rows}")
}

#[test]
fn packed_and_rarer_stamps_are_on_the_same_clock() {
    let formats = [
        "%Y%m%d%H%M",
        "%y%m%d%H%M",
        "%y%m%d%H%M%S",
        "%Y%m%d%H%M%S000",
        "%Y%m%d%H%M%S.000",
        "%Y%m%dT%H%M",
        "%Y%m%d_%H%M%S",
        "%Y-%m-%dt%H:%M:%Sz",
        "%Y-%m-%d-%H.%M.%S.000000",
        "%Y-%m-%d %H:%M:%S:000",
        "%a %b %d %H:%M:%S CEST %Y",
        "%b %d, %Y @ %H:%M:%S",
        "%d%b%Y:%H:%M:%S",
        "%H:%M %Y-%m-%d",
    ];
    let times = [0, 7, 1500].map(|minutes| date(2024, 5, 13).at(9, 25, 0, 0) + minutes.minutes());

    for format in formats {
        let log = read_plainly(&table(times.map(|time| time.strftime(format))));
        assert_eq!(arrivals(&log), [0.0, 420.0, 90_000.0], "{format}");
        assert_eq!(log.clock(), Some(CLOCK), "{format}");
    }
}

#[test]
fn a_count_shows_its_unit_and_its_first_day() {
    let cases = [
        (["1715592300", "1715592390"], "seconds since 1970"),
        (["1715592300000", "1715592390000"], "milliseconds since 1970"),
        (["638511891000000000", "638511891900000000"], "100 ns since the year 1"),
        (["133600659000000000", "133600659900000000"], "100 ns since 1601"),
        (["45425.3923611111", "45425.3934027778"], "days since 1900"),
    ];
    for (cells, words) in cases {
        let log = read_plainly(&table(cells));
        assert_abs_diff_eq!(log.span(), 90.0, epsilon = 1e-6);
        assert_abs_diff_eq!(log.clock().unwrap(), CLOCK, epsilon = 1e-3);
        assert_notes(&log, words);
    }

    let since_midnight = read_plainly(&table(["45425.5", "45431.25"]));
    assert_eq!(since_midnight.span(), 5.75);
    assert_warns(&since_midnight, "1d for a spreadsheet");

    assert_warns(&read_plainly(&table(["45000", "45300"])), "are (1ms for milliseconds)");
    assert_warns(&read_plainly(&table(["0", "300000"])), "are (1us for microseconds)");
}

#[test]
fn a_time_of_day_may_have_lost_its_zeros() {
    for [early, late] in [["905", "1005"], ["90500", "100500"]] {
        let text = format!("day,time,took\n20240513,{early},1\n20240513,{late},1\n");
        let log = read(&text, |options| options.time_columns = vec!["day".into(), "time".into()]);
        assert_eq!(log.clock(), Some(CLOCK - 1200.0));
        assert_eq!(log.span(), 3600.0);
    }
}

/// Some days of rows, from any day of this century's first quarter.
fn random_times(rng: &mut Pcg64Dxsm) -> Vec<DateTime> {
    let mut time = date(2001, 1, 1).at(0, 0, 1, 0) + rng.random_range(0..9000).days();
    let step = |_| {
        time += SignedDuration::from_mins(rng.random_range(300..900));
        time
    };
    (0..12).map(step).collect()
}

#[test]
fn a_date_order_is_obeyed_and_never_guessed_wrongly() {
    let orders = [
        (DateOrder::DayFirst, ["%d", "%m", "%y"]),
        (DateOrder::DayFirst, ["%d", "%m", "%Y"]),
        (DateOrder::MonthFirst, ["%m", "%d", "%y"]),
        (DateOrder::MonthFirst, ["%m", "%d", "%Y"]),
        (DateOrder::YearFirst, ["%y", "%m", "%d"]),
    ];
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let mut found = 0;

    for (order, fields) in orders {
        for separator in ["-", "/", ".", " ", ""].repeat(4) {
            let format = fields.join(separator) + " %H:%M:%S";
            let times = random_times(&mut rng);
            let text = table(times.iter().map(|time| time.strftime(&format)));
            let truth: Vec<f64> =
                times.iter().map(|time| time.duration_since(times[0]).as_secs_f64()).collect();

            assert_eq!(arrivals(&read(&text, |it| it.date_order = Some(order))), truth, "{text}");
            match Log::read(text.as_bytes(), &options(|_| ())) {
                Ok(log) => {
                    assert_eq!(arrivals(&log), truth, "{text}");
                    found += 1;
                }
                Err(error) => assert_says(&error.to_string(), "--date-order"),
            }
        }
    }
    assert!(found > 50, "{found} of 100");
}

#[test]
fn an_order_that_was_not_proved_is_noted() {
    assert_notes(&read_plainly(&table(["24-06-02 23:00", "24-06-03 01:00"])), "year, month, day");
    assert_notes(&read_plainly(&table(["03/04/2024 09:00", "03/04/2024 09:05"])), "day, month");

    let far_apart = table(["04.02.2024 23:00", "04.03.2024 01:00"]);
    assert_says(&refusal(&far_apart, |_| ()), "--date-order");
}

#[test]
fn a_long_log_settles_its_year_on_the_way() {
    let first = date(2024, 6, 13).at(0, 0, 1, 0);
    for format in ["%y-%m-%d %T", "%d-%m-%y %T"] {
        let times = (0..3000).map(|row| (first + (7 * row).minutes()).strftime(format));
        assert_eq!(read_plainly(&table(times)).span(), 2999.0 * 420.0);
    }
}

#[test]
fn the_name_of_a_zone_counts_only_where_it_is_sure() {
    let across = |summer: &str, winter: &str| {
        table([format!("2024-10-27 02:50 {summer}"), format!("2024-10-27 02:10 {winter}")])
    };
    for [summer, winter] in [["CEST", "CET"], ["CDT", "CST"], ["BST", "GMT"], ["IDT", "IST"]] {
        assert_eq!(arrivals(&read_plainly(&across(summer, winter))), [0.0, 1200.0], "{summer}");
    }

    assert_eq!(read_plainly(&across("IST", "IST")).span(), 2400.0);
    assert_warns(&read_plainly(&across("UTC", "CST")), "no sure offset");
}

#[test]
fn an_end_is_in_its_own_zone_or_else_in_that_of_its_start() {
    let text = "\
        start,end\n\
        2024-03-31T00:50:00+00:00,02:10:00+01:00\n\
        2024-03-31T02:20:00+01:00,02:25:00\n\
        2024-03-31T02:30:00+01:00,2024-03-31T01:31:00Z\n";
    assert_eq!(durations(&read_plainly(text)), [1200.0, 300.0, 60.0]);
}

#[test]
fn a_local_clock_that_is_set_back_is_a_warning() {
    let on =
        |day: &str| table(["02:40", "02:55", "02:05", "02:20"].map(|at| format!("{day} {at}")));
    assert_warns(&read_plainly(&on("2024-10-27")), "steps back from 2024-10-27 02:55 to 02:05");
    assert!(read_plainly(&on("2024-10-23")).warnings().is_empty());
}
