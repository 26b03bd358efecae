//! The quantities that the operational laws relate, with their names and symbols.

/// Something that can be measured or derived.
///
/// ```
/// use qt_analytic::operational::Quantity;
///
/// assert_eq!((Quantity::Throughput.name(), Quantity::Throughput.symbol()), ("throughput", "X"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// `T`: how long the system was observed.
    Time,
    /// `A`: the arrivals in that time.
    Arrivals,
    /// `C`: the completions in that time.
    Completions,
    /// `B`: how long the device was busy, summed over its servers.
    BusyTime,
    /// `λ`: arrivals per unit of time.
    ArrivalRate,
    /// `X`: requests completed per unit of time.
    Throughput,
    /// `X_k`: visits completed per unit of time.
    DeviceThroughput,
    /// `S`: the service of one visit.
    ServiceTime,
    /// `V`: the visits of one request.
    Visits,
    /// `D`: the service of one request.
    Demand,
    /// `c`: the device's servers; 1 unless given.
    Servers,
    /// `U`: the share of its servers that are busy.
    Utilization,
    /// `N`: the mean number of requests present.
    InSystem,
    /// `R`: the mean response time.
    Response,
    /// `Z`: the mean time that a user thinks between requests.
    Think,
    /// `M`: the users, thinking or waiting.
    Users,
    /// `R + Z`: from one of a user's requests to the next.
    Cycle,
    /// The throughput that would saturate the device.
    MaxThroughput,
}

struct Names {
    word: &'static str,
    symbol: &'static str,
}

impl Quantity {
    /// How many quantities there are.
    pub(super) const COUNT: usize = Self::MaxThroughput as usize + 1;

    /// Its name, as a word.
    pub fn name(self) -> &'static str {
        self.names().word
    }

    /// Its usual symbol.
    pub fn symbol(self) -> &'static str {
        self.names().symbol
    }

    /// Whether a measurement of it may be 0.
    pub(super) fn may_be_zero(self) -> bool {
        use Quantity::*;
        matches!(self, Think | BusyTime | Utilization | InSystem | Arrivals | Completions)
    }

    fn names(self) -> Names {
        match self {
            Self::Time => Names { word: "time", symbol: "T" },
            Self::Arrivals => Names { word: "arrivals", symbol: "A" },
            Self::Completions => Names { word: "completions", symbol: "C" },
            Self::BusyTime => Names { word: "busy_time", symbol: "B" },
            Self::ArrivalRate => Names { word: "arrival_rate", symbol: "λ" },
            Self::Throughput => Names { word: "throughput", symbol: "X" },
            Self::DeviceThroughput => Names { word: "device_throughput", symbol: "Xk" },
            Self::ServiceTime => Names { word: "service_time", symbol: "S" },
            Self::Visits => Names { word: "visits", symbol: "V" },
            Self::Demand => Names { word: "demand", symbol: "D" },
            Self::Servers => Names { word: "servers", symbol: "c" },
            Self::Utilization => Names { word: "utilization", symbol: "U" },
            Self::InSystem => Names { word: "in_system", symbol: "N" },
            Self::Response => Names { word: "response", symbol: "R" },
            Self::Think => Names { word: "think", symbol: "Z" },
            Self::Users => Names { word: "users", symbol: "M" },
            Self::Cycle => Names { word: "cycle", symbol: "(R+Z)" },
            Self::MaxThroughput => Names { word: "max_throughput", symbol: "Xmax" },
        }
    }
}
