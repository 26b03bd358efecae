//! A model as it was written: a file, with keys set over it. Nothing here knows what a key means.

pub(crate) mod edit;
mod file;
pub(crate) mod kendall;
pub(crate) mod keys;
pub(crate) mod reference;
pub(crate) mod schema;
pub(crate) mod swept;
pub(crate) mod toml;
pub(crate) mod tree;
mod yaml;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use qt_trace::Log;

use self::kendall::{Count, Kendall};
use self::keys::key::Key;
use self::keys::{autoscaler, log, queue, root};
use self::tree::{Node, Value};
use crate::edge::STANDARD_INPUT;
use crate::error::Error;
use crate::log::cache::Cache;
use crate::log::data::Data;
use crate::place::{File, Place};

/// What messages call a log that has no file.
const NAMELESS_LOG: &str = "the log";

/// The keys of a model, not yet checked.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = '3/min'", "shop.toml")?;
/// spec.set_kendall("M/M/2/2")?;
/// spec.set("service.mean", "20s")?;
///
/// // By Erlang B, two servers turn away a fifth of one erlang.
/// let answer = spec.model()?.solve()?;
/// assert!((answer.figure("p_block").unwrap().value - 0.2).abs() < 1e-12);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Spec {
    pub(crate) top: Node,
    /// What the paths in the file are relative to.
    folder: PathBuf,
    pub(crate) kendall: Option<Kendall>,
    /// Times and rates with no unit are in seconds too.
    pub(crate) in_seconds: bool,
    /// It is one point of a sweep.
    pub(crate) is_swept: bool,
    pub(crate) logs: Cache,
    pub(crate) manifests: yaml::Files,
}

impl Spec {
    /// From TOML text. `name` is what messages call it.
    pub fn parse(text: &str, name: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let top = toml::document(File { name: name.to_owned(), text })?;

        Ok(Self { top, ..Self::default() })
    }

    /// From a TOML file in UTF-8, UTF-16 or a legacy code page. The path `-` is standard input.
    /// Without the feature `files`, this and every path in a model is an error.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = file::read(path)?;
        let spec = Self::parse(&text, &path.display().to_string())
            .map_err(|syntax| file::explain(syntax, path, &text))?;

        Ok(Self { folder: path.parent().map(Path::to_owned).unwrap_or_default(), ..spec })
    }

    /// Sets a key such as `queue.servers` or `station.cpu.service.mean`, over the file and its sweep.
    /// The value is TOML, or else text.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_from(key, &format!("--set {key}"), &[value], false)
    }

    /// The same, where messages are to name `origin`, such as a flag. Several values make a list.
    /// If `as_text`, they are never read as TOML.
    #[doc(hidden)]
    pub fn set_from(
        &mut self,
        key: &str,
        origin: &str,
        values: &[&str],
        as_text: bool,
    ) -> Result<(), Error> {
        let place = Place::flag(origin);
        let read = if as_text { Node::text } else { toml::typed };

        let node = match values {
            [only] => read(only, &place),
            all => {
                Node::new(Value::List(all.iter().map(|text| read(text, &place)).collect()), &place)
            }
        };
        self.overrule(key, node)
    }

    /// The same for a path, which need not be UTF-8.
    #[doc(hidden)]
    pub fn set_path(&mut self, key: &str, origin: &str, path: &Path) -> Result<(), Error> {
        self.overrule(key, Node::new(Value::Path(path.to_owned()), &Place::flag(origin)))
    }

    /// The same for the files of one log.
    #[doc(hidden)]
    pub fn set_paths(&mut self, key: &str, origin: &str, paths: &[&Path]) -> Result<(), Error> {
        if let [only] = paths {
            return self.set_path(key, origin, only);
        }

        let place = Place::flag(origin);
        let nodes = paths.iter().map(|path| Node::new(Value::Path(path.into()), &place));
        self.overrule(key, Node::new(Value::List(nodes.collect()), &place))
    }

    /// Gives the model a log that has been read already, in place of `log.path`. Of the other keys
    /// of `[log]`, only `scale`, `exact_times` and `served_by` may stand beside it, since the rest
    /// say how to read a file.
    pub fn set_log(&mut self, read: Log) -> Result<(), Error> {
        let data = Arc::new(Data::new(NAMELESS_LOG.into(), read));
        let key = format!("{}.{}", root::LOG.name, log::PATH.name);

        self.overrule(&key, Node::new(Value::Log(data), &Place::flag(NAMELESS_LOG)))
    }

    /// Whether some text is meant as Kendall notation rather than as a path.
    #[doc(hidden)]
    pub fn is_kendall(text: &str) -> bool {
        kendall::is_meant(text)
    }

    /// Sets the keys that notation such as `M/M/2/5`, `M|G|2|8||LCFS` or `M/M/c+M` gives. Its letters
    /// are checked against the laws when the model is built.
    pub fn set_kendall(&mut self, text: &str) -> Result<(), Error> {
        let kendall = Kendall::parse(text)?;
        let place = &kendall.place;

        self.set_count(queue::SERVERS, &kendall.servers, place)?;
        self.set_count(queue::CAPACITY, &kendall.capacity, place)?;
        self.set_count(queue::POPULATION, &kendall.population, place)?;
        if let Some(discipline) = &kendall.discipline {
            self.set_in_queue(queue::DISCIPLINE, Node::text(discipline, place))?;
        }

        self.kendall = Some(kendall);
        Ok(())
    }

    /// Whether it has a table `[forecast]`.
    #[doc(hidden)]
    pub fn has_forecast(&self) -> bool {
        self.top.get(root::FORECAST).is_some()
    }

    /// Whether it has a table `[autoscaler]`.
    #[doc(hidden)]
    pub fn has_autoscaler(&self) -> bool {
        self.top.get(root::AUTOSCALER).is_some()
    }

    /// The logs, forecasts, histograms and manifests that the model reads, at all the points of its sweep.
    pub fn data_paths(&self) -> Vec<PathBuf> {
        let own = root::DATA.iter().filter_map(|&table| self.top.get(table)?.get(log::PATH));
        let histogram =
            self.top.get(root::SERVICE).and_then(|table| table.get(keys::law::HISTOGRAM));
        let swept = swept::data_paths(&self.top);
        let manifest = self.top.get(root::AUTOSCALER).and_then(|it| it.get(autoscaler::MANIFEST));

        own.chain(histogram)
            .chain(manifest)
            .chain(&swept)
            .flat_map(Node::items)
            .filter_map(|node| self.path_of(node))
            .collect()
    }

    /// The file that a value names. A flag's is relative to where the command runs.
    pub(crate) fn path_of(&self, node: &Node) -> Option<PathBuf> {
        let path = node.path()?;
        let is_as_given = node.place.is_flag() || path == Path::new(STANDARD_INPUT);

        Some(if is_as_given { path } else { self.folder.join(path) })
    }

    fn set_count(&mut self, key: Key, count: &Count, place: &Place) -> Result<(), Error> {
        match count {
            Count::Absent | Count::Symbol => Ok(()),
            Count::Given(text) => self.set_in_queue(key, toml::typed(text, place)),
            Count::SameAsServers => self.set_in_queue(key, Node::text("c", place)),

            // An endless population has no value; it is what there is without the key.
            Count::Unlimited if key == queue::POPULATION => {
                if let Some(table) = self.top.child(root::QUEUE.name, place) {
                    table.remove(|entry| entry.key == key.name);
                }
                Ok(())
            }
            Count::Unlimited => self.set_in_queue(key, Node::text("unlimited", place)),
        }
    }

    fn set_in_queue(&mut self, key: Key, node: Node) -> Result<(), Error> {
        self.overrule(&format!("{}.{}", root::QUEUE.name, key.name), node)
    }

    /// Sets a dotted key over the file and its sweep.
    fn overrule(&mut self, key: &str, node: Node) -> Result<(), Error> {
        // What follows `sweep.` or `tune.` is one key of that table, dots and all.
        if let Some((table, swept)) = key.split_once('.')
            && root::GRIDS.iter().any(|grid| grid.name == table)
        {
            return edit::put(&mut self.top, &[table, swept.trim_matches('"')], node);
        }

        for grid in root::GRIDS {
            swept::overrule(&mut self.top, grid, key, &node)?;
        }
        edit::put_dotted(&mut self.top, key, node)
    }
}
