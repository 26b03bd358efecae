//! The service law, as the chain takes it.
//!
//! A server that has long been busy is in its phases with the law `ū`, and finishes at the rate `μ`,
//! one over the mean. If all busy servers were like that, the queue would be the exponential one. So
//! the chain keeps only how far they are from it: the *memory* of each state, which is the expected
//! number of servers in each phase, less `ū` times the number busy.
//!
//! Its entries add up to 0, so the last is left out. An exponential law has none.

use nalgebra::{DMatrix, DVector};
use qt_dist::signed::SignedPhases;
use qt_dist::{Law, PhaseType};

use crate::error::{Error, require};

/// The entries of the longest memory that the chain has a kernel for.
pub(crate) const LONGEST_MEMORY: usize = 7;

/// The search for eigenvalues takes a few rounds for each. One that takes this many is going round.
const MOST_ROUNDS: usize = 1000;

/// The law of the work that a customer brings.
///
/// ```
/// use qt_dist::PhaseType;
/// use qt_transient::Service;
///
/// let erlang = PhaseType::coxian(&[2.0, 2.0], &[1.0])?;
/// assert_eq!(Service::in_phases(&erlang)?.mean(), 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Service {
    /// The law itself, for response times. The rest may be of a stand-in.
    pub(crate) law: Law,
    /// `σ − ū`: what a server that starts adds to the memory.
    pub(crate) fresh: Vec<f64>,
    /// What each entry of the memory adds to the rate of completions.
    pub(crate) haste: Vec<f64>,
    /// `S + s ū`, by columns: how each entry of the memory feeds on all of them.
    pub(crate) fading: Vec<f64>,
    /// Steps at this rate follow the fading without overshoot.
    pub(crate) stiffness: f64,
}

impl Service {
    /// The exponential law, for which the solver is exact.
    pub fn exponential(mean: f64) -> Result<Self, Error> {
        let law = Law::exponential(mean).map_err(|why| Error::Invalid(why.to_string()))?;

        Ok(Self { law, fresh: Vec::new(), haste: Vec::new(), fading: Vec::new(), stiffness: 0.0 })
    }

    /// A law of up to 8 phases.
    pub fn in_phases(law: &PhaseType) -> Result<Self, Error> {
        Self::new(law.clone().into(), law.start(), &law.generator())
    }

    /// Signed phases that stand in for a law of the same mean.
    #[doc(hidden)]
    pub fn signed(law: &Law, phases: &SignedPhases) -> Result<Self, Error> {
        Self::new(law.clone(), phases.start(), &phases.generator())
    }

    /// The same phases, as a stand-in for a law of the same mean.
    #[doc(hidden)]
    #[must_use]
    pub fn standing_for(self, law: &Law) -> Self {
        Self { law: law.clone(), ..self }
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.law.mean()
    }

    /// Whether the solver is exact for it.
    pub fn is_exponential(&self) -> bool {
        self.memory() == 0
    }

    /// The starts that make up for one completion that came too early.
    ///
    /// The stand-in of a steady law has ripples, in which its density is below 0. Cutting those off would
    /// shorten the service. Each completion too many takes away the work that a long-busy server has
    /// left, `(1 + cv²)/2` means, and each start in the memory adds the rest of one mean.
    pub(crate) fn amends(&self) -> f64 {
        /// A law with a greater cv has no ripples to speak of, and its starts add too little.
        const STEADY: f64 = 0.6;

        let cv = self.law.cv();
        if cv < STEADY { (1.0 + cv * cv) / (1.0 - cv * cv) } else { 0.0 }
    }

    /// The number of entries in the memory.
    pub(crate) fn memory(&self) -> usize {
        self.fresh.len()
    }

    fn new(law: Law, start: &[f64], generator: &[Vec<f64>]) -> Result<Self, Error> {
        /// Rounding leaves the start of a fitted law this far from adding up to 1.
        const ROUNDING: f64 = 1e-6;

        let total: f64 = start.iter().sum();
        require!((total - 1.0).abs() < ROUNDING, "a service must take some time");

        let phases = start.len();
        let last = phases - 1;
        if last > LONGEST_MEMORY {
            return Err(Error::Phases);
        }

        let moves = DMatrix::from_fn(phases, phases, |from, to| generator[from][to]);
        let exits = -moves.column_sum();
        let sojourns = (-moves.transpose()).lu().solve(&DVector::from_column_slice(start));
        let sojourns = sojourns.ok_or(Error::Phases)?;
        let long_busy = &sojourns / sojourns.sum();

        let whole = |from: usize, to: usize| moves[(from, to)] + exits[from] * long_busy[to];
        let fading = DMatrix::from_fn(last, last, |from, to| whole(from, to) - whole(last, to));

        Ok(Self {
            law,
            fresh: (0..last).map(|phase| start[phase] - long_busy[phase]).collect(),
            haste: (0..last).map(|phase| exits[phase] - exits[last]).collect(),
            stiffness: stiffness(&fading).ok_or(Error::Phases)?,
            fading: fading.as_slice().to_vec(),
        })
    }
}

/// A step at the rate `Λ` multiplies a wave `exp(z t)` by `1 + z/Λ`, which is least at `Λ = |z|²/|Re z|`.
/// None if a wave does not fade.
fn stiffness(fading: &DMatrix<f64>) -> Option<f64> {
    if fading.is_empty() {
        return Some(0.0);
    }

    let mut stiffness = 0.0_f64;
    for wave in fading.clone().try_schur(f64::EPSILON, MOST_ROUNDS)?.complex_eigenvalues().iter() {
        let damping = Some(-wave.re).filter(|&damping| damping > 0.0)?;
        stiffness = stiffness.max(wave.norm_sqr() / damping);
    }
    Some(stiffness)
}
