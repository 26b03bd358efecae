//! The keys that the options name, and the one that marks a request.
//!
//! A program's log mixes its requests with other events. An object is taken for a request if it has
//! a duration, so the key of the durations is called the marker.

use super::tally::{Tallies, Tally, has_word};
use crate::format::Layout;
use crate::usage::Part;
use crate::{Expect, Options, TokenUse};

/// Words in the name of a key that holds the gaps between arrivals.
const GAP_WORDS: [&str; 4] = ["gap", "interarriv", "inter_arriv", "inter-arriv"];

pub(super) struct Wanted<'a> {
    pub options: &'a Options,
    /// The columns that have a role or a condition, unless they are given by number.
    pub names: Vec<&'a str>,
    pub has_numbers: bool,
}

/// What the keys so far say of the marker.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Marker {
    /// Every object is a request.
    Needless,
    /// The options, the format or its own name say that this key has the durations.
    Known(usize),
    /// The only key that could have them, though one with a plainer name may yet come.
    Likely(usize),
    /// No key so far has them, or several could.
    Unsettled,
    /// The objects so far cannot be requests.
    Missing,
}

impl Marker {
    pub fn key(self) -> Option<usize> {
        match self {
            Self::Known(key) | Self::Likely(key) => Some(key),
            Self::Needless | Self::Unsettled | Self::Missing => None,
        }
    }
}

impl<'a> Wanted<'a> {
    pub fn new(options: &'a Options) -> Self {
        let mut names = options.named_columns();
        names.extend(condition_columns(options));

        let has_numbers = names.iter().any(|name| is_number(name));
        names.retain(|name| !is_number(name));
        Self { options, names, has_numbers }
    }

    pub fn marker(&self, tallies: &Tallies, layout: Option<&Layout>) -> Marker {
        // One who gave up has no duration, and a gap passes whether its object is a request or not.
        let is_gaps = |tally: &Tally| has_word(&tally.name, &GAP_WORDS) && tally.has_lengths();
        let has_gaps = self.options.gap_column.is_some()
            || self.options.time_columns.is_empty() && tallies.by_key.iter().any(is_gaps);
        if has_gaps || self.options.outcome_column.is_some() || self.is_of_tokens(tallies) {
            return Marker::Needless;
        }

        match self.named_marker(layout) {
            Some(name) if is_number(name) => Marker::Needless,
            Some(name) => {
                let key = tallies.find(name).filter(|&key| tallies.by_key[key].filled > 0);
                key.map_or(Marker::Missing, Marker::Known)
            }
            None if self.options.expect == Expect::Arrivals => Marker::Needless,
            None => self.unnamed_marker(tallies),
        }
    }

    /// In a language model's log, a request needs no measurement.
    fn is_of_tokens(&self, tallies: &Tallies) -> bool {
        let is_there = |part: &Part| tallies.by_key.iter().any(|tally| part.is_called(&tally.name));

        match self.options.tokens {
            TokenUse::Unread => false,
            TokenUse::Counts | TokenUse::Measured => true,
            TokenUse::IfMeasured => Part::ALL.iter().all(is_there),
        }
    }

    /// The column of durations or ends that the options give, or else the format.
    pub fn named_marker<'l>(&'l self, layout: Option<&'l Layout>) -> Option<&'l str> {
        let given = [Some(self.options), layout.map(|layout| &layout.defaults)];
        let mut given = given.into_iter().flatten();
        given.find_map(|given| given.duration_column.as_deref().or(given.end_column.as_deref()))
    }

    fn unnamed_marker(&self, tallies: &Tallies) -> Marker {
        let plain = self.free_keys(tallies, Tally::is_plainly_durations);
        if let Some(&key) = plain.iter().rev().max_by_key(|&&key| tallies.by_key[key].filled) {
            return Marker::Known(key);
        }

        // A stray number far down a log of arrivals does not make it a log of durations.
        let is_needed = self.options.expect != Expect::Any;
        match self.free_keys(tallies, Tally::could_be_durations)[..] {
            [key] if is_needed || tallies.by_key[key].is_early => Marker::Likely(key),
            [] if is_needed && self.free_keys(tallies, Tally::has_lengths).is_empty() => {
                Marker::Missing
            }
            _ => Marker::Unsettled,
        }
    }

    /// The keys that pass a test, and were not named for a role.
    pub fn free_keys(&self, tallies: &Tallies, test: fn(&Tally) -> bool) -> Vec<usize> {
        let named = self.options.named_columns();
        let taken: Vec<usize> = named.iter().filter_map(|name| tallies.find(name)).collect();

        let keys = 0..tallies.by_key.len();
        keys.filter(|key| test(&tallies.by_key[*key]) && !taken.contains(key)).collect()
    }
}

/// Whether one of the conditions on the rows is about this column.
pub(in crate::format) fn is_in_condition(options: &Options, column: &str) -> bool {
    condition_columns(options).any(|name| folded(name) == column)
}

fn condition_columns(options: &Options) -> impl Iterator<Item = &str> {
    options.conditions.iter().filter_map(|text| text.split(['=', '!', '<', '>']).next())
}

fn is_number(name: &str) -> bool {
    name.trim().parse::<usize>().is_ok()
}

/// A name without its case, its blanks and its quotes.
pub(super) fn folded(name: &str) -> String {
    let letters = name.chars().filter(|letter| !letter.is_whitespace() && *letter != '"');
    letters.flat_map(char::to_lowercase).collect()
}
