//! Uniform numbers by the vector, from xoshiro generators (Blackman and Vigna, 2021).
//!
//! Each lane is a generator of its own. A step takes only shifts, sums and exclusive ors, which
//! every set of vector instructions has.

use fearless_simd::{SimdFloatElement, SimdIntElement, f64x8, i64x8, prelude::*, u64x8};
use rand::Rng;

/// The state of several generators, side by side, while they are not in registers.
#[derive(Debug, Clone)]
pub(crate) struct VectorSeed<const LANES: usize> {
    words: [[u64; LANES]; 4],
}

impl<const LANES: usize> VectorSeed<LANES> {
    pub fn new(rng: &mut impl Rng) -> Self {
        Self { words: std::array::from_fn(|_| std::array::from_fn(|_| rng.next_u64())) }
    }
}

/// Vectors of uniform numbers, in one precision.
pub(crate) trait Uniforms<S: Simd> {
    type Vector: SimdFloat<S, Element = Self::Number, Mask = Self::Mask>;
    type Number: SimdFloatElement + Into<f64>;
    /// Whole numbers of the same width.
    type Counts: SimdInt<S, Element = Self::Count, Mask = Self::Mask>;
    type Count: SimdIntElement;
    type Mask: SimdMask<S, Ints = Self::Counts> + Select<Self::Vector> + Select<Self::Counts>;

    /// One vector of the generators, from the `first`.
    fn load<const LANES: usize>(simd: S, seed: &VectorSeed<LANES>, first: usize) -> Self;

    /// Puts them back where they were loaded from.
    fn save<const LANES: usize>(&self, seed: &mut VectorSeed<LANES>, first: usize);

    /// Steps the generators, and returns their whole output.
    fn bits(&mut self) -> Self::Counts;

    /// Another draw from the same bits, by a multiplication. The pairs make a golden-ratio lattice,
    /// so two choices made with them are independent to within a few parts in a billion.
    fn other_bits(bits: Self::Counts) -> Self::Counts;

    /// The bound that such bits are below with this chance.
    fn bound(chance: f64) -> Self::Count;

    /// Strictly between 0 and 1, with mean one half.
    fn uniform(bits: Self::Counts) -> Self::Vector;

    /// The nearest number in this precision.
    fn number(value: f64) -> Self::Number;

    /// The nearest whole number that fits.
    fn count(value: f64) -> Self::Count;

    /// Counts that are not negative, as floats.
    fn real(counts: Self::Counts) -> Self::Vector;

    /// The next uniforms.
    #[inline(always)]
    fn next(&mut self) -> Self::Vector {
        Self::uniform(self.bits())
    }
}

/// Eight xoshiro256+. A uniform takes the top 52 bits.
pub(crate) struct EightDoubles<S: Simd> {
    words: [u64x8<S>; 4],
}

/// As many xoshiro256+ as a register holds.
pub(crate) struct Doubles<S: Simd> {
    words: [S::u64s; 4],
}

/// As many xoshiro128+ as a register holds. A uniform takes the top 23 bits.
pub(crate) struct Singles<S: Simd> {
    words: [S::u32s; 4],
}

/// 2⁶⁴ over the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Implements [`Uniforms`], given the float, unsigned and signed types as vectors and as elements,
/// and the two constants of the published generator for that size of word.
macro_rules! xoshiro {
    (
        $name:ident,
        vectors: ($vector:ty, $unsigned:ty, $signed:ty),
        elements: ($number:ty, $word:ty, $integer:ty),
        shift: $shift:expr,
        rotation: $rotation:expr,
    ) => {
        impl<S: Simd> Uniforms<S> for $name<S> {
            type Vector = $vector;
            type Number = $number;
            type Counts = $signed;
            type Count = $integer;
            type Mask = <$vector as SimdBase<S>>::Mask;

            #[inline(always)]
            fn load<const LANES: usize>(simd: S, seed: &VectorSeed<LANES>, first: usize) -> Self {
                let mut words = [<$unsigned>::splat(simd, 0); 4];
                for (word, stored) in words.iter_mut().zip(&seed.words) {
                    *word = <$unsigned>::from_fn(simd, |lane| stored[first + lane] as $word);
                }
                Self { words }
            }

            #[inline(always)]
            fn save<const LANES: usize>(&self, seed: &mut VectorSeed<LANES>, first: usize) {
                for (word, stored) in self.words.iter().zip(&mut seed.words) {
                    for (&lane, stored) in word.as_slice().iter().zip(&mut stored[first..]) {
                        *stored = lane.into();
                    }
                }
            }

            #[inline(always)]
            fn bits(&mut self) -> $signed {
                let [a, b, c, d] = self.words;
                let ca = c ^ a;
                let db = d ^ b;
                let rotated = (db << $rotation) | (db >> (<$word>::BITS - $rotation));

                self.words = [a ^ db, b ^ ca, ca ^ (b << $shift), rotated];
                (a + d).bitcast()
            }

            #[inline(always)]
            fn other_bits(bits: $signed) -> $signed {
                const MULTIPLIER: $word = (GOLDEN >> (u64::BITS - <$word>::BITS)) as $word;

                (bits.bitcast::<$unsigned>() * MULTIPLIER).bitcast()
            }

            fn bound(chance: f64) -> $integer {
                let all = 2.0_f64.powi(<$word>::BITS.cast_signed());
                let below = (chance * all).round() as i128 + i128::from(<$integer>::MIN);

                below.min(<$integer>::MAX.into()) as $integer
            }

            #[inline(always)]
            fn uniform(bits: $signed) -> $vector {
                // The top bits become the fraction of a number from 1 to 2.
                let fraction_bits = <$number>::MANTISSA_DIGITS - 1;
                let fraction = bits.bitcast::<$unsigned>() >> (<$word>::BITS - fraction_bits);
                let from_one = fraction | <$number>::to_bits(1.0);

                // Taking half a step less than 1 away keeps it off both ends.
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

                // Few processors convert vectors of 64 bits. A count fits in the fraction of this
                // power of two.
                let whole = 1.0 / <$number>::EPSILON;
                (counts.bitcast::<$unsigned>() | whole.to_bits()).bitcast::<$vector>() - whole
            }
        }
    };
}

xoshiro! {
    EightDoubles,
    vectors: (f64x8<S>, u64x8<S>, i64x8<S>),
    elements: (f64, u64, i64),
    shift: 17,
    rotation: 45,
}

xoshiro! {
    Doubles,
    vectors: (S::f64s, S::u64s, S::i64s),
    elements: (f64, u64, i64),
    shift: 17,
    rotation: 45,
}

xoshiro! {
    Singles,
    vectors: (S::f32s, S::u32s, S::i32s),
    elements: (f32, u32, i32),
    shift: 9,
    rotation: 11,
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_vector_generator_is_xoshiro() {
        // The first outputs of xoshiro256+ from the state (1, 2, 3, 4), by its authors' code.
        let expected: [u64; 4] = [5, 211106232532999, 211106635186183, 9223759065350669058];
        let seed = VectorSeed { words: [[1; 8], [2; 8], [3; 8], [4; 8]] };

        let drawn = dispatch!(Level::new(), simd => {
            let mut uniforms = EightDoubles::load(simd, &seed, 0);
            [(); 4].map(|()| uniforms.next()[3])
        });

        let top_bits = drawn.map(|uniform| (uniform * (1_u64 << 52) as f64) as u64);
        assert_eq!(top_bits, expected.map(|bits| bits >> 12));
    }
}
