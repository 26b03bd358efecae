//! Some days of a log, put end to end and replayed.

use qt_des::Recording;

use super::diary::{Day, Diary, Job};
use crate::questions::schedule::trial::{Step, Trial};
use crate::request::Settings;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::workload::{Classes, Recorded, Widths};

/// What all the replays of one log share.
pub(super) struct Stage<'a> {
    pub diary: &'a Diary,
    pub queue: &'a DraftQueue,
    /// The user's, but that what the log does not record is drawn once, and always in the same way.
    pub scenario: Scenario,
    /// The names of the classes by priority, and the place of each of the log's classes among them.
    class_names: Vec<String>,
    ranks: Vec<usize>,
}

impl<'a> Stage<'a> {
    /// `classes` are the log's, in its own order.
    pub fn new(diary: &'a Diary, trial: &Trial<'a>, classes: &[String]) -> Self {
        let mut scenario = trial.scenario.clone();
        scenario.settings.simulation.replications = 1;
        scenario.settings.simulation.seed = qt_des::Simulation::default().seed;

        let ranked = trial.workload.classes.as_ref().filter(|_| trial.queue.rules.ranks_classes());
        let class_names = ranked.map(|classes| classes.names.clone()).unwrap_or_default();
        let rank = |class| class_names.iter().position(|name| name == class).unwrap_or(0);
        let ranks = classes.iter().map(rank).collect();

        Self { diary, queue: trial.queue, scenario, class_names, ranks }
    }

    pub fn settings(&self) -> Settings {
        self.scenario.settings.clone()
    }

    /// These days one after another, with a step for each window of each.
    pub fn in_turn(&self, days: &[&Day]) -> Trial<'_> {
        let cells = days.iter().flat_map(|day| &day.cells);
        let steps = cells.map(|cell| step(cell.arrivals, cell.widest, 0));

        self.trial(self.workload(days, 1), steps.collect())
    }

    /// These days folded as the whole log is, to find their least servers from these.
    pub fn folded(&self, days: &[&Day], first_guess: &[usize]) -> Trial<'_> {
        let Diary { windows, fold, .. } = *self.diary;
        let mut steps = Vec::new();

        for (index, &guess) in first_guess.iter().enumerate() {
            let alike = days.iter().filter(|day| self.diary.kind(day) == index / windows);
            let cells = alike.map(|day| &day.cells[index % windows]);

            let arrivals = cells.clone().map(|cell| cell.arrivals).sum();
            let widest = cells.map(|cell| cell.widest).max().unwrap_or(0);
            steps.push(step(arrivals, widest, if widest > 0 { guess } else { 0 }));
        }
        Trial { repeats: true, ..self.trial(self.workload(days, fold.days()), steps) }
    }

    fn trial(&self, workload: Recorded, steps: Vec<Step>) -> Trial<'_> {
        let Self { scenario, queue, diary, .. } = self;
        Trial {
            scenario,
            queue,
            workload,
            window: diary.window,
            steps,
            repeats: false,
            offset: 0.0,
        }
    }

    /// Each day keeps its place in a cycle of so many, and follows the last as soon as it can.
    fn workload(&self, days: &[&Day], cycle: usize) -> Recorded {
        let length = self.diary.day_length();
        let mut jobs: Vec<Job> = Vec::new();
        let mut slot = 0;

        for day in days {
            slot += (day.number % cycle + cycle - slot % cycle) % cycle;
            let moved =
                |job: &Job| Job { time: slot as f64 * length + job.time.min(length), ..*job };

            jobs.extend(self.diary.jobs[day.jobs.clone()].iter().map(moved));
            slot += 1;
        }

        let times = jobs.iter().map(|job| job.time).collect();
        let durations = jobs.iter().map(|job| job.duration).collect();
        let classes = (!self.class_names.is_empty()).then(|| Classes {
            names: self.class_names.clone(),
            of_each: recording(jobs.iter().map(|job| self.ranks[job.class as usize])),
        });

        let plain = Recorded::plain(times, durations, slot as f64 * length);
        Recorded { widths: widths(&jobs), classes, ..plain }
    }
}

fn step(arrivals: f64, widest: usize, first_guess: usize) -> Step {
    Step { label: String::new(), arrivals, first_guess, widest }
}

/// Makes each day a class, so that it gets figures of its own. Classes that rank must stay as they are.
pub(super) fn tell_days_apart(trial: &mut Trial, days: &[&Day]) -> bool {
    if trial.queue.rules.ranks_classes() {
        return false;
    }

    let places =
        days.iter().enumerate().flat_map(|(place, day)| day.jobs.clone().map(move |_| place));
    let names = vec![String::new(); days.len()];
    trial.workload.classes = Some(Classes { names, of_each: recording(places) });
    true
}

fn widths(jobs: &[Job]) -> Option<Widths> {
    let widest = jobs.iter().map(|job| job.width).max().filter(|&widest| widest > 1)?;
    let work: f64 = jobs.iter().map(|job| f64::from(job.width) * job.duration).sum();

    Some(Widths {
        of_each: recording(jobs.iter().map(|job| job.width as usize)),
        widest: widest as usize,
        widest_row: jobs.iter().position(|job| job.width == widest)?,
        work_mean: work / jobs.len() as f64,
    })
}

fn recording(numbers: impl Iterator<Item = usize>) -> Recording {
    let numbers: Vec<u32> = numbers.map(|number| number as u32).collect();
    Recording::new(numbers.len(), move |row| numbers[row].into())
}
