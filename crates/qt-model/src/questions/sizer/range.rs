//! How far a replay's size would move with another sample of the same traffic.
//!
//! Each draw of the log's blocks is a log that might have been, with a size of its own. That size is
//! at most `c` just if the draw meets the targets at `c`. So the range runs from where a few draws
//! first pass to where nearly all do, and each end is found by a search of a few replays.
//!
//! That alone is too hopeful. The worst blocks decide a size, and no draw has one worse than the
//! log's own worst. So the safe end is moved out by as much as a lucky draw saves, since the log may
//! itself be such a draw.

use qt_des::{Bound, Resampling, Statistic};
use qt_dist::parallel;

use super::axis::Axis;
use super::blocks::Blocks;
use super::search::{Found, Search, Verdict};
use crate::answer::sizing::SizeRange;
use crate::error::Error;
use crate::log::logged::Logged;
use crate::methods::{self, solved::Solved};
use crate::remark::of_replay::NoRange;
use crate::request::Settings;
use crate::system::System;
use crate::target::Target;
use crate::units::text::{DAY, percent, rate_text_like, time_text};
use crate::vocabulary::vary::{Size, Vary};

/// The share of the draws that lie between the two ends, before the safe one is moved.
const SHARE_OF_DRAWS: f64 = 0.95;

/// About how often the range holds the long run's size. On synthetic logs it did so in 99% of those
/// with Poisson arrivals, and in 82% to 96% of those whose size was set by rare bursts or days.
const CONFIDENCE: f64 = 0.9;

/// An end is found to within this share of its size. The draws cannot tell it more closely.
const CLOSENESS: f64 = 0.005;

/// One end of a range, along the axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum End {
    /// What a light sample needs.
    Hopeful,
    /// What a heavy one needs.
    Safe,
}

/// A size that a replay gave, and how it was found.
pub(super) struct Replayed<'a> {
    pub axis: &'a Axis<'a>,
    pub step: i64,
    pub size: Size,
    /// Those that get easier along the axis.
    pub targets: &'a [&'a Target],
    pub settings: &'a Settings,
}

impl Replayed<'_> {
    /// `log` gave these figures at the size. The inner error is why there is no range.
    pub fn range(
        &self,
        log: &Logged,
        solved: &Solved,
    ) -> Result<Result<SizeRange, NoRange>, Error> {
        if let Some(target) = self.targets.iter().find(|target| !bound(target).can_be_resampled()) {
            return Ok(Err(NoRange::OfMetric(target.metric.clone())));
        }

        match Blocks::of(log, memory(solved)) {
            Ok(blocks) => self.range_over(&blocks).map(Ok),
            Err(why) => Ok(Err(why)),
        }
    }

    fn range_over(&self, blocks: &Blocks) -> Result<SizeRange, Error> {
        let resampling = Resampling::new(blocks.rows.clone(), self.settings.simulation.seed);

        let ends = parallel::map([End::Hopeful, End::Safe], |end| self.step_at(end, &resampling));
        let hopeful = ends[0].clone()?;

        let gain_by_luck = hopeful.map_or(0, |hopeful| self.step - hopeful);
        let highest = self.axis.search(self.targets).highest;
        let safe = ends[1].clone()?.map(|safe| highest.min(safe + gain_by_luck));

        // The greater the step, the lower an arrival rate.
        let [low, high] = match self.size.vary {
            Vary::Servers | Vary::Replicas | Vary::Capacity => [hopeful, safe],
            Vary::ArrivalRate => [safe, hopeful],
        };

        let range = SizeRange {
            low: low.map(|step| self.axis.value(step)),
            high: high.map(|step| self.axis.value(step)),
            confidence: CONFIDENCE,
            blocks: blocks.rows.len(),
            block_length: blocks.length,
            sentence: String::new(),
        };
        Ok(SizeRange { sentence: sentence(&range, self.size), ..range })
    }

    /// None if there is no such end.
    fn step_at(&self, end: End, resampling: &Resampling) -> Result<Option<i64>, Error> {
        let both_ways = self.axis.near(self.step, self.axis.search(self.targets));
        let search = match end {
            End::Hopeful => Search { highest: self.step, ..both_ways },
            End::Safe => Search { lowest: self.step, caution: None, ..both_ways },
        };

        let is_any_rate = |step| self.size.vary == Vary::ArrivalRate && step == both_ways.lowest;

        Ok(match search.run(|step| self.judge(end, step, resampling))? {
            Found::Least(step) if !is_any_rate(step) => Some(step),
            Found::Least(_) | Found::Nothing { .. } => None,
        })
    }

    /// Whether a step is at or beyond an end.
    fn judge(&self, end: End, step: i64, resampling: &Resampling) -> Result<Verdict, Error> {
        let grain = self.axis.steps_in_share(CLOSENESS, step);
        let by_the_log = Verdict { holds: true, exhausted: false, grain };

        // The log itself is one of the samples, so its own size is in the range.
        if end == End::Hopeful && step == self.step {
            return Ok(by_the_log);
        }
        let System::Replay(replay) = self.axis.system_at(step)? else { return Ok(by_the_log) };

        let bounds: Vec<Bound> = self.targets.iter().map(|target| bound(target)).collect();
        let passes = methods::resample(&replay, self.settings, resampling, &bounds)?;
        let tail = resampling.tail(SHARE_OF_DRAWS);

        let holds = match end {
            End::Hopeful => passes.share > tail,
            End::Safe => passes.share >= 1.0 - tail,
        };
        Ok(Verdict { holds, exhausted: passes.is_idle, grain })
    }
}

fn sentence(range: &SizeRange, size: Size) -> String {
    let text = |value: f64| match size.vary {
        Vary::Servers | Vary::Replicas | Vary::Capacity => value.to_string(),
        Vary::ArrivalRate => rate_text_like(value, size.value, size.timed),
    };

    let sizes = match (range.low, range.high) {
        (Some(low), Some(high)) if low == high => format!("{} too", text(low)),
        (Some(low), Some(high)) => format!("{} to {}", text(low), text(high)),
        (Some(low), None) => format!("{} or more, with no upper end", text(low)),
        (None, Some(high)) => format!("{} or less, with no lower end", text(high)),
        (None, None) => "any value".into(),
    };

    let blocks = if range.block_length == DAY {
        "days".into()
    } else {
        format!("blocks of {}", time_text(range.block_length, true))
    };

    format!(
        "The log is one sample: for such traffic in the long run, the answer is {sizes} \
         (about {} sure, by resampling its {} {blocks}).",
        percent(range.confidence, 2),
        range.blocks
    )
}

fn bound(target: &Target) -> Bound {
    Bound { statistic: target.metric.statistic, limit: target.limit(), at_most: target.at_most }
}

/// The mean stay of a job that has to wait.
fn memory(solved: &Solved) -> f64 {
    let value = |statistic| solved.value(statistic).unwrap_or(0.0);
    let wait = value(Statistic::Wait);
    let service = value(Statistic::Response) - wait;

    if wait > 0.0 { service + wait / value(Statistic::Waits) } else { service }
}
