//! Positive numbers with an exponent that cannot overflow.

use std::ops::{Add, Mul};

/// `digits · 2^(256 · scale)`, with `digits` within `2^±256` of 1 unless it is 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wide {
    digits: f64,
    scale: i32,
}

const STRIDE: f64 = f64::from_bits((1023 + 256) << 52);

impl Wide {
    pub const ZERO: Self = Self { digits: 0.0, scale: i32::MIN / 4 };
    pub const ONE: Self = Self { digits: 1.0, scale: 0 };

    #[inline]
    fn new(mut digits: f64, mut scale: i32) -> Self {
        while digits > STRIDE {
            (digits, scale) = (digits / STRIDE, scale + 1);
        }
        while digits < 1.0 {
            if digits == 0.0 {
                return Self::ZERO;
            }
            (digits, scale) = (digits * STRIDE, scale - 1);
        }
        Self { digits, scale }
    }

    pub fn times(self, factor: f64) -> Self {
        self * Self::new(factor, 0)
    }

    pub fn over(self, other: Self) -> f64 {
        self.digits / other.digits * STRIDE.powi((self.scale - other.scale).clamp(-3, 3))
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
            apart if apart > 0 => self,
            _ => other,
        }
    }
}
