//! The keys of `[network]` and of its stations.

use super::key::Syntax::{Count, Law, Open, Quantity, TimeOrLaw};
use super::key::{Key, Rivalry, Role, key, keys};
use super::queue;

keys! {
    POPULATION = key("population", Count, "The users of a closed network.");
    THINK = key("think", TimeOrLaw, "Their mean think time, or a table with its law.");
}

/// `[[station]]`
pub(crate) mod station {
    use super::*;

    keys! {
        NAME = queue::class::NAME.described("What routes and the output call it.");
        SERVERS = key("servers", Quantity, "Its servers, 1 by default, or \"unlimited\" for a delay.");
        DISCIPLINE = queue::DISCIPLINE;
        QUANTUM = queue::QUANTUM;
        SERVICE = key("service", Law(Role::Time), "The law of one visit's service.");
        ARRIVALS = key("arrivals", Law(Role::Stream), "Arrivals from outside.");
        ROUTE = key("route", Open, "The stations that follow, each with its chance. The rest leaves.")
            .rival(Rivalry::Routing);
        VISITS = key("visits", Quantity, "The mean visits of one job, in place of routes.")
            .rival(Rivalry::Routing);
    }
}
