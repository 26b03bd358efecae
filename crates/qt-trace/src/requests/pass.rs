//! The pass over the rows.
//!
//! `03/04/2024` is one of two dates, and the row that shows which may be far down a file that
//! cannot be read twice. So the rows are read both ways at once, until a date makes sense in only
//! one.

use super::condition::Condition;
use super::reading::Reading;
use crate::axis::Form;
use crate::cell::{DateOrder, Digits};
use crate::columns::Columns;
use crate::format::Row;
use crate::limits::MAX_ROWS;
use crate::message::Problem;
use crate::table::Head;
use crate::{Error, Options};

pub(super) struct Pass<'a> {
    head: &'a Head,
    columns: Columns,
    conditions: Vec<Condition>,
    /// The rows under the order that was given or settled; until then, with the day first.
    reading: Reading,
    /// The rows with the month first, for as long as that could be right.
    rival: Option<Reading>,
    /// The rows that failed a condition.
    pub unmatched_rows: u64,
}

impl<'a> Pass<'a> {
    pub fn new(head: &'a Head, columns: Columns, options: &Options) -> Result<Self, Error> {
        let conditions = options.conditions.iter().map(|text| Condition::new(text, head));
        let conditions = conditions.collect::<Result<_, _>>()?;

        if options.stamped_at_end && columns.durations.is_none() {
            return Err(Problem::CompletionsWithoutDurations.into());
        }
        if columns.has_ends() && columns.times().is_none() {
            return Err(Problem::EndsWithoutStarts.into());
        }

        let form = columns.times().map_or(Form::SECONDS, |times| times.form);
        let reading = Reading::new(form, options.date_order.unwrap_or(DateOrder::DayFirst));
        let order_is_open = options.date_order.is_none() && form == Form::Stamps;
        let rival = order_is_open.then(|| Reading::new(form, DateOrder::MonthFirst));
        Ok(Self { head, columns, conditions, reading, rival, unmatched_rows: 0 })
    }

    #[inline(always)]
    pub fn visit(&mut self, row: &Row) -> Result<(), Error> {
        if !self.conditions.iter().all(|condition| condition.holds(row, self.head)) {
            self.unmatched_rows += 1;
            self.reading.pass_over(row, &self.columns);
            return Ok(());
        }

        let times_were_read = self.reading.add(row, &self.columns);
        if self.rival.is_some() {
            self.try_rival(row, times_were_read);
        }

        if self.reading.requests.len() > MAX_ROWS {
            return Err(Problem::TooManyRows.into());
        }
        Ok(())
    }

    /// Reads the row with the month first too, and drops the reading that it shows to be wrong.
    fn try_rival(&mut self, row: &Row, day_first_works: bool) {
        let Some(rival) = &mut self.rival else { return };
        let month_first_works = rival.add(row, &self.columns);

        match (day_first_works, month_first_works) {
            (false, true) => {
                std::mem::swap(&mut self.reading, rival);
                self.rival = None;
            }
            (true, false) => self.rival = None,
            // Dates such as 2024-05-13 will never part the two, so reading twice is a waste.
            (true, true)
                if !rival.axis.depends_on_order() && !has_orderable_date(row, &self.columns) =>
            {
                self.rival = None;
            }
            (true, true) | (false, false) => (),
        }
    }

    /// The one reading of the rows. It is an error if two are left that could give different logs.
    pub fn into_reading(self, options: &Options) -> Result<Reading, Error> {
        if let Some(rival) = &self.rival
            && rival.axis.depends_on_order()
            && (options.is_bounded() || rival.requests != self.reading.requests)
        {
            return Err(Problem::AmbiguousDates.into());
        }
        Ok(self.reading)
    }
}

/// Whether the row's date starts with two numbers, of which the first could be a day or a month.
fn has_orderable_date(row: &Row, columns: &Columns) -> bool {
    let Some(times) = columns.times() else { return false };
    let cell = row.cell(times.date_column.unwrap_or(times.column));

    // The name of a weekday may come first.
    let date = &cell[cell.iter().position(u8::is_ascii_digit).unwrap_or(0)..];
    let digits = Digits::leading(date).count;
    digits <= 2 && matches!(date[digits..], [b'/' | b'-' | b' ', b'0'..=b'9', ..])
}
