//! Whether values are a rate, a counter or counts. A reply does not hold its query, so this is a guess.

use std::sync::LazyLock;

use regex::Regex;

use super::legend::{COUNTER_ENDS, time_of_rate};
use super::series::{NAME, Sample, Series, Source};
use crate::cell::{MINUTE, seconds};
use crate::options::Values;

/// The time over which a query, or the name of a recording rule, counts.
static INCREASE: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?:increase|count_over_time)(?:\(.*\[(\w+)\]|(\d+[smhd])\b)?";
    Regex::new(pattern).expect("the pattern is valid")
});

/// The words of counts. `requests` is not one, since that is what panels of rates are called too.
const COUNT_WORDS: [&str; 6] = ["count", "counts", "calls", "volume", "offered", "arrivals"];

/// A counter falls only when it is reset, so in at most one step for this many in which it rises.
const RISES_FOR_A_FALL: usize = 4;

/// Whole numbers that keep rising may still be a rate, in a made-up ramp. They are taken for a counter
/// if they rise in most steps and pass the first of these, or grow by the second in a second; or else if
/// they rise as often as the third.
const HUGE_RATE: f64 = 1e5;
const BRISK_GROWTH: f64 = 0.5;
const MANY_RISES: usize = 60;

/// A slow counter stands still in most steps. It is told from a made-up staircase by rising this often
/// or more, and by no more than this share of its value at a time.
const SLOW_RISES: usize = 5;
const SMALL_RISE: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub(super) struct Guess {
    pub values: Values,
    pub reason: Reason,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Said,
    Unit,
    Name,
    /// Whole numbers that hardly ever fall.
    Rising,
    /// They rise as a counter might, but are too few or too small to be sure of.
    Ramp,
    /// They rise and fall, and have lost their metric's name, as those of `rate` have.
    Computed,
    /// They rise and fall, and nothing else is known.
    Wavering,
}

/// How the values go from one sample to the next.
#[derive(Default)]
struct Course {
    steps: usize,
    rises: usize,
    falls: usize,
    /// The falls to less than half.
    drops: usize,
    has_fractions: bool,
    greatest: f64,
    growth: f64,
    time: f64,
}

impl Guess {
    pub fn of(series: &[Series], said: Option<Values>, source: Source) -> Self {
        let guess = |values, reason| Self { values, reason };
        let per_second = Values::Rate { per: 1.0 };
        let has_unit = series.iter().any(|one| one.has_rate_unit);

        match said {
            // Cells with a unit were brought to seconds as they were read.
            Some(Values::Rate { .. }) | None if has_unit => return guess(per_second, Reason::Unit),
            Some(values) => return guess(values, Reason::Said),
            None => (),
        }

        let names: Vec<String> = series.iter().map(Series::words).collect();
        if let Some(values) = names.iter().find_map(|name| computed(name)) {
            return guess(values, Reason::Name);
        }

        let course = Course::of(series);
        let is_counter = |name: &String| {
            let metrics = name.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            metrics.into_iter().any(|word| COUNTER_ENDS.iter().any(|end| word.ends_with(end)))
        };
        let has_metric = series.iter().any(|one| !one.label(NAME).is_empty());
        let by_name = if course.only_climbs() { Reason::Ramp } else { Reason::Name };

        if names.iter().any(is_counter) && course.may_be_counter() {
            guess(Values::Counter, Reason::Name)
        } else if let Some(per) = names.iter().find_map(|name| rate_in(name)) {
            guess(Values::Rate { per }, by_name)
        } else if course.is_like_counter() || course.is_like_slow_counter() {
            guess(Values::Counter, Reason::Rising)
        } else if names.iter().any(|name| has_word(name, &COUNT_WORDS)) && !course.has_fractions {
            guess(Values::Counts, by_name)
        } else if course.only_climbs() || (course.keeps_rising() && course.mostly_rises()) {
            guess(per_second, Reason::Ramp)
        } else if source == Source::Reply && !has_metric {
            guess(per_second, Reason::Computed)
        } else {
            guess(per_second, Reason::Wavering)
        }
    }

    pub fn is_doubtful(self) -> bool {
        matches!(self.reason, Reason::Rising | Reason::Ramp | Reason::Wavering)
    }
}

/// What the function in a query or a recording rule gives.
fn computed(name: &str) -> Option<Values> {
    if name.contains("rate(") || name.contains(":rate") || name.contains(":irate") {
        let squeezed = name.replace(' ', "");
        let is_per_minute = squeezed.ends_with("*60") || squeezed.starts_with("60*");
        return Some(Values::Rate { per: if is_per_minute { MINUTE as f64 } else { 1.0 } });
    }

    let found = INCREASE.captures(name)?;
    let range = found.get(1).or(found.get(2)).and_then(|range| seconds(range.as_str()));
    Some(range.map_or(Values::Counts, |per| Values::Rate { per }))
}

/// The seconds in which a name such as `rps` or `requests per minute` counts.
pub(super) fn rate_in(name: &str) -> Option<f64> {
    let name = name.replace(" per ", "/").replace("_per_", "/").replace(" / ", "/");
    let words = name.split(|letter: char| !letter.is_alphanumeric() && letter != '/');

    // A path such as `/s` is no unit.
    let of_unit = words.filter(|word| !word.starts_with('/')).find_map(time_of_rate);
    of_unit.or_else(|| has_word(&name, &["throughput"]).then_some(1.0))
}

/// Whether some values go as those of a counter do.
pub(super) fn keeps_rising(values: &[f64]) -> bool {
    let samples = values.iter().map(|&value| Sample { time: 0.0, value }).collect();
    Course::of(&[Series { samples, ..Series::default() }]).keeps_rising()
}

fn has_word(name: &str, list: &[&str]) -> bool {
    name.split(|letter: char| !letter.is_alphanumeric()).any(|word| list.contains(&word))
}

impl Course {
    fn of(series: &[Series]) -> Self {
        let mut course = Self::default();

        for known in series.iter().map(Series::known) {
            for [Sample { time, value }, next] in known.array_windows() {
                course.steps += 1;
                course.rises += usize::from(next.value > *value);
                course.falls += usize::from(next.value < *value);
                course.drops += usize::from(next.value < value / 2.0);
                course.has_fractions |= value.fract() != 0.0 || next.value.fract() != 0.0;
                course.greatest = course.greatest.max(next.value);
                course.growth += (next.value - value).max(0.0);
                course.time += next.time - time;
            }
        }
        course
    }

    /// Beside a counter's name, resets may be many. But a rate falls gently about as often as it rises.
    fn may_be_counter(&self) -> bool {
        let gentle_falls = self.falls.saturating_sub(self.drops);

        if self.has_fractions { self.keeps_rising() } else { 2 * gentle_falls <= self.rises }
    }

    fn keeps_rising(&self) -> bool {
        self.rises > 1 && RISES_FOR_A_FALL * self.falls <= self.rises
    }

    fn mostly_rises(&self) -> bool {
        2 * self.rises > self.steps
    }

    /// Whole numbers that rise, however seldom, and fall only as a reset counter does.
    fn only_climbs(&self) -> bool {
        let only_resets = self.falls == 0 || (self.falls == self.drops && self.keeps_rising());

        !self.has_fractions && self.rises > 0 && only_resets
    }

    fn is_like_slow_counter(&self) -> bool {
        let creeps = self.growth <= SMALL_RISE * self.greatest * self.rises as f64;

        self.only_climbs() && !self.mostly_rises() && self.rises >= SLOW_RISES && creeps
    }

    fn is_like_counter(&self) -> bool {
        let is_large = self.greatest > HUGE_RATE || self.growth >= BRISK_GROWTH * self.time;
        let is_steep = is_large && self.mostly_rises();

        self.keeps_rising() && !self.has_fractions && (is_steep || self.rises >= MANY_RISES)
    }
}
