//! A language-model server, with what its requests ask for.

use qt_des::fleet::FleetStatistic::{self, Tpot, TpotQuantile, Ttft, TtftQuantile};
use qt_des::fleet::batching::{self, Costs, Server, TokenSource, Tokens};

use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::units::text::{grouped, rounded, time_text};

/// What its answers have unasked.
pub(crate) const USUAL_STATISTICS: [FleetStatistic; 4] =
    [Ttft, TtftQuantile(0.99), Tpot, TpotQuantile(0.99)];

#[derive(Debug, Clone)]
pub(crate) struct Batching {
    pub server: Server,
    tokens: TokenSource,
    means: MeanTokens,
    /// One replica answers at most one request in this time.
    least_time_each: f64,
}

#[derive(Debug, Clone, Copy)]
struct MeanTokens {
    input: f64,
    output: f64,
}

impl MeanTokens {
    fn of(requests: &[Tokens]) -> Self {
        let mean = |part: fn(&Tokens) -> u32| {
            requests.iter().map(|it| f64::from(part(it))).sum::<f64>() / requests.len() as f64
        };

        Self { input: mean(|it| it.input), output: mean(|it| it.output) }
    }
}

impl Batching {
    pub fn new(server: Server, tokens: TokenSource) -> Self {
        let sample = tokens.sample(server.memory);

        Self {
            server,
            tokens,
            means: MeanTokens::of(&sample),
            least_time_each: server.least_time_each(&sample),
        }
    }

    /// The same requests at another server.
    pub fn with_server(&self, server: Server) -> Self {
        if server == self.server { self.clone() } else { Self::new(server, self.tokens.clone()) }
    }

    /// The same with only the first rows of a replayed log.
    pub fn of_first(&self, count: usize) -> Self {
        let TokenSource::Recorded(rows) = &self.tokens else { return self.clone() };

        Self::new(self.server, TokenSource::Recorded(rows.iter().take(count).copied().collect()))
    }

    /// The service time with which plain slots would have a replica's greatest throughput. No request
    /// takes it, but loads and first guesses follow from it as they do for any fleet.
    pub fn nominal_service(&self) -> f64 {
        self.least_time_each * self.server.slots as f64
    }

    pub fn for_the_simulator(&self) -> batching::Batching {
        batching::Batching { server: self.server, tokens: self.tokens.clone() }
    }

    /// The error for traffic that would keep `offered` such slots busy.
    pub fn overloaded(&self, offered: f64, replicas: usize, timed: bool) -> Error {
        let rate = offered / self.nominal_service();
        let most_each = self.least_time_each.recip();

        Error::new(BatchingProblem::Overloaded { rate, most_each, replicas, timed })
    }

    /// All but its slots.
    pub fn describe_server(&self, timed: bool) -> Vec<String> {
        let Server { budget, memory, costs, .. } = self.server;

        let steps = format!(
            "steps of up to {} tokens in {}",
            grouped(budget),
            describe_costs(&costs, timed)
        );
        let memory = memory.map(|tokens| format!("memory for {} tokens", grouped(tokens)));
        [steps].into_iter().chain(memory).collect()
    }

    pub fn describe_tokens(&self) -> String {
        let MeanTokens { input, output } = self.means;

        format!("mean tokens {} in and {} out", rounded(input, 4), rounded(output, 4))
    }
}

pub(crate) fn describe_costs(costs: &Costs, timed: bool) -> String {
    format!(
        "{} + {} a token + {} a token of context",
        time_text(costs.step, timed),
        time_text(costs.per_token, timed),
        time_text(costs.per_context, timed)
    )
}
