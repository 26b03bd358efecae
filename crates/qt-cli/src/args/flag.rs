//! Flags that stand for keys of the model file.
//!
//! Each is declared once, as a [`Flag`] in a table. Its parsing, its help, its completions, the key
//! that it sets and the warning that it changed nothing all follow from that entry.

use std::ffi::OsString;
use std::marker::PhantomData;
use std::path::Path;

use clap::builder::ArgAction;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};
use qt_model::Spec;

use crate::failure::Failure;

#[derive(Debug)]
pub struct Flag {
    /// Without its dashes.
    pub name: &'static str,
    /// The key that it sets, such as `queue.servers`.
    pub key: &'static str,
    pub takes: Takes,
    pub help: &'static str,
    pub used_by: UsedBy,
}

/// What follows a flag, with its name in the help.
#[derive(Debug, Clone, Copy)]
pub enum Takes {
    /// A number or a word.
    Value(&'static str),
    /// Numbers between commas.
    List,
    /// Text that is never read as a number.
    Text(&'static str),
    /// Such text, any number of times.
    Texts(&'static str),
    /// The name of a file, which need not be UTF-8.
    File,
    /// Such a name, any number of times.
    Files,
    /// Nothing: the flag sets its key to true.
    Switch,
}

/// The part of qt that uses a flag. Where that part does not run, the flag changes nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UsedBy {
    /// Every question. Where the flag makes no sense, the model refuses it.
    Model,
    /// Every question but a sizing that is to find this very thing.
    ModelUnlessSized(qt_model::Vary),
    /// Any sizing.
    Sizing,
    /// A sizing of servers.
    ServerSizing,
    /// The schedule of a log.
    LogSchedule,
    /// A schedule, of which only a forecast's takes the flag.
    ForecastSchedule,
    /// `qt tune`.
    Tuning,
    /// The choice of method.
    Method,
    Closure,
    /// The simulator, also where it replays a log.
    Simulator,
    /// The simulator, where it makes up its own arrivals and so must be told how many.
    RunLength,
}

/// Flags under one heading of the help.
pub struct Group {
    pub heading: &'static str,
    pub flags: &'static [Flag],
}

/// The flags of one command.
pub trait FlagTable {
    const GROUPS: &'static [Group];
}

/// A flag on the command line, with its values.
#[derive(Debug, Clone)]
pub struct Given {
    pub flag: &'static Flag,
    values: Vec<OsString>,
}

/// Those of a table's flags that are on the command line, in the table's order.
pub struct Flags<Table> {
    pub given: Vec<Given>,
    table: PhantomData<Table>,
}

impl Flag {
    pub const fn new(name: &'static str, key: &'static str, takes: Takes) -> Self {
        Self { name, key, takes, help: "", used_by: UsedBy::Model }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn used_by(self, used_by: UsedBy) -> Self {
        Self { used_by, ..self }
    }

    fn arg(&self) -> Arg {
        let arg = Arg::new(self.name).long(self.name).help(self.help);
        match self.takes {
            Takes::Value(name) => {
                arg.value_name(name).allow_hyphen_values(true).overrides_with(self.name)
            }
            Takes::List => arg.value_name("LIST").value_delimiter(',').action(ArgAction::Append),
            Takes::Text(name) => arg.value_name(name).overrides_with(self.name),
            Takes::Texts(name) => arg.value_name(name).action(ArgAction::Append),
            Takes::File => {
                let arg = arg.value_name("FILE").value_parser(value_parser!(OsString));
                arg.overrides_with(self.name)
            }
            Takes::Files => {
                let arg = arg.value_name("FILE").value_parser(value_parser!(OsString));
                arg.action(ArgAction::Append)
            }
            Takes::Switch => arg.num_args(0).default_missing_value("true").action(ArgAction::Set),
        }
    }
}

impl Given {
    /// Its value, or the last of them.
    pub fn value(&self) -> &str {
        self.texts().last().unwrap_or_default()
    }

    pub fn paths(&self) -> Vec<&Path> {
        self.values.iter().map(Path::new).collect()
    }

    /// The parser has checked that every value but a file's name is UTF-8.
    fn texts(&self) -> impl Iterator<Item = &str> {
        self.values.iter().filter_map(|value| value.to_str())
    }

    /// Gives its values to a key, so that a message about them names the flag.
    pub fn set(&self, key: &str, spec: &mut Spec) -> Result<(), Failure> {
        let origin = format!("--{}", self.flag.name);
        let texts: Vec<&str> = self.texts().collect();
        let as_text = matches!(self.flag.takes, Takes::Text(_) | Takes::Texts(_));

        let result = match self.flag.takes {
            Takes::File | Takes::Files => spec.set_paths(key, &origin, &self.paths()),
            _ => spec.set_from(key, &origin, &texts, as_text),
        };
        Ok(result?)
    }
}

impl<Table> Flags<Table> {
    /// The flag for this key, if it was given.
    pub fn for_key(&self, key: &str) -> Option<&Given> {
        self.given.iter().find(|given| given.flag.key == key)
    }
}

impl<Table: FlagTable> Args for Flags<Table> {
    fn augment_args(mut command: Command) -> Command {
        for group in Table::GROUPS {
            for flag in group.flags {
                // Of two names for one key, neither is the one to win.
                let all = Table::GROUPS.iter().flat_map(|group| group.flags);
                let twins = all.filter(|other| other.key == flag.key && other.name != flag.name);

                let arg = flag.arg().conflicts_with_all(twins.map(|twin| twin.name));
                command = command.arg(arg.help_heading(group.heading));
            }
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<Table: FlagTable> FromArgMatches for Flags<Table> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for flag in Table::GROUPS.iter().flat_map(|group| group.flags) {
            if let Some(values) = matches.get_raw(flag.name) {
                given.push(Given { flag, values: values.map(OsString::from).collect() });
            }
        }
        Ok(Self { given, table: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
