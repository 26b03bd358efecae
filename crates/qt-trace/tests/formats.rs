//! One log, saved in many ways, reads the same; and what cannot be read is reported.

use std::io::Write;

use approx::assert_abs_diff_eq;
use qt_trace::{DateOrder, Expect, Forecast, Log, Options};
use rand::{RngExt, SeedableRng};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn read(text: &str, change: impl FnOnce(&mut Options)) -> Log {
    Log::read(text.as_bytes(), &options(change))
        .unwrap_or_else(|error| panic!("{error} in {text:?}"))
}

fn refusal(text: &str, change: impl FnOnce(&mut Options)) -> String {
    Log::read(text.as_bytes(), &options(change)).unwrap_err().to_string()
}

/// Arrivals at 0, 2 and 62 seconds that take 1.5, 0.25 and 189.
#[track_caller]
fn assert_usual(log: &Log) {
    assert_eq!((log.requests().len(), log.skipped()), (3, 0), "{log:?}");
    for (request, (arrival, duration)) in
        log.requests().iter().zip([(0.0, 1.5), (2.0, 0.25), (62.0, 189.0)])
    {
        assert_abs_diff_eq!(request.arrival, arrival, epsilon = 1e-6);
        assert_abs_diff_eq!(request.duration, duration, epsilon = 1e-6);
    }
}

const PLAIN: &str =
    "when,took\n2024-05-13 09:00:00,1.5\n2024-05-13 09:00:02,0.25\n2024-05-13 09:01:02,189\n";

#[test]
fn every_layout_reads_the_same() {
    let texts = [
        PLAIN.to_owned(),
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace('\n', "\n\n"),
        PLAIN.trim().to_owned(),
        PLAIN.replace(',', "\t"),
        PLAIN.replace(',', " | "),
        PLAIN.replace(',', ",,").replace('\n', ",\n"),
        PLAIN.replace(',', ";").replace('.', ","),
        PLAIN.replace("1.5", "\"1,5\"").replace("0.25", "\"0,25\""),
        PLAIN.replace("when,took\n", ""),
        PLAIN.replace("when", "# when"),
        PLAIN.replace("1.5\n", "1.5\nwhen,took\n# a 5\" remark\n,\n"),
        PLAIN.replace("1.5", "1500ms").replace("0.25", "PT0.25S").replace("189", "0:03:09"),
        PLAIN.replace("took", "took_ms").replace("1.5", "1500").replace("0.25", "250").replace("189", "189000"),
        PLAIN.replace(' ', "T").replace(',', "  "),
        format!("\u{feff}sep=,\nCalls, by the second,\nExported:,2024-06-01\n\n{PLAIN}"),
        "when,took\n2024-05-13 09:01:02,3min9s\n2024-05-13 09:00:00,1.5\n2024-05-13 09:00:02,.25\n".into(),
        "date,time,took\n990101,0:00:31,1.5\n990101,0:00:33,0.25\n990101,0:01:33,189\n".into(),
        "id,time,took\n1,10,1.5\n2,12,0.25\n3,72,189\n".into(),
        "gap,took\n5,1.5\n2,0.25\n60,189\n".into(),
        "{\"t\":1715590800000,\"x\":{\"d\":1.5}}\n{\"x\":{\"d\":0.25},\"t\":1715590802000}\n{\"t\":1715590862000,\"x\":{\"d\":189}}".into(),
        "[\n {\"t\": 0, \"d\": 1.5}, {\"t\": 2, \"d\": 0.25},\n {\"t\": 62, \"d\": 189}]".into(),
    ];
    texts.iter().for_each(|text| assert_usual(&read(text, |_| ())));
}

#[test]
fn every_form_of_time_reads_the_same() {
    let forms = [
        ["2024-05-13T23:59:00Z", "2024-05-14T01:59:02+02:00", "2024-05-13T19:00:02-0500"],
        ["13/05/2024 23:59:00", "13/05/2024 23:59:02", "14/05/2024 00:00:02"],
        ["5/12/24 11:59:00 PM", "5/12/24 11:59:02 pm", "5/13/24 12:00:02 AM"],
        ["03.04.2024 23:59", "03.04.2024 23:59:02,000", "04.04.2024 0:00:02"],
        ["13/May/2024:09:00:00 +0200", "13/May/2024:09:00:02 +0200", "13/May/2024:09:01:02 +0200"],
        ["Mon, 13 May 2024 09:00:00 GMT", "May 13, 2024 9:00:02 AM", "20240513T090102Z"],
        ["20240513090000", "20240513090002", "20240513090102"],
        ["23:59:00", "23:59:02", "00:00:02"],
        ["1715590800.25", "1715590802.25", "1715590862.25"],
        ["1715590800000000", "1715590802000000", "1715590862000000"],
        ["1715590800000000001", "1715590802000000001", "1715590862000000001"],
    ];
    for [first, second, third] in forms {
        assert_usual(&read(
            &format!("when\ttook\n{first}\t1.5\n{second}\t0.25\n{third}\t189\n"),
            |_| (),
        ));
    }
}

#[test]
fn encodings_and_gzip_are_undone() {
    let text = PLAIN.replace("took", "Durée écoulée");
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(text.as_bytes()).unwrap();
    let (legacy, zipped) =
        (encoding_rs::WINDOWS_1252.encode(&text).0.to_vec(), zipped.finish().unwrap());
    let named = options(|options| options.duration_column = Some(" DURÉE  écoulée".into()));
    assert!(Log::read(&zipped[..zipped.len() - 12], &named).is_err());
    for bytes in [
        wide("\u{feff}", u16::to_le_bytes),
        wide("\u{feff}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        legacy,
        zipped,
    ] {
        assert_usual(&Log::read(bytes.as_slice(), &named).unwrap());
    }
}

#[test]
fn a_workbook_is_read_with_its_dates() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let (sheet, format) = (
        book.add_worksheet(),
        rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
    );
    sheet.write(0, 1, "Calls in May").unwrap().write_row(2, 1, ["when", "took"]).unwrap();
    for (row, (second, took)) in (3..).zip([(0.0, 1.5), (2.0, 0.25), (62.0, 189.0)]) {
        sheet
            .write_with_format(row, 1, 45425.0 + second / 86400.0, &format)
            .unwrap()
            .write(row, 2, took)
            .unwrap();
    }
    assert_usual(
        &Log::read(book.save_to_buffer().unwrap().as_slice(), &Options::default()).unwrap(),
    );
}

#[test]
fn ends_completion_stamps_and_server_logs_give_the_same_requests() {
    let ends = "start,end\n23:59:00,23:59:01.5\n23:59:02,23:59:02.25\n0:00:02,0:03:11\n";
    assert_usual(&read(ends, |options| options.end_column = Some("end".into())));
    assert_usual(&read("t,took\n1.5,1.5\n2.25,0.25\n251,189\n", |options| {
        (options.stamped_at_end, options.time_columns) = (true, vec!["t".into()]);
    }));
    let line = |time, took| {
        format!(
            "192.0.2.1 - - [13/May/2024:09:{time} +0000] \"GET /a,b HTTP/1.1\" 200 512 {took}\n"
        )
    };
    assert_usual(&read(
        &[line("00:00", 1.5), line("00:02", 0.25), line("01:02", 189.0)].concat(),
        |options| {
            options.duration_column = Some("8".into());
        },
    ));
}

#[test]
fn filters_keep_what_they_say() {
    let text = "when,took,outcome\n2024-05-13 08:00,9,AGENT\n2024-05-13 09:00,1.5,AGENT\n2024-05-13 09:00:01,7,HANG\n\
                2024-05-13 09:00:02,0.25,agent\n2024-05-13 09:01:02,189,AGENT\n2024-05-13 09:02,500,AGENT\n2024-05-13 10:00,1,AGENT\n";
    let log = read(text, |options| {
        (options.from, options.to) = (Some("2024-05-13 09:00".into()), Some("10:00".into()));
        options.conditions = vec!["outcome = AGENT".into(), "took < 500".into()];
    });
    assert_usual(&log);
    assert!(log.notes().iter().any(|note| note.contains("left out 4 rows")));
    assert!(
        refusal(text, |options| options.conditions = vec!["outcome = X".into()])
            .contains("none of the 7 rows")
    );
}

#[test]
fn a_lone_column_is_gaps_or_durations_as_expected() {
    assert_eq!(
        read("3\n1\n2\n", |options| options.expect = Expect::Arrivals).gaps().collect::<Vec<_>>(),
        [1.0, 2.0]
    );
    assert_eq!(
        read("took\n3,5\n1,25\n2\n", |_| ()).durations().collect::<Vec<_>>(),
        [3.5, 1.25, 2.0]
    );
}

#[test]
fn a_mark_that_could_group_thousands_is_a_warning_until_it_is_given() {
    for (text, guess) in [
        ("t,took\n1,\"1,500\"\n5,\"12,250\"\n", 1500.0),
        ("t;took\n1;1,500\n5;12,250\n", 1.5),
        ("t;took\n1;1.500\n5;12.250\n", 1.5),
    ] {
        let with = |comma| {
            read(text, |options| {
                (options.time_columns, options.time_unit, options.decimal_comma) =
                    (vec!["t".into()], Some(1.0), comma)
            })
        };
        assert!(
            with(None).requests()[0].duration == guess
                && with(None).warnings()[0].contains("--decimal")
        );
        assert!(
            with(Some(true)).warnings().is_empty()
                && with(Some(true)).requests() != with(Some(false)).requests()
        );
    }
}

#[test]
fn unusable_rows_are_counted_with_their_first_line() {
    let more =
        "\n2024-05-13 09:02:00,-1\nyesterday,1\n2024-02-30 09:02:00,1\n2024-05-13 09:02:00,1,5\n";
    for end in ["\n", "\r\n"] {
        let log = read(&format!("{PLAIN}{}{more}", &PLAIN[10..]).replace('\n', end), |_| ());
        assert_eq!((log.requests().len(), log.skipped()), (6, 4));
        let all = log.warnings().join("\n");
        assert!(
            all.contains("2 rows were skipped, the first at line 10")
                && all.contains("line 9: the duration is negative"),
            "{all}"
        );
    }
    assert!(
        refusal(&PLAIN.replace("1.5", "\"1.5"), |options| options.separator = Some(b','))
            .contains("line 2 is not closed")
    );
}

#[test]
fn doubt_is_an_error_that_names_the_flag() {
    let dates = "when,took\n03/04/2024 09:00,1\n04/04/2024 09:00,3\n";
    assert!(refusal(dates, |_| ()).contains("--date-order"));
    assert_eq!(
        read(dates, |options| options.date_order = Some(DateOrder::DayFirst)).span(),
        86400.0
    );
    assert_eq!(read(&format!("{dates}04/13/2024 09:00,2\n"), |_| ()).span(), 40.0 * 86400.0);
    let two = refusal("when,in,out\n2024-05-13 09:00,17,4\n2024-05-13 09:01,3,9\n", |_| ());
    assert!(two.contains("--duration-column") && two.contains("\"in\", such as \"17\""), "{two}");
}

#[test]
fn a_forecast_has_its_intervals() {
    let text = "Interval;Calls;AHT\n23:30-00:00;100;3:00\n00:00-00:30;0;\n00:30-01:00;12,5;2:30\nTotal;112,5;\n";
    let forecast = Forecast::read(text.as_bytes(), &Options::default(), None).unwrap();
    let rows: Vec<_> =
        forecast.intervals.iter().map(|row| (row.start, row.volume, row.handling_time)).collect();
    assert_eq!(
        rows,
        [
            (Some(0.0), 100.0, Some(180.0)),
            (Some(1800.0), 0.0, None),
            (Some(3600.0), 12.5, Some(150.0))
        ]
    );
}

#[test]
fn damaged_text_never_panics_or_gives_nan() {
    let rng = &mut rand_pcg::Pcg64Dxsm::seed_from_u64(1);
    let pieces = [
        ",",
        ";",
        "\"",
        "\n",
        ":",
        "-",
        "/",
        ".",
        " ",
        "9",
        "99999999999999999999",
        "e308",
        "µ",
        "[",
        "{\"",
        "#",
        "PM",
        "+",
        "T",
        "nan",
        "May",
    ];
    for _ in 0..4000 {
        let mut bytes = PLAIN.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..8) {
            let at = rng.random_range(0..=bytes.len());
            bytes.splice(
                at..bytes.len().min(at + rng.random_range(0..6)),
                pieces[rng.random_range(0..pieces.len())].bytes(),
            );
        }
        let _ = Forecast::read(bytes.as_slice(), &Options::default(), None);
        if let Ok(log) = Log::read(bytes.as_slice(), &Options::default()) {
            assert!(log.gaps().chain(log.durations()).all(|time| time >= 0.0 && time.is_finite()));
        }
    }
}
