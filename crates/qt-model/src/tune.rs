//! The front door to a tuning: from `[tune]` to one scenario, and a fleet for each setting.

use qt_des::Watch;
use qt_dist::parallel;
use serde_json::Value;

use crate::error::Error;
use crate::parse;
use crate::parse::sweep::Axis;
use crate::place::Place;
use crate::questions::fleet::tune;
use crate::questions::fleet::tune::grid::{self, Knob};
use crate::remark::of_tuning::{TuneNote, TuneWarning};
use crate::scenario::Scenario;
use crate::scenario::tune::{Cut, Plan, Setting};
use crate::shard::Shard;
use crate::spec::keys::root;
use crate::spec::{Spec, toml};
use crate::sweep::Sweep;
use crate::tuning::Tuning;
use crate::tuning::shard::TuningShard;

/// The settings to try, and the scenario that they all share.
struct Grid {
    sweep: Sweep,
    scenario: Scenario,
    note: Option<TuneNote>,
}

impl Spec {
    /// The cheapest of the settings under `[tune]` that meets `size.targets`, and the front of cost against
    /// service. An autoscaler with no `[tune]` is tried at its usual settings.
    ///
    /// ```
    /// let text = r#"
    ///     arrivals.rate = 2
    ///     service.mean = 1
    ///     size.targets = ["p_wait <= 10%"]
    ///     tune."fleet.replicas" = { from = 1, to = 8 }
    /// "#;
    /// let tuning = qt_model::Spec::parse(text, "")?.tune()?;
    ///
    /// // By Erlang C, 17% wait at four servers, and 6% at five.
    /// assert_eq!(tuning.best.point["fleet.replicas"], 5);
    /// # Ok::<(), qt_model::Error>(())
    /// ```
    pub fn tune(&self) -> Result<Tuning, Error> {
        self.tune_shard(Shard::default(), &())?.conclude()
    }

    /// The trials of one share of the settings. `watch` hears of each that ends, and may leave the rest out.
    #[doc(hidden)]
    pub fn tune_shard(&self, shard: Shard, watch: &dyn Watch) -> Result<TuningShard, Error> {
        let cut = parse::tune::cut(self)?;
        let Grid { sweep, scenario, note } = self.grid(cut)?;

        let setting = |index| Setting {
            point: sweep.point_at(index).values,
            candidate: sweep.spec(index).and_then(|it| parse::tune::candidate(&it, &scenario)),
        };
        let settings = parallel::map(0..sweep.points(), setting);

        let written = |key: &String| Some((key.clone(), self.written(key)?));
        let given = Setting {
            point: sweep.point_at(0).values.keys().filter_map(written).collect(),
            candidate: parse::tune::candidate(self, &scenario),
        };

        let name = format!("tune-{:016x}", sweep.fingerprint());
        let plan = Plan { name, scenario, cut, settings, given };
        let mut found = tune::run(&plan, |index| shard.has(index), watch)?;

        let has_sweep = self.top.get(root::SWEEP).is_some();
        found.frame.notes.splice(..0, note.map(|it| it.to_string()));
        found.frame.warnings.extend(has_sweep.then(|| TuneWarning::SweepAside.to_string()));
        Ok(found)
    }

    fn grid(&self, cut: Option<Cut>) -> Result<Grid, Error> {
        let axes = parse::tune::axes(self)?;
        if axes.is_empty() {
            let scenario = shared_scenario(self)?;
            let knobs = grid::usual(&scenario, cut, |key| self.written(key).is_some())?;

            let sweep = Sweep::new(self, root::TUNE, knobs.iter().map(axis).collect())?;
            let grid = Vec::from_iter(knobs.iter().map(Knob::to_string)).join("; ");
            return Ok(Grid { sweep, scenario, note: Some(TuneNote::UsualGrid { grid }) });
        }

        let sweep = Sweep::new(self, root::TUNE, axes)?;
        Ok(Grid { scenario: scenario_of(&sweep)?, sweep, note: None })
    }

    /// The value of a dotted key, if the model has it.
    fn written(&self, key: &str) -> Option<Value> {
        Some(key.split('.').try_fold(&self.top, |table, part| table.named(part))?.to_json())
    }
}

/// The model may be whole only with a setting, and not every setting need make sense. Some faults show
/// only beside the log, as too little memory does; the last setting then has a chance too.
fn scenario_of(sweep: &Sweep) -> Result<Scenario, Error> {
    let specs = (0..sweep.points()).flat_map(|index| sweep.spec(index));
    let mut sensible = specs.filter(parse::tune::may_make_sense);

    let first = sensible.next().map_or_else(|| sweep.spec(0), Ok)?;
    shared_scenario(&first)
        .or_else(|why| sensible.next_back().and_then(|last| shared_scenario(&last).ok()).ok_or(why))
}

/// The scenario, without what was assumed of its own fleet.
fn shared_scenario(spec: &Spec) -> Result<Scenario, Error> {
    let mut scenario = parse::scenario(spec)?;

    if let Ok(own) = parse::tune::candidate(spec, &scenario) {
        let notes = own.remarks.note_texts();
        let warnings = own.remarks.warning_texts();

        scenario.remarks.notes.retain(|note| !notes.contains(&note.to_string()));
        scenario.remarks.warnings.retain(|warning| !warnings.contains(&warning.to_string()));
    }
    Ok(scenario)
}

fn axis(knob: &Knob) -> Axis {
    let values = knob.values.iter().map(|text| toml::typed(text, &Place::Nowhere));

    Axis { key: knob.key.to_owned(), values: values.collect() }
}
