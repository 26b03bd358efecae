//! Which columns hold the times and the durations, and in what form.

use crate::clock::{Clock, DateOrder};
use crate::number::{Mark, header_unit};
use crate::table::Head;
use crate::times::{Form, epoch_unit};
use crate::{Error, Expect, Options};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Arrivals {
    Times { date: Option<usize>, column: usize, form: Form },
    Gaps(Lengths),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Durations {
    Lengths(Lengths),
    Ends(usize),
}

/// A column of lengths of time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lengths {
    pub column: usize,
    pub mark: Mark,
    pub unit: f64,
}

/// What the first cells of a column could be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Moment,
    Date,
    /// A time of day, or a duration written like one.
    Clock,
    /// Plain numbers that never fall.
    Rising,
    /// 1, 2, 3, …
    Counter,
    Length,
    Other,
}

pub(crate) struct Chooser<'a> {
    pub head: &'a Head,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Head {
    pub(crate) fn kind(&self, column: usize) -> Kind {
        let cells: Vec<&[u8]> = self.cells(column).collect();
        let most = |count: usize| 2 * count > cells.len();
        let (mark, mut days, mut months) = (
            self.mark(column).0,
            Clock::new(DateOrder::DayFirst),
            Clock::new(DateOrder::MonthFirst),
        );
        let stamps: Vec<_> =
            cells.iter().filter_map(|cell| days.read(cell).or_else(|| months.read(cell))).collect();
        let numbers: Vec<f64> = cells.iter().filter_map(|cell| mark.number(cell)).collect();
        // Digits alone are a date only if they all are, and of our own age.
        let recent =
            stamps.iter().all(|stamp| stamp.day.is_some_and(|day| (0..50_000).contains(&day)));
        if most(stamps.len()) && (!most(numbers.len()) || (recent && stamps.len() >= numbers.len()))
        {
            let count = |dated, timed| {
                stamps
                    .iter()
                    .filter(|at| (at.day.is_some(), at.time.is_some()) == (dated, timed))
                    .count()
            };
            return match (count(true, true), count(false, true)) {
                (_, clocks) if 2 * clocks > stamps.len() => Kind::Clock,
                (0, _) => Kind::Date,
                _ => Kind::Moment,
            };
        }
        let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
        let span = |number: &&f64| {
            epoch_unit(**number).is_some()
                && (**number / numbers[numbers.len() / 2] - 1.0).abs() < 0.1
        };
        if most(numbers.iter().filter(span).count()) {
            Kind::Moment
        } else if most(numbers.len()) && numbers.len() > 2 && steps().all(|step| step == 1.0) {
            Kind::Counter
        } else if most(numbers.len())
            && steps().any(|step| step > 0.0)
            && 10 * steps().filter(|&step| step < 0.0).count()
                <= steps().filter(|&step| step > 0.0).count()
        {
            Kind::Rising
        } else if most(cells.iter().filter_map(|cell| mark.duration(cell, 1.0)).count()) {
            Kind::Length
        } else {
            Kind::Other
        }
    }

    /// Whether the column's name has one of these in it.
    pub(crate) fn is_called(&self, column: usize, words: &[&str]) -> bool {
        let name = self.names[column].to_lowercase();
        words.iter().any(|word| name.contains(word))
    }
}

impl Chooser<'_> {
    pub fn choose(
        &mut self,
        options: &Options,
    ) -> Result<(Option<Arrivals>, Option<Durations>), Error> {
        let head = self.head;
        let find = |name: &Option<String>| name.as_deref().map(|name| head.find(name)).transpose();
        let (mut gap, mut length, end) = (
            find(&options.gap_column)?,
            find(&options.duration_column)?,
            find(&options.end_column)?,
        );
        let mut times = options
            .time_columns
            .iter()
            .map(|name| head.find(name))
            .collect::<Result<Vec<_>, _>>()?;
        let kinds: Vec<Kind> = (0..head.names.len()).map(|column| head.kind(column)).collect();
        let mut free: Vec<usize> = (0..kinds.len())
            .filter(|at| !times.contains(at) && ![gap, length, end].contains(&Some(*at)))
            .collect();
        let fitting = |free: &[usize], fits: &[Kind]| {
            free.iter().copied().filter(|&at| fits.contains(&kinds[at])).collect::<Vec<_>>()
        };
        let needs_times = end.is_some()
            || options.from.is_some()
            || options.to.is_some()
            || options.stamped_at_end;
        if times.is_empty() && gap.is_none() && (options.expect != Expect::Durations || needs_times)
        {
            let lone = kinds.len() == 1;
            let gaps = free.iter().copied().filter(|&at| {
                head.is_called(at, &["gap", "interarriv", "inter_arriv", "inter-arriv"])
            });
            let (dates, clocks) = (fitting(&free, &[Kind::Date]), fitting(&free, &[Kind::Clock]));
            times = fitting(&free, &[Kind::Moment]);
            if times.is_empty() && dates.len() == 1 && clocks.len() == 1 {
                times = vec![dates[0], clocks[0]];
            } else {
                if times.is_empty() && dates.is_empty() {
                    gap = gaps.min();
                    times = [clocks, fitting(&free, &[Kind::Rising])]
                        .into_iter()
                        .find(|all| !all.is_empty())
                        .unwrap_or_default();
                    times.extend(
                        fitting(&free, &[Kind::Counter])
                            .into_iter()
                            .filter(|&at| head.is_called(at, &["time", "arriv"])),
                    );
                    times.retain(|&at| {
                        gap.is_none()
                            && !head.is_called(at, &["duration", "latency", "took", "service"])
                    });
                }
                if lone && times.is_empty() && options.expect == Expect::Arrivals {
                    gap = free.first().copied();
                }
                let optional = options.expect == Expect::Any
                    && times.is_empty()
                    && (lone || length.is_some())
                    && !needs_times;
                if times.len() != 1 && gap.is_none() && !optional {
                    return Err(self.unsure(
                        "arrival times",
                        "--time-column (or --gap-column)",
                        &times,
                    ));
                }
            }
            free.retain(|at| !times.contains(at) && gap != Some(*at));
            for (what, columns) in [("times", times.as_slice()), ("gaps", gap.as_slice())] {
                self.found(what, columns);
            }
        }
        if length.is_none() && end.is_none() && options.expect != Expect::Arrivals {
            let mut fits = fitting(&free, &[Kind::Length, Kind::Rising, Kind::Clock]);
            if fits.is_empty() {
                fits = fitting(&free, &[Kind::Counter])
                    .into_iter()
                    .filter(|&at| kinds.len() == 1 || head.is_called(at, &["dur", "took"]))
                    .collect();
            }
            let ends = fitting(&free, &[Kind::Moment]);
            match fits[..] {
                [only] => length = Some(only),
                [] if options.expect == Expect::Any
                    && ends.is_empty()
                    && (gap.is_some() || !times.is_empty()) => {}
                _ => {
                    return Err(self.unsure(
                        "durations",
                        "--duration-column (or --end-column)",
                        &[fits, ends].concat(),
                    ));
                }
            }
            self.found("durations", length.as_slice());
        }
        let arrivals = match (&times[..], gap) {
            ([], None) => None,
            ([], Some(column)) => {
                Some(Arrivals::Gaps(self.lengths(column, options.time_unit, "--time-unit")))
            }
            (&[column], None) => Some(Arrivals::Times {
                date: None,
                column,
                form: self.form(column, options.time_unit),
            }),
            (&[first, second], None) => {
                let (date, column) =
                    if kinds[first] == Kind::Clock { (second, first) } else { (first, second) };
                Some(Arrivals::Times { date: Some(date), column, form: Form::Clock })
            }
            _ => {
                return Err(Error::Invalid(
                    "give one time column, a date and a time column, or a gap column".into(),
                ));
            }
        };
        let durations = match (length, end) {
            (Some(_), Some(_)) => {
                return Err(Error::Invalid(
                    "give a duration column or an end column, not both".into(),
                ));
            }
            (Some(column), _) => Some(Durations::Lengths(self.lengths(
                column,
                options.duration_unit,
                "--duration-unit",
            ))),
            (None, end) => end.map(Durations::Ends),
        };
        Ok((arrivals, durations))
    }

    pub fn found(&mut self, what: &str, columns: &[usize]) {
        if !columns.is_empty() {
            let names: Vec<String> =
                columns.iter().map(|&column| format!("{:?}", self.head.names[column])).collect();
            self.notes.push(format!("{what} are from column {}", names.join(" and ")));
        }
    }

    pub fn unsure(&self, what: &str, flag: &str, fits: &[usize]) -> Error {
        Error::Invalid(match fits {
            [] | [_] => format!(
                "no column looks like {what}; name one with {flag}. The columns are:{}",
                self.head.list(0..self.head.names.len())
            ),
            _ => format!(
                "several columns could be the {what}; name one with {flag}:{}",
                self.head.list(fits.iter().copied())
            ),
        })
    }

    pub fn mark(&mut self, column: usize) -> Mark {
        let (mark, guess) = self.head.mark(column);
        if guess {
            let (name, (meaning, other)) = (
                &self.head.names[column],
                if mark == Mark::POINT { ("point", "comma") } else { ("comma", "point") },
            );
            self.warnings.push(format!("column {name:?} does not show its decimal mark, which was taken to be a {meaning}; if its numbers are a thousand times off, give --decimal {other}"));
        }
        mark
    }

    /// The unit given, or else the one in the column's name.
    fn unit(&mut self, column: usize, given: Option<f64>, flag: &str) -> Option<f64> {
        let name = &self.head.names[column];
        given.or_else(|| {
            let unit = header_unit(name)?;
            self.notes.push(format!(
                "by its name, 1 in column {name:?} is {unit} s; {flag} overrides that"
            ));
            Some(unit)
        })
    }

    pub fn lengths(&mut self, column: usize, unit: Option<f64>, flag: &str) -> Lengths {
        let colons = |cell: &[u8]| cell.iter().filter(|&&byte| byte == b':').count();
        if self.head.cells(column).map(colons).max() == Some(1) {
            self.notes
                .push(format!("column {:?} was read as minutes:seconds", self.head.names[column]));
        }
        Lengths {
            column,
            mark: self.mark(column),
            unit: self.unit(column, unit, flag).unwrap_or(1.0),
        }
    }

    fn form(&mut self, column: usize, unit: Option<f64>) -> Form {
        let mark = self.head.mark(column).0;
        let mut numbers: Vec<f64> =
            self.head.cells(column).filter_map(|cell| mark.number(cell)).collect();
        numbers.sort_by(f64::total_cmp);
        let middle = numbers
            .get(numbers.len() / 2)
            .copied()
            .filter(|_| 2 * numbers.len() > self.head.cells(column).count());
        let packed = |number: &f64| unit.is_none() && (1.97e13..2.1e13).contains(number);
        let Some(middle) = middle.filter(|number| !packed(number)) else { return Form::Clock };
        let unit = unit.or_else(|| self.unit(column, None, "--time-unit")).or_else(|| epoch_unit(middle)).unwrap_or_else(|| {
            let name = &self.head.names[column];
            self.warnings.push(format!("the times in column {name:?} are plain numbers and were read as seconds; --time-unit says what they are"));
            1.0
        });
        Form::Count { mark: self.mark(column), unit, epoch: epoch_unit(middle) == Some(unit) }
    }
}
