//! From a sheet with a row for each interval to their volumes, handling times and starts.

use super::columns::Columns;
use super::grid::Across;
use super::label::{self, Label};
use super::message::{Doubt, Found, Lines, Refusal};
use super::sheet::{Sheet, is_blank};
use super::starts::{self, Times};
use super::words::{is_date, time_of_day};
use super::{mixed, named_days};
use crate::columns::Chooser;
use crate::format::Row;
use crate::limits::MAX_INTERVALS;
use crate::message::{Problem, Quoted, Remarks};
use crate::{Error, Options};

/// A row with no label is a total if it is within this share of the sum above it, as rounded
/// volumes add up.
const ROUNDED_SUM: f64 = 0.01;

/// What one row says.
pub(super) struct Entry {
    pub label: String,
    pub volume: f64,
    pub handling_time: Option<f64>,
    pub staff: Option<f64>,
}

pub(super) struct Reader {
    sheet: Sheet,
    label: label::Columns,
    columns: Columns,
    across: Option<Across>,
}

impl Reader {
    /// Chooses the columns, and leaves out the totals.
    pub fn new(
        sheet: Sheet,
        options: &Options,
        volume_column: Option<&str>,
        across: Option<Across>,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let head = &sheet.head;
        let label = label::Columns::choose(&sheet, &options.time_columns, across, remarks)?;

        let named = volume_column.map(|name| head.find(name)).transpose()?;
        let volume = named.or(across.and_then(|across| across.volume));
        let others = head.columns().filter(|&column| !label.has(column)).collect();
        let columns = Columns::choose(&mut Chooser { head, remarks }, options, others, volume)?;

        let mut reader = Self { sheet, label, columns, across };
        reader.leave_out_totals(remarks);
        reader.warn_of_strays(options, remarks);

        if reader.sheet.rows.len() > MAX_INTERVALS {
            return Err(Problem::TooManyIntervals.into());
        }
        Ok(reader)
    }

    fn leave_out_totals(&mut self, remarks: &mut Remarks) {
        let mut lines = Vec::new();
        let mut kept = Vec::new();
        let mut sums = Sums::default();

        for row in std::mem::take(&mut self.sheet.rows) {
            let volume = self.columns.volume(&row).unwrap_or(f64::NAN);
            let is_sum = self.label.has_no_time(&row) && sums.come_to(volume);

            if is_sum || self.label.is_total(&self.sheet, &row, kept.first()) {
                lines.push(row.line);
                sums.since_total = 0.0;
            } else {
                kept.push(row);
                sums.since_total += volume;
                sums.all += volume;
            }
        }

        lines.sort_unstable();
        lines.dedup();
        remarks.notes.extend(Lines::of(lines.into_iter()).map(|lines| Found::Totals(lines).into()));
        self.sheet.rows = kept;
    }

    /// A column of numbers beside the days may be a day whose name was not understood.
    fn warn_of_strays(&self, options: &Options, remarks: &mut Remarks) {
        let Some(across) = self.across else { return };
        let head = &self.sheet.head;

        for column in self.free_columns().into_iter().filter(|&column| column < across.column) {
            let name = head.name(column);
            let is_filtered = options.conditions.iter().any(|text| text.contains(name));
            if !is_filtered && 2 * head.numbers(column).len() > head.cells(column).count() {
                remarks.warn(Doubt::StrayColumn { column: name.to_owned() }.into());
            }
        }
    }

    fn free_columns(&self) -> Vec<usize> {
        let is_free = |&column: &usize| !self.label.has(column) && !self.columns.has(column);
        self.sheet.head.columns().filter(is_free).collect()
    }

    /// What each row says, and when each starts.
    pub fn read(
        &self,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<(Vec<Entry>, Times), Error> {
        let labels = self.label.labels(&self.sheet);
        mixed::check(&self.sheet, &labels, &self.free_columns(), remarks)?;

        let rows = self.sheet.rows.iter().zip(&labels);
        let entries = rows.map(|(row, label)| self.entry(row, label)).collect::<Result<_, _>>()?;

        let times = self.times(&labels, options, remarks)?;
        self.remark_on_empty_cells(&labels, remarks);
        Ok((entries, times))
    }

    fn entry(&self, row: &Row, label: &Label) -> Result<Entry, Error> {
        // An interval with no arrivals needs no handling time.
        let volume = self.columns.volume(row)?;
        let handling_time = if volume > 0.0 { self.columns.handling_time(row)? } else { None };

        Ok(Entry {
            label: label.text.clone(),
            volume,
            handling_time,
            staff: self.columns.staff(row)?,
        })
    }

    fn times(
        &self,
        labels: &[Label],
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Times, Error> {
        let Some(first) = labels.first() else { return Ok(Times::default()) };
        let is_timed = |label: &&Label| time_of_day(&label.start).is_some();
        let untimed = labels.iter().find(|label| !is_timed(label));

        // In a grid, one such row would cost every day its place.
        if let Some(label) = untimed.filter(|_| self.across.is_some())
            && labels.iter().any(|label| is_timed(&label))
        {
            let text = Quoted::new(label.start.as_bytes());
            return Err(Refusal::NotATime { line: label.line, label: text }.into());
        }

        let has_names = !first.day.is_empty() && !is_date(&first.day);
        if has_names
            && untimed.is_none()
            && (first.weekday.is_some() || !self.label.are_plain_to_see)
        {
            return Ok(named_days::times(labels, remarks)?);
        }
        starts::times(labels, options.date_order, self.label.are_plain_to_see, remarks)
    }

    fn remark_on_empty_cells(&self, labels: &[Label], remarks: &mut Remarks) {
        let Self { sheet, columns, .. } = self;
        let is_open = |row: &Row| columns.volume(row).is_ok_and(|volume| volume > 0.0);
        let lines = |is_so: &dyn Fn(&Row) -> bool| {
            Lines::of(sheet.rows.iter().filter(|row| is_so(row)).map(|row| row.line))
        };

        let closed = lines(&|row| is_blank(columns.volume_cell(row))).map(Found::Closed);
        let unstaffed =
            lines(&|row| is_open(row) && columns.lacks_staff(row)).map(Found::Unstaffed);
        remarks.notes.extend(closed.into_iter().chain(unstaffed).map(Into::into));

        let is_hole = |([before, row, after], [first, _, last]): (&[Row; 3], &[Label; 3])| {
            let is_in_one_day = first.day == last.day;
            columns.volume_cell(row).is_empty()
                && is_open(before)
                && is_open(after)
                && is_in_one_day
        };
        if let Some(before) =
            sheet.rows.array_windows().zip(labels.array_windows()).position(is_hole)
        {
            let Label { text, line, .. } = &labels[before + 1];
            remarks.warn(
                Doubt::EmptyAmongOpen { label: Quoted::new(text.as_bytes()), line: *line }.into(),
            );
        }
    }
}

/// The volumes so far.
#[derive(Default)]
struct Sums {
    all: f64,
    since_total: f64,
}

impl Sums {
    fn come_to(&self, volume: f64) -> bool {
        [self.all, self.since_total].iter().any(|sum| (volume - sum).abs() <= ROUNDED_SUM * sum)
    }
}
