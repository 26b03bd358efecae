//! The table `[time]`.

use std::borrow::Cow;

use qt_des::Schedule;

use super::clocks::time_of_day;
use super::context::{Context, within_limits};
use super::field::Field;
use crate::error::Error;
use crate::error::of_series::SeriesProblem;
use crate::limits;
use crate::remark::note::Note;
use crate::remark::of_series::SeriesNote;
use crate::scenario::Subject;
use crate::scenario::queue::DraftQueue;
use crate::scenario::timing::Timing;
use crate::scenario::traffic::{Arrivals, Traffic};
use crate::spec::Spec;
use crate::spec::keys::{law, root, time};
use crate::units::read::Measure;

/// Beyond this a gamma factor is most often near 0, which is no forecast at all.
const GREATEST_VOLUME_CV: f64 = 1.0;

/// The length of a step that never ends.
const FOR_EVER: f64 = 1e59;

pub(super) fn timing(top: &Field, context: &mut Context) -> Result<Timing, Error> {
    let table = top.table(root::TIME);

    Ok(Timing {
        until: table.optional(time::UNTIL, |until| end(until, context))?,
        every: table.optional(time::EVERY, |every| context.duration(every))?,
        at: table.optional(time::AT, |at| instant(at, context))?,
        start_with: table.optional(time::START_WITH, |count| count.count(0, limits::BACKLOG))?,
    })
}

fn end(field: &Field, context: &mut Context) -> Result<f64, Error> {
    within_limits(field, instant(field, context)?)
}

/// A length of time from 0, or a time of day: time 0 is the schedules' midnight.
fn instant(field: &Field, context: &mut Context) -> Result<f64, Error> {
    if let Some(time) = time_of_day(&field.text()?) {
        return context.admit(field, Measure::with_unit(time));
    }
    context.pause(field)
}

pub(super) fn volume_cv(top: &Field) -> Result<Option<f64>, Error> {
    let fits = |cv| (0.0..=GREATEST_VOLUME_CV).contains(&cv);

    top.table(root::TIME)
        .optional(time::VOLUME_CV, |cv| cv.such_that(fits, "from 0 to 1, such as 0.1"))
}

/// Gives the queue its uncertain volume, and refuses the keys that do not suit the subject.
pub(super) fn apply(top: &Field, subject: &mut Subject) -> Result<(), Error> {
    let table = top.table(root::TIME);
    let refuse = |field: Field, problem: fn(String) -> SeriesProblem| {
        Err(field.refuse(problem(field.path.clone())))
    };

    let Subject::Queue(queue) = subject else {
        let given = table.first_of(time::KEYS);
        return given.map_or(Ok(()), |it| refuse(it, |key| SeriesProblem::OfNetwork { key }));
    };

    queue.rules.volume_cv = volume_cv(top)?.unwrap_or(0.0);

    let of_laws = [time::AT, time::START_WITH];
    if let Some(field) = table.first_of(&of_laws).filter(|_| queue.traffic.has_logged_times()) {
        return refuse(field, |key| SeriesProblem::OfLog { key });
    }
    Ok(())
}

/// Whether there is a backlog to work off, so that nobody need arrive.
pub(super) fn has_backlog(top: &Field) -> bool {
    let count = top.table(root::TIME).get(time::START_WITH);
    count.is_some_and(|count| count.number().is_ok_and(|count| count > 0.0))
}

/// The same keys, but for an arrival rate of 0, which is another way to say that nobody arrives.
pub(super) fn without_zero_rate(spec: &Spec) -> Cow<'_, Spec> {
    let table = Field::top(&spec.top).table(root::ARRIVALS);
    let is_zero = |field: &Field| {
        field.node.scalar().and_then(|text| Measure::rate(&text)).is_some_and(|it| it.value == 0.0)
    };
    if !table.first_of(&[law::RATE, law::LOAD]).is_some_and(|field| is_zero(&field)) {
        return Cow::Borrowed(spec);
    }

    let mut spec = spec.clone();
    if let Some(arrivals) = spec.top.child(root::ARRIVALS.name, table.place()) {
        arrivals.remove(|entry| entry.key == law::RATE.name || entry.key == law::LOAD.name);
    }
    Cow::Owned(spec)
}

/// Where the arrivals have no rate, stops their clock. Any rate will then do.
pub(super) fn stop_arrivals(queue: &mut DraftQueue, context: &mut Context) -> Result<(), Error> {
    let Traffic::Single { arrivals, service } = &mut queue.traffic else { return Ok(()) };
    let Arrivals::Hole { shape } = arrivals else { return Ok(()) };

    *arrivals = Arrivals::Known(shape.with_mean(service.mean()?)?);
    queue.rules.arrival_schedule = Some(Schedule::new(&[(FOR_EVER, 0.0), (1.0, 1.0)])?);

    context.remarks.note(Note::OfSeries(SeriesNote::NoArrivals));
    Ok(())
}
