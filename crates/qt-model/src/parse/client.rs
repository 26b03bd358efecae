//! The table `[client]`.

use qt_des::fleet::Client;

use super::context::Context;
use super::field::Field;
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::limits;
use crate::remark::of_fleet::FleetWarning;
use crate::spec::keys::fleet::client::{ATTEMPTS, BACKOFF, BUDGET, CANCEL, JITTER, TIMEOUT};

pub(super) fn client(table: &Field, context: &mut Context) -> Result<Client, Error> {
    let timeout = match table.get(TIMEOUT) {
        Some(time) if !time.is_unlimited() => context.duration(&time)?,
        Some(_) | None => f64::INFINITY,
    };
    let attempts = table.optional(ATTEMPTS, |count| count.count(1, limits::ATTEMPTS))?;
    let is_a_budget = |share| (0.0..=1.0).contains(&share);

    let client = Client {
        timeout,
        attempts: attempts.unwrap_or(1) as u32,
        backoff: table.optional(BACKOFF, |time| context.pause(time))?.unwrap_or(0.0),
        jitter: table.optional(JITTER, jitter)?.unwrap_or(0.0),
        budget: table.optional(BUDGET, |it| {
            it.such_that(is_a_budget, "a share from 0 to 1, such as \"10%\"")
        })?,
        cancels: table.optional(CANCEL, Field::switch)?.unwrap_or(false),
    };

    if client.cancels && timeout.is_infinite() {
        return Err(table.need(CANCEL)?.refuse(FleetProblem::CancelWithoutTimeout));
    }
    if client.jitter > 0.0 && client.backoff == 0.0 {
        context.remarks.warn(FleetWarning::JitterWithoutBackoff.into());
    }
    Ok(client)
}

fn jitter(field: &Field) -> Result<f64, Error> {
    let expected = "a share of the pause from 0 to 1, such as \"50%\"; or true, for all of it";

    match field.switch() {
        Ok(is_on) => Ok(f64::from(is_on)),
        Err(_) => field.such_that(|share| (0.0..=1.0).contains(&share), expected),
    }
}
