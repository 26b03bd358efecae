//! A model as it was written: a file, with keys set over it.

mod kendall;
pub(crate) mod keys;
mod schema;
mod tree;

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::log::Cache;
use crate::{Error, Model};
pub use schema::schema;
pub(crate) use tree::{File, Node, Place, Value};

/// The largest model file, in bytes.
const MAX_BYTES: u64 = 8_000_000;

/// The tables that name a file by their `path`.
pub(crate) const DATA: [&str; 2] = ["log", "forecast"];

/// Keys that say the same thing in different ways, so that setting one clears the file's other.
const RIVALS: [&[&str]; 7] = [
    &["servers", "schedule"],
    &["rate", "mean", "load"],
    &["capacity", "waiting_room"],
    &["customers", "precision"],
    &["duration_column", "end_column"],
    &["time_column", "gap_column"],
    &["visits", "route"],
];

/// The keys of a model, not yet checked.
#[derive(Debug, Clone, Default)]
pub struct Spec {
    pub(crate) root: Node,
    /// What the paths in the file are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) logs: Cache,
    pub(crate) kendall: Option<kendall::Kendall>,
}

impl Spec {
    /// From TOML text. `name` is what messages call it.
    pub fn parse(text: &str, name: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { root: Node::parse(File { name: name.to_owned(), text })?, ..Self::default() })
    }

    /// From a TOML file in UTF-8, UTF-16 or a legacy code page. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let refuse = |problem: String| Error::input(format!("{}: {problem}", path.display()));
        open(path)?
            .take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| refuse(error.to_string()))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(refuse(
                "a model file is at most 8 MB; if this is a log, give it with --log".into(),
            ));
        }
        let encoding = match bytes[..] {
            [0, _, ..] => encoding_rs::UTF_16BE,
            [_, 0, ..] => encoding_rs::UTF_16LE,
            _ => code_page(&bytes),
        };
        let spec = Self::parse(&encoding.decode(&bytes).0, &path.display().to_string())?;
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
        let place = Place::Flag(origin.into());
        let node = |text: &&str| {
            if as_text { Node::text(text, &place) } else { Node::typed(text, &place) }
        };
        let node = match values {
            [only] => node(only),
            _ => {
                Node { value: Value::List(values.iter().map(node).collect()), place: place.clone() }
            }
        };
        if let Some(swept) = key.strip_prefix("sweep.") {
            return self.put(&["sweep", swept.trim_matches('"')], node);
        }
        crate::sweep::overrule(&mut self.root, key, &node)?;
        self.put(&key.split('.').collect::<Vec<_>>(), node)
    }

    pub(crate) fn put(&mut self, path: &[&str], node: Node) -> Result<(), Error> {
        put(&mut self.root, path, node)
    }

    /// Checks every key, reads the log if there is one, and gives the model. A sweep is left aside.
    pub fn model(&self) -> Result<Model, Error> {
        let mut spec = self
            .kendall
            .as_ref()
            .map_or_else(|| Ok(self.clone()), |kendall| kendall.completed(self))?;
        let forecast = crate::parse::log::forecast(&mut spec)?;
        let model = Model { forecast, ..crate::parse::model(&spec)? };
        self.kendall.iter().try_for_each(|kendall| kendall.check(model.station()?))?;
        Ok(model)
    }

    /// The logs and forecasts that the model reads, at all the points of its sweep.
    pub fn data_paths(&self) -> Vec<PathBuf> {
        let own = DATA.iter().filter_map(|table| self.root.get(table)?.get("path")).cloned();
        let all = own.chain(crate::sweep::data_paths(&self.root));
        all.filter_map(|node| Some(self.path_of(&node.scalar()?, &node.place))).collect()
    }

    pub(crate) fn path_of(&self, path: &str, place: &Place) -> PathBuf {
        if place.is_flag() || path == "-" { path.into() } else { self.folder.join(path) }
    }
}

/// Sets the entry at `path` under `table`, and clears what the file says in its place.
pub(crate) fn put(mut table: &mut Node, path: &[&str], node: Node) -> Result<(), Error> {
    let refuse = |problem: String| Error::input(problem).at(&node.place);
    let Some((&last, parents)) =
        path.split_last().filter(|_| path.len() <= 8 && !path.contains(&""))
    else {
        return Err(refuse("a key looks like queue.servers".into()));
    };
    let missing = |key: &str| refuse(format!("there is no `{key}` to set in `{}`", path.join(".")));
    for key in parents {
        table = table.child(key, &node.place).ok_or_else(|| missing(key))?;
    }
    table.remove(|key, old| are_rivals(key, last) && !old.place.is_flag());
    let slot = table.child(last, &node.place).ok_or_else(|| missing(last))?;
    *slot = node;
    Ok(())
}

/// UTF-8, unless faults outnumber its letters beyond ASCII; and then the likeliest legacy code page.
fn code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let letters: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count())
        .sum();
    if 2 * bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() <= letters {
        return encoding_rs::UTF_8;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}

/// Whether two dotted keys say the same thing.
pub(crate) fn overlap(one: &str, other: &str) -> bool {
    one == other
        || one
            .rsplit_once('.')
            .zip(other.rsplit_once('.'))
            .is_some_and(|(a, b)| a.0 == b.0 && are_rivals(a.1, b.1))
}

fn are_rivals(one: &str, other: &str) -> bool {
    one != other && RIVALS.iter().any(|group| group.contains(&one) && group.contains(&other))
}

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    let file = std::fs::File::open(path)
        .map_err(|error| Error::input(format!("cannot open {}: {error}", path.display())))?;
    Ok(Box::new(file))
}
