//! Positive numbers with an exponent that cannot overflow.
//!
//! The weights of a closed network are like `x^n / n!`, and leave the range of a double at a few
//! hundred users. Only their ratios are wanted in the end.

use std::ops::{Add, Mul};

/// `digits · 2^(256 · scale)`, with `digits` from 1 to `2^256` unless it is 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wide {
    digits: f64,
    scale: i32,
}

/// `2^256`, written by its bits. The product of two such digits still fits in a double.
const STRIDE: f64 = f64::from_bits((1023 + 256) << 52);

/// The most strides of a ratio: a fourth would leave the range of a double.
const MAX_STRIDES: i32 = 3;

impl Wide {
    /// Its scale is below any other, with room left to add two such.
    pub const ZERO: Self = Self { digits: 0.0, scale: i32::MIN / 4 };
    pub const ONE: Self = Self { digits: 1.0, scale: 0 };

    #[inline]
    fn new(mut digits: f64, mut scale: i32) -> Self {
        while digits > STRIDE {
            digits /= STRIDE;
            scale += 1;
        }
        while digits < 1.0 {
            if digits == 0.0 {
                return Self::ZERO;
            }
            digits *= STRIDE;
            scale -= 1;
        }
        Self { digits, scale }
    }

    pub fn times(self, factor: f64) -> Self {
        self * Self::new(factor, 0)
    }

    /// The ratio of the two, as a plain number.
    pub fn over(self, other: Self) -> f64 {
        let strides = (self.scale - other.scale).clamp(-MAX_STRIDES, MAX_STRIDES);
        self.digits / other.digits * STRIDE.powi(strides)
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.scale + other.scale)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match self.scale - other.scale {
            0 => Self::new(self.digits + other.digits, self.scale),
            1 => Self::new(self.digits + other.digits / STRIDE, self.scale),
            -1 => Self::new(other.digits + self.digits / STRIDE, other.scale),
            // Any further apart, the smaller is lost in rounding.
            apart if apart > 0 => self,
            _ => other,
        }
    }
}
