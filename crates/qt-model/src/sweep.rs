//! Every combination of the values under `[sweep]`.

use qt_dist::parallel;
use serde_json::json;

use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::model::Model;
use crate::parse::check;
use crate::parse::field::Field;
use crate::parse::sweep::{self, Axis};
use crate::place::Place;
use crate::spec::Spec;
use crate::spec::edit::put_dotted;
use crate::spec::keys::key::Key;
use crate::spec::keys::{autoscaler, root};
use crate::spec::swept::is_data_path;
use crate::spec::tree::{Node, Value};

/// The constants of the 64-bit FNV-1a hash. Stored shards carry it, so it may never change.
const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x100_0000_01b3;

/// The models that a [`Spec`] with a sweep stands for. The last key changes fastest.
///
/// ```
/// let text = r#"
///     queue.servers = 1
///     service.mean = 1
///     sweep."arrivals.rate" = [0.5, 0.75]
/// "#;
/// let sweep = qt_model::Spec::parse(text, "")?.sweep()?.unwrap();
///
/// // M/M/1 holds ρ / (1 − ρ) customers.
/// let results = sweep.run(&[0, 1], |model| model.solve(), || ());
/// for ((_, answer), expected) in results.into_iter().zip([1.0, 3.0]) {
///     assert!((answer?.figure("in_system").unwrap().value - expected).abs() < 1e-9);
/// }
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sweep {
    base: Spec,
    /// The table that the axes are from.
    grid: Key,
    axes: Vec<Axis>,
}

/// One combination of a sweep's values.
///
/// ```
/// let text = "[sweep]\n'queue.servers' = [1, 2]\n'arrivals.rate' = { from = 10, to = 30, step = 10 }";
/// let sweep = qt_model::Spec::parse(text, "")?.sweep()?.unwrap();
///
/// let point = sweep.point(4).unwrap();
/// assert_eq!(point.values["queue.servers"], 2);
/// assert_eq!(point.values["arrivals.rate"], 20);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Its place in the sweep, from 0.
    pub index: usize,
    /// Each key with its value.
    pub values: serde_json::Map<String, serde_json::Value>,
}

impl Spec {
    /// The sweep, if the model has one.
    pub fn sweep(&self) -> Result<Option<Sweep>, Error> {
        let sweep = Sweep::new(self, root::SWEEP, sweep::axes(&self.top, root::SWEEP)?)?;

        Ok((!sweep.axes.is_empty()).then_some(sweep))
    }
}

impl Sweep {
    /// These axes, in place of the table `grid`.
    pub(crate) fn new(spec: &Spec, grid: Key, axes: Vec<Axis>) -> Result<Self, Error> {
        let mut base = spec.clone();
        base.top.remove(|entry| entry.key == grid.name);
        let sweep = Self { base, grid, axes };

        // A misspelt key is one mistake, not one at each point.
        check::keys(&Field::top(&sweep.spec(0)?.top))?;
        Ok(sweep)
    }

    /// The number of combinations.
    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// The values of one combination; None past the last.
    pub fn point(&self, index: usize) -> Option<Point> {
        (index < self.points()).then(|| self.point_at(index))
    }

    /// The keys of one combination.
    pub fn spec(&self, index: usize) -> Result<Spec, Error> {
        let points = self.points();
        if index >= points {
            return Err(Error::new(KeyProblem::NoSuchPoint { index, points }));
        }

        let mut spec = self.base.clone();
        spec.is_swept = true;

        for (key, node) in self.choices(index) {
            // A swept value wins over the file as a flag does, but its path is still the file's.
            let path = if is_data_path(key) { spec.path_of(node) } else { None };
            let value = path.map_or_else(|| node.value.clone(), Value::Path);

            let place = Place::flag(&sweep::path_of(self.grid, key));
            put_dotted(&mut spec.top, key, Node::new(value, &place))?;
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
        parallel::map(indices, |&index| {
            let result = self.spec(index).and_then(|spec| ask(spec.model()?));
            done();
            (self.point_at(index), result)
        })
    }

    /// A number that is the same for equal sweeps, on any machine, and differs for others.
    pub fn fingerprint(&self) -> u64 {
        let axis = |axis: &Axis| {
            json!([axis.key, axis.values.iter().map(Node::to_json).collect::<Vec<_>>()])
        };
        let axes: Vec<_> = self.axes.iter().map(axis).collect();
        let letters = self.base.kendall.as_ref().map(|kendall| kendall.letters());

        let mut parts = vec![self.base.top.to_json(), json!(axes), json!(letters)];
        parts.extend(self.manifest());

        let mut whole = serde_json::Value::from(parts);
        whole.sort_all_objects();

        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
        whole.to_string().bytes().fold(FNV_OFFSET, mix)
    }

    /// What the model's manifest holds, which is as much a part of the model as its keys.
    fn manifest(&self) -> Option<serde_json::Value> {
        let file = self.base.top.get(root::AUTOSCALER)?.get(autoscaler::MANIFEST)?;
        let documents = self.base.manifests.documents(&self.base.path_of(file)?).ok()?;

        Some(documents.iter().map(Node::to_json).collect())
    }

    pub(crate) fn point_at(&self, index: usize) -> Point {
        let values = self.choices(index).map(|(key, node)| (key.to_owned(), node.to_json()));
        Point { index, values: values.collect() }
    }

    /// Each key with its value at a point. The index is a number with one digit for each axis.
    fn choices(&self, index: usize) -> impl Iterator<Item = (&str, &Node)> {
        let mut stride = self.points();

        self.axes.iter().map(move |Axis { key, values }| {
            stride /= values.len();
            (key.as_str(), &values[index / stride % values.len()])
        })
    }
}
