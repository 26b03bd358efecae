//! The `[birth_death]` table: a queue given by its own rates.

use qt_dist::Law;

use super::{Context, Field};
use crate::Error;
use crate::model::{Room, Station};
use crate::queue::{Class, Process, Queue, Speed};

impl Context<'_> {
    pub(super) fn birth_death(&self, table: &Field) -> Result<Station, Error> {
        if let Some(other) = ["queue", "arrivals", "service", "patience", "class", "log"]
            .iter()
            .find_map(|key| self.root.get(key))
        {
            return Err(other
                .refuse(format!("[birth_death] takes the place of [{}]; remove one", other.path)));
        }
        let rate = |field: &Field| {
            let rate = field.noted(self.units, field.rate_amount()?)?;
            if rate == 0.0 || (1e-14..=1e14).contains(&rate) {
                Ok(rate)
            } else {
                Err(field.must("0, or a rate from 1e-14 to 1e14"))
            }
        };
        let (up, down) = (table.need("births")?, table.need("deaths")?);
        let (mut births, deaths) = (up.each(rate)?, down.each(rate)?);
        if deaths.is_empty() || deaths.contains(&0.0) {
            return Err(down.must("the rates with 1, 2, … present, each above 0"));
        }
        if !(deaths.len()..=deaths.len() + 1).contains(&births.len()) || births[0] == 0.0 {
            return Err(up.must(&format!("the {} rates with 0, 1, … present, the first above 0; one more is the rate of those turned away", deaths.len())));
        }
        births.resize(deaths.len() + 1, 0.0);
        let servers = table.optional("servers", |count| count.count(1, deaths.len()))?.unwrap_or(1);
        let class = Class {
            name: String::new(),
            arrivals: Process::Gaps(Law::exponential(1.0 / births[0])?),
            service: Law::exponential(1.0 / deaths[0])?,
        };
        let arrival_speed =
            Speed::new(births.iter().map(|rate| rate / births[0]).enumerate().collect())?;
        let service_speed = Speed::new(
            (1..)
                .zip(&deaths)
                .map(|(level, rate)| (level, rate / deaths[0] / level.min(servers) as f64))
                .collect(),
        )?;
        let queue = Queue {
            arrival_speed: Some(arrival_speed),
            service_speed: Some(service_speed),
            ..Queue::plain(class, servers)
        };
        Ok(Station {
            queue,
            room: Room::Fixed(deaths.len(), table.node.place.clone()),
            load: None,
            has_servers: true,
            has_rate: true,
            has_own_rates: true,
        })
    }
}
