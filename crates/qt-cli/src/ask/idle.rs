//! Warnings of flags that change nothing.
//!
//! The commands share their flags, so that one command line can be put to each of them. Some flags
//! are then known to be idle from the command alone. Others turn out to be, such as `--seed` where
//! a formula answers. A key in a file gets no warning, since a file serves all the commands.

use qt_model::{Answer, Method, Spec};

use super::Question;
use crate::args::{Given, UsedBy};

/// The values of `--method` that name no solver.
const NO_SOLVER: [&str; 3] = ["auto", "simulation", "replay"];

/// The values of `--method` under which the closure may run.
const WITH_CLOSURE: [&str; 2] = ["auto", "closure"];

/// The flags of a sizing that the check of a roster heeds too.
const OF_A_ROSTER: [&str; 3] = ["target", "shrinkage", "window"];

pub struct IdleFlags {
    question: Question,
    has_forecast: bool,
    has_autoscaler: bool,
    flags: Vec<Given>,
    /// The flags that no answer so far has had a use for; None before the first answer.
    unused: Option<Vec<Unused>>,
}

struct Unused {
    given: Given,
    warning: String,
}

impl IdleFlags {
    pub fn new(flags: &[Given], question: Question, spec: &Spec) -> Self {
        Self {
            question,
            has_forecast: spec.has_forecast(),
            has_autoscaler: spec.has_autoscaler(),
            flags: flags.to_vec(),
            unused: None,
        }
    }

    /// The warnings that need no answer.
    pub fn foreseen(&self) -> Vec<String> {
        self.flags.iter().filter_map(|given| self.foresee(given)).collect()
    }

    /// Takes in one more answer. In a sweep, a flag is idle only if no point had a use for it.
    pub fn observe(&mut self, answer: &Answer) {
        let question = self.question;

        if let Some(unused) = &mut self.unused {
            unused.retain(|flag| why_idle(&flag.given, question, answer).is_some());
            return;
        }

        let mut unused = Vec::new();
        for given in self.flags.iter().filter(|given| self.foresee(given).is_none()) {
            if let Some(reason) = why_idle(given, question, answer) {
                let warning = format!("--{} changes nothing here: {reason}", given.flag.name);
                unused.push(Unused { given: given.clone(), warning });
            }
        }
        self.unused = Some(unused);
    }

    /// The warnings that the answers gave rise to.
    pub fn found(&self) -> Vec<String> {
        self.unused.iter().flatten().map(|flag| flag.warning.clone()).collect()
    }

    fn foresee(&self, given: &Given) -> Option<String> {
        let mut flag = format!("--{}", given.flag.name);
        let purpose = match given.flag.used_by {
            _ if self.has_forecast && OF_A_ROSTER.contains(&given.flag.name) => return None,
            _ if self.has_autoscaler && given.flag.name == "target" => return None,
            UsedBy::Sizing
            | UsedBy::ServerSizing
            | UsedBy::LogSchedule
            | UsedBy::ForecastSchedule
                if self.question != Question::Size =>
            {
                "`qt size`"
            }
            UsedBy::Method
                if !self.question.takes_a_method() && !NO_SOLVER.contains(&given.value()) =>
            {
                flag = format!("{flag} {}", given.value());
                "`qt solve` and `qt size`"
            }
            UsedBy::Tuning => "`qt tune`",
            UsedBy::Closure if !self.may_use_closure() => "the closure",
            _ => return None,
        };
        Some(format!("{flag} is for {purpose}, and changes nothing here"))
    }

    fn may_use_closure(&self) -> bool {
        let method = self.flags.iter().find(|given| given.flag.used_by == UsedBy::Method);
        match self.question {
            Question::Simulate => false,
            Question::Compare => true,
            Question::Solve | Question::Size => {
                method.is_none_or(|method| WITH_CLOSURE.contains(&method.value()))
            }
        }
    }
}

/// Why this answer had no use for a flag; None if it had, or may have had.
fn why_idle(given: &Given, question: Question, answer: &Answer) -> Option<String> {
    let method = answer.method;
    let sizing = answer.sizing.as_ref();

    // A comparison, a schedule that no solver gave and a sizing from a log all simulate
    // beside their main answer.
    let simulates_aside = question == Question::Compare
        || (answer.plan.is_some() && method != Method::Transient)
        || (sizing.is_some() && method == Method::Replay);

    let first_interval = answer.plan.as_ref().and_then(|plan| plan.intervals.first());
    let is_schedule_of_log = first_interval.is_some_and(|first| first.steady_servers.is_none());

    match given.flag.used_by {
        UsedBy::LogSchedule if !is_schedule_of_log => {
            Some("it folds a log that --window cuts into intervals".into())
        }
        UsedBy::ForecastSchedule if answer.plan.is_none() => {
            Some("it is for the schedule of a --forecast".into())
        }

        UsedBy::Simulator | UsedBy::RunLength if simulates_aside => None,
        UsedBy::Simulator | UsedBy::RunLength if answer.run.is_none() => Some(format!(
            "it is for a simulation, and the method is {method}; --method simulation runs one"
        )),
        UsedBy::RunLength if method == Method::Replay => {
            Some("a replay runs through the whole log; --from and --to pick a part".into())
        }

        UsedBy::Method if !question.takes_a_method() => {
            let is_followed = given.value() == "auto" || given.value() == method.to_string();
            (!is_followed)
                .then(|| format!("`qt {}` runs a {method} of this model", question.name()))
        }
        UsedBy::ModelUnlessSized(vary) if sizing.is_some_and(|sizing| sizing.vary == vary) => {
            Some(format!("`qt size` finds the {vary}; --vary has it find something else"))
        }
        UsedBy::ServerSizing
            if sizing.is_some_and(|sizing| sizing.vary != qt_model::Vary::Servers) =>
        {
            Some("only servers are rostered".into())
        }
        _ => None,
    }
}
