//! A target that asks for more than any size can give.

use std::fmt;

use qt_des::Statistic;

use crate::units::text::{MOST_DIGITS, rounded};
use crate::vocabulary::vary::Vary;

#[derive(Debug, Clone)]
pub(crate) struct Limit {
    pub target: String,
    pub metric: String,
    pub statistic: Statistic,
    pub best: String,
    pub kind: LimitKind,
    /// It binds only while all are served: one who leaves unserved stays for less than a service.
    pub yields_to_losses: bool,
    pub vary: Vary,
}

/// What sets a limit.
#[derive(Debug, Clone, Copy)]
pub(crate) enum LimitKind {
    Service,
    FastestService,
    NoWait,
    Arrivals,
    Servers,
}

impl Limit {
    fn cause(&self) -> String {
        let own = match self.statistic {
            Statistic::ResponseQuantile(share) => {
                format!("p{}", rounded(100.0 * share, MOST_DIGITS))
            }
            Statistic::ResponseSd => "standard deviation".into(),
            _ => "mean".into(),
        };

        match self.kind {
            LimitKind::Service => format!("the service time's own {own}"),
            LimitKind::FastestService => format!("the service time's own {own} at its top speed"),
            LimitKind::NoWait => "its value if nobody waits".into(),
            LimitKind::Arrivals => "all that arrives".into(),
            LimitKind::Servers => "all that the servers can do".into(),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { target, metric, best, .. } = self;
        let at_best = format!("at best {metric} is {best}, {}", self.cause());

        if self.yields_to_losses {
            return write!(
                formatter,
                "{target} is out of reach while all are served: {at_best}; \
                 only losing customers can make it look better"
            );
        }

        let size = match self.vary {
            Vary::Servers => "number of servers",
            Vary::Replicas => "number of replicas",
            Vary::Capacity => "capacity",
            Vary::ArrivalRate => "arrival rate",
        };
        write!(formatter, "{target} is out of reach: {at_best}, so no {size} will do")
    }
}
