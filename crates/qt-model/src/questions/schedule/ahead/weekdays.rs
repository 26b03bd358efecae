//! Which weekdays differ by more than chance: in the pattern of their hours, or in their volume.
//!
//! Chance is measured among days of the same weekday. A log of one week has no such days, and
//! then the days that are most alike show it.

use super::diary::Day;
use super::means::{median, robust_deviation};
use super::volume::{ASSUMED_CV, ASSUMED_DAYS};
use crate::log::calendar::WEEK;

/// A pattern is the share of a day's arrivals in each of so many parts.
const PARTS: usize = 12;

/// Beyond Poisson's noise, the share of a part is assumed to have this cv, until the log shows more.
const CV_OF_A_PART: f64 = 0.12;

/// Two patterns differ from this χ² on. With 11 degrees of freedom, chance passes it for one of the
/// 21 pairs in one log of 1,000.
const UNLIKE_PATTERNS: f64 = 40.0;

/// Two volumes differ from so many standard errors on, and by this factor at least.
const UNLIKE_VOLUMES: f64 = 3.7;
const NOTABLE_RATIO: f64 = 1.2;

/// Two patterns are worth a warning if this share of the arrivals would have to move to match them.
const NOTABLE_SHIFT: f64 = 0.12;

/// With fewer days than this, or fewer that repeat a weekday, they do not show what chance is.
const FEWEST_DAYS: usize = 4;

/// The whole days of a log, by their number modulo 7.
pub(super) struct Weekdays {
    days: Vec<Vec<Counted>>,
}

#[derive(Clone)]
struct Counted {
    total: f64,
    /// The root of each part's share. Its Poisson variance is `1 / (4 total)`, whatever the share.
    roots: [f64; PARTS],
}

/// Two weekdays, of which the first is the busier.
pub(super) struct Pair {
    pub busier: usize,
    pub quieter: usize,
    /// How many times the arrivals.
    pub ratio: f64,
}

impl Counted {
    fn of(day: &Day) -> Self {
        let mut counts = [0.0; PARTS];
        for (index, cell) in day.cells.iter().enumerate() {
            counts[index * PARTS / day.cells.len()] += cell.arrivals;
        }

        let total = day.jobs.len() as f64;
        Self { total, roots: counts.map(|count| (count / total).sqrt()) }
    }
}

impl Weekdays {
    pub fn of(days: &[&Day]) -> Self {
        let mut by_weekday = vec![Vec::new(); WEEK];

        for day in days.iter().filter(|day| day.is_whole) {
            by_weekday[day.number % WEEK].push(Counted::of(day));
        }
        Self { days: by_weekday }
    }

    fn seen(&self) -> impl Iterator<Item = usize> + Clone {
        (0..WEEK).filter(|&weekday| !self.days[weekday].is_empty())
    }

    fn days_of(&self, group: &[usize]) -> Vec<Counted> {
        group.iter().flat_map(|&weekday| self.days[weekday].clone()).collect()
    }

    fn count(&self) -> usize {
        self.days.iter().map(Vec::len).sum()
    }

    /// The days beyond one of each weekday.
    fn repeats(&self) -> usize {
        self.count() - self.seen().count()
    }

    /// The weekdays that were seen whole, in groups of one pattern, from the largest group down.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = self.seen().map(|weekday| vec![weekday]).collect();
        let limit = UNLIKE_PATTERNS * self.roughness();

        // The nearest two are joined, for as long as they are alike.
        loop {
            let pairs = (0..groups.len()).flat_map(|one| (0..one).map(move |other| [other, one]));
            let measured = pairs.map(|pair| {
                let [one, other] = pair.map(|group| self.days_of(&groups[group]));
                (distance(&one, &other), pair)
            });

            match measured.min_by(|(one, _), (other, _)| one.total_cmp(other)) {
                Some((distance, [kept, joined])) if distance < limit => {
                    let joined = groups.remove(joined);
                    groups[kept].extend(joined);
                }
                Some(_) | None => break,
            }
        }

        groups.sort_by_key(|group| std::cmp::Reverse(self.days_of(group).len()));
        groups
    }

    /// How many times the assumed variance the patterns of like days show.
    fn roughness(&self) -> f64 {
        let all: Vec<&Counted> = self.days.iter().flatten().collect();
        let between = |one: &Counted, other: &Counted| {
            distance(std::slice::from_ref(one), std::slice::from_ref(other))
        };

        let mut distances = Vec::new();
        if self.repeats() >= FEWEST_DAYS {
            let pairs = self.days.iter().flat_map(|days| days.array_windows());
            distances.extend(pairs.map(|[one, next]| between(one, next)));
        } else if all.len() >= FEWEST_DAYS {
            for (index, one) in all.iter().enumerate() {
                let others = all.iter().enumerate().filter(|&(other, _)| other != index);
                distances
                    .push(others.map(|(_, other)| between(one, other)).fold(f64::MAX, f64::min));
            }
        }

        let is_used = |&part: &usize| all.iter().any(|day| day.roots[part] > 0.0);
        let freedom = (0..PARTS).filter(is_used).count().max(2) - 1;
        (median(distances).unwrap_or(0.0) / freedom as f64).max(1.0)
    }

    /// Whether there are days enough to tell a difference from chance.
    pub fn can_tell(&self) -> bool {
        self.count() >= FEWEST_DAYS
    }

    /// A weekday of the commonest pattern, and one whose pattern is notably another.
    pub fn unlike_patterns(&self) -> Option<[usize; 2]> {
        let groups = self.groups();
        let (usual, others) = groups.split_first()?;

        let share = |group: &[usize], part: usize| {
            let days = self.days_of(group);
            days.iter().map(|day| day.roots[part].powi(2)).sum::<f64>() / days.len() as f64
        };
        let shift = |other: &[usize]| -> f64 {
            (0..PARTS).map(|part| (share(usual, part) - share(other, part)).max(0.0)).sum()
        };

        let farthest = others.iter().max_by(|one, other| shift(one).total_cmp(&shift(other)))?;
        (shift(farthest) >= NOTABLE_SHIFT).then_some([usual[0], farthest[0]])
    }

    /// The two whose volumes differ most, if any do beyond chance.
    pub fn unlike_volumes(&self) -> Option<Pair> {
        let heights = |weekday: usize| self.days[weekday].iter().map(|day| day.total.ln());
        let mean = |weekday| heights(weekday).sum::<f64>() / self.days[weekday].len() as f64;

        let squares =
            |weekday| heights(weekday).map(move |height| (height - mean(weekday)).powi(2));
        let squares: f64 = self.seen().flat_map(squares).sum();
        let mut variance =
            (ASSUMED_DAYS * ASSUMED_CV.powi(2) + squares) / (ASSUMED_DAYS + self.repeats() as f64);

        if self.repeats() < FEWEST_DAYS {
            let middle = median(self.seen().map(mean))?;
            let deviation = robust_deviation(self.seen().map(|weekday| mean(weekday) - middle));
            variance = variance.max(deviation * deviation);
        }

        // No day varies less than a Poisson count.
        let error =
            |weekday: usize| variance.max((-mean(weekday)).exp()) / self.days[weekday].len() as f64;
        let pair = |busier: usize, quieter: usize| {
            let gap = mean(busier) - mean(quieter);
            let is_clear = gap > UNLIKE_VOLUMES * (error(busier) + error(quieter)).sqrt();
            is_clear.then(|| Pair { busier, quieter, ratio: gap.exp() })
        };

        let pairs =
            self.seen().flat_map(|one| self.seen().filter_map(move |other| pair(one, other)));
        pairs
            .filter(|pair| pair.ratio >= NOTABLE_RATIO)
            .max_by(|one, other| one.ratio.total_cmp(&other.ratio))
    }
}

/// The χ² between the mean patterns of two sets of days.
fn distance(one: &[Counted], other: &[Counted]) -> f64 {
    let of_part = |part: usize| {
        let mean = |days: &[Counted]| {
            days.iter().map(|day| day.roots[part]).sum::<f64>() / days.len() as f64
        };
        let variance = |days: &[Counted]| {
            let of_day =
                |day: &Counted| day.total.recip() + (CV_OF_A_PART * day.roots[part]).powi(2);
            days.iter().map(of_day).sum::<f64>() / (2.0 * days.len() as f64).powi(2)
        };

        (mean(one) - mean(other)).powi(2) / (variance(one) + variance(other))
    };
    (0..PARTS).map(of_part).sum()
}
