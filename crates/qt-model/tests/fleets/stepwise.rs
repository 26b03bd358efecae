//! A language-model server followed one step and one request at a time, to check the simulator's sums.

use std::collections::VecDeque;

#[derive(Debug, Clone, Copy)]
pub struct Server {
    pub slots: usize,
    pub budget: u64,
    pub memory: Option<u64>,
    /// In seconds: of a step, of each of its tokens, and of each token of context.
    pub costs: [f64; 3],
}

#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub arrival: f64,
    pub input: u64,
    pub output: u64,
}

/// Times from a request's arrival.
#[derive(Debug, Clone, Copy)]
pub struct Answered {
    pub wait: f64,
    pub ttft: f64,
    pub latency: f64,
}

pub struct Replay {
    /// None for one whose client left.
    pub answers: Vec<Option<Answered>>,
    pub put_back: usize,
}

struct Job {
    request: Request,
    index: usize,
    unread: u64,
    context: u64,
    written: u64,
    start: Option<f64>,
    first_token: Option<f64>,
}

impl Server {
    /// As `key=value` words.
    pub fn limits(&self) -> String {
        let Self { slots, budget, memory, .. } = self;
        let memory = memory.map_or("unlimited".into(), |tokens| tokens.to_string());

        format!("batching.slots={slots} batching.budget={budget} batching.memory={memory}")
    }

    pub fn keys(&self) -> String {
        let [step, per_token, per_context] = self.costs;

        format!(
            "{} batching.step={step}s batching.per_token={per_token}s batching.per_context={per_context}s",
            self.limits()
        )
    }

    pub fn replay(&self, requests: &[Request]) -> Replay {
        self.replay_with(requests, f64::INFINITY, || 1.0)
    }

    /// Clients cancel after the `timeout`, and each step is longer by the factor that `noise` gives.
    pub fn replay_with(
        &self,
        requests: &[Request],
        timeout: f64,
        mut noise: impl FnMut() -> f64,
    ) -> Replay {
        let memory = self.memory.unwrap_or(u64::MAX);
        let held = |jobs: &[Job]| jobs.iter().map(|it| it.context + it.unread.max(1)).sum::<u64>();

        let mut replay = Replay { answers: vec![None; requests.len()], put_back: 0 };
        let mut line: VecDeque<Job> = requests.iter().enumerate().map(Job::new).collect();
        let mut running: Vec<Job> = Vec::new();
        let mut now = 0.0_f64;

        while !(line.is_empty() && running.is_empty()) {
            if running.is_empty() {
                now = now.max(line[0].request.arrival);
            }

            while held(&running) > memory {
                let job = running.pop().unwrap();
                line.push_front(Job { unread: job.request.input + job.written, context: 0, ..job });
                replay.put_back += 1;
            }

            let mut wanted: u64 = running.iter().map(|job| job.unread.max(1)).sum();
            while wanted < self.budget
                && running.len() < self.slots
                && let Some(job) = line.pop_front_if(|job| {
                    job.request.arrival <= now && held(&running) + job.unread <= memory
                })
            {
                wanted += job.unread;
                running.push(Job { start: job.start.or(Some(now)), ..job });
            }

            now += noise() * self.step(&mut running);

            let is_awaited = |job: &Job| now <= job.request.arrival + timeout;
            line.retain(is_awaited);
            running.retain(is_awaited);

            for job in running.iter_mut().filter(|job| job.unread == 0) {
                replay.answers[job.index] = job.write(now);
            }
            running.retain(|job| job.written < job.request.output);
        }
        replay
    }

    /// Spends the budget, and gives the time that this takes.
    fn step(&self, running: &mut [Job]) -> f64 {
        let mut tokens = 0;
        for job in running.iter_mut() {
            let own = job.unread.max(1).min(self.budget - tokens);
            assert!(own > 0);

            job.unread = job.unread.saturating_sub(own);
            job.context += own;
            tokens += own;
        }

        let [step, per_token, per_context] = self.costs;
        let context: u64 = running.iter().map(|job| job.context).sum();
        step + per_token * tokens as f64 + per_context * context as f64
    }
}

impl Job {
    fn new((index, &request): (usize, &Request)) -> Self {
        let unread = request.input;

        Self { request, index, unread, context: 0, written: 0, start: None, first_token: None }
    }

    /// Gives its times, if this token is its last.
    fn write(&mut self, now: f64) -> Option<Answered> {
        let Request { arrival, output, .. } = self.request;
        let first_token = *self.first_token.get_or_insert(now);
        self.written += 1;

        (self.written == output).then_some(Answered {
            wait: self.start? - arrival,
            ttft: first_token - arrival,
            latency: now - arrival,
        })
    }
}
