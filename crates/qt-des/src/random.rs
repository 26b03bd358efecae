//! The streams of random numbers, and the vector generators that are seeded from them.

use fearless_simd::{SimdFloatElement, f32x16, f64x8, i32x16, i64x8, prelude::*, u32x16, u64x8};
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
pub(crate) struct VectorSeed([[u64; 8]; 4]);

impl VectorSeed {
    pub fn new(rng: &mut impl Rng) -> Self {
        Self(std::array::from_fn(|_| std::array::from_fn(|_| rng.next_u64())))
    }
}

/// Vectors of uniform numbers, in one precision.
pub(crate) trait Uniforms<S: Simd> {
    type Vector: SimdFloat<S, Element = Self::Number>;
    type Number: SimdFloatElement + Into<f64>;

    fn load(simd: S, seed: &VectorSeed) -> Self;
    fn save(&self, seed: &mut VectorSeed);
    /// Strictly between 0 and 1, with mean one half.
    fn next(&mut self) -> Self::Vector;
    fn number(value: f64) -> Self::Number;
    /// The generator's whole output, for [`Self::is_below`] alone.
    fn bits(&mut self) -> Self::Vector;
    /// The bound that such bits are below with this chance.
    fn bound(chance: f64) -> Self::Number;
    fn is_below(bits: Self::Vector, bound: Self::Number) -> <Self::Vector as SimdBase<S>>::Mask;
}

/// Eight xoshiro256+. A uniform takes the top 52 bits.
pub(crate) struct Doubles<S: Simd>([u64x8<S>; 4]);

/// Sixteen xoshiro128+. A uniform takes the top 23 bits.
pub(crate) struct Singles<S: Simd>([u32x16<S>; 4]);

macro_rules! xoshiro {
    ($name:ident, $vector:ident, $number:ty, $unsigned:ident, $signed:ident, $integer:ty, $bits:expr, $shift:expr, $turn:expr) => {
        impl<S: Simd> Uniforms<S> for $name<S> {
            type Vector = $vector<S>;
            type Number = $number;

            #[inline(always)]
            fn load(simd: S, VectorSeed([a, b, c, d]): &VectorSeed) -> Self {
                let (a, b) = (u64x8::from_slice(simd, a), u64x8::from_slice(simd, b));
                let (c, d) = (u64x8::from_slice(simd, c), u64x8::from_slice(simd, d));
                Self([a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()])
            }

            #[inline(always)]
            fn save(&self, seed: &mut VectorSeed) {
                for at in 0..4 {
                    self.0[at].bitcast::<u64x8<S>>().store_slice(&mut seed.0[at]);
                }
            }

            #[inline(always)]
            fn bits(&mut self) -> $vector<S> {
                let [a, b, c, d] = self.0;
                let (c, e) = (c ^ a, d ^ b);
                self.0 = [a ^ e, b ^ c, c ^ (b << $shift), (e << $turn) | (e >> ($bits - $turn))];
                (a + d).bitcast()
            }

            fn bound(chance: f64) -> $number {
                let below =
                    (chance * 2.0_f64.powi($bits)).round() as i128 + i128::from(<$integer>::MIN);
                <$number>::from_bits(
                    (below.min(<$integer>::MAX.into()) as $integer).cast_unsigned(),
                )
            }

            #[inline(always)]
            fn is_below(bits: $vector<S>, bound: $number) -> <$vector<S> as SimdBase<S>>::Mask {
                bits.bitcast::<$signed<S>>().simd_lt(bound.to_bits().cast_signed())
            }

            #[inline(always)]
            fn next(&mut self) -> $vector<S> {
                let top = self.bits().bitcast::<$unsigned<S>>()
                    >> ($bits + 1 - <$number>::MANTISSA_DIGITS);
                let from_one = top | <$number>::to_bits(1.0);
                from_one.bitcast::<$vector<S>>() - (1.0 - <$number>::EPSILON / 2.0)
            }

            #[inline(always)]
            fn number(value: f64) -> $number {
                value as $number
            }
        }
    };
}

xoshiro!(Doubles, f64x8, f64, u64x8, i64x8, i64, 64, 17, 45);
xoshiro!(Singles, f32x16, f32, u32x16, i32x16, i32, 32, 9, 11);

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
            let mut uniforms = Doubles::load(simd, &seed);
            [(); 4].map(|()| uniforms.next()[3])
        });
        assert_eq!(
            drawn.map(|uniform| (uniform * (1_u64 << 52) as f64) as u64),
            expected.map(|bits| bits >> 12)
        );
    }
}
