//! The factors on the rates that follow the number present, for a vector of copies.

use fearless_simd::prelude::*;

use super::table::Table;
use super::vectors::splat;
use crate::Speed;
use crate::random::Uniforms;

/// The factor on the arrival rate: its speed, times the members of a finite population who are
/// thinking, and 0 during a pause.
#[inline(always)]
pub(super) fn arrival_factor<S: Simd, U: Uniforms<S>>(
    simd: S,
    table: &Table,
    level: U::Vector,
) -> U::Vector {
    let mut factor = speed_at::<S, U>(simd, table.arrival_speed.as_ref(), level);

    if let Some(population) = table.population {
        factor *= splat::<S, U>(simd, population) - level;
    }
    if table.pauses_when_full {
        let has_room = level.simd_lt(U::number(table.capacity));
        factor = has_room.select(factor, splat::<S, U>(simd, 0.0));
    }

    factor
}

/// [`Speed::at`] with no branch: every segment is worked out, from the last down, and each lane
/// keeps the lowest that ends above its level. No speed counts as 1.
#[inline(always)]
pub(super) fn speed_at<S: Simd, U: Uniforms<S>>(
    simd: S,
    speed: Option<&Speed>,
    level: U::Vector,
) -> U::Vector {
    let points = speed.map_or(&[(0, 1.0)][..], Speed::points);
    let (_, last_speed) = points[points.len() - 1];
    let mut speed = splat::<S, U>(simd, last_speed);

    for &[(low, low_speed), (high, high_speed)] in points.array_windows().rev() {
        let slope = (high_speed - low_speed) / (high - low) as f64;
        let beyond_low = (level - U::number(low as f64)).max(U::number(0.0));
        let on_segment = beyond_low.mul_add(U::number(slope), U::number(low_speed));

        speed = level.simd_lt(U::number(high as f64)).select(on_segment, speed);
    }

    speed
}
