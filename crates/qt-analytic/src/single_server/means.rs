//! The mean wait and the chance of waiting, in each order of service. [`Order`] states the
//! formulas.
//!
//! An arrival waits for the service in progress, for those found who go first, and for those who
//! come later and still go first. The last two each divide the wait by 1 less their load.

use super::{Class, Order, SingleServer, arrival_rate, load, residual_service};
use crate::Figures;
use crate::measure::{Measure, PartialMeans};
use crate::transform::Transform;

/// The tolerance of Phipps's integral, as a share of the greatest value of its integrand.
const PHIPPS_TOLERANCE: f64 = 1e-12;

/// How one class waits.
struct Waiting {
    wait: f64,
    p_wait: f64,
}

impl SingleServer {
    /// The figures of each class. Its utilization is its own share of the server's time.
    pub fn class_figures(&self) -> Vec<Figures> {
        let classes = &self.classes[..];
        let waits = match self.order {
            Order::Fcfs | Order::Lcfs | Order::Siro => pollaczek_khinchine(classes),
            Order::Ps => processor_sharing(classes),
            Order::LcfsPreemptive => preemptive_lcfs(classes),
            Order::Spt => phipps(classes),
            Order::Priority => cobham(classes),
            Order::PriorityPreemptive => preemptive_priority(classes),
        };

        let figures = |(class, Waiting { wait, p_wait }): (&Class, Waiting)| {
            Figures::lossless(class.arrival_rate, class.service.mean(), 1, wait, p_wait)
        };
        classes.iter().zip(waits).map(figures).collect()
    }

    /// The figures of all classes together.
    pub fn figures(&self) -> Figures {
        let classes = self.class_figures();
        let arrival_rate = arrival_rate(&self.classes);
        let per_arrival = |figure: fn(&Figures) -> f64| {
            classes.iter().map(|class| class.throughput * figure(class)).sum::<f64>() / arrival_rate
        };

        let service_mean = load(&self.classes) / arrival_rate;
        let wait = per_arrival(|class| class.wait);
        let p_wait = per_arrival(|class| class.p_wait);
        Figures::lossless(arrival_rate, service_mean, 1, wait, p_wait)
    }
}

/// For any order that looks at neither class nor service time, and interrupts nobody.
fn pollaczek_khinchine(classes: &[Class]) -> Vec<Waiting> {
    let load = load(classes);
    let wait = residual_service(classes) / (1.0 - load);
    classes.iter().map(|_| Waiting { wait, p_wait: load }).collect()
}

/// A service is slowed if it finds the server busy and has any length, or if anyone comes during
/// it.
fn processor_sharing(classes: &[Class]) -> Vec<Waiting> {
    let load = load(classes);
    let arrival_rate = arrival_rate(classes);

    let waiting = |class: &Class| Waiting {
        wait: class.service.mean() * load / (1.0 - load),
        p_wait: load * (1.0 - class.service.cdf(0.0))
            + (1.0 - load) * p_arrival_during(class, arrival_rate),
    };
    classes.iter().map(waiting).collect()
}

/// A service starts at once, and is held up only by those who come during it.
fn preemptive_lcfs(classes: &[Class]) -> Vec<Waiting> {
    let load = load(classes);
    let arrival_rate = arrival_rate(classes);

    let waiting = |class: &Class| Waiting {
        wait: class.service.mean() * load / (1.0 - load),
        p_wait: p_arrival_during(class, arrival_rate),
    };
    classes.iter().map(waiting).collect()
}

fn cobham(classes: &[Class]) -> Vec<Waiting> {
    let residual = residual_service(classes);
    let p_wait = load(classes);

    let waiting = |rank: usize| {
        let load_above = load(&classes[..rank]);
        let load_through = load(&classes[..=rank]);
        Waiting { wait: residual / ((1.0 - load_above) * (1.0 - load_through)), p_wait }
    };
    (0..classes.len()).map(waiting).collect()
}

/// A class never sees those below it, and is interrupted by those above.
fn preemptive_priority(classes: &[Class]) -> Vec<Waiting> {
    let waiting = |(rank, class): (usize, &Class)| {
        let above = &classes[..rank];
        let through = &classes[..=rank];
        let load_above = load(above);
        let load_through = load(through);

        let to_start = residual_service(through) / ((1.0 - load_above) * (1.0 - load_through));
        let interrupted = class.service.mean() * load_above / (1.0 - load_above);
        let p_interrupted = p_arrival_during(class, arrival_rate(above));

        Waiting {
            wait: interrupted + to_start,
            p_wait: load_through + (1.0 - load_through) * p_interrupted,
        }
    };
    classes.iter().enumerate().map(waiting).collect()
}

/// Cobham's formula with a rank for every length of service, averaged over each class's lengths.
fn phipps(classes: &[Class]) -> Vec<Waiting> {
    let load = load(classes);
    let residual = residual_service(classes);
    let services: Vec<Measure> = classes.iter().map(|class| Measure::new(&class.service)).collect();

    let stretch = |length: f64| {
        let mut load_below = 0.0;
        let mut load_up_to = 0.0;
        for (class, service) in classes.iter().zip(&services) {
            let PartialMeans { below, up_to } = service.partial_means(length);
            load_below += class.arrival_rate * below;
            load_up_to += class.arrival_rate * up_to;
        }
        1.0 / ((1.0 - f64::min(load_below, load)) * (1.0 - f64::min(load_up_to, load)))
    };

    let tolerance = PHIPPS_TOLERANCE / (1.0 - load).powi(2);
    let waiting = |service: &Measure| Waiting {
        wait: residual * service.expect(stretch, tolerance),
        p_wait: load,
    };
    services.iter().map(waiting).collect()
}

/// `1 − E[exp(−λ S)]`: the chance that some arrival of this rate comes during a service of the
/// class.
fn p_arrival_during(class: &Class, arrival_rate: f64) -> f64 {
    if arrival_rate == 0.0 {
        return 0.0;
    }
    Transform::new(&class.service, arrival_rate, 1).at(arrival_rate).some
}
