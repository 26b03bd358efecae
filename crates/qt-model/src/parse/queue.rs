//! The `[queue]` table, and the traffic through it.

use qt_dist::Law;
use qt_trace::Expect;

use super::{Context, Field, law};
use crate::Error;
use crate::model::{Room, Station};
use crate::queue::{Class, Discipline, MAX_SERVERS, Process, Queue};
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
        Discipline::usual_name(&field.text()?).map_or_else(|| field.choice(DISCIPLINES), Ok)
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
        if times.is_empty() { Some(1.0) } else { units::number(times.trim_end_matches('*')) };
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
        let (class, load) = self.traffic(&arrivals, &service)?;
        let patience = self.root.optional("patience", |table| {
            plain(table)?;
            law::law(table, units, " (--patience)")
        })?;
        self.notes.extend(patience.as_ref().and_then(|patience| patience.1.clone()));
        let servers = table.optional("servers", servers)?;
        let queue = Queue {
            servers: servers.unwrap_or(Some(1)),
            capacity: None,
            pauses: table.optional("when_full", |rule| rule.choice(&["lose", "pause"]))?
                == Some("pause"),
            population: table.optional("population", |count| count.count(1, MAX_SERVERS))?,
            discipline: discipline(&table, units)?,
            classes: vec![class],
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
        Ok(Station { queue, room, load, has_servers: servers.is_some() })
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
                (true, true) => return Err(table.refuse("with both [arrivals] and [service] given, the log has nothing to add; remove one of the three")),
                (true, false) => Expect::Durations,
                (false, true) => Expect::Arrivals,
                (false, false) => Expect::Both,
            };
            self.log = Some(super::log::log(self.spec, &table, self.units, expect)?);
        }
        let (arrivals, load) = match self.log.as_ref().filter(|log| log.arrivals) {
            Some(log) => (Process::Gaps(Law::exponential(log.mean_gap())?), None),
            None => {
                let parsed = law::process(
                    arrivals,
                    self.units,
                    ", or a load (--arrival-rate or --load), or a log (--log)",
                )?;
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
