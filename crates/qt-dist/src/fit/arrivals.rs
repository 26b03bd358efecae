//! A Markovian arrival process for a series of gaps.

use super::crowding::{Crowding, drift};
use super::hidden::{Blocks, Hidden};
use super::{Summary, hyper_erlang};
use crate::{Error, Law, Map};

const MOST_PHASES: usize = 12;

/// The most blocks that one fit looks at. A longer series is sampled in stretches.
const MOST_BLOCKS: usize = 100_000;

/// A process fitted to arrivals.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ArrivalFit {
    /// The process. It has the rate of the series.
    pub map: Map,
    /// The law of the gaps, if they did as well taken as independent.
    pub renewal: Option<Law>,
    /// Its hidden states.
    pub states: usize,
    /// The typical relative error in how crowded its busy moments are, over the time scales.
    pub misfit: f64,
}

/// Fits a process that keeps the rate, the burstiness and the correlation of these gaps.
///
/// Hidden Markov models of up to eight states are fitted by EM, to single gaps and to blocks of 4,
/// 16, 64, … of them. The likeliest model is seldom the best for a queue, so each is then tuned, and
/// one is chosen, by how well it matches the crowding of arrivals over many time scales. Those near
/// `focus`, the mean service time where it is known, count most. Gaps may be 0.
pub fn arrivals(
    gaps: impl Iterator<Item = f64> + Clone + Sync,
    focus: Option<f64>,
) -> Result<ArrivalFit, Error> {
    weighted(gaps, focus, |_| 1.0)
}

/// The same for requests whose `durations` are known, for use with independent service times.
///
/// Durations may drift with the rate: say, be shorter at busy times. Such a model cannot hold that,
/// so the process is tuned to the crowding of work rather than of bare arrivals.
pub fn requests(
    gaps: impl Iterator<Item = f64> + Clone + Sync,
    durations: impl Iterator<Item = f64> + Clone,
) -> Result<ArrivalFit, Error> {
    let (gap, service) = (Summary::new(gaps.clone())?.mean, Summary::new(durations.clone())?);
    let stretch = (service.mean / gap).clamp(64.0, 1e9) as usize;
    let weights = drift(durations, &service, stretch);
    weighted(gaps, Some(service.mean), |index| weights.get(index / stretch).copied().unwrap_or(1.0))
}

fn weighted(
    gaps: impl Iterator<Item = f64> + Clone + Sync,
    focus: Option<f64>,
    weight: impl Fn(usize) -> f64 + Sync,
) -> Result<ArrivalFit, Error> {
    let Summary { count, mean, .. } = Summary::new(gaps.clone())?;
    let focus = focus
        .map(|focus| crate::error::positive("the time scale", focus).map(|focus| focus / mean))
        .transpose()?;
    let gaps = gaps.map(move |gap| gap / mean);
    let (crowding, law) = (
        Crowding::new(gaps.clone(), count, focus, weight),
        hyper_erlang(gaps.clone(), MOST_PHASES)?,
    );
    let independent = crowding.misfit(&Hidden::renewal(law.erlang_branches().unwrap_or_default()));
    let sizes = (0..7).map(|power| 4_usize.pow(power)).filter(|size| count / size >= 100);
    let series: Vec<Blocks> =
        sizes.map(|size| Blocks::new(gaps.clone(), count, size, MOST_BLOCKS)).collect();
    let shapes = |blocks: &Blocks| {
        if blocks.size == 1 {
            &[(2, 1), (2, 16), (3, 1), (3, 16), (4, 4), (6, 16)][..]
        } else {
            &[(2, 4), (3, 4), (4, 4), (6, 4), (8, 4)]
        }
    };
    let trials: Vec<_> = series
        .iter()
        .flat_map(|blocks| {
            shapes(blocks).iter().map(move |&(states, reach)| (blocks, states, reach))
        })
        .collect();
    // What a state must gain to be more than a fit to noise.
    let price = 5e-5 + 1.0 / count as f64;
    let attempt = |&(blocks, states, reach): &(&Blocks, usize, usize)| {
        let (model, misfit, strain) =
            tuned(&Hidden::fit(blocks, states, reach, MOST_PHASES), &crowding);
        (misfit + strain + price * (states as f64 + model.phases() as f64 / 4.0), misfit, model)
    };
    let results: Vec<_> = crate::parallel::map(&trials, attempt);
    let best = results
        .into_iter()
        .filter(|result| result.0 < independent)
        .min_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((_, misfit, model)) = best {
        let map = model.to_map()?;
        return Ok(ArrivalFit {
            map: map.scaled(mean * map.rate())?,
            renewal: None,
            states: model.states.len(),
            misfit: misfit.sqrt(),
        });
    }
    let law = law.scaled(mean)?;
    let phases =
        law.phase_type().ok_or_else(|| Error::malformed("the gaps", "have no phase-type fit"))?;
    Ok(ArrivalFit { map: phases.into(), renewal: Some(law), states: 1, misfit: independent.sqrt() })
}

/// The model with the spread of its rates and its pace of switching tuned to the crowding; its
/// misfit; and a cost for how far that moved it from the likeliest.
fn tuned(model: &Hidden, crowding: &Crowding) -> (Hidden, f64, f64) {
    let at = |[spread, pace]: [f64; 2]| model.adjusted(spread.exp(), (4.0 * pace).exp());
    let strain = |[spread, pace]: [f64; 2]| 0.01 * (spread * spread + pace * pace);
    let cost = |point: [f64; 2]| {
        Some(crowding.misfit(&at(point)) + strain(point))
            .filter(|cost| cost.is_finite())
            .unwrap_or(f64::MAX)
    };
    let (mut point, mut least, mut step) = ([0.0; 2], cost([0.0; 2]), 0.1);
    for _ in 0..100 {
        let around = [-step, 0.0, step]
            .into_iter()
            .flat_map(|across| [-step, 0.0, step].map(|up| [point[0] + across, point[1] + up]));
        match around
            .map(|point| (cost(point), point))
            .filter(|trial| trial.0 < least)
            .min_by(|a, b| a.0.total_cmp(&b.0))
        {
            Some(better) => (least, point) = better,
            None if step < 1e-3 => break,
            None => step /= 3.0,
        }
    }
    (at(point), least - strain(point), strain(point))
}
