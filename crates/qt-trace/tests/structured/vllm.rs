//! The saved results of vLLM's benchmark.

use qt_trace::{Log, LogFormat, TokenUse};

use super::attempt;

/// Four requests, of which the third failed.
const LISTS: &str = r#""input_lens": [10, 20, 30, 40], "output_lens": [3, 2, 0, 1],
    "ttfts": [0.5, 0.25, 0.0, 0.125], "itls": [[0.25, 0.25], [2.0], [], []],
    "generated_texts": ["a \"b\" ]", "c", "", "d"], "errors": ["", "", "Bad Request", ""]"#;

fn results(keys: &str) -> String {
    format!(r#"{{"num_prompts": 4, "total_input_tokens": 70, {keys}, "mean_ttft_ms": 291.7}}"#)
}

fn read(text: &str) -> Result<Log, String> {
    attempt(text, |options| options.tokens = TokenUse::IfMeasured)
}

fn arrivals(keys: &str) -> Vec<f64> {
    let log = read(&results(&format!("{keys}, {LISTS}"))).unwrap();

    log.requests().iter().map(|request| request.arrival).collect()
}

#[test]
fn each_request_that_was_answered_is_a_row() {
    let log = read(&results(&format!(r#"{LISTS}, "start_times": [9001.5, 9000.5, 9002, 9003]"#)));
    let log = log.unwrap();
    let usages = log.usages().iter().map(|it| (it.input, it.output, it.ttft, it.latency));

    assert_eq!(log.format(), LogFormat::Vllm);
    assert_eq!(Vec::from_iter(log.gaps()), [1.0, 1.5]);
    assert_eq!(
        Vec::from_iter(usages),
        [
            (20, 2, Some(0.25), Some(2.25)),
            (10, 3, Some(0.5), Some(1.0)),
            (40, 1, Some(0.125), Some(0.125))
        ]
    );
    assert_eq!(log.skipped(), 1);
    assert!(log.warnings()[0].contains("1 of the benchmark's requests failed"));
}

#[test]
fn missing_start_times_follow_from_how_the_requests_were_sent() {
    assert_eq!(arrivals(r#""request_rate": "inf", "max_concurrency": null"#), [0.0; 3]);
    assert_eq!(arrivals(r#""request_rate": Infinity, "max_concurrency": 1"#), [0.0, 1.0, 3.25]);
    assert_eq!(arrivals(r#""request_rate": "inf", "max_concurrency": 2"#), [0.0, 0.0, 1.0]);
    assert_eq!(arrivals(r#""request_rate": 2.0"#), [0.0, 0.5, 1.5]);
}

#[test]
fn results_that_cannot_be_used_name_the_fix() {
    let whole = results(&format!(r#""request_rate": 2, {LISTS}"#)).replace('\n', " ");

    for (text, words) in [
        (results(r#""request_rate": 2"#), "--save-detailed"),
        (results(LISTS), "neither start_times nor a request_rate"),
        (results(&format!(r#"{LISTS}, "start_times": [1]"#)), "start_times has 1 entries"),
        (format!("{whole}\n{whole}"), "more than one run"),
        (whole[..whole.len() - 30].to_owned(), "cut short"),
    ] {
        let why = read(&text).unwrap_err();
        assert!(why.contains(words), "{why}");
    }
}
