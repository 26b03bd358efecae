//! Forecasts of several days or several queues, in the layouts that planners keep.

use qt_trace::{Forecast, Options};

use super::{DAY, assert_says, options};

const HOUR: f64 = 3600.0;

fn read_with(text: &str, options: &Options) -> Forecast {
    Forecast::read(text.as_bytes(), options, None).unwrap_or_else(|why| panic!("{why}\n{text}"))
}

fn read(text: &str) -> Forecast {
    read_with(text, &Options::default())
}

fn refusal(text: &str, options: &Options) -> String {
    Forecast::read(text.as_bytes(), options, None).expect_err(text).to_string()
}

fn volumes(forecast: &Forecast) -> Vec<f64> {
    forecast.intervals.iter().map(|interval| interval.volume).collect()
}

fn starts(forecast: &Forecast) -> Vec<f64> {
    forecast.intervals.iter().filter_map(|interval| interval.start).collect()
}

/// 7 January 2025 was a Tuesday.
#[test]
fn every_layout_of_two_days_reads_the_same() {
    let layouts = [
        "Interval,Tue,Wed\n08:00,10,30\n09:00,20,40\n",
        "Week 2\n,Tuesday,Wednesday,Total\n8:00-9:00,10,30,40\n9:00-10:00,20,40,60\nTotal,30,70,100\n",
        "Zeit;Di;Mi\n8.00-9.00;10,0;30\n9.00-10.00;20;40\n;30;70\n",
        "Time,2025-01-07,2025-01-08\n8 AM,10,30\n9 AM,20,40\n",
        "Time,Tue 07/01/2025,Wed 08/01/2025\n0800,10,30\n0900,20,40\n",
        ",Tue,Wed\nTime,1/7/2025,1/8/2025\n08:00,10,30\n09:00,20,40\n",
        "Hour,Tue 7 Jan,Wed 8 Jan\n8,10,30\n9,20,40\n",
        "Day,08:00,09:00,Total\nTue,10,20,30\nWed,30,40,70\n",
        "Day,Date,8am,9am\nTue,1/7/25,10,20\nWed,1/8/25,30,40\n",
        "Day,Time,Calls\nTue,08:00,10\n,09:00,20\nWed,08:00,30\n,09:00,40\n",
        "Day,Time,Calls\nTue,08:00,10\nWed,08:00,30\nTue,09:00,20\nWed,09:00,40\n",
        "Slot,Calls\nTue 08:00,10\nTue 09:00,20\nWed 08:00,30\nWed 09:00,40\n",
        "Site,Date,Interval,Calls offered,Calls answered\nA,2025-01-07,08:00,10,9\n\
         A,2025-01-07,09:00,20,9\nA,Total,,30,18\nA,2025-01-08,08:00,30,9\nA,2025-01-08,09:00,40,9\n",
    ];
    for text in layouts {
        let forecast = read(text);
        assert_eq!(volumes(&forecast), [10.0, 20.0, 30.0, 40.0], "{text}");
        assert_eq!(starts(&forecast), [0.0, HOUR, DAY, DAY + HOUR], "{text}");
        assert_eq!(forecast.clock, Some(DAY + 8.0 * HOUR), "{text}");
        assert!(forecast.has_weekdays && forecast.warnings.is_empty(), "{text}: {forecast:?}");
    }
}

#[test]
fn a_grid_may_have_handling_times_by_day_by_time_or_by_both() {
    let cases = [
        ("T,Mon,Tue,AHT\n08:00,1,3,60\n09:00,2,4,90\n", [60.0, 90.0, 60.0, 90.0]),
        ("T,Mon,Tue\n08:00,1,3\n09:00,2,4\nAHT (min),1,2\n", [60.0, 60.0, 120.0, 120.0]),
        (
            "T,Mon calls,Mon AHT,Tue calls,Tue AHT\n08:00,1,50,3,70\n09:00,2,60,4,80\n",
            [50.0, 60.0, 70.0, 80.0],
        ),
        (
            ",Mon,,Tue,\nT,Calls,AHT,Calls,AHT\n08:00,1,0:50,3,1:10\n09:00,2,1:00,4,1:20\n",
            [50.0, 60.0, 70.0, 80.0],
        ),
        (
            ",Calls,,AHT,\nT,Mon,Tue,Mon,Tue\n08:00,1,3,50,70\n09:00,2,4,60,80\n",
            [50.0, 60.0, 70.0, 80.0],
        ),
    ];
    for (text, expected) in cases {
        let forecast = read(text);
        let found: Vec<f64> = forecast.intervals.iter().filter_map(|it| it.handling_time).collect();

        assert_eq!(volumes(&forecast), [1.0, 2.0, 3.0, 4.0], "{text}");
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn closed_hours_have_no_volume_and_are_counted() {
    let forecast = read("T,Fri,Sat,Mon\n07:00,closed,Closed,-\n08:00,5,,6\n09:00,7,-,8\n");

    assert_eq!(volumes(&forecast), [0.0, 5.0, 7.0, 0.0, 0.0, 0.0, 0.0, 6.0, 8.0]);
    assert_eq!(forecast.intervals[6].label, "Mon 07:00");
    assert_eq!(forecast.intervals[6].start, Some(3.0 * DAY));
    assert_says(&forecast.notes.join("\n"), "5 intervals have no volume");

    assert!(read("T,Calls\n08:00,5\n09:00,closed\n10:00,7\n").warnings.is_empty());
    let holed = read("T,Calls\n08:00,5\n09:00,\n10:00,7\n");
    assert_says(&holed.warnings.join("\n"), "\"09:00\" at line 3 is empty");
    assert_says(&refusal("T,Calls\n08:00,5\n09:00,#N/A\n", &Options::default()), "line 3");
}

#[test]
fn a_range_of_weekdays_stands_for_each() {
    let forecast = read("T,Mon-Wed,Sat\n08:00,5,1\n");
    assert_eq!(volumes(&forecast), [5.0, 5.0, 5.0, 1.0]);
    assert_eq!(starts(&forecast), [0.0, DAY, 2.0 * DAY, 5.0 * DAY]);
}

#[test]
fn weekdays_that_each_come_once_are_of_one_week() {
    let backwards = read("T,Wed,Tue,Mon\n08:00,3,2,1\n");
    assert_eq!(volumes(&backwards), [1.0, 2.0, 3.0]);
    assert_eq!(starts(&backwards), [0.0, DAY, 2.0 * DAY]);

    let fortnight = read("T,Mon,Fri,Mon,Fri\n08:00,1,2,3,4\n");
    assert_eq!(starts(&fortnight), [0.0, 4.0 * DAY, 7.0 * DAY, 11.0 * DAY]);
}

#[test]
fn a_night_shift_runs_past_midnight_but_rows_out_of_order_do_not() {
    let night = read("T,Mon,Tue\n23:00,1,1\n00:00,1,1\n");
    assert_eq!(starts(&night), [0.0, HOUR, DAY, DAY + HOUR]);

    let as_text = read("T,Mon,Tue\n17:00,1,1\n8:00,1,1\n");
    assert_eq!(starts(&as_text)[1], -9.0 * HOUR);
}

#[test]
fn what_a_grid_cannot_place_is_named() {
    let text = "T,Mon,Tue\n08:00,1,2\n09:00,1,2\nShrinkage,0.3,0.3\n";
    assert_says(&refusal(text, &Options::default()), "line 4: \"Shrinkage\" is not a time");

    let stray = read("T,Weekday,Sat,Sun\n08:00,9,1,2\n09:00,9,1,2\n");
    assert_says(&stray.warnings.join("\n"), "\"Weekday\"");
}

#[test]
fn a_title_with_two_dates_is_no_header() {
    let forecast =
        read("Period,2025-01-06,2025-01-12\nInterval,Calls,AHT\n08:00,5,60\n09:00,6,60\n");
    assert_eq!(volumes(&forecast), [5.0, 6.0]);
}

#[test]
fn mixed_queues_are_refused_by_name_and_one_can_be_kept() {
    let sheets = [
        "Queue,T,Calls\nSales,08:00,1\nHelp,08:00,7\nSales,16:00,2\nHelp,16:00,8\n",
        "Queue,T,Calls\nSales,08:00,1\nSales,16:00,2\nHelp,08:00,7\nHelp,16:00,8\n",
        "Time,Note,Queue,Mon,Tue\n08:00,x,Sales,1,2\n08:00,x,Help,7,8\n",
    ];
    for text in sheets.map(|text| text.replace(",T,", ",Time,")) {
        let message = refusal(&text, &Options::default());
        assert_says(&message, "column \"Queue\" has \"Sales\", \"Help\"; keep one with --where");

        let keeping = |value: &str| options(|it| it.conditions = vec![format!("queue={value}")]);
        assert_eq!(volumes(&read_with(&text, &keeping("help"))), [7.0, 8.0]);
        assert_says(&refusal(&text, &keeping("Hlep")), "has \"Sales\", \"Help\"");
    }

    let merged = "Queue,Time,Calls\nSales,08:00,1\n,09:00,2\nHelp,08:00,7\n";
    let sales = read_with(merged, &options(|it| it.conditions = vec!["queue=sales".into()]));
    assert_says(&sales.warnings.join("\n"), "an empty cell, the first at line 3");

    let two_days = read("Day,Interval,Calls\nfirst,08:00,1\nfirst,16:00,2\nnext,08:00,3\n");
    assert_eq!(starts(&two_days), [0.0, 8.0 * HOUR, DAY]);
}

#[test]
fn days_and_hours_keep_the_intervals_that_start_in_them() {
    let text = "T,Fri,Sat,Sun\n08:00,1,4,7\n09:00,2,5,8\n10:00,3,6,9\n";
    let weekend = options(|options| {
        options.days = Some("sat-sun".into());
        options.hours = Some("09:00-10:00".into());
    });
    let forecast = read_with(text, &weekend);

    assert_eq!(volumes(&forecast), [5.0, 8.0]);
    assert_eq!(starts(&forecast), [0.0, DAY]);
    assert_eq!(forecast.clock, Some(5.0 * DAY + 9.0 * HOUR));
    assert_eq!(forecast.spacing, Some(HOUR));

    // The third of April was a Wednesday, and the fourth of March a Monday.
    let unsure = "Date,Time,Calls\n03/04/2024,09:00,1\n03/04/2024,09:30,1\n";
    assert_says(&refusal(unsure, &weekend), "--days needs dates or weekdays");
}
