//! The front door. Each function here only forwards: to the parser, or to a question.

use std::sync::Arc;

use qt_des::Watch;

use crate::answer::Answer;
use crate::answer::fit::Fit;
use crate::comparison::Comparison;
use crate::error::Error;
use crate::parse;
use crate::parse::alone::{self, LawTable};
use crate::questions::on_duty::staffed;
use crate::questions::{compare, fit, fit_batching, fleet, size, solve, tails};
use crate::request::Watcher;
use crate::scenario::Scenario;
use crate::scenario::replay::marks;
use crate::scenario::traffic::Traffic;
use crate::spec::Spec;
use crate::vocabulary::method::{Choice, Method};

/// A queue or a network, with the settings of its methods. [`Model::builder`] and [`Spec::model`] make
/// one.
///
/// ```
/// use qt_model::{Model, dist::Law};
///
/// let model = Model::builder()
///     .arrivals(Law::exponential(2.0)?)
///     .service(Law::deterministic(1.0)?)
///     .servers(1)
///     .build()?;
///
/// // By Pollaczek and Khinchine, M/D/1 at load 1/2 waits half a service time.
/// let answer = model.solve()?;
/// assert!((answer.figure("wait").unwrap().value - 0.5).abs() < 1e-12);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Model {
    scenario: Scenario,
}

impl Model {
    /// How the system performs, by the method that the model names or else the best that applies.
    /// A log is first fitted.
    pub fn solve(&self) -> Result<Answer, Error> {
        let question = |scenario: &Scenario| match &scenario.fleet {
            Some(own) => fleet::solve(scenario, own),
            None => solve::solve(scenario),
        };
        tails::around(question, &staffed(&self.scenario))
    }

    /// The same by replicated simulation; with a log, by its replay.
    pub fn simulate(&self) -> Result<Answer, Error> {
        let scenario = staffed(&self.scenario);

        match &scenario.fleet {
            Some(own) => fleet::simulate(&scenario, own),
            None => solve::simulate(&scenario),
        }
    }

    /// Every method that applies, beside the simulation or the replay.
    pub fn compare(&self) -> Result<Comparison, Error> {
        let scenario = staffed(&self.scenario);

        match &scenario.fleet {
            Some(own) => fleet::compare(&scenario, own),
            None => compare::compare(&scenario),
        }
    }

    /// The least servers, replicas or capacity, or the greatest arrival rate, that meets the targets.
    pub fn size(&self) -> Result<Answer, Error> {
        let question = |scenario: &Scenario| match &scenario.fleet {
            Some(own) => fleet::size(scenario, own),
            None => size::size(scenario),
        };
        tails::around(question, &self.scenario)
    }

    /// The model, with its simulations followed by `watch`.
    #[must_use]
    pub fn watched(mut self, watch: Arc<dyn Watch + Send>) -> Self {
        self.scenario.settings.watcher = Watcher { watch };
        self
    }

    /// The model, whose answers are to have what plots need too: a sizing's curve, and the laws of
    /// the number present and of the wait where the method has them. No figure changes.
    #[must_use]
    pub fn with_details(mut self) -> Self {
        self.scenario.output.details = true;
        self
    }

    /// Its autoscaler's settings as a part of a manifest, if it has one of a kind that has manifests.
    #[doc(hidden)]
    pub fn manifest(&self) -> Option<String> {
        self.scenario.fleet.as_ref()?.autoscaler()?.manifest()
    }

    /// The names of the classes, in order; none where neither the model nor its replayed log names any.
    pub fn class_names(&self) -> Vec<String> {
        let Some(traffic) = self.scenario.subject.traffic() else { return Vec::new() };
        if let Traffic::Classes(classes) = traffic {
            return classes.iter().map(|class| class.name.clone()).collect();
        }

        // A model that is fitted to a log has none of its classes.
        let simulates_the_fit = self.scenario.settings.choice == Choice::Only(Method::Simulation);
        let replayed = traffic.replayable().filter(|_| !simulates_the_fit);

        replayed.and_then(marks::classes).map(|classes| classes.names).unwrap_or_default()
    }
}

impl Spec {
    /// Checks every key, reads the log if there is one, and gives the model. A sweep is left aside.
    pub fn model(&self) -> Result<Model, Error> {
        Ok(Model { scenario: parse::scenario(self)? })
    }

    /// Describes the log under `[log]`, and fits a model to it.
    pub fn fit(&self) -> Result<Fit, Error> {
        let table = alone::log(self)?;

        match &table.run {
            Some(run) => fit_batching::fit(&table.log, run),
            None => fit::fit(&table.log, table.servers),
        }
    }

    /// The law under a table such as `law`, which has the same keys as `[service]`.
    #[doc(hidden)]
    pub fn law(&self, table: &str) -> Result<LawTable, Error> {
        alone::law(self, table)
    }
}
