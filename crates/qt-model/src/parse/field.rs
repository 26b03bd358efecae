//! Typed values out of the tree, with errors that name the key, the value and the place.

use std::str::FromStr;
use std::sync::LazyLock;

use crate::error::key::KeyProblem;
use crate::error::{Error, Problem};
use crate::place::Place;
use crate::spec::keys::key::{Key, Rivalry};
use crate::spec::keys::rivals;
use crate::spec::tree::{Entry, Node, Value};
use crate::units::read::{Measure, parse_number};
use crate::vocabulary::names::{Name, Names, Suggestion, Vocabulary};

const UNLIMITED: [&str; 4] = ["unlimited", "inf", "infinite", "∞"];

/// A value, and the dotted key that it has.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub path: String,
    pub node: &'a Node,
}

// Finding values.
impl<'a> Field<'a> {
    /// The whole file.
    pub fn top(node: &'a Node) -> Self {
        Self { path: String::new(), node }
    }

    /// The dotted key of an entry of this table.
    pub fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.to_owned() } else { format!("{}.{key}", self.path) }
    }

    pub fn get(&self, key: Key) -> Option<Self> {
        self.named(key.name)
    }

    /// The same for a name that is not a declared key.
    pub fn named(&self, key: &str) -> Option<Self> {
        self.node.named(key).map(|node| Self { path: self.path_of(key), node })
    }

    pub fn has(&self, key: Key) -> bool {
        self.node.get(key).is_some()
    }

    /// The first of these keys that is given.
    pub fn first_of(&self, keys: &[Key]) -> Option<Self> {
        keys.iter().find_map(|&key| self.get(key))
    }

    pub fn need(&self, key: Key) -> Result<Self, Error> {
        self.need_named(key.name)
    }

    pub fn need_named(&self, key: &str) -> Result<Self, Error> {
        self.named(key).ok_or_else(|| self.refuse(KeyProblem::Missing { key: self.path_of(key) }))
    }

    /// A table inside this one; an empty one if it is missing.
    pub fn table(&self, key: Key) -> Self {
        static EMPTY: LazyLock<Node> = LazyLock::new(Node::default);
        self.get(key).unwrap_or_else(|| Self { path: self.path_of(key.name), node: &EMPTY })
    }

    /// The entry read by `read`, if there is one.
    pub fn optional<T>(
        &self,
        key: Key,
        read: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// Each entry of a table, with its own key.
    pub fn entries(&self) -> impl Iterator<Item = (&'a str, Self)> {
        let field =
            |Entry { key, node }: &'a Entry| (key.as_str(), Self { path: self.path_of(key), node });
        self.node.entries().iter().map(field)
    }

    /// The items of a list. A single value is a list of one.
    pub fn items(&self) -> Vec<Self> {
        let Value::List(items) = &self.node.value else { return vec![self.clone()] };

        let item = |(node, number): (&'a Node, usize)| match node.name() {
            Some(name) => Self { path: format!("{}.{name}", self.path), node },
            None => Self { path: format!("{}[{number}]", self.path), node },
        };
        items.iter().zip(1..).map(item).collect()
    }

    pub fn each<T>(&self, read: impl FnMut(&Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        self.items().iter().map(read).collect()
    }

    pub fn place(&self) -> &'a Place {
        &self.node.place
    }
}

// Refusing them.
impl Field<'_> {
    pub fn refuse(&self, problem: impl Into<Problem>) -> Error {
        Error::new(problem).at(self.place())
    }

    /// "KEY is VALUE, but must be …"
    pub fn must(&self, expected: &str) -> Error {
        self.refuse(KeyProblem::Unfit {
            key: self.path.clone(),
            value: self.node.shown(),
            expected: expected.to_owned(),
        })
    }

    /// Refuses a table that has two keys of one rivalry.
    pub fn at_most_one(&self, rivalry: Rivalry) -> Result<(), Error> {
        let mut given = rivals(rivalry).filter_map(|key| self.get(key));

        match (given.next(), given.next()) {
            (Some(first), Some(second)) => Err(second.contradicts(&first.path)),
            _ => Ok(()),
        }
    }

    fn contradicts(&self, first: &str) -> Error {
        self.refuse(KeyProblem::Contradiction { first: first.into(), second: self.path.clone() })
    }
}

// Reading them.
impl Field<'_> {
    pub fn text(&self) -> Result<String, Error> {
        self.node.scalar().ok_or_else(|| self.must("text"))
    }

    pub fn switch(&self) -> Result<bool, Error> {
        self.text()?.parse().map_err(|_| self.must("true or false"))
    }

    pub fn parsed<T: FromStr<Err = Error>>(&self) -> Result<T, Error> {
        self.text()?.parse().map_err(|error: Error| error.at(self.place()))
    }

    /// The row of a vocabulary that it names.
    pub fn word<T>(&self, names: &Names<T>) -> Result<&'static Name<T>, Error>
    where
        Names<T>: Vocabulary,
    {
        let text = self.text()?;

        names.find(&text).ok_or_else(|| {
            let suggestion = Suggestion::new(&text.replace('_', "-"), names.names());
            let key = self.path.clone();
            self.refuse(KeyProblem::NotAChoice { key, value: self.node.shown(), suggestion })
        })
    }

    /// What that row stands for.
    pub fn choice<T: Copy>(&self, names: &Names<T>) -> Result<T, Error>
    where
        Names<T>: Vocabulary,
    {
        Ok(self.word(names)?.value)
    }

    pub fn is_unlimited(&self) -> bool {
        self.node.scalar().is_some_and(|text| UNLIMITED.contains(&text.to_lowercase().as_str()))
    }

    pub fn number(&self) -> Result<f64, Error> {
        let number = self.node.scalar().and_then(|text| parse_number(&text));
        number.ok_or_else(|| self.must("a finite number"))
    }

    /// A number that passes `test`.
    pub fn such_that(&self, test: impl Fn(f64) -> bool, expected: &str) -> Result<f64, Error> {
        self.number().ok().filter(|&number| test(number)).ok_or_else(|| self.must(expected))
    }

    /// A factor. Two of them times any time still fit in a float.
    pub fn positive(&self) -> Result<f64, Error> {
        let fits = |number| (1e-30..=1e30).contains(&number);
        self.such_that(fits, "a number above 0 (from 1e-30 to 1e30)")
    }

    pub fn count(&self, least: usize, most: usize) -> Result<usize, Error> {
        Ok(self.long_count(least as u64, most as u64)? as usize)
    }

    /// The same for a count that may pass 32 bits.
    pub fn long_count(&self, least: u64, most: u64) -> Result<u64, Error> {
        let range = least as f64..=most as f64;
        let fits = |number: f64| number.fract() == 0.0 && range.contains(&number);

        Ok(self.such_that(fits, &format!("a whole number from {least} to {most}"))? as u64)
    }

    /// A time of 0 or more, as it was typed.
    pub fn time(&self) -> Result<Measure, Error> {
        let time = self.node.scalar().and_then(|text| Measure::time(&text));

        time.filter(|time| time.value >= 0.0).ok_or_else(|| {
            self.must(
                "a finite time that is not negative, such as 0.2 or \"200ms\" (us, ms, s, min, h, d)",
            )
        })
    }

    /// A rate, as it was typed.
    pub fn rate(&self) -> Result<Measure, Error> {
        let rate = self.node.scalar().and_then(|text| Measure::rate(&text));
        rate.ok_or_else(|| {
            self.must("a finite rate, such as 230 or \"230/s\" (/s, /min, /h, /30min)")
        })
    }

    /// The seconds in a unit such as `ms` or `30ms`.
    pub fn unit(&self) -> Result<f64, Error> {
        let seconds = qt_trace::seconds(&self.text()?);

        seconds.filter(|seconds| (1e-15..=1e15).contains(seconds)).ok_or_else(|| {
            self.must("a length of time above 0 with its unit, such as \"1ms\" or \"s\"")
        })
    }
}
