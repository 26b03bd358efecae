//! From a file, Kendall notation and flags to one [`Spec`]. The later of these wins over the
//! earlier.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::Args;
use qt_model::Spec;

use super::handling_time;
use super::model_flags::{LogFlags, ModelFlags};
use super::{Flags, Given};
use crate::failure::Failure;

const LOG_PATH: &str = "log.path";
const FORECAST_PATH: &str = "forecast.path";

#[derive(Args)]
pub struct ModelArgs {
    /// A TOML file, Kendall notation such as M/M/2/5, or both. Flags win over them
    #[arg(value_name = "MODEL")]
    sources: Vec<OsString>,
    /// Set any key of the model file, such as queue.discipline=ps; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<OsString>,
    #[command(flatten)]
    flags: Flags<ModelFlags>,
}

#[derive(Args)]
pub struct LogArgs {
    /// The log or its rotated files, or a TOML file with a [log] table
    #[arg(value_name = "FILE")]
    sources: Vec<OsString>,
    /// Set any key of the [log] table, such as log.sheet=May; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<OsString>,
    #[command(flatten)]
    flags: Flags<LogFlags>,
}

/// A model's keys, and every file that it reads.
pub struct Input {
    pub spec: Spec,
    pub files: Vec<PathBuf>,
}

/// What follows `--set`. It is a line of a model file, and so must be UTF-8.
struct Setting<'a> {
    key: &'a str,
    value: &'a str,
}

impl ModelArgs {
    pub fn flags(&self) -> &[Given] {
        &self.flags.given
    }

    pub fn input(&self) -> Result<Input, Failure> {
        let mut notations = Vec::new();
        let mut files = Vec::new();
        let mut logs = self.flags.for_key(LOG_PATH).map(Given::paths).unwrap_or_default();

        for source in &self.sources {
            match as_notation(source) {
                Some(notation) => notations.push(notation),
                None if is_rotated(Path::new(source), &logs) => logs.push(Path::new(source)),
                None => files.push(source.as_os_str()),
            }
        }

        let file = at_most_one(&files, "file")?.map(Path::new);
        let mut spec = file.map(Spec::read).transpose()?.unwrap_or_default();
        if let Some(notation) = at_most_one(&notations, "Kendall notation")? {
            spec.set_kendall(notation)?;
        }

        let has_forecast = spec.has_forecast() || self.names_a_forecast();
        for given in self.flags() {
            match given.flag.key {
                LOG_PATH => spec.set_paths(LOG_PATH, "--log", &logs)?,
                key if given.flag.name == "aht" => {
                    let rate = self.flags.for_key("arrivals.rate").map(Given::value);
                    let has_units = has_forecast || rate.is_some_and(handling_time::has_unit);
                    let time = handling_time::with_units(given.value(), has_units);
                    spec.set_from(key, "--aht", &[&time], false)?;
                }
                _ => given.set(&key_of(given, has_forecast), &mut spec)?,
            }
        }
        for setting in &self.settings {
            let Setting { key, value } = Setting::parse(setting)?;
            spec.set(key, value)?;
        }
        Ok(Input::new(spec, file))
    }

    fn names_a_forecast(&self) -> bool {
        let is_set =
            |setting: &OsString| Setting::parse(setting).is_ok_and(|it| it.key == FORECAST_PATH);
        self.flags.for_key(FORECAST_PATH).is_some() || self.settings.iter().any(is_set)
    }
}

/// With a forecast, the flags that say how to read a log say how to read the forecast.
fn key_of(given: &Given, has_forecast: bool) -> String {
    match given.flag.key.strip_prefix("log.") {
        Some(option) if has_forecast && option != "path" => format!("forecast.{option}"),
        _ => given.flag.key.to_owned(),
    }
}

impl LogArgs {
    pub fn input(&self) -> Result<Input, Failure> {
        let sources = self.sources.iter().map(Path::new);
        let (models, mut logs): (Vec<&Path>, Vec<&Path>) = sources.partition(|path| is_toml(path));
        logs.extend(self.flags.for_key(LOG_PATH).into_iter().flat_map(Given::paths));

        let file = at_most_one(&models, "file")?;
        let mut spec = file.map(Spec::read).transpose()?.unwrap_or_default();
        if !logs.is_empty() {
            spec.set_paths(LOG_PATH, "the log", &logs)?;
        }

        for given in self.flags.given.iter().filter(|given| given.flag.key != LOG_PATH) {
            given.set(given.flag.key, &mut spec)?;
        }
        for setting in &self.settings {
            let Setting { key, value } = Setting::parse(setting)?;
            if !key.starts_with("log.") && !key.starts_with("batching.") && key != "queue.servers" {
                return Err(Failure::input(format!(
                    "--set {key}: a fit reads only the keys of [log] and [batching], and queue.servers; \
                     add others to the model that it writes"
                )));
            }
            spec.set(key, value)?;
        }
        Ok(Input::new(spec, file))
    }
}

impl Input {
    fn new(spec: Spec, file: Option<&Path>) -> Self {
        let mut files = spec.data_paths();
        files.extend(file.map(Path::to_owned));
        Self { spec, files }
    }
}

impl<'a> Setting<'a> {
    fn parse(argument: &'a OsStr) -> Result<Self, Failure> {
        let Some(text) = argument.to_str() else {
            return Err(Failure::input(format!(
                "--set {argument:?} is not UTF-8; give a file of such a name by --log or --forecast"
            )));
        };

        match text.split_once('=') {
            Some((key, value)) => Ok(Self { key: key.trim(), value: value.trim() }),
            None => Err(Failure::input(format!(
                "--set {text:?} needs the form key=value, as in --set queue.servers=8"
            ))),
        }
    }
}

/// The argument as Kendall notation, if it is written like that and names nothing that can be read.
fn as_notation(source: &OsStr) -> Option<&str> {
    let is_readable = Path::new(source).metadata().is_ok_and(|facts| !facts.is_dir());
    source.to_str().filter(|text| Spec::is_kendall(text) && !is_readable)
}

/// Whether a file belongs with the logs before it. The shell turns `--log access.log*` into one
/// value of the flag, and then other files that look like arguments of their own.
fn is_rotated(path: &Path, logs: &[&Path]) -> bool {
    let is_named_like = |log: &&Path| {
        log.file_prefix() == path.file_prefix()
            || (log.extension().is_some() && log.extension() == path.extension())
            || path.as_os_str().as_encoded_bytes().starts_with(log.as_os_str().as_encoded_bytes())
    };
    path.is_file() && !is_toml(path) && logs.iter().any(is_named_like) && Spec::read(path).is_err()
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn at_most_one<T: Copy + std::fmt::Debug>(all: &[T], what: &str) -> Result<Option<T>, Failure> {
    match all {
        [_, second, ..] => Err(Failure::input(format!("{second:?} is a second {what}; give one"))),
        _ => Ok(all.first().copied()),
    }
}
