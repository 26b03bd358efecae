//! Several queues in one sheet: the same interval comes again, and some column tells the rows apart.

use std::collections::HashSet;

use super::label::{Label, has_days};
use super::message::{Doubt, Refusal};
use super::sheet::Sheet;
use super::words::{is_number, time_of_day};
use crate::message::{Quoted, Remarks};

/// A column of numbers tells queues apart only under such a name.
const QUEUE_WORDS: &[&str] = &[
    "queue",
    "skill",
    "split",
    "group",
    "team",
    "site",
    "line",
    "channel",
    "campaign",
    "_id",
    " id",
    "department",
    "dept",
    "lob",
    "product",
    "language",
    "service",
    "type",
    "category",
    "client",
];

/// A column with such a name tells days apart, on which the same times rightly come again.
const DAY_WORDS: &[&str] = &["day", "date", "week", "month", "tag", "jour", "dia", "día"];

/// Refuses rows of several queues. Those that only the `free` columns tell apart are such.
pub(super) fn check(
    sheet: &Sheet,
    labels: &[Label],
    free: &[usize],
    remarks: &mut Remarks,
) -> Result<(), Refusal> {
    if first_repeat(sheet, labels, &[]).is_none() {
        return Ok(());
    }

    let head = &sheet.head;
    let is_of_days = |&column: &usize| {
        let name = head.name(column).to_lowercase();
        DAY_WORDS.iter().any(|word| name.starts_with(word)) || has_days(sheet, column)
    };
    let (of_days, mut telling): (Vec<usize>, Vec<usize>) =
        free.iter().copied().partition(is_of_days);
    let Some(repeated) = first_repeat(sheet, labels, &of_days) else { return Ok(()) };

    let is_of_names = |&column: &usize| {
        head.is_called(column, QUEUE_WORDS) || sheet.texts(column).iter().all(|it| is_name(it))
    };
    telling.retain(is_of_names);

    let tells =
        |columns: &[usize]| first_repeat(sheet, labels, &[&of_days, columns].concat()).is_none();
    if !tells(&telling) {
        // Rows that come twice even so hide no queue, if its name is plain.
        telling.retain(|&column| {
            head.is_called(column, QUEUE_WORDS) && sheet.values(column).values.len() > 1
        });
    }

    // Each column that is not needed goes, the last first.
    for place in (0..telling.len().min(MAX_TRIED)).rev() {
        let others = [&telling[..place], &telling[place + 1..]].concat();
        if tells(&others) {
            telling = others;
        }
    }

    if telling.is_empty() {
        return Ok(());
    }
    if let [column] = telling[..]
        && !head.is_called(column, QUEUE_WORDS)
        && may_be_days(sheet, labels, column)
    {
        remarks.warn(Doubt::DaysOrQueues { column: head.name(column).to_owned() }.into());
        return Ok(());
    }

    let columns = telling.iter().take(MAX_TRIED).map(|&column| sheet.values(column)).collect();
    Err(Refusal::MixedQueues { label: Quoted::new(repeated.text.as_bytes()), columns })
}

/// Whether the rows are bare times of day, and those of each value of this column stand together.
fn may_be_days(sheet: &Sheet, labels: &[Label], column: usize) -> bool {
    let blocks = sheet.rows.chunk_by(|one, next| one.cell(column) == next.cell(column));
    let values: HashSet<&[u8]> = sheet.rows.iter().map(|row| row.cell(column)).collect();

    blocks.count() == values.len() && labels.iter().all(|label| time_of_day(&label.text).is_some())
}

/// The columns that are tried for whether they are needed. Each try reads all the rows.
const MAX_TRIED: usize = 20;

/// Not a number, a share or a time.
fn is_name(text: &str) -> bool {
    !is_number(text) && text.contains(char::is_alphabetic)
}

/// The first row that has an earlier one's label, and its cells in these columns.
fn first_repeat<'a>(sheet: &Sheet, labels: &'a [Label], columns: &[usize]) -> Option<&'a Label> {
    let mut seen = HashSet::new();

    for (row, label) in sheet.rows.iter().zip(labels) {
        let cells: Vec<&[u8]> = columns.iter().map(|&column| row.cell(column)).collect();
        if !seen.insert((&label.text, cells)) {
            return Some(label);
        }
    }
    None
}
