//! `qt tune`: the cheapest settings that meet the targets, or one shard's part in finding them.

use std::sync::OnceLock;

use indicatif::ProgressBar;
use qt_model::{TuningShard, Watch};
use qt_report::Report;
use qt_report::internal::json_line;

use crate::args::{Format, Given, UsedBy};
use crate::ask::{AskArgs, is_interrupted, stop_on_ctrl_c};
use crate::failure::Failure;
use crate::output::{Claims, Outputs};
use crate::{progress, tell};

/// The flags that add to an answer what a tuning has no room for.
const OF_OTHER_ANSWERS: [&str; 3] = ["levels", "shape-range", "every"];

/// Shows the trials' progress, and leaves out those that have not begun at Ctrl-C.
#[derive(Default)]
struct Follower {
    bar: OnceLock<ProgressBar>,
}

pub fn run(args: &AskArgs) -> Result<(), Failure> {
    let input = args.model.input()?;
    let mut claims = Claims::new(input.files);
    let outputs = Outputs::open(&args.output, &args.pictures, &mut claims)?;

    if args.shard.is_some() && (outputs.format != Format::Json || outputs.pictures.are_wanted()) {
        return Err(Failure::input(
            "a shard of a tuning has no answer of its own, and is for `qt merge`; \
             give --format json, and no --report or --plot",
        ));
    }
    args.start_threads()?;
    stop_on_ctrl_c();

    let follower = Follower::default();
    let found = input.spec.tune_shard(args.shard.unwrap_or_default(), &follower);
    follower.clear_bar();

    let found = found?;
    tell::warnings(&Vec::from_iter(args.model.flags().iter().filter_map(idle)));

    match args.shard {
        Some(_) if is_interrupted() => Err(Failure::no_answer("the shard was interrupted")),
        Some(_) => outputs.main.deliver(&json_line(&found.to_json())),
        None => conclude(found, outputs),
    }
}

/// A tuning that was cut short gives its best so far, and then fails.
fn conclude(found: TuningShard, outputs: Outputs) -> Result<(), Failure> {
    let tried = found.tried();
    let points = found.points();
    if tried == points {
        return outputs.deliver(Report::from(&found.conclude()?));
    }

    if let Ok(so_far) = found.conclude() {
        outputs.deliver(Report::from(&so_far))?;
    }
    Err(Failure::no_answer(format!(
        "the tuning was interrupted after {tried} of {points} settings"
    )))
}

/// A warning, if the flag is one that a tuning has no use for.
fn idle(given: &Given) -> Option<String> {
    let name = given.flag.name;
    let is_of_sizing = matches!(
        given.flag.used_by,
        UsedBy::Sizing | UsedBy::ServerSizing | UsedBy::LogSchedule | UsedBy::ForecastSchedule
    );

    let is_idle = (is_of_sizing && name != "target") || OF_OTHER_ANSWERS.contains(&name);
    is_idle.then(|| format!("--{name} changes nothing in a tuning"))
}

impl Follower {
    fn clear_bar(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}

impl Watch for Follower {
    fn progress(&self, done: u64, planned: u64) {
        let bar = self.bar.get_or_init(progress::trials);

        // Threads may report out of turn.
        bar.set_length(planned);
        bar.set_position(done.max(bar.position()));
        if done == planned {
            bar.set_message("; checking the best");
        }
    }

    fn should_stop(&self) -> bool {
        is_interrupted()
    }
}
