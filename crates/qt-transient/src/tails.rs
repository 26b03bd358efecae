//! The laws of the wait and of the response time, from tables of those who wait.

use qt_dist::Law;

use crate::fate::tail::Waiting;
use crate::table::{Grid, Lump, Table};

/// Paces within this share of each other are taken as one.
pub(crate) const SAME_PACE: f64 = 0.01;

/// The table of the service time ends where this share is left.
const RAREST: f64 = 1e-12;

/// Which of a pair of tables to use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grain {
    Fine,
    Rough,
}

/// Customers, by the pace at which they were served when they came.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tails {
    groups: Vec<Group>,
}

#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub pace: f64,
    /// The mean number who start at once.
    pub prompt: f64,
    pub waiting: Waiting,
}

impl Tails {
    /// `self += weight · other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        for group in &other.groups {
            self.add_group(weight, group);
        }
    }

    pub fn add_group(&mut self, weight: f64, other: &Group) {
        let is_alike = |group: &Group| (group.pace / other.pace - 1.0).abs() < SAME_PACE;
        let index = self.groups.iter().position(is_alike).unwrap_or_else(|| {
            let waiting = Waiting::empty(other.waiting.fine.grid());
            self.groups.push(Group { pace: other.pace, prompt: 0.0, waiting });
            self.groups.len() - 1
        });

        self.groups[index].prompt += weight * other.prompt;
        self.groups[index].waiting.add(weight, &other.waiting);
    }

    /// The mean number who wait longer than each time.
    pub fn waits(&self, grain: Grain) -> Option<Table> {
        let mut all = Table::empty(self.groups.first()?.table(grain).grid());

        for group in &self.groups {
            all.add(1.0, group.table(grain));
        }
        Some(all)
    }

    pub fn responses<'a>(
        &self,
        grain: Grain,
        law: &'a Law,
        impatience: f64,
    ) -> Option<Responses<'a>> {
        let grid = self.groups.first()?.table(grain).grid();
        let service = service_table(law, grid);

        let of_group = |group: &Group| {
            let waiting = group.table(grain);

            // All who wait give up at one rate.
            let mut quitters = Table::empty(grid);
            quitters.add(impatience, &waiting.integral());
            let mut served = waiting.clone();
            served.add(-1.0, &quitters);

            let mean_wait = served.integral().at(0.0) / served.at(0.0);
            let waits_are_shorter = mean_wait * group.pace < law.mean();
            let shorter = if waits_are_shorter { &served } else { &service };
            let lumps = shorter.lumps().collect();

            Stays {
                pace: group.pace,
                prompt: group.prompt,
                quitters,
                served,
                waits_are_shorter,
                lumps,
            }
        };

        let groups = self.groups.iter().map(of_group).collect();
        Some(Responses { law, service, groups })
    }
}

impl Group {
    fn table(&self, grain: Grain) -> &Table {
        match grain {
            Grain::Fine => &self.waiting.fine,
            Grain::Rough => &self.waiting.rough,
        }
    }
}

fn service_table(law: &Law, grid: Grid) -> Table {
    let mut longest = law.mean();
    while law.survival(longest) > RAREST && longest.is_finite() {
        longest *= 2.0;
    }

    Table::of(grid, longest, |time| law.survival(time))
}

/// A response is the time until one gives up; or a wait and a service, which are independent.
pub(crate) struct Responses<'a> {
    law: &'a Law,
    service: Table,
    groups: Vec<Stays>,
}

struct Stays {
    pace: f64,
    prompt: f64,
    /// Those who wait longer than each time and then give up, and those who then start.
    quitters: Table,
    served: Table,
    /// A sum of two times is best found from lumps of the shorter and the tail of the longer.
    waits_are_shorter: bool,
    lumps: Vec<Lump>,
}

impl Responses<'_> {
    pub fn longest(&self) -> f64 {
        let of_group = |group: &Stays| group.served.longest() + self.service.longest() / group.pace;
        self.groups.iter().map(of_group).fold(0.0, f64::max)
    }

    /// The mean number who stay longer than a time.
    pub fn over(&self, time: f64) -> f64 {
        let of_group = |group: &Stays| {
            let beyond = |lump: &Lump| {
                if group.waits_are_shorter {
                    lump.mass * self.service.at(group.pace * (time - lump.time))
                } else {
                    lump.mass * group.served.at(time - lump.time / group.pace)
                }
            };

            let prompt = group.prompt * self.law.survival(group.pace * time);
            prompt + group.quitters.at(time) + group.lumps.iter().map(beyond).sum::<f64>()
        };
        self.groups.iter().map(of_group).sum()
    }

    /// Among so many, of whom those who are in no table leave at once.
    pub fn standard_deviation(&self, admitted: f64) -> f64 {
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut book = |mass: f64, mean: f64, variance: f64| {
            sum += mass * mean;
            squares += mass * (mean * mean + variance);
        };

        for group in &self.groups {
            let service = self.law.mean() / group.pace;
            let variance = self.law.variance() / group.pace.powi(2);

            book(group.prompt, service, variance);
            for lump in group.served.lumps() {
                book(lump.mass, lump.time + service, variance);
            }
            for lump in group.quitters.lumps() {
                book(lump.mass, lump.time, 0.0);
            }
        }
        (squares / admitted - (sum / admitted).powi(2)).max(0.0).sqrt()
    }
}
