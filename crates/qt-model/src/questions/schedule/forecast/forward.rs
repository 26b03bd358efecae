//! The servers of each interval, chosen in turn while the queue is followed through time.
//!
//! An interval gets the least servers, from its floor up, that meet the targets for those who arrive
//! in it and keep them for those who still wait from before. No choice looks at a later day, so a
//! longer forecast begins with the same schedule.

use super::needs::{Need, SETTLING_ROWS};
use super::search::{Search, shortfall, strain};
use crate::error::Error;
use crate::methods::transient::course::Course;
use crate::target::Target;

/// Where the solver is not exact, it may be off by this share of what a target allows. A steady size
/// that it puts no further from the target than that is taken to meet it.
const SOLVER_DOUBT: f64 = 0.1;

/// An interval that was taken to meet a target may lose this further share to a fall after it.
const FURTHER_DOUBT: f64 = 0.02;

/// With so many times the servers of any interval so far, and so many more, nobody waits.
const AMPLE_FACTOR: usize = 4;
const AMPLE_EXTRA: usize = 50;

/// A server is added to the interval before only if that saves this many, and this share of them.
const LEAST_SAVING: usize = 3;
const LEAST_SAVED_SHARE: f64 = 0.05;

/// How far the steady sizes may be trusted over the solver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// They are of another queue, or of a rule of thumb.
    Not,
    /// Both are exact, and part only by rounding.
    Equally,
    /// The solver is the rougher of the two.
    More,
}

pub(super) struct Forward<'a> {
    pub needs: &'a [Need],
    /// Those that more servers bring nearer.
    pub targets: &'a [Target],
    pub trust: Trust,
    pub capacity: Option<usize>,
}

/// The number of the open interval whose targets no size meets.
pub(super) struct OutOfReach(pub usize);

/// An interval with its servers.
#[derive(Clone)]
struct Choice {
    servers: usize,
    /// For each target, by how much the solver may have it missed.
    excused: Vec<f64>,
}

/// The queue after one more interval.
struct Attempt {
    choice: Choice,
    course: Course,
    verdict: Verdict,
    /// Of the interval itself.
    strain: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Met,
    MissesItsOwn,
    MissesEarlier,
}

/// The least servers that will do.
struct Least {
    attempt: Attempt,
    /// One fewer would do, but for those who wait from before.
    is_for_earlier: bool,
}

impl Forward<'_> {
    /// The servers of each open interval.
    pub fn run(&self, start: &Course) -> Result<Result<Vec<usize>, OutOfReach>, Error> {
        let is_settled = |need: &Need| need.floor == need.steady && self.doubt(need).is_infinite();
        if self.needs.iter().all(is_settled) {
            return Ok(Ok(self.needs.iter().map(|need| need.steady).collect()));
        }

        let mut chosen: Vec<Choice> = Vec::new();
        let mut before_last = start.clone();
        let mut course = start.clone();

        for row in 0..self.needs.len() {
            let need = &self.needs[row];
            let guess =
                if need.carried > 0.0 { need.steady + need.carried.round() as usize } else { 0 };
            let Some(mut least) = self.least(&course, &chosen, guess)? else {
                return Ok(Err(OutOfReach(row)));
            };

            while let Some((raised, cheaper)) = self.step_back(&before_last, &mut chosen, &least)? {
                course = raised;
                least = cheaper;
            }
            chosen.push(least.attempt.choice);
            before_last = std::mem::replace(&mut course, least.attempt.course);
        }
        Ok(Ok(chosen.into_iter().map(|choice| choice.servers).collect()))
    }

    /// Before a sharp fall, one more server in the last interval can spare many in this one, who would
    /// stay only for the last few in the line. If so, adds it, and gives the queue after each of the two.
    fn step_back(
        &self,
        before_last: &Course,
        chosen: &mut [Choice],
        least: &Least,
    ) -> Result<Option<(Course, Least)>, Error> {
        let servers = least.attempt.choice.servers;
        let saving = LEAST_SAVING.max((LEAST_SAVED_SHARE * servers as f64) as usize);
        let row = chosen.len();
        let need = &self.needs[row];

        let may_pay = least.is_for_earlier && servers > need.floor + saving;
        if !may_pay || self.needs[row - 1].day != need.day {
            return Ok(None);
        }
        let more = chosen[row - 1].servers + 1;
        if self.capacity.is_some_and(|capacity| more > capacity) {
            return Ok(None);
        }

        let raised = self.attempt(before_last, &chosen[..row - 1], more)?;
        let former = std::mem::replace(&mut chosen[row - 1], raised.choice);
        let found = self.least(&raised.course, chosen, servers - saving)?;

        let cheaper = found.filter(|found| found.attempt.choice.servers + saving < servers);
        if cheaper.is_none() {
            chosen[row - 1] = former;
        }
        Ok(cheaper.map(|cheaper| (raised.course, cheaper)))
    }

    /// For the next interval, by a search from the guess.
    fn least(
        &self,
        course: &Course,
        chosen: &[Choice],
        guess: usize,
    ) -> Result<Option<Least>, Error> {
        let need = &self.needs[chosen.len()];
        let last = chosen.last().map_or(0, |choice| choice.servers);
        let ample = AMPLE_FACTOR * need.steady.max(last) + AMPLE_EXTRA;
        let most = self.capacity.map_or(ample, |capacity| capacity.min(ample));

        let mut search = Search::new(need.floor..=most.max(need.floor), guess);
        let mut enough: Option<Attempt> = None;
        let mut is_for_earlier = false;

        while let Some(servers) = search.next() {
            let attempt = self.attempt(course, chosen, servers)?;
            let is_telling = attempt.verdict != Verdict::MissesEarlier;
            search.learn(attempt.verdict == Verdict::Met, is_telling.then_some(attempt.strain));

            match attempt.verdict {
                Verdict::Met => enough = Some(attempt),
                missed => is_for_earlier = missed == Verdict::MissesEarlier,
            }
        }
        Ok(enough.map(|attempt| Least { attempt, is_for_earlier }))
    }

    fn attempt(
        &self,
        course: &Course,
        chosen: &[Choice],
        servers: usize,
    ) -> Result<Attempt, Error> {
        let need = &self.needs[chosen.len()];
        let course = course.through(need.time.clone(), servers)?;
        let own = course.sums(0)?.unwrap_or_default();

        let doubt = if servers >= need.steady { self.doubt(need) } else { 0.0 };
        let shortfalls: Vec<f64> =
            self.targets.iter().map(|target| shortfall(target, &own)).collect();

        let verdict = if shortfalls.iter().any(|&shortfall| shortfall > doubt) {
            Verdict::MissesItsOwn
        } else if self.keeps_earlier(&course, chosen, servers)? {
            Verdict::Met
        } else {
            Verdict::MissesEarlier
        };

        let excuse = |shortfall: f64| if shortfall > 0.0 { shortfall + FURTHER_DOUBT } else { 0.0 };
        let excused = shortfalls.into_iter().map(excuse).collect();
        Ok(Attempt {
            choice: Choice { servers, excused },
            course,
            verdict,
            strain: strain(self.targets, &own),
        })
    }

    /// The shortfall that is put down to the solver, where an interval has its steady size.
    fn doubt(&self, need: &Need) -> f64 {
        match self.trust {
            Trust::Equally | Trust::More if need.is_flat => f64::INFINITY,
            Trust::More if need.repeats >= SETTLING_ROWS => SOLVER_DOUBT,
            Trust::Not | Trust::Equally | Trust::More => 0.0,
        }
    }

    fn keeps_earlier(
        &self,
        course: &Course,
        chosen: &[Choice],
        servers: usize,
    ) -> Result<bool, Error> {
        // They were judged as if the last servers stayed.
        if chosen.last().is_none_or(|last| servers >= last.servers) {
            return Ok(true);
        }

        for (back, choice) in chosen.iter().rev().enumerate() {
            let Some(sums) = course.sums(back + 1)? else { break };
            let mut excused = self.targets.iter().zip(&choice.excused);

            if excused.any(|(target, &excused)| shortfall(target, &sums) > excused) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
