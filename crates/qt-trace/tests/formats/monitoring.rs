//! The files of Prometheus and Grafana, as forecasts and as histograms.

use approx::assert_relative_eq;
use qt_trace::{Forecast, Gaps, Histogram, Options, Values};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

use crate::{assert_says, options};

/// Monday 6 January 2025, at 09:00 UTC.
const START: u64 = 1_736_154_000;

/// A range query's reply with a step of a minute. Labels are `name=value` words, and `_` is no sample.
fn reply(series: &[(&str, &str)]) -> String {
    let result = |(labels, values): &(&str, &str)| {
        let pairs = labels.split_whitespace().map(|pair| pair.split_once('=').unwrap());
        let metric: serde_json::Map<_, _> =
            pairs.map(|(name, it)| (name.into(), it.into())).collect();

        let samples = (START..).step_by(60).zip(values.split_whitespace());
        json!({ "metric": metric, "values": Vec::from_iter(samples.filter(|(_, it)| *it != "_")) })
    };
    let data =
        json!({ "resultType": "matrix", "result": Vec::from_iter(series.iter().map(result)) });
    json!({ "status": "success", "data": data }).to_string()
}

/// An export with a row each minute.
fn export(header: &str, rows: &[&str]) -> String {
    let row = |(minute, cells)| format!("2025-01-06 09:{minute:02}:00,{cells}\r\n");
    format!("\u{feff}\"Time\",{header}\r\n{}", rows.iter().enumerate().map(row).collect::<String>())
}

#[track_caller]
fn read(text: &str, change: impl FnOnce(&mut Options)) -> Forecast {
    Forecast::read(text.as_bytes(), &options(change), None).unwrap()
}

#[track_caller]
fn refusal(text: &str, change: impl FnOnce(&mut Options)) -> String {
    Forecast::read(text.as_bytes(), &options(change), None).unwrap_err().to_string()
}

/// Gives all that was said.
#[track_caller]
fn assert_volumes(forecast: &Forecast, expected: &[f64]) -> String {
    let volumes: Vec<f64> = forecast.intervals.iter().map(|interval| interval.volume).collect();
    assert_relative_eq!(volumes[..], expected[..], max_relative = 1e-9);

    format!("{}\nwarnings: {}", forecast.notes.join("\n"), forecast.warnings.join("\n"))
}

#[track_caller]
fn assert_reads(text: &str, expected: &[f64]) -> String {
    assert_volumes(&read(text, |_| ()), expected)
}

#[test]
fn a_rate_and_its_counter_give_the_same_intervals() {
    let rate = read(&reply(&[("", "_ 2 3.5 1")]), |_| ());
    let counter = read(&reply(&[("__name__=http_requests_total", "900 1020 1230 1290")]), |_| ());

    assert_says(&assert_volumes(&rate, &[120.0, 210.0, 60.0]), "as a rate per second");
    assert_says(&assert_volumes(&counter, &[120.0, 210.0, 60.0]), "as a counter");
    assert_eq!(rate.intervals, counter.intervals);
    assert_eq!(rate.intervals[1].label, "2025-01-06 09:01");
    assert!(rate.warnings.is_empty() && counter.warnings.is_empty());
}

#[test]
fn the_guess_of_what_the_values_are_can_be_overruled() {
    let text = reply(&[("", "600 1200 1800 3000")]);
    let with = |values| read(&text, |options| options.monitoring.values = Some(values));

    assert_says(&assert_reads(&text, &[600.0, 600.0, 1200.0]), "warnings: the values keep rising");
    assert_volumes(&with(Values::Counts), &[600.0, 1200.0, 1800.0, 3000.0]);
    assert_volumes(&with(Values::Rate { per: 1.0 }), &[36e3, 72e3, 108e3, 180e3]);

    // A small ramp, a constant, and a rate that has kept its counter's name.
    assert_reads(&reply(&[("", "1 2 3 4")]), &[60.0, 120.0, 180.0, 240.0]);
    assert_reads(&reply(&[("", "100 100 100")]), &[6000.0; 3]);
    assert_reads(&reply(&[("__name__=hits_total", "3 2.5 3 2")]), &[180.0, 150.0, 180.0, 120.0]);
}

#[test]
fn whole_numbers_that_rise_and_never_fall_are_doubted() {
    let slow = Vec::from_iter((0..25).map(|step| (1000 + step / 4).to_string())).join(" ");
    let said = assert_reads(&reply(&[("", &slow)]), &[0.0, 0.0, 0.0, 1.0].repeat(6));
    assert_says(&said, "warnings: the values keep rising, and were taken for a counter");

    let stair = assert_reads(&reply(&[("", "7 7 8 8")]), &[420.0, 420.0, 480.0, 480.0]);
    assert_says(&stair, "warnings: the values keep rising, and were taken for a rate");

    let named = read(&export("\"rps\"", &["7", "7", "8", "8"]), |_| ());
    assert_says(&named.warnings.join("\n"), "keep rising");

    for values in ["7 7 7 7", "7 8 7 8", "7.5 7.5 8 8"] {
        assert!(read(&reply(&[("", values)]), |_| ()).warnings.is_empty(), "{values}");
    }
}

#[test]
fn seconds_and_bytes_are_no_requests() {
    let query = |metric| export(&format!("\"sum(rate({metric}[5m]))\""), &["2.5", "1.5"]);

    for text in [
        reply(&[("__name__=took_seconds_sum", "2.5 1.5")]),
        reply(&[("__name__=job:sent_bytes:rate5m", "2.5 1.5")]),
        query("took_seconds_sum"),
        query("container_cpu_usage_seconds_total{pod=a}"),
        query("sent_bytes_total"),
    ] {
        assert_says(&refusal(&text, |_| ()), "query a count of requests");

        let rates = read(&text, |it| it.monitoring.values = Some(Values::Rate { per: 1.0 }));
        assert_says(&assert_volumes(&rates, &[150.0, 90.0]), "read as requests, as asked");
    }
    assert_reads(&query("took_seconds_count{handler=get_sum}"), &[150.0, 90.0]);

    let both = export(r#""rate(took_sum[5m])","rate(took_count[5m])""#, &["9,2.5", "9,1.5"]);
    assert_says(&assert_reads(&both, &[150.0, 90.0]), "was left out");

    let named = Forecast::read(both.as_bytes(), &Options::default(), Some("rate(took_sum[5m])"));
    assert_says(&assert_volumes(&named.unwrap(), &[540.0; 2]), "read as requests, as asked");
}

#[test]
fn requests_that_may_be_counted_twice_get_a_warning() {
    let is_doubted = |text: &str| read(text, |_| ()).warnings.join("\n").contains("counted twice");
    let pair = |one, other| reply(&[(one, "2.5 1.5"), (other, "2.5 1.5")]);
    let columns = |header| export(header, &["9.5,1,4", "8.5,2,3"]);

    let copies = pair("job=a prometheus_replica=0", "job=a prometheus_replica=1");
    assert_says(&assert_reads(&copies, &[300.0, 180.0]), "--where \"prometheus_replica=0\"");

    for text in [
        pair("le=+Inf replica=0", "le=+Inf replica=1"),
        pair("code=all", "code=500"),
        columns(r#""All requests","4xx","5xx""#),
        columns(r#""rps","rps last week","rps canary""#),
        columns(r#""rate(a[5m])","rate(a[5m] offset 1w)","rate(b[5m])""#),
        export(r#""2xx","5xx","api""#, &["9.5,1,10.5", "8.5,3,11.5"]),
    ] {
        assert!(is_doubted(&text), "{text}");
    }
    for text in [
        pair("pod=a prometheus_replica=0", "pod=b prometheus_replica=1"),
        columns(r#""/users/all","/last","/""#),
        columns(r#""Total 2xx","Total 4xx","Total 5xx""#),
        columns(r#""sum(rate(a_total[5m]))","b","c""#),
    ] {
        assert!(!is_doubted(&text), "{text}");
    }
}

#[test]
fn a_rate_may_have_a_small_prefix() {
    let text = export("\"api\"", &["1.5 req/s", "500 mreq/s", "250 \u{b5}ops/s", "2 msg/s"]);
    assert_reads(&text, &[90.0, 30.0, 0.015, 120.0]);

    for cell in ["5 m/s", "5 ms", "500 m"] {
        let text = export("\"api\"", &["1 req/s", "2 req/s", cell]);
        assert_says(&refusal(&text, |_| ()), "no count and no rate");
    }
}

#[test]
fn no_gap_is_zero_unless_that_is_asked_for() {
    for missing in ["_ _", "NaN +Inf", "-Inf _"] {
        let text = reply(&[("", &format!("NaN 4 {missing} 1 NaN"))]);
        let said = assert_reads(&text, &[240.0, 180.0, 120.0, 60.0]);
        assert_says(&said, "warnings: there are gaps: 2 of the 4 steps");
        assert_says(&said, "at the start or the end were left out");

        let zeros = read(&text, |options| options.monitoring.gaps = Gaps::Zero);
        assert_says(&assert_volumes(&zeros, &[240.0, 0.0, 0.0, 60.0]), "taken as no traffic");
    }

    // One pod's scrape fails, and another pod starts late.
    let pods = reply(&[("pod=a", "1 _ 3 1"), ("pod=b", "_ _ 2 1"), ("pod=c", "1 1 1 1")]);
    assert_says(
        &assert_reads(&pods, &[120.0, 180.0, 360.0, 180.0]),
        "1 of the 3 series are missing",
    );
}

#[test]
fn a_counter_is_followed_through_resets_and_gaps() {
    let counter = |values| reply(&[("__name__=requests_total", values)]);

    assert_says(&assert_reads(&counter("500 600 40 140"), &[100.0, 40.0, 100.0]), "reset once");
    assert_says(&assert_reads(&counter("0 60 _ _ 360"), &[60.0, 100.0, 100.0, 100.0]), "has a gap");

    // What was counted before a reset in a gap is lost, and a sum's fall is no reset.
    assert_reads(&counter("500 600 _ 5 105"), &[100.0; 4]);
    assert_says(&assert_reads(&counter("9000 9100 5000 5100"), &[100.0; 3]), "not to near 0");
}

#[test]
fn the_counters_of_pods_that_restart_add_up_to_their_requests() {
    let mut rng = Pcg64::seed_from_u64(1);

    for _ in 0..100 {
        let mut truth = vec![0.0; rng.random_range(5..40)];
        let mut pods = Vec::new();

        for pod in 0..rng.random_range(1..5) {
            let mut count = rng.random_range(1000..1_000_000);
            let mut values = count.to_string();
            for volume in &mut truth {
                let gain = rng.random_range(100..300);
                let is_reset = count > 300 && rng.random_bool(0.1);

                count = if is_reset { gain } else { count + gain };
                values += &format!(" {count}");
                *volume += f64::from(gain);
            }
            pods.push((format!("__name__=requests_total pod={pod}"), values));
        }
        let series = Vec::from_iter(pods.iter().map(|(labels, values)| (&labels[..], &values[..])));
        assert_reads(&reply(&series), &truth);
    }
}

#[test]
fn conditions_choose_among_the_series() {
    let text =
        reply(&[("code=200 job=api", "8 7"), ("code=503 job=api", "2 1"), ("job=web", "1 1")]);
    let keep = |condition: &str| read(&text, |options| options.conditions = vec![condition.into()]);
    let refuse = |condition: &str| refusal(&text, |it| it.conditions = vec![condition.into()]);

    assert_says(&assert_reads(&text, &[660.0, 540.0]), "3 series were summed");
    assert_volumes(&keep("job = api"), &[600.0, 480.0]);
    assert_volumes(&keep("code<500"), &[480.0, 420.0]);
    assert_volumes(&keep("code!~\"5..\""), &[540.0, 480.0]);
    assert_says(&refuse("route=/"), "their labels are \"code\", \"job\"");
    assert_says(&refuse("job=db"), "\"api\", \"web\"");
}

#[test]
fn replies_may_be_saved_one_after_another_or_cut_to_their_results() {
    let parts = format!("{}\n{}", reply(&[("", "_ 1 2")]), reply(&[("", "3 1")]));
    assert_reads(&parts, &[180.0, 60.0, 120.0]);

    let whole: serde_json::Value = serde_json::from_str(&reply(&[("", "2 1")])).unwrap();
    assert_reads(&format!("{:#}", whole["data"]["result"]), &[120.0, 60.0]);
}

#[test]
fn a_window_merges_steps_on_the_clock() {
    let text = reply(&[("", "9 1 2 3 5 1")]);
    let forecast = read(&text, |options| options.monitoring.window = Some(120.0));

    assert_volumes(&forecast, &[180.0, 480.0, 120.0]);
    assert_eq!(forecast.intervals[1].label, "2025-01-06 09:02");
    assert_says(&refusal(&text, |options| options.monitoring.window = Some(30.0)), "1 min apart");
}

#[test]
fn a_reply_that_holds_no_traffic_says_why() {
    let result = |kind, result| {
        format!(r#"{{"status":"success","data":{{"resultType":"{kind}","result":{result}}}}}"#)
    };
    let whole = reply(&[("", "1 2 1")]);

    for (text, words) in [
        (
            r#"{"status":"error","errorType":"bad_data","error":"parse error"}"#.into(),
            "\"parse error\"",
        ),
        (result("vector", r#"[{"metric":{},"value":[1736154000,"3"]}]"#), "query_range"),
        (result("scalar", r#"[1736154000,"3"]"#), "\"scalar\""),
        (result("matrix", "[]"), "no series"),
        (result("matrix", r#"[{"metric":{},"histograms":[]}]"#), "native histogram"),
        (result("matrix", r#"[{"metric":{},"values":[[0,"1"],[1,"1"],[9e9,"1"]]}]"#), "may span"),
        (whole[..whole.len() - 9].into(), "save it again"),
        (reply(&[("", "NaN NaN")]), "NaN"),
        (reply(&[("", "1 -2")]), "negative"),
        (reply(&[("", "1e308 1")]), "too large"),
        (reply(&[("quantile=0.5", "1 2")]), "quantiles"),
        (reply(&[("__name__=up", "1 1"), ("__name__=hits_total", "1 2")]), "several metrics"),
    ] {
        assert_says(&refusal(&text, |_| ()), words);
    }
}

#[test]
fn grafanas_exports_read_alike() {
    let minutes = |row: fn(u64, &str) -> String| -> String {
        (0..).zip(["1200", "950", "1500"]).map(|(minute, value)| row(minute, value)).collect()
    };
    let plain = export("\"sum(rate(hits_total[5m]))\"", &["1200", "950", "1500"]);

    for text in [
        plain.replace('\u{feff}', "\u{feff}sep=,\r\n"),
        plain.replace(',', "\t"),
        plain,
        export("\"Requests\"", &["1.2K req/s", "950 req/s", "1.50K req/s"]),
        export("\"api\"", &["72K req/m", "57K req/m", "90K req/m"]),
        export("\"api\"", &["1.20 K", "950", "0.0015 Mil"]),
        export("\"checkout-service\"", &["\"1,200\"", "950", "\"1,500.0\""]),
        export("\"sum(increase(hits_total[5m]))\"", &["360000", "285000", "450000"]),
        export(
            "\"GET\",\"POST\"",
            &["1K ops/s,200 ops/s", "900 ops/s,50 ops/s", "1.5K ops/s,0 ops/s"],
        ),
        export("\"GET\",\"Total\",\"slowest\"", &["9,1200,80 ms", "9,950,1 s", "9,1500,90 ms"]),
        format!("Time,Value\n{}", minutes(|at, it| format!("{},{it}\n", (START + 60 * at) * 1000))),
        format!(
            "sep=;\nSeries;Time;Value\n{}",
            minutes(|at, it| format!("api;2025-01-06T09:0{at}:00+01:00;{it}\n"))
        ),
        format!(
            "Time,code,Value\n{}",
            minutes(|at, it| format!("2025-01-06 09:0{at}:00,200,{it}\n"))
        ),
    ] {
        let forecast = read(&text, |_| ());
        assert_volumes(&forecast, &[72e3, 57e3, 90e3]);
        assert_eq!(forecast.intervals[1].label, "2025-01-06 09:00", "{text}");
    }
}

#[test]
fn an_export_has_blanks_and_labels() {
    let header = r#""{code=""200"", job=""api""}","{code=""500"", job=""api""}""#;
    let text = export(header, &["4,1", ",undefined", "2,null", "5,1"]);

    assert_says(&assert_reads(&text, &[300.0, 240.0, 180.0, 360.0]), "there are gaps");
    assert_volumes(
        &read(&text, |options| options.conditions = vec!["code=500".into()]),
        &[60.0; 4],
    );
    assert_says(
        &refusal(&export("\"api\"", &["1 req/s", "2 req/s", "lots"]), |_| ()),
        "line 4: \"lots\"",
    );
}

#[test]
fn the_hour_that_repeats_when_summer_time_ends_is_kept() {
    let rows = ["02:00:00,1", "02:30:00,2", "02:00:00,3", "02:30:00,1"];
    let text =
        rows.iter().fold("Time,rps\n".to_owned(), |text, row| text + "2025-10-26 " + row + ".5\n");

    assert_says(&assert_reads(&text, &[2700.0, 4500.0, 6300.0, 2700.0]), "goes back an hour");
}

#[test]
fn a_planners_table_stays_one_of_counts() {
    let dated = export("\"Calls\"", &["100", "120", "90"]);
    assert_says(&assert_reads(&dated, &[100.0, 120.0, 90.0]), "give --values rate");

    let totals = "Start,calls_offered_total\n2025-01-06 09:00,100\n2025-01-06 09:30,80\n";
    assert_reads(totals, &[100.0, 80.0]);

    let text = "Interval,Load,AHT\n09:00,2,10\n09:30,3,10\n";
    let rates = read(text, |options| options.monitoring.values = Some(Values::Rate { per: 60.0 }));
    assert_volumes(&rates, &[60.0, 90.0]);
}

#[test]
fn a_histogram_reads_alike_in_every_form() {
    let counters = reply(&[
        ("__name__=took_seconds_bucket le=0.1", "500 530 30"),
        ("__name__=took_seconds_bucket le=+Inf", "900 960 60"),
        ("__name__=took_seconds_bucket le=1", "800 854 54"),
        ("__name__=took_seconds_count", "900 960 60"),
        ("__name__=took_seconds_sum", "300 318 18"),
    ]);
    assert_relative_eq!(read(&counters, |_| ()).histogram.unwrap().mean.unwrap(), 0.3);

    for text in [
        counters,
        reply(&[("le=0.1", "0.4 0.6"), ("le=1", "0.9 0.9"), ("le=+Inf", "1 1")]),
        reply(&[("le=100", "0.5 0.5"), ("le=1000", "0.9 0.9"), ("le=+Inf", "1 1")]),
        export(r#""0.1","1.0","+Inf""#, &["0.5,0.9,1"; 2]),
        export(r#""0.1","1","+Inf""#, &["0.5 req/s,0.4 req/s,0.1 req/s"; 2]),
        export(r#""{le=""0.1""}","{le=""+Inf""}","{le=""1""}""#, &["0.5,1,0.9"; 2]),
    ] {
        let forecast = read(&text, |_| ());
        assert_volumes(&forecast, &[60.0, 60.0]);

        let Histogram { bounds, counts, .. } = forecast.histogram.unwrap();
        assert_eq!(bounds, [0.1, 1.0, f64::INFINITY]);
        assert_relative_eq!([counts[0] / counts[2], counts[1] / counts[2]][..], [0.5, 0.9][..]);
    }
}

#[test]
fn a_histogram_by_itself_may_be_of_one_instant() {
    let histogram = |text: &str| Histogram::read(text.as_bytes(), &Options::default());
    let pods = [
        ("le=1 pod=a", "5"),
        ("le=+Inf pod=a", "6"),
        ("le=1.0 pod=b", "3"),
        ("le=+Inf pod=b", "4"),
    ];
    let table = "Time,le,Value\n1736154000000,1,8\n1736154000000,Infinity,10\n";

    assert_eq!(histogram(&reply(&pods)).unwrap().counts, [8.0, 10.0]);
    assert_eq!(histogram(table).unwrap().counts, [8.0, 10.0]);

    for (series, words) in [
        (&[("job=api", "1 2")][..], "`le`"),
        (&[("le=1", "5")], "+Inf"),
        (&[("le=1", "5"), ("le=+Inf", "2")], "counts fall"),
        (&[("le=1", "0"), ("le=+Inf", "0")], "no request"),
        (&[("__name__=body_bytes_bucket le=+Inf", "1")], "not of times"),
    ] {
        assert_says(&histogram(&reply(series)).unwrap_err().to_string(), words);
    }
}
