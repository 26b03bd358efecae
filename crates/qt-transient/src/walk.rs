//! The way in: a queue that is followed from time 0, one row after another.

use std::sync::Arc;

use crate::budget::Budget;
use crate::chain::{Chain, Follow};
use crate::clearing::{Clearing, OnDay};
use crate::curve::Curve;
use crate::error::{Error, require};
use crate::fate::spent::Remaining;
use crate::measure::{Measure, Wanted};
use crate::passage::{Passage, Reckoner};
use crate::queue::{Queue, UNLIMITED};
use crate::row::Row;
use crate::state::State;
use crate::steps::Steps;
use crate::sums::Sums;
use crate::table::Grid;
use crate::volume::{self, Day};

/// The chance of a state that is dropped. A day of a large queue then loses at most 1e-8 in all.
const NEGLIGIBLE: f64 = 1e-14;

/// The closure's own error is far above what these cost. The first is for each erlang of load, since it is
/// the large queues whose many states take time.
const NEGLIGIBLE_WITH_MEMORY: f64 = 1e-9;
const MOST_NEGLIGIBLE_WITH_MEMORY: f64 = 1e-7;

/// Under an uncertain volume, the sum over days is less precise than this would make each of them. A
/// day may drop the more, the rarer it is, up to the second figure.
const NEGLIGIBLE_OF_DAYS: f64 = 1e-12;
const NEGLIGIBLE_OF_RARE_DAY: f64 = 1e-7;

/// About a minute.
const USUAL_BUDGET: f64 = 1e11;

/// The regimes that are gone through before they are summed, and their states let go.
const REGIMES_AT_ONCE: usize = 64;

/// The tables of waits begin at this share of the time between two completions.
const SHORTEST_WAIT: f64 = 0.01;

/// A queue at some time, which can go on from there.
///
/// ```
/// use qt_transient::{Measure, Queue, Service, Steps};
///
/// // Ten are present, and nobody else comes. The one server is busy for a long while yet.
/// let queue = Queue::new(Steps::constant(0.0)?, Service::exponential(1.0)?, Steps::constant(1.0)?);
/// let mut walk = queue.walk(10, &[Measure::InSystem])?;
///
/// walk.skip(1.0)?;
/// assert!((walk.instant()?.get(Measure::InSystem).unwrap().value - 9.0).abs() < 1e-6);
/// # Ok::<(), qt_transient::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Walk {
    queue: Arc<Queue>,
    wanted: Arc<Wanted>,
    grid: Grid,
    budget: Budget,
    negligible: f64,
    now: f64,
    strands: Vec<Strand>,
}

/// The queue on one of the days that an uncertain volume may bring.
#[derive(Debug, Clone)]
struct Strand {
    day: Day,
    state: State,
    /// Of the state, if it is known.
    remaining: Option<Remaining>,
}

/// A stretch that a walk has gone through, whose figures still depend on the servers after it.
#[derive(Debug, Clone)]
pub struct Stage {
    passages: Vec<Passage>,
}

impl Queue {
    /// Starts at time 0 with so many present, who have just come. The rows will have these measures.
    pub fn walk(&self, present: usize, measures: &[Measure]) -> Result<Walk, Error> {
        self.check(present)?;

        let load = self.arrivals.greatest() * self.service.mean();
        let limited = self.servers.values().iter().filter(|&&servers| servers < UNLIMITED as f64);
        let most_busy = limited.copied().fold(load, f64::max) + 1.0;
        let shortest = self.service.mean() / self.pace.greatest() / most_busy;

        let with_memory = (NEGLIGIBLE_WITH_MEMORY * load.max(1.0)).min(MOST_NEGLIGIBLE_WITH_MEMORY);
        let state = State::with_present(present, self);
        let strand = |day| Strand { day, state: state.clone(), remaining: None };

        Ok(Walk {
            queue: Arc::new(self.clone()),
            wanted: Arc::new(Wanted::new(measures, self)?),
            grid: Grid::new(SHORTEST_WAIT / (1.0 / shortest + self.impatience)),
            budget: Budget::new(USUAL_BUDGET),
            negligible: if self.service.is_exponential() { NEGLIGIBLE } else { with_memory },
            now: 0.0,
            strands: volume::days(self.volume_cv, load).into_iter().map(strand).collect(),
        })
    }
}

impl Walk {
    /// Goes on to a later time, and gives the figures of the way there.
    pub fn row(&mut self, until: f64) -> Result<Row, Error> {
        self.check_time(until)?;
        let mut row = self.row_of_days(|_, _| Ok(Sums::default()))?;

        while self.now < until {
            let end = (0..REGIMES_AT_ONCE).fold(self.now, |time, _| {
                if time < until { self.queue.regime(time).end } else { time }
            });
            let mut known: Vec<_> = self.strands.iter().map(|strand| strand.remaining).collect();

            let stage = self.stage(end.min(until))?;
            row.add(&self.reckon(&stage, &mut known)?);
            for (strand, remaining) in self.strands.iter_mut().zip(known) {
                strand.remaining = remaining;
            }
        }
        Ok(row)
    }

    /// Goes on to a later time, with no figures.
    pub fn skip(&mut self, until: f64) -> Result<(), Error> {
        self.check_time(until)?;
        if until == self.now {
            return Ok(());
        }

        let run = |strand: &Strand| {
            self.reckoner(strand).chain.run(
                strand.state.clone(),
                self.now..until,
                Follow::Queue,
                drop,
            )
        };
        let states = self.strands.iter().map(run).collect::<Result<_, _>>()?;
        self.arrive(until, states);
        Ok(())
    }

    /// The counts at the present instant, and the fate of one who arrives in it.
    pub fn instant(&self) -> Result<Row, Error> {
        self.row_of_days(|_, strand| self.reckoner(strand).of_instant(&strand.state, self.now))
    }

    /// The time that it has reached.
    pub fn now(&self) -> f64 {
        self.now
    }

    /// Sets the updates of a number that are left, before [`Error::TooLarge`].
    #[doc(hidden)]
    pub fn allow(&mut self, updates: f64) {
        self.budget = Budget::new(updates);
    }

    /// Lets the figures from tables be off by about a percent, which their errors then say.
    #[doc(hidden)]
    pub fn sketch_tables(&mut self) {
        Arc::make_mut(&mut self.wanted).is_sketch = true;
    }

    /// Drops chances up to this, where the figures are only to be compared with others.
    #[doc(hidden)]
    pub fn loosen(&mut self, negligible: f64) {
        self.negligible = self.negligible.max(negligible);
    }

    /// Changes the servers. They must stay as they were during any stage that is still to be read.
    #[doc(hidden)]
    pub fn staff(&mut self, servers: Steps) {
        Arc::make_mut(&mut self.queue).servers = servers;

        for strand in &mut self.strands {
            strand.remaining = None;
        }
    }

    /// Goes on to a later time.
    #[doc(hidden)]
    pub fn stage(&mut self, until: f64) -> Result<Stage, Error> {
        self.check_time(until)?;

        let pass = |strand: &Strand| self.reckoner(strand).pass(&strand.state, self.now..until);
        let passages: Vec<Passage> = self.strands.iter().map(pass).collect::<Result<_, _>>()?;

        self.arrive(until, passages.iter().map(|passage| passage.after.clone()).collect());
        Ok(Stage { passages })
    }

    /// The figures of a stage, under the servers that the walk has now.
    #[doc(hidden)]
    pub fn row_of(&self, stage: &Stage) -> Result<Row, Error> {
        self.reckon(stage, &mut vec![None; self.strands.len()])
    }

    /// The sum of the absolute differences from the chances of a walk that has the same servers now.
    #[doc(hidden)]
    pub fn distance(&self, other: &Self) -> f64 {
        let staffed = |walk: &Self, strand: &Strand| {
            walk.reckoner(strand).chain.staffed(strand.state.clone(), walk.now, Follow::Queue)
        };
        let of_day = |(own, theirs): (&Strand, &Strand)| {
            own.day.weight * staffed(self, own).distance(&staffed(other, theirs))
        };
        self.strands.iter().zip(&other.strands).map(of_day).sum()
    }

    /// Counts the chances as this much less certain.
    #[doc(hidden)]
    pub fn doubt(&mut self, slack: f64) {
        for strand in &mut self.strands {
            strand.state.slack += slack;
        }
    }

    /// How long it is from now until nobody waits, as far as a later time.
    #[doc(hidden)]
    pub fn clearing(&self, until: f64) -> Result<Clearing, Error> {
        let mut days = Vec::new();

        for strand in &self.strands {
            let mut curve = Curve::default();
            let chain = self.reckoner(strand).chain;

            chain.run(strand.state.clone(), self.now..until, Follow::Backlog, |leg| {
                curve.record(&leg)
            })?;
            days.push(OnDay { weight: strand.day.weight, curve });
        }
        Ok(Clearing { start: self.now, longest: until - self.now, days })
    }

    fn check_time(&self, until: f64) -> Result<(), Error> {
        require!(until >= self.now && until.is_finite(), "{until} is no time after {}", self.now);

        let Queue { arrivals, servers, pace, .. } = &*self.queue;
        let is_sharp = [arrivals, servers, pace].iter().all(|steps| steps.is_sharp_at(until));
        if is_sharp { Ok(()) } else { Err(Error::TooLarge) }
    }

    fn arrive(&mut self, time: f64, states: Vec<State>) {
        self.now = time;

        for (strand, mut state) in self.strands.iter_mut().zip(states) {
            // The closure has no bound anyway, and what was dropped long ago is forgotten.
            if self.queue.service.memory() > 0 {
                state.slack = 0.0;
            }
            *strand = Strand { day: strand.day, state, remaining: None };
        }
    }

    fn reckoner(&self, strand: &Strand) -> Reckoner<'_> {
        let usual = self.negligible;
        let of_day = (NEGLIGIBLE_OF_DAYS / strand.day.weight).min(NEGLIGIBLE_OF_RARE_DAY);
        let negligible = if self.strands.len() > 1 { usual.max(of_day) } else { usual };

        let factor = strand.day.factor;
        let chain = Chain { queue: &self.queue, factor, negligible, budget: &self.budget };
        Reckoner { chain, wanted: &self.wanted, grid: self.grid }
    }

    /// `remaining` is each day's before the stage, if it is known, and then after it.
    fn reckon(&self, stage: &Stage, remaining: &mut [Option<Remaining>]) -> Result<Row, Error> {
        let mut horizon = 0.0_f64;

        let row = self.row_of_days(|index, strand| {
            let reckoned =
                self.reckoner(strand).of_passage(&stage.passages[index], remaining[index])?;
            remaining[index] = reckoned.remaining;
            horizon = horizon.max(reckoned.horizon);
            Ok(reckoned.sums)
        })?;
        Ok(Row { horizon, ..row })
    }

    fn row_of_days(
        &self,
        mut of_day: impl FnMut(usize, &Strand) -> Result<Sums, Error>,
    ) -> Result<Row, Error> {
        let mut sums = Sums::default();
        let mut fewer_days = (self.strands.len() > 1).then(Sums::default);

        for (index, strand) in self.strands.iter().enumerate() {
            let own = of_day(index, strand)?;
            sums.add(strand.day.weight, &own);

            if let Some(fewer_days) = fewer_days.as_mut().filter(|_| index % 2 == 0) {
                fewer_days.add(2.0 * strand.day.weight, &own);
            }
        }

        let Self { queue, wanted, .. } = self;
        Ok(Row {
            queue: queue.clone(),
            wanted: wanted.clone(),
            sums,
            fewer_days,
            horizon: self.now,
        })
    }
}
