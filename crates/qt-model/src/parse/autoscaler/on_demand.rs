//! The keys of replicas that start on demand.

use qt_des::fleet::policy::OnDemand;

use crate::error::Error;
use crate::limits;
use crate::parse::context::Context;
use crate::parse::field::Field;
use crate::remark::of_fleet::FleetNote;
use crate::spec::keys::autoscaler::{KEEP_ALIVE, MAX, MIN, RESERVE, REUSE, SPARE};
use crate::spec::keys::key::Key;
use crate::units::text::MINUTE;

pub(super) const KEYS: &[Key] = &[KEEP_ALIVE, SPARE, RESERVE, REUSE];

/// What Mahmoudi and Khazaei (2021) measured of AWS Lambda.
const USUAL_KEEP_ALIVE: f64 = 10.0 * MINUTE;

pub(super) fn on_demand(table: &Field, context: &mut Context) -> Result<OnDemand, Error> {
    let max =
        table.optional(MAX, |max| max.count(1, limits::REPLICAS))?.unwrap_or(limits::REPLICAS);
    let up_to_max = |key| Ok::<_, Error>(table.optional(key, |it| it.count(0, max))?.unwrap_or(0));

    let time_or_never =
        |time: &Field| if time.is_unlimited() { Ok(f64::INFINITY) } else { context.pause(time) };
    let keep_alive = table.optional(KEEP_ALIVE, time_or_never)?;
    if keep_alive.is_none() {
        let timed = context.timed();
        context.remarks.note(FleetNote::UsualKeepAlive { time: USUAL_KEEP_ALIVE, timed }.into());
    }

    Ok(OnDemand {
        min: up_to_max(MIN)?,
        max,
        spare: up_to_max(SPARE)?,
        keep_alive: keep_alive.unwrap_or(USUAL_KEEP_ALIVE),
        reserves: table.optional(RESERVE, Field::switch)?.unwrap_or(true),
        reuses: table.optional(REUSE, Field::switch)?.unwrap_or(true),
    })
}
