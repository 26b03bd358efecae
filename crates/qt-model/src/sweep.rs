//! Every combination of the values under `[sweep]`.

use rayon::prelude::*;

use crate::parse::Field;
use crate::spec::{DATA, Node, Place, Value};
use crate::{Error, Model, Spec};

const MAX_POINTS: usize = 100_000;

/// The models that a [`Spec`] with a sweep stands for. The last key changes fastest.
#[derive(Debug, Clone)]
pub struct Sweep {
    base: Spec,
    axes: Vec<(String, Vec<Node>)>,
}

/// One combination of a sweep's values.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Its place in the sweep, from 0.
    pub index: usize,
    /// Each key with its value.
    pub values: serde_json::Map<String, serde_json::Value>,
}

/// One of several equal shares of a sweep, written `i/n` with `i` from 1. The default is the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether a point belongs to it. Neighbours go to different shards, which evens out their cost.
    pub fn has(self, index: usize) -> bool {
        index % self.count == self.number - 1
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { number: 1, count: 1 }
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let shard = text.split_once('/').and_then(|(number, count)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or_else(|| Error::input("a shard is i/n, with i from 1 to n, such as 2/8"))
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

fn is_range(node: &Node) -> bool {
    node.get("step").is_some()
        || (node.get("from").is_some_and(|from| from.scalar().is_some())
            && node.get("to").is_some())
}

/// The entries of a sweep under their dotted names, whether or not those were quoted.
fn flatten(prefix: &str, node: &Node, axes: &mut Vec<(String, Node)>) {
    for (key, inner) in node.entries() {
        match inner.value {
            Value::Table(_) if !is_range(inner) => flatten(&format!("{prefix}{key}."), inner, axes),
            _ => axes.push((format!("{prefix}{key}"), inner.clone())),
        }
    }
}

/// Makes a flag win over the sweep: it fixes a swept key, and is set in each value of a swept table.
pub(crate) fn overrule(root: &mut Node, key: &str, node: &Node) -> Result<(), Error> {
    if let Some(sweep) = root.get("sweep").filter(|sweep| !sweep.entries().is_empty()).cloned()
        && let Some(slot) = root.child("sweep", &sweep.place)
    {
        let mut axes = Vec::new();
        flatten("", &sweep, &mut axes);
        axes.retain(|axis| !crate::spec::overlap(&axis.0, key));
        for (axis, values) in &mut axes {
            if let Some(inner) = key.strip_prefix(&format!("{axis}."))
                && let Value::List(tables) = &mut values.value
            {
                let path: Vec<&str> = inner.split('.').collect();
                tables
                    .iter_mut()
                    .try_for_each(|table| crate::spec::put(table, &path, node.clone()))?;
            }
        }
        slot.value = Value::Table(axes);
    }
    Ok(())
}

fn is_data_path(key: &str) -> bool {
    key.strip_suffix(".path").is_some_and(|table| DATA.contains(&table))
}

/// The paths of the logs and forecasts that a sweep goes through.
pub(crate) fn data_paths(root: &Node) -> Vec<Node> {
    let (mut axes, mut paths) = (Vec::new(), Vec::new());
    root.get("sweep").inspect(|sweep| flatten("", sweep, &mut axes));
    for (key, values) in &axes {
        let Value::List(values) = &values.value else { continue };
        if is_data_path(key) {
            paths.extend(values.iter().cloned());
        } else if DATA.contains(&key.as_str()) {
            paths.extend(values.iter().filter_map(|table| table.get("path")).cloned());
        }
    }
    paths
}

fn values(field: &Field) -> Result<Vec<Node>, Error> {
    match &field.node.value {
        Value::List(items) if !items.is_empty() => Ok(items.clone()),
        Value::Table(entries)
            if entries.iter().all(|entry| ["from", "to", "step"].contains(&entry.0.as_str())) =>
        {
            let (from, to) = (field.need("from")?.number()?, field.need("to")?.number()?);
            let step = field.get("step").map_or(Ok(1.0), |step| step.number())?;
            let steps = (to - from) / step + 1e-9;
            if !(0.0..MAX_POINTS as f64).contains(&steps) {
                return Err(field.must(&format!("a range with from 1 to {MAX_POINTS} steps")));
            }
            // Twelve digits clear the rounding of sums such as 0.1 + 0.2.
            let number =
                |at: usize| format!("{:.12e}", from + at as f64 * step).parse().unwrap_or(from);
            let value = |number: f64| {
                if number.fract() == 0.0 && number.abs() < 1e15 {
                    Value::Integer(number as i64)
                } else {
                    Value::Number(number)
                }
            };
            Ok((0..=steps as usize)
                .map(|at| Node { value: value(number(at)), place: field.node.place.clone() })
                .collect())
        }
        _ => {
            Err(field.must("a list of values, or a range such as { from = 1, to = 10, step = 1 }"))
        }
    }
}

impl Spec {
    /// The sweep, if the model has one.
    pub fn sweep(&self) -> Result<Option<Sweep>, Error> {
        let (mut entries, mut axes, mut points) =
            (Vec::new(), Vec::<(String, Vec<Node>)>::new(), 1_usize);
        self.root.get("sweep").inspect(|sweep| flatten("", sweep, &mut entries));
        for (key, node) in entries {
            let field = Field::alone(format!("sweep.{key:?}"), &node);
            let values = values(&field)?;
            points = points.saturating_mul(values.len());
            if points > MAX_POINTS {
                return Err(
                    field.refuse(format!("the sweep has more than {MAX_POINTS} points; split it"))
                );
            }
            if let Some(other) = axes.iter().find(|other| crate::spec::overlap(&other.0, &key)) {
                return Err(field.refuse(format!(
                    "the sweep sets both {} and {key}, which say the same; keep one",
                    other.0
                )));
            }
            axes.push((key, values));
        }
        let mut base = self.clone();
        base.root.remove(|key, _| key == "sweep");
        let sweep = Sweep { base, axes };
        // A misspelt key is one mistake, not one at each point.
        crate::parse::check_keys(&sweep.spec(0)?.root)?;
        Ok((!sweep.axes.is_empty()).then_some(sweep))
    }
}

impl Sweep {
    /// The number of combinations.
    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.1.len()).product()
    }

    fn choices(&self, index: usize) -> impl Iterator<Item = (&String, &Node)> {
        let mut stride = self.points();
        self.axes.iter().map(move |(key, values)| {
            stride /= values.len();
            (key, &values[index / stride % values.len()])
        })
    }

    /// A number that is the same for equal sweeps, on any machine, and differs for others.
    pub fn fingerprint(&self) -> u64 {
        let values = |values: &[Node]| values.iter().map(Node::to_json).collect::<Vec<_>>();
        let axes: Vec<_> = self.axes.iter().map(|axis| (&axis.0, values(&axis.1))).collect();
        let letters = self.base.kendall.as_ref().map(|kendall| kendall.letters());
        let mut whole = serde_json::json!([self.base.root.to_json(), axes, letters]);
        whole.sort_all_objects();
        // FNV-1a.
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        whole.to_string().bytes().fold(0xcbf2_9ce4_8422_2325, mix)
    }

    /// The values of one combination; None past the last.
    pub fn point(&self, index: usize) -> Option<Point> {
        (index < self.points()).then(|| self.point_at(index))
    }

    fn point_at(&self, index: usize) -> Point {
        Point {
            index,
            values: self.choices(index).map(|(key, node)| (key.clone(), node.to_json())).collect(),
        }
    }

    /// The keys of one combination.
    pub fn spec(&self, index: usize) -> Result<Spec, Error> {
        if index >= self.points() {
            return Err(Error::input(format!(
                "the index is {index}, but must be below the sweep's {} points",
                self.points()
            )));
        }
        let mut spec = self.base.clone();
        for (key, node) in self.choices(index) {
            let place = Place::Flag(format!("sweep.{key:?}").into());
            let node = match node.scalar().filter(|_| is_data_path(key)) {
                Some(path) => {
                    Node::text(&spec.path_of(&path, &node.place).to_string_lossy(), &place)
                }
                None => Node { place, ..node.clone() },
            };
            spec.put(&key.split('.').collect::<Vec<_>>(), node)?;
        }
        Ok(spec)
    }

    /// Asks a question at each of these points, in parallel, and keeps their order.
    /// `done` is called as each ends.
    pub fn run<T: Send>(
        &self,
        indices: &[usize],
        ask: impl Fn(Model) -> Result<T, Error> + Sync,
        done: impl Fn() + Sync,
    ) -> Vec<(Point, Result<T, Error>)> {
        let answer = |&index: &usize| {
            let result = self.spec(index).and_then(|spec| ask(spec.model()?));
            done();
            (self.point_at(index), result)
        };
        indices.par_iter().with_max_len(1).map(answer).collect()
    }
}
