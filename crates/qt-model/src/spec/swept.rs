//! The tables `[sweep]` and `[tune]` as they were written.

use super::edit::{overlap, put_dotted};
use super::keys::key::Key;
use super::keys::{law, log, root};
use super::tree::{Entry, Node, Value};
use crate::error::Error;

/// The keys of a range of values.
pub(crate) const FROM: &str = "from";
pub(crate) const TO: &str = "to";
pub(crate) const STEP: &str = "step";

/// The swept keys under their dotted names, whether or not those were quoted.
pub(crate) fn entries(top: &Node, grid: Key) -> Vec<Entry> {
    let mut entries = Vec::new();
    if let Some(sweep) = top.get(grid) {
        flatten("", sweep, &mut entries);
    }
    entries
}

fn flatten(prefix: &str, table: &Node, entries: &mut Vec<Entry>) {
    for Entry { key, node } in table.entries() {
        if matches!(node.value, Value::Table(_)) && !is_range(node) {
            flatten(&format!("{prefix}{key}."), node, entries);
        } else {
            entries.push(Entry { key: format!("{prefix}{key}"), node: node.clone() });
        }
    }
}

/// A log has keys called `from` and `to` too, but a sweep gives those lists.
fn is_range(table: &Node) -> bool {
    let has_start = table.named(FROM).is_some_and(|from| from.scalar().is_some());
    table.named(STEP).is_some() || (has_start && table.named(TO).is_some())
}

/// Makes a flag win over the sweep: it fixes a swept key, and is set in each value of a swept table.
pub(super) fn overrule(top: &mut Node, grid: Key, key: &str, node: &Node) -> Result<(), Error> {
    let mut swept = entries(top, grid);
    if swept.is_empty() {
        return Ok(());
    }
    swept.retain(|entry| !overlap(&entry.key, key));

    for entry in &mut swept {
        if let Some(inner) = key.strip_prefix(&format!("{}.", entry.key))
            && let Value::List(tables) = &mut entry.node.value
        {
            for table in tables {
                put_dotted(table, inner, node.clone())?;
            }
        }
    }

    if let Some(sweep) = top.child(grid.name, &node.place) {
        sweep.value = Value::Table(swept);
    }
    Ok(())
}

/// Whether a dotted key is the path of a log, a forecast or a histogram.
pub(crate) fn is_data_path(key: &str) -> bool {
    key.split_once('.').is_some_and(|(table, key)| {
        (is_data_table(table) && key == log::PATH.name)
            || (table == root::SERVICE.name && key == law::HISTOGRAM.name)
    })
}

fn is_data_table(key: &str) -> bool {
    root::DATA.iter().any(|table| table.name == key)
}

/// The paths of the logs and forecasts that a sweep goes through.
pub(super) fn data_paths(top: &Node) -> Vec<Node> {
    let mut paths = Vec::new();

    for Entry { key, node } in entries(top, root::SWEEP) {
        let Value::List(values) = node.value else { continue };

        if is_data_path(&key) {
            paths.extend(values);
        } else if is_data_table(&key) {
            paths.extend(values.iter().filter_map(|table| table.get(log::PATH)).cloned());
        }
    }
    paths
}
