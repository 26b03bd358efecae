//! Runs of decimal digits, of which every number and time is made.

/// The most digits that always fit in a `u64`.
const MAX_DIGITS: usize = 19;

/// The most digits of a fraction that count, so that their value fits in an `i64`.
const MAX_PLACES: usize = 18;

/// Each of these is exact as an `f64`.
pub(super) const POWERS_OF_TEN: [f64; MAX_PLACES + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

/// A whole number, and how many digits it was written with.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Digits {
    pub value: u64,
    pub count: usize,
}

impl Digits {
    /// The digits that `bytes` starts with, up to [`MAX_DIGITS`] of them.
    #[inline(always)]
    pub fn leading(bytes: &[u8]) -> Self {
        let mut value = 0;
        let mut count = 0;
        while count < MAX_DIGITS
            && let Some(digit @ 0..=9) = bytes.get(count).map(|byte| byte.wrapping_sub(b'0'))
        {
            value = 10 * value + u64::from(digit);
            count += 1;
        }
        Self { value, count }
    }

    /// The value of at most [`MAX_PLACES`] digits. An `i64` converts in one instruction; a `u64`
    /// does not.
    #[inline(always)]
    pub(super) fn to_f64(self) -> f64 {
        self.value as i64 as f64
    }
}

/// The value of the digits after a decimal mark.
#[inline(always)]
pub(super) fn take_fraction(rest: &mut &[u8]) -> f64 {
    let digits = Digits::leading(&rest[..rest.len().min(MAX_PLACES)]);
    let ignored = rest[digits.count..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    *rest = &rest[digits.count + ignored..];
    digits.to_f64() / POWERS_OF_TEN[digits.count]
}
