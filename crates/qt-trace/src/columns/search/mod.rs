//! Which column has which role in a log.
//!
//! A column that was named has its role. Any other role goes to a free column if it is the one that
//! fits, or the one with a usual name for that role. Where that leaves several, a guess could give
//! a wrong answer with no sign, so the user is asked.

mod arrivals;
mod durations;
mod lags;
mod leftovers;

use super::kind::Half;
use super::names::{Name, Stage, rename_start_before_answer};
use super::{Chooser, DetailColumns, Kind, form};
use crate::message::Role;
use crate::table::Head;
use crate::{Error, Expect, Options};

/// The columns that have a role.
#[derive(Default)]
pub(super) struct Picked {
    /// One column, or those of the date and the time of day.
    pub times: Vec<usize>,
    pub gap: Option<usize>,
    pub duration: Option<usize>,
    pub end: Option<usize>,
    pub end_date: Option<usize>,
    /// The starts of service, where they were found and not named.
    pub start: Option<usize>,
    /// The columns among which the times and the durations were chosen.
    times_passed_over: Vec<usize>,
    lengths_passed_over: Vec<usize>,
}

impl Picked {
    fn named(head: &Head, options: &Options) -> Result<Self, Error> {
        let find = |name: &Option<String>| name.as_deref().map(|name| head.find(name)).transpose();
        let times = options.time_columns.iter().map(|name| head.find(name));
        Ok(Self {
            gap: find(&options.gap_column)?,
            duration: find(&options.duration_column)?,
            end: find(&options.end_column)?,
            times: times.collect::<Result<_, _>>()?,
            ..Self::default()
        })
    }

    fn has(&self, column: usize) -> bool {
        let others = [self.gap, self.duration, self.end, self.end_date, self.start];
        self.times.contains(&column) || others.contains(&Some(column))
    }

    fn has_arrivals(&self) -> bool {
        !self.times.is_empty() || self.gap.is_some()
    }

    fn has_durations(&self) -> bool {
        self.duration.is_some() || self.end.is_some()
    }
}

pub(super) fn pick(
    chooser: &mut Chooser,
    options: &Options,
    details: &DetailColumns,
) -> Result<Picked, Error> {
    let mut search = Search::new(chooser.head, options, details.taken())?;

    let wants_arrivals = options.expect != Expect::Durations || options.needs_times();
    let finds_arrivals = wants_arrivals && !search.picked.has_arrivals();
    if finds_arrivals {
        search.pick_arrivals(chooser)?;
        chooser.note_found(Role::Times, &search.picked.times);
        chooser.note_found(Role::Gaps, search.picked.gap.as_slice());
    }

    let wants_durations = options.expect != Expect::Arrivals && details.tokens.is_none();
    let finds_durations = wants_durations && !search.picked.has_durations();
    if finds_durations {
        search.pick_durations(chooser)?;
        chooser.note_found(Role::Durations, search.picked.duration.as_slice());
    }

    search.picked.end_date = search.end_date();
    let finds_ends = finds_durations && search.picked.end.is_some();
    if finds_ends || search.picked.end_date.is_some() {
        let Picked { end, end_date, .. } = search.picked;
        chooser.note_found(Role::Ends, &[end_date.as_slice(), end.as_slice()].concat());
    }

    if details.waits.is_none() && search.picked.has_durations() {
        search.pick_starts(finds_arrivals || finds_ends, chooser);
    }

    search.note_choices(chooser);
    search.doubt_times(chooser);
    Ok(search.picked)
}

struct Search<'a> {
    head: &'a Head,
    options: &'a Options,
    /// The columns that hold details.
    taken: Vec<usize>,
    picked: Picked,
    /// What each column could be: by its cells, by its name, and as half of a time.
    kinds: Vec<Kind>,
    names: Vec<Name>,
    halves: Vec<Option<Half>>,
}

impl<'a> Search<'a> {
    fn new(head: &'a Head, options: &'a Options, taken: Vec<usize>) -> Result<Self, Error> {
        let kinds: Vec<Kind> = head.columns().map(|column| Kind::of(head, column)).collect();
        let name = |column: usize| Name::of(head.name(column), kinds[column] == Kind::Moment);
        let half = |column: usize| Half::of(head, column, kinds[column]);

        let mut names: Vec<Name> = head.columns().map(name).collect();
        let times: Vec<usize> =
            head.columns().filter(|&column| kinds[column] != Kind::Other).collect();
        rename_start_before_answer(&mut names, &times);

        Ok(Self {
            head,
            options,
            taken,
            picked: Picked::named(head, options)?,
            names,
            halves: head.columns().map(half).collect(),
            kinds,
        })
    }

    /// The column of the arrivals' times, as against that of their dates.
    fn time_column(&self) -> Option<usize> {
        let mut times = self.picked.times.iter().copied();
        let last = times.next_back()?;
        Some(times.find(|&first| self.kinds[first] == Kind::TimeOfDay).unwrap_or(last))
    }

    /// Whether a column has plain numbers, and not stamps or lengths with their units.
    fn has_counts(&self, column: usize) -> bool {
        form::median_count(self.head, column, None).is_some()
    }

    /// Those of the `columns` that are named after a stage.
    fn at(&self, columns: &[usize], stage: Stage) -> impl Iterator<Item = usize> {
        columns.iter().copied().filter(move |&column| self.names[column].stage == stage)
    }

    fn only_at(&self, columns: &[usize], stage: Stage) -> Option<usize> {
        let mut found = self.at(columns, stage);
        found.next().filter(|_| found.next().is_none())
    }

    /// The free columns of dates alone, or of times of day alone.
    fn free_halves(&self, half: Half) -> Vec<usize> {
        let is_length = |column: usize| half == Half::Time && self.names[column].is_of_lengths();
        self.free()
            .filter(|&column| self.halves[column] == Some(half) && !is_length(column))
            .collect()
    }

    /// Whether the table has only one column.
    fn is_lone(&self) -> bool {
        self.head.width() == 1
    }

    /// The columns that have no role yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        self.head
            .columns()
            .filter(|column| !self.picked.has(*column) && !self.taken.contains(column))
    }

    fn free_of_kind(&self, kinds: &[Kind]) -> Vec<usize> {
        self.free().filter(|&column| kinds.contains(&self.kinds[column])).collect()
    }
}
