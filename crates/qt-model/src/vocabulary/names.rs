//! Tables of names, and how a typed word finds its row.

use std::fmt;
use std::panic::RefUnwindSafe;

use crate::units::text::shortened;

/// The marks that may stand anywhere in a word: `round_robin` and `Round Robin` are `round-robin`.
pub(crate) const SEPARATORS: [char; 3] = ['-', '_', ' '];

/// One word of a vocabulary, and what it stands for.
#[derive(Debug)]
pub(crate) struct Name<T> {
    pub name: &'static str,
    /// What books and other tools call it.
    pub aliases: &'static [&'static str],
    pub value: T,
}

pub(crate) const fn name<T>(name: &'static str, value: T) -> Name<T> {
    Name { name, aliases: &[], value }
}

/// All the words that one key may take.
#[derive(Debug)]
pub(crate) struct Names<T: 'static> {
    pub rows: &'static [Name<T>],
}

impl<T> Names<T> {
    /// The row that a typed word means, whatever its case and separators.
    pub fn find(&self, word: &str) -> Option<&'static Name<T>> {
        let typed = letters(word);
        let matches = |spelling: &&str| letters(spelling) == typed;

        self.rows.iter().find(|row| matches(&row.name) || row.aliases.iter().any(matches))
    }

    /// The name of a value, if it has one here.
    pub fn name_of(&self, value: &T) -> Option<&'static str>
    where
        T: PartialEq,
    {
        self.rows.iter().find(|row| row.value == *value).map(|row| row.name)
    }
}

/// A word without what does not tell it from another.
pub(crate) fn letters(word: &str) -> String {
    word.to_ascii_lowercase().replace(SEPARATORS, "")
}

/// The words of a table, whatever they stand for. A public type that holds a key keeps these bounds.
pub(crate) trait Vocabulary: fmt::Debug + Sync + RefUnwindSafe {
    fn names(&self) -> Vec<&'static str>;

    fn aliases(&self) -> Vec<&'static str>;
}

impl<T: fmt::Debug + Sync + RefUnwindSafe> Vocabulary for Names<T> {
    fn names(&self) -> Vec<&'static str> {
        self.rows.iter().map(|row| row.name).collect()
    }

    fn aliases(&self) -> Vec<&'static str> {
        self.rows.iter().flat_map(|row| row.aliases).copied().collect()
    }
}

/// The fix for an unknown name.
#[derive(Debug, Clone)]
pub(crate) enum Suggestion {
    Nearest(String),
    AnyOf(Vec<String>),
}

impl Suggestion {
    /// The known name that is nearest to `typed`, or else all of them.
    pub fn new<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        /// A name less alike than this is more likely another word than a slip.
        const ALIKE: f64 = 0.82;

        let typed = shortened(typed).to_lowercase();
        let known: Vec<&str> = known.into_iter().collect();

        // Of names that are equally near, the first listed wins.
        let nearness = |name: &str| likeness(&typed, name);
        let nearest = known.iter().rev().max_by(|a, b| nearness(a).total_cmp(&nearness(b)));

        match nearest {
            Some(&name) if nearness(name) > ALIKE => Self::Nearest(name.to_owned()),
            Some(_) | None => Self::AnyOf(known.into_iter().map(str::to_owned).collect()),
        }
    }
}

/// About 1 for the same word, and 0 for words that share nothing.
fn likeness(one: &str, other: &str) -> f64 {
    /// Edit distance is the harsher measure on short words: this lets one slip in three letters pass.
    const ALLOWANCE: f64 = 0.2;

    let by_prefix = strsim::jaro_winkler(one, other);
    let by_edits = strsim::normalized_damerau_levenshtein(one, other) + ALLOWANCE;

    by_prefix.max(by_edits)
}

impl fmt::Display for Suggestion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nearest(name) => write!(formatter, "did you mean `{name}`?"),
            Self::AnyOf(names) => write!(formatter, "the choices are {}", names.join(", ")),
        }
    }
}
