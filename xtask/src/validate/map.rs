//! Where the closure can be trusted, and what the default does elsewhere.

use super::cases::Place;
use super::costs::chosen;
use super::misses::misses;
use super::record::{CLOSURE, DEFAULT, Record};
use super::statistics::{greatest, median};
use crate::pages::{cell, percent, seconds, table};

/// The digits that name a value of the grid. A fitted law's cv is off in later ones.
const LABEL_DIGITS: usize = 6;

const BY_SIZE_HEADER: [&str; 8] = [
    "servers",
    "load",
    "closure meets its tolerance",
    "its worst error there",
    "the default takes",
    "its worst error",
    "median time",
    "longest",
];

/// One coordinate of the grid.
type Axis = fn(&Place) -> f64;

/// The cases with one value on an axis.
struct Group<'a> {
    label: String,
    records: Vec<&'a Record>,
}

pub fn tables(records: &[Record]) -> String {
    let records: Vec<&Record> = records.iter().collect();
    by_cv(&records) + "\n" + &by_size(&records)
}

fn by_cv(records: &[&Record]) -> String {
    let columns = groups(records, |place| place.arrival_cv);
    let mut header = vec!["service cv".to_owned()];
    header.extend(columns.iter().map(|column| format!("arrival cv {}", column.label)));

    let mut rows = Vec::new();
    for service in groups(records, |place| place.service_cv) {
        let mut row = vec![service.label];
        for column in &columns {
            let here = select(&service.records, |place| place.arrival_cv, &column.label);
            row.push(format!("{}/{}, {}", met(&here).len(), here.len(), worst(&here, CLOSURE)));
        }
        rows.push(row);
    }

    let header: Vec<&str> = header.iter().map(String::as_str).collect();
    table(&header, rows)
}

fn by_size(records: &[&Record]) -> String {
    let mut rows = Vec::new();

    for servers in groups(records, |place| place.servers as f64) {
        for Group { label: load, records: here } in groups(&servers.records, |place| place.load) {
            let met = met(&here);
            let times = here.iter().filter_map(|record| Some(record.methods.get(DEFAULT)?.seconds));

            rows.push(vec![
                servers.label.clone(),
                load,
                format!("{}/{}", met.len(), here.len()),
                worst(&met, CLOSURE),
                chosen(here.iter().copied()),
                worst(&here, DEFAULT),
                cell(median(times.clone()), seconds),
                cell(greatest(times), seconds),
            ]);
        }
    }
    table(&BY_SIZE_HEADER, rows)
}

/// The cases by their value on an axis, from the least.
fn groups<'a>(records: &[&'a Record], axis: Axis) -> Vec<Group<'a>> {
    let mut values: Vec<f64> = records.iter().map(|record| axis(&record.place)).collect();
    values.sort_by(f64::total_cmp);

    let mut labels: Vec<String> = values.into_iter().map(label).collect();
    labels.dedup();
    labels
        .into_iter()
        .map(|label| Group { records: select(records, axis, &label), label })
        .collect()
}

fn select<'a>(records: &[&'a Record], axis: Axis, wanted: &str) -> Vec<&'a Record> {
    records.iter().copied().filter(|record| label(axis(&record.place)) == wanted).collect()
}

fn label(value: f64) -> String {
    qt_model::rounded(value, LABEL_DIGITS)
}

/// The cases in which the closure met its tolerance.
fn met<'a>(records: &[&'a Record]) -> Vec<&'a Record> {
    let is_met = |record: &&Record| record.methods.get(CLOSURE).is_some_and(|own| !own.warned);
    records.iter().copied().filter(is_met).collect()
}

/// The cell of a method's worst error in the number present, the wait or blocking.
fn worst(records: &[&Record], method: &str) -> String {
    let metrics = ["in_system", "wait", "p_block"].into_iter();
    let misses = metrics.flat_map(|metric| misses(records.iter().copied(), method, metric));
    cell(greatest(misses.map(|miss| miss.beyond())), percent)
}

#[test]
fn a_closure_with_no_answer_is_not_shown_as_faultless() {
    let unanswered = tables(&[Record::example(0.0, &[DEFAULT], 10.0)]);
    assert!(unanswered.contains("| 2 | 0/1, – |"), "{unanswered}");

    let answered = tables(&[Record::example(0.0, &[CLOSURE], 10.3)]);
    assert!(answered.contains("| 2 | 1/1, 3% |"), "{answered}");
}
