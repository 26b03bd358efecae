//! A planner's table of intervals.

use qt_trace::{Forecast, Options};

use super::{DAY, assert_says, options};

pub const FORECAST: &str = "\
    Interval;Calls;AHT\n\
    23:30-00:00;100;3:00\n\
    00:00-00:30;0;\n\
    00:30-01:00;12,5;2:30\n\
    Total;112,5;\n";

#[test]
fn a_forecast_has_its_intervals() {
    let forecast = Forecast::read(FORECAST.as_bytes(), &Options::default(), None).unwrap();

    let rows: Vec<_> =
        forecast.intervals.iter().map(|row| (row.start, row.volume, row.handling_time)).collect();
    let expected = [
        (Some(0.0), 100.0, Some(180.0)),
        (Some(1800.0), 0.0, None),
        (Some(3600.0), 12.5, Some(150.0)),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn a_forecast_with_a_hole_or_a_doubt_is_refused() {
    let cases = [
        (FORECAST.replace(";100;", ";-1;"), "line 2: the volume is \"-1\""),
        (FORECAST.replace("2:30", "0:00"), "line 4: the handling time is \"0:00\""),
        (
            FORECAST.replace("00:00-00:30;0;", "skipped"),
            "1 row was found malformed, at line 3: it is not a row of the table (\"skipped\")",
        ),
        ("Interval,Calls\n03/04/2024 09:00,1\n04/04/2024 09:00,3\n".to_owned(), "--date-order"),
    ];
    for (text, words) in cases {
        let error = Forecast::read(text.as_bytes(), &Options::default(), None).unwrap_err();
        assert_says(&error.to_string(), words);
    }
}

#[test]
fn a_forecast_warns_of_handling_times_that_it_cannot_read() {
    let cases = [
        ("Interval,Calls,AHT\n09:00,100,180\n09:30,120,tbd\n", "\"AHT\"", "such as \"tbd\""),
        ("Interval,Calls,AHT\n09:00,100,?\n09:30,120,tbd\n", "\"AHT\"", "such as \"?\""),
        ("Interval,Calls,AHT\n09:00,100,\n09:30,120,n/a\n", "\"AHT\"", "none has a value"),
        ("Interval,Calls,Mean\n09:00,100,180\n09:30,120,tbd\n", "\"Mean\"", "such as \"tbd\""),
    ];
    for (text, column, fault) in cases {
        let forecast = Forecast::read(text.as_bytes(), &Options::default(), None).unwrap();

        let rows: Vec<_> =
            forecast.intervals.iter().map(|row| (row.volume, row.handling_time)).collect();
        assert_eq!(rows, [(100.0, None), (120.0, None)]);

        assert_eq!(forecast.warnings.len(), 1, "{forecast:?}");
        for words in [column, fault, "--duration-column"] {
            assert_says(&forecast.warnings[0], words);
        }
    }
}

#[test]
fn a_forecast_warns_where_another_column_stands_in_for_an_unreadable_one() {
    let cases = [
        (
            "Interval,Calls,AHT,Service level\n09:00,100,180,80\n09:30,120,tbd,80\n",
            "column \"AHT\" could be the handling times",
        ),
        (
            "Interval,Calls,Agents\n09:00,?,10\n09:30,?,12\n",
            "column \"Calls\" could be the volumes",
        ),
    ];
    for (text, words) in cases {
        let forecast = Forecast::read(text.as_bytes(), &Options::default(), None).unwrap();
        assert_eq!(forecast.warnings.len(), 1, "{forecast:?}");
        assert_says(&forecast.warnings[0], words);
    }
}

#[test]
fn a_forecast_does_not_warn_of_columns_of_names() {
    for text in [
        "Interval,Country,Calls\n09:00,Peru,100\n09:30,Peru,120\n",
        "Interval,Service,Calls,AHT\n09:00,Sales,100,180\n09:30,Sales,120,150\n",
    ] {
        let forecast = Forecast::read(text.as_bytes(), &Options::default(), None).unwrap();
        assert!(forecast.warnings.is_empty(), "{forecast:?}");
    }
}

#[test]
fn a_forecast_warns_of_a_third_time_column() {
    let text = "Day,From,Zone,Calls\n2024-05-13,09:00,CET,100\n2024-05-13,09:30,CET,120\n";
    let read = |names: &[&str]| {
        let names = names.iter().map(ToString::to_string).collect();
        Forecast::read(text.as_bytes(), &options(|it| it.time_columns = names), None).unwrap()
    };

    let two = read(&["Day", "From"]);
    assert!(two.warnings.is_empty(), "{two:?}");

    let three = read(&["Day", "From", "Zone"]);
    assert_eq!(three.intervals, two.intervals);
    assert_eq!(three.warnings.len(), 1, "{three:?}");
    assert_says(&three.warnings[0], "time column \"Zone\" was left out");
    assert_says(&three.warnings[0], "--time-column");
}

fn read(text: &str) -> Forecast {
    Forecast::read(text.as_bytes(), &Options::default(), None).unwrap()
}

#[test]
fn a_label_that_is_no_time_among_times_is_named() {
    for (labels, line) in [(["09:00", "9;30", "10:00"], 3), (["9.oo", "09:30", "10:00"], 2)] {
        let rows: String = labels.map(|label| format!("{label},100\n")).concat();
        let forecast = read(&format!("Interval,Calls\n{rows}"));
        assert_says(&forecast.warnings.join("\n"), &format!("at line {line} is not a time"));
    }

    assert!(read("Interval,Calls\nearly,100\nlate,120\n").warnings.is_empty());
}

#[test]
fn a_forecast_finds_the_year_of_its_dates() {
    for [first, second] in
        [["24-06-14", "24-06-15"], ["14.06.24", "15.06.24"], ["240614", "240615"]]
    {
        let forecast = read(&format!("Day,Start,Calls\n{first},09:00,1\n{second},09:00,2\n"));
        assert_eq!(forecast.intervals[1].start, Some(DAY), "{first}");
    }
}

#[test]
fn a_forecast_warns_of_options_that_only_logs_have() {
    let options = options(|options| {
        options.from = Some("09:00".into());
        options.class_column = Some("Calls".into());
    });
    let forecast = Forecast::read(FORECAST.as_bytes(), &options, None).unwrap();
    assert_says(&forecast.warnings.join("\n"), "without --from, --class-column");
}

#[test]
fn a_handling_time_is_found_under_any_plain_name() {
    for name in ["Avg Handled Time", "AHT (handled)", "Target AHT", "AHT target (s)"] {
        let forecast = read(&format!("Interval,Calls,{name}\n09:00,100,180\n09:30,90,180\n"));
        assert_eq!(forecast.intervals[0].handling_time, Some(180.0), "{name}");
    }
}

#[test]
fn an_average_is_a_case_among_names_and_a_total_among_times() {
    assert_eq!(read("Interval,Calls\nquiet,90\naverage,100\npeak,150\n").intervals.len(), 3);
    assert_eq!(read("Interval,Calls\n09:00,90\n09:30,110\nAverage,100\n").intervals.len(), 2);
}

#[test]
fn times_that_begin_again_under_an_unknown_column_are_days_with_a_warning() {
    let rows = "08:00,90,sun\n12:00,100,sun\n08:00,80,rain\n12:00,95,rain\n";
    let forecast = read(&format!("Interval,Calls,Weather\n{rows}"));

    assert_eq!(forecast.intervals[2].start, Some(DAY));
    assert_says(&forecast.warnings.join("\n"), "--where");
}
