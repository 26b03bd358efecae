//! Fleets on traffic from monitoring, of far more requests than could be simulated.

use qt_model::serde_json::json;
use qt_model::{Answer, Error, Spec};

use crate::common::{erlang_c, size, solve, spec, value};

/// Puts a question to a synthetic day in minutes, with 1,000 requests a second, and 2,000 in its second half.
fn ask(question: fn(&Spec) -> Result<Answer, Error>, words: &str) -> Result<Answer, Error> {
    let sample = |minute: u32| {
        json!([1_736_121_660 + 60 * minute, if minute < 720 { "1000.0" } else { "2000.0" }])
    };
    let series = json!({ "metric": {}, "values": Vec::from_iter((0..1440).map(sample)) });
    let reply =
        json!({ "status": "success", "data": { "resultType": "matrix", "result": [series] } });

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, reply.to_string()).unwrap();

    let mut spec = spec(&format!("service.mean=50ms fleet.slots=8 {words}"));
    spec.set_paths("forecast.path", "--forecast", &[file.path()]).unwrap();
    question(&spec)
}

#[test]
fn a_plain_fleet_is_sized_for_the_peak_and_solved_by_the_interval() {
    let servers = (101..).find(|&servers| erlang_c(servers, 100.0) <= 0.05).unwrap();
    let sized = ask(size, "size.targets=p_wait<=5%").unwrap();
    assert_eq!(sized.sizing.unwrap().value, servers.div_ceil(8) as f64);

    let answer = ask(solve, "fleet.replicas=14").unwrap();
    let last = answer.series.last().unwrap().figure("p_wait").unwrap().value;
    assert!((last / erlang_c(112, 100.0) - 1.0).abs() < 0.01);
    assert_eq!(value(&answer, "replica_hours"), 14.0 * 24.0);
}

#[test]
fn any_other_is_not_sized_on_so_many() {
    let why = ask(size, "size.targets=p_wait<=5% fleet.balance=least-busy").unwrap_err();

    assert!(why.to_string().contains("129,600,000 requests"), "{why}");
}
