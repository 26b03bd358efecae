//! Gaps and service times, drawn in batches.
//!
//! A batch pays once for the dynamic call that picks the law, and lets the commonest laws, the
//! mixtures of Erlangs, be drawn eight at a time.

use std::hint::cold_path;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use qt_dist::{Branch, Law};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::onset::Onset;
use crate::random::{Chance, EightDoubles, Seed, Uniforms, VectorSeed, align_stack, ln};
use crate::{Recording, Source, System, Times};

/// The times drawn at once. Seeded figures depend on it.
const BATCH: usize = 128;

/// The most branches drawn in vectors, where every draw pays for every branch.
const MOST_BRANCHES: usize = 16;

/// The most phases drawn in vectors. A product of this many uniforms, each at least 2⁻⁵³, is still
/// a normal number, as [`ln`] requires.
const MOST_PHASES: usize = 16;

type Batch = [f64; BATCH];

/// Overwrites a batch with the next times.
type Fill = Box<dyn FnMut(&mut Batch) + Send>;

/// An endless supply of times. A recording goes on with infinity.
pub(crate) struct Variates {
    fill: Fill,
    batch: Box<Batch>,
    used: usize,
}

impl Variates {
    /// The times as they are drawn or recorded.
    pub fn new(times: &Times, rng: Pcg64Dxsm) -> Self {
        Self::filled_by(fill_from(times, rng))
    }

    /// The times at which a source's customers arrive: those recorded, or else the running sums of
    /// the gaps. Those who come together each get the same time.
    pub fn arrivals(system: &System, class: usize, seed: Seed) -> Self {
        Self::arrivals_from(&Onset::Fresh, system, class, seed)
    }

    /// The same for arrivals that begin like this.
    pub fn arrivals_from(onset: &Onset, system: &System, class: usize, seed: Seed) -> Self {
        let Source { arrivals, batch, .. } = &system.sources[class];
        let rng = seed.stream(Chance::Arrivals { class });

        let times = match arrivals {
            Times::Recorded(_) => Self::new(arrivals, rng),
            Times::Law(_) | Times::Map(_) => {
                Self::filled_by(running_sums(fill_gaps(arrivals, onset, rng)))
            }
        };
        let Some(sizes) = batch.clone() else { return times };

        let sizes = Self::new(&sizes.into(), seed.stream(Chance::BatchSizes { class }));
        Self::filled_by(repeated(times, sizes))
    }

    pub fn recorded(recording: &Recording) -> Self {
        Self::filled_by(fill_from_recording(recording.clone()))
    }

    fn filled_by(fill: Fill) -> Self {
        Self { fill, batch: Box::new([0.0; BATCH]), used: BATCH }
    }

    #[inline(always)]
    pub fn next(&mut self) -> f64 {
        if self.used >= BATCH {
            cold_path();
            (self.fill)(&mut self.batch);
            self.used = 0;
        }

        self.used += 1;
        self.batch[self.used - 1]
    }
}

fn fill_gaps(gaps: &Times, onset: &Onset, mut rng: Pcg64Dxsm) -> Fill {
    match onset {
        Onset::Fresh => fill_from(gaps, rng),
        Onset::Residual(residual) => {
            let mut first = Some(residual.draw(&mut rng));
            let mut fill = fill_from(gaps, rng);

            Box::new(move |batch| {
                fill(batch);
                batch[0] = first.take().unwrap_or(batch[0]);
            })
        }
        Onset::Phases(phases) => {
            let phases = phases.clone();
            let mut phase = phases.first(&mut rng);

            Box::new(move |batch| batch.fill_with(|| phases.gap(&mut phase, &mut rng)))
        }
    }
}

fn fill_from(times: &Times, rng: Pcg64Dxsm) -> Fill {
    match times.clone() {
        Times::Law(law) => fill_from_law(law, rng),
        Times::Map(map) => {
            let mut gaps = map.into_gaps(rng);
            Box::new(move |batch| batch.fill_with(|| gaps.next().unwrap_or(f64::INFINITY)))
        }
        Times::Recorded(recording) => fill_from_recording(recording),
    }
}

fn fill_from_recording(recording: Recording) -> Fill {
    let mut first = 0;

    Box::new(move |batch| {
        let length = recording.read(first, batch);
        batch[length..].fill(f64::INFINITY);
        first += length;
    })
}

fn fill_from_law(law: Law, mut rng: Pcg64Dxsm) -> Fill {
    if let Some(branches) = law.erlang_branches()
        && branches.len() <= MOST_BRANCHES
        && branches.iter().all(|branch| branch.phases <= MOST_PHASES)
    {
        let mut seed = VectorSeed::new(&mut rng);
        let level = Level::new();

        return Box::new(move |batch| {
            dispatch!(level, simd => hyper_erlang(simd, &branches, &mut seed, batch));
        });
    }

    Box::new(move |batch| batch.fill_with(|| rng.sample(&law)))
}

/// Turns gaps into times. Gaps are summed from the start of their batch, where the sum is small,
/// and what rounding takes from a batch's last time is carried into the next. So no error builds
/// up.
fn running_sums(mut gaps: Fill) -> Fill {
    let mut base = 0.0;
    let mut carried = 0.0;

    Box::new(move |batch| {
        gaps(batch);

        let mut offset: f64 = carried;
        for time in batch.iter_mut() {
            offset += *time;
            *time = base + offset;
        }

        let last = batch[BATCH - 1];
        carried = offset - (last - base);
        base = last;
    })
}

/// Gives each of the `times` as often as the next of the `counts` says.
fn repeated(mut times: Variates, mut counts: Variates) -> Fill {
    let mut time = 0.0;
    let mut left = 0;

    Box::new(move |batch| {
        batch.fill_with(|| {
            if left == 0 {
                time = times.next();
                left = counts.next() as u64;
            }
            left -= 1;
            time
        });
    })
}

/// Fills a batch from a mixture of Erlangs. A sum of exponentials is the logarithm of a product of
/// uniforms, so one logarithm does for all phases.
#[inline(always)]
fn hyper_erlang<S: Simd>(
    simd: S,
    branches: &[Branch],
    seed: &mut VectorSeed<8>,
    batch: &mut Batch,
) {
    align_stack(simd);
    let mut uniforms = EightDoubles::load(simd, seed, 0);
    let most_phases = branches.iter().map(|branch| branch.phases).max().unwrap_or(1);
    let (vectors, _) = batch.as_chunks_mut::<8>();

    for times in vectors {
        let mut phases = f64x8::splat(simd, branches[0].phases as f64);
        let mut rate = f64x8::splat(simd, branches[0].rate);

        // Each lane takes the last branch whose earlier ones its uniform has passed.
        if branches.len() > 1 {
            let choice = uniforms.next();
            let mut passed = 0.0;

            for [earlier, branch] in branches.array_windows() {
                passed += earlier.probability;
                let chosen = choice.simd_ge(passed);
                phases = chosen.select(f64x8::splat(simd, branch.phases as f64), phases);
                rate = chosen.select(f64x8::splat(simd, branch.rate), rate);
            }
        }

        let mut product = uniforms.next();
        for phase in 1..most_phases {
            product = phases.simd_gt(phase as f64).select(product * uniforms.next(), product);
        }

        (-ln(simd, product) / rate).store_slice(times);
    }

    uniforms.save(seed, 0);
}
