//! The `[queue]` table, and the traffic through it.

use qt_dist::Law;
use qt_trace::Expect;

use super::{Context, Field, law};
use crate::Error;
use crate::model::{Room, Station};
use crate::queue::{Class, Discipline, MAX_SERVERS, Process, Queue, Schedule};
use crate::spec::keys::DISCIPLINES;
use crate::units::{self, Units};

const MAX_CAPACITY: usize = 1_000_000_000;

/// None for unlimited servers.
pub(super) fn servers(field: &Field) -> Result<Option<usize>, Error> {
    if field.is_unlimited() {
        return Ok(None);
    }
    let unfit =
        |_| field.must(&format!("a whole number from 1 to {MAX_SERVERS}, or \"unlimited\""));
    field.count(1, MAX_SERVERS).map(Some).map_err(unfit)
}

pub(super) fn discipline(table: &Field, units: &Units) -> Result<Discipline, Error> {
    let name = table.optional("discipline", |field| {
        crate::queue::usual_name(&field.text()?).map_or_else(|| field.choice(DISCIPLINES), Ok)
    })?;
    Ok(match (name.unwrap_or("fcfs"), table.get("quantum")) {
        ("round-robin", Some(quantum)) => Discipline::RoundRobin(quantum.time(units)?),
        ("round-robin", None) => {
            let key = table.key("quantum");
            return Err(table.need("discipline")?.refuse(format!(
                "round robin needs its slice of time; give {key} (--quantum), or choose ps"
            )));
        }
        (name, Some(quantum))
            if !table.get("discipline").is_some_and(|field| {
                field.node.place.is_flag() && !quantum.node.place.is_flag()
            }) =>
        {
            return Err(quantum.refuse(format!(
                "{} is for round-robin, but the discipline is {name}; remove it",
                quantum.path
            )));
        }
        ("lcfs", _) => Discipline::Lcfs,
        ("lcfs-preemptive", _) => Discipline::LcfsPreemptive,
        ("siro", _) => Discipline::Siro,
        ("spt", _) => Discipline::Spt,
        ("srpt", _) => Discipline::Srpt,
        ("ps", _) => Discipline::Ps,
        ("priority", _) => Discipline::Priority,
        ("priority-preemptive", _) => Discipline::PriorityPreemptive,
        _ => Discipline::Fcfs,
    })
}

fn room(table: &Field) -> Result<Room, Error> {
    let Some((key, field)) =
        table.one_of(&["capacity", "waiting_room"])?.filter(|given| !given.1.is_unlimited())
    else {
        return Ok(Room::Unlimited);
    };
    let (spare, text) = (key == "waiting_room", field.text()?.replace(' ', ""));
    let unfit = || {
        field.must(&format!("a whole number from {} to {MAX_CAPACITY}, a multiple of the servers such as \"2c\", or \"unlimited\"", usize::from(!spare)))
    };
    let Some((times, plus)) = text.split_once('c') else {
        let count = field.count(usize::from(!spare), MAX_CAPACITY).map_err(|_| unfit())?;
        return Ok(if spare {
            Room::Follows { times: 1.0, plus: count }
        } else {
            Room::Fixed(count, field.node.place.clone())
        });
    };
    let times =
        if times.is_empty() { Some(1.0) } else { units::parse_number(times.trim_end_matches('*')) };
    let plus = if plus.is_empty() {
        Some(0)
    } else {
        plus.strip_prefix('+').and_then(|plus| plus.parse().ok())
    };
    match (times.map(|times| times + f64::from(spare)), plus) {
        (Some(times), Some(plus)) if (1.0..=1e6).contains(&times) && plus <= MAX_CAPACITY => {
            Ok(Room::Follows { times, plus })
        }
        _ => Err(unfit()),
    }
}

impl Context<'_> {
    pub(super) fn station(&mut self) -> Result<Station, Error> {
        let (table, units) = (self.table("queue"), self.units);
        let (arrivals, service) = (self.table("arrivals"), self.table("service"));
        // A rate that is to be found need not be given. A load stands in for it until then.
        let sought = self
            .table("size")
            .get("vary")
            .is_some_and(|vary| vary.choice(&["arrival-rate"]).is_ok());
        let has_rate = !sought
            || self.root.get("log").or(self.root.get("class")).is_some()
            || arrivals.node.entries().iter().any(|entry| {
                !["law", "cv", "skewness", "phases", "speed", "schedule"]
                    .contains(&entry.0.as_str())
            });
        let mut completed = arrivals.node.clone();
        if !has_rate && let Some(load) = completed.child("load", &arrivals.node.place) {
            load.value = crate::spec::Value::Integer(1);
        }
        let (classes, load) = match self.root.get("class") {
            Some(list) => (self.classes(&list)?, None),
            None => self
                .traffic(&Field::alone("arrivals", &completed), &service)
                .map(|(class, load)| (vec![class], load))?,
        };
        if let Some(field) = service.get("schedule") {
            return Err(
                field.refuse("service has no schedule; the servers have one, as queue.schedule")
            );
        }
        let patience = self.root.optional("patience", |table| {
            plain(table)?;
            law::law(table, units, " (--patience)")
        })?;
        self.notes.extend(patience.as_ref().and_then(|patience| patience.1.clone()));
        table.one_of(&["servers", "schedule"])?;
        let shifts = table.optional("schedule", |table| {
            schedule(table, "servers", units, |count| Ok(count.count(0, MAX_SERVERS)? as f64))
        })?;
        let most = shifts.as_ref().map(|shifts| {
            Some(shifts.values().iter().fold(0.0, |most: f64, &count| most.max(count)) as usize)
        });
        let servers = table.optional("servers", servers)?.or(most);
        let at_end = table
            .get("schedule")
            .and_then(|table| table.get("at_end"))
            .map(|rule| rule.choice(&["finish", "interrupt"]));
        let factor = |factor: &Field| {
            factor.such_that(
                |factor| factor == 0.0 || (1e-9..=1e9).contains(&factor),
                "a factor of 0 or more",
            )
        };
        let queue = Queue {
            servers: servers.unwrap_or(Some(1)),
            capacity: None,
            pauses: table.optional("when_full", |rule| rule.choice(&["lose", "pause"]))?
                == Some("pause"),
            population: table.optional("population", |count| count.count(1, MAX_SERVERS))?,
            discipline: discipline(&table, units)?,
            classes,
            shifts,
            interrupts_at_shift_end: at_end.transpose()? == Some("interrupt"),
            pace: arrivals
                .optional("schedule", |table| schedule(table, "factor", units, factor))?,
            patience: patience.map(|patience| patience.0),
            arrival_speed: arrivals.optional("speed", |speed| law::speed(speed, true))?,
            service_speed: service.optional("speed", |speed| law::speed(speed, false))?,
        };
        let room = room(&table)?;
        if let Some(field) =
            arrivals.get("load").filter(|_| queue.servers.is_none() || queue.population.is_some())
        {
            return Err(field.refuse("a load has no meaning with unlimited servers or a finite population; give a rate or a mean"));
        }
        if queue.population.is_some()
            && (self.log.as_ref().is_some_and(|log| log.arrivals)
                || queue.classes.len() > 1
                || matches!(queue.classes[0].arrivals, Process::Map(_)))
        {
            return Err(table.need("population")?.refuse(
                "a finite population needs one class, with a law of think times under [arrivals]",
            ));
        }
        if queue.servers.is_none() && matches!(room, Room::Follows { .. }) {
            return Err(table.need("servers")?.refuse(
                "with unlimited servers nobody waits; give the capacity as a number, or none",
            ));
        }
        Ok(Station {
            queue,
            room,
            load,
            has_rate,
            has_servers: servers.is_some(),
            has_own_rates: false,
        })
    }

    /// The one class of a queue, from its tables or its log, and its load if that is how it is given.
    fn traffic(
        &mut self,
        arrivals: &Field,
        service: &Field,
    ) -> Result<(Class, Option<f64>), Error> {
        let given = (law::describes_a_law(arrivals), law::describes_a_law(service));
        if let Some(table) = self.root.get("log") {
            let expect = match given {
                (true, true) if table.get("path").is_none() => return Err(table.refuse("this is for a log, but the model has none; to change its traffic, give --arrival-rate or --load")),
                (true, true) => return Err(table.refuse("with both [arrivals] and [service] given, the log has nothing to add; remove one of the three")),
                (true, false) => Expect::Durations,
                (false, true) => Expect::Arrivals,
                (false, false) => Expect::Both,
            };
            let log = super::log::log(self.spec, &table, self.units, expect)?;
            if given.0 && log.data.log.has_unread_times() {
                self.warnings.push("the arrivals that were given take the place of the log's own times, so its bursts are lost; to keep them and change the traffic, give --scale instead".into());
            }
            self.log = Some(log);
        }
        let (arrivals, load) = match self.log.as_ref().filter(|log| log.arrivals) {
            Some(log) => (Process::Gaps(Law::exponential(log.mean_gap())?), None),
            None => {
                let other = if self.log.is_some() {
                    "or else nothing, to use the log's own times"
                } else {
                    "or a log (--log)"
                };
                let flags = format!(", or a load (--arrival-rate or --load), {other}");
                let parsed = law::process(arrivals, self.units, &flags)?;
                self.notes.extend(parsed.assumed);
                (parsed.process, parsed.load)
            }
        };
        let service = match self.log.as_ref().filter(|log| log.service) {
            Some(log) => Law::exponential(log.mean_duration())?,
            None => self.law(service, " (--service-mean)")?,
        };
        Ok((Class { name: String::new(), arrivals, service }, load))
    }

    fn classes(&mut self, list: &Field) -> Result<Vec<Class>, Error> {
        let mut others = ["arrivals", "service"]
            .into_iter()
            .filter_map(|key| self.root.get(key))
            .filter(law::describes_a_law);
        if let Some(other) = others.next().or(self.root.get("log")) {
            return Err(other.refuse(format!("[[class]] takes the place of [{0}]; set class.NAME.{0} instead, or remove the classes", other.path)));
        }
        let class = |(name, table): (String, Field)| {
            let (arrivals, service) = (table.need("arrivals")?, table.need("service")?);
            plain(&service)?;
            Ok(Class { name, arrivals: self.stream(&arrivals)?, service: self.law(&service, "")? })
        };
        named(list, 100)?.into_iter().map(class).collect()
    }

    /// The arrivals of a class or a station.
    pub(super) fn stream(&mut self, table: &Field) -> Result<Process, Error> {
        plain(table)?;
        if let Some(load) = table.get("load") {
            return Err(load.refuse(format!(
                "{} is only for a single queue with one class; give a rate",
                load.path
            )));
        }
        let parsed = law::process(table, self.units, "")?;
        self.notes.extend(parsed.assumed);
        Ok(parsed.process)
    }

    pub(super) fn law(&mut self, table: &Field, flags: &str) -> Result<Law, Error> {
        let (law, assumed) = law::law(table, self.units, flags)?;
        self.notes.extend(assumed);
        Ok(law)
    }
}

/// Refuses the keys that only the arrivals and the service of a single queue may have.
pub(super) fn plain(table: &Field) -> Result<(), Error> {
    match table.get("speed").or(table.get("schedule")) {
        Some(field) => Err(field.refuse(format!(
            "{} is only for the [arrivals] and [service] of a single queue; remove it",
            field.path
        ))),
        None => Ok(()),
    }
}

/// The tables of a list, each with its own name.
pub(super) fn named<'a>(list: &Field<'a>, most: usize) -> Result<Vec<(String, Field<'a>)>, Error> {
    let (items, mut named) = (list.items(), Vec::<(String, Field)>::new());
    if !(1..=most).contains(&items.len()) {
        return Err(list.must(&format!("a list of from 1 to {most}")));
    }
    for table in items {
        let field = table.need("name")?;
        let name = field.text()?;
        if name.is_empty() || named.iter().any(|other| other.0 == name) {
            return Err(field.must("a name of its own"));
        }
        named.push((name, table));
    }
    Ok(named)
}

fn schedule(
    table: &Field,
    key: &str,
    units: &Units,
    value: impl Fn(&Field) -> Result<f64, Error>,
) -> Result<Schedule, Error> {
    let (values, length) = (table.need(key)?.each(value)?, table.need("length")?);
    let lengths = length.each(|length| length.time(units))?;
    if lengths.len() != 1 && lengths.len() != values.len() {
        return Err(
            length.must(&format!("one time, or one for each of the {} steps", values.len()))
        );
    }
    let steps: Vec<(f64, f64)> = lengths.into_iter().cycle().zip(values).collect();
    Schedule::new(&steps).map_err(|error| table.refuse(format!("in {}, {error}", table.path)))
}
