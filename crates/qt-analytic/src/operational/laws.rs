//! The laws that say that two products are equal. Any one factor follows from all the others.

use super::Quantity::{self, *};

/// `Π left = Π right`.
pub(super) struct ProductLaw {
    pub name: &'static str,
    pub left: &'static [Quantity],
    pub right: &'static [Quantity],
}

/// This law also has a part that is a sum: the cycle is `R + Z`.
pub(super) const INTERACTIVE_LAW: &str = "the interactive response time law";

/// In the order in which they are tried.
pub(super) const LAWS: [ProductLaw; 11] = [
    law("the definition of the arrival rate", &[Arrivals], &[ArrivalRate, Time]),
    law("the definition of throughput", &[Completions], &[Throughput, Time]),
    law("the definition of utilization", &[BusyTime], &[Utilization, Time, Servers]),
    law("the definition of service time", &[BusyTime], &[ServiceTime, Completions, Visits]),
    law("the forced flow law", &[DeviceThroughput], &[Visits, Throughput]),
    law("the definition of demand", &[Demand], &[Visits, ServiceTime]),
    law("the utilization law", &[Utilization, Servers], &[DeviceThroughput, ServiceTime]),
    law("the service demand law", &[Utilization, Servers], &[Throughput, Demand]),
    law("Little's law", &[InSystem], &[Throughput, Response]),
    law(INTERACTIVE_LAW, &[Users], &[Throughput, Cycle]),
    law("the bottleneck law", &[Servers], &[MaxThroughput, Demand]),
];

const fn law(
    name: &'static str,
    left: &'static [Quantity],
    right: &'static [Quantity],
) -> ProductLaw {
    ProductLaw { name, left, right }
}
