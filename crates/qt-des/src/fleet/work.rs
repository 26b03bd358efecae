//! What a request asks of a replica, and how long it will wait for that.

use super::batching::{TokenDraws, Tokens};
use super::stage::Stage;
use crate::events::demands::Demands;
use crate::instant::end_of_instant;
use crate::random::{Chance, Seed};
use crate::variates::Variates;
use crate::{Schedule, Times};

/// What one attempt asks for.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Work {
    /// Its service time on a slot of its own.
    pub time: f64,
    /// What it asks of a language model, in place of that.
    pub tokens: Tokens,
}

pub(super) struct Draws<'a> {
    pub demands: Demands,
    tokens: Option<TokenDraws<'a>>,
    /// None where service times are recorded: a retry then takes as long as the first attempt.
    of_retries: Option<Variates>,
    /// The speed of service by the clock, and the number of its present step.
    speeds: Option<&'a Schedule>,
    step: u64,
}

impl<'a> Draws<'a> {
    pub fn new(stage: &'a Stage, seed: Seed) -> Self {
        let service = stage.system.stations[0].service(0);
        let draws_anew = stage.fleet.client.is_some() && !matches!(service, Times::Recorded(_));
        let speeds = stage.span.service_schedule.as_ref();
        let batching = stage.fleet.batching.as_ref();

        Self {
            tokens: batching.map(|it| TokenDraws::new(&it.tokens, it.server.memory, seed)),
            demands: Demands::new(stage.system, seed),
            of_retries: draws_anew.then(|| Variates::new(service, seed.stream(Chance::Retries))),
            speeds,
            step: speeds.map_or(0, Schedule::first_step),
        }
    }

    #[inline(always)]
    pub fn first_attempt(&mut self, now: f64) -> Work {
        if let Some(tokens) = &mut self.tokens {
            return Work { tokens: tokens.next(), ..Work::default() };
        }

        let time = self.demands.service(0, 0);
        Work { time: self.at_speed(time, now), ..Work::default() }
    }

    /// That of the attempt which follows one with this work.
    pub fn retry(&mut self, work: Work, now: f64) -> Work {
        match self.of_retries.as_mut().map(Variates::next) {
            Some(time) => Work { time: self.at_speed(time, now), ..work },
            None => work,
        }
    }

    /// An attempt keeps the speed that holds when it is sent.
    #[inline(always)]
    fn at_speed(&mut self, time: f64, now: f64) -> f64 {
        let Some(speeds) = self.speeds else { return time };

        while speeds.step(self.step).end <= end_of_instant(now) {
            self.step += 1;
        }
        time / speeds.step(self.step).value
    }
}
