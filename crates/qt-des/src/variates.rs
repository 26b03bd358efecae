//! Gaps and service times, drawn in batches.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use qt_dist::Branch;
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::Times;
use crate::random::{EightDoubles, Uniforms, VectorSeed, align_stack, ln};

const BATCH: usize = 128;

type Fill = Box<dyn FnMut(&mut [f64; BATCH]) + Send>;

/// An endless supply of times. A recording goes on with infinity.
pub(crate) struct Variates {
    fill: Fill,
    batch: Box<[f64; BATCH]>,
    used: usize,
}

impl Variates {
    pub fn new(times: &Times, mut rng: Pcg64Dxsm) -> Self {
        let from = |mut next: Box<dyn FnMut() -> f64 + Send>| -> Fill {
            Box::new(move |batch| batch.fill_with(&mut next))
        };
        let fill: Fill = match times.clone() {
            Times::Law(law) => match law
                .erlang_branches()
                .filter(|all| all.len() <= 16 && all.iter().all(|branch| branch.phases <= 16))
            {
                Some(branches) => {
                    let (mut seed, level) = (VectorSeed::new(&mut rng), Level::new());
                    Box::new(
                        move |batch| dispatch!(level, simd => hyper_erlang(simd, &branches, &mut seed, batch)),
                    )
                }
                None => Box::new(move |batch| batch.fill_with(|| rng.sample(&law))),
            },
            Times::Map(map) => {
                let mut gaps = map.into_gaps(rng);
                from(Box::new(move || gaps.next().unwrap_or(f64::INFINITY)))
            }
            Times::Recorded(recording) => {
                let mut indices = 0..recording.count;
                Box::new(move |batch| {
                    batch.fill_with(|| indices.next().map_or(f64::INFINITY, &*recording.get))
                })
            }
        };
        Self { fill, batch: Box::new([0.0; BATCH]), used: BATCH }
    }

    /// The times of arrivals: the running sums of the gaps, with their rounding carried along.
    pub fn arrivals(times: &Times, rng: Pcg64Dxsm) -> Self {
        let mut gaps = Self::new(times, rng);
        if !matches!(times, Times::Recorded(_)) {
            let (mut inner, mut base, mut carried) = (gaps.fill, 0.0, 0.0);
            gaps.fill = Box::new(move |batch| {
                inner(batch);
                let mut offset: f64 = carried;
                for time in batch.iter_mut() {
                    offset += *time;
                    *time = base + offset;
                }
                (base, carried) = (batch[BATCH - 1], offset - (batch[BATCH - 1] - base));
            });
        }
        gaps
    }

    #[inline(always)]
    pub fn next(&mut self) -> f64 {
        if self.used >= BATCH {
            (self.fill)(&mut self.batch);
            self.used = 0;
        }
        self.used += 1;
        self.batch[self.used - 1]
    }
}

/// A sum of exponentials is the logarithm of a product of uniforms: one logarithm for all phases.
#[inline(always)]
fn hyper_erlang<S: Simd>(
    simd: S,
    branches: &[Branch],
    seed: &mut VectorSeed<8>,
    batch: &mut [f64; BATCH],
) {
    align_stack(simd);
    let mut uniforms = EightDoubles::load(simd, seed, 0);
    let longest = branches.iter().map(|branch| branch.phases).max().unwrap_or(1);
    for times in batch.as_chunks_mut::<8>().0 {
        let (mut phases, mut rate) =
            (f64x8::splat(simd, branches[0].phases as f64), f64x8::splat(simd, branches[0].rate));
        if branches.len() > 1 {
            let (choice, mut below) = (uniforms.next(), 0.0);
            for pair in branches.windows(2) {
                below += pair[0].probability;
                let chosen = choice.simd_ge(below);
                phases = chosen.select(f64x8::splat(simd, pair[1].phases as f64), phases);
                rate = chosen.select(f64x8::splat(simd, pair[1].rate), rate);
            }
        }
        let mut product = uniforms.next();
        for phase in 1..longest {
            product = phases.simd_gt(phase as f64).select(product * uniforms.next(), product);
        }
        (-ln(simd, product) / rate).store_slice(times);
    }
    uniforms.save(seed, 0);
}
