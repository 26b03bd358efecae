//! A planner's words for targets, metrics and rates.

use qt_model::{Target, parse_rate};

use crate::common::{assert_says, size, size_of, solve, spec, value};

/// Erlang C gives 14 agents a service level of 88.8% here, and 13 one of 79.6%.
const CALLS: &str = "arrivals.rate=100/30min service.mean=3min";

#[test]
fn a_service_level_may_be_written_as_call_centres_do() {
    for (short, in_full) in [
        ("80/20", "service_level(20s) >= 80%"),
        (" 80% / 20s ", "service_level(20s) >= 80%"),
        ("80% in 20s", "service_level(20s) >= 80%"),
        ("99.5/1min", "service_level(1min) >= 99.5%"),
        ("0.8/20", "service_level(20s) >= 0.8"),
    ] {
        assert_eq!(short.parse::<Target>().unwrap(), in_full.parse().unwrap());
    }

    assert_eq!(size_of(&spec(&format!("{CALLS} size.targets=80/20"))), 14.0);
    assert_eq!(size_of(&spec(&format!("{CALLS} size.targets=79/20"))), 13.0);
}

#[test]
fn without_units_a_service_level_is_in_the_models_own_time() {
    let answer = size(&spec("arrivals.rate=1/18 service.mean=180 size.targets=80/20")).unwrap();

    assert_eq!(answer.sizing.unwrap().value, 14.0);
    assert_says(&answer.warnings, "only if they are in seconds");
    assert!(size(&spec("arrivals.rate=1/18 service.mean=180 size.targets=80/20s")).is_err());
}

#[test]
fn a_strict_bound_is_missed_by_a_value_on_it() {
    let servers = |target: &str| {
        size_of(&spec(&format!("arrivals.rate=8rps service.mean=1s size.targets={target}")))
    };

    assert_eq!(servers("occupancy<=80%"), 10.0);
    assert_eq!(servers("occupancy<80%"), 11.0);
    assert_eq!(servers("p_no_wait>95%"), servers("p_wait<=5%"));
}

#[test]
fn slips_in_a_target_are_named() {
    for (target, words) in [
        ("p_wait =< 5%", "write <="),
        ("p_no_wait => 95%", "write >="),
        ("p_wait < = 5%", "write <="),
        ("wait < 0", "no value can meet"),
        ("p_no_wait > 100%", "no value can meet"),
        ("120/20", "percentage up to 100"),
        ("80/20/3", "percentage up to 100"),
        ("80/-1", "percentage up to 100"),
    ] {
        assert_says(&[target.parse::<Target>().unwrap_err().to_string()], words);
    }
}

#[test]
fn asa_and_occupancy_keep_the_names_that_were_typed() {
    let mut model = spec(&format!("{CALLS} queue.servers=14"));
    model.set("output.metrics", r#"["asa", "occupancy"]"#).unwrap();
    let answer = solve(&model).unwrap();

    let by_erlang = crate::common::erlang_c(14, 10.0) * 180.0 / (14.0 - 10.0);
    assert!((value(&answer, "asa") - by_erlang).abs() < 1e-9);
    assert!((value(&answer, "occupancy") - 10.0 / 14.0).abs() < 1e-12);
    assert!(answer.notes.is_empty());

    model.set("patience.mean", "2min").unwrap();
    assert_says(&solve(&model).unwrap().notes, "counts only answered calls");
}

#[test]
fn a_rate_may_say_what_it_counts() {
    for text in ["2rps", "2 QPS", "120rpm", "2/sec", "2 req/s", "7200 calls per hour", "7200cph"] {
        assert_eq!(parse_rate(text), Some((2.0, true)), "{text}");
    }
    for text in ["rps", "2k/s", "2 MB/s", "calls/h", "2 calls", "2rps/s"] {
        assert_eq!(parse_rate(text), None, "{text}");
    }
}
