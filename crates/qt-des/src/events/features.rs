//! What a system may have, as the compiler knows it.
//!
//! A plain queue would spend half its time asking about what it lacks: is there a schedule, a
//! deadline, another station? So the engine is written once, for [`Everything`], and compiled a
//! second time for [`Plain`], where a test such as `F::PATIENCE && …` is false and the code behind it
//! falls away. To read the engine, take each of these constants as true.
//!
//! They only skip work that would have had no effect, so both give the very same figures.

use std::ops::IndexMut;

use crate::{Discipline, System};

/// The constants are true or false together. Their names say why a piece of code is needed.
pub(crate) trait Features: Send {
    /// Any of those below.
    const ANY: bool;

    /// Several stations, or routes.
    const NETWORKS: bool = Self::ANY;
    /// Several sources, or recorded classes.
    const CLASSES: bool = Self::ANY;
    /// Any order but first come, first served.
    const DISCIPLINES: bool = Self::ANY;
    /// Schedules, of servers or of speeds.
    const SCHEDULES: bool = Self::ANY;
    /// Services that a discipline or a shift stops before they are done.
    const INTERRUPTIONS: bool = Self::ANY;
    /// Arrivals or services that slow down or pause, for any reason.
    const SPEEDS: bool = Self::ANY;
    /// Customers who give up, or balk.
    const PATIENCE: bool = Self::ANY;
    /// A finite population.
    const POPULATION: bool = Self::ANY;
    /// Jobs that hold several servers.
    const WIDTHS: bool = Self::ANY;

    /// Holds something for each station, class or tally.
    type Each<T: Send>: IndexMut<usize, Output = T> + AsRef<[T]> + AsMut<[T]> + Send;

    fn each<T: Send>(items: Vec<T>) -> Self::Each<T>;
}

pub(crate) enum Everything {}

impl Features for Everything {
    const ANY: bool = true;

    type Each<T: Send> = Vec<T>;

    fn each<T: Send>(items: Vec<T>) -> Vec<T> {
        items
    }
}

/// One queue, with any laws, batches, servers and capacity.
pub(super) enum Plain {}

impl Features for Plain {
    const ANY: bool = false;

    /// There is one of each, which takes no pointer to reach and no check of its index.
    type Each<T: Send> = [T; 1];

    fn each<T: Send>(mut items: Vec<T>) -> [T; 1] {
        [items.swap_remove(0)]
    }
}

/// Whether a system has none of the features.
pub(super) fn is_plain(system: &System) -> bool {
    let station = &system.stations[0];
    let has_speeds =
        station.speed.is_some() || system.arrival_speed.is_some() || system.pauses_when_full;
    let has_schedules = station.servers.schedule().is_some() || system.arrival_schedule.is_some();

    !system.is_network()
        && system.sources.len() == 1
        && !system.marks.are_any()
        && station.discipline == Discipline::Fcfs
        && !has_schedules
        && !has_speeds
        && !system.abandons()
        && system.population.is_none()
}

#[cfg(test)]
mod tests {
    use qt_dist::Law;

    use super::*;
    use crate::engine::Run;
    use crate::events::Events;
    use crate::needs::Needs;
    use crate::random::Seed;
    use crate::{Servers, Statistic};

    /// Its customers, tallies and ledger, to the last bit.
    fn record<F: Features>(system: &System, needs: &Needs) -> String {
        let mut events = Events::<F>::new(system, needs, Seed { seed: 1, replication: 0 });
        let mut customers = Vec::new();

        events.advance(300, None).unwrap();
        events.advance(700, Some(&mut customers)).unwrap();
        format!("{:?}", (customers, events.ledger(), events.tallies()))
    }

    #[test]
    fn a_plain_queue_has_the_same_figures_with_every_feature_compiled_in() {
        let exponential = Law::exponential(1.0).unwrap();
        let lattice = Law::discrete(&[0.0, 0.7, 2.1], &[0.3, 0.3, 0.4]).unwrap();

        let mut needs = Needs::default();
        needs.add(Statistic::AtLeast(1));
        needs.add(Statistic::WaitQuantile(0.9));
        needs.add(Statistic::ServiceLevel(0.2));

        for law in [exponential, lattice] {
            for servers in [1, 3, 80] {
                let gaps = law.scaled(1.0 / servers as f64).unwrap();
                let open = System::queue(gaps, law.clone(), servers);

                let mut limited = open.clone();
                limited.capacity = Some(servers + 2);
                let mut batched = limited.clone();
                batched.sources[0].batch = Some(Law::deterministic(3.0).unwrap());
                let mut unlimited = open.clone();
                unlimited.stations[0].servers = Servers::Unlimited;

                for system in [open, limited, batched, unlimited] {
                    let plain = record::<Plain>(&system, &needs);

                    assert!(is_plain(&system));
                    assert!(plain == record::<Everything>(&system, &needs), "{system:?}");
                }
            }
        }
    }
}
