//! Traffic and latency from monitoring, and forecasts too large to follow through time.

use qt_model::{Answer, Error, Figure, Spec};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{assert_says, erlang_c, over, size, solve, value};

/// A range query's reply with a step of a minute.
fn reply(series: &[(Value, &[f64])]) -> String {
    let result = |(metric, values): &(Value, &[f64])| {
        let samples = (1_736_154_000..).step_by(60).zip(values.iter().map(f64::to_string));
        json!({ "metric": metric, "values": Vec::from_iter(samples) })
    };
    let result = Vec::from_iter(series.iter().map(result));
    json!({ "status": "success", "data": { "resultType": "matrix", "result": result } }).to_string()
}

/// Asks a question of the `key=value` words, with this text as the file of each of the keys.
fn ask(
    question: fn(&Spec) -> Result<Answer, Error>,
    words: &str,
    keys: &[&str],
    text: &str,
) -> Result<Answer, Error> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("reply.json");
    std::fs::write(&path, text).unwrap();

    let mut spec = over("", words);
    for key in keys {
        spec.set_path(key, "the test", &path)?;
    }
    question(&spec)
}

fn on_rates(
    question: fn(&Spec) -> Result<Answer, Error>,
    words: &str,
    rates: &[f64],
) -> Result<Answer, Error> {
    let words = format!("forecast.values=rate {words}");
    ask(question, &words, &["forecast.path"], &reply(&[(json!({}), rates)]))
}

/// Rates that swing by a third around a mean, and never repeat.
fn swinging(mean: f64, count: u32) -> Vec<f64> {
    (0..count).map(|step| mean * (1.0 + (0.3 * f64::from(step)).sin() / 3.0)).collect()
}

fn figure<'a>(figures: &'a [Figure], name: &str) -> &'a Figure {
    figures.iter().find(|figure| figure.metric.to_string() == name).unwrap()
}

#[test]
fn a_file_of_buckets_gives_the_law_that_its_figures_do() {
    let bucket = |bound: &str, rates| (json!({ "le": bound }), rates);
    let text = reply(&[
        bucket("0.1", &[6.1, 6.1][..]),
        bucket("0.25", &[8.8, 8.8]),
        bucket("1", &[9.9, 9.9]),
        bucket("+Inf", &[10.0, 10.0]),
    ]);
    let typed = "[service]\nlaw = 'histogram'\nbounds = ['100ms', '250ms', '1s', 'inf']\n\
                 counts = [610, 880, 990, 1000]";
    let assert_alike = |one: &Answer, other: &Answer| {
        assert!((value(one, "wait") / value(other, "wait") - 1.0).abs() < 1e-6);
    };

    let steady = "queue.servers=2 arrivals.rate=10/s";
    let read = ask(solve, steady, &["service.histogram"], &text).unwrap();
    assert_alike(&read, &solve(&over(typed, steady)).unwrap());
    assert_says(&read.notes, "Latency includes any waiting");

    // By itself it gives the traffic too, and a mean that is given replaces its law.
    let alone = ask(solve, "queue.servers=2", &["forecast.path"], &text).unwrap();
    let twice = ask(solve, "queue.servers=2", &["forecast.path", "service.histogram"], &text);
    assert_alike(&alone, &twice.unwrap());
    assert!((value(&alone, "utilization") / value(&read, "utilization") - 1.0).abs() < 0.01);

    let replaced =
        ask(solve, "queue.servers=2 service.mean=10ms", &["forecast.path"], &text).unwrap();
    assert_says(&replaced.notes, "histogram was not used");
    assert!((value(&replaced, "utilization") - 0.05).abs() < 1e-3);
}

#[test]
fn a_large_forecast_gets_erlangs_size_in_each_interval() {
    let rates = swinging(40_000.0, 600);
    let answer = on_rates(size, "service.mean=20ms size.targets=p_wait<=5%", &rates).unwrap();
    assert!(!answer.exact);

    let mut waiting = 0.0;
    for (interval, rate) in answer.plan.as_ref().unwrap().intervals.iter().zip(&rates) {
        let steady = interval.steady_servers.unwrap();
        assert!(erlang_c(steady, rate * 0.02) <= 0.05 && erlang_c(steady - 1, rate * 0.02) > 0.05);
        assert!(interval.servers >= steady);
        waiting += rate * erlang_c(interval.servers, rate * 0.02);
    }
    assert!((value(&answer, "p_wait") * rates.iter().sum::<f64>() / waiting - 1.0).abs() < 1e-3);
}

#[test]
fn steady_intervals_are_within_their_errors_of_the_solver_through_time() {
    // The eighth is overloaded, and leaves a line for those after it.
    let mut rates = swinging(300.0, 5000);
    rates[7] = 460.0;

    for law in ["", "service.law=erlang service.phases=2"] {
        let words = format!("queue.servers=45 service.mean=100ms {law}");
        let large = on_rates(solve, &words, &rates).unwrap();
        let followed =
            on_rates(solve, &format!("{words} solver.method=transient"), &rates[..24]).unwrap();
        assert_says(&large.notes, "followed through time in");

        // Only the solver starts empty.
        for (rough, fine) in large.series.iter().zip(&followed.series).skip(1) {
            for name in ["p_wait", "wait", "in_system"] {
                let [rough, fine] = [rough, fine].map(|row| figure(&row.metrics, name));
                let error = rough.error.unwrap() + fine.error.unwrap();
                assert!((rough.value - fine.value).abs() <= error, "{rough:?} {fine:?}");
            }
        }
    }
}

#[test]
fn what_would_take_minutes_is_refused_with_a_way_out() {
    let rates = swinging(40_000.0, 2000);
    let refusal = |words| on_rates(solve, words, &rates).unwrap_err().to_string();

    assert!(refusal("service.mean=20ms queue.servers=1000").contains("the peak load of 1066.7"));
    assert!(refusal("service.mean=10s queue.servers=600000").contains("--window of 100 s"));
    assert!(refusal("queue.servers=1").contains("--service-histogram"));

    let brief = on_rates(solve, "service.mean=20ms queue.servers=700", &rates[..5]);
    assert!(brief.unwrap_err().to_string().contains("too much for the servers in 5 intervals"));

    let lossy =
        on_rates(solve, "service.mean=20ms queue.servers=1000 queue.waiting_room=0", &rates);
    assert!(value(&lossy.unwrap(), "p_block") > 0.01);
}
