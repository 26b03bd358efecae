//! M/G/1: Poisson arrivals, any service law, one server.

use qt_dist::numeric::{dot, log_poisson};
use qt_dist::{Law, PhaseType};

use crate::error::{self, Error};
use crate::measure::{Measure, Transform};
use crate::renewal_equation::RenewalEquation;
use crate::{BirthDeath, Figures, Markov, Top, WaitingTime};

/// The order of service. Under pre-emption and sharing, the wait is the response less the service.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// First come first served (Pollaczek and Khinchine).
    Fcfs,
    /// Last come first served.
    Lcfs,
    /// The same, with pre-emption.
    LcfsPreemptive,
    /// At random.
    Siro,
    /// The shortest service first (Phipps).
    Spt,
    /// Processor sharing.
    Ps,
    /// The first class first (Cobham).
    Priority,
    /// The same, with pre-emption.
    PriorityPreemptive,
}

/// The M/G/1 queue, with one class or several.
#[derive(Debug, Clone)]
pub struct SingleServer {
    classes: Vec<(f64, Law)>,
    order: Order,
}

impl SingleServer {
    /// One class, first come first served.
    pub fn new(arrival_rate: f64, service: Law) -> Result<Self, Error> {
        Self::with_classes(vec![(arrival_rate, service)], Order::Fcfs)
    }

    /// Classes from the highest priority down, each with its arrival rate and service law.
    pub fn with_classes(classes: Vec<(f64, Law)>, order: Order) -> Result<Self, Error> {
        error::count("the number of classes", classes.len())?;
        for (rate, service) in &classes {
            error::positive("the arrival rate", *rate)?;
            error::positive("the mean service time", service.mean())?;
        }
        let one_rank =
            classes.len() == 1 && matches!(order, Order::Priority | Order::PriorityPreemptive);
        let queue = Self { classes, order: if one_rank { Order::Fcfs } else { order } };
        Error::check_stable(queue.moment(1), 1)?;
        Ok(queue)
    }

    /// The same queue in another order.
    pub fn with_order(self, order: Order) -> Result<Self, Error> {
        Self::with_classes(self.classes, order)
    }

    /// `Σ λ E[S^order]`: the arrival rate for 0, and the load for 1.
    fn moment(&self, order: u8) -> f64 {
        moment(&self.classes, order)
    }

    /// The figures of each class. Its utilization is its own share of the server's time.
    pub fn class_figures(&self) -> Vec<Figures> {
        let (load, residual) = (self.moment(1), self.moment(2) / 2.0);
        let measures: Vec<Measure> = self
            .classes
            .iter()
            .filter(|_| self.order == Order::Spt)
            .map(|class| Measure::new(&class.1))
            .collect();
        let of_class = |(rank, (rate, service)): (usize, &(f64, Law))| {
            let (higher, through) = (&self.classes[..rank], &self.classes[..=rank]);
            let (above, own, mean) =
                (1.0 - moment(higher, 1), 1.0 - moment(through, 1), service.mean());
            // The chance that some arrival of this rate comes during a service.
            let disturbed = |rate: f64| {
                if rate > 0.0 { Transform::new(service, rate, 1).at(rate).1 } else { 0.0 }
            };
            let (wait, p_wait) = match self.order {
                Order::Ps => (
                    mean * load / (1.0 - load),
                    load * (1.0 - service.cdf(0.0)) + (1.0 - load) * disturbed(self.moment(0)),
                ),
                Order::LcfsPreemptive => (mean * load / (1.0 - load), disturbed(self.moment(0))),
                Order::Priority => (residual / (above * own), load),
                Order::PriorityPreemptive => (
                    mean * moment(higher, 1) / above + moment(through, 2) / 2.0 / (above * own),
                    moment(through, 1) + own * disturbed(moment(higher, 0)),
                ),
                Order::Spt => {
                    let factor = |size: f64| {
                        let loads = measures
                            .iter()
                            .zip(&self.classes)
                            .map(|(measure, class)| (class.0, measure.partial_means(size)));
                        let (shorter, no_longer) = loads.fold((0.0, 0.0), |sum, (rate, means)| {
                            (sum.0 + rate * means.0, sum.1 + rate * means.1)
                        });
                        1.0 / ((1.0 - shorter.min(load)) * (1.0 - no_longer.min(load)))
                    };
                    (residual * measures[rank].expect(factor, 1e-12 / (1.0 - load).powi(2)), load)
                }
                _ => (residual / (1.0 - load), load),
            };
            Figures::lossless(*rate, mean, 1, wait, p_wait)
        };
        self.classes.iter().enumerate().map(of_class).collect()
    }

    /// The figures of all classes together.
    pub fn figures(&self) -> Figures {
        let (classes, rate) = (self.class_figures(), self.moment(0));
        let mean = |of: fn(&Figures) -> f64| {
            classes.iter().map(|class| class.throughput * of(class)).sum::<f64>() / rate
        };
        Figures::lossless(
            rate,
            self.moment(1) / rate,
            1,
            mean(|class| class.wait),
            mean(|class| class.p_wait),
        )
    }

    fn only_class(&self) -> Result<(f64, &Law), Error> {
        match &self.classes[..] {
            [(rate, service)] => Ok((*rate, service)),
            _ => Err(Error::Unsupported("this formula is for one class")),
        }
    }

    /// The standard deviation of the response time, for the orders that are blind to service times
    /// and do not share. It is infinite if the service's third moment is.
    pub fn response_sd(&self) -> Result<f64, Error> {
        let (service, load, wait) = (self.only_class()?.1, self.moment(1), self.figures().wait);
        let factor = match self.order {
            Order::Fcfs => 1.0,
            Order::Siro => 1.0 - load / 2.0,
            Order::Lcfs => 1.0 - load,
            // The response is a busy period.
            Order::LcfsPreemptive => {
                return Ok(((service.variance() + load * service.mean().powi(2))
                    / (1.0 - load).powi(3))
                .sqrt());
            }
            _ => {
                return Err(Error::Unsupported(
                    "no formula gives the spread of the response time under this order",
                ));
            }
        };
        Ok(((2.0 / factor - 1.0) * wait * wait
            + self.moment(3) / (3.0 * (1.0 - load) * factor)
            + service.variance())
        .sqrt())
    }

    /// The standard deviation of the number present.
    pub fn in_system_sd(&self) -> Result<f64, Error> {
        if !matches!(self.order, Order::Fcfs | Order::Lcfs | Order::Siro) {
            return Ok(self.levels()?.standard_deviation());
        }
        // Those whom a departure leaves behind came during its stay.
        let in_order = self.clone().with_order(Order::Fcfs)?;
        Ok((self.moment(0) * in_order.response_sd()?).hypot(in_order.figures().in_system.sqrt()))
    }

    /// The law of the number present. A heavy tail of service makes it too long to hold.
    pub fn levels(&self) -> Result<BirthDeath, Error> {
        let load = self.moment(1);
        let (rate, service) = match self.order {
            Order::Ps | Order::LcfsPreemptive => {
                return Markov::new(self.moment(0), load / self.moment(0), 1)?.levels();
            }
            Order::Fcfs | Order::Lcfs | Order::Siro => self.only_class()?,
            _ => {
                return Err(Error::Unsupported(
                    "no formula gives the law of the number present under this order",
                ));
            }
        };
        let measure = Measure::new(service);
        // The chance of more than `count` arrivals during a service.
        let more_than = |count: usize| {
            let (count, reach) = (count as f64, 10.0 * (count as f64).sqrt() + 40.0);
            let cuts =
                [(count - reach).max(0.0), count, count + reach].map(|arrivals| arrivals / rate);
            rate * cuts
                .windows(2)
                .map(|ends| {
                    measure.weighted(
                        ends[0],
                        ends[1],
                        |x| log_poisson(count, rate * x).exp(),
                        1e-16 / rate,
                    )
                })
                .sum::<f64>()
                .max(0.0)
        };
        // What departures leave behind crosses each level as often up as down.
        let (mut tails, mut shares) = (vec![more_than(0)], vec![1.0 - load]);
        for level in 1..4000 {
            let others: f64 = shares[1..]
                .iter()
                .zip(tails[1..].iter().rev())
                .map(|(share, tail)| share * tail)
                .sum();
            shares.push((shares[0] * tails[level - 1] + others) / (1.0 - tails[0]));
            tails.push(more_than(level));
            let ratio = |back: usize| shares[level - back] / shares[level - back - 1];
            let steady = level > 8
                && tails[level] < 1e-15
                && (1..4).all(|back| (ratio(0) - ratio(back)).abs() < 1e-13);
            if steady || shares[level] < 1e-17 {
                return BirthDeath::from_shares(
                    0,
                    &shares,
                    rate,
                    if steady { Top::Geometric(ratio(0) / (1.0 - ratio(0))) } else { Top::Cut },
                );
            }
        }
        Err(Error::Unsupported("the law of the number present has too long a tail"))
    }

    /// The laws of the wait and of the response time, first come first served. They are right to
    /// about 1e-6, and to rounding for phase-type service.
    pub fn waiting_time(&self) -> Result<WaitingTime, Error> {
        let ((rate, service), load) = (self.only_class()?, self.moment(1));
        if self.order != Order::Fcfs {
            return Err(Error::Unsupported(
                "the law of the wait is known only for first come first served",
            ));
        }
        let scale = self.figures().wait / load;
        if let Some(phases) =
            service.phase_type().filter(|law| law.phases() <= 30 && 1.0 - load > 1e-5)
        {
            // A wait is a run of residual services, each followed by another with chance `load`.
            let (start, mut rows) = (phases.equilibrium(), phases.generator());
            for (row, exit) in rows.iter_mut().zip(phases.exit_rates()) {
                row.iter_mut().zip(&start).for_each(|(entry, share)| *entry += load * exit * share);
            }
            let positive = Law::from(PhaseType::new(&start, &rows)?);
            return Ok(WaitingTime::new(
                move |time| load * positive.survival(time),
                scale,
                1e-11,
                service.clone(),
            ));
        }
        let equation = RenewalEquation::new(rate, Measure::new(service));
        Ok(WaitingTime::new(move |time| equation.over(time), scale, 1e-7, service.clone()))
    }
}

fn moment(classes: &[(f64, Law)], order: u8) -> f64 {
    let (rates, moments): (Vec<f64>, Vec<f64>) =
        classes.iter().map(|(rate, service)| (*rate, service.moment(order))).unzip();
    dot(&rates, &moments) + 0.0
}
