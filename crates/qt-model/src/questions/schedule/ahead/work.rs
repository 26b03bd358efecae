//! The sizes of a log's jobs, and the noise that they would make if they came at random.

use super::diary::{Day, Diary, Job};
use crate::units::text::DAY;

/// All but this share of the jobs must fit in every open window.
const RARELY_WIDER: f64 = 0.01;

pub(super) struct Work {
    durations: Vec<f64>,
    pub mean: f64,
    pub squared_cv: f64,
    /// The length of the job that a busy server is found at, on average; each cut off at a day.
    pub memory: f64,
    /// The width of that job.
    width_found: f64,
    /// Few jobs are wider.
    pub wide: usize,
}

impl Work {
    pub fn of(diary: &Diary, days: &[&Day]) -> Self {
        let jobs = || days.iter().flat_map(|day| &diary.jobs[day.jobs.clone()]);
        let count = jobs().count() as f64;
        let mean_of = |of_job: &dyn Fn(&Job) -> f64| jobs().map(of_job).sum::<f64>() / count;

        let mean = mean_of(&|job| job.duration).max(f64::MIN_POSITIVE);
        let held = |job: &Job| job.duration * f64::from(job.width);
        let mean_held = mean_of(&held).max(f64::MIN_POSITIVE);

        let mut widths: Vec<u32> = jobs().map(|job| job.width).collect();
        let rank = ((1.0 - RARELY_WIDER) * count) as usize;

        Self {
            durations: jobs().map(|job| job.duration).collect(),
            mean,
            squared_cv: mean_of(&|job| (job.duration / mean - 1.0).powi(2)),
            memory: mean_of(&|job| held(job) * job.duration.min(DAY)) / mean_held,
            width_found: mean_of(&|job| held(job) * f64::from(job.width)) / mean_held,
            wide: *widths.select_nth_unstable(rank).1 as usize,
        }
    }

    /// The least duration that this share of the jobs do not exceed.
    pub fn quantile(&self, share: f64) -> f64 {
        let rank = (share * self.durations.len() as f64).ceil() as usize;
        let mut durations = self.durations.clone();

        *durations.select_nth_unstable_by(rank.clamp(1, self.durations.len()) - 1, f64::total_cmp).1
    }

    /// The variance over the mean of the servers held, once they are averaged over this many seconds.
    pub fn noise(&self, time: f64) -> f64 {
        self.width_found * self.memory / (self.memory + time).max(f64::MIN_POSITIVE)
    }
}
