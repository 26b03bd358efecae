//! The streams of random numbers.
//!
//! Each source of chance in each replication has a stream of its own. So no figure depends on which
//! thread runs what, and two designs that are run with one seed see the same customers, which makes
//! the difference between them far more precise than either ("common random numbers").

mod logarithm;
mod xoshiro;

use fearless_simd::{f64x8, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

pub(crate) use logarithm::ln;
pub(crate) use xoshiro::{Doubles, EightDoubles, Singles, Uniforms, VectorSeed};

// A stream's number holds, from its lowest bit up: the kind of chance, the class, the station and
// the replication. Each field has room for the most that a system may have.
const CLASS_SHIFT: u32 = 4;
const STATION_SHIFT: u32 = 16;
const REPLICATION_SHIFT: u32 = 32;

/// A source of chance.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Chance {
    Arrivals {
        class: usize,
    },
    Service {
        station: usize,
        class: usize,
    },
    Patience,
    Routing,
    /// Who is next under service in random order.
    Order,
    /// Everything in the lanes engine.
    Lanes,
    Balking,
    BatchSizes {
        class: usize,
    },
    /// What a run through a span draws beside its traffic: its volume, its backlog and its probe.
    Opening,
    /// Which replica of a fleet gets a request.
    Balancing,
    Startups,
    /// How long a client holds a retry back.
    Jitter,
    /// The service times of retries, so that first attempts keep theirs however many there are.
    Retries,
}

impl Chance {
    /// Its stream's number within a replication. Seeded figures depend on these, so a new kind
    /// takes a new one, below 16: the class begins at the next bit.
    fn number(self) -> u128 {
        let of_class = |class: usize| (class as u128) << CLASS_SHIFT;
        let of_station = |station: usize| (station as u128) << STATION_SHIFT;

        match self {
            Self::Arrivals { class } => of_class(class),
            Self::Service { station, class } => 1 | of_class(class) | of_station(station),
            Self::Patience => 2,
            Self::Routing => 3,
            Self::Order => 4,
            Self::Lanes => 5,
            Self::Balking => 6,
            Self::BatchSizes { class } => 7 | of_class(class),
            Self::Opening => 8,
            Self::Balancing => 9,
            Self::Startups => 10,
            Self::Jitter => 11,
            Self::Retries => 12,
        }
    }
}

/// The seed of one replication.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seed {
    pub seed: u64,
    pub replication: usize,
}

impl Seed {
    pub fn stream(self, chance: Chance) -> Pcg64Dxsm {
        let stream = (self.replication as u128) << REPLICATION_SHIFT | chance.number();

        // Streams that start from one state are related, so each draws its state from its own place
        // along the seed's stream. A state takes two draws.
        let mut states = Pcg64Dxsm::seed_from_u64(self.seed);
        states.advance(2 * stream);

        Pcg64Dxsm::new(states.random(), stream)
    }
}

/// A vector in memory makes the compiler align the caller's stack. Without one, a spilled register
/// can lie across two pages, which can halve the speed.
#[inline(always)]
pub(crate) fn align_stack<S: Simd>(simd: S) {
    std::hint::black_box(&f64x8::splat(simd, 0.0));
}
