//! Where the closure can be trusted, and what the default does elsewhere.

use super::errors::{chosen, median, miss};
use super::measure::Record;
use crate::pages::{percent, seconds, table};

fn worst<'a>(records: impl Iterator<Item = &'a Record>, method: &str) -> f64 {
    let misses = records.flat_map(|record| {
        ["in_system", "wait", "p_block"].map(|metric| miss(record, method, metric))
    });
    misses.flatten().map(|miss| miss.beyond()).fold(0.0, f64::max)
}

fn meets(record: &Record) -> bool {
    record.methods.get("closure").is_some_and(|closure| !closure.warned)
}

pub fn map(records: &[Record]) -> String {
    let values = |of: &dyn Fn(&Record) -> f64| {
        let mut values: Vec<f64> = records.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        let mut names: Vec<String> =
            values.into_iter().map(|value| qt_model::rounded(value, 6)).collect();
        names.dedup();
        names
    };
    let is = |value: f64, name: &String| qt_model::rounded(value, 6) == *name;
    let (gaps, services) =
        (values(&|record| record.place.arrival_cv), values(&|record| record.place.service_cv));
    let row = |service: &String| {
        let cell = |gap: &String| {
            let here = || {
                records.iter().filter(|record| {
                    is(record.place.arrival_cv, gap) && is(record.place.service_cv, service)
                })
            };
            format!(
                "{}/{}, {}",
                here().filter(|record| meets(record)).count(),
                here().count(),
                percent(worst(here(), "closure"))
            )
        };
        [service.clone()].into_iter().chain(gaps.iter().map(cell)).collect()
    };
    let header: Vec<String> = ["service cv".into()]
        .into_iter()
        .chain(gaps.iter().map(|gap| format!("arrival cv {gap}")))
        .collect();
    let mut sizes = Vec::new();
    for servers in values(&|record| record.place.servers as f64) {
        for load in values(&|record| record.place.load) {
            let here = || {
                records.iter().filter(|record| {
                    is(record.place.servers as f64, &servers) && is(record.place.load, &load)
                })
            };
            let times = || here().filter_map(|record| Some(record.methods.get("default")?.seconds));
            let met =
                format!("{}/{}", here().filter(|record| meets(record)).count(), here().count());
            let errors =
                [worst(here().filter(|record| meets(record)), "closure"), worst(here(), "default")]
                    .map(percent);
            sizes.push(
                [
                    vec![
                        servers.clone(),
                        load.clone(),
                        met,
                        errors[0].clone(),
                        chosen(here()),
                        errors[1].clone(),
                    ],
                    [median(times()), times().fold(0.0, f64::max)].map(seconds).to_vec(),
                ]
                .concat(),
            );
        }
    }
    let by_size = [
        "servers",
        "load",
        "closure meets its tolerance",
        "its worst error there",
        "the default takes",
        "its worst error",
        "median time",
        "longest",
    ];
    table(&header.iter().map(String::as_str).collect::<Vec<_>>(), services.iter().map(row))
        + "\n"
        + &table(&by_size, sizes)
}
