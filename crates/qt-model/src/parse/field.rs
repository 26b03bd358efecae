//! Typed values out of the tree, with errors that name the key, the value and the place.

use crate::error::{Error, suggest};
use crate::spec::keys::{Key, ROOT, Shape};
use crate::spec::{Node, Value};
use crate::units::{self, Amount, Units};

/// A value, and the dotted key that it has.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub path: String,
    pub node: &'a Node,
}

impl<'a> Field<'a> {
    pub fn alone(path: impl Into<String>, node: &'a Node) -> Self {
        Self { path: path.into(), node }
    }

    pub fn key(&self, key: &str) -> String {
        if self.path.is_empty() { key.to_owned() } else { format!("{}.{key}", self.path) }
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        self.node.get(key).map(|node| Self { path: self.key(key), node })
    }

    pub fn need(&self, key: &str) -> Result<Self, Error> {
        self.get(key).ok_or_else(|| self.refuse(format!("{} is missing; add it", self.key(key))))
    }

    /// The entry read by `read`, if there is one.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// Whichever of these keys is given. Two contradict each other.
    pub fn one_of(&self, keys: &[&'static str]) -> Result<Option<(&'static str, Self)>, Error> {
        let mut given = keys.iter().filter_map(|&key| Some((key, self.get(key)?)));
        match (given.next(), given.next()) {
            (Some(first), Some(second)) => Err(second.1.refuse(format!(
                "{} and {} contradict each other; keep one",
                first.1.path, second.1.path
            ))),
            (first, _) => Ok(first),
        }
    }

    pub fn refuse(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(&self.node.place)
    }

    pub fn must(&self, expected: &str) -> Error {
        self.refuse(format!("{} is {}, but must be {expected}", self.path, self.node.shown()))
    }

    pub fn text(&self) -> Result<String, Error> {
        self.node.scalar().ok_or_else(|| self.must("text"))
    }

    pub fn switch(&self) -> Result<bool, Error> {
        self.text()?.parse().map_err(|_| self.must("true or false"))
    }

    /// The items of a list. A single value is a list of one.
    pub fn items(&self) -> Vec<Self> {
        let Value::List(items) = &self.node.value else { return vec![self.clone()] };
        let path = |node: &Node, number: usize| match node.get("name").and_then(Node::scalar) {
            Some(name) => format!("{}.{name}", self.path),
            None => format!("{}[{number}]", self.path),
        };
        items
            .iter()
            .zip(1..)
            .map(|(node, number)| Self { path: path(node, number), node })
            .collect()
    }

    pub fn each<T>(&self, read: impl FnMut(&Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        self.items().iter().map(read).collect()
    }

    pub fn parsed<T: std::str::FromStr<Err = Error>>(&self) -> Result<T, Error> {
        self.text()?.parse().map_err(|error: Error| error.at(&self.node.place))
    }

    pub fn number(&self) -> Result<f64, Error> {
        match self.node.value {
            Value::Number(number) if number.is_finite() => Some(number),
            _ => self.node.scalar().and_then(|text| units::parse_number(&text)),
        }
        .ok_or_else(|| self.must("a finite number"))
    }

    /// A number that passes `test`.
    pub fn such_that(&self, test: impl Fn(f64) -> bool, expected: &str) -> Result<f64, Error> {
        self.number().ok().filter(|&number| test(number)).ok_or_else(|| self.must(expected))
    }

    pub fn positive(&self) -> Result<f64, Error> {
        self.such_that(
            |number| (1e-30..=1e30).contains(&number),
            "a number above 0 (from 1e-30 to 1e30)",
        )
    }

    pub fn count(&self, least: usize, most: usize) -> Result<usize, Error> {
        let fits =
            |number: f64| number.fract() == 0.0 && (least as f64..=most as f64).contains(&number);
        Ok(self.such_that(fits, &format!("a whole number from {least} to {most}"))? as usize)
    }

    pub fn is_unlimited(&self) -> bool {
        self.node.scalar().is_some_and(|text| {
            ["unlimited", "inf", "infinite", "∞"].contains(&text.to_lowercase().as_str())
        })
    }

    /// Which of `choices` it is.
    pub fn choice(&self, choices: &[&'static str]) -> Result<&'static str, Error> {
        let text = self.text()?.to_lowercase().replace('_', "-");
        let unknown = || {
            self.refuse(format!(
                "{} is {}; {}",
                self.path,
                self.node.shown(),
                suggest(&text, choices.iter().copied())
            ))
        };
        choices.iter().copied().find(|choice| *choice == text).ok_or_else(unknown)
    }

    pub fn noted(&self, units: &Units, amount: Amount) -> Result<f64, Error> {
        units
            .note(amount, || format!("{} = {}", self.path, self.node.shown()))
            .map_err(|error| error.at(&self.node.place))
    }

    pub fn time_amount(&self) -> Result<Amount, Error> {
        let amount = self
            .node
            .scalar()
            .and_then(|text| units::parse_time(&text))
            .filter(|amount| amount.0 >= 0.0);
        amount.ok_or_else(|| self.must("a finite time that is not negative, such as 0.2 or \"200ms\" (us, ms, s, min, h, d)"))
    }

    pub fn rate_amount(&self) -> Result<Amount, Error> {
        let amount = self.node.scalar().and_then(|text| units::parse_rate(&text));
        amount.ok_or_else(|| {
            self.must("a finite rate, such as 230 or \"230/s\" (/s, /min, /h, /30min)")
        })
    }

    /// A time above 0.
    pub fn time(&self, units: &Units) -> Result<f64, Error> {
        let time = self.noted(units, self.time_amount()?)?;
        if (1e-60..=1e60).contains(&time) {
            Ok(time)
        } else {
            Err(self.must("above 0 (from 1e-60 to 1e60)"))
        }
    }

    /// The seconds in a unit such as `ms` or `30ms`.
    pub fn unit(&self) -> Result<f64, Error> {
        let seconds =
            qt_trace::seconds(&self.text()?).filter(|seconds| (1e-15..=1e15).contains(seconds));
        seconds.ok_or_else(|| {
            self.must("a length of time above 0 with its unit, such as \"1ms\" or \"s\"")
        })
    }
}

/// Refuses a later format, a key that this one does not have, and a value where a table belongs.
pub(crate) fn check_keys(root: &Node) -> Result<(), Error> {
    let root = Field::alone("", root);
    root.optional("schema", |version| {
        version.such_that(|version| version == 1.0, "1; a later format needs a later qt")
    })?;
    check(&root, ROOT)
}

pub(crate) fn check_law(table: &Field) -> Result<(), Error> {
    check(table, crate::spec::keys::LAW)
}

fn check(table: &Field, keys: &[Key]) -> Result<(), Error> {
    if !matches!(table.node.value, Value::Table(_)) {
        let example =
            keys.iter().find(|key| key.0 == "mean").or(keys.first()).map_or("key", |key| key.0);
        return Err(table.must(&format!("a table, such as {{ {example} = … }}")));
    }
    for (name, node) in table.node.entries().iter().filter(|_| !keys.is_empty()) {
        let field = Field::alone(table.key(name), node);
        match keys.iter().find(|key| key.0 == name).map(|key| key.1) {
            Some(Shape::Table(inner)) => check(&field, inner)?,
            Some(Shape::Tables(inner)) => {
                field.items().iter().try_for_each(|item| check(item, inner))?
            }
            Some(_) => (),
            None => {
                let has_it = |key: &&Key| matches!(key.1, Shape::Table(inner) if inner.iter().any(|key| key.0 == name));
                let fix = match ROOT.iter().find(has_it) {
                    Some(home) if home.0 == "log" && table.path == "forecast" => {
                        "it is for a log, and not for a forecast".into()
                    }
                    Some(home) if home.0 != table.path => format!("it belongs under [{}]", home.0),
                    _ => suggest(name, keys.iter().map(|key| key.0)),
                };
                return Err(field.refuse(format!("unknown key `{}`; {fix}", field.path)));
            }
        }
    }
    Ok(())
}
