//! The streams of random numbers, and the vector generators that are seeded from them.

use fearless_simd::{SimdFloatElement, SimdIntElement, f64x8, i64x8, prelude::*, u64x8};
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

/// A source of chance. Each has its own stream, so that two designs share their random numbers.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Chance {
    Arrivals { class: usize },
    Service { station: usize, class: usize },
    Patience,
    Routing,
    Order,
    Lanes,
}

/// The seed of one replication.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seed {
    pub seed: u64,
    pub replication: usize,
}

impl Seed {
    pub fn stream(self, chance: Chance) -> Pcg64Dxsm {
        let (kind, index) = match chance {
            Chance::Arrivals { class } => (0, class),
            Chance::Service { station, class } => (1, station << 12 | class),
            Chance::Patience => (2, 0),
            Chance::Routing => (3, 0),
            Chance::Order => (4, 0),
            Chance::Lanes => (5, 0),
        };
        let stream = (self.replication as u128) << 32 | (index as u128) << 4 | kind;
        // Streams that start from one state are related, so each starts far along the seed's own.
        let mut states = Pcg64Dxsm::seed_from_u64(self.seed);
        states.advance(2 * stream);
        Pcg64Dxsm::new(states.random(), stream)
    }
}

/// The state of several xoshiro generators (Blackman and Vigna, 2021), side by side.
#[derive(Debug, Clone)]
pub(crate) struct VectorSeed<const LANES: usize>([[u64; LANES]; 4]);

impl<const LANES: usize> VectorSeed<LANES> {
    pub fn new(rng: &mut impl Rng) -> Self {
        Self(std::array::from_fn(|_| std::array::from_fn(|_| rng.next_u64())))
    }
}

/// Vectors of uniform numbers, in one precision.
pub(crate) trait Uniforms<S: Simd> {
    type Vector: SimdFloat<S, Element = Self::Number, Mask = Self::Mask>;
    type Number: SimdFloatElement + Into<f64>;
    /// Whole numbers of the same width.
    type Counts: SimdInt<S, Element = Self::Count, Mask = Self::Mask>;
    type Count: SimdIntElement + Into<i64>;
    type Mask: SimdMask<S, Ints = Self::Counts> + Select<Self::Vector> + Select<Self::Counts>;

    /// One vector of the generators, from the `first`.
    fn load<const LANES: usize>(simd: S, seed: &VectorSeed<LANES>, first: usize) -> Self;
    fn save<const LANES: usize>(&self, seed: &mut VectorSeed<LANES>, first: usize);
    /// The generator's whole output.
    fn bits(&mut self) -> Self::Counts;
    /// Another draw from the same bits, by a multiplication. The pairs make a golden-ratio lattice,
    /// so two choices made with them are independent to within a few parts in a billion.
    fn other_bits(bits: Self::Counts) -> Self::Counts;
    /// The bound that such bits are below with this chance.
    fn bound(chance: f64) -> Self::Count;
    /// Strictly between 0 and 1, with mean one half.
    fn uniform(bits: Self::Counts) -> Self::Vector;
    fn number(value: f64) -> Self::Number;
    /// The nearest that fits.
    fn count(value: f64) -> Self::Count;
    fn real(counts: Self::Counts) -> Self::Vector;

    #[inline(always)]
    fn next(&mut self) -> Self::Vector {
        Self::uniform(self.bits())
    }
}

/// Eight xoshiro256+. A uniform takes the top 52 bits.
pub(crate) struct EightDoubles<S: Simd>([u64x8<S>; 4]);

/// As many xoshiro256+ as a register holds.
pub(crate) struct Doubles<S: Simd>([S::u64s; 4]);

/// As many xoshiro128+ as a register holds. A uniform takes the top 23 bits.
pub(crate) struct Singles<S: Simd>([S::u32s; 4]);

macro_rules! xoshiro {
    ($name:ident, $vector:ty, $unsigned:ty, $signed:ty, $number:ty, $word:ty, $integer:ty, $shift:expr, $turn:expr) => {
        impl<S: Simd> Uniforms<S> for $name<S> {
            type Vector = $vector;
            type Number = $number;
            type Counts = $signed;
            type Count = $integer;
            type Mask = <$vector as SimdBase<S>>::Mask;

            #[inline(always)]
            fn load<const LANES: usize>(simd: S, seed: &VectorSeed<LANES>, first: usize) -> Self {
                let mut words = [<$unsigned>::splat(simd, 0); 4];
                for (word, stored) in words.iter_mut().zip(&seed.0) {
                    *word = <$unsigned>::from_fn(simd, |lane| stored[first + lane] as $word);
                }
                Self(words)
            }

            #[inline(always)]
            fn save<const LANES: usize>(&self, seed: &mut VectorSeed<LANES>, first: usize) {
                for (word, stored) in self.0.iter().zip(&mut seed.0) {
                    for (&lane, stored) in word.as_slice().iter().zip(&mut stored[first..]) {
                        *stored = lane.into();
                    }
                }
            }

            #[inline(always)]
            fn bits(&mut self) -> $signed {
                let [a, b, c, d] = self.0;
                let (c, e) = (c ^ a, d ^ b);
                let turned = (e << $turn) | (e >> (<$word>::BITS - $turn));
                self.0 = [a ^ e, b ^ c, c ^ (b << $shift), turned];
                (a + d).bitcast()
            }

            #[inline(always)]
            fn other_bits(bits: $signed) -> $signed {
                const GOLDEN: $word = (0x9e37_79b9_7f4a_7c15_u64 >> (64 - <$word>::BITS)) as $word;
                (bits.bitcast::<$unsigned>() * GOLDEN).bitcast()
            }

            fn bound(chance: f64) -> $integer {
                let all = 2.0_f64.powi(<$word>::BITS.cast_signed());
                let below = (chance * all).round() as i128 + i128::from(<$integer>::MIN);
                below.min(<$integer>::MAX.into()) as $integer
            }

            #[inline(always)]
            fn uniform(bits: $signed) -> $vector {
                let top =
                    bits.bitcast::<$unsigned>() >> (<$word>::BITS + 1 - <$number>::MANTISSA_DIGITS);
                let from_one = top | <$number>::to_bits(1.0);
                from_one.bitcast::<$vector>() - (1.0 - <$number>::EPSILON / 2.0)
            }

            #[inline(always)]
            fn number(value: f64) -> $number {
                value as $number
            }

            #[inline(always)]
            fn count(value: f64) -> $integer {
                value as $integer
            }

            #[inline(always)]
            fn real(counts: $signed) -> $vector {
                if <$word>::BITS == 32 {
                    return <$vector>::float_from(counts);
                }
                // Few processors convert vectors of 64 bits. A count fits in the fraction of this power of two.
                let whole = 1.0 / <$number>::EPSILON;
                (counts.bitcast::<$unsigned>() | whole.to_bits()).bitcast::<$vector>() - whole
            }
        }
    };
}

xoshiro!(EightDoubles, f64x8<S>, u64x8<S>, i64x8<S>, f64, u64, i64, 17, 45);
xoshiro!(Doubles, S::f64s, S::u64s, S::i64s, f64, u64, i64, 17, 45);
xoshiro!(Singles, S::f32s, S::u32s, S::i32s, f32, u32, i32, 9, 11);

/// A vector in memory makes the compiler align the caller's stack. Without one, a spilled register can
/// lie across two pages, which can halve the speed.
#[inline(always)]
pub(crate) fn align_stack<S: Simd>(simd: S) {
    std::hint::black_box(&f64x8::splat(simd, 0.0));
}

/// The natural logarithm of positive normal numbers, to within a few units in the last place.
#[inline(always)]
pub(crate) fn ln<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    const SPLIT: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const WHOLE: f64 = (1_u64 << 52) as f64;
    // x = m · 2^e with m within a factor of √2 of 1, and ln m = 2 atanh((m − 1) / (m + 1)).
    let bits = x.bitcast::<u64x8<S>>() + (1.0_f64.to_bits() - SPLIT);
    let exponent = ((bits >> 52) | WHOLE.to_bits()).bitcast::<f64x8<S>>() - (WHOLE + 1023.0);
    let mantissa = ((bits & ((1 << 52) - 1)) + SPLIT).bitcast::<f64x8<S>>();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let (square, mut series) = (ratio * ratio, f64x8::splat(simd, 2.0 / 19.0));
    for term in [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series.mul_add(square, 2.0 / term);
    }
    exponent.mul_add(std::f64::consts::LN_2, series * ratio)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_vector_logarithm_matches_the_scalar_one() {
        let rng = &mut Pcg64Dxsm::seed_from_u64(1);
        for _ in 0..2000 {
            let numbers: [f64; 8] =
                std::array::from_fn(|at| rng.random::<f64>().powi(1 << (at / 2)));
            let logs =
                dispatch!(Level::new(), simd => *ln(simd, f64x8::from_slice(simd, &numbers)));
            numbers.iter().zip(logs).for_each(|(x, log)| {
                approx::assert_relative_eq!(log, x.ln(), epsilon = 0.0, max_relative = 2e-15)
            });
        }
    }

    #[test]
    fn the_vector_generator_is_xoshiro() {
        // The first outputs of xoshiro256+ from the state (1, 2, 3, 4), by its authors' reference code.
        let expected: [u64; 4] = [5, 211106232532999, 211106635186183, 9223759065350669058];
        let seed = VectorSeed([[1; 8], [2; 8], [3; 8], [4; 8]]);
        let drawn = dispatch!(Level::new(), simd => {
            let mut uniforms = EightDoubles::load(simd, &seed, 0);
            [(); 4].map(|()| uniforms.next()[3])
        });
        assert_eq!(
            drawn.map(|uniform| (uniform * (1_u64 << 52) as f64) as u64),
            expected.map(|bits| bits >> 12)
        );
    }
}
