//! The standard deviations of the response time and of the number present.
//!
//! As the mean wait needs the second moment of service, these need the third.

use super::{Order, SingleServer, arrival_rate, load, moment_rate};
use crate::Error;

impl SingleServer {
    /// The standard deviation of the response time, for the orders that are blind to service times
    /// and do not share. It is infinite if the service's third moment is.
    ///
    /// First come first served, Takács's recurrence gives the second moment of the wait:
    ///
    /// ```text
    /// E[wait²] = 2 W² + λ E[S³] / (3 (1 − ρ))
    /// ```
    ///
    /// That is divided by `1 − ρ/2` in random order, and by `1 − ρ` last come first served. With
    /// pre-emption the response is a busy period, of variance `(Var S + ρ E[S]²) / (1 − ρ)³`.
    pub fn response_sd(&self) -> Result<f64, Error> {
        let service = &self.only_class()?.service;
        let load = load(&self.classes);

        let divisor = match self.order {
            Order::Fcfs => 1.0,
            Order::Siro => 1.0 - load / 2.0,
            Order::Lcfs => 1.0 - load,
            Order::LcfsPreemptive => {
                let numerator = service.variance() + load * service.mean().powi(2);
                return Ok((numerator / (1.0 - load).powi(3)).sqrt());
            }
            Order::Spt | Order::Ps | Order::Priority | Order::PriorityPreemptive => {
                let reason = "no formula gives the spread of the response time under this order";
                return Err(Error::Unsupported(reason));
            }
        };

        let wait = self.figures().wait;
        let wait_variance = (2.0 / divisor - 1.0) * wait * wait
            + moment_rate(&self.classes, 3) / (3.0 * (1.0 - load) * divisor);
        Ok((wait_variance + service.variance()).sqrt())
    }

    /// The standard deviation of the number present.
    ///
    /// First come first served, those whom a departure leaves behind came during its stay. So
    /// `Var n = λ² Var(response) + E[n]`, which is the distributional form of Little's law.
    pub fn in_system_sd(&self) -> Result<f64, Error> {
        if !matches!(self.order, Order::Fcfs | Order::Lcfs | Order::Siro) {
            return Ok(self.levels()?.standard_deviation());
        }

        // These three orders have the same number present.
        let in_order = self.clone().with_order(Order::Fcfs)?;
        let from_response = arrival_rate(&self.classes) * in_order.response_sd()?;
        let from_arrivals = in_order.figures().in_system.sqrt();
        Ok(from_response.hypot(from_arrivals))
    }
}
