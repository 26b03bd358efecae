//! The volume of a new day, from the levels of the days that were seen.
//!
//! On a scale of logarithms, a level is its weekday's mean, plus a trend if there clearly is one,
//! plus chance. A few days say little of that chance, and one says nothing. So an assumed figure
//! counts as a few days more, and fades as the log grows.

use super::means::{Weighted, median};

/// The cv of a day's volume, before any is seen, and the days that this assumption is worth.
pub(super) const ASSUMED_CV: f64 = 0.1;
pub(super) const ASSUMED_DAYS: f64 = 2.0;

/// Small volumes vary more than large ones, even beyond the noise of single jobs. So the assumed
/// variance gains that noise this many times over, up to a cv that real logs of a few hundred jobs
/// a day show.
const TIMES_THE_NOISE: f64 = 3.0;
const MOST_ASSUMED_CV: f64 = 0.17;

/// A day that lies this many deviations below its like is a holiday or an outage. It says nothing
/// of how busy a day can be.
const QUIET: f64 = 3.0;

/// So is one whose like are this many times as busy, however much they vary.
const SURELY_QUIET: f64 = 2.2;

/// A trend needs so many days, and a slope of so many standard errors.
const FEWEST_DAYS_OF_TREND: usize = 5;
const CLEAR_TREND: f64 = 3.0;

/// A slope below this, in a day, is rounding.
const SLIGHTEST_TREND: f64 = 1e-4;

/// One day's level.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seen {
    pub date: f64,
    /// Which of the plan's days stands for it, and which shape that has.
    pub kind: usize,
    pub shape: usize,
    /// The logarithm of its level.
    pub height: f64,
    /// The share of the day that was seen.
    pub weight: f64,
    /// The variance that single jobs give its height. The crowd's swings have that already.
    pub noise: f64,
}

/// A normal law for the logarithm of a level.
#[derive(Debug, Clone, Copy)]
pub(super) struct Height {
    pub mean: f64,
    pub variance: f64,
}

pub(super) struct Volume {
    /// The ordinary days, with the trend taken out.
    days: Vec<Seen>,
    trend: Option<Trend>,
    /// Of the height, from one like day to another.
    variance: f64,
    /// The degrees of freedom that it was measured with; 0 if it was given.
    pub freedom: f64,
}

#[derive(Debug, Clone, Copy)]
struct Trend {
    /// In a day.
    slope: f64,
    variance: f64,
    middle: f64,
    last: f64,
}

impl Volume {
    /// `cv` is the user's own figure for the variation between days.
    pub fn of(seen: &[Seen], cv: Option<f64>) -> Self {
        let mut days = Vec::from_iter(seen.iter().filter(|day| !is_quiet(day, seen)).copied());

        let trend = trend(&days);
        if let Some(trend) = trend {
            for day in &mut days {
                day.height -= trend.slope * (day.date - trend.middle);
            }
        }

        let freedom = (freedom(&days) - f64::from(trend.is_some())).max(0.0);
        let squares: f64 = days.iter().map(|day| day.weight * apart(day, &days).powi(2)).sum();
        let noise = mean(&days, |day| day.noise).mean_or_zero();

        let measured = if freedom > 0.0 { (squares - freedom * noise).max(0.0) } else { 0.0 };

        let assumed = (ASSUMED_CV.powi(2) + TIMES_THE_NOISE * noise).min(MOST_ASSUMED_CV.powi(2));
        let blend = (ASSUMED_DAYS * assumed + measured) / (ASSUMED_DAYS + freedom);

        match cv {
            Some(cv) => Self { days, trend, variance: cv.powi(2).ln_1p(), freedom: 0.0 },
            None => Self { days, trend, variance: blend, freedom },
        }
    }

    pub fn cv(&self) -> f64 {
        self.variance.exp_m1().sqrt()
    }

    /// The share by which the volume grows in a day, if it has a trend.
    pub fn growth(&self) -> Option<f64> {
        self.trend.map(|trend| trend.slope.exp_m1())
    }

    /// Of a new day of this kind and shape. A rise is carried on to its date. A fall may be undone,
    /// and is followed only to the later half of the log.
    pub fn ahead(&self, kind: usize, shape: usize, date: f64) -> Height {
        let mut height = self.usual(kind, shape);

        // Every new day shares the error of the mean, so they do not average it out. The assumed cv
        // stands in for this margin while it lasts.
        let measured = self.freedom / (ASSUMED_DAYS + self.freedom);
        height.mean += measured * height.variance.sqrt();
        height.variance += self.variance;

        // A measured variance may be too low, which widens the law as it does Student's.
        height.variance *= 1.0 + 2.0 * self.freedom / (ASSUMED_DAYS + self.freedom).powi(2);

        if let Some(Trend { slope, variance, middle, last }) = self.trend {
            let since = if slope > 0.0 { date - middle } else { (date.min(last) - middle) / 2.0 };
            height.mean += slope * since;
            height.variance += variance * since * since;
        }
        height
    }

    /// The mean of a kind of day, and its error. It leans on the other kinds that have its shape,
    /// as far as they differ from each other by no more than chance.
    fn usual(&self, kind: usize, shape: usize) -> Height {
        let alike = Vec::from_iter(self.days.iter().filter(|day| day.shape == shape).copied());
        let of_all = mean(&alike, |day| day.height);
        let centre = of_all.mean_or_zero();

        let of_day = self.variance + mean(&alike, |day| day.noise).mean_or_zero();
        let kinds = kinds(&alike);
        let excess = |&kind: &usize| {
            let own = of_kind(&alike, kind, |day| day.height);
            own.weight * (own.mean_or_zero() - centre).powi(2)
        };
        let others = (kinds.len() as f64 - 1.0).max(1.0);
        let excess = (kinds.iter().map(excess).sum::<f64>() / others - of_day).max(0.0);
        let between = excess * kinds.len() as f64 / of_all.weight;

        let own = of_kind(&alike, kind, |day| day.height);
        let trust = between * own.weight / (between * own.weight + of_day).max(f64::MIN_POSITIVE);

        let own_error = trust * self.variance / own.weight.max(1.0);
        let shared_error = (1.0 - trust) * self.variance / of_all.weight.max(1.0);
        Height {
            mean: centre + trust * (own.mean_or_zero() - centre),
            variance: own_error + shared_error,
        }
    }
}

fn mean(days: &[Seen], of_day: impl Fn(&Seen) -> f64) -> Weighted {
    let add = |sum: Weighted, day: &Seen| {
        sum.plus(day.weight, Weighted { sum: of_day(day), weight: 1.0 })
    };
    days.iter().fold(Weighted::default(), add)
}

fn of_kind(days: &[Seen], kind: usize, of_day: impl Fn(&Seen) -> f64) -> Weighted {
    mean(&Vec::from_iter(days.iter().filter(|day| day.kind == kind).copied()), of_day)
}

/// How far a day is above the mean of its kind.
fn apart(day: &Seen, days: &[Seen]) -> f64 {
    day.height - of_kind(days, day.kind, |day| day.height).mean_or_zero()
}

fn kinds(days: &[Seen]) -> Vec<usize> {
    let mut kinds = Vec::from_iter(days.iter().map(|day| day.kind));
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

/// The days beyond one of each kind.
fn freedom(days: &[Seen]) -> f64 {
    let beyond_one = |&kind: &usize| (of_kind(days, kind, |_| 0.0).weight - 1.0).max(0.0);
    kinds(days).iter().map(beyond_one).sum()
}

/// Judged by the busier half of its kind, which such days do not reach.
fn is_quiet(day: &Seen, days: &[Seen]) -> bool {
    let alike = days.iter().filter(|other| other.kind == day.kind && other.weight >= 0.5);
    let Some(depth) = median(alike.clone().map(|other| -other.height)) else { return false };

    let above = Vec::from_iter(alike.filter(|other| other.height > -depth).copied());
    let upward = mean(&above, |other| (other.height + depth).powi(2)).mean_or_zero();

    let variance = upward.max(ASSUMED_CV.powi(2) + day.noise);
    day.height + depth < -(QUIET * variance.sqrt()).min(SURELY_QUIET.ln())
}

/// The line of least squares within the kinds, if its slope is beyond chance.
fn trend(days: &[Seen]) -> Option<Trend> {
    let freedom = freedom(days) - 1.0;
    if days.len() < FEWEST_DAYS_OF_TREND || freedom < 2.0 {
        return None;
    }

    let later = |day: &Seen| day.date - of_kind(days, day.kind, |day| day.date).mean_or_zero();
    let spread = mean(days, |day| later(day).powi(2)).sum;
    let slope = mean(days, |day| later(day) * apart(day, days)).sum / spread;

    let errors = Vec::from_iter(days.iter().map(|day| apart(day, days) - slope * later(day)));
    let squares: f64 = errors.iter().zip(days).map(|(error, day)| day.weight * error * error).sum();

    // Busy days come in spells, and each spell is then one piece of evidence.
    let lagged: f64 = errors.array_windows().map(|[one, next]| one * next).sum();
    let likeness = (lagged / errors.iter().map(|error| error * error).sum::<f64>()).max(0.0);
    let variance = squares / freedom / spread * (1.0 + likeness) / (1.0 - likeness);

    let middle = mean(days, |day| day.date).mean_or_zero();
    let last = days.iter().map(|day| day.date).fold(0.0, f64::max);
    let is_clear = slope.abs() > (CLEAR_TREND * variance.sqrt()).max(SLIGHTEST_TREND);
    is_clear.then_some(Trend { slope, variance, middle, last })
}
