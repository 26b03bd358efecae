//! A schedule whose targets hold over each day, made from one that keeps them in each interval.
//!
//! Whole servers leave most intervals above their targets. Servers are taken away one by one, each
//! where the interval is then still best off, for as long as the day as a whole meets the targets.

use super::needs::Need;
use super::search::{shortfall, strain};
use crate::error::Error;
use crate::methods::transient::course::{Course, Sums};
use crate::target::Target;

/// No interval gets more than twice the wait that a target allows, or twice the odds of a miss: 67%
/// where the day is to have 80%.
const MOST_STRAIN: f64 = 2.0;

/// Strains that agree to this share are equal, so that like intervals lose their servers in a row.
const SAME_STRAIN: f64 = 0.005;

/// The most servers that an interval loses. Its own least leaves little more to take.
const MOST_TAKEN: usize = 8;

/// The rounds of adding servers to a day that yesterday's savings have left short.
const REPAIRS: usize = 30;

/// The queue at the end of a day.
#[derive(Clone)]
struct Evening {
    course: Course,
    yesterday: Vec<Sums>,
    today: Vec<Sums>,
    servers: Vec<usize>,
}

/// One server fewer in an interval, and how badly off that leaves it.
struct Cut {
    row: usize,
    strain: f64,
}

struct Day<'a> {
    needs: &'a [Need],
    targets: &'a [Target],
    before: &'a Evening,
}

/// The servers of each open interval, from those that are `enough` for each.
pub(super) fn trim(
    start: &Course,
    needs: &[Need],
    targets: &[Target],
    enough: &[usize],
) -> Result<Vec<usize>, Error> {
    let mut evening = Evening {
        course: start.clone(),
        yesterday: Vec::new(),
        today: Vec::new(),
        servers: Vec::new(),
    };
    let mut servers = Vec::new();

    for needs in needs.chunk_by(|one, next| one.day == next.day) {
        let day = Day { needs, targets, before: &evening };
        evening = day.trim(&enough[servers.len()..][..needs.len()])?;
        servers.extend(&evening.servers);
    }
    Ok(servers)
}

impl Day<'_> {
    fn trim(&self, enough: &[usize]) -> Result<Evening, Error> {
        let mut best = self.repaired(enough)?;

        for _ in 0..MOST_TAKEN {
            let cuts = self.cuts(&best.servers)?;
            let base = best.servers.clone();

            // The first so many of the cuts can be made, and so many cannot.
            let mut possible = 0;
            let mut impossible = cuts.len() + 1;
            while possible + 1 < impossible {
                let count = possible.midpoint(impossible);
                let evening = self.run(without(&base, &cuts[..count]))?;

                if self.holds(&evening) {
                    possible = count;
                    best = evening;
                } else {
                    impossible = count;
                }
            }

            if possible < cuts.len() || cuts.is_empty() {
                break;
            }
        }
        Ok(best)
    }

    /// The day with these servers, and with more if what yesterday left over calls for them.
    fn repaired(&self, servers: &[usize]) -> Result<Evening, Error> {
        let mut evening = self.run(servers.to_vec())?;
        let last = self.before.servers.last().copied().unwrap_or(0);

        // The first interval takes over from yesterday's last.
        for _ in 0..REPAIRS {
            let mut servers = evening.servers.clone();
            if self.holds(&evening) || servers[0] >= last {
                break;
            }
            servers[0] = servers[0].midpoint(last).max(servers[0] + 1);
            evening = self.run(servers)?;
        }
        Ok(evening)
    }

    /// The intervals that can spare a server, the best off first.
    fn cuts(&self, servers: &[usize]) -> Result<Vec<Cut>, Error> {
        let fewer = self.run(servers.iter().map(|&count| count.max(2) - 1).collect())?;

        let cut = |(row, sums)| Cut { row, strain: strain(self.targets, sums) };
        let mut cuts: Vec<Cut> = fewer.today.iter().enumerate().map(cut).collect();
        cuts.retain(|cut| servers[cut.row] > 1 && cut.strain <= MOST_STRAIN);
        cuts.sort_by_key(|cut| (cut.strain / SAME_STRAIN) as u64);
        Ok(cuts)
    }

    fn run(&self, servers: Vec<usize>) -> Result<Evening, Error> {
        let mut course = self.before.course.clone();
        let mut rows = self.before.today.clone();

        for (need, &count) in self.needs.iter().zip(&servers) {
            course = course.through(need.time.clone(), count)?;
            rows.push(Sums::default());

            for (back, row) in rows.iter_mut().rev().enumerate() {
                let Some(sums) = course.sums(back)? else { break };
                *row = sums;
            }
        }

        let today = rows.split_off(self.before.today.len());
        Ok(Evening { course, yesterday: rows, today, servers })
    }

    /// Yesterday's last customers may be served today, so its targets are at stake too.
    fn holds(&self, evening: &Evening) -> bool {
        let shortfalls = |rows: &[Sums]| {
            let mut all = Sums::default();
            for row in rows {
                all.add(row);
            }
            self.targets.iter().map(|target| shortfall(target, &all)).fold(0.0, f64::max)
        };

        shortfalls(&evening.today) == 0.0
            && (shortfalls(&evening.yesterday) == 0.0 || shortfalls(&self.before.today) > 0.0)
            && evening.today.iter().all(|row| strain(self.targets, row) <= MOST_STRAIN)
    }
}

fn without(servers: &[usize], cuts: &[Cut]) -> Vec<usize> {
    let mut servers = servers.to_vec();
    for cut in cuts {
        servers[cut.row] -= 1;
    }
    servers
}
