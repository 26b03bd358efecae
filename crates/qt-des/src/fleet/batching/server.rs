//! The settings of a language-model server, and the most that it can do.

use super::tokens::Tokens;

/// Those of a vLLM server on a middling GPU are of this order.
const USUAL_SLOTS: usize = 128;
const USUAL_BUDGET: u64 = 2048;

/// One language-model server.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Server {
    /// The most requests in one step.
    pub slots: usize,
    /// The most tokens in one step.
    pub budget: u64,
    /// The most tokens of context that it holds; None for no limit.
    pub memory: Option<u64>,
    /// The time of a step.
    pub costs: Costs,
}

/// A step takes `step + per_token × its tokens + per_context × its requests' context`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Costs {
    /// Of any step: reading the weights.
    pub step: f64,
    /// Of each token that it works on: the arithmetic.
    pub per_token: f64,
    /// Of each token that its requests hold at its end: reading their cache.
    pub per_context: f64,
}

/// What is known of a [`Server`]. The rest is for a fit to learn, or takes its usual value.
#[derive(Debug, Clone, Copy, Default)]
pub struct Given {
    pub slots: Option<usize>,
    pub budget: Option<u64>,
    pub memory: Option<Option<u64>>,
    pub step: Option<f64>,
    pub per_token: Option<f64>,
    pub per_context: Option<f64>,
}

impl Given {
    /// The server with the usual limits and no costs, wherever none are given.
    pub fn or_usual(&self) -> Server {
        Server {
            slots: self.slots.unwrap_or(USUAL_SLOTS),
            budget: self.budget.unwrap_or(USUAL_BUDGET),
            memory: self.memory.flatten(),
            costs: Costs {
                step: self.step.unwrap_or(0.0),
                per_token: self.per_token.unwrap_or(0.0),
                per_context: self.per_context.unwrap_or(0.0),
            },
        }
    }
}

impl Server {
    /// The server's time for each of such requests, if every step were as full as its tightest limit
    /// allows and nothing were computed twice. So no server answers more than one in this time.
    pub fn least_time_each(&self, requests: &[Tokens]) -> f64 {
        let budget = self.budget as f64;
        let mut turns = 0.0;
        let mut tokens = 0.0;
        let mut context = 0.0;

        for request in requests {
            let input = f64::from(request.input);
            let later = f64::from(request.output) - 1.0;
            let chunks = (input / budget).ceil();

            turns += chunks + later;
            tokens += input + later;

            // A prompt's context is least if its short chunk comes first.
            context += chunks * (input - budget * (chunks - 1.0) / 2.0);
            context += later * (input + (later + 1.0) / 2.0);
        }

        let by_memory = self.memory.map_or(0.0, |memory| context / memory as f64);
        let steps = (turns / self.slots as f64).max(tokens / budget).max(by_memory);

        self.costs.of(steps, tokens, context) / requests.len() as f64
    }

    pub(super) fn is_sound(&self) -> bool {
        let Costs { step, per_token, per_context } = self.costs;
        let is_time = |cost: &f64| (0.0..f64::INFINITY).contains(cost);

        [step, per_token, per_context].iter().all(is_time)
            && step + per_token + per_context > 0.0
            && self.slots > 0
            && self.budget > 0
    }
}

impl Costs {
    /// The time of some steps, with these sums of their tokens and of their contexts.
    #[inline]
    pub(super) fn of(&self, steps: f64, tokens: f64, context: f64) -> f64 {
        self.step * steps + self.per_token * tokens + self.per_context * context
    }
}
