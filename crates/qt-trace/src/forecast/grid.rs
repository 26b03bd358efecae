//! A sheet with a column for each day, or for each time of day, laid out as one row an interval.
//!
//! The other columns are repeated on each of those rows, so the rest of the reader knows one layout.

use super::heading::{Heading, Headings};
use super::message::Found;
use super::sheet::{Rows, Sheet};
use super::words::{has_any, is_number, is_total};
use crate::Error;
use crate::columns::{HANDLING_WORDS, SURE_HANDLING_WORDS, VOLUME_WORDS};
use crate::format::Row;
use crate::message::{Quoted, Remarks};

/// What the headings became.
#[derive(Debug, Clone, Copy)]
pub(super) struct Across {
    /// The column that has them. Those of the sheet come before it, and the measures after it.
    pub column: usize,
    pub are_days: bool,
    /// The column of volumes, unless it takes its name to tell.
    pub volume: Option<usize>,
}

/// The columns of one day or time: one for each measure.
struct Block<'a> {
    when: &'a str,
    columns: Vec<usize>,
}

pub(super) struct Grid {
    headings: Headings,
    /// The other columns, but for totals.
    kept: Vec<usize>,
    totals: Vec<usize>,
}

impl Grid {
    /// None if the sheet has no headings, or has a column of volumes beside them.
    pub fn of(sheet: &Sheet, volume_column: Option<&str>) -> Option<Self> {
        let head = &sheet.head;
        let names: Vec<String> = head.columns().map(|column| head.name(column).into()).collect();
        let headings = Headings::of(&names).filter(Headings::are_complete)?;

        let is_heading = |column| {
            headings.all.binary_search_by_key(&column, |heading: &Heading| heading.column).is_ok()
        };
        let is_sum = |&column: &usize| {
            is_total(&names[column]) && !has_any(&names[column], HANDLING_WORDS) && column > 0
        };
        let others = head.columns().filter(|&column| !is_heading(column));
        let (totals, kept): (Vec<usize>, Vec<usize>) = others.partition(is_sum);

        let has_volumes = |&column: &usize| {
            has_any(&names[column], VOLUME_WORDS)
                && sheet.texts(column).iter().any(|it| is_number(it))
        };
        let has_own = match volume_column {
            Some(name) => head.find(name).is_ok(),
            None => kept.iter().skip(1).any(has_volumes),
        };
        (!has_own && !kept.is_empty()).then_some(Self { headings, kept, totals })
    }

    /// Gives the sheet a row for each interval, day by day.
    pub fn unfold(&self, sheet: &mut Sheet, remarks: &mut Remarks) -> Result<Across, Error> {
        self.describe(sheet, remarks);
        let handling = self.take_handling_row(sheet, remarks);
        let blocks = self.blocks();
        let are_days = self.headings.are_days;

        let mut rows = Rows::default();
        for index in 0..blocks.len() * sheet.rows.len() {
            let (block, row) = match are_days {
                true => (index / sheet.rows.len(), index % sheet.rows.len()),
                false => (index % blocks.len(), index / blocks.len()),
            };
            rows.push(self.row(&sheet.rows[row], &blocks[block], handling.as_ref()))?;
        }

        let measures = self.headings.measures();
        let unnamed = measures.iter().position(|name| name.is_empty() || measures.len() == 1);
        let column = self.kept.len();
        let across = Across { column, are_days, volume: unnamed.map(|place| column + 1 + place) };

        let mut added = vec![if are_days { "day" } else { "time" }.to_owned()];
        added.extend(
            measures.iter().map(|&name| if name.is_empty() { "volume" } else { name }.into()),
        );
        added.extend(
            handling.map(|row| sheet.text(&row, self.handling_label(sheet, &row).unwrap_or(0))),
        );

        sheet.head.rearrange(&self.kept, added);
        sheet.rows = rows.all;
        sheet.resample();
        Ok(across)
    }

    fn describe(&self, sheet: &Sheet, remarks: &mut Remarks) {
        let Headings { all, are_days } = &self.headings;
        let name = |heading: &Heading| Quoted::new(sheet.head.name(heading.column).as_bytes());

        let first = name(&all[0]);
        let last = name(&all[all.len() - 1]);
        remarks.note(Found::Grid { first, last, are_days: *are_days }.into());

        for &column in &self.totals {
            remarks.note(Found::TotalColumn { column: sheet.head.name(column).into() }.into());
        }
    }

    /// A row such as `AHT,180,195,…`, above or below the days' volumes.
    fn take_handling_row(&self, sheet: &mut Sheet, remarks: &mut Remarks) -> Option<Row> {
        let is_labelled = |&index: &usize| self.handling_label(sheet, &sheet.rows[index]).is_some();
        let labelled: Vec<usize> = (0..sheet.rows.len()).filter(is_labelled).collect();

        let [index] = labelled[..] else { return None };
        let row = self.headings.are_days.then(|| sheet.rows.remove(index))?;
        remarks.note(Found::HandlingRow { line: row.line }.into());
        Some(row)
    }

    fn handling_label(&self, sheet: &Sheet, row: &Row) -> Option<usize> {
        let is_label = |&column: &usize| has_any(&sheet.text(row, column), SURE_HANDLING_WORDS);
        self.kept.iter().copied().find(is_label)
    }

    fn blocks(&self) -> Vec<Block<'_>> {
        let mut blocks = Vec::new();

        for measure in self.headings.measures() {
            let own = self.headings.all.iter().filter(|heading| heading.measure == measure);
            for (place, heading) in own.enumerate() {
                if place == blocks.len() {
                    blocks.push(Block { when: &heading.when, columns: Vec::new() });
                }
                blocks[place].columns.push(heading.column);
            }
        }
        blocks
    }

    fn row(&self, source: &Row, block: &Block, handling: Option<&Row>) -> Row {
        let kept = self.kept.iter().map(|&column| source.cell(column));
        let measured = block.columns.iter().map(|&column| source.cell(column));
        let handling_time = handling.map(|row| row.cell(block.columns[0]));

        let cells = kept.chain([block.when.as_bytes()]).chain(measured).chain(handling_time);
        Row { line: source.line, cells: cells.collect(), ending: source.ending }
    }
}
