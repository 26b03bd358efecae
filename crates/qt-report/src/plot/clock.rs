//! An axis across for the passing of time: times of day with the days below, or the time elapsed.

use std::ops::Range;

use qt_model::rounded;
use qt_model::trace::format_clock;

use super::axis::Axis;
use crate::chart::calendar::weekday;
use crate::chart::{Curves, Mark, Ruler};
use crate::unit::DAY;

const MINUTE: f64 = 60.0;

/// The steps that a clock may be marked in.
const MINUTES_APART: [f64; 12] =
    [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 240.0, 360.0, 720.0];

/// The most steps that fit across a chart, and across a wide one.
const MOST_STEPS: f64 = 7.0;
const MOST_WIDE_STEPS: f64 = 16.0;

/// A longer span gets a wide chart.
const LONGEST_NARROW: f64 = 2.0 * DAY;

/// Spans that are shown as times of day. Beyond them there is room for the days alone, up to a limit.
const ON_THE_CLOCK: Range<f64> = 3.0 * MINUTE..8.0 * DAY + 1.0;
pub(super) const LONGEST_BY_DAYS: f64 = 16.0 * DAY;

/// A day is named if it takes this share of the axis.
const LEAST_NAMED: f64 = 0.04;

/// Places on it are times, from a time 0 that need not be shown.
#[derive(Debug, Clone)]
pub(super) struct TimeAxis {
    pub span: Range<f64>,
    /// The seconds from a midnight to time 0, if the time of day is known.
    pub clock: Option<f64>,
    /// Whether that midnight is known to begin a Monday.
    pub has_weekdays: bool,
    /// Whether times are in seconds.
    pub timed: bool,
}

impl TimeAxis {
    /// An empty chart over this axis.
    pub fn chart(&self, title: &str, y_label: &str) -> Curves {
        let length = self.length();
        let fits_days = (ON_THE_CLOCK.start..=LONGEST_BY_DAYS).contains(&length);

        let mut chart = Curves::new(title, "", y_label);
        let mut ruler = Ruler { is_wide: self.is_wide(), ..Ruler::default() };

        if let Some(clock) = self.clock.filter(|_| fits_days) {
            ruler.ticks = self.times_of_day(clock);
            ruler.stretches = self.days(clock);
            if ruler.stretches.is_empty() {
                chart.x_label = "time of day".into();
            }
        } else {
            let unit = self.unit();
            ruler.ticks = self.elapsed(unit.scale);
            chart.x_label = unit.label;
        }

        chart.ruler = Some(ruler);
        chart
    }

    fn length(&self) -> f64 {
        self.span.end - self.span.start
    }

    fn is_wide(&self) -> bool {
        self.timed && self.length() > LONGEST_NARROW
    }

    fn least_step(&self) -> f64 {
        self.length() / if self.is_wide() { MOST_WIDE_STEPS } else { MOST_STEPS }
    }

    fn unit(&self) -> Axis {
        if self.is_wide() {
            return Axis { label: "time (days)".into(), scale: 1.0 / DAY };
        }
        Axis::of_time("time", self.span.end, self.timed)
    }

    /// The times within the span at which `shift` plus the time is a multiple of `step`.
    fn multiples(&self, step: f64, shift: f64) -> impl Iterator<Item = f64> {
        let first = ((self.span.start + shift) / step).ceil();
        let times =
            (0..=MOST_WIDE_STEPS as u32).map(move |count| (first + f64::from(count)) * step);

        times.map(move |time| time - shift).filter(|&time| time <= self.span.end)
    }

    fn times_of_day(&self, clock: f64) -> Vec<Mark> {
        let mut steps = MINUTES_APART.into_iter().map(|minutes| minutes * MINUTE);
        let step = steps.find(|&step| step >= self.least_step()).unwrap_or(DAY);

        let mark = |x: f64| Mark { x, name: format_clock(clock + x, false) };
        self.multiples(step, clock).map(mark).collect()
    }

    /// Each at the middle of its part of the span. One day by itself needs no number.
    fn days(&self, clock: f64) -> Vec<Mark> {
        let first = ((self.span.start + clock) / DAY).floor() as i64;
        let end = ((self.span.end + clock) / DAY).ceil() as i64;
        if !self.has_weekdays && self.length() <= DAY {
            return Vec::new();
        }

        let mut days = Vec::new();
        for day in first..end {
            let from = (day as f64 * DAY - clock).max(self.span.start);
            let to = ((day + 1) as f64 * DAY - clock).min(self.span.end);

            let name = if self.has_weekdays {
                weekday(day).to_owned()
            } else {
                format!("day {}", day - first + 1)
            };
            if to - from >= LEAST_NAMED * self.length() {
                days.push(Mark { x: from.midpoint(to), name });
            }
        }
        days
    }

    /// Round numbers of a unit, of which there are `scale` in one of the span's.
    fn elapsed(&self, scale: f64) -> Vec<Mark> {
        let least = self.least_step() * scale;
        let decade = 10.0_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * decade);
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * decade);

        let mark = |x: f64| Mark { x, name: rounded(x * scale, 6) };
        self.multiples(step / scale, 0.0).map(mark).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: f64 = 60.0 * MINUTE;

    fn ruler(span: Range<f64>, clock: Option<f64>, has_weekdays: bool) -> Ruler {
        TimeAxis { span, clock, has_weekdays, timed: true }.chart("", "").ruler.unwrap()
    }

    fn names(marks: &[Mark]) -> String {
        marks.iter().map(|mark| mark.name.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_week_from_sunday_morning_has_its_days_below_its_hours() {
        let ruler = ruler(0.0..6.5 * DAY, Some(6.0 * DAY + 8.0 * HOUR), true);

        assert_eq!(names(&ruler.stretches), "Sun Mon Tue Wed Thu Fri Sat");
        assert!(names(&ruler.ticks).starts_with("12:00 00:00 12:00"));
        assert_eq!(ruler.ticks[0].x, 4.0 * HOUR);
    }

    #[test]
    fn a_morning_is_marked_on_the_hour_and_a_span_with_no_clock_in_round_numbers() {
        let morning = ruler(0.0..4.0 * HOUR, Some(8.5 * HOUR), false);
        assert_eq!(names(&morning.ticks), "09:00 10:00 11:00 12:00");

        assert_eq!(names(&ruler(0.0..1800.0, None, false).ticks), "0 5 10 15 20 25 30");
    }
}
