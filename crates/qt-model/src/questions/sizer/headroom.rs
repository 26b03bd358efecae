//! By what share the traffic may grow before a size misses a target.
//!
//! That is a search for an arrival rate, which starts from figures that are known and needs only two
//! digits. An [`Aim`] names the growth, and one probe there corrects it. Where there is no aim, as in
//! a replay, the growth is bracketed and narrowed.

use qt_dist::numeric::root;

use super::aim::Aim;
use super::axis::Axis;
use super::demands::Demands;
use super::diffusion::Scale;
use super::gauge::Gauge;
use crate::answer::figures::{Figure, find};
use crate::error::ErrorKind;
use crate::methods::solved::Solved;
use crate::remark::of_size::Headroom;
use crate::scenario::queue::DraftQueue;
use crate::system::System;
use crate::system::rules::Servers;
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::Vary;

/// A probe settles the growth if it corrects it by less than this share, since the correction is
/// itself right to about a tenth. A formula is cheap enough to go on.
const SMALL_CORRECTION: f64 = 0.08;
const SMALL_CORRECTION_BY_FORMULA: f64 = 0.01;
const MOST_PROBES: usize = 5;

/// Growths are in the logarithm of the rate. A probe nearer than this would show mostly its own error.
const LEAST_GROWTH: f64 = 1e-3;

/// A simulation gives a headroom only if its noise leaves less than this share of it open.
const MOST_NOISE: f64 = 0.1;

/// Strides double up to this length, so that none steps over all the rates that miss a target.
const LONGEST_STRIDE: f64 = 0.4;

/// Targets that hold at this many times the traffic, and at such a load, are not likely to fail.
const OVERLOAD: f64 = 20.0;

/// A bracket is narrowed to this share of its growth, or of this one if that is more.
const CLOSENESS: f64 = 0.004;
const SMALL_GROWTH: f64 = 0.005;

/// A size, with its traffic free to grow.
struct Growing<'a> {
    /// Step 0 is the traffic as it is.
    axis: &'a Axis<'a>,
    /// Those that more traffic makes harder.
    targets: Vec<&'a Target>,
    solved: &'a Solved,
    gauge: Gauge<'a>,
    servers: usize,
    /// The offered load on each server; None for a finite source.
    load: Option<f64>,
    /// The places to wait with one more server, if that is worth knowing.
    places_with_one_more: Option<f64>,
}

/// `solved` has the figures of the queue as it is, and `sketch` its sketch, if one was made.
pub(super) fn of(
    queue: &DraftQueue,
    demands: &Demands,
    solved: &Solved,
    sketch: Option<Solved>,
) -> Headroom {
    let Some(Present { rate, load }) = Present::of(queue) else { return Headroom::NoRate };
    let axis = Axis::of_rates(queue, rate);

    let targets = demands.verdict.targets.iter().filter(|target| axis.helps(target));
    let targets: Vec<&Target> = targets.collect();
    let gauge = Gauge::new(&axis, &targets, &demands.verdict, solved, sketch);

    let servers = queue.servers.as_ref().and_then(Servers::most).unwrap_or(1);
    let places_with_one_more = places(queue, servers + 1).filter(|_| demands.vary == Vary::Servers);

    Growing { axis: &axis, targets, solved, gauge, servers, load, places_with_one_more }.headroom()
}

/// The traffic as it is.
struct Present {
    rate: f64,
    load: Option<f64>,
}

impl Present {
    /// None if it has no rate.
    fn of(queue: &DraftQueue) -> Option<Self> {
        let (rate, load) = match queue.system().ok()? {
            System::Queue(queue) => (queue.arrival_rate(), queue.load()),
            System::Replay(replay) => (replay.arrival_rate(), replay.load()),
            System::Network(_) | System::Fleet(_) => return None,
        };

        // A fitted process that follows a schedule has a rate of its own.
        (rate > 0.0).then(|| Self { rate: queue.traffic.arrival_rate().unwrap_or(rate), load })
    }
}

/// The places to wait beside these servers; None unless a diffusion knows what a server is worth.
fn places(queue: &DraftQueue, servers: usize) -> Option<f64> {
    let rules = &queue.rules;
    if rules.has_speeds() || rules.population.is_some() || rules.arrival_schedule.is_some() {
        return None;
    }

    let capacity = queue.room.capacity(&Servers::Fixed(servers)).ok()?;
    Some(capacity.map_or(f64::INFINITY, |capacity| (capacity - servers) as f64))
}

impl Growing<'_> {
    fn headroom(&self) -> Headroom {
        if self.solved.method != Method::Simulation {
            let is_lost = |target: &&Target| {
                let figure = self.solved.find(target.metric.statistic);
                figure.is_some_and(|figure| target.is_lost_in_the_error(figure))
            };
            if self.targets.iter().any(is_lost) {
                return Headroom::LostInError;
            }
            return self.aimed().or_else(|| self.bracketed()).unwrap_or(Headroom::Unsolved);
        }

        let is_clear = |target: &&Target| {
            let figure = self.solved.find(target.metric.statistic);
            let noise = figure.and_then(|figure| figure.error).unwrap_or(f64::INFINITY);
            figure.is_some_and(|figure| noise < MOST_NOISE * target.margin(figure.value))
        };
        let aimed = self.targets.iter().all(is_clear).then(|| self.aimed());
        aimed.flatten().unwrap_or(Headroom::LostInNoise)
    }

    fn aimed(&self) -> Option<Headroom> {
        let mut aim = Aim::new(self.axis, &self.targets, self.solved.method == Method::Erlang)?;
        if !aim.can_learn_from(&self.solved.figures) {
            return None;
        }
        aim.observe(0, &self.solved.figures);

        let is_formula = matches!(self.solved.method, Method::ClosedForm | Method::Erlang);
        let small = if is_formula { SMALL_CORRECTION_BY_FORMULA } else { SMALL_CORRECTION };
        let mut growth = Axis::growth(aim.least()?);

        for _ in 0..MOST_PROBES {
            let probed = Some(growth.max(LEAST_GROWTH)).filter(|&it| it < self.farthest())?;
            let step = Axis::grown_by(probed);
            let figures = self.gauge.figures(step).ok()?;

            aim.observe(step, &figures);
            growth = Axis::growth(aim.least()?).max(0.0);

            if (growth - probed).abs() <= small * growth || growth.max(probed) <= LEAST_GROWTH {
                return self
                    .is_sure(&aim, step, &figures, growth)
                    .then(|| self.found(&aim, growth));
            }
        }
        None
    }

    /// Whether figures at the far end of a simulation's intervals would give much the same growth.
    fn is_sure(&self, aim: &Aim, step: i64, figures: &[Figure], growth: f64) -> bool {
        let is_small = |steps| Axis::growth(steps).abs() <= MOST_NOISE * growth;
        self.solved.method != Method::Simulation
            || aim.clone().doubt(step, figures).is_some_and(is_small)
    }

    fn found(&self, aim: &Aim, growth: f64) -> Headroom {
        let one_more = |places| {
            aim.least_with(|scale| Scale { servers: scale.servers + 1.0, places, ..scale })
        };
        let step = self.places_with_one_more.and_then(one_more);

        Headroom::Share {
            share: growth.exp_m1(),
            is_simulated: self.solved.method == Method::Simulation,
            with_one_more: step.map(Axis::growth).filter(|&more| more > growth).map(f64::exp_m1),
        }
    }

    /// None if a probe has no answer.
    fn bracketed(&self) -> Option<Headroom> {
        let mut passed = 0.0;
        let mut spare = self.spare(&self.solved.figures).max(f64::MIN_POSITIVE);
        let mut stride = (self.servers as f64).recip().clamp(SMALL_GROWTH, LONGEST_STRIDE);

        while passed < self.farthest() {
            let growth = (passed + stride).min(self.farthest());
            let there = self.spare_at(growth)?;
            if there < 0.0 {
                let share = self.narrowed([passed, spare], [growth, there])?.exp_m1();
                return Some(Headroom::Share { share, is_simulated: false, with_one_more: None });
            }

            passed = growth;
            spare = there;
            stride = LONGEST_STRIDE.min(2.0 * stride);
        }
        Some(Headroom::Unbounded { times: passed.exp() })
    }

    /// The greatest growth seen to pass, between two that are each given with what they spare.
    fn narrowed(&self, [passed, spare]: [f64; 2], [failed, lack]: [f64; 2]) -> Option<f64> {
        let mut greatest = Some(passed);
        let spare_at = |offset_growth: f64| {
            let growth = offset_growth - SMALL_GROWTH;
            let spare = self.spare_at(growth);
            greatest = greatest.zip(spare).map(|(it, spare)| if spare > 0.0 { growth } else { it });

            // A 0 ends the narrowing.
            spare.unwrap_or(0.0)
        };

        root(spare_at, (failed + SMALL_GROWTH, lack), (passed + SMALL_GROWTH, spare), CLOSENESS);
        greatest
    }

    /// Never 0: a target that is only just met is met.
    fn spare_at(&self, growth: f64) -> Option<f64> {
        match self.gauge.figures(Axis::grown_by(growth)) {
            Ok(figures) => Some(self.spare(&figures)).map(|it| if it == 0.0 { 1.0 } else { it }),
            Err(why) => (why.kind() == ErrorKind::Unstable).then_some(-1.0),
        }
    }

    /// The margin of the tightest target, on a scale from −1 to 1.
    fn spare(&self, figures: &[Figure]) -> f64 {
        let spare = |target: &&Target| {
            let Some(figure) = find(figures, target.metric.statistic) else { return -1.0 };
            let size = target.bound + figure.value.abs();
            if size == 0.0 { 1.0 } else { target.margin(figure.value) / size }
        };
        self.targets.iter().map(spare).fold(1.0, f64::min)
    }

    fn farthest(&self) -> f64 {
        (OVERLOAD / self.load.unwrap_or(OVERLOAD.recip()).min(1.0)).ln()
    }
}
